"""A region of a supersolvable arrangement, as its place in the fibre of each block."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.recognition.chain import Chain
from graywalk.code.extras import Block, Classes, Row
from graywalk.engine.even.fibres import Fibres
from graywalk.engine.even.ranks import crossed_at, crossed_in_blocks
from graywalk.engine.even.tower import Tower
from graywalk.orders.regions.sign_vectors import Bits, SignVectors

if TYPE_CHECKING:
    from graywalk.lattices.congruence import Congruence

_MOST_TABLED = 1_000  # hyperplanes


class Fibration(Classes):
    """Of the rows of an order. They are a lattice, whose bottom has the place 0 in every fibre."""

    def __init__(self, order: SignVectors) -> None:
        self._order = order

    @cached_property
    def _chain(self) -> Chain:
        return self._order.hyperplanes.chain

    @cached_property
    def tower(self) -> Tower:
        return self._chain.tower(self._order.width, self._order.hyperplanes.affine)

    @cached_property
    def _base(self) -> Bits:
        signs = np.array([self._chain.base.get(row, 1) for row in self._order.first.tolist()])
        return (signs < 0).view(np.uint8) ^ self._order.opposed

    def region_at(self, places: Sequence[int]) -> Bits:
        if not any(places):  # where nearly every walk begins
            return self._base.copy()
        crossed: Bits = Fibres(self.tower).climb(places)
        return self._base ^ np.append(crossed, np.uint8(0))[self._order.first]

    def row_at(self, places: Sequence[int]) -> Row:
        return self._order.row_of(self.region_at(places))

    def places(self, row: Row) -> list[int] | None:
        places = Fibres(self.tower).follow((negative := self._order.negative(row)) ^ self._base)
        return places if np.array_equal(self.region_at(places), negative) else None

    @cached_property
    def congruence(self) -> "Congruence":
        from graywalk.lattices.shards import RegionLattice

        return RegionLattice(self.tower).generate(())

    @cached_property
    def _shifts(self) -> NDArray[np.short]:
        """For `crossed_at`. Crossing a hyperplane reverses each of its runs in place."""
        tower, slots = self.tower, len(self.tower.order)
        shifts = np.zeros((slots + 1, slots + 16), np.short)
        for lower, members in self._chain.runs():
            if lower < self._order.width:
                run = np.sort(tower.slot[list(members)])
                shifts[tower.slot[lower], run] = len(run) - 1 - 2 * np.arange(len(run))
        starts = tower.block_start
        shifts[slots, :slots] = np.arange(slots) - starts[:-1].repeat(np.diff(starts))
        return shifts

    @cached_property
    def _slots(self) -> NDArray[np.intc]:
        """Of each row's hyperplane, and one past the last for the one at infinity."""
        return np.append(self.tower.slot, len(self.tower.order))[self._order.first]

    def regions_at(self, digits: NDArray[np.intc]) -> Bits:
        if len(self.tower.order) > _MOST_TABLED or len(digits) * 8 < len(self.tower.order):
            return np.array(list(map(self.region_at, digits.tolist()))).reshape(len(digits), -1)
        crossed: Bits = crossed_at(digits, self.tower.block_start, self._shifts)
        return crossed.take(self._slots, axis=1) ^ self._base

    def places_of(self, rows: Block) -> NDArray[np.intc]:
        crossed = (self._order.signs(rows) < 0).view(np.uint8) ^ self._base
        return crossed_in_blocks(crossed, self.tower.order, self.tower.block_start)  # type: ignore[no-any-return]
