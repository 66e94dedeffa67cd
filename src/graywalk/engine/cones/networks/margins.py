# cython: infer_types=True
"""Whether some linear forms are all positive at a point of a cube, with a proof either way.

The linear program seeks the greatest *margin* s by which all can be positive. It is solved by the
dual simplex method with bounded variables and long steps (Fourer, "Notes on the dual simplex
method", 1994), so the cube costs no rows. No pivot needs a proof, since lemma 18 of
docs/exactness.md checks the result.
"""

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.networks.margins import HAS_POINT, NO_POINT, UNPROVED
from cython.cimports.graywalk.engine.cones.quads import Quad, at, four, total
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.libc.math import fabs

EPSILON = cython.declare(cython.double, 2.0**-53)
ROUNDED_UP = cython.declare(cython.double, 1.01)
# These change only how soon a proof is found.
SMALLEST_PIVOT = cython.declare(cython.double, 1e-11)
NO_VIOLATION = cython.declare(cython.double, 1e-14)
CLEARLY_NEGATIVE = cython.declare(cython.double, -1e-7)
PIVOTS_A_ROW = cython.declare(cython.int, 30)  # past that, it is taken to be going round
ENTRIES_IN_A_WHILE = cython.declare(cython.longlong, 1 << 22)


@cython.cclass
class MarginProgram:
    """Each of the first `columns` variables is a coordinate, from -1 to 1. If it `is_bounded`, the
    last of them is held at 1. Variable `columns + k` is the slack of form k: its value less s.

    The caller writes the `signs` that turn the forms inwards, and their `errors`. Row 0 of the
    `tableau` gives s in the `nonbasic` variables, which have `values`, and each other row gives its
    `basic` one. Row 0 always shows that s can rise no further, so it bounds the margin from above.
    """

    def __init__(self, columns: int, rows: int, is_bounded: bool) -> None:
        self.columns, self.is_bounded = columns, is_bounded
        padded = columns // 4 * 4 + 4
        self.tableau = np.zeros((min(rows, 32), padded))
        self.values, self.ratios, self.point, self.sums = np.zeros((4, padded))
        self.basics, self.errors, self.weights, self.signs = np.zeros((4, rows))
        self.nonbasic, self.heap = np.zeros((2, padded), np.intc)
        self.basic = np.zeros(rows, np.intc)

    def solve(
        self,
        normals: cython.p_double,
        count: cython.int,
        first: cython.int,
        to_the_end: cython.bint,
    ) -> cython.int:
        """Of `count` forms, each of size at most 1. The one that is `first` is likely to bind.

        Leave a `point` with its `margin`, and the `weights` of the forms in the bound. Unless it
        goes `to_the_end`, it stops once the point has a good part of the greatest margin.
        """
        self.normals, self.count = normals, count
        if count > self.tableau.shape[0]:
            with cython.gil:
                self.tableau = np.zeros((2 * count, self.tableau.shape[1]))
        self.begin(first)
        violation: cython.double = 0
        work: cython.longlong = 0
        for _ in range(PIVOTS_A_ROW * (count + 2)):
            row = self.worst_row(cython.address(violation))
            self.margin = self.basics[0]
            enough: cython.double = NO_VIOLATION + (0 if to_the_end else max(0, self.margin) / 4)
            if fabs(violation) <= enough or (
                self.margin < CLEARLY_NEGATIVE and self.proves_no_point()
            ):
                break
            column = self.entering_column(row, violation)
            if column < 0:
                break
            is_slack: cython.bint = self.basic[row] >= self.columns
            self.pivot(row, column, 0 if is_slack else -1 if violation > 0 else 1)
            work += count * self.columns
            if work > ENTRIES_IN_A_WHILE:
                work = 0
                check_interrupt()
        if self.margin > 0 and self.proves_point():
            return HAS_POINT
        return NO_POINT if self.proves_no_point() else UNPROVED

    def begin(self, first: cython.int) -> cython.void:
        """Start at the corner of the cube where the first form is greatest, with s its value."""
        n: cython.Py_ssize_t = self.columns
        objective = cython.address(self.tableau[0, 0])
        for j in range(n):
            objective[j] = self.signs[first] * self.normals[first * n + j]
            self.nonbasic[j], self.values[j] = j, 1 if objective[j] >= 0 else -1
        if self.is_bounded:
            self.values[n - 1] = 1
        objective[n], self.nonbasic[n], self.values[n] = -1, n + first, 0
        row: cython.int = 0
        for form in range(self.count):
            if form != first:
                row += 1
                out, sign = cython.address(self.tableau[row, 0]), self.signs[form]
                for j in range(n):
                    out[j] = sign * self.normals[form * n + j] - objective[j]
                out[n], self.basic[row] = 1, n + form

    def worst_row(self, violation: cython.p_double) -> cython.int:
        """Find the `basics`. Write how far the worst must rise to meet its bound, or else fall."""
        worst: cython.int = 0
        violation[0] = 0
        for row in range(self.count):
            sums: Quad = four(0)
            for j in range(0, self.tableau.shape[1], 4):
                entries: Quad = at(cython.address(self.tableau[row, j]))[0]
                sums += entries * at(cython.address(self.values[j]))[0]
            value = self.basics[row] = total(sums)
            if row:
                is_slack: cython.bint = self.basic[row] >= self.columns
                allowed: cython.double = max(0, value) if is_slack else max(-1, min(1, value))
                if fabs(allowed - value) > fabs(violation[0]):
                    worst, violation[0] = row, allowed - value
        return worst

    def entering_column(self, row: cython.int, violation: cython.double) -> cython.int:
        """The ratio test. It moves cheaper coordinates to their other bound while that is too
        little.
        """
        entries, objective = (
            cython.address(self.tableau[row, 0]),
            cython.address(self.tableau[0, 0]),
        )
        size: cython.int = 0
        for j in range(self.columns + 1):
            is_held: cython.bint = self.is_bounded and self.nonbasic[j] == self.columns - 1
            gain: cython.double = (
                entries[j] if (violation > 0) == (self.values[j] <= 0) else -entries[j]
            )
            if gain > SMALLEST_PIVOT and not is_held:
                self.ratios[j], self.heap[size] = fabs(objective[j]) / gain, j
                size += 1
        for place in range(size // 2 - 1, -1, -1):
            self.sift(place, size)
        missing: cython.double = fabs(violation)
        while size:
            column = self.heap[0]
            missing -= 2 * fabs(entries[column])
            if missing <= 0 or self.nonbasic[column] >= self.columns or size == 1:
                return column
            self.values[column], size = -self.values[column], size - 1
            self.heap[0] = self.heap[size]
            self.sift(0, size)
        return -1

    def sift(self, place: cython.int, size: cython.int) -> cython.void:
        """Let a column sink in the `heap`, which has the least of the `ratios` on top."""
        column = self.heap[place]
        while 2 * place + 1 < size:
            child: cython.int = 2 * place + 1
            if child + 1 < size:
                child += self.ratios[self.heap[child + 1]] < self.ratios[self.heap[child]]
            if not self.ratios[self.heap[child]] < self.ratios[column]:
                break
            self.heap[place], place = self.heap[child], child
        self.heap[place] = column

    def pivot(self, row: cython.int, column: cython.int, bound: cython.double) -> cython.void:
        """Exchange two variables. The one that leaves the basis takes this value."""
        length, own = self.tableau.shape[1], cython.address(self.tableau[row, 0])
        scale: cython.double = -1 / own[column]
        own[column] = -1
        for j in range(length):
            own[j] *= scale
        for other in range(self.count):
            entries = cython.address(self.tableau[other, 0])
            times: Quad = four(entries[column])
            if other != row and entries[column]:
                entries[column] = 0
                for j in range(0, length, 4):
                    at(entries + j)[0] += times * at(own + j)[0]
        self.basic[row], self.nonbasic[column] = self.nonbasic[column], self.basic[row]
        self.values[column] = bound

    def proves_point(self) -> cython.bint:
        """Write the `point`, pulled into the cube. Say if each form is surely positive there."""
        n: cython.Py_ssize_t = self.columns
        for j in range(n + 1):
            if self.nonbasic[j] < n:
                self.point[self.nonbasic[j]] = self.values[j]
        for row in range(1, self.count):
            if self.basic[row] < n:
                self.point[self.basic[row]] = max(-1, min(1, self.basics[row]))
        for form in range(self.count):
            value: cython.double = 0
            for j in range(n):
                value += self.normals[form * n + j] * self.point[j]
            if not self.signs[form] * value > self.errors[form] + (n + 2) * EPSILON:
                return False
        return True

    def proves_no_point(self) -> cython.bint:
        """Write the `weights`. Say if the forms' weighted sum is negative all over the cube."""
        n: cython.Py_ssize_t = self.columns
        for form in range(self.count):
            self.weights[form] = 0
        for j in range(n):
            self.sums[j] = 0
        doubt: cython.double = 0
        for column in range(n + 1):
            weight: cython.double = -self.tableau[0, column]
            if self.nonbasic[column] >= n and weight > 0:
                form = self.nonbasic[column] - n
                self.weights[form] = weight
                doubt += weight * (self.errors[form] + (self.count + n + 4) * EPSILON)
                for j in range(n):
                    self.sums[j] += weight * self.signs[form] * self.normals[form * n + j]
        greatest: cython.double = 0
        for j in range(n - 1):
            greatest += fabs(self.sums[j])
        return self.is_bounded and greatest + self.sums[n - 1] < -ROUNDED_UP * doubt - EPSILON
