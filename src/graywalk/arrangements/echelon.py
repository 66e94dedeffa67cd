"""Coordinates for the tree of cones, and exact answers to what floats leave in doubt.

From the highest plane down, each one that is independent of those above it becomes a coordinate.
So a cone lies in one orthant, and its rays can all be scaled to a sum of magnitudes of 1.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.approximate import Floats
from graywalk.arrangements.exact import ExactGeometry, eliminate, primitive
from graywalk.arrangements.geometry import Vector
from graywalk.arrangements.points import feasible_point
from graywalk.engine.cones.residues import Residues

TINY = 1e-100  # no sign is lost to underflow
_CACHED_NUMBERS = 1 << 21
_MOST_RESIDUES = 1 << 19
_BALANCED_BITS = 4


class Echelon:
    """`unit` has each plane's normal, with a largest entry of 1. Row `basis[k]` is axis k.

    On a ray, a value below `zero` is zero, and one above `clear` is not. `rounding` is the error
    of one operation, or 0 if those two allow for it.
    """

    unit: Floats
    basis: NDArray[np.intc]
    zero: float
    clear = 0.0
    rounding = 2.0**-53

    def __init__(self) -> None:
        self._answers: dict[Any, Any] = {}

    @cached_property
    def reach(self) -> NDArray[np.intc]:
        """How many of the first coordinates each plane uses."""
        used = self.unit != 0
        return np.asarray(used.shape[1] - used[:, ::-1].argmax(axis=1), np.intc)

    def _remembered(self, work: Any, *question: Any) -> Any:
        answer = self._answers.get(question)
        if answer is None:
            if len(self._answers) * (len(self.unit) + 50) > _CACHED_NUMBERS:
                self._answers.clear()
            answer = self._answers[question] = work(*question)
        return answer

    def ray(self, walls: tuple[int, ...], dimension: int) -> tuple[Floats, int]:
        """The values of the ray on these walls, and a coordinate plane on which it is positive."""
        return self._remembered(self._oriented_ray, walls, dimension)  # type: ignore[no-any-return]

    def _oriented_ray(self, walls: tuple[int, ...], dimension: int) -> tuple[Floats, int]:
        values = self.values_on_ray(walls, dimension)
        plane = int(self.basis[np.abs(values[self.basis]).argmax()])
        return values * np.sign(values[plane]) + 0.0, plane

    def coincide(self, flat: tuple[int, ...], one: int, other: int) -> bool:
        """Whether two planes cut the flat of these independent ones in the same place."""
        return bool(self._remembered(self.are_dependent, tuple(sorted((*flat, one, other)))))

    def residues(self) -> Residues | None:
        """A compiled test for dependent planes, for one thread."""
        return None

    def values_on_ray(self, walls: Sequence[int], dimension: int) -> Floats:
        raise NotImplementedError

    def are_dependent(self, planes: Sequence[int]) -> bool:
        raise NotImplementedError

    def has_point(self, signs: Mapping[int, int], suspects: Sequence[int]) -> bool:
        """Whether a point has these signs. If none has, the `suspects` may be enough to show it."""
        raise NotImplementedError


class ExactEchelon(Echelon):
    """`rows` are the normals in these coordinates, as primitive integer vectors."""

    def __init__(self, normals: Sequence[Vector]) -> None:
        super().__init__()
        count, self.normals = len(normals), normals
        dual = sorted(ExactGeometry(normals[::-1]).dual_basis.items())
        self.basis = np.array([count - 1 - row for row, _ in dual], np.intc)
        self._columns = sorted({~key for _, point in dual for key in point if key < 0})
        products: list[Vector] = [{} for _ in normals]
        for axis, (own, point) in enumerate(dual):
            values = primitive({row: value for row, value in point.items() if row >= 0})
            for row, value in values.items():
                products[count - 1 - row][axis] = value if point[own] > 0 else -value
        self._factors = [math.gcd(*row.values()) for row in products]
        self.rows = list(map(primitive, products))
        self._shifts = _balancing_shifts(self.rows, len(dual))
        scaled = [{k: v << self._shifts[k] for k, v in row.items()} for row in self.rows]
        self._largest = [max(map(abs, row.values())) for row in scaled]
        self.unit = np.zeros((count, len(dual)))
        for out, entries, largest in zip(self.unit, scaled, self._largest):
            out[list(entries)] = [_ratio(value, largest) for value in entries.values()]
        self.zero = self._least_value()

    def _least_value(self) -> float:
        """A value is a minor over a sum of minors, and Hadamard bounds those, in either basis."""
        rank, largest = len(self.basis), list(map(math.log2, self._largest))
        here = _hadamard(self.rows, rank - 1) - min(self._shifts) + max(largest)
        factors = list(map(math.log2, self._factors))
        given = _hadamard(self.normals, rank) + max(map(sum, zip(factors, largest)))
        given -= min(factors[plane] + shift for plane, shift in zip(self.basis, self._shifts))
        return float(2 ** -min(here, given)) / (2 * rank)

    @cached_property
    def _integers(self) -> NDArray[np.object_]:
        """The normals in as many coordinates as their rank, whichever are the shorter."""
        rank = len(self.basis)
        forms = (self.normals, self._columns), (self.rows, range(rank))
        rows, columns = min(forms, key=lambda form: _hadamard(form[0], rank))
        return np.array([[row.get(k, 0) for k in columns] for row in rows], object)

    def small_integers(self, most: int) -> Floats | None:
        return self._integers.astype(float) if np.abs(self._integers).max() < most else None

    def residues(self) -> Residues | None:
        return Residues(*self._residues)

    @cached_property
    def _residues(self) -> tuple[Any, Any, Any]:
        """Enough primes for any minor, or none if that would take long to prepare."""
        bits = np.vectorize(int.bit_length, [np.intc])(self._integers)
        rank = len(self.basis)
        needed = int(bits.max(axis=0).sum() + rank * math.log2(rank) / 2) // 30 + 1
        primes = _primes(needed if needed * (bits.size + 500) < _MOST_RESIDUES else 0)
        table = np.array([self._integers % prime for prime in primes], np.uintc)
        return np.array(primes, np.uintc), table.reshape(len(primes), *bits.shape), bits

    def values_on_ray(self, walls: Sequence[int], dimension: int) -> Floats:
        point = _kernel([self.rows[wall] for wall in walls], dimension)[0]
        top = max(self._shifts)
        shifted = {k: value << top - self._shifts[k] for k, value in point.items()}
        length = sum(map(abs, shifted.values()))
        values = self.unit[:, list(shifted)] @ [value / length for value in shifted.values()]
        for plane in np.flatnonzero(np.abs(values) < (dimension + 4) * 2.0**-50).tolist():
            product = sum(value * point.get(k, 0) for k, value in self.rows[plane].items())
            values[plane] = _ratio(product << top, length * self._largest[plane])
        return values

    def are_dependent(self, planes: Sequence[int]) -> bool:
        return ExactGeometry([self.normals[plane] for plane in planes]).rank < len(planes)

    def has_point(self, signs: Mapping[int, int], suspects: Sequence[int]) -> bool:
        few = tuple(sorted((plane, signs[plane]) for plane in suspects if plane in signs))
        if self._remembered(self._is_circuit, few, "circuit"):
            return False
        inward = [{k: s * v for k, v in self.normals[p].items()} for p, s in signs.items()]
        return feasible_point([(normal, 1) for normal in inward]) is not None

    def _is_circuit(self, signs: Sequence[tuple[int, int]], _: str) -> bool:
        """Whether the signed normals have a positive combination that is zero."""
        columns: dict[int, Vector] = {}
        for number, (plane, sign) in enumerate(signs):
            for k, value in self.normals[plane].items():
                columns.setdefault(k, {})[number] = sign * value
        kernel = _kernel(list(columns.values()), len(signs))
        return any(min(weights.values()) > 0 or max(weights.values()) < 0 for weights in kernel)


def _primes(count: int) -> list[int]:
    """The first ones past 2^30."""
    divisors = np.arange(3, 2**15 + 2**11, 2, dtype=np.intc)
    odd = range(2**30 + 1, 2**30 + 2**26, 2)
    return list(islice((number for number in odd if (number % divisors).all()), count))


def _ratio(above: int, below: int) -> float:
    return (max(TINY, abs(above) / below) * (1 if above > 0 else -1)) if above else 0.0


def _hadamard(rows: Sequence[Vector], size: int) -> float:
    """The binary logarithm of a bound on the minors of this size."""
    squares = sorted((sum(value * value for value in row.values()) for row in rows), reverse=True)
    return sum(map(math.log2, squares[:size])) / 2


def _kernel(rows: Sequence[Vector], columns: int) -> list[Vector]:
    """A basis of the points in the first `columns` coordinates that lie on all these planes."""
    points: list[Vector] = [{k: 1} for k in range(columns)]
    for row in rows:
        products = [sum(value * row.get(k, 0) for k, value in point.items()) for point in points]
        marked = [point | {-1: dot} if dot else point for point, dot in zip(points, products)]
        if pivot := next((point for point in marked if -1 in point), None):
            points = [eliminate(point, pivot, -1) for point in marked if point is not pivot]
    return points


def _balancing_shifts(rows: Sequence[Vector], rank: int) -> list[int]:
    """Powers of two for the coordinates, lest one that is far too short be lost in floats."""
    bits = np.full((len(rows), rank), np.nan)
    for out, row in zip(bits, rows):
        out[list(row)] = [abs(value).bit_length() for value in row.values()]
    bits = bits[(~np.isnan(bits)).sum(axis=1) > 1]
    shifts = np.zeros(rank)
    for _ in range(3 * bool(len(bits))):
        lack = np.nanmax(bits + shifts, axis=1, keepdims=True) - bits - shifts
        shifts += np.nansum(lack, axis=0) / np.maximum(1, (~np.isnan(lack)).sum(axis=0))
    shifts -= shifts.min()
    return list(map(int, shifts)) if shifts.max() > _BALANCED_BITS else [0] * rank
