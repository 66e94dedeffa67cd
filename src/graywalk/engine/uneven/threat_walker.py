# cython: infer_types=True
"""The rule for classes of unsigned patterns: nodes of one shape share a *record*.

A record is a link for each child, and then the shape. Records lie end to end, and are forgotten
when they fill their room.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.uneven.places import LanguageWalker
from cython.cimports.graywalk.engine.uneven.threats import Shape, ThreatRule, Word, bytes_of
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH, count_bits, lowest_bit
from cython.cimports.libc.string import memcmp, memcpy, memset

Link = cython.struct(kept=Word, record=cython.int, gap=cython.int)
"""A child's record, or 0 until it is known; the gap that it takes, and those that it keeps."""

BUCKET_BITS = cython.declare(cython.int, 17)


@cython.final
@cython.cclass
class Records:
    """A record's number is where its shape is, in units of a link. Child d's is d + 1 back."""

    rule: ThreatRule
    memory: Word[:, ::1]
    buckets: cython.int[::1]
    used: cython.int
    room: cython.int

    def __init__(self, stages: Any, room: int) -> None:
        self.rule, self.used, self.room = ThreatRule(stages), 1, room
        self.memory = np.empty((1 << 10, 2), np.ulonglong)
        self.buckets = np.zeros(1 << BUCKET_BITS, np.intc)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def shape(self, record: cython.int) -> cython.pointer[Shape]:
        return cython.cast(cython.pointer[Shape], cython.address(self.memory[record, 0]))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def link(self, record: cython.int, digit: cython.int) -> cython.pointer[Link]:
        return cython.cast(cython.pointer[Link], self.shape(record - 1 - digit))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def of_new_shape(self) -> cython.int:
        """Of two shapes in one bucket the later wins, which costs only a second record."""
        new = self.rule.shape
        words = cython.cast(cython.pointer[Word], new)
        digest: Word = 0
        for k in range(new.threats + 1):
            digest ^= digest >> 29 ^ words[2 * k] + words[2 * k + 1] * FIBONACCI_HASH
            digest *= FIBONACCI_HASH
        bucket = cython.address(self.buckets[digest >> 64 - BUCKET_BITS])
        old = self.shape(bucket[0])
        if bucket[0] and old.threats == new.threats and not memcmp(old, new, bytes_of(new)):
            return bucket[0]
        record: cython.int = self.used + count_bits(new.open)
        if record + 1 + new.threats > self.memory.shape[0]:
            with cython.gil:
                self.grow(record + 1 + new.threats)
        memcpy(self.shape(record), new, bytes_of(new))
        gaps: Word = new.open
        for digit in range(record - self.used):
            self.link(record, digit)[0] = Link(0, 0, lowest_bit(gaps))
            gaps &= gaps - 1
        bucket[0], self.used = record, record + 1 + new.threats
        return record

    @cython.cfunc
    def grow(self, needed: cython.int) -> cython.int:
        memory: Word[:, ::1] = np.empty((max(needed, self.room) * 5 // 4, 2), np.ulonglong)
        memory[: self.used] = self.memory[: self.used]
        self.memory = memory
        return 0


@cython.final
@cython.cclass
class ThreatWalker(LanguageWalker):
    """`kept` has the places of the current shapes' gaps. Records are borrowed from the `idle`."""

    records: Records
    idle: Any
    current: cython.int[::1]
    kept: cython.int[:, ::1]

    def __init__(self, n: int, stages: Any, idle: Any, room: int = 1 << 20) -> None:
        LanguageWalker.__init__(self, n, False, 1)
        self.current, self.kept = np.zeros(n, np.intc), np.zeros((n, n + 2), np.intc)
        try:
            self.records = idle.pop()
        except IndexError:
            self.records = Records(stages, room)
        self.idle = idle
        self.find_root()

    def __del__(self) -> None:
        if self.idle is not None:
            self.idle.append(self.records)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def find_root(self) -> cython.int:
        self.records.rule.root(self.depth)
        self.current[0] = self.records.of_new_shape()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        places = cython.address(self.places[level, 0])
        if not level:
            return self.records.shape(self.current[0]).open
        if not self.records.link(self.current[level - 1], self.digit[level - 1]).record:
            if self.records.used > self.records.room:
                self.keep_only_path(level)
            self.follow(level)
        link = self.records.link(self.current[level - 1], self.digit[level - 1])[0]
        self.current[level] = link.record
        # The gap that was taken is now two, and those after it have moved on.
        is_last: cython.bint = level + 1 == self.depth
        old = cython.address(self.kept[level - 1, 0])
        kept = places if is_last else cython.address(self.kept[level, 0])
        count: cython.int = 0
        gaps: Word = link.kept
        while gaps:
            is_after: cython.int = lowest_bit(gaps) > link.gap
            kept[count] = old[lowest_bit(gaps) - is_after] + is_after
            count, gaps = count + 1, gaps & gaps - 1
        if not is_last:
            count, gaps = 0, self.records.shape(link.record).open
            while gaps:
                places[count] = kept[lowest_bit(gaps)]
                count, gaps = count + 1, gaps & gaps - 1
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def follow(self, level: cython.int) -> cython.int:
        """Find the record of the current node of `level`, and note it in its parent's."""
        parent, digit = self.current[level - 1], self.digit[level - 1]
        gap: cython.int = self.records.link(parent, digit).gap
        self.records.rule.child(self.records.shape(parent), gap)
        self.current[level] = self.records.of_new_shape()
        self.records.link(parent, digit)[0] = Link(self.records.rule.kept, self.current[level], gap)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def keep_only_path(self, levels: cython.int) -> cython.int:
        memset(cython.address(self.records.buckets[0]), 0, cython.sizeof(cython.int) << BUCKET_BITS)
        self.records.used = 1
        self.find_root()
        for level in range(1, levels):
            self.follow(level)
        return 0
