# cython: infer_types=True
"""The extreme rays of the cells on a path, with the proved sign of each unit on each.

A sign in doubt is sought in turn from the signs of its terms, from the ray found again by its
walls, and in exact arithmetic. The bounds are lemmas 16 and 17 of docs/exactness.md.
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
from cython.cimports.graywalk.engine.cones.networks.ray_store import (
    ERROR,
    GAP,
    POINT,
    Records,
    has_bit,
    negative_of,
    positive_of,
    record_of,
    tight_of,
)
from cython.cimports.graywalk.engine.cones.quads import Quad, above, at, four, lowest_bit
from cython.cimports.graywalk.engine.cones.rules.cone import Word
from cython.cimports.graywalk.engine.cones.rules.ray_solving import solve_ray
from cython.cimports.libc.math import fabs

from graywalk import limits
from graywalk.engine.cones.rules.ray_solving import new_scratch

EPSILON = cython.declare(cython.double, 2.0**-53)
ROUNDED_UP = cython.declare(cython.double, 1.01)
ROUNDINGS_OF_A_MEAN = cython.declare(cython.double, 8)
SPAN_OVER_ERROR = cython.declare(cython.double, 200)  # as in lemma 2
USUAL_SLIP = cython.declare(cython.double, 2.0**-10)
"""Past it, an edge's ends are first found again. This and the next three change only the speed."""
USUAL_ERROR = cython.declare(cython.double, 2.0**-21)
"""Past it, a ray is found again as it enters a layer, for the good of all that it will breed."""
EARLY_ERROR = cython.declare(cython.double, 2.0**-36)
"""Likewise for a layer before the last, where there are fewer rays and each breeds more."""
SLIGHT_ERROR = cython.declare(cython.double, 2.0**-40)
"""A ray that is found again may be this much worse than it was, since it gains a gap."""
UNSOLVED = cython.declare(cython.double, -1)
"""The gap of a ray that has not been found from its walls."""
IN_DOUBT = cython.declare(cython.int, -1)
FIRST_ROOM = 256


@cython.cclass
class RayStore:
    """Cells share a ray, which goes by its number.

    Some positive multiple of the exact ray has no coordinate above 1, and differs from the stored
    one by at most its error in each. A unit's value there is 0, or above the ray's gap times the
    layer's quantum. Of its tight walls only the first `forms.wall_count` bits mean anything, and of
    its signs only those in the layer where the cell is.

    `negative` is the rule's mask. `exact` is an `ExactCell`.
    """

    def __init__(self, forms: Forms, tables: Any, exact: Any, is_checked: bool) -> None:
        """Lay out the records, and store the first rays of a `Tables`, as yet without signs.

        The caller must then point `negative` at its mask.
        """
        self.forms, self.exact, self.is_checked = forms, exact, is_checked
        columns, walls = tables.columns, len(tables.walls) + tables.units + 1
        positive_at = POINT + columns + walls // 64 + 1
        negative_at = positive_at + tables.planes // 64
        length = negative_at + tables.planes // 64
        self.records = Records(cython.NULL, length, POINT + columns, positive_at, negative_at)
        self.memory, self.room, self.negative = np.zeros(0), 0, cython.NULL
        self.reserve(FIRST_ROOM + len(tables.rays))
        self.chosen, self.scratch = np.zeros(walls, np.intc), new_scratch(columns)
        for ray, (point, tight) in enumerate(tables.rays):
            record = record_of(self.records, ray)
            record[ERROR], record[GAP] = EPSILON, UNSOLVED
            for column, x in enumerate(point):
                record[POINT + cython.cast(cython.int, column)] = x
            for word in range(len(tables.walls) // 64 + 1):
                tight_of(self.records, ray)[word] = tight & 0xFFFF_FFFF_FFFF_FFFF
                tight >>= 64

    def reserve(self, rays: cython.Py_ssize_t) -> cython.int:
        """Have room for this many. The records may move."""
        if rays > self.room:
            with cython.gil:
                self.grow(rays)
        return 0

    def grow(self, rays: cython.Py_ssize_t) -> cython.int:
        limits.CELL_CORNERS.check(rays, "the network")
        self.room = max(rays, 2 * self.room)
        self.memory = np.resize(self.memory, self.room * self.records.length)
        address: cython.size_t = self.memory.ctypes.data
        self.records.data = cython.cast(cython.p_double, address)
        return 0

    def evaluate(self, ray: cython.int, number: cython.int) -> cython.int:
        """Write its signs in a layer that its cell has just entered."""
        layer, columns = self.forms.layers + number, self.forms.columns
        record = record_of(self.records, ray)
        if record[ERROR] > (USUAL_ERROR if number == self.forms.count - 1 else EARLY_ERROR):
            self.solve(ray)
        positive = positive_of(self.records, ray) + layer.first_word
        negative = negative_of(self.records, ray) + layer.first_word
        error: Quad = four(record[ERROR])
        for word in range(layer.words):
            plus: Word = 0
            minus: Word = 0
            for first in range(64 * word, min(64 * word + 64, layer.width), 4):
                values: Quad = four(0)
                for column in range(columns):
                    entries: Quad = at(layer.forms + column * layer.padded + first)[0]
                    values += entries * four(record[POINT + column])
                bound: Quad = at(layer.sizes + first)[0] * error + at(layer.errors + first)[0]
                plus |= cython.cast(Word, above(values, bound)) << (first & 63)
                minus |= cython.cast(Word, above(-bound, values)) << (first & 63)
            positive[word], negative[word] = plus, minus

        for word in range(layer.words):
            doubts: Word = units_in(layer, word) & ~(positive[word] | negative[word])
            while doubts:
                bit: Word = doubts & -doubts
                unit: cython.int = 64 * word + lowest_bit(doubts)
                doubts ^= bit
                signs: cython.int = POSITIVE | NEGATIVE
                if number:
                    before = self.forms.layers[number - 1].first_word
                    signs = self.forms.signs_of_terms(
                        number,
                        unit,
                        positive_of(self.records, ray) + before,
                        negative_of(self.records, ray) + before,
                        not has_bit(tight_of(self.records, ray), 0),  # which is at infinity
                    )
                if signs == POSITIVE | NEGATIVE:
                    if self.decide(ray, number, unit):
                        return 0
                else:
                    positive[word] |= bit if signs == POSITIVE else 0
                    negative[word] |= bit if signs == NEGATIVE else 0
        if self.is_checked:
            with cython.gil:
                self.check(ray, number)
        return 0

    def make_between(
        self,
        fresh: cython.int,
        upper: cython.int,
        lower: cython.int,
        number: cython.int,
        split: cython.int,
    ) -> cython.int:
        """Write the ray on the split between two adjacent ones. It must have its tight walls.

        Only a unit with opposite signs on those two needs any arithmetic.
        """
        layer, records = self.forms.layers + number, self.records
        if not self.interpolate(fresh, upper, lower, number, split, USUAL_SLIP):
            self.solve(upper)
            self.solve(lower)
            if not self.interpolate(fresh, upper, lower, number, split, 1):
                with cython.gil:
                    return self.find_exactly(fresh, number)
        for word in range(layer.words):
            place = layer.first_word + word
            plus: Word = positive_of(records, upper)[place] | positive_of(records, lower)[place]
            minus: Word = negative_of(records, upper)[place] | negative_of(records, lower)[place]
            positive_of(records, fresh)[place] = plus & ~minus
            negative_of(records, fresh)[place] = minus & ~plus
            crossing: Word = plus & minus
            while crossing:
                unit: cython.int = 64 * word + lowest_bit(crossing)
                crossing &= crossing - 1
                if layer.leaders[unit] != split and self.decide(fresh, number, unit):
                    return 0
        if self.is_checked:
            with cython.gil:
                self.check(fresh, number)
        return 0

    def interpolate(
        self,
        fresh: cython.int,
        upper: cython.int,
        lower: cython.int,
        number: cython.int,
        split: cython.int,
        most_slip: cython.double,
    ) -> cython.bint:
        """Write its coordinates and error, unless its place on the edge is too unsure."""
        layer, columns = self.forms.layers + number, self.forms.columns
        p, q = record_of(self.records, upper), record_of(self.records, lower)
        rise: cython.double = max(0, value_at(layer, split, p + POINT, columns))
        fall: cython.double = max(0, -value_at(layer, split, q + POINT, columns))
        rise_error: cython.double = layer.sizes[split] * p[ERROR] + layer.errors[split]
        fall_error: cython.double = layer.sizes[split] * q[ERROR] + layer.errors[split]
        per_span: cython.double = 1 / (rise + fall)
        of_p, of_q = fall * per_span, rise * per_span
        slip: cython.double = ROUNDED_UP * (of_p * rise_error + of_q * fall_error) * per_span
        if not (SPAN_OVER_ERROR * (rise_error + fall_error) < rise + fall and slip < most_slip):
            return False
        record = record_of(self.records, fresh)
        length: cython.double = 0
        for k in range(POINT, POINT + columns):
            record[k] = of_p * p[k] + of_q * q[k]
            length = max(length, fabs(p[k] - q[k]))
        inherited: cython.double = of_p * p[ERROR] + of_q * q[ERROR]
        record[ERROR] = ROUNDED_UP * (
            inherited + slip * (length + p[ERROR] + q[ERROR]) + ROUNDINGS_OF_A_MEAN * EPSILON
        )
        record[GAP] = UNSOLVED
        return True

    def decide(self, ray: cython.int, number: cython.int, unit: cython.int) -> cython.int:
        """Set a unit's bit in one of the ray's masks, or in neither if its value is 0.

        Return 1 if that took exact arithmetic, which has then written the whole layer.
        """
        sign: cython.int = self.sign_by_floats(ray, number, unit)
        if sign == IN_DOUBT:
            if self.forms.layers[number].is_homogeneous and self.is_origin(ray):
                return 0
            self.solve(ray)
            sign = self.sign_by_floats(ray, number, unit)
        if sign == IN_DOUBT:
            with cython.gil:
                self.find_exactly(ray, number)
            return 1
        place = self.forms.layers[number].first_word + (unit >> 6)
        positive_of(self.records, ray)[place] |= cython.cast(Word, sign == POSITIVE) << (unit & 63)
        negative_of(self.records, ray)[place] |= cython.cast(Word, sign == NEGATIVE) << (unit & 63)
        return 0

    def sign_by_floats(self, ray: cython.int, number: cython.int, unit: cython.int) -> cython.int:
        layer, record = self.forms.layers + number, record_of(self.records, ray)
        value: cython.double = value_at(layer, unit, record + POINT, self.forms.columns)
        bound: cython.double = layer.sizes[unit] * record[ERROR] + layer.errors[unit]
        if fabs(value) > bound:
            return POSITIVE if value > 0 else NEGATIVE
        return 0 if fabs(value) + bound < record[GAP] * layer.quantum else IN_DOUBT

    def is_origin(self, ray: cython.int) -> cython.bint:
        """Without biases, all walls of units pass through the origin, so they meet just there."""
        for wall in range(self.forms.own_walls):
            if has_bit(tight_of(self.records, ray), wall):
                return False
        return True

    def solve(self, ray: cython.int) -> cython.void:
        """Find it from its walls, unless that has been tried. That drops the inherited errors."""
        record, columns = record_of(self.records, ray), self.forms.columns
        if record[GAP] != UNSOLVED:
            return
        record[GAP] = 0
        chosen, point = cython.address(self.chosen[0]), cython.address(self.scratch[0])
        count: cython.int = 0
        of_walls: cython.double = 0
        for wall in range(self.forms.wall_count):
            if has_bit(tight_of(self.records, ray), wall):
                chosen[count], count = wall, count + 1
                of_walls = max(of_walls, self.forms.walls[wall].error)
        error = solve_ray(self.forms.normals, columns, columns, chosen, count, point, of_walls)
        if not error < max(record[ERROR], SLIGHT_ERROR):
            return
        longest: cython.int = 0
        for k in range(columns):
            longest = k if fabs(point[k]) > fabs(point[longest]) else longest
        # One coordinate whose sign is sure in both tells the ray from its negative.
        old: cython.double = record[POINT + longest]
        if not (fabs(point[longest]) > error and fabs(old) > record[ERROR]):
            return
        sign: cython.double = 1 if (old > 0) == (point[longest] > 0) else -1
        for k in range(columns):
            record[POINT + k] = sign * point[k]
        record[ERROR], record[GAP] = error, 0.5 / columns
        for k in range(columns - 1):
            record[GAP] *= self.forms.walls[chosen[k]].fineness

    def sharpen(self, ray: cython.int, most_error: cython.double) -> cython.int:
        """Bring its error down to this, by whatever means."""
        if record_of(self.records, ray)[ERROR] > most_error:
            self.solve(ray)
        if record_of(self.records, ray)[ERROR] > most_error:
            with cython.gil:
                self.find_exactly(ray, self.forms.count - 1)
        return 0

    def find_exactly(self, ray: cython.int, number: cython.int) -> cython.int:
        """Write its coordinates, and all its signs in a layer."""
        mask, walls = self.forms.mask(self.negative), self.forms.named_walls()
        point, signs = self.exact.ray(mask, walls, ray, self.walls_through(ray), number)
        layer, record = self.forms.layers + number, record_of(self.records, ray)
        record[ERROR], record[GAP] = EPSILON, UNSOLVED
        for k in range(self.forms.columns):
            record[POINT + k] = point[k]
        for word in range(layer.words):
            own = list(enumerate(signs[64 * word : 64 * word + 64]))
            place = layer.first_word + word
            positive_of(self.records, ray)[place] = sum([int(s > 0) << k for k, s in own])
            negative_of(self.records, ray)[place] = sum([int(s < 0) << k for k, s in own])
        return 1

    def walls_through(self, ray: cython.int) -> list:  # type: ignore[type-arg]
        tight = tight_of(self.records, ray)
        return [wall for wall in range(self.forms.wall_count) if has_bit(tight, wall)]

    def check(self, ray: cython.int, number: cython.int) -> cython.int:
        """For the checked mode: hold its signs and its error to the exact ray."""
        layer, record = self.forms.layers + number, record_of(self.records, ray)
        plus = positive_of(self.records, ray) + layer.first_word
        minus = negative_of(self.records, ray) + layer.first_word
        self.exact.confirm_ray(
            self.forms.mask(self.negative),
            self.forms.named_walls(),
            ray,
            self.walls_through(ray),
            number,
            [record[POINT + k] for k in range(self.forms.columns)],
            record[ERROR],
            [int(has_bit(plus, unit)) - int(has_bit(minus, unit)) for unit in range(layer.width)],
        )
        return 0
