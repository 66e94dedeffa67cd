# cython: infer_types=True
"""Breadth-first search: from one vertex, and from many at once with a bit for each.

The second is the method of Then and others, "The more the merrier: efficient multi-source graph
traversal".
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt

SOURCES_AT_ONCE = 256  # the bits of four words


def distances_from(source: cython.int, starts: cython.int[::1], heads: cython.int[::1]) -> Any:
    """With -1 for a vertex that cannot be reached."""
    result = np.full(starts.shape[0] - 1, -1, np.intc)
    result[source] = 0
    distances: cython.int[::1] = result
    queue: cython.int[::1] = np.full(len(result), source, np.intc)
    done: cython.int = 0
    count: cython.int = 1
    with cython.nogil:
        while done < count:
            v, done = queue[done], done + 1
            for at in range(starts[v], starts[v + 1]):
                if distances[heads[at]] < 0:
                    distances[heads[at]] = distances[v] + 1
                    queue[count], count = heads[at], count + 1
    return result


def eccentricities(sources: Any, starts: cython.int[::1], heads: cython.int[::1]) -> Any:
    """Of some distinct vertices of a connected graph.

    `near[turn, v]` has a bit for each source that is within so many steps of v. The bits that stand
    for no source are all 1, so that a vertex which all have reached is soon seen to be done.
    """
    vertices: cython.Py_ssize_t = starts.shape[0] - 1
    numbers, one = np.arange(len(sources)), np.ulonglong(1)
    bits = one << (numbers % 64).astype(np.ulonglong)
    unused = np.full(SOURCES_AT_ONCE // 64, ~np.ulonglong(0))
    np.bitwise_xor.at(unused, numbers // 64, bits)
    memory = np.tile(unused, (2, vertices, 1))
    memory[0, sources, numbers // 64] |= bits
    near: cython.ulonglong[:, :, ::1] = memory
    result = np.zeros(SOURCES_AT_ONCE, np.intc)
    last: cython.int[::1] = result
    now = cython.declare(cython.ulonglong[4])
    grown = cython.declare(cython.ulonglong[4])
    steps: cython.int = 0
    has_grown: cython.bint = True
    with cython.nogil:
        while has_grown:
            old, new = cython.address(near[steps & 1, 0, 0]), cython.address(near[~steps & 1, 0, 0])
            for k in range(4):
                grown[k] = 0
            for v in range(vertices):
                for k in range(4):
                    now[k] = old[4 * v + k]
                if ~(now[0] & now[1] & now[2] & now[3]):
                    for at in range(starts[v], starts[v + 1]):
                        other = old + 4 * cython.cast(cython.Py_ssize_t, heads[at])
                        for k in range(4):
                            now[k] |= other[k]
                for k in range(4):
                    grown[k] |= now[k] ^ old[4 * v + k]
                    new[4 * v + k] = now[k]
            steps, has_grown = steps + 1, (grown[0] | grown[1] | grown[2] | grown[3]) != 0
            for k in range(256):
                last[k] = steps if grown[k >> 6] >> (k & 63) & 1 else last[k]
            check_interrupt()
    return result[: len(sources)]


def spread_bounds(bounds: cython.int[::1], starts: cython.int[::1], heads: cython.int[::1]) -> None:
    """Lower each bound on an eccentricity to 1 more than a neighbour's, in a sweep each way."""
    vertices: cython.Py_ssize_t = bounds.shape[0]
    with cython.nogil:
        for turn in range(2 * vertices):
            v = turn if turn < vertices else 2 * vertices - 1 - turn
            for at in range(starts[v], starts[v + 1]):
                bounds[v] = min(bounds[v], bounds[heads[at]] + 1)
