"""What the kernel that inspects regions needs to know of the user's coordinates."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.linear_algebra.approximate import Floats, in_floats

if TYPE_CHECKING:
    from graywalk.arrangements.linear_algebra.echelon import Echelon
    from graywalk.engine.options import Options

Signs = NDArray[np.int8]

_UNDERFLOW = 1e-300  # lemma 10 of docs/exactness.md: far above the least float
_LARGEST_EXTENT = 1e300


class Space(NamedTuple):
    """The user's coordinates, for a rule that inspects regions. See `RayRule` and `TableauRule`."""

    columns: int
    is_affine: bool
    extent: float
    """How far out an unbounded region's point is put: the median distance of the hyperplanes."""
    error: tuple[float, float]
    unit_points: Floats
    spanning: NDArray[np.intc]
    spanning_points: Floats
    axis_points: Floats


def error_of_a_value(columns: int) -> tuple[float, float]:
    """Lemma 10 of docs/exactness.md: the factors of the terms' magnitudes and of the length."""
    return (columns + 4) * 2.0**-52, _UNDERFLOW


def inspector_maker(
    hyperplanes: Any,
    planes: Sequence[int],
    echelon_of: Callable[[Sequence[int]], "Echelon"],
    options: "Options",
) -> Callable[[], Any]:
    """What makes the kernel for some `Hyperplanes`, on the tree with the planes in this order."""
    from graywalk.engine.cones.rules.choice import rule_maker

    width, columns, affine = hyperplanes.width, hyperplanes.columns, hyperplanes.affine
    if not planes:
        return partial(_WholeSpace, columns)
    echelon, normals = (
        echelon_of(planes),
        in_floats([hyperplanes.normals[p] for p in planes], columns),
    )
    spanning, points = echelon.spanning(columns)
    points = np.pad(points, ((0, 0), (0, -columns % 4)))
    axis_points = echelon.axes[spanning].T @ points
    extent, error = _extent(normals) if affine else 1.0, error_of_a_value(columns)
    space = Space(
        columns, affine, extent, error, echelon.points(columns), spanning, points, axis_points
    )
    new_rule = rule_maker(echelon, options, hyperplanes.forced, space)
    sign_column = [plane if plane < width else -1 for plane in planes]
    wall_column = list(map(hyperplanes.wall_column, planes))
    tested = None
    if hyperplanes.tolerance is not None:
        tested, rows = np.zeros((len(hyperplanes.normals), columns)), hyperplanes.rows_to_test
        tested[rows] = in_floats([hyperplanes.normals[row] for row in rows], columns)
    kernel = options.kernel("walk.inspector", "Inspector")
    return lambda: kernel(new_rule(), width, sign_column, wall_column, normals, space, tested)


def _extent(normals: Floats) -> float:
    slopes, offsets = np.abs(normals[:, :-1]).max(axis=1, initial=0), np.abs(normals[:, -1])
    is_off_centre = (offsets > 0) & (slopes * _LARGEST_EXTENT > offsets)
    distances = offsets[is_off_centre] / slopes[is_off_centre]
    return float(np.median(distances)) if len(distances) else 1.0


class _WholeSpace:
    """In place of the kernel, where there is no hyperplane."""

    def __init__(self, columns: int) -> None:
        self._columns = columns

    def points(self, signs: Signs) -> tuple[Floats, NDArray[np.bool_]]:
        return np.zeros((len(signs), self._columns)), np.ones(len(signs), bool)

    def mark_walls(self, signs: Signs) -> NDArray[np.bool_]:
        return np.zeros(signs.shape, bool)
