"""The regions that meet an open polyhedron, or of those the bounded ones."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.arrangements.arrangement import Arrangement, arrangement_of, hyperplanes_of
from graywalk.arrangements.inexact.tolerances import USUAL
from graywalk.arrangements.linear_algebra.approximate import Floats, unit_rows
from graywalk.arrangements.linear_algebra.choice import echelon_of
from graywalk.arrangements.linear_algebra.echelon import Echelon
from graywalk.arrangements.linear_algebra.general_position import GeneralEchelon, generic_in_a_box
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.matrices import Matrix, is_sage_arrangement
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.named import dominant_chamber
from graywalk.arrangements.numbers import DEFAULT_TOLERANCE, Number
from graywalk.arrangements.parts.coordinates import aligned, on_the_slice
from graywalk.arrangements.parts.far_walls import FarWalls, far_walls
from graywalk.arrangements.parts.intervals import BoundingBox
from graywalk.arrangements.parts.part import Part
from graywalk.arrangements.recognition.chain import Copies
from graywalk.errors import GraywalkError, InputError, brief, warn

DOMINANT = "dominant"
_FEW_ROWS = 70  # more have too many minors to look at


def as_polyhedron(within: Any, whole: MatrixHyperplanes, zero_rows: str) -> Arrangement:
    """In the coordinates of the arrangement."""
    if isinstance(within, str) and within == DOMINANT:
        return dominant_chamber(whole)
    if isinstance(within, Arrangement) or is_sage_arrangement(within):
        polyhedron = within if isinstance(within, Arrangement) else Arrangement(within)
    elif isinstance(within, tuple | list) and len(within) == 2:
        try:
            polyhedron = Arrangement(*within, None, zero_rows)  # type: ignore[call-arg]
        except (GraywalkError, TypeError) as error:
            raise type(error)(f"within, as a pair (normals, offsets): {error}") from None
    else:
        raise TypeError(
            "within must be an Arrangement, such as a box(), a pair (normals, offsets) or "
            f'"dominant", not {brief(within)}'
        )
    return arrangement_of(aligned(hyperplanes_of(polyhedron), whole))


def intersection(parts: list[Any], whole: Arrangement, tolerance: float | None) -> Arrangement:
    """Of some polyhedra, each as for `within`."""
    first, *others = (as_polyhedron(part, hyperplanes_of(whole), "keep") for part in parts)
    if not others:
        return first
    rows: list[Sequence[Number]] = []
    offsets, held = list[Number](), dict[int, Number]()
    for part in (first, *others):
        rows += part.normals
        offsets += part.offsets or [0] * len(part.normals)
        for column, value in hyperplanes_of(part).held.items():
            if held.setdefault(column, value) != value:
                raise InputError(f"coordinate {column} is held at both {held[column]} and {value}")
    matrix = Matrix(
        rows, [f"row {k}" for k in range(len(rows))], hyperplanes_of(first).matrix.columns
    )
    hyperplanes_of(made := Arrangement(matrix, offsets, tolerance, "keep")).held = held
    return made


class RegionsWithin(Part):
    """`_joined` has the rows that may cut the polyhedron, which are `_kept`, and then its own.

    The others are dropped before any linear algebra, so they cost next to nothing.
    """

    def __init__(
        self,
        whole: MatrixHyperplanes,
        polyhedron: MatrixHyperplanes | None,
        bounded: bool,
        keeps_zero_rows: bool = False,
    ) -> None:
        self.asked_by = "within= (--within, --box)" if polyhedron else "bounded=True (--bounded)"
        is_box = polyhedron is None or polyhedron.is_box  # which has warned by itself
        if polyhedron is not None and polyhedron.held:
            self.held = polyhedron.held
            whole, polyhedron = on_the_slice(whole, polyhedron, keeps_zero_rows)
        self._whole, self.width = whole, whole.width
        polyhedron = polyhedron or MatrixHyperplanes(Matrix([], [], 0), None, None, False)
        dimension = max(whole.matrix.columns, polyhedron.matrix.columns)
        walls = [row for row in range(polyhedron.width) if row not in polyhedron.zero_rows]
        around = BoundingBox([polyhedron.normals[row] for row in walls], dimension)
        for column in [] if is_box else around.empty_columns[:1]:
            name = brief(polyhedron.matrix.names[column]) if polyhedron.matrix.names else column
            warn(f"the polyhedron (within) is open, so its bounds on coordinate {name} empty it")
        self._prunes = bounded and not around.is_finite
        asked = _asked_tolerance(whole, polyhedron)
        tolerance = (whole.tolerance or polyhedron.tolerance) if asked is None else asked
        self._signs = [
            around.sign_of(normal, tolerance or 0) for normal in whole.normals[: self.width]
        ]
        self._kept = [row for row, sign in enumerate(self._signs) if not sign]
        self._polyhedron, self._walls, self._dimension = polyhedron, walls, dimension
        self._is_inexact, self._asked = bool(tolerance), asked
        is_empty = not (self._kept or walls)
        self.affine = whole.affine or any(polyhedron.offsets or ()) or self._prunes or is_empty
        self._generic = self._as_generic() if tolerance and not (asked or self._prunes) else None
        if self._generic is None:
            self._walls = [row for k, row in enumerate(walls) if k not in self._far.at_infinity]
            self.affine |= not (self._kept or self._walls)
        self.columns = dimension + self.affine
        self._rows = [*self._kept, *range(self.width, self.width + len(self._walls) + self.affine)]
        """For each row of `_joined`, ours."""

    def _as_generic(self) -> Floats | None:
        """The rows of `_joined` as unit normals, if they plainly have no coincidence."""
        if len(self._kept) + len(self._walls) > _FEW_ROWS or not self._kept:
            return None
        matrix, offsets = _stacked(
            self._whole, self._kept, self._polyhedron, self._walls, self._dimension
        )
        rows: list[list[Any]] = [[*row, offset] for row, offset in zip(matrix.rows, offsets)]
        rows += [[0] * self._dimension + [-1]] * self.affine
        try:
            forms = np.array([list(map(float, row)) for row in rows])
        except OverflowError:
            return None
        forms[:, -1] *= -1
        with np.errstate(all="ignore"):
            return generic_in_a_box(forms if self.affine else forms[:, :-1].copy(), self.affine)

    @cached_property
    def _far(self) -> FarWalls:
        if not self._is_inexact:
            return FarWalls()
        own = [self._whole.normals[row] for row in self._kept]
        return far_walls(
            own, [self._polyhedron.normals[row] for row in self._walls], self._dimension
        )

    @cached_property
    def _joined(self) -> MatrixHyperplanes:  # type: ignore[override]
        whole, polyhedron, asked = self._whole, self._polyhedron, self._asked
        matrix, offsets = _stacked(whole, self._kept, polyhedron, self._walls, self._dimension)
        own = [whole.normals[row] for row in self._kept]
        is_default = self._is_inexact and asked is None
        if is_default and _is_past_the_rank_limit(own, polyhedron.normals, self._dimension):
            asked = 0
        near = len(self._kept) if self._far.are_any_left else None
        return MatrixHyperplanes(matrix, offsets if self.affine else None, asked, False, near)

    @property
    def tolerance(self) -> float | None:  # type: ignore[override]
        return self._joined.tolerance

    @property
    def _echelon_for_listing(self) -> Echelon:
        if self._generic is None:
            return self.echelon
        return GeneralEchelon(self._generic, USUAL, lambda rows: self._joined.name_rows(rows))

    @cached_property
    def normals(self) -> list[Vector]:
        return [*self._whole.normals[: self.width], *self._joined.normals[len(self._kept) :]]

    @cached_property
    def copies(self) -> Copies:
        copies, count = Copies([self.width] * self.width, list(self._signs)), len(self._rows)
        joined = (
            self._joined.copies
            if self._generic is None
            else Copies(list(range(count)), [1] * count)
        )
        for row, first, sign in zip(self._kept, joined.first, joined.sign):
            is_constant = first == count - self.affine
            copies.first[row] = self.width if is_constant else self._kept[first]
            copies.sign[row] = sign
        return copies

    @property
    def coordinate_names(self) -> Sequence[str]:
        return self._whole.coordinate_names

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


def _is_past_the_rank_limit(own: list[Vector], walls: list[Vector], dimension: int) -> bool:
    """Whether the walls take it past the limit for inexact rows. Exact arithmetic has none.

    A tolerance could then have mattered only if our own rows are nearly dependent.
    """

    def rank(normals: list[Vector]) -> int:
        units = unit_rows(list(filter(None, normals)), dimension + 1)
        return int(np.linalg.matrix_rank(units, math.sqrt(DEFAULT_TOLERANCE))) if normals else 0

    most = limits.APPROXIMATE_RANK.most
    if min(len(own) + len(walls), dimension + 1) <= most or not rank(own) <= most < rank(
        own + walls
    ):
        return False
    if rank(own) < len(own):
        warn(
            "a polyhedron in so many coordinates is taken with tolerance=0, and some normals are "
            "nearly dependent, so rounding may add thin regions"
        )
    return True


def _asked_tolerance(whole: MatrixHyperplanes, polyhedron: MatrixHyperplanes) -> float | None:
    """The arrangement's holds for both. The polyhedron's cannot make inexact normals exact."""
    if whole.asked is not None or (whole.tolerance and not polyhedron.asked):
        return whole.asked
    return polyhedron.asked
