"""Count by orbits of flats, as `engine/flats` describes, where that is likely to be quicker."""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.linear_algebra.echelon import ExactEchelon
from graywalk.arrangements.symmetry.planes import of_planes
from graywalk.arrangements.symmetry.search import product_classes
from graywalk.arrangements.symmetry.stabilisers import orbit_numbers, stabilisers
from graywalk.engine import cores, on_count
from graywalk.engine.cones import options
from graywalk.engine.flats.images import Images
from graywalk.engine.flats.table import FlatTable

Records = NDArray[np.ulonglong]

_PRIME = 2**61 - 1
_MOST_PLANES = 2_048  # there is a table for each two
_WORTH_A_SEARCH = 10**8  # regions that so many planes can make, which take about a second
_WORTH_ORBITS = 200  # the order of the group; a flat costs far more here than by restrictions
_LARGEST_COUNT = 2**88  # the float must be right to within the prime, with 2^-27 for its rounding
_TASK = 64  # flats
_TABLE_BYTES = 1 << 26  # of records of one rank. Any more are merged apart from those


def by_symmetry(echelon: ExactEchelon) -> list[int] | None:
    """The Whitney numbers, or None if they are better found by restrictions."""
    planes, rank = echelon.unit.shape
    most = 2 * sum(math.comb(planes - 1, k) for k in range(rank))
    is_forced = options.current().by_symmetry
    if not is_forced and (rank < 5 or most < _WORTH_A_SEARCH):
        return None
    if rank < 3 or planes > _MOST_PLANES or (normals := echelon.reduced_integers()) is None:
        return None
    order, signed, vectors = of_planes(echelon, [1] * 2 * planes)
    if not is_forced and order < _WORTH_ORBITS:
        return None
    # In the orderly lists that people give, the first planes make a base that merges flats poorly.
    shuffled = np.random.default_rng(0).permutation(planes)
    generators = [np.argsort(shuffled)[permutation[shuffled] % planes] for permutation in signed]
    try:
        return _Flow(normals[shuffled], vectors[shuffled], generators).whitney_numbers()
    except OverflowError:
        return None


def _kinds(vectors: Any, generators: list[Any]) -> NDArray[np.ulonglong]:
    """A random word for each two orbits and angle. The count relies on the group keeping them."""
    orbits, count = orbit_numbers(np.array(generators)), len(vectors)
    angles = np.abs(product_classes(vectors @ vectors.T, 1e-9))
    if not all(np.array_equal(angles[np.ix_(g, g)], angles) for g in generators):
        angles = np.eye(count, dtype=np.int64)
    numbers = np.unique((angles * count + orbits) * count + orbits[:, None], return_inverse=True)[1]
    words = np.random.default_rng(0).integers(0, 2**64, numbers.max() + 1, np.ulonglong)
    return np.take(words, numbers.reshape(count, count))


class _Flow:
    """`_totals[k]` is the weight that has reached rank k so far, as a residue and a float."""

    def __init__(self, normals: Any, vectors: Any, generators: list[Any]) -> None:
        self._planes, self._rank = normals.shape
        reciprocals = [0, *(pow(k, -1, _PRIME) for k in range(1, self._planes + 1))]
        matrices = (np.ascontiguousarray(matrix.T) for matrix in (normals, vectors))
        self._tables = *matrices, _kinds(vectors, generators), np.array(reciprocals, "Q")
        self._chain, self._own = stabilisers(generators), threading.local()
        self._covers = options.current().kernel("flats.covers", "Covers")
        self._totals = [[0, 0.0] for _ in range(self._rank)]

    def whitney_numbers(self) -> list[int]:
        whole_space = np.zeros((1, 2 + (self._planes + 63) // 64), "Q")
        whole_space[0, :2] = 1, np.float64(1).view("Q")
        with ThreadPoolExecutor(cores()) as pool:
            self._pass_up(whole_space, 0, pool)
        numbers = [_integer(*total) for total in self._totals]
        # The polynomial is 0 at 1.
        return [*numbers, sum(n * (-1) ** k for k, n in enumerate(reversed(numbers)))]

    def _add(self, rank: int, residue: int, value: float) -> None:
        self._totals[rank][0] += residue
        self._totals[rank][1] += value

    def _pass_up(self, records: Records, rank: int, pool: ThreadPoolExecutor) -> None:
        halves = (
            int((records[:, 0] >> np.uint64(k) & np.uint64(2**32 - 1)).sum()) << k for k in (0, 32)
        )
        self._add(rank, sum(halves), float(records[:, 1].copy().view(float).sum()))
        if rank == self._rank - 3:
            for lines, points in self._results(lambda own, part: own.finish(part), records, pool):
                self._add(rank + 1, *lines)
                self._add(rank + 2, *points)
            return
        table = FlatTable(records.shape[1])
        for found in self._results(lambda own, part: own.pass_up(part, rank), records, pool):
            table.add(found)
            if table.used * records[0].nbytes > _TABLE_BYTES:
                above, table = table.records(), FlatTable(records.shape[1])
                self._pass_up(above, rank + 1, pool)
        above = table.records()
        del table
        self._pass_up(above, rank + 1, pool)

    def _results(
        self, job: Callable[[Any, Records], Any], records: Records, pool: ThreadPoolExecutor
    ) -> Iterator[Any]:
        """Only a few tasks wait at a time, so memory stays flat and Ctrl-C is soon obeyed."""

        def work(start: int) -> Any:
            if not hasattr(self._own, "covers"):
                self._own.covers = self._covers(*self._tables, Images(self._planes, *self._chain))
            return job(self._own.covers, records[start : start + _TASK])

        running: deque[Future[Any]] = deque()
        most = 4 * cores()
        for start in range(0, len(records), _TASK):
            running.append(pool.submit(work, start))
            if len(running) > most:
                yield running.popleft().result()
                on_count.get()(0)
        yield from (future.result() for future in running)


def _integer(residue: Any, value: float) -> int:
    """The one with this residue that is nearest to the float. A wrong share would not leave one."""
    if value > _LARGEST_COUNT:
        raise OverflowError
    residue %= _PRIME
    number = int(residue + round((value - residue) / _PRIME) * _PRIME)
    if abs(number - value) > value / 2**27:
        raise AssertionError("the count by symmetry fails its own check; please report this input")
    return number
