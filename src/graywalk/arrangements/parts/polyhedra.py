"""The regions that meet an open polyhedron, or of those the bounded ones."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.arguments import as_list, plain_minus
from graywalk.arrangements.arrangement import Arrangement, arrangement_of, hyperplanes_of
from graywalk.arrangements.linear_algebra.choice import echelon_of
from graywalk.arrangements.linear_algebra.echelon import Echelon
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.matrices import Matrix, is_sage_arrangement
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.numbers import Number, as_number
from graywalk.arrangements.parts.far_walls import FarWalls, far_walls
from graywalk.arrangements.parts.intervals import BoundingBox
from graywalk.arrangements.parts.part import Part
from graywalk.arrangements.recognition.chain import Copies
from graywalk.errors import GraywalkError, InputError, brief
from graywalk.public import public


@public
def box(lower: Any, upper: Any) -> Arrangement:
    """An open box `lower < x < upper`, to give to `regions` as `within`.

    Args:
        lower: A number for each coordinate, or one for all. It may be infinite.
        upper: The same.

    Returns:
        An `Arrangement` whose rows are all positive just in the box. An infinite bound has no row.

    Raises:
        InputError: If the bounds have different lengths, or one is no number.

    >>> strip = box([0, -1], [float("inf"), 1])
    >>> strip.normals, strip.offsets
    (((1, 0), (0, 1), (0, -1)), (0, -1, -1))
    """
    lows, highs = _bounds(lower, "lower"), _bounds(upper, "upper")
    if isinstance(lows, list) and isinstance(highs, list) and len(lows) != len(highs):
        raise InputError(f"the box has {len(lows)} lower bounds, but {len(highs)} upper ones")
    columns = next((len(side) for side in (lows, highs) if isinstance(side, list)), 1)
    rows, offsets, places = [], [], []
    for column in range(columns):
        for side, sign, name in ((lows, 1, "lower"), (highs, -1, "upper")):
            bound = side[column] if isinstance(side, list) else side
            if bound == -sign * math.inf:
                continue
            is_past_all = bound == sign * math.inf  # then the row is 0 > 1
            rows.append([sign * (k == column and not is_past_all) for k in range(columns)])
            offsets.append(1 if is_past_all else bound if sign > 0 else _negated(bound))
            places.append(f"the {name} bound of coordinate {column}")
    return arrangement_of(MatrixHyperplanes(Matrix(rows, places, columns), offsets, None, False))


def _negated(number: Any) -> Any:
    return number.copy_negate() if isinstance(number, Decimal) and number else -number


def _bounds(given: Any, name: str) -> Any:
    """A list of numbers, or one."""
    if isinstance(given, np.ndarray) and not given.ndim:
        given = given[()]
    if isinstance(given, str) or not isinstance(given, Iterable):
        return _bound(given, f"the {name} bound")
    values = as_list(given, name, "a number or a sequence of numbers", limits.COLUMNS)
    return [_bound(value, f"{name} bound {k}") for k, value in enumerate(values)]


def _bound(value: Any, place: str) -> Number | float:
    word = "" if isinstance(value, int | Fraction) else plain_minus(str(value)).strip().lower()
    if word.lstrip("+-") in ("inf", "infinity", "oo"):
        return -math.inf if word.startswith("-") else math.inf
    return as_number(value, place)


def as_polyhedron(within: Any, whole: MatrixHyperplanes, zero_rows: str) -> Arrangement:
    if isinstance(within, Arrangement) or is_sage_arrangement(within):
        polyhedron = within if isinstance(within, Arrangement) else Arrangement(within)
    elif isinstance(within, tuple | list) and len(within) == 2:
        try:
            polyhedron = Arrangement(*within, None, zero_rows)  # type: ignore[call-arg]
        except (GraywalkError, TypeError) as error:
            raise type(error)(f"within, as a pair (normals, offsets): {error}") from None
    else:
        raise TypeError(
            "within must be an Arrangement, such as a box(), or a pair (normals, offsets), "
            f"not {brief(within)}"
        )
    theirs, ours = hyperplanes_of(polyhedron).matrix, whole.matrix
    if theirs.columns != ours.columns and all(m.rows or m.columns for m in (theirs, ours)):
        hint = f"; a box needs a bound for each, as in box([0] * {ours.columns}, 1)"
        raise InputError(
            f"the normals have {ours.columns} coordinates, but the polyhedron (within) has "
            f"{theirs.columns}{hint * (theirs.columns == 1)}"
        )
    return polyhedron


class RegionsWithin(Part):
    """`_joined` has the rows that may cut the polyhedron, which are `_kept`, and then its own.

    The others are dropped before any linear algebra, so they cost next to nothing.
    """

    def __init__(
        self, whole: MatrixHyperplanes, polyhedron: MatrixHyperplanes | None, bounded: bool
    ) -> None:
        self.asked_by = "within= (--within, --box)" if polyhedron else "bounded=True (--bounded)"
        self._whole, self.width = whole, whole.width
        polyhedron = polyhedron or MatrixHyperplanes(Matrix([], [], 0), None, None, False)
        dimension = max(whole.matrix.columns, polyhedron.matrix.columns)
        walls = [row for row in range(polyhedron.width) if row not in polyhedron.zero_rows]
        around = BoundingBox([polyhedron.normals[row] for row in walls], dimension)
        self._prunes = bounded and not around.is_finite
        asked = _asked_tolerance(whole, polyhedron)
        tolerance = (whole.tolerance or polyhedron.tolerance) if asked is None else asked
        self._signs = [
            around.sign_of(normal, tolerance or 0) for normal in whole.normals[: self.width]
        ]
        self._kept = [row for row, sign in enumerate(self._signs) if not sign]
        far = FarWalls()
        if tolerance:
            kept = [whole.normals[row] for row in self._kept]
            far = far_walls(kept, [polyhedron.normals[row] for row in walls], dimension)
        walls = [row for k, row in enumerate(walls) if k not in far.at_infinity]
        is_empty = not (self._kept or walls)
        self.affine = whole.affine or any(polyhedron.offsets or ()) or self._prunes or is_empty
        matrix, offsets = _stacked(whole, self._kept, polyhedron, walls, dimension)
        near = len(self._kept) if far.are_any_left else None
        self._joined = MatrixHyperplanes(
            matrix, offsets if self.affine else None, asked, False, near
        )
        self.columns, self.tolerance = self._joined.columns, self._joined.tolerance
        self._rows = [*self._kept, *range(self.width, self.width + len(walls) + self.affine)]
        """For each row of `_joined`, ours."""

    @cached_property
    def normals(self) -> list[Vector]:
        return [*self._whole.normals[: self.width], *self._joined.normals[len(self._kept) :]]

    @cached_property
    def copies(self) -> Copies:
        copies, joined = Copies([self.width] * self.width, list(self._signs)), self._joined.copies
        for row, first, sign in zip(self._kept, joined.first, joined.sign):
            is_constant = first == self._joined.width
            copies.first[row] = self.width if is_constant else self._kept[first]
            copies.sign[row] = sign
        return copies

    @cached_property
    def planes(self) -> list[int]:
        return [*self.copies.distinct(), *self._rows[len(self._kept) :]]

    @cached_property
    def _place(self) -> dict[int, int]:
        return {row: place for place, row in enumerate(self._rows)}

    def echelon_of(self, planes: Sequence[int]) -> Echelon:
        return echelon_of(self.linear_algebra(), [self._place[row] for row in planes])

    def wall_column(self, plane: int) -> int:
        first = self._joined.copies.first[self._place[plane]]
        return self._kept[first] if first < len(self._kept) else -1

    @property
    def rows_to_test(self) -> list[int]:
        return self._rows

    def new_rule(self) -> Any:
        return self._bounded_rule_maker() if self._bounded_rule_maker else super().new_rule()

    @property
    def is_inspected_on_its_tree(self) -> bool:
        return not self._prunes and super().is_inspected_on_its_tree

    @property
    def has_no_region(self) -> bool:  # type: ignore[override]
        return self._prunes and self._bounded_rule_maker is None

    @cached_property
    def _bounded_rule_maker(self) -> Any:
        from graywalk.arrangements.parts.bounded import bounded_rule_maker

        return (
            bounded_rule_maker(self.echelon, self._options, self.forced) if self._prunes else None
        )


def _stacked(
    whole: MatrixHyperplanes,
    kept: list[int],
    polyhedron: MatrixHyperplanes,
    walls: list[int],
    dimension: int,
) -> tuple[Matrix, list[Any]]:
    """The normals and offsets of some rows of the arrangement, and then of the polyhedron."""
    chosen = [(whole, row, "") for row in kept]
    chosen += [(polyhedron, row, " of the polyhedron") for row in walls]
    rows = [source.matrix.rows[row] for source, row, _ in chosen]
    places = [source.matrix.places[row] + which for source, row, which in chosen]
    offsets = [source.offsets[row] if source.offsets else 0 for source, row, _ in chosen]
    return Matrix(rows, places, dimension), offsets


def _asked_tolerance(whole: MatrixHyperplanes, polyhedron: MatrixHyperplanes) -> float | None:
    """The arrangement's holds for both. The polyhedron's cannot make inexact normals exact."""
    if whole.asked is not None or (whole.tolerance and not polyhedron.asked):
        return whole.asked
    return polyhedron.asked
