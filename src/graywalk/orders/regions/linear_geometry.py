"""The linear regions of a network as polyhedra, and its affine map on each."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.shapes.shape import Shape
from graywalk.code.extras import Block, Cells, PiecewiseAffine, Row
from graywalk.networks import pieces, points
from graywalk.networks.affine import Floats
from graywalk.networks.cells import CellsOfNetwork


class LinearGeometry(Cells, PiecewiseAffine):
    def __init__(self, cells: CellsOfNetwork) -> None:
        self._cells, self._network, self._domain = cells, cells.tables.network, cells.tables.domain

    @property
    def dimension(self) -> int:
        return self._domain.dimension

    @property
    def free_coordinates(self) -> list[int]:
        return self._domain.free

    def point(self, row: Row) -> tuple[Fraction, ...]:
        return points.exact_point(self._cells, np.array(row, np.int8))

    def point_finder(self) -> Callable[[Block], Floats]:
        return points.PointFinder(self._cells)

    def walls(self, row: Row) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self._cells.walls(np.array([row], np.int8))).tolist())

    def wall_finder(self) -> Callable[[Block], NDArray[np.bool_]]:
        return self._cells.walls

    def shape(self, row: Row) -> Shape:
        return self._cells.shape(np.array(row, np.int8))

    def quick_volumes(self, rows: Block) -> Floats:
        return self._cells.volumes(rows)

    def locate(self, given: Any) -> Block:
        return points.locate(self._network, self._domain, given)

    def affine_maps(self, rows: Block) -> tuple[Floats, Floats]:
        return pieces.affine_maps(self._network, rows)

    def bounds(self) -> Floats:
        rows = np.array(self._domain.inequalities(), float).reshape(-1, self.dimension + 1)
        return rows[:, [*self._domain.free, -1]]

    def forms(self, rows: Block, which: NDArray[np.intp], columns: NDArray[np.intp]) -> Floats:
        first, free = self._network.layers[0].affine.floats, self._domain.free
        held = np.array([*(float(self._domain.held.get(k, 0)) for k in range(self.dimension)), 1])
        on_slice = np.vstack([first[:, free].T, first @ held])
        found, starts = np.empty((len(which), len(free) + 1)), self._network.starts
        by_layer = pieces.forms_by_layer(self._network, rows, on_slice) if len(which) else ()
        for start, stop, (forms, cells) in zip(starts, starts[1:], by_layer):
            own = (start <= columns) & (columns < stop)
            found[own] = forms[cells[which[own]], :, columns[own] - start]
        return found * rows[which, columns][:, None]
