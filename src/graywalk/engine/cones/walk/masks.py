# cython: infer_types=True
"""From a block of masks to rows, and to the planes that each step crosses.

A mask has a bit for each plane, lowest first, and takes a whole number of bytes. A table gives the
eight entries for each value of a byte, so a row is made by one store for each byte of its mask.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import (
    count_bits,
    has_bit_instructions,
    has_wide_vectors,
    lowest_bit,
)
from cython.cimports.libc.string import memcpy

from graywalk.engine import SLACK


def has_wide_arithmetic() -> bool:
    return bool(has_wide_vectors() and has_bit_instructions())


def spread(masks: cython.uchar[:, ::1], width: cython.Py_ssize_t, bytes_of: Any) -> Any:
    """A byte for each of the first `width` bits, given the eight for each byte of a mask."""
    table: cython.ulonglong[::1] = bytes_of
    count, size = masks.shape[0], masks.shape[1]
    memory = np.empty(count * width + 8 * size + SLACK, np.uint8)
    out: cython.uchar[::1] = memory
    i: cython.Py_ssize_t
    k: cython.Py_ssize_t
    with cython.nogil:
        for i in range(count):
            row: cython.p_uchar = cython.address(out[i * width])
            for k in range(size):
                memcpy(row + 8 * k, cython.address(table[masks[i, k]]), 8)
    return np.ndarray((count, width), np.uint8, memory)


def by_columns(
    masks: cython.uchar[:, ::1], of_zero: Any, windows: cython.int[:, ::1], tables: Any
) -> Any:
    """Packed rows, with a bit for each column. `of_zero` is the row of the mask 0.

    Each of `windows` is a byte of the row, and the first of eight planes. `tables[window, bits]`
    has the columns in that byte which change sign if those planes have these bits.
    """
    count, size = masks.shape[0], masks.shape[1]
    changes: cython.uchar[:, ::1] = tables
    width: cython.Py_ssize_t = len(of_zero)
    memory = np.empty(count * width + SLACK, np.uint8)
    rows = np.ndarray((count, width), np.uint8, memory)
    rows[:] = of_zero
    out: cython.uchar[::1] = memory
    for k in range(windows.shape[0] if count else 0):
        byte, plane = windows[k, 0], windows[k, 1]
        if not (0 <= byte < width and 0 <= plane < 8 * size and changes.shape[1] == 256):
            raise ValueError("a window lies outside the rows")
        low = cython.address(masks[0, plane >> 3])
        table, row = cython.address(changes[k, 0]), cython.address(out[byte])
        after: cython.Py_ssize_t = (plane >> 3) + 1 < size  # no column needs bits past the end
        with cython.nogil:
            for i in range(count):
                bits: cython.uint = low[i * size] | low[i * size + after] << 8
                row[i * width] ^= table[bits >> (plane & 7) & 255]
    return rows


def widen(masks: cython.uchar[:, ::1], out: cython.ulonglong[:, ::1]) -> None:
    """Copy each mask into whole words. The block must have its slack."""
    size: cython.Py_ssize_t = masks.shape[1]
    used: cython.ulonglong = ~cython.cast(cython.ulonglong, 0) >> (-8 * size & 63)
    i: cython.Py_ssize_t
    w: cython.Py_ssize_t
    for i in range(masks.shape[0]):
        for w in range(out.shape[1]):
            memcpy(cython.address(out[i, w]), cython.address(masks[i, 8 * w]), 8)
        out[i, out.shape[1] - 1] &= used


def crossings(masks: cython.ulonglong[:, ::1], names: cython.int[::1]) -> Any:
    """For each plane between two consecutive masks: its name, and whether it is the step's last."""
    steps, words = masks.shape[0] - 1, masks.shape[1]
    count: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    w: cython.Py_ssize_t
    for i in range(steps):
        for w in range(words):
            count += count_bits(masks[i, w] ^ masks[i + 1, w])
    result = np.zeros((count, 2), np.intc)
    out: cython.int[:, ::1] = result
    count = 0
    with cython.nogil:
        for i in range(steps):
            for w in range(words):
                crossed: cython.ulonglong = masks[i, w] ^ masks[i + 1, w]
                while crossed:
                    out[count, 0] = names[64 * w + lowest_bit(crossed)]
                    crossed &= crossed - 1
                    count += 1
            if count:
                out[count - 1, 1] = 1
    return result
