# cython: infer_types=True
"""The states of a permutation that avoids classical patterns, as it is written from the left.

A *partial occurrence* is a pattern's first entries, matched in the prefix. All that matters of it
is the order of its remaining entries, and for each the interval of unused values that would fit.
Those are given by their ranks among the unused ones. A state is the sorted set of the partial
occurrences that can still be completed, without those that another *dominates* by having wider
intervals.

One occurrence takes `RECORD` bytes: its remainder's number, then each low end, then each high end.
Intervals are half open.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.stdlib import qsort
from cython.cimports.libc.string import memcmp, memcpy, memset

LONGEST_PATTERN = 7
MOST_VALUES = MOST_REMAINDERS = 255
RECORD = cython.declare(cython.int, 16)
LOW = cython.declare(cython.int, 1)
HIGH = cython.declare(cython.int, 8)


@cython.final
@cython.cclass
class Occurrences:
    """Remainder r is `lengths[r]` entries `entries[r]`. Without its first it is `shorter[r]`.

    `rising[r]` has its places in the order of their entries. The first `patterns` are whole.
    `found` has `count` records of the state that is being made.
    """

    n: cython.int
    patterns: cython.int
    count: cython.int
    lengths: cython.int[::1]
    shorter: cython.int[::1]
    entries: cython.int[:, ::1]
    rising: cython.int[:, ::1]
    found: cython.uchar[::1]

    def __init__(self, n: int, patterns: Any) -> None:
        """Each pattern is a permutation of at least two values."""
        whole = list(dict.fromkeys(map(_standard, patterns)))
        tails = [_standard(pattern[k:]) for pattern in whole for k in range(len(pattern))]
        remainders = list(dict.fromkeys([*whole, *tails]))
        is_short = 1 < min(map(len, whole)) <= max(map(len, whole)) <= LONGEST_PATTERN
        if n > MOST_VALUES or len(remainders) > MOST_REMAINDERS or not is_short:
            raise OverflowError("a record cannot hold these occurrences")
        entries, rising = np.zeros((2, len(remainders), LONGEST_PATTERN), np.intc)
        for number, own in enumerate(remainders):
            entries[number, : len(own)], rising[number, : len(own)] = own, np.argsort(own)
        self.n, self.patterns, self.entries, self.rising = n, len(whole), entries, rising
        self.lengths = np.array(list(map(len, remainders)), np.intc)
        self.shorter = np.array(
            [remainders.index(_standard(own[1:] or own)) for own in remainders], np.intc
        )
        self.found = np.zeros(RECORD, np.uint8)

    def choices(self, state: bytes, place: cython.int) -> list[tuple[int, bytes]]:
        """Each rank that completes no occurrence, now or surely later, and the state after it."""
        records: cython.p_const_uchar = state
        size: cython.int = len(state) // RECORD
        unused: cython.int = self.n - place
        if self.found.shape[0] < (2 * size + self.patterns + 1) * RECORD:
            self.found = np.zeros((4 * size + self.patterns + 1) * RECORD, np.uint8)
        fresh, choices = cython.declare(cython.uchar[16]), []
        memset(fresh + LOW, 0, LONGEST_PATTERN)
        memset(fresh + HIGH, unused, LONGEST_PATTERN)
        for rank in range(unused):
            self.count = 0
            is_alive: cython.bint = True
            for k in range(size):
                is_alive = is_alive and self.add(records + k * RECORD, rank, True)
                is_alive = is_alive and self.add(records + k * RECORD, rank, False)
            for k in range(self.patterns):
                fresh[0] = k
                is_alive = is_alive and self.add(fresh, rank, True)
            if is_alive:
                found = cython.address(self.found[0])
                qsort(found, self.count, RECORD, _compared)
                choices.append((rank, found[: self.count * RECORD]))
        return choices

    @cython.cfunc
    def add(
        self, old: cython.p_const_uchar, rank: cython.int, is_matched: cython.bint
    ) -> cython.bint:
        """Carry an occurrence past the value of this rank, which may be its next entry.

        Return False if one entry is left and has room: every unused value must come sooner or
        later.
        """
        if is_matched and not old[LOW] <= rank < old[HIGH]:
            return True
        remainder: cython.int = self.shorter[old[0]] if is_matched else old[0]
        length: cython.int = self.lengths[remainder]
        low, high = cython.declare(cython.int[8]), cython.declare(cython.int[8])
        for k in range(length):
            low[k], high[k] = old[LOW + k + is_matched], old[HIGH + k + is_matched]
            if is_matched and self.entries[old[0], k + 1] > self.entries[old[0], 0]:
                low[k] = max(low[k], rank + 1)
            elif is_matched:
                high[k] = min(high[k], rank)
            low[k], high[k] = low[k] - (low[k] > rank), high[k] - (high[k] > rank)
        order = cython.address(self.rising[remainder, 0])
        for k in range(1, length):
            low[order[k]] = max(low[order[k]], low[order[k - 1]] + 1)
            high[order[length - 1 - k]] = min(
                high[order[length - 1 - k]], high[order[length - k]] - 1
            )
        new = cython.declare(cython.uchar[16])
        memset(new, 0, RECORD)
        new[0] = remainder
        for k in range(length):
            if low[k] >= high[k]:
                return True
            new[LOW + k], new[HIGH + k] = low[k], high[k]
        self.keep(new)
        return length > 1

    @cython.cfunc
    def keep(self, new: cython.p_uchar) -> cython.void:
        """Unless it is dominated. Those that it dominates go."""
        found = cython.address(self.found[0])
        for k in range(self.count):
            if _dominates(found + k * RECORD, new):
                return
        kept: cython.int = 0
        for k in range(self.count):
            if not _dominates(new, found + k * RECORD):
                if kept < k:
                    memcpy(found + kept * RECORD, found + k * RECORD, RECORD)
                kept += 1
        memcpy(found + kept * RECORD, new, RECORD)
        self.count = kept + 1


def _standard(entries: Any) -> tuple[int, ...]:
    return tuple([sorted(entries).index(entry) for entry in entries])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _dominates(one: cython.p_uchar, other: cython.p_uchar) -> cython.bint:
    is_wider: cython.bint = one[0] == other[0]
    for k in range(HIGH - LOW if is_wider else 0):
        is_wider &= (one[LOW + k] <= other[LOW + k]) & (one[HIGH + k] >= other[HIGH + k])
    return is_wider


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _compared(one: cython.p_const_void, other: cython.p_const_void) -> cython.int:
    return memcmp(one, other, RECORD)
