"""A lattice congruence: a set of contracted shards that is closed under forcing."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from itertools import tee
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.lattices.lattice import Fibre, Lattice, Region, Shard, places_of


class GeneratingLattice(Lattice):
    @abstractmethod
    def generate(self, shards: Iterable[Shard]) -> "Congruence":
        """The finest congruence that contracts these."""


class ByGenerators(ABC):
    """`generators` are the contracted shards that no other forces, sorted.

    The lattice has `shards`, `forces` and `generate`, as a `GeneratingLattice` does.
    """

    def __init__(self, lattice: Any, generators: Sequence[Shard]) -> None:
        self.lattice, self.generators = lattice, tuple(generators)

    @abstractmethod
    def __contains__(self, shard: Any) -> bool: ...

    def coarser(self) -> Iterator[Any]:
        """This congruence and each coarser one: one for each antichain of the other shards."""
        lattice = self.lattice

        def apart_from(chosen: Shard, shards: Iterator[Shard]) -> Iterator[Shard]:
            # Shards that force least come first, so a later one is never forced by one chosen.
            return tee((shard for shard in shards if not lattice.forces(shard, chosen)), 1)[0]

        yield self
        stack = [(self.generators, tee(lattice.shards(self), 1)[0])]
        while stack:
            chosen, later = stack[-1]
            if (shard := next(later, None)) is None:
                stack.pop()
            else:
                stack.append(((*chosen, shard), apart_from(shard, copy(later))))
                yield lattice.generate(stack[-1][0])


class Congruence(ByGenerators):
    """A class projects onto a class of the lower blocks, so its bottom lies above that one's."""

    lattice: GeneratingLattice

    @property
    def rank(self) -> int:
        """The number of the base region's walls that are kept."""
        fibres = self.lattice.fibres((0,) * len(self.lattice.exponents))
        return sum(not self.contracts(fibre, 0) for fibre in fibres if fibre.order)

    def contracts(self, fibre: Fibre, edge: int) -> bool:
        return bool(self.generators) and self.lattice.shard(fibre, edge) in self

    def bottom(self, x: Region) -> Region:
        def lowest(fibre: Fibre) -> int:
            place = fibre.within(x[fibre.level])
            while place and self.contracts(fibre, place - 1):
                place -= 1
            return place

        return self.lattice.climb(lowest) if self.generators else x

    def is_bottom(self, places: Sequence[int]) -> bool:
        region = self.lattice.region(places)
        return self.bottom(region) == region

    def top(self, x: Region) -> Region:
        def highest(fibre: Fibre) -> int:
            place = fibre.beyond(x[fibre.level])
            while place < len(fibre.order) and self.contracts(fibre, place):
                place += 1
            return place

        return self.lattice.climb(highest)

    def members(self, x: Region) -> list[list[int]]:
        """The places of each region of x's class, from its bottom to its top."""
        low, high = self.bottom(x), self.top(x)
        if low == high:
            return [places_of(low)]
        # All of a level is counted before any of it is made, so a large class is refused at once.
        places, nodes = np.zeros((1, 0), np.short), self.lattice.root()
        for level, exponent in enumerate(self.lattice.exponents):
            orders = self.lattice.orders_above(level, nodes)
            needed, allowed = (
                np.array([end[level] >> j & 1 for j in range(exponent)], bool)[orders]
                for end in (low, high)
            )
            first = np.logical_or.accumulate(needed[:, ::-1], axis=1).sum(axis=1)
            counts = np.logical_and.accumulate(allowed, axis=1).sum(axis=1) + 1 - first
            limits.MEMBERS.check(int(counts.sum()), "the class")
            parents = np.arange(len(counts)).repeat(counts)
            taken = np.arange(len(parents)) + (first + counts - counts.cumsum())[parents]
            places = np.column_stack([places[parents], taken.astype(np.short)])
            nodes = self.lattice.entered(level, nodes[parents], taken)
        return list(places.tolist())

    def lower_covers(self, places: Sequence[int]) -> Iterator[list[int]]:
        """The bottoms of the classes just below one, which is given by its bottom."""
        for below in self.lattice.lower_covers(self.lattice.region(places)):
            yield places_of(self.bottom(below))

    def upper_covers(self, places: Sequence[int]) -> Iterator[list[int]]:
        for above in self.lattice.upper_covers(self.top(self.lattice.region(places))):
            yield places_of(self.bottom(above))

    def step(self, places: Sequence[int], level: int, upwards: bool) -> list[int]:
        """From a class's bottom to that of the next class along its fibre of this level."""
        x = self.lattice.region(places)
        fibre, place = self.lattice.fibres(x)[level], places[level]
        while upwards and self.contracts(fibre, place):
            place += 1
        crossed = sum(1 << k for k in fibre.order[: place + 1 if upwards else place - 1])
        # Of the regions above that place, the lowest or the highest.
        y = (*x[:level], crossed, *[0 if upwards else -1] * (len(x) - level - 1))
        return places_of(self.bottom((self.lattice.join if upwards else self.lattice.meet)(x, y)))

    def adjacent(self, places: Sequence[int], other: Sequence[int]) -> bool:
        lower, upper = sorted([list(places), list(other)], key=sum)
        return lower in self.lower_covers(upper)
