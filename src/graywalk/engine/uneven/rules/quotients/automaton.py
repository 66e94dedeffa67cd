"""The rule for a congruence on (signed) permutations: an automaton on the gaps between entries.

A class's bottom has no descent whose arc is contracted (Reading, "Noncrossing arc diagrams and
canonical join representations", 2015). The state of a gap says which contracted arcs a later value
there could still complete, and state 0 means that no later value may go there.

When a value is inserted, each gap learns on which side the value and its negative now stand, and
the gap that took one of them splits in two. Gaps are listed from the right, so a gap's index is its
place. The list of states is the node's label in the generating tree.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import copy_over
from cython.cimports.graywalk.engine.uneven.places import LanguageWalker
from cython.cimports.graywalk.engine.uneven.records import Records
from cython.cimports.graywalk.engine.uneven.rules.quotients.events import (
    BEFORE_NEGATIVE,
    BEFORE_VALUE,
    EVENTS,
    INT_BYTES,
    NEGATIVE_RIGHT,
    VALUE_RIGHT,
)

EVENT_NUMBERS = VALUE_RIGHT, NEGATIVE_RIGHT, BEFORE_VALUE, BEFORE_NEGATIVE, EVENTS
"""For the automaton, whose `table[state, event]` is the next state."""
NO_MIRROR = cython.declare(cython.int, 1 << 30)
HEADER = cython.declare(cython.int, 2)  # integers of a label before its states
BUCKET_BITS = cython.declare(cython.int, 14)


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

    Gaps from `length` on are inactive and left out. Return the new length.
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
    """`current[level]` is the record of the current node of each level.

    A label here is integers: the number of children, the level, and the states of the gaps up to
    the last open one. The notes before it are the children's records, or 0 until those are known,
    and then their places.

        records of children | places | count, level, states
    """

    table: cython.int[:, ::1]
    records: Records
    current: cython.int[::1]
    root: cython.int[::1]
    label: cython.int[::1]

    def __init__(
        self, n: int, fixed: int, table: Any, root: Sequence[int], room: int = 1 << 18
    ) -> None:
        LanguageWalker.__init__(self, n, len(root) == 2, np.min_scalar_type(-n - 1).itemsize, fixed)
        self.table, self.records = table, Records(room, BUCKET_BITS)
        self.current, self.root = np.zeros(n, np.intc), np.array(root, np.intc)
        self.label = np.zeros(HEADER + 2 * n + 4, np.intc)
        self.find_root()

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def record_of(self, level: cython.int) -> cython.p_int:
        return cython.cast(cython.p_int, self.records.words + self.current[level])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        if level:
            parent: cython.p_int = self.record_of(level - 1)
            self.current[level] = parent[self.digit[level - 1] - 2 * parent[0]]
            if not self.current[level]:
                if self.records.used > self.records.room:
                    self.keep_only_path(level)
                self.link(level)
        record: cython.p_int = self.record_of(level)
        count: cython.int = record[0]
        places = cython.cast(cython.p_uchar, cython.address(self.places[level, 0]))
        copy_over(places, cython.cast(cython.p_uchar, record - count), INT_BYTES * count)
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def find_root(self) -> cython.int:
        i: cython.int
        for i in range(self.root.shape[0]):
            self.label[HEADER + i] = self.root[i]
        self.current[0] = self.find(0, self.root.shape[0])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def keep_only_path(self, levels: cython.int) -> cython.int:
        self.records.forget()
        self.find_root()
        level: cython.int
        for level in range(1, levels):
            self.link(level)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def link(self, level: cython.int) -> cython.int:
        """Find the record of the current node of `level`, and note it in its parent's."""
        parent: cython.p_int = self.record_of(level - 1)
        count: cython.int = parent[0]
        digit: cython.int = self.digit[level - 1]
        taken: cython.int = parent[digit - count]
        last_open: cython.int = parent[-1]
        gaps: cython.int = _split(
            cython.address(self.label[HEADER]),
            parent + HEADER,
            last_open + 1,
            taken,
            2 * level - 1 - taken if self.signed else NO_MIRROR,
            cython.address(self.table[0, 0]),
        )
        self.current[level] = self.find(level, gaps)
        parent = self.record_of(level - 1)  # the records may have moved
        parent[digit - 2 * count] = self.current[level]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def find(self, level: cython.int, gaps: cython.int) -> cython.int:
        """The record for the states in `label`. Place 0 is always open."""
        states: cython.p_int = cython.address(self.label[HEADER])
        count: cython.int = 0
        i: cython.int
        while not states[gaps - 1]:
            gaps -= 1
        for i in range(gaps):
            count += states[i] != 0
        self.label[0], self.label[1], states[gaps] = count, level, 0  # the 0 may fill a last word
        words: cython.int = (HEADER + gaps + 1) // 2
        record: cython.int = self.records.find(cython.address(self.label[0]), words, count)
        if self.records.is_new:
            place: cython.p_int = cython.cast(cython.p_int, self.records.words + record) - count
            for i in range(gaps):
                place[0] = i
                place += states[i] != 0
        return record


def child_labels(label: bytes, table: cython.int[:, ::1], signed: cython.bint) -> list[bytes]:
    """One for each open gap. For counting, a label drops the gaps that are inactive for good."""
    gaps = cython.cast(cython.p_int, cython.cast(cython.p_char, label))
    length: cython.int = len(label) // INT_BYTES
    grown: cython.int = length + 1 + signed
    memory = bytearray(2 * INT_BYTES * grown)
    child = cython.cast(cython.p_int, cython.cast(cython.p_char, memory))
    kept: cython.p_int = child + grown
    labels = []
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
            labels.append(cython.cast(cython.p_char, kept)[: INT_BYTES * size])
    return labels


def open_gaps(label: bytes) -> int:
    gaps = cython.cast(cython.p_int, cython.cast(cython.p_char, label))
    count: cython.int = 0
    i: cython.Py_ssize_t
    for i in range(len(label) // INT_BYTES):
        count += gaps[i] != 0
    return count
