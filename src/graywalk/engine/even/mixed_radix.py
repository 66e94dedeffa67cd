# cython: infer_types=True
"""The reflected mixed-radix Gray code whose rows are the digits themselves.

The last level sweeps in a tight loop. When it ends, `_step` turns round each level that is at its
end, and moves the first that is not. A row is held as words of 64 bits, and a step adds to one
word. No digit leaves its range, so nothing carries into another.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memcpy

from graywalk.engine import SLACK

Word: Any = cython.typedef(cython.ulonglong)
Level = cython.struct(
    left=cython.longlong,
    steps=cython.longlong,
    heading=cython.longlong,
    column=cython.longlong,
    word=cython.longlong,
    unit=Word,
)
"""A sweep has `steps` steps, of which `left` are to come. `unit` is a 1 in its column."""


@cython.final
@cython.cclass
class MixedRadixWalker:
    """`levels` has a `Level` for each radix above 1, and `words` the current row.

    Level 0 is an extra one that never ends, so a wrong count cannot take the walk outside its
    arrays.
    """

    levels: cython.longlong[:, ::1]
    words: Word[::1]
    row_bytes: cython.Py_ssize_t

    def __init__(self, radices: Sequence[int], row: Any, headings: Sequence[int]) -> None:
        words = np.zeros(row.nbytes // 8 + 2, np.ulonglong)
        words.view(row.dtype)[: len(row)] = row
        units = np.eye(8 // row.itemsize, dtype=row.dtype).view(np.longlong)[:, 0].tolist()
        levels = [(1 << 62, 1 << 62, 1, 0, 0, 0)]
        for k, (radix, digit, heading) in enumerate(zip(radices, row.tolist(), headings)):
            left, place = radix - 1 - digit if heading > 0 else digit, divmod(k, len(units))
            levels += [(left, radix - 1, heading, k, place[0], units[place[1]])] * (radix > 1)
        self.levels, self.words, self.row_bytes = np.array(levels, np.longlong), words, row.nbytes

    def write_rows(self, out: cython.uchar[::1], count: cython.Py_ssize_t) -> int:
        if out.shape[0] < count * self.row_bytes + SLACK:
            raise BufferError("no room for the rows and their slack")
        last, words, at = self.last_level(), cython.address(self.words[0]), cython.address(out[0])
        width, todo = self.row_bytes, count
        with cython.nogil:
            while todo:
                taken: cython.Py_ssize_t = min(todo, last.left + 1)
                change: Word = last.unit * last.heading
                _sweep(at, width, words, last.word, change, taken)
                words[last.word] += change * (taken - 1)
                last.left -= taken - 1
                moved = _step(last)
                words[moved.word] += moved.unit * moved.heading
                at, todo = at + taken * width, todo - taken
        return count

    def write_flips(self, out: cython.int[::1]) -> int:
        last, at = self.last_level(), cython.address(out[0])
        todo: cython.Py_ssize_t = out.shape[0] // 2
        with cython.nogil:
            while todo:
                taken: cython.Py_ssize_t = min(todo - 1, last.left)
                for i in range(taken):
                    at[2 * i], at[2 * i + 1] = last.column, last.heading
                last.left -= taken
                moved = _step(last)
                at[2 * taken], at[2 * taken + 1] = moved.column, moved.heading
                at, todo = at + 2 * taken + 2, todo - taken - 1
        return out.shape[0] // 2

    @cython.cfunc
    def last_level(self) -> cython.pointer[Level]:
        first = cython.cast(cython.pointer[Level], cython.address(self.levels[0, 0]))
        return first + self.levels.shape[0] - 1


@cython.inline
@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _step(level: cython.pointer[Level]) -> cython.pointer[Level]:
    while not level.left:
        level.left, level.heading = level.steps, -level.heading
        level -= 1
    level.left -= 1
    return level


@cython.inline
@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _sweep(
    out: cython.p_uchar,
    width: cython.Py_ssize_t,
    words: cython.pointer[Word],
    moving: cython.Py_ssize_t,
    change: Word,
    count: cython.Py_ssize_t,
) -> cython.void:
    """Write `count` rows, in which the word `moving` grows by `change` each time."""
    low: Word = words[0]
    high: Word = words[1]
    word: Word = words[moving]
    for _ in range(count):
        memcpy(out, cython.address(low), 8)
        memcpy(out + 8, cython.address(high), 8)
        if width > 16:
            memcpy(out + 16, words + 2, width - 16)
        memcpy(out + 8 * moving, cython.address(word), 8)
        out, word = out + width, word + change
