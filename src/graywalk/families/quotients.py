"""Lattice quotients (Theorem 2): from what the user says of a congruence to its classes."""

import hashlib
import pickle
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of, is_whole
from graywalk.code.lattice_methods import region_of
from graywalk.engine.even.tree import EvenTree
from graywalk.errors import InputError, brief
from graywalk.lattices.arcs import ArcCongruence, WeakOrder
from graywalk.lattices.congruence import Congruence
from graywalk.lattices.keys import Breach, congruence_with
from graywalk.lattices.lattice import Shard
from graywalk.lattices.named_congruences import named
from graywalk.orders.class_bottoms import PermutationBottoms, RegionBottoms
from graywalk.public import Public, public


@public
def quotient(
    code: GrayCode,
    name: str | None = None,
    identify: Iterable[Any] | None = None,
    key: Callable[[Object], Hashable] | None = None,
    arcs: Iterable[Any] | None = None,
) -> GrayCode:
    """The classes of a lattice congruence, each one cover from the last.

    The congruence is the finest that satisfies `name`, `identify` and `arcs`, or else that of
    `key`.

    Args:
        code: All strings, (signed) permutations, regions or orientations, or a quotient of those.
        name: "sylvester", "boolean", "baxter", "generic-rectangulations", "cambrian:ORIENTATION" or
            "permutree:DECORATION".
        identify: Pairs of objects that must be in one class.
        key: A function that is equal on just the objects of one class.
        arcs: The arcs to contract, each an `Arc`.

    Returns:
        A `GrayCode` of the least member of each class. A flip is a `Jump` for permutations, and
        otherwise the wall between the two classes.

    Raises:
        InputError: If the code is no lattice, or the key gives no congruence. Then the witness is
            (x, y, z): x and y have one key, but their joins or meets with z do not.

    >>> import graywalk as gw
    >>> q = quotient(gw.permutations(3), identify=[((2, 3, 1), (2, 1, 3))])
    >>> list(q), q.members((2, 1, 3))
    ([(1, 2, 3), (1, 3, 2), (3, 1, 2), (3, 2, 1), (2, 1, 3)], [(2, 1, 3), (2, 3, 1)])
    """
    family = _lattice_behind(code)
    if name is None and identify is None and key is None and arcs is None:
        raise InputError("say which quotient: give a name, identify=, key= or arcs=")
    if key is not None:
        if not (name is None and identify is None and arcs is None):
            raise InputError("a key gives the classes by itself; leave out the other arguments")
        return GrayCode(_Quotient(family, _keyed(code, key)))
    lattice = family.lattice.congruence.lattice
    shards = list(family.lattice.congruence.generators)
    if name is not None:
        if not isinstance(name, str):
            raise TypeError(f"a name is text, not {brief(name)}; give pairs as identify=")
        shards += named(lattice, name).generators
    if identify is not None:
        shards += _identifying(family, identify)
    if arcs is not None:
        if not isinstance(lattice, WeakOrder):
            raise InputError("only (signed) permutations have arcs; give pairs as identify=")
        shards += map(lattice.checked, arcs)
    return GrayCode(_Quotient(family, lattice.generate(shards)))


@public
def quotients(code: GrayCode) -> Iterator[GrayCode]:
    """Every lattice quotient of a code.

    Args:
        code: As for `quotient`.

    Returns:
        A lazy iterator of codes, each once. The first identifies nothing.

    Raises:
        InputError: If the code is no lattice.

    >>> import graywalk as gw
    >>> sorted(q.size for q in quotients(gw.permutations(3)))
    [1, 2, 2, 4, 5, 5, 6]
    """
    family = _lattice_behind(code)
    return (
        GrayCode(_Quotient(family, congruence))
        for congruence in family.lattice.congruence.coarser()
    )


def _lattice_behind(code: GrayCode) -> Family:
    if not isinstance(code, GrayCode):
        raise TypeError(f"a quotient is of a GrayCode, such as permutations(4), not {brief(code)}")
    family = family_of(code)
    if family.gray is not True and family.bijection is None:
        _ = family.lattice  # if there is none, leaving out gray=False will not help
        raise InputError(
            f"{code!r} is in any order, so it has no base region and is no lattice; "
            "leave out gray= (--any-order, --near)"
        )
    if family.bijection is not None:
        raise InputError(
            f"{code!r} is no lattice of regions; take a quotient of all strings, (signed) "
            "permutations, regions or orientations"
        )
    if not is_whole(code):
        raise InputError(
            f"{code!r} is a slice; take the quotient of the whole code, and slice that"
        )
    return family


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


def _identifying(family: Family, pairs: Iterable[Any]) -> set[Shard]:
    if not isinstance(pairs, Iterable):
        raise TypeError(f"identify must be pairs of objects, like [(x, y)], not {brief(pairs)}")
    shards: set[Shard] = set()
    for number, pair in enumerate(pairs):
        ends = tuple(pair) if isinstance(pair, Iterable) else ()
        if len(ends) != 2 or not all(isinstance(end, Iterable) for end in ends):
            raise InputError(
                f"identify must be pairs of objects, like [(x, y)], but item {number} is "
                f"{brief(pair)}"
            )
        x, y = (region_of(family.base, end) for end in ends)
        shards.update(family.lattice.congruence.lattice.shards_between(x, y))
    return shards


def _keyed(code: GrayCode, key: Callable[[Object], Hashable]) -> Congruence:
    if not callable(key):
        raise TypeError(f"key must be a function, not {brief(key)}")
    family = family_of(code)
    lattice, whole = family.lattice.congruence.lattice, GrayCode(family.base)
    classes = np.empty(lattice.tables.size, np.intc)
    numbers: dict[Hashable, int] = {}
    objects = map(code.bottom, whole) if family.lattice.congruence.generators else whole
    tree = EvenTree([exponent + 1 for exponent in lattice.exponents])
    classes[tree.numbers()] = [numbers.setdefault(key(x), len(numbers)) for x in objects]
    found = congruence_with(lattice, classes)
    if isinstance(found, Breach):
        x, y, z = (code.bottom(family.object_at(places)) for places in found[1:])
        with_x, with_y = (getattr(code, found.operation)(one, z) for one in (x, y))
        raise InputError(
            f"the key gives no congruence: {brief(x)} and {brief(y)} have the same key, but their "
            f"{found.operation}s with {brief(z)}, {brief(with_x)} and {brief(with_y)}, do not; "
            "identify= finds the finest congruence that makes given objects equal",
            (x, y, z),
        )
    return found
