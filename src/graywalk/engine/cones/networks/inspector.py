# cython: infer_types=True
"""Follow given masks down a tree of cells, and ask the rule about each region."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.walk.walker import LEAF, Rule, set_side, side_of
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.libc.string import memcmp


@cython.cclass
class CellRule(Rule):
    """If it `enters_leaves`, it never leaves a last split to the walker.

    Then its other methods speak of the region for which `enter` has just returned `LEAF`.
    """

    def write_point(self, point: cython.p_double) -> cython.int:
        """A guess at a point deep inside, in homogeneous coordinates."""
        return 0

    def mark_walls(self, planes: cython.p_uchar) -> cython.int:
        """Set the entry of each split that has a facet of the region."""
        return 0

    def write_volume(self, volume: cython.p_double) -> cython.int:
        """In the rule's coordinates. It is left as it was where floats cannot tell."""
        return 0


@cython.final
@cython.cclass
class Inspector:
    """`splits` has the planes that split the `depth` cells above the last region.

    A descent starts where it parts from the last, so masks in the listing's order cost no more than
    the listing. `depth` is -1 if there is no last one. It is for one thread, and of no use after an
    error.
    """

    rule: CellRule
    splits: cython.int[::1]
    depth: cython.int
    entered: cython.longlong
    columns: cython.int

    def __init__(self, rule: CellRule, columns: int) -> None:
        self.rule, self.columns, self.depth = rule, columns, -1
        self.splits, rule.enters_leaves = np.zeros(rule.planes + 1, np.intc), True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def go_to(self, mask: cython.p_ulonglong) -> cython.int:
        """Take the mask's side of each split, and say whether that leads to its region."""
        negative, known = self.rule.negative, self.depth
        depth: cython.int = 0
        while depth < known and side_of(mask, self.splits[depth]) == side_of(
            negative, self.splits[depth]
        ):
            depth += 1
        if depth != known:
            self.depth = -1  # in case of an error on the way
            split: cython.int = self.rule.enter(0, 0) if known < 0 else 2 * self.splits[depth]
            while split != LEAF:
                self.splits[depth], side = split >> 1, side_of(mask, split >> 1)
                set_side(negative, split >> 1, side)
                depth, self.entered = depth + 1, self.entered + 1
                split = self.rule.enter(depth, side)
            self.depth = depth
        if self.entered > self.rule.patience:
            self.entered = 0
            check_interrupt()
        return memcmp(mask, negative, self.rule.planes // 8) == 0

    @cython.cfunc
    def checked(self, masks: cython.ulonglong[:, ::1]) -> cython.Py_ssize_t:
        if 64 * masks.shape[1] != self.rule.planes:
            raise ValueError("the masks are of another length")
        return masks.shape[0]

    def are_regions(self, masks: cython.ulonglong[:, ::1]) -> Any:
        found: cython.uchar[::1] = np.zeros(self.checked(masks), np.uint8)
        with cython.nogil:
            for k in range(masks.shape[0]):
                found[k] = self.go_to(cython.address(masks[k, 0]))
        return np.asarray(found).view(bool)

    def walls(self, masks: cython.ulonglong[:, ::1]) -> Any:
        """For each region, whether each plane is a wall."""
        found: cython.uchar[:, ::1] = np.zeros((self.checked(masks), self.rule.planes), np.uint8)
        with cython.nogil:
            for k in range(masks.shape[0]):
                self.go_to(cython.address(masks[k, 0]))
                self.rule.mark_walls(cython.address(found[k, 0]))
        return np.asarray(found).view(bool)

    def points(self, masks: cython.ulonglong[:, ::1]) -> tuple[Any, Any]:
        """For each region, a guess at a point, and whether each plane is a split above it."""
        points: cython.double[:, ::1] = np.zeros((self.checked(masks), self.columns))
        splits: cython.uchar[:, ::1] = np.zeros((masks.shape[0], self.rule.planes), np.uint8)
        with cython.nogil:
            for k in range(masks.shape[0]):
                self.go_to(cython.address(masks[k, 0]))
                self.rule.write_point(cython.address(points[k, 0]))
                for depth in range(self.depth):
                    splits[k, self.splits[depth]] = 1
        return np.asarray(points), np.asarray(splits).view(bool)

    def volumes(self, masks: cython.ulonglong[:, ::1]) -> Any:
        """NaN where floats cannot tell, or a mask is no region."""
        found: cython.double[::1] = np.full(self.checked(masks), np.nan)
        with cython.nogil:
            for k in range(masks.shape[0]):
                if self.go_to(cython.address(masks[k, 0])):
                    self.rule.write_volume(cython.address(found[k]))
        return np.asarray(found)
