# cython: infer_types=True
"""The steps of a walk by blocks of prefixes that NumPy does slowly."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import set_entry
from cython.cimports.graywalk.engine.vectors import count_bits, lowest_bit
from cython.cimports.libc.string import memcpy, memset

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


def extended(
    states: cython.longlong[:, ::1],
    tails: cython.longlong[:],
    entries: cython.longlong[:],
    place: cython.Py_ssize_t,
    size: cython.Py_ssize_t,
    length: cython.Py_ssize_t,
) -> Any:
    """The memory of a block with a row for each arc: its tail's prefix, and then its entry.

    A state begins with a row of `length` entries of `size` bytes. No tail is checked.
    """
    row_bytes: cython.Py_ssize_t = size * length
    if not 0 <= place * size < row_bytes <= 8 * states.shape[1] or len(tails) != len(entries):
        raise ValueError("the arcs do not fit the states")
    result = np.empty(tails.shape[0] * row_bytes + SLACK, np.uint8)
    out: cython.uchar[::1] = result
    with cython.nogil:
        for i in range(tails.shape[0]):
            row = cython.address(out[i * row_bytes])
            for k in range(place * size // 8 + 1):
                memcpy(row + 8 * k, cython.address(states[tails[i], k]), 8)
            for k in range(place * size // 8 + 1, (row_bytes + 7) // 8):
                memset(row + 8 * k, 0, 8)
            set_entry(row, place, size, entries[i])
    return result


def kept_arcs(
    are_kept: cython.uchar[::1],
    tails: cython.longlong[:],
    entries: cython.longlong[:],
    heads: cython.longlong[:, :],
    rows: cython.uchar[::1],
    row_bytes: cython.Py_ssize_t,
) -> tuple[Any, Any, Any]:
    """The tails, entries and states of some arcs. A state is a row from `extended`, and a head.

    Which arcs are kept cannot be foreseen, so they are picked out with no branch.
    """
    count: cython.Py_ssize_t = are_kept.shape[0]
    words: cython.Py_ssize_t = row_bytes // 8 + 1
    if not len(tails) == len(entries) == len(heads) == count == (len(rows) - SLACK) // row_bytes:
        raise ValueError("each arc needs all its parts")
    picked: cython.Py_ssize_t[::1] = np.empty(count + 1, np.intp)
    kept: cython.Py_ssize_t = 0
    with cython.nogil:
        for i in range(count):
            picked[kept] = i
            kept += are_kept[i] != 0
    pairs = np.empty((2, kept), np.longlong)
    result = np.empty((kept, words + heads.shape[1]), np.longlong)
    found: cython.longlong[:, ::1] = pairs
    states: cython.longlong[:, ::1] = result
    with cython.nogil:
        for j in range(kept):
            i = picked[j]
            found[0, j], found[1, j] = tails[i], entries[i]
            for k in range(words):
                memcpy(cython.address(states[j, k]), cython.address(rows[i * row_bytes + 8 * k]), 8)
            states[j, words - 1] &= (cython.cast(cython.longlong, 1) << 8 * (row_bytes % 8)) - 1
            for k in range(heads.shape[1]):
                states[j, words + k] = heads[i, k]
    return pairs[0], pairs[1], result
