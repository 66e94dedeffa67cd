"""Users' numbers as exact ones. A float means the decimal that it prints as."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.algebraic.expressions import EXACT_DIGITS as EXACT_DIGITS
from graywalk.algebraic.expressions import read_form
from graywalk.arguments import plain_minus
from graywalk.arrangements.linear_algebra.exact import primitive
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.errors import InputError, LimitError, brief
from graywalk.foreign.numbers import exact, scalar

Number = int | Fraction | Decimal
"""A `Decimal` marks a value that may have been rounded.

An `AlgebraicNumber` goes by this type too.
"""


class Rounded(Decimal):
    """An exact number that had to be rounded, such as π. `reason` says why."""

    reason: str


DEFAULT_TOLERANCE = 1e-9

_NUMBER = re.compile(
    r"(?P<top>[-+]?[0-9]+)(?:\s*/\s*(?P<bottom>[-+]?[0-9]+))?"
    r"|[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE](?P<exponent>[-+]?[0-9]+))?"
)


_IN_BRACKETS = re.compile(r"\s*\(\s*([0-9.,]+(?:[eE][-+]?[0-9]+)?)\s*\)\s*")
_EXPRESSION = re.compile(r"[(^\u221a]")


def is_algebraic(number: Any) -> bool:
    """Of a checked number, whether it is irrational."""
    return not isinstance(number, int | Fraction | Decimal)


def is_numeral(text: str) -> bool:
    return _NUMBER.fullmatch(plain_minus(text).strip()) is not None


def parse_number(text: str, place: str) -> Number:
    """Read an integer, `1/3`, `0.25` or `1e-3`."""
    limits.DIGITS.check(len(text), place)
    match = _NUMBER.fullmatch(plain_minus(text).strip())
    if match is None:
        found = f"{brief(text.strip())} is no finite number" if text.strip() else "an empty cell"
        raise InputError(f"{place}: {found}; write a number like 3, -0.5 or 1/3")
    # Going through Decimal avoids Python's cap on the digits of int(text).
    if match["top"] is None:
        limits.EXPONENT.check(abs(int(Decimal(match["exponent"] or 0))), place)
        return Decimal(match[0])
    top, bottom = int(Decimal(match["top"])), int(Decimal(match["bottom"] or 1))
    if bottom == 0:
        raise InputError(f"{place}: {brief(text.strip())} divides by zero")
    return top if bottom == 1 else Fraction(top, bottom)


def as_number(value: Any, place: str) -> Number:
    """Take a number from text, from Python or from any library."""
    value = scalar(value, place)
    if isinstance(value, str) and _EXPRESSION.search(value):
        return _from_expression(value, place)
    if isinstance(value, Rounded) or (
        type(value).__module__ == "graywalk" and hasattr(value, "field")
    ):
        return value  # type: ignore[no-any-return]
    if isinstance(value, str | float | np.floating | Decimal):
        return parse_number(str(value), place)
    if (rational := exact(value, place)) is not None:
        return rational
    if callable(getattr(value, "parent", None)):
        return _exact_or_rounded("from_sage", value, place)
    if hasattr(value, "free_symbols"):
        return _exact_or_rounded("from_sympy", value, place)
    if hasattr(value, "__float__") and not isinstance(value, complex | np.generic | np.ndarray):
        return _rounded(value, place)
    raise TypeError(f"{place}: {brief(value)} is not a real number")


def _from_expression(text: str, place: str) -> Number:
    if amount := _IN_BRACKETS.fullmatch(text):
        raise InputError(
            f"{place}: {brief(text.strip())} may be {amount[1]}, or negative as in accounting; "
            f"write {amount[1]} or -{amount[1]}"
        )
    form = read_form(text, place, parse_number)
    for name in sorted(form.keys() - {""}):
        raise InputError(f"{place}: {brief(name)} in {brief(text.strip())} is no number")
    return form.get("", 0)  # type: ignore[no-any-return]


def _exact_or_rounded(converter: str, value: Any, place: str) -> Number:
    """A float of SymPy's or SageMath's is like any other."""
    if getattr(value, "is_Float", False) or hasattr(value, "as_integer_ratio"):
        return _rounded(value, place)
    from graywalk.algebraic import foreign

    reason = "is not known to be algebraic"
    try:
        if (found := getattr(foreign, converter)(value)) is not None:
            return found  # type: ignore[no-any-return]
    except LimitError as error:
        reason = f"has too high a degree: {error}"
    except ZeroDivisionError:
        raise InputError(f"{place}: {brief(value)} divides by zero") from None
    rounded = Rounded(_rounded(value, place))  # type: ignore[arg-type]
    rounded.reason = f"{place}: {brief(value)} {reason}"
    return rounded


def _rounded(value: Any, place: str) -> Number:
    try:
        rounded = float(value)
    except (TypeError, ValueError):
        raise InputError(f"{place}: {brief(value)} is not a real number") from None
    except OverflowError:
        raise LimitError(f"{place}: {brief(value)} is too large to round") from None
    return parse_number(repr(rounded), place)


def negated(number: Any) -> Any:
    """The minus operator would round a long `Decimal`."""
    return number.copy_negate() if isinstance(number, Decimal) and number else -number


def exactly(number: Any) -> Any:
    """Of a type whose arithmetic never rounds."""
    return Fraction(number) if isinstance(number, Decimal) else number


def is_approximate(number: Number) -> bool:
    """Whether it is a decimal of more than nine significant digits."""
    if not isinstance(number, Decimal):
        return False
    return any(number.as_tuple().digits[EXACT_DIGITS:])


def integer_vector(row: Sequence[Number]) -> Vector:
    """The primitive vector in its direction."""
    try:
        ratios = {column: cell.as_integer_ratio() for column, cell in enumerate(row) if cell}
    except AttributeError:
        cells = (cell if is_algebraic(cell) else Fraction(cell) for cell in row)
        return primitive({column: cell for column, cell in enumerate(cells) if cell})  # type: ignore[misc]
    scale = math.lcm(*[bottom for _, bottom in ratios.values()])
    return primitive({column: top * (scale // bottom) for column, (top, bottom) in ratios.items()})
