"""An arrangement given by its normals."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from graywalk.arguments import integer
from graywalk.arrangements import matrices
from graywalk.arrangements.counting.flats import flats
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.numbers import (
    Number,
)
from graywalk.arrangements.recognition.chain import Chain
from graywalk.errors import InputError, brief
from graywalk.public import Public, public

if TYPE_CHECKING:
    from graywalk.arrangements.symmetry.group import Symmetries


@public
class Arrangement:
    """The hyperplanes `normal·x = offset`, one for each row, in the order given.

    `normals` is nested sequences, a NumPy, pandas, SymPy or SageMath matrix, or a SageMath
    arrangement. Numbers are exact, and 0.1 is 1/10. If a float or decimal has more than nine
    significant digits, coincidences are decided with a relative tolerance instead: 1e-9, or less
    where rows come that close by chance. `tolerance` sets another for any input, and 0 means exact.

    A row that is all zero, offset included, is refused unless `zero_rows` is "keep". Its sign is
    then always 1.

    >>> braid = Arrangement([[1, -1, 0], [1, 0, -1], [0, 1, -1]])
    >>> braid.rank, braid.partition, braid.exponents
    (2, ((0,), (1, 2)), (1, 2))
    """

    __slots__ = ("_rows",)
    _rows: MatrixHyperplanes

    def __init__(
        self,
        normals: Any,
        offsets: Any = None,
        tolerance: float | None = None,
        zero_rows: str = "refuse",
    ) -> None:
        keeps_zero_rows = keeps(zero_rows)
        if isinstance(normals, Arrangement) or matrices.is_sage_arrangement(normals):
            if offsets is not None:
                raise InputError("an arrangement has its own offsets; leave out offsets=")
            if isinstance(normals, Arrangement):
                tolerance = normals._rows.asked if tolerance is None else tolerance
                keeps_zero_rows = True  # they have been let in once
                normals, offsets = normals._rows.matrix, normals._rows.offsets
            else:
                normals, offsets = matrices.from_sage_arrangement(normals)
        matrix = matrices.as_matrix(normals)
        self._rows = MatrixHyperplanes(matrix, offsets, tolerance, keeps_zero_rows)
        self._rows.warn_of_short_decimals()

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

    @property
    def symmetries(self) -> "Symmetries":
        """The linear maps that permute the hyperplanes, or with offsets the affine ones.

        Each generator is confirmed. docs/symmetry.md says when the group is sure to be whole.

        >>> Arrangement([[1, 0], [0, 1], [1, 1]]).symmetries.order
        12
        """
        from graywalk.arrangements.symmetry.group import symmetries

        return symmetries(self._rows)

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
        keep = ("keep",) * bool(self._rows.zero_rows)
        return Public("Arrangement"), (normals, self.offsets, self._rows.asked, *keep)


def hyperplanes_of(arrangement: Arrangement) -> MatrixHyperplanes:
    """The hyperplanes behind an arrangement, for the rest of the package."""
    return arrangement._rows


def arrangement_of(hyperplanes: MatrixHyperplanes) -> Arrangement:
    """The inverse of `hyperplanes_of`."""
    arrangement = Arrangement.__new__(Arrangement)
    arrangement._rows = hyperplanes
    return arrangement


def keeps(zero_rows: Any) -> bool:
    if not isinstance(zero_rows, str) or zero_rows not in ("keep", "refuse"):
        raise InputError(f'zero_rows must be "refuse" or "keep", not {brief(zero_rows)}')
    return zero_rows == "keep"
