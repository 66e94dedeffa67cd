# cython: infer_types=True
"""Answers for small input, where the general methods would spend all their time on set-up."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import lowest_bit
from cython.cimports.libc.math import sqrt

MOST_VERTICES = 12  # counting takes up to 3^n steps, and the sweep is quicker after this
MOST_COLUMNS = 8
DEPENDENT = cython.declare(cython.double, 1e-8)  # between roundings and the least minor in use


def of_a_graph(tails: Sequence[int], heads: Sequence[int], n: cython.int) -> tuple[bool, int]:
    """Whether a graph without loops is chordal, and its number of acyclic orientations."""
    if not 0 <= n <= MOST_VERTICES:
        raise ValueError("the graph is too large")
    adjacent = cython.declare(cython.int[12], [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0])
    u: cython.int
    v: cython.int
    for u, v in zip(tails, heads):
        if not (0 <= u < n and 0 <= v < n):
            raise ValueError("an edge has an end that is no vertex")
        adjacent[u] |= 1 << v
        adjacent[v] |= 1 << u
    return _is_chordal(adjacent, n), _orientations(adjacent, n)


@cython.cfunc
def _is_chordal(adjacent: cython.p_int, n: cython.int) -> cython.bint:
    """Remove vertices whose neighbours are a clique, until none is left or none can go."""
    left: cython.int = (1 << n) - 1
    before: cython.int = 0
    while left != before:
        before = left
        for v in range(n):
            near: cython.int = adjacent[v] & left
            unjoined: cython.int = 0
            for u in range(n):
                if near >> u & 1:
                    unjoined |= near & ~adjacent[u] & ~(1 << u)
            if not unjoined:
                left &= ~(1 << v)
    return not left


@cython.cfunc
def _orientations(adjacent: cython.p_int, n: cython.int) -> cython.longlong:
    """By inclusion and exclusion on the sources (Stanley, "Acyclic orientations of graphs", 1973).

    The subgraph on S has `count[S]`, the sum of -(-1)^|I| count[S - I] over its non-empty
    independent sets I. `sign[I]` is that coefficient, or 0 if I is not independent.
    """
    count = cython.declare(cython.longlong[4096])
    sign = cython.declare(cython.schar[4096])
    count[0], sign[0] = 1, -1
    subset: cython.int
    for subset in range(1, 1 << n):
        sign[subset] = 0 if adjacent[lowest_bit(subset)] & subset else -sign[subset & subset - 1]
        total: cython.longlong = 0
        sources: cython.int = subset
        while sources:
            total += sign[sources] * count[subset ^ sources]
            sources = sources - 1 & subset
        count[subset] = total
    return count[(1 << n) - 1]


def normalise(rows: cython.double[:, ::1]) -> bool:
    """Scale each row to length 1. False if one is too short or too long for that."""
    for i in range(rows.shape[0]):
        square: cython.double = 0
        for k in range(rows.shape[1]):
            square += rows[i, k] * rows[i, k]
        if not 1e-200 < square < 1e200:
            return False
        for k in range(rows.shape[1]):
            rows[i, k] /= sqrt(square)
    return True


def minors_exceed(rows: cython.double[:, ::1], least: cython.double, spared: cython.int = 0) -> Any:
    """Whether each maximal minor of some unit rows is above `least` in magnitude.

    Three or more of the first `spared` rows may instead be dependent, as the walls of a box are.
    """
    if not 1 <= rows.shape[1] <= min(MOST_COLUMNS, rows.shape[0]):
        raise ValueError("there must be few columns, and as many rows")
    axes = cython.declare(cython.double[64])
    return _all_exceed(rows, axes, 0, 0, least, spared)


@cython.cfunc
def _all_exceed(
    rows: cython.double[:, ::1],
    axes: cython.p_double,
    depth: cython.Py_ssize_t,
    start: cython.Py_ssize_t,
    least: cython.double,
    spared: cython.int,
) -> cython.bint:
    """Gram-Schmidt. `axes` has an orthonormal basis of the `depth` rows that have been chosen.

    A minor is the product of the lengths that its rows leave in turn, none of which is above 1.
    """
    size: cython.Py_ssize_t = rows.shape[1]
    for i in range(start, rows.shape[0] - size + depth + 1):
        length = _add_axis(axes, depth, cython.address(rows[i, 0]), size)
        if i < spared and depth > 1 and length < DEPENDENT:
            continue
        if not length > least:
            return False
        if depth + 1 < size and not _all_exceed(
            rows, axes, depth + 1, i + 1, least / length, spared
        ):
            return False
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _add_axis(
    axes: cython.p_double, depth: cython.Py_ssize_t, row: cython.p_double, size: cython.Py_ssize_t
) -> cython.double:
    """Write the direction of the row's part off the first `depth` axes, and return its length."""
    rest = axes + depth * size
    for k in range(size):
        rest[k] = row[k]
    for _ in range(2):  # the second round takes out what rounding left in the first
        for earlier in range(depth):
            axis = axes + earlier * size
            along: cython.double = 0
            for k in range(size):
                along += axis[k] * rest[k]
            for k in range(size):
                rest[k] -= along * axis[k]
    length: cython.double = 0
    for k in range(size):
        length += rest[k] * rest[k]
    length = sqrt(length)
    scale: cython.double = 1 / length
    for k in range(size):
        rest[k] *= scale
    return length


def highest_basis(rows: cython.double[:, ::1]) -> Any:
    """From the last down, each that is independent of those taken, where `minors_exceed` holds."""
    size: cython.Py_ssize_t = rows.shape[1]
    if size > MOST_COLUMNS:
        raise ValueError("there must be few columns")
    axes = cython.declare(cython.double[64])
    basis: list[int] = []
    for i in range(rows.shape[0] - 1, -1, -1):
        if (
            len(basis) < size
            and _add_axis(axes, len(basis), cython.address(rows[i, 0]), size) > DEPENDENT
        ):
            basis.append(i)
    return np.array(basis, np.intc)
