"""The best objects for any function, given a bound on the values below each prefix."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.code.form import Object
from graywalk.code.gray_code import family_of, is_counted
from graywalk.code.order import Block
from graywalk.diagrams.automaton import States, states_after
from graywalk.errors import InputError, brief
from graywalk.progress import is_watched, stages_bar
from graywalk.searches.questions.question import Question, add_the_best
from graywalk.searches.questions.tallies import listed
from graywalk.searches.questions.values import LAST_BITS
from graywalk.searches.shortcuts.block_values import BlockValues, of_prefixes
from graywalk.searches.shortcuts.listing_order import TIES_AS_WALKED, in_order

_MOST_ARCS_AT_ONCE = 1 << 14


class _Open(NamedTuple):
    """Prefixes of length `place`, each with the highest bound on the way to it.

    `shares` estimates their parts of the whole search, as if siblings had equal parts.
    """

    place: int
    rows: Block
    states: States
    bounds: NDArray[Any]
    shares: NDArray[np.float64]

    def part(self, which: Any) -> "_Open":
        return _Open(self.place, *(own[which] for own in self[1:]))


class BranchAndBound:
    """Depth first, with the most promising prefixes first (Land and Doig, 1960).

    Values are multiplied by `_sign`, so that less is better. The batches on the stack start
    short, so that good objects come early. A checkpoint holds the best rows so far, and the stack
    without its states, which may be numbered differently in another run.
    """

    def __init__(self, question: Question, bound: Any, k: int, is_least: bool) -> None:
        self._question, self._code, self._k, self._sign = (
            question,
            question.code,
            k,
            1 if is_least else -1,
        )
        self._bounds = of_prefixes("bound", bound, question.args, self._code, question.on or "rows")
        self._values, self._family = BlockValues(question.values), family_of(self._code)
        self._size = self._code.size if is_counted(self._code) else 0
        self._rows = np.zeros((0, self._family.order.width), self._family.order.dtype)
        self._costs: NDArray[Any] = np.zeros(0, object)
        self._automaton = self._family.automaton().on_values()  # type: ignore[misc]
        self._file = question.checkpoint_file(("bound", k, is_least), bound)
        start = self._automaton.start
        rows = np.zeros((len(start), self._automaton.length), self._rows.dtype)
        self._stack = [_Open(0, rows, start, np.zeros(len(start)), np.ones(len(start)))]
        if self._file is not None and self._file.state is not None:
            self._rows, self._costs, stored = self._file.state
            self._stack = [
                _Open(place, rows, states_after(self._automaton, rows, place)[1], *rest)
                for place, rows, *rest in stored
            ]

    def _state(self) -> Any:
        stack = [(own.place, own.rows, own.bounds, own.shares) for own in self._stack]
        return self._rows, self._costs, stack

    def best(self) -> list[tuple[Any, Object]]:
        at_once, most = 1, 1 + _MOST_ARCS_AT_ONCE // max(1, self._automaton.fan)
        try:
            with stages_bar(is_shown := is_watched()) as report:
                while self._stack:
                    self._step(at_once)
                    at_once = min(at_once + bool(len(self._rows)), most)
                    if is_shown:
                        report("prefixes", 1 - sum(own.shares.sum() for own in self._stack))
                    if self._file is not None:
                        self._file.save_if_due(self._state)
        except KeyboardInterrupt as interruption:
            for value, x in self._pairs()[:1]:
                add_the_best(interruption, value, x)
            raise
        if self._file is not None:
            self._file.save(self._state())
        return self._pairs()

    def _step(self, at_once: int) -> None:
        """Take so many prefixes from the stack."""
        top = self._stack.pop()
        if len(top.rows) > at_once:
            self._stack.append(top.part(slice(at_once, None)))
            top = top.part(slice(at_once))
        if top.place:
            top = top.part(np.flatnonzero(self._may_win(top.bounds)))
        if len(top.rows) and top.place == self._automaton.length:
            top = top.part(self._automaton.accepts(top.states))
            self._note(top.rows, top.bounds if top.place else None)
        elif len(top.rows) and len((children := self._branched(top)).rows):
            self._stack.append(children)

    def _branched(self, parents: _Open) -> _Open:
        """Their children that may win, the most promising first."""
        place = parents.place
        tails, entries, states, _ = self._automaton.arcs(place, parents.states)
        rows = parents.rows[tails]
        rows[:, place] = entries
        own = self._signed(self._bounds(rows, place + 1), "bound") if len(rows) else np.zeros(0)
        own = np.maximum(own, parents.bounds[tails]) if place else own
        at = np.flatnonzero(self._may_win(own))
        at = at[np.argsort(own[at], kind="stable")]
        tails = tails[at]
        shares = parents.shares[tails] / np.bincount(tails)[tails]
        return _Open(place + 1, rows[at], states[at], own[at], shares)

    def _signed(self, values: NDArray[Any], name: str) -> NDArray[Any]:
        """Integers near the ends of 64 bits cannot be negated there."""
        kinds = set(map(type, values)) if values.dtype.hasobject else set()
        if values.ndim > 1 or not all(hasattr(kind, "__neg__") for kind in kinds):
            raise InputError(f"with bound=, the {name} must be a number, not {brief(values[0])}")
        if (values != values).any():
            raise InputError(f"a {name} is NaN, which has no place in an order")
        if values.dtype.kind in "bu" or (values.dtype.kind == "i" and values.min() < -(2**62)):
            values = values.astype(object)
        return np.asarray(values * self._sign)

    def _may_win(self, bounds: NDArray[Any]) -> Any:
        """A tie may, since the walk might meet it first."""
        if len(self._rows) < self._k:
            return np.ones(len(bounds), bool)
        if self._size > TIES_AS_WALKED:
            return bounds < self._costs[-1]
        return bounds <= _with_rounding(self._costs[-1:], bounds)[0]

    def _note(self, rows: Block, bounds: Any) -> None:
        if not len(rows):
            return
        costs = self._signed(self._values(rows), "value")
        for at in (
            np.flatnonzero(bounds > _with_rounding(costs, bounds))[:1] if bounds is not None else ()
        ):
            raise InputError(
                f"the bound is wrong: {self._family.form.decode(rows[at].tolist())} has the "
                f"value {self._sign * costs[at]}, but a prefix of it has the bound "
                f"{self._sign * bounds[at]}"
            )
        if len(self._rows) == self._k:
            rows, costs = rows[costs <= self._costs[-1]], costs[costs <= self._costs[-1]]
        if len(rows):
            cost_of = dict(
                zip(map(bytes, np.vstack([self._rows, rows])), [*self._costs, *costs.tolist()])
            )
            rows = in_order(self._code, np.vstack([self._rows, rows]), self._size)
            costs = np.array([cost_of[bytes(row)] for row in rows], object)
            kept = np.argsort(costs, kind="stable")[: self._k]
            self._rows, self._costs = rows[kept], costs[kept]

    def _pairs(self) -> list[tuple[Any, Object]]:
        if not len(self._rows):
            return []
        found = zip(listed(self._values(self._rows)), self._rows.tolist())
        return [(value, self._family.form.decode(row)) for value, row in found]


def _with_rounding(costs: NDArray[Any], bounds: NDArray[Any]) -> NDArray[Any]:
    """A bound in floats may have been added up in another order than the value."""
    are_floats = bounds.dtype.kind == "f" or (bounds.dtype.hasobject and float in map(type, bounds))
    if not are_floats:
        return costs
    floats = costs.astype(float)
    return floats + np.where(np.isfinite(floats), LAST_BITS * (np.abs(floats) + 1e-3), 0)  # type: ignore[no-any-return]
