"""Coordinates for the tree of cones, and exact answers to what floats leave in doubt.

From the highest plane down, each one that is independent of those above it becomes a coordinate.
So a cone lies in one orthant, and its rays can all be scaled to a sum of magnitudes of 1.
"""

import math
import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.linear_algebra.approximate import Floats, unit_rows
from graywalk.arrangements.linear_algebra.coordinates import Coordinates, ratio
from graywalk.arrangements.linear_algebra.exact import ExactAlgebra, eliminate
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.linear_algebra.points import feasible_point
from graywalk.arrangements.linear_algebra.primes import PRIME_BITS, WORD, moduli
from graywalk.arrangements.linear_algebra.short_integers import SMALL_BITS, bits_of_minors, reduced
from graywalk.engine.cones.exact.minors import Minors
from graywalk.engine.cones.exact.rays import ExactRays

_CACHED_NUMBERS = 1 << 21
_MOST_RESIDUES, _MOST_PRIMES = 1 << 21, 200
_SAFE_ZERO = 1e-9  # if no value is smaller, the coordinates cannot be badly skewed
_SKEWED = 1e5  # a condition number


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
    is_skewed = False
    """If so, rays hold their values on another scale than `unit`'s, where `zero` is no bound."""

    def __init__(self) -> None:
        self._answers: dict[Any, Any] = {}

    @cached_property
    def axes(self) -> Floats:
        """Column k has the values of the ray along axis k."""
        return self.unit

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

    def of_some(self, planes: Sequence[int]) -> "Echelon":
        """That of just these planes."""
        raise NotImplementedError

    def points(self, columns: int) -> Floats:
        """Row k is axis k of `unit`, in the user's coordinates."""
        raise NotImplementedError

    def spanning(self, columns: int) -> tuple[NDArray[np.intc], Floats]:
        """Some planes and points.

        A ray is the sum of the points, times its values on the planes.
        """
        return self.basis, self.points(columns)

    def minors(self) -> Minors | None:
        """A compiled `are_dependent`, for one thread."""
        return None

    def exact_rays(self) -> ExactRays | None:
        """A compiled `ray` and `has_point`, for one thread."""
        return None

    def values_on_ray(self, walls: Sequence[int], dimension: int) -> Floats:
        raise NotImplementedError

    def are_dependent(self, planes: Sequence[int]) -> bool:
        raise NotImplementedError

    def has_point(self, signs: Mapping[int, int], suspects: Sequence[int]) -> bool:
        """Whether a point has these signs. If none has, the `suspects` may be enough to show it."""
        raise NotImplementedError


class ExactEchelon(Echelon):
    """Of primitive integer normals."""

    def __init__(self, normals: Sequence[Vector]) -> None:
        super().__init__()
        self.normals = normals
        self._own = Coordinates(normals, range(len(normals))[::-1])
        self.basis, self.unit = self._own.basis, self._own.unit
        self.zero = self._least_value()

    @cached_property
    def steady(self) -> Coordinates:
        """Coordinates in which floats keep the planes apart.

        If the highest planes are nearly dependent, all others look nearly parallel in those. Then
        a basis is picked instead by Gram-Schmidt with pivoting, on the normals as they were given.
        """
        if self.zero > _SAFE_ZERO:
            return self._own
        rest = given = unit_rows(self.normals, 1 + max(map(max, self.normals)))
        if (skew := _condition(given[self.basis])) < _SKEWED:
            return self._own
        picked: dict[int, None] = {}
        for _ in self.basis:
            squares = (rest * rest).sum(axis=1)
            picked[plane := int(squares.argmax())] = None
            rest = rest - np.outer(rest @ rest[plane], rest[plane]) / (squares[plane] or 1)
        if len(picked) < len(self.basis) or 1000 * _condition(given[list(picked)]) > skew:
            return self._own
        return Coordinates(self.normals, list(picked | dict.fromkeys(range(len(rest)))))

    @property
    def is_skewed(self) -> bool:  # type: ignore[override]
        return self.steady is not self._own

    @cached_property
    def axes(self) -> Floats:
        if not self.is_skewed:
            return self.unit
        return np.column_stack([self._steady_values({k: 1}) for k in range(len(self.basis))])

    def of_some(self, planes: Sequence[int]) -> "ExactEchelon":
        """It has only the columns that they use."""
        used = {
            k: at
            for at, k in enumerate(sorted({k for plane in planes for k in self.normals[plane]}))
        }
        return type(self)(
            [{used[k]: x for k, x in self.normals[plane].items()} for plane in planes]
        )

    def points(self, columns: int) -> Floats:
        return self._own.points(columns)

    def spanning(self, columns: int) -> tuple[NDArray[np.intc], Floats]:
        return self.steady.basis, self.steady.points(columns)

    def _steady_values(self, point: Vector) -> Floats:
        """Those of a point in our own coordinates, on the scale of `steady`."""
        own, steady = self._own, self.steady
        values = [
            Fraction(sum(v * point.get(k, 0) for k, v in row.items()) * factor, other * largest)
            for row, factor, other, largest in zip(
                own.rows, own.factors, steady.factors, steady.largest
            )
        ]
        length = sum(abs(values[plane]) for plane in steady.basis)
        return np.array([ratio(*(value / length).as_integer_ratio()) for value in values])

    def _least_value(self) -> float:
        """A value is a minor over a sum of minors, and Hadamard bounds those, in either basis."""
        rank, largest = len(self.basis), list(map(math.log2, self._own.largest))
        here = _hadamard(self._own.rows, rank - 1) - min(self._own.shifts) + max(largest)
        factors = list(map(math.log2, self._own.factors))
        given = _hadamard(self.normals, rank) + max(map(sum, zip(factors, largest)))
        given -= min(factors[plane] + shift for plane, shift in zip(self.basis, self._own.shifts))
        return float(2 ** -min(here, given)) / (2 * rank)

    @cached_property
    def _are_normals_shorter(self) -> bool:
        rank = len(self.basis)
        return _hadamard(self.normals, rank) <= _hadamard(self._own.rows, rank)

    @cached_property
    def _integers(self) -> NDArray[np.object_]:
        """The normals in as many coordinates as their rank, whichever are the shorter."""
        rows = self.normals if self._are_normals_shorter else self._own.rows
        columns = self._own.columns if self._are_normals_shorter else range(len(self.basis))
        return np.array([[row.get(k, 0) for k in columns] for row in rows], object)

    def small_integers(self, most: int) -> Floats | None:
        return self._integers.astype(float) if np.abs(self._integers).max() < most else None

    def reduced_integers(self) -> NDArray[np.object_] | None:
        """The normals in as many coordinates as their rank, with minors as small as can be found.

        Their own lengths mostly serve. But those depend on the coordinates that they came in, so if
        they are long, those in our own coordinates are tried, free of common factors.
        """
        given = np.array(
            [[row.get(k, 0) for k in self._own.columns] for row in self.normals], object
        )
        own = self._without_common_factors()
        shortest = min(own, given, key=bits_of_minors)
        if bits_of_minors(shortest) < SMALL_BITS:
            return shortest
        return min(shortest, reduced(given), reduced(own), key=bits_of_minors)

    def _without_common_factors(self) -> NDArray[np.object_]:
        columns = range(len(self.basis))
        whole = np.array([[row.get(k, 0) for k in columns] for row in self._own.rows], object)
        others = np.ones(len(whole), bool)
        others[self.basis] = False
        # A coordinate's own plane may have any length, so it need not share its column's factor.
        while others.any() and (common := np.gcd.reduce(whole[others], axis=0)).max() > 1:
            whole[others] //= np.maximum(common, 1)
            whole[others] //= np.abs(np.gcd.reduce(whole[others], axis=1))[:, None]
        return whole

    def minors(self) -> Minors | None:
        return None if self._residues is None else Minors(*self._residues)

    def exact_rays(self) -> ExactRays | None:
        minors = self.minors()
        return None if minors is None else ExactRays(minors, self.basis, self.steady, *self._scales)

    @cached_property
    def _residues(self) -> tuple[Any, ...] | None:
        """What `Minors` takes, with enough primes for any, unless that would be slow to prepare."""
        bits = np.vectorize(int.bit_length, [np.intc])(self._integers)
        rank = len(self.basis)
        longest = min(bits.max(axis=0).sum(), np.sort(bits.max(axis=1))[-rank:].sum())
        needed = int(longest + bits.max() + (rank / 2 + 1) * math.log2(rank) + 2) // PRIME_BITS + 1
        if needed > _MOST_PRIMES or needed * bits.size > _MOST_RESIDUES:
            return None
        primes, constants, inverses = moduli(needed)
        table = np.array([self._integers * WORD % prime for prime in primes], np.ulonglong)
        return constants, inverses, table, bits

    @cached_property
    def _scales(self) -> tuple[Floats, NDArray[np.intc]]:
        """Each row of `steady.unit` over that of `_integers`: a float and a power of two."""
        above = repeat(1) if self._are_normals_shorter else self._own.factors
        below = map(operator.mul, self.steady.largest, self.steady.factors)
        scales = list(map(Fraction, above, below))
        exponents = [x.numerator.bit_length() - x.denominator.bit_length() for x in scales]
        mantissas = [float(x / Fraction(2) ** exponent) for x, exponent in zip(scales, exponents)]
        return np.array(mantissas), np.array(exponents, np.intc)

    def values_on_ray(self, walls: Sequence[int], dimension: int) -> Floats:
        point = null_space([self._own.rows[wall] for wall in walls], dimension)[0]
        if self.is_skewed:
            return self._steady_values(point)
        top = max(self._own.shifts)
        shifted = {k: value << top - self._own.shifts[k] for k, value in point.items()}
        length = sum(map(abs, shifted.values()))
        values = self.unit[:, list(shifted)] @ [value / length for value in shifted.values()]
        for plane in np.flatnonzero(np.abs(values) < (dimension + 4) * 2.0**-50).tolist():
            product = sum(value * point.get(k, 0) for k, value in self._own.rows[plane].items())
            values[plane] = ratio(product << top, length * self._own.largest[plane])
        return values

    def are_dependent(self, planes: Sequence[int]) -> bool:
        return ExactAlgebra([self.normals[plane] for plane in planes]).rank < len(planes)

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
        kernel = null_space(list(columns.values()), len(signs))
        return any(min(weights.values()) > 0 or max(weights.values()) < 0 for weights in kernel)


def _hadamard(rows: Sequence[Vector], size: int) -> float:
    """The binary logarithm of a bound on the minors of this size."""
    squares = sorted((sum(value * value for value in row.values()) for row in rows), reverse=True)
    return sum(map(math.log2, squares[:size])) / 2


def null_space(rows: Sequence[Vector], columns: int) -> list[Vector]:
    """A basis of the points in the first `columns` coordinates that lie on all these planes."""
    points: list[Vector] = [{k: 1} for k in range(columns)]
    for row in rows:
        products = [sum(value * row.get(k, 0) for k, value in point.items()) for point in points]
        marked = [point | {-1: dot} if dot else point for point, dot in zip(points, products)]
        if pivot := next((point for point in marked if -1 in point), None):
            points = [eliminate(point, pivot, -1) for point in marked if point is not pivot]
    return points


def _condition(unit: Floats) -> float:
    sizes = np.linalg.svd(unit, compute_uv=False)
    return float(sizes[0] / max(sizes[-1], 1e-300))
