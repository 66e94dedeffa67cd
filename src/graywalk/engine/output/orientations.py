# cython: infer_types=True
"""A point and the walls of each acyclic orientation in a block, by Kahn's topological sorting.

The point gives each vertex its height: the length of the longest path that ends there. An arc is a
wall if it is a cover, which means that no longer path joins its ends.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt

WORK_BETWEEN_CHECKS = cython.declare(cython.longlong, 1 << 24)  # arcs


@cython.final
@cython.cclass
class OrientationInspector:
    """For one thread. The first `width` edges have their signs in a row, and the rest are positive.

    A positive edge k runs from `ends[2k]` to `ends[2k + 1]`. The arcs that leave a vertex v are
    `leaving[start[v] : start[v] + out_degree[v]]`, each as the place of its head in `ends`.
    `ordered` has each vertex before those above it.
    """

    width: cython.int
    edges: cython.int
    vertices: cython.int
    work: cython.longlong
    ends: cython.int[::1]
    wall_column: cython.int[::1]
    start: cython.int[::1]
    leaving: cython.int[::1]
    out_degree: cython.int[::1]
    waiting: cython.int[::1]
    ordered: cython.int[::1]
    below: cython.ulonglong[::1]
    far_below: cython.ulonglong[::1]

    def __init__(self, ends: Any, vertices: int, width: int, wall_column: Any) -> None:
        """`wall_column[k]` is what to mark if edge k is a wall, or -1."""
        flat = np.array(ends, np.intc).reshape(-1)
        self.width, self.edges, self.vertices = width, len(flat) // 2, vertices
        self.ends, self.wall_column = flat, np.array(wall_column, np.intc)
        self.start = np.r_[0, np.bincount(flat, minlength=vertices).cumsum()].astype(np.intc)
        self.leaving = np.zeros(len(flat), np.intc)
        self.out_degree, self.waiting, self.ordered = np.zeros((3, vertices + 1), "i")
        self.below, self.far_below = np.zeros((2, vertices + 1), "Q")

    def points(self, signs: cython.schar[:, ::1]) -> Any:
        """The points, and for each that it is inside."""
        self._check_width(signs.shape[1])
        found = np.zeros((signs.shape[0], self.vertices))
        heights: cython.double[:, ::1] = found
        with cython.nogil:
            for i in range(signs.shape[0]):
                for k in range(self.sort(cython.address(signs[i, 0]))):
                    v = self.ordered[k]
                    for at in range(self.start[v], self.start[v] + self.out_degree[v]):
                        head = self.ends[self.leaving[at]]
                        heights[i, head] = max(heights[i, head], heights[i, v] + 1)
        return found, np.ones(len(found), bool)

    def mark_walls(self, signs: cython.schar[:, ::1]) -> Any:
        self._check_width(signs.shape[1])
        marks = np.zeros((signs.shape[0], self.width), np.uint8)
        out: cython.uchar[:, ::1] = marks
        with cython.nogil:
            for i in range(signs.shape[0]):
                count = self.sort(cython.address(signs[i, 0]))
                for first in range(0, count, 64):
                    self.mark_covers(first, count, cython.address(out[i, 0]))
        return marks.view(bool)

    def _check_width(self, width: int) -> None:
        if width != self.width:
            raise ValueError("the rows have the wrong width")

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def tick(self) -> cython.int:
        self.work += self.edges + self.vertices
        if self.work > WORK_BETWEEN_CHECKS:
            self.work = 0
            check_interrupt()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def sort(self, row: cython.p_schar) -> cython.int:
        """Fill in the arcs and the order.

        Return how many vertices it has: all, if it is acyclic.
        """
        self.tick()
        count: cython.int = 0
        for v in range(self.vertices):
            self.out_degree[v] = self.waiting[v] = 0
        for k in range(self.edges):
            at_head: cython.int = 2 * k + (k >= self.width or row[k] > 0)
            tail = self.ends[at_head ^ 1]
            self.leaving[self.start[tail] + self.out_degree[tail]] = at_head
            self.out_degree[tail] += 1
            self.waiting[self.ends[at_head]] += 1
        for v in range(self.vertices):
            self.ordered[count] = v
            count += self.waiting[v] == 0
        done: cython.int = 0
        while done < count:
            v = self.ordered[done]
            done += 1
            for at in range(self.start[v], self.start[v] + self.out_degree[v]):
                head = self.ordered[count] = self.ends[self.leaving[at]]
                self.waiting[head] -= 1
                count += self.waiting[head] == 0
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def mark_covers(self, first: cython.int, count: cython.int, out: cython.p_uchar) -> cython.int:
        """Among the arcs that leave the 64 vertices from place `first` on, which have a bit each.

        `below[v]` has those with a path to v, and `far_below[v]` those with one of two arcs or
        more.
        """
        self.tick()
        for v in range(self.vertices):
            self.below[v] = self.far_below[v] = 0
        for k in range(first, count):
            v = self.ordered[k]
            own = cython.cast(cython.ulonglong, k - first < 64) << (k - first & 63)
            for at in range(self.start[v], self.start[v] + self.out_degree[v]):
                head = self.ends[self.leaving[at]]
                self.far_below[head] |= self.below[v]
                self.below[head] |= self.below[v] | own
        for k in range(first, min(count, first + 64)):
            v = self.ordered[k]
            for at in range(self.start[v], self.start[v] + self.out_degree[v]):
                column = self.wall_column[self.leaving[at] >> 1]
                if column >= 0:
                    out[column] = ~self.far_below[self.ends[self.leaving[at]]] >> k - first & 1
        return 0
