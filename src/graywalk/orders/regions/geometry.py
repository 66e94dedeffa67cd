"""The rows of an order as regions in space: their points and walls, and the way between two."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.inspection import Inspection, exact_point
from graywalk.arrangements.linear_algebra.approximate import in_floats
from graywalk.arrangements.numbers import exactly
from graywalk.arrangements.shapes.locating import are_negative, as_points
from graywalk.arrangements.shapes.shape import Shape, ShapeInArrangement
from graywalk.code.extras import Block, Floats, Regions, Row
from graywalk.engine.output import statistics
from graywalk.engine.output.streaming import Blocks, row_blocks
from graywalk.engine.walker import Walker
from graywalk.errors import GraywalkError, NotSupersolvableError


class _OfSigns(Protocol):
    """What is needed here of `SignVectors`."""

    width: int

    @property
    def hyperplanes(self) -> Hyperplanes: ...

    @property
    def first(self) -> NDArray[np.intp]: ...

    def signs(self, rows: Block) -> Block: ...

    def row_of(self, negative: NDArray[np.uint8]) -> Row: ...

    def flip_cursor(self, index: int, backwards: bool) -> Walker: ...


class RegionGeometry(Regions):
    """For any order of regions. One that knows a quicker way has a subclass."""

    def __init__(self, order: _OfSigns) -> None:
        self._order = order

    @property
    def hyperplanes(self) -> Hyperplanes:  # type: ignore[override]
        return self._order.hyperplanes

    def signs(self, rows: Block) -> Block:
        return self._order.signs(rows)

    @property
    def dimension(self) -> int:
        return self.hyperplanes.columns - self.hyperplanes.affine

    @property
    def free_coordinates(self) -> list[int]:
        return [k for k in range(self.dimension) if k not in self.hyperplanes.held]

    @cached_property
    def _forms(self) -> Floats:
        """Of all rows of the cone."""
        normals = self.hyperplanes.normals
        forms = np.zeros((len(normals), self.dimension + 1))
        if rows := [row for row, normal in enumerate(normals) if normal]:
            forms[rows] = in_floats([normals[row] for row in rows], self.dimension + 1)
        return forms[:, [*self.free_coordinates, -1]]

    def bounds(self) -> Floats:
        return self._forms[self.hyperplanes.width :]

    def forms(self, rows: Block, which: NDArray[np.intp], columns: NDArray[np.intp]) -> Floats:
        return self._forms[columns] * self.signs(rows)[which, columns][:, None]

    def point_finder(self) -> Callable[[Block], Floats]:
        inspection = self.inspection()
        return lambda rows: inspection.points(self.signs(rows))

    def wall_finder(self) -> Callable[[Block], NDArray[np.bool_]]:
        inspection = self.inspection()
        return lambda rows: inspection.walls(self.signs(rows))

    def bounding(self, row: Row) -> Sequence[int]:
        """Rows of the cone among which are all walls of this region."""
        return self.hyperplanes.planes

    def walls(self, row: Row) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self._inspected(row, Inspection.walls)).tolist())

    def point(self, row: Row) -> tuple[Fraction, ...]:
        if (short := self._inspected(row, Inspection.short_points)) is not None:
            point = tuple(short)
        else:
            point = self.exact_point(self.signs(np.array(row, np.int8)))
        held = self.hyperplanes.held
        return tuple(
            exactly(held[k]) + Fraction(0) if k in held else x for k, x in enumerate(point)
        )

    def shape(self, row: Row) -> Shape:
        return ShapeInArrangement(
            self.hyperplanes, self.signs(np.array(row, np.int8)).tolist(), self.walls(row)
        )

    @cached_property
    def _volume_finder(self) -> Callable[[Block], Floats] | None:
        from graywalk.networks.one_layer import volume_finder

        return volume_finder(self.hyperplanes)

    def quick_volumes(self, rows: Block) -> Floats:
        find = self._volume_finder
        return np.full(len(rows), np.nan) if find is None else find(self.signs(rows))

    def locate(self, points: Any) -> Block:
        table, width = as_points(self.hyperplanes.coordinate_names, points), self._order.width
        if table.ndim == 1:
            return np.asarray(self.locate(table[None])[0])
        is_negative = are_negative(self.hyperplanes, table)
        if_positive, if_negative = (self._order.row_of(np.full(width, k, np.uint8)) for k in (0, 1))
        return np.where(is_negative, np.array(if_negative, np.int8), np.array(if_positive, np.int8))

    def exact_point(self, signs: NDArray[Any]) -> tuple[Fraction, ...]:
        """In exact arithmetic alone."""
        return exact_point(
            self.hyperplanes,
            signs.tolist(),
            self.bounding(self._order.row_of((signs < 0).view(np.uint8))),
        )

    def inspection(self) -> Inspection:
        return Inspection(self.hyperplanes, self.exact_point)

    def _inspected(self, row: Row, question: Callable[[Inspection, NDArray[Any]], Any]) -> Any:
        """An inspection takes a while to prepare, so it is kept for whichever thread asks next."""
        try:
            inspection = self._idle_inspections.pop()
        except IndexError:
            inspection = self.inspection()
        (answer,) = question(inspection, self.signs(np.array([row], np.int8)))
        self._idle_inspections.append(inspection)
        return answer

    @cached_property
    def _idle_inspections(self) -> list[Inspection]:
        return []

    def crossings(self, index: int, backwards: bool, steps: int) -> Blocks:
        cursor = self._order.flip_cursor(index, backwards)
        for flips in row_blocks(cursor, steps, 1 << 13, (), np.dtype(np.int32)):
            yield np.column_stack([flips, np.ones_like(flips)])

    def way_through(self, rows: Block) -> tuple[NDArray[Any], NDArray[Any]]:
        from graywalk.engine.output.retracing import crossings_between

        return crossings_between(rows, self._order.first.astype(np.intc))  # type: ignore[no-any-return]

    def distances(self, rows: Block, others: Block) -> NDArray[Any]:
        counted = (self._order.first == np.arange(self._order.width)).view(np.uint8)
        return statistics.distances(rows, np.broadcast_to(others, rows.shape), counted)  # type: ignore[no-any-return]

    def why_no_lattice(self) -> GraywalkError:
        verdict: Any = self.hyperplanes.verdict
        cause = f"{verdict.cause}, so no lattice is made of its regions"
        return NotSupersolvableError(cause, verdict.witness, "graph() for their flips")
