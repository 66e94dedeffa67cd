"""The statistics of set partitions and spanning trees, for each row of a block."""

from typing import Any

import cython
import numpy as np

Entry: Any = cython.fused_type(cython.schar, cython.short)


def pairs_of_arcs(rows: Entry[:, ::1], nested: cython.bint) -> Any:
    """The crossings of restricted growth strings, or their nestings.

    An arc joins two items that follow each other in a block. An earlier arc that ends under a new
    one either crosses it or is nested in it. `last[b]` is the last item of block b so far, and
    `starts` and `ends` mark the items at which an earlier arc starts or ends.
    """
    n: cython.Py_ssize_t = rows.shape[1]
    result = np.zeros(rows.shape[0], np.int64)
    out: cython.longlong[::1] = result.view(np.longlong)
    last: cython.int[::1] = np.zeros(n + 1, np.intc)
    starts: cython.schar[::1] = np.zeros(n + 1, np.int8)
    ends: cython.schar[::1] = np.zeros(n + 1, np.int8)
    i: cython.Py_ssize_t
    item: cython.Py_ssize_t
    k: cython.Py_ssize_t
    with cython.nogil:
        for i in range(rows.shape[0]):
            blocks: cython.int = 0
            for item in range(n):
                block: cython.int = rows[i, item]
                starts[item], ends[item] = 0, block < blocks
                if block < blocks:
                    for k in range(last[block] + 1, item):
                        out[i] += starts[k] if nested else ends[k] - starts[k]
                    starts[last[block]] = 1
                blocks += block == blocks
                last[block] = item
    return result


def leaves(rows: cython.schar[:, ::1], ends: cython.int[:, ::1], vertices: cython.int) -> Any:
    """The vertices of degree 1, where a row has a bit for each edge, and `ends` its vertices."""
    if len(ends) != rows.shape[1]:
        raise ValueError("each column needs an edge")
    result = np.zeros(rows.shape[0], np.int64)
    out: cython.longlong[::1] = result.view(np.longlong)
    degrees: cython.int[::1] = np.zeros(vertices + 1, np.intc)
    count: cython.longlong = 0
    i: cython.Py_ssize_t
    k: cython.Py_ssize_t
    side: cython.int
    with cython.nogil:
        for i in range(rows.shape[0]):
            for k in range(rows.shape[1]):
                change: cython.int = rows[i, k] - (rows[i - 1, k] if i else 0)
                for side in range(2 if change else 0):
                    count -= degrees[ends[k, side]] == 1
                    degrees[ends[k, side]] += change
                    count += degrees[ends[k, side]] == 1
            out[i] = count
    return result
