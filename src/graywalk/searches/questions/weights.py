"""A search's `weights`: check them, and turn them into integers whose sums are exact.

A float is a whole multiple of some power of two, and so is a sum of floats. Each weight is cut into
*lanes* of so few bits that the sums of a lane fit the significand of a float.
"""

import math
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.family import Family
from graywalk.engine.sums.running import as_floats
from graywalk.errors import InputError, brief

_FLOAT_LANE = 51  # bits for a sum that `as_floats` can take
_WHOLE_LANE = 62  # bits for a sum of integers, which leaves room for the difference of two


class Weights:
    """`lanes` has the shape of the weights of one component, and then an axis for all lanes.

    Those are the lanes of each component in turn, from the highest. For floats, `units[c, k]` is
    what 1 stands for in lane k of component c.
    """

    def __init__(self, weights: Any, family: Family) -> None:
        array, form = _as_array(weights), family.form
        shape = _shape(family)
        if (
            array.shape[: len(shape)] != shape
            or array.ndim > len(shape) + 1
            or 0 in array.shape[len(shape) :]
        ):
            raise InputError(
                f"the weights for {family} must have the shape {shape}, with one more axis if each "
                f"is a vector; these have {array.shape}"
            )
        self.vector_shape = array.shape[len(shape) :]
        array = array.reshape(*shape, math.prod(self.vector_shape))
        headroom = (2 * form.width).bit_length()  # a flip may add a weight twice
        self.units: Any = None
        self._bits, self._denominator = _WHOLE_LANE - headroom, 1
        if array.dtype.kind == "f":
            parts, self.units = _float_lanes(array, _FLOAT_LANE - headroom)
        else:
            parts = self._whole_lanes(array)
        self._count = len(parts)
        self.lanes = np.stack(parts, axis=-1).reshape(*shape, array.shape[-1] * len(parts))

    def _whole_lanes(self, array: NDArray[Any]) -> list[NDArray[np.longlong]]:
        if array.dtype.hasobject:
            self._denominator = math.lcm(*(number.denominator for number in array.flat))
            array = np.frompyfunc(int, 1, 1)(array * self._denominator)
        largest = max(int(array.max(initial=0)), -int(array.min(initial=0)))
        if not largest >> self._bits:
            return [array.astype(np.longlong)]
        array, mask = array.astype(object), (1 << self._bits) - 1
        top, *shifts = reversed(range(0, largest.bit_length(), self._bits))
        parts = [array >> top, *(array >> shift & mask for shift in shifts)]
        return [part.astype(np.longlong) for part in parts]

    @property
    def are_machine_numbers(self) -> bool:
        """Whether each component of a sum is a float, or an integer of one lane."""
        return self.units is not None or self._count == self._denominator == 1

    def sums(self, lanes: NDArray[np.longlong]) -> NDArray[Any]:
        """From the sums of each lane, which are the rows of `lanes`."""
        if self.units is not None:
            sums = as_floats(lanes, self.units)
        elif self.are_machine_numbers:
            sums = np.ascontiguousarray(lanes.T).view(np.int64)
        else:
            sums = 0
            for lane in lanes.reshape(-1, self._count, lanes.shape[1]).transpose(1, 2, 0):
                sums = (sums << self._bits) + lane.astype(object)
            sums = sums if self._denominator == 1 else sums * Fraction(1, self._denominator)
        return sums.reshape(-1, *self.vector_shape)  # type: ignore[no-any-return]


def _shape(family: Family) -> tuple[int, ...]:
    form = family.form
    if form.weighting is None:
        raise InputError(
            f"{family} has no sum of weights; strings, regions, orientations, combinations, "
            "permutations and products have one. Give a function of a row"
        )
    entries = form.values.stop - form.values.start
    shapes = {"by column": (form.width,), "by entry": (entries,), "by both": (form.width, entries)}
    return shapes[form.weighting]


def _as_array(weights: Any) -> NDArray[Any]:
    """Of finite floats, of machine integers, or of Python's integers and fractions."""
    is_array = hasattr(weights, "__array__")
    try:
        array = np.asarray(weights) if is_array else np.array(weights, object)
    except ValueError:
        raise InputError("the weights have rows of different lengths") from None
    if np.ma.is_masked(weights):
        raise InputError("some weights are masked; fill them in")
    if array.dtype.hasobject:
        numbers = [_number(entry, place) for place, entry in np.ndenumerate(array)]
        has_floats = any(type(number) is float for number in numbers)
        array = np.array(numbers, float if has_floats else object).reshape(array.shape)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"the weights must be real numbers, not {array.dtype}")
    if array.dtype.kind == "f" and not np.isfinite(array := array.astype(float)).all():
        place = np.argwhere(~np.isfinite(array))[0].tolist()
        raise InputError(f"the weight at {place} is {array[tuple(place)]}; give a finite number")
    return array


def _number(entry: Any, place: tuple[int, ...]) -> int | Fraction | float:
    if isinstance(entry, int | np.integer | np.bool_):
        return int(entry)
    if isinstance(entry, Rational) and isinstance(entry.numerator, int):
        return Fraction(entry.numerator, int(entry.denominator))
    if isinstance(entry, Decimal) and entry.is_finite():
        return Fraction(entry)
    if isinstance(entry, float | np.floating | Decimal):
        return float(entry)
    if hasattr(entry, "as_integer_ratio"):
        return Fraction(*map(int, entry.as_integer_ratio()))
    raise TypeError(
        f"the weight at {list(place)} is {brief(entry)}; weights must be a table of real numbers"
    )


def _float_lanes(array: NDArray[np.float64], bits: int) -> tuple[list[Any], NDArray[np.float64]]:
    """At least two lanes, and for each component and lane its unit.

    Each takes the next bits of what is left of a component's weights, so no subtraction rounds.
    """
    axes, parts, units = tuple(range(array.ndim - 1)), list[Any](), []
    while len(parts) < 2 or array.any():
        exponents = np.frexp(np.abs(array).max(axis=axes, initial=0))[1]
        if exponents.max() + _FLOAT_LANE - bits > 1023:
            raise InputError("a sum of these weights could overflow a float; scale them down")
        units.append(unit := np.ldexp(1.0, np.maximum(exponents - bits, -1074)))
        parts.append(np.trunc(array / unit).astype(np.longlong))
        array = array - parts[-1] * unit
    return parts, np.column_stack(units)
