# cython: infer_types=True
"""The flats of one rank, depth first, each reached by its least basis.

A flat's restriction has one plane for each flat that covers it, which stands for a class of the
original planes. In a least basis, each plane is the least of its class, and later than the last.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.counting.restrictions import Restrictions
from cython.cimports.graywalk.engine.interrupts import check_interrupt

ON_THE_FLAT = cython.declare(cython.int, -1)
PATIENCE = cython.declare(cython.int, 1024)  # restrictions between two looks for Ctrl-C


@cython.final
@cython.cclass
class FlatWalker:
    """At level k, the flat of the planes `basis[:k]` has `sizes[k]` classes.

    `classes[k, plane]` is the place of a plane's class in level k of `restrictions`, or
    `ON_THE_FLAT`. `least[k, c]` is the least plane of class c, or past all planes if the class may
    not be taken. `basis[k]` is the plane that was last tried at level k.
    """

    restrictions: Restrictions
    planes: cython.int
    wanted: cython.int
    level: cython.int
    done: cython.int
    is_affine: cython.bint
    classes: cython.int[:, ::1]
    least: cython.int[:, ::1]
    sizes: cython.int[::1]
    left: cython.int[::1]
    basis: cython.int[::1]

    def __init__(self, restrictions: Restrictions, wanted: int, is_affine: bool) -> None:
        """The rank `wanted` is at least 1 and below the whole. `restrictions` must be a new
        `UnitRestrictions`.

        If it `is_affine`, no flat lies in the last plane.
        """
        if not 0 < wanted < restrictions.rank:
            raise ValueError("the rank must be that of a proper flat")
        self.restrictions, self.planes = restrictions, restrictions.planes
        self.wanted, self.is_affine = wanted, is_affine
        self.classes, self.least = np.zeros((2, wanted + 1, self.planes), np.intc)
        self.sizes, self.left, self.basis = np.zeros((3, wanted + 1), np.intc)
        for plane in range(self.planes):
            self.classes[0, plane] = plane
        self.sizes[0] = self.planes
        self.open_level(0, -1)

    def flats(self, plane_of_row: cython.int[::1], most: cython.int) -> list[Any]:
        """The next ones, each as its rows. A row that is no plane has -1."""
        found: list[Any] = []
        while len(found) < most and self.advance():
            classes = cython.address(self.classes[self.level, 0])
            chosen: cython.int = classes[self.basis[self.level]]
            rows = []
            for row in range(plane_of_row.shape[0]):
                plane = plane_of_row[row]
                if plane >= 0 and (classes[plane] == ON_THE_FLAT or classes[plane] == chosen):
                    rows.append(row)
            found.append(tuple(rows))
        return found

    def count(self) -> int:
        """How many flats are left. Those that share all but their last plane count at once."""
        count: cython.longlong = 0
        with cython.nogil:
            while self.advance():
                count += 1 + self.left[self.level]
                self.left[self.level] = 0
        return count

    def regions_on_all(self) -> int:
        """The sum, over the flats, of the number of regions of the cone's restriction."""
        lines: cython.longlong = 0
        while self.advance():
            if self.wanted == self.restrictions.rank - 1:
                lines += 1
                continue
            with cython.nogil:
                self.restrictions.count(self.wanted, self.restrict(self.level))
            check_interrupt()
        by_power: Sequence[int] = self.restrictions.tally.sum(axis=0).tolist()
        return 2 * int(lines) + sum([times << n for n, times in enumerate(by_power)])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def advance(self) -> cython.int:
        """Go to the next flat, which is that of `basis[:wanted]`. Say whether there is one."""
        while self.level >= 0:
            level = self.level
            if self.left[level] < self.wanted - level:  # too few classes are left for a basis
                self.level -= 1
                continue
            plane: cython.int = self.basis[level] + 1
            while (
                self.classes[level, plane] < 0
                or self.least[level, self.classes[level, plane]] != plane
            ):
                plane += 1
            self.basis[level] = plane
            self.left[level] -= 1
            if level + 1 == self.wanted:
                return True
            self.restrict(level)
            self.open_level(level + 1, plane)
            self.level, self.done = level + 1, self.done + 1
            if self.done % PATIENCE == 0:
                check_interrupt()
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def restrict(self, level: cython.int) -> cython.int:
        """Make the next level for `basis[level]`, and return its size.

        `restrict_to` takes the planes before one, so that one changes places with the last.
        """
        chosen, last = self.classes[level, self.basis[level]], self.sizes[level] - 1
        self.restrictions.swap(level, chosen, last)
        self.sizes[level + 1] = self.restrictions.restrict_to(level, last)
        self.restrictions.swap(level, chosen, last)
        for plane in range(self.planes):
            own: cython.int = self.classes[level, plane]
            if own in (ON_THE_FLAT, chosen):
                self.classes[level + 1, plane] = ON_THE_FLAT
            else:
                self.classes[level + 1, plane] = self.restrictions.becomes[
                    chosen if own == last else own
                ]
        return self.sizes[level + 1]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def open_level(self, level: cython.int, after: cython.int) -> cython.void:
        """Find its `least`, and how many classes are `left` whose least plane is past `after`."""
        for plane in range(self.planes - 1, -1, -1):
            if self.classes[level, plane] >= 0:
                self.least[level, self.classes[level, plane]] = plane
        if self.is_affine:
            self.least[level, self.classes[level, self.planes - 1]] = self.planes
        self.basis[level], self.left[level] = after, 0
        for c in range(self.sizes[level]):
            self.left[level] += after < self.least[level, c] < self.planes
