# cython: infer_types=True
"""Say which ready-made phrases spell the rows of a block. `member_lines` makes the tables.

A *phrase* has the words of some members, and what comes before the first of them. So a table has
each choice of members three times: for the start of a line, for after a member, and for the start
of a later block. These three parts have `choices` phrases each, and the end of a line comes last.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import entry
from cython.cimports.graywalk.engine.output.members import BLOCKS, Members
from cython.cimports.libc.string import memcpy

METHODS = "members", "columns", "eights"
BY_COLUMNS = cython.declare(cython.int, 1)
BY_EIGHTS = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class Phrases:
    """The method says what a choice is. The last two need entries of one byte.

    - "members": choice m is the member m.
    - "columns": choice `p * (most + 1) + t` is the member p, t times over.
    - "eights": choice `256 * g + s` is the subset s of the columns from 8g on. The last eight are
      read from the end of the row, which must be that wide.

    The last two have a phrase for each place whether it is empty or not, and so need no branch.
    """

    reader: Members
    method: cython.int
    most: cython.int
    choices: cython.int
    most_a_row: cython.Py_ssize_t

    def __init__(self, reader: Members, method: str, most: int, choices: int) -> None:
        """No entry of a row is above `most`."""
        self.reader, self.method = reader, METHODS.index(method)
        self.most, self.choices = most, choices
        passes = most + 1 if reader.layout == BLOCKS else 1
        eights = passes * ((reader.width + 7) // 8)
        self.most_a_row = 1 + (reader.longest, reader.width, eights)[self.method]

    def of(self, block: Any) -> Any:
        """The numbers of the phrases of all rows, of which there is at least one."""
        if block.shape[1] != self.reader.width:
            raise ValueError("the rows have another width")
        numbers = np.empty(len(block) * self.most_a_row, np.intc)
        room: cython.int[::1] = numbers
        rows: cython.const[cython.uchar][:, ::1]  # type: ignore[valid-type]
        rows = np.ascontiguousarray(block).view(np.uint8)
        size: cython.Py_ssize_t = block.itemsize
        row = cython.cast(cython.p_uchar, cython.address(rows[0, 0]))
        out = cython.address(room[0])
        with cython.nogil:
            for _ in range(rows.shape[0]):
                if self.method == BY_EIGHTS and self.reader.layout == BLOCKS:
                    out = self.blocks_by_eights(out, row)
                elif self.method == BY_EIGHTS:
                    out = self.equal_by_eights(out, row, 1, 0)
                elif self.method == BY_COLUMNS:
                    out = self.by_columns(out, row)
                else:
                    out = self.by_members(out, row, size)
                out[0] = 3 * self.choices
                out, row = out + 1, row + rows.shape[1]
        return numbers[: out - cython.address(room[0])]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def by_members(
        self, out: cython.p_int, row: cython.p_uchar, size: cython.Py_ssize_t
    ) -> cython.p_int:
        """Like the methods below, it returns the end of what it has written."""
        count, members, choices = self.reader.read(row, size), self.reader.members, self.choices
        k: cython.Py_ssize_t
        for k in range(count):
            out[k] = choices + members[k]
        out[0] = members[0]
        for k in range(self.reader.blocks - 1):
            out[self.reader.ends[k]] += choices
        return out + count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def by_columns(self, out: cython.p_int, row: cython.p_uchar) -> cython.p_int:
        width, each, choices = self.reader.width, self.most + 1, self.choices
        part: cython.int = 0
        column: cython.Py_ssize_t
        for column in range(width):
            times = entry(row, column, 1)
            out[column] = part + column * each + times
            part |= choices * (times != 0)
        return out + width

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def blocks_by_eights(self, out: cython.p_int, row: cython.p_uchar) -> cython.p_int:
        last: cython.uchar = 0
        column: cython.Py_ssize_t
        block: cython.int
        for column in range(self.reader.width):
            last = max(last, row[column])
        for block in range(last + 1):
            out = self.equal_by_eights(out, row, block, 2 * self.choices * (block > 0))
        return out

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def equal_by_eights(
        self, out: cython.p_int, row: cython.p_uchar, value: cython.int, part: cython.int
    ) -> cython.p_int:
        """The members whose entries are this value. The first is from that `part` of the table."""
        width, choices = self.reader.width, self.choices
        first: cython.Py_ssize_t
        for first in range(0, width, 8):
            start = min(first, width - 8)
            subset = _equal(row + start, value) >> first - start
            out[0] = part + 32 * first + subset
            out, part = out + 1, part + (choices - part) * (subset != 0)
        return out


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _equal(entries: cython.p_uchar, value: cython.ulonglong) -> cython.int:
    """A bit for each of eight entries that is this value. All are below 128.

    Adding 127 to a byte sets its top bit unless it was 0. The product gathers the top bits.
    """
    each_byte: cython.ulonglong = 0x0101010101010101
    gathering: cython.ulonglong = 0x0102040810204080
    eight: cython.ulonglong = 0
    memcpy(cython.address(eight), entries, 8)
    are_equal: cython.ulonglong = ~((eight ^ value * each_byte) + 127 * each_byte) >> 7 & each_byte
    return are_equal * gathering >> 56
