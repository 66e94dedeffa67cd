"""Count by deletion and restriction, as `engine/cones/counting` describes, on many workers."""

import math
from contextlib import closing, suppress
from itertools import combinations, islice
from typing import Any

import numpy as np

from graywalk.arrangements.counting.long_count import LongCount, Whitney
from graywalk.arrangements.linear_algebra.echelon import Echelon, ExactEchelon
from graywalk.arrangements.linear_algebra.rounded_echelon import RoundedEchelon
from graywalk.engine import on_count
from graywalk.engine.cones import options
from graywalk.engine.cones.counting.unit_restrictions import UnitRestrictions
from graywalk.jobs.workers import Work, Workers

Path = tuple[int, ...]
"""A plane to restrict to at each of the first levels."""

_SMALL_ENTRY = 1 << 26
_WORTH_WORKERS = 200_000  # regions


def by_restrictions(echelon: Echelon, most: float, count: LongCount) -> Whitney | None:
    """For a rank of 3 or more. None once the planes are known to have `most` regions."""
    numbers = _in_floats(echelon, most, count)
    if options.current().checked and numbers and isinstance(echelon, ExactEchelon):
        # With errors that say nothing, every two planes on every flat are compared exactly.
        work = _InUnitVectors(_unit_length(echelon.unit), math.inf, 0.0, echelon)
        with Workers() as workers:
            assert numbers == _whitney_numbers(work, math.inf, LongCount(workers))
    return numbers


def _unit_length(normals: Any) -> Any:
    return normals / np.linalg.norm(normals, axis=1, keepdims=True)


def for_unit_restrictions(echelon: Echelon) -> tuple[Any, ...]:
    """The arguments of `UnitRestrictions`."""
    rank = echelon.unit.shape[1]
    if isinstance(echelon, RoundedEchelon):
        normals = echelon.normals @ np.linalg.svd(echelon.normals, False)[2][:rank].T
        return (
            _unit_length(normals),
            echelon.algebra.worth_checking,
            echelon.algebra.tolerance,
            echelon,
        )
    assert isinstance(echelon, ExactEchelon)
    gap = 0.0 if echelon.is_skewed else echelon.zero / rank  # lemma 12 of docs/exactness.md
    return _unit_length(echelon.steady.unit), (rank + 4) * 2.0**-52, 0.0, echelon, gap


def _in_floats(echelon: Echelon, most: float, count: LongCount) -> Whitney | None:
    whole = echelon.small_integers(_SMALL_ENTRY) if isinstance(echelon, ExactEchelon) else None
    if whole is not None and count.saved_method != _InUnitVectors.method:
        with suppress(OverflowError):
            return _whitney_numbers(_InIntegers(whole, options.current()), most, count)
    return _whitney_numbers(_InUnitVectors(*for_unit_restrictions(echelon)), most, count)


class _Restrictions(Work):
    method: str

    def __init__(self, normals: Any, *more: Any) -> None:
        super().__init__(normals, *more)
        self.normals, self.more = normals, more

    def do(self, batch: list[Path]) -> tuple[list[Path], Any]:
        """The batch, and what it adds to the tally."""
        counter = self.kernel
        before = counter.tally.copy()
        for path in batch:
            if not self.stopped:
                counter.add(path)
        return batch, counter.tally - before

    def stop(self) -> None:
        super().stop()
        for counter in self.kernels:
            counter.stopped = True


class _InIntegers(_Restrictions):
    method = "restrictions in integers"

    def new_kernel(self) -> Any:
        return self.more[0].kernel("counting.whole_restrictions", "WholeRestrictions")(self.normals)


class _InUnitVectors(_Restrictions):
    method = "restrictions in floats"

    def new_kernel(self) -> Any:
        return UnitRestrictions(self.normals, *self.more)


class _EnoughError(Exception):
    """There are at least as many regions as the caller cares about."""


def _whitney_numbers(work: _Restrictions, most: float, count: LongCount) -> Whitney | None:
    planes, rank = work.normals.shape
    if sum(math.comb(planes, k) for k in range(rank)) < _WORTH_WORKERS:
        return _expanded(work.do([()])[1])
    try:
        return _expanded(_SharedTally(work, most, count).tally())
    except _EnoughError:
        return None


class _SharedTally:
    """Each task is a path of `_depth` planes. The largest go first, so that all end together.

    The first `_done` tasks have given `_tally`.
    """

    def __init__(self, work: _Restrictions, most: float, count: LongCount) -> None:
        self._work, self._most, self._count, self._told = work, most, count, 0
        self._planes, self._rank = planes, rank = work.normals.shape
        self._depth = 0 if rank == 3 else 1 if rank < 6 or planes > 200 else 2
        nothing = self._depth, 0, np.zeros((rank + 1, rank + 1), np.ulonglong)
        saved: tuple[int, int, Any] = count.saved(work.method) or nothing
        self._depth, self._done, self._tally = saved

    def _paths(self) -> Any:
        return combinations(reversed(range(self._planes)), self._depth)

    def _cost(self, path: Path) -> float:
        """What the path's restriction would cost in general position, up to a factor."""
        left = path[-1] + 1 if path else self._planes
        return float((left / self._planes) ** min(self._rank - self._depth - 1, self._planes / 4))

    def tally(self) -> Any:
        count, left = self._count, islice(self._paths(), self._done, None)
        cost, spent = (sum(map(self._cost, islice(self._paths(), n))) for n in (None, self._done))
        results = count.workers.results(
            self._work, lambda size: list(islice(left, size)) or None, self._look
        )
        with closing(results):
            for batch, tally in results:
                self._done, self._tally = self._done + len(batch), self._tally + tally
                spent += sum(map(self._cost, batch))
                self._look()
                count.report("restrictions", spent / cost)
                count.save_if_due(self._work.method, lambda: (self._depth, self._done, self._tally))
        above = np.array([1, self._planes][: self._depth], self._tally.dtype)
        self._tally[: self._depth, 0] += above  # the flats above the tasks
        return self._tally

    def _look(self) -> None:
        """At the regions so far, with those of the tasks that threads have not yet finished."""
        under_way = [counter.tally for counter in self._work.kernels]
        found = max(_regions(self._tally), sum(map(_regions, under_way)))
        if found >= self._most:
            raise _EnoughError
        on_count.get()(found - self._told)
        self._told = found


def _regions(tally: Any) -> int:
    return sum(times << n for n, times in enumerate(tally.sum(axis=0).tolist()))


def _expanded(tally: Any) -> Whitney:
    numbers = [0] * len(tally)
    for level, n in np.argwhere(tally).tolist():
        for k in range(n + 1):
            numbers[level + k] += int(tally[level, n]) * math.comb(n, k)
    return numbers
