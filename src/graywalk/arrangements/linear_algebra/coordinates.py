"""Take some of the hyperplanes as coordinates, and write all in those."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.linear_algebra.exact import ExactAlgebra, primitive
from graywalk.arrangements.linear_algebra.interface import Vector

TINY = 1e-100  # it stands for any smaller value, so that no sign is lost to underflow
_BALANCED_BITS = 4
_BALANCING_ROUNDS = 3


class Coordinates:
    """In the order of `preferred`, each plane that is independent of the earlier ones is an axis.

    Plane `basis[k]` is the coordinate k. As linear forms, `normals[p]` is `factors[p]` times the
    primitive vector `rows[p]`. Once coordinate k is divided by `2^shifts[k]`, the largest entry of
    that is `largest[p]`, and dividing by it gives `unit[p]`, each entry rounded once.
    """

    def __init__(self, normals: Sequence[Vector], preferred: Sequence[int]) -> None:
        dual = sorted(ExactAlgebra([normals[plane] for plane in preferred]).dual_basis.items())
        self.basis = np.array([preferred[place] for place, _ in dual], np.intc)
        self.columns = sorted({~key for _, point in dual for key in point if key < 0})
        """Columns of the normals that have their whole rank."""
        products: list[Vector] = [{} for _ in normals]
        self._points: list[tuple[Vector, int]] = []
        for axis, (own, point) in enumerate(dual):
            values = primitive({place: value for place, value in point.items() if place >= 0})
            self._points.append((point, point[own] // abs(values[own])))
            for place, value in values.items():
                products[preferred[place]][axis] = value if point[own] > 0 else -value
        self.factors = [math.gcd(*row.values()) for row in products]
        self.rows = list(map(primitive, products))
        self.shifts = _balancing_shifts(self.rows, len(dual))
        scaled = [{k: v << self.shifts[k] for k, v in row.items()} for row in self.rows]
        self.largest = [max(map(abs, row.values())) for row in scaled]
        self.unit = np.zeros((len(normals), len(dual)))
        for out, entries, largest in zip(self.unit, scaled, self.largest):
            out[list(entries)] = [ratio(value, largest) for value in entries.values()]

    def points(self, columns: int) -> NDArray[np.float64]:
        """Row k is axis k of `unit`, in the coordinates of the normals. All share one scale."""
        axes = [
            {~key: Fraction(value << shift, divisor) for key, value in point.items() if key < 0}
            for (point, divisor), shift in zip(self._points, self.shifts)
        ]
        largest = max(abs(value) for axis in axes for value in axis.values())
        points = np.zeros((len(axes), columns))
        for out, axis in zip(points, axes):
            out[list(axis)] = [float(value / largest) for value in axis.values()]
        return points


def ratio(above: int, below: int) -> float:
    """For a positive denominator. It is 0 only if the numerator is."""
    return (max(TINY, float(abs(above) / below)) * (1 if above > 0 else -1)) if above else 0.0


def _balancing_shifts(rows: Sequence[Vector], rank: int) -> list[int]:
    """Powers of two for the coordinates, lest one that is far too short be lost in floats."""
    mixed = [row for row in rows if len(row) > 1]
    bits = np.zeros((len(mixed), rank))
    for out, row in zip(bits, mixed):
        out[list(row)] = [value.bit_length() for value in row.values()]
    is_used, shifts = bits > 0, np.zeros(rank)
    for _ in range(_BALANCING_ROUNDS if mixed else 0):
        longest = ((bits + shifts) * is_used).max(axis=1, keepdims=True)
        lack = (longest - bits - shifts) * is_used
        shifts += lack.sum(axis=0) / np.maximum(1, is_used.sum(axis=0))
    shifts -= shifts.min()
    return list(map(int, shifts)) if shifts.max() > _BALANCED_BITS else [0] * rank
