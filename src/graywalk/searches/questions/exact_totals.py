"""Totals that do not depend on how their terms are grouped.

A total is a pair of a tag and its data:

- "number": the sum of all but the floats, the finite floats in units of 2^-1074 (or None if there
  was no float), and the sum of the infinite ones.
- "tuple" or "complex": a list of the totals of each entry, or of the real and imaginary parts.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.sums import totals
from graywalk.errors import InputError

Total = tuple[str, Any]


def of_array(array: NDArray[Any]) -> Total | None:
    """None if a float is NaN."""
    if array.ndim > 1:
        parts = [of_array(np.ascontiguousarray(column)) for column in array.T]
        return None if None in parts else ("tuple", parts)
    if array.dtype.kind == "f":
        if (units := totals.of_floats(array)) is not None:
            return of_number(units, is_float=True)
        # Beside an infinity, the finite terms do not matter.
        least, greatest = float(array.min()), float(array.max())
        endless = sum(x for x in (least, greatest) if math.isinf(x))
        return None if math.isnan(least) else ("number", (0, 0, endless))
    if array.dtype.kind == "b":
        whole = int(np.count_nonzero(array))
    else:
        whole = totals.of_integers(array) if array.dtype == np.int64 else sum(array.tolist())
    return of_number(whole, is_float=False)


def of_number(total: int, is_float: bool) -> Total:
    """A sum of floats is given in its units."""
    return "number", (0, total, 0.0) if is_float else (total, None, 0.0)


def of_values(values: list[Any]) -> Total:
    kinds = set(map(type, values))
    if kinds & {tuple, np.ndarray}:
        if not kinds <= {tuple, np.ndarray} or len(set(map(len, values))) > 1:
            raise _unlike()
        rows = (value if type(value) is tuple else value.tolist() for value in values)
        return "tuple", [of_values(list(column)) for column in zip(*rows)]
    if complex in kinds:
        return "complex", [of_values([x.real for x in values]), of_values([x.imag for x in values])]
    floats = np.array([x for x in values if isinstance(x, float)])
    others = sum(x for x in values if not isinstance(x, float))
    is_finite = np.isfinite(floats)
    units = totals.of_floats(floats[is_finite]) if len(floats) else None
    return "number", (others, units, sum(floats[~is_finite].tolist(), 0.0))


def _unlike() -> InputError:
    return InputError("the values to add must all be numbers, or all tuples of one length")


def added(one: Total, other: Total) -> Total:
    if {one[0], other[0]} == {"number", "complex"}:
        zero = "number", (0, None, 0.0)
        one, other = (x if x[0] == "complex" else ("complex", [x, zero]) for x in (one, other))
    if one[0] != other[0] or len(one[1]) != len(other[1]):
        raise _unlike()
    if one[0] != "number":
        return one[0], list(map(added, one[1], other[1]))
    (others, units, endless), (more, more_units, more_endless) = one[1], other[1]
    units = more_units if units is None else units + (more_units or 0)
    return "number", (others + more, units, endless + more_endless)


def multiplied(total: Total, count: int) -> Total:
    """So many copies of it, added up. There is at least one."""
    tag, data = total
    if tag != "number":
        return tag, [multiplied(part, count) for part in data]
    others, units, endless = data
    return tag, (others * count, units and units * count, endless)


def divided(total: Total, denominator: int) -> Total:
    """Of integers, or of tuples of them."""
    tag, data = total
    if tag == "tuple":
        return tag, [divided(part, denominator) for part in data]
    return tag, (Fraction(data[0], denominator), *data[1:])


def value_of(total: Total) -> Any:
    """Floats are rounded just once, as by `math.fsum`."""
    tag, data = total
    if tag != "number":
        parts = tuple(map(value_of, data))
        return parts if tag == "tuple" else complex(*parts)
    others, units, endless = data
    if math.isnan(endless):
        raise InputError("the values include both infinities, or NaN, and so have no sum")
    if units is None or endless:
        return endless or others
    exact = Fraction(units, 1 << -totals.UNIT_EXPONENT)
    try:
        return (
            float(exact + others) if isinstance(others, int | Fraction) else others + float(exact)
        )
    except OverflowError:
        return math.inf if exact + others > 0 else -math.inf
