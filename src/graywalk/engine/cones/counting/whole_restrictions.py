# cython: infer_types=True
"""Restrictions of small integer normals, exactly, by Bareiss's fraction-free elimination (1968).

Floats hold the integers, so that four planes go at once. What stays true: each entry is a minor of
the original normals, below 2^26. By lemma 9 of docs/exactness.md the arithmetic is then exact, and
so is the test for parallel vectors. Past that size, `OverflowError` is raised.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones import quads
from cython.cimports.graywalk.engine.cones.counting.restrictions import Restrictions
from cython.cimports.graywalk.engine.cones.quads import Quad, at, four
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy

LIMIT = cython.declare(cython.double, 1 << 26)  # lemma 9 of docs/exactness.md
MIXER = cython.declare(cython.double, 2.718281828459045)  # any irrational number would do


@cython.final
@cython.cclass
class WholeRestrictions(Restrictions):
    """`normals[level, c]` has coordinate c of each plane, and `divisor[level]` the last pivot.

    `scaled` has the newest level's vectors, each divided by its last entry that is not 0, so
    parallel ones are equal. `keys` mixes those entries. Equal keys meet in one of the `slots`, and
    the last to be written there stays, so no slot is ever cleared. `kept` lists the planes that are
    not repeated later.
    """

    normals: cython.double[:, :, ::1]
    scaled: cython.double[:, ::1]
    keys: cython.double[::1]
    divisor: cython.double[::1]
    slots: cython.ushort[::1]
    slot_of: cython.int[::1]
    kept: cython.int[::1]
    shift: cython.int

    def __init__(self, normals: Any) -> None:
        planes, rank = normals.shape
        if planes > 1 << 16:
            raise OverflowError("a slot has 16 bits for its plane")
        Restrictions.__init__(self, planes, rank)
        stride, bits = planes // 4 * 4 + 4, planes.bit_length() + 6
        levels = np.zeros((rank, rank, stride))
        levels[0, :, :planes] = normals.T
        self.normals, self.scaled, self.keys = levels, np.zeros((rank, stride)), np.zeros(stride)
        self.divisor, self.slots, self.shift = np.ones(rank), np.zeros(1 << bits, "H"), 64 - bits
        self.slot_of, self.kept = np.zeros(stride, np.intc), np.zeros(stride, np.intc)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def restrict_to(self, level: cython.int, plane: cython.int) -> cython.int:
        """Eliminate one coordinate with this plane, and then drop the repeats."""
        size: cython.Py_ssize_t = self.normals.shape[2]
        old: cython.p_double = cython.address(self.normals[level, 0, 0])
        new: cython.p_double = cython.address(self.normals[level + 1, 0, 0])
        scaled: cython.p_double = cython.address(self.scaled[0, 0])
        left: cython.int = self.rank - level - 1
        pivot: cython.int = left
        while old[pivot * size + plane] == 0:
            pivot -= 1
        self.divisor[level + 1] = old[pivot * size + plane]
        lead, shrink = four(self.divisor[level + 1]), four(1 / self.divisor[level])
        largest: Quad = four(0)
        i: cython.int
        c: cython.int
        for i in range(0, plane, 4):
            last, key, along = four(0), four(0), at(old + pivot * size + i)[0]
            for c in range(left):
                column: cython.p_double = old + (c + (c >= pivot)) * size
                x: Quad = (at(column + i)[0] * lead - four(column[plane]) * along) * shrink
                x = at(new + c * size + i)[0] = quads.rounded(x)
                last, largest = (
                    quads.unless_zero(x, x, last),
                    quads.larger(largest, quads.magnitude(x)),
                )
            for c in range(left):
                x = at(scaled + c * size + i)[0] = at(new + c * size + i)[0] / last + four(0)
                key = key * four(MIXER) + x
            at(cython.address(self.keys[i]))[0] = key
        self.check(quads.largest(largest))
        self.fill_slots(plane)
        count: cython.int = 0
        # A plane that keeps its slot is not repeated later. Often all do, and nothing is compared.
        while count < plane and self.slots[self.slot_of[count]] == count:
            self.kept[count] = count
            count += 1
        for i in range(count, plane):
            self.kept[count] = i
            count += self.is_last_of_its_kind(i, plane, scaled, left)
        if count < plane:
            self.kept[count] = self.kept[count + 1] = self.kept[count + 2] = 0
            for c in range(left):
                for i in range(0, count, 4):
                    quads.gather(new + c * size + i, new + c * size, cython.address(self.kept[i]))
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def count_points(self, level: cython.int, count: cython.int) -> cython.int:
        """On a line, a point is just one ratio."""
        size: cython.Py_ssize_t = self.normals.shape[2]
        normals: cython.p_double = cython.address(self.normals[level, 0, 0])
        keys: cython.p_double = cython.address(self.keys[0])
        largest: Quad = four(0)
        points: cython.int = 1
        plane: cython.int
        i: cython.int
        for plane in range(2, count):
            pivot: cython.int = (normals[plane] == 0) * (1 + (normals[size + plane] == 0))
            x: cython.p_double = normals + pivot * size
            y: cython.p_double = normals + size if pivot == 0 else normals
            z: cython.p_double = normals + size if pivot == 2 else normals + 2 * size
            for i in range(0, plane, 4):
                rise: Quad = at(y + i)[0] * four(x[plane]) - four(y[plane]) * at(x + i)[0]
                run: Quad = at(z + i)[0] * four(x[plane]) - four(z[plane]) * at(x + i)[0]
                largest = quads.larger(largest, quads.magnitude(rise) + quads.magnitude(run))
                at(keys + i)[0] = quads.unless_zero(run, rise / run + four(0), four(LIMIT))
            self.fill_slots(plane)
            for i in range(plane):
                points += self.is_last_of_its_kind(i, plane, keys, 1)
        self.check(quads.largest(largest) / fabs(self.divisor[level]))
        return points

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def check(self, largest: cython.double) -> cython.int:
        if largest >= LIMIT:
            with cython.gil:
                raise OverflowError
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def fill_slots(self, count: cython.int) -> cython.void:
        bits: cython.ulonglong = 0
        shift: cython.int = self.shift
        i: cython.int
        for i in range(count):
            memcpy(cython.address(bits), cython.address(self.keys[i]), 8)
            slot: cython.int = (bits ^ bits >> 32) * FIBONACCI_HASH >> shift
            self.slot_of[i], self.slots[slot] = slot, i

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def is_last_of_its_kind(
        self, i: cython.int, count: cython.int, columns: cython.p_double, width: cython.int
    ) -> cython.bint:
        """Its slot has the answer, unless another kind came there later."""
        other: cython.int = self.slots[self.slot_of[i]]
        if self.are_equal(i, other, columns, width):
            return other == i
        for other in range(i + 1, count):  # noqa: SIM110 (a generator would not be compiled)
            if self.are_equal(i, other, columns, width):
                return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def are_equal(
        self, i: cython.int, j: cython.int, columns: cython.p_double, width: cython.int
    ) -> cython.bint:
        differ: cython.bint = False
        c: cython.int
        for c in range(width):
            differ |= columns[c * self.scaled.shape[1] + i] != columns[c * self.scaled.shape[1] + j]
        return not differ
