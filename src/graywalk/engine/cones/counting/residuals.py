# cython: infer_types=True
"""How nearly dependent each small set of unit normals is, by the modified Gram-Schmidt process.

A row's part off the span of some others is a combination of them all. Its length, over that of
the combination's coefficients, is the set's *estimate*. That is at least the set's residual. And
some first rows of a set of k have an estimate within √k times its residual, since these are the
reciprocal lengths of the columns of the inverse of its triangular factor.
"""

import cython
import numpy as np
from cython.cimports.libc.math import log10

DECADES = cython.declare(cython.int, 17)  # down to the rounding of floats


@cython.final
@cython.cclass
class Residuals:
    """`tally[k, d]` counts the sets of k rows whose estimate is in the d-th decade below 1.

    One above `reach` is not counted. One below `noise` goes into `tiny` instead, and its supersets
    are passed over. If that happens more than `most` times, the search gives up.

    `parts[level, i]` has the part of row i off the span of the first `level` rows of `chosen`, and
    then its coefficients on those.
    """

    parts: cython.double[:, :, ::1]
    chosen: cython.int[::1]
    counts: cython.longlong[:, ::1]
    rank: cython.int
    largest: cython.int
    reach: cython.double
    noise: cython.double
    most: cython.Py_ssize_t
    tiny = cython.declare(list, visibility="readonly")
    tally = cython.declare(object, visibility="readonly")

    def __init__(self, units: object, largest: int, reach: float, noise: float, most: int) -> None:
        """Of all sets of up to `largest` rows."""
        rows, self.rank = np.shape(units)  # type: ignore[call-overload]
        parts = np.zeros((largest, rows, self.rank + largest))
        parts[0, :, : self.rank] = units
        self.parts, self.chosen, self.largest = parts, np.zeros(largest, np.intc), largest
        self.reach, self.noise, self.most, self.tiny = reach, noise, most, []
        self.counts = self.tally = np.zeros((largest + 1, DECADES), np.longlong)
        self.search(0, rows)

    @cython.cfunc
    def search(self, level: cython.int, rows: cython.int) -> cython.int:
        """Add each of the first `rows` to the chosen ones in turn."""
        length: cython.int = self.rank + level
        for row in range(rows):
            own = cython.address(self.parts[level, row, 0])
            square: cython.double = 0
            weight: cython.double = 1
            for k in range(self.rank):
                square += own[k] * own[k]
            for k in range(self.rank, length):
                weight += own[k] * own[k]
            self.chosen[level] = row
            if square <= self.noise * self.noise * weight:
                self.tiny.append(list(self.chosen[: level + 1]))
                if len(self.tiny) > self.most:
                    return 0
                continue
            if square <= self.reach * self.reach * weight:
                decade = cython.cast(cython.int, -0.5 * log10(square / weight))
                self.counts[level + 1, min(decade, DECADES - 1)] += 1
            if level + 1 == self.largest or not row:
                continue
            scale: cython.double = 1 / square
            for other in range(row):
                old = cython.address(self.parts[level, other, 0])
                new = cython.address(self.parts[level + 1, other, 0])
                share: cython.double = 0
                for k in range(self.rank):
                    share += old[k] * own[k]
                share *= scale
                for k in range(length):
                    new[k] = old[k] - share * own[k]
                new[length] = -share
            if not self.search(level + 1, row):
                return 0
        return 1
