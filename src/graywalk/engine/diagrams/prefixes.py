# cython: infer_types=True
"""The two steps of a walk by blocks of prefixes that NumPy does slowly."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import count_bits, lowest_bit
from cython.cimports.libc.string import memcpy

from graywalk.engine import SLACK


def with_each_unused(sets: cython.longlong[:], items: cython.int) -> tuple[Any, Any, Any]:
    """For each bit mask and each item that it lacks: the mask's number, the item, and both."""
    if not 0 <= items <= 31:
        raise ValueError("a set must fit half a word")
    full: cython.uint = (cython.cast(cython.uint, 1) << items) - 1
    count: cython.Py_ssize_t = 0
    for i in range(sets.shape[0]):
        count += count_bits(full & ~sets[i])
    result = np.empty((3, count), np.longlong)
    found: cython.longlong[:, ::1] = result
    count = 0
    with cython.nogil:
        for i in range(sets.shape[0]):
            left: cython.uint = full & ~sets[i]
            while left:
                item: cython.int = lowest_bit(left)
                found[0, count], found[1, count], found[2, count] = i, item, sets[i] | 1 << item
                count, left = count + 1, left & left - 1
    return result[0], result[1], result[2, :, None]


def leading_bytes(words: cython.longlong[:, ::1], size: cython.Py_ssize_t) -> Any:
    """The first `size` bytes of each row, joined, with the slack of a block after them."""
    if not 0 <= size <= 8 * words.shape[1]:
        raise ValueError("the rows are shorter than that")
    result = np.empty(words.shape[0] * size + SLACK, np.uint8)
    out: cython.uchar[::1] = result
    with cython.nogil:
        for i in range(words.shape[0]):
            for k in range((size + 7) // 8):
                memcpy(cython.address(out[i * size + 8 * k]), cython.address(words[i, k]), 8)
    return result
