"""The walk through an automaton's rows that stores no diagram, and so takes flat memory."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.diagrams.automaton import (
    Arcs,
    Automaton,
    Integers,
    States,
    states_at_once,
    values_of_ranks,
)
from graywalk.progress import is_cancelled, on_count

Choice = Callable[[int, Arcs, Integers], NDArray[np.bool_]]
"""Given a place, some arcs from it and the sums up to their ends, which of those to follow."""


class _Prefixes(NamedTuple):
    """The first `place` entries of each of the `rows` are written. `sums` serve a `Choice`."""

    place: int
    rows: Integers
    states: States
    sums: Integers

    def part(self, which: Any) -> "_Prefixes":
        return _Prefixes(self.place, self.rows[which], self.states[which], self.sums[which])


class DepthFirst:
    """In lexicographic order, by batches of prefixes. The top of the stack has the next ones.

    A long batch is cut in two, so the stack holds about one batch for each place.
    """

    def __init__(
        self,
        automaton: Automaton,
        dtype: Any,
        backwards: bool = False,
        choose: Choice | None = None,
    ) -> None:
        self._automaton, self._choose, self._way = automaton, choose, -1 if backwards else 1
        self._at_once, states = states_at_once(automaton, automaton.length), automaton.start
        rows = np.zeros((len(states), automaton.length), dtype)
        self._stack: list[_Prefixes] = []
        self._push(_Prefixes(0, rows, states, np.zeros((len(states), 1), np.int64)))

    def _push(self, prefixes: _Prefixes) -> None:
        if len(prefixes.rows):
            self._stack.append(prefixes)

    def begin_at(self, start: Sequence[int], shared: int = 0) -> "DepthFirst":
        """Leave out the rows before a prefix, and those without its `shared` first entries."""
        for place, entry in enumerate(start if self._stack else ()):
            children = self._children(self._stack.pop())
            entries = children.rows[:, place].astype(int)
            self._push(children.part((entries * self._way > entry * self._way) & (place >= shared)))
            if entry not in entries:
                break
            self._push(children.part(entries == entry))
        return self

    @property
    def position(self) -> tuple[int, ...] | None:
        """The prefix with which a later walk can `begin_at`, or None at the end."""
        if not self._stack:
            return None
        top = self._stack[-1]
        return tuple(top.rows[0 if self._way > 0 else -1, : top.place].tolist())

    def step(self) -> Integers:
        """A little work, and the rows that it has found. Mostly there are none."""
        automaton, top = self._automaton, self._stack.pop()
        if top.place == automaton.length:
            rows = top.rows[automaton.accepts(top.states)][:: self._way]
            return rows if automaton.values is None else values_of_ranks(rows, automaton.values)
        if len(top.rows) > self._at_once:
            cut = self._at_once * self._way
            self._stack += [top.part(slice(cut, None)), top.part(slice(cut))][:: self._way]
        else:
            self._push(self._children(top))
        return top.rows[:0]

    def _children(self, prefixes: _Prefixes) -> _Prefixes:
        place, rows, states, sums = prefixes
        arcs = self._automaton.arcs(place, states)
        if self._choose is not None:
            sums = sums[arcs.tails] + arcs.gains
            are_kept = self._choose(place, arcs, sums)
            arcs, sums = arcs.only(are_kept), sums[are_kept]
        rows = rows.take(arcs.tails, 0)
        rows[:, place] = arcs.entries
        return _Prefixes(place + 1, rows, arcs.states, sums if self._choose else rows)

    def __iter__(self) -> Iterator[Integers]:
        """Blocks of rows, none of them empty."""
        while self._stack:
            if len(rows := self.step()):
                yield rows
            elif is_cancelled.get()():
                raise CancelledError
            else:
                on_count.get()(0)


def paths(
    automaton: Automaton, dtype: Any, backwards: bool = False, choose: Choice | None = None
) -> Iterator[Integers]:
    """Blocks of all accepted rows."""
    return iter(DepthFirst(automaton, dtype, backwards, choose))


def first_prefixes(automaton: Automaton, wanted: int) -> list[tuple[int, ...]]:
    """All of the least length that has so many, or else all of the full length."""
    states = automaton.start
    rows = np.zeros((len(states), 0), np.int64)
    while 0 < len(rows) < wanted and rows.shape[1] < automaton.length:
        arcs = automaton.arcs(rows.shape[1], states)
        rows, states = np.column_stack([rows[arcs.tails], arcs.entries]), arcs.states
    return list(map(tuple, rows.tolist()))
