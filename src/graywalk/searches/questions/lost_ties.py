"""Notice a predicate whose answer hangs on how a sum of decimals is rounded in floats.

Weights such as 0.1 have sums that lie on a grid, up to rounding. If the predicate changes within
that rounding of a point of the grid, then objects with the same decimal sum get different answers.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from types import FunctionType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.searches.reading import read_by

_MOST_PLACES = 6  # after the point; with more, ties are too rare to matter
_LARGEST = 2**30  # of a sum, whose last place then lies far above its rounding
_PROBES = 8  # evenly spread sums, between which a change of the answer is sought by bisection
_ROUNDING = 2.0**-50  # of the terms' magnitudes: their own errors, the sum's and a threshold's


def doubtful_sum(
    predicate: Callable[[float], Any], terms: NDArray[np.float64], hints: Iterator[float]
) -> float | None:
    """A decimal sum that the predicate cannot be trusted on, if one is found.

    A sum has one of the `terms` of each row. `hints` are numbers that may be thresholds.
    """
    scale = 10**_MOST_PLACES
    if float(first := terms[0, -1]) != round(first * scale) / scale:  # the usual case, seen quickly
        return None
    rows = terms.tolist()
    distinct = {term for row in rows for term in row}
    is_decimal = all(term == round(term * scale) / scale for term in distinct)
    if not is_decimal or not any(term * 2**_MOST_PLACES % 1 for term in distinct):
        return None  # no decimal is rounded
    lowest, highest = (sum(round(end(row) * scale) for row in rows) for end in (min, max))
    reach = sum(max(map(abs, row)) for row in rows)
    step = math.gcd(*(round(term * scale) - round(row[0] * scale) for row in rows for term in row))
    if not step or reach > _LARGEST:
        return None
    last, slack = (highest - lowest) // step, reach * _ROUNDING

    def sum_at(k: int) -> float:
        return float((lowest + k * step) / scale)

    near_hints = (
        round((sign * hint * scale - lowest) / step)
        for hint in hints
        for sign in (1, -1)
        if math.isfinite(hint) and abs(hint) <= reach + slack
    )
    for k in {*near_hints, *_changes(lambda k: bool(predicate(sum_at(k))), last)}:
        total = sum_at(k)
        if 0 <= k <= last and len({bool(predicate(total + x)) for x in (-slack, 0, slack)}) > 1:
            return total
    return None


def _changes(answer: Callable[[int], bool], last: int) -> Iterator[int]:
    """Some neighbours from 0 to `last` whose answers differ."""
    probes = [(k, answer(k)) for k in sorted({last * i // _PROBES for i in range(_PROBES + 1)})]
    for (low, first), (high, second) in pairwise(probes):
        if first != second:
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if answer(middle) == first else (low, middle)
            yield from (low, high)


def thresholds_of(function: Any, args: tuple[Any, ...]) -> Iterator[float]:
    """The numbers that it is given, or names itself."""
    values = list(args)
    if isinstance(function, FunctionType):
        global_values, cell_values = read_by(function)
        values += [*function.__code__.co_consts, *global_values.values(), *cell_values]
    return (float(x) for x in values if isinstance(x, int | float) and abs(x) < _LARGEST)
