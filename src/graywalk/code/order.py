"""The order of a listing. It knows rows of integers, and not what they mean."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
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
from graywalk.engine.output.streaming import Blocks, row_blocks
from graywalk.engine.walker import FlipRows, Walker

_WALKED_PAST = 5_000  # about what a new cursor costs
_BLOCK_BYTES = 1 << 17
_WORTH_A_TABLE = 2_000  # rows
_TABLE_BYTES = 1 << 26


class Order(Extras, ABC):
    """The rows are the leaves of `tree`."""

    tree: Tree
    width: int
    dtype: np.dtype[Any] = np.dtype(np.int8)
    flip_type: FlipType[Any]
    known_size: int | None = None
    """The size of `tree`, where that is known without making the tree."""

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
        if len(rows) < _WORTH_A_TABLE or not (self.width and self._fits_a_table):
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

    @abstractmethod
    def neighbours_from_one_end(self, row: Block) -> Iterator[Block]:
        """Rows one flip away, some perhaps not listed. Each pair is named from at least one end."""


def keys_of(rows: Block) -> NDArray[np.void]:
    return np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").reshape(-1)
