# cython: infer_types=True
"""The rule of programs, for cells with too many corners: a linear program asks each sign.

Most units need none. Their bounds over the whole cube decide them, or the signs of their terms do.
A point that is known to be in the cell spares one of the two programs for any other.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.networks.forms import (
    NEGATIVE,
    POSITIVE,
    Forms,
    units_in,
    value_at,
)
from cython.cimports.graywalk.engine.cones.networks.inspector import CellRule
from cython.cimports.graywalk.engine.cones.networks.margins import (
    HAS_POINT,
    UNPROVED,
    MarginProgram,
)
from cython.cimports.graywalk.engine.cones.walk.walker import LEAF, set_side, side_of
from cython.cimports.libc.math import NAN, fabs
from cython.cimports.libc.string import memcpy

PATIENCE = 8  # cells, each of which may take a hundred programs


@cython.final
@cython.cclass
class ProgramRule(CellRule):
    """The cell at a depth is split by the unit `splits[depth]` of the layer `layers[depth]`.

    That is so many walls past the `first_walls`. `points[depth, side]` is in that side of it, or is
    NaN. `vanishes` says of each decided plane whether it is 0 all over the cell. `exact` is an
    `ExactCell`.
    """

    forms: Forms
    program: MarginProgram
    exact: object
    is_checked: cython.bint
    first_walls: cython.int
    layers: cython.int[::1]
    splits: cython.int[::1]
    points: cython.double[:, :, ::1]
    vanishes: cython.uchar[::1]
    active: cython.ulonglong[::1]

    def __init__(self, tables: Any, exact: Any, is_checked: bool) -> None:
        CellRule.__init__(self, tables.planes, PATIENCE)
        self.forms, self.exact, self.is_checked = Forms(tables), exact, is_checked
        self.first_walls, depths = len(tables.walls), tables.units + 2
        self.program = MarginProgram(tables.columns, self.first_walls + depths, tables.is_bounded)
        self.layers, self.splits = np.zeros((2, depths), np.intc)
        points = np.empty((depths, 2, tables.columns))
        points[0] = np.nan
        self.points, self.vanishes = points, np.zeros(tables.planes, np.uint8)
        self.active = np.zeros(tables.planes // 64, "Q")

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def enter(self, depth: cython.int, side: cython.int) -> cython.int:
        """As for any `Rule`. Go on from the parent's split, unit by unit and layer by layer.

        It needs the parent's point on this side. The first unit that takes both signs goes into
        `layers` and `splits` at `depth + 1`. Each unit before it gets its side in `negative`.
        """
        wall, point = self.first_walls + depth, cython.address(self.points[depth, side, 0])
        number: cython.int = self.layers[depth]
        left: cython.int = self.splits[depth] if depth else self.forms.layers[0].width
        if depth:
            self.forms.walls[wall - 1].sign = 1 - 2 * side
        while True:
            layer = self.forms.layers + number
            for unit in range(left - 1, -1, -1):
                plane = 64 * layer.first_word + unit
                signs = self.signs_on_the_cell(number, unit, depth + 1, point)
                self.vanishes[plane] = not signs
                if signs == POSITIVE | NEGATIVE:
                    self.layers[depth + 1], self.splits[depth + 1] = number, unit
                    return 2 * plane
                set_side(self.negative, plane, signs != POSITIVE)
            if number == self.forms.count - 1:
                self.forms.wall_count = wall
                return LEAF
            for word in range(layer.words):
                place = layer.first_word + word
                self.active[place] = units_in(layer, word) & ~self.negative[place]
            number += 1
            self.forms.advance(number, self.negative)
            left = self.forms.layers[number].width

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def signs_on_the_cell(
        self, number: cython.int, unit: cython.int, depth: cython.int, point: cython.p_double
    ) -> cython.int:
        """Those that a unit takes. If it takes both, it is the last wall, with its points."""
        layer, columns = self.forms.layers + number, self.forms.columns
        if layer.leaders[unit] != unit:
            leader = 64 * layer.first_word + layer.leaders[unit]
            is_negative: cython.bint = side_of(self.negative, leader) != (
                layer.copy_signs[unit] < 0
            )
            return 0 if self.vanishes[leader] else NEGATIVE if is_negative else POSITIVE
        constant: cython.double = layer.forms[(columns - 1) * layer.padded + unit]
        if self.program.is_bounded and 2 * fabs(constant) - layer.sizes[unit] > layer.errors[unit]:
            return POSITIVE if constant > 0 else NEGATIVE
        possible: cython.int = POSITIVE | NEGATIVE
        if number:
            before = self.forms.layers[number - 1].first_word
            active = cython.address(self.active[before])
            possible = self.forms.signs_of_terms(number, unit, active, self.negative + before, True)
        if not possible:
            return 0
        wall = self.first_walls + depth - 1
        self.forms.set_last_wall(wall, number, unit)
        value: cython.double = value_at(layer, unit, point, columns)
        signs: cython.int = 0
        for side in range(2):
            sign, found = 1 - 2 * side, cython.address(self.points[depth, side, 0])
            self.forms.walls[wall].sign = sign
            if sign * value > layer.errors[unit]:
                memcpy(found, point, columns * cython.sizeof(cython.double))
            elif possible & (NEGATIVE if side else POSITIVE) and self.has_point(wall, False):
                memcpy(
                    found,
                    cython.address(self.program.point[0]),
                    columns * cython.sizeof(cython.double),
                )
            else:
                continue
            signs |= NEGATIVE if side else POSITIVE
        return signs

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def has_point(self, first: cython.int, to_the_end: cython.bint) -> cython.int:
        """Whether some point is on the right side of all walls. The program has it, or has NaN."""
        count = self.forms.wall_count
        for wall in range(count):
            self.program.signs[wall] = self.forms.walls[wall].sign
            self.program.errors[wall] = self.forms.walls[wall].error
        verdict = self.program.solve(self.forms.normals, count, first, to_the_end)
        if verdict != UNPROVED and not self.is_checked:
            return verdict == HAS_POINT
        with cython.gil:
            binding = [wall for wall in range(count) if self.program.weights[wall] > 0]
            mask, walls = self.forms.mask(self.negative), self.forms.named_walls()
            has_one: cython.bint = self.exact.has_point(mask, walls, binding)  # type: ignore[attr-defined]
            if verdict == UNPROVED:
                self.program.point[0] = NAN
            elif has_one != (verdict == HAS_POINT):
                raise AssertionError(f"a linear program is wrong about the walls {walls}")
            return has_one

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def write_point(self, point: cython.p_double) -> cython.int:
        """That of the greatest margin, moved off the cube's boundary at the cost of half of it."""
        last = self.forms.columns - 1
        point[last] = 1
        if self.forms.wall_count:
            self.has_point(0, True)
            shrunk: cython.double = 1 - self.program.margin / 2 if self.program.is_bounded else 1
            for column in range(last):
                point[column] = shrunk * self.program.point[column]
            point[last] = self.program.point[last]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def mark_walls(self, planes: cython.p_uchar) -> cython.int:
        """A split has a facet just if the other walls leave room on its far side."""
        for wall in range(self.first_walls, self.forms.wall_count):
            sign = self.forms.walls[wall].sign
            self.forms.walls[wall].sign = -sign
            planes[self.forms.walls[wall].name] = self.has_point(wall, False)
            self.forms.walls[wall].sign = sign
        return 0
