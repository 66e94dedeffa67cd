# cython: infer_types=True
"""From a list of edges to the neighbours of each vertex, by counting sort."""

from typing import Any

import cython
import numpy as np


def neighbour_lists(pairs: cython.int[:, ::1], vertices: cython.int) -> tuple[Any, Any]:
    """`starts` and `heads`. Loops and repeats are dropped. No vertex is checked.

    Edges are first put under both their ends in any order. Reading those lists vertex by vertex
    then fills each one's own list in increasing order.
    """
    if 2 * pairs.shape[0] >= 1 << 31:
        raise OverflowError("too many edges")
    counts = np.bincount(np.asarray(pairs).ravel(), minlength=vertices)
    firsts = np.concatenate([[0], counts.cumsum()]).astype(np.intc)
    starts: cython.int[::1] = firsts
    ends: cython.int[::1] = firsts.copy()
    unsorted: cython.int[::1] = np.empty(2 * pairs.shape[0] + 1, np.intc)
    result = np.empty(2 * pairs.shape[0] + 1, np.intc)
    heads: cython.int[::1] = result
    used: cython.int = 0
    with cython.nogil:
        for i in range(pairs.shape[0]):
            for side in range(2):
                unsorted[ends[pairs[i, side]]] = pairs[i, 1 - side]
                ends[pairs[i, side]] += 1
        ends[:] = starts
        for v in range(vertices):
            for at in range(starts[v], starts[v + 1]):
                u = unsorted[at]
                if u != v and (ends[u] == starts[u] or heads[ends[u] - 1] != v):
                    heads[ends[u]] = v
                    ends[u] += 1
        for v in range(vertices):
            first, starts[v] = starts[v], used
            for at in range(first, ends[v]):
                heads[used], used = heads[at], used + 1
        starts[vertices] = used
    return firsts, result[:used]
