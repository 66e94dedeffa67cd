"""Lexicographic order, where entries each lie in an interval that the prefix decides."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import copy_over, entry, set_entry
from cython.cimports.graywalk.engine.walker import Walker

from graywalk.engine import SLACK


@cython.cclass
class IntervalWalker(Walker):
    """`states[k]` is one integer that sums up the first k entries of `row`.

    `find_interval(k)` sets `low` and `high` from that, and every entry between them leads to a row.
    Entry k moves by `way` until it is `ends[k]`. The first `depth` of `moving` are the places that
    have not got there.
    """

    row: cython.p_uchar
    memory: cython.uchar[::1]
    size: cython.Py_ssize_t
    length: cython.int
    states: cython.longlong[::1]
    ends: cython.longlong[::1]
    moving: cython.int[::1]
    depth: cython.int
    way: cython.int
    low: cython.longlong
    high: cython.longlong

    def begin(self, row: Any, backwards: bool, state: int) -> "IntervalWalker":
        """At a listed row, which is an array. `state` is that of the empty prefix."""
        Walker.__init__(self, row.nbytes)
        self.memory = np.concatenate([row.view(np.uint8), np.zeros(SLACK, np.uint8)])
        self.row, self.size, self.length = cython.address(self.memory[0]), row.itemsize, len(row)
        self.states, self.ends = np.zeros((2, len(row) + 1), np.longlong)
        self.moving, self.depth, self.way = np.zeros(len(row) + 1, np.intc), 0, 1 - 2 * backwards
        self.states[0] = state
        place: cython.int
        for place in range(self.length):
            self.find_interval(place)
            self.ends[place] = self.low if backwards else self.high
            self.put(place, entry(self.row, place, self.size))
        return self

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_interval(self, place: cython.int) -> cython.void:
        pass

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def following(self, state: cython.longlong, value: cython.longlong) -> cython.longlong:
        """The state after an entry. Here it is what is left of a sum."""
        return state - value

    @cython.final
    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def put(self, place: cython.int, value: cython.longlong) -> cython.void:
        set_entry(self.row, place, self.size, value)
        self.states[place + 1] = self.following(self.states[place], value)
        self.moving[self.depth] = place
        self.depth += value != self.ends[place]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        """Move the last entry that can move, and start all later ones afresh."""
        done: cython.longlong = 0
        place: cython.int
        while done < room and self.depth >= 0:
            copy_over(out + done * self.row_bytes, self.row, self.row_bytes)
            done, self.depth = done + 1, self.depth - 1
            if self.depth < 0:
                break
            moved: cython.int = self.moving[self.depth]
            self.put(moved, entry(self.row, moved, self.size) + self.way)
            for place in range(moved + 1, self.length):
                self.find_interval(place)
                self.ends[place] = self.high if self.way > 0 else self.low
                self.put(place, self.low if self.way > 0 else self.high)
        return done


@cython.final
@cython.cclass
class Compositions(IntervalWalker):
    """`bounds[k]` has the least and the most of entry k, and then of the sum of the later ones."""

    bounds: cython.longlong[:, ::1]

    def __init__(self, lower: Sequence[int], upper: Sequence[int]) -> None:
        own = np.array([lower, upper], np.longlong).T
        self.bounds = np.ascontiguousarray(np.hstack([own, own.sum(axis=0) - own.cumsum(axis=0)]))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_interval(self, place: cython.int) -> cython.void:
        self.low = max(self.bounds[place, 0], self.states[place] - self.bounds[place, 3])
        self.high = min(self.bounds[place, 1], self.states[place] - self.bounds[place, 2])


@cython.final
@cython.cclass
class IntegerPartitions(IntervalWalker):
    """Entries are from `least` to `largest`, and none is above the one before."""

    least: cython.int
    largest: cython.int

    def __init__(self, least: int, largest: int) -> None:
        self.least, self.largest = least, largest

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_interval(self, place: cython.int) -> cython.void:
        left: cython.int = self.states[place]
        places: cython.int = self.length - place
        self.low = (left + places - 1) // places if left > places else left > 0
        self.high = entry(self.row, place - 1, self.size) if place else self.largest
        self.high = min(self.high, left - (places - 1) * self.least)


@cython.final
@cython.cclass
class GrowthStrings(IntervalWalker):
    """With from `fewest` to `most` blocks. A state is the blocks so far."""

    fewest: cython.int
    most: cython.int

    def __init__(self, fewest: int, most: int) -> None:
        self.fewest, self.most = fewest, most

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_interval(self, place: cython.int) -> cython.void:
        used: cython.longlong = self.states[place]
        self.low = used if used + self.length - place == self.fewest else 0
        self.high = min(used, self.most - 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def following(self, state: cython.longlong, value: cython.longlong) -> cython.longlong:
        return max(state, value + 1)
