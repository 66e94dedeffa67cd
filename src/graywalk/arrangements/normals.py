"""The normals of an arrangement, and what linear algebra says of them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from graywalk.arrangements.linear_algebra.interface import LinearAlgebra, Vector
from graywalk.arrangements.recognition.chain import Chain, Copies
from graywalk.errors import NotSupersolvableError

if TYPE_CHECKING:
    from graywalk.arrangements.linear_algebra.echelon import Echelon

WAY_OUT = (
    'gray="near" (--near) for few crossings a step, or gray=False (--any-order), in which '
    "hamiltonian_cycle (--hamiltonian cycle) can seek a Gray code"
)


class Normals(ABC):
    """A central arrangement in R^columns, with `width` rows from the user.

    If it is `affine`, it is the cone: one more row, the hyperplane at infinity, follows those, and
    its coordinate is the last. A row that has one sign on all regions counts as a copy of the row
    `width`, whether there is such a row or not.
    """

    width: int
    columns: int
    affine = False
    is_whole = True
    """Whether all its regions are wanted."""
    has_no_region = False
    """Whether that is known without a tree of cones."""
    is_graphic = False
    """Whether it is that of a graph without signs."""
    tolerance: float | None = None
    held: Mapping[int, Any] = MappingProxyType({})
    """The coordinates that a closed box holds fixed, with their values. No normal uses them."""

    coxeter_type: str | None = None
    """Where it was made by that name."""

    @property
    @abstractmethod
    def normals(self) -> Sequence[Vector]: ...

    @property
    @abstractmethod
    def copies(self) -> Copies: ...

    @property
    @abstractmethod
    def rank(self) -> int: ...

    @property
    @abstractmethod
    def verdict(self) -> Chain | NotSupersolvableError: ...

    @abstractmethod
    def linear_algebra(self) -> LinearAlgebra:
        """A new one, since recognition uses it up."""

    @property
    def coordinate_names(self) -> Sequence[str]:
        """If the user gave any."""
        return ()

    @property
    def written_normals(self) -> list[list[Fraction]]:
        """For a central arrangement, the normals at the lengths that the user gave them."""
        return [[Fraction(row.get(k, 0)) for k in range(self.columns)] for row in self.normals]

    @property
    def is_rounded(self) -> bool:
        """Whether the `written_normals` only come near what is meant."""
        return self.tolerance is not None

    @property
    def is_supersolvable(self) -> bool:
        """A subclass may know without the `verdict`."""
        return isinstance(self.verdict, Chain)

    @property
    def chain(self) -> Chain:
        if isinstance(self.verdict, NotSupersolvableError):
            raise NotSupersolvableError(
                self.verdict.cause, self.verdict.witness, self.verdict.way_out
            )
        return self.verdict

    @property
    def partition(self) -> tuple[tuple[int, ...], ...]:
        return self.copies.expand(self.chain.blocks[self.affine :])

    @property
    def exponents(self) -> tuple[int, ...]:
        return tuple(len(block) for block in self.chain.blocks[self.affine :])

    @cached_property
    def planes(self) -> list[int]:
        """The first row of each distinct hyperplane."""
        return self.copies.distinct()

    @cached_property
    def echelon(self) -> "Echelon":
        return self.echelon_of(self.planes)

    def echelon_of(self, planes: Sequence[int]) -> "Echelon":
        from graywalk.arrangements.linear_algebra.choice import echelon_of

        return echelon_of(self.linear_algebra(), planes)
