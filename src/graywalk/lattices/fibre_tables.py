"""A whole lattice of regions as arrays. A region's number is its places, read in mixed radix."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits

Numbers = NDArray[np.intc]


class Covers(NamedTuple):
    """Each cover relation, and an edge of a fibre that lies in the same shard."""

    lower: Numbers
    upper: Numbers
    edge: Numbers


class Tables:
    """`orders[k][node]` is the fibre above a region of the blocks below k.

    The edges of all fibres are numbered in that order, those of level k from `starts[k]`.
    """

    def __init__(self, exponents: Sequence[int], order_table: Callable[[int], Numbers]) -> None:
        self.size = math.prod([exponent + 1 for exponent in exponents])
        limits.LATTICE_REGIONS.check(self.size, "the quotient")
        self.orders = [order_table(level) for level in range(len(exponents))]
        self.starts = [len(order) - 1 for order in self.orders]

    def locate(self, edge: int) -> tuple[int, int, int]:
        """An edge's level, node and place."""
        level = sum(start <= edge for start in self.starts) - 1
        node, place = divmod(edge - self.starts[level], self.orders[level].shape[1])
        return level, node, place

    def rungs(self, level: int, covers: Covers) -> NDArray[np.bool_]:
        """The places at which the fibres above the two ends of each lower cover are adjacent.

        Crossing reverses runs that were increasing, so sums agree only where the sets do.
        """
        order = self.orders[level]
        sums = np.pad(order.cumsum(axis=1, dtype=np.intc), ((0, 0), (1, 0)))
        return np.equal(sums[covers.lower], sums[covers.upper])  # type: ignore[no-any-return]

    def covers(self) -> Iterator[Covers]:
        """The covers of the lattice of no blocks, then of the first, the first two, and so on."""
        none = np.zeros(0, np.intc)
        covers = Covers(none, none, none)
        for level, order in enumerate(self.orders):
            yield covers
            radix = order.shape[1] + 1
            lifted, place = np.nonzero(self.rungs(level, covers))
            edges = np.arange(order.size)
            below = edges + edges // max(1, radix - 1)
            parts = (
                (covers.lower[lifted] * radix + place, below),
                (covers.upper[lifted] * radix + place, below + 1),
                (covers.edge[lifted], edges + self.starts[level]),
            )
            covers = Covers(*(np.concatenate(part, dtype=np.intc) for part in parts))
        yield covers

    def crossed(self) -> NDArray[Any]:
        """For each region, the hyperplanes that part it from the base, as one integer's bits."""
        narrow = sum(order.shape[1] for order in self.orders) < 63
        bits = np.zeros(1, np.int64 if narrow else object)
        for order in self.orders:
            steps = np.zeros((len(order), order.shape[1] + 1), bits.dtype)
            steps[:, 0], steps[:, 1:] = bits << order.shape[1], 1 << order.astype(bits.dtype)
            bits = steps.cumsum(axis=1).reshape(-1)
        return bits

    def ranks(self) -> NDArray[Any]:
        ranks = np.zeros(1, np.intc)
        for order in self.orders:
            ranks = np.add.outer(ranks, np.arange(order.shape[1] + 1, dtype=np.intc)).reshape(-1)
        return ranks

    def places(self, number: int, depth: int | None = None) -> list[int]:
        """A region of the lowest `depth` blocks, with place 0 in all higher fibres."""
        places = [0] * len(self.orders)
        for level in range(len(places) if depth is None else depth)[::-1]:
            number, places[level] = divmod(number, self.orders[level].shape[1] + 1)
        return places
