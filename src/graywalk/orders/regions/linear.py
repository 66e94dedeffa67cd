"""The linear regions of a network, in the lexicographic order of their rows, with 1 before -1."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Row
from graywalk.engine.cones.walk.sampled_tree import SampledTree
from graywalk.networks.cells import CellsOfNetwork
from graywalk.orders.flip_types import WallCrossings
from graywalk.orders.regions.linear_geometry import LinearGeometry
from graywalk.orders.regions.masks import MaskedRows
from graywalk.orders.regions.sign_vectors import Encoding

_WORK_IN_A_BATCH = 1 << 30  # multiplications, which take a fraction of a second


class LinearRegions(MaskedRows):
    """Neighbours share a facet. The flip is the first unit with that wall."""

    encoding = Encoding.SIGNS
    worth_a_table = 8  # each index costs a walk past hundreds of dear regions

    def __init__(self, cells: CellsOfNetwork) -> None:
        self._cells, tables = cells, cells.tables
        self.width, self.plane_of = tables.units, tables.plane_of
        self.opposed = np.zeros(self.width, np.uint8)
        self.tree = SampledTree(cells.new_rule, tables.planes, cells.is_empty, cells.sample)
        self.tree.batch = min(self.tree.batch, 1 + _WORK_IN_A_BATCH // tables.work)
        self.flip_type = WallCrossings(self.width, self._crossed, np.arange(self.width))
        self.flip_type.has_running_sums = False  # a flip may change several signs

    @cached_property
    def as_cells(self) -> LinearGeometry:
        return LinearGeometry(self._cells)

    @property
    def as_affine(self) -> LinearGeometry:
        return self.as_cells

    def _crossed(self, row: Row, unit: int) -> Row:
        return list(self._cells.across(np.array([row], np.int8), np.array([unit]))[0].tolist())

    def are_listed(self, rows: Block) -> NDArray[np.bool_]:
        return self._cells.are_regions(rows)

    moves_are_listed = True

    def candidates(self, rows: Block) -> tuple[NDArray[Any], NDArray[Any], Block]:
        tails, units = np.nonzero(self._cells.walls(rows))
        return tails, np.arange(len(tails)), self._cells.across(rows[tails], units)

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        """The first unit in which two neighbours differ is the wall between them."""
        tails, heads = rows[:-1], rows[1:]
        if not self.width:
            return np.zeros(len(tails), bool)
        units = (tails != heads).argmax(axis=1)
        found: NDArray[np.bool_] = self._cells.walls(tails)[np.arange(len(tails)), units]
        found[found] = (self._cells.across(tails[found], units[found]) == heads[found]).all(axis=1)
        return found
