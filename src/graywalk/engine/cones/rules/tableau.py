# cython: infer_types=True
"""The rule for high rank, where a cone has too many rays: the dual simplex method (Lemke, 1954).

A cone keeps one point of each of its sides. The point shows one side of the next plane, and pivots
look for a point on the other. They work in floats and are trusted for nothing. Their point, or
their proof that there is none, is checked against the planes themselves, by lemmas 5 and 6 of
docs/exactness.md. What that leaves in doubt is settled exactly.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.exact.rays import ExactRays
from cython.cimports.graywalk.engine.cones.quads import Quad, four, total
from cython.cimports.graywalk.engine.cones.walk.walker import LEAF, Rule, set_side
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy, memset

DOUBT = cython.declare(cython.int, 2)  # an answer besides 0 and 1
# The numbers from here on only steer the search. No answer depends on them.
SMALLEST_PIVOT = cython.declare(cython.double, 1e-9)
NUDGE = cython.declare(cython.double, 1e-10)  # far above the rounding of a proof, far below a pivot
ENOUGH_MARGIN = cython.declare(cython.double, 0.25)  # how much of a margin may be lacking
GOLDEN_STEP = 0.6180339887  # its multiples spread evenly, so no two margins are close
WORK_BETWEEN_CHECKS = cython.declare(cython.int, 1 << 24)  # entries of the table
PIVOTS_UNTIL_RESET = cython.declare(cython.int, 300)


@cython.final
@cython.cclass
class TableauRule(Rule):
    """Each row of `table` gives the value on one plane from the values on `rank` others, its
    columns.

    `plane_at` names the columns and then the rows, and `value` is in the same order. `split[d]` is
    the split at depth d, and `points[d, side]` lies on that side of it. `sign[plane]` is 1 or -1
    for the splits on the path, and 0 for the other planes that it has passed. A plane with a sign
    must reach its `margin` on that side; the margins differ, so that there are no ties.
    `coordinate[plane]` is its axis, or -1. Rows are padded to `stride`, a multiple of four. If it
    is given a `space`, row k of `axis_points` is axis k there, in `columns` coordinates.
    """

    echelon: Any
    exact: ExactRays
    rank: cython.int
    stride: cython.int
    pivots: cython.int
    stuck: cython.int
    work: cython.longlong
    zero: cython.double
    clear: cython.double
    rounding: cython.double
    unit: cython.p_double
    table: cython.p_double
    points: cython.p_double
    value: cython.p_double
    cost: cython.p_double
    scratch: cython.p_double
    weight: cython.p_double
    sign: cython.p_double
    margin: cython.p_double
    plane_at: cython.p_int
    coordinate: cython.p_int
    split: cython.p_int
    columns: cython.int
    axis_points: cython.p_double

    def __init__(self, echelon: Any, space: Any = None) -> None:
        """For the planes of an `Echelon`, with its basis as the columns. `space` is a `Space`."""
        planes, rank = echelon.unit.shape
        Rule.__init__(self, planes, 10**7 // (planes * planes + planes * rank))
        self.echelon, self.rank, self.stride = echelon, rank, (rank + 3) // 4 * 4
        self.zero, self.clear = echelon.zero / rank, echelon.clear
        self.rounding = (rank + 4) * 2.0**-52  # lemmas 5 and 6 of docs/exactness.md
        self.unit = self.floats(np.pad(echelon.unit, ((0, 0), (0, self.stride - rank))))
        self.table = self.floats(np.zeros((planes - rank, self.stride)))
        self.points = self.floats(np.zeros((planes + 2, 2, self.stride)))
        self.value, self.sign = self.floats(np.zeros(planes + 4)), self.floats(np.zeros(planes))
        self.cost, self.weight = self.floats(np.zeros(rank)), self.floats(np.zeros(rank))
        self.scratch = self.floats(np.zeros(self.stride))
        self.margin = self.floats(1 + np.arange(planes) * GOLDEN_STEP % 0.5)
        coordinate = np.full(planes, -1, np.intc)
        coordinate[echelon.basis] = np.arange(rank)
        self.coordinate = cython.cast(cython.p_int, self.keep(coordinate))
        self.plane_at = cython.cast(cython.p_int, self.keep(np.zeros(planes, np.intc)))
        self.split = cython.cast(cython.p_int, self.keep(np.full(planes + 2, planes, np.intc)))
        if space is not None:
            self.columns = space.columns
            self.axis_points = self.floats(space.unit_points)
        self.reset()

    @cython.cfunc
    def floats(self, array: Any) -> cython.p_double:
        return cython.cast(cython.p_double, self.keep(array))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def reset(self) -> cython.void:
        """Go back to the coordinates, which drops all error that has built up."""
        row: cython.Py_ssize_t = 0
        plane: cython.int
        for plane in range(self.planes):
            if self.coordinate[plane] >= 0:
                self.plane_at[self.coordinate[plane]] = plane
            else:
                size: cython.Py_ssize_t = self.stride
                memcpy(self.table + row * size, self.unit + plane * size, 8 * size)
                self.plane_at[self.rank + row] = plane
                row += 1
        self.pivots = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def enter(self, depth: cython.int, side: cython.int) -> cython.int:
        """Try the planes from the old split down, until one has a point on each side."""
        size: cython.Py_ssize_t = self.stride
        point: cython.p_double = self.points + (2 * depth + side) * size
        below: cython.p_double = self.points + (2 * depth + 2) * size
        length: cython.double = _length(point, self.rank)
        plane: cython.int
        way: cython.int
        if depth:
            self.sign[self.split[depth]] = 1 - 2 * side
        for plane in range(self.split[depth] - 1, -1, -1):
            height: cython.double = _dot(self.unit + plane * size, point, size)
            found: cython.int = 0
            self.split[depth + 1] = plane
            for way in range(2):
                self.sign[plane] = 1 - 2 * way
                if self.coordinate[plane] >= 0:  # it is free: no higher plane uses it
                    memcpy(below + way * size, point, 8 * size)
                    below[way * size + self.coordinate[plane]] = self.sign[plane]
                elif self.sign[plane] * height > (self.clear + self.rounding) * length:
                    memcpy(below + way * size, point, 8 * size)
                elif not self.has_point(depth + 1, depth, below + way * size):
                    continue
                found |= 1 << way
            if found == 3:
                return 2 * plane + (plane == 0)
            self.sign[plane] = 0
            set_side(self.negative, plane, found >> 1)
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
        self.has_point(depth, depth, found)
        memset(point, 0, 8 * self.columns)
        for k in range(self.rank):
            _add(point, self.axis_points + k * self.columns, found[k], self.columns)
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
        if self.pivots > PIVOTS_UNTIL_RESET:
            self.reset()
        answer: cython.int = self.solve(depth, point)
        if answer == DOUBT and self.pivots > self.rank:
            self.reset()
            answer = self.solve(depth, point)
        if answer == DOUBT:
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
            if self.coordinate[self.split[known]] < 0:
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
        suspects = [self.plane_at[k] for k in range(self.rank) if self.weight[k] > SMALLEST_PIVOT]
        rows = [self.plane_at[self.rank + self.stuck]] if self.stuck >= 0 else []
        return self.echelon.has_point(signs, suspects + rows)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def sign_at(self, place: cython.int, lowest: cython.int) -> cython.double:
        """Of the plane at that place. One below `lowest` has none yet."""
        return self.sign[self.plane_at[place]] * (self.plane_at[place] >= lowest)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def solve(self, depth: cython.int, point: cython.p_double) -> cython.int:
        """Return 1 and write a point, or return 0 or `DOUBT`.

        Each column starts at its margin, or at 0 if it has no sign. The row that lacks the most is
        then exchanged with a column that can help it. If none can, that row is a proof by Farkas's
        lemma.
        """
        rank, lowest, value = self.rank, self.split[depth], self.value
        k: cython.int
        for k in range(rank):
            self.scratch[k] = value[k] = self.sign_at(k, lowest) * self.margin[self.plane_at[k]]
            self.cost[k] = fabs(value[k])
        for k in range(self.planes - rank):
            value[rank + k] = _dot(self.table + k * self.stride, self.scratch, self.stride)
        for _ in range(20 + 4 * self.planes):
            row: cython.int = -1
            worst: cython.double = ENOUGH_MARGIN
            for k in range(rank, self.planes):
                sign: cython.double = self.sign_at(k, lowest)
                lack: cython.double = sign * (sign * self.margin[self.plane_at[k]] - value[k])
                row, worst = k - rank if lack > worst else row, max(lack, worst)
            self.stuck = row
            if row < 0:
                return 1 if self.is_inside(depth, point) else DOUBT
            column: cython.int = self.entering(row, lowest)
            if column < 0:
                proved = self.is_proof(row, lowest, 0) if self.zero > NUDGE else False
                return 0 if proved or self.is_proof(row, lowest, NUDGE) else DOUBT
            self.pivot(row, column)
            self.work += self.planes * rank
            if self.work > WORK_BETWEEN_CHECKS:
                self.work = 0
                check_interrupt()
        return DOUBT

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def entering(self, row: cython.int, lowest: cython.int) -> cython.int:
        """The column that helps this row most for its cost, or -1. One without a sign costs
        nothing.

        It also leaves the row's `weight` on each column, and updates the reduced costs.
        """
        entries: cython.p_double = self.table + row * self.stride
        toward: cython.double = self.sign[self.plane_at[self.rank + row]]
        column: cython.int = -1
        best: cython.double = 0
        k: cython.int
        for k in range(self.rank):
            sign: cython.double = self.sign_at(k, lowest)
            self.weight[k] = -toward * sign * entries[k]
            gain: cython.double = fabs(entries[k]) * (1 - sign * sign) - self.weight[k]
            merit: cython.double = (gain > SMALLEST_PIVOT) * gain / (fabs(self.cost[k]) + 1e-30)
            column, best = k if merit > best else column, max(merit, best)
        if column >= 0:
            for k in range(self.rank):
                self.cost[k] += self.weight[k] / best
            self.cost[column] = 1 / best
        return column

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def pivot(self, row: cython.int, column: cython.int) -> cython.void:
        """Exchange them, and move the point until the row's plane is at its margin."""
        size, rank, value = self.stride, self.rank, self.value
        entries: cython.p_double = self.table + row * size
        plane: cython.int = self.plane_at[rank + row]
        inverse: cython.double = 1 / entries[column]
        target: cython.double = self.sign[plane] * self.margin[plane]
        step: cython.double = (target - value[rank + row]) * inverse
        moved: cython.double = value[column] + step
        solved = cython.cast(cython.pointer[Quad], self.scratch)
        k: cython.int
        g: cython.int
        for g in range(size // 4):
            solved[g] = cython.cast(cython.pointer[Quad], entries)[g] * four(-inverse)
        self.scratch[column] = inverse - 1
        for k in range(self.planes - rank):
            factor: cython.double = self.table[k * size + column]
            other = cython.cast(cython.pointer[Quad], self.table + k * size)
            value[rank + k] += factor * step
            for g in range(size // 4):
                other[g] += four(factor) * solved[g]
        memcpy(entries, solved, 8 * size)
        entries[column], value[rank + row], value[column] = inverse, moved, target
        self.plane_at[rank + row], self.plane_at[column] = self.plane_at[column], plane
        self.pivots += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def is_inside(self, depth: cython.int, point: cython.p_double) -> cython.bint:
        """Read the point off the coordinate planes, and prove that it is in the cone."""
        k: cython.int
        for k in range(self.planes):
            if self.coordinate[self.plane_at[k]] >= 0:
                point[self.coordinate[self.plane_at[k]]] = self.value[k]
        bound: cython.double = (self.clear + self.rounding) * _length(point, self.rank)
        inside: cython.bint = True
        for k in range(1, depth + 1):
            plane, size = self.split[k], self.stride
            if self.coordinate[plane] >= 0:
                inside &= self.sign[plane] * point[self.coordinate[plane]] > bound
            else:
                inside &= self.sign[plane] * _dot(self.unit + plane * size, point, size) > bound
        return inside

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_proof(self, row: cython.int, lowest: cython.int, nudge: cython.double) -> cython.bint:
        """Whether a weighted sum of the planes, each positive in the cone, is nowhere positive.

        The cone lies in one orthant, and if it had a point, one of length 1 would be `zero` from
        all planes. Where that is too little, the weights are nudged to point out of the orthant.
        """
        size, rank, plane = self.stride, self.rank, self.plane_at[self.rank + row]
        outward, residual = self.cost, self.scratch
        k: cython.int
        j: cython.int
        for k in range(rank):
            outward[k] = self.sign_at(k, lowest) * (self.coordinate[self.plane_at[k]] >= 0)
        for j in range(rank, self.planes if nudge else 0):
            if self.coordinate[self.plane_at[j]] >= 0:
                _add(outward, self.table + (j - rank) * size, self.sign_at(j, lowest), rank)
        weights: cython.double = 1
        nudge *= 1 + _length(self.weight, rank)
        memset(residual, 0, 8 * size)
        _add(residual, self.unit + plane * size, self.sign[plane], size)
        for k in range(rank):
            sign: cython.double = self.sign_at(k, lowest)
            weight: cython.double = max(0, self.weight[k] - nudge * sign * outward[k])
            weights += weight
            _add(residual, self.unit + self.plane_at[k] * size, sign * weight, size)
        proved: cython.bint = weights < 1e100  # and so not infinite or NaN
        for plane in range(lowest, self.planes):
            if self.coordinate[plane] >= 0:
                worst: cython.double = self.sign[plane] * residual[self.coordinate[plane]]
                proved &= worst < weights * (self.zero - self.rounding)
        return proved


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _dot(x: cython.p_double, y: cython.p_double, size: cython.int) -> cython.double:
    sums: Quad = four(0)
    g: cython.int
    for g in range(size // 4):
        sums += cython.cast(cython.pointer[Quad], x)[g] * cython.cast(cython.pointer[Quad], y)[g]
    return total(sums)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _add(
    x: cython.p_double, y: cython.p_double, times: cython.double, size: cython.int
) -> cython.void:
    k: cython.int
    for k in range(size):
        x[k] += times * y[k]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _length(x: cython.p_double, size: cython.int) -> cython.double:
    length: cython.double = 0
    k: cython.int
    for k in range(size):
        length += fabs(x[k])
    return length
