"""The rule for a congruence on (signed) permutations: an automaton on the gaps between entries.

Each gap has a state, and state 0 means that no later value may go there. When a value is inserted,
each gap learns on which side the value and its negative now stand, and the gap that took one of
them splits in two. Gaps are listed from the right, so a gap's index is its place.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import copy_over
from cython.cimports.graywalk.engine.uneven.events import (
    BEFORE_NEGATIVE,
    BEFORE_VALUE,
    EVENTS,
    INT_BYTES,
    NEGATIVE_RIGHT,
    VALUE_RIGHT,
)
from cython.cimports.graywalk.engine.uneven.places import LanguageWalker
from cython.cimports.libc.string import memcmp, memcpy, memset

EVENT_NUMBERS = VALUE_RIGHT, NEGATIVE_RIGHT, BEFORE_VALUE, BEFORE_NEGATIVE, EVENTS
"""For the automaton, whose `table[state, event]` is the next state."""
NO_MIRROR = cython.declare(cython.int, 1 << 30)
BUCKETS = cython.declare(cython.uint, 16381)  # a prime


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _split(
    out: cython.p_int,
    gaps: cython.p_int,
    length: cython.int,
    taken: cython.int,
    mirror: cython.int,
    table: cython.p_int,
) -> cython.int:
    """Write the gaps after a value has gone into `taken`, and its negative into `mirror`.

    Gaps from `length` on are shut and left out. Return the new length.
    """
    i: cython.int
    value_first: cython.int = taken > mirror
    for i in range(length):
        right: cython.int = i > taken
        negative_right: cython.int = i > mirror
        event: cython.int = VALUE_RIGHT * right + NEGATIVE_RIGHT * negative_right
        out[i + right + negative_right] = table[EVENTS * gaps[i] + event]
    event = BEFORE_VALUE + VALUE_RIGHT + NEGATIVE_RIGHT * value_first
    out[taken + 1 + value_first] = table[EVENTS * gaps[taken] + event]
    if mirror >= length:
        return length + 1
    event = BEFORE_NEGATIVE + NEGATIVE_RIGHT + VALUE_RIGHT * (1 - value_first)
    out[mirror + 2 - value_first] = table[EVENTS * gaps[mirror] + event]
    return length + 2


@cython.final
@cython.cclass
class GapWalker(LanguageWalker):
    """Nodes of one level with the same gaps have the same children, so they share a *record*.

    A record is the number of children, their places, their records (0 until known), and its key:
    the level and the gaps up to the last open one. Records lie end to end, after the root's, and
    are forgotten when they fill more than `room` integers.
    """

    table: cython.int[:, ::1]
    records: cython.int[::1]
    buckets: cython.int[::1]
    current: cython.int[::1]
    key: cython.int[::1]
    used: cython.int
    after_root: cython.int
    room: cython.int

    def __init__(
        self, n: int, fixed: int, table: Any, root: Sequence[int], room: int = 1 << 19
    ) -> None:
        LanguageWalker.__init__(self, n, len(root) == 2, np.min_scalar_type(-n - 1).itemsize, fixed)
        self.table, self.room = table, room
        longest_record = 2 + 3 * (2 * n)  # a place, a link and a state for each gap
        self.records = np.empty(room + (n + 2) * longest_record, np.intc)  # a whole path more
        self.buckets = np.zeros(BUCKETS, np.intc)
        self.current = np.zeros(n, np.intc)
        self.key = np.array([0, *root] + [0] * 2 * n, np.intc)
        self.used = 1
        self.current[0] = self.record_of_key(len(root))
        self.after_root = self.used

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        if level:
            parent: cython.p_int = cython.address(self.records[self.current[level - 1]])
            self.current[level] = parent[1 + parent[0] + self.digit[level - 1]]
            if not self.current[level]:
                if self.used > self.room:
                    self.keep_only_path(level)
                self.link(level)
        record: cython.p_int = cython.address(self.records[self.current[level]])
        places = cython.cast(cython.p_uchar, cython.address(self.places[level, 0]))
        copy_over(places, cython.cast(cython.p_uchar, record + 1), INT_BYTES * record[0])
        return record[0]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def keep_only_path(self, levels: cython.int) -> cython.void:
        root: cython.p_int = cython.address(self.records[self.current[0]])
        memset(root + 1 + root[0], 0, INT_BYTES * root[0])
        memset(cython.address(self.buckets[0]), 0, INT_BYTES * BUCKETS)
        self.used = self.after_root
        level: cython.int
        for level in range(1, levels):
            self.link(level)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def link(self, level: cython.int) -> cython.void:
        """Find the record of the current node of `level`, and note it in its parent's."""
        parent: cython.p_int = cython.address(self.records[self.current[level - 1]])
        count: cython.int = parent[0]
        digit: cython.int = self.digit[level - 1]
        taken: cython.int = parent[1 + digit]
        self.key[0] = level
        length: cython.int = _split(
            cython.address(self.key[1]),
            parent + 2 + 2 * count,
            parent[count] + 1,
            taken,
            2 * level - 1 - taken if self.signed else NO_MIRROR,
            cython.address(self.table[0, 0]),
        )
        self.current[level] = parent[1 + count + digit] = self.record_of_key(length)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def record_of_key(self, gaps: cython.int) -> cython.int:
        """Of two keys in one bucket the later wins, which costs only a second record."""
        key: cython.p_int = cython.address(self.key[0])
        new: cython.p_int = cython.address(self.records[self.used])
        count: cython.int = 0
        i: cython.int
        for i in range(gaps):
            new[1 + count] = i
            count += key[1 + i] != 0
        new[0] = count
        length: cython.int = new[count] + 2
        digest: cython.uint = 0
        for i in range(length):
            digest = 33 * digest + key[i]  # Bernstein's hash
        bucket: cython.p_int = cython.address(self.buckets[digest % BUCKETS])
        old: cython.p_int = cython.address(self.records[bucket[0]])
        alike: cython.bint = bucket[0] != 0 and old[0] == count and old[count] == new[count]
        if not alike or memcmp(old + 1 + 2 * count, key, INT_BYTES * length):
            memset(new + 1 + count, 0, INT_BYTES * count)
            memcpy(new + 1 + 2 * count, key, INT_BYTES * length)
            bucket[0] = self.used
            self.used += 1 + 2 * count + length
        return bucket[0]


def child_shapes(shape: bytes, table: cython.int[:, ::1], signed: cython.bint) -> list[bytes]:
    """A shape decides a subtree. It is the gaps, without those that are shut for good."""
    gaps = cython.cast(cython.p_int, cython.cast(cython.p_char, shape))
    length: cython.int = len(shape) // INT_BYTES
    grown: cython.int = length + 1 + signed
    memory = bytearray(2 * INT_BYTES * grown)
    child = cython.cast(cython.p_int, cython.cast(cython.p_char, memory))
    kept: cython.p_int = child + grown
    shapes = []
    taken: cython.int
    i: cython.int
    for taken in range(length):
        if gaps[taken]:
            mirror: cython.int = length - 1 - taken if signed else NO_MIRROR
            _split(child, gaps, length, taken, mirror, cython.address(table[0, 0]))
            size: cython.int = 0
            for i in range(grown):
                kept[size] = child[i]
                size += child[i] != 0 or (signed and child[grown - 1 - i] != 0)
            shapes.append(cython.cast(cython.p_char, kept)[: INT_BYTES * size])
    return shapes


def open_gaps(shape: bytes) -> int:
    gaps = cython.cast(cython.p_int, cython.cast(cython.p_char, shape))
    count: cython.int = 0
    i: cython.Py_ssize_t
    for i in range(len(shape) // INT_BYTES):
        count += gaps[i] != 0
    return count
