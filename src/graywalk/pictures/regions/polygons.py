"""The regions of a plane as polygons in the user's coordinates. Floats suffice for a picture."""

from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.extras import Block, Cells
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.errors import OTHER_VIEW, InputError

Floats = NDArray[np.float64]

_MARGIN = 0.35  # around the crossings, as a share of their spread
_PARALLEL = 1e-12  # of the terms of a sum; below it, the sum is taken to be rounding
_NEAR = 1e-6  # likewise, for a corner that may be far less exact than its lines
_AT_ONCE = 2_048  # regions


def polygons_of(code: GrayCode, is_square: bool) -> list[Floats]:
    """Blocks of them, in the code's order. A polygon with fewer corners repeats its last.

    An unbounded region is cut off by a frame around all corners.
    """
    family = family_of(code).unfiltered
    if family.cells is None or family.base is not family:
        raise InputError(f"{family} has no regions to fill", way_out=OTHER_VIEW)
    if (free := len(family.cells.free_coordinates)) != 2:
        raise InputError(
            f"the filled view needs 2 free coordinates, not {free}", way_out=OTHER_VIEW
        )
    limits.FILLED_REGIONS.check_code(code, "a picture")
    bounds, find_walls = family.cells.bounds(), family.cells.wall_finder()
    bounds = bounds[bounds[:, :2].any(axis=1)]
    blocks = [_wall_lines(family.cells, rows, find_walls(rows)) for rows in code.blocks(_AT_ONCE)]
    if not blocks:
        raise InputError(f"{code!r} is empty, so there is nothing to draw")
    frame = _frame_around(_landmarks(blocks, bounds), is_square)[None]
    for line in bounds:
        frame = _clipped(frame, line[None])
    return [reduce(_clipped, lines.swapaxes(0, 1), frame.repeat(len(lines), 0)) for lines in blocks]


def _wall_lines(cells: Cells, rows: Block, walls: NDArray[np.bool_]) -> Floats:
    """For each region, a row (a, b, c) for each wall a·x + b·y + c > 0, and then rows of zeros."""
    which, columns = np.nonzero(walls)
    places = np.arange(len(which)) - np.searchsorted(which, which)
    lines = np.zeros((len(rows), places.max(initial=-1) + 1, 3))
    lines[which, places] = cells.forms(rows, which, columns)
    return lines


def _landmarks(blocks: list[Floats], bounds: Floats) -> Floats:
    """Points that the frame must hold: the corners, or without any, one on each line."""
    angles = np.sort(np.arctan2(bounds[:, 1], bounds[:, 0]))
    gaps = np.diff(angles, append=angles[:1] + 2 * np.pi)
    if len(gaps) and gaps.max() < np.pi * (1 - _PARALLEL):  # the polyhedron is bounded
        return _corners(bounds[None])
    bounded = [np.hstack([lines, np.tile(bounds, (len(lines), 1, 1))]) for lines in blocks]
    if len(corners := np.vstack(list(map(_corners, bounded)))):
        return corners
    lines = np.vstack([own.reshape(-1, 3) for own in bounded])
    lines = lines[lines[:, :2].any(axis=1)]
    nearest = -lines[:, :2] * lines[:, 2:] / (lines[:, :2] ** 2).sum(axis=1, keepdims=True)
    return nearest if len(nearest) else np.zeros((1, 2))


def _corners(lines: Floats) -> Floats:
    """The crossings of two lines of a region that are on the right side of all its others."""
    found = [np.zeros((0, 2))]
    for k in range(1, lines.shape[1]):
        own = lines[lines[:, k].any(axis=1)]
        points = np.cross(own[:, k, None], own[:, :k])
        terms = (np.abs(own[:, :k, 1::-1]) * np.abs(own[:, k, None, :2])).sum(axis=2)
        is_corner = np.abs(points[..., 2]) > _PARALLEL * terms
        points /= np.where(is_corner, points[..., 2], 1)[..., None]
        forms = own.swapaxes(1, 2)
        is_corner &= (points @ forms >= -_NEAR * (np.abs(points) @ np.abs(forms))).all(axis=2)
        found.append(points[is_corner][:, :2])
    return np.vstack(found)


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
