"""Walkers that hand out stretches of masks in reverse."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine import SLACK
from graywalk.engine.cones.walk.walker import SplitWalker
from graywalk.engine.walker import PythonWalker, Walker

_STRETCH_BYTES = 1 << 23
_REMEMBERED_BYTES = 3 << 23


class Backwards(PythonWalker):
    """Lists one stretch after another forwards. Each start costs a seek, so they are long."""

    def __init__(self, walker_at: Callable[[int], Walker], size: int, index: int) -> None:
        super().__init__(size)
        self._walker_at, self._size, self._stop = walker_at, size, index + 1
        self._rows: NDArray[np.void] = np.empty(0, f"V{size}")

    def write_rows(self, out: Any, count: int) -> int:
        size, done = self._size, 0
        while done < count and (len(self._rows) or self._stop):
            if not len(self._rows):
                stretch = max(count, min(self._stop // 256, _STRETCH_BYTES // size))
                stretch = min(self._stop, stretch)
                memory = np.empty(stretch * size + SLACK, np.uint8)
                self._stop -= stretch
                self._walker_at(self._stop).write_rows(memory, stretch)
                self._rows = np.ndarray(stretch, f"V{size}", memory)[::-1]
            rows, self._rows = self._rows[: count - done], self._rows[count - done :]
            np.ndarray(count, f"V{size}", out)[done : done + len(rows)] = rows
            done += len(rows)
        return done


class Mirrored(PythonWalker):
    """By mask, the second half of a central arrangement is the first, negated and in reverse.

    So the first half is remembered if it is small, and otherwise the second is walked as well.
    """

    def __init__(self, walker: SplitWalker, planes: int) -> None:
        self._walker, self._size = walker, (planes + 7) // 8
        super().__init__(self._size)
        self._all = np.packbits(np.ones(planes, np.uint8), bitorder="little")
        self._kept: list[NDArray[np.uint8]] = []
        self._room, self._is_first_half = _REMEMBERED_BYTES, True
        walker.begin([0])

    def write_rows(self, out: Any, count: int) -> int:
        """Write up to `count` masks to `out`: walked ones first, and then `_kept` from its end.

        While there is `_room`, the negative of each mask of the first half is added to `_kept`.
        """
        size, done = self._size, self._walker.write_rows(out, count)
        if self._is_first_half:
            self._room -= done * size + 128
            if self._room >= 0:
                self._kept.append(out[: done * size] ^ np.tile(self._all, done))
            else:
                self._kept.clear()
            self._is_first_half = not self._walker.finished
            if self._walker.finished and self._room < 0:
                self._walker.begin([1])
                done += self._walker.write_rows(out[done * size :], count - done)
        while done < count and self._kept:
            rows = self._kept.pop().view(f"V{size}")
            taken = min(len(rows), count - done)
            np.ndarray(count, rows.dtype, out)[done : done + taken] = rows[::-1][:taken]
            self._kept += [rows[:-taken].view(np.uint8)] * (taken < len(rows))
            done += taken
        return done
