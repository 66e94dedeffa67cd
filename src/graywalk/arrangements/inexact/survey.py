"""Find the nearly dependent sets among unit normals, by the kernel that counts regions.

That kernel restricts to every flat in turn, and asks about each two planes that come close. Here
the answer is a record of how close they come.
"""

import math
import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from graywalk.arrangements.inexact.coincidences import Coincidence
from graywalk.arrangements.linear_algebra.approximate import Floats
from graywalk.engine.cones.counting.unit_restrictions import UnitRestrictions

_EFFORT = 4_000_000  # entries projected, some 20 ms
_MOST_QUESTIONS = 4_000  # at some 20 µs each
_OVERRUN = 8  # rows with many dependences, such as a box's walls, can take far more than foreseen
_SAMPLES = 4  # subsets that stand in for more rows than the effort allows


class Survey(NamedTuple):
    found: list[Coincidence]
    is_complete: bool


class _TooManyError(Exception):
    pass


class _Recorder:
    """It stands where the kernel expects an `Echelon`."""

    def __init__(self, units: Floats, reach: float) -> None:
        self._units, self._reach, self._asked = units, reach, 0
        self.rows: Sequence[int] = ()
        """The row of each of the kernel's planes."""
        self.found: dict[tuple[int, ...], float] = {}

    def minors(self) -> None:
        return None

    def coincide(self, flat: tuple[int, ...], one: int, other: int) -> bool:
        self._asked += 1
        if self._asked > _MOST_QUESTIONS:
            raise _TooManyError
        return self.are_near(sorted(self.rows[plane] for plane in (*flat, one, other)))

    def are_near(self, rows: list[int]) -> bool:
        residual = float(np.linalg.svd(self._units[rows], compute_uv=False)[-1])
        if residual <= self._reach:
            self.found[tuple(rows)] = residual
        return residual <= self._reach


def spanned(units: Floats, reach: float) -> Floats:
    """The same vectors, in as many orthonormal coordinates as they use by more than `reach`."""
    spread = units @ np.linalg.svd(units, full_matrices=False)[2].T
    return np.ascontiguousarray(spread[:, np.abs(spread).max(axis=0) > reach])


def survey(units: Floats, reach: float, unrecorded: float) -> Survey:
    """The sets of rows with a residual up to `reach`. One below `unrecorded` may be left out."""
    recorder = _Recorder(units, reach)
    rows = _one_of_each_direction(units, recorder, reach)
    rank = spanned(units, reach).shape[1]
    size = len(rows)
    while rank > 2 and math.comb(size, rank - 1) * rank > _EFFORT // (
        _SAMPLES if size < len(rows) else 1
    ):
        size -= 1 + size // 50
    is_complete = size == len(rows)
    draw = random.Random(0).random  # Python promises that these numbers stay the same
    try:
        for _ in range(1 if is_complete else _SAMPLES):
            recorder.rows = rows if is_complete else sorted(rows, key=lambda _: draw())[:size]
            own = spanned(units[recorder.rows], reach)
            if own.shape[1] > 2:
                counter = UnitRestrictions(own, reach, unrecorded, recorder)
                counter.budget = _OVERRUN * _EFFORT // rank
                counter.add_all()
                if counter.stopped:
                    raise _TooManyError
    except _TooManyError:
        is_complete = False
    found = [Coincidence(list(rows), residual) for rows, residual in recorder.found.items()]
    return Survey(found, is_complete)


def _one_of_each_direction(units: Floats, recorder: _Recorder, reach: float) -> list[int]:
    """Parallel rows have nearly the same product with any probe, up to its sign."""
    probe = np.sin(np.arange(1, units.shape[1] + 1) ** 2)
    products = np.abs(units @ probe) / np.linalg.norm(probe)
    kept: list[int] = []
    for row in np.argsort(products, kind="stable").tolist():
        earlier = len(kept) - 1
        while earlier >= 0 and products[row] - products[kept[earlier]] <= 2 * reach:
            if units.shape[1] == 1 or recorder.are_near(sorted((row, kept[earlier]))):
                break
            earlier -= 1
        else:
            kept.append(row)
    return sorted(kept)
