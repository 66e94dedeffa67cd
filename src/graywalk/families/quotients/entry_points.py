"""The public functions, which check their arguments and choose how the lattice is held."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any

from graywalk.code.family import Family
from graywalk.code.flip_graphs import row_in
from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of, is_whole
from graywalk.errors import InputError, brief
from graywalk.families.quotients.interface import Congruences, GivenPair, Key
from graywalk.families.quotients.simplicial import (
    BasedRegions,
    ListedCongruences,
    ListedQuotient,
)
from graywalk.families.quotients.towers import TowerCongruences
from graywalk.lattices.keys import Breach
from graywalk.public import public


@public
def quotient(
    code: GrayCode,
    name: str | None = None,
    identify: Iterable[Any] | None = None,
    key: Callable[[Object], Hashable] | None = None,
    arcs: Iterable[Any] | None = None,
    base: Iterable[Any] | None = None,
) -> GrayCode:
    """The classes of a lattice congruence, each one cover from the last.

    The congruence is the finest that satisfies `name`, `identify` and `arcs`, or else that of
    `key`.

    Args:
        code: All strings, (signed) permutations, regions or orientations, a reflection group, or a
            quotient of those. An arrangement must be supersolvable or simplicial.
        name: "sylvester", "boolean", "baxter", "generic-rectangulations", "cambrian:ORIENTATION" or
            "permutree:DECORATION".
        identify: Pairs of objects that must be in one class.
        key: A function that is equal on just the objects of one class.
        arcs: The arcs to contract, each an `Arc`.
        base: For a group or a simplicial arrangement, the least region. By default, `code[0]`.

    Returns:
        A `GrayCode` of the least member of each class. A flip is a `Jump` for permutations, and
        otherwise the wall between the two classes. Unless the arrangement is supersolvable, there
        are no flips.

    Raises:
        NotSupersolvableError: If the arrangement is neither. The witness is a region that shows it.
        InputError: If the code is no lattice, or the key gives no congruence. Then the witness is
            (x, y, z): x and y have one key, but their joins or meets with z do not.

    >>> import graywalk as gw
    >>> q = quotient(gw.permutations(3), identify=[((2, 3, 1), (2, 1, 3))])
    >>> list(q), q.members((2, 1, 3))
    ([(1, 2, 3), (1, 3, 2), (3, 1, 2), (3, 2, 1), (2, 1, 3)], [(2, 1, 3), (2, 3, 1)])
    """
    congruences = _congruences_of(code, base)
    if name is None and identify is None and key is None and arcs is None:
        raise InputError("say which quotient: give a name, identify=, key= or arcs=")
    if name is not None and not isinstance(name, str):
        raise TypeError(f"a name is text, not {brief(name)}; give pairs as identify=")
    if key is not None:
        if not (name is None and identify is None and arcs is None):
            raise InputError("a key gives the classes by itself; leave out the other arguments")
        return GrayCode(_keyed(congruences, key))
    return GrayCode(congruences.finest(name, [] if identify is None else _pairs_in(identify), arcs))


@public
def quotients(code: GrayCode, base: Iterable[Any] | None = None) -> Iterator[GrayCode]:
    """Every lattice quotient of a code.

    Args:
        code, base: As for `quotient`.

    Returns:
        A lazy iterator of codes, each once. The first identifies nothing.

    Raises:
        InputError: If the code is no lattice.

    >>> import graywalk as gw
    >>> sorted(q.size for q in quotients(gw.permutations(3)))
    [1, 2, 2, 4, 5, 5, 6]
    """
    return map(GrayCode, _congruences_of(code, base).each())


def _congruences_of(code: GrayCode, base: Iterable[Any] | None) -> Congruences:
    """Those of a tower, or else of regions that must be simplicial."""
    if not isinstance(code, GrayCode):
        raise TypeError(f"a quotient is of a GrayCode, such as permutations(4), not {brief(code)}")
    family = family_of(code)
    if family.bijection is not None:
        raise InputError(
            f"{code!r} is no lattice of regions; take a quotient of all strings, (signed) "
            "permutations, regions or orientations"
        )
    if not is_whole(code):
        raise InputError(
            f"{code!r} is a slice; take the quotient of the whole code, and slice that"
        )
    has_signs = family.order.as_regions is not None and family.form.negative == -1
    own: Congruences
    if isinstance(family, ListedQuotient):
        own, least = ListedCongruences(code, family.based, family.pairs), family.based.base.tolist()
    elif has_signs and not family.is_lattice:
        return ListedCongruences(code, BasedRegions(family, base), [])
    else:
        own = TowerCongruences(family)
        least = family.lattice.row_at([0] * len(family.lattice.congruence.lattice.exponents))
    if base is None or row_in(GrayCode(family.base), base).tolist() == list(least):
        return own
    if not has_signs:
        raise InputError(f"{code!r} has its base already; leave out base=")
    return ListedCongruences(code, BasedRegions(family, base), [])


def _pairs_in(pairs: Iterable[Any]) -> list[GivenPair]:
    if not isinstance(pairs, Iterable):
        raise TypeError(f"identify must be pairs of objects, like [(x, y)], not {brief(pairs)}")
    found = []
    for number, pair in enumerate(pairs):
        found.append(ends := tuple(pair) if isinstance(pair, Iterable) else ())
        if len(ends) != 2 or not all(isinstance(end, Iterable) for end in ends):
            raise InputError(
                f"identify must be pairs of objects, like [(x, y)], but item {number} is "
                f"{brief(pair)}"
            )
    return found


def _keyed(congruences: Congruences, key: Key) -> Family:
    if not callable(key):
        raise TypeError(f"key must be a function, not {brief(key)}")
    found = congruences.keyed(key)
    if isinstance(found, Breach):
        code = GrayCode(congruences.finest(None, [], None))
        x, y, z = map(code.bottom, found.regions)
        with_x, with_y = (getattr(code, found.operation)(one, z) for one in (x, y))
        raise InputError(
            f"the key gives no congruence: {brief(x)} and {brief(y)} have the same key, but their "
            f"{found.operation}s with {brief(z)}, {brief(with_x)} and {brief(with_y)}, do not; "
            "identify= finds the finest congruence that makes given objects equal",
            (x, y, z),
        )
    return found
