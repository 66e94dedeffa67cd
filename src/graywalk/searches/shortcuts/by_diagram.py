"""The searches by weights or named statistics, from a decision diagram.

Each gives None where the walk is likely to be quicker, or where only the walk knows the answer, as
when the user's function raises for some sum.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property, wraps
from itertools import groupby
from typing import Any, TypeVar

import numpy as np

from graywalk import limits
from graywalk.code.form import Object
from graywalk.code.gray_code import family_of
from graywalk.code.order import Block
from graywalk.diagrams import Budget, TooLargeError, statistics
from graywalk.diagrams.automaton import Automaton, Integers
from graywalk.diagrams.conditions import Among
from graywalk.diagrams.depth_first import paths
from graywalk.diagrams.diagram import Diagram
from graywalk.diagrams.optima import Cheapest
from graywalk.diagrams.tallies import tally
from graywalk.diagrams.terms import ByPlace, Summing
from graywalk.engine import options
from graywalk.engine.output.streaming import as_block
from graywalk.errors import LimitError
from graywalk.searches.questions import exact_totals
from graywalk.searches.questions.question import Question
from graywalk.searches.questions.sums import Sums
from graywalk.searches.questions.tallies import listed
from graywalk.searches.questions.values import without_numpy
from graywalk.searches.shortcuts import exact_sums
from graywalk.searches.shortcuts.listing_order import TIES_AS_WALKED, earliest, in_order

Answer = TypeVar("Answer")

_WALKED_FOR_AN_ARC = 400  # objects, so that a failed try costs a fraction of the walk
_CALL_IN_ARCS = 4  # of the user's function, in Python
_SLOW_INDEX_IN_ARCS = 200  # of one that is found in Python
_MOST_NEAR_TIES = 1 << 17  # that are told apart exactly, in a code that is too long to walk
_MOST_SELECTED_BYTES = 1 << 28
_ENDLESS = 10**18  # objects; a walk would take decades


class _NoShortcutError(Exception):
    pass


def _or_none(
    method: Callable[..., Answer], may_end_early: bool = False
) -> Callable[..., Answer | None]:
    @wraps(method)
    def attempt(self: "Shortcut", *arguments: Any) -> Answer | None:
        try:
            return method(self, *arguments) if self.size >= self.least else None
        except _NoShortcutError:
            return None
        except TooLargeError as error:
            is_planned = self._question.executor or self._question.checkpoint
            if self.size < _ENDLESS or may_end_early or is_planned:
                return None
            ahead = f", with at least {error.arcs:,} arcs ahead" if error.arcs else ""
            raise LimitError(
                f"{self.code!r} is too long to walk, and its diagram was given up at "
                f"{error.states:,} states{ahead}. Shorter rows, or weights that are smaller "
                "integers, have fewer. To walk all the same, search a slice"
            ) from None

    return attempt


def _or_walk_at_any_size(method: Callable[..., Answer]) -> Callable[..., Answer | None]:
    """For a search that may end early."""
    return _or_none(method, may_end_early=True)


class Shortcut:
    """It declines a code of fewer than `least` objects."""

    def __init__(self, question: Question, least: int) -> None:
        self.least = least
        self._question, self.code = question, question.code
        self._family, self._function = family_of(self.code), question.function
        self._is_bare = not callable(self._function)

    @cached_property
    def size(self) -> int:
        try:
            return self.code.size
        except LimitError:  # what cannot be counted has no diagram either
            return 0

    @cached_property
    def _budget(self) -> Budget:
        is_forced = options.current().method == "diagram"
        return Budget() if is_forced else Budget(self.size // _WALKED_FOR_AN_ARC)

    @cached_property
    def _automaton(self) -> Automaton:
        assert self._family.automaton is not None
        return self._family.automaton()

    @cached_property
    def _sums(self) -> exact_sums.ExactSums:
        question, source = self._question, self._question.values.source
        if isinstance(source, Sums):
            self._budget.spend(source.weights.array.size * _CALL_IN_ARCS)
            sums: Any = exact_sums.of_weights(source, self.code)
        else:
            sums = exact_sums.of_statistics(self._function, self.code, question.on)
        if sums is None or sums.has_both_infinities:
            raise _NoShortcutError
        return sums  # type: ignore[no-any-return]

    @cached_property
    def _diagram(self) -> Diagram:
        if not self._sums.fit_one_lane:
            raise _NoShortcutError
        return Diagram(self._sums.summing(self._automaton, in_one_lane=True), self._budget)

    def _for_counting(self) -> Automaton | None:
        """One with fewer arcs and the same distribution of sums, if there is such."""
        automaton, question = self._automaton, self._question
        if isinstance(self._function, str):
            is_by_items = question.on == "objects" and self._family.form.holds_positions
            if automaton.orders_freely is None or is_by_items:
                return None
            return statistics.equidistributed(self._function.replace("-", "_"), automaton.length)
        if (as_bits := automaton.as_bits()) is None or not self._sums.fit_one_lane:
            return None
        if not isinstance(terms := self._sums.terms[0], ByPlace):
            return None
        weights = self._sums.in_one_lane(terms.table[0])
        return Summing(
            as_bits[0], [ByPlace(np.stack([0 * weights, weights], axis=1), len(weights))]
        )

    @cached_property
    def _tally(self) -> tuple[Integers, list[Any], list[int]]:
        """The distinct sums in one lane, the value of each, and how many objects have it."""
        smaller = self._for_counting()
        sums, counts = tally(
            self._diagram if smaller is None else Diagram(smaller, self._budget), self._budget
        )
        if isinstance(self._function, str):
            return sums, sums.tolist(), counts.tolist()
        self._budget.spend(len(sums) * _CALL_IN_ARCS)
        numbers = self._sums.numbers(self._sums.in_lanes(sums))
        if self._is_bare:
            return sums, listed(numbers), counts.tolist()
        function, args = self._function, self._question.args
        try:
            values = [
                function(x, *args) for x in (numbers if numbers.ndim > 1 else numbers.tolist())
            ]
            if not {int, bool}.issuperset(map(type, values)):
                values = list(map(without_numpy, values))
                if any(
                    x != x
                    for value in set(values)
                    for x in (value if type(value) is tuple else [value])
                ):
                    raise _NoShortcutError
        except Exception:  # the walk raises it, if it gets that far
            raise _NoShortcutError from None
        return sums, values, counts.tolist()

    @_or_none
    def distribution(self) -> dict[Any, int]:
        found: Counter[Any] = Counter()
        for value, count in zip(*self._tally[1:]):
            found[value] = found.get(value, 0) + count
        return found

    @_or_none
    def total(self) -> Any:
        _, values, counts = self._tally
        if {int, bool}.issuperset(map(type, values)):
            return sum(map(int.__mul__, counts, values))
        self._budget.spend(len(values) * _CALL_IN_ARCS * 10)
        total: Any = None
        for value, count in zip(values, counts):
            own = exact_totals.multiplied(exact_totals.of_values([value]), count)
            total = own if total is None else exact_totals.added(total, own)
        return exact_totals.value_of(total)

    def _in_one_lane(self, rows: Block) -> Integers:
        return self._sums.in_one_lane(self._sums.of_rows(rows))[:, 0]

    def _with_sums(self, sums: Integers) -> Iterator[Block]:
        return paths(Diagram(Among(self._diagram, sums), self._budget), self._family.order.dtype)

    def _first_with_sums(self, sums: Integers, count: int) -> Block:
        def is_wanted(rows: Block) -> Any:
            return np.isin(self._in_one_lane(rows), sums)

        blocks = self._with_sums(sums) if len(sums) else iter(())
        return earliest(self.code, self.size, count, blocks, is_wanted)

    def _objects(self, rows: Block) -> Iterator[Object]:
        return self._family.form.objects(iter([as_block(rows)][: len(rows)]))

    @_or_walk_at_any_size
    def find(self) -> list[Object]:
        """A list of the first object, or an empty one."""
        sums, values, _ = self._tally
        return list(self._objects(self._first_with_sums(sums[list(map(bool, values))], 1)))

    @_or_walk_at_any_size
    def select(self) -> Iterator[Object]:
        sums, values, counts = self._tally
        count, order = sum(n for value, n in zip(values, counts) if value), self._family.order
        if not count:
            return iter(())
        is_in_order = self.size <= TIES_AS_WALKED or order.has_quick_indices
        if (
            count * order.row_type.itemsize > min(_MOST_SELECTED_BYTES, limits.memory() // 8)
            or not is_in_order
        ):
            raise _NoShortcutError
        self._budget.spend(count * (1 if order.has_quick_indices else _SLOW_INDEX_IN_ARCS))
        rows = np.vstack(list(self._with_sums(sums[list(map(bool, values))])))
        return self._objects(in_order(self.code, rows, self.size))

    @_or_none
    def best(self, k: int, is_least: bool) -> list[tuple[Any, Object]]:
        if self._is_bare and (self._sums.lanes == 1 or self._sums.fit_one_lane):
            rows = self._cheapest(k, 1 if is_least else -1)
            values = listed(self._sums.numbers(self._sums.of_rows(rows)))
        else:
            rows, values = self._best_values(k, is_least)
        return list(zip(values, self._objects(rows)))

    def _best_values(self, k: int, is_least: bool) -> tuple[Block, list[Any]]:
        """All objects of the best values, and of the last of those the first few."""
        sums, values, counts = self._tally
        try:
            ranked = sorted(range(len(sums)), key=values.__getitem__, reverse=not is_least)
        except TypeError:
            raise _NoShortcutError from None
        groups, left = [], k
        for _, group in groupby(ranked, values.__getitem__):
            groups.append(own := sorted(group))
            if (left := left - sum(counts[at] for at in own)) <= 0:
                break
        better = sorted(at for own in groups[:-1] for at in own)
        rows = self._first_with_sums(sums[better], k)
        rows = np.vstack([rows, self._first_with_sums(sums[groups[-1]], k - len(rows))])
        found = [values[at] for at in np.searchsorted(sums, self._in_one_lane(rows))]
        order = sorted(range(len(rows)), key=found.__getitem__, reverse=not is_least)
        return rows[order], [found[at] for at in order]

    def _cheapest(self, k: int, sign: int) -> Block:
        sums, order = self._sums, self._family.order
        self._budget.spend(min(k, self.size) * order.width * self._automaton.fan)
        cheapest = Cheapest(sums.summing(self._automaton, True, sign), order.dtype, self._budget)
        rows, costs = cheapest.some(k)
        last = int(costs[-1])
        if sums.reach < math.inf and (np.abs(sums.of_rows(rows)) > sums.reach).any():
            if self.size <= TIES_AS_WALKED or sums.is_vector:  # infinite sums are all tied
                raise _NoShortcutError
            return rows
        # Sums that round to one float are tied, and coarse ones may be in the wrong order.
        margin = 2 * sums.slack + (int(np.abs(costs).max()) + sums.slack >> 50) * sums.are_floats
        if not margin:
            better = in_order(self.code, rows[costs < last], self.size)
            better = better[np.argsort(sign * self._in_one_lane(better), kind="stable")]

            def is_tied(rows: Block) -> Any:
                return sign * self._in_one_lane(rows) == last

            tied = earliest(self.code, self.size, k - len(better), cheapest.up_to(last), is_tied)
            return np.vstack([better, tied])
        if sums.is_vector:
            raise _NoShortcutError
        found, count = [rows], 0
        for block in cheapest.up_to(last + margin):
            found.append(block)
            if (count := count + len(block)) > _MOST_NEAR_TIES and self.size > TIES_AS_WALKED:
                break
            self._budget.spend(len(block) * order.width)
        rows = in_order(self.code, np.unique(np.vstack(found), axis=0), self.size)
        return rows[np.argsort(sign * sums.numbers(sums.of_rows(rows)), kind="stable")[:k]]
