"""The states of strings, subsets, orderings and a family of the user's own."""

import threading
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.diagrams import TooLargeError
from graywalk.diagrams.automaton import (
    Arcs,
    Automaton,
    States,
    members,
    runs,
    with_member,
    words_for,
)
from graywalk.engine.diagrams.prefixes import with_each_unused

_BYTES_A_STATE = 1_000  # in Python, with its arcs
_MOST_STATES = 1 << 22  # a minute of work


def _all_below(count: int, states: States) -> Arcs:
    limits.require_memory(40 * count, "the choices for one entry", "take smaller factors")
    tails, entries = np.divmod(np.arange(len(states) * count), max(1, count))
    return Arcs(tails, entries, states[tails])


class Words(Automaton):
    """Entry k is below `radices[k]`. There is one state."""

    def __init__(self, radices: Sequence[int]) -> None:
        self._radices, self.length, self.fan = radices, len(radices), max(radices, default=0)
        self.fewest_arcs = sum(radices)

    def arcs(self, place: int, states: States) -> Arcs:
        return _all_below(self._radices[place], states)


class Subsets(Automaton):
    """k increasing entries from a range. A state is how many of the range are past."""

    def __init__(self, entries: range, k: int) -> None:
        self._entries, self.length, self.fan = entries, k, max(0, len(entries) - k + 1)
        self.fewest_arcs = max(0, k - 1) * self.fan**2 // 2

    def arcs(self, place: int, states: States) -> Arcs:
        tails, items = runs(states[:, 0], self.fan + place - states[:, 0])
        return Arcs(tails, items + self._entries.start, items[:, None] + 1)

    def as_bits(self) -> tuple[Automaton, range]:
        ones = self.length
        return Multiset([len(self._entries) - ones, ones]), self._entries


class Multiset(Automaton):
    """Entry k stands `counts[k]` times. A state is how many of each are left."""

    def __init__(self, counts: Sequence[int]) -> None:
        self.length, self.fan = sum(counts), len(counts)
        self.start = np.array([[*counts, 0]], np.int64)

    def arcs(self, place: int, states: States) -> Arcs:
        tails, entries = np.nonzero(states)
        left = states[tails]
        left[np.arange(len(left)), entries] -= 1
        return Arcs(tails, entries, left)


class Orderings(Automaton):
    """All orderings of a range in which the first of each of the `pairs` comes before the second.

    A state is the set used. Column v of `_needs` marks what must come before v.
    """

    def __init__(self, entries: range, pairs: Sequence[tuple[int, int]] = ()) -> None:
        self._entries, self._needs = entries, None
        self.length = self.fan = n = len(entries)
        self.start = np.zeros((1, words_for(n)), np.int64)
        if pairs:
            self._needs = np.zeros((n, n), np.float32)
            self._needs[tuple(zip(*pairs))] = 1
        free = n - len({item for pair in pairs for item in pair})
        self.fewest_arcs = free * 2.0 ** min(free - 1, 99)

    def arcs(self, place: int, states: States) -> Arcs:
        if self._needs is None and self.length < 32:
            tails, items, used = with_each_unused(states[:, 0], self.length)
            return Arcs(tails, items + self._entries.start, used)
        is_open = ~members(states, self.length)
        if self._needs is not None:
            is_open &= is_open.astype(np.float32) @ self._needs == 0
        tails, items = np.nonzero(is_open)
        return Arcs(tails, items + self._entries.start, with_member(states.take(tails, 0), items))

    @property
    def orders_freely(self) -> range | None:
        return self._entries if self._needs is None else None

    def on_ranks(self) -> Automaton | None:
        if self._needs is not None:
            return None
        ranks = Words(range(self.length, 0, -1))
        ranks.values = tuple(self._entries)
        return ranks


class PartialOrderings(Words):
    """k distinct entries from a range, by their ranks among the unused ones."""

    def __init__(self, entries: range, k: int) -> None:
        super().__init__([max(0, len(entries) - place) for place in range(k)])
        self.values, self.start = tuple(entries), self.start[: int(k <= len(entries))]


class SignedOrderings(Automaton):
    """A state is the set of magnitudes used."""

    def __init__(self, n: int) -> None:
        self.length, self.fan, self.fewest_arcs = n, 2 * n, n * 2.0 ** min(n, 99)
        self.start = np.zeros((1, words_for(n)), np.int64)
        self._entries = np.array([*range(-n, 0), *range(1, n + 1)], int)

    def arcs(self, place: int, states: States) -> Arcs:
        items = np.abs(self._entries) - 1
        tails, chosen = np.nonzero(~members(states, self.length)[:, items])
        return Arcs(tails, self._entries[chosen], with_member(states[tails], items[chosen]))


Choices = Callable[[Any, int], Iterable[tuple[int, Hashable]]]
"""For a state and a place, each entry with the next state, in increasing order."""


class Numbered(Automaton):
    """Its states are any hashable values. Those of each place are numbered as they are met."""

    def __init__(
        self,
        length: int,
        first: Hashable,
        choices: Choices,
        accept: Callable[[Any], Any] | None = None,
    ) -> None:
        self.length, self.fan, self._choices, self._accept = length, 16, choices, accept
        self._numbers: list[dict[Hashable, int]] = [{first: 0}, *({} for _ in range(length))]
        self._states: list[list[Hashable]] = [[first], *([] for _ in range(length))]
        self._lock = threading.RLock()
        self._most = min(_MOST_STATES, limits.memory() // _BYTES_A_STATE)

    def arcs(self, place: int, states: States) -> Arcs:
        distinct, which = np.unique(states[:, 0], return_inverse=True)
        ends, entries, heads = [0], [], []
        with self._lock:
            own, numbers, later = (
                self._states[place],
                self._numbers[place + 1],
                self._states[place + 1],
            )
            for number in distinct.tolist():
                for entry, state in self._choices(own[number], place):
                    if (head := numbers.setdefault(state, len(later))) == len(later):
                        later.append(state)
                    entries.append(entry)
                    heads.append(head)
                ends.append(len(entries))
        if (count := sum(map(len, self._states))) > self._most:
            raise TooLargeError(count)
        counts = np.array([stop - start for start, stop in pairwise(ends)], int)
        tails, chosen = runs(np.array(ends)[which], counts[which])
        return Arcs(tails, np.array(entries, int)[chosen], np.array(heads, np.int64)[chosen, None])

    def accepts(self, states: States) -> NDArray[np.bool_]:
        if self._accept is None:
            return super().accepts(states)
        last = self._states[-1]
        return np.array([bool(self._accept(last[k])) for k in states[:, 0].tolist()], bool)


class Listed(Automaton):
    """The trie of some distinct rows. A state is the range of those that have its prefix."""

    def __init__(self, rows: NDArray[Any]) -> None:
        self.length = rows.shape[1]
        self._rows = rows[np.lexsort(rows.T[::-1])] if self.length else rows
        self.fan = int(rows.max(initial=0)) - int(rows.min(initial=0)) + 1
        self.start, self.fewest_arcs = np.array([[0, len(rows)]], np.int64)[: len(rows)], len(rows)
        self._firsts: list[NDArray[np.intp]] = []
        differs = np.arange(len(rows) + 1) % max(1, len(rows)) == 0
        for column in self._rows.T:
            differs[1:-1] |= column[1:] != column[:-1]
            self._firsts.append(np.flatnonzero(differs))

    def arcs(self, place: int, states: States) -> Arcs:
        firsts = self._firsts[place]
        low, high = np.searchsorted(firsts, states.T)
        tails, at = runs(low, high - low)
        entries = self._rows[firsts[at], place].astype(int)
        return Arcs(tails, entries, np.column_stack([firsts[at], firsts[at + 1]]))
