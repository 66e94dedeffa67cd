"""The states of a family's prefixes, many at a time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

States = NDArray[np.int64]
"""A row for each state. Equal rows have the same future."""

Integers = NDArray[Any]

_CELLS_AT_ONCE = 1 << 20  # of the states after one call; enough to hide the cost of the call
_SHALLOW = 16  # places; a longer row has more batches on the stack, so each must be shorter


class Arcs(NamedTuple):
    """Arc k leads from the state `tails[k]` to `states[k]`. They are sorted by tail and entry.

    It adds `gains[k]` to the sums, of which there may be none.
    """

    tails: Integers
    entries: Integers
    states: Integers
    gains: Any = None

    def only(self, are_kept: NDArray[np.bool_]) -> "Arcs":
        kept = np.flatnonzero(are_kept)
        gains = None if self.gains is None else self.gains.take(kept, 0)
        return Arcs(self.tails[kept], self.entries[kept], self.states.take(kept, 0), gains)


class Automaton:
    """It accepts rows of `length` entries. No state has more than `fan` arcs."""

    length: int
    fan: int

    start: States = np.zeros((1, 1), np.int64)
    """One state, or none if no row is accepted."""

    values: tuple[int, ...] | None = None
    """If given, an entry is a rank among those of these increasing values that are still unused."""

    fewest_arcs: float = 0
    """That its diagram is known to have, so that a hopeless one is never begun."""

    def arcs(self, place: int, states: States) -> Arcs:
        raise NotImplementedError

    def accepts(self, states: States) -> NDArray[np.bool_]:
        """Of states after the last place."""
        return np.ones(len(states), bool)

    def on_ranks(self) -> "Automaton | None":
        """One for the same rows that has `values`, if there is such."""
        return None if self.values is None else self

    def on_values(self) -> "Automaton":
        """One for the same rows whose entries are the rows' own."""
        return self if self.values is None else _OnValues(self, self.values)

    def as_bits(self) -> "tuple[Automaton, range] | None":
        """If its rows are sets, one whose rows have a bit for each of a range of entries."""
        return None

    @property
    def orders_freely(self) -> range | None:
        """The entries, if its rows are all orderings of those."""
        return None


class _OnValues(Automaton):
    """A state is the set of values used, and then the state of an automaton on ranks."""

    def __init__(self, inner: Automaton, values: tuple[int, ...]) -> None:
        self._inner, self._values, self._words = (
            inner,
            np.array(values, int),
            words_for(len(values)),
        )
        self.length, self.fan = inner.length, inner.fan
        self.start = np.pad(inner.start, ((0, 0), (self._words, 0)))

    def arcs(self, place: int, states: States) -> Arcs:
        used = states[:, : self._words]
        arcs = self._inner.arcs(place, states[:, self._words :])
        unused = np.nonzero(~members(used, len(self._values)))[1].reshape(len(states), -1)
        items = unused[arcs.tails, arcs.entries]
        both = np.hstack([with_member(used[arcs.tails], items), arcs.states])
        return Arcs(arcs.tails, self._values[items], both)

    def accepts(self, states: States) -> NDArray[np.bool_]:
        return self._inner.accepts(states[:, self._words :])

    def on_ranks(self) -> Automaton:
        return self._inner


def states_at_once(automaton: Automaton, batches: int = 1) -> int:
    """How many to ask for their arcs, if so many results are held at a time."""
    cells = max(1, automaton.fan) * (automaton.start.shape[1] + 1 + automaton.length // 16)
    return max(1, _CELLS_AT_ONCE // (cells * (1 + batches // _SHALLOW)))


def words_for(items: int) -> int:
    """The columns of a state that hold a set of so many."""
    return items // 64 + 1


def members(sets: States, items: int) -> NDArray[np.bool_]:
    octets = np.ascontiguousarray(sets, "<i8").view(np.uint8)
    return np.unpackbits(octets, 1, items, "little").view(bool)


def with_member(sets: States, items: Integers) -> States:
    """It changes `sets`."""
    words = (slice(None), 0) if sets.shape[1] == 1 else (np.arange(len(sets)), items >> 6)
    sets[words] |= np.int64(1) << (items & 63)
    return sets


def runs(firsts: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """Each k `counts[k]` times, and beside it the numbers from `firsts[k]` on."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (firsts - np.cumsum(counts) + counts)[owners]


def values_of_ranks(ranks: Integers, values: tuple[int, ...]) -> Integers:
    """Decode Lehmer codes. From the right, each entry makes room among those that follow it."""
    rows = ranks.copy()
    for place in reversed(range(rows.shape[1] - 1)):
        rows[:, place + 1 :] += rows[:, place + 1 :] >= rows[:, place, None]
    return np.array(values, rows.dtype)[rows]


def ranks_of_values(rows: Integers, values: tuple[int, ...]) -> Integers:
    """The inverse of `values_of_ranks`. Any other row gets some ranks too."""
    ranks = np.searchsorted(np.array(values, int), rows)
    for place in range(rows.shape[1]):
        ranks[:, place] -= (rows[:, :place] < rows[:, place, None]).sum(axis=1)
    return ranks


def states_after(automaton: Automaton, rows: Integers, length: int) -> tuple[Integers, States]:
    """Which rows begin with a prefix of this length that the automaton allows, and their states."""
    left = np.arange(len(rows) * len(automaton.start))
    states = np.repeat(automaton.start, len(left), axis=0)
    for place in range(length):
        if len(left):
            arcs = automaton.arcs(place, states)
            arcs = arcs.only(arcs.entries == rows[left[arcs.tails], place])
            left, states = left[arcs.tails], arcs.states
    return left, states


def accepted(automaton: Automaton, rows: Integers) -> NDArray[np.bool_]:
    """Which of these rows it accepts."""
    automaton = automaton.on_values()
    left, states = states_after(automaton, rows, automaton.length)
    are_accepted = np.zeros(len(rows), bool)
    are_accepted[left] = automaton.accepts(states) if len(left) else False
    return are_accepted
