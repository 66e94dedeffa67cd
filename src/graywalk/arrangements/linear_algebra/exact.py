"""Linear algebra on sparse integer vectors."""

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.linear_algebra.interface import (
    Direction,
    Parallel,
    Vector,
    lines_by_projection,
)

_PRIME = 2**31 - 1
_WORTH_HASHING = 32


def are_integers(vectors: Iterable[Mapping[int, Any]]) -> bool:
    return all(type(value) is int for vector in vectors for value in vector.values())


def quotient(above: Any, below: Any) -> Any:
    """Exactly, also of two integers."""
    return Fraction(above, below) if type(above) is type(below) is int else above / below


def _over_its_lead(vector: dict[int, Any]) -> Vector:
    """With a first entry of 1 or -1, or in integers if that makes it rational."""
    inverse = quotient(1, abs(vector[min(vector)]))
    scaled = {key: value * inverse for key, value in vector.items()}
    if not all(isinstance(value, int | Fraction) for value in scaled.values()):
        return scaled
    common = math.lcm(*(value.denominator for value in scaled.values()))
    return {key: int(value * common) for key, value in scaled.items()}


def primitive(vector: Vector) -> Vector:
    """The one positive multiple that stands for all, which has coprime integers if any has."""
    try:
        divisor = math.gcd(*vector.values())
    except TypeError:
        return _over_its_lead(vector)
    return vector if divisor < 2 else {key: value // divisor for key, value in vector.items()}


def eliminate(vector: Vector, pivot: Vector, key: int) -> Vector:
    """A positive multiple of `vector`, less the multiple of `pivot` that clears `key`."""
    if key not in vector:
        return vector
    try:
        common = math.gcd(vector[key], pivot[key]) * (1 if pivot[key] > 0 else -1)
        scale, times = pivot[key] // common, vector[key] // common
    except TypeError:  # they lie in a number field
        scale, times = 1, quotient(vector[key], pivot[key])
    result = dict(vector) if scale == 1 else {k: scale * value for k, value in vector.items()}
    for k, value in pivot.items():
        if difference := result.get(k, 0) - times * value:
            result[k] = difference
        else:
            del result[k]
    return primitive(result)


class ExactAlgebra:
    """The `LinearAlgebra` of primitive integer normals."""

    def __init__(self, normals: Sequence[Vector]) -> None:
        self.normals = normals

    @cached_property
    def dual_basis(self) -> dict[int, Vector]:
        """For each row of a basis, a point that lies in the basis's other hyperplanes.

        A point holds its product with the normal r at the key r, and its coordinate j at ~j.
        """
        axes: dict[int, Vector] = {}
        for row, normal in enumerate(self.normals):
            for column, value in normal.items():
                axes.setdefault(column, {~column: 1})[row] = value
        spare = [axes[column] for column in sorted(axes)]
        basis: dict[int, Vector] = {}
        for row in range(len(self.normals)):
            pivot = min((point for point in spare if row in point), key=len, default=None)
            if pivot is not None:
                spare = [eliminate(point, pivot, row) for point in spare if point is not pivot]
                _add_pivot(basis, row, pivot)
        self._rank = len(basis)
        return basis

    @property
    def rank(self) -> int:
        _ = self.dual_basis
        return self._rank

    def parallel(self, vectors: Mapping[int, Vector]) -> list[Parallel]:
        groups: dict[frozenset[tuple[int, int]], tuple[int, Parallel]] = {}
        for row, vector in vectors.items():
            sign = 1 if vector[min(vector)] > 0 else -1
            key = frozenset(vector.items() if sign > 0 else [(k, -v) for k, v in vector.items()])
            first_sign, group = groups.setdefault(key, (sign, []))
            group.append((row, sign * first_sign))
        return [group for _, group in groups.values()]

    def project(self, vectors: Mapping[int, Vector], normal: Vector) -> dict[int, Vector]:
        key = min(normal)
        return {row: eliminate(vector, normal, key) for row, vector in vectors.items()}

    def lines_through(self, row: int, others: Sequence[int]) -> list[list[int]]:
        if len(others) > _WORTH_HASHING:
            others = self._suspects(row, np.array(others)).tolist()
        return self._lines_exactly(row, others)

    def _lines_exactly(self, row: int, others: Sequence[int]) -> list[list[int]]:
        return lines_by_projection(self, row, others)

    @cached_property
    def _shadows(self) -> NDArray[np.int64]:
        """The normals modulo a prime, under a fixed random map to three dimensions."""
        draw = random.Random(0).getrandbits
        columns = sorted({column for normal in self.normals for column in normal})
        axes = [{column: draw(30) for column in columns} for _ in range(3)]
        return np.array(
            [
                [sum(axis[k] * v for k, v in normal.items()) % _PRIME for normal in self.normals]
                for axis in axes
            ],
            np.int64,
        )

    def _suspects(self, row: int, others: NDArray[np.int64]) -> NDArray[np.int64]:
        """Drop the rows that the shadows prove to be alone with `row` in their rank-2 flat."""
        (x, y, z), (a, b, c) = self._shadows[:, others], self._shadows[:, row]
        rise, run = (y * a - x * b) % _PRIME, (z * a - x * c) % _PRIME
        if a == 0 or not run.all():
            return others
        slopes = rise * _inverses(run) % _PRIME
        _, which, counts = np.unique(slopes, return_inverse=True, return_counts=True)
        return others[counts[which] > 1]

    def peel(self, top: Sequence[int], lower: set[int]) -> Direction | None:
        basis = self.dual_basis
        exchanged: dict[int, Vector] = {}
        direction = None
        for point in (basis[row] for row in top if row in basis):
            for row, pivot in exchanged.items():
                point = eliminate(point, pivot, row)
            if missed := lower.intersection(point):
                _add_pivot(exchanged, min(missed), point)
            else:
                direction = point
        if direction is None:
            return None
        for row in top:
            basis.pop(row, None)
        for row, pivot in exchanged.items():
            _add_pivot(basis, row, pivot)
        vector = {~key: value for key, value in direction.items() if key < 0}
        return Direction({row: direction[row] for row in top}, vector)

    def slope(self, row: int, height: int, lower: int) -> Fraction:
        column, value = next(iter(self.normals[lower].items()))
        return quotient(self.normals[row].get(column, 0), height * value)  # type: ignore[no-any-return]


def _add_pivot(basis: dict[int, Vector], row: int, pivot: Vector) -> None:
    for other, point in basis.items():
        if row in point:
            basis[other] = eliminate(point, pivot, row)
    basis[row] = pivot


def _inverses(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """By Fermat's little theorem."""
    result = values
    for bit in bin(_PRIME - 2)[3:]:
        result = result * result % _PRIME
        if bit == "1":
            result = result * values % _PRIME
    return result
