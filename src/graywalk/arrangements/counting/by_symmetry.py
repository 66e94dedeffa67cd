"""Count by orbits of flats, as `engine/flats` describes, where that is likely to be quicker."""

import math
from contextlib import closing
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.arrangements.counting.long_count import LongCount, Whitney
from graywalk.arrangements.linear_algebra.echelon import ExactEchelon
from graywalk.arrangements.symmetry.planes import position_of
from graywalk.arrangements.symmetry.search import automorphisms, mixed, product_classes
from graywalk.arrangements.symmetry.stabiliser_chains import LikelyChain, orbit_numbers
from graywalk.engine import options
from graywalk.engine.flats.images import Images
from graywalk.engine.flats.table import FlatTable
from graywalk.jobs.schedule import in_batches
from graywalk.jobs.workers import Work

Records = NDArray[np.ulonglong]
Weight = tuple[int, float]
"""A rational number, as a residue modulo the prime and as a float."""

METHOD = "orbits of flats"

_PRIME = 2**61 - 1
_MOST_PLANES = 2_048  # there is a table for each two
_WORTH_A_SEARCH = 10**8  # regions that so many planes can make, which take a tenth of a second
_WORTH_ORBITS = 200  # the order of the group; a flat costs far more here than by restrictions
_LONGEST_BATCH = 1 << 16  # flats; it bounds the length of a sum of floats
_AT_ONCE = 64  # flats for one call of the kernel, which needs room for all their covers
# A table that grows holds each record some five times over, and two or three ranks may be large.
_MEMORY_TO_RECORDS = 24


def by_symmetry(echelon: ExactEchelon, count: LongCount) -> Whitney | None:
    """The Whitney numbers, or None if they are better found by restrictions."""
    saved = count.saved(METHOD)
    if (plan := saved["plan"] if saved else _plan(echelon)) is None:
        return None
    try:
        return _Flow(plan, saved, count).whitney_numbers()
    except OverflowError:
        return None


def _plan(echelon: ExactEchelon) -> tuple[Any, ...] | None:
    """The arguments of `_PassingUp`. Weights on their way mean something only with the same."""
    planes, rank = echelon.unit.shape
    most = 2 * sum(math.comb(planes - 1, k) for k in range(rank))
    is_forced = options.current().by_symmetry
    if not is_forced and (rank < 5 or most < _WORTH_A_SEARCH):
        return None
    if planes > _MOST_PLANES:
        return None
    vectors, gap, confirm = position_of(echelon)
    if not is_forced and _are_nearly_all_unlike(vectors, gap):
        return None
    if (normals := echelon.reduced_integers()) is None:
        return None
    order, signed = automorphisms(vectors, [1] * 2 * planes, gap, confirm)
    if not is_forced and order < _WORTH_ORBITS:
        return None
    # In the orderly lists that people give, the first planes make a base that merges flats poorly.
    shuffled = np.random.default_rng(0).permutation(planes)
    generators = np.array([np.argsort(shuffled)[g[shuffled] % planes] for g in signed])
    return normals[shuffled], vectors[shuffled], generators, _kinds(vectors[shuffled], generators)


def _are_nearly_all_unlike(vectors: Any, gap: float) -> bool:
    """Whether the group is plainly too small to be worth a search.

    It keeps each plane's sum of the fourth powers of its products. So it can only permute planes
    whose sums are alike, and negate all.
    """
    sums = np.sort(np.square(np.square(vectors @ vectors.T)).sum(axis=1))
    ends = np.flatnonzero(np.diff(sums, prepend=-np.inf, append=np.inf) > gap * len(sums))
    return 2 * math.prod(map(math.factorial, np.diff(ends).tolist())) < _WORTH_ORBITS


def _kinds(vectors: Any, generators: Any) -> NDArray[Any]:
    """A number for each two orbits and angle. The count relies on the group keeping them."""
    orbits, count = orbit_numbers(generators), len(vectors)
    angles = np.abs(product_classes(vectors @ vectors.T, 1e-9))
    if not all(np.array_equal(angles[np.ix_(g, g)], angles) for g in generators):
        angles = np.eye(count, dtype=np.int64)
    pairs = np.minimum.outer(orbits, orbits) * count + np.maximum.outer(orbits, orbits)
    numbers = np.unique(angles * count**2 + pairs, return_inverse=True)[1].reshape(count, count)
    return numbers.astype(np.min_scalar_type(numbers.max()))


class _PassingUp(Work):
    def __init__(self, chosen: options.Options, *plan: Any) -> None:
        super().__init__(chosen, *plan)
        normals, vectors, generators, kinds = plan
        self._planes, self._rank = normals.shape
        reciprocals = [0, *(pow(k, -1, _PRIME) for k in range(1, self._planes + 1))]
        matrices = (np.ascontiguousarray(matrix.T) for matrix in (normals, vectors))
        words = mixed(kinds.astype(np.uint64) + np.uint64(1)).astype(np.uintc)
        self._tables = *matrices, words, np.array(reciprocals, "Q")
        self._chain, self._covers = (
            LikelyChain(generators).as_arrays(),
            chosen.kernel("flats.covers", "Covers"),
        )

    def new_kernel(self) -> Any:
        return self._covers(*self._tables, Images(self._planes, *self._chain))

    def do(self, batch: tuple[int, Records]) -> tuple[int, Any]:
        """The number of flats, and the records of their covers or else the last two weights."""
        rank, records = batch
        if rank == self._rank - 3:
            return len(records), self.kernel.finish(records)
        table = FlatTable(records.shape[1])
        for start in range(0, len(records), _AT_ONCE):
            table.add(self.kernel.pass_up(records[start : start + _AT_ONCE], rank))
        return len(records), table.records()


class _Flow:
    """The flats of each rank k come in lots, and in just one if they fit a table.

    `_waiting[k]` is the part of a lot that has yet to pass its weight up. The next lot gathers in
    `_found[k]`. `_totals[k]` is the weight of all lots so far, and `_flats[k]` their length.
    """

    def __init__(self, plan: tuple[Any, ...], saved: Any, count: LongCount) -> None:
        self._plan, self._count, self._work = plan, count, _PassingUp(options.current(), *plan)
        planes, self._rank = plan[0].shape
        self._words = 2 + (planes + 63) // 64
        self._most_flats = limits.memory() // _MEMORY_TO_RECORDS // (8 * self._words)
        self._found = [FlatTable(self._words) for _ in range(self._rank - 2)]
        self._waiting = [table.records() for table in self._found]
        self._totals: list[Weight] = [(0, 0.0)] * self._rank
        self._flats = [0] * self._rank
        if saved:
            self._waiting = [records.view("Q") for records in saved["waiting"]]
            self._totals, self._flats = saved["totals"], saved["flats"]
            for table, records in zip(self._found, saved["found"]):
                table.add(records.view("Q"))
        else:
            whole_space = np.zeros((1, self._words), "Q")
            whole_space[0, :2] = 1, np.float64(1).view("Q")
            self._found[0].add(whole_space)

    def _state(self) -> dict[str, Any]:
        found = [table.records() for table in self._found]
        so_far = {"totals": self._totals, "flats": self._flats}
        return {"plan": self._plan, "waiting": self._waiting, "found": found} | so_far

    def whitney_numbers(self) -> Whitney:
        while True:
            for rank in range(self._rank - 2):
                is_complete = not any(map(len, self._waiting[:rank]))
                is_free = not any(map(len, self._waiting[rank:]))
                if self._found[rank].used and is_free and (is_complete or self._is_full(rank)):
                    self._start_a_lot(rank)
            if not (busy := [rank for rank, lot in enumerate(self._waiting) if len(lot)]):
                break
            self._pass_up(busy[-1], busy[0])
        error = relative_error(self._flats, len(self._plan[0]))
        numbers = [integer_from(*total, error) for total in self._totals]
        # The polynomial is 0 at 1.
        return [*numbers, sum(n * (-1) ** k for k, n in enumerate(reversed(numbers)))]

    def _is_full(self, rank: int) -> bool:
        return rank < self._rank - 2 and bool(self._found[rank].used > self._most_flats)

    def _add(self, rank: int, residue: int, value: float) -> None:
        self._totals[rank] = self._totals[rank][0] + residue, self._totals[rank][1] + value

    def _start_a_lot(self, rank: int) -> None:
        records = self._waiting[rank] = self._found[rank].records()
        self._found[rank] = FlatTable(self._words)
        self._flats[rank] += len(records)
        halves = (
            int((records[:, 0] >> np.uint64(k) & np.uint64(2**32 - 1)).sum()) << k for k in (0, 32)
        )
        self._add(rank, sum(halves), float(records[:, 1].copy().view(float).sum()))

    def _pass_up(self, rank: int, lowest: int) -> None:
        """Until the lot ends or the next table is full. No rank below `lowest` has flats left."""
        unsent = self._waiting[rank]

        def batch_of(size: int) -> tuple[int, Records] | None:
            nonlocal unsent
            if not len(unsent) or self._is_full(rank + 1):
                return None
            size = min(size, _LONGEST_BATCH)
            batch, unsent = unsent[:size], unsent[size:]
            return rank, batch

        with closing(in_batches(self._count.workers, self._work, batch_of)) as results:
            for done, found in results:
                if rank == self._rank - 3:
                    self._add(rank + 1, *found[0])
                    self._add(rank + 2, *found[1])
                else:
                    self._found[rank + 1].add(found)
                self._waiting[rank] = self._waiting[rank][done:]
                share = 1 - len(self._waiting[lowest]) / self._flats[lowest]
                self._count.report(f"flats of rank {lowest} of {self._rank - 3}", share)
                self._count.save_if_due(METHOD, self._state)
        if not len(self._waiting[rank]):
            self._waiting[rank] = self._waiting[rank].copy()  # an empty view keeps its whole lot


def relative_error(flats: list[int], planes: int) -> float:
    """Lemma 13 of docs/exactness.md, where so many flats of each rank passed their weight up."""
    roundings = sum(2 * count + (min(count, _LONGEST_BATCH) + 1) * planes + 8 for count in flats)
    return roundings * 2.0**-52


def integer_from(residue: int, value: float, error: float) -> int:
    """The one with this residue that lies within this relative error of the float.

    A wrong share would most likely leave none.

    Raises:
        OverflowError: There might be two.
    """
    if not 2 * error * value < _PRIME:
        raise OverflowError
    residue, exact = residue % _PRIME, Fraction(value)
    number = residue + round((exact - residue) / _PRIME) * _PRIME
    if abs(number - exact) > error * value:
        raise AssertionError("the count by symmetry fails its own check; please report this input")
    return number
