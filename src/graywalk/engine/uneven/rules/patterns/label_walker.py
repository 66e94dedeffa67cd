# cython: infer_types=True
"""The rule for classes of short unsigned patterns: a walk on their generating tree.

`occurrences` gives the label of each child, and `records` keeps it, with a `Link` for each of its
own children. So the patterns are looked at only when a label is new.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.uneven.places import LanguageWalker
from cython.cimports.graywalk.engine.uneven.records import Records
from cython.cimports.graywalk.engine.uneven.rules.patterns.occurrences import (
    Label,
    LabelRule,
    Word,
    bytes_of,
)
from cython.cimports.graywalk.engine.vectors import count_bits, lowest_bit

Link = cython.struct(kept=Word, record=cython.int, gap=cython.int)
"""A child's record, or 0 until it is known; the gap that it takes, and those that it keeps."""

MOST_GAPS = cython.declare(cython.int, 63)
BUCKET_BITS = cython.declare(cython.int, 17)


@cython.final
@cython.cclass
class LabelWalker(LanguageWalker):
    """`current[level]` is the record of the current node of each level.

    A label forgets gaps, so `kept[level, g]` has the place in the node of its label's gap g. The
    cache is borrowed from the list `idle` and given back, so that the next walker finds it warm.
    """

    rule: LabelRule
    records: Records
    idle: Any
    current: cython.int[::1]
    kept: cython.int[:, ::1]

    def __init__(
        self, n: int, stages: Any, idle: Any, room: int = 1 << 21, is_tame: bool = False
    ) -> None:
        LanguageWalker.__init__(self, n, False, 1, 0, is_tame)
        if n > MOST_GAPS:
            raise BufferError("a label has a bit for each gap, in one word")
        self.current, self.kept = np.zeros(n, np.intc), np.zeros((n, n + 2), np.intc)
        self.rule = LabelRule(stages)
        try:
            self.records = idle.pop()
        except IndexError:
            self.records = Records(room, BUCKET_BITS)
        self.idle = idle
        self.find_root()

    def __del__(self) -> None:
        if self.idle is not None:
            self.idle.append(self.records)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def label(self, record: cython.int) -> cython.pointer[Label]:
        return cython.cast(cython.pointer[Label], self.records.words + record)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def link(self, record: cython.int, digit: cython.int) -> cython.pointer[Link]:
        return cython.cast(cython.pointer[Link], self.records.words + record) - 1 - digit

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def find(self) -> cython.int:
        """The record of the label that the rule has just made."""
        label = self.rule.label
        children: cython.int = count_bits(label.open)
        link_words: cython.int = children * cython.sizeof(Link) // 8
        record: cython.int = self.records.find(label, bytes_of(label) // 8, link_words)
        gaps: Word = label.open
        for digit in range(children if self.records.is_new else 0):
            self.link(record, digit).gap = lowest_bit(gaps)
            gaps &= gaps - 1
        return record

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def find_root(self) -> cython.int:
        self.rule.root(self.depth)
        self.current[0] = self.find()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        """Follow the parent's link, and turn the label's open gaps into places."""
        places = cython.address(self.places[level, 0])
        if not level:
            return self.label(self.current[0]).open
        if not self.link(self.current[level - 1], self.digit[level - 1]).record:
            if self.records.used > self.records.room:
                self.keep_only_path(level)
            self.follow(level)
        link = self.link(self.current[level - 1], self.digit[level - 1])[0]
        self.current[level] = link.record
        # The gap that was taken is now two, and those after it have moved on.
        # On the last level, a label keeps just its open gaps.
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
            count, gaps = 0, self.label(link.record).open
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
        gap: cython.int = self.link(parent, digit).gap
        self.rule.child(self.label(parent), gap)
        self.current[level] = self.find()
        self.link(parent, digit)[0] = Link(self.rule.kept, self.current[level], gap)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def keep_only_path(self, levels: cython.int) -> cython.int:
        self.records.forget()
        self.find_root()
        for level in range(1, levels):
            self.follow(level)
        return 0
