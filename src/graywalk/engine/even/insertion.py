"""The rule for (signed) permutations: plain changes (Steinhaus, Johnson and Trotter), and type B's.

A child is its parent with the largest value inserted. That value sweeps from the right end to the
left, and in a signed permutation then changes its sign and sweeps back. Flip i swaps the entries i
- 1 and i, and flip 0 negates the first entry.

Every tile has the same flips, and its rows are one fixed byte shuffle of its parent. Below ab, they
are ab3, a3b, 3ab, whatever a and b are.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import entry, set_entry
from cython.cimports.graywalk.engine.even.walker import EvenWalker
from cython.cimports.graywalk.engine.vectors import (
    shuffle_portable,
    shuffle_wide,
    sweep_portable,
    sweep_wide,
)
from cython.cimports.libc.string import memcpy

from graywalk.engine import SLACK
from graywalk.engine.even.tree import Start

SHUFFLE_WIDTH = 32
"""The most entries that a parent may have in a byte shuffle."""
ONE_VECTOR = 16  # bytes that one instruction shuffles


@cython.cclass
class InsertionWalker(EvenWalker):
    """Rows are made by applying flips.

    `parent` holds the values 1..k that are above the tile, and `place` is its inverse. At the start
    and at the end of a tile, `margins` of the larger values stand to the parent's left.
    """

    signed: cython.bint
    parent: cython.int[::1]
    place: cython.int[::1]
    tile_flips: cython.int[::1]
    margins: cython.int[2]
    row: cython.uchar[::1]
    entry_bytes: cython.Py_ssize_t

    def __init__(
        self,
        start: Start,
        signed: bool,
        parent: Sequence[int],
        row: Any,
        tile_flips: Any,
        margin: int,
    ) -> None:
        EvenWalker.__init__(self, start, row.nbytes)
        self.signed = signed
        self.parent = np.array(parent, np.intc)
        self.place = np.argsort(np.abs([0, *parent])).astype(np.intc) - 1
        self.tile_flips = np.array(tile_flips, np.intc)
        self.tile = cython.address(self.tile_flips[0])
        self.margins[0], self.margins[1] = 0, margin
        self.row = row.view(np.uint8)
        self.entry_bytes = row.itemsize

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def move(self, level: cython.int, edge: cython.int, heading: cython.int) -> cython.int:
        """In a signed walk the place in the fibre gives the position. Otherwise `place` does."""
        flip: cython.int
        if self.signed:
            flip = level - edge if edge < level else edge - level
        else:
            flip = self.place[level + 2] + (heading < 0)
        if flip == 0:
            self.parent[0] *= -1
            return 0
        left: cython.int = self.parent[flip - 1]
        right: cython.int = self.parent[flip]
        self.parent[flip - 1], self.parent[flip] = right, left
        if not self.signed:
            self.place[left], self.place[right] = flip, flip - 1
        return flip + self.margins[self.tile_backwards]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def apply(
        self, out: cython.p_uchar, flips: cython.p_int, count: cython.Py_ssize_t
    ) -> cython.void:
        row: cython.p_uchar = cython.address(self.row[0])
        size: cython.Py_ssize_t = self.entry_bytes
        i: cython.Py_ssize_t
        for i in range(count):
            memcpy(out + i * self.row_bytes, row, self.row_bytes)
            _apply_flip(row, flips[i], size)


@cython.cclass
class ShuffleWalker(InsertionWalker):
    """Rows of bytes are made a tile at a time, as a shuffle of a short parent.

    Byte i of a tile is the parent's entry `source[backwards, i]`, or, if that has its top bit set,
    it is `inserted[backwards, i]`. If the inserted values fit into one vector with the parent, they
    stand after it in `parent_bytes`, and the tile `is_one_shuffle`.
    """

    source: cython.uchar[:, ::1]
    inserted: cython.uchar[:, ::1]
    parent_bytes: cython.uchar[32]
    is_one_shuffle: cython.bint
    lowest: cython.int

    def use_shuffles(self, shuffles: tuple[Any, Any, Any], lowest: int) -> None:
        """Take the tables from `shuffle_tables`, for rows that write the value 1 as `lowest`."""
        if self.parent.shape[0] > SHUFFLE_WIDTH:
            raise BufferError("no room for the parent in a byte shuffle")
        self.source, self.inserted, appended = shuffles
        self.lowest, self.is_one_shuffle = lowest, appended is not None
        k: cython.int
        for k, value in enumerate([0] * self.parent.shape[0] + (appended or [])):
            self.parent_bytes[k] = value & 255
        self.write_parent()

    @cython.cfunc
    @cython.final
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def write_parent(self) -> cython.void:
        i: cython.Py_ssize_t
        for i in range(self.parent.shape[0]):
            self.parent_bytes[i] = self.parent[i] - 1 + self.lowest

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def fill(self, out: cython.p_uchar, count: cython.Py_ssize_t) -> cython.void:
        """Each round shuffles as much of one tile as is wanted.

        It first finds the next parent, whose bytes are then long stored when they are loaded.
        """
        parent = cython.declare(cython.uchar[32])
        length: cython.Py_ssize_t = self.parent.shape[0]
        while count > 0:
            memcpy(parent, self.parent_bytes, 32)
            rows: cython.Py_ssize_t = min(count, self.tile_size - self.tile_place)
            first: cython.Py_ssize_t = self.tile_place * self.row_bytes
            source: cython.p_uchar = cython.address(self.source[self.tile_backwards, first])
            inserted: cython.p_uchar = cython.address(self.inserted[self.tile_backwards, first])
            size: cython.Py_ssize_t = rows * self.row_bytes
            self.tile_place += rows
            if self.tile_place == self.tile_size:
                self.next_parent()
                self.write_parent()
            if self.wide:
                inserted = cython.NULL if self.is_one_shuffle else inserted
                shuffle_wide(out, parent, length, source, inserted, size)
            else:
                shuffle_portable(out, parent, length, source, inserted, size)
            out, count = out + size, count - rows


@cython.cclass
class SweepWalker(InsertionWalker):
    """For a parent of any length, with a tile of one level: the largest value moves across it.

    `spaced` has the parent's row, with room on both sides for whole vectors.
    """

    spaced: cython.uchar[::1]
    largest: cython.int

    def use_lowest(self, lowest: int) -> None:
        """Rows write the value 1 as `lowest`."""
        if self.entry_bytes == 1 and self.row_bytes > 128:
            raise BufferError("no room for the row in the vectors of a sweep")
        parent = (np.asarray(self.parent) + lowest - 1).astype(f"i{self.entry_bytes}")
        self.spaced = np.pad(parent.view(np.uint8), (32, 2 * SLACK))
        self.largest = len(parent) + lowest

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def fill(self, out: cython.p_uchar, count: cython.Py_ssize_t) -> cython.void:
        """Each round writes as much of one sweep as is wanted. A signed tile has two sweeps."""
        parent: cython.p_uchar = cython.address(self.spaced[32])
        n: cython.int = self.parent.shape[0] + 1
        size: cython.Py_ssize_t = self.entry_bytes
        width: cython.Py_ssize_t = self.row_bytes
        i: cython.Py_ssize_t
        while count > 0:
            done: cython.int = self.tile_place  # type: ignore[has-type]
            place: cython.int = self.tile_size - 1 - done if self.tile_backwards else done
            rows: cython.Py_ssize_t = min(count, (n if done < n else 2 * n) - done)
            position: cython.int = n - 1 - place if place < n else place - n
            value: cython.int = self.largest if place < n else -n
            step: cython.int = 1 if self.tile_backwards == (place < n) else -1
            if size == 1 and self.wide:
                sweep_wide(out, width, parent, position, step, value, rows)
            elif size == 1:
                sweep_portable(out, width, parent, position, step, value, rows)
            for i in range(rows if size > 1 else 0):
                row: cython.p_uchar = out + i * width
                at: cython.Py_ssize_t = (position + i * step) * size
                memcpy(row, parent, at)
                memcpy(row + at + size, parent + at, width - at - size)
                set_entry(row + at, 0, size, value)
            out, count, self.tile_place = out + rows * width, count - rows, done + rows
            if self.tile_place == self.tile_size:
                _apply_flip(parent, self.next_parent(), size)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _apply_flip(row: cython.p_uchar, flip: cython.int, size: cython.Py_ssize_t) -> cython.void:
    right: cython.Py_ssize_t = entry(row, flip, size)
    if flip:
        set_entry(row, flip, size, entry(row, flip - 1, size))
        set_entry(row, flip - 1, size, right)
    else:
        set_entry(row, 0, size, -right)


def shuffle_tables(tile: Any, parent_length: int, lowest: int) -> tuple[Any, Any, Any]:
    """Where each byte of a tile comes from, forwards and backwards, given the identity's tile.

    The last part has the values to put after the parent, or is None.
    """
    both_ways = np.stack([tile, tile[::-1]]).reshape(2, -1)
    is_inserted = np.abs(both_ways) > parent_length
    source = np.where(is_inserted, -128, both_ways - 1)
    inserted = np.where(is_inserted, both_ways - 1 + lowest, 0)
    values, places = np.unique(inserted[is_inserted], return_inverse=True)
    appended = values.tolist() if parent_length + len(values) <= ONE_VECTOR else None
    if appended is not None:
        source[is_inserted], inserted[is_inserted] = parent_length + places, 0
    source, inserted = (
        np.pad(own, ((0, 0), (0, SLACK))).astype(np.uint8) for own in (source, inserted)
    )
    return source, inserted, appended
