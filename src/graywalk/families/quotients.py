"""Lattice quotients (Theorem 2): from what the user says of a congruence to its classes."""

import hashlib
import pickle
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from graywalk.code.family import Family
from graywalk.code.flip_graphs import row_in
from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of, is_whole
from graywalk.code.lattice_methods import region_of
from graywalk.engine.even.tree import EvenTree
from graywalk.errors import InputError, brief
from graywalk.families.simplicial_quotients import BasedRegions, ListedQuotient, Pair
from graywalk.lattices.arcs import ArcCongruence, WeakOrder
from graywalk.lattices.keys import Breach, congruence_with
from graywalk.lattices.named_congruences import named
from graywalk.orders.class_bottoms import PermutationBottoms, RegionBottoms
from graywalk.public import Public, public

_NO_ARCS = "only (signed) permutations have arcs; give pairs as identify="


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
    family = _lattice_behind(code, base)
    if name is None and identify is None and key is None and arcs is None:
        raise InputError("say which quotient: give a name, identify=, key= or arcs=")
    if name is not None and not isinstance(name, str):
        raise TypeError(f"a name is text, not {brief(name)}; give pairs as identify=")
    if key is not None:
        if not (name is None and identify is None and arcs is None):
            raise InputError("a key gives the classes by itself; leave out the other arguments")
        return GrayCode(_keyed(code, family, key))
    pairs = [] if identify is None else _pairs_in(identify)
    if isinstance(family, BasedRegions):
        if arcs is not None:
            raise InputError(_NO_ARCS)
        listed = [(_plain(family.code, x), _plain(family.code, y)) for x, y in pairs]
        return GrayCode(family.quotient(name, _pairs_of(code) + listed))
    lattice = family.lattice.congruence.lattice
    shards = list(family.lattice.congruence.generators)
    if name is not None:
        shards += named(lattice, name).generators
    for pair in pairs:
        shards += lattice.shards_between(*(region_of(family.base, end) for end in pair))
    if arcs is not None:
        if not isinstance(lattice, WeakOrder):
            raise InputError(_NO_ARCS)
        shards += map(lattice.checked, arcs)
    return GrayCode(_Quotient(family, lattice.generate(shards)))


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
    family = _lattice_behind(code, base)
    if isinstance(family, BasedRegions):
        return map(GrayCode, family.coarser(_pairs_of(code)))
    return (
        GrayCode(_Quotient(family, congruence))
        for congruence in family.lattice.congruence.coarser()
    )


def _lattice_behind(code: GrayCode, base: Iterable[Any] | None) -> Family | BasedRegions:
    """The family of a tower, or else regions that must be simplicial."""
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
    if isinstance(family, ListedQuotient):
        least = family.based.base.tolist()
    elif has_signs and not family.is_lattice:
        return BasedRegions(family, base)
    else:
        least = family.lattice.row_at([0] * len(family.lattice.congruence.lattice.exponents))
    if base is not None and row_in(GrayCode(family.base), base).tolist() != list(least):
        if not has_signs:
            raise InputError(f"{code!r} has its base already; leave out base=")
        return BasedRegions(family, base)
    return family.based if isinstance(family, ListedQuotient) else family


def _pairs_of(code: GrayCode) -> list[Pair]:
    """Those that it identifies already."""
    family = family_of(code)
    return family.pairs if isinstance(family, ListedQuotient) else []


def _plain(code: GrayCode, x: Iterable[Any]) -> Object:
    return family_of(code).form.decode(row_in(code, x).tolist())


class _Quotient(Family):
    """Its objects are written as in the whole lattice. Its call is worked out only when needed."""

    name, maker, gray = "quotient", Public("quotient"), True

    def __init__(self, family: Family, congruence: Any) -> None:
        self._base, self.form, self.fingerprint = (
            family.base,
            family.form,
            hash(congruence.generators),
        )
        whole: Any = family.base.order
        kind = PermutationBottoms if whole.as_regions is None else RegionBottoms
        self.order = kind(whole, congruence)

    @property
    def base(self) -> Family:
        return self._base

    @cached_property
    def arguments(self) -> tuple[Any, ...]:  # type: ignore[override]
        congruence: Any = self.lattice.congruence
        if isinstance(congruence, ArcCongruence):
            arcs = map(congruence.lattice.public, congruence.generators)
            return GrayCode(self.base), None, None, None, tuple(map(tuple, arcs))
        covers = congruence.generating_covers()
        return GrayCode(self.base), None, tuple(tuple(map(self.object_at, c)) for c in covers)

    @cached_property
    def summary(self) -> str:  # type: ignore[override]
        generators, regions = self.lattice.congruence.generators, self.regions
        shape = regions and [sorted(row.items()) for row in regions.hyperplanes.normals]
        digest = hashlib.sha256(pickle.dumps((shape, str(generators)), 0)).hexdigest()[:12]
        return f"{self.base}, {len(generators)} generator{'s' * (len(generators) != 1)}, {digest}"


def _pairs_in(pairs: Iterable[Any]) -> list[tuple[Any, ...]]:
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


def _keyed(code: GrayCode, behind: Family | BasedRegions, key: Any) -> Family:
    if not callable(key):
        raise TypeError(f"key must be a function, not {brief(key)}")
    if isinstance(behind, BasedRegions):
        found = behind.keyed(code, key)
        if isinstance(found, Breach):
            code = GrayCode(behind.quotient(None, _pairs_of(code)))
    else:
        found = _keyed_tower(code, key)
    if isinstance(found, Breach):
        x, y, z = map(code.bottom, found.regions)
        with_x, with_y = (getattr(code, found.operation)(one, z) for one in (x, y))
        raise InputError(
            f"the key gives no congruence: {brief(x)} and {brief(y)} have the same key, but their "
            f"{found.operation}s with {brief(z)}, {brief(with_x)} and {brief(with_y)}, do not; "
            "identify= finds the finest congruence that makes given objects equal",
            (x, y, z),
        )
    return found  # type: ignore[no-any-return]


def _keyed_tower(code: GrayCode, key: Callable[[Object], Hashable]) -> Any:
    """As `BasedRegions.keyed`."""
    family = family_of(code)
    lattice, whole = family.lattice.congruence.lattice, GrayCode(family.base)
    classes = np.empty(lattice.tables.size, np.intc)
    numbers: dict[Hashable, int] = {}
    objects = map(code.bottom, whole) if family.lattice.congruence.generators else whole
    tree = EvenTree([exponent + 1 for exponent in lattice.exponents])
    classes[tree.numbers()] = [numbers.setdefault(key(x), len(numbers)) for x in objects]
    found = congruence_with(lattice, classes)
    if isinstance(found, Breach):
        return found._replace(regions=list(map(family.object_at, found.regions)))
    return _Quotient(family, found)
