# cython: infer_types=True
"""Restrictions of any normals, as unit vectors with a bound on each one's error.

A Householder reflection turns the plane's normal onto the last axis, which is then dropped. What
stays true: after some rotation, each stored vector is within its error of the exact unit normal. So
two that are further apart than their errors differ. Whether two closer ones are one is decided
exactly, or for inexact input at its tolerance.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.counting.restrictions import Restrictions
from cython.cimports.graywalk.engine.cones.exact.minors import TOO_FEW_PRIMES, Minors
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH
from cython.cimports.libc.math import copysign, fabs, sqrt

UNKNOWN = cython.declare(cython.double, 4)  # an error that says nothing
# Lemma 8 of docs/exactness.md. A tilted plane moves a projection by less than the tilt times the
# vector's height over it, and TILT allows for the second order. Scaling to length 1 then divides
# the error by the length, within CHORD, as long as the result is below LARGEST_ERROR.
TILT = cython.declare(cython.double, 1.1)
CHORD = cython.declare(cython.double, 1.01)
LARGEST_ERROR = cython.declare(cython.double, 0.1)
NINE_ROUNDINGS = cython.declare(cython.double, 1e-15)  # for each coordinate
CELL_WIDTH = cython.declare(cython.double, 64)  # in reaches, so that few keys are near a border


@cython.final
@cython.cclass
class UnitRestrictions(Restrictions):
    """The normals start with this `error`. Two that are within `same` are one without asking.

    So are two that must be closer than the `gap`, which all that differ are known to exceed.

    `normals[level, i]` has the error `errors[level, i]`, and comes from the original plane
    `names[level, i]`. `flat[k]` is the plane that level k was restricted to. A vector's key is the
    size of its product with `probe`, so close vectors have close keys. Keys are hashed by cells
    that are wider than any error, in chains through `first_in` and `next_in`.
    """

    echelon: Any
    minors: Minors
    normals: cython.double[:, :, ::1]
    errors: cython.double[:, ::1]
    names: cython.int[:, ::1]
    flat: cython.int[::1]
    probe: cython.double[::1]
    keys: cython.double[::1]
    first_in: cython.int[::1]
    next_in: cython.int[::1]
    slot_of: cython.int[::1]
    shift: cython.int
    same: cython.double
    gap: cython.double

    def __init__(self, units: Any, error: float, same: float, echelon: Any, gap: float = 0) -> None:
        planes, rank = units.shape
        Restrictions.__init__(self, planes, rank)
        levels, bits = np.zeros((rank, planes, rank)), planes.bit_length() + 4
        levels[0], probe = units, np.sin(np.arange(1, rank + 1) ** 2)
        self.normals, self.errors = levels, np.full((rank, planes), error)
        self.names = np.tile(np.arange(planes, dtype=np.intc), (rank, 1))
        self.flat, self.probe = np.zeros(rank, np.intc), probe / np.linalg.norm(probe)
        self.keys, self.first_in = np.zeros(planes), np.full(1 << bits, -1, np.intc)
        self.next_in, self.slot_of = np.zeros(planes, np.intc), np.zeros(planes, np.intc)
        self.becomes, self.gap = np.zeros(planes, np.intc), gap
        self.shift, self.same = 64 - bits, same
        self.echelon, self.minors = echelon, echelon.minors()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def restrict_to(self, level: cython.int, plane: cython.int) -> cython.int:
        """Project the earlier planes, and keep each that has no twin in a cell within reach."""
        self.flat[level] = self.names[level, plane]
        reach: cython.double = 2 * self.project(level, plane) + 10 * NINE_ROUNDINGS
        per_cell: cython.double = 1 / (CELL_WIDTH * reach)
        count: cython.int = 0
        i: cython.int
        c: cython.int
        for i in range(plane):
            key: cython.double = self.keys[i]
            lower, upper = self.slot((key - reach) * per_cell), self.slot((key + reach) * per_cell)
            twin: cython.int = self.has_twin(level + 1, i, lower)
            if upper != lower and not twin:
                twin = self.has_twin(level + 1, i, upper)
            self.becomes[i] = twin - 1 if twin else count
            if twin:
                continue
            for c in range(self.rank - level - 1 if count < i else 0):
                self.normals[level + 1, count, c] = self.normals[level + 1, i, c]
            self.errors[level + 1, count] = self.errors[level + 1, i]
            self.names[level + 1, count] = self.names[level, i]
            slot = self.slot_of[count] = self.slot(key * per_cell)
            self.next_in[count], self.first_in[slot] = self.first_in[slot], count
            count += 1
        for i in range(count):
            self.first_in[self.slot_of[i]] = -1
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def swap(self, level: cython.int, one: cython.int, other: cython.int) -> cython.void:
        x, y = (
            cython.address(self.normals[level, one, 0]),
            cython.address(self.normals[level, other, 0]),
        )
        errors, names = cython.address(self.errors[level, 0]), cython.address(self.names[level, 0])
        c: cython.int
        for c in range(self.rank - level):
            x[c], y[c] = y[c], x[c]
        errors[one], errors[other] = errors[other], errors[one]
        names[one], names[other] = names[other], names[one]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def project(self, level: cython.int, plane: cython.int) -> cython.double:
        """Write the earlier planes to the next level, with their keys. Return the largest error."""
        last: cython.int = self.rank - level - 1
        normal: cython.p_double = cython.address(self.normals[level, plane, 0])
        tilt: cython.double = self.errors[level, plane]
        sign: cython.double = copysign(1, normal[last])
        per_mirror: cython.double = 1 / (1 + fabs(normal[last]))
        worst: cython.double = 0
        i: cython.int
        c: cython.int
        for i in range(plane):
            old: cython.p_double = cython.address(self.normals[level, i, 0])
            new: cython.p_double = cython.address(self.normals[level + 1, i, 0])
            share: cython.double = 0
            square: cython.double = 1e-300
            key: cython.double = 0
            for c in range(last + 1):
                share += old[c] * normal[c]
            mirrored: cython.double = (share + sign * old[last]) * per_mirror
            for c in range(last):
                new[c] = old[c] - mirrored * normal[c]
                square, key = square + new[c] * new[c], key + new[c] * self.probe[c]
            stretch: cython.double = 1 / sqrt(square)
            for c in range(last):
                new[c] *= stretch
            error: cython.double = self.errors[level, i]
            error += TILT * tilt * (fabs(share) + tilt + error) + (last + 8) * NINE_ROUNDINGS
            error *= CHORD * stretch
            error = error if error < LARGEST_ERROR else UNKNOWN
            self.errors[level + 1, i], self.keys[i] = error, fabs(key) * stretch
            worst = max(worst, error)
        return worst

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def slot(self, cell: cython.double) -> cython.int:
        return (
            cython.cast(cython.ulonglong, cython.cast(cython.longlong, cell + 1)) * FIBONACCI_HASH
            >> self.shift
        )

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def has_twin(self, level: cython.int, i: cython.int, slot: cython.int) -> cython.int:
        """1 more than the kept vector of this slot that is vector i up to its sign, or else 0."""
        j: cython.int = self.first_in[slot]
        c: cython.int
        while j >= 0:
            apart: cython.double = 0
            opposed: cython.double = 0
            for c in range(self.rank - level):
                x, y = self.normals[level, i, c], self.normals[level, j, c]
                apart, opposed = apart + (x - y) * (x - y), opposed + (x + y) * (x + y)
            apart = sqrt(min(apart, opposed))
            error: cython.double = self.errors[level, i] + self.errors[level, j]
            is_plain: cython.bint = apart < self.same or 2 * error < self.gap
            if apart <= error and (is_plain or self.ask(level, self.names[level - 1, i], j)):
                return j + 1
            j = self.next_in[j]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def ask(self, level: cython.int, name: cython.int, j: cython.int) -> cython.int:
        if self.minors is not None:
            for k in range(level):
                self.minors.chosen[k] = self.flat[k]
            self.minors.chosen[level] = name
            self.minors.chosen[level + 1] = self.names[level, j]
            answer: cython.int = self.minors.are_dependent(level + 2)
            if answer != TOO_FEW_PRIMES:
                return answer
        with cython.gil:
            flat = tuple(self.flat[:level])
            return self.echelon.coincide(flat, name, self.names[level, j])
