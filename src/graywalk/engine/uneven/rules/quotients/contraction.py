"""The rule for a congruence on any tower, from tables of all its fibres: the paper's theorem 2.

A class's bottom stands at place 0 of its fibre, or just above an edge that is not contracted. If a
fibre has three edges and the middle one is contracted, the children are at the places 0, 1 and 3.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import copy_over
from cython.cimports.graywalk.engine.uneven.places import PlaceWalker


@cython.final
@cython.cclass
class ContractionWalker(PlaceWalker):
    """The tables give the hyperplane of each edge of each fibre, and whether it is contracted.

    They run level by level, from `level_start`, and within one by the parent's number in mixed
    radix, which is `node[level]`. A fibre has `edges[level]` edges. Crossing a hyperplane changes a
    row as it does in `Toggles`.
    """

    hyperplanes: cython.int[::1]
    contracted: cython.uchar[::1]
    edges: cython.int[::1]
    level_start: cython.Py_ssize_t[::1]
    node: cython.Py_ssize_t[::1]
    offsets: cython.int[::1]
    bits: cython.uchar[::1]
    twins: cython.int[::1]

    def __init__(
        self, edges: Sequence[int], tables: tuple[Any, Any], row: Any, changes: tuple[Any, Any, Any]
    ) -> None:
        PlaceWalker.__init__(self, len(edges), max(edges) + 1, len(row), 1)
        self.hyperplanes, self.contracted = tables
        self.offsets, self.bits, self.twins = changes
        self.edges = np.array(edges, np.intc)
        # Each edge leads to one more region.
        self.level_start = np.cumprod([1, *(count + 1 for count in edges)], dtype=np.intp) - 1
        self.node = np.zeros(len(edges), np.intp)
        np.asarray(self.rows)[0, : len(row)] = row

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def first_edge(self, level: cython.int) -> cython.Py_ssize_t:
        return self.level_start[level] + self.node[level] * self.edges[level]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        if level:
            taken: cython.int = self.places[level - 1, self.digit[level - 1]]
            self.node[level] = self.node[level - 1] * (self.edges[level - 1] + 1) + taken
        first: cython.Py_ssize_t = self.first_edge(level)
        count: cython.int = 1
        edge: cython.int
        for edge in range(self.edges[level]):
            self.places[level, count] = edge + 1
            count += not self.contracted[first + edge]
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def move(
        self, level: cython.int, row: cython.p_uchar, place: cython.int, other: cython.int
    ) -> cython.void:
        """Cross the edges between two places of the current fibre."""
        first: cython.Py_ssize_t = self.first_edge(level)
        edge: cython.Py_ssize_t
        for edge in range(first + min(place, other), first + max(place, other)):
            column: cython.int = self.hyperplanes[edge]
            while column >= 0:
                row[self.offsets[column]] ^= self.bits[column]
                column = self.twins[column]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def child(self, level: cython.int, digit: cython.int, out: cython.p_uchar) -> cython.void:
        copy_over(out, cython.address(self.rows[level, 0]), self.row_bytes)
        self.move(level, out, 0, self.places[level, digit])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep(
        self, digit: cython.int, heading: cython.int, count: cython.int, out: cython.p_uchar
    ) -> cython.void:
        """Each leaf is made from the last."""
        last: cython.int = self.depth - 1
        row: cython.p_uchar = cython.address(self.rows[self.depth, 0])
        self.child(last, digit, row)
        i: cython.int
        for i in range(count):
            if i:
                self.move(last, row, self.places[last, digit], self.places[last, digit + heading])
                digit += heading
            copy_over(out + i * self.row_bytes, row, self.row_bytes)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def flips(
        self,
        level: cython.int,
        digit: cython.int,
        heading: cython.int,
        count: cython.int,
        out: cython.p_int,
    ) -> cython.void:
        i: cython.int
        for i in range(count):
            upper: cython.int = self.places[level, digit + i * heading + (heading > 0)]
            out[i] = self.hyperplanes[self.first_edge(level) + upper - 1]
