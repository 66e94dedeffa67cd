"""A search's `weights`: check them, and turn them into integers whose sums are exact.

A float is a whole multiple of some power of two, and so is a sum of floats. Each weight is cut into
*lanes* of so few bits that the sums of a lane fit the significand of a float.
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.form import Form
from graywalk.engine.sums.running import as_floats
from graywalk.errors import InputError
from graywalk.searches.questions.weight_labels import by_position
from graywalk.searches.questions.weight_tables import checked_numbers, table_of

_FLOAT_LANE = 51  # bits for a sum that `as_floats` can take
_WHOLE_LANE = 62  # bits for a sum of integers, which leaves room for the difference of two
_HUGE = 2.0**1023  # twice this is infinite


class Weights:
    """An object's sum is that of `terms[place, entry - lowest]` over its places.

    A table of one place serves for all. `lanes` has the same two axes, and then one for all lanes.
    Those are the lanes of each component in turn, from the highest. If a weight is infinite, two
    more count the terms that are inf and -inf. For floats, `units[c, k]` is what 1 stands for in
    lane k of component c. `array` has the numbers, with an axis for their components. `rearranged`
    has the weights by position, if they were not given so.
    """

    def __init__(self, weights: Any, form: Form, name: str, on: str | None = None) -> None:
        """`name` is that of the code, for errors."""
        table, shape = table_of(weights), _shape(form, name)
        cells = by_position(table, form, on)
        array = checked_numbers(cells)
        is_as_given = cells is table.cells or (
            not table.needs_labels and np.array_equal(cells, table.cells)
        )
        self.rearranged: Any = None if is_as_given else array
        if (
            array.shape[: len(shape)] != shape
            or array.ndim > len(shape) + 1
            or 0 in array.shape[len(shape) :]
        ):
            raise InputError(
                f"the weights for {name} must have the shape {shape}, with one more axis if each "
                f"is a vector; these have {array.shape}"
            )
        self.vector_shape, self._form = array.shape[len(shape) :], form
        self.array = array = array.reshape(*shape, math.prod(self.vector_shape))
        headroom = (
            2 * form.width * self.largest_factor
        ).bit_length()  # a flip may add a weight twice
        self.units: Any = None
        self._bits, self.denominator = _WHOLE_LANE - headroom, 1
        is_infinite = abs(array) == math.inf if array.dtype.kind in "fO" else np.False_
        self._has_infinities = bool(is_infinite.any())
        finite = np.where(is_infinite, 0, array) if self._has_infinities else array
        if array.dtype.kind == "f":
            parts, self.units = _float_lanes(finite, _FLOAT_LANE - headroom)
        else:
            parts = self._whole_lanes(finite)
        lanes = self.as_terms(np.stack(parts, axis=-1))
        if self._has_infinities:
            signs = self.as_terms(is_infinite * np.where(array > 0, 1, -1))
            lanes = np.concatenate([lanes, 2 * np.stack([signs, -signs], axis=-1).clip(0)], axis=-1)
            if self.units is not None:
                self.units = np.hstack([self.units, [[_HUGE, -_HUGE]] * len(self.units)])
        self._count = lanes.shape[-1]
        self.lanes = lanes.astype(np.longlong).reshape(
            *lanes.shape[:2], array.shape[-1] * self._count
        )

    @property
    def largest_factor(self) -> int:
        """By which a weight is multiplied in a term."""
        values = self._form.values
        return max(1, -values.start, values.stop - 1) if self._form.weighting == "by column" else 1

    def as_terms(self, weights: NDArray[Any]) -> NDArray[Any]:
        """With an axis for the places and one for the entries."""
        if self._form.weighting == "by column":
            size = weights.nbytes * len(self._form.values)
            limits.require_memory(3 * size, "the table of terms", "take a smaller sum")
            entries = np.array(self._form.values).astype(weights.dtype)
            return np.asarray(weights[:, None] * entries.reshape(-1, *[1] * (weights.ndim - 1)))
        return weights[None] if self._form.weighting == "by entry" else weights

    @property
    def float_terms(self) -> NDArray[np.float64] | None:
        """For single floats, a row for each place with the finite terms that it may have."""
        if self.units is None or self.vector_shape or not self.lanes.size:
            return None
        finite = (
            np.where(np.isfinite(self.array), self.array, 0) if self._has_infinities else self.array
        )
        if self._form.weighting == "by column" and self.largest_factor == 1:
            return finite * [self._form.values.start, 1]
        terms = self.as_terms(finite)[..., 0]
        return np.broadcast_to(terms, (self._form.width, terms.shape[1]))

    @cached_property
    def reach(self) -> int:
        """No lane has a sum of greater magnitude."""
        return self._form.width * int(np.abs(self.lanes).max(initial=0))

    def _whole_lanes(self, array: NDArray[Any]) -> list[NDArray[np.longlong]]:
        if array.dtype.hasobject:
            self.denominator = math.lcm(*(number.denominator for number in array.flat))
            array = np.frompyfunc(int, 1, 1)(array * self.denominator)
        largest = max(int(array.max(initial=0)), -int(array.min(initial=0)))
        if not largest >> self._bits:
            return [array.astype(np.longlong)]
        array, mask = array.astype(object), (1 << self._bits) - 1
        top, *shifts = reversed(range(0, largest.bit_length(), self._bits))
        parts = [array >> top, *(array >> shift & mask for shift in shifts)]
        return [part.astype(np.longlong) for part in parts]

    @property
    def are_machine_numbers(self) -> bool:
        """Whether each component of a sum is a float, or a numerator of one lane."""
        return self.units is not None or self._count == 1

    def sums(self, lanes: NDArray[np.longlong]) -> NDArray[Any]:
        """From the sums of each lane, which are the rows of `lanes`. Of fractions, numerators."""
        if self.units is not None:
            sums = as_floats(lanes, self.units)
        elif self.are_machine_numbers:
            sums = np.ascontiguousarray(lanes.T).view(np.int64)
        else:
            sums, parts = 0, lanes.reshape(-1, self._count, lanes.shape[1]).transpose(1, 2, 0)
            for lane in parts[: self._count - 2 * self._has_infinities]:
                sums = (sums << self._bits) + lane.astype(object)
            if self._has_infinities:
                above, below = parts[-2:] > 0
                sums[above], sums[below], sums[above & below] = math.inf, -math.inf, math.nan
        return sums.reshape(-1, *self.vector_shape)  # type: ignore[no-any-return]

    def values(self, sums: NDArray[Any]) -> NDArray[Any]:
        """What such sums stand for."""
        return (
            sums if self.denominator == 1 else sums.astype(object) * Fraction(1, self.denominator)
        )


def _shape(form: Form, name: str) -> tuple[int, ...]:
    if form.weighting is None:
        raise InputError(
            f"{name} has no sum of weights; docs/searches.md lists the families that have one. "
            "Give a function of a row"
        )
    entries = form.values.stop - form.values.start
    shapes = {"by column": (form.width,), "by entry": (entries,), "by both": (form.width, entries)}
    return shapes[form.weighting]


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
