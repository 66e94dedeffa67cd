"""What recognition asks of linear algebra, whether exact or approximate."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

Vector = dict[int, int]
"""The non-zero coordinates of an integer vector.

Over a number field, they are any of its elements.
"""

Parallel = list[tuple[int, int]]
"""The rows that are multiples of one vector, each with the sign of its multiple."""


class Direction(NamedTuple):
    """A vector that lies in all hyperplanes of a coatom: its product with each other normal."""

    heights: Mapping[int, Any]
    vector: Vector | None


class LinearAlgebra(Protocol):
    normals: Sequence[Any]

    @property
    def rank(self) -> int: ...

    def parallel(self, vectors: Mapping[int, Any]) -> list[Parallel]:
        """Group non-zero vectors by direction. The first of each group has the sign 1."""

    def project(self, vectors: Mapping[int, Any], normal: Any) -> dict[int, Any]:
        """Restrict the normals `vectors` to the hyperplane of `normal`."""

    def lines_through(self, row: int, others: Sequence[int]) -> list[list[int]]:
        """The groups of two or more `others` that span a rank-2 flat with `row`."""

    def peel(self, top: Sequence[int], lower: set[int]) -> Direction | None:
        """If the rank drops without `top`, go on with `lower` alone and return the direction."""

    def slope(self, row: int, height: Any, lower: int) -> Fraction | float:
        """Up to a constant, the multiple of the normal `lower` in that of `row` over `height`."""


def lines_by_projection(algebra: LinearAlgebra, row: int, others: Sequence[int]) -> list[list[int]]:
    """Hyperplanes span a rank-2 flat with `row` when they cut it in the same place."""
    normals = algebra.normals
    cuts = algebra.project({other: normals[other] for other in others}, normals[row])
    return [[other for other, _ in group] for group in algebra.parallel(cuts) if len(group) > 1]
