"""The tuples of sets, multisets and partitions, in the layouts of `members.py`."""

from collections.abc import Iterator, Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.list import PyList_GET_ITEM
from cython.cimports.cpython.object import PyObject
from cython.cimports.cpython.tuple import PyTuple_GET_ITEM, PyTuple_GET_SIZE, PyTuple_New
from cython.cimports.graywalk.engine.output.block_readers import BlockReader, next_row
from cython.cimports.graywalk.engine.output.members import BLOCKS, Members
from cython.cimports.graywalk.engine.vectors import tuple_is_private, tuple_put

LENGTHS_KEPT = cython.declare(cython.int, 64)  # a power of 2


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
        """With no entries yet. It becomes a spare."""
        self.busy = True  # making it may collect garbage, which runs any code
        try:
            made = PyTuple_New(length)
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
    """The objects of blocks of rows. In the layout "blocks", each is a tuple of tuples.

    Most of those are as in the object before, which is `last`, and are then shared with it.
    """

    reader: Members
    last: tuple  # type: ignore[type-arg]

    def __init__(self, blocks: Iterator[Any], symbols: Sequence[Any], reader: Members) -> None:
        _Tuples.__init__(self, blocks, symbols)
        self.reader, self.last = reader, ()

    def __next__(self) -> Any:
        row: cython.p_uchar = next_row(self)
        count: cython.Py_ssize_t = self.reader.read(row, self.entry_bytes)
        if self.reader.layout != BLOCKS:
            return self.tuple_of(self.reader.members, count)
        self.busy = True  # as in `new_tuple`
        try:
            self.last = made = self.tuple_of_blocks()
            return made
        finally:
            self.busy = False

    @cython.cfunc
    @cython.inline
    def tuple_of_blocks(self) -> tuple:  # type: ignore[type-arg]
        made = PyTuple_New(self.reader.blocks)
        members: cython.p_int = self.reader.members
        k: cython.int
        for k in range(self.reader.blocks):
            count: cython.Py_ssize_t = self.reader.members + self.reader.ends[k] - members
            if k < len(self.last) and self.is_made_of(self.last[k], members, count):
                block = self.last[k]
            else:
                block = PyTuple_New(count)
                self.fill(block, members, count)
            target = cython.cast(cython.pointer(PyObject), made)
            tuple_put(target, k, cython.cast(cython.pointer(PyObject), block))
            members += count
        return made

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_made_of(
        self, block: object, members: cython.p_int, count: cython.Py_ssize_t
    ) -> cython.bint:
        if PyTuple_GET_SIZE(block) != count:
            return False
        k: cython.Py_ssize_t
        for k in range(count):
            if PyTuple_GET_ITEM(block, k) != PyTuple_GET_ITEM(self.symbols, members[k]):
                return False
        return True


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
