"""Any congruence, from a listing of all regions.

Two covers of a region begin the two sides of a polygon. A congruence that contracts a bottom edge
contracts the opposite top edge, and the other way round, and then all side edges too. Edges that
force each other make one *shard*. In a few arrangements that is several of Reading's shards.
"""

from collections.abc import Container, Iterable, Iterator
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from graywalk.lattices.congruence import ByGenerators
from graywalk.lattices.simplicial.classes import (
    Classes,
    Crossed,
    greatest_below,
    in_rising_order,
    least_above,
    packed,
)

Numbers = NDArray[Any]
_EDGES_AT_ONCE = 1 << 16


def _components(tails: Numbers, heads: Numbers, size: int, connection: str) -> Numbers:
    """Each vertex's, numbered as they first appear."""
    arcs = coo_array((np.ones(len(tails), bool), (tails, heads)), shape=(size, size))
    labels = connected_components(arcs.tocsr(), True, connection)[1] if size else tails
    _, firsts, which = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[which]


class SimplicialLattice:
    """The `regions` are in rising order.

    Edge e leads from `lower[e]` across `walls[e]` to `upper[e]`.
    Edges are sorted by their upper ends, and shards are numbered by their first edges. `_up[x]` has
    the edges that lead up from x, padded with -1.
    """

    def __init__(self, regions: Crossed, edges: Numbers) -> None:
        order = in_rising_order(regions)
        self.regions, self.words = regions[order], packed(regions[order])
        edges = np.sort(np.argsort(order)[edges], axis=1)
        self.lower, self.upper = edges[np.lexsort(edges.T)].T
        parts = np.array_split(np.arange(len(edges)), 1 + len(edges) // _EDGES_AT_ONCE)
        differing = (self.regions[self.lower[at]] != self.regions[self.upper[at]] for at in parts)
        self.walls = np.concatenate([own.argmax(axis=1) if own.size else [] for own in differing])
        self.walls = self.walls.astype(np.intp)
        by_lower = np.argsort(self.lower, kind="stable")
        slots = np.arange(len(edges)) - np.searchsorted(self.lower[by_lower], self.lower[by_lower])
        self._up = np.full((len(regions), slots.max(initial=0) + 1), -1)
        self._up[self.lower[by_lower], slots] = by_lower

    def number_of(self, region: Crossed) -> int:
        return greatest_below(self.words, packed(region))

    def _polygons(self) -> Iterator[tuple[Numbers, Numbers]]:
        """Edges, and beside each one that it forces."""
        width, known = self.regions.shape[1], dict[int, Crossed]()
        for i, j in combinations(range(self._up.shape[1]), 2):
            left, right = self._up[self._up[:, j] >= 0][:, [i, j]].T
            keys = np.sort(self.walls[np.array([left, right])], axis=0).T @ [width, 1]
            keys, firsts, flats = np.unique(keys, return_index=True, return_inverse=True)
            for key, k in zip(keys.tolist(), firsts):
                if key not in known:  # a polygon crosses all hyperplanes of one flat of rank 2
                    ends = self.words[self.upper[[left[k], right[k]]]]
                    top = least_above(self.words, ends[0] | ends[1])
                    known[key] = self.regions[top] != self.regions[self.lower[left[k]]]
            is_in_flat = np.array([np.append(known[key], False) for key in keys.tolist()])
            for own, other in ((left, right), (right, left)):
                yield from self._along_one_side(own, other, is_in_flat, flats)

    def _along_one_side(
        self, own: Numbers, other: Numbers, is_in_flat: Crossed, flats: Numbers
    ) -> Iterator[tuple[Numbers, Numbers]]:
        """From the bottom edges `own` up to the top ones, which are opposite the `other` ones."""
        edges, walls = own, np.append(self.walls, -1)
        while len(edges):
            above = self._up[self.upper[edges]]
            goes_on = is_in_flat[flats[:, None], walls[above]]
            is_top = ~goes_on.any(axis=1)
            yield from ((edges[is_top], other[is_top]), (other[is_top], edges[is_top]))
            is_side = ~is_top & (edges != own)
            yield from ((own[is_side], edges[is_side]), (other[is_side], edges[is_side]))
            edges = above[~is_top, goes_on[~is_top].argmax(axis=1)]
            own, other, flats = own[~is_top], other[~is_top], flats[~is_top]

    @cached_property
    def _forcing(self) -> tuple[Numbers, list[set[int]]]:
        """Each edge's shard, and for each shard those that it forces through one polygon."""
        none = np.zeros(0, int)
        tails, heads = map(np.concatenate, zip((none, none), *self._polygons()))
        shard_of = _components(tails, heads, len(self.lower), "strong")
        count = int(shard_of.max(initial=-1)) + 1
        forced: list[set[int]] = [set() for _ in range(count)]
        for key in np.unique(shard_of[tails] * count + shard_of[heads]).tolist():
            forced[key // count] |= {key % count} - {key // count}
        return shard_of, forced

    @property
    def shard_of(self) -> Numbers:
        return self._forcing[0]

    def strictly_forced(self, shards: Iterable[int]) -> set[int]:
        found, stack = set[int](), list(shards)
        while stack:
            stack += (fresh := self._forcing[1][stack.pop()] - found)
            found |= fresh
        return found

    def forces(self, shard: int, other: int) -> bool:
        return other in self.strictly_forced([shard])

    def shards(self, contracted: Container[int] = ()) -> Iterator[int]:
        """Those that force least come first."""
        sorter = TopologicalSorter({k: sorted(own) for k, own in enumerate(self._forcing[1])})
        return (shard for shard in sorter.static_order() if shard not in contracted)

    def shards_between(self, one: int, other: int) -> Iterator[int]:
        """Those of a chain from the meet of two regions to their join."""
        at = greatest_below(self.words, self.words[one] & self.words[other])
        top = least_above(self.words, self.words[one] | self.words[other])
        while at != top:
            edge = next(e for e in self._up[at] if self.regions[top, self.walls[e]])
            yield int(self.shard_of[edge])
            at = self.upper[edge]

    def first_edge(self, shard: int) -> tuple[Crossed, Crossed]:
        edge = int((self.shard_of == shard).argmax())
        return self.regions[self.lower[edge]], self.regions[self.upper[edge]]

    def generate(self, shards: Iterable[int]) -> "SimplicialCongruence":
        return SimplicialCongruence(self, set(shards))


class SimplicialCongruence(ByGenerators, Classes):
    """`_class_numbers` has each region's class."""

    lattice: SimplicialLattice

    def __init__(self, lattice: SimplicialLattice, shards: set[int]) -> None:
        forced = lattice.strictly_forced(shards)
        super().__init__(lattice, sorted(shards - forced))
        self._contracted, lower, upper = shards | forced, lattice.lower, lattice.upper
        is_cut = ~np.isin(lattice.shard_of, list(self._contracted))
        self._class_numbers = _components(
            lower[~is_cut], upper[~is_cut], len(lattice.regions), "weak"
        )
        firsts = np.unique(self._class_numbers, return_index=True)[1]
        is_cover = firsts[self._class_numbers[upper]] == upper
        self.bottoms, self.walls = lattice.regions[firsts], lattice.walls[is_cover]
        self.covers = self._class_numbers[np.column_stack([lower[is_cover], upper[is_cover]])]

    def __contains__(self, shard: int) -> bool:
        return shard in self._contracted

    def members(self, number: int) -> Crossed:
        return self.lattice.regions[self._class_numbers == number]  # type: ignore[no-any-return]
