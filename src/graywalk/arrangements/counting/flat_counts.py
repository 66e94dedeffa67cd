"""How many flats there are of each rank: factor by factor, and by orbits where that pays."""

import math
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import reduce
from typing import Any

import numpy as np

from graywalk.arrangements.counting import by_symmetry, polynomial
from graywalk.arrangements.counting.flats import flat_walker
from graywalk.arrangements.counting.orbit_plans import (
    PassingUp,
    Plan,
    Records,
    plan_of,
    warn_of_the_slow_way,
)
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.linear_algebra.choice import exact_echelon
from graywalk.arrangements.linear_algebra.echelon import Echelon, ExactEchelon
from graywalk.arrangements.linear_algebra.exact import primitive
from graywalk.arrangements.products import factor_echelons
from graywalk.engine import options
from graywalk.engine.flats.table import FlatTable
from graywalk.jobs.schedule import in_batches
from graywalk.jobs.workers import Workers

_WORTH_A_SEARCH = 10**6  # independent sets, of which a walk passes some millions a second
_WORTH_ORBITS = 1_000  # the order of the group, since an orbit costs as much as that many flats
_FEW_SETS = 10**6  # of a flat's planes, for a count without any set-up


def flat_counts(hyperplanes: Hyperplanes) -> tuple[int, ...]:
    """A flat of a product is one of each factor."""
    own = (_of_factor(echelon, hyperplanes.affine) for echelon in factor_echelons(hyperplanes))
    return tuple(map(int, reduce(polynomial.multiply, own, [1])))


def _of_factor(echelon: Echelon, is_affine: bool) -> list[int]:
    planes, rank = echelon.unit.shape
    is_long = sum(math.comb(planes, k) for k in range(rank)) > _WORTH_A_SEARCH
    is_worth_it = rank > 2 and (is_long or options.current().by_symmetry)
    counts = None
    if is_worth_it and isinstance(echelon, ExactEchelon):
        plan = plan_of(echelon, _WORTH_ORBITS, holds_the_last=is_affine)
        counts = plan and _by_orbits(plan, is_affine)
    counts = counts or [flat_walker(echelon, k, is_affine).count() for k in range(1, rank)]
    return [1, *counts] + [1] * (not is_affine)


def _by_orbits(plan: Plan, is_affine: bool) -> list[int] | None:
    """The flats that hand their weight to one image all have its Möbius value. So their number is
    the weight over that value.
    """
    planes, rank = plan.vectors.shape
    residues: list[dict[int, int]] = [{} for _ in range(1, rank)]
    for prime in by_symmetry.primes():
        values, flats = [], []
        try:
            for own, (number, records) in zip(residues, enumerate(_orbits(plan, prime), 1)):
                flats.append(len(records))
                masks = np.ascontiguousarray(records[:, 2:]).view(np.uint8)
                members = np.unpackbits(masks, axis=1, count=planes, bitorder="little").view(bool)
                is_finite = ~members[:, plan.shuffled.argmax()] | (not is_affine)
                moebius = _moebius_values(plan, members[is_finite], number)
                pairs = zip(records[is_finite, 0].tolist(), moebius)
                own[prime] = sum(weight * pow(value, -1, prime) for weight, value in pairs)
                values.append(
                    math.fsum(records[is_finite, 1].view(float) / np.array(moebius, float))
                )
        except (OverflowError, ValueError):  # a float has overflowed, or a prime divides by chance
            warn_of_the_slow_way(None, "the numbers are too large")
            return None
        error = by_symmetry.relative_error([1, *flats], planes)
        with suppress(by_symmetry.TooFewPrimesError):
            return [by_symmetry.integer_from(*pair, error) for pair in zip(residues, values)]
    raise AssertionError("there is no last prime")


def _orbits(plan: Plan, prime: int) -> Iterator[Records]:
    """For each rank from 1 to the last but one, the images of its flats."""
    work, records = (
        PassingUp(options.current(), plan, prime, -1),
        by_symmetry.whole_space(len(plan.vectors)),
    )
    with Workers() as workers:
        for rank in range(plan.vectors.shape[1] - 1):
            table, unsent = FlatTable(records.shape[1], prime), [records]

            def batch_of(size: int, rank: int = rank, unsent: Any = unsent) -> Any:
                batch, unsent[0] = np.split(unsent[0], [min(size, by_symmetry.LONGEST_BATCH)])
                return (rank, batch) if len(batch) else None

            with closing(in_batches(workers, work, batch_of)) as results:
                for _, found in results:
                    table.add(found)
            yield (records := table.records())


def _moebius_values(plan: Plan, members: Any, rank: int) -> list[int]:
    """Their magnitudes. That of a flat is the last Whitney number of the planes that hold it."""
    whole = options.current().kernel("counting.whole_restrictions", "WholeRestrictions")

    def of_flat(planes: Any) -> int:
        if len(planes) == rank or rank == 2:
            return 1 if len(planes) == rank else len(planes) - 1
        if isinstance(plan.normals, np.ndarray) and math.comb(len(planes), rank - 2) < _FEW_SETS:
            with suppress(OverflowError):
                (counter := whole(plan.normals[planes])).add_all()
                # Only a term t^k (1 + t)^n with k + n = rank has t^rank.
                return int(counter.tally[range(rank + 1), range(rank, -1, -1)].sum())
        rows = ({k: int(x) for k, x in enumerate(plan.normals[plane]) if x} for plane in planes)
        numbers = polynomial.whitney_numbers(
            exact_echelon(list(map(primitive, rows))), math.inf, None
        )
        return int((numbers or [])[-1])

    return [of_flat(np.flatnonzero(row)) for row in members]
