"""Linear algebra on rounded normals, where a coincidence is a residual within the tolerance.

Residuals are measured on unit normals. One a little above the tolerance is too close to call.
"""

import math
import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.arrangements.linear_algebra.interface import (
    Direction,
    Parallel,
    Vector,
    lines_by_projection,
)
from graywalk.errors import InputError

Floats = NDArray[np.float64]

_DOUBT = 100


class Tolerance(NamedTuple):
    """A residual up to `zero` is a coincidence, and one above `clearly_apart` is none."""

    zero: float
    clearly_apart: float

    @classmethod
    def of(cls, zero: float) -> "Tolerance":
        return cls(zero, min(_DOUBT * zero, math.sqrt(zero)))

    @property
    def worth_checking(self) -> float:
        """A kernel's own rounding may grow to this, so it asks about any smaller value."""
        return max(self.clearly_apart, min(1e-7, 1e4 * self.clearly_apart))


def in_floats(normals: Sequence[Vector], columns: int) -> Floats:
    """With a largest entry of 1, and each entry rounded once."""
    rows = np.zeros((len(normals), columns))
    for out, normal in zip(rows, normals):
        largest = max(map(abs, normal.values()))
        out[list(normal)] = [value / largest for value in normal.values()]
    return rows


def unit_rows(normals: Sequence[Vector], columns: int) -> Floats:
    units = in_floats(normals, columns)
    units /= np.linalg.norm(units, axis=1, keepdims=True)
    return units


class ApproximateAlgebra:
    """The `LinearAlgebra` of normals that are known up to a relative `tolerance`.

    `to_given` takes a point in the coordinates of `normals` to the user's.
    """

    def __init__(
        self,
        normals: Sequence[Vector],
        columns: int,
        tolerance: Tolerance,
        name_rows: Callable[[Iterable[int]], str],
        to_given: Floats | None = None,
    ) -> None:
        self.tolerance, self.clearly_apart = tolerance
        self.worth_checking = tolerance.worth_checking
        self.name_rows = name_rows
        units = unit_rows(normals, columns)
        axes = np.linalg.svd(units, full_matrices=False)[2].T
        spread, everything = units @ axes, range(len(normals))
        is_used = [not self.vanishes(np.abs(axis).max(), everything) for axis in spread.T]
        used = spread.T[is_used]
        self.to_given = axes[:, is_used] if to_given is None else to_given @ axes[:, is_used]
        self.rank = len(used)
        limits.APPROXIMATE_RANK.check(self.rank, "the arrangement")
        self._flat: Floats = np.array(used).reshape(self.rank, len(normals)).T
        self.normals: Sequence[Floats] = list(self._flat)
        draw = random.Random(0).random
        probe = np.array([draw() - 0.5 for _ in range(self.rank)])
        self._probe = probe / (np.linalg.norm(probe) or 1)

    def vanishes(self, residual: float, rows: Iterable[int]) -> bool:
        if self.tolerance < residual <= self.clearly_apart:
            raise self._too_close(residual, rows)
        return bool(residual <= self.tolerance)

    def _too_close(self, residual: float, rows: Iterable[int]) -> InputError:
        return InputError(
            f"{self.name_rows(rows)}: a coincidence that is off by {residual:.1e} is too close to "
            f"call at the tolerance {self.tolerance:.2g}. If the numbers are rounded, give more "
            "digits or a larger tolerance. If they are random, and none was computed from the "
            "others, give tolerance=0 (--tolerance 0)"
        )

    def parallel(self, vectors: Mapping[int, Floats]) -> list[Parallel]:
        rows = list(vectors)
        if not rows:
            return []
        stacked = np.array(list(vectors.values()))
        lengths = np.linalg.norm(stacked, axis=1)
        units = stacked / lengths[:, None]
        # Only vectors whose products with the probe nearly agree can be parallel.
        products = np.abs(units @ self._probe)
        by_product = np.argsort(products)
        reach = self.clearly_apart / lengths
        lows = np.searchsorted(products[by_product], products - reach, "left").tolist()
        highs = np.searchsorted(products[by_product], products + reach, "right").tolist()
        order = by_product.tolist()
        groups: dict[int, Parallel] = {}
        # A long vector's direction is the better known, so it leads its group.
        for i in np.argsort(-lengths, kind="stable").tolist():
            if highs[i] - lows[i] == 1:
                groups[i] = [(rows[i], 1)]
                continue
            leaders = []
            for j in groups.keys() & order[lows[i] : highs[i]]:
                sign = 1 if units[i] @ units[j] > 0 else -1
                residual = math.dist(units[i], sign * units[j]) * lengths[i]
                if self.vanishes(residual, (rows[i], rows[j])):
                    leaders.append((j, sign))
                if len(leaders) > 1:
                    raise self._too_close(residual, (rows[i], rows[j]))
            leader, sign = leaders[0] if leaders else (i, 1)
            groups.setdefault(leader, []).append((rows[i], sign))
        return list(groups.values())

    def project(self, vectors: Mapping[int, Floats], normal: Floats) -> dict[int, Floats]:
        stacked = np.array(list(vectors.values())).reshape(-1, self.rank)
        return dict(zip(vectors, stacked - np.outer(stacked @ normal / (normal @ normal), normal)))

    def lines_through(self, row: int, others: Sequence[int]) -> list[list[int]]:
        return lines_by_projection(self, row, others)

    def peel(self, top: Sequence[int], lower: set[int]) -> Direction | None:
        below = self._flat[sorted(lower)]
        axes = np.linalg.svd(below, full_matrices=len(below) < below.shape[1])[2]
        if not self.vanishes(np.abs(below @ axes[-1]).max(initial=0), sorted(lower)):
            return None
        heights = self._flat[list(top)] @ axes[-1]
        if self.vanishes(lowest := np.abs(heights).min(), top):
            raise self._too_close(lowest, top)
        self._flat = self._flat @ axes[:-1].T
        return Direction(dict(zip(top, heights.tolist())), None)

    def slope(self, row: int, height: Any, lower: int) -> float:
        return float(self.normals[row] @ self.normals[lower] / height)
