"""Recognise rows that come close to being dependent in every degree, without a true coincidence.

Samples of a smooth curve do, such as the columns of a Vandermonde or a Krylov matrix. A tolerance
has nothing to mend there, and may find no gap to lie in. So they are taken as exact.
"""

import math
import random
from collections.abc import Sequence
from typing import Any

import numpy as np

from graywalk.arrangements.inexact.coincidences import OWN_NOISE, Coincidence
from graywalk.arrangements.linear_algebra.approximate import Floats
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.engine.cones.counting.residuals import Residuals

_ILL_CONDITIONED = 1e3  # random rows have a condition number about twice their rank
_PROBES = 15
_MOST_SETS = 5_000_000  # which take some 50 ms
_SAMPLES = 4  # sets of rows that stand in for all, where those have too many subsets
_MOST_TINY = 300  # at some 50 µs for each exact test
_FIRST_DECADE, _GAP = 9, 2  # a coincidence is below the default tolerance, and then 100 times apart
_GROWTH = 2  # by chance, 99 times as many sets would lie in the gap as below it
_SPARSE = 10  # times fewer sets lie in a gap than above it


def are_crowded(normals: Sequence[Vector], units: Floats) -> bool:
    """Whether they are ill-conditioned, and no small residuals stand apart from the rest."""
    rows, rank = units.shape
    if not 2 < rank < rows or not _is_ill_conditioned(units):
        return False
    largest = _largest(lambda size: size <= rank and _sets(rows, size) <= _MOST_SETS)
    searches = [(list(range(rows)), largest)]
    if largest < rank:
        count = _largest(lambda count: _SAMPLES * _sets(count, rank) <= _MOST_SETS // 2)
        draw = random.Random(0).random  # Python promises that these numbers stay the same
        samples = (sorted(range(rows), key=lambda _: draw())[:count] for _ in range(_SAMPLES))
        searches += [(sample, rank) for sample in samples] * (count >= 2 * rank)
        if len(searches) == 1:
            return False  # too little could be seen
    has_tiny = False
    for chosen, size in searches:
        found = Residuals(
            units[chosen], size, 10.0 ** (_GAP - _FIRST_DECADE), OWN_NOISE, _MOST_TINY
        )
        if len(found.tiny) > _MOST_TINY:
            return False
        tally: Any = found.tally
        for own in found.tiny:
            if not Coincidence([chosen[k] for k in own], 0).is_exact(normals):
                tally[len(own), int(-math.log10(OWN_NOISE))] += 1
                has_tiny = True
        if any(_has_a_gap(own, math.comb(len(chosen), k)) for k, own in enumerate(tally)):
            return False
    if has_tiny or largest < rank:
        _note_the_doubt()
    return True


def _largest(holds: Any) -> int:
    size = 1
    while holds(size + 1):
        size += 1
    return size


def _sets(rows: int, largest: int) -> int:
    return sum(math.comb(rows, size) for size in range(largest + 1))


def _is_ill_conditioned(units: Floats) -> bool:
    """The last rows, which would be the kernels' coordinates, or else most sets of rows."""
    rows, rank = units.shape
    draw = random.Random(0).random
    bases = [sorted(range(rows), key=lambda _: draw())[:rank] for _ in range(_PROBES)]
    sizes = np.linalg.svd(units[[range(rows - rank, rows), *bases]], compute_uv=False)
    is_regular = sizes[:, -1] > OWN_NOISE  # unlike the opposite walls of a box
    is_ill = is_regular & (sizes[:, 0] > _ILL_CONDITIONED * sizes[:, -1])
    return bool(is_ill[0] or 2 * is_ill.sum() > is_regular.sum())


def _has_a_gap(tally: Any, sets: int) -> bool:
    """Among the sets of one size: a stretch that has few, beside those below it and above it."""
    for decade in range(_FIRST_DECADE, len(tally)):
        below, within = int(tally[decade:].sum()), int(tally[decade - _GAP : decade].sum())
        if within < _GROWTH * below and _SPARSE * within <= sets - below - within:
            return True
    return False


def _note_the_doubt() -> None:
    import logging

    logging.getLogger("graywalk").warning(
        "the rows come close to being dependent in too many ways for a tolerance to tell which are "
        "meant, so they are taken as exact; tolerance=0 (--tolerance 0) says the same"
    )
