"""The statistics of the everyday families as terms. Each table is one row of lanes."""

import copy
from collections.abc import Sequence

import numpy as np

from graywalk.diagrams.automaton import Integers, States
from graywalk.diagrams.everyday import Edges, frontier_slots
from graywalk.diagrams.terms import Terms


class Nonzero(Terms):
    def step(self, place: int, memory: States, entries: Integers) -> Integers:
        return (entries != 0)[:, None] * self.table  # type: ignore[no-any-return]


class Blocks(Terms):
    """Of a restricted growth string. It remembers how many there are so far."""

    memory = 1

    def step(self, place: int, memory: States, entries: Integers) -> Integers:
        opens = entries[:, None] == memory
        memory += opens
        return opens * self.table  # type: ignore[no-any-return]


class PairsOfArcs(Terms):
    """The crossings of a restricted growth string, or if `nested`, its nestings.

    For each block it remembers how many pairs its next arc would make, and the rank of its last
    item among those of all blocks, from 1. Past `most` pairs, neither matters any more.
    """

    most = 1 << 62

    def __init__(self, table: Integers, length: int, blocks: int, nested: bool) -> None:
        super().__init__(table, length)
        self.memory, self._nested = 2 * blocks, nested

    def step(self, place: int, memory: States, entries: Integers) -> Integers:
        """A new arc passes over the later last items, and starts after the earlier ones."""
        blocks, own = min(place + 1, self.memory // 2), (np.arange(len(entries)), entries)
        pairs, ranks = memory[:, :blocks], memory[:, self.memory // 2 :][:, :blocks]
        gains, rank = pairs[own][:, None], ranks[own][:, None]
        pairs += (np.minimum(ranks, rank) > 0) & (ranks < rank if self._nested else ranks > rank)
        pairs[own], ranks[own] = 0, blocks + 1
        ranks[pairs > self.most] = 0
        unranked = (ranks == 0).sum(axis=1, keepdims=True)
        ranks[:] = np.maximum(0, ranks.argsort(axis=1).argsort(axis=1) + 1 - unranked)
        return gains * self.table

    def counts(self) -> Sequence[int]:
        return range(self.length)

    def for_gains_up_to(self, most: Integers) -> Terms:
        other = copy.copy(self)
        other.most = max(0, int(most[self.table[0] > 0].min()))
        return other


class Leaves(Terms):
    """Of a row with a bit for each edge. It remembers the frontier's degrees, up to 2."""

    def __init__(self, table: Integers, edges: Edges) -> None:
        super().__init__(table, len(edges))
        self._edges, (self._slots, self._last) = edges, frontier_slots(edges)
        self.memory = max(self._slots.values(), default=0) + 1

    def step(self, place: int, memory: States, entries: Integers) -> Integers:
        leaves = np.zeros((len(entries), 1), np.int64)
        for vertex in self._edges[place]:
            degrees = memory[:, self._slots[vertex]]
            np.minimum(degrees + entries, 2, out=degrees)
            if self._last[vertex] == place:
                leaves[:, 0] += degrees == 1
                degrees[:] = 0
        return leaves * self.table

    def counts(self) -> Sequence[int]:
        return [2] * self.length
