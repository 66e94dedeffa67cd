"""Count the paths of an acyclic digraph, by one pass over its arcs."""

from typing import Any

import cython
import numpy as np


def count_paths(
    tails: cython.int[:], heads: cython.int[:], start: cython.int, nodes: int, is_small: bool
) -> Any:
    """From `start` to each node. Each arc comes after all arcs into its tail.

    Counts are `int64` if they are known to be small enough, and otherwise Python's integers.
    """
    k: cython.Py_ssize_t
    if is_small:
        found = np.zeros(nodes, np.int64)
        small: cython.longlong[::1] = found.view(np.longlong)
        small[start] = 1
        for k in range(tails.shape[0]):
            small[heads[k]] += small[tails[k]]
        return found
    large: list[Any] = [0] * nodes
    large[start] = 1
    for k in range(tails.shape[0]):
        large[heads[k]] += large[tails[k]]
    return np.array(large, object)
