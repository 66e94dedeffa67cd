"""Find any patterns in a word of any length, by backtracking from their largest entries down.

A `Step` names the earlier steps that stand next to its left and right, whether it must touch them,
and the values that it may take. It is `free` if no later step stands next to it, and then only its
largest choice matters. `found[t + 2]` is the position of step t; before those come the two ends of
the word. A shaded `Cell` is named by the four that bound it.

For 231 the steps are 3, then 2 between the left end and 3, and then 1 between 3 and the right end.

A pattern's `Summary` says where its steps and cells are. One that `is_late` may be spoilt by a
larger value, so it is sought only in the leaves. One that has alternatives `is_held` if the parent
has it. One that `lasts` keeps a site inactive for good.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.graywalk.engine.uneven.rules.patterns.matcher import (
    AVOIDED,
    FOR_GOOD,
    FOR_NOW,
    Cell,
    Step,
    Summary,
)

UNBOUNDED = cython.declare(cython.int, 1 << 30)


@cython.cclass
class Matcher:
    def __init__(self, tables: tuple[Any, Any, Any], longest: int) -> None:
        self.summaries, self.steps, self.cells = tables[0].copy(), tables[1], tables[2]
        self.calls = 0
        self.word = np.zeros(longest + 1, np.intc)
        self.found = np.full(tables[0][:, 1].max() + 4, -1, np.intc)

    def avoids(self, word: Sequence[int]) -> bool:
        if len(word) >= self.word.shape[0]:
            raise BufferError("no room for the word")
        i: cython.int
        for i, value in enumerate(word):
            self.word[i] = value
        self.found[1] = len(word)
        return not self.occurs(-1, -1, True)

    def look_at_parent(self, length: cython.int) -> cython.int:
        """Note which alternatives occur in the first `length` entries of `word`."""
        patterns = cython.cast(cython.pointer[Summary], cython.address(self.summaries[0, 0]))
        self.found[1] = length
        k: cython.int
        for k in range(self.summaries.shape[0]):
            if not (patterns[k].is_alone or patterns[k].is_late):
                patterns[k].is_held = self.has(patterns + k, -1, -1)
        return 0

    def occurs(self, top: cython.int, second: cython.int, is_leaf: cython.bint) -> cython.int:
        """`AVOIDED`, or whether the occurrence makes its site inactive `FOR_GOOD` or `FOR_NOW`.

        The positions of the two largest entries are given where they are known, or else -1. A word
        must have all of a pattern's alternatives.
        """
        pattern = cython.cast(cython.pointer[Summary], cython.address(self.summaries[0, 0]))
        end = pattern + self.summaries.shape[0]
        while pattern < end:
            has: cython.bint
            if pattern.is_late:
                has = is_leaf and self.has(pattern, -1, -1)
            else:
                has = pattern.is_held or self.has(pattern, top, second if pattern.is_alone else -1)
            if has and not pattern.alternatives_after:
                return FOR_GOOD if pattern.lasts else FOR_NOW
            pattern += 1 if has else 1 + pattern.alternatives_after
        return AVOIDED

    def has(
        self, pattern: cython.pointer[Summary], top: cython.int, second: cython.int
    ) -> cython.int:
        """Whether the pattern occurs in `word`, with its first steps at these positions."""
        found: cython.p_int = cython.address(self.found[0])
        word: cython.p_int = cython.address(self.word[0])
        steps = cython.cast(cython.pointer[Step], cython.address(self.steps[pattern.first_step, 0]))
        cells = cython.cast(cython.pointer[Cell], cython.address(self.cells[pattern.first_cell, 0]))
        done: cython.int = min(pattern.steps, (top >= 0) + (second >= 0))
        found[2], found[3] = top, second
        if done and not steps[0].least <= word[top] <= steps[0].most:
            return False
        if done > 1:
            left: cython.int = second - found[steps[1].left]
            right: cython.int = found[steps[1].right] - second
            if min(left, right) < 1 or left * steps[1].left_linked > 1:
                return False
            if right * steps[1].right_linked > 1:
                return False
        return _completes(pattern, steps, cells, done, word, found, cython.address(self.calls))


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _completes(
    pattern: cython.pointer[Summary],
    steps: cython.pointer[Step],
    cells: cython.pointer[Cell],
    done: cython.int,
    word: cython.p_int,
    found: cython.p_int,
    calls: cython.p_uint,
) -> cython.int:
    """Whether the first `done` steps, which are in `found`, can be made an occurrence."""
    position: cython.int
    below: cython.int = word[found[done + 1]] if done else UNBOUNDED
    while done < pattern.steps:
        step = steps + done
        left: cython.int = found[step.left]
        right: cython.int = found[step.right]
        first: cython.int = max(left + 1, right - 1 if step.right_linked else 0)
        stop: cython.int = min(right, left + 2 if step.left_linked else right)
        most: cython.int = min(step.most, below - 1)
        if not step.free:
            calls[0] += 1
            if not calls[0] & 0xFFF:  # a long pattern can take exponential time
                check_interrupt()
            for position in range(first, stop):
                if step.least <= word[position] <= most:
                    found[done + 2] = position
                    if _completes(pattern, steps, cells, done + 1, word, found, calls):
                        return True
            return False
        below = -UNBOUNDED - 1
        for position in range(first, stop):
            below = max(below, word[position] if word[position] <= most else -UNBOUNDED - 1)
        if below < step.least:
            return False
        done += 1
    done = 0
    while done < pattern.cells and _is_empty(cells + done, word, found):
        done += 1
    return done == pattern.cells


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_empty(cell: cython.pointer[Cell], word: cython.p_int, found: cython.p_int) -> cython.bint:
    least: cython.int = word[found[cell.below]] if cell.below else 0
    most: cython.int = word[found[cell.above]] if cell.above != 1 else UNBOUNDED
    inside: cython.bint = False
    position: cython.int
    for position in range(found[cell.left] + 1, found[cell.right]):
        inside |= (least < word[position]) & (word[position] < most)
    return not inside
