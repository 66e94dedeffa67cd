# cython: infer_types=True
"""Rows from flips: write the current row, and then change one or two of its entries."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import set_entry
from cython.cimports.graywalk.engine.everyday.rows import copy_words
from cython.cimports.graywalk.engine.walker import Walker
from cython.cimports.libc.string import memcpy

from graywalk.engine import SLACK

CHANGES = "transfer", "assign", "toggle", "swap or assign"
"""What the flip (a, b) does.

- It moves a unit from entry a to entry b.
- It sets entry a to b.
- It toggles entry a, and entry b unless b is negative.
- It swaps the entries a - 1 and a if b is negative, and else sets entry a to b.
"""
TRANSFER = cython.declare(cython.int, 0)
ASSIGN = cython.declare(cython.int, 1)
TOGGLE = cython.declare(cython.int, 2)
FLIPS_AT_ONCE = cython.declare(cython.Py_ssize_t, 1024)
MOST_WORDS = cython.declare(cython.Py_ssize_t, 8)  # a longer row is quicker by `memcpy`
TOGETHER = cython.declare(cython.Py_ssize_t, 6)  # long rows that are copied before any is changed


@cython.final
@cython.cclass
class ChangedRows(Walker):
    """`words` holds the next row, whose entries have 2 ** `size_bits` bytes, from the lowest.

    `source` gives the flips, and must give no more than there are. No flip is checked.
    """

    source: Walker
    change: cython.int
    size_bits: cython.int
    words: cython.ulonglong[::1]
    flips: cython.int[::1]
    finished: cython.bint

    def __init__(self, source: Walker, row: Any, change: str) -> None:
        Walker.__init__(self, row.nbytes)
        self.source, self.change, self.finished = source, CHANGES.index(change), False
        self.size_bits = (1, 2, 4).index(row.itemsize)
        self.words = words = np.zeros(row.nbytes // 8 + 1, np.ulonglong)
        words.view(row.dtype)[: len(row)] = row
        self.flips = np.empty(2 * FLIPS_AT_ONCE + SLACK, np.intc)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        """Write up to `room` rows to `out`, and say how many. `words` is left at the next row.

        A short row is copied in whole words, so `out` needs up to 7 bytes to spare.
        """
        done: cython.longlong = 0
        while done < room and not self.finished:
            wanted: cython.Py_ssize_t = min(room - done, FLIPS_AT_ONCE)
            count: cython.Py_ssize_t = self.source.next_flips(cython.address(self.flips[0]), wanted)
            into: cython.p_uchar = out + done * self.row_bytes
            if self.row_bytes > 8 * MOST_WORDS:
                self.write_long_rows(into, count)
            elif self.size_bits:  # constant arguments let the compiler make a loop for each case
                self.write_short_rows(into, count, self.size_bits, -(-self.row_bytes >> 3))
            elif self.row_bytes <= 16:
                self.write_short_rows(into, count, 0, 1 + (self.row_bytes > 8))
            else:
                self.write_short_rows(into, count, 0, -(-self.row_bytes >> 3))
            done += count
            if count < wanted:  # no flip follows the last row
                memcpy(out + done * self.row_bytes, cython.address(self.words[0]), self.row_bytes)
                done, self.finished = done + 1, True
        return done

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def write_short_rows(
        self,
        out: cython.p_uchar,
        count: cython.Py_ssize_t,
        size_bits: cython.int,
        length: cython.Py_ssize_t,
    ) -> cython.void:
        """A row is `length` words."""
        words: cython.p_ulonglong = cython.address(self.words[0])
        flip: cython.p_int = cython.address(self.flips[0])
        row_bytes: cython.Py_ssize_t = self.row_bytes
        change: cython.int = self.change
        for _ in range(count):
            copy_words(out, words, length)
            _change(words, size_bits, change, flip[0], flip[1])
            out, flip = out + row_bytes, flip + 2

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def write_long_rows(self, out: cython.p_uchar, count: cython.Py_ssize_t) -> cython.void:
        """A copy must wait for the last change. So several are made at once, and then mended."""
        words: cython.p_ulonglong = cython.address(self.words[0])
        flip: cython.p_int = cython.address(self.flips[0])
        row_bytes, size_bits, change = self.row_bytes, self.size_bits, self.change
        while count:
            rows: cython.Py_ssize_t = min(count, TOGETHER)
            for k in range(rows):
                memcpy(out + k * row_bytes, words, row_bytes)
            for k in range(rows):
                a, b = flip[2 * k], _change(words, size_bits, change, flip[2 * k], flip[2 * k + 1])
                at_a, at_b = _entry(words, a, size_bits), _entry(words, b, size_bits)
                for later in range(k + 1, rows):
                    set_entry(out + later * row_bytes, a, 1 << size_bits, at_a)
                    set_entry(out + later * row_bytes, b, 1 << size_bits, at_b)
            out, flip, count = out + rows * row_bytes, flip + 2 * rows, count - rows


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _change(
    words: cython.p_ulonglong,
    size_bits: cython.int,
    change: cython.int,
    a: cython.int,
    b: cython.int,
) -> cython.int:
    """Entry a changes. Give the other place that does, or else a."""
    if change == TRANSFER:
        _add(words, a, size_bits, -1)
        _add(words, b, size_bits, 1)
        return b
    if change == TOGGLE:
        other: cython.int = a if b < 0 else b
        _toggle(words, a, size_bits, 1)
        _toggle(words, other, size_bits, b >= 0)
        return other
    if change == ASSIGN or b >= 0:
        _toggle(words, a, size_bits, _entry(words, a, size_bits) ^ b)
        return a
    both = _entry(words, a, size_bits) ^ _entry(words, a - 1, size_bits)
    _toggle(words, a, size_bits, both)
    _toggle(words, a - 1, size_bits, both)
    return a - 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _entry(
    words: cython.p_ulonglong, place: cython.Py_ssize_t, size_bits: cython.int
) -> cython.ulonglong:
    """Its bits, with no sign."""
    byte: cython.Py_ssize_t = place << size_bits
    return words[byte >> 3] >> 8 * (byte & 7) & _ones(size_bits)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _ones(size_bits: cython.int) -> cython.ulonglong:
    return (cython.cast(cython.ulonglong, 1) << (8 << size_bits)) - 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _toggle(
    words: cython.p_ulonglong,
    place: cython.Py_ssize_t,
    size_bits: cython.int,
    bits: cython.ulonglong,
) -> cython.void:
    byte: cython.Py_ssize_t = place << size_bits
    words[byte >> 3] ^= bits << 8 * (byte & 7)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _add(
    words: cython.p_ulonglong, place: cython.Py_ssize_t, size_bits: cython.int, step: cython.int
) -> cython.void:
    """No carry reaches the next entry, even where this one passes 0."""
    old: cython.ulonglong = _entry(words, place, size_bits)
    _toggle(words, place, size_bits, (old ^ (old + step)) & _ones(size_bits))
