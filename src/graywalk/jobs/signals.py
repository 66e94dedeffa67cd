"""Keep Ctrl-C out of code that cannot survive it.

`concurrent.futures` takes its locks in Python. An exception from a signal's handler can come just
after one is taken, and then it is never released: a worker waits for it, and we for the worker.
"""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType, FunctionType, MethodType
from typing import Any

from graywalk.machine import STOPPING_SIGNALS


def _python_handlers() -> dict[int, Any]:
    """A handler from compiled code, such as SageMath's, could not be put back as it was."""
    if threading.current_thread() is not threading.main_thread():
        return {}  # no handler runs here
    handlers = {int(number): signal.getsignal(number) for number in STOPPING_SIGNALS}
    return {
        number: handler
        for number, handler in handlers.items()
        if handler is signal.default_int_handler or isinstance(handler, FunctionType | MethodType)
    }


@contextmanager
def signals_deferred() -> Iterator[None]:
    """A first signal is handled when the block ends. A second is at once, in case it is stuck."""
    handlers, process = _python_handlers(), os.getpid()
    deferred: list[tuple[int, FrameType | None]] = []
    is_over = False

    def defer(number: int, frame: FrameType | None) -> None:
        # A worker that was forked inside the block never leaves it.
        if is_over or deferred or os.getpid() != process:
            handlers[number](number, frame)
        else:
            deferred.append((number, frame))

    try:
        for number in handlers:
            signal.signal(number, defer)
        yield
    finally:
        try:
            for number in reversed(handlers):  # Ctrl-C last, or it could cut this loop short
                signal.signal(number, handlers[number])
        finally:
            is_over = True
        for number, frame in deferred:
            handlers[number](number, frame)
