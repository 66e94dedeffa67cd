"""The hyperplanes of a matrix of normals, exact or not."""

import math
import numbers
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain, repeat
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.arguments import as_numbers
from graywalk.arrangements import irrationals, matrices
from graywalk.arrangements.hyperplanes import WAY_OUT, Hyperplanes
from graywalk.arrangements.inexact import rounding
from graywalk.arrangements.inexact.tolerances import USUAL
from graywalk.arrangements.linear_algebra.approximate import (
    ApproximateAlgebra,
    Floats,
    Tolerance,
    unit_rows,
)
from graywalk.arrangements.linear_algebra.choice import exact_algebra
from graywalk.arrangements.linear_algebra.exact import ExactAlgebra
from graywalk.arrangements.linear_algebra.general_position import (
    GeneralEchelon,
    in_general_position,
)
from graywalk.arrangements.linear_algebra.interface import LinearAlgebra, Vector
from graywalk.arrangements.numbers import (
    DEFAULT_TOLERANCE,
    Number,
    as_number,
    integer_vector,
    is_algebraic,
    is_approximate,
)
from graywalk.arrangements.recognition.chain import Chain, Copies
from graywalk.arrangements.recognition.coatoms import recognise
from graywalk.errors import InputError, NotSupersolvableError, brief, brief_list


class MatrixHyperplanes(Hyperplanes):
    """`asked` is the user's tolerance, if any.

    A zero row has no part in the linear algebra. Where that needs a normal, a `stand_in` takes its
    place: the hyperplane at infinity, or else the first row that is not zero. `near` is as
    for `rounding.affine_frame`.
    """

    is_box = False

    def __init__(
        self,
        matrix: matrices.Matrix,
        offsets: Any,
        tolerance: Any,
        keeps_zero_rows: bool,
        near: int | None = None,
    ) -> None:
        self.width, self._near = len(matrix.rows), near
        self.offsets = None if offsets is None else _checked_offsets(offsets, self.width)
        self.asked = None if tolerance is None else _checked_tolerance(tolerance)
        rows: Any = [*matrix.rows, self.offsets or ()]
        self._has_irrationals = False
        self._rank_of_cone: int | None = None  # if recognition has found it on its way
        if not set(map(type, chain.from_iterable(rows))) <= {int, Fraction, Decimal}:
            rows = irrationals.settled(rows, self.asked)
            matrix, self.offsets = matrix._replace(rows=rows[:-1]), self.offsets and tuple(rows[-1])
            self._has_irrationals = any(map(is_algebraic, chain.from_iterable(rows)))
        self.matrix = matrix
        pairs = enumerate(zip(matrix.rows, self.offsets or repeat(0)))
        self.zero_rows = {k for k, (row, offset) in pairs if not (any(row) or offset)}
        if self.zero_rows and not keeps_zero_rows:
            raise InputError(
                f"{matrix.places[min(self.zero_rows)]} has a zero normal, which is no hyperplane; "
                'remove it, or give zero_rows="keep" (--keep-zero-rows) to have it always positive'
            )
        self.affine = self.offsets is not None
        self.columns = matrix.columns + self.affine
        self.decimals = [cell for row in rows for cell in row if type(cell) is Decimal]
        if self.asked is not None:
            self.tolerance = self.asked or None
        elif any(map(is_approximate, self.decimals)):
            self.tolerance = DEFAULT_TOLERANCE

    def warn_of_short_decimals(self) -> None:
        if self.decimals and self.asked is None and not (self.tolerance or self._has_irrationals):
            rounding.warn_of_short_decimals(*self._with_stand_ins, self.name_rows)

    @cached_property
    def _with_stand_ins(self) -> tuple[rounding.Rows, Sequence[Number] | None]:
        """The rows and the offsets."""
        rows, zero = self.matrix.rows, self.zero_rows
        if self.offsets is not None:
            return rows, [-1 if k in zero else offset for k, offset in enumerate(self.offsets)]
        stand_in = next(filter(any, rows), None)
        return [stand_in if stand_in and k in zero else row for k, row in enumerate(rows)], None

    @cached_property
    def normals(self) -> list[Vector]:
        if self.offsets is None:
            return [integer_vector(row) for row in self.matrix.rows]
        rows = zip(self.matrix.rows, self._with_stand_ins[1] or ())
        cone = [
            integer_vector([*row, -(offset if is_algebraic(offset) else Fraction(offset))])
            for row, offset in rows
        ]
        return [*cone, {self.columns - 1: 1}]

    @property
    def coordinate_names(self) -> Sequence[str]:
        return self.matrix.names

    @property
    def written_normals(self) -> list[list[Fraction]]:
        """An irrational entry is rounded to a float."""
        rounded: Any = (
            [repr(float(x)) if is_algebraic(x) else x for x in row] for row in self.matrix.rows
        )
        return [list(map(Fraction, row)) for row in rounded]

    @property
    def is_rounded(self) -> bool:
        return super().is_rounded or self._has_irrationals

    @cached_property
    def frame(self) -> rounding.Frame | None:
        """None if the rows are taken as exact."""
        (rows, offsets), asked = self._with_stand_ins, self.asked is not None
        if not (self.tolerance and any(self.normals)):
            return None
        if min(len(self.normals), self.columns) > limits.APPROXIMATE_RANK.most:
            # Refuse what is plainly past the limit before the long work on the frame.
            units = unit_rows(list(filter(None, self.normals)), self.columns)
            clear = int(np.linalg.matrix_rank(units, math.sqrt(self.tolerance * len(units))))
            limits.APPROXIMATE_RANK.check(clear, "the arrangement")
        if offsets:
            return rounding.affine_frame(
                rows, offsets, self.tolerance, asked, self.name_rows, self._near
            )
        if asked:
            normals = self.normals if self.affine else list(map(integer_vector, rows))
            return rounding.Frame(normals, Tolerance.of(self.tolerance))
        return rounding.central_frame(rows, self.name_rows)

    @cached_property
    def _general_units(self) -> Floats | None:
        """A tolerance from the user may make coincidences where the default finds none."""
        is_plain = not (self.asked or self.zero_rows)
        return in_general_position(self.matrix.rows, self.offsets) if is_plain else None

    @property
    def is_supersolvable(self) -> bool:
        return self._general_units is None and super().is_supersolvable

    @property
    def known_count(self) -> int | None:
        if self._general_units is None:
            return None
        below = sum(math.comb(self.width + self.affine - 1, k) for k in range(self.columns))
        return below * (2 - self.affine)

    @property
    def _echelon_for_listing(self) -> Any:
        if self._general_units is None or self.tolerance is None:
            return self.echelon
        return GeneralEchelon(self._general_units, USUAL, self.name_rows)

    def linear_algebra(self) -> LinearAlgebra:
        if self.frame is None:
            return exact_algebra(self.normals)
        normals, tolerance, to_given = self.frame
        return ApproximateAlgebra(normals, self.columns, tolerance, self.name_rows, to_given)

    def name_rows(self, rows: Iterable[int]) -> str:
        places = [*self.matrix.places, "the hyperplane at infinity"]
        names = [places[row] for row in sorted(rows)]
        return " and ".join(names) if len(names) < 4 else f"{names[0]} and {len(names) - 1} more"

    @cached_property
    def copies(self) -> Copies:
        if self._general_units is not None:
            return Copies(list(range(len(self._general_units))), [1] * len(self._general_units))
        algebra = self.linear_algebra()
        normals = {k: row for k, row in enumerate(algebra.normals) if k not in self.zero_rows}
        copies = Copies.from_groups(algebra.parallel(normals), len(self.normals))
        for row in self.zero_rows:
            copies.first[row] = self.width
        if self.affine:
            # A row with a zero normal is a copy of the hyperplane at infinity, and keeps one sign.
            constant, sign = copies.first[-1], copies.sign[-1]
            for row in range(self.width + 1):
                if copies.first[row] == constant and row not in self.zero_rows:
                    copies.first[row], copies.sign[row] = self.width, copies.sign[row] * sign
        return copies

    @cached_property
    def rank(self) -> int:
        if self._general_units is not None:
            return self.matrix.columns
        if isinstance(self.__dict__.get("verdict"), Chain):
            return len(self.exponents)
        return (self._rank_of_cone or self.linear_algebra().rank) - self.affine

    @property
    def has_a_common_point(self) -> bool:
        """Then the hyperplane at infinity is independent of the rest."""
        if not any(self.offsets or ()):
            return True
        finite = [row for row in self.planes if row < self.width]
        return not finite or self.echelon_of(finite).unit.shape[1] == self.rank

    @cached_property
    def verdict(self) -> Chain | NotSupersolvableError:
        infinity = self.width if self.affine else None
        algebra = self.linear_algebra()
        if isinstance(algebra, ExactAlgebra) and self.affine:  # its basis must hold no copy
            pairs = zip(algebra.normals[:-1], self.copies.first)
            kept = [{} if first == infinity else normal for normal, first in pairs]
            algebra = exact_algebra([*kept, algebra.normals[-1]])
        found = recognise(algebra, self.copies.distinct(), infinity)
        if isinstance(found, Chain):
            return found
        if isinstance(algebra, ExactAlgebra):
            self._rank_of_cone = algebra.rank
        witness = tuple(row for row in self.copies.expand([found])[0] if row < self.width)
        evidence = f"the flat of rows {brief_list(witness)} (from 0) has no modular coatom"
        evidence += " through the hyperplane at infinity" * self.affine
        if self.tolerance is None and any(cell != int(cell) for cell in self.decimals):
            evidence += ", perhaps from rounding, since the decimals were taken as exact"
        cause = f"this arrangement is not supersolvable: {evidence}"
        return NotSupersolvableError(cause, witness, WAY_OUT)


def _checked_offsets(offsets: Any, width: int) -> tuple[Number, ...]:
    values = as_numbers(offsets, "offsets", "a sequence of numbers", limits.ROWS)
    if len(values) != width:
        raise InputError(f"there are {len(values)} offsets for {width} rows; give one for each")
    return tuple(as_number(value, f"offset {index}") for index, value in enumerate(values))


def _checked_tolerance(tolerance: Any) -> float:
    if not isinstance(tolerance, numbers.Real | Decimal):
        raise TypeError(f"tolerance must be a number, not {brief(tolerance)}")
    # Below this range, the rounding of our own floats would decide.
    if tolerance != 0 and not 1e-14 <= float(tolerance) <= 0.1:
        raise InputError(f"tolerance must be 0 or from 1e-14 to 0.1, not {brief(tolerance)}")
    return float(tolerance)
