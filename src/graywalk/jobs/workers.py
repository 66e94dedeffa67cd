"""Run tasks on threads, processes or a Dask cluster, and take their results in order."""

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from functools import cached_property, partial
from typing import Any

from graywalk.arguments import integer
from graywalk.errors import brief
from graywalk.machine import cores

_TASKS_A_WORKER = 4  # under way at a time, so that memory stays flat and nobody waits
_FIRST_PAUSE, _LONGEST_PAUSE = 0.002, 0.1  # seconds between two looks at a slow task
_THREAD_SECONDS = 0.01  # a task of this length hides the cost of handing it to a thread
_PROCESS_SECONDS = 0.25  # and to another process
_received: dict[str, "Work"] = {}


class Workers:
    """The user's executor, or else threads of our own, which end with the `with` block."""

    def __init__(self, executor: Any = None, workers: int | None = None) -> None:
        self._asked = None if workers is None else integer(workers, "workers", least=1)
        self._given = executor
        is_known = hasattr(executor, "submit") and not isinstance(executor, type)
        if not (is_known or executor is None):
            raise TypeError(f"executor must be an Executor or a Dask Client, not {brief(executor)}")
        self.are_threads = executor is None or isinstance(executor, ThreadPoolExecutor)

    @property
    def is_given(self) -> bool:
        return self._given is not None

    @property
    def is_asked_for_several(self) -> bool:
        return (self._asked or 1) > 1

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self._given is None and "pool" in vars(self):
            vars(self).pop("pool").shutdown()

    @cached_property
    def pool(self) -> Executor:
        if self._given is None:
            return ThreadPoolExecutor(self.count())
        is_dask = hasattr(self._given, "get_executor")
        return self._given.get_executor(pure=False) if is_dask else self._given  # type: ignore[no-any-return]

    def count(self) -> int:
        """How many there are now. A cluster may grow."""
        if hasattr(self._given, "get_executor"):
            return self._asked or sum(self._given.nthreads().values()) or 1
        return self._asked or getattr(self._given, "_max_workers", None) or cores()

    def results(
        self,
        work: "Work",
        batch_of: Callable[[int], Any],
        on_pause: Callable[[], Any] = lambda: None,
    ) -> Generator[Any, None, None]:
        """`work.do(batch)` for each batch in turn, until `batch_of(size)` is None.

        The size starts at 1, and is adjusted until a batch takes about the right time. `on_pause`
        is called now and then while a result is awaited. Closing the generator stops the work.
        """
        running: deque[tuple[int, Future[Any]]] = deque()
        size, pause, has_more = 1, _FIRST_PAUSE, True
        seconds = _THREAD_SECONDS if self.are_threads else _PROCESS_SECONDS
        try:
            while True:
                room = _TASKS_A_WORKER * self.count() - len(running)
                while has_more and room > 0:
                    if has_more := (batch := batch_of(size)) is not None:
                        running.append((size, self.pool.submit(partial(_timed, work, batch))))
                    room -= 1
                if not running:
                    return
                its_size, future = running[0]
                while not wait([future], pause).done:
                    on_pause()
                    pause = min(_LONGEST_PAUSE, 2 * pause)
                result, taken = future.result()
                running.popleft()
                size = max(1, min(2 * size, int(its_size * seconds / max(taken, 1e-6))))
                yield result
        finally:
            for _, future in running:
                future.cancel()
            if running:
                work.stop()


def _timed(work: "Work", batch: Any) -> tuple[Any, float]:
    began = time.perf_counter()
    return work.do(batch), time.perf_counter() - began


class Work:
    """What all tasks have in common. Each process makes it once, from `arguments`.

    A subclass gives `do` and `new_kernel`. Each thread has a `kernel` of its own.
    """

    def __init__(self, *arguments: Any) -> None:
        self._arguments, self._token = arguments, os.urandom(16).hex()
        self._kernels: dict[int, Any] = {}
        self.stopped = False

    def do(self, batch: Any) -> Any:
        raise NotImplementedError

    def new_kernel(self) -> Any:
        raise NotImplementedError

    @property
    def kernel(self) -> Any:
        if (thread := threading.get_ident()) not in self._kernels:
            self._kernels[thread] = self.new_kernel()
        return self._kernels[thread]

    @property
    def kernels(self) -> Iterable[Any]:
        """Those of this process."""
        return list(self._kernels.values())

    def stop(self) -> None:
        """Nobody wants the results of the tasks that are under way."""
        self.stopped = True

    def __reduce__(self) -> tuple[Any, ...]:
        return _receive, (self._token, type(self), self._arguments)


def _receive(token: str, kind: type[Work], arguments: tuple[Any, ...]) -> Work:
    if (work := _received.get(token)) is None:
        work = kind(*arguments)
        _received.clear()
        _received[token] = work
    return work
