"""The characteristic polynomial of any arrangement, by formulas where they apply."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from graywalk.arrangements.counting.by_symmetry import by_symmetry
from graywalk.arrangements.linear_algebra.echelon import Echelon, ExactEchelon
from graywalk.arrangements.linear_algebra.exact import ExactAlgebra
from graywalk.arrangements.linear_algebra.rounded_echelon import RoundedEchelon
from graywalk.arrangements.recognition.chain import Chain
from graywalk.arrangements.recognition.coatoms import recognise
from graywalk.arrangements.symmetry.position import factors
from graywalk.engine import cores, on_count
from graywalk.engine.cones import options
from graywalk.engine.cones.counting.unit_restrictions import UnitRestrictions

Whitney = list[int]
"""The magnitudes of the polynomial's coefficients, from the highest. Their sum counts regions."""

_SMALL_ENTRY = 1 << 26
_WORTH_THREADS = 200_000  # regions


def multiply(one: Sequence[int], other: Sequence[int]) -> Whitney:
    return list(np.convolve(np.array(one, object), np.array(other, object)))


def of_exponents(exponents: Sequence[int]) -> Whitney:
    numbers = np.array([1] + [0] * len(exponents), object)
    for exponent in exponents:
        numbers[1:] += exponent * numbers[:-1]
    return list(numbers)


def whitney_numbers(echelon: Echelon, most: float) -> Whitney | None:
    """Of distinct central planes. None once they are known to have `most` regions."""
    if not isinstance(echelon, ExactEchelon) or len(parts := list(factors(echelon.unit))) == 1:
        return _by_restrictions(echelon, most)
    numbers = [1]
    for planes in parts:
        own = [echelon.normals[plane] for plane in planes]
        chain = recognise(ExactAlgebra(own), range(len(own)), None)
        if isinstance(chain, Chain):
            factor: Whitney | None = of_exponents(list(map(len, chain.blocks)))
        else:
            factor = _by_restrictions(ExactEchelon(own), most)
        if factor is None:
            return None
        numbers = multiply(numbers, factor)
    return numbers


def _by_restrictions(echelon: Echelon, most: float) -> Whitney | None:
    if isinstance(echelon, ExactEchelon) and most == math.inf and (found := by_symmetry(echelon)):
        return found
    numbers = _in_floats(echelon, most)
    if options.current().checked and numbers and isinstance(echelon, ExactEchelon):
        # With errors that say nothing, every two planes on every flat are compared exactly.
        planes, rank = echelon.unit.shape
        make = partial(UnitRestrictions, _unit_length(echelon.unit), math.inf, 0.0, echelon)
        assert rank < 3 or numbers == _on_all_cores(make, planes, rank, math.inf)
    return numbers


def _unit_length(normals: Any) -> Any:
    return normals / np.linalg.norm(normals, axis=1, keepdims=True)


def _in_floats(echelon: Echelon, most: float) -> Whitney | None:
    planes, rank = echelon.unit.shape
    if rank < 3:
        return of_exponents([1, planes - 1][:rank])
    if isinstance(echelon, RoundedEchelon):
        normals = echelon.normals @ np.linalg.svd(echelon.normals, False)[2][:rank].T
        error, same = echelon.algebra.worth_checking, echelon.algebra.tolerance
    else:
        assert isinstance(echelon, ExactEchelon)
        if (whole := echelon.small_integers(_SMALL_ENTRY)) is not None:
            make = partial(
                options.current().kernel("counting.whole_restrictions", "WholeRestrictions"), whole
            )
            try:
                return _on_all_cores(make, planes, rank, most)
            except OverflowError:
                pass
        normals, error, same = echelon.steady.unit, (rank + 4) * 2.0**-52, 0.0
    make = partial(UnitRestrictions, _unit_length(normals), error, same, echelon)
    return _on_all_cores(make, planes, rank, most)


def _on_all_cores(make: Callable[[], Any], planes: int, rank: int, most: float) -> Whitney | None:
    """Each task is one or two restrictions. The largest go first, so that all end together."""
    if sum(math.comb(planes, k) for k in range(rank)) < _WORTH_THREADS:
        (counter := make()).add(())
        return _expanded(counter.tally)
    depth = 0 if rank == 3 else 1 if rank < 6 or planes > 200 else 2
    tasks, lock = combinations(reversed(range(planes)), depth), threading.Lock()
    counters = [make() for _ in range(cores() if depth else 1)]

    def work(counter: Any) -> None:
        while not counter.stopped:
            with lock:
                path = next(tasks, None)
            if path is None:
                return
            counter.add(path)

    told, pause = 0, 0.002
    with ThreadPoolExecutor(len(counters)) as pool:
        try:
            running = {pool.submit(work, counter) for counter in counters}
            while running:
                done, running = wait(running, pause, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                tally: Any = sum(counter.tally for counter in counters)
                found = sum(int(times) << n for n, times in enumerate(tally.sum(axis=0)))
                if found >= most:
                    return None
                on_count.get()(found - told)
                told, pause = found, min(0.1, 2 * pause)
        finally:
            for counter in counters:
                counter.stopped = True
    tally[:depth, 0] += np.array([1, planes][:depth], tally.dtype)  # the flats above the tasks
    return _expanded(tally)


def _expanded(tally: Any) -> Whitney:
    numbers = [0] * len(tally)
    for level, n in np.argwhere(tally).tolist():
        for k in range(n + 1):
            numbers[level + k] += int(tally[level, n]) * math.comb(n, k)
    return numbers
