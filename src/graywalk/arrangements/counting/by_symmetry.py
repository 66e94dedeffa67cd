"""Count by orbits of flats, as `engine/flats` describes, where that is likely to be quicker."""

import math
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from fractions import Fraction
from itertools import count as count_from
from itertools import islice
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.arrangements.counting.long_count import LongCount, Whitney
from graywalk.arrangements.counting.orbit_plans import (
    PassingUp,
    Plan,
    Records,
    plan_of,
    warn_of_the_slow_way,
)
from graywalk.arrangements.linear_algebra.echelon import ExactEchelon
from graywalk.arrangements.linear_algebra.primes import moduli
from graywalk.engine import options
from graywalk.engine.flats.table import FlatTable
from graywalk.jobs.schedule import in_batches

Weight = tuple[int, float]
"""A rational number, as a residue modulo the prime and as a float."""

METHOD = "orbits of flats"
LONGEST_BATCH = 1 << 16  # flats; it bounds the length of a sum of floats

_FIRST_PRIME = 2**61 - 1
_WORTH_A_SEARCH = 10**8  # regions that so many planes can make, which take a tenth of a second
_WORTH_ORBITS = 200  # the order of the group; a flat costs far more here than by restrictions
# A table that grows holds each record some five times over, and two or three ranks may be large.
_MEMORY_TO_RECORDS = 24


class TooFewPrimesError(Exception):
    """Two integers fit the residues and the float."""


def by_symmetry(echelon: ExactEchelon, count: LongCount) -> Whitney | None:
    """The Whitney numbers, or None if they are better found by restrictions.

    The weights flow once for each prime. `earlier` has the totals of the rounds that have ended.
    """
    saved = count.saved(METHOD)
    if (plan := Plan(*saved["plan"]) if saved else _plan(echelon)) is None:
        return None
    earlier = saved.get("earlier", []) if saved else []
    try:
        while True:
            flow = _Flow(plan, earlier, saved, count)
            with suppress(TooFewPrimesError):
                return flow.whitney_numbers()
            earlier, saved = [*earlier, flow.residues], None
    except OverflowError:
        warn_of_the_slow_way(None, "the numbers are too large")
        return None


def _plan(echelon: ExactEchelon) -> Plan | None:
    planes, rank = echelon.unit.shape
    most = 2 * sum(math.comb(planes - 1, k) for k in range(rank))
    is_long = rank >= 5 and most >= _WORTH_A_SEARCH
    return plan_of(echelon, _WORTH_ORBITS) if is_long or options.current().by_symmetry else None


def primes() -> Iterator[int]:
    """For the weights. A checkpoint relies on their order."""
    yield _FIRST_PRIME
    for count in count_from(1):
        yield moduli(count)[0][-1]


def whole_space(planes: int) -> Records:
    """The one flat of rank 0, with the weight 1."""
    records = np.zeros((1, 2 + (planes + 63) // 64), "Q")
    records[0, :2] = 1, np.float64(1).view("Q")
    return records


class _Flow:
    """The flats of each rank k come in lots, and in just one if they fit a table.

    `_waiting[k]` is the part of a lot that has yet to pass its weight up. The next lot gathers in
    `_found[k]`. `_totals[k]` is the weight of all lots so far, and `_flats[k]` their length.
    """

    def __init__(self, plan: Plan, earlier: list[list[int]], saved: Any, count: LongCount) -> None:
        self._plan, self._earlier, self._count = plan, earlier, count
        planes, self._rank = plan.vectors.shape
        self._primes = list(islice(primes(), len(earlier) + 1))
        self._work = PassingUp(options.current(), plan, self._primes[-1], self._rank - 3)
        self._words = 2 + (planes + 63) // 64
        self._most_flats = limits.memory() // _MEMORY_TO_RECORDS // (8 * self._words)
        self._found = [self._new_table() for _ in range(self._rank - 2)]
        self._waiting = [table.records() for table in self._found]
        self._totals: list[Weight] = [(0, 0.0)] * self._rank
        self._flats = [0] * self._rank
        if saved:
            self._waiting = [records.view("Q") for records in saved["waiting"]]
            self._totals, self._flats = saved["totals"], saved["flats"]
            for table, records in zip(self._found, saved["found"]):
                table.add(records.view("Q"))
        else:
            self._found[0].add(whole_space(planes))

    def _new_table(self) -> FlatTable:
        return FlatTable(self._words, self._primes[-1])

    @property
    def residues(self) -> list[int]:
        return [residue for residue, _ in self._totals]

    def _state(self) -> dict[str, Any]:
        found = [table.records() for table in self._found]
        so_far = {"totals": self._totals, "flats": self._flats, "earlier": self._earlier}
        return {"plan": self._plan[:4], "waiting": self._waiting, "found": found} | so_far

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
        error = relative_error(self._flats, len(self._plan.vectors))
        residues = (dict(zip(self._primes, own)) for own in zip(*self._earlier, self.residues))
        numbers = [integer_from(own, total[1], error) for own, total in zip(residues, self._totals)]
        # The polynomial is 0 at 1.
        return [*numbers, sum(n * (-1) ** k for k, n in enumerate(reversed(numbers)))]

    def _is_full(self, rank: int) -> bool:
        return rank < self._rank - 2 and bool(self._found[rank].used > self._most_flats)

    def _add(self, rank: int, residue: int, value: float) -> None:
        self._totals[rank] = self._totals[rank][0] + residue, self._totals[rank][1] + value

    def _start_a_lot(self, rank: int) -> None:
        records = self._waiting[rank] = self._found[rank].records()
        self._found[rank] = self._new_table()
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
            size = min(size, LONGEST_BATCH)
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
    roundings = sum(2 * count + (min(count, LONGEST_BATCH) + 1) * planes + 8 for count in flats)
    return roundings * 2.0**-52


def integer_from(residues: Mapping[int, int], value: float, error: float) -> int:
    """The one with these residues, by their primes, that is within this relative error of the
    float.

    A wrong share would most likely leave none.

    Raises:
        TooFewPrimesError: There might be two.
        OverflowError: The float is infinite.
    """
    modulus, exact = math.prod(residues), Fraction(value)
    if not 2 * error * value < modulus:
        raise TooFewPrimesError
    residue = sum(
        own * (rest := modulus // prime) * pow(rest, -1, prime) for prime, own in residues.items()
    )
    number = residue + round((exact - residue) / modulus) * modulus
    if abs(number - exact) > error * value:
        raise AssertionError("the count by symmetry fails its own check; please report this input")
    return number
