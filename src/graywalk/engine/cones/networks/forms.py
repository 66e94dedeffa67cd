# cython: infer_types=True
"""The forms of a network's units on the current cell, and that cell's walls.

Each form has a bound on its error, which is lemma 15 of docs/exactness.md.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.networks.forms import (
    NEGATIVE,
    POSITIVE,
    Layer,
    Wall,
    units_in,
)
from cython.cimports.graywalk.engine.cones.quads import Quad, at, four, lowest_bit, magnitude
from cython.cimports.graywalk.engine.cones.rules.cone import Word
from cython.cimports.libc.math import INFINITY, fabs

from graywalk.engine.cones.networks import UNITS_AT_ONCE

EPSILON = cython.declare(cython.double, 2.0**-53)
ROUNDED_UP = cython.declare(cython.double, 1.01)
"""What it has to spare covers the roundings of a bound itself."""
UNDERFLOW = cython.declare(cython.double, 1e-280)
"""More than all products of one form can lose that way, and large enough to stay a normal float."""
ROUNDINGS_OF_A_TERM = cython.declare(cython.int, 6)
"""A weight, a slope and two products are four. Two more are to spare."""


@cython.cclass
class Forms:
    """A `Layer` has `padded` entries in each row of its arrays, one for each unit.

    Its `weights` have a row for each unit of the layer before, and `magnitudes` are theirs. `forms`
    has a row for each of the `columns`. The entries of a form have magnitudes that add up to less
    than its entry in `sizes`. On a point with no coordinate above 1, its computed value is within
    its entry in `errors` of the exact one. An exact form is a whole multiple of `quantum`.

    A unit whose weights and bias are a multiple of an earlier unit's has that one in `leaders`, and
    the multiple's sign in `copy_signs`. A layer `is_homogeneous` if there is no bias up to it.

    A wall has a row of `normals`, whose size is at most 1, with that `error`. The cell is on its
    side `sign`. Its `name` is its plane, or for one of the first `own_walls`, which are the
    polyhedron's, the complement of its number. Its `fineness` is its quantum on that scale.
    """

    def __init__(self, tables: Any) -> None:
        """Point at the layers of a `Tables`, and copy its walls.

        It brings the first layer's forms. Those of a later layer are 0 until `advance` writes them.
        """
        self.arrays = []  # type: ignore[var-annotated]
        self.columns, self.count = tables.columns, len(tables.layers)
        self.layers = cython.cast(
            cython.pointer[Layer], self.keep(np.zeros(self.count * cython.sizeof(Layer), "B"))
        )
        number: cython.int
        for number, given in enumerate(tables.layers):
            layer = self.layers + number
            layer.width, layer.padded, layer.words = given.width, len(given.biases), given.words
            layer.first_word, layer.quantum = given.first_word, given.quantum
            layer.is_leaky, layer.is_homogeneous = given.is_leaky, given.is_homogeneous
            assert layer.padded % UNITS_AT_ONCE == 0
            layer.weights = cython.cast(cython.p_double, self.keep(given.weights))
            layer.magnitudes = cython.cast(cython.p_double, self.keep(given.magnitudes))
            layer.biases = cython.cast(cython.p_double, self.keep(given.biases))
            layer.slopes = cython.cast(cython.p_double, self.keep(given.slopes))
            layer.leaders = cython.cast(cython.p_int, self.keep(given.leaders))
            layer.copy_signs = cython.cast(cython.p_schar, self.keep(given.copy_signs))
            rows = np.zeros((self.columns + 2, layer.padded)) if number else tables.first_forms
            layer.forms = cython.cast(cython.p_double, self.keep(rows))
            layer.sizes = layer.forms + self.columns * layer.padded
            layer.errors = layer.sizes + layer.padded
        widths = [given.width for given in tables.layers]
        self.inputs = cython.cast(cython.p_double, self.keep(np.zeros(max(widths) + 1)))
        self.sources = cython.cast(cython.p_int, self.keep(np.zeros(max(widths) + 1, np.intc)))

        self.wall_count, self.own_walls = len(tables.walls), tables.own_walls
        room = self.wall_count + sum(widths) + 1
        normals = np.empty((room, self.columns))
        normals[: self.wall_count] = tables.normals
        self.normals = cython.cast(cython.p_double, self.keep(normals))
        self.walls = cython.cast(
            cython.pointer[Wall], self.keep(np.zeros(room * cython.sizeof(Wall), "B"))
        )
        for number, (name, sign, error, fineness) in enumerate(tables.walls):
            self.walls[number] = Wall(name, sign, error, fineness)

    def keep(self, array: Any) -> cython.p_void:
        """The address of a contiguous array, which then lives as long as this."""
        kept = array if array.size else np.zeros(1)
        assert kept.flags.c_contiguous
        self.arrays.append(kept)
        address: cython.size_t = kept.ctypes.data
        return cython.cast(cython.p_void, address)

    def advance(self, number: cython.int, negative: cython.pointer[Word]) -> cython.void:
        """Find the forms of a layer from those of the one before, which the mask must have decided.

        The `sources` are the units that pass anything on, and `inputs` has one number of each.
        """
        layer, before = self.layers + number, self.layers + number - 1
        inactive = negative + before.first_word
        count: cython.int = 0
        for word in range(before.words):
            passing: Word = units_in(before, word) & (
                ~cython.cast(Word, 0) if before.is_leaky else ~inactive[word]
            )
            while passing:
                self.sources[count] = 64 * word + lowest_bit(passing)
                count, passing = count + 1, passing & (passing - 1)

        for column in range(self.columns):
            entries = before.forms + column * before.padded
            for k in range(count):
                self.inputs[k] = entries[self.sources[k]]
            if before.is_leaky:
                _apply_slopes(self.inputs, before, inactive, False)
            out = layer.forms + column * layer.padded
            _combine(out, layer.weights, layer.padded, self.inputs, self.sources, count)

        rounding: cython.double = (count + ROUNDINGS_OF_A_TERM) * EPSILON
        for k in range(count):
            source = self.sources[k]
            self.inputs[k] = before.errors[source] + rounding * before.sizes[source]
        if before.is_leaky:
            _apply_slopes(self.inputs, before, inactive, True)
        _combine(layer.errors, layer.magnitudes, layer.padded, self.inputs, self.sources, count)

        of_a_value: cython.double = (self.columns + 2) * EPSILON
        constants = layer.forms + (self.columns - 1) * layer.padded
        for first in range(0, layer.padded, 4):
            bias: Quad = at(layer.biases + first)[0]
            at(constants + first)[0] += bias
            size: Quad = four(0)
            for column in range(self.columns):
                size += magnitude(at(layer.forms + column * layer.padded + first)[0])
            error: Quad = at(layer.errors + first)[0] + four(rounding) * magnitude(bias)
            error += four(of_a_value) * size + four(UNDERFLOW)
            at(layer.sizes + first)[0] = four(ROUNDED_UP) * size
            at(layer.errors + first)[0] = four(ROUNDED_UP) * error

    def signs_of_terms(
        self,
        number: cython.int,
        unit: cython.int,
        positive: cython.pointer[Word],
        negative: cython.pointer[Word],
        has_bias: cython.bint,
    ) -> cython.int:
        """Those of the terms that a unit adds up, given the signs in the layer before.

        This takes no arithmetic, so it is exact. If no term has some sign, the sum has it neither.
        """
        layer, before = self.layers + number, self.layers + number - 1
        signs: cython.int = _sign_of(layer.biases[unit]) if has_bias else 0
        for word in range(before.words):
            passing: Word = positive[word] | (negative[word] if before.is_leaky else 0)
            while passing and signs != POSITIVE | NEGATIVE:
                bit = lowest_bit(passing)
                source: cython.Py_ssize_t = 64 * word + bit
                weight = layer.weights[source * layer.padded + unit]
                if not positive[word] >> bit & 1:
                    slope = before.slopes[source]
                    weight = -weight if slope > 0 else weight if slope < 0 else 0
                signs |= _sign_of(weight)
                passing &= passing - 1
        return signs

    def set_last_wall(self, wall: cython.int, number: cython.int, unit: cython.int) -> cython.void:
        """Make a unit's form the last of the walls. The caller sets its sign."""
        layer = self.layers + number
        scale: cython.double = 1 / layer.sizes[unit]
        normal = self.normals + cython.cast(cython.Py_ssize_t, wall) * self.columns
        for column in range(self.columns):
            normal[column] = layer.forms[column * layer.padded + unit] * scale
        error: cython.double = layer.errors[unit] * scale + 2 * EPSILON
        self.walls[wall].name = 64 * layer.first_word + unit
        self.walls[wall].error = error if error < 1 else INFINITY  # which a NaN becomes too
        self.walls[wall].fineness = layer.quantum * scale
        self.wall_count = wall + 1

    def named_walls(self) -> list:  # type: ignore[type-arg]
        """For exact arithmetic, the name and the sign of each."""
        return [(self.walls[k].name, self.walls[k].sign) for k in range(self.wall_count)]

    def mask(self, negative: cython.pointer[Word]) -> Any:
        """For exact arithmetic, as an integer."""
        size = 8 * (self.layers[0].first_word + self.layers[0].words)
        return int.from_bytes(cython.cast(cython.p_char, negative)[:size], "little")


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _sign_of(x: cython.double) -> cython.int:
    return POSITIVE if x > 0 else NEGATIVE if x < 0 else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _apply_slopes(
    values: cython.p_double,
    layer: cython.pointer[Layer],
    inactive: cython.pointer[Word],
    are_bounds: cython.bint,
) -> cython.void:
    """To the entries of a leaky layer's inactive units. A bound allows for underflow here."""
    for unit in range(layer.width):
        slope: cython.double = layer.slopes[unit] if inactive[unit >> 6] >> (unit & 63) & 1 else 1
        values[unit] = (
            values[unit] * fabs(slope) + UNDERFLOW if are_bounds else values[unit] * slope
        )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _combine(
    out: cython.p_double,
    rows: cython.p_double,
    length: cython.Py_ssize_t,
    factors: cython.p_double,
    chosen: cython.p_int,
    count: cython.int,
) -> cython.void:
    """Write the sum of `factors[k]` times the row `chosen[k]`, sixteen entries at a time."""
    for first in range(0, length, 16):
        a: Quad = four(0)
        b: Quad = four(0)
        c: Quad = four(0)
        d: Quad = four(0)
        for k in range(count):
            row = at(rows + chosen[k] * length + first)
            factor: Quad = four(factors[k])
            a, b = a + factor * row[0], b + factor * row[1]
            c, d = c + factor * row[2], d + factor * row[3]
        sums = at(out + first)
        sums[0], sums[1], sums[2], sums[3] = a, b, c, d
