"""Affine maps whose entries are exact, and also at hand as floats."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.errors import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.object_]
"""Python's own, of any length."""

_MANTISSA_BITS = 53
_SHORT_BITS = 20  # after the point. A longer denominator gives a gap too small to be of use


def over_one_denominator(numbers: NDArray[Any]) -> tuple[Integers, int]:
    """Of doubles, or of Python's integers, fractions and floats."""
    if numbers.dtype == object:
        ratios = [x.as_integer_ratio() for x in numbers.flat]
        common = math.lcm(*{bottom for _, bottom in ratios})
        tops = [top * (common // bottom) for top, bottom in ratios]
        return np.array(tops, object).reshape(numbers.shape), common
    mantissas, exponents = np.frexp(numbers)
    whole = np.ldexp(mantissas, _MANTISSA_BITS).astype(np.int64)
    unused = np.frexp(whole & -whole)[1].clip(1) - 1  # the zeros at the end of each
    exponents = np.where(whole != 0, exponents + unused - _MANTISSA_BITS, 0)
    least = int(exponents.min(initial=0))
    return (whole >> unused).astype(object) << (exponents - least).astype(object), 1 << -least


def flint_matrix(entries: Integers) -> Any:
    from flint import fmpz_mat

    return fmpz_mat(*entries.shape, entries.ravel().tolist())


def integers_of(matrix: Any) -> Integers:
    entries = np.array(list(map(int, matrix.entries())), object)
    return entries.reshape(matrix.nrows(), matrix.ncols())


class Affine:
    """A row has an output's weights, and then its bias.

    If it `is_diagonal`, each output has just its own input, and so one weight. `floats` are the
    nearest doubles, and are 0 only where the entry is.
    """

    def __init__(self, entries: NDArray[Any], place: str, is_diagonal: bool = False, over: int = 1):
        """The entries are doubles, or else exact numbers that are still to be divided by `over`."""
        self.place, self.is_diagonal = place, is_diagonal
        self.outputs = len(entries)
        self.inputs = self.outputs if is_diagonal else entries.shape[1] - 1
        self.is_rounded = entries.dtype == object
        self.floats: Floats = entries
        if self.is_rounded:
            tops, common = over_one_denominator(entries)
            divisor = math.gcd(common * over, *tops.flat)
            self.exact = tops // divisor, common * over // divisor
            self.floats = _rounded(*self.exact, place)

    @cached_property
    def exact(self) -> tuple[Integers, int]:
        """The entries' numerators, and their denominator."""
        return over_one_denominator(self.floats)

    @property
    def quantum(self) -> float:
        """Some number of which all entries are whole multiples, or 0 if there is none of use."""
        if not self.is_rounded and np.modf(self.floats * 2.0**_SHORT_BITS)[0].any():
            return 0
        return 1 / self.exact[1]

    @property
    def is_shift(self) -> bool:
        """By doubles."""
        return self.is_diagonal and not self.is_rounded and bool((self.floats[:, 0] == 1).all())

    @property
    def is_identity(self) -> bool:
        return self.is_shift and not self.floats[:, 1].any()

    def dense(self) -> "Affine":
        if not self.is_diagonal:
            return self
        entries, over = self.exact if self.is_rounded else (self.floats, 1)
        return Affine(
            np.column_stack([np.diag(entries[:, 0]), entries[:, 1]]), self.place, False, over
        )

    def then(self, later: "Affine") -> "Affine":
        """Their composition. Rounding it could raise its rank, which would add thin regions."""
        if self.is_identity or later.is_identity:
            return later if self.is_identity else self
        if later.is_shift and not (self.is_rounded or self.floats[:, -1].any()):
            with_biases = np.column_stack([self.floats[:, :-1], later.floats[:, 1]])
            return Affine(with_biases, self.place, self.is_diagonal)
        (first, over), (second, later_over) = self.exact, later.exact
        weights = second[:, :-1]
        if later.is_diagonal:
            entries = first * weights
        elif self.is_diagonal:
            entries = np.column_stack([weights * first[:, 0], weights @ first[:, 1]])
        else:
            entries = integers_of(flint_matrix(weights) * flint_matrix(first))
        entries[:, -1] += second[:, -1] * over
        is_diagonal = self.is_diagonal and later.is_diagonal
        return Affine(entries, later.place, is_diagonal, over * later_over)

    def is_multiple(self, row: int, of: int) -> bool:
        entries = self.exact[0] if self.is_rounded else self.floats
        own, other = (list(map(Fraction, entries[k].tolist())) for k in (row, of))
        lead = next(k for k, x in enumerate(other) if x)
        return all(x * other[lead] == y * own[lead] for x, y in zip(own, other))


def _rounded(tops: Integers, bottom: int, place: str) -> Floats:
    try:
        floats: Floats = (tops / bottom).astype(float)
    except OverflowError:
        raise InputError(f"{place} has an entry that is too large for a float") from None
    if ((np.abs(floats) < np.finfo(float).tiny) & (tops != 0)).any():
        raise InputError(f"{place} has an entry that is too small for a float")
    return floats
