"""The order of a listing. It knows rows of integers, and not what they mean."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block as Block
from graywalk.code.extras import Extras, Indices
from graywalk.code.extras import Row as Row
from graywalk.code.flip_type import FlipType
from graywalk.engine import Tree
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.neighbours.table import RowTable
from graywalk.engine.output.streaming import Blocks, row_blocks
from graywalk.engine.walker import FlipRows, Walker

_WALKED_PAST = 5_000  # about what a new cursor costs
_BLOCK_BYTES = 1 << 17
_TABLE_BYTES = 1 << 26
_ROWS_AT_ONCE = 1 << 10  # whose neighbours are sought


class Order(Extras, ABC):
    """The rows are the leaves of `tree`."""

    tree: Tree
    width: int
    dtype: np.dtype[Any] = np.dtype(np.int8)
    flip_type: FlipType[Any]
    known_size: int | None = None
    """The size of `tree`, where that is known without making the tree."""
    worth_a_table = 2_000
    """The indices of so many rows are sought in a table of all, if that fits."""

    @property
    def binary_levels(self) -> int:
        """How many last levels of its tree each just toggle some entries, as in binary strings."""
        return 0

    @property
    def row_type(self) -> np.dtype[Any]:
        """Of one whole row."""
        return np.dtype((self.dtype, (self.width,)))

    def row(self, index: int) -> Row:
        """A subclass gives this or `take`, and likewise `index` or `indices`."""
        return list(self.take(np.array([index], object))[0].tolist())

    def index(self, row: Row) -> int | None:
        found = int(self.indices(np.array([row], self.dtype))[0])
        return None if found < 0 else found

    def holds(self, row: Row) -> bool:
        return self.index(row) is not None

    def take(self, indices: Indices) -> Block:
        """Here by one cursor for each stretch of indices that lie close together."""
        rows = np.empty((len(indices), self.width), self.dtype)
        ranks = np.argsort(indices, kind="stable")
        ordered = indices[ranks]
        ends = [*np.flatnonzero(np.diff(ordered) > _WALKED_PAST) + 1, len(indices)]
        for done, end in pairwise([0, *ends] if len(indices) else []):
            first = int(ordered[done])
            offsets, passed = (ordered[done:end] - first).astype(np.int64), 0
            for block in self._blocks(first, int(offsets[-1]) + 1):
                at = slice(*np.searchsorted(offsets, [passed, passed + len(block)]))
                rows[ranks[done:end][at]] = block[offsets[at] - passed]
                passed += len(block)
        return rows

    def _blocks(self, index: int, count: int) -> Blocks:
        rows = 1 + _BLOCK_BYTES // max(1, self.width)
        return row_blocks(self.cursor(index, False), count, rows, (self.width,), self.dtype)

    def indices(self, rows: Block) -> Indices:
        """The inverse of `take`, with -1 for a row that is not listed. Entries are in range."""
        if len(rows) < self.worth_a_table or not (self.width and self._fits_a_table):
            found = (self.index(row) for row in rows.tolist())
            return np.array([-1 if index is None else index for index in found], object)
        keys, ranks = self._table
        wanted = keys_of(rows)
        at = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        return np.where(keys[at] == wanted, ranks[at], -1)

    @property
    def has_quick_indices(self) -> bool:
        return self._fits_a_table

    @cached_property
    def _fits_a_table(self) -> bool:
        most = _TABLE_BYTES // (self.width * self.dtype.itemsize + 8)
        return 0 < self.tree.size_up_to(most) < most

    @cached_property
    def _table(self) -> tuple[NDArray[np.void], NDArray[np.intp]]:
        keys = np.concatenate(list(map(keys_of, self._blocks(0, self.tree.size))))
        return keys[ranks := np.argsort(keys, kind="stable")], ranks

    @abstractmethod
    def cursor(self, index: int, backwards: bool) -> Walker: ...

    def flip_cursor(self, index: int, backwards: bool) -> Walker:
        """Its rows are the flips, as `int32`."""
        return FlipRows(self.cursor(index, backwards))

    def adjacent(self, row: Row, other: Row) -> bool:
        """Whether they are one flip apart. A subclass gives this or `are_adjacent`."""
        return bool(self.are_adjacent(np.array([row, other], self.dtype))[0])

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        """Of each listed row and the next."""
        return np.array([self.adjacent(*pair) for pair in pairwise(rows.tolist())], bool)

    def flips_along(self, rows: Block) -> NDArray[Any]:
        """From each listed row to the next, which is its neighbour. As in `flip_blocks()`."""
        return self.flip_type.between(rows[:-1], rows[1:])

    def moves(self) -> Moves | None:
        """A new kernel that offers a row's neighbours. A subclass gives this or `flipped`."""
        return None

    moves_are_listed = False
    """Whether each row that is offered is sure to be listed."""

    def flipped(self, row: Row) -> Iterable[Row]:
        """All rows one flip away, and perhaps some that are not listed."""
        raise NotImplementedError

    def candidates(self, rows: Block) -> tuple[NDArray[Any], NDArray[Any], Block]:
        """As `Moves.candidates`."""
        if (moves := self.moves()) is not None:
            return moves.candidates(rows)
        return self.candidates_in_python(rows)

    def candidates_in_python(self, rows: Block) -> tuple[NDArray[Any], NDArray[Any], Block]:
        found = [list(self.flipped(row)) for row in rows.tolist()]
        tails = np.arange(len(rows)).repeat(list(map(len, found)))
        offered = np.array([row for own in found for row in own], self.dtype)
        return tails, np.arange(len(tails)), offered.reshape(len(tails), self.width)

    def are_listed(self, rows: Block) -> NDArray[np.bool_]:
        return np.array(list(map(self.holds, rows.tolist())), bool)

    def neighbours(self, rows: Block) -> tuple[NDArray[Any], Block]:
        """The listed rows one flip from each of these, once each, and which row each is next to."""
        tails, series, found = self.candidates(rows)
        at = np.arange(len(tails))
        at = at if self.moves_are_listed or not len(at) else at[self.are_listed(found)]
        at = at[np.diff(series[at], prepend=-1) != 0]
        arcs = np.column_stack([tails[at], numbers_among(found[at])(found[at])]).astype(np.intc)
        is_other = (found[at] != rows[tails[at]]).any(axis=1)
        at = at[is_other & (numbers_among(arcs)(arcs) == np.arange(len(arcs)))]
        return tails[at], found[at]

    def all_rows(self) -> Block:
        size = self.tree.size
        return next(row_blocks(self.cursor(0, False), size, size, (self.width,), self.dtype))

    def flip_pairs(self, rows: Block | None) -> NDArray[Any]:
        """The numbers of each two of some listed rows that are a flip apart. None means all."""
        moves = self.moves()
        if moves is None or (rows is not None and moves.needs_all_rows):
            return self.pairs_by_neighbours(self.all_rows() if rows is None else rows)
        return moves.pairs(RowTable(self.all_rows() if rows is None else rows))  # type: ignore[no-any-return]

    def pairs_by_neighbours(self, rows: Block) -> NDArray[Any]:
        numbers_of, pairs = numbers_among(rows), []
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            tails, found = self.neighbours(rows[first : first + _ROWS_AT_ONCE])
            pairs.append(np.column_stack([tails + first, numbers_of(found)]))
        return np.vstack([own[own[:, 1] >= 0] for own in pairs])

    def fewest_flips(self, rows: Block, row: Block) -> NDArray[Any] | None:
        """A lower bound on the distance from each of the rows to this one, if a formula has it."""
        return None

    def antipodes(self) -> Block | None:
        """If they are known, two rows that are as far apart as any, and as `fewest_flips` says."""
        return None


def numbers_among(rows: Block) -> Callable[[Block], NDArray[Any]]:
    """A function that gives each row of a block its first place among these, or -1."""
    if rows.itemsize <= 4:
        return RowTable(rows).find
    places = {tuple(row): k for k, row in reversed(list(enumerate(rows.tolist())))}
    return lambda block: np.array([places.get(tuple(row), -1) for row in block.tolist()], int)


def keys_of(rows: Block) -> NDArray[np.void]:
    return np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").reshape(-1)
