"""The regions of a supersolvable arrangement in the zigzag order, one wall a step."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.inspection import point_along_chain
from graywalk.code.extras import Block, Indices
from graywalk.code.order import Row
from graywalk.engine.even.crossing import CrossingWalker
from graywalk.engine.even.tree import EvenTree
from graywalk.engine.walker import Walker
from graywalk.orders.regions.fibration import Fibration
from graywalk.orders.regions.geometry import RegionGeometry
from graywalk.orders.regions.sign_vectors import Bits, Encoding
from graywalk.orders.regions.toggled import Toggled

_MOST_INSPECTED = 40  # in a higher rank, preparing the kernel would take seconds


class _AlongAChain(RegionGeometry):
    _order: "Crossings"

    def walls(self, row: Row) -> tuple[int, ...]:
        if self.hyperplanes.rank < _MOST_INSPECTED or self.hyperplanes.is_graphic:
            return super().walls(row)
        planes = (plane for plane in self.hyperplanes.planes if plane < self._order.width)
        return tuple(
            plane for plane in planes if self._order.holds(self._order.crossed(row, plane))
        )

    def point(self, row: Row) -> tuple[Fraction, ...]:
        signs = self.signs(np.array(row, np.int8)).tolist()
        return point_along_chain(self.hyperplanes, signs) or super().point(row)


class Crossings(Toggled):
    def __init__(self, hyperplanes: Hyperplanes, encoding: Encoding = Encoding.SIGNS) -> None:
        super().__init__(hyperplanes, encoding)
        if not hyperplanes.is_supersolvable:
            _ = hyperplanes.chain  # it raises, and says why

    @cached_property
    def as_regions(self) -> RegionGeometry:
        return _AlongAChain(self)

    @cached_property
    def as_classes(self) -> Fibration:
        return Fibration(self)

    @property
    def binary_levels(self) -> int:
        return len(list(takewhile(lambda radix: radix == 2, reversed(self.tree.radices))))

    @cached_property
    def tree(self) -> EvenTree:  # type: ignore[override]
        return EvenTree([exponent + 1 for exponent in self.hyperplanes.exponents])

    @cached_property
    def _twins(self) -> NDArray[np.intc]:
        """For each row, the next one with the same hyperplane, or -1."""
        twins = np.full(self.width, -1, np.intc)
        rows = np.argsort(self.first, kind="stable")
        same = self.first[rows[:-1]] == self.first[rows[1:]]
        twins[rows[:-1][same]] = rows[1:][same]
        return twins

    def row(self, index: int) -> Row:
        return self.as_classes.row_at(self.tree.digits(index))

    def index(self, row: Row) -> int | None:
        return None if (places := self.as_classes.places(row)) is None else self.tree.index(places)

    has_quick_indices = True

    def _rows_at(self, digits: NDArray[np.intc]) -> Block:
        return self.encoding.encode(self.as_classes.regions_at(digits)).view(np.int8)

    def take(self, indices: Indices) -> Block:
        return self._rows_at(self.tree.digits_at(indices))

    def indices(self, rows: Block) -> Indices:
        if not len(self.as_classes.tower.order):
            return super().indices(rows)
        is_region = (self._rows_at(digits := self.as_classes.places_of(rows)) == rows).all(axis=1)
        return np.where(is_region, self.tree.indices_at(digits), -1)

    def are_listed(self, rows: Block) -> NDArray[np.bool_]:
        return self.indices(rows) >= 0

    def changes(self, encoding: Encoding) -> tuple[Any, Any, Any]:
        """What crossing each hyperplane does to a row."""
        return (*encoding.toggles(self.width), self._twins)

    def toggled_cursor(
        self,
        index: int,
        backwards: bool,
        format_row: Callable[[Bits], Bits],
        toggles: tuple[Any, Bits],
    ) -> Walker:
        row = format_row(self.as_classes.region_at(self.tree.digits(index)))
        return CrossingWalker(self.as_classes.tower, index, backwards, row, (*toggles, self._twins))
