"""Walls of a polyhedron that lie far outside an inexact arrangement, as those of a huge box do.

A tolerance is relative to the extent of all hyperplanes. Beside such walls, the arrangement itself
would seem to pass through one point.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from graywalk.arrangements.linear_algebra.approximate import Floats, unit_rows
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.numbers import DEFAULT_TOLERANCE

_FAR = 1e3  # times the arrangement's extent
# Hyperplanes that meet beyond 1/DEFAULT_TOLERANCE are parallel, so such a wall cuts no region off.
_AT_INFINITY = 10 / DEFAULT_TOLERANCE


class FarWalls(NamedTuple):
    at_infinity: frozenset[int] = frozenset()
    are_any_left: bool = False


def far_walls(normals: Sequence[Vector], walls: Sequence[Vector], dimension: int) -> FarWalls:
    """Both have minus their offsets in the column `dimension`."""
    slopes, offsets = _with_unit_slopes(normals, dimension)
    if not (len(slopes) and walls and np.isfinite(offsets).all()):
        return FarWalls()
    centre = np.linalg.lstsq(slopes, offsets, 1e-6)[0]
    extent = np.abs(slopes @ centre - offsets).max()
    if extent <= DEFAULT_TOLERANCE * np.abs(offsets).max():  # they do pass through one point
        return FarWalls()
    proper = [k for k, wall in enumerate(walls) if wall.keys() - {dimension}]
    slopes, offsets = _with_unit_slopes(walls, dimension)
    distances = (slopes @ centre - offsets) / extent
    is_gone = distances > _AT_INFINITY
    gone = frozenset(k for k, goes in zip(proper, is_gone) if goes)
    return FarWalls(gone, bool((distances[~is_gone] > _FAR).any()))


def _with_unit_slopes(normals: Sequence[Vector], dimension: int) -> tuple[Floats, Floats]:
    """Without those that have no slope."""
    units = unit_rows([row for row in normals if row.keys() - {dimension}], dimension + 1)
    lengths = np.maximum(np.abs(units[:, :-1]).max(axis=1, initial=0), 1e-300)
    return units[:, :-1] / lengths[:, None], -units[:, -1] / lengths
