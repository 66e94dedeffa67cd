# cython: infer_types=True
"""The *label* of a permutation: all that decides which of its descendants avoid some patterns.

This is close to the enumeration schemes of Zeilberger and Vatter. Values come in increasing order,
so an occurrence of a pattern grows from its smallest entries. A *partial occurrence* is known by
its stage, which says how many entries are matched, and by the range of gaps left to each entry. One
that lacks only its largest entry makes that entry's range *inactive*: no value may go there next.

For 231 and the permutation 21, the 1 and then the 2 are matched. A larger value between them would
finish the pattern, so that gap is inactive.

A label forgets the gaps that are inactive for good, the partial occurrences that too few values
remain to finish, and those that another includes. So many nodes share one. Gaps and entries are
counted from the right, like places. `occurrences.pxd` has the layout.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.uneven.rules.patterns.occurrences import (
    LONGEST,
    Label,
    Occurrence,
    Stage,
    Word,
    bytes_of,
    occurrences_of,
)
from cython.cimports.graywalk.engine.vectors import count_bits, highest_bit, lowest_bit

# Each has a byte for each entry. Counts of gaps are below 128, so a byte's top bit is free to catch
# the carry or borrow of a comparison, and all entries are compared in one subtraction.
ONES = cython.declare(Word, 0x01010101010101)
SIGNS = cython.declare(Word, 0x80808080808080)
ENTRIES = cython.declare(Word, 0xFFFFFFFFFFFFFF)


def has_room_for(patterns: Sequence[Any]) -> bool:
    lengths = [len(pattern.entries) for pattern in patterns]
    return max(lengths, default=0) <= LONGEST and sum(lengths) < 256


def stages_of(patterns: Sequence[Any]) -> Any:
    """A `Stage` for each pattern and each number of matched entries.

    `missing` entries are left, of which `entry` is next, and `unmatched` has a 1 in the byte of
    each. `cells` has a bit for each column that is shaded just above the entries matched. The two
    `bounds` keep the bytes that a later entry or cell still depends on.
    """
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
class LabelRule:
    """Each result is left in `label`, and `kept` says which of the gaps it has not forgotten."""

    def __init__(self, stages: Any) -> None:
        if len(stages) > 255 or stages[:, -1].max(initial=0) > LONGEST:
            raise BufferError("a stage must fit in a byte, and a pattern's entries in the others")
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
        self.label, self.room = cython.cast(cython.pointer[Label], address), len(self.memory) - 1
        return 0

    def add(self, before: Word, after: Word, stage: cython.int) -> cython.int:
        """Append a partial occurrence, if each entry that it lacks still has a gap."""
        if _has_room(before, after, self.stages + stage, self.label.gaps):
            if self.label.occurrences == self.room:
                with cython.gil:
                    self.grow()
            before |= cython.cast(Word, stage) << 8 * LONGEST
            occurrences_of(self.label)[self.label.occurrences] = Occurrence(before, after)
            self.label.occurrences += 1
        return 0

    def add_clear_of(
        self, before: Word, after: Word, stage: cython.int, cells: Word, cut: cython.int
    ) -> cython.int:
        """Add what is left of an occurrence if the value at `cut` is to lie in none of its `cells`.

        It must lie before a shaded cell or after it, so the occurrence may become two.
        """
        gaps: cython.int = self.label.gaps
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
        """The empty permutation, with n values to come. Each pattern may begin."""
        self.label[0] = Label(0, 1, n, 0)
        for stage in range(self.stage_count):
            if self.stages[stage].length == self.stages[stage].missing <= n:
                self.add(0, 0, stage)
        self.tidy()
        return 0

    def child(self, parent: cython.pointer[Label], gap: cython.int) -> cython.int:
        """A new largest value takes this gap. Each occurrence may pass it by, or take it as its
        next entry.
        """
        gaps: cython.int = parent.gaps + 1
        self.label[0] = Label(0, gaps, parent.to_come - 1, 0)
        for k in range(parent.occurrences):
            occurrence: Occurrence = occurrences_of(parent)[k]
            stage: cython.int = occurrence.before >> 8 * LONGEST
            before: Word = (occurrence.before & ENTRIES) + _beyond(occurrence.before, gap)
            after: Word = occurrence.after + _beyond(occurrence.after, gaps - 2 - gap)
            if self.stages[stage].missing < parent.to_come:
                self.add_clear_of(before, after, stage, self.stages[stage].cells, gap + 1)
            if self.stages[stage].missing > 1:
                entry: cython.int = self.stages[stage].entry
                before = _at_least(before, gap + 1, entry, LONGEST)
                self.add(before, _at_least(after, gaps - 1 - gap, 0, entry + 1), stage + 1)
        self.tidy()
        return 0

    def inactive(self, closed: Word) -> Word:
        """The gaps that stay inactive for as long as no value enters those that are `closed`.

        A value that enters a shaded cell spoils an occurrence, which may make its gaps active
        again.
        """
        gaps: cython.int = self.label.gaps
        inactive: Word = 0
        for k in range(self.label.occurrences):
            occurrence: Occurrence = occurrences_of(self.label)[k]
            stage: cython.pointer[Stage] = self.stages + (occurrence.before >> 8 * LONGEST)
            if stage.missing > 1:
                continue
            top: cython.int = stage.entry
            held: Word = _between(
                _byte(occurrence.before, top), gaps - _byte(occurrence.after, top)
            )
            cells: Word = stage.cells
            while cells:
                cell: cython.int = lowest_bit(cells)
                cells &= cells - 1
                # A cell beside the largest entry may reach across all of that entry's range.
                start: cython.int = gaps - _byte(occurrence.after, cell - 1) if cell else 0
                stop: cython.int = _byte(occurrence.before, cell) if cell < stage.length else gaps
                start = 0 if cell == top + 1 else start
                if ways_in := _between(start, gaps if cell == top else stop) & ~closed:
                    if cell == top:
                        held &= _between(0, lowest_bit(ways_in) + 1)
                    else:
                        held &= _between(highest_bit(ways_in), gaps) if cell == top + 1 else 0
            inactive |= held
        return inactive

    def tidy(self) -> cython.void:
        """Bring the label to its shortest form, and set `open` and `kept`.

        The gaps that are inactive for good are the largest set that stays inactive while it is
        closed. They are taken out. Then the occurrences lose what no longer matters, and are sorted
        without repeats.
        """
        label, occurrences = self.label, occurrences_of(self.label)
        inactive: Word = self.inactive(_between(0, label.gaps))
        closed: Word = inactive
        while label.to_come > 1 and (fewer := self.inactive(closed)) != closed:
            closed = fewer
        self.kept = _between(0, label.gaps) & ~closed
        count: cython.int = label.occurrences if label.to_come > 1 else 0
        label.open, label.occurrences = _between(0, label.gaps) & ~inactive, 0
        while closed:
            gap: cython.int = highest_bit(closed)
            closed ^= cython.cast(Word, 1) << gap
            label.gaps -= 1
            label.open = label.open & _between(0, gap) | label.open >> gap + 1 << gap
            for k in range(count):
                occurrences[k].before -= _beyond(occurrences[k].before, gap)
                occurrences[k].after -= _beyond(occurrences[k].after, label.gaps - gap)
        for k in range(count):
            occurrence: Occurrence = occurrences[k]
            stage: cython.pointer[Stage] = self.stages + (occurrence.before >> 8 * LONGEST)
            if _has_room(occurrence.before & ENTRIES, occurrence.after, stage, label.gaps):
                # A value can spoil it only if there is one to spare.
                is_tight: cython.bint = stage.missing == label.to_come
                occurrence.before &= ~ENTRIES | (
                    255 * stage.unmatched if is_tight else stage.bounds_before
                )
                occurrence.after &= 255 * stage.unmatched if is_tight else stage.bounds_after
                label.occurrences = _merged(occurrences, label.occurrences, occurrence)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _merged(
    occurrences: cython.pointer[Occurrence], count: cython.int, new: Occurrence
) -> cython.int:
    """Put an occurrence among sorted ones, keeping none that another includes.

    Return their number.
    """
    at: cython.int = count
    while at and _sorts_after(occurrences[at - 1], new):
        at -= 1
    first_of_stage: Word = new.before & ~ENTRIES
    k: cython.int = at - 1
    while k >= 0 and occurrences[k].before >= first_of_stage:
        if _includes(occurrences[k], new):
            return count
        k -= 1
    waiting: Occurrence = new
    for k in range(at, count):
        old: Occurrence = occurrences[k]
        if not _includes(new, old):
            occurrences[at], waiting = waiting, old
            at += 1
    occurrences[at] = waiting
    return at + 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _sorts_after(one: Occurrence, other: Occurrence) -> cython.bint:
    return one.before > other.before or (one.before == other.before and one.after > other.after)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _includes(wide: Occurrence, narrow: Occurrence) -> cython.bint:
    """Whether they have one stage, and each range of the first holds that of the second."""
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
    """The bits from `start` up to `stop`."""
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
    """Raise the bytes from `start` up to `stop` to at least this."""
    raised: Word = 255 * (ONES ^ _beyond(word, least)) & _between(8 * start, 8 * stop)
    return word & ~raised | least * ONES & raised


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _has_room(
    before: Word, after: Word, stage: cython.pointer[Stage], gaps: cython.int
) -> cython.bint:
    """Whether each entry's range is not empty."""
    return not _beyond(before + after + stage.unmatched, gaps)


def root_label(stages: Any, n: cython.int) -> bytes:
    rule: LabelRule = LabelRule(stages)
    rule.root(n)
    return cython.cast(cython.p_char, rule.label)[: bytes_of(rule.label)]


def child_labels(label: bytes, stages: Any) -> list[bytes]:
    """One for each open gap, by place."""
    rule: LabelRule = LabelRule(stages)
    parent = cython.cast(cython.pointer[Label], cython.cast(cython.p_char, label))
    children = []
    gap: cython.int
    for gap in range(parent.gaps):
        if parent.open >> gap & 1:
            rule.child(parent, gap)
            children.append(cython.cast(cython.p_char, rule.label)[: bytes_of(rule.label)])
    return children


def open_gaps(label: bytes) -> int:
    return count_bits(cython.cast(cython.pointer[Label], cython.cast(cython.p_char, label)).open)
