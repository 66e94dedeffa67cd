# cython: infer_types=True
"""Flips among some of the (signed) permutations, which depend on which ones those are."""

import cython
import numpy as np
from cython.cimports.graywalk.engine.neighbours.moves import Moves, is_listed, offer, put


@cython.final
@cython.cclass
class MinimalJumps(Moves):
    """A value hops over smaller ones, up to the first member. Each way of each value is a series.

    `word` has the row, from `start` on. Before that stands the mirror image of a signed one.
    """

    needs_all_rows = True
    word: cython.int[::1]
    start: cython.int

    def __init__(self, n: int, signed: bool) -> None:
        self.word, self.start = np.zeros(2 * n + 1, np.intc), n * signed
        self.is_in_a_series = True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        for k in range(self.width):
            self.word[self.start + k] = self.row[k]
            if self.start:
                self.word[self.start - 1 - k] = -self.row[k]
        for place in range(self.start + self.width):
            if self.word[place] > 0:
                self.jump(place, 1)
                if not self.from_one_end:
                    self.jump(place, -1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def jump(self, first: cython.int, way: cython.int) -> cython.void:
        at: cython.int = first
        self.series += 1
        while 0 <= at + way < self.start + self.width and self.word[at + way] < self.word[at]:
            self.hop(at, at + way)
            at += way
            if offer(self):
                break
        while at != first:
            self.hop(at, at - way)
            at -= way

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def hop(self, i: cython.int, j: cython.int) -> cython.void:
        word, last = cython.address(self.word[0]), self.start + self.width - 1
        one, other = word[i], word[j]
        word[i], word[j] = other, one
        if self.start:
            word[last - i], word[last - j] = -other, -one
            i, j = max(i, last - i), max(j, last - j)
        put(self, i - self.start, word[i])
        put(self, j - self.start, word[j])


@cython.final
@cython.cclass
class LowerCovers(Moves):
    """Of the classes of a lattice congruence, each given by its bottom. It serves only `pairs`.

    Undoing a descent leads into a class below. That class's bottom is found value by value: each
    takes the highest place that keeps it below, among those that some bottom has. A bottom for the
    smaller values stays one if all larger values follow in order, so the table tells which.

    `below` is the permutation after the descent is undone, and `where[n + v]` the position of v in
    its full notation. `word` is the bottom so far. A row holds `lowest` for the value 1.
    """

    needs_all_rows = True
    is_signed: cython.bint
    lowest: cython.int
    below: cython.int[::1]
    where: cython.int[::1]
    word: cython.int[::1]

    def __init__(self, n: int, signed: bool, lowest: int) -> None:
        self.is_signed, self.lowest = signed, lowest
        self.below, self.where, self.word = np.zeros((3, 2 * n + 1), np.intc)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        below = cython.address(self.below[0])
        for i in range(self.width):
            below[i] = self.row[i] + 1 - self.lowest
        for i in range(1, self.width):
            if below[i - 1] > below[i]:
                below[i - 1], below[i] = below[i], below[i - 1]
                self.project(max(abs(below[i - 1]), abs(below[i])))
                below[i - 1], below[i] = below[i], below[i - 1]
        if self.width and below[0] < 0:
            below[0] = -below[0]
            self.project(below[0])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def project(self, first: cython.int) -> cython.void:
        """Offer the bottom of `below`, whose values under `first` are in place already."""
        n, length = self.width, 0
        word, where = cython.address(self.word[0]), cython.address(self.where[self.width])
        for i in range(n):
            where[self.below[i]], where[-self.below[i]] = i + 1, -i - 1
            if abs(self.below[i]) < first:
                word[length], length = self.below[i], length + 1
        for value in range(first, n + 1):
            place: cython.int = 0
            while place < (2 * value - 1 if self.is_signed else value - 1):
                passed = word[value - 2 - place] if place < value - 1 else -value
                passed = -word[place - value] if place >= value else passed
                if where[passed] < where[value]:
                    break
                place += 1
            self.write(value, place)
            while place and not is_listed(self):
                place -= 1
                self.write(value, place)
            for i in range(value):
                word[i] = self.row[i] + 1 - self.lowest
        offer(self)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def write(self, value: cython.int, place: cython.int) -> cython.void:
        """The row of `word` with the value at this place of its fibre, then the larger ones."""
        at: cython.int = value - 1 - place if place < value else place - value
        for i in range(self.width):
            entry: cython.int = i + 1 if i >= value else self.word[i - (i > at)]
            entry = (value if place < value else -value) if i == at else entry
            put(self, i, entry - 1 + self.lowest)
