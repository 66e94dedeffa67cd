"""A point inside each of a block of regions, and its walls.

A kernel finds both in floats. A point that it cannot prove to be inside is checked exactly, and if
need be found again in exact arithmetic.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.inspector_set_up import Signs, error_of_a_value
from graywalk.arrangements.linear_algebra.approximate import Floats, in_floats
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.linear_algebra.points import (
    Point,
    float_point_near,
    is_inside,
    point_inside,
    point_on_chain,
)
from graywalk.errors import warn

ExactPoint = tuple[Fraction, ...]

_GRIDS = 2.0 ** np.arange(64)  # each finer than the last, for a point of short fractions


class Inspection:
    """For one thread. Each method takes regions as rows of 1 and -1."""

    def __init__(
        self, hyperplanes: Hyperplanes, exact_point: Callable[[Signs], ExactPoint]
    ) -> None:
        self._hyperplanes, self._exact_point = hyperplanes, exact_point
        self._has_warned = False

    @cached_property
    def _kernel(self) -> Any:
        return self._hyperplanes.new_inspector()

    @cached_property
    def _normals(self) -> tuple[list[int], Floats]:
        """The rows that a point must be tested against, and their normals."""
        rows = self._hyperplanes.rows_to_test
        normals = [self._hyperplanes.normals[row] for row in rows]
        return rows, in_floats(normals, self._hyperplanes.columns)

    def walls(self, signs: Signs) -> NDArray[np.bool_]:
        return self._kernel.mark_walls(np.ascontiguousarray(signs))  # type: ignore[no-any-return]

    def points(self, signs: Signs) -> Floats:
        return self._made_sure(signs, *self._kernel.points(np.ascontiguousarray(signs)))

    def recorder(self, rows: int) -> Any:
        """A rule that finds the points of up to this many regions at a time, as they are walked."""
        return self._kernel.recorder(rows)

    def recorded_points(self, recorder: Any, signs: Signs) -> Floats:
        """Those of the regions that were walked since the last call."""
        return self._made_sure(signs, *recorder.take(signs))

    def _made_sure(self, signs: Signs, points: Floats, is_proved: NDArray[np.bool_]) -> Floats:
        for k in np.flatnonzero(~self._proved(signs, points, is_proved)).tolist():
            points[k] = self._mended(signs[k], points[k])
        for column, value in self._hyperplanes.held.items():
            points[:, column] = float(value)
        return points

    def _proved(self, signs: Signs, points: Floats, by_kernel: NDArray[np.bool_]) -> Any:
        if not by_kernel.all():  # it may have used a coarser bound
            doubted = ~by_kernel
            by_kernel[doubted] = (self._margins(signs[doubted], points[doubted]) > 0).all(axis=1)
        return by_kernel

    def _margins(self, signs: Signs, points: Floats) -> Floats:
        """For each point and each row to test, a lower bound on its value, positive inside."""
        (rows, normals), width = self._normals, self._hyperplanes.width
        if self._hyperplanes.affine:
            points = np.column_stack([points, np.ones(len(points))])
        own = [row for row in rows if row < width]
        rounding, underflow = error_of_a_value(points.shape[1])
        with np.errstate(all="ignore"):
            values = points @ normals.T
            values[:, : len(own)] *= signs if len(own) == width else signs[:, own]
            values -= (np.abs(points) + underflow) @ (rounding * np.abs(normals.T) + underflow)
        return values

    def _mended(self, signs: Signs, guess: Floats) -> Sequence[float] | float:
        inward, affine = _inward(self._hyperplanes, signs.tolist()), self._hyperplanes.affine
        point: Any = guess.tolist()
        if np.isfinite(guess).all() and is_inside(inward, dict(enumerate(point + [1] * affine))):
            return point  # type: ignore[no-any-return]
        point = float_point_near(inward, self._exact_point(signs), affine)
        if point is None and not self._has_warned:
            self._has_warned = True
            warn_of_thin_regions()
        return math.nan if point is None else point

    def short_points(self, signs: Signs) -> list[ExactPoint | None]:
        """Each on the coarsest binary grid that keeps half its distance from every wall, if any."""
        points, is_proved = self._kernel.points(np.ascontiguousarray(signs))
        is_proved = self._proved(signs, points, is_proved)
        if self._hyperplanes.is_graphic:
            return [tuple(map(Fraction, heights)) for heights in points.astype(int).tolist()]
        return [self._rounded(*pair) if ok else None for *pair, ok in zip(signs, points, is_proved)]

    def _rounded(self, signs: Any, point: Any) -> ExactPoint | None:
        grids = _GRIDS[:, None] / 2.0 ** math.frexp(np.abs(point).max(initial=0))[1]
        with np.errstate(all="ignore"):
            tries = np.vstack([np.round(point * grids) / grids, point])
        margins = self._margins(signs[None], tries)
        is_good = (margins > np.maximum(0, margins[-1] / 2)).all(axis=1)
        if not is_good.any():
            return None
        best = int(is_good.argmax())
        is_scalable = not self._hyperplanes.affine and best < len(grids)
        return tuple(map(Fraction, (tries[best] * (grids[best] if is_scalable else 1)).tolist()))


def warn_of_thin_regions() -> None:
    warn(
        "some regions are too thin to hold a point of floats, so theirs are NaN; point() gives an "
        "exact one"
    )


def _inward(hyperplanes: Hyperplanes, signs: list[int]) -> list[Vector]:
    """Each normal of the cone, turned to be positive on the region."""
    signs = signs + [1] * (len(hyperplanes.normals) - len(signs))
    return [{k: s * v for k, v in normal.items()} for normal, s in zip(hyperplanes.normals, signs)]


def _in_coordinates(hyperplanes: Hyperplanes, found: Point) -> ExactPoint:
    point = [found.get(column, Fraction(0)) for column in range(hyperplanes.columns)]
    return tuple([x / point[-1] for x in point[:-1]] if hyperplanes.affine else point)


def exact_point(hyperplanes: Hyperplanes, signs: list[int], bounding: Sequence[int]) -> ExactPoint:
    """`bounding` has rows of the cone among which are the region's walls."""
    return _in_coordinates(hyperplanes, point_inside(_inward(hyperplanes, signs), bounding))


def point_along_chain(hyperplanes: Hyperplanes, signs: list[int]) -> ExactPoint | None:
    """For a supersolvable arrangement. None if it is inexact."""
    found = point_on_chain(_inward(hyperplanes, signs), hyperplanes.chain)
    return None if found is None else _in_coordinates(hyperplanes, found)
