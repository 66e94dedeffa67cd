"""Between two batches, let their pipeline fold as many objects as it can.

A batch may be so quick that threads would mostly wait for each other at the GIL, and for memory. A
pipeline needs neither. Its fold declines any strip that needs Python, such as one with a new best
value or a failed guard. That strip starts the next batch, so no result changes.
"""

import math
import time
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

import numpy as np

from graywalk.engine import options
from graywalk.engine.fusion.pipeline import Pipeline
from graywalk.searches.questions import exact_totals
from graywalk.searches.questions.reducers import Best, Found, Reducer, Summary, Tally, Total

DType = np.dtype[Any]
_FOLD_SECONDS = 0.01  # at a time, so that progress shows and Ctrl-C is seen
_LEAST_SECONDS = 1e-6  # in case the clock has not moved
_MOST_FOLDED = 1 << 30  # at a time, as `engine/sums/totals.py` needs
_LONGEST_PAUSE = 64  # batches, after which a fold that has been useless is tried again
_MOST_CELLS = 1 << 16  # for counts, which then stay in the second cache
_LEAST, _GREATEST = -(2**63), 2**63 - 1


class Fusion(Generic[Summary]):
    """For one run of consecutive batches."""

    def __init__(self, reducer: Reducer[Summary]) -> None:
        self._values = reducer.values
        self._folding = _FOLDINGS.get(type(reducer), _Falsehoods)(reducer)
        self._pause = self._waited = 0

    def after(
        self, result: Summary, count: int, seconds: float, pipeline: Pipeline
    ) -> Iterator[tuple[Summary, int]]:
        """The result of a batch of `count` objects, which took so long, and then those of folds."""
        fused = self._values.fused(pipeline.strips) if pipeline.done < pipeline.size else None
        if not fused or fused[0].ndim > 1 or fused[0].dtype == np.uint64:
            yield result, count
            return
        self._folding.note(result, fused[0].dtype)
        yield result, count
        self._waited += 1
        if self._waited > self._pause:
            before = pipeline.done
            yield from self._folds(pipeline, *fused, count / max(seconds, _LEAST_SECONDS))
            has_helped = pipeline.done - before > pipeline.length
            self._pause = 0 if has_helped else min(_LONGEST_PAUSE, 2 * self._pause + 1)
            self._waited = 0

    def _folds(
        self, pipeline: Pipeline, values: Any, loop: Any, rate: float
    ) -> Iterator[tuple[Summary, int]]:
        """Each is of whole strips. `rate` is a first guess at the objects of a second."""
        while pipeline.done < pipeline.size and not pipeline.is_ahead:
            if (fold := self._folding.new_fold(values.dtype)) is None:
                return
            strips = 1 + int(min(_MOST_FOLDED, rate * _FOLD_SECONDS)) // pipeline.length
            began, before = time.perf_counter(), pipeline.done
            pipeline.fold(fold, values, strips * pipeline.length, loop)
            if not (count := pipeline.done - before):
                return
            rate = count / max(time.perf_counter() - began, _LEAST_SECONDS)
            yield self._folding.result(fold), count


def _fold(name: str, *arguments: Any) -> Any:
    return options.current().kernel("fusion.folds", name)(*arguments)


_Reducer = TypeVar("_Reducer")


class _Folding(Generic[_Reducer]):
    """How to fold for one kind of reducer."""

    def __init__(self, reducer: _Reducer) -> None:
        self._reducer = reducer

    def note(self, result: Any, dtype: DType) -> None:
        """Learn from the result of a batch."""

    def new_fold(self, dtype: DType) -> Any:
        """None if there can be none for now."""
        raise NotImplementedError

    def result(self, fold: Any) -> Any:
        """As for a batch of the folded objects."""
        return []


class _Falsehoods(_Folding[object]):
    """Pass over false values, for `find` and `select`."""

    def new_fold(self, dtype: DType) -> Any:
        return _fold("Within", dtype, 0, 0)


class _NoBetter(_Folding[Best]):
    """Pass over values that cannot be among the best. `_best` has those of this run so far."""

    def __init__(self, reducer: Best) -> None:
        super().__init__(reducer)
        self._best: list[Found] = []

    def note(self, result: list[Found], dtype: DType) -> None:
        # After a failed guard, Python may have given a value that the fold cannot hold.
        kept = [found for found in result if _fits(found[0], dtype)]
        self._best = self._reducer.combine(self._best, kept)
        if len(self._best) == self._reducer.k:
            self._reducer.raise_bar(dtype.type(self._best[-1][0]))

    def new_fold(self, dtype: DType) -> Any:
        reducer, is_float = self._reducer, dtype.kind == "f"
        worst = (math.inf if is_float else _GREATEST) * (1 if reducer.is_least else -1)
        if (bar := reducer.bar) is None:
            return None
        # A tie with our own comes later, and so loses. Another run's bar may lie further on.
        if len(self._best) == reducer.k and self._best[-1][0] == bar.item():
            edge = bar.item()
        else:
            edge = math.nextafter(bar, worst) if is_float else int(bar) + (1 if worst > 0 else -1)
            if edge == bar.item() or not _fits(edge, dtype):
                return None
        return _fold("Within", dtype, *sorted((edge, worst)))


def _fits(value: Any, dtype: DType) -> bool:
    if dtype.kind == "f":
        return type(value) is float
    return type(value) in (int, bool) and _LEAST < value <= _GREATEST


class _Totals(_Folding[Total]):
    def new_fold(self, dtype: DType) -> Any:
        self._is_float = dtype.kind == "f"
        return _fold("Total", dtype)

    def result(self, fold: Any) -> Any:
        return exact_totals.of_number(fold.total, self._is_float), []


class _Counts(_Folding[Tally]):
    """Count the values that some batch has had, since those are confirmed."""

    def note(self, result: dict[Any, int], dtype: DType) -> None:
        seen = self._reducer.seen
        if dtype.kind != "f" and len(seen) <= _MOST_CELLS:
            seen.update([v for v in result if v not in seen and _fits(v, dtype)])

    def new_fold(self, dtype: DType) -> Any:
        self._known = known = list(self._reducer.seen)
        if not known or max(known) - min(known) >= _MOST_CELLS:
            return None
        return _fold("Counts", dtype, np.array(known, np.int64))

    def result(self, fold: Any) -> dict[Any, int]:
        return {value: count for value, count in zip(self._known, fold.counts.tolist()) if count}


_FOLDINGS: dict[type, type[_Folding[Any]]] = {Best: _NoBetter, Total: _Totals, Tally: _Counts}
