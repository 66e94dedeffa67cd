"""Linear algebra on normals whose entries lie in one real number field Q(θ).

The exact methods work on such numbers as they are, but slowly. So the common question, whether some
normals are dependent, is answered modulo primes. Clear denominators, so that a minor is in Z[θ]. If
it vanishes where θ is replaced by a root of its polynomial modulo p, then p divides its norm, the
product of its conjugates. That is an integer, and Hadamard's inequality bounds each factor. So a
minor that vanishes for primes whose product is past that bound is 0.
"""

import math
import random
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import islice
from typing import Any

import numpy as np
from flint import fmpq, fmpq_poly

from graywalk.algebraic.fields import RealField
from graywalk.algebraic.number import AlgebraicNumber
from graywalk.arrangements.linear_algebra.approximate import Floats
from graywalk.arrangements.linear_algebra.coordinates import TINY
from graywalk.arrangements.linear_algebra.echelon import Echelon, ExactEchelon, null_space
from graywalk.arrangements.linear_algebra.exact import ExactAlgebra, quotient
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.linear_algebra.primes import PRIME_BITS, WORD, moduli_of
from graywalk.engine.cones.exact.minors import Minors

_MOST_PRIMES = 100


@cache
def _roots_modulo_primes(field: RealField, count: int) -> list[tuple[int, int]]:
    return list(islice(field.roots_modulo_primes(2**PRIME_BITS), count))


class _Integral:
    """The normals in some `columns`, each times the least integer that puts it into Z[θ].

    `norm_bits[row]` is log2 of a bound on the product of the lengths of that row's conjugates.
    """

    def __init__(self, normals: Sequence[Vector], columns: Sequence[int]) -> None:
        entries: list[Any] = [x for normal in normals for x in normal.values()]
        self._field = next(x.field for x in entries if isinstance(x, AlgebraicNumber))
        self.factors, distinct, places = list[int](), dict[Any, int](), []
        for normal in normals:
            row = [_element(normal.get(column, 0)) for column in columns]
            self.factors.append(factor := math.lcm(*(int(x.denom()) for x in row)))
            keys = (tuple((x * factor).numer().coeffs()) for x in row)
            places.append([distinct.setdefault(key, len(distinct)) for key in keys])
        self._distinct = [list(map(int, key)) for key in distinct]
        self._places = np.array(places, np.intp)
        sizes = np.array(self._field.conjugate_sizes(list(map(fmpq_poly, self._distinct))))
        sizes[[not key for key in distinct]] = -np.inf
        # A length below 1 counts as 1, so that the bound holds for minors of any size.
        self._length_bits = np.logaddexp2.reduce(2 * sizes[self._places], axis=1).clip(0) / 2
        self.norm_bits = self._length_bits.sum(axis=1)

    def norm_bound(self) -> float:
        """log2 of a bound on a product that has a conjugate of each kind, of any minors."""
        return float(np.sort(self._length_bits, axis=0)[-self._places.shape[1] :].sum())

    def residues(self, prime: int, root: int, times: int = 1) -> Any:
        values = [sum(c * pow(root, k, prime) for k, c in enumerate(x)) for x in self._distinct]
        return np.array([value * times % prime for value in values], np.ulonglong)[self._places]

    @cached_property
    def primes(self) -> list[tuple[int, int]]:
        """With a root for each."""
        size = self._places.shape[1]
        bits = size * (self.norm_bits.max() + 1 + math.log2(size) / 2)
        return _roots_modulo_primes(self._field, min(_MOST_PRIMES, int(bits) // PRIME_BITS + 1))

    @cached_property
    def for_minors(self) -> tuple[Any, ...]:
        """The arguments of `Minors`, which may only be asked whether rows are dependent."""
        table = np.array([self.residues(prime, root, WORD) for prime, root in self.primes])
        bits = np.repeat(np.ceil(self.norm_bits).astype(np.intc)[:, None], table.shape[2], axis=1)
        return *moduli_of([prime for prime, _ in self.primes]), table, bits


def _element(number: Any) -> Any:
    if isinstance(number, AlgebraicNumber):
        return number.element
    return fmpq_poly([fmpq(*number.as_integer_ratio())])


class FieldAlgebra(ExactAlgebra):
    @cached_property
    def _modular(self) -> tuple[int, list[list[int]], Minors]:
        """A prime, the normals modulo it under a random map to three dimensions, and minors."""
        columns = sorted({column for normal in self.normals for column in normal} | {0, 1, 2})
        integral, draw = _Integral(self.normals, columns), random.Random(0).getrandbits
        prime, root = integral.primes[0]
        axes = np.array([[draw(60) for _ in range(3)] for _ in columns], object)
        shadows = integral.residues(prime, root).astype(object) @ axes % prime
        return prime, shadows.tolist(), Minors(*integral.for_minors)

    def lines_through(self, row: int, others: Sequence[int]) -> list[list[int]]:
        """Rows on one line with `row` have shadows of one slope. Minors confirm the converse."""
        prime, shadows, minors = self._modular
        (a, b, c), lines = shadows[row], dict[int, list[int]]()
        try:
            for other in others:
                x, y, z = shadows[other]
                slope = (y * a - x * b) * pow(z * a - x * c, -1, prime) % prime
                lines.setdefault(slope, []).append(other)
        except ValueError:  # a divisor is 0 by chance
            return self._lines_exactly(row, others)
        found = [line for line in lines.values() if len(line) > 1]
        is_sure = all(
            minors.proves_dependent((row, line[0], k)) for line in found for k in line[1:]
        )
        return found if is_sure else self._lines_exactly(row, others)


class FieldCoordinates:
    """As `Coordinates`, but `rows` have the planes' exact coordinates, on their own scale."""

    def __init__(self, normals: Sequence[Vector], preferred: Sequence[int]) -> None:
        dual = sorted(ExactAlgebra([normals[plane] for plane in preferred]).dual_basis.items())
        self.basis = np.array([preferred[place] for place, _ in dual], np.intc)
        self.columns = sorted({~key for _, point in dual for key in point if key < 0})
        self.rows: list[dict[int, Any]] = [{} for _ in normals]
        self._points: list[dict[int, Any]] = [{} for _ in dual]
        for axis, (own, point) in enumerate(dual):
            scale = quotient(1, point[own])
            for key, value in point.items():
                if key < 0:
                    self._points[axis][~key] = value * scale
                else:
                    self.rows[preferred[key]][axis] = value * scale
        self.largest = [max(map(abs, row.values())) for row in self.rows]
        self.unit = np.zeros((len(normals), len(dual)))
        for out, row, largest in zip(self.unit, self.rows, self.largest):
            out[list(row)] = _rounded_over(row.values(), largest)

    def points(self, columns: int) -> Floats:
        largest = max(abs(value) for point in self._points for value in point.values())
        points = np.zeros((len(self._points), columns))
        for out, point in zip(points, self._points):
            out[list(point)] = _rounded_over(point.values(), largest)
        return points


def _rounded_over(values: Any, divisor: Any) -> list[float]:
    """Each quotient, rounded once. It is 0 only if the value is."""
    inverse, rounded = quotient(1, divisor), []
    for value in values:
        nearest = float(value * inverse)
        is_lost = value and abs(nearest) < TINY
        rounded.append((TINY if value > 0 else -TINY) if is_lost else nearest)
    return rounded


class FieldEchelon(ExactEchelon):
    """No kernel has the integers that it would need for rays, so doubts come back to Python."""

    _own: Any

    def __init__(self, normals: Sequence[Vector]) -> None:
        Echelon.__init__(self)
        self.normals, self._own = normals, FieldCoordinates(normals, range(len(normals))[::-1])
        self.basis, self.unit = self._own.basis, self._own.unit
        self._integral = _Integral(normals, self._own.columns)
        self.zero = self._least_value()

    def __reduce__(self) -> tuple[Any, ...]:
        return FieldEchelon, (self.normals,)

    @property
    def steady(self) -> Any:
        return self._own

    def _least_value(self) -> float:
        """Lemma 11 of docs/exactness.md."""
        factors = self._integral.factors
        largest = max(_log2_above(x * factor) for x, factor in zip(self._own.largest, factors))
        return float(2 ** -(self._integral.norm_bound() + largest)) / (2 * len(self.basis))

    def small_integers(self, most: int) -> None:
        return None

    def reduced_integers(self) -> None:
        return None

    def minors(self) -> Minors:
        return Minors(*self._integral.for_minors)

    def exact_rays(self) -> None:
        return None

    def values_on_ray(self, walls: Sequence[int], dimension: int) -> Floats:
        point = null_space([self._own.rows[wall] for wall in walls], dimension)[0]
        length = sum(map(abs, point.values()))
        values: Floats = self.unit[:, list(point)] @ _rounded_over(point.values(), length)
        for plane in np.flatnonzero(np.abs(values) < (dimension + 4) * 2.0**-50).tolist():
            product = sum(value * point.get(k, 0) for k, value in self._own.rows[plane].items())
            values[plane] = (
                product and _rounded_over([product], length * self._own.largest[plane])[0]
            )
        return values


def _log2_above(positive: Any) -> float:
    return math.log2(math.floor(Fraction(1) * positive) + 1)
