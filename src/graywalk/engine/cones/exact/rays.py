# cython: infer_types=True
"""Exact answers for the rules, where their floats are in doubt, without Python's integers.

A ray is named by `rank - 1` independent planes that it lies on. Its values on all planes are
floats with the exact signs, which come from `Minors`. The same rays are asked for again and again,
so they are cached.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.exact.minors import Minors
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH
from cython.cimports.libc.math import copysign, fabs, frexp, ldexp

CACHE_BYTES = cython.declare(cython.int, 1 << 25)
ROUNDING = cython.declare(cython.double, 2.0**-53)
TINY = cython.declare(cython.double, 1e-100)  # it stands for any smaller value that is not 0


@cython.cclass
class ExactRays:
    """For one thread. A ray's values are scaled so that those on `steady_basis` sum to 1 in size.

    `basis` has the coordinates of the tree of cones, and `unit` the planes in those of
    `steady_basis`. A plane's row there is its integer normal times
    `scales[plane] * 2^exponents[plane]`.

    The cache is direct-mapped: `values[slot]` belongs to the sorted planes in `keys[slot]`, whose
    last entry is 1 once the slot is in use. `error` bounds the error of any value.
    """

    def __init__(
        self, minors: Minors, basis: Any, steady: Any, scales: Any, exponents: Any
    ) -> None:
        planes, rank = steady.unit.shape
        self.minors, self.unit, self.basis = minors, steady.unit, basis
        self.steady_basis = steady.basis
        self.scales, self.exponents, self.rank = scales, exponents, rank
        self.longest_entry = np.max(minors.bits)
        # Lemma 7 of docs/exactness.md.
        self.error = (6 * minors.moduli.shape[0] + 2 * rank + 32) * ROUNDING
        slot_bits = max(1, (CACHE_BYTES // (8 * planes + 4 * rank)).bit_length() - 1)
        self.shift = 64 - slot_bits
        self.keys = np.zeros((1 << slot_bits, rank), np.intc)
        self.values = np.zeros((1 << slot_bits, planes))
        self.point, self.point_exponents = np.zeros(rank), np.zeros(rank, np.intc)
        self.frame = np.array(basis)

    def through(
        self, walls: cython.p_int, count: cython.int, dimension: cython.int
    ) -> cython.p_double:
        """The ray on these walls in the first `dimension` coordinates, or its negative.

        There may be more walls than it needs. The result is NULL if the primes cannot tell.
        """
        chosen = cython.address(self.minors.chosen[0])
        found: cython.int = self.rank - dimension
        for k in range(found):
            chosen[k] = self.basis[dimension + k]
        for k in range(count):
            if found < self.rank - 1:
                chosen[found] = walls[k]
                are_all_needed: cython.bint = found + count - k == self.rank - 1
                found += are_all_needed or self.minors.eliminate(found + 1, 0) != 0
        return self.of_chosen() if found == self.rank - 1 else cython.NULL

    def of_chosen(self) -> cython.p_double:
        """The ray on the chosen planes of `minors`. It is valid until the next call."""
        chosen = cython.address(self.minors.chosen[0])
        count: cython.int = self.rank - 1
        _sort(chosen, count)
        mixed: cython.ulonglong = 0
        for k in range(count):
            mixed = (mixed ^ mixed >> 32 ^ chosen[k] + 1) * FIBONACCI_HASH
        key = cython.address(self.keys[mixed >> self.shift, 0])
        values = cython.address(self.values[mixed >> self.shift, 0])
        is_cached: cython.bint = key[count]
        for k in range(count):
            is_cached &= key[k] == chosen[k]
            key[k] = chosen[k]
        if not is_cached:
            key[count] = self.minors.find_cofactors(self.longest_entry) and self.fill(values)
        return values if key[count] else cython.NULL

    def fill(self, values: cython.p_double) -> cython.bint:
        """Floats give most values from the coordinates. Only a small one needs its own minor."""
        exponent: cython.int = 0
        highest: cython.int = -(1 << 30)
        for k in range(self.rank):
            self.point[k] = self.exact_value(self.steady_basis[k], cython.address(exponent))
            self.point_exponents[k] = exponent
            highest = max(highest, exponent) if self.point[k] else highest
        length: cython.double = 0
        for k in range(self.rank):
            self.point[k] = ldexp(self.point[k], self.point_exponents[k] - highest)
            length += fabs(self.point[k])
        if not length:  # the planes are dependent
            return False
        for plane in range(self.unit.shape[0]):
            value: cython.double = 0
            for k in range(self.rank):
                value += self.unit[plane, k] * self.point[k]
            value /= length
            if fabs(value) <= self.error:
                exact: cython.double = self.exact_value(plane, cython.address(exponent))
                value = fabs(ldexp(exact, exponent - highest)) / length
                value = copysign(max(value, TINY), exact) if exact else 0
            values[plane] = value
        return True

    def exact_value(self, plane: cython.int, exponent: cython.p_int) -> cython.double:
        """The plane's value at the cofactors, as a mantissa and an exponent."""
        of_minor: cython.int = 0
        for k in range(self.rank - 1):
            if self.minors.chosen[k] == plane:
                return 0
        minor: cython.double = self.minors.determinant(plane, cython.address(of_minor))
        mantissa: cython.double = frexp(minor * self.scales[plane], exponent)
        exponent[0] += of_minor + self.exponents[plane]
        return mantissa

    def has_point(
        self, planes: cython.p_int, count: cython.int, signs: cython.p_double
    ) -> cython.int:
        """Whether the cone of all planes but the last, which is not empty, meets the last's side.

        The planes descend, each with its side in `signs[plane]`. It is 1, 0, or -1 if the primes
        cannot tell. This is the least-index rule for Farkas's lemma (Schrijver, Theory of Linear
        and Integer Programming, theorem 7.1). `frame` is a basis among the cone's walls, and so
        bounds a simplicial cone around it. If the last plane is positive on none of that cone's
        rays, there is no point. If it is on one that also lies in our cone, there is. Otherwise a
        wall that cuts that ray off takes the place of the one that the ray is not on.
        """
        last: cython.int = planes[count - 1]
        dimension: cython.int = self.start_frame(planes, count - 1)
        while True:
            _sort(cython.address(self.frame[0]), dimension)
            leaving: cython.int = -1
            for k in range(dimension):
                ray = self.opposite(k)
                if not ray:
                    return -1
                inward: cython.double = copysign(1, ray[self.frame[k]] * signs[self.frame[k]])
                if inward * signs[last] * ray[last] > 0:
                    leaving = k
                    break
            if leaving < 0:
                return 0
            entering: cython.int = -1
            for k in range(count - 1):
                if inward * signs[planes[k]] * ray[planes[k]] < 0:
                    entering = planes[k]
            if entering < 0:
                return 1
            self.frame[leaving] = entering

    def start_frame(self, walls: cython.p_int, count: cython.int) -> cython.int:
        """Keep the last frame if it still serves, and else take the coordinates.

        Return how many coordinates are in use. The others fill the rest of the frame.
        """
        dimension: cython.int = 0
        while dimension < self.rank and self.basis[dimension] >= walls[count - 1]:
            dimension += 1
        kept: cython.int = 0
        for k in range(self.rank):
            if k < dimension:
                for j in range(count):
                    kept += self.frame[k] == walls[j]
            else:
                kept += self.frame[k] == self.basis[k]
        for k in range(self.rank if kept < self.rank else 0):
            self.frame[k] = self.basis[k]
        return dimension

    def opposite(self, place: cython.int) -> cython.p_double:
        """The ray on all planes of the frame but this one."""
        for k in range(self.rank - 1):
            self.minors.chosen[k] = self.frame[k + (k >= place)]
        return self.of_chosen()


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _sort(numbers: cython.p_int, count: cython.int) -> cython.void:
    """By insertion, since they are few and nearly in order."""
    for i in range(1, count):
        number, place = numbers[i], i
        while place and numbers[place - 1] > number:
            numbers[place] = numbers[place - 1]
            place -= 1
        numbers[place] = number
