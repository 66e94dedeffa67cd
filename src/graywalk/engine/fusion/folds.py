# cython: infer_types=True
"""What a `Pipeline` keeps of its values, which are booleans, 64-bit integers or floats."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.fusion.pipeline import Fold
from cython.cimports.graywalk.engine.sums.totals import add_floats, add_integers

from graywalk.engine.sums import totals

# A count that starts here stays negative, since a pipeline folds far fewer than 2^62 objects.
UNKNOWN = cython.declare(cython.longlong, -(1 << 62))
HUGE = 1 << 48  # of the integers that have wrapped, all but one in 2^15 are larger


@cython.cclass
class Within(Fold):
    """Keeps nothing, and declines a strip unless all its values lie from `low` to `high`.

    `trues` is how many of the last strip's booleans were true.
    """

    is_boolean: cython.bint
    is_float: cython.bint
    low: cython.longlong
    high: cython.longlong
    low_float: cython.double
    high_float: cython.double
    trues: cython.Py_ssize_t

    def __init__(self, dtype: Any, low: Any, high: Any) -> None:
        if dtype not in (np.bool_, np.int64, np.float64) or not low <= high:
            raise ValueError("the values must be machine numbers, and the bounds in order")
        self.is_boolean, self.is_float = dtype == np.bool_, dtype == np.float64
        if self.is_float:
            self.low_float, self.high_float = low, high
        else:
            self.low, self.high = low, high

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add(self, values: cython.p_void, count: cython.Py_ssize_t) -> cython.bint:
        low, high, low_float, high_float = self.low, self.high, self.low_float, self.high_float
        inside: cython.longlong = 0
        if self.is_boolean:
            self.trues = _trues(cython.cast(cython.p_uchar, values), count)
            inside = self.trues * (low <= 1 <= high) + (count - self.trues) * (low <= 0 <= high)
        elif self.is_float:
            floats = cython.cast(cython.p_double, values)
            for i in range(count):
                inside += (low_float <= floats[i]) & (floats[i] <= high_float)
        else:
            integers = cython.cast(cython.p_longlong, values)
            for i in range(count):
                inside += (low <= integers[i]) & (integers[i] <= high)
        return inside == count


@cython.final
@cython.cclass
class Total(Within):
    """The exact sum. It declines floats that are not finite, and integers that are `HUGE`.

    `halves` and `bins` are as in `sums/totals.py`.
    """

    halves: cython.longlong[2]
    bins: cython.longlong[:, ::1]

    def __init__(self, dtype: Any) -> None:
        largest = np.finfo(float).max if dtype == np.float64 else HUGE
        Within.__init__(self, dtype, -largest, largest)
        if self.is_float:
            self.bins = totals.new_bins()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add(self, values: cython.p_void, count: cython.Py_ssize_t) -> cython.bint:
        """Add a strip to `bins` if it has floats, and else to `halves`."""
        if not Within.add(self, values, count):
            return False
        if self.is_float:
            floats = cython.cast(cython.p_double, values)
            add_floats(floats, count, cython.address(self.bins[0, 0]))
        elif self.is_boolean:
            self.halves[0] += self.trues
        else:
            add_integers(cython.cast(cython.p_longlong, values), count, self.halves)
        return True

    @property
    def total(self) -> Any:
        """As `totals.of_integers` or `totals.of_floats` gives it."""
        if self.is_float:
            return totals.of_bins(np.asarray(self.bins))
        return totals.of_halves(self.halves[0], self.halves[1])


@cython.final
@cython.cclass
class Counts(Within):
    """How often each of some `known` integers or booleans occurs. It declines any other value.

    `cells[v - low]` counts the value v, and is negative if that is not known.
    """

    cells: cython.longlong[::1]
    places: Any

    def __init__(self, dtype: Any, known: Any) -> None:
        Within.__init__(self, dtype, int(known.min()), int(known.max()))
        if self.is_float:
            raise ValueError("floats cannot be counted in cells")
        self.places = known - known.min()
        cells = np.full(int(known.max()) - int(known.min()) + 1, UNKNOWN, np.longlong)
        cells[self.places] = 0
        self.cells = cells

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add(self, values: cython.p_void, count: cython.Py_ssize_t) -> cython.bint:
        """Count a strip into `cells`, and take it out again if one of its values was unknown."""
        if not Within.add(self, values, count):
            return False
        cells, low = cython.address(self.cells[0]), self.low
        if self.is_boolean:
            if self.trues:
                cells[1 - low] += self.trues
            if self.trues < count:
                cells[-low] += count - self.trues
            return True
        integers = cython.cast(cython.p_longlong, values)
        signs: cython.longlong = 0
        for i in range(count):
            cell = cells + (integers[i] - low)
            signs |= cell[0]
            cell[0] += 1
        for i in range(count if signs < 0 else 0):
            cells[integers[i] - low] -= 1
        return signs >= 0

    @property
    def counts(self) -> Any:
        """In the order of `known`."""
        return np.asarray(self.cells)[self.places]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _trues(booleans: cython.p_uchar, count: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """Of a strip, which has fewer than 2^16. A narrow sum takes the most bytes at once."""
    trues: cython.ushort = 0
    for i in range(count):
        trues += booleans[i]
    return trues
