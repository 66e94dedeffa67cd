"""A few hyperplanes that are plainly in general position, as measured or random ones mostly are.

Then no two are the same, none is near a coincidence, and a formula counts the regions. So the
costly search for coincidences, and for a chain, can be left out.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from graywalk.arrangements.linear_algebra.approximate import ApproximateAlgebra, Floats, Tolerance
from graywalk.arrangements.linear_algebra.rounded_echelon import RoundedEchelon
from graywalk.engine.cones.counting import small_inputs

# The least singular value of unit rows is over half their determinant. So every residual is then
# far above those that the default tolerance takes for a coincidence, or finds too close to call.
_LEAST_MINOR = 1e-5
_MOST_MINORS = 10_000  # of more, some would be smaller by chance


def in_general_position(rows: Sequence[Sequence[Any]], offsets: Any) -> Floats | None:
    """The unit normals of the cone, if they are more than its dimension, and that is 3 or more."""
    is_affine = offsets is not None
    planes, columns = len(rows) + is_affine, len(rows[0]) + is_affine if rows else 0
    if not 3 <= columns <= min(planes - 1, small_inputs.MOST_COLUMNS):
        return None
    if math.comb(planes, columns) > _MOST_MINORS:
        return None
    if is_affine:
        rows = [*([*row, -b] for row, b in zip(rows, offsets)), [0] * (columns - 1) + [1]]
    try:
        units = np.array([list(map(float, row)) for row in rows])
    except OverflowError:
        return None
    is_general = small_inputs.normalise(units) and small_inputs.minors_exceed(units, _LEAST_MINOR)
    return units if is_general else None


class GeneralEchelon(RoundedEchelon):
    """Of the result of `in_general_position`. The highest planes are a basis, and no value is 0."""

    def __init__(
        self, units: Floats, tolerance: Tolerance, name_rows: Callable[[Iterable[int]], str]
    ) -> None:
        self._answers, self._tolerance, self._name_rows = {}, tolerance, name_rows
        planes, rank = units.shape
        self.normals, self.rows = units, np.arange(planes)
        self.basis = np.arange(planes - 1, planes - 1 - rank, -1, dtype=np.intc)
        self._axes = np.linalg.inv(units[: -1 - rank : -1])
        products = units @ self._axes
        products[: -1 - rank : -1] = np.eye(rank)
        self._scale(products, tolerance)

    @cached_property
    def algebra(self) -> ApproximateAlgebra:  # type: ignore[override]
        """Only a kernel's doubt needs it."""
        normals: Any = [dict(enumerate(row)) for row in self.normals.tolist()]
        return ApproximateAlgebra(normals, len(self.basis), self._tolerance, self._name_rows)
