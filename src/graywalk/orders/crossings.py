"""The regions of a supersolvable arrangement in the zigzag order, one wall a step."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.inspection import point_along_chain
from graywalk.arrangements.recognition.chain import Chain
from graywalk.code.extras import Classes
from graywalk.code.order import Row
from graywalk.engine import Cursor
from graywalk.engine.even.crossing import CrossingWalker
from graywalk.engine.even.fibres import Fibres
from graywalk.engine.even.ranks import crossed_at, crossed_in_blocks
from graywalk.engine.even.tower import Tower
from graywalk.engine.even.tree import EvenTree
from graywalk.orders.sign_vectors import Bits, Encoding
from graywalk.orders.toggled import Toggled

if TYPE_CHECKING:
    from graywalk.lattices.congruence import Congruence

_MOST_TABLED = 1_000  # hyperplanes
_MOST_INSPECTED = 40  # in a higher rank, preparing the kernel would take seconds


class Crossings(Toggled, Classes):
    def __init__(self, hyperplanes: Hyperplanes, encoding: Encoding = Encoding.SIGNS) -> None:
        super().__init__(hyperplanes, encoding)
        if not hyperplanes.is_supersolvable:
            _ = hyperplanes.chain  # it raises, and says why

    @cached_property
    def _chain(self) -> Chain:
        return self.hyperplanes.chain

    @cached_property
    def tree(self) -> EvenTree:  # type: ignore[override]
        return EvenTree([exponent + 1 for exponent in self.hyperplanes.exponents])

    @cached_property
    def tower(self) -> Tower:
        return self._chain.tower(self.width, self.hyperplanes.affine)

    @cached_property
    def _base(self) -> Bits:
        signs = np.array([self._chain.base.get(row, 1) for row in self.first.tolist()])
        return (signs < 0).view(np.uint8) ^ self.opposed

    @cached_property
    def _twins(self) -> NDArray[np.intc]:
        """For each row, the next one with the same hyperplane, or -1."""
        twins = np.full(self.width, -1, np.intc)
        rows = np.argsort(self.first, kind="stable")
        same = self.first[rows[:-1]] == self.first[rows[1:]]
        twins[rows[:-1][same]] = rows[1:][same]
        return twins

    def region_at(self, places: Sequence[int]) -> Bits:
        crossed: Bits = Fibres(self.tower).climb(places)
        return self._base ^ np.append(crossed, np.uint8(0))[self.first]

    def row_at(self, places: Sequence[int]) -> Row:
        return self.row_of(self.region_at(places))

    def places(self, row: Row) -> list[int] | None:
        places = Fibres(self.tower).follow((negative := self.negative(row)) ^ self._base)
        return places if np.array_equal(self.region_at(places), negative) else None

    @cached_property
    def congruence(self) -> "Congruence":
        from graywalk.lattices.shards import RegionLattice

        return RegionLattice(self.tower).generate(())

    def walls(self, row: Row) -> tuple[int, ...]:
        if self.hyperplanes.rank < _MOST_INSPECTED or self.hyperplanes.is_graphic:
            return super().walls(row)
        planes = (plane for plane in self.hyperplanes.planes if plane < self.width)
        return tuple(plane for plane in planes if self.holds(self.crossed(row, plane)))

    def point(self, row: Row) -> tuple[Fraction, ...]:
        signs = self.signs(np.array(row, np.int8)).tolist()
        return point_along_chain(self.hyperplanes, signs) or super().point(row)

    def row(self, index: int) -> Row:
        return self.row_at(self.tree.digits(index))

    def index(self, row: Row) -> int | None:
        return None if (places := self.places(row)) is None else self.tree.index(places)

    @cached_property
    def _shifts(self) -> NDArray[np.short]:
        """For `crossed_at`. Crossing a hyperplane reverses each of its runs in place."""
        tower, slots = self.tower, len(self.tower.order)
        shifts = np.zeros((slots + 1, slots + 16), np.short)
        for lower, members in self._chain.runs():
            if lower < self.width:
                run = np.sort(tower.slot[list(members)])
                shifts[tower.slot[lower], run] = len(run) - 1 - 2 * np.arange(len(run))
        starts = tower.block_start
        shifts[slots, :slots] = np.arange(slots) - starts[:-1].repeat(np.diff(starts))
        return shifts

    @cached_property
    def _slots(self) -> NDArray[np.intc]:
        """Of each row's hyperplane, and one past the last for the one at infinity."""
        return np.append(self.tower.slot, len(self.tower.order))[self.first]

    has_quick_indices = True

    def _negative_at(self, digits: NDArray[np.intc]) -> Bits:
        if len(self.tower.order) > _MOST_TABLED or len(digits) * 8 < len(self.tower.order):
            return np.array(list(map(self.region_at, digits.tolist()))).reshape(len(digits), -1)
        crossed: Bits = crossed_at(digits, self.tower.block_start, self._shifts)
        return crossed.take(self._slots, axis=1) ^ self._base

    def _rows_at(self, digits: NDArray[np.intc]) -> NDArray[Any]:
        return self.encoding.encode(self._negative_at(digits)).view(np.int8)

    def take(self, indices: NDArray[Any]) -> NDArray[Any]:
        return self._rows_at(self.tree.digits_at(indices))

    def places_of(self, rows: NDArray[Any]) -> NDArray[np.intc]:
        crossed = (self.signs(rows) < 0).view(np.uint8) ^ self._base
        return crossed_in_blocks(crossed, self.tower.order, self.tower.block_start)  # type: ignore[no-any-return]

    def indices(self, rows: NDArray[Any]) -> NDArray[Any]:
        if not len(self.tower.order):
            return super().indices(rows)
        is_region = (self._rows_at(digits := self.places_of(rows)) == rows).all(axis=1)
        return np.where(is_region, self.tree.indices_at(digits), -1)

    def changes(self, encoding: Encoding) -> tuple[Any, Any, Any]:
        """What crossing each hyperplane does to a row."""
        return (*encoding.toggles(self.width), self._twins)

    def toggled_cursor(
        self,
        index: int,
        backwards: bool,
        format_row: Callable[[Bits], Bits],
        toggles: tuple[Any, Bits],
    ) -> Cursor:
        row = format_row(self.region_at(self.tree.digits(index)))
        return CrossingWalker(self.tower, index, backwards, row, (*toggles, self._twins))
