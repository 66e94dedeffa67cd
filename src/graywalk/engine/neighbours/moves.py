# cython: infer_types=True
"""The base of all rules that say which rows are one flip from a row."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.graywalk.engine.neighbours.table import RowTable, mix


@cython.cclass
class Moves:
    """A subclass gives `expand`. An instance serves one thread.

    `expand` changes `row` by `put`, calls `offer` for each row that may be a neighbour, and need
    not put it back at the end. It may offer rows that are not listed, but their entries are in
    range. If `from_one_end`, it need only offer each pair from one of its ends.

    Of the offers in a *series*, only the first that is listed counts, and `expand` may stop there.
    For each new series it adds 1 to `series` and sets `is_in_a_series`.

    `key` is that of `row` in the `table`. So far `count` offers are recorded in `out`, which has
    `room` for so many. They are for the row number `tail`.
    """

    needs_all_rows = False
    """Whether `pairs` is right only for a table of the whole listing."""

    def expand(self) -> cython.void:
        pass

    def record(self) -> cython.bint:
        """For `pairs`, the two numbers. For `candidates`, the tail, the series and the row."""
        if self.from_one_end:
            head: cython.int = self.table.search(self.row, mix(self.key))
            if head >= 0 and self.count < self.room:
                self.out[2 * self.count], self.out[2 * self.count + 1] = self.tail, head
            self.count += head >= 0
            return head >= 0
        self.series += not self.is_in_a_series  # type: ignore[attr-defined]
        if self.count < self.room:
            out = self.out + self.count * (self.width + 2)
            out[0], out[1] = self.tail, self.series
            for k in range(self.width):
                out[2 + k] = self.row[k]
        self.count += 1
        return False

    def pairs(self, table: RowTable) -> Any:
        """The numbers of each two of its rows that are a flip apart. Some may come twice."""
        self.from_one_end, self.sieve_shift = True, table.sieve_shift
        self.sieve = cython.address(table.sieve[0])
        return self._of_each_row(table, 2)

    def candidates(self, rows: Any) -> tuple[Any, Any, Any]:
        """For each offer: the number of the row that it is for, its series, and the row offered."""
        every: cython.ulonglong = ~cython.cast(cython.ulonglong, 0)
        self.from_one_end, self.sieve_shift, self.sieve = False, 63, cython.address(every)
        found = self._of_each_row(RowTable(rows), rows.shape[1] + 2)
        return found[:, 0], found[:, 1], found[:, 2:].astype(rows.dtype)

    def _of_each_row(self, table: RowTable, columns: int) -> Any:
        """A row whose offers do not fit is expanded again, into a new array."""
        row: cython.int[::1] = np.zeros(table.width + 1, np.intc)
        self.table, self.width, self.row = table, table.width, cython.address(row[0])
        self.factors, self.tail, self.series = cython.address(table.factors[0]), 0, 0
        parts, room = [np.zeros((0, columns), np.intc)], 4 * len(table.rows) + 16
        out: cython.int[:, ::1]
        while self.tail < len(table.rows):
            parts.append(np.empty((room, columns), np.intc))
            out = parts[len(parts) - 1]
            self.out, self.room, self.count = cython.address(out[0, 0]), room, 0
            done: cython.Py_ssize_t = 0
            with cython.nogil:
                while self.tail < table.rows.shape[0]:
                    self.key = table.load(cython.address(table.rows[self.tail, 0]), self.row)
                    self.expand()
                    if self.count > self.room:
                        break
                    done, self.tail = self.count, self.tail + 1
                    if not self.tail & 0xFFF:
                        check_interrupt()
            parts.append(parts.pop()[:done])
            room = max(room, 2 * (self.count - done))
        return np.concatenate(parts)
