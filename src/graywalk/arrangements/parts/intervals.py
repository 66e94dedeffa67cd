"""Interval arithmetic, in integers, to find the hyperplanes that miss a polyhedron."""

import math
from collections.abc import Sequence
from fractions import Fraction

from graywalk.arrangements.linear_algebra.exact import quotient
from graywalk.arrangements.linear_algebra.interface import Vector

_GRID = 2**40
_DOUBT = 1000  # a miss by fewer times the tolerance is left to the tree of cones


class BoundingBox:
    """What those of a polyhedron's rows that use one coordinate say about it.

    A normal has minus its offset in the column `dimension`. The bounds share one denominator.
    """

    def __init__(self, inward: Sequence[Vector], dimension: int) -> None:
        lower: dict[int, Fraction] = {dimension: Fraction(1)}
        upper = dict(lower)
        for normal in inward:
            if len(used := normal.keys() - {dimension}) == 1:
                (column,) = used
                bound = quotient(-normal.get(dimension, 0), normal[column])
                if not isinstance(bound, int | Fraction):  # it is irrational, and moves outwards
                    bound = Fraction(math.floor(bound * _GRID) + (normal[column] < 0), _GRID)
                side, tighter = (lower, max) if normal[column] > 0 else (upper, min)
                side[column] = tighter(bound, side.get(column, bound))
        self.is_finite = len(lower) == len(upper) == dimension + 1
        self.empty_columns = [
            k for k in lower if k in upper and k < dimension and lower[k] >= upper[k]
        ]
        scale = math.lcm(*(x.denominator for side in (lower, upper) for x in side.values()))
        self._lower, self._upper = (
            {column: int(x * scale) for column, x in side.items()} for side in (lower, upper)
        )

    def sign_of(self, normal: Vector, tolerance: float) -> int:
        """The sign that it has on the whole closed box, or else 0. A zero normal has the sign 1."""
        if not normal:
            return 1
        above, below = float(_DOUBT * tolerance).as_integer_ratio()
        for sign in (1, -1):
            try:
                least = [
                    sign * value * (self._lower if sign * value > 0 else self._upper)[column]
                    for column, value in normal.items()
                ]
            except KeyError:  # it has no least value
                continue
            if sum(least) * below > above * sum(map(abs, least)):
                return sign
        return 0
