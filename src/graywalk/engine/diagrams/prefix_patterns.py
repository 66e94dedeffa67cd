"""Whether a prefix of a permutation already has a pattern, however the row goes on.

The prefix is completed by the unused values in any order. Those all stand to its right, so an
occurrence inside the prefix has the same points in each cell for every completion.

A signed prefix gives the middle of the full notation, and the occurrences there last as well.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt


@cython.final
@cython.cclass
class PrefixMatcher:
    """It seeks one pattern by backtracking from the left.

    The `negative` smallest of its `entries` must match negative values, and the `positive` largest
    ones positive values. `cells` are the shaded ones, by column and row. `word` has `length`
    values, of which the first `known` are sure to stay in place. Entry i is found at `found[i]`.

    If neither column beside the last entry is shaded, it does not matter where that entry stands.
    Then the pattern `may_end_late`, among the unused values.
    """

    entries: cython.int[::1]
    cells: cython.int[:, ::1]
    word: cython.int[::1]
    found: cython.int[::1]
    size: cython.int
    negative: cython.int
    positive: cython.int
    length: cython.int
    known: cython.int
    may_end_late: cython.bint
    calls: cython.uint

    def __init__(
        self, entries: Sequence[int], negative: int, positive: int, cells: Sequence[Any]
    ) -> None:
        self.entries, self.size = np.array(entries, np.intc), len(entries)
        self.cells = np.array(cells, np.intc).reshape(-1, 2)
        self.negative, self.positive, self.calls = negative, positive, 0
        self.found = np.zeros(self.size, np.intc)
        self.may_end_late = all(column < self.size - 1 for column, _ in cells)

    def occurs_in(self, rows: cython.int[:, ::1], known: cython.int, signed: cython.bint) -> Any:
        """For each row, of which `known` entries are written. Its values are from 1."""
        n: cython.int = rows.shape[1]
        if not 0 <= known <= n:
            raise ValueError("the rows are shorter than that")
        result = np.zeros(rows.shape[0], np.uint8)
        occurs: cython.uchar[::1] = result
        is_used: cython.uchar[::1] = np.zeros(n + 1, np.uint8)
        self.word = np.zeros(2 * n + 1, np.intc)
        self.known = 2 * known if signed else known
        self.length = self.known if signed else n
        i: cython.Py_ssize_t
        k: cython.int
        with cython.nogil:
            for i in range(rows.shape[0]):
                for k in range(known):
                    if signed:
                        self.word[known + k], self.word[known - 1 - k] = rows[i, k], -rows[i, k]
                    else:
                        self.word[k], is_used[rows[i, k]] = rows[i, k], True
                end: cython.int = known
                for k in range(1, 0 if signed else n + 1):
                    self.word[end] = k
                    end, is_used[k] = end + (not is_used[k]), False
                occurs[i] = self.completes(0, 0)
        return result.view(bool)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def completes(self, done: cython.int, first: cython.int) -> cython.int:
        """Whether the `done` entries found can be made an occurrence, from the place `first` on."""
        k: cython.int
        if done == self.size:
            for k in range(self.cells.shape[0]):
                if not self.is_empty(self.cells[k, 0], self.cells[k, 1]):
                    return False
            return True
        self.calls += 1
        if not self.calls & 0xFFFF:  # a long pattern can take exponential time
            check_interrupt()
        entry: cython.int = self.entries[done]
        above: cython.int = 0 if entry > self.size - self.positive else -(1 << 30)
        below: cython.int = 0 if entry <= self.negative else 1 << 30
        for k in range(done):
            if self.entries[k] < entry:
                above = max(above, self.word[self.found[k]])
            else:
                below = min(below, self.word[self.found[k]])
        is_late: cython.bint = self.may_end_late and done == self.size - 1
        for k in range(first, self.length if is_late else self.known):
            if above < self.word[k] < below:
                self.found[done] = k
                if self.completes(done + 1, k + 1):
                    return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_empty(self, column: cython.int, row: cython.int) -> cython.bint:
        above: cython.int = -(1 << 30)
        below: cython.int = 1 << 30
        k: cython.int
        for k in range(self.size):
            if self.entries[k] == row:
                above = self.word[self.found[k]]
            elif self.entries[k] == row + 1:
                below = self.word[self.found[k]]
        stop: cython.int = self.found[column] if column < self.size else self.length
        for k in range(self.found[column - 1] + 1 if column else 0, stop):
            if above < self.word[k] < below:
                return False
        return True
