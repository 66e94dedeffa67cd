"""Keep an exact count of the lines written, whenever a signal comes."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from graywalk.machine import STOPPING_SIGNALS


class Tally:
    """While a block is being written, a first signal waits for its end. A second does not."""

    def __init__(self) -> None:
        self.lines = 0
        self.writing = False
        self.signal: int | None = None

    @contextmanager
    def listening(self) -> Iterator[None]:
        numbers = [
            number for number in STOPPING_SIGNALS if signal.getsignal(number) != signal.SIG_IGN
        ]
        handlers = {number: signal.signal(number, self._interrupt) for number in numbers}
        try:
            yield
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)

    def _interrupt(self, number: int, _: Any) -> None:
        waits, self.signal = self.writing and self.signal is None, number
        if not waits:
            sys.exit(128 + number)
        # A reader that has paused must not hold us up, so make room in its pipe for the block.
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(1, fcntl.F_SETPIPE_SZ, 1 << 20)

    def wrote(self, lines: int) -> None:
        self.lines += lines
        self.writing = False
        if self.signal is not None:
            sys.exit(128 + self.signal)
