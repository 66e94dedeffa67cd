"""One region as a polyhedron in the user's coordinates."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.linear_algebra.approximate import unit_rows
from graywalk.arrangements.linear_algebra.exact import quotient
from graywalk.arrangements.numbers import exactly
from graywalk.arrangements.shapes.double_description import Exact, Ray, lines_and_rays
from graywalk.arrangements.shapes.volumes import Floats, volume_of


class Shape:
    """The region is the slice at 1 of a cone, whose coordinates are the `_free` ones and one more.

    The cone has the given inequalities, and that the last coordinate is not negative. A ray is a
    corner if that coordinate is positive, and else leads to infinity.
    """

    def __init__(self, inequalities: Sequence[Exact], dimension: int, held: Mapping[int, Any]):
        self._dimension, self._held, self._walls = dimension, held, len(inequalities)
        self._free = [k for k in range(dimension) if k not in held]
        last = [0] * len(self._free) + [1]
        lines, self._rays = lines_and_rays([*inequalities, last], len(last))
        self.is_bounded = not lines and not any(map(self._is_at_infinity, self._rays))

    @staticmethod
    def check_dimension(free: int) -> None:
        limits.SHAPE_DIMENSION.check(free, "the region")

    def _is_at_infinity(self, ray: Ray) -> bool:
        return bool(ray.direction[-1] == 0)

    def _distinct(self) -> list[int]:
        return list(range(len(self._rays)))

    def _exact_corners(self) -> list[Exact]:
        return [[quotient(x, ray[-1]) for x in ray[:-1]] for ray, _ in self._rays]

    def _from_the_first(self) -> Floats:
        """The corners less the first, before rounding, since a small region may be far away."""
        corners = self._exact_corners()
        return np.array([[float(x - y) for x, y in zip(own, corners[0])] for own in corners])

    def volume(self) -> float:
        if not self.is_bounded:
            return math.inf
        walls = [
            sum(1 << at for at, ray in enumerate(self._rays) if ray.tight >> k & 1)
            for k in range(self._walls)
        ]
        return volume_of(self._from_the_first(), walls)

    def corners(self) -> Floats:
        """Of a bounded region. They are sorted, or in a plane go anticlockwise from the least."""
        exact = self._exact_corners()
        order = sorted(self._distinct(), key=exact.__getitem__)
        if len(self._free) == 2:
            x, y = exact[order[0]]

            def slope(at: int) -> tuple[bool, object]:
                across, up = exact[at][0] - x, exact[at][1] - y
                return (True, 0) if across == 0 else (False, quotient(up, across))

            order[1:] = sorted(order[1:], key=slope)
        corners = np.empty((len(order), self._dimension))
        corners[:, self._free] = [[float(x) for x in exact[at]] for at in order]
        for column, value in self._held.items():
            corners[:, column] = float(exactly(value))
        return corners


class ShapeInArrangement(Shape):
    """Its inequalities are the rows `_bounding`, turned inwards. A tolerance may join corners."""

    def __init__(self, hyperplanes: Hyperplanes, signs: Sequence[int], walls: Sequence[int]):
        self._hyperplanes, width = hyperplanes, hyperplanes.width
        dimension = hyperplanes.columns - hyperplanes.affine
        free = [k for k in range(dimension) if k not in hyperplanes.held]
        self._bounding = [*(row for row in hyperplanes.planes if row >= width), *walls]
        if free and not hyperplanes.affine:
            self.is_bounded = False
            return
        self.check_dimension(len(free))
        inequalities = []
        for row in self._bounding:
            normal, sign = hyperplanes.normals[row], signs[row] if row < width else 1
            inequalities.append([sign * normal.get(k, 0) for k in (*free, dimension)])
        super().__init__(inequalities, dimension, hyperplanes.held)

    def _rows_at(self, tight: int) -> list[int]:
        return [row for k, row in enumerate(self._bounding) if tight >> k & 1]

    def _share_a_ray(self, rows: list[int]) -> bool:
        """To the arrangement's tolerance, by the same linear algebra that found its regions."""
        return bool(self._hyperplanes.echelon_of(rows).unit.shape[1] <= len(self._free))

    def _is_at_infinity(self, ray: Ray) -> bool:
        """With a tolerance, so is a corner that comes only from rounding parallel walls."""
        hyperplanes, rows = self._hyperplanes, self._rows_at(ray.tight)
        if ray.direction[-1] == 0 or not (hyperplanes.tolerance and self._free):
            return bool(ray.direction[-1] == 0)
        normals = [
            {k: x for k, x in hyperplanes.normals[row].items() if k < self._dimension}
            for row in rows
        ]
        units = unit_rows(normals, self._dimension)
        if np.linalg.matrix_rank(units, math.sqrt(hyperplanes.tolerance)) == len(self._free):
            return False
        return self._share_a_ray([*rows, len(hyperplanes.normals) - 1])

    def _distinct(self) -> list[int]:
        """Rounding splits a corner where many walls meet. With a tolerance it counts once."""
        tolerance, kept = self._hyperplanes.tolerance, set(range(len(self._rays)))
        if tolerance and self._free:
            points = self._from_the_first()
            reach = math.sqrt(tolerance) * np.ptp(points, axis=0)
            for i, j in combinations(range(len(points)), 2):
                if i in kept and (np.abs(points[i] - points[j]) <= reach).all():
                    rows = self._rows_at(self._rays[i].tight | self._rays[j].tight)
                    kept -= {j} if self._share_a_ray(rows) else set()
        return sorted(kept)
