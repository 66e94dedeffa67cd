"""The lattice of regions of a tower, worked with one fibre at a time and never listed.

A block's hyperplanes are numbered from 0 in the order of the base fibre. A region is, for each
block, the set of those that part it from the base region, as bits. The order is inclusion.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.lattices.fibre_tables import Tables

Region = tuple[int, ...]
Shard = Any
"""The edges that cross one hyperplane, on one side of each that cuts it. They contract together."""


class Fibre(NamedTuple):
    """The hyperplanes of one block in the order of crossing, above the lower region `node`."""

    level: int
    node: int
    order: list[int]

    def within(self, crossed: int) -> int:
        """The highest place that has crossed nothing else."""
        for place, hyperplane in enumerate(self.order):
            if not crossed >> hyperplane & 1:
                return place
        return len(self.order)

    def beyond(self, crossed: int) -> int:
        """The lowest place that has crossed all of these."""
        place = len(self.order)
        while place and not crossed >> self.order[place - 1] & 1:
            place -= 1
        return place


class Lattice(ABC):
    exponents: Sequence[int]

    @abstractmethod
    def orders(self) -> tuple[Callable[[int], list[int]], Callable[[int, int], Any]]:
        """From the base: a function that gives a level's order, and one that enters a place."""

    @abstractmethod
    def order_table(self, level: int) -> NDArray[np.intc]:
        """That order above each lower region, numbered by its places in mixed radix."""

    def root(self) -> NDArray[Any]:
        """The one region of no blocks, as an array of *nodes*, here numbers in the tables."""
        return np.zeros(1, np.intp)

    def orders_above(self, level: int, nodes: NDArray[Any]) -> NDArray[Any]:
        return self.tables.orders[level][nodes]  # type: ignore[no-any-return]

    def entered(self, level: int, nodes: NDArray[Any], places: NDArray[Any]) -> NDArray[Any]:
        """The node at one place of the fibre above each node."""
        return nodes * (self.exponents[level] + 1) + places  # type: ignore[no-any-return]

    @abstractmethod
    def shard(self, fibre: Fibre, edge: int) -> Hashable: ...

    @abstractmethod
    def shards(self, contracted: Container[Shard] = ()) -> Iterator[Shard]:
        """Lazily, the shards that a congruence keeps, those that force least first."""

    @abstractmethod
    def forces(self, shard: Shard, other: Shard) -> bool:
        """Whether a congruence that contracts `shard` must contract `other`."""

    @cached_property
    def tables(self) -> Tables:
        return Tables(self.exponents, self.order_table)

    def climb(self, choose: Callable[[Fibre], int]) -> Region:
        """The region at the place that `choose` gives in each fibre, lowest first."""
        order_of, enter = self.orders()
        region, node = [], 0
        for level, exponent in enumerate(self.exponents):
            order = order_of(level)
            place = choose(Fibre(level, node, order))
            enter(level, place)
            region.append(sum([1 << hyperplane for hyperplane in order[:place]]))
            node = node * (exponent + 1) + place
        return tuple(region)

    def region(self, places: Sequence[int]) -> Region:
        return self.climb(lambda fibre: places[fibre.level])

    def fibres(self, x: Region) -> list[Fibre]:
        """The fibre of each level that passes through x."""
        passed = []

        def follow(fibre: Fibre) -> int:
            passed.append(fibre)
            return x[fibre.level].bit_count()

        self.climb(follow)
        return passed

    def join(self, x: Region, y: Region) -> Region:
        return self.climb(lambda fibre: fibre.beyond(x[fibre.level] | y[fibre.level]))

    def meet(self, x: Region, y: Region) -> Region:
        return self.climb(lambda fibre: fibre.within(x[fibre.level] & y[fibre.level]))

    def lower_covers(self, x: Region) -> Iterator[Region]:
        for fibre, crossed in zip(self.fibres(x), x):
            if crossed:
                last = fibre.order[crossed.bit_count() - 1]
                y = (*x[: fibre.level], crossed ^ 1 << last, *x[fibre.level + 1 :])
                if self.meet(y, y) == y:
                    yield y

    def upper_covers(self, x: Region) -> Iterator[Region]:
        for fibre, crossed in zip(self.fibres(x), x):
            for following in fibre.order[crossed.bit_count() :][:1]:
                y = (*x[: fibre.level], crossed | 1 << following, *x[fibre.level + 1 :])
                if self.meet(y, y) == y:
                    yield y

    def shards_between(self, x: Region, y: Region) -> Iterator[Shard]:
        """Shards that generate the finest congruence in which x and y are equal.

        The meet is equal to the join exactly when, level by level, the part of the join's fibre
        that lies above the meet is contracted.
        """
        low, high = self.meet(x, y), self.join(x, y)
        for fibre, start, stop in zip(self.fibres(high), low, high):
            for edge in range(fibre.beyond(start), stop.bit_count()):
                yield self.shard(fibre, edge)


def places_of(x: Region) -> list[int]:
    return [crossed.bit_count() for crossed in x]
