"""The rows that an automaton accepts, in lexicographic order, and any other selection of rows."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Indices, InPieces, Packing, Piece, Row
from graywalk.code.order import Order, keys_of
from graywalk.diagrams.automaton import Automaton
from graywalk.diagrams.depth_first import DepthFirst, first_prefixes
from graywalk.diagrams.diagram import Diagram
from graywalk.engine import Tree, index_type
from graywalk.engine.output.streaming import row_blocks
from graywalk.engine.walker import PythonWalker, Walker
from graywalk.errors import InputError
from graywalk.orders.flip_types import DigitSteps
from graywalk.progress import is_watched, on_count, progress_bar

_KEPT_BYTES = 1 << 26
_PACKED_BYTES = 1 << 17  # of rows at a time
_PIECE_SECONDS, _PIECE_BYTES = 0.25, 1 << 23  # of the rows that are found for one turn


class Selection(Order, Tree, Packing):
    """It has no flips of its own. Its flip graph is that of the `whole` order, if there is one."""

    negative: int | None = None
    """For sign vectors, the entry that is packed as 1."""
    by_prefixes: InPieces | None = None

    def __init__(self, width: int, dtype: np.dtype[Any], whole: Order | None) -> None:
        self.tree, self.width, self.dtype, self._whole = self, width, dtype, whole
        self.flip_type = DigitSteps(width) if whole is None else whole.flip_type

    @property
    def _with_flips(self) -> Order:
        if self._whole is None:
            raise InputError("these sequences have no flips, and so no flip graph")
        return self._whole

    @property
    def as_packed(self) -> Packing | None:  # type: ignore[override]
        return None if self.negative is None else self

    @property
    def as_pieces(self) -> InPieces | None:
        return self.by_prefixes

    def packed_cursor(self, index: int, backwards: bool) -> Walker:
        rows = 1 + _PACKED_BYTES // max(1, self.width)
        blocks = row_blocks(
            self.cursor(index, backwards), sys.maxsize, rows, (self.width,), self.dtype
        )
        packed = (np.packbits(block == self.negative, 1, "little") for block in blocks)
        return OverBlocks(packed, (self.width + 7) // 8)

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        return self._with_flips.are_adjacent(rows)

    def flips_along(self, rows: Block) -> NDArray[Any]:
        return self._with_flips.flips_along(rows)

    def candidates(self, rows: Block) -> tuple[NDArray[Any], NDArray[Any], Block]:
        tails, found = self._with_flips.neighbours(rows)
        return tails, np.arange(len(tails)), found

    def flip_pairs(self, rows: Block | None) -> NDArray[Any]:
        return self._with_flips.flip_pairs(self.all_rows() if rows is None else rows)

    def fewest_flips(self, rows: Block, row: Block) -> NDArray[Any] | None:
        return self._with_flips.fewest_flips(rows, row)


class ByPrefixes(InPieces):
    """The rows of an automaton in pieces, so that a search needs no count and can be resumed.

    The piece `(k, start)` has the rows from that prefix on which share its first k entries.
    `is_counted()` says whether the rows are as easily shared out by their indices.
    """

    def __init__(
        self, automaton: Automaton, dtype: np.dtype[Any], is_counted: Callable[[], bool]
    ) -> None:
        self._automaton, self._dtype, self._is_counted = automaton, dtype, is_counted

    @property
    def is_one_short_piece(self) -> bool:
        return self._is_counted()

    def pieces(self, wanted: int) -> Iterator[Piece]:
        return ((len(own), own) for own in first_prefixes(self._automaton.on_values(), wanted))

    def piece_cursor(self, piece: Piece) -> tuple[Walker, Callable[[], Piece | None]]:
        """It ends after a short while, even if it has found nothing, so that progress is saved."""
        (shared, start), length = piece, self._automaton.length
        walk = DepthFirst(self._automaton.on_values(), self._dtype).begin_at(start, shared)
        found, size = [np.zeros((0, length), self._dtype)], 0
        deadline = time.monotonic() + _PIECE_SECONDS
        while walk.position is not None:
            found.append(walk.step())
            size += found[-1].nbytes
            if size > _PIECE_BYTES or time.monotonic() > deadline:
                break
        rows = np.vstack(found)
        cursor = OverBlocks(iter([rows]), length * self._dtype.itemsize)

        def rest() -> Piece | None:
            if (given := cursor.written - cursor.rows_ahead) < len(rows):
                return shared, tuple(rows[given].tolist())
            return None if walk.position is None else (shared, walk.position)

        return cursor, rest


class Paths(Selection):
    """Those of a diagram, whose counts give every index without a walk."""

    has_quick_indices = True

    def __init__(self, diagram: Diagram, dtype: np.dtype[Any], whole: Order | None = None) -> None:
        super().__init__(diagram.length, dtype, whole)
        self._diagram = diagram
        # Another machine may have had no room for the diagram, and have left pieces to resume.
        self.by_prefixes = ByPrefixes(diagram, dtype, lambda: True)

    @property
    def size(self) -> int:
        return self._diagram.size

    def take(self, indices: Indices) -> Block:
        return self._diagram.rows_at(indices).astype(self.dtype)

    def indices(self, rows: Block) -> Indices:
        return self._diagram.indices_of(rows).astype(index_type(self.size))

    def are_listed(self, rows: Block) -> NDArray[np.bool_]:
        return self.indices(rows) >= 0

    def cursor(self, index: int, backwards: bool) -> Walker:
        if not 0 <= index < self.size:
            return OverBlocks(iter(()), self.row_type.itemsize)
        return self._diagram.walker(index, backwards, self.dtype.itemsize)


class Filtered(Selection):
    """The rows that `blocks(backwards)` gives. `test` says of any rows whether they are among them.

    The first rows are kept once they are found. `_kept` has `_count` of them, and `_source` gives
    the next, unless that would pass `_KEPT_BYTES`. Later ones are found again each time.
    """

    is_walked = True

    def __init__(
        self,
        whole: Order,
        blocks: Callable[[bool], Iterator[Block]],
        test: Callable[[Block], NDArray[np.bool_]],
    ) -> None:
        super().__init__(whole.width, whole.dtype, whole)
        self._all_blocks, self._test, self._lock = blocks, test, threading.RLock()
        self._kept: list[Block] = []
        self._source: Iterator[Block] | None = None
        self._count, self._size = 0, -1

    def _kept_block(self, number: int) -> Block | None:
        with self._lock:
            has_room = self._count * self.row_type.itemsize < _KEPT_BYTES
            if number == len(self._kept) and has_room and self._count != self._size:
                # An error ends a generator, so the next call starts another.
                source, self._source = (
                    self._source or _after(self._all_blocks(False), self._count),
                    None,
                )
                if (block := next(source, None)) is None:
                    self._size = self._count
                else:
                    self._kept.append(block)
                    self._source, self._count = source, self._count + len(block)
            return self._kept[number] if number < len(self._kept) else None

    def _forwards(self) -> Iterator[Block]:
        number = 0
        while (block := self._kept_block(number)) is not None:
            yield block
            number += 1
        if (done := self._count) != self._size:
            for block in _after(self._all_blocks(False), done):
                yield block
                done += len(block)
            self._size = done

    @property
    def size(self) -> int:
        return self.size_up_to(sys.maxsize)

    @property
    def is_counted(self) -> bool:
        return self._size >= 0

    def is_all_kept(self) -> bool:
        return self._count == self._size

    def size_up_to(self, most: int) -> int:
        if self.is_counted or most <= self._count:
            return min(most, max(self._size, self._count))
        done = 0
        with closing(self._forwards()) as blocks, progress_bar(None, is_watched()) as advance:  # type: ignore[type-var]
            token = on_count.set(advance)  # so the bar's clock runs while nothing is found
            try:
                for block in blocks:
                    advance(len(block))
                    if (done := done + len(block)) >= most:
                        return most
            finally:
                on_count.reset(token)
        return done

    def are_listed(self, rows: Block) -> NDArray[np.bool_]:
        return self._test(rows)

    def holds(self, row: Row) -> bool:
        return bool(self._test(np.array([row], self.dtype).reshape(1, self.width))[0])

    def indices(self, rows: Block) -> Indices:
        """One walk finds them all."""
        found, at, done = np.full(len(rows), -1), np.flatnonzero(self._test(rows)), 0
        if not self.width:
            found[at] = 0
            return found
        wanted = keys_of(rows[at])
        for block in self._forwards() if len(at) else ():
            order = np.argsort(keys := keys_of(block))
            places = order[np.searchsorted(keys, wanted, sorter=order).clip(max=len(keys) - 1)]
            is_here = keys[places] == wanted
            found[at[is_here]], done = done + places[is_here], done + len(block)
            if not len(wanted := wanted[~is_here]):
                break
            at = at[~is_here]
        return found

    def cursor(self, index: int, backwards: bool) -> Walker:
        if not backwards:
            return OverBlocks(_after(self._forwards(), index), self.row_type.itemsize)
        if index < self._count:
            blocks, past = (block[::-1] for block in self._kept[::-1]), sum(map(len, self._kept))
            return OverBlocks(_after(blocks, past - 1 - index), self.row_type.itemsize)
        return OverBlocks(
            _after(self._all_blocks(True), self.size - 1 - index), self.row_type.itemsize
        )


def _after(blocks: Iterator[Block], count: int) -> Iterator[Block]:
    """Without so many first rows, and without empty blocks."""
    for block in blocks:
        if len(block) > count:
            yield block[count:]
        count = max(0, count - len(block))


class OverBlocks(PythonWalker):
    """The rows of some blocks. It has `written` so many."""

    def __init__(self, blocks: Iterator[NDArray[Any]], row_bytes: int) -> None:
        super().__init__(row_bytes)
        self._blocks, self._left = blocks, np.zeros((0, 0), np.int8)
        self.written = 0

    def write_rows(self, out: Any, count: int) -> int:
        done = 0
        while done < count:
            if not len(self._left):
                if (block := next(self._blocks, None)) is None:
                    break
                self._left = block
            rows, self._left = self._left[: count - done], self._left[count - done :]
            octets = np.ascontiguousarray(rows).reshape(-1).view(np.uint8)
            out[done * self.row_bytes :][: len(octets)] = octets
            done += len(rows)
        self.written += done
        return done
