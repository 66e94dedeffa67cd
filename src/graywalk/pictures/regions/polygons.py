"""The regions of a plane as polygons in the user's coordinates. Floats suffice for a picture."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.linear_algebra.approximate import in_floats
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.errors import OTHER_VIEW, InputError

Floats = NDArray[np.float64]

_MARGIN = 0.35  # around the crossings, as a share of their spread
_PARALLEL = 1e-12  # of the terms of a sum; below it, the sum is taken to be rounding


class Polygons:
    """`_lines` has a row (a, b, c) for each a·x + b·y + c, and `_bounds` those of the polyhedron.

    An unbounded region is cut off by a `_frame` around all crossings.
    """

    def __init__(self, code: GrayCode, is_square: bool) -> None:
        family = family_of(code).unfiltered
        if family.regions is None or family.base is not family:
            raise InputError(f"{family} has no regions to fill", way_out=OTHER_VIEW)
        self._code, self._regions, hyperplanes = code, family.regions, family.regions.hyperplanes
        dimension = hyperplanes.columns - hyperplanes.affine
        self.axes = [k for k in range(dimension) if k not in hyperplanes.held]
        if len(self.axes) != 2:
            raise InputError(
                f"the filled view needs 2 free coordinates, not {len(self.axes)}",
                way_out=OTHER_VIEW,
            )
        lines = _lines_of(hyperplanes, [*self.axes, dimension])
        self._lines, self._bounds = lines[: hyperplanes.width], lines[hyperplanes.width :]
        self._frame = _frame_around(_crossings(lines[hyperplanes.planes], self._bounds), is_square)

    def blocks(self) -> Iterator[Floats]:
        """In the code's order. A polygon with fewer corners than others repeats its last."""
        for rows, walls in zip(self._code.blocks(), self._code.wall_blocks()):
            signs, each = self._regions.signs(rows), np.arange(len(rows))
            polygons = np.tile(self._frame, (len(rows), 1, 1))
            for line in self._bounds:
                polygons = _clipped(polygons, np.tile(line, (len(rows), 1)))
            walls = walls.copy()
            while walls.any():
                wall = walls.argmax(axis=1)
                inward = signs[each, wall] * walls[each, wall]  # 0 where no wall is left
                polygons = _clipped(polygons, inward[:, None] * self._lines[wall])
                walls[each, wall] = False
            yield polygons


def _lines_of(hyperplanes: Hyperplanes, columns: list[int]) -> Floats:
    lines = np.zeros((len(hyperplanes.normals), 3))
    if rows := [row for row, normal in enumerate(hyperplanes.normals) if normal]:
        normals = [hyperplanes.normals[row] for row in rows]
        lines[rows] = in_floats(normals, columns[-1] + 1)[:, columns]
    return lines


def _crossings(lines: Floats, bounds: Floats) -> Floats:
    """The extreme ones in the polyhedron. Without any, each line's point nearest to the origin."""
    extremes = []
    for k, line in enumerate(lines):
        points = np.cross(line, lines[:k])
        terms = np.abs(lines[:k, 1::-1]) @ np.abs(line[:2])
        points = points[np.abs(points[:, 2]) > _PARALLEL * terms]
        points /= points[:, 2:]
        is_inside = points @ bounds.T >= -_PARALLEL * (np.abs(points) @ np.abs(bounds.T))
        if len(points := points[is_inside.all(axis=1), :2]):
            extremes += [points.min(axis=0), points.max(axis=0)]
    if extremes:
        return np.array(extremes)
    finite = lines[lines[:, :2].any(axis=1)]
    nearest = -finite[:, :2] * finite[:, 2:] / (finite[:, :2] ** 2).sum(axis=1, keepdims=True)
    return nearest if len(nearest) else np.zeros((1, 2))


def _frame_around(points: Floats, is_square: bool) -> Floats:
    spread = np.ptp(points, axis=0)
    spread = np.where(is_square | (spread == 0), spread.max() or 1, spread)
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    corners: Floats = centre + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * spread * (
        0.5 + _MARGIN
    )
    return corners


def _clipped(polygons: Floats, lines: Floats) -> Floats:
    """Each to the side of its own line that is not negative, as by Sutherland and Hodgman."""
    values = np.einsum("pck,pk->pc", polygons, lines[:, :2]) + lines[:, 2:]
    following, next_values = np.roll(polygons, -1, axis=1), np.roll(values, -1, axis=1)
    crosses = np.sign(values) * np.sign(next_values) < 0
    shares = values / np.where(crosses, values - next_values, np.inf)
    cuts = polygons + shares[..., None] * (following - polygons)
    is_kept = (values >= 0) & (polygons != following).any(axis=2)
    offered: Any = np.stack([polygons, cuts], axis=2).reshape(len(polygons), -1, 2)
    is_taken = np.stack([is_kept, crosses], axis=2).reshape(len(polygons), -1)
    counts = is_taken.sum(axis=1, keepdims=True).clip(1)
    places = np.minimum(np.arange(counts.max()), counts - 1)
    taken = np.take_along_axis(np.argsort(~is_taken, axis=1, kind="stable"), places, axis=1)
    return np.take_along_axis(offered, taken[..., None], axis=1)
