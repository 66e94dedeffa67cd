"""Check the arguments of a search, and see it through to a confirmed answer."""

from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeVar

import numpy as np

from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of, rows_of
from graywalk.engine.output.streaming import as_block
from graywalk.errors import GraywalkError, InputError, brief, warn
from graywalk.jobs.workers import Workers
from graywalk.searches.batches import RowsForFunctions, row_at
from graywalk.searches.map_reduce import checked_code
from graywalk.searches.questions.group_statistics import OF_GROUPS, GroupStatistics
from graywalk.searches.questions.lost_ties import doubtful_sum, thresholds_of
from graywalk.searches.questions.named_statistics import named_statistic
from graywalk.searches.questions.one_pass import Run
from graywalk.searches.questions.pairs import sums_for
from graywalk.searches.questions.reducers import Best, First, Found, Reducer, Selection, Summary
from graywalk.searches.questions.sums import Sums
from graywalk.searches.questions.tallies import listed
from graywalk.searches.questions.updates import Updated, UpdatedValues
from graywalk.searches.questions.values import (
    BareSums,
    BareValues,
    DisagreementError,
    FunctionValues,
    TabulatedValues,
    Values,
)

Answer = TypeVar("Answer")
_ALL_CONFIRMED = 1_000  # selected objects; after those, the first of each batch


def add_the_best(interruption: KeyboardInterrupt, value: Any, x: Object) -> None:
    """Ctrl-C in an optimum reports the best pair so far."""
    interruption.args = (f"the best so far is {value!r}, for {x!r}",)
    interruption.best = value, x  # type: ignore[attr-defined]


@dataclass
class Question:
    """The arguments that all searches share."""

    code: GrayCode
    function: Any
    executor: Any
    workers: int | None
    on: str | None
    args: Any
    weights: Any
    update: Any
    checkpoint: Any = None

    def __post_init__(self) -> None:
        checked_code(self.code)
        self._workers = Workers(self.executor, self.workers)
        self._check()
        self.values = self._values()

    def _check(self) -> None:
        function, has_weights = self.function, self.weights is not None
        if self.on not in (None, "rows", "objects"):
            raise InputError(f'on must be "rows" or "objects", not {brief(self.on)}')
        if not isinstance(self.args, tuple):
            raise TypeError(f"args must be a tuple, such as (table,), not {brief(self.args)}")
        is_named = isinstance(function, str | tuple)
        if not (is_named or callable(function) or (function is None and has_weights)):
            raise TypeError(
                f"give a function of a row, or the name of a statistic, not {brief(function)}"
            )
        if self.update is not None and not callable(self.update):
            raise TypeError(f"update must be a function, not {brief(self.update)}")
        if not callable(function) and (self.args or self.update or (is_named and has_weights)):
            raise InputError(
                f"args, update and weights are for a function, not for {brief(function)}"
            )
        if has_weights and self.update is not None:
            raise InputError("with weights the function gets a sum; leave out update")
        if self.update is not None and not family_of(self.code).gray:
            self.code.flip_blocks()  # it says why there are none

    def _values(self) -> Values:
        code, function, family = self.code, self.function, family_of(self.code)
        if self.weights is not None:
            sums = sums_for(self.weights, family, self.on)
            kind = TabulatedValues if TabulatedValues.suits(sums.weights) else FunctionValues
            return kind((function, None), self.args, sums, None) if function else BareSums(sums)
        statistic = (
            None if callable(function) else named_statistic(code, function, self.on == "objects")
        )
        form = family.form
        if self.on is None and form.holds_positions and not (statistic and form.own_statistics):
            warn(
                f"the {'statistic' if statistic else 'function'} gets rows, which hold "
                f'{form.rows_hold} and not your items. Give on="objects" for the items, or '
                'on="rows" if that is meant'
            )
        names = {function} if isinstance(function, str) else function
        if statistic and family.group is not None and {*names} & {*OF_GROUPS}:
            return BareValues(GroupStatistics(function, rows_of(code[:1])))
        if statistic:
            return Values(statistic)
        objects_of = code if self.on == "objects" else None
        if self.update is None:
            return FunctionValues((function, None), self.args, RowsForFunctions(), objects_of)
        return UpdatedValues((function, self.update), self.args, Updated(code), objects_of)

    def answer(
        self,
        name: object,
        reducer: Callable[[Values], Reducer[Summary]],
        finish: Callable[[Summary | None], Answer],
    ) -> Answer:
        """`finish(result)` confirms the result and gives it its form. For no objects it gets None.

        `name` tells this kind of search from others in a checkpoint.
        """
        file = self.checkpoint_file(name)
        if not self.code:
            return finish(None)

        def attempt(may_compile: bool) -> Answer:
            made = reducer(self.values)
            run = Run(self.code, made, self._workers, may_end_early=isinstance(made, First))
            try:
                answer = finish(reduce(made.combine, run.results(may_compile, file)))
            except KeyboardInterrupt as interruption:
                if isinstance(made, Best) and made.so_far:
                    add_the_best(interruption, *self.confirmed((*made.so_far[0][:2], False)))
                raise
            self._warn_of_lost_ties()
            return answer

        try:
            return attempt(may_compile=True)
        except DisagreementError as reason:
            assert isinstance(self.values, FunctionValues)
            self.values.give_up(reason)
        if file is not None:
            file.start_again()
        return attempt(may_compile=False)

    def checkpoint_file(self, name: Any, *more: Any) -> Any:
        """That of this search, or None. `more` is whatever else decides its answer."""
        if self.checkpoint is None:
            return None
        from graywalk.searches.job_names import checkpoint_of

        weights, is_on_objects = self.weights, self.on == "objects"
        if isinstance(source := self.values.source, Sums):
            rearranged, is_on_objects = source.weights.rearranged, False
            weights = weights if rearranged is None else rearranged
        asked = self.function, is_on_objects, self.args, weights, self.update
        return checkpoint_of(self.checkpoint, name, self.code, *asked, *more)

    def _warn_of_lost_ties(self) -> None:
        values, total = self.values, None
        if not (isinstance(values, FunctionValues) and isinstance(values.source, Sums)):
            return
        if (terms := values.source.weights.float_terms) is not None and values.gives_truths:
            with suppress(Exception):  # it need not take a number that is no sum
                total = doubtful_sum(
                    lambda x: self.function(x, *self.args),
                    terms,
                    thresholds_of(self.function, self.args),
                )
        if total is not None:
            warn(
                f"sums of these floats miss {total} by a rounding error, and the predicate tells "
                "such sums apart, so ties may be lost. Give the weights and the threshold as "
                "integers, Decimal or Fraction"
            )

    def confirmed(self, found: Found) -> tuple[Any, Object]:
        (value, place, is_unconfirmed), family = found, family_of(self.code)
        row = row_at(place, family)
        if is_unconfirmed:
            value = self.values.confirmed(value, np.array([row], family.order.dtype))
        return value, family.form.decode(row)

    def selected(self) -> Iterator[Object]:
        """A disagreement before the first object is mended as usual. Later it is too late."""
        has_begun = False
        try:
            for x in self._selected(may_compile=True):
                has_begun = True
                yield x
            self._warn_of_lost_ties()
            return
        except DisagreementError as reason:
            if has_begun:
                raise GraywalkError(f"the compiled predicate cannot be trusted: {reason}") from None
            assert isinstance(self.values, FunctionValues)
            self.values.give_up(reason)
        yield from self._selected(may_compile=False)

    def _selected(self, may_compile: bool) -> Iterator[Object]:
        if not self.code:
            return
        form, left = family_of(self.code).form, _ALL_CONFIRMED
        run = Run(self.code, Selection(self.values), self._workers, may_end_early=True)
        with closing(run.results(may_compile)) as results:
            for part in (part for result in results for part in result):
                if isinstance(part, Exception):
                    raise part
                rows, values = part
                if values is not None:
                    some = values[: max(1, left)]
                    for row, value in zip(rows, some if isinstance(some, list) else listed(some)):
                        self.values.confirmed(value, row[None])
                left -= len(rows)
                yield from form.objects(iter([as_block(rows)]))
