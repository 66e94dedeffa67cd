# cython: infer_types=True
"""A point in each of a block of regions, or its walls, from a rule for the tree of cones.

The rule is taken down to each region in turn, from where its path leaves the last one's. So regions
may come in any order, and are quickest in that of the tree. A `Recorder` is quicker still, since it
finds the points during the walk that lists the regions.

A rule's point is only a guess. It is accepted if lemma 10 of docs/exactness.md proves it to be on
the right side of every wall.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones import quads
from cython.cimports.graywalk.engine.cones.quads import Quad, four
from cython.cimports.graywalk.engine.cones.walk.walker import LEAF, Rule, set_side, side_of
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.libc.math import fabs


@cython.final
@cython.cclass
class Inspector:
    """A region is a row of `width` signs. For one thread.

    `sign_column[plane]` is where a row has that plane's sign, or -1 if it is always positive.
    `wall_column[plane]` is what to mark if it is a wall, or -1. `normals[plane]` is its normal in
    the user's `columns` coordinates. `splits[1..depth]` is the path to the last region, whose sides
    are in the rule's mask, and `walls` has a bit for each of those depths.

    For inexact input a hyperplane may cut where it is taken not to, so a point is tested against
    all of them. `tested[k, j]` is then entry k of normal j, for the `width` rows and then those
    that are always positive. `is_dropped[j]` is 1 for a row that needs no test, and `sides` is
    scratch.
    """

    rule: Rule
    width: cython.Py_ssize_t
    columns: cython.Py_ssize_t
    is_affine: cython.bint
    depth: cython.int
    entered: cython.longlong
    rounding: cython.double
    underflow: cython.double
    splits: cython.p_int
    sign_column: cython.p_int
    wall_column: cython.p_int
    normals: cython.p_double
    point: cython.p_double
    walls: cython.p_ulonglong
    tested_count: cython.Py_ssize_t
    tested: cython.p_double
    is_dropped: cython.p_double
    sides: cython.p_double

    def __init__(
        self,
        rule: Rule,
        width: int,
        sign_column: Any,
        wall_column: Any,
        normals: Any,
        space: Any,
        tested: Any,
    ) -> None:
        """`rule` must have been made with this `space`, and is the inspector's alone from now on.

        `tested` has a normal in each row, all zero where none need be tested, or is None.
        """
        planes = rule.planes
        if not (planes and len(sign_column) == len(wall_column) == len(normals) == planes):
            raise ValueError("there must be a column and a normal for each plane")
        self.rule, self.width, self.columns = rule, width, space.columns
        self.is_affine = space.is_affine
        self.rounding, self.underflow = space.error
        self.splits = cython.cast(cython.p_int, rule.keep(np.zeros(planes + 2, np.intc)))
        self.sign_column = cython.cast(cython.p_int, rule.keep(np.array(sign_column, np.intc)))
        self.wall_column = cython.cast(cython.p_int, rule.keep(np.array(wall_column, np.intc)))
        self.normals = cython.cast(cython.p_double, rule.keep(normals))
        self.point = cython.cast(cython.p_double, rule.keep(np.zeros(space.columns + 4)))
        self.walls = cython.cast(cython.p_ulonglong, rule.keep(np.zeros(planes // 64 + 2, "Q")))
        if tested is not None:
            if len(tested) < width or tested.shape[1] != self.columns:
                raise ValueError("there must be a normal to test for each column of a row")
            padded = np.pad(tested, ((0, -len(tested) & 15), (0, 0)))
            self.tested_count = len(padded)
            self.tested = cython.cast(cython.p_double, rule.keep(padded.T))
            self.is_dropped = cython.cast(cython.p_double, rule.keep(1.0 - padded.any(axis=1)))
            self.sides = cython.cast(cython.p_double, rule.keep(np.ones(len(padded))))

    def points(self, signs: cython.schar[:, ::1]) -> Any:
        """The points, and for each whether it is proved to be inside."""
        self._check_width(signs.shape[1])
        size: cython.Py_ssize_t = self.columns - self.is_affine
        found, proved = np.empty((signs.shape[0], size)), np.empty(signs.shape[0], np.uint8)
        out: cython.double[:, ::1] = found
        is_proved: cython.uchar[::1] = proved
        with cython.nogil:
            for i in range(signs.shape[0]):
                side = self.go_to(cython.address(signs[i, 0]))
                is_proved[i] = self.guess(side, cython.address(out[i, 0]))
        return found, self.tested_against_all(signs, found, proved)

    def recorder(self, rows: int) -> Any:
        """From now on, the inspector is that rule's alone."""
        return Recorder(self, rows)

    def tested_against_all(self, signs: cython.schar[:, ::1], found: Any, proved: Any) -> Any:
        """For inexact input, this takes the place of the test against the walls."""
        points: cython.double[:, ::1] = found
        is_proved: cython.uchar[::1] = proved
        self.point[self.columns - 1] = 1  # with offsets, it stays so
        with cython.nogil:
            for i in range(signs.shape[0] if self.tested_count else 0):
                for k in range(points.shape[1]):
                    self.point[k] = points[i, k]
                is_proved[i] = self.passes_all(cython.address(signs[i, 0]))
        return proved.view(bool)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def guess(self, side: cython.int, out: cython.p_double) -> cython.int:
        """Write a point for the region just entered. Say whether it is proved to be inside."""
        size: cython.Py_ssize_t = self.columns - self.is_affine
        self.rule.find_point(self.depth, side, self.point, self.walls)
        if self.is_affine and self.point[size] != 1:
            for k in range(self.columns):
                self.point[k] /= self.point[size]
        for k in range(size):
            out[k] = self.point[k]
        return not self.tested_count and self.is_inside()

    def mark_walls(self, signs: cython.schar[:, ::1]) -> Any:
        self._check_width(signs.shape[1])
        marks = np.zeros((signs.shape[0], self.width), np.uint8)
        out: cython.uchar[:, ::1] = marks
        with cython.nogil:
            for i in range(signs.shape[0]):
                side = self.go_to(cython.address(signs[i, 0]))
                self.rule.find_walls(self.depth, side, self.walls)
                for w in range((self.depth >> 6) + 1):
                    left = self.walls_in_word(w)
                    while left:
                        column = self.wall_column[self.splits[64 * w + quads.lowest_bit(left)]]
                        left &= left - 1
                        if column >= 0:
                            out[i, column] = 1
        return marks.view(bool)

    def _check_width(self, width: int) -> None:
        if width != self.width:
            raise ValueError("the rows have the wrong width")

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def walls_in_word(self, w: cython.int) -> cython.ulonglong:
        """Without the bits that are left over from a deeper region."""
        if w < self.depth >> 6:
            return self.walls[w]
        return self.walls[w] & ~cython.cast(cython.ulonglong, 0) >> 63 - (self.depth & 63)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def side_in(self, row: cython.p_schar, plane: cython.int) -> cython.int:
        return self.sign_column[plane] >= 0 and row[self.sign_column[plane]] < 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def go_to(self, row: cython.p_schar) -> cython.int:
        """Enter this region, and return its side of the last split."""
        negative, splits = self.rule.negative, self.splits
        depth: cython.int = 1
        if not self.depth:
            splits[1] = self.rule.enter(0, 0) >> 1
        while depth < self.depth:
            if self.side_in(row, splits[depth]) != side_of(negative, splits[depth]):
                break
            depth += 1
        self.depth = 0  # so that an interrupt leaves no half of a path
        while True:
            side = self.side_in(row, splits[depth])
            set_side(negative, splits[depth], side)
            answer = self.rule.enter(depth, side)
            self.entered += 1
            if answer == LEAF:
                break
            depth += 1
            splits[depth] = answer >> 1
        if self.entered > self.rule.patience:
            self.entered = 0
            check_interrupt()
        self.depth = depth
        return side

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_inside(self) -> cython.bint:
        """Whether `point` is proved to have the region's side of each split in `walls`."""
        length: cython.double = 1
        inside: cython.bint = True
        for k in range(self.columns):
            length += fabs(self.point[k])
        for w in range((self.depth >> 6) + 1):
            left = self.walls_in_word(w)
            while left:
                plane = self.splits[64 * w + quads.lowest_bit(left)]
                left &= left - 1
                value: cython.double = 0
                magnitudes: cython.double = 0
                for k in range(self.columns):
                    term = self.normals[plane * self.columns + k] * self.point[k]
                    value, magnitudes = value + term, magnitudes + fabs(term)
                value *= 1 - 2 * side_of(self.rule.negative, plane)
                inside &= value > self.rounding * magnitudes + self.underflow * length
        return inside

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def passes_all(self, row: cython.p_schar) -> cython.bint:
        """No entry of a normal is above 1, so the point's length bounds the terms' magnitudes."""
        count, sides = self.tested_count, self.sides
        length: cython.double = 1
        for k in range(self.columns):
            length += fabs(self.point[k])
        for j in range(self.width):
            sides[j] = row[j]
        bound: Quad = four((self.rounding + self.underflow) * length)
        passed: cython.int = 15  # a bit for each of four lanes
        values = cython.declare(Quad[4])
        for j in range(0, count, 16):
            for q in range(4):
                values[q] = four(0)
            for k in range(self.columns):
                entry: Quad = four(self.point[k])
                for q in range(4):
                    values[q] += entry * quads.at(self.tested + k * count + j + 4 * q)[0]
            for q in range(4):
                value: Quad = values[q] * quads.at(sides + j + 4 * q)[0]
                value += quads.at(self.is_dropped + j + 4 * q)[0] * four(length)
                passed &= quads.above(value, bound)
        return passed == 15


@cython.final
@cython.cclass
class Recorder(Rule):
    """The inspector's rule, which also notes a point for each region that it enters.

    The first `count` rows of `found` and `is_proved` are for the regions that have not been taken.
    A walker stands on the region that it will write next, so there is room for one more than a
    block.
    """

    inspector: Inspector
    found: cython.double[:, ::1]
    is_proved: cython.uchar[::1]
    count: cython.Py_ssize_t

    def __init__(self, inspector: Inspector, rows: int) -> None:
        Rule.__init__(self, inspector.rule.planes, inspector.rule.patience)
        self.inspector, self.negative = inspector, inspector.rule.negative
        self.found = np.empty((rows + 1, inspector.columns - inspector.is_affine))
        self.is_proved = np.empty(rows + 1, np.uint8)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def enter(self, depth: cython.int, side: cython.int) -> cython.int:
        answer = self.inspector.rule.enter(depth, side)
        if answer != LEAF:
            self.inspector.splits[depth + 1] = answer >> 1
            return answer & ~1  # so that the walker enters both sides
        if self.count == self.found.shape[0]:
            with cython.gil:
                raise BufferError("no room for more points")
        self.inspector.depth = depth
        point = cython.address(self.found[self.count, 0])
        self.is_proved[self.count] = self.inspector.guess(side, point)
        self.count += 1
        return LEAF

    def take(self, signs: Any) -> Any:
        """As `Inspector.points`, for the regions that the walker has written since last time."""
        self.inspector._check_width(signs.shape[1])
        if (taken := len(signs)) > self.count:
            raise ValueError("those regions have not been walked")
        stores = np.asarray(self.found), np.asarray(self.is_proved)
        found, proved = [store[:taken].copy() for store in stores]
        for store in stores:
            store[: self.count - taken] = store[taken : self.count]
        self.count -= taken
        return found, self.inspector.tested_against_all(signs, found, proved)
