"""Run one search: choose between Python and compiled code, and between this thread and workers."""

import sys
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from itertools import chain
from typing import Any, Generic, NamedTuple

import numpy as np

from graywalk.code.gray_code import GrayCode, family_of, is_counted
from graywalk.jobs.checkpoint_files import CheckpointFile
from graywalk.jobs.workers import Workers
from graywalk.progress import Advance
from graywalk.searches.batches import Batch, Rows
from graywalk.searches.cutting import Cutting, advancing, is_in_pieces
from graywalk.searches.jit import NotCompiledError
from graywalk.searches.jit.loops import Compilation
from graywalk.searches.questions.fusion import Fusion
from graywalk.searches.questions.reducers import Reducer, Summary
from graywalk.searches.questions.sums import Sums
from graywalk.searches.questions.tallies import listed
from graywalk.searches.questions.values import DisagreementError, FunctionValues
from graywalk.searches.shares import Result, Search, keep_freed_memory

_COMPILING_SECONDS = 0.25  # what Numba takes for a short function
_STARTING_SECONDS = 0.5  # and first to load
_TRIAL_SECONDS = 0.005  # of plain Python, which is enough to judge its rate
_FINDING_SECONDS = 0.1  # or this long, where the answer may come early
_ALONE_SECONDS = 0.01  # in this thread, before others are started
_BRIEF_BATCHES = 32  # a search of so many may end before threads have repaid their start
_SHORTER_ALONE = 4  # for its batches, in case the function is slow
_FIRST_BATCH = 8  # objects; a compiled function must also agree with Python on these
_BATCH_BYTES = 1 << 21  # with its values; threads take turns at the GIL for each batch
_PYTHON_BATCH = 4096
_FEW = 4096  # objects, which are quick to count even by a walk


class Failure(NamedTuple):
    """An error as a result, so that of several the first in the listing is raised."""

    error: Exception


class _Guarded(Generic[Summary]):
    """A reducer whose errors are results."""

    def __init__(self, reducer: Reducer[Summary]) -> None:
        self._reducer = reducer

    def of_batch(self, batch: Batch) -> Summary | Failure:
        try:
            return self._reducer.of_batch(batch)
        except Exception as error:
            return Failure(error)

    def results(self, batches: Iterator[Batch]) -> Iterator[tuple[Summary | Failure, int]]:
        fusion = Fusion(self._reducer)
        for batch in batches:
            began = time.perf_counter()
            result = self.of_batch(batch)
            if batch.pipeline is not None and not (
                isinstance(result, Failure) or self.is_final(result)
            ):
                yield from fusion.after(
                    result, len(batch), time.perf_counter() - began, batch.pipeline
                )
            else:
                yield result, len(batch)

    def combine(self, earlier: Summary | Failure, later: Summary | Failure) -> Summary | Failure:
        if isinstance(earlier, Failure) or self.is_final(earlier):
            return earlier
        return later if isinstance(later, Failure) else self._reducer.combine(earlier, later)

    def is_final(self, result: Summary | Failure) -> bool:
        return isinstance(result, Failure) or self._reducer.is_final(result)

    def is_full(self, result: Summary | Failure) -> bool:
        return not isinstance(result, Failure) and self._reducer.is_full(result)

    def note(self, result: Summary | Failure) -> None:
        if not isinstance(result, Failure):
            self._reducer.note(result)


def seconds_to_compile() -> float:
    return _COMPILING_SECONDS + _STARTING_SECONDS * ("numba" not in sys.modules)


class Run(Generic[Summary]):
    """One pass over a code that is not empty. `may_end_early` is for `find` and `select`."""

    def __init__(
        self,
        code: GrayCode,
        reducer: Reducer[Summary],
        workers: Workers,
        may_end_early: bool = False,
    ) -> None:
        self._code, self._values, self._workers = code, reducer.values, workers
        self._reduction, self._may_end_early = _Guarded(reducer), may_end_early

    def results(
        self, may_compile: bool, checkpoint: CheckpointFile | None = None
    ) -> Generator[Summary, None, None]:
        """Those of consecutive stretches, up to the first that is final. A failure is raised."""
        with ExitStack() as stack:
            for result in self._stream(may_compile, checkpoint, stack):
                if isinstance(result, Failure):
                    raise result.error
                self._reduction.note(result)
                yield result
                if self._reduction.is_final(result):
                    return

    def _stream(
        self, may_compile: bool, checkpoint: CheckpointFile | None, stack: ExitStack
    ) -> Iterator[Summary | Failure]:
        stays_here = not (self._workers.is_given or checkpoint)
        if may_compile and isinstance(self._values, FunctionValues):
            # Where objects are rare, a trial could take the whole search before the first save.
            is_rare = family_of(self._code).automaton_lists_all and not is_counted(self._code)
            trial = self._choose(self._values, may_try=not (checkpoint and is_rare))
            # Its batches are not those that an aligned source needs.
            may_go_on = stays_here and not self._values.source.is_aligned
            if trial and may_go_on and (trial.is_short or self._is_best_alone()):
                return self._with_a_bar(trial.everything(), stack)
        if stays_here and self._is_best_alone():
            return self._with_a_bar(self._here(self._code, self._length), stack)
        return self._on_workers(checkpoint, stack)

    def _is_best_alone(self) -> bool:
        if self._values.source.is_aligned and is_in_pieces(self._code):
            return False
        if not self._values.is_compiled:
            # Threads would only take turns, and would mix up any side effects.
            return not self._workers.is_asked_for_several
        if is_counted(self._code):
            return self._code.size <= self._length or self._workers.count() == 1
        if self._workers.count() == 1 or self._code[:_FEW].size < min(_FEW, self._length):
            return True
        # To count a whole batch could take as long as a good part of the search.
        return not is_in_pieces(self._code) and self._code[: self._length + 1].size <= self._length

    @property
    def _length(self) -> int:
        """Of a batch."""
        source, order = self._values.source, family_of(self._code).order
        if not self._values.is_compiled:
            length = _PYTHON_BATCH
        elif isinstance(source, Sums):
            length = _BATCH_BYTES // source.bytes_an_object(order)
        else:
            length = _BATCH_BYTES // (8 + max(8, order.width if isinstance(source, Rows) else 24))
        return max(1, length // source.grain) * source.grain

    def _here(self, code: GrayCode, length: int) -> Iterator[tuple[Summary | Failure, int]]:
        keep_freed_memory()
        return self._reduction.results(self._values.source.of_code(code, length))

    def _with_a_bar(
        self, results: Iterator[tuple[Summary | Failure, int]], stack: ExitStack
    ) -> Iterator[Summary | Failure]:
        advance = advancing(self._code, None, stack, may_count=False)
        for result, done in results:
            advance(done)
            yield result

    def _choose(self, values: FunctionValues, may_try: bool) -> "_Trial | None":
        """Compile if that pays. Otherwise return what plain Python has done so far.

        Time in Python adds up over calls, so a loop of small searches is compiled in the end.
        """
        first = values.source.whole_batch(self._code[:_FIRST_BATCH], _FIRST_BATCH)
        compilation = values.compilation(first)
        trial = _Trial(self._code, self._reduction, values, compilation)
        cost = seconds_to_compile()
        cost = cost if values.needs_numba else min(cost, _TRIAL_SECONDS)
        seconds = _FINDING_SECONDS if self._may_end_early else _TRIAL_SECONDS
        is_free = values.has_a_loop(compilation) or not cost
        if (
            may_try
            and not is_free
            and trial.ends_within(cost - compilation.seconds_in_python, min(cost, seconds))
        ):
            return trial
        try:
            values.compile(compilation, first)
            if isinstance(found := values.at_once(first), np.ndarray):
                for value, row in zip(listed(found), first.rows_at(range(len(first)))):
                    values.confirmed(value, row[None])
        except (NotCompiledError, DisagreementError) as reason:
            values.give_up(reason)
            return trial
        return None

    def _begun_alone(self, length: int) -> Generator[Summary | Failure, None, GrayCode]:
        """Work for a moment in this thread, if that may be enough. Return what is left."""
        code, grain = self._code, self._values.source.grain
        if self._may_end_early:
            # Sharing the work out may need a count, which an early answer spares.
            seconds = _ALONE_SECONDS if is_counted(code) else _FINDING_SECONDS
        elif self._may_be_brief(length):
            seconds, length = _ALONE_SECONDS, max(1, length // _SHORTER_ALONE // grain) * grain
        else:
            return code
        began, done, has_any = time.monotonic(), 0, False
        for result, count in self._here(code, length):
            yield result
            done, has_any = done + count, has_any or bool(result)
            spent = time.monotonic() - began
            if spent >= seconds and not self._is_nearly_done(done, spent):
                # Pieces need no count, but can only start from the beginning.
                return code[done:] if has_any or not is_in_pieces(code) else code
        return code[:0]

    def _is_nearly_done(self, done: int, spent: float) -> bool:
        """Whether, at this rate, the rest takes too little for workers to repay their start."""
        within_reach = done + int(done * _ALONE_SECONDS / max(spent, 1e-6))
        return is_counted(self._code) and self._code.size <= within_reach

    def _may_be_brief(self, length: int) -> bool:
        code = self._code
        is_plain = self._values.is_compiled and not is_in_pieces(code) and is_counted(code)
        return is_plain and code.size <= _BRIEF_BATCHES * length

    def _on_workers(
        self, checkpoint: CheckpointFile | None, stack: ExitStack
    ) -> Iterator[Summary | Failure]:
        code, source, length = self._code, self._values.source, self._length
        if not (self._workers.is_given or checkpoint):
            code = yield from self._begun_alone(length)
            if not code:
                return
        search = Search(GrayCode(family_of(code)), source, self._reduction, length)
        so_far, state = (checkpoint and checkpoint.state) or ((), None)
        for result in so_far:
            self._reduction.note(result)
        cutting = Cutting(code, search, stack.enter_context(self._workers), state)
        (advance := advancing(code, None, stack))(cutting.done)
        if checkpoint is None:
            yield from stack.enter_context(closing(cutting.results(advance, lambda: None)))
        else:
            yield from _with_checkpoints(cutting, search, so_far, checkpoint, advance)


def _with_checkpoints(
    cutting: Cutting, search: Search, so_far: Result, checkpoint: CheckpointFile, advance: Advance
) -> Result:
    """The result of the whole search, which is also the last to be saved.

    A failure is never saved.
    """

    def save(how: Callable[[Any], None]) -> None:
        if not any(isinstance(result, Failure) for result in (*so_far, *cutting.results_waiting())):
            how(lambda: (so_far, cutting.state()))

    if not search.has_ended(so_far):
        with closing(cutting.results(advance, lambda: save(checkpoint.save_if_due))) as results:
            for result in results:
                if search.has_ended(so_far := search.joined(so_far, (result,))):
                    break
    save(lambda state: checkpoint.save(state()))
    return so_far


class _Trial:
    """The start of a search in plain Python, which can go on to its end."""

    def __init__(
        self,
        code: GrayCode,
        reduction: _Guarded[Any],
        values: FunctionValues,
        compilation: Compilation,
    ) -> None:
        self._code, self._reduction, self._compilation = code, reduction, compilation
        self._source = values.source
        self._rest, self._so_far = self._results(), list[tuple[Any, int]]()
        self.is_short = False

    def _results(self) -> Iterator[tuple[Any, int]]:
        for batch in self._source.in_growing_batches(self._code, _FIRST_BATCH, _PYTHON_BATCH):
            began = time.perf_counter()
            result = self._reduction.of_batch(batch)
            self._compilation.seconds_in_python += time.perf_counter() - began
            yield result, len(batch)

    def ends_within(self, budget: float, seconds: float) -> bool:
        """Work for about so many `seconds`, and judge from that if all takes less than `budget`."""
        before, done = self._compilation.seconds_in_python, 0
        if budget <= 0:
            return False
        for result, count in self._rest:
            self._so_far.append((result, count))
            done, spent = done + count, self._compilation.seconds_in_python - before
            if self._reduction.is_final(result):
                break
            if spent > seconds:
                affordable = max(done, int(done * budget / spent))
                self.is_short = self._code[: affordable + 1].size <= affordable
                return self.is_short
        self.is_short = True
        return True

    def everything(self) -> Iterator[tuple[Any, int]]:
        return chain(self._so_far, self._rest)
