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
# A part costs more to set up, so it is worth more minors, and has less to spare.
_LEAST_IN_A_BOX, _MOST_MINORS_IN_A_BOX = 1e-6, 50_000
_FARTHEST_BOX = 1e4  # in its widths, so that moving it to the origin costs just four digits
_NO_VALUE = 1e-8  # a value is a quotient of two minors, so it is 0 or else a hundred times this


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


def generic_in_a_box(forms: Floats, is_affine: bool) -> Floats | None:
    """Like `in_general_position`, but rows along an axis may have the dependences of a box's walls.

    The rows are those of the cone. Any two on one axis become its coordinate -1 and 1, so the size
    and the place of a box do not matter.
    """
    planes, columns = forms.shape
    if not 3 <= columns <= min(planes - 1, small_inputs.MOST_COLUMNS):
        return None
    if math.comb(planes, columns) > _MOST_MINORS_IN_A_BOX:
        return None
    slopes = forms[:, : columns - is_affine] != 0
    is_axial = slopes.sum(axis=1) <= 1
    if planes - is_axial.sum() < columns - 2:  # then some pairs would begin no minor, and go unseen
        return None
    for axis in range(columns - 1 if is_affine else 0):
        if len(own := forms[is_axial & slopes[:, axis]].tolist()) > 1:
            low, high = (-row[-1] / row[axis] for row in own[-2:])
            if not abs(low + high) < _FARTHEST_BOX * abs(high - low) < math.inf:
                return None
            forms[:, -1] += forms[:, axis] * ((low + high) / 2)
            forms[:, axis] *= (high - low) / 2
    if not small_inputs.normalise(forms):
        return None
    axial_first = np.vstack([forms[is_axial], forms[~is_axial]])
    return (
        forms if small_inputs.minors_exceed(axial_first, _LEAST_IN_A_BOX, is_axial.sum()) else None
    )


class GeneralEchelon(RoundedEchelon):
    """Of the result of either function above. Only the walls of a box can make a value 0."""

    def __init__(
        self, units: Floats, tolerance: Tolerance, name_rows: Callable[[Iterable[int]], str]
    ) -> None:
        self._answers, self._tolerance, self._name_rows = {}, tolerance, name_rows
        self.normals, self.rows = units, np.arange(len(units))
        self.basis = small_inputs.highest_basis(units)
        self._axes = np.linalg.inv(units[self.basis])
        products = units @ self._axes
        products[np.abs(products) < _NO_VALUE] = 0
        self._scale(products, tolerance)

    @cached_property
    def algebra(self) -> ApproximateAlgebra:  # type: ignore[override]
        """Only a kernel's doubt needs it."""
        normals: Any = [dict(enumerate(row)) for row in self.normals.tolist()]
        return ApproximateAlgebra(normals, len(self.basis), self._tolerance, self._name_rows)
