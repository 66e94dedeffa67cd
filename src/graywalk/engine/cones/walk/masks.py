# cython: infer_types=True
"""From a block of masks to the planes that each step crosses.

A mask has a bit for each plane, lowest first, and takes a whole number of bytes.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import (
    count_bits,
    lowest_bit,
)
from cython.cimports.libc.string import memcpy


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
