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


def gather(by_plane: cython.uchar[:, ::1], width: cython.Py_ssize_t, runs: Any) -> Any:
    """Rows of `width` columns, from a result of `spread`.

    Each of `runs` is a column, its plane, and a word to XOR in. It stands for up to eight columns
    whose planes are consecutive. They ascend, so each overwrites what the last wrote too much.
    """
    count: cython.Py_ssize_t = by_plane.shape[0]
    moves: cython.ulonglong[:, ::1] = runs
    memory = np.empty(count * width + SLACK, np.uint8)
    out: cython.uchar[::1] = memory
    word: cython.ulonglong = 0
    if len(runs) and (runs[:, 0].max() >= width or runs[:, 1].max() >= by_plane.shape[1]):
        raise ValueError("a run lies outside the rows")
    with cython.nogil:
        for i in range(count):
            source, row = cython.address(by_plane[i, 0]), cython.address(out[i * width])
            for k in range(moves.shape[0]):
                memcpy(cython.address(word), source + moves[k, 1], 8)
                word ^= moves[k, 2]
                memcpy(row + moves[k, 0], cython.address(word), 8)
    return np.ndarray((count, width), np.uint8, memory)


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
