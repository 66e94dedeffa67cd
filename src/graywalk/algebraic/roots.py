"""Ways to name an algebraic number: as a radical, a cosine, or a root of a polynomial."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from graywalk import limits
from graywalk.algebraic.fields import GENERATOR, Interval, chosen_root, overlap, real_roots
from graywalk.algebraic.number import AlgebraicNumber, number_in

# A polynomial of far more than the largest degree allowed is not worth factoring.
_OVER_THE_LIMIT = 8


def _check_degree(degree: int) -> None:
    if degree > _OVER_THE_LIMIT * limits.FIELD_DEGREE.most:
        limits.FIELD_DEGREE.check(degree, "this algebraic number")


@lru_cache(maxsize=256)
def radical(x: Any, n: int) -> Any:
    """The positive n-th root of a positive number."""
    if isinstance(x, AlgebraicNumber):
        own = x.field.minimal_polynomial(x.element)
    else:
        own = GENERATOR - (exact := fmpq(*x.as_integer_ratio()))
    _check_degree(own.degree() * n)

    def may_be(interval: Interval, bits: int) -> bool:
        around = (
            x.field.interval(x.element, bits) if isinstance(x, AlgebraicNumber) else (exact, exact)
        )
        return interval[1] > 0 and overlap(
            (max(interval[0], fmpq(0)) ** n, interval[1] ** n), around
        )

    return number_in(*chosen_root(own(GENERATOR**n), may_be))


@lru_cache(maxsize=1024)
def cosine(half_turns: Fraction) -> Any:
    """cos(π · half_turns), by the recurrence of Chebyshev from 2 cos(π / denominator)."""
    _check_degree(half_turns.denominator // _OVER_THE_LIMIT)
    polynomial = fmpz_poly.cos_minpoly(2 * half_turns.denominator)
    limits.FIELD_DEGREE.check(polynomial.degree(), "this cosine")
    coefficients = tuple(map(int, polynomial.coeffs()))
    is_largest = lambda interval, bits: overlap(interval, real_roots(coefficients, bits)[-1])  # noqa: E731
    step = number_in(*chosen_root(fmpq_poly(polynomial), is_largest))
    twice, following = 2, step
    for _ in range(half_turns.numerator % (2 * half_turns.denominator)):
        twice, following = following, step * following - twice
    return twice * Fraction(1, 2)


def root_near(coefficients: Sequence[Fraction], approximation: Callable[[int], Fraction]) -> Any:
    """`approximation(bits)` must be right to so many significant bits. Coefficients ascend."""
    _check_degree(len(coefficients) - 1)

    def may_be(interval: Interval, bits: int) -> bool:
        middle = fmpq(*approximation(bits).as_integer_ratio())
        radius = abs(middle) / 2 ** (bits // 2)  # another program's digits get a wide margin
        return overlap(interval, (middle - radius, middle + radius))

    return number_in(
        *chosen_root(fmpq_poly([fmpq(*c.as_integer_ratio()) for c in coefficients]), may_be)
    )
