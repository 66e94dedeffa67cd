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
# Their places among those.
INVERSIONS = cython.declare(cython.int, 0)
DESCENTS = cython.declare(cython.int, 1)
MAJOR_INDEX = cython.declare(cython.int, 2)
PEAKS = cython.declare(cython.int, 3)
EXCEDANCES = cython.declare(cython.int, 4)
FIXED_POINTS = cython.declare(cython.int, 5)


def statistic(block: Entry[:, ::1], name: str, lowest: cython.int) -> Any:
    """Its value on each row. A row holds `lowest` for the value 1.

    Rows of bytes are read in whole vectors, so the block must have its slack.
    """
    count, n = block.shape[0], block.shape[1]
    result = np.zeros(count, np.intp)
    values: cython.Py_ssize_t[::1] = result
    seen: cython.Py_ssize_t[::1] = np.full(n + 2, -1, np.intp)  # the last row to visit each place
    which: cython.int = NAMES.index(name)
    is_short: cython.bint = cython.sizeof(block[0, 0]) == 1 and n <= 16
    with cython.nogil:
        for i in range(count if n else 0):
            row = cython.address(block[i, 0])
            total: cython.Py_ssize_t = 0
            if which == INVERSIONS:
                total = _length(row, n)
            elif which <= PEAKS and is_short:
                total = _of_descent_set(byte_descents(row) & (1 << n - 1) - 1, which)
                total += which == DESCENTS and row[0] < 0  # in type B, 0 stands before the row
            elif which <= PEAKS:
                total = _of_descents(row, n, which)
            elif which == EXCEDANCES:
                for k in range(n):
                    total += row[k] > k + lowest
            elif which == FIXED_POINTS:
                for k in range(n):
                    total += row[k] == k + lowest
            else:  # cycles, of the magnitudes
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
def _of_descent_set(descents: cython.uint, which: cython.int) -> cython.Py_ssize_t:
    """Bit k says that entry k is greater than the next. A peak is a descent after an ascent."""
    if which != MAJOR_INDEX:
        return count_bits(descents & ~descents << 1 if which == PEAKS else descents)
    total: cython.Py_ssize_t = 0
    while descents:
        total += lowest_bit(descents) + 1
        descents &= descents - 1
    return total


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _of_descents(
    row: cython.pointer[Entry], n: cython.Py_ssize_t, which: cython.int
) -> cython.Py_ssize_t:
    """The same three statistics, on a row of any length."""
    total: cython.Py_ssize_t = which == DESCENTS and row[0] < 0
    for k in range(1, n):
        weight: cython.Py_ssize_t = k if which == MAJOR_INDEX else 1
        if which == PEAKS:
            weight = k > 1 and row[k - 2] < row[k - 1]
        total += weight * (row[k - 1] > row[k])
    return total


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


def small_pair_counts(values: cython.const[cython.longlong][:, :]) -> Any:  # type: ignore[valid-type]
    """How often each pair of numbers from 0..127 occurs, or None if another number does."""
    result = np.zeros((128, 128), np.intp)
    counts: cython.Py_ssize_t[:, ::1] = result
    is_small: cython.bint = values.shape[1] == 2
    with cython.nogil:
        for i in range(values.shape[0] if is_small else 0):
            if (values[i, 0] | values[i, 1]) >> 7:
                is_small = False
                break
            counts[values[i, 0], values[i, 1]] += 1
    return result if is_small else None
