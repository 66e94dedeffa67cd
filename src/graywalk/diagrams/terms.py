"""Sums whose terms are known as a row is written from the left, and what each must remember."""

import copy
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.diagrams.automaton import Arcs, Automaton, Integers, States


class Terms:
    """The terms are looked up in `table`, whose last axis has a *lane* for each of several sums.

    Entry `lowest` has the index 0. Between places it remembers `memory` integers, at first 0.
    """

    memory = 0

    def __init__(self, table: Integers, length: int, lowest: int = 0) -> None:
        self.table, self.length, self.lowest = table, length, lowest

    def step(self, place: int, memory: States, entries: Integers) -> Integers:
        """The gains of these entries. It brings `memory` up to date."""
        raise NotImplementedError

    def counts(self) -> Sequence[int]:
        """The most terms that are added at each place."""
        return [1] * self.length

    def extremes(self) -> tuple[Integers, Integers]:
        """Bounds on the gains of each place."""
        cells = self.table.reshape(-1, self.table.shape[-1])
        counts = np.array(self.counts(), self.table.dtype)[:, None]
        return counts * cells.min(axis=0, initial=0), counts * cells.max(axis=0, initial=0)

    def for_gains_up_to(self, most: Integers) -> "Terms":
        """It may forget more, if gains above these need not be told apart."""
        return self

    def with_table(self, change: Callable[[Integers], Integers]) -> "Terms":
        other = copy.copy(self)
        other.table = change(self.table)
        return other


class ByPlace(Terms):
    """`table[place, entry]`. A table of one place serves for all."""

    def step(self, place: int, memory: States, entries: Integers) -> Integers:
        return self.table[place % len(self.table)].take(entries - self.lowest, 0)  # type: ignore[no-any-return]

    def extremes(self) -> tuple[Integers, Integers]:
        if not self.table.size:
            return super().extremes()
        places = np.arange(self.length) % len(self.table)
        return self.table.min(axis=1)[places], self.table.max(axis=1)[places]


class Consecutive(Terms):
    """`table[a, b]` for an entry and the next. It remembers the last, and if closed the first."""

    def __init__(self, table: Integers, length: int, lowest: int, closed: bool) -> None:
        super().__init__(table, length, lowest)
        self.closed, self.memory = closed, 1 + closed

    def step(self, place: int, memory: States, entries: Integers) -> Integers:
        items = entries - self.lowest
        gains = self.table[memory[:, 0], items] * (place > 0)
        memory[:, : 1 if place else 2] = items[:, None]
        if self.closed and place == self.length - 1:
            gains = gains + self.table[items, memory[:, 1]]
        return gains  # type: ignore[no-any-return]

    def counts(self) -> Sequence[int]:
        return [(k > 0) + (self.closed and k == self.length - 1) for k in range(self.length)]


class Pairwise(Terms):
    """`table[a, b]` for an entry and each later one. It remembers how often each has stood.

    With `are_bits`, the items are the places that hold 1.
    """

    def __init__(self, table: Integers, length: int, lowest: int, are_bits: bool = False) -> None:
        super().__init__(table, length, lowest)
        self.are_bits, self.memory = are_bits, len(table)

    def step(self, place: int, memory: States, entries: Integers) -> Integers:
        if self.are_bits:
            gains = memory @ self.table[:, place] * entries[:, None]
            memory[:, place] = entries
            return gains
        items = entries - self.lowest
        gains = (memory[:, :, None] * self.table.transpose(1, 0, 2)[items]).sum(axis=1)
        memory[np.arange(len(items)), items] += 1
        return gains  # type: ignore[no-any-return]

    def counts(self) -> Sequence[int]:
        return range(self.length)


class Descents(Terms):
    """`table[place, 0]` for a descent into this place, and `table[place, 1]` more after an ascent.

    It remembers the last entry, and if that matters, whether it rose. It takes ranks as well as
    values: the next value is smaller exactly if its rank among the unused ones is.
    """

    memory = 2

    def step(self, place: int, memory: States, entries: Integers) -> Integers:
        falls = (entries < memory[:, 0])[:, None]
        gains = falls * (self.table[place, 0] + memory[:, 1:] * self.table[place, 1])
        memory[:, 0], memory[:, 1:] = entries, ~falls & (place > 0 and self.table[:, 1].any())
        return gains  # type: ignore[no-any-return]

    def counts(self) -> Sequence[int]:
        return [2] * self.length


def sums_of(terms: Sequence[Terms], rows: Integers) -> Integers:
    """For each row and lane. The tables may hold Python's integers."""
    table = terms[0].table
    sums = np.zeros((len(rows), table.shape[-1]), table.dtype)
    for own in terms:
        memory = np.zeros((len(rows), own.memory), np.int64)
        for place in range(rows.shape[1] if len(rows) else 0):
            sums += own.step(place, memory, rows[:, place].astype(np.int64))
    return sums


class Summing(Automaton):
    """Another automaton, whose arcs get the gains of some terms. Their memory comes first."""

    _most: Integers | None = None

    def __init__(self, inner: Automaton, terms: Sequence[Terms]) -> None:
        self.inner, self.terms, self._memory = inner, terms, sum(own.memory for own in terms)
        self.length, self.fan, self.values = inner.length, inner.fan, inner.values
        self.start, self.fewest_arcs = (
            np.pad(inner.start, ((0, 0), (self._memory, 0))),
            inner.fewest_arcs,
        )

    def bounded_by(self, most: Integers) -> "Summing":
        """Where no gain is negative, leave out each arc that takes a sum past `most` by itself."""
        is_rising = np.all([(own.extremes()[0] >= 0).all(axis=0) for own in self.terms], axis=0)
        if not is_rising.any():
            return self
        most = np.where(is_rising, most, 1 << 62).astype(np.int64)
        bounded = Summing(self.inner, [own.for_gains_up_to(most) for own in self.terms])
        bounded._most = most
        return bounded

    def arcs(self, place: int, states: States) -> Arcs:
        arcs = self.inner.arcs(place, states[:, self._memory :])
        memory, at = states[arcs.tails, : self._memory], 0
        gains: Any = 0
        for own in self.terms:
            gains = gains + own.step(place, memory[:, at : at + own.memory], arcs.entries)
            at += own.memory
        arcs = Arcs(arcs.tails, arcs.entries, np.hstack([memory, arcs.states]), gains)
        if self._most is None or (are_kept := (gains <= self._most).all(axis=1)).all():
            return arcs
        return arcs.only(are_kept)

    def accepts(self, states: States) -> NDArray[np.bool_]:
        return self.inner.accepts(states[:, self._memory :])

    def extremes(self) -> tuple[Integers, Integers]:
        """For each place and for the end, bounds on the sums that are still to come."""
        least, most = (
            np.cumsum(np.pad(sum(own), ((0, 1), (0, 0)))[::-1], axis=0)[::-1]
            for own in zip(*(own.extremes() for own in self.terms))
        )
        return least, most
