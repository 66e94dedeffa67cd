"""The rows of least sum, from the least sum that can still follow each state."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.diagrams import Budget, TooLargeError
from graywalk.diagrams.automaton import Arcs, Automaton, Integers, States, values_of_ranks
from graywalk.diagrams.depth_first import paths
from graywalk.diagrams.diagram import Diagram
from graywalk.diagrams.terms import ByPlace, Consecutive, Pairwise, Summing
from graywalk.engine.diagrams import held_karp

_DENSE_STEPS_AN_ARC = 200  # of Held and Karp's method, in the time of one arc of a `Budget`
_FAR = 1 << 61  # above every sum

Rest = Callable[[int, States], Integers]
"""For a place and some states there, the least sum that can still come."""


class Cheapest:
    """With that sum known exactly, no prefix is followed in vain.

    If `turns`, the automaton's rows are closed tours, and only those that begin with the lowest
    entry are followed. Each stands for all its rotations.
    """

    def __init__(self, summing: Summing, dtype: Any, budget: Budget) -> None:
        self._automaton: Automaton = summing
        self._dtype, self._turns = dtype, False
        if (rest := self._by_held_and_karp(summing, budget)) is None:
            self._automaton = diagram = Diagram(summing, budget)
            least = diagram.least
            rest = lambda place, states: least[place][states[:, 0], 0]  # noqa: E731
        self._rest: Rest = rest

    def _by_held_and_karp(self, summing: Summing, budget: Budget) -> Rest | None:
        """A state ends with the set used. One of `Consecutive` begins with the last entry."""
        terms, n = summing.terms[0], summing.length
        if (
            summing.inner.orders_freely is None
            or summing.terms[1:]
            or not 2 < n <= held_karp.MOST_ITEMS
        ):
            return None
        table, zeros = (
            np.ascontiguousarray(terms.table[..., 0], np.longlong),
            np.zeros((n, n), np.longlong),
        )
        cells = (n if isinstance(terms, Consecutive) else 1) << n
        if 16 * cells > limits.memory():
            raise TooLargeError(cells)
        budget.spend(cells * n / _DENSE_STEPS_AN_ARC)
        if isinstance(terms, ByPlace | Pairwise):
            rest = held_karp.by_sets(
                *((table, zeros) if isinstance(terms, ByPlace) else (zeros, table))
            )
            return lambda _, states: rest[states[:, -1]]
        if not isinstance(terms, Consecutive):
            return None
        self._turns, skipped = terms.closed, int(terms.closed)
        others = np.ascontiguousarray(table[skipped:, skipped:])
        rest = held_karp.by_sets_and_last(others, table[skipped:, 0] * skipped)
        from_first = (table[0, 1:] + rest[1 << np.arange(n - 1), np.arange(n - 1)]).min()

        def of_states(place: int, states: States) -> Integers:
            if place == n:  # the step that closes a tour is among the gains
                return np.zeros(len(states), np.int64)
            if place == 1 and terms.closed:
                return np.where(states[:, 0] == 0, from_first, _FAR)
            return rest[states[:, -1] >> skipped, states[:, 0] - skipped]  # type: ignore[no-any-return]

        return of_states

    def _turned(self, rows: Integers) -> Integers:
        n = rows.shape[1]
        return rows[:, np.add.outer(range(n), range(n)) % n].reshape(-1, n) if self._turns else rows

    def some(self, k: int) -> tuple[Integers, Integers]:
        """k rows than which no other is cheaper, and their sums, in order. There may be fewer.

        Each of the k cheapest prefixes has a completion of its cost, so a beam of k loses none.
        """
        automaton = self._automaton
        states, sums, rows = (
            automaton.start,
            np.zeros(1, np.int64),
            np.zeros((1, automaton.length), self._dtype),
        )
        for place in range(automaton.length):
            arcs = automaton.arcs(place, states)
            sums = sums[arcs.tails] + arcs.gains[:, 0]
            costs = sums + self._rest(place + 1, arcs.states)
            kept = np.argsort(costs, kind="stable")[: min(k, int((costs < _FAR // 2).sum()))]
            states, sums, rows = arcs.states[kept], sums[kept], rows[arcs.tails[kept]]
            rows[:, place] = arcs.entries[kept]
        rows = rows if automaton.values is None else values_of_ranks(rows, automaton.values)
        return self._turned(rows)[:k], np.repeat(sums, automaton.length if self._turns else 1)[:k]

    def up_to(self, most: int) -> Iterator[Integers]:
        """Blocks of all rows with at most this sum."""

        def choose(place: int, arcs: Arcs, sums: Integers) -> Any:
            return sums[:, 0] + self._rest(place + 1, arcs.states) <= most

        return map(self._turned, paths(self._automaton, self._dtype, choose=choose))
