"""The zigzag walk on an even tree, written once. It is the reflected mixed-radix Gray code.

The last few levels form a *tile*: the leaves below one *parent*. The walk runs through the tile
below each parent, forwards and backwards in turn, and only the parents are stepped one at a time. A
subclass gives the rule for children: what a move does, and which flips the tile holds.

With the radices 2 and 3 and a tile of one level, the digits run 00 01 02, then the parent moves,
and then 12 11 10.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.graywalk.engine.even.walker import copy_flips
from cython.cimports.graywalk.engine.walker import Walker

from graywalk.engine import options
from graywalk.engine.even.tree import Start


@cython.cclass
class Odometer:
    """Reflected mixed-radix digits, stepped without a loop by focus pointers.

    This is algorithm H of Knuth, The Art of Computer Programming, section 7.2.1.1. A level rests
    from the end of its sweep until a level above it moves. `focus[k + 1]` skips the run of resting
    levels that ends at level k, so `focus[levels]` is one more than the next mover. `direction[k]`
    is the way that level k will move next. Every radix must be at least 2.
    """

    def __init__(
        self, radices: Sequence[int], digits: Sequence[int], directions: Sequence[int]
    ) -> None:
        self.levels = len(radices)
        self.radix = np.array(radices, np.intc)
        self.digit = np.array(digits, np.intc)
        self.direction = np.array(directions, np.intc)
        self.focus = np.arange(self.levels + 1, dtype=np.intc)
        level: cython.int
        for level in range(self.levels):
            if not 0 <= self.digit[level] + self.direction[level] < self.radix[level]:
                self.direction[level] *= -1
                self.focus[level + 1] = self.focus[level]
                self.focus[level] = level

    def rewind(self) -> cython.void:
        level: cython.int
        for level in range(self.levels):
            self.digit[level] = 0
            self.direction[level] = 1
            self.focus[level + 1] = level + 1
        self.focus[0] = 0

    def step(self) -> cython.int:
        """Return the level that moves, or -1 at the end.

        Its digit goes between `edge` and `edge + 1`, upwards if `heading` is 1.
        """
        level: cython.int = self.focus[self.levels] - 1
        if level < 0:
            return -1
        self.focus[self.levels] = self.levels
        heading: cython.int = self.direction[level]
        digit: cython.int = self.digit[level] + heading
        self.digit[level] = digit
        self.heading = heading
        self.edge = digit - (heading > 0)
        if digit == 0 or digit == self.radix[level] - 1:
            self.direction[level] = -heading
            self.focus[level + 1] = self.focus[level]
            self.focus[level] = level
        return level


@cython.cclass
class EvenWalker(Walker):
    """It never notices the end of its listing.

    `tile` holds the `tile_size - 1` flips of the current tile, forwards, and `tile_place` is how
    many of its leaves have been passed. Past the last leaf it writes filler, so a wrong count
    cannot take it outside its arrays.
    """

    def __init__(self, start: Start, row_bytes: int) -> None:
        self.parents = Odometer(start.radices, start.digits, start.directions)
        Walker.__init__(self, row_bytes, 1)
        self.wide = options.current().is_wide
        self.tile = cython.NULL
        self.tile_size = start.tile_size
        self.tile_place = start.tile_place
        self.tile_backwards = start.tile_backwards

    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        if self.row_bytes:
            self.fill(out, room)
        return room

    def next_flips(self, out: cython.p_int, room: cython.longlong) -> cython.longlong:
        self.fill_flips(out, room)
        return room

    def move(self, level: cython.int, edge: cython.int, heading: cython.int) -> cython.int:
        """Move the parent along an edge of `level`, update `tile`, and return the flip."""
        return 0

    def apply(
        self, out: cython.p_uchar, flips: cython.p_int, count: cython.Py_ssize_t
    ) -> cython.void:
        """For each flip, write the current row and then change it."""

    def fill(self, out: cython.p_uchar, count: cython.Py_ssize_t) -> cython.void:
        """Write rows that are not empty. Here it finds a batch of flips, and applies them."""
        flips = cython.declare(cython.int[1024])
        while count > 0:
            batch: cython.Py_ssize_t = min(count, 1024)
            self.fill_flips(flips, batch)
            self.apply(out, flips, batch)
            out += batch * self.row_bytes
            count -= batch

    def next_parent(self) -> cython.int:
        """Go on to the next tile, which runs the other way, and return the flip."""
        level: cython.int = self.parents.step()
        self.tile_place = 0
        self.tile_backwards = not self.tile_backwards
        if level < 0:
            return 0
        return self.move(level, self.parents.edge, self.parents.heading)

    def fill_flips(self, out: cython.p_int, count: cython.Py_ssize_t) -> cython.void:
        """Copy the rest of each tile, with the parent's flip between two."""
        length: cython.Py_ssize_t = self.tile_size - 1
        while count > 0:
            inside: cython.Py_ssize_t = min(count, length - self.tile_place)
            copy_flips(out, self.tile, length, self.tile_place, inside, self.tile_backwards)
            if inside == count:
                self.tile_place += inside
                return
            out[inside] = self.next_parent()
            out += inside + 1
            count -= inside + 1
