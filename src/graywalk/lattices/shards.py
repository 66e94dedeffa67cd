"""Congruences on the regions of any tower, from tables of its shards and of what they force.

Above a cover of the lower blocks lies a ladder of polygons, one for each run that the cover
reverses. Contracting a polygon's bottom or top edge forces all its side edges. Nothing else is
needed: a join or meet moves through such ladders, and each takes contracted edges to contracted
edges.
"""

from collections.abc import Callable, Container, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.even.fibres import Fibres
from graywalk.engine.even.tower import Tower
from graywalk.lattices.congruence import Congruence, GeneratingLattice
from graywalk.lattices.fibre_tables import Covers, Numbers
from graywalk.lattices.lattice import Fibre


class RegionLattice(GeneratingLattice):
    """A shard is the number of its first edge in the tables."""

    def __init__(self, tower: Tower) -> None:
        self.tower = tower
        self.exponents = [radix - 1 for radix in tower.tree.radices]
        self._forced: dict[int, frozenset[int]] = {}

    @cached_property
    def _number_in_block(self) -> Numbers:
        tower = self.tower
        numbers = np.zeros_like(tower.slot)
        numbers[tower.order] = tower.slot[tower.order] - tower.block_start[:-1].repeat(
            self.exponents
        )
        return numbers

    def orders(self) -> tuple[Callable[[int], list[int]], Callable[[int, int], Any]]:
        fibres, numbers = Fibres(self.tower), self._number_in_block.tolist()
        return lambda level: [numbers[row] for row in fibres.fibre(level)], fibres.enter

    def order_table(self, level: int) -> Numbers:
        return self._number_in_block[Fibres(self.tower).table(self.tower.tree.radices[:level])]  # type: ignore[no-any-return]

    @cached_property
    def hyperplanes(self) -> Numbers:
        """The hyperplane that each edge crosses."""
        starts = self.tower.block_start
        rows = [self.tower.order[start + order] for start, order in zip(starts, self.tables.orders)]
        return _joined(rows)

    @cached_property
    def shard_of(self) -> Numbers:
        """Each edge's shard, told by the lower-numbered hyperplanes crossed before its own."""
        parts = []
        for start, order in zip(self.tables.starts, self.tables.orders):
            places, nodes = np.argsort(order, axis=1), np.arange(len(order))
            shards = np.empty_like(order)
            for j in range(order.shape[1]):
                sides = np.packbits(places[:, : j + 1] <= places[:, j : j + 1], axis=1)
                keys = sides.view(f"V{sides.shape[1]}" if j > 7 else np.uint8).reshape(-1)
                _, first, same = np.unique(keys, return_index=True, return_inverse=True)
                shards[nodes, places[:, j]] = (first * order.shape[1] + places[first, j])[same]
            parts.append(shards + start)
        return _joined(parts)

    @cached_property
    def _arrows(self) -> tuple[Any, Any]:
        """Sorted shards, and beside each one that it forces through a single polygon."""
        levels = zip(range(len(self.exponents)), self.tables.covers())
        pairs = [pair for level, covers in levels for pair in self._polygons(level, covers)]
        keys = [source.astype(np.int64) << 32 | target for source, target in pairs]
        return np.divmod(np.unique(np.concatenate([np.zeros(0, np.int64), *keys])), 1 << 32)

    def _polygons(self, level: int, covers: Covers) -> Iterator[tuple[Numbers, Numbers]]:
        order, start = self.tables.orders[level], self.tables.starts[level]
        shards = self.shard_of[start : start + order.size].reshape(order.shape)
        begins_run = self.tables.rungs(level, covers)[:, :-1]
        ladder, edge = np.nonzero(~begins_run)
        run_start = np.maximum.accumulate(begins_run * np.arange(order.shape[1], dtype=np.intc), 1)
        lower, upper = covers.lower[ladder], covers.upper[ladder]
        for bottom in (self.shard_of[covers.edge[ladder]], shards[lower, run_start[ladder, edge]]):
            yield bottom, shards[lower, edge]
            yield bottom, shards[upper, edge - 1]

    def strictly_forced(self, shards: Any) -> NDArray[np.bool_]:
        """Marks each shard that one of these forces, other than by being it."""
        sources, targets = self._arrows
        forced, fresh = np.zeros(len(self.shard_of), bool), np.asarray(shards, np.int64)
        while len(fresh):
            first, stop = np.searchsorted(sources, [fresh, fresh + 1])
            lengths = stop - first
            reached = targets[np.arange(lengths.sum()) + (stop - lengths.cumsum()).repeat(lengths)]
            fresh = np.unique(reached[~forced[reached]])
            forced[fresh] = True
        return forced

    def shard(self, fibre: Fibre, edge: int) -> int:
        first = self.tables.starts[fibre.level] + fibre.node * len(fibre.order)
        return int(self.shard_of[first + edge])

    def shards(self, contracted: Container[int] = ()) -> Iterator[int]:
        shards = np.unique(self.shard_of)
        slots = self.tower.slot[self.hyperplanes[shards]]
        ordered: list[int] = shards[np.argsort(-slots, kind="stable")].tolist()
        return (shard for shard in ordered if shard not in contracted)

    def forces(self, shard: int, other: int) -> bool:
        if shard not in self._forced:
            self._forced[shard] = frozenset(np.flatnonzero(self.strictly_forced([shard])).tolist())
        return other in self._forced[shard]

    def generate(self, shards: Iterable[int]) -> "ShardCongruence":
        return ShardCongruence(self, sorted(set(shards)))


class ShardCongruence(Congruence):
    lattice: RegionLattice

    def __init__(self, lattice: RegionLattice, shards: list[int]) -> None:
        if shards:  # the trivial congruence needs no tables
            self._contracted = lattice.strictly_forced(shards)
            shards = [shard for shard in shards if not self._contracted[shard]]
            self._contracted[shards] = True
        super().__init__(lattice, shards)

    def __contains__(self, shard: int) -> bool:
        return bool(self.generators) and bool(self._contracted[shard])

    @cached_property
    def contracted_edges(self) -> NDArray[np.uint8]:
        if not self.generators:
            return np.zeros(self.lattice.tables.size - 1, np.uint8)
        return self._contracted[self.lattice.shard_of].view(np.uint8)

    def generating_covers(self) -> Iterator[tuple[list[int], list[int]]]:
        """The places of the two ends of one edge of each generator."""
        for shard in self.generators:
            level, node, edge = self.lattice.tables.locate(shard)
            lower = node * (self.lattice.exponents[level] + 1) + edge
            yield (
                self.lattice.tables.places(lower, level + 1),
                self.lattice.tables.places(lower + 1, level + 1),
            )


def _joined(tables: list[Any]) -> Numbers:
    return np.concatenate([np.zeros(0, np.intc), *map(np.ravel, tables)], dtype=np.intc)
