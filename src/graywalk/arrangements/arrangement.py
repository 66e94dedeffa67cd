"""An arrangement given by its normals."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from graywalk.arguments import integer
from graywalk.arrangements import matrices
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.numbers import (
    Number,
)
from graywalk.errors import InputError, brief
from graywalk.public import Public, public

if TYPE_CHECKING:
    import networkx

    from graywalk.arrangements.symmetry.group import Symmetries


@public
class Arrangement:
    """The hyperplanes `normal·x = offset`, one for each row, in the order given.

    Args:
        normals: Nested sequences, any library's matrix or data frame, or a SageMath
            arrangement. Integers, fractions, short decimals and algebraic numbers are exact.
        offsets: A number for each row. By default all are 0.
        tolerance: How nearly dependent some rows must be to count as dependent, and 0 for exactly.
            By default it is 1e-9 or less if a float has more than nine digits, and otherwise 0.
        zero_rows: "keep" to admit a row that is all zero, offset included. Its sign is always 1.

    Raises:
        InputError: If the rows have different lengths, an entry is no real number, or a row is
            zero.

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
        keeps_zero_rows, held = keeps(zero_rows), {}
        if isinstance(normals, Arrangement) or matrices.is_sage_arrangement(normals):
            if offsets is not None:
                raise InputError("an arrangement has its own offsets; leave out offsets=")
            if isinstance(normals, Arrangement):
                tolerance = normals._rows.asked if tolerance is None else tolerance
                keeps_zero_rows = True  # they have been let in once
                held = dict(normals._rows.held)
                normals, offsets = normals._rows.matrix, normals._rows.offsets
            else:
                normals, offsets = matrices.from_sage_arrangement(normals)
        matrix = matrices.as_matrix(normals)
        self._rows = MatrixHyperplanes(matrix, offsets, tolerance, keeps_zero_rows)
        self._rows.held = held
        self._rows.warn_of_short_decimals()

    @property
    def normals(self) -> tuple[tuple[Number, ...], ...]:
        """The rows, as `int`, `Fraction`, `Decimal` or `AlgebraicNumber`."""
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
        return self._rows.is_supersolvable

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
        from graywalk.arrangements.counting.flats import flats

        return flats(self._rows, None if rank is None else integer(rank, "rank"))

    def restriction(self, flat: Iterable[int]) -> "Arrangement":
        """The arrangement that the other rows cut on a flat, with each hyperplane once.

        Each equation of the flat is solved for its last coordinate, and the coordinates that are
        left keep their order. A hyperplane has the sides of the first row that cuts it.

        Args:
            flat: One of `flats()`, or any rows, which stand for their intersection.

        Returns:
            An `Arrangement` with as many columns as the flat has dimensions.

        Raises:
            InputError: If a row does not exist, or the rows have no point in common.

        >>> on_the_diagonal = Arrangement([[1, 0], [0, 1], [1, -1]], [0, 3, 0]).restriction([2])
        >>> on_the_diagonal.normals, on_the_diagonal.offsets
        (((1,), (1,)), (0, 3))
        """
        from graywalk.arrangements.restriction import restriction

        return arrangement_of(restriction(self._rows, flat))

    def intersection_poset(self) -> "networkx.DiGraph":
        """The flats, ordered by reverse inclusion.

        Returns:
            A `networkx.DiGraph` on `flats()`, with an arc from each to those that cover it. A node
            has the attributes `rank` and `moebius`, which is μ(whole space, flat).

        Raises:
            LimitError: If there are more than two million flats.

        >>> dict(Arrangement([[1, 0], [0, 1], [1, 1]]).intersection_poset().nodes(data="moebius"))
        {(): 1, (0,): -1, (1,): -1, (2,): -1, (0, 1, 2): 2}
        """
        from graywalk.arrangements.counting.flats import intersection_poset

        return intersection_poset(self._rows)

    @property
    def f_vector(self) -> tuple[int, ...]:
        """The numbers of faces by dimension, from the lowest that there is up to the regions.

        >>> Arrangement([[1, 0], [0, 1], [1, 1]], [0, 0, 1]).f_vector
        (3, 9, 7)
        """
        from graywalk.arrangements.counting.flats import f_vector

        return f_vector(self._rows)

    @property
    def flat_counts(self) -> tuple[int, ...]:
        """The number of flats of each rank, from 0. They are counted by symmetry, if there is much.

        >>> Arrangement([[1, 0], [0, 1], [1, 1]], [0, 0, 1]).flat_counts
        (1, 3, 3)
        """
        from graywalk.arrangements.counting.flat_counts import flat_counts

        return flat_counts(self._rows)

    @property
    def is_simplicial(self) -> bool:
        """Whether every region has just `rank` walls.

        It raises `InputError` if the hyperplanes have no point in common.

        >>> Arrangement([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]]).is_simplicial
        False
        """
        from graywalk.arrangements.counting.flats import is_simplicial

        if not self._rows.has_a_common_point:
            raise InputError(
                "is_simplicial is for a central arrangement, and these hyperplanes have no point "
                "in common"
            )
        return bool(self._rows.coxeter_type) or self.rank < 3 or is_simplicial(self._rows)

    def __repr__(self) -> str:
        return f"<Arrangement of {self._rows.width} rows in R^{self._rows.matrix.columns}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Arrangement):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, ...]:
        return (
            self.normals,
            self.offsets,
            self.tolerance,
            self._rows.columns,
            *self._rows.held.items(),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        normals = self.normals or np.zeros((0, self._rows.matrix.columns), int)
        keep = ("keep",) * bool(self._rows.zero_rows)
        made = Public("Arrangement"), (normals, self.offsets, self._rows.asked, *keep)
        return (*made, {"held": dict(self._rows.held)}) if self._rows.held else made

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._rows.held = state["held"]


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
