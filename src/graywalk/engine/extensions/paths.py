"""Count the paths of an acyclic digraph, by one pass over its arcs."""

from typing import Any

import cython


def count_paths(tails: cython.int[:], heads: cython.int[:], nodes: int) -> Any:
    """From the first node to the last. Each arc comes after all arcs into its tail."""
    k: cython.Py_ssize_t
    counts: list[Any] = [1] + [0] * (nodes - 1)
    for k in range(tails.shape[0]):
        counts[heads[k]] += counts[tails[k]]
    return counts[nodes - 1]
