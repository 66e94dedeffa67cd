"""The values of a function of sums of decimals or fractions, which Numba cannot hold.

Those sums are whole multiples of one unit, and many objects share each. So the function is called
in Python once for each distinct sum, and its values are looked up from then on.
"""

import threading
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_MOST_CELLS = 1 << 27  # of nine bytes, of which only those in use are ever touched
_UNKNOWN, _KNOWN, _UNFIT = range(3)


class Scaled(NamedTuple):
    """Fractions with one denominator."""

    numerators: NDArray[np.int64]
    denominator: int


class Tabulation:
    """Cell k is for the sum `(k - reach) / denominator`. The first value sets the type of all."""

    def __init__(self, function: Callable[[Fraction], Any], denominator: int, reach: int) -> None:
        self._function, self._denominator, self._reach = function, denominator, reach
        self._states = np.zeros(2 * reach + 1, np.int8)
        self._kind: type | None = None
        self._values: NDArray[Any]
        self._lock = threading.Lock()

    @staticmethod
    def fits(reach: int) -> bool:
        return 2 * reach < _MOST_CELLS

    def __call__(self, numerators: NDArray[np.int64]) -> NDArray[Any] | Scaled | None:
        """None if some value is of another type, or is an error."""
        cells = numerators + self._reach
        if ((states := self._states.take(cells)) != _KNOWN).any():
            with self._lock:
                for cell in np.unique(cells[states == _UNKNOWN]).tolist():
                    self._states[cell] = self._states[cell] or self._filled(cell)
            if (self._states.take(cells) != _KNOWN).any():
                return None
        values = self._values.take(cells)
        return Scaled(values, self._denominator) if self._kind is Fraction else values

    def _filled(self, cell: int) -> int:
        try:
            value: Any = self._function(Fraction(cell - self._reach, self._denominator))
            if self._kind is None and type(value) in (bool, int, float, Fraction):
                dtype = {bool: bool, float: float}.get(type(value), np.int64)
                self._values, self._kind = np.empty(len(self._states), dtype), type(value)
            if type(value) is not self._kind:
                return _UNFIT
            if self._kind is Fraction:
                value, rest = divmod(self._denominator * value, 1)  # type: ignore[operator]
                if rest:
                    return _UNFIT
            self._values[cell] = value
        except Exception:  # Python will raise it again, when it reaches that object
            return _UNFIT
        return _KNOWN
