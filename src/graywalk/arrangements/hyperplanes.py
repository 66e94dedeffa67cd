"""What every source of hyperplanes offers to the families that list its regions."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction

from graywalk.arrangements.chain import Chain, Copies
from graywalk.arrangements.geometry import Geometry, Vector
from graywalk.errors import NotSupersolvableError

WAY_OUT = "gray=False (--any-order) to list or count them all the same"


class Hyperplanes(ABC):
    """A central arrangement in R^columns, with `width` rows from the user.

    If it is `affine`, it is the cone: one more row, the hyperplane at infinity, follows those, and
    its coordinate is the last.
    """

    width: int
    columns: int
    affine = False
    tolerance: float | None = None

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
    def geometry(self) -> Geometry:
        """A new one, since recognition uses it up."""

    @property
    def written_normals(self) -> list[list[Fraction]]:
        """For a central arrangement, the normals at the lengths that the user gave them."""
        return [[Fraction(row.get(k, 0)) for k in range(self.columns)] for row in self.normals]

    @property
    def chain(self) -> Chain:
        if isinstance(self.verdict, NotSupersolvableError):
            raise NotSupersolvableError(str(self.verdict), self.verdict.witness)
        return self.verdict

    @property
    def partition(self) -> tuple[tuple[int, ...], ...]:
        return self.copies.expand(self.chain.blocks[self.affine :])

    @property
    def exponents(self) -> tuple[int, ...]:
        return tuple(len(block) for block in self.chain.blocks[self.affine :])
