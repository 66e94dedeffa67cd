"""The cells of a network in a domain: their kernels, and what is asked of blocks of regions."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.shapes.shape import Shape
from graywalk.engine.cones.networks.inspector import Inspector
from graywalk.engine.cones.walk.walker import Rule
from graywalk.networks.affine import Floats, integers_of, over_one_denominator
from graywalk.networks.domain import Domain
from graywalk.networks.exact_cells import ExactCell, Walls
from graywalk.networks.forward import signs_at
from graywalk.networks.network import Network
from graywalk.networks.tables import Tables

Signs = NDArray[np.signedinteger[Any]]
"""Of the units, as 1 and -1: a row for each region, or just one."""
# OpenBLAS starts threads for more products than this. They then spin, and would slow our own.
_ON_ONE_THREAD = 1 << 18


class CellsOfNetwork:
    """Threads may share it. Unless a method says otherwise, its rows must be regions."""

    def __init__(self, network: Network, domain: Domain) -> None:
        self.tables = Tables(network, domain)
        self._idle: list[Inspector] = []

    @cached_property
    def is_empty(self) -> bool:
        tables = self.tables
        if tables.domain.is_plainly_empty or not tables.domain.slanted:
            return tables.domain.is_plainly_empty
        if tables.exact_rays is not None:
            return tables.has_no_interior
        return ExactCell(tables).point(0, self._own_walls) is None

    @property
    def _own_walls(self) -> Walls:
        return [(~k, 1) for k in range(self.tables.own_walls)]

    def new_rule(self) -> Rule:
        if self.is_empty:
            return Rule(self.tables.planes, 1)
        return self.tables.new_rule(ExactCell(self.tables))  # type: ignore[no-any-return]

    def _masks(self, rows: Signs) -> NDArray[np.uint64]:
        bits = np.zeros((len(rows), self.tables.planes), bool)
        for number, own in enumerate(self.tables.layers):
            first, signs = 64 * own.first_word, self.tables.network.of_layer(rows, number)
            bits[:, first : first + own.width] = (signs < 0)[:, ::-1]
        return np.packbits(bits, axis=1, bitorder="little").view("Q")

    def _mask(self, row: Signs) -> int:
        return int.from_bytes(self._masks(row[None]).tobytes(), "little")

    def sample(self, count: int) -> list[int]:
        """The masks at points of the chart's cube. NumPy promises that the draws stay the same."""
        points = np.random.RandomState(0).uniform(-1, 1, (count, self.tables.columns))
        points[:, -1] = 1
        points = np.nan_to_num(self.tables.domain.float_points(points))
        layers = self.tables.network.layers
        step = max(1, _ON_ONE_THREAD // (1 + max(own.affine.floats.size for own in layers)))
        signs = np.vstack([signs_at(layers, points[k : k + step]) for k in range(0, count, step)])
        masks = self._masks(np.where(signs > 0, 1, -1))
        return [int.from_bytes(mask.tobytes(), "little") for mask in masks]

    def _inspected(self, question: Callable[[Inspector, Any], Any], rows: Signs) -> Any:
        """An inspector stands on its last region, so it is kept for whichever thread asks next."""
        try:
            inspector = self._idle.pop()
        except IndexError:
            inspector = Inspector(self.tables.new_rule(ExactCell(self.tables)), self.tables.columns)
        answer = question(inspector, self._masks(rows))
        self._idle.append(inspector)
        return answer

    def are_regions(self, rows: Signs) -> NDArray[np.bool_]:
        """Of any rows."""
        if self.is_empty:
            return np.zeros(len(rows), bool)
        return self._inspected(Inspector.are_regions, rows)  # type: ignore[no-any-return]

    def walls(self, rows: Signs) -> NDArray[np.bool_]:
        return self._inspected(Inspector.walls, rows).take(self.tables.plane_of, axis=1)  # type: ignore[no-any-return]

    def guesses(self, rows: Signs) -> tuple[Floats, NDArray[np.bool_]]:
        """A point that should be in each region, and some units that bound it, its walls among
        them.
        """
        points, splits = self._inspected(Inspector.points, rows)
        return self.tables.domain.float_points(points), splits.take(self.tables.plane_of, axis=1)

    def volumes(self, rows: Signs) -> Floats:
        """NaN where floats cannot tell."""
        domain = self.tables.domain
        if len(domain.columns) < len(domain.free):  # every region holds a line
            return np.full(len(rows), np.inf)
        with np.errstate(all="ignore"):
            return self._inspected(Inspector.volumes, rows) * np.prod(domain.float_radius)  # type: ignore[no-any-return]

    def _named(self, row: Signs, units: NDArray[np.bool_]) -> list[tuple[int, int]]:
        return list(zip(self.tables.plane_of[units].tolist(), row[units].tolist()))

    def exact_point(self, row: Signs, bounding: NDArray[np.bool_]) -> tuple[Fraction, ...]:
        walls = [*self._own_walls, *self._named(row, bounding)]
        point = ExactCell(self.tables).point(self._mask(row), walls)
        assert point is not None
        return self.tables.domain.exact_point(point)

    def shape(self, row: Signs) -> Shape:
        domain, exact, mask = self.tables.domain, ExactCell(self.tables), self._mask(row)
        Shape.check_dimension(len(domain.free))
        inequalities = [[own[k] for k in (*domain.free, -1)] for own in domain.inequalities()]
        for plane, sign in self._named(row, self.walls(row[None])[0]):
            *slopes, constant = exact.wall(mask, plane)  # which is a form of the chart
            normal = {k: a / radius for k, a, radius in zip(domain.columns, slopes, domain.radius)}
            constant -= sum(a * domain.centre[k] for k, a in normal.items())
            inequalities.append(
                [sign * x for x in (*(normal.get(k, 0) for k in domain.free), constant)]
            )
        whole = [over_one_denominator(np.array(own, object))[0].tolist() for own in inequalities]
        return Shape(whole, domain.dimension, domain.held)

    def across(self, rows: Signs, units: NDArray[np.intp]) -> Signs:
        """The region on the other side of one wall of each.

        All units agree on the facet, so only those that are 0 all over it can change their sign.
        That is mostly the wall and its copies alone. If so, and only then, that row is a region.
        """
        network = self.tables.network
        leaders = np.concatenate(
            [start + own.copies[0] for start, own in zip(network.starts, network.layers)]
        )
        found = np.where(leaders == leaders[units][:, None], -rows, rows)
        order = np.lexsort(self._masks(found).T)  # so that descents share their first steps
        for k in order[~self.are_regions(found[order])].tolist():
            found[k] = self._exactly_across(rows[k], int(units[k]))
        return found

    def _exactly_across(self, row: Signs, unit: int) -> Signs:
        """A form that is 0 all over the facet is a multiple of the wall's, which gives its sign."""
        exact, found, network = ExactCell(self.tables), row.copy(), self.tables.network
        wall = exact.wall(self._mask(row), int(self.tables.plane_of[unit]))
        outward = np.array(wall, object) * -int(row[unit])
        lead = int(np.flatnonzero(outward)[0])
        for number in range(len(network.layers)):
            forms = integers_of(exact.forms(self._mask(found), number))[:-1]
            is_multiple = (forms * outward[lead] == np.outer(forms[:, lead], outward)).all(axis=1)
            signs = np.where(forms[:, lead] * outward[lead] > 0, 1, -1)
            network.of_layer(found, number)[is_multiple] = signs[is_multiple]
        return found
