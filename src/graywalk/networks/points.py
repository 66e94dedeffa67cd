"""From a linear region to a point in it, and from a point to its region."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.inspection import warn_of_thin_regions
from graywalk.arrangements.shapes.locating import as_points
from graywalk.errors import InputError, brief
from graywalk.networks.affine import Floats
from graywalk.networks.cells import CellsOfNetwork, Signs
from graywalk.networks.domain import Domain
from graywalk.networks.forward import signs_at
from graywalk.networks.network import Layer, Network
from graywalk.networks.readers.steps import numbers


class PointFinder:
    """A function from a block of regions to points that are proved to be inside, or are NaN."""

    def __init__(self, cells: CellsOfNetwork) -> None:
        self._cells, self._has_warned = cells, False

    def __call__(self, rows: Signs) -> Floats:
        cells = self._cells
        points, bounding = cells.guesses(rows)
        for k in np.flatnonzero(~_are_inside(cells, rows, bounding, points)).tolist():
            try:
                points[k] = list(map(float, cells.exact_point(rows[k], bounding[k])))
            except OverflowError:
                points[k] = np.nan
            if not _are_inside(cells, rows[k, None], bounding[k, None], points[k, None])[0]:
                points[k] = np.nan
                if not self._has_warned:
                    self._has_warned = True
                    warn_of_thin_regions()
        return points


def exact_point(cells: CellsOfNetwork, row: Signs) -> tuple[Fraction, ...]:
    (guess,), (bounding,) = cells.guesses(row[None])
    held = cells.tables.domain.held
    if np.isfinite(guess).all():
        point = tuple(held.get(k, Fraction(x)) for k, x in enumerate(guess.tolist()))
        if _are_inside(cells, row[None], bounding[None], np.array([point], object))[0]:
            return point
    return cells.exact_point(row, bounding)


def _are_inside(
    cells: CellsOfNetwork, rows: Signs, bounding: NDArray[np.bool_], points: NDArray[Any]
) -> NDArray[np.bool_]:
    """A point is in its region if it has the signs of the `bounding` units, and none is 0.

    A float that is beyond a rounded bound is beyond the bound.
    """
    domain, floats = cells.tables.domain, points.astype(float)
    lower, upper = _bounds(domain)
    inside: NDArray[np.bool_] = ((lower < floats) & (floats < upper))[:, domain.free].all(axis=1)
    inside[inside] = (_slanted_signs(domain, points[inside]) > 0).all(axis=1)
    signs = signs_at(cells.tables.network.layers, points[inside], bounding[inside])
    inside[inside] = ((signs == rows[inside]) | ~bounding[inside]).all(axis=1)
    return inside


def _bounds(domain: Domain) -> Floats:
    bounds = np.array([[-np.inf], [np.inf]]).repeat(domain.dimension, axis=1)
    for row, own in zip(bounds, (domain.held | domain.lower, domain.held | domain.upper)):
        row[list(own)] = list(map(float, own.values()))
    return bounds


def _slanted_signs(domain: Domain, points: NDArray[Any]) -> NDArray[np.int8]:
    if not domain.slanted:
        return np.ones((len(points), 0), np.int8)
    return signs_at([Layer(domain.slanted_map, np.zeros(len(domain.slanted)))], points)


def locate(network: Network, domain: Domain, given: Any) -> Signs:
    """The points must be in the closure of the polyhedron, to the precision of their own type."""
    table = as_points(network.names, given)
    if table.ndim == 1:
        return np.asarray(locate(network, domain, table[None])[0])
    if table.ndim != 2 or table.shape[1] != domain.dimension:
        raise InputError(f"points must have the shape (k, {domain.dimension}), not {table.shape}")
    points = numbers(table, "the table of points")
    with np.errstate(over="ignore"):
        lower, upper = _bounds(domain).astype(table.dtype if table.dtype.kind == "f" else float)
    floats = points.astype(float)
    is_outside = ((floats < lower) | (upper < floats)).any(axis=1) | domain.is_plainly_empty
    for k in np.flatnonzero(is_outside | (_slanted_signs(domain, points) < 0).any(axis=1))[:1]:
        raise InputError(f"point {k}, {brief(floats[k].tolist())}, is outside the polyhedron")
    return np.where(signs_at(network.layers, points) > 0, np.int8(1), np.int8(-1))
