"""The states of compositions, partitions, spanning trees and ideals. None has a dead end."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from graywalk.diagrams.automaton import Arcs, Automaton, Integers, States, runs, words_for

Edges = Sequence[tuple[int, int]]


def _between(low: Integers, high: Integers) -> tuple[Integers, Integers]:
    """An arc from each state for each entry from its `low` to its `high`."""
    return runs(low, np.maximum(0, high - low + 1))


class Compositions(Automaton):
    """Entry k is from `lower[k]` to `upper[k]`. A state is what is left of the sum."""

    def __init__(self, total: int, lower: Sequence[int], upper: Sequence[int]) -> None:
        self._lower, self._upper, self.length = lower, upper, len(lower)
        self._least, self._most = (np.cumsum([0, *own[::-1]])[::-1] for own in (lower, upper))
        self.fan = max((high - low + 1 for low, high in zip(lower, upper)), default=0)
        self.start = np.array([[total]], np.int64)[: int(self._least[0] <= total <= self._most[0])]

    def arcs(self, place: int, states: States) -> Arcs:
        left = states[:, 0]
        low = np.maximum(self._lower[place], left - self._most[place + 1])
        high = np.minimum(self._upper[place], left - self._least[place + 1])
        tails, entries = _between(low, high)
        return Arcs(tails, entries, (left[tails] - entries)[:, None])


class IntegerPartitions(Automaton):
    """`length` entries from `least` to `largest`, none above the one before, with a given sum.

    A state is what is left of the sum, and the most that the next entry can be.
    """

    def __init__(self, total: int, length: int, least: int, largest: int) -> None:
        self.length, self._least, self.fan = length, least, min(total, largest) + 1
        is_possible = length * least <= total <= length * largest
        self.start = np.array([[total, largest]], np.int64)[: int(is_possible)]

    def arcs(self, place: int, states: States) -> Arcs:
        (left, most), places = states.T, self.length - place
        tails, entries = _between(
            -(-left // places), np.minimum(most, left - (places - 1) * self._least)
        )
        left = left[tails] - entries
        return Arcs(tails, entries, np.column_stack([left, np.minimum(entries, left)]))


class GrowthStrings(Automaton):
    """Restricted growth strings, with so many `blocks` if given. A state is the blocks so far."""

    def __init__(self, n: int, blocks: int | None) -> None:
        self.length, self._blocks, self.fan = n, blocks, n if blocks is None else min(n, blocks)
        if blocks is not None and not min(1, n) <= blocks <= n:
            self.start = self.start[:0]

    def arcs(self, place: int, states: States) -> Arcs:
        used = states[:, 0]
        must_open = used + self.length - place == self._blocks
        tails, entries = _between(used * must_open, np.minimum(used, self.fan - 1))
        return Arcs(tails, entries, np.maximum(used[tails], entries + 1)[:, None])


class Ideals(Automaton):
    """A bit for each vertex, given the bit masks of those that are strictly below and above it.

    A state is the set of later vertices that must be left out, and the set that must be taken.
    """

    fan = 2

    def __init__(self, below: Sequence[int], above: Sequence[int]) -> None:
        self.length, self._words = len(below), words_for(len(below))
        self.start = np.zeros((1, 2 * self._words), np.int64)
        self._forced = above, below

    def _as_words(self, mask: int) -> Integers:
        return np.frombuffer(mask.to_bytes(8 * self._words, "little"), "<i8")

    def arcs(self, place: int, states: States) -> Arcs:
        sets, bit = states.reshape(-1, 2, self._words), self._as_words(1 << place)
        is_forced = np.count_nonzero(sets & bit, axis=2) > 0
        tails, entries = np.nonzero(~is_forced[:, ::-1])
        forced = np.array([self._as_words(own[place] >> place << place) for own in self._forced])
        sets = sets[tails] & ~bit
        sets[np.arange(len(tails)), entries] |= forced[entries]
        return Arcs(tails, entries, sets.reshape(len(tails), 2 * self._words))


def frontier_slots(edges: Edges) -> tuple[dict[int, int], dict[int, int]]:
    """Each vertex's slot and its last edge. It holds that slot from its first edge to its last."""
    last = {vertex: k for k, edge in enumerate(edges) for vertex in edge}
    slots: dict[int, int] = {}
    free, used = list[int](), 0
    for k, edge in enumerate(edges):
        for vertex in edge:
            if vertex not in slots:
                slots[vertex], used = (free.pop(), used) if free else (used, used + 1)
        free += [slots[vertex] for vertex in dict.fromkeys(edge) if last[vertex] == k]
    return slots, last


class SpanningTrees(Automaton):
    """A bit for each edge, by the frontier-based search of Kawahara, Inoue, Iwashita and Minato.

    A state has for each slot the lowest slot of its component, among the edges taken. A free slot
    is alone. `_later[k]` has the same for the components of all the edges after k. An edge may be
    left out if the two together still join its ends.
    """

    fan = 2

    def __init__(self, edges: Edges, is_connected: bool) -> None:
        self.length, self._edges = len(edges), edges
        self._slots, self._last = frontier_slots(edges)
        self._alone = np.arange(max(self._slots.values(), default=0) + 1)
        self.start = self._alone[None].astype(np.int64)[: int(is_connected)]
        first = {vertex: k for k, edge in reversed(list(enumerate(edges))) for vertex in edge}
        self._later, components = [], self._alone[None]
        for k in reversed(range(len(edges))):
            self._later.append(components[0])
            components = _joined(components, *map(self._slots.__getitem__, edges[k]))
            for vertex in (vertex for vertex in edges[k] if first[vertex] == k):
                components = _set_apart(components, self._slots[vertex])
        self._later.reverse()

    def arcs(self, place: int, states: States) -> Arcs:
        u, v = map(self._slots.__getitem__, self._edges[place])
        is_apart = states[:, u] != states[:, v]
        tails, entries = np.nonzero(np.column_stack([self._meet(place, states, u, v), is_apart]))
        heads = states[tails]
        heads[entries == 1] = _joined(heads[entries == 1], u, v)
        for vertex in (vertex for vertex in self._edges[place] if self._last[vertex] == place):
            heads = _set_apart(heads, self._slots[vertex])
        return Arcs(tails, entries, heads)

    def _meet(self, place: int, states: States, u: int, v: int) -> NDArray[np.bool_]:
        """Whether two slots are joined by the edges taken and all those that are still to come."""
        later = self._later[place]
        if later[u] == later[v]:
            return np.ones(len(states), bool)
        are_joined = (later[:, None] == later).astype(np.float32)
        reached = states == states[:, u, None]
        while True:
            components = np.zeros(states.shape, bool)
            rows, slots = np.nonzero(reached.astype(np.float32) @ are_joined)
            components[rows, states[rows, slots]] = True
            before, reached = reached, np.take_along_axis(components, states, 1)
            if (before == reached).all():
                return reached[:, v]


def _joined(components: States, u: int, v: int) -> States:
    ends = components[:, [u, v]]
    low, high = ends.min(axis=1, keepdims=True), ends.max(axis=1, keepdims=True)
    return np.where(components == high, low, components)


def _set_apart(components: States, slot: int) -> States:
    """The rest of its component is then known by its next slot, if it was known by this one."""
    followers = components == slot
    followers[:, slot] = False
    apart = np.where(followers, followers.argmax(axis=1)[:, None], components)
    apart[:, slot] = slot
    return apart
