# cython: infer_types=True
"""The rule for signed patterns, and for long ones: one backtracking search finds all inactive
sites.

A *site* is a gap of the parent, and it is *inactive* if the new value would make an occurrence
there. The parent avoids the patterns, so an occurrence in a child has the new value as its largest
entry. The others are matched in the parent from the largest down, and each narrows a mask of the
positions that the new value could take. In a signed child, its negative may be the smallest entry.

For 231 in the parent 21: matching the 2 leaves the sites right of it, and matching the 1 those of
them left of it. So the middle site is inactive.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.graywalk.engine.uneven.places import LanguageWalker
from cython.cimports.graywalk.engine.vectors import (
    highest_bit,
    lowest_bit,
    mirror_bytes,
    smaller_bytes,
)

from graywalk.engine import SLACK

Mask: Any = cython.typedef(cython.ulonglong)
Step: Any = cython.struct(
    left=cython.int,
    right=cython.int,
    left_linked=cython.int,
    right_linked=cython.int,
    after_new=cython.int,
    touches_new=cython.int,
    sign=cython.int,
    following=cython.int,
    after_least=cython.int,
)
"""An entry: where in `found` its nearest larger neighbours are, the new value apart, and more."""
Search = cython.struct(
    word=cython.p_uchar,
    length=cython.int,
    found=cython.int[104],
    by_sign=Mask[3],
    by_side=Mask[2],
    beyond=cython.pointer[Mask],
    negative_beyond=cython.pointer[Mask],
    negative_after=Mask,
    open=Mask,
    calls=cython.uint,
)

BitList = cython.struct(bits=cython.int[8], count=cython.int)

MOST_POSITIONS = 62  # a mask has a bit for each, and shifts need two to spare
LONGEST_PATTERN = 102  # `Search.found` has the two ends too
_HIGHEST_FIRST = [[k for k in range(7, -1, -1) if byte >> k & 1] for byte in range(256)]
_BIT_LISTS = np.array([(bits + [0] * 8)[:8] + [len(bits)] for bits in _HIGHEST_FIRST], np.intc)


def steps_of(patterns: Sequence[Any]) -> Any:
    """A `Step` for each entry of each pattern, from the largest down. Step 0 is the new value.

    `left` and `right` are the places in `found` of its nearest larger neighbours, and each is
    `linked` if it must touch the entry. `after_new` and `touches_new` say how it stands to the new
    value, and `after_least` to the smallest. `sign` is 1 or 2 for an entry that must be positive or
    negative, and `following` steps are left.
    """
    steps = np.zeros((len(patterns), max([len(p.entries) for p in patterns]), 9), np.intc)
    for rows, (entries, negative, positive, links, *_) in zip(steps, patterns):
        slot, top = {-1: 0, len(entries): 1}, entries.index(len(entries))
        for step, value in enumerate(range(len(entries), 0, -1)):
            at = entries.index(value)
            left, right = max([i for i in slot if i < at]), min([i for i in slot if i > at])
            rows[step] = (
                *(slot[left], slot[right], left == at - 1 and left in links),
                *(right == at + 1 and at in links, at > top),
                abs(at - top) == 1 and min(at, top) in links,
                *(1 if step < positive else 2 * (value <= negative), value - 1),
                at > entries.index(1),
            )
            if step:
                slot[at] = step + 1
    return steps


@lru_cache(maxsize=64)
def _beyond(n: int, signed: bool) -> tuple[Any, Any]:
    level, q, p = np.ogrid[:n, -1:64, :64]
    used, bits = p <= (2 * level + 1 if signed else level), np.ulonglong(1) << p.astype("Q")
    gaps = [at - signed * (at > level) for at in (p, 2 * level + 1 - p)]
    return tuple([((used & (gap > q)) * bits).sum(axis=2) for gap in gaps])


@cython.final
@cython.cclass
class InactiveSiteWalker(LanguageWalker):
    """Bit p of a mask is position p of the child's full notation, or of the child if unsigned.

    `beyond[level, q + 1]` has those that lie right of the parent's position q, and
    `negative_beyond` those at which the new value's negative does. `opened[level]` has the active
    sites. A site that was inactive stays so, and a new occurrence has the parent's largest value or
    its negative.
    """

    steps: cython.int[:, :, ::1]
    beyond: Mask[:, ::1]
    negative_beyond: Mask[:, ::1]
    opened: Mask[::1]
    full: cython.uchar[::1]
    bit_lists: cython.pointer[BitList]

    def __init__(self, n: int, signed: bool, steps: Any, is_tame: bool = False) -> None:
        if n * (1 + signed) > MOST_POSITIONS or steps.shape[1] > LONGEST_PATTERN:
            raise BufferError("no room for the positions, or for the pattern")
        LanguageWalker.__init__(self, n, signed, 1, 0, is_tame)
        self.steps = steps
        table: cython.int[:, ::1] = _BIT_LISTS
        self.bit_lists = cython.cast(cython.pointer[BitList], cython.address(table[0, 0]))
        self.opened, self.full = (
            np.zeros(n, np.ulonglong),
            np.zeros(MOST_POSITIONS + 2 * SLACK, np.uint8),
        )
        self.beyond, self.negative_beyond = _beyond(n, signed)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        """Start from the sites that the parent inherits, and take away those of each pattern."""
        search = cython.declare(Search)
        search.word, search.length = cython.address(self.rows[level, 0]), level
        search.beyond = cython.address(self.beyond[level, 1])
        search.negative_beyond, search.calls = cython.NULL, 0
        search.open = search.beyond[-1]
        last: cython.int = level
        largest: cython.int = 0
        if self.signed:
            mirror_bytes(cython.address(self.full[0]), search.word, level)
            search.word, search.length, last = (
                cython.address(self.full[0]),
                2 * level,
                2 * level + 1,
            )
            search.negative_beyond = cython.address(self.negative_beyond[level, 1])
            search.negative_after = _first(level + 1)
            search.by_sign[2] = smaller_bytes(search.word, search.length, 0)
            search.by_sign[1] = ~search.by_sign[2]
        search.by_sign[0] = everywhere = _first(search.length)
        search.found[0], search.found[1] = -1, search.length
        search.by_side[0] = search.by_side[1] = everywhere
        if level:
            largest = last - 1 - self.signed - self.places[level - 1, self.digit[level - 1]]
            search.open = self.inherited(level, largest)
        second: Mask = everywhere & cython.cast(Mask, 1) << largest
        for pattern in range(self.steps.shape[0]):
            steps = cython.cast(cython.pointer[Step], cython.address(self.steps[pattern, 0, 0]))
            if steps[0].sign == 2:
                continue
            if not steps[0].following:
                search.open = 0
            else:
                _match(cython.address(search), steps + 1, 2, second, search.open, 0)
                if self.signed and level and steps[steps[0].following].sign != 1:
                    _match_above(cython.address(search), steps, search.length - 1 - largest)
        self.opened[level] = search.open
        places = cython.address(self.places[level, 0])
        count: cython.int = 0
        shift: cython.int = last & ~7
        while shift >= 0:  # a byte at a time, since a loop over the bits is hard to predict
            listed = self.bit_lists[search.open >> shift & 255]
            for k in range(8):
                places[count + k] = last - shift - listed.bits[k]
            count, shift = count + listed.count, shift - 8
        return count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def inherited(self, level: cython.int, largest: cython.int) -> Mask:
        """The position that the parent's largest value took is now two, one on each side of it."""
        old: Mask = self.opened[level - 1]
        if not self.signed:
            return _doubled(old, largest)
        low: cython.int = min(largest, 2 * level - 1 - largest)
        return _doubled(_doubled(old, 2 * level - 1 - low), low)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _first(count: cython.int) -> Mask:
    return (cython.cast(Mask, 1) << count) - 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _doubled(mask: Mask, bit: cython.int) -> Mask:
    return mask & _first(bit + 1) | mask >> bit << bit + 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _choices(search: cython.pointer[Search], step: cython.pointer[Step], smaller: Mask) -> Mask:
    """The positions among `smaller` that this entry may take, given the larger ones."""
    left, right = search.found[step.left], search.found[step.right]
    choices: Mask = smaller & _first(right) & ~_first(left + 1) & search.by_sign[step.sign]
    choices &= search.by_side[step.after_least]
    choices &= _first(left + 2) | cython.cast(Mask, step.left_linked) - 1
    return choices & (~(_first(right) >> 1) | cython.cast(Mask, step.right_linked) - 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _allowed(search: cython.pointer[Search], step: cython.pointer[Step], choices: Mask) -> Mask:
    """The new value's positions that go with any of these choices for an entry."""
    if step.touches_new:
        return choices if step.after_new else choices << 1
    if step.after_new:
        return ~search.beyond[highest_bit(choices | 1)] & -cython.cast(Mask, choices != 0)
    return search.beyond[lowest_bit(choices | cython.cast(Mask, 1) << 63)]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _with_negative(search: cython.pointer[Search], step: cython.pointer[Step]) -> Mask:
    """The positions at which the new value's negative can be this entry."""
    between = search.negative_beyond[search.found[step.left]]
    between &= ~search.negative_beyond[search.found[step.right]]
    between &= search.negative_after if step.after_new else ~search.negative_after
    return between if step.sign != 1 else 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _match_above(
    search: cython.pointer[Search], steps: cython.pointer[Step], least: cython.int
) -> cython.int:
    """With the smallest entry at the position `least`, and so the others on their sides of it."""
    new: Mask = search.open & (search.beyond[least] ^ cython.cast(Mask, steps.after_least) - 1)
    if steps.following == 1:
        search.open &= ~new
        return 0
    negative_beyond, search.negative_beyond = search.negative_beyond, cython.NULL
    search.by_side[0], search.by_side[1] = _first(least), ~_first(least + 1)
    _match(search, steps + 1, 2, search.by_sign[0], new, 1)
    search.by_side[0] = search.by_side[1] = search.by_sign[0]
    search.negative_beyond = negative_beyond
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _match(
    search: cython.pointer[Search],
    step: cython.pointer[Step],
    slot: cython.int,
    smaller: Mask,
    new: Mask,
    left_out: cython.int,
) -> cython.int:
    """Take from `search.open` those of the positions `new` at which all entries from `step` on
    match.

    `smaller` has the parent's positions whose values are below the last entry's. The last
    `left_out` entries are matched already. The last entry is tried at all positions at once.
    """
    choices: Mask = _choices(search, step, smaller)
    if step.following == left_out:
        search.open &= ~(new & _allowed(search, step, choices))
        if search.negative_beyond:
            search.open &= ~(new & _with_negative(search, step))
        return 0
    # An entry needs an open position on its side.
    if step.touches_new:
        choices &= new if step.after_new else new >> 1
    elif new and not (search.negative_beyond or left_out):
        choices &= ~_first(lowest_bit(new)) if step.after_new else _first(highest_bit(new))
    if step.following == left_out + 1:
        _match_last_two(search, step[0], step[1], slot, choices, new)
        return 0
    while choices:
        position: cython.int = lowest_bit(choices)
        search.found[slot] = position
        narrowed: Mask = _narrowed(search, step, position, new) & search.open
        choices &= choices - 1
        if narrowed:
            search.calls += 1
            if not search.calls & 0xFFFF:  # a long pattern can take exponential time
                check_interrupt()
            below: Mask = smaller_bytes(search.word, search.length, search.word[position])
            _match(search, step + 1, slot + 1, below, narrowed, left_out)
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _narrowed(
    search: cython.pointer[Search], step: cython.pointer[Step], position: cython.int, new: Mask
) -> Mask:
    """Those of the new value's positions that go with an entry at this position."""
    if step.touches_new:
        new &= cython.cast(Mask, 2 - step.after_new) << position
    return new & (search.beyond[position] ^ -cython.cast(Mask, step.after_new))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _match_last_two(
    search: cython.pointer[Search],
    step: Step,
    last: Step,
    slot: cython.int,
    choices: Mask,
    new: Mask,
) -> cython.void:
    """The innermost loop. Its steps are copies, which the compiler can keep in registers."""
    inactive: Mask = 0
    while choices:
        position: cython.int = lowest_bit(choices)
        search.found[slot] = position
        choices &= choices - 1
        below: Mask = smaller_bytes(search.word, search.length, search.word[position])
        ends: Mask = _choices(search, cython.address(last), below)
        matched: Mask = _allowed(search, cython.address(last), ends)
        if search.negative_beyond:
            matched |= _with_negative(search, cython.address(last))
        inactive |= matched & _narrowed(search, cython.address(step), position, new)
    search.open &= ~inactive
