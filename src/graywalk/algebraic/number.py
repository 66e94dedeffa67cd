"""An irrational real algebraic number, which computes together with integers and fractions."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import total_ordering
from itertools import count
from typing import Any

from flint import fmpq, fmpq_poly

from graywalk.algebraic.fields import (
    FIRST_BITS,
    Interval,
    RealField,
    compositum,
    field_of,
    real_roots,
)
from graywalk.errors import InputError, brief
from graywalk.public import Public, public


def _as_fraction(rational: Any) -> Fraction:
    return Fraction(int(rational.p), int(rational.q))


def _rounded(rational: Any) -> float:
    try:
        return int(rational.p) / int(rational.q)
    except OverflowError:
        return math.inf if rational > 0 else -math.inf


def _binary(operation: Callable[[RealField, Any, Any], Any], on_floats: Any) -> tuple[Any, Any]:
    """A method and its reflection. With a float, the result is a float, as for a `Fraction`."""

    def method(self: "AlgebraicNumber", other: Any, is_reflected: bool = False) -> Any:
        if isinstance(other, AlgebraicNumber):
            field, ours, theirs = _in_one_field(self, other)
        elif isinstance(other, int | Fraction | Decimal):
            field, ours, theirs = (
                self.field,
                self.element,
                fmpq_poly([fmpq(*other.as_integer_ratio())]),
            )
        elif isinstance(other, float):
            return on_floats(other, float(self)) if is_reflected else on_floats(float(self), other)
        else:
            return NotImplemented
        return number_in(
            field,
            operation(field, theirs, ours) if is_reflected else operation(field, ours, theirs),
        )

    return method, lambda self, other: method(self, other, True)


def _quotient(field: RealField, above: Any, below: Any) -> Any:
    if below.degree() < 0:
        raise ZeroDivisionError("division by zero")
    return above * field.inverse(below) % field.modulus


@public
@total_ordering
class AlgebraicNumber:
    """An irrational entry of an exact `Arrangement`, as `normals` and `offsets` give it back.

    It has exact arithmetic and comparisons, also with integers and fractions, and a rational result
    is one of those. `float(x)` rounds it correctly, and `sympy.sympify(x)` converts it. You need
    not make one: give SymPy's or SageMath's numbers, or text such as `"sqrt(5)"`.

    Args:
        polynomial: The integer coefficients of a monic irreducible polynomial, from the constant.
        root: Which of its real roots is θ, counted from 0 at the least.
        coefficients: The number, as a polynomial in θ with rational coefficients.

    Raises:
        InputError: If the polynomial is not of that kind or has no such root, or if the number is
            rational.

    >>> phi = AlgebraicNumber([-1, -1, 1], 1)
    >>> phi * phi - phi, float(phi)
    (1, 1.618033988749895)
    """

    __slots__ = ("_float", "element", "field")
    field: RealField
    element: Any
    _float: float | None

    def __init__(
        self, polynomial: Sequence[int], root: int, coefficients: Sequence[Any] = (0, 1)
    ) -> None:
        whole = tuple(map(operator.index, polynomial))
        factors = fmpq_poly(list(whole)).factor()[1]
        if whole[-1:] != (1,) or [times for _, times in factors] != [1]:
            raise InputError(f"{brief(polynomial)} is no monic irreducible polynomial")
        if not 0 <= operator.index(root) < len(real_roots(whole, FIRST_BITS)):
            raise InputError(f"{brief(polynomial)} has no real root number {root}")
        self.field, self._float = field_of(whole, operator.index(root)), None
        element = fmpq_poly([fmpq(*Fraction(c).as_integer_ratio()) for c in coefficients])
        self.element = element % self.field.modulus
        if self.element.degree() < 1:
            raise InputError("that number is rational; give an int or a Fraction")

    def __reduce__(self) -> tuple[Any, ...]:
        coefficients = tuple(map(_as_fraction, self.element.coeffs()))
        return Public("AlgebraicNumber"), (self.field.coefficients, self.field.place, coefficients)

    def __repr__(self) -> str:
        return f"<algebraic number {self._nearest():.12g}>"

    def _sympy_(self) -> Any:
        import sympy

        theta = sympy.rootof(
            sympy.Poly(self.field.coefficients[::-1], sympy.Dummy()), self.field.place
        )
        return sum(
            sympy.Rational(int(c.p), int(c.q)) * theta**k
            for k, c in enumerate(self.element.coeffs())
        )

    def _intervals(self) -> Iterator[Interval]:
        """Ever narrower ones."""
        return (self.field.interval(self.element, FIRST_BITS << k) for k in count())

    def _nearest(self) -> float:
        if self._float is None:
            ends = (tuple(map(_rounded, interval)) for interval in self._intervals())
            self._float = next(low for low, high in ends if low == high)
        return self._float

    def __float__(self) -> float:
        if math.isinf(nearest := self._nearest()):
            raise OverflowError("this algebraic number is too large for a float")
        return nearest

    def __floor__(self) -> int:
        return next(
            int(low.floor()) for low, high in self._intervals() if low.floor() == high.floor()
        )

    def __ceil__(self) -> int:
        return math.floor(self) + 1

    def _is_positive(self) -> bool:
        if nearest := self._nearest():
            return nearest > 0
        return next(bool(low > 0) for low, high in self._intervals() if (low > 0) == (high > 0))

    def __hash__(self) -> int:
        return hash(self._nearest())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AlgebraicNumber):
            return False if isinstance(other, int | float | Fraction | Decimal) else NotImplemented
        if self.field is not other.field and self._nearest() != other._nearest():
            return False
        _, ours, theirs = _in_one_field(self, other)
        return bool(ours == theirs)

    def __lt__(self, other: Any) -> bool:
        if isinstance(other, float | Decimal) and not math.isfinite(other):
            return bool(other > 0)
        if isinstance(other, AlgebraicNumber) and self._nearest() != other._nearest():
            return self._nearest() < other._nearest()
        gap = self - (Fraction(other) if isinstance(other, float) else other) if other else self
        return not gap._is_positive() if isinstance(gap, AlgebraicNumber) else bool(gap < 0)

    __add__, __radd__ = _binary(lambda _, x, y: x + y, operator.add)
    __sub__, __rsub__ = _binary(lambda _, x, y: x - y, operator.sub)
    __mul__, __rmul__ = _binary(lambda field, x, y: x * y % field.modulus, operator.mul)
    __truediv__, __rtruediv__ = _binary(_quotient, operator.truediv)

    def __neg__(self) -> Any:
        negative = number_in(self.field, -self.element)
        negative._float = self._float and -self._float
        return negative

    def __pos__(self) -> "AlgebraicNumber":
        return self

    def __abs__(self) -> Any:
        return self if self._is_positive() else -self

    def __pow__(self, exponent: int) -> Any:
        power: Any = 1
        for bit in f"{abs(operator.index(exponent)):b}":
            power = power * power * (self if bit == "1" else 1)
        return power if exponent >= 0 else Fraction(1) / power


def number_in(field: RealField, element: Any) -> Any:
    """An `int`, a `Fraction` or an `AlgebraicNumber`, from a polynomial that is reduced."""
    if element.degree() < 1:
        constant = element[0]
        return int(constant.p) if constant.q == 1 else _as_fraction(constant)
    number = AlgebraicNumber.__new__(AlgebraicNumber)
    number.field, number.element, number._float = field, element, None
    return number


def _in_one_field(one: AlgebraicNumber, other: AlgebraicNumber) -> tuple[RealField, Any, Any]:
    if one.field is other.field:
        return one.field, one.element, other.element
    field, ours, theirs = compositum(one.field, other.field)
    return field, field.substituted(one.element, ours), field.substituted(other.element, theirs)


def mover_to_one_field(numbers: Iterable[AlgebraicNumber]) -> Callable[[AlgebraicNumber], Any]:
    """A function that gives each of these as an element of one field that holds them all."""
    first, *others = sorted(dict.fromkeys(x.field for x in numbers), key=lambda f: -f.degree)
    field, generators = first, {first: fmpq_poly([0, 1])}
    for other in others:
        larger, ours, theirs = compositum(field, other)
        if larger is not field:
            generators = {f: larger.substituted(element, ours) for f, element in generators.items()}
        field, generators[other] = larger, theirs

    def moved(x: AlgebraicNumber) -> Any:
        return (
            x
            if x.field is field
            else number_in(field, field.substituted(x.element, generators[x.field]))
        )

    return moved
