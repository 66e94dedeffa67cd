"""The rules that test each child by itself: by the user's function, or by the general matcher.

They take any language, and are the slowest. The new value starts at the right end of the parent,
and hops left one place at a time.
"""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import entry, set_entry
from cython.cimports.graywalk.engine.uneven.places import LanguageWalker
from cython.cimports.graywalk.engine.uneven.rules.patterns.matcher import AVOIDED, FOR_GOOD, Matcher


@cython.cclass
class MemberWalker(LanguageWalker):
    """Asks a Python function about each child of a parent."""

    member: object

    def __init__(
        self, n: int, signed: bool, entry_bytes: int, member: Callable[[tuple[int, ...]], object]
    ) -> None:
        LanguageWalker.__init__(self, n, signed, entry_bytes)
        self.member = member

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        with cython.gil:
            return self.expand_in_python(level)

    @cython.cfunc
    def expand_in_python(self, level: cython.int) -> cython.int:
        """A signed value changes its sign at the left end, and then hops back."""
        row: cython.p_uchar = cython.address(self.rows[level, 0])
        word: list = [entry(row, i, self.entry_bytes) for i in range(level)]  # type: ignore[type-arg]
        word.append(level + 1)
        count: cython.int = 0
        place: cython.int
        for place in range((level + 1) * (1 + self.signed)):
            if place == level + 1:
                word[0] = -word[0]
            elif place:
                left: cython.int = level - place if place <= level else place - level - 2
                word[left], word[left + 1] = word[left + 1], word[left]
            if self.member(tuple(word)):  # type: ignore[operator]
                self.places[level, count], count = place, count + 1
        return count


@cython.cclass
class PatternWalker(LanguageWalker):
    """The parent avoids the patterns, so an occurrence in a child has the new value as its largest.

    `gaps[level]` has the `gap_count[level]` places that are not inactive for good, each doubled,
    and with 1 added if it is inactive for now. At a place that was active, a new unsigned
    occurrence has the two largest values.
    """

    matcher: Matcher
    gaps: cython.int[:, ::1]
    gap_count: cython.int[::1]
    prunes_late: cython.bint
    """Whether a node must avoid even the patterns that a larger value could spoil."""

    def __init__(
        self, n: int, signed: bool, entry_bytes: int, tables: Any, is_tame: bool = False
    ) -> None:
        self.prunes_late = True
        LanguageWalker.__init__(self, n, signed, entry_bytes, 0, is_tame)
        self.matcher = Matcher(tables, 2 * n)
        self.gaps, self.gap_count = np.zeros((n, 2 * n + 1), np.intc), np.zeros(n, np.intc)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        """Test the candidates from the right, in the matcher's own copy of the word."""
        word: cython.p_int = cython.address(self.matcher.word[0])
        gaps: cython.p_int = cython.address(self.gaps[level, 0])
        length: cython.int = 2 * level + 2 if self.signed else level + 1
        self.write_first_child(level, word)
        self.matcher.look_at_parent(level)
        self.matcher.found[1] = length
        previous: cython.int = self.places[level - 1, self.digit[level - 1]] if level else 0
        position: cython.int = length - 1
        count: cython.int = 0
        kept: cython.int = 0
        is_leaf: cython.bint = self.prunes_late or level + 1 == self.depth
        i: cython.int
        for i in range(self.candidates(level, gaps, length, previous)):
            place: cython.int = gaps[i] >> 1
            while position > length - 1 - place:
                _hop_left(word, position, length if self.signed else 0)
                position -= 1
            second: cython.int = -1 if gaps[i] & 1 else level - 1 - previous + (place > previous)
            verdict: cython.int = self.matcher.occurs(position, second, is_leaf)
            self.places[level, count], gaps[kept] = place, 2 * place + (verdict != AVOIDED)
            count, kept = count + (verdict == AVOIDED), kept + (verdict != FOR_GOOD)
        self.gap_count[level] = kept
        return count

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def write_first_child(self, level: cython.int, word: cython.p_int) -> cython.void:
        row: cython.p_uchar = cython.address(self.rows[level, 0])
        right_half: cython.p_int = word + level + 1 if self.signed else word
        size: cython.Py_ssize_t = self.entry_bytes
        i: cython.int
        for i in range(level):
            right_half[i] = entry(row, i, size)
        right_half[level] = level + 1
        if self.signed:
            for i in range(level + 1):
                word[level - i] = -right_half[i]

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def candidates(
        self, level: cython.int, out: cython.p_int, length: cython.int, previous: cython.int
    ) -> cython.int:
        """Write the places to test, in the form of `gaps`, and return their number."""
        i: cython.int
        if self.signed or level == 0:
            for i in range(length):
                out[i] = 2 * i + 1
            return length
        # The place that the parent's largest value took is now two, one on each side of it.
        out[0] = 0
        for i in range(self.gap_count[level - 1]):
            gap: cython.int = self.gaps[level - 1, i]
            out[i + (gap > 2 * previous)] = gap + 2 * (gap > 2 * previous)
            out[i + (gap >= 2 * previous)] = gap + 2 * (gap >= 2 * previous)
        return self.gap_count[level - 1] + 1


@cython.final
@cython.cclass
class PrefixWalker(PatternWalker):
    """Rows are the inverses of the leaves, so they grow by their last entry. No fibre turns."""

    def __init__(self, n: int, entry_bytes: int, tables: Any) -> None:
        PatternWalker.__init__(self, n, False, entry_bytes, tables)
        self.turn, self.prunes_late = 1, False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep(
        self, digit: cython.int, heading: cython.int, count: cython.int, out: cython.p_uchar
    ) -> cython.void:
        """Write each leaf's inverse."""
        last: cython.int = self.depth - 1
        parent: cython.p_uchar = cython.address(self.rows[last, 0])
        size: cython.Py_ssize_t = self.entry_bytes
        i: cython.int
        for _ in range(count):
            position: cython.int = last - self.places[last, digit]
            for i in range(last):
                set_entry(out, entry(parent, i, size) - 1, size, i + 1 + (i >= position))
            set_entry(out, last, size, position + 1)
            out, digit = out + self.row_bytes, digit + heading


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _hop_left(word: cython.p_int, position: cython.int, mirrored_length: cython.int) -> cython.void:
    word[position - 1], word[position] = word[position], word[position - 1]
    if mirrored_length:
        word[mirrored_length - position] = -word[position - 1]
        word[mirrored_length - 1 - position] = -word[position]
