"""Walk the paths of a decision diagram depth first, which is in lexicographic order."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.walker import Walker
from cython.cimports.libc.string import memcpy

from graywalk.engine import SLACK


@cython.final
@cython.cclass
class PathWalker(Walker):
    """Every node lies on a path, so each step finds the next path.

    The arcs of all layers are numbered together. Arc a has the entry `entries[a]`, and the arcs
    that follow it are `first[a]` to `last[a]`, both included, in steps of `way`. The last arc of
    all is a stand-in before the root. `path[k + 1]` is the arc taken at place k, and `row` has the
    entries, each of `size` bytes.

    With `unused`, an entry is a rank: `unused[k]` lists the values that are left at place k.
    """

    entries: cython.const[cython.int][::1]  # type: ignore[valid-type]
    first: cython.const[cython.int][::1]  # type: ignore[valid-type]
    last: cython.const[cython.int][::1]  # type: ignore[valid-type]
    path: cython.int[::1]
    unused: cython.int[:, ::1]
    row: cython.uchar[::1]
    way: cython.int
    size: cython.int
    length: cython.int
    has_ranks: cython.bint
    finished: cython.bint

    def __init__(
        self, arcs: tuple[Any, ...], path: Any, backwards: bool, size: int, values: Any
    ) -> None:
        """`arcs` are the entries and the two ends. `values` are what ranks stand for, or None."""
        Walker.__init__(self, size * len(path))
        self.entries, self.first, self.last = (arcs[0], arcs[2], arcs[1]) if backwards else arcs
        self.way, self.size, self.length = 1 - 2 * backwards, size, len(path)
        self.path = np.array([len(arcs[0]) - 1, *path], np.intc)
        self.prefix_depth, self.has_ranks = len(path), values is not None
        self.unused = np.tile(np.array([*(values or ()), 0], np.intc), (len(path) + 1, 1))
        self.row, self.finished = np.zeros(self.row_bytes + SLACK, np.uint8), False
        for place in range(self.length):
            self.write_entry(place)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def write_entry(self, place: cython.int) -> cython.void:
        entry: cython.int = self.entries[self.path[place + 1]]
        k: cython.int
        if self.has_ranks:
            for k in range(self.unused.shape[1] - place - 2 if place + 1 < self.length else 0):
                self.unused[place + 1, k] = self.unused[place, k + (k >= entry)]
            entry = self.unused[place, entry]
        row: cython.p_uchar = cython.address(self.row[0])
        if self.size == 1:
            row[place] = entry
        elif self.size == 2:
            cython.cast(cython.p_short, row)[place] = entry
        else:
            cython.cast(cython.p_int, row)[place] = entry

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def leave_subtree(self, depth: cython.int) -> cython.int:
        """Take the next arc at the deepest place that has one, and the first arcs below it."""
        while depth and self.path[depth] == self.last[self.path[depth - 1]]:
            depth -= 1
        if not depth:
            self.finished = True
            return False
        self.path[depth] += self.way
        self.write_entry(depth - 1)
        while depth < self.length:
            self.path[depth + 1] = self.first[self.path[depth]]
            self.write_entry(depth)
            depth += 1
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def write_prefix(self, out: cython.p_int) -> cython.int:
        place: cython.int
        for place in range(self.length):
            out[place] = self.way * (self.path[place + 1] - self.first[self.path[place]])
        return self.length

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        """A short row is copied as 32 bytes, which the slack allows."""
        done: cython.longlong = 0
        while done < room and not self.finished:
            if self.row_bytes <= 32:
                memcpy(out + done * self.row_bytes, cython.address(self.row[0]), 32)
            else:
                memcpy(out + done * self.row_bytes, cython.address(self.row[0]), self.row_bytes)
            self.leave_subtree(self.length)
            done += 1
        return done
