"""Many indices at once, for an order of permutations on a tree that has shapes."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.order import Order
from graywalk.engine import SLACK
from graywalk.engine.even.even_ranks import places_of
from graywalk.engine.uneven.shape_tables import ShapeTables
from graywalk.engine.uneven.uneven_tree import UnevenTree

_WORTH_TABLES = 16  # indices
_DEEPEST = 200


class Shaped(Order):
    """Any other tree, and any few indices, are left to `Order`."""

    signed: bool

    def new_walker(self) -> Any:
        """One that writes the permutations, or None if there is no such thing."""

    @cached_property
    def _tables(self) -> ShapeTables | None:
        tree = self.tree
        fits = isinstance(tree, UnevenTree) and tree.has_shapes and tree.depth <= _DEEPEST
        return ShapeTables(tree) if fits and self.new_walker() is not None else None  # type: ignore[arg-type]

    @property
    def has_quick_indices(self) -> bool:
        return (self._tables is not None and self.tree.is_counted) or self._fits_a_table

    def take(self, indices: NDArray[Any]) -> NDArray[Any]:
        return self.take_for(self, self.new_walker, indices)

    def take_for(
        self, order: Order, rule: Callable[[], Any], indices: NDArray[Any]
    ) -> NDArray[Any]:
        """The rows of an order on the same tree, which the walkers of `rule` write."""
        if self._tables is None or len(indices) < _WORTH_TABLES or not self.tree.is_counted:
            return Order.take(order, indices)
        memory = np.empty(len(indices) * order.width * order.dtype.itemsize + SLACK, np.uint8)
        rule().rows_at(self._tables.digits_at(indices), memory)
        return np.ndarray((len(indices), order.width), order.dtype, memory)

    def indices(self, rows: NDArray[Any]) -> NDArray[Any]:
        if self._tables is None or len(rows) < _WORTH_TABLES:
            return super().indices(rows)
        places, depth = places_of(rows.astype(np.short), self.signed), self.tree.depth  # type: ignore[attr-defined]
        digits = places[:, :depth].copy()
        self.new_walker().digits_at(digits)
        is_leaf = (digits[:, -1] >= 0) & ~places[:, depth:].any(axis=1)
        return np.where(is_leaf, self._tables.indices_at(digits * is_leaf[:, None]), -1)
