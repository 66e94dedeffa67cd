# cython: infer_types=True
"""The rule for high rank, where a cone has too many rays.

A cone keeps one point of each of its sides. The point shows one side of the next plane, and the
simplex method looks for a point on the other. What that leaves in doubt is settled exactly.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.exact.rays import ExactRays
from cython.cimports.graywalk.engine.cones.rules.proofs import (
    Proofs,
    is_ruled_out,
    note_side,
    remember,
)
from cython.cimports.graywalk.engine.cones.rules.simplex import DOUBT, DualSimplex
from cython.cimports.graywalk.engine.cones.walk.walker import LEAF, Rule, set_side
from cython.cimports.libc.string import memcpy, memset


@cython.final
@cython.cclass
class TableauRule(Rule):
    """`split[d]` is the split at depth d, and `points[d, side]` lies on that side of it. A point
    has `stride` entries.

    `sign` is that of the `simplex`: 1 or -1 for the splits on the path, and 0 for the other planes
    that the path has passed. If it is given a `space`, row k of `axis_points` is axis k there, in
    `columns` coordinates. `support` has the planes that the last proof of an empty cone used, or
    all planes if it was settled exactly.
    """

    echelon: Any
    simplex: DualSimplex
    exact: ExactRays
    rank: cython.int
    stride: cython.int
    sign: cython.p_double
    points: cython.p_double
    split: cython.p_int
    columns: cython.int
    axis_points: cython.p_double
    proofs: cython.pointer[Proofs]
    support: cython.ulonglong

    def __init__(self, echelon: Any, space: Any = None) -> None:
        """For the planes of an `Echelon`. `space` is a `Space`."""
        planes, rank = echelon.unit.shape
        Rule.__init__(self, planes, 10**7 // (planes * planes + planes * rank))
        self.echelon, self.simplex = echelon, DualSimplex(echelon)
        self.rank, self.stride, self.sign = rank, self.simplex.stride, self.simplex.sign
        points = np.zeros((planes + 2, 2, self.stride))
        self.points = cython.cast(cython.p_double, self.keep(points))
        self.split = cython.cast(cython.p_int, self.keep(np.full(planes + 2, planes, np.intc)))
        memory = self.keep(np.zeros(cython.sizeof(Proofs) // 8 + 1, "Q"))
        self.proofs = cython.cast(cython.pointer[Proofs], memory)
        self.proofs.is_kept = planes <= 64
        if space is not None:
            self.columns = space.columns
            self.axis_points = cython.cast(cython.p_double, self.keep(space.unit_points))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def enter(self, depth: cython.int, side: cython.int) -> cython.int:
        """Try the planes from the old split down, until one has a point on each side."""
        size: cython.Py_ssize_t = self.stride
        point: cython.p_double = self.points + (2 * depth + side) * size
        below: cython.p_double = self.points + (2 * depth + 2) * size
        clearance: cython.double = self.simplex.clearance(point)
        plane: cython.int
        way: cython.int
        if depth:
            self.sign[self.split[depth]] = 1 - 2 * side
            note_side(self.proofs, self.split[depth], side)
        for plane in range(self.split[depth] - 1, -1, -1):
            height: cython.double = self.simplex.height_of(point, plane)
            axis: cython.int = self.simplex.coordinate[plane]
            found: cython.int = 0
            self.split[depth + 1] = plane
            for way in range(2):
                self.sign[plane] = 1 - 2 * way
                if axis >= 0:  # it is free: no higher plane uses it
                    memcpy(below + way * size, point, 8 * size)
                    below[way * size + axis] = self.sign[plane]
                elif self.sign[plane] * height > clearance:
                    memcpy(below + way * size, point, 8 * size)
                elif is_ruled_out(self.proofs, plane, way):
                    continue
                elif not self.has_point(depth + 1, depth, below + way * size):
                    remember(self.proofs, plane, way, self.support)
                    continue
                found |= 1 << way
            if found == 3:
                return 2 * plane + (plane == 0)
            self.sign[plane] = 0
            set_side(self.negative, plane, found >> 1)
            note_side(self.proofs, plane, found >> 1)
        return LEAF

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def find_point(
        self, depth: cython.int, side: cython.int, point: cython.p_double, walls: cython.p_ulonglong
    ) -> cython.int:
        """The point that the region has inherited may lie close to a wall, so solve for another."""
        found: cython.p_double = self.points + (2 * depth + 2) * self.stride
        k: cython.int
        column: cython.int
        self.has_point(depth, depth, found)
        memset(point, 0, 8 * self.columns)
        for k in range(self.rank):
            for column in range(self.columns):
                point[column] += found[k] * self.axis_points[k * self.columns + column]
        for k in range(depth + 1):
            set_side(walls, k, k > 0)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def find_walls(
        self, depth: cython.int, side: cython.int, walls: cython.p_ulonglong
    ) -> cython.int:
        """The splits define the region. One is a wall if the others leave a point beyond it."""
        spare: cython.p_double = self.points + (2 * depth + 2) * self.stride
        k: cython.int
        set_side(walls, 0, 0)
        for k in range(1, depth + 1):
            self.sign[self.split[k]] *= -1
            set_side(walls, k, self.has_point(depth, k - 1, spare))
            self.sign[self.split[k]] *= -1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def has_point(self, depth: cython.int, known: cython.int, point: cython.p_double) -> cython.int:
        """Whether the splits down to `depth` leave one, given that those down to `known` do.

        If the point itself is not found, it is left as NaN.
        """
        answer: cython.int = self.simplex.search(self.split[depth], point)
        self.support = self.simplex.support
        if answer == DOUBT:
            self.support = ~cython.cast(cython.ulonglong, 0)
            memset(point, 0xFF, 8 * self.rank)  # NaN, on which every test fails
            if self.exact is not None:
                answer = self.by_minors(depth, known)
            if self.exact is None or answer < 0:
                with cython.gil:
                    return self.settle(depth, known)
        return answer

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def by_minors(self, depth: cython.int, known: cython.int) -> cython.int:
        """The exact kernel adds one split at a time to a cone that is not empty.

        -1 is no answer.
        """
        answer: cython.int = 1
        while answer > 0 and known < depth:
            known += 1
            if self.simplex.coordinate[self.split[known]] < 0:
                answer = self.exact.has_point(self.split + 1, known, self.sign)
        return answer

    @cython.cfunc
    def settle(self, depth: cython.int, known: cython.int) -> cython.int:
        """Decide exactly. The planes of the last attempt at a proof are likely to suffice."""
        if self.exact is None:  # it takes a while to prepare, and most walks never need it
            self.exact = self.echelon.exact_rays()
            if self.exact is not None:
                answer = self.by_minors(depth, known)
                if answer >= 0:
                    return answer
        signs = {self.split[k]: int(self.sign[self.split[k]]) for k in range(1, depth + 1)}
        return self.echelon.has_point(signs, self.simplex.suspects())
