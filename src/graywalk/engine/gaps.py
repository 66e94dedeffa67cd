"""The rule for a congruence on (signed) permutations: an automaton on the gaps between entries.

Each gap has a state, and state 0 means that no later value may go there. When a value is inserted,
each gap learns on which side the value and its negative now stand, and the gap that took one of
them splits in two. Gaps are listed from the right, so a gap's index is its place.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.places import LanguageWalker

VALUE_RIGHT, NEGATIVE_RIGHT, BEFORE_VALUE, BEFORE_NEGATIVE, EVENTS = 1, 2, 4, 8, 12
"""An event is a sum of these. `table[state, event]` is the next state."""
NO_MIRROR = cython.declare(cython.int, 1 << 30)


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

    Gaps from `length` on are shut and left out. Return the new length. The numbers are events.
    """
    i: cython.int
    value_first: cython.int = taken > mirror
    for i in range(length):
        right: cython.int = i > taken
        negative_right: cython.int = i > mirror
        out[i + right + negative_right] = table[12 * gaps[i] + right + 2 * negative_right]
    out[taken + 1 + value_first] = table[12 * gaps[taken] + 5 + 2 * value_first]
    if mirror >= length:
        return length + 1
    out[mirror + 2 - value_first] = table[12 * gaps[mirror] + 11 - value_first]
    return length + 2


@cython.final
@cython.cclass
class GapWalker(LanguageWalker):
    table: cython.int[:, ::1]
    gaps: cython.int[:, ::1]

    def __init__(self, n: int, fixed: int, table: Any, root: Sequence[int]) -> None:
        LanguageWalker.__init__(self, n, len(root) == 2, 1 if n < 128 else 2, fixed)
        self.table = table
        self.gaps = np.zeros((n, 2 * n), np.intc)
        self.gaps[0, 0], self.gaps[0, 1] = root[0], root[len(root) - 1]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        gaps: cython.p_int = cython.address(self.gaps[level, 0])
        places: cython.p_int = cython.address(self.places[level, 0])
        length: cython.int = 1 + self.signed
        if level:
            above: cython.p_int = cython.address(self.places[level - 1, 0])
            taken: cython.int = above[self.digit[level - 1]]
            length = _split(
                gaps,
                cython.address(self.gaps[level - 1, 0]),
                above[self.count[level - 1] - 1] + 1,
                taken,
                2 * level - 1 - taken if self.signed else NO_MIRROR,
                cython.address(self.table[0, 0]),
            )
        count: cython.int = 0
        place: cython.int
        for place in range(length):
            places[count] = place
            count += gaps[place] != 0
        return count


def child_shapes(shape: bytes, table: cython.int[:, ::1], signed: cython.bint) -> list[bytes]:
    """A shape decides a subtree. It is the gaps, without those that are shut for good."""
    gaps = cython.cast(cython.p_int, cython.cast(cython.p_char, shape))
    length: cython.int = len(shape) // 4
    grown: cython.int = length + 1 + signed
    memory = bytearray(8 * grown)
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
            shapes.append(cython.cast(cython.p_char, kept)[: 4 * size])
    return shapes


def open_gaps(shape: bytes) -> int:
    gaps = cython.cast(cython.p_int, cython.cast(cython.p_char, shape))
    count: cython.int = 0
    i: cython.Py_ssize_t
    for i in range(len(shape) // 4):
        count += gaps[i] != 0
    return count
