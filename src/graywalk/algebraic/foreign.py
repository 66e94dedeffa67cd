"""Take an algebraic number from SymPy or SageMath. Each function gives None for any other."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any

from graywalk.algebraic.roots import cosine, radical, root_near

_HALF = Fraction(1, 2)
_RATIOS = {
    "cos": lambda cos, sin: cos(),
    "sin": lambda cos, sin: sin(),
    "tan": lambda cos, sin: sin() / cos(),
    "cot": lambda cos, sin: cos() / sin(),
    "sec": lambda cos, sin: 1 / cos(),
    "csc": lambda cos, sin: 1 / sin(),
}


def _fraction(rational: Any) -> Fraction:
    return Fraction(int(rational.p), int(rational.q))


@lru_cache(maxsize=4096)
def from_sympy(expression: Any) -> Any:
    """Part by part if all parts are real, since SymPy's minimal polynomials can take minutes."""
    if expression.is_Rational:
        return _fraction(expression)
    if not expression.is_number or expression.is_Float:
        return None
    found = _by_parts(expression)
    return _as_a_whole(expression) if found is None else found


def _by_parts(expression: Any) -> Any:
    import sympy

    name = type(expression).__name__
    if name in _RATIOS and (turns := expression.args[0] / sympy.pi).is_Rational:
        angle = _fraction(turns)
        return _RATIOS[name](lambda: cosine(angle), lambda: cosine(_HALF - angle))
    if name not in ("Add", "Mul", "Pow", "Abs"):
        return None
    parts = list(map(from_sympy, expression.args))
    if any(part is None for part in parts):
        return None
    if name != "Pow":
        return {"Add": sum, "Mul": math.prod, "Abs": lambda x: abs(*x)}[name](parts)  # type: ignore[operator]
    base, exponent = parts
    if not isinstance(exponent, Fraction) or (exponent.denominator > 1 and base <= 0):
        return None
    root = base if exponent.denominator == 1 else radical(base, exponent.denominator)
    return (Fraction(root) if isinstance(root, int) else root) ** exponent.numerator


def _as_a_whole(expression: Any) -> Any:
    import sympy

    if expression.has(sympy.Float) or not expression.is_algebraic or expression.is_real is False:
        return None
    try:
        polynomial = sympy.minimal_polynomial(expression, polys=True)
    except (sympy.polys.polyerrors.NotAlgebraic, NotImplementedError):
        return None
    real, imaginary = expression.evalf(50).as_real_imag()
    if abs(imaginary) > abs(real) / 10**40:
        return None

    def approximation(bits: int) -> Fraction:
        return _fraction(sympy.Rational(sympy.re(expression.evalf(bits // 3 + 5))))

    return root_near(list(map(_fraction, polynomial.all_coeffs()[::-1])), approximation)


def from_sage(value: Any) -> Any:
    """An element of AA, QQbar or a number field with a real embedding, or a symbolic constant."""
    if hasattr(value, "operands"):  # a symbolic expression
        return from_sympy(value._sympy_())
    if not (value.parent().is_exact() and hasattr(value, "minpoly")):
        return None
    try:
        float(value)
    except (TypeError, ValueError):  # it is not real, or its field has no embedding
        return None

    def approximation(bits: int) -> Fraction:
        return _of_sage(value.numerical_approx(prec=2 * bits).real().exact_rational())

    return root_near(list(map(_of_sage, value.minpoly().list())), approximation)


def _of_sage(rational: Any) -> Fraction:
    return Fraction(*map(int, rational.as_integer_ratio()))
