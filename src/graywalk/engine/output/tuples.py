"""Turn blocks of rows into Python objects, one at a time.

A `for` loop still holds the last tuple when it asks for the next, so two take turns. One that the
caller has let go is edited in place; one that the caller kept is never touched again.
"""

from collections.abc import Callable, Iterator
from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.list import PyList_GET_ITEM
from cython.cimports.cpython.object import PyObject
from cython.cimports.cpython.tuple import PyTuple_GET_ITEM, PyTuple_New
from cython.cimports.graywalk.engine.entries import entry
from cython.cimports.graywalk.engine.output.block_readers import BlockReader, next_row
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH, tuple_is_private, tuple_put
from cython.cimports.libc.string import memcpy

from graywalk.engine.output.alphabet import Alphabet

NARROW = cython.declare(cython.int, 23)  # up to this width, comparing words saves nothing
MEMO_BITS = cython.declare(cython.int, 12)
PROBES = cython.declare(cython.int, 8)


@cython.cclass
class Reader(BlockReader):
    """`newer` and `older` are the last two tuples."""

    newer: object
    older: object

    @cython.final
    @cython.cfunc
    @cython.inline
    def spare_tuple(self, length: cython.Py_ssize_t) -> object:
        """The older tuple if only we hold it, and else a new one without entries."""
        older = cython.cast(cython.pointer(PyObject), self.older)
        if self.older is not None and tuple_is_private(older):
            return self.older
        self.busy = True  # making it may collect garbage, which runs any code
        try:
            return PyTuple_New(length)
        finally:
            self.busy = False


@cython.final
@cython.cclass
class Integers(Reader):
    """The entries of 1-D blocks."""

    def __next__(self) -> int:
        row: cython.p_uchar = next_row(self)
        return entry(row, 0, self.entry_bytes)


@cython.final
@cython.cclass
class Steps(Reader):
    """From rows of a number and whether it is a step's last, the tuple of each step's numbers."""

    singles: list  # type: ignore[type-arg]
    numbers: cython.int[::1]

    def __init__(self, blocks: Iterator[Any], numbers: int) -> None:
        BlockReader.__init__(self, blocks)
        self.singles = [(number,) for number in range(numbers)]
        self.numbers = np.zeros(numbers + 1, np.intc)

    def __next__(self) -> Any:
        """A step of one crossing is a ready-made tuple."""
        row = cython.cast(cython.p_int, next_row(self))
        if row[1]:
            return self.singles[row[0]]
        count: cython.Py_ssize_t = 0
        while True:
            if count == self.numbers.shape[0]:  # a step of swaps may repeat a number
                self.busy = True
                try:
                    self.numbers = np.tile(self.numbers, 2)
                finally:
                    self.busy = False
            self.numbers[count] = row[0]
            count += 1
            if row[1]:
                break
            row = cython.cast(cython.p_int, next_row(self))
        k: cython.Py_ssize_t
        step = self.spare_tuple(count)  # there never is one, but it guards the making
        for k in range(count):
            single = PyList_GET_ITEM(self.singles, self.numbers[k])
            tuple_put(
                cython.cast(cython.pointer(PyObject), step),
                k,
                PyTuple_GET_ITEM(cython.cast(object, single), 0),
            )
        return step


@cython.final
@cython.cclass
class Tuples(Reader):
    """The objects that the rows stand for. `symbols` is as in an `Alphabet`."""

    symbols: object
    lowest: cython.Py_ssize_t
    stride: cython.Py_ssize_t
    width: cython.Py_ssize_t
    held: cython.ulonglong[:, ::1]
    """The rows of the two tuples, so that eight bytes that have not changed are passed at once."""
    turn: cython.bint

    def __init__(self, blocks: Iterator[Any], width: int, alphabet: Alphabet) -> None:
        BlockReader.__init__(self, blocks)
        self.symbols, self.width = tuple(alphabet.symbols), width
        self.lowest, self.stride = alphabet.lowest, alphabet.stride
        self.held = np.zeros((2, width + 1), np.ulonglong)

    def __next__(self) -> Any:
        """Refill a spare tuple. In a wide one, only the words that differ from its old row."""
        row: cython.p_uchar = next_row(self)
        result = self.spare_tuple(self.width)
        target = cython.cast(cython.pointer(PyObject), result)
        done: cython.Py_ssize_t = 0
        if self.width > NARROW:
            self.turn = not self.turn
            held: cython.p_ulonglong = cython.address(
                self.held[cython.cast(cython.int, self.turn), 0]
            )
            is_new: cython.bint = result is not self.older
            each: cython.Py_ssize_t = 8 >> (self.entry_bytes >> 1)
            word: cython.ulonglong = 0
            k: cython.Py_ssize_t
            for k in range(self.row_bytes >> 3):
                memcpy(cython.address(word), row + 8 * k, 8)
                if is_new or word != held[k]:
                    held[k] = word
                    self.decode(target, row, done, done + each)
                done += each
        self.decode(target, row, done, self.width)
        self.older, self.newer = self.newer, result
        return result

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def decode(
        self,
        target: cython.pointer[PyObject],
        row: cython.p_uchar,
        start: cython.Py_ssize_t,
        stop: cython.Py_ssize_t,
    ) -> cython.void:
        size: cython.Py_ssize_t = self.entry_bytes
        stride: cython.Py_ssize_t = self.stride
        first: cython.Py_ssize_t = start * stride - self.lowest
        column: cython.Py_ssize_t
        for column in range(start, stop):
            tuple_put(
                target, column, PyTuple_GET_ITEM(self.symbols, first + entry(row, column, size))
            )
            first += stride


@cython.final
@cython.cclass
class Pieces(Reader):
    """Cuts each row into `count` pieces of `size` entries, or with no count takes it whole.

    Pieces recur, so a hash table keeps what `make` made of each, in `made`, under its bytes, in
    `keys`. A key has `words` words, and `last_word` masks the bytes of the last that count. Blocks
    must have their slack.
    """

    make: object
    made: list  # type: ignore[type-arg]
    keys: cython.ulonglong[:, ::1]
    count: cython.Py_ssize_t
    size: cython.Py_ssize_t
    words: cython.Py_ssize_t
    last_word: cython.ulonglong

    def __init__(
        self,
        blocks: Iterator[Any],
        piece: np.dtype[Any],
        count: int | None,
        make: Callable[[Any], Any],
    ) -> None:
        BlockReader.__init__(self, blocks)
        self.make, self.size, self.count = make, piece.shape[0], -1 if count is None else count
        self.words = max(1, -(-piece.itemsize // 8))
        used = np.arange(8) < piece.itemsize - 8 * (self.words - 1)
        self.last_word = (used * np.uint8(255)).view(np.ulonglong)[0]
        self.made = [None] * (1 << MEMO_BITS)
        self.keys = np.empty((1 << MEMO_BITS, self.words), np.ulonglong)

    def __next__(self) -> Any:
        """Refill a spare tuple with the pieces."""
        row: cython.p_uchar = next_row(self)
        if self.count < 0:
            return cython.cast(object, self.look_up(row))
        result = self.spare_tuple(self.count)
        keys, made = (
            cython.address(self.keys[0, 0]),
            cython.cast(cython.pointer(PyObject), self.made),
        )
        is_short: cython.bint = self.words == 1
        stride: cython.Py_ssize_t = self.size * self.entry_bytes
        used: cython.ulonglong = self.last_word
        word: cython.ulonglong = 0
        k: cython.Py_ssize_t
        for k in range(self.count):
            # Nearly every piece is one word, and is found in the first place tried.
            memcpy(cython.address(word), row + k * stride, 8)
            slot: cython.Py_ssize_t = (word & used) * FIBONACCI_HASH >> (64 - MEMO_BITS)
            piece = PyList_GET_ITEM(cython.cast(object, made), slot)
            if not is_short or cython.cast(object, piece) is None or keys[slot] != word & used:
                piece = self.look_up(row + k * stride)
            tuple_put(cython.cast(cython.pointer(PyObject), result), k, piece)
        self.older, self.newer = self.newer, result
        return result

    @cython.cfunc
    def look_up(self, piece: cython.p_uchar) -> cython.pointer[PyObject]:
        """What was made of this piece. If the slots that it tries are all taken, it takes the
        first.
        """
        word: cython.ulonglong = 0
        last: cython.ulonglong = 0
        i: cython.Py_ssize_t
        memcpy(cython.address(last), piece + 8 * (self.words - 1), 8)
        last &= self.last_word
        digest: cython.ulonglong = last * FIBONACCI_HASH
        for i in range(self.words - 1):
            memcpy(cython.address(word), piece + 8 * i, 8)
            digest = ((digest >> 29 | digest << 35) + word) * FIBONACCI_HASH
        probe: cython.Py_ssize_t
        for probe in range(PROBES):
            slot: cython.Py_ssize_t = digest >> (64 - MEMO_BITS) ^ probe
            key: cython.p_ulonglong = cython.address(self.keys[slot, 0])
            if self.made[slot] is None:
                break
            differs: cython.ulonglong = key[self.words - 1] ^ last
            for i in range(self.words - 1):
                memcpy(cython.address(word), piece + 8 * i, 8)
                differs |= key[i] ^ word
            if not differs:
                return PyList_GET_ITEM(self.made, slot)
        else:
            slot = digest >> (64 - MEMO_BITS)
            key = cython.address(self.keys[slot, 0])
        self.busy = True
        try:
            entries = PyTuple_New(self.size)
            for i in range(self.size):
                number: object = entry(piece, i, self.entry_bytes)
                tuple_put(
                    cython.cast(cython.pointer(PyObject), entries),
                    i,
                    cython.cast(cython.pointer(PyObject), number),
                )
            self.made[slot] = entries if self.make is tuple else self.make(entries)  # type: ignore[operator]
        finally:
            self.busy = False
        memcpy(key, piece, 8 * (self.words - 1))
        key[self.words - 1] = last
        return PyList_GET_ITEM(self.made, slot)
