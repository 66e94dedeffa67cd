"""Real number fields Q(θ), and the least field that holds two of them.

The generator θ is a real root of a monic irreducible polynomial with integer coefficients. An
element is a polynomial in θ of lower degree. It is 0 only if that polynomial is, and otherwise a
fine enough approximation of θ gives its sign.
"""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache
from itertools import count
from typing import Any

import flint
from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from graywalk import limits

Interval = tuple[Any, Any]
"""Two rationals with a number between them."""

FIRST_BITS = 96
_lock = threading.RLock()


@contextmanager
def _precision(bits: int) -> Iterator[None]:
    """FLINT has one precision for the whole process."""
    with _lock:
        usual, flint.ctx.prec = flint.ctx.prec, bits
        try:
            yield
        finally:
            flint.ctx.prec = usual


def _as_rational(exact: Any) -> Any:
    mantissa, exponent = exact.man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


@lru_cache(maxsize=256)
def real_roots(coefficients: tuple[int, ...], bits: int) -> list[Interval]:
    """Of an irreducible polynomial, in increasing order, each to about so many bits."""
    with _precision(bits):
        balls = [
            z.real for z, _ in fmpz_poly(list(coefficients)).complex_roots() if z.imag.is_zero()
        ]
        pairs = [(_as_rational(ball.mid()), _as_rational(ball.rad())) for ball in balls]
    return sorted((middle - radius, middle + radius) for middle, radius in pairs)


class RealField:
    """θ is the real root number `place`, from the least, of `coefficients`, from the constant."""

    def __init__(self, coefficients: tuple[int, ...], place: int) -> None:
        self.coefficients, self.place, self.degree = coefficients, place, len(coefficients) - 1
        self.modulus = fmpq_poly(list(coefficients))

    def __reduce__(self) -> tuple[Any, ...]:
        return field_of, (self.coefficients, self.place)

    def interval(self, element: Any, bits: int) -> Interval:
        """Around its value. Its slope near θ is below the sum of the magnitudes of the terms."""
        low, high = real_roots(self.coefficients, bits)[self.place]
        reach = max(-low, high).ceil() + 1
        slope = fmpq(
            self.degree**2 * reach**self.degree << element.numer().height_bits(), element.denom()
        )
        middle, radius = element(low), slope * (high - low)
        return middle - radius, middle + radius

    def inverse(self, element: Any) -> Any:
        return element.xgcd(self.modulus)[1]

    def substituted(self, polynomial: Any, element: Any) -> Any:
        """By Horner's rule."""
        value = fmpq_poly()
        for coefficient in reversed(polynomial.coeffs()):
            value = (value * element + coefficient) % self.modulus
        return value

    def powers(self, element: Any, how_many: int, start: Any = 1) -> Any:
        """A matrix whose columns are the elements `start`, `start * element` and so on."""
        power, columns = fmpq_poly([1]) * start, []
        for _ in range(how_many):
            columns += [power[k] for k in range(self.degree)]
            power = power * element % self.modulus
        return fmpq_mat(how_many, self.degree, columns).transpose()

    def minimal_polynomial(self, element: Any) -> Any:
        """The characteristic polynomial of multiplying by it is a power of that."""
        whole = self.powers(GENERATOR, self.degree, element).charpoly()
        return whole // whole.gcd(whole.derivative())

    def conjugate_sizes(self, elements: Sequence[Any]) -> list[list[float]]:
        """For each element and each of its conjugates, a bound on log2 of the magnitude."""
        with _precision(FIRST_BITS):
            roots = [root for root, _ in fmpz_poly(list(self.coefficients)).complex_roots()]
            sizes = [[abs(x.numer()(root)).upper().man_exp() for root in roots] for x in elements]
        return [
            [math.log2(int(m) or 1) + int(e) - math.log2(int(x.denom())) + 1e-9 for m, e in row]
            for x, row in zip(elements, sizes)
        ]

    def roots_modulo_primes(self, above: int) -> Iterator[tuple[int, int]]:
        """Each prime past `above` modulo which the polynomial has a root, with one such root."""
        for odd in count(above | 1, 2):
            if flint.fmpz(odd).is_prime():
                for root, _ in flint.nmod_poly(list(self.coefficients), odd).roots()[:1]:
                    yield odd, int(root)


GENERATOR = fmpq_poly([0, 1])


@cache
def field_of(coefficients: tuple[int, ...], place: int) -> RealField:
    """Always the same object, so that two numbers are quickly seen to share a field."""
    limits.FIELD_DEGREE.check(len(coefficients) - 1, "these algebraic numbers")
    return RealField(coefficients, place)


def chosen_root(polynomial: Any, may_be: Callable[[Interval, int], bool]) -> tuple[RealField, Any]:
    """The field of one real root, and that root as an element of it.

    `may_be(interval, bits)` is true for the wanted root, and at enough bits for no other.
    """
    factors = [tuple(map(int, factor.coeffs())) for factor, _ in polynomial.numer().factor()[1]]
    left = [(f, place) for f in factors for place in range(len(real_roots(f, FIRST_BITS)))]
    for bits in (FIRST_BITS << k for k in count()):
        left = [(f, place) for f, place in left if may_be(real_roots(f, bits)[place], bits)]
        if len(left) < 2:
            break
    if not left:
        raise ArithmeticError("no real root fits")
    ((factor, place),) = left
    # The root times the leading coefficient, which is positive, is an algebraic integer.
    lead, degree = factor[-1], len(factor) - 1
    monic = (*(c * lead ** (degree - 1 - k) for k, c in enumerate(factor[:-1])), 1)
    field = field_of(monic, place)
    return field, GENERATOR / lead % field.modulus


def overlap(one: Interval, other: Interval) -> bool:
    return bool(one[0] <= other[1] and other[0] <= one[1])


@lru_cache(maxsize=1024)
def compositum(one: RealField, other: RealField) -> tuple[RealField, Any, Any]:
    """A field that holds both, and their generators in it. It is one of them if that will do.

    For all but a few whole c, the sums θ + cη of their conjugates differ, and then θ + cη generates
    it. Those sums are the roots of P, and θ is G/P' at θ + cη: the rational univariate
    representation of Rouillier (1999).
    """
    if other.degree > one.degree:
        field, theirs, ours = compositum(other, one)
        return field, ours, theirs
    for c in count(1):
        of_sums, numerator = _univariate_representation(one.coefficients, other.coefficients, c)
        if not of_sums.gcd(of_sums.derivative()).degree():
            break

    def may_be(interval: Interval, bits: int) -> bool:
        (a, b), (x, y) = (real_roots(f.coefficients, bits)[f.place] for f in (one, other))
        return overlap(interval, (a + c * x, b + c * y))

    field, _ = chosen_root(of_sums, may_be)
    ours = numerator * field.inverse(of_sums.derivative() % field.modulus) % field.modulus
    theirs = (GENERATOR - ours) / c
    if field.degree > one.degree:
        return field, ours, theirs
    in_ours = field.powers(ours, field.degree).solve(field.powers(ours, 1, theirs))
    return one, GENERATOR, fmpq_poly(in_ours.entries())


def _univariate_representation(one: Sequence[int], other: Sequence[int], c: int) -> tuple[Any, Any]:
    """P and G, from the sums of (θ + cη)^k and of θ(θ + cη)^k over all pairs of conjugates."""
    size = (len(one) - 1) * (len(other) - 1)
    ours, theirs = _power_sums(one, size + 2), _power_sums(other, size + 1)
    scaled = fmpq_poly([fmpq(s * c**k, math.factorial(k)) for k, s in enumerate(theirs)])

    def mixed_sums(sums: list[int]) -> list[int]:
        """The binomial theorem, as a product of exponential generating functions."""
        product = scaled * fmpq_poly([fmpq(s, math.factorial(k)) for k, s in enumerate(sums)])
        return [int(product[k] * math.factorial(k)) for k in range(size + 1)]

    sums, descending = mixed_sums(ours[:-1]), [1]
    for k in range(1, size + 1):  # Newton's identities
        descending.append(-sum(a * s for a, s in zip(descending, sums[k:0:-1])) // k)
    numerator = fmpz_poly(descending) * fmpz_poly(mixed_sums(ours[1:]))
    return fmpq_poly(descending[::-1]), fmpq_poly([numerator[k] for k in reversed(range(size))])


def _power_sums(coefficients: Sequence[int], how_many: int) -> list[int]:
    """Of the roots of a monic polynomial, from the power 0, by Newton's identities."""
    degree, descending = len(coefficients) - 1, coefficients[::-1]
    sums = [degree]
    for k in range(1, how_many):
        total = sum(descending[j] * sums[k - j] for j in range(1, min(k - 1, degree) + 1))
        sums.append(-total - (k * descending[k] if k <= degree else 0))
    return sums
