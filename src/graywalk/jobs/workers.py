"""Threads, processes or a Dask cluster, and what all their tasks have in common."""

import os
import threading
from collections.abc import Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import cached_property
from typing import Any

from graywalk.arguments import integer
from graywalk.errors import brief
from graywalk.machine import cores

Result = tuple[Any, ...]
"""Empty, or the one result of some consecutive work."""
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


class Work:
    """What all tasks have in common. Each process makes it once, from `arguments`.

    If it gives `new_kernel`, each thread has a `kernel` of its own. For `in_batches` it gives `do`.
    """

    def __init__(self, *arguments: Any) -> None:
        self._arguments, self._token = arguments, os.urandom(16).hex()
        self._kernels: dict[int, Any] = {}
        self.stopped = False

    def do(self, batch: Any) -> Any:
        raise NotImplementedError

    def joined(self, earlier: Result, later: Result) -> Result:
        """Of two turns on one share."""
        return earlier + later

    def must_pause(self, so_far: Result) -> bool:
        """Whether a share should rest until this has been handed on."""
        return False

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
