"""On which side of each hyperplane some points lie. Floats decide where they can."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.linear_algebra.approximate import unit_rows
from graywalk.arrangements.numbers import as_number, exactly
from graywalk.errors import InputError, brief, brief_list
from graywalk.foreign.tables import frame_of, index_of

_EPSILON = float(np.finfo(float).eps)
_ROUNDINGS = 8
"""Twice the four in a term: of the coordinate, the normal, its scaling and the product."""
_UNDERFLOW = float(np.finfo(float).tiny)  # a normal's entry or a product may lose that much
_ENTRIES_AT_ONCE = 1 << 20


def as_points(names: Sequence[str], given: Any) -> NDArray[Any]:
    """One point or a table. Coordinates are matched by name where both sides have names."""
    points = np.asarray(given, None if hasattr(given, "__array__") else object)
    frame = frame_of(given)
    labels = list((index_of(given) if frame is None else frame.names) or ())
    ours, theirs = list(names), list(map(str, labels))
    if not ours or ours == theirs:
        return points
    if sorted(ours) == sorted(theirs) and len(set(ours)) == len(ours):
        return points[..., list(map(theirs.index, ours))]
    if labels != list(range(len(labels))):
        raise InputError(
            f"the points have the coordinates {brief_list(theirs, 8)}, but the normals have "
            f"{brief_list(ours, 8)}; use the same names"
        )
    return points


def are_negative(hyperplanes: Hyperplanes, points: NDArray[Any]) -> NDArray[np.bool_]:
    """For each point and each of the user's rows, whether it is on or below the hyperplane.

    A point must be in the closure of the polyhedron, if there is one.
    """
    dimension, width = hyperplanes.columns - hyperplanes.affine, hyperplanes.width
    if points.ndim != 2 or points.shape[1] != dimension:
        raise InputError(f"points must have the shape (k, {dimension}), not {points.shape}")
    if points.dtype != np.float64 and points.dtype.kind not in "iu":
        points = _as_numbers(points)
    for k in np.flatnonzero(~np.isfinite(points.astype(float)).all(axis=1))[:1]:
        raise InputError(f"point {k}, {brief(points[k].tolist())}, is not finite")
    for column, value in hyperplanes.held.items():
        for k in np.flatnonzero(points[:, column].astype(float) != float(exactly(value)))[:1]:
            raise InputError(f"point {k} is outside the box, which holds {value} at {column}")
    rows = [row for row, normal in enumerate(hyperplanes.normals) if normal]  # others are positive
    signs = np.ones((len(points), len(hyperplanes.normals)), np.int8)
    step = 1 + _ENTRIES_AT_ONCE // (1 + len(rows))
    for first in range(0, len(points), step) if rows else ():
        signs[first : first + step, rows] = _signs(hyperplanes, rows, points[first : first + step])
    for k in np.flatnonzero((signs[:, width:] < 0).any(axis=1))[:1]:
        raise InputError(f"point {k}, {brief(points[k].tolist())}, is outside the polyhedron")
    return signs[:, :width] <= 0


def _as_numbers(points: NDArray[Any]) -> NDArray[Any]:
    """A narrow float too stands for the decimal that it prints as."""
    numbers = np.empty(points.shape, object)
    for (k, column), x in np.ndenumerate(points):
        numbers[k, column] = exactly(as_number(x, f"point {k}, coordinate {column}"))
    return numbers


def _signs(hyperplanes: Hyperplanes, rows: list[int], points: NDArray[Any]) -> NDArray[np.int8]:
    """A sum of n rounded terms is off by at most n roundings of the sum of their sizes."""
    normals, columns = [hyperplanes.normals[row] for row in rows], hyperplanes.columns
    units = unit_rows(normals, columns).T
    floats = np.hstack([points.astype(float), np.ones((len(points), int(hyperplanes.affine)))])
    with np.errstate(all="ignore"):
        values, sizes = floats @ units, np.abs(floats) @ np.abs(units)
        lost = _UNDERFLOW * (np.abs(floats) + 1).sum(axis=1, keepdims=True)
        is_sure = np.abs(values) > (columns + _ROUNDINGS) * _EPSILON * sizes + lost
    signs = np.where(values > 0, 1, -1).astype(np.int8)
    for k in np.flatnonzero(~is_sure.all(axis=1)):
        point = [*(exactly(as_number(x, f"point {k}")) for x in points[k].tolist()), 1]
        for at in np.flatnonzero(~is_sure[k]):
            value = sum(entry * point[column] for column, entry in normals[at].items())
            signs[k, at] = (value > 0) - (value < 0)
    return signs
