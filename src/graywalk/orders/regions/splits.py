"""The regions of any arrangement: by increasing mask of negative rows, or in the near order."""

from collections.abc import Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.code.order import Row
from graywalk.engine.cones.walk import masks
from graywalk.engine.cones.walk.part_tree import PartTree
from graywalk.engine.cones.walk.tree import SplitTree
from graywalk.engine.output.streaming import Blocks, row_blocks
from graywalk.orders.regions.geometry import RegionGeometry
from graywalk.orders.regions.masks import BYTES, MaskedRows
from graywalk.orders.regions.sign_vectors import Encoding, SignVectors

_IS_ODD = BYTES.sum(axis=1) % 2 == 1
_STEP_BYTES = 1 << 16


class Splits(MaskedRows, SignVectors):
    """The tree's masks have a bit for each distinct hyperplane, and rows are made from them."""

    def __init__(self, hyperplanes: Hyperplanes, near: bool) -> None:
        super().__init__(hyperplanes)
        self._near = near
        if self.known_size is None:
            _ = self.tree  # any fault in the input shows now

    @cached_property
    def tree(self) -> SplitTree:  # type: ignore[override]
        own, near = self.hyperplanes, self._near
        planes, new_rule = len(own.planes), own.new_rule
        if not own.is_whole:
            return PartTree(new_rule, planes, len(self.columns), near, own.has_no_region)
        tree = SplitTree(new_rule, planes, own.affine, near, own.count_regions, own.rank)
        if self.known_size is not None:
            tree.size = self.known_size
        return tree

    @cached_property
    def columns(self) -> NDArray[np.intc]:
        """The column of each plane that has a bit."""
        planes = self.hyperplanes.planes
        return np.array(planes[: len(planes) - self.hyperplanes.forced], np.intc)

    @cached_property
    def plane_of(self) -> NDArray[Any]:  # type: ignore[override]
        planes = np.searchsorted(self.columns, self.first)
        return np.where(planes < len(self.columns), planes, -1)

    @cached_property
    def has_own_bits(self) -> bool:  # type: ignore[override]
        return 0 < len(self.columns) == self.width

    @cached_property
    def as_regions(self) -> RegionGeometry:
        return _OnTheTree(self)

    def sides(self) -> tuple[int, int]:
        """The sizes of the two colour classes of the graph of regions, the smaller first."""
        size, odd, shape = self.tree.size, 0, (self.tree.row_bytes,)
        for block in row_blocks(self.tree.cursor(0, False), size, 1 << 14, shape, BYTES.dtype):
            odd += int(np.count_nonzero(_IS_ODD[reduce(np.bitwise_xor, block.T)]))
        return min(odd, size - odd), max(odd, size - odd)


class _OnTheTree(RegionGeometry):
    """The tree of cones knows some walls, and can find points and crossings as it is walked."""

    _order: Splits

    def bounding(self, row: Row) -> Sequence[int]:
        if not self.hyperplanes.is_whole:  # a pruned path leaves out some walls
            return self.hyperplanes.planes
        path = self._order.tree.path_to(self._order.mask_of(row) or 0) or []
        return [self.hyperplanes.planes[plane] for plane in path]

    def points_along(self, index: int, most: int, rows: int) -> Blocks | None:
        if not (most and self.hyperplanes.is_inspected_on_its_tree):
            return None
        inspection, shape = self.inspection(), (self._order.tree.row_bytes,)
        recorder = inspection.recorder(min(most, rows))
        walker = self._order.tree.walker_from(
            self._order.tree.walker_at(index).checkpoint(), recorder
        )
        return (
            inspection.recorded_points(
                recorder, self._order.spreader(Encoding.SIGNS).rows(block).view(np.int8)
            )
            for block in row_blocks(walker, most, rows, shape, BYTES.dtype)
        )

    def crossings(self, index: int, backwards: bool, steps: int) -> Blocks:
        size, cursor = self._order.tree.row_bytes, self._order.tree.cursor(index, backwards)
        words = np.zeros((_STEP_BYTES // max(8, size) + 2, (size + 7) // 8), "Q")
        kept = 0
        for block in row_blocks(cursor, steps + 1, len(words) - 1, (size,), np.dtype(np.uint8)):
            masks.widen(block, words[kept:])
            if kept + len(block) > 1:
                yield masks.crossings(words[: kept + len(block)], self._order.columns)
            words[0], kept = words[kept + len(block) - 1], 1
