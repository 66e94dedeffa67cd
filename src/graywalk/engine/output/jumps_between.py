"""Read the jumps off a block of (signed) permutations, by comparing each row with the next.

From 1324 to 4132 the value 4 passes three entries to the left, which is the jump (4, -3). A signed
permutation is compared in its full notation.
"""

from typing import Any

import cython
import numpy as np


def jumps_between(block: Any, signed: cython.bint) -> Any:
    """The value and steps of the jump from each row to the next, or two zeros if there is none.

    A single hop can be read as a jump of two values; the larger is given.
    """
    full = np.hstack([-block[:, ::-1], block]) if signed else block
    words: cython.int[:, ::1] = np.ascontiguousarray(full, np.intc)
    result = np.zeros((max(0, len(block) - 1), 2), np.intc)
    jumps: cython.int[:, ::1] = result
    length: cython.int = words.shape[1]
    row: cython.Py_ssize_t
    for row in range(jumps.shape[0]):
        x: cython.p_int = cython.address(words[row, 0])
        y: cython.p_int = cython.address(words[row + 1, 0])
        i: cython.int = 0
        while i < length and x[i] == y[i]:
            i += 1
        if i < length and not signed:
            _unsigned_jump(x, y, i, length - 1, cython.address(jumps[row, 0]))
        elif i < length:
            for value in (max(abs(x[i]), abs(y[i])), min(abs(x[i]), abs(y[i]))):
                steps: cython.int = _steps(x, y, length, value)
                if steps:
                    jumps[row, 0], jumps[row, 1] = value, steps
                    break
    return result


@cython.cfunc
@cython.exceptval(check=False)
def _unsigned_jump(
    x: cython.p_int, y: cython.p_int, first: cython.int, last: cython.int, out: cython.p_int
) -> cython.void:
    """In one word the value stands where they first differ, and in the other where they last do."""
    while x[last] == y[last]:
        last -= 1
    heading: cython.int = 1 if x[first] > y[first] else -1
    left: cython.p_int = x if heading > 0 else y
    right: cython.p_int = y if heading > 0 else x
    i: cython.int
    for i in range(first, last):
        if right[i] != left[i + 1] or right[i] > left[first]:
            return
    if right[last] == left[first]:
        out[0], out[1] = left[first], heading * (last - first)


@cython.cfunc
def _steps(x: cython.p_int, y: cython.p_int, length: cython.int, value: cython.int) -> cython.int:
    """How far `value` jumps from x to y, or 0 if that is no jump."""
    start: cython.int = 0
    end: cython.int = 0
    i: cython.int
    j: cython.int = 0
    for i in range(length):
        start = i if x[i] == value else start
        end = i if y[i] == value else end
        if abs(x[i]) != value:
            while j < length - 1 and abs(y[j]) == value:
                j += 1
            if x[i] != y[j]:
                return 0
            j += 1
    # Among the other entries, those that it passes must be smaller.
    passed: cython.int = _rank(y, end, value) - _rank(x, start, value)
    rank: cython.int = 0
    first: cython.int = _rank(x, start, value) + min(0, passed)
    for i in range(length):
        if abs(x[i]) != value:
            if first <= rank < first + abs(passed) and x[i] > value:
                return 0
            rank += 1
    return end - start


@cython.cfunc
def _rank(word: cython.p_int, position: cython.int, value: cython.int) -> cython.int:
    """The number of entries before `position`, other than -value."""
    i: cython.int
    for i in range(position):
        if word[i] == -value:
            return position - 1
    return position
