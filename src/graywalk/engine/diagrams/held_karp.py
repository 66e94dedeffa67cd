# cython: infer_types=True
"""The least cost of completing an ordering, for every set of items already placed.

This is the method of Held and Karp, "A dynamic programming approach to sequencing problems" (1962).
A set is a bit mask and is its own index, so nothing is hashed. Larger sets come first.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.graywalk.engine.vectors import count_bits, lowest_bit

ABOVE_ALL = cython.declare(cython.longlong, 1 << 62)  # no sum reaches it
MOST_ITEMS = 30


def by_sets(by_place: cython.longlong[:, ::1], before: Any) -> Any:
    """To put v next costs `by_place[place, v]`, and `before[u, v]` for each u already placed.

    The second sum is looked up for each half of the set: `low` and `high` have a row for each.
    """
    n: cython.int = by_place.shape[0]
    if n > MOST_ITEMS or by_place.shape[1] != n or before.shape != (n, n):
        raise ValueError("the costs must be square, and not too large")
    half: cython.int = n // 2
    low: cython.longlong[:, ::1] = _subset_sums(before[:half])
    high: cython.longlong[:, ::1] = _subset_sums(before[half:])
    result = np.zeros(1 << n, np.longlong)
    rest: cython.longlong[::1] = result
    full: cython.int = (1 << n) - 1
    placed: cython.int
    with cython.nogil:
        for placed in range(full - 1, -1, -1):
            if not placed & 0xFFFFF:
                check_interrupt()
            own = cython.address(by_place[count_bits(placed), 0])
            one, other = (
                cython.address(low[placed & (1 << half) - 1, 0]),
                cython.address(high[placed >> half, 0]),
            )
            least: cython.longlong = ABOVE_ALL
            left: cython.int = full ^ placed
            while left:
                v: cython.int = lowest_bit(left)
                least = min(least, own[v] + one[v] + other[v] + rest[placed | 1 << v])
                left &= left - 1
            rest[placed] = least
    return result


def _subset_sums(rows: Any) -> Any:
    sums = np.zeros((1, rows.shape[1]), np.longlong)
    for row in rows:
        sums = np.vstack([sums, sums + row])
    return sums


def by_sets_and_last(step: cython.longlong[:, ::1], ending: cython.longlong[::1]) -> Any:
    """To put v after u costs `step[u, v]`, and to end at u costs `ending[u]`.

    The result has an entry `[set, last]` for each member `last` of the set.
    """
    n: cython.int = step.shape[0]
    if n > MOST_ITEMS or step.shape[1] != n or ending.shape[0] != n:
        raise ValueError("the costs must be square, and not too large")
    result = np.zeros((1 << n, n), np.longlong)
    result[(1 << n) - 1] = ending
    rest: cython.longlong[:, ::1] = result
    items, onwards = cython.declare(cython.int[32]), cython.declare(cython.longlong[32])
    full: cython.int = (1 << n) - 1
    placed: cython.int
    with cython.nogil:
        for placed in range(full - 1, 0, -1):
            if not placed & 0xFFFF:
                check_interrupt()
            count: cython.int = 0
            left: cython.int = full ^ placed
            while left:
                v: cython.int = lowest_bit(left)
                items[count], onwards[count] = v, rest[placed | 1 << v, v]
                count, left = count + 1, left & left - 1
            left = placed
            while left:
                u: cython.int = lowest_bit(left)
                least: cython.longlong = ABOVE_ALL
                for k in range(count):
                    least = min(least, step[u, items[k]] + onwards[k])
                rest[placed, u], left = least, left & left - 1
    return result
