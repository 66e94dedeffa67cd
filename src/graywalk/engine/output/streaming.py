"""Cut what a cursor writes into new arrays, which the caller may keep.

Each has `SLACK` after it.
"""

import math
import sys
from collections.abc import Callable, Iterator
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine import SLACK
from graywalk.engine.walker import PythonWalker, Walker

KERNEL_BYTES = 1 << 24
"""A kernel returns at least this often, so that Ctrl-C is seen."""
_CONVERTED_BYTES = 1 << 17

Blocks = Iterator[NDArray[Any]]


def row_blocks(cursor: Walker, total: int, rows: int, shape: tuple[int, ...], dtype: Any) -> Blocks:
    """Blocks of `rows` rows of this `shape`, until `total` or the end."""
    if dtype.hasobject:
        for done in range(0, total, rows):
            block = np.empty((min(rows, total - done), *shape), object)
            cursor.write_rows(block, len(block))
            yield block
        return
    row_bytes = math.prod(shape) * dtype.itemsize
    batch = max(1, KERNEL_BYTES // max(1, row_bytes))
    count = min(total, rows)
    if count <= 0:
        return
    for memory, block in _buffers((count, *shape), dtype):
        done = cursor.write_rows(memory, min(batch, count))
        while done < count and done % batch == 0:
            written = cursor.write_rows(memory[done * row_bytes :], min(batch, count - done))
            if not written:
                break
            done += written
        if not done:
            return
        yield block[:done]
        total -= done
        if total < count:
            count = total
            if not count:
                return


def empty_rows(count: int, width: int, dtype: Any) -> NDArray[Any]:
    """With the slack that a block has."""
    memory = None if dtype.hasobject else np.empty(count * width * dtype.itemsize + SLACK, np.uint8)
    return np.ndarray((count, width), dtype, memory)


def as_block(rows: NDArray[Any]) -> NDArray[Any]:
    """A copy with the slack that a block has, for a kernel that may read past the last row."""
    block = empty_rows(len(rows), rows.shape[1], rows.dtype)
    block[:] = rows
    return block


def _buffers(shape: tuple[int, ...], dtype: Any) -> Iterator[tuple[Any, NDArray[Any]]]:
    """Memory that nothing else refers to, and a block in it. Fresh pages cost far more than filling
    them does.

    A `for` loop still holds the last block when it asks for the next, so two take turns. Every view
    of a block refers to the memory.
    """
    held: list[Any] = [None, None]
    unshared = 0
    for turn in cycle((0, 1)):
        if held[turn] is None or sys.getrefcount(held[turn][0]) != unshared:
            held[turn] = _buffer(shape, dtype)
            unshared = sys.getrefcount(held[turn][0])
        yield held[turn]


def _buffer(shape: tuple[int, ...], dtype: Any) -> tuple[Any, NDArray[Any]]:
    memory = np.empty(math.prod(shape) * dtype.itemsize + SLACK, np.uint8)
    return memory, np.ndarray(shape, dtype, memory)


class TableWalker(PythonWalker):
    """A walker on a listing that is held in memory. `rows` looks up a range of indices."""

    def __init__(
        self,
        rows: Callable[[range], NDArray[Any]],
        row_bytes: int,
        size: int,
        index: int,
        backwards: bool,
    ) -> None:
        super().__init__(row_bytes)
        self._rows = rows
        self._indices = range(index, -1, -1) if backwards else range(index, size)

    def write_rows(self, out: Any, count: int) -> int:
        rows, self._indices = self._rows(self._indices[:count]), self._indices[count:]
        out[: rows.nbytes] = np.frombuffer(rows.tobytes(), np.uint8)
        return len(rows)


class Converted(PythonWalker):
    """A walker on what `convert` makes of another's rows: of each, or with `steps`, of each two."""

    def __init__(
        self,
        cursor: Walker,
        row: np.dtype[Any],
        convert: Callable[[NDArray[Any]], NDArray[Any]],
        made: np.dtype[Any],
        steps: bool = False,
    ) -> None:
        """`row` and `made` are the types of one whole row, before and after."""
        super().__init__(made.itemsize)
        self._cursor, self._row, self._convert, self._dtype = cursor, row, convert, made.base
        self._batch = max(1, _CONVERTED_BYTES // max(1, row.itemsize))
        self._memory = np.empty((self._batch + 1) * row.itemsize + SLACK, np.uint8)
        self._kept = steps and cursor.write_rows(self._memory, 1)

    def write_rows(self, out: Any, count: int) -> int:
        done, size = 0, self._row.itemsize
        while done < count:
            asked = min(count - done, self._batch)
            written = self._cursor.write_rows(self._memory[self._kept * size :], asked)
            if written:
                rows = np.ndarray(self._kept + written, self._row, self._memory)
                made = self._convert(rows)
                np.ndarray((count, *made.shape[1:]), self._dtype, out)[done:][:written] = made
                rows[0] = rows[-1]
            done += written
            if written < asked:
                break
        return done


def recut(blocks: Blocks, rows: int) -> Blocks:
    """The same rows, in blocks of this many."""
    held: list[NDArray[Any]] = []
    count = 0
    for block in blocks:
        held.append(block)
        if (count := count + len(block)) >= rows:
            joined, count = np.concatenate(held), count % rows
            yield from (joined[k : k + rows] for k in range(0, len(joined) - count, rows))
            held = [joined[len(joined) - count :]]
    if count:
        yield np.concatenate(held)


def split(blocks: Blocks, rows: int) -> Blocks:
    """Short blocks cost less as parts of long ones."""
    for block in blocks:
        whole = len(block) - len(block) % rows
        yield from block[:whole].reshape(-1, rows, *block.shape[1:])
        if whole < len(block):
            yield block[whole:]
