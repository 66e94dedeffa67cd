# cython: infer_types=True
"""The *shape* of a permutation: all that decides which of its descendants avoid some patterns.

Values come in increasing order, so an occurrence grows from its smallest entries. One that has
begun is a *threat*, and is known by the range of gaps left to each entry. A threat that lacks only
its largest entry shuts that entry's range. A shape forgets the gaps that are shut for good, the
threats that too few values remain to finish, and those that another includes. So many nodes share
one. Gaps and entries are counted from the right, like places.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.uneven.threats import (
    LONGEST,
    Shape,
    Stage,
    Threat,
    Word,
    bytes_of,
    threats_of,
)
from cython.cimports.graywalk.engine.vectors import count_bits, highest_bit, lowest_bit

ONES = cython.declare(Word, 0x01010101010101)
SIGNS = cython.declare(Word, 0x80808080808080)
ENTRIES = cython.declare(Word, 0xFFFFFFFFFFFFFF)


def has_room_for(patterns: Sequence[Any]) -> bool:
    lengths = [len(pattern.entries) for pattern in patterns]
    return max(lengths, default=0) <= LONGEST and sum(lengths) < 256


def stages_of(patterns: Sequence[Any]) -> Any:
    """`cells` are those shaded just above the entries matched. Higher ones need their `bounds`."""
    stages = []
    for pattern in patterns:
        entries, k = pattern.entries[::-1], len(pattern.entries)
        cells = [(k - column, row) for column, row in pattern.cells if row < k]
        for matched in range(k):
            unmatched = {i for i in range(k) if entries[i] > matched}
            later = {column for column, row in cells if row >= matched}
            bounds = later & {*range(k)}, {column - 1 for column in later if column}
            stages.append(
                [
                    *(k - matched, entries.index(matched + 1)),
                    sum([1 << column for column, row in cells if row == matched]),
                    sum([1 << 8 * i for i in unmatched]),
                    *[sum([255 << 8 * i for i in unmatched | side]) for side in bounds],
                    k,
                ]
            )
    return np.array(stages, np.ulonglong).reshape(-1, 7)


@cython.final
@cython.cclass
class ThreatRule:
    """Each result is left in `shape`, and `kept` says which of the gaps it has not forgotten."""

    def __init__(self, stages: Any) -> None:
        self.table, self.stage_count, self.room = stages, len(stages), 0
        address: cython.size_t = stages.ctypes.data
        self.stages, self.memory = (
            cython.cast(cython.pointer[Stage], address),
            np.zeros((1, 2), "Q"),
        )
        self.grow()

    def grow(self) -> cython.int:
        self.memory = np.concatenate([self.memory, np.zeros((self.room + 256, 2), "Q")])
        address: cython.size_t = self.memory.ctypes.data
        self.shape, self.room = cython.cast(cython.pointer[Shape], address), len(self.memory) - 1
        return 0

    def add(self, before: Word, after: Word, stage: cython.int) -> cython.int:
        if _has_room(before, after, self.stages + stage, self.shape.gaps):
            if self.shape.threats == self.room:
                with cython.gil:
                    self.grow()
            before |= cython.cast(Word, stage) << 8 * LONGEST
            threats_of(self.shape)[self.shape.threats] = Threat(before, after)
            self.shape.threats += 1
        return 0

    def add_clear_of(
        self, before: Word, after: Word, stage: cython.int, cells: Word, cut: cython.int
    ) -> cython.int:
        """Add what is left of a threat if the value at `cut` is to lie in none of its `cells`."""
        gaps: cython.int = self.shape.gaps
        while cells:
            cell: cython.int = lowest_bit(cells)
            cells &= cells - 1
            early: Word = _at_least(before, cut, cell - 1, LONGEST) if cell else 0
            late: Word = _at_least(after, gaps - cut, 0, cell + 1)
            is_early: cython.bint = cell and _has_room(early, after, self.stages + stage, gaps)
            is_late: cython.bint = cell < self.stages[stage].length
            if is_late and _has_room(before, late, self.stages + stage, gaps):
                if is_early:
                    self.add_clear_of(early, after, stage, cells, cut)
                after = late
            elif is_early:
                before = early
            else:
                return 0
        return self.add(before, after, stage)

    def root(self, n: cython.int) -> cython.int:
        self.shape[0] = Shape(0, 1, n, 0)
        for stage in range(self.stage_count):
            if self.stages[stage].length == self.stages[stage].missing <= n:
                self.add(0, 0, stage)
        self.tidy()
        return 0

    def child(self, parent: cython.pointer[Shape], gap: cython.int) -> cython.int:
        gaps: cython.int = parent.gaps + 1
        self.shape[0] = Shape(0, gaps, parent.to_come - 1, 0)
        for k in range(parent.threats):
            threat: Threat = threats_of(parent)[k]
            stage: cython.int = threat.before >> 8 * LONGEST
            before: Word = (threat.before & ENTRIES) + _beyond(threat.before, gap)
            after: Word = threat.after + _beyond(threat.after, gaps - 2 - gap)
            if self.stages[stage].missing < parent.to_come:
                self.add_clear_of(before, after, stage, self.stages[stage].cells, gap + 1)
            if self.stages[stage].missing > 1:
                entry: cython.int = self.stages[stage].entry
                before = _at_least(before, gap + 1, entry, LONGEST)
                self.add(before, _at_least(after, gaps - 1 - gap, 0, entry + 1), stage + 1)
        self.tidy()
        return 0

    def shut(self, closed: Word) -> Word:
        """The gaps that stay shut for as long as no value enters those that are `closed`."""
        gaps: cython.int = self.shape.gaps
        shut: Word = 0
        for k in range(self.shape.threats):
            threat: Threat = threats_of(self.shape)[k]
            stage: cython.pointer[Stage] = self.stages + (threat.before >> 8 * LONGEST)
            if stage.missing > 1:
                continue
            top: cython.int = stage.entry
            held: Word = _between(_byte(threat.before, top), gaps - _byte(threat.after, top))
            cells: Word = stage.cells
            while cells:
                cell: cython.int = lowest_bit(cells)
                cells &= cells - 1
                # A cell beside the largest entry may reach across all of that entry's range.
                start: cython.int = gaps - _byte(threat.after, cell - 1) if cell else 0
                stop: cython.int = _byte(threat.before, cell) if cell < stage.length else gaps
                start = 0 if cell == top + 1 else start
                if ways_in := _between(start, gaps if cell == top else stop) & ~closed:
                    if cell == top:
                        held &= _between(0, lowest_bit(ways_in) + 1)
                    else:
                        held &= _between(highest_bit(ways_in), gaps) if cell == top + 1 else 0
            shut |= held
        return shut

    def tidy(self) -> cython.void:
        shape, threats = self.shape, threats_of(self.shape)
        shut: Word = self.shut(_between(0, shape.gaps))
        closed: Word = shut
        while shape.to_come > 1 and (fewer := self.shut(closed)) != closed:
            closed = fewer
        self.kept = _between(0, shape.gaps) & ~closed
        count: cython.int = shape.threats if shape.to_come > 1 else 0
        shape.open, shape.threats = _between(0, shape.gaps) & ~shut, 0
        while closed:
            gap: cython.int = highest_bit(closed)
            closed ^= cython.cast(Word, 1) << gap
            shape.gaps -= 1
            shape.open = shape.open & _between(0, gap) | shape.open >> gap + 1 << gap
            for k in range(count):
                threats[k].before -= _beyond(threats[k].before, gap)
                threats[k].after -= _beyond(threats[k].after, shape.gaps - gap)
        for k in range(count):
            threat: Threat = threats[k]
            stage: cython.pointer[Stage] = self.stages + (threat.before >> 8 * LONGEST)
            if _has_room(threat.before & ENTRIES, threat.after, stage, shape.gaps):
                # A value can spoil it only if there is one to spare.
                is_tight: cython.bint = stage.missing == shape.to_come
                threat.before &= ~ENTRIES | (
                    255 * stage.unmatched if is_tight else stage.bounds_before
                )
                threat.after &= 255 * stage.unmatched if is_tight else stage.bounds_after
                shape.threats = _merged(threats, shape.threats, threat)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _merged(threats: cython.pointer[Threat], count: cython.int, new: Threat) -> cython.int:
    """Put a threat among sorted ones, keeping none that another includes. Return their number."""
    at: cython.int = count
    while at and _sorts_after(threats[at - 1], new):
        at -= 1
    first_of_stage: Word = new.before & ~ENTRIES
    k: cython.int = at - 1
    while k >= 0 and threats[k].before >= first_of_stage:
        if _includes(threats[k], new):
            return count
        k -= 1
    waiting: Threat = new
    for k in range(at, count):
        old: Threat = threats[k]
        if not _includes(new, old):
            threats[at], waiting = waiting, old
            at += 1
    threats[at] = waiting
    return at + 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _sorts_after(one: Threat, other: Threat) -> cython.bint:
    return one.before > other.before or (one.before == other.before and one.after > other.after)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _includes(wide: Threat, narrow: Threat) -> cython.bint:
    before: Word = (narrow.before | SIGNS) - wide.before
    return before <= ENTRIES and before & (narrow.after | SIGNS) - wide.after & SIGNS == SIGNS


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _byte(word: Word, entry: cython.int) -> cython.int:
    return word >> 8 * entry & 255


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _between(start: cython.int, stop: cython.int) -> Word:
    return (cython.cast(Word, 1) << stop) - 1 & -(cython.cast(Word, 1) << start)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _beyond(word: Word, bound: cython.int) -> Word:
    """1 in each byte that exceeds the bound."""
    return (word + (127 - bound) * ONES & SIGNS) >> 7


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _at_least(word: Word, least: cython.int, start: cython.int, stop: cython.int) -> Word:
    raised: Word = 255 * (ONES ^ _beyond(word, least)) & _between(8 * start, 8 * stop)
    return word & ~raised | least * ONES & raised


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _has_room(
    before: Word, after: Word, stage: cython.pointer[Stage], gaps: cython.int
) -> cython.bint:
    return not _beyond(before + after + stage.unmatched, gaps)


def root_shape(stages: Any, n: cython.int) -> bytes:
    rule: ThreatRule = ThreatRule(stages)
    rule.root(n)
    return cython.cast(cython.p_char, rule.shape)[: bytes_of(rule.shape)]


def child_shapes(shape: bytes, stages: Any) -> list[bytes]:
    rule: ThreatRule = ThreatRule(stages)
    parent = cython.cast(cython.pointer[Shape], cython.cast(cython.p_char, shape))
    children = []
    gap: cython.int
    for gap in range(parent.gaps):
        if parent.open >> gap & 1:
            rule.child(parent, gap)
            children.append(cython.cast(cython.p_char, rule.shape)[: bytes_of(rule.shape)])
    return children


def open_gaps(shape: bytes) -> int:
    return count_bits(cython.cast(cython.pointer[Shape], cython.cast(cython.p_char, shape)).open)
