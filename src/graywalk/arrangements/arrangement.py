"""An arrangement given by its normals."""

import numbers
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.arguments import as_list, integer
from graywalk.arrangements import matrices
from graywalk.arrangements.counting.flats import flats
from graywalk.arrangements.hyperplanes import WAY_OUT, Hyperplanes
from graywalk.arrangements.inexact import rounding
from graywalk.arrangements.linear_algebra.approximate import ApproximateAlgebra, Tolerance
from graywalk.arrangements.linear_algebra.exact import ExactAlgebra
from graywalk.arrangements.linear_algebra.interface import LinearAlgebra, Vector
from graywalk.arrangements.numbers import (
    DEFAULT_TOLERANCE,
    Number,
    as_number,
    integer_vector,
    is_approximate,
)
from graywalk.arrangements.recognition.chain import Chain, Copies
from graywalk.arrangements.recognition.coatoms import recognise
from graywalk.errors import InputError, NotSupersolvableError, brief, brief_list
from graywalk.public import Public, public


@public
class Arrangement:
    """The hyperplanes `normal·x = offset`, one for each row, in the order given.

    `normals` is nested sequences, a NumPy, pandas, SymPy or SageMath matrix, or a SageMath
    arrangement. Numbers are exact, and 0.1 is 1/10. If a float or decimal has more than nine
    significant digits, coincidences are decided with a relative tolerance instead: 1e-9, or less
    where rows come that close by chance. `tolerance` sets another for any input, and 0 means exact.

    >>> braid = Arrangement([[1, -1, 0], [1, 0, -1], [0, 1, -1]])
    >>> braid.rank, braid.partition, braid.exponents
    (2, ((0,), (1, 2)), (1, 2))
    """

    __slots__ = ("_rows",)
    _rows: "_MatrixHyperplanes"

    def __init__(self, normals: Any, offsets: Any = None, tolerance: float | None = None) -> None:
        if isinstance(normals, Arrangement) or matrices.is_sage_arrangement(normals):
            if offsets is not None:
                raise InputError("an arrangement has its own offsets; leave out offsets=")
            if isinstance(normals, Arrangement):
                tolerance = normals._rows.asked if tolerance is None else tolerance
                normals, offsets = normals._rows.matrix, normals._rows.offsets
            else:
                normals, offsets = matrices.from_sage_arrangement(normals)
        self._rows = _MatrixHyperplanes(matrices.as_matrix(normals), offsets, tolerance)

    @property
    def normals(self) -> tuple[tuple[Number, ...], ...]:
        """The rows, as `int`, `Fraction` or `Decimal`."""
        return tuple(map(tuple, self._rows.matrix.rows))

    @property
    def offsets(self) -> tuple[Number, ...] | None:
        return self._rows.offsets

    @property
    def tolerance(self) -> float | None:
        """The relative tolerance, or None if the input is exact. The default may be lowered."""
        return self._rows.tolerance

    @property
    def rank(self) -> int:
        """The dimension that the normals span."""
        return self._rows.rank

    @property
    def is_supersolvable(self) -> bool:
        """With offsets, whether the zigzag method applies."""
        return isinstance(self._rows.verdict, Chain)

    @property
    def partition(self) -> tuple[tuple[int, ...], ...]:
        """The blocks of row indices, lowest first. Raises `NotSupersolvableError` if none exist."""
        return self._rows.partition

    @property
    def exponents(self) -> tuple[int, ...]:
        """The number of distinct hyperplanes in each block."""
        return self._rows.exponents

    @property
    def characteristic_polynomial(self) -> tuple[int, ...]:
        """Its coefficients, from the highest power, which is the number of columns.

        >>> Arrangement([[1, 0], [0, 1], [1, 1]], [0, 0, 1]).characteristic_polynomial
        (1, -3, 3)
        """
        return self._rows.characteristic_polynomial

    @property
    def bounded_regions(self) -> int:
        """How many regions are bounded, apart from directions that lie in all hyperplanes."""
        return self._rows.bounded_regions

    def flats(self, rank: int | None = None) -> Iterator[tuple[int, ...]]:
        """The intersections that are not empty, by rank, each as the rows that contain it.

        >>> list(Arrangement([[1, 0], [0, 1], [1, 0]], [0, 0, 1]).flats())
        [(), (0,), (1,), (2,), (0, 1), (1, 2)]
        """
        return flats(self._rows, None if rank is None else integer(rank, "rank"))

    def __repr__(self) -> str:
        return f"<Arrangement of {self._rows.width} rows in R^{self._rows.matrix.columns}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Arrangement):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, ...]:
        return self.normals, self.offsets, self.tolerance, self._rows.columns

    def __reduce__(self) -> tuple[Any, ...]:
        normals = self.normals or np.zeros((0, self._rows.matrix.columns), int)
        return Public("Arrangement"), (normals, self.offsets, self._rows.asked)


def hyperplanes_of(arrangement: Arrangement) -> Hyperplanes:
    """The hyperplanes behind an arrangement, for the rest of the package."""
    return arrangement._rows


class _MatrixHyperplanes(Hyperplanes):
    def __init__(self, matrix: matrices.Matrix, offsets: Any, tolerance: float | None) -> None:
        self.matrix = matrix
        self.width = len(matrix.rows)
        self.offsets = None if offsets is None else _checked_offsets(offsets, self.width)
        for row, offset, place in zip(matrix.rows, self.offsets or repeat(0), matrix.places):
            if not any(row) and not offset:
                raise InputError(f"{place} has a zero normal, which is no hyperplane; remove it")
        self.affine = self.offsets is not None
        self.columns = matrix.columns + self.affine
        rows = [*matrix.rows, self.offsets or ()]
        self.decimals = [cell for row in rows for cell in row if type(cell) is Decimal]
        self.asked = None if tolerance is None else _checked_tolerance(tolerance)
        if self.asked is not None:
            self.tolerance = self.asked or None
        elif any(map(is_approximate, self.decimals)):
            self.tolerance = DEFAULT_TOLERANCE
        elif self.decimals:
            rounding.warn_of_short_decimals(matrix.rows, self.offsets, self.name_rows)

    @cached_property
    def normals(self) -> list[Vector]:
        if self.offsets is None:
            return [integer_vector(row) for row in self.matrix.rows]
        rows = zip(self.matrix.rows, self.offsets)
        cone = [integer_vector([*row, -Fraction(offset)]) for row, offset in rows]
        return [*cone, {self.columns - 1: 1}]

    @property
    def written_normals(self) -> list[list[Fraction]]:
        return [[Fraction(cell) for cell in row] for row in self.matrix.rows]

    @cached_property
    def frame(self) -> rounding.Frame | None:
        """None if the rows are taken as exact."""
        rows, asked = self.matrix.rows, self.asked is not None
        if not (self.tolerance and self.normals):
            return None
        if self.offsets:
            return rounding.affine_frame(rows, self.offsets, self.tolerance, asked, self.name_rows)
        if asked:
            return rounding.Frame(self.normals, Tolerance.of(self.tolerance))
        return rounding.central_frame(rows, self.name_rows)

    def linear_algebra(self) -> LinearAlgebra:
        if self.frame is None:
            return ExactAlgebra(self.normals)
        normals, tolerance = self.frame
        return ApproximateAlgebra(normals, self.columns, tolerance, self.name_rows)

    def name_rows(self, rows: Iterable[int]) -> str:
        places = [*self.matrix.places, "the hyperplane at infinity"]
        names = [places[row] for row in sorted(rows)]
        return " and ".join(names) if len(names) < 4 else f"{names[0]} and {len(names) - 1} more"

    @cached_property
    def copies(self) -> Copies:
        algebra = self.linear_algebra()
        groups = algebra.parallel(dict(enumerate(algebra.normals)))
        copies = Copies.from_groups(groups, len(self.normals))
        if self.affine:
            # A row with a zero normal is a copy of the hyperplane at infinity, and keeps one sign.
            constant, sign = copies.first[-1], copies.sign[-1]
            for row in range(self.width + 1):
                if copies.first[row] == constant:
                    copies.first[row], copies.sign[row] = self.width, copies.sign[row] * sign
        return copies

    @cached_property
    def rank(self) -> int:
        if isinstance(self.__dict__.get("verdict"), Chain):
            return len(self.exponents)
        return self.linear_algebra().rank - self.affine

    @cached_property
    def verdict(self) -> Chain | NotSupersolvableError:
        infinity = self.width if self.affine else None
        algebra = self.linear_algebra()
        if isinstance(algebra, ExactAlgebra) and self.affine:  # its basis must hold no copy
            pairs = zip(algebra.normals[:-1], self.copies.first)
            kept = [{} if first == infinity else normal for normal, first in pairs]
            algebra = ExactAlgebra([*kept, algebra.normals[-1]])
        found = recognise(algebra, self.copies.distinct(), infinity)
        if isinstance(found, Chain):
            return found
        witness = tuple(row for row in self.copies.expand([found])[0] if row < self.width)
        evidence = f"the flat of rows {brief_list(witness)} (from 0) has no modular coatom"
        evidence += " through the hyperplane at infinity" * self.affine
        if self.tolerance is None and any(cell != int(cell) for cell in self.decimals):
            evidence += ", perhaps from rounding, since the decimals were taken as exact"
        cause = f"this arrangement is not supersolvable: {evidence}"
        return NotSupersolvableError(cause, witness, WAY_OUT)


def _checked_offsets(offsets: Any, width: int) -> tuple[Number, ...]:
    values = as_list(offsets, "offsets", "a sequence of numbers", limits.ROWS)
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
