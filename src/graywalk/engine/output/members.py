"""Objects whose length is not their row's: sets, multisets and partitions.

A *layout* says how a row lists its *members*, each of which is the number of a symbol.

- "counts": entry p says how often the member p stands.
- "parts": the entries up to the first 0 are the members.
- "blocks": entry p is the block of the member p. Members are listed block by block.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.list import PyList_GET_ITEM
from cython.cimports.cpython.object import PyObject
from cython.cimports.cpython.tuple import PyTuple_GET_ITEM, PyTuple_GET_SIZE, PyTuple_New
from cython.cimports.graywalk.engine.entries import entry
from cython.cimports.graywalk.engine.output.block_readers import BlockReader, next_row
from cython.cimports.graywalk.engine.vectors import tuple_is_private, tuple_put

from graywalk.engine.output.streaming import empty_rows

LAYOUTS = "counts", "parts", "blocks"
COUNTS = cython.declare(cython.int, 0)
PARTS = cython.declare(cython.int, 1)
BLOCKS = cython.declare(cython.int, 2)
LENGTHS_KEPT = cython.declare(cython.int, 64)  # a power of 2


@cython.final
@cython.cclass
class Members:
    """It reads rows of `width` entries that have up to `longest` members. No row is checked.

    `members` has those of the last row. It had `blocks` blocks, and block b ends at `ends[b]`.
    """

    layout: cython.int
    width: cython.Py_ssize_t
    longest: cython.Py_ssize_t
    memory: cython.int[::1]
    members: cython.p_int
    ends: cython.int[::1]
    blocks: cython.int

    def __init__(self, layout: str, width: int, longest: int) -> None:
        self.layout, self.width, self.longest = LAYOUTS.index(layout), width, longest
        self.memory = np.zeros(longest + 2, np.intc)
        self.members = cython.address(self.memory[0])
        self.ends = np.zeros(width * (layout == "blocks") + 1, np.intc)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def read(self, row: cython.p_uchar, size: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Fill `members` from a row whose entries have `size` bytes, and say how many they are."""
        count: cython.Py_ssize_t = 0
        p: cython.Py_ssize_t
        k: cython.Py_ssize_t
        if self.layout == COUNTS:
            for p in range(self.width):
                times: cython.Py_ssize_t = entry(row, p, size)
                self.members[count] = p  # whether it stands at all cannot be foreseen
                for k in range(1, times):
                    self.members[count + k] = p
                count += times
        elif self.layout == PARTS:
            while count < self.width and entry(row, count, size):
                self.members[count], count = entry(row, count, size), count + 1
        else:  # a counting sort
            self.blocks = 0
            for p in range(self.width):
                k = entry(row, p, size)
                self.ends[k] = self.ends[k] + 1 if k < self.blocks else 1
                self.blocks = max(self.blocks, k + 1)
            for k in range(self.blocks):
                self.ends[k], count = count, count + self.ends[k]
            for p in range(self.width):
                k = entry(row, p, size)
                self.members[self.ends[k]] = p
                self.ends[k] += 1
        return count

    def as_words(self, block: Any, symbols: cython.int) -> Any:
        """For text, `longest` numbers for each row.

        A member m is m if it comes first, m + 2 * `symbols` if it opens a later block, and else
        m + `symbols`. The number 3 * `symbols` fills the rest.
        """
        if block.shape[1] != self.width:
            raise ValueError("the rows have another width")
        result = empty_rows(len(block), self.longest, np.dtype(np.intc))
        if not result.size:
            return result
        out: cython.int[:, ::1] = result
        rows: cython.uchar[:, ::1] = np.ascontiguousarray(block).view(np.uint8)
        size: cython.Py_ssize_t = block.itemsize
        i: cython.Py_ssize_t
        k: cython.Py_ssize_t
        with cython.nogil:
            for i in range(rows.shape[0]):
                count: cython.Py_ssize_t = self.read(cython.address(rows[i, 0]), size)
                for k in range(self.longest):
                    out[i, k] = self.members[k] + symbols if k < count else 3 * symbols
                out[i, 0] -= symbols if count else 0
                for k in range(self.blocks - 1 if self.layout == BLOCKS else 0):
                    out[i, self.ends[k]] += symbols
        return result


@cython.cclass
class _Tuples(BlockReader):
    """As in `tuples.py`, a tuple that the caller has let go is refilled.

    `spares` has two for each length, modulo `LENGTHS_KEPT`.
    """

    symbols: object
    spares: list  # type: ignore[type-arg]

    def __init__(self, blocks: Iterator[Any], symbols: Sequence[Any]) -> None:
        BlockReader.__init__(self, blocks)
        self.symbols, self.spares = tuple(symbols), [()] * 2 * LENGTHS_KEPT

    @cython.final
    @cython.cfunc
    def new_tuple(self, length: cython.Py_ssize_t, slot: cython.Py_ssize_t) -> object:
        """With no entries yet. It becomes a spare, unless the slot is negative."""
        self.busy = True  # making it may collect garbage, which runs any code
        try:
            made = PyTuple_New(length)
            if slot >= 0:
                self.spares[slot + 1], self.spares[slot] = self.spares[slot], made
            return made
        finally:
            self.busy = False

    @cython.final
    @cython.cfunc
    @cython.inline
    def tuple_of(self, members: cython.p_int, count: cython.Py_ssize_t) -> object:
        slot: cython.Py_ssize_t = 2 * (count & LENGTHS_KEPT - 1)
        target: cython.pointer[PyObject] = PyList_GET_ITEM(self.spares, slot)
        if not tuple_is_private(target):
            target = PyList_GET_ITEM(self.spares, slot + 1)
        if tuple_is_private(target) and PyTuple_GET_SIZE(cython.cast(object, target)) == count:
            result = cython.cast(object, target)
        else:
            result = self.new_tuple(count, slot)
        self.fill(result, members, count)
        return result

    @cython.final
    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def fill(self, result: object, members: cython.p_int, count: cython.Py_ssize_t) -> cython.void:
        target = cython.cast(cython.pointer(PyObject), result)
        symbols = cython.cast(cython.pointer(PyObject), self.symbols)
        k: cython.Py_ssize_t
        for k in range(count):
            tuple_put(target, k, PyTuple_GET_ITEM(cython.cast(object, symbols), members[k]))


@cython.final
@cython.cclass
class TuplesOfRows(_Tuples):
    """The objects of blocks of rows. In the layout "blocks", each is a tuple of tuples."""

    reader: Members

    def __init__(self, blocks: Iterator[Any], symbols: Sequence[Any], reader: Members) -> None:
        _Tuples.__init__(self, blocks, symbols)
        self.reader = reader

    def __next__(self) -> Any:
        """A block is always a new tuple."""
        row: cython.p_uchar = next_row(self)
        count: cython.Py_ssize_t = self.reader.read(row, self.entry_bytes)
        if self.reader.layout != BLOCKS:
            return self.tuple_of(self.reader.members, count)
        made = []
        start: cython.int = 0
        k: cython.int
        for k in range(self.reader.blocks):
            block = self.new_tuple(self.reader.ends[k] - start, -1)
            self.fill(block, self.reader.members + start, self.reader.ends[k] - start)
            made.append(block)
            start = self.reader.ends[k]
        return tuple(made)


@cython.final
@cython.cclass
class TuplesAlongFlips(_Tuples):
    """The objects in the layout "counts", from the first one's members and blocks of flips.

    So the work does not grow with the width of a row. If flips are `transfers`, each is the member
    removed and the one added. Else it is one or two members that are toggled, or a negative number.
    `members` has the `count` of the last object, in order, and `is_in` marks those for toggles.
    """

    memory: cython.int[::1]
    members: cython.p_int
    count: cython.Py_ssize_t
    is_in: cython.uchar[::1]
    transfers: cython.bint
    has_begun: cython.bint

    def __init__(
        self,
        flips: Iterator[Any],
        symbols: Sequence[Any],
        first: Sequence[int],
        longest: int,
        transfers: bool,
    ) -> None:
        _Tuples.__init__(self, flips, symbols)
        # A -1 before the members ends each search. Two toggles may add before they remove.
        self.memory = np.array([-1, *first, *[0] * (longest + 1 - len(first))], np.intc)
        self.members, self.count = cython.address(self.memory[1]), len(first)
        self.is_in = is_in = np.zeros(len(symbols) + 1, np.uint8)
        is_in[list(first)] = 1
        self.transfers, self.has_begun = transfers, False

    def __next__(self) -> Any:
        """Each object but the first follows a flip."""
        if not self.has_begun:
            self.has_begun = True
            return self.tuple_of(self.members, self.count)
        flip = cython.cast(cython.p_int, next_row(self))
        if self.transfers:
            self.remove(flip[0])
            self.add(flip[1])
        else:
            self.toggle(flip[0])
            if self.row_bytes > 4 and flip[1] >= 0:
                self.toggle(flip[1])
        return self.tuple_of(self.members, self.count)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def toggle(self, member: cython.int) -> cython.void:
        self.is_in[member] ^= 1
        if self.is_in[member]:
            self.add(member)
        else:
            self.remove(member)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def add(self, member: cython.int) -> cython.void:
        """From the end, where most changes are."""
        at: cython.p_int = self.members + self.count - 1
        while at[0] > member:
            at[1] = at[0]
            at -= 1
        at[1] = member
        self.count += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def remove(self, member: cython.int) -> cython.void:
        self.count -= 1
        at: cython.p_int = self.members + self.count
        carried: cython.int = at[0]
        while carried != member:
            at -= 1
            at[0], carried = carried, at[0]
