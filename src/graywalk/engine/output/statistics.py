# cython: infer_types=True
"""The statistics that have names, on blocks of (signed) permutations. Positions count from 1."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import (
    byte_descents,
    count_bits,
    lowest_bit,
    smaller_bytes,
)

Entry: Any = cython.fused_type(cython.schar, cython.short)

NAMES = ("inversions", "descents", "major_index", "peaks", "excedances", "fixed_points", "cycles")


def statistic(block: Entry[:, ::1], name: str, lowest: cython.int) -> Any:
    """A row holds `lowest` for the value 1. The block must have its slack."""
    count, n = block.shape[0], block.shape[1]
    result = np.zeros(count, np.intp)
    values: cython.Py_ssize_t[::1] = result
    seen: cython.Py_ssize_t[::1] = np.full(n + 2, -1, np.intp)
    which: cython.int = NAMES.index(name)
    is_short: cython.bint = cython.sizeof(block[0, 0]) == 1 and n <= 16
    with cython.nogil:
        for i in range(count if n else 0):
            row = cython.address(block[i, 0])
            total: cython.Py_ssize_t = 0
            if which == 0:
                total = _length(row, n)
            elif which <= 3 and is_short:
                falls: cython.uint = byte_descents(row) & (1 << n - 1) - 1
                if which == 2:
                    while falls:
                        total, falls = total + lowest_bit(falls) + 1, falls & falls - 1
                else:
                    total = (
                        count_bits(falls & ~falls << 1)
                        if which == 3
                        else count_bits(falls) + (row[0] < 0)
                    )
            elif which <= 3:
                total = which == 1 and row[0] < 0
                for k in range(1, n):
                    weight: cython.Py_ssize_t = (
                        1 if which == 1 else k if which == 2 else k > 1 and row[k - 2] < row[k - 1]
                    )
                    total += weight * (row[k - 1] > row[k])
            elif which <= 5:
                for k in range(n):
                    total += row[k] > k + lowest if which == 4 else row[k] == k + lowest
            else:
                for k in range(n):
                    total += seen[k] != i
                    j: cython.Py_ssize_t = k
                    while seen[j] != i:
                        seen[j], j = i, max(row[j], -row[j]) - lowest
            values[i] = total
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _length(row: cython.pointer[Entry], n: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """The inversions, and the magnitude of each negative entry: the length in type B."""
    total: cython.Py_ssize_t = 0
    for k in range(n):
        total += max(0, -row[k])
        if cython.sizeof(row[0]) == 1 and n < 64:
            total += count_bits(smaller_bytes(row + k, n - k, row[k]))
        else:
            for j in range(k, n):
                total += row[j] < row[k]
    return total


def distances(
    block: cython.const[cython.schar][:, :],  # type: ignore[valid-type]
    others: cython.const[cython.schar][:, :],  # type: ignore[valid-type]
    counted: cython.uchar[::1],
) -> Any:
    """In how many of the columns that are `counted` each row differs from its other.

    The entries of a row must be contiguous.
    """
    result = np.zeros(block.shape[0], np.intp)
    values: cython.Py_ssize_t[::1] = result
    with cython.nogil:
        for i in range(block.shape[0]):
            row, other = cython.address(block[i, 0]), cython.address(others[i, 0])
            total: cython.int = 0
            for k in range(block.shape[1]):
                total += counted[k] & (row[k] != other[k])
            values[i] = total
    return result


def small_counts(values: cython.const[cython.longlong][::1]) -> Any:  # type: ignore[valid-type]
    """How often each of 0..1023 occurs, or None if another number does.

    Neighbours are often equal, so they go to different counters, and none waits for the last.
    """
    result = np.zeros((1024, 4), np.intp)
    counts: cython.Py_ssize_t[:, ::1] = result
    is_small: cython.bint = True
    with cython.nogil:
        for i in range(values.shape[0]):
            if values[i] >> 10:
                is_small = False
                break
            counts[values[i], i & 3] += 1
    return result @ np.ones(4, np.intp) if is_small else None
