# cython: infer_types=True
"""Flips that change one or two entries of a row, or exchange a member."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.neighbours.moves import (
    Moves,
    fetch_row,
    fetch_slot,
    offer,
    passes_sieve,
    put,
    swap,
)


@cython.final
@cython.cclass
class Crossings(Moves):
    """All columns of one hyperplane change sides. The two sides' entries add up to `both`.

    `planes` has the first column of each, and `twins[k]` the next column after k, or -1.
    `chosen` lists the hyperplanes to cross, and `keys` those of the rows across them. Few of those
    are regions, so all are sifted first, and the searches for the rest wait on memory together.
    """

    planes: cython.int[::1]
    twins: cython.int[::1]
    chosen: cython.int[::1]
    keys: cython.ulonglong[::1]
    both: cython.int

    def __init__(self, first: Any, both: int) -> None:
        """`first` has for each column the first of its hyperplane, which may be past the row."""
        self.planes = np.flatnonzero(first == np.arange(len(first))).astype(np.intc)
        self.chosen, self.both = np.zeros(len(first) + 1, np.intc), both
        self.keys = np.zeros(len(first) + 1, np.ulonglong)
        self.twins = twins = np.full(len(first) + 1, -1, np.intc)
        columns = np.argsort(first, kind="stable")
        for column, following in pairwise(columns):
            twins[column] = following if first[column] == first[following] else -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def cross(self, column: cython.int) -> cython.void:
        while column >= 0:
            put(self, column, self.both - self.row[column])
            column = self.twins[column]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        """Offer `row` with each hyperplane crossed, if that passes the sieve. `row` is put back.

        From one end, only the hyperplanes at which it has a 1 are crossed.
        """
        count: cython.int = 0
        for k in range(self.planes.shape[0]):  # with no branch, since a sign cannot be foreseen
            self.chosen[count] = self.planes[k]
            count += (self.row[self.planes[k]] == 1) | (not self.from_one_end)
        kept: cython.int = 0
        for k in range(count):
            key, column = self.key, self.chosen[k]
            self.chosen[kept] = column
            while column >= 0:
                change: cython.longlong = self.both - 2 * self.row[column]
                key += cython.cast(cython.ulonglong, change) * self.factors[column]
                column = self.twins[column]
            self.keys[kept] = key
            kept += passes_sieve(self, key)
        for k in range(kept):
            fetch_slot(self, self.keys[k])
        for k in range(kept):
            fetch_row(self, self.keys[k])
        for k in range(kept):
            self.cross(self.chosen[k])
            offer(self)
            self.cross(self.chosen[k])


@cython.final
@cython.cclass
class DigitSteps(Moves):
    """Entry k moves by 1, from 0 up to `most[k]`."""

    most: cython.int[::1]

    def __init__(self, most: Sequence[int]) -> None:
        self.most = np.array([*most, 0], np.intc)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        for k in range(self.width):
            digit = self.row[k]
            if digit < self.most[k]:
                put(self, k, digit + 1)
                offer(self)
            if digit and not self.from_one_end:
                put(self, k, digit - 1)
                offer(self)
            put(self, k, digit)


@cython.final
@cython.cclass
class Transfers(Moves):
    """A unit moves from one entry to another, within bounds.

    If rows `are_sorted`, only the last of equal entries can lose, and only the first can gain.
    """

    lower: cython.int[::1]
    upper: cython.int[::1]
    are_sorted: cython.bint

    def __init__(self, lower: Sequence[int], upper: Sequence[int], are_sorted: bool) -> None:
        self.lower, self.upper = np.array([*lower, 0], np.intc), np.array([*upper, 0], np.intc)
        self.are_sorted = are_sorted

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        """Offer `row` with each unit moved that can be, and put it back.

        From one end, a unit moves only to the right. A sorted row needs a 0 past its end.
        """
        row = self.row
        for loses in range(self.width):
            if row[loses] == self.lower[loses] or (
                self.are_sorted and row[loses] == row[loses + 1]
            ):
                continue
            put(self, loses, row[loses] - 1)
            for gains in range(loses + 1 if self.from_one_end else 0, self.width):
                is_blocked: cython.bint = (
                    self.are_sorted and gains > 0 and row[gains] == row[gains - 1]
                )
                if gains != loses and row[gains] < self.upper[gains] and not is_blocked:
                    put(self, gains, row[gains] + 1)
                    offer(self)
                    put(self, gains, row[gains] - 1)
            put(self, loses, row[loses] + 1)


@cython.final
@cython.cclass
class OneOrTwoBits(Moves):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        for i in range(self.width):
            if not (self.from_one_end and self.row[i]):
                put(self, i, 1 - self.row[i])
                offer(self)
                for j in range(i + 1, self.width):
                    put(self, j, 1 - self.row[j])
                    offer(self)
                    put(self, j, 1 - self.row[j])
                put(self, i, 1 - self.row[i])


@cython.final
@cython.cclass
class AdjacentSwaps(Moves):
    """If it `is_signed`, the first entry may also be negated."""

    is_signed: cython.bint

    def __init__(self, signed: bool) -> None:
        self.is_signed = signed

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        for i in range(1, self.width):
            if self.row[i - 1] < self.row[i] or not self.from_one_end:
                swap(self, i - 1, i)
                offer(self)
                swap(self, i - 1, i)
        if self.is_signed and self.width and (self.row[0] > 0 or not self.from_one_end):
            put(self, 0, -self.row[0])
            offer(self)


@cython.final
@cython.cclass
class SwapsAndReplacements(Moves):
    """Any two entries swap, or one gives way to an unused one from `lowest` up to `stop`."""

    lowest: cython.int
    stop: cython.int
    is_used: cython.uchar[::1]

    def __init__(self, entries: range) -> None:
        """With no `entries` there are only swaps."""
        self.lowest, self.stop = entries.start, entries.stop
        self.is_used = np.zeros(entries.stop + 1, np.uint8)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        """Offer `row` after each swap and each replacement, and put it back.

        From one end, the first entry that changes must rise. `is_used` is all 0 between calls.
        """
        row = self.row
        for j in range(self.width):
            for i in range(j):
                if row[i] < row[j] or (row[i] > row[j] and not self.from_one_end):
                    swap(self, i, j)
                    offer(self)
                    swap(self, i, j)
        for i in range(self.width if self.stop else 0):
            self.is_used[row[i]] = True
        for i in range(self.width if self.stop else 0):
            old = row[i]
            for new in range(old if self.from_one_end else self.lowest, self.stop):
                if not self.is_used[new]:
                    put(self, i, new)
                    offer(self)
            put(self, i, old)
        for i in range(self.width if self.stop else 0):
            self.is_used[row[i]] = False


@cython.final
@cython.cclass
class Exchanges(Moves):
    """One member of a sorted row gives way to another, from `lowest` up to `stop`."""

    lowest: cython.int
    stop: cython.int
    members: cython.int[::1]

    def __init__(self, entries: range, k: int) -> None:
        self.lowest, self.stop = entries.start, entries.stop
        self.members = np.zeros(k + 1, np.intc)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        for i in range(self.width):
            self.members[i] = self.row[i]
        for i in range(self.width):
            self.slide(i, 1, self.stop)
            if not self.from_one_end:
                self.slide(i, -1, self.lowest - 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def slide(self, start: cython.int, way: cython.int, end: cython.int) -> cython.void:
        """Move one member on by `way`. Where it meets another, that takes its place in the row."""
        at: cython.int = start
        value: cython.int = self.members[start] + way
        while value != end:
            put(self, at, value)
            if 0 <= at + way < self.width and self.members[at + way] == value:
                at += way
            else:
                offer(self)
            value += way
        for k in range(min(start, at), max(start, at) + 1):
            put(self, k, self.members[k])


@cython.final
@cython.cclass
class MovedItems(Moves):
    """One item of a set partition goes to another block, or to a new one.

    `blocks` has the row with that change, and `numbers` its blocks' numbers as they first appear.
    """

    blocks: cython.int[::1]
    numbers: cython.int[::1]

    def __init__(self, n: int) -> None:
        self.blocks, self.numbers = np.zeros((2, n + 1), np.intc)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        count: cython.int = 0
        for k in range(self.width):
            self.blocks[k], count = self.row[k], max(count, self.row[k] + 1)
        for item in range(self.width):
            own = self.blocks[item]
            for block in range(count + 1):
                self.blocks[item] = block
                if block != own:
                    self.renumber(count)
                    offer(self)
            self.blocks[item] = own

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def renumber(self, most: cython.int) -> cython.void:
        used: cython.int = 0
        for k in range(most + 1):
            self.numbers[k] = -1
        for k in range(self.width):
            if self.numbers[self.blocks[k]] < 0:
                self.numbers[self.blocks[k]], used = used, used + 1
            put(self, k, self.numbers[self.blocks[k]])
