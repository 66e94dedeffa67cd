"""Quotients of a supersolvable arrangement, whose congruences are held as sets of shards."""

import hashlib
import pickle
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode
from graywalk.code.lattice_operations import region_of
from graywalk.engine.even.tree import EvenTree
from graywalk.errors import InputError
from graywalk.families.quotients.interface import NO_ARCS, Congruences, GivenPair, Key
from graywalk.lattices.arcs import ArcCongruence, WeakOrder
from graywalk.lattices.congruence import Congruence
from graywalk.lattices.keys import Breach, congruence_with
from graywalk.lattices.named_congruences import named
from graywalk.orders.class_bottoms import PermutationBottoms, RegionBottoms
from graywalk.public import Public


class TowerCongruences(Congruences):
    def __init__(self, family: Family) -> None:
        self._family, self._own = family, family.lattice.congruence

    def finest(
        self, name: str | None, pairs: list[GivenPair], arcs: Iterable[object] | None
    ) -> Family:
        lattice, shards = self._own.lattice, list(self._own.generators)
        if name is not None:
            shards += named(lattice, name).generators
        for pair in pairs:
            shards += lattice.shards_between(*(region_of(self._family.base, end) for end in pair))
        if arcs is not None:
            if not isinstance(lattice, WeakOrder):
                raise InputError(NO_ARCS)
            shards += map(lattice.checked, arcs)
        return _Quotient(self._family, lattice.generate(shards))

    def each(self) -> Iterator[Family]:
        return (_Quotient(self._family, congruence) for congruence in self._own.coarser())

    def keyed(self, key: Key) -> Family | Breach:
        family, lattice = self._family, self._own.lattice
        whole = GrayCode(family.base)
        objects = map(GrayCode(family).bottom, whole) if self._own.generators else whole
        classes = np.empty(lattice.tables.size, np.intc)
        numbers: dict[Hashable, int] = {}
        tree = EvenTree([exponent + 1 for exponent in lattice.exponents])
        classes[tree.numbers()] = [numbers.setdefault(key(x), len(numbers)) for x in objects]
        found = congruence_with(lattice, classes)
        if isinstance(found, Breach):
            return found._replace(regions=list(map(family.object_at, found.regions)))
        return _Quotient(family, found)


class _Quotient(Family):
    """Its objects are written as in the whole lattice. Its call is worked out only when needed."""

    name, maker, gray = "quotient", Public("quotient"), True

    def __init__(self, family: Family, congruence: Congruence) -> None:
        self._base, self.form = family.base, family.form
        self.fingerprint = hash(congruence.generators)
        whole: Any = family.base.order
        kind: Any = PermutationBottoms if whole.as_regions is None else RegionBottoms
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
