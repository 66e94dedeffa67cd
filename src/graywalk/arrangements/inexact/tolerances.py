"""Choose a tolerance for inexact rows when the user gives none.

The *residual* of some unit normals is their least singular value: how far they are from being
dependent. A true coincidence has a residual as small as the noise in the numbers. But among
millions of sets of measured or random rows, some come within any fixed tolerance by chance, and
exact rows may come as close as they like. So the usual tolerance is lowered until it lies below
every such miss, and above the noise.
"""

import math
import random
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from graywalk.arrangements.inexact.coincidences import OWN_NOISE, Coincidence, near_coincidences
from graywalk.arrangements.inexact.crowding import are_crowded
from graywalk.arrangements.inexact.survey import spanned, survey
from graywalk.arrangements.linear_algebra.approximate import Floats, Tolerance, unit_rows
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.numbers import DEFAULT_TOLERANCE
from graywalk.errors import InputError

USUAL = Tolerance.of(DEFAULT_TOLERANCE)

_MARGIN = 3  # the kernels measure a residual in other ways, which differ by up to this factor
_REACH = _MARGIN * USUAL.clearly_apart
_UNLIKELY = 1e-4  # a miss that chance gives less often than this is taken for a coincidence
_CLUSTER = 30  # residuals within a factor of 100, which chance does not give with a gap above
_REMEMBERED = 64  # dependent sets, such as opposite walls of a box, whose supersets need no test
_SAMPLED_MINORS = 2_000
_SAMPLED_POINTS, _MOST = 8, 0.8
_SAMPLED_ENTRIES = 500_000
_LARGEST_DETERMINANT = 8  # past this rank, a regular matrix of unit rows may have a tiny one


def chosen_tolerance(
    normals: Sequence[Vector],
    exact_rows: Sequence[int],
    noise: float,
    name: Callable[[Iterable[int]], str],
) -> Tolerance | None:
    """None if the rows are best taken as exact. `noise` is what their written digits explain."""
    units = unit_rows(normals, 1 + max(map(max, normals)))
    if misses := _misses_of_exact_rows(normals, units, exact_rows):
        return _below_exact_misses(normals, units, set(exact_rows), misses, name)
    if are_crowded(normals, units):
        return None
    units = spanned(units, USUAL.zero)
    if units.shape[1] < 2 or _is_discrete(units):
        return USUAL
    found, is_complete = survey(units, _REACH, OWN_NOISE)
    if is_complete and not found:
        return USUAL
    residuals = sorted(one.residual for one in found)
    unlikely = _UNLIKELY * typical_residual(units) / min(math.comb(*units.shape), 10**30)
    explained = max(unlikely, _MARGIN * noise)
    # One miss among a few rows shows again with each further row, and is no cluster for that.
    sets = {frozenset(one.rows) for one in found}
    least = [one for one in found if not any(frozenset(one.rows) - {r} in sets for r in one.rows)]
    distinct = sorted(one.residual for one in least)
    noisy = [r for r in residuals if r <= explained or _ends_a_cluster(distinct, r)]
    noise = max([OWN_NOISE, *noisy])
    if noise > USUAL.zero:  # it is too close to call, and will be refused
        return USUAL
    least_miss = min(residuals[bisect_right(residuals, noise) :], default=_REACH)
    if not is_complete:
        least_miss = min(least_miss, max(explained, 100 * noise))
    return _between(noise, least_miss)


def _between(noise: float, least_miss: float) -> Tolerance:
    if least_miss >= _REACH:
        return USUAL
    clearly_apart = max(noise, least_miss / _MARGIN)
    zero = max(clearly_apart / 10, math.sqrt(noise * clearly_apart))
    return Tolerance(min(USUAL.zero, zero), clearly_apart)


def _ends_a_cluster(residuals: list[float], top: float) -> bool:
    """By chance alone, nine times as many would lie in the decade above as lie below."""
    place = bisect_right(residuals, top)
    below = place - bisect_left(residuals, top / 100)
    above = bisect_right(residuals, 10 * top) - place
    return 10 * top <= _REACH and below >= max(_CLUSTER, 3 * above)


def _random_sets(units: Floats, count: int) -> Floats:
    """Square matrices of random rows, which may repeat."""
    rank = units.shape[1]
    count = max(16, min(count, _SAMPLED_ENTRIES // rank**2))
    draws = np.frombuffer(random.Random(0).randbytes(4 * count * rank), "<u4")
    return units[draws.reshape(count, rank) % len(units)]  # type: ignore[no-any-return]


def typical_residual(units: Floats) -> float:
    """The median, m, for a basis among them. A residual below r has a chance of about r / m."""
    residuals = np.linalg.svd(_random_sets(units, 64), compute_uv=False)[:, -1]
    return float(np.median(residuals[residuals > _REACH])) if residuals.max() > _REACH else 1.0


def _is_discrete(units: Floats, is_all: bool = True) -> bool:
    """Whether the minors keep away from 0 unless they are 0, as those of a root system do.

    Of S minors from a continuous distribution, the least is about 1/S of the median. It is above
    10/S only once in a thousand times.
    """
    if math.comb(*units.shape) < _SAMPLED_MINORS:
        return False
    sets = _random_sets(units, _SAMPLED_MINORS)
    has_no_repeat = (np.diff(np.sort(sets @ np.sin(np.arange(1, units.shape[1] + 1)))) > 0).all(
        axis=1
    )
    if units.shape[1] > _LARGEST_DETERMINANT:
        sizes = np.linalg.svd(sets[has_no_repeat], compute_uv=False)[:, -1]
    else:
        sizes = np.abs(np.linalg.det(sets[has_no_repeat]))
    regular = sizes[sizes > USUAL.zero]
    if 10 * len(regular) < len(sizes):  # nearly all are coincidences
        # Unless that is only because most rows pass through one point, as within a box.
        points = np.linalg.svd(sets[:_SAMPLED_POINTS])[2][:, -1]
        passes = max(np.abs(points @ units.T) < USUAL.zero, key=np.count_nonzero)
        is_central = is_all and passes.mean() > _MOST
        return not is_central or _is_discrete(spanned(units[passes], USUAL.zero), False)
    return bool(len(regular) > 10 and regular.min() * len(regular) > 10 * np.median(regular))


def _misses_of_exact_rows(
    normals: Sequence[Vector], units: Floats, rows: Sequence[int]
) -> list[Coincidence]:
    """The sets of exact rows that are nearly dependent, but not quite."""
    exact = [normals[row] for row in rows]
    squares = sorted((sum(x * x for x in normal.values()) for normal in exact), reverse=True)
    # A minor of integers is at least 1, and the other singular values have a product below 2.
    if len(rows) < 2 or math.prod(squares[: units.shape[1]]) < 1 / (2 * _REACH) ** 2:
        return []
    misses, dependent = [], deque[set[int]](maxlen=_REMEMBERED)
    for found in near_coincidences(units[list(rows)], np.full(len(rows), _REACH)):
        own = set(found.rows)
        if found.residual < _REACH and not any(map(own.issuperset, dependent)):
            if found.is_exact(exact):
                dependent.append(own)
            else:
                misses.append(Coincidence([rows[k] for k in found.rows], found.residual))
    return misses


def _below_exact_misses(
    normals: Sequence[Vector],
    units: Floats,
    exact_rows: set[int],
    misses: list[Coincidence],
    name: Callable[[Iterable[int]], str],
) -> Tolerance | None:
    found, is_complete = survey(units, _REACH, 0)
    needing_tolerance = [
        one.residual
        for one in found
        if one.residual <= USUAL.zero
        and not exact_rows.issuperset(one.rows)
        and not any(set(miss.rows).issubset(one.rows) for miss in misses)
        and not one.is_exact(normals)
    ]
    if is_complete and not needing_tolerance:
        return None
    noise = max([OWN_NOISE, *needing_tolerance])
    nearest = min(misses, key=lambda miss: miss.residual)
    if nearest.residual < 10 * _MARGIN * noise:
        raise InputError(
            f"{name(nearest.rows)} are exact and differ, but by too little beside the rounding of "
            "the other rows, so they are too close to call; give exact numbers, or tolerance=0 "
            "(--tolerance 0) to take all as they are"
        )
    # Together with other rows they come closer still, so stay near the noise.
    return _between(noise, min(nearest.residual, 100 * _MARGIN * noise))
