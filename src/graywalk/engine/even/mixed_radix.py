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
from cython.cimports.graywalk.engine.walker import Walker
from cython.cimports.libc.string import memcpy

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
class MixedRadixWalker(Walker):
    """`levels` has a `Level` for each radix above 1, and `words` the current row.

    Level 0 is an extra one that never ends, so a wrong count cannot take the walk outside its
    arrays. It is a tree of prefixes, whose path is the row, and `moving[k]` is the last level among
    the first k columns.
    """

    levels: cython.longlong[:, ::1]
    words: Word[::1]
    moving: cython.int[::1]
    entry_bytes: cython.int

    def __init__(self, radices: Sequence[int], row: Any, headings: Sequence[int]) -> None:
        words = np.zeros(row.nbytes // 8 + 2, np.ulonglong)
        words.view(row.dtype)[: len(row)] = row
        units = np.eye(8 // row.itemsize, dtype=row.dtype).view(np.longlong)[:, 0].tolist()
        levels = [(1 << 62, 1 << 62, 1, 0, 0, 0)]
        for k, (radix, digit, heading) in enumerate(zip(radices, row.tolist(), headings)):
            left, place = radix - 1 - digit if heading > 0 else digit, divmod(k, len(units))
            levels += [(left, radix - 1, heading, k, place[0], units[place[1]])] * (radix > 1)
        Walker.__init__(self, row.nbytes, 2)
        self.levels, self.words, self.entry_bytes = (
            np.array(levels, np.longlong),
            words,
            row.itemsize,
        )
        self.moving = np.cumsum([0] + [radix > 1 for radix in radices], dtype=np.intc)
        self.prefix_depth = len(row) if row.itemsize <= 4 else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        last, words, width = self.last_level(), cython.address(self.words[0]), self.row_bytes
        todo: cython.Py_ssize_t = room
        while todo:
            taken: cython.Py_ssize_t = min(todo, last.left + 1)
            change: Word = last.unit * last.heading
            _sweep(out, width, words, last.word, change, taken)
            words[last.word] += change * (taken - 1)
            last.left -= taken - 1
            moved = _step(last)
            words[moved.word] += moved.unit * moved.heading
            out, todo = out + taken * width, todo - taken
        return room

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_flips(self, out: cython.p_int, room: cython.longlong) -> cython.longlong:
        last = self.last_level()
        todo: cython.Py_ssize_t = room
        while todo:
            taken: cython.Py_ssize_t = min(todo - 1, last.left)
            for i in range(taken):
                out[2 * i], out[2 * i + 1] = last.column, last.heading
            last.left -= taken
            moved = _step(last)
            out[2 * taken], out[2 * taken + 1] = moved.column, moved.heading
            out, todo = out + 2 * taken + 2, todo - taken - 1
        return room

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def write_prefix(self, out: cython.p_int) -> cython.int:
        row = cython.cast(cython.p_uchar, cython.address(self.words[0]))
        for k in range(self.prefix_depth):
            out[k] = 0
            memcpy(out + k, row + k * self.entry_bytes, self.entry_bytes)
        return self.prefix_depth

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def leave_subtree(self, depth: cython.int) -> cython.int:
        """Put each deeper level at the end of its last sweep, from the top down, and then step.

        A level sweeps once more for each step that the levels above it still take in the subtree.
        Only the parity of that matters, which is `is_odd`.
        """
        last, words = self.last_level(), cython.address(self.words[0])
        root = last - (self.levels.shape[0] - 1)
        level = root + self.moving[depth]
        is_odd: cython.longlong = 0
        while level < last:
            level += 1
            left = level.left
            words[level.word] += level.unit * level.heading * (left - is_odd * level.steps)
            level.left, level.heading = 0, level.heading * (1 - 2 * is_odd)
            is_odd = (left ^ is_odd & (level.steps + 1)) & 1
        moved = _step(last)
        words[moved.word] += moved.unit * moved.heading
        return moved != root

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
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
