"""An order whose rows a walker writes, on an uneven tree."""

from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Indices
from graywalk.code.order import Order, Row
from graywalk.engine import SLACK
from graywalk.engine.uneven import descents
from graywalk.engine.uneven.tree import UnevenTree
from graywalk.engine.uneven.walker import UnevenWalker
from graywalk.engine.walker import FlipRows, Walker


class UnevenOrder(Order):
    tree: UnevenTree
    has_quick_indices = True

    @abstractmethod
    def new_walker(self) -> UnevenWalker: ...

    @abstractmethod
    def wanted(self, rows: Block) -> NDArray[Any]:
        """What the walker's `digit_for` goes by. A row that is not listed may give anything."""

    def cursor(self, index: int, backwards: bool) -> Walker:
        return self.tree.start(self.new_walker(), index, backwards)

    def flip_cursor(self, index: int, backwards: bool) -> Walker:
        return FlipRows(UnevenOrder.cursor(self, index, backwards))

    def rows_at(self, digits: NDArray[np.intc]) -> Block:
        return written(self.new_walker(), digits, np.dtype((self.dtype, (self.width,))))

    def take(self, indices: Indices) -> Block:
        return self.rows_at(self.tree.digits_at(indices))

    def _leaves(self, rows: Block) -> tuple[NDArray[np.intp], NDArray[np.intc]]:
        """Which rows are listed, and their digits."""
        digits = descents.digits_at(
            self.new_walker(), np.ascontiguousarray(self.wanted(rows), np.intc)
        )
        at = np.flatnonzero(digits[:, -1] >= 0)
        if len(at) < len(rows):
            digits, rows = digits[at], rows[at]
        if (is_same := self.rows_at(digits) == rows).all():
            return at, digits
        is_listed = is_same.all(axis=1)
        return at[is_listed], digits[is_listed]

    def indices(self, rows: Block) -> Indices:
        at, digits = self._leaves(rows)
        found = self.tree.indices_at(digits) if len(at) else at
        indices = np.full(len(rows), -1, found.dtype)
        indices[at] = found
        return indices

    def are_listed(self, rows: Block) -> NDArray[np.bool_]:
        return np.isin(np.arange(len(rows)), self._leaves(rows)[0])

    def holds(self, row: Row) -> bool:
        return len(self._leaves(np.array([row], self.dtype))[0]) > 0


def written(walker: UnevenWalker, digits: NDArray[np.intc], row: np.dtype[Any]) -> NDArray[Any]:
    """The rows of these leaves."""
    descents.rows_at(
        walker, digits, memory := np.empty(len(digits) * row.itemsize + SLACK, np.uint8)
    )
    return np.ndarray(len(digits), row, memory)
