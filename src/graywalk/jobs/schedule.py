"""The one way of sharing out work: give shares to workers, and hand on their results in order.

A worker takes a short *turn* on a share, and gives back what is left of it. So any executor can
report progress, a checkpoint is never far behind, and Ctrl-C is soon obeyed.
"""

import time
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Protocol

from graywalk.jobs.signals import signals_deferred
from graywalk.jobs.workers import Result, Work, Workers
from graywalk.progress import Advance, is_cancelled

_RUNNING_A_WORKER = 2  # turns, so that nobody waits for the next
_OPEN_A_WORKER = 32  # shares, whose results may have to wait for an earlier one
_BATCHES_A_WORKER = 4  # the same for batches, whose results may be large
_FIRST_PAUSE, _LONGEST_PAUSE = 0.002, 0.1  # seconds between two looks at slow turns
_THREAD_SECONDS = 0.01  # a batch of this length hides the cost of handing it to a thread
_PROCESS_SECONDS = 0.25  # and to another process


class Turn(NamedTuple):
    rest: "Share | None"
    result: Result
    objects: int
    """How many it has passed, for progress."""


class Share(Protocol):
    def prepared(self, work: Any) -> "Share":
        """With whatever the worker should not have to find out itself."""

    def take_turn(self, work: Any) -> Turn: ...


@dataclass(eq=False)
class Entry:
    """What is left of a share, and the result that it has not yet handed on."""

    rest: Share | None
    result: Result = ()


class Schedule:
    """`issue()` gives the next shares, or none at the end.

    `entries` has those whose results are not all out, in order.
    """

    def __init__(
        self,
        workers: Workers,
        work: Work,
        issue: Callable[[], Sequence[Share]],
        entries: Iterable[Entry] = (),
        open_a_worker: int = _OPEN_A_WORKER,
    ) -> None:
        self._workers, self._work, self._issue = workers, work, issue
        self.entries, self._open_a_worker = list(entries), open_a_worker
        self._has_more = True

    def results(
        self, advance: Advance = lambda objects: None, on_pause: Callable[[], object] = lambda: None
    ) -> Generator[Any, None, None]:
        """Closing the generator stops the work.

        `on_pause` is called now and then, when `entries` account for all that has not been yielded.
        """
        entries, pause = self.entries, _FIRST_PAUSE
        running: dict[Future[Turn], Entry] = {}
        try:
            while True:
                while entries and (entries[0].result or entries[0].rest is None):
                    result, entries[0].result = entries[0].result, ()
                    if entries[0].rest is None:
                        del entries[0]
                    yield from result
                on_pause()
                self._submit(running)
                if not running:
                    return
                with signals_deferred():
                    done = wait(running, pause, FIRST_COMPLETED).done
                pause = pause if done else min(_LONGEST_PAUSE, 2 * pause)
                for future in done:
                    entry, turn = running.pop(future), future.result()
                    entry.rest = turn.rest
                    entry.result = self._work.joined(entry.result, turn.result)
                    advance(turn.objects)
        finally:
            if running:
                self._work.stop()
            for future in running:
                future.cancel()

    def _submit(self, running: dict[Future[Turn], Entry]) -> None:
        """The earliest shares first. Only a few are under way at a time."""
        work, workers, busy = self._work, self._workers.count(), set(running.values())
        idle = (entry for entry in self.entries if entry.rest is not None and entry not in busy)
        ready = [entry for entry in idle if not work.must_pause(entry.result)]
        while len(running) < _RUNNING_A_WORKER * workers:
            if not ready:
                if not self._has_more or len(self.entries) >= self._open_a_worker * workers:
                    return
                ready = list(map(Entry, self._issue()))
                self.entries += ready
                self._has_more = bool(ready)
            elif (share := (entry := ready.pop(0)).rest) is not None:
                turn = partial(_turn, share.prepared(work), work)
                with signals_deferred():
                    running[self._workers.pool.submit(turn)] = entry


def _turn(share: Share, work: Work) -> Turn:
    token = is_cancelled.set(lambda: work.stopped)
    try:
        return share.take_turn(work)
    finally:
        is_cancelled.reset(token)


class _Batch(NamedTuple):
    """A share that takes one turn, and is timed."""

    content: Any
    size: int

    def prepared(self, work: Work) -> "_Batch":
        return self

    def take_turn(self, work: Work) -> Turn:
        began, found = time.perf_counter(), work.do(self.content)
        return Turn(None, ((found, self.size, time.perf_counter() - began),), 0)


def in_batches(
    workers: Workers,
    work: Work,
    batch_of: Callable[[int], Any],
    on_pause: Callable[[], object] = lambda: None,
) -> Generator[Any, None, None]:
    """`work.do(batch)` for each batch in turn, until `batch_of(size)` is None.

    The size starts at 1, and is adjusted until a batch takes about the right time.
    """
    size, seconds = 1, _THREAD_SECONDS if workers.are_threads else _PROCESS_SECONDS

    def issue() -> list[_Batch]:
        return [] if (content := batch_of(size)) is None else [_Batch(content, size)]

    results = Schedule(workers, work, issue, (), _BATCHES_A_WORKER).results(on_pause=on_pause)
    try:
        for found, its_size, taken in results:
            size = max(1, min(2 * size, int(its_size * seconds / max(taken, 1e-6))))
            yield found
    finally:
        results.close()
