# cython: infer_types=True
"""Find a point on given sides of some planes, by the dual simplex method (Lemke, 1954).

The pivots work in floats and are trusted for nothing. Their point, or their proof that there is
none, is checked against the planes themselves, by lemmas 5 and 6 of docs/exactness.md.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.quads import (
    Quad,
    above,
    at,
    flushed,
    four,
    larger,
    largest,
    magnitude,
    spaced,
    tag_of,
    tagged,
    total,
)
from cython.cimports.graywalk.engine.cones.rules.simplex import DOUBT
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.libc.math import fabs

# These numbers only steer the search. No answer depends on them.
SMALLEST_PIVOT = cython.declare(cython.double, 1e-9)
NUDGE = cython.declare(cython.double, 1e-10)  # far above the rounding of a proof, far below a pivot
ENOUGH_MARGIN = cython.declare(cython.double, 0.25)  # how much of a margin may be lacking
NO_COST = cython.declare(cython.double, 1e-30)  # stands for 0, as a divisor
LEAST_MERIT = cython.declare(cython.double, 1e-300)  # above a 0 with a tag
GOLDEN_STEP = 0.6180339887  # its multiples spread evenly, so no two margins are close
WORK_BETWEEN_CHECKS = cython.declare(cython.int, 1 << 24)  # entries of the table
PIVOTS_UNTIL_RESET = cython.declare(cython.int, 300)


class DualSimplex:
    """Each row of `table` gives the value on one plane from the values on `rank` others, its
    columns. The table is kept from one search to the next, which then needs few pivots.

    It is stored column by column, with the rows padded to `height` and the columns to `stride`,
    which are multiples of four. `plane_at` names the columns, and from `stride` on the rows.
    `value`, `sign_at` and `margin_at` are in the same order. `by_axis` is `unit` transposed.
    `one_hot` is 1 at its start, and 0 for `height` entries on both sides.

    The caller sets `sign[plane]` to 1 or -1 for the side that it wants, and to 0 for either side.
    A plane with a sign must reach its `margin` on that side; the margins differ, so that there are
    no ties. `coordinate[plane]` is its axis, or -1. `support` has a bit for each plane that the
    last proof used.
    """

    def __init__(self, echelon: Any) -> None:
        """For the planes of an `Echelon`, with its basis as the columns."""
        planes, rank = echelon.unit.shape
        self.arrays: list[Any] = []
        self.work = 0
        self.planes, self.rank, self.stride = planes, rank, (rank + 3) // 4 * 4
        self.rows, self.height = planes - rank, (planes - rank + 3) // 4 * 4
        self.padded_planes = (planes + 3) // 4 * 4
        self.zero, self.clear = echelon.zero / rank, echelon.clear
        self.rounding = (rank + 4) * 2.0**-52  # lemmas 5 and 6 of docs/exactness.md

        self.unit = self.floats(np.pad(echelon.unit, ((0, 0), (0, self.stride - rank))))
        self.by_axis = self.floats(
            np.pad(echelon.unit.T, ((0, 0), (0, self.padded_planes - planes)))
        )
        self.sign = self.floats(np.zeros(planes + 4))
        self.margin = self.floats(1 + np.arange(planes) * GOLDEN_STEP % 0.5)
        coordinate = np.full(planes, -1, np.intc)
        coordinate[echelon.basis] = np.arange(rank)
        self.coordinate = cython.cast(cython.p_int, self.keep(coordinate))
        self.basis = cython.cast(cython.p_int, self.keep(echelon.basis))

        places = self.stride + self.height
        self.table = self.floats(np.zeros((self.stride, self.height)))
        self.plane_at = cython.cast(cython.p_int, self.keep(np.zeros(places, np.intc)))
        self.value = self.floats(np.zeros(places))
        self.sign_at = self.floats(np.zeros(places))
        self.margin_at = self.floats(np.zeros(places))
        self.one_hot = self.floats(np.eye(1, 2 * self.height + 1, self.height)) + self.height
        self.cost = self.floats(np.zeros(self.stride))
        self.weight = self.floats(np.zeros(self.stride))
        self.scratch = self.floats(np.zeros(self.stride))
        self.factors = self.floats(np.zeros(self.height))
        self.reset()

    def keep(self, array: Any) -> cython.p_void:
        """The address of an array, which then lives as long as this."""
        kept = np.ascontiguousarray(array) if array.size else np.zeros(1)
        self.arrays.append(kept)
        address: cython.size_t = kept.ctypes.data
        return cython.cast(cython.p_void, address)

    def floats(self, array: Any) -> cython.p_double:
        return cython.cast(cython.p_double, self.keep(array))

    def reset(self) -> cython.void:
        """Go back to the coordinates, which drops all error that has built up."""
        row: cython.Py_ssize_t = 0
        plane: cython.int
        k: cython.int
        for plane in range(self.planes):
            place: cython.int = self.coordinate[plane]
            if place < 0:
                for k in range(self.rank):
                    self.table[k * self.height + row] = self.unit[plane * self.stride + k]
                place, row = self.stride + row, row + 1
            self.plane_at[place], self.margin_at[place] = plane, self.margin[plane]
        self.pivots = 0

    def clearance(self, point: cython.p_double) -> cython.double:
        """A `height_of` this point that is larger in size has the true sign, by lemma 5."""
        return (self.clear + self.rounding) * _length(point, self.rank)

    def height_of(self, point: cython.p_double, plane: cython.int) -> cython.double:
        return _dot(self.unit + plane * self.stride, point, self.stride)

    def search(self, lowest: cython.int, point: cython.p_double) -> cython.int:
        """Return 1 and write a point on the wanted sides of the planes from `lowest` up.

        Or return 0 if there is none, or `DOUBT`. A doubt may be due to the errors of old pivots,
        so it gets a second attempt without them.
        """
        if self.pivots > PIVOTS_UNTIL_RESET:
            self.reset()
        answer: cython.int = self.solve(lowest, point)
        if answer == DOUBT and self.pivots > self.rank:
            self.reset()
            answer = self.solve(lowest, point)
        return answer

    def suspects(self) -> list[int]:
        """The planes of the last attempt at a proof."""
        planes = [self.plane_at[k] for k in range(self.rank) if self.weight[k] > SMALLEST_PIVOT]
        if self.stuck >= 0:
            planes.append(self.plane_at[self.stride + self.stuck])
        return planes

    def solve(self, lowest: cython.int, point: cython.p_double) -> cython.int:
        """One attempt at `search`.

        Each column starts at its margin, or at 0 if it has no sign. The row that lacks the most is
        then exchanged with a column that can help it. If none can, that row is a proof by Farkas's
        lemma.
        """
        self.start_at_the_margins(lowest)
        for _ in range(20 + 4 * self.planes):
            row = self.stuck = self.most_lacking()
            if row < 0:
                return 1 if self.is_inside(lowest, point) else DOUBT
            column: cython.int = self.entering(row)
            if column < 0:
                proved = self.is_proof(row, lowest, 0) if self.zero > NUDGE else False
                return 0 if proved or self.is_proof(row, lowest, NUDGE) else DOUBT
            self.pivot(row, column)
            self.work += self.planes * self.rank
            if self.work > WORK_BETWEEN_CHECKS:
                self.work = 0
                check_interrupt()
        return DOUBT

    def start_at_the_margins(self, lowest: cython.int) -> cython.void:
        """Fill `sign_at`, `value` and `cost`. A plane below `lowest` has no sign yet."""
        plane_at, sign_at, value, stride = self.plane_at, self.sign_at, self.value, self.stride
        k: cython.int
        i: cython.Py_ssize_t
        for k in range(self.rank):
            sign_at[k] = self.sign[plane_at[k] if plane_at[k] >= lowest else self.planes]
            value[k] = sign_at[k] * self.margin_at[k]
            self.cost[k] = fabs(value[k])
        for k in range(stride, stride + self.rows):
            sign_at[k] = self.sign[plane_at[k] if plane_at[k] >= lowest else self.planes]
        for i in range(0, self.height, 4):
            at(value + stride + i)[0] = _combined(self.table + i, self.height, value, self.rank)

    def most_lacking(self) -> cython.int:
        """The row that is furthest short of its margin, or -1 if all are near enough."""
        worst: Quad = four(0)
        i: cython.Py_ssize_t
        for i in range(0, self.height, 4):
            sign: Quad = at(self.sign_at + self.stride + i)[0]
            target: Quad = sign * at(self.margin_at + self.stride + i)[0]
            worst = larger(tagged(sign * (target - at(self.value + self.stride + i)[0]), i), worst)
        lack: cython.double = largest(worst)
        return tag_of(lack) if lack > ENOUGH_MARGIN and tag_of(lack) < self.rows else -1

    def entering(self, row: cython.int) -> cython.int:
        """The column that helps this row most for its cost, or -1. One without a sign costs
        nothing.

        It also leaves the row in `scratch` and its `weight` on each column, and updates the costs.
        """
        away: Quad = four(-self.sign_at[self.stride + row])
        most: Quad = four(0)
        k: cython.Py_ssize_t
        for k in range(0, self.stride, 4):
            entries: Quad = spaced(self.table + k * self.height + row, self.height)
            sign: Quad = at(self.sign_at + k)[0]
            weight: Quad = away * sign * entries
            at(self.scratch + k)[0], at(self.weight + k)[0] = entries, weight
            gain: Quad = flushed(
                magnitude(entries) * (four(1) - sign * sign) - weight, four(SMALLEST_PIVOT)
            )
            most = larger(tagged(gain / (magnitude(at(self.cost + k)[0]) + four(NO_COST)), k), most)
        best: cython.double = largest(most)
        if not (best > LEAST_MERIT and tag_of(best) < self.rank):
            return -1
        step: Quad = four(1 / best)
        for k in range(0, self.stride, 4):
            at(self.cost + k)[0] += at(self.weight + k)[0] * step
        self.cost[tag_of(best)] = 1 / best
        return tag_of(best)

    def pivot(self, row: cython.int, column: cython.int) -> cython.void:
        """Exchange them, and move the point until the row's plane is at its margin.

        The row's own entries are changed by `one_hot`, since a store of one would hold up the next
        load of four.
        """
        height, place, entries = self.height, self.stride + row, self.scratch
        inverse: cython.double = 1 / entries[column]
        target: cython.double = self.sign_at[place] * self.margin_at[place]
        step: cython.double = (target - self.value[place]) * inverse
        moved: cython.double = self.value[column] + step
        self.value[column] = target
        self.plane_at[place], self.plane_at[column] = self.plane_at[column], self.plane_at[place]
        self.sign_at[place], self.sign_at[column] = self.sign_at[column], self.sign_at[place]
        self.margin_at[place], self.margin_at[column] = (
            self.margin_at[column],
            self.margin_at[place],
        )
        rank: cython.int = self.rank
        values, table = self.value + self.stride, self.table
        i: cython.Py_ssize_t
        k: cython.int
        for i in range(0, height, 4):
            is_row: Quad = at(self.one_hot + i - row)[0]
            old: Quad = at(table + column * height + i)[0]
            at(values + i)[0] += old * four(step) + is_row * four(moved - target)
            factors: Quad = (old + is_row) * four(inverse)
            for k in range(rank):
                at(table + k * height + i)[0] -= four(entries[k]) * factors
            at(table + column * height + i)[0] = factors - is_row
        self.pivots += 1

    def is_inside(self, lowest: cython.int, point: cython.p_double) -> cython.bint:
        """Read the point off the coordinate planes, and prove that it is in the cone."""
        k: cython.int
        i: cython.Py_ssize_t
        for k in range(self.rank + self.rows):
            place: cython.int = k if k < self.rank else k - self.rank + self.stride
            axis: cython.int = self.coordinate[self.plane_at[place]]
            (point + axis if axis >= 0 else self.scratch)[0] = self.value[place]
        bound: Quad = four(self.clearance(point))
        failed: cython.int = 0
        for i in range(lowest & ~3, self.planes, 4):
            sign: Quad = at(self.sign + i)[0]
            heights: Quad = sign * _combined(self.by_axis + i, self.padded_planes, point, self.rank)
            failed |= (above(magnitude(sign), four(0)) & ~above(heights, bound)) >> max(
                0, lowest - i
            )
        return not failed

    def is_proof(self, row: cython.int, lowest: cython.int, nudge: cython.double) -> cython.bint:
        """Whether a weighted sum of the planes, each positive in the cone, is nowhere positive.

        The cone lies in one orthant, and if it had a point, one of length 1 would be `zero` from
        all planes. Where that is too little, the weights are nudged to point out of the orthant.
        """
        size, rank, plane = self.stride, self.rank, self.plane_at[self.stride + row]
        residual, weights_of = self.scratch, self.cost
        k: cython.int
        i: cython.Py_ssize_t
        for k in range(self.rows):
            self.factors[k] = self.sign_at[size + k] * (
                self.coordinate[self.plane_at[size + k]] >= 0
            )
        weights: cython.double = 1
        support: cython.ulonglong = cython.cast(cython.ulonglong, 1) << (plane & 63)
        nudge *= 1 + _length(self.weight, rank)
        for k in range(rank):
            sign: cython.double = self.sign_at[k]
            outward: cython.double = sign * (self.coordinate[self.plane_at[k]] >= 0)
            outward += _dot(self.table + k * self.height, self.factors, self.height)
            weight: cython.double = max(0, self.weight[k] - nudge * sign * outward)
            weights, weights_of[k] = weights + weight, sign * weight
            support |= cython.cast(cython.ulonglong, weights_of[k] != 0) << (self.plane_at[k] & 63)
        for i in range(0, size, 4):
            sums: Quad = four(self.sign[plane]) * at(self.unit + plane * size + i)[0]
            for k in range(rank):
                sums += four(weights_of[k]) * at(self.unit + self.plane_at[k] * size + i)[0]
            at(residual + i)[0] = sums
        proved: cython.bint = weights < 1e100  # and so not infinite or NaN
        for k in range(rank):
            plane = self.basis[k]
            is_used: cython.bint = plane >= lowest
            proved &= (self.sign[plane] * residual[k] < weights * (self.zero - self.rounding)) | (
                not is_used
            )
            support |= cython.cast(cython.ulonglong, is_used) << (plane & 63)
        self.support = support
        return proved


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _combined(
    rows: cython.p_double, step: cython.Py_ssize_t, factors: cython.p_double, count: cython.int
) -> Quad:
    """Four entries of a sum of multiples of some rows, which are `step` apart."""
    sums: Quad = four(0)
    k: cython.int
    for k in range(count):
        sums += four(factors[k]) * at(rows + k * step)[0]
    return sums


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
def _length(x: cython.p_double, size: cython.int) -> cython.double:
    length: cython.double = 0
    k: cython.int
    for k in range(size):
        length += fabs(x[k])
    return length
