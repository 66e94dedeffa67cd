"""Between two batches, let their pipeline fold as many objects as it can.

A batch may be so quick that threads would mostly wait for each other at the GIL, and for memory. A
pipeline needs neither. Its fold declines any strip that needs Python, such as one with a new best
value or a failed guard. That strip starts the next batch, so no result changes.
"""

import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from graywalk.engine.cones import options
from graywalk.searches.pipelines import Rest
from graywalk.searches.questions import exact_totals
from graywalk.searches.questions.reducers import Best, Found, Reducer, Tally, Total

_FOLD_SECONDS = 0.01  # at a time, so that progress shows and Ctrl-C is seen
_LEAST_SECONDS = 1e-6  # in case the clock has not moved
_MOST_FOLDED = 1 << 30  # at a time, as `engine/sums/totals.py` needs
_LONGEST_PAUSE = 64  # batches, after which a fold that has been useless is tried again
_MOST_CELLS = 1 << 16  # for counts, which then stay in the second cache
_LEAST, _GREATEST = -(2**63), 2**63 - 1


class Fusion:
    """For one run of consecutive batches."""

    def __init__(self, reducer: Reducer) -> None:
        self._values = reducer.values
        self._folding = _FOLDINGS.get(type(reducer), _Falsehoods)(reducer)
        self._pause = self._waited = 0

    def after(
        self, result: Any, count: int, seconds: float, rest: Rest
    ) -> Iterator[tuple[Any, int]]:
        """The result of a batch of `count` objects, which took so long, and then those of folds."""
        fused = self._values.fused(rest.pipeline.strips) if rest.indices else None
        if not fused or fused[0].ndim > 1 or fused[0].dtype == np.uint64:
            yield result, count
            return
        self._folding.note(result, fused[0].dtype)
        yield result, count
        self._waited += 1
        if self._waited > self._pause:
            before = rest.pipeline.done
            yield from self._folds(rest, *fused, count / max(seconds, _LEAST_SECONDS))
            has_helped = rest.pipeline.done - before > rest.pipeline.length
            self._pause = 0 if has_helped else min(_LONGEST_PAUSE, 2 * self._pause + 1)
            self._waited = 0

    def _folds(self, rest: Rest, values: Any, loop: Any, rate: float) -> Iterator[tuple[Any, int]]:
        """Each is of whole strips. `rate` is a first guess at the objects of a second."""
        pipeline = rest.pipeline
        while (indices := rest.indices) and not pipeline.has_declined:
            if (fold := self._folding.new_fold(values.dtype)) is None:
                return
            strips = 1 + int(min(_MOST_FOLDED, rate * _FOLD_SECONDS)) // pipeline.length
            began, before = time.perf_counter(), pipeline.done
            pipeline.fold(fold, values, len(indices[: strips * pipeline.length]), loop)
            if not (count := pipeline.done - before):
                return
            rate = count / max(time.perf_counter() - began, _LEAST_SECONDS)
            yield self._folding.result(fold, indices), count


def _fold(name: str, *arguments: Any) -> Any:
    return options.current().kernel("fusion.folds", name)(*arguments)


class _Falsehoods:
    """How to fold for one kind of reducer.

    Here, pass over false values, for `find` and `select`.
    """

    def __init__(self, reducer: Any) -> None:
        self._reducer = reducer

    def note(self, result: Any, dtype: Any) -> None:
        """Learn from the result of a batch."""

    def new_fold(self, dtype: Any) -> Any:
        """None if there can be none for now."""
        return _fold("Within", dtype, 0, 0)

    def result(self, fold: Any, indices: range) -> Any:
        """As for a batch of the folded objects, which are the first of these."""
        return []


class _NoBetter(_Falsehoods):
    """Pass over values that cannot be among the best. `_best` has those of this run so far."""

    def __init__(self, reducer: Best) -> None:
        super().__init__(reducer)
        self._best: list[Found] = []

    def note(self, result: list[Found], dtype: Any) -> None:
        # After a failed guard, Python may have given a value that the fold cannot hold.
        kept = [found for found in result if _fits(found[0], dtype)]
        self._best = self._reducer.combine(self._best, kept)
        if len(self._best) == self._reducer.k:
            self._reducer.raise_bar(dtype.type(self._best[-1][0]))

    def new_fold(self, dtype: Any) -> Any:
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


def _fits(value: Any, dtype: Any) -> bool:
    if dtype.kind == "f":
        return type(value) is float
    return type(value) in (int, bool) and _LEAST < value <= _GREATEST


class _Totals(_Falsehoods):
    def new_fold(self, dtype: Any) -> Any:
        return _fold("Total", dtype)

    def result(self, fold: Any, indices: range) -> Any:
        witness = fold.witness
        total = exact_totals.of_number(fold.total, isinstance(witness, float))
        return total, [(witness, indices[fold.place], True)]


class _Counts(_Falsehoods):
    """Count the values that some batch has had, since those are confirmed."""

    def note(self, result: dict[Any, int], dtype: Any) -> None:
        seen = self._reducer.seen
        if dtype.kind != "f" and len(seen) <= _MOST_CELLS:
            seen.update([v for v in result if v not in seen and _fits(v, dtype)])

    def new_fold(self, dtype: Any) -> Any:
        self._known = known = list(self._reducer.seen)
        if not known or max(known) - min(known) >= _MOST_CELLS:
            return None
        return _fold("Counts", dtype, np.array(known, np.int64))

    def result(self, fold: Any, indices: range) -> dict[Any, int]:
        return {value: count for value, count in zip(self._known, fold.counts.tolist()) if count}


_FOLDINGS: dict[type, type[_Falsehoods]] = {Best: _NoBetter, Total: _Totals, Tally: _Counts}
