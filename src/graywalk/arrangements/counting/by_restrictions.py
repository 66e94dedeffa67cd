"""Count by deletion and restriction, as `engine/cones/counting` describes, on many workers."""

import math
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import chain, combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.counting.long_count import LongCount, Whitney
from graywalk.arrangements.linear_algebra.echelon import Echelon, ExactEchelon
from graywalk.arrangements.linear_algebra.rounded_echelon import RoundedEchelon
from graywalk.arrangements.linear_algebra.short_integers import SMALL_ENTRY
from graywalk.engine import options
from graywalk.engine.cones.counting.unit_restrictions import UnitRestrictions
from graywalk.jobs.schedule import in_batches
from graywalk.jobs.workers import Work, Workers
from graywalk.progress import on_count

Paths = NDArray[np.intc]
"""Each row has a plane to restrict to at each of the first levels."""

_WORTH_REDUCING = 10**7  # flats
_WORTH_WORKERS = 200_000  # flats, which take about a millisecond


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
    if count.saved_method != _InUnitVectors.method:
        for whole in _small_integers(echelon):
            with suppress(OverflowError):
                return _whitney_numbers(_InIntegers(whole, options.current()), most, count)
    return _whitney_numbers(_InUnitVectors(*for_unit_restrictions(echelon)), most, count)


def _small_integers(echelon: Echelon) -> Iterator[Any]:
    """The normals as they are, and then in better coordinates, if the count is long enough."""
    if not isinstance(echelon, ExactEchelon):
        return
    if (whole := echelon.small_integers(SMALL_ENTRY)) is not None:
        yield whole
    if _most_flats(*echelon.unit.shape) >= _WORTH_REDUCING:
        reduced = echelon.reduced_integers()
        if reduced is not None and np.abs(reduced).max() < SMALL_ENTRY:
            yield reduced.astype(float)


class _Restrictions(Work):
    method: str

    def __init__(self, normals: Any, *more: Any) -> None:
        super().__init__(normals, *more)
        self.normals, self.more = normals, more

    def do(self, batch: Paths) -> tuple[int, Any]:
        """The number of paths, and what they add to the tally."""
        counter = self.kernel
        before = counter.tally.copy()
        if not self.stopped:
            counter.add(batch)
        return len(batch), counter.tally - before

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
    if _most_flats(planes, rank) < _WORTH_WORKERS:
        (counter := work.new_kernel()).add_all()
        return _expanded(counter.tally)
    try:
        return _expanded(_SharedTally(work, most, count).tally())
    except _EnoughError:
        return None


def _most_flats(planes: int, rank: int) -> int:
    return sum(math.comb(planes, k) for k in range(rank))


def _paths(planes: int, depth: int) -> Paths:
    """Those to the largest restrictions come first. A checkpoint relies on this order."""
    entries = chain.from_iterable(combinations(reversed(range(planes)), depth))
    return np.fromiter(entries, np.intc).reshape(math.comb(planes, depth), depth)


class _SharedTally:
    """Workers take the `_paths` of `_depth` planes, in batches that shrink so that all end
    together.

    The first `_done` paths have given `_tally`, and the first `_sent` are done or under way.
    `_before[k]` is the likely share of the work that the first k paths take.
    """

    def __init__(self, work: _Restrictions, most: float, count: LongCount) -> None:
        self._work, self._most, self._count, self._told = work, most, count, 0
        self._planes, rank = work.normals.shape
        depth = 0 if rank == 3 else 1 if rank < 6 or self._planes > 200 else 2
        nothing = depth, 0, np.zeros((rank + 1, rank + 1), np.ulonglong)
        saved: tuple[int, int, Any] = count.saved(work.method) or nothing
        self._depth, self._done, self._tally = saved
        self._paths, self._sent = _paths(self._planes, self._depth), self._done
        # In general position, the cost of a restriction is a power of the number of its planes.
        left = self._paths.min(axis=1, initial=self._planes - 1) + 1
        costs = (left / self._planes) ** min(rank - self._depth - 1, self._planes / 4)
        self._before = np.append(0, costs.cumsum() / costs.sum())
        self._least_share = _WORTH_WORKERS / _most_flats(self._planes, rank)

    def _batch(self, size: int) -> Paths | None:
        """As long as `size` of the costliest paths, but a small part of what is left."""
        start, before = self._sent, self._before
        if start == len(self._paths):
            return None
        share = min(size * before[1], (1 - before[start]) / (2 * self._count.workers.count()))
        stop = int(before.searchsorted(before[start] + max(share, self._least_share)))
        self._sent = min(max(stop, start + 1), len(self._paths))
        return self._paths[start : self._sent]

    def tally(self) -> Any:
        count = self._count
        with closing(in_batches(count.workers, self._work, self._batch, self._look)) as results:
            for done, tally in results:
                self._done, self._tally = self._done + done, self._tally + tally
                self._look()
                count.report("restrictions", float(self._before[self._done]))
                count.save_if_due(self._work.method, lambda: (self._depth, self._done, self._tally))
        above = np.array([1, self._planes][: self._depth], self._tally.dtype)
        self._tally[: self._depth, 0] += above  # the flats above the paths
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
    for level, row in enumerate(tally.tolist()):
        for n, times in enumerate(row):
            for k in range(n + 1 if times else 0):
                numbers[level + k] += times * math.comb(n, k)
    return numbers
