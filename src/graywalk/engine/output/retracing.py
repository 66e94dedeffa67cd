# cython: infer_types=True
"""The rows inside the steps of a near order, which are made of several flips each."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memcpy


def rows_along_swaps(first: Any, swaps: cython.int[:, ::1]) -> Any:
    """The first row, and the row after each swap of the entries i - 1 and i."""
    rows = np.empty((swaps.shape[0] + 1, len(first)), first.dtype)
    rows[0] = first
    if not swaps.shape[0]:
        return rows
    out: cython.uchar[:, ::1] = rows.view(np.uint8)
    size: cython.Py_ssize_t = rows.itemsize
    with cython.nogil:
        for k in range(swaps.shape[0]):
            old, new = cython.address(out[k, 0]), cython.address(out[k + 1, 0])
            memcpy(new, old, out.shape[1])
            for at in range(size * swaps[k, 0], size * (swaps[k, 0] + 1)):
                new[at], new[at - size] = old[at - size], old[at]
    return rows


def crossings_between(signs: cython.schar[:, ::1], first: cython.int[::1]) -> Any:
    """As `Steps.way_through`. `first[c]` is the first column of column c's hyperplane."""
    width: cython.Py_ssize_t = signs.shape[1]
    if first.shape[0] != width:
        raise ValueError("the rows have the wrong width")
    is_own = np.equal(first, np.arange(width))
    counted: cython.uchar[::1] = is_own.view(np.uint8)
    has_copies: cython.bint = not is_own.all()
    count: cython.Py_ssize_t = 0
    with cython.nogil:
        for i in range(signs.shape[0] - 1):
            for c in range(width):
                count += (signs[i, c] != signs[i + 1, c]) & counted[c]
    crossings, rows = np.zeros((count, 2), np.intc), np.empty((count + 1, width), np.int8)
    rows[0] = signs[0]
    flips: cython.int[:, ::1] = crossings
    out: cython.schar[:, ::1] = rows
    count = 0
    with cython.nogil:
        for i in range(signs.shape[0] - 1):
            for c in range(width):
                if signs[i, c] == signs[i + 1, c] or not counted[c]:
                    continue
                memcpy(cython.address(out[count + 1, 0]), cython.address(out[count, 0]), width)
                for copy in range(c, width if has_copies else c + 1):
                    if first[copy] == c:
                        out[count + 1, copy] = signs[i + 1, copy]
                flips[count, 0] = c
                count += 1
            if count:
                flips[count - 1, 1] = 1
    return crossings, rows
