"""Trees that keep only some places of each fibre.

A *place* is a position in the whole fibre, such as a gap of a permutation, counted from the right.
A node's *digit* is its rank among the places that are kept. If 4 may go into 132 only at the ends
and before 3, the places are 0, 2 and 3, and their digits 0, 1 and 2.
"""

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import copy_inserting, entry, set_entry
from cython.cimports.graywalk.engine.uneven.walker import UnevenWalker
from cython.cimports.graywalk.engine.vectors import insert_byte


@cython.cclass
class PlaceWalker(UnevenWalker):
    """`expand` lists the places that are kept, in `places`. No fibre has more than `longest`."""

    def __init__(self, depth: int, longest: int, width: int, entry_bytes: int) -> None:
        UnevenWalker.__init__(self, depth, width, entry_bytes)
        self.places = np.zeros((depth, longest + 8), np.intc)  # a vector may overshoot

    def place(self, level: cython.int, digit: cython.int) -> cython.int:
        return self.places[level, digit]


@cython.cclass
class LanguageWalker(PlaceWalker):
    """Rows are (signed) permutations, and a flip is a value and the steps that it jumps.

    Place d leaves d entries of the full notation to the right of the new value. The `fixed` largest
    values never leave place 0, so they have no levels and end every row. If it `is_tame`, the
    larger values stand at the ends whenever a smaller one moves.
    """

    def __init__(
        self, n: int, signed: bool, entry_bytes: int, fixed: int = 0, is_tame: bool = False
    ) -> None:
        PlaceWalker.__init__(self, n - fixed, 2 * n, n, entry_bytes)
        self.signed, self.fixed, self.is_tame = signed, fixed, is_tame
        self.flip_width = 2
        i: cython.int
        for i in range(fixed):
            set_entry(cython.address(self.rows[0, 0]), i, entry_bytes, self.depth + 1 + i)

    def child(self, level: cython.int, digit: cython.int, out: cython.p_uchar) -> cython.void:
        position: cython.int = level - self.places[level, digit]
        value: cython.int = level + 1 if position >= 0 else -level - 1
        parent: cython.p_uchar = cython.address(self.rows[level, 0])
        position = max(position, ~position)
        copy_inserting(out, parent, level + self.fixed, self.entry_bytes, position, value)

    def descend(self, level: cython.int, digit: cython.int) -> cython.void:
        out: cython.p_uchar = cython.address(self.rows[level + 1, 0])
        if self.row_bytes > 16:
            self.child(level, digit, out)
        else:
            position: cython.int = level - self.places[level, digit]
            value: cython.int = level + 1 if position >= 0 else -level - 1
            insert_byte(out, cython.address(self.rows[level, 0]), max(position, ~position), value)

    def sweep(
        self, digit: cython.int, heading: cython.int, count: cython.int, out: cython.p_uchar
    ) -> cython.void:
        """A leaf of up to 16 bytes takes one vector store."""
        n: cython.int = self.depth
        width: cython.Py_ssize_t = self.row_bytes
        if width > 16:
            UnevenWalker.sweep(self, digit, heading, count, out)
            return
        parent: cython.p_uchar = cython.address(self.rows[n - 1, 0])
        place: cython.p_int = cython.address(self.places[n - 1, digit])
        for _ in range(count):
            position: cython.int = n - 1 - place[0]
            insert_byte(out, parent, max(position, ~position), n if position >= 0 else -n)
            out, place = out + width, place + heading

    def flips(
        self,
        level: cython.int,
        digit: cython.int,
        heading: cython.int,
        count: cython.int,
        out: cython.p_int,
    ) -> cython.void:
        """A jump's steps are the difference of two places."""
        place: cython.p_int = cython.address(self.places[level, digit])
        for _ in range(count):
            out[0], out[1] = level + 1, place[0] - place[heading]
            out, place = out + 2, place + heading
        if self.signed and not self.is_tame:
            # The value also passes negatives of larger ones, so compare the last leaf and this one.
            last: cython.int = self.depth - 1
            leaf: cython.p_uchar = cython.address(self.rows[self.depth, 0])
            if level < last:
                out -= 2
                out[1] -= _negatives_before(leaf, self.depth, self.entry_bytes, level + 1)
                self.child(last, self.digit[last], leaf)
                out[1] += _negatives_before(leaf, self.depth, self.entry_bytes, level + 1)
            else:
                self.child(last, digit + count * heading, leaf)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _negatives_before(
    row: cython.p_uchar, n: cython.int, size: cython.Py_ssize_t, value: cython.int
) -> cython.int:
    """How many entries below -value stand left of `value` in the full notation."""
    position: cython.int = 0
    count: cython.int = 0
    i: cython.int
    for i in range(n):
        if entry(row, i, size) == value or entry(row, i, size) == -value:
            position = i if entry(row, i, size) > 0 else ~i
    for i in range(n):
        count += entry(row, i, size) < -value and i < position
        count += entry(row, i, size) > value and ~i < position
    return count
