"""Collect a network's steps, whatever they are read from, and check their numbers."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.errors import InputError, brief, warn
from graywalk.foreign.numbers import exact, scalar
from graywalk.foreign.tables import plain
from graywalk.networks.network import Step

_EXACT_IN_A_FLOAT = 2**53
_LONGEST_DENOMINATOR = 2_048  # bits, that all entries of a layer may come to share


class Steps:
    """A step that acts entry by entry may have one number for all, until the width is known.

    `names` are those of the inputs, if they have any. If the network was meant to see its inputs
    clipped, `ranges` has the least and the greatest of each.
    """

    def __init__(self) -> None:
        self._steps: list[Step] = []
        self._left_off: str | None = None
        self.names: tuple[str, ...] = ()
        self.ranges: tuple[list[float], list[float]] | None = None

    def dense(self, weights: Any, biases: Any, place: str) -> None:
        """`weights @ x + biases`. The biases may be None, or one for all."""
        matrix = numbers(weights, f"{place}: W")
        if matrix.ndim != 2 or not matrix.size:
            raise InputError(f"{place}: W must be a matrix, not of the shape {matrix.shape}")
        constants = numbers(0 if biases is None else biases, f"{place}: b")
        self._add(matrix, _one_each(constants, len(matrix), f"{place}: b"), place)

    def entrywise(self, scales: Any, shifts: Any, place: str) -> None:
        """`scales * x + shifts`."""
        self._add(numbers(scales, place).ravel(), numbers(shifts, place).ravel(), place)

    def divide(self, divisors: Any, place: str) -> None:
        """It is exact, unless there are too many different divisors. Then each reciprocal is
        rounded.
        """
        given = numbers(divisors, place).reshape(-1)
        if not given.all():
            raise InputError(f"{place} divides by zero")
        reciprocals = [1 / Fraction(x) for x in given.tolist()]
        bits = sum(bottom.bit_length() for bottom in {x.denominator for x in reciprocals})
        is_short = bits <= _LONGEST_DENOMINATOR
        self.entrywise(reciprocals if is_short else 1 / given.astype(float), 0, place)

    def normalise(self, statistics: list[Any], epsilon: float, place: str) -> None:
        """Batch normalisation by a mean, a variance, a scale and a shift. The root is rounded."""
        mean, variance, scale, shift = (numbers(x, place) for x in statistics)
        if not (variance + epsilon > 0).all():
            raise InputError(f"{place} has a variance that is not positive")
        self.entrywise(1, -mean, place)
        self.entrywise(scale / np.sqrt(variance + epsilon), shift, place)

    def rectify(self, slopes: Any, place: str) -> None:
        """A ReLU, or with slopes other than 0 a leaky one."""
        self._refuse_after_the_end(place)
        if not self._steps or (self._steps[-1].slopes != 1).any():
            self.entrywise(1, 0, place)
        given = numbers(slopes, f"{place}: the slope").reshape(-1)
        self._steps[-1] = self._steps[-1]._replace(slopes=given)

    def leave_off(self, place: str) -> None:
        """A sigmoid or the like, which must be the last step."""
        self._refuse_after_the_end(place)
        self._left_off = place

    def _add(self, weights: NDArray[Any], biases: NDArray[Any], place: str) -> None:
        self._refuse_after_the_end(place)
        self._steps.append(Step(weights, biases, np.ones(1), place))

    def _refuse_after_the_end(self, place: str) -> None:
        if self._left_off is not None:
            raise InputError(
                f"{self._left_off} is not piecewise linear, so it may only come last, but "
                f"{place} follows"
            )

    @property
    def inputs(self) -> int:
        """The first step that shows a width has it."""
        for step in self._steps:
            if step.weights.ndim == 2:
                return int(step.weights.shape[1])
            if (width := max(len(step.weights), len(step.biases), len(step.slopes))) > 1:
                return width
        return 1

    def finished(self) -> list[Step]:
        """With an entry for each output in every vector."""
        if not self._steps:
            raise InputError("the network has no layer")
        width, steps = self.inputs, []
        for weights, biases, slopes, place in self._steps:
            if weights.ndim == 2:
                width = len(weights)
            else:
                weights, biases = (_one_each(x, width, place) for x in (weights, biases))
            steps.append(
                Step(weights, biases, _one_each(slopes, width, f"{place}: the slope"), place)
            )
        if self._left_off is not None:
            warn(f"{self._left_off} is left off, so the output is what goes into it")
        return steps


def unsupported(place: str, why: str = "") -> InputError:
    return InputError(
        f"{place} cannot be read{why}. A network may have dense layers, ReLU and leaky ReLU, "
        "flattening, constant shifts and scales, batch normalisation and dropout"
    )


def _one_each(values: NDArray[Any], width: int, place: str) -> NDArray[Any]:
    if values.size == 1:
        return values.reshape(1).repeat(width)
    if values.size != width or values.size not in values.shape:
        raise InputError(f"{place} has the shape {values.shape}, where there are {width} values")
    return values.reshape(width)


def numbers(given: Any, place: str) -> NDArray[Any]:
    """A copy in doubles if those are exact, and else in integers and fractions."""
    if type(given) is int and given in (0, 1):
        return np.array(float(given))
    given = plain(given, place)
    array = given if isinstance(given, np.ndarray) else np.array(given, object)
    if array.dtype.kind == "f" and array.itemsize <= 8:
        floats = array.astype(float)
    elif (
        array.dtype.kind in "biu" and np.abs(array.astype(float)).max(initial=0) < _EXACT_IN_A_FLOAT
    ):
        return array.astype(float)
    elif array.dtype == object and set(map(type, array.flat)) <= {float}:
        floats = array.astype(float)
    else:
        entries = [_number(x, place, index) for index, x in np.ndenumerate(array)]
        are_floats = all(
            -_EXACT_IN_A_FLOAT < x < _EXACT_IN_A_FLOAT and float(x) == x for x in entries
        )
        return np.array(entries, float if are_floats else object).reshape(array.shape)
    if not np.isfinite(floats).all():
        index = tuple(np.argwhere(~np.isfinite(floats))[0].tolist())
        raise InputError(f"{place} has {floats[index]}{_at(index)}; it must be finite")
    return floats


def _at(index: tuple[int, ...]) -> str:
    return f" at {list(index)}" if index else ""


def _number(given: Any, place: str, index: tuple[int, ...]) -> int | Fraction:
    x = scalar(given, place)
    if isinstance(x, float | np.floating | Decimal):
        if not math.isfinite(x):
            raise InputError(f"{place} has {x}{_at(index)}; it must be finite")
        return Fraction(*x.as_integer_ratio())
    if (rational := exact(x, place)) is not None:
        return rational
    if isinstance(x, list | tuple | np.ndarray):
        raise InputError(f"{place} has rows of different lengths")
    raise InputError(f"{place} has {brief(x)}{_at(index)}, which is no real number")
