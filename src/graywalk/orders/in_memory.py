"""Rows that are held in memory, in an order of their own."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Indices, Row
from graywalk.code.flip_type import FLIP_DTYPE, FlipType
from graywalk.code.order import Order, numbers_among
from graywalk.engine.walker import Walker
from graywalk.orders.lexicographic import OverBlocks, Selection


class InMemory(Selection):
    """Some of the rows of `whole`. If each is one flip from the last, it has those flips."""

    has_quick_indices = True

    def __init__(self, rows: Block, whole: Order) -> None:
        super().__init__(whole.width, whole.dtype, whole)
        self.rows, self.flip_type = rows, _SameFlips(whole.flip_type)
        self._flips: dict[bool, NDArray[Any]] = {}

    @property
    def size(self) -> int:
        return len(self.rows)

    def take(self, indices: Indices) -> Block:
        return self.rows[indices.astype(np.intp)]

    @cached_property
    def _numbers_of(self) -> Any:
        return numbers_among(self.rows)

    def indices(self, rows: Block) -> Indices:
        return self._numbers_of(rows).astype(np.int64)  # type: ignore[no-any-return]

    def are_listed(self, rows: Block) -> NDArray[np.bool_]:
        return self.indices(rows) >= 0

    def cursor(self, index: int, backwards: bool) -> Walker:
        rows = self.rows[index::-1] if backwards else self.rows[index:]
        return OverBlocks(iter([rows]), self.row_type.itemsize)

    def flip_cursor(self, index: int, backwards: bool) -> Walker:
        width = max(1, self.flip_type.width)
        if backwards not in self._flips:
            rows = np.ascontiguousarray(self.rows[::-1]) if backwards else self.rows
            flips = self.flips_along(rows) if len(rows) > 1 else np.zeros(0)
            self._flips[backwards] = flips.astype(FLIP_DTYPE).reshape(-1, width)
        flips = self._flips[backwards][self.size - 1 - index if backwards else index :]
        return OverBlocks(iter([flips]), FLIP_DTYPE.itemsize * width)


class _SameFlips(FlipType[Any]):
    """Another order's, without its running sums, which may read that order's own walker."""

    def __init__(self, other: FlipType[Any]) -> None:
        super().__init__(other.width, other.values)
        self._other = other

    def decode(self, numbers: tuple[int, ...]) -> tuple[object, ...]:
        return self._other.decode(numbers)

    def apply(self, row: Row, flip: Any) -> Sequence[int]:
        return self._other.apply(row, flip)
