"""The rule for permutations that avoid 231 or +231, and for their trees and triangulations.

For trees this is the rotation Gray code of Lucas, Roelants van Baronaigien and Ruskey (1993). The
signed case is the paper's.

Think of the polygon's last point, the *hub*. A child splits the hub's fan of edges at one
neighbour, and gives the earlier ones to the new point. `spine[k]` stacks the neighbours among 0..k,
and its `Fan` says that there are `near` of them. They are also a tree's right spine, and the
positions at which k + 1 may be inserted. For 132 they are 0, 1 and 3: the children are 1324, 1432
and 4132.

A symmetric triangulation's hub has further neighbours on the far side, stacked in `far[k]`. The
value -(k + 1) may be inserted at as many positions, from `first_far` on. While the `central` edge
ends at the hub, the top of `far` is the new point's opposite.
"""

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import copy_inserting, copy_over, set_entry
from cython.cimports.graywalk.engine.uneven.rules.catalan.rows import Fan
from cython.cimports.graywalk.engine.uneven.walker import UnevenWalker
from cython.cimports.graywalk.engine.vectors import (
    insert_byte,
    key_rows_wide,
    replace_key_portable,
    replace_key_wide,
    split_keys,
)
from cython.cimports.libc.string import memcpy

from graywalk.engine import options

MOST_CHILDREN = 36  # of a node whose children have at most 32 diagonals


@cython.cclass
class CatalanWalker(UnevenWalker):
    """Rows are (signed) permutations. The digits go down the spine, and then along the far side."""

    def __init__(self, n: int, signed: bool, width: int, entry_bytes: int) -> None:
        UnevenWalker.__init__(self, n, width, entry_bytes)
        self.signed = signed
        self.fan_memory = np.array([[1, signed, 0, signed]] * (n + 1), np.intc)
        self.fans = cython.cast(cython.pointer[Fan], cython.address(self.fan_memory[0, 0]))
        self.spine = np.zeros((n + 1, n + 8), np.intc)
        self.far = np.ones((n + 1, n + 8 if signed else 1), np.intc)

    def expand(self, level: cython.int) -> cython.int:
        return self.fans[level].near + self.fans[level].far

    def descend(self, level: cython.int, digit: cython.int) -> cython.void:
        """The child keeps the spine up to the neighbour where it splits, and adds its own point."""
        if self.row_bytes:
            self.child(level, digit, cython.address(self.rows[level + 1, 0]))
        fan = self.fans[level]
        kept: cython.int = max(0, fan.near - digit)
        _copy_stack(
            cython.address(self.spine[level + 1, 0]), cython.address(self.spine[level, 0]), kept
        )
        self.spine[level + 1, kept] = level + 1
        if self.signed:
            _copy_stack(
                cython.address(self.far[level + 1, 0]), cython.address(self.far[level, 0]), fan.far
            )
            if kept == 0:
                fan.far -= digit - fan.near
                fan.first_far += digit - fan.near + 1
                fan.central = False
            elif fan.central:
                fan.far += kept == 1
                self.far[level + 1, fan.far - 1] = level + 2
        fan.near = kept + 1
        self.fans[level + 1] = fan

    def place(self, level: cython.int, digit: cython.int) -> cython.int:
        beyond: cython.int = digit - self.fans[level].near
        if beyond < 0:
            return level - self.spine[level, ~beyond]
        return level + 1 + self.fans[level].first_far + beyond

    def child(self, level: cython.int, digit: cython.int, out: cython.p_uchar) -> cython.void:
        beyond: cython.int = digit - self.fans[level].near
        parent: cython.p_uchar = cython.address(self.rows[level, 0])
        if beyond < 0:
            copy_inserting(
                out, parent, level, self.entry_bytes, self.spine[level, ~beyond], level + 1
            )
        else:
            position: cython.int = self.fans[level].first_far + beyond
            copy_inserting(out, parent, level, self.entry_bytes, position, -level - 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _copy_stack(out: cython.p_int, stack: cython.p_int, height: cython.int) -> cython.void:
    # Two vectors hold nearly every stack, and a fixed size spares a branch that is hard to predict.
    memcpy(out, stack, 32)
    if height > 8:
        memcpy(out, stack, 4 * height)


@cython.cclass
class ShortWalker(CatalanWalker):
    """An unsigned leaf of at most 16 bytes takes just one store."""

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep(
        self, digit: cython.int, heading: cython.int, count: cython.int, out: cython.p_uchar
    ) -> cython.void:
        n: cython.int = self.depth
        parent: cython.p_uchar = cython.address(self.rows[n - 1, 0])
        position: cython.p_int = cython.address(
            self.spine[n - 1, self.fans[n - 1].near - 1 - digit]
        )
        for _ in range(count):
            insert_byte(out, parent, position[0], n)
            out, position = out + n, position - heading


@cython.cclass
class TreeWalker(CatalanWalker):
    """Rows are each vertex's parent. The rest of the spine becomes the new one's left child."""

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def child(self, level: cython.int, digit: cython.int, out: cython.p_uchar) -> cython.void:
        self.children(level, digit, 1, 1, out)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep(
        self, digit: cython.int, heading: cython.int, count: cython.int, out: cython.p_uchar
    ) -> cython.void:
        self.children(self.depth - 1, digit, heading, count, out)

    @cython.cfunc
    @cython.final
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def children(
        self,
        level: cython.int,
        digit: cython.int,
        heading: cython.int,
        count: cython.int,
        out: cython.p_uchar,
    ) -> cython.void:
        """Each is the parent with two entries changed: the new vertex's, and its left child's."""
        top: cython.p_int = cython.address(self.spine[level, self.fans[level].near - 1])
        row: cython.p_uchar = cython.address(self.rows[level, 0])
        size: cython.Py_ssize_t = self.entry_bytes
        top[1] = level + 1  # without a left child, the new vertex's own entry takes the write
        above: cython.p_int = top - digit
        for _ in range(count):
            parent: cython.int = above[0]
            left_child: cython.int = above[1]
            copy_over(out, row, level * size)
            set_entry(out, left_child - 1, size, level + 1)
            set_entry(out, level, size, parent)
            out, above = out + (level + 1) * size, above - heading


@cython.final
@cython.cclass
class TriangulationWalker(CatalanWalker):
    """Rows are sorted diagonals, with the points named as in the full polygon.

    `diagonals[k]` holds those of the child `shown[k]` of level k - 1, each as one key of two
    entries. The first child adds an ear to its parent, and each later one is a flip from the last.
    Short leaves are made a whole `fibre` at a time, from a list of those `changes`.
    """

    diagonals: cython.uchar[:, ::1]
    shown: cython.int[::1]
    changes: cython.int[::1]
    fibre: cython.uchar[:, ::1]
    no_key: cython.int
    wide: cython.bint

    def __init__(self, n: int, signed: bool, width: int, entry_bytes: int) -> None:
        CatalanWalker.__init__(self, n, signed, width, entry_bytes)
        self.no_key = (1 << 16 * entry_bytes - 1) - 1
        keys = np.full((n + 1, 2 * n + 40), self.no_key, f"i{2 * entry_bytes}")
        keys[:, : 2 // entry_bytes] = 0  # the keys begin at byte 4, after a smaller one
        self.wide = options.current().is_wide
        self.diagonals = keys.view(np.uint8)
        self.shown = np.zeros(n + 1, np.intc)
        self.changes, self.fibre = (
            np.zeros(4 * MOST_CHILDREN, np.intc),
            np.zeros((MOST_CHILDREN, 64), "B"),
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        """Also start the next level at its first child."""
        keys: cython.p_uchar = cython.address(self.diagonals[level + 1, 4])
        length: cython.int = self.length(level)
        copy_over(
            keys, cython.address(self.diagonals[level, 4]), 2 * self.entry_bytes * (length + 2)
        )
        ear: cython.int = self.key(level, self.depth + 1)
        if length < self.length(level + 1):
            self.replace(keys, length + 1, self.no_key, ear, True)
        if length + 1 < self.length(level + 1):
            self.replace(keys, length + 2, self.no_key, self.key(0, self.opposite(level)), True)
        self.shown[level + 1] = 0
        return self.fans[level].near + self.fans[level].far

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def child(self, level: cython.int, digit: cython.int, out: cython.p_uchar) -> cython.void:
        shown: cython.int = self.shown[level + 1]
        while shown != digit:
            self.flip(level, shown if shown < digit else shown - 1, shown < digit)
            shown += 1 if shown < digit else -1
        self.shown[level + 1] = digit
        if level + 1 < self.depth:
            return
        keys: cython.p_uchar = cython.address(self.diagonals[level + 1, 4])
        split_keys(out, keys, self.length(level + 1), 2 * self.entry_bytes)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep(
        self, digit: cython.int, heading: cython.int, count: cython.int, out: cython.p_uchar
    ) -> cython.void:
        """Write `count` children on the last level, from `digit` on in the direction `heading`.

        If a row fits 64 bytes, `changes` gets the diagonals that each step exchanges, and `fibre`
        the children from the first on. Each is copied as 64 bytes, so `out` needs its slack.
        """
        level: cython.int = self.depth - 1
        size: cython.Py_ssize_t = self.row_bytes
        k: cython.int
        if not (self.wide and self.entry_bytes == 1 and size <= 64) or self.shown[self.depth]:
            for k in range(count):
                self.child(level, digit + k * heading, out + k * size)
            return
        changes: cython.p_int = cython.address(self.changes[0])
        rows: cython.p_uchar = cython.address(self.fibre[0, 0])
        last: cython.int = digit + count - 1 if heading > 0 else digit
        each: cython.int = 1 + self.signed
        hub: cython.int = self.depth + 1
        one: cython.int = self.neighbour(level, 0)
        for k in range(last):
            other: cython.int = self.neighbour(level, k + 1)
            pairs: cython.p_int = changes + 2 * each * k
            pairs[0], pairs[1] = self.key(one, hub), self.key(level + 1, other)
            if self.signed:  # the central edge is its own image, and then this pair changes nothing
                mirrored: cython.int = self.key(hub + level + 1, self.opposite(other))
                pairs[2] = self.key(self.opposite(one), 0) if one else pairs[1]
                pairs[3] = mirrored if one else pairs[1]
            one = other
        key_rows_wide(rows, cython.address(self.diagonals[self.depth, 4]), changes, each, last + 1)
        for k in range(count):
            memcpy(out + k * size, rows + 64 * (digit + k * heading), 64)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def flip(self, level: cython.int, digit: cython.int, forwards: cython.bint) -> cython.void:
        """Go between the children `digit` and `digit + 1`."""
        keys: cython.p_uchar = cython.address(self.diagonals[level + 1, 4])
        length: cython.int = self.length(level + 1)
        hub: cython.int = self.depth + 1
        one: cython.int = self.neighbour(level, digit)
        other: cython.int = self.neighbour(level, digit + 1)
        self.replace(keys, length, self.key(one, hub), self.key(level + 1, other), forwards)
        if self.signed and one != 0:
            mirrored: cython.int = self.key(hub + level + 1, self.opposite(other))
            self.replace(keys, length, self.key(self.opposite(one), 0), mirrored, forwards)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def replace(
        self,
        keys: cython.p_uchar,
        length: cython.int,
        one: cython.int,
        other: cython.int,
        forwards: cython.bint,
    ) -> cython.void:
        """Put `other` for `one` among the sorted keys, or the other way round."""
        old: cython.int = one if forwards else other
        if self.wide:
            replace_key_wide(keys, length, 2 * self.entry_bytes, old, one ^ other ^ old)
        else:
            replace_key_portable(keys, length, 2 * self.entry_bytes, old, one ^ other ^ old)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def key(self, a: cython.int, b: cython.int) -> cython.int:
        return min(a, b) << 8 * self.entry_bytes | max(a, b)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def neighbour(self, level: cython.int, digit: cython.int) -> cython.int:
        beyond: cython.int = digit - self.fans[level].near
        if beyond < 0:
            return self.spine[level, ~beyond]
        return self.opposite(self.far[level, self.fans[level].far - 1 - beyond])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def opposite(self, point: cython.int) -> cython.int:
        return point + self.depth + 1 if point <= self.depth else point - self.depth - 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def length(self, level: cython.int) -> cython.int:
        """The number of diagonals of a node."""
        return max(0, (2 * level if self.signed else level) - 1)
