# cython: infer_types=True
"""Find a ray from its walls by Gaussian elimination with pivoting, and bound its error afterwards.

A ray that was made from others has inherited their errors, and this drops them. The bound is lemma
4 of docs/exactness.md.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.quads import (
    Quad,
    at,
    four,
    larger,
    largest,
    magnitude,
    total,
    unless_zero,
)
from cython.cimports.libc.math import INFINITY, fabs

EPSILON = cython.declare(cython.double, 2.0**-53)
SHORTEST_POINT = cython.declare(cython.double, 1e-300)  # so that padding divides by no 0
SMALLEST_PIVOT = cython.declare(cython.double, 1e-9)
# Lemma 4 of docs/exactness.md. While growth times noise is below MOST_DRIFT, the point is at most
# 1/0.99 times that from the true ray, and scaling it to length 1 can double the distance.
MOST_DRIFT = cython.declare(cython.double, 0.01)
DRIFT_TO_ERROR = cython.declare(cython.double, 2.1)


def new_scratch(rank: int) -> Any:
    """The `scratch` of `solve_ray`."""
    return np.zeros((rank + 4) * (rank + 3))


def solve_ray(
    unit: cython.p_double,
    rank: cython.int,
    dimension: cython.int,
    walls: cython.p_int,
    count: cython.int,
    scratch: cython.p_double,
    wall_error: cython.double,
) -> cython.double:
    """Leave it, or its negative, first in `scratch`, and return a bound on its values' errors.

    `unit` has `rank` entries for each plane, of which the first `dimension` count. `wall_error`
    bounds the error of an entry, beyond its one rounding. The walls that were used end up first in
    `walls`.

    The points start as the axes. Each wall that is used sets one aside, and moves the others onto
    itself. So the walls are triangular on the points, which bounds how far the last must move to
    lie on them all. `points` has a row for each coordinate, and a column for each point. `turns`
    has the number of the wall that set each aside, or else `dimension`.
    """
    size: cython.Py_ssize_t = dimension
    width: cython.Py_ssize_t = size + 3 & ~3
    products, turns, pulls = scratch + width, scratch + 2 * width, scratch + 3 * width
    points = scratch + 4 * width
    for i in range(0, width, 4):
        at(turns + i)[0], at(pulls + i)[0] = four(dimension), four(0)
        for k in range(size):
            at(points + k * width + i)[0] = four(0)
    for k in range(size):
        points[k * width + k] = 1
    used: cython.int = 0
    for wall in range(count):
        if used == dimension - 1:
            break
        _multiply(products, points, unit + walls[wall] * rank, size, width)
        pivot: cython.Py_ssize_t = 0
        lead: cython.double = 0
        for i in range(size):
            products[i] = products[i] if turns[i] == dimension else 0
            pivot, lead = i if fabs(products[i]) > lead else pivot, max(lead, fabs(products[i]))
        if not lead > SMALLEST_PIVOT:
            continue
        scale: Quad = four(1 / products[pivot])
        turns[pivot] = used
        for i in range(0, width, 4):
            is_left: Quad = larger(four(0), at(turns + i)[0] - four(dimension - 1))
            times: Quad = at(products + i)[0] * scale * is_left
            for k in range(size):
                at(points + k * width + i)[0] -= times * four(points[k * width + pivot])
        walls[used], walls[wall], used = walls[wall], walls[used], used + 1
    if used < dimension - 1:
        return INFINITY
    for i in range(0, width, 4):
        length: Quad = four(SHORTEST_POINT)
        for k in range(size):
            length += magnitude(at(points + k * width + i)[0])
        scale = four(1) / length
        for k in range(size):
            at(points + k * width + i)[0] *= scale

    # Now bound the error. `pulls` get the g_i of the lemma, and `growth` is their sum.
    rounding: cython.double = (size + 4) * EPSILON + wall_error  # of a point times a normal
    noise: Quad = four(0)
    growth: cython.double = 0
    own: cython.Py_ssize_t = 0
    for turn in range(used):
        _multiply(products, points, unit + walls[turn] * rank, size, width)
        pull: Quad = four(0)
        for i in range(0, width, 4):
            heights: Quad = magnitude(at(products + i)[0])
            pull += (heights + four(rounding)) * at(pulls + i)[0]
            is_later: Quad = larger(four(0), at(turns + i)[0] - four(turn))
            noise = larger(noise, unless_zero(is_later, heights, four(0)))
        for i in range(size):
            own = i if turns[i] == turn else own
        if not fabs(products[own]) > rounding:
            return INFINITY
        pulls[own] = (1 + total(pull)) / (fabs(products[own]) - rounding)
        growth += pulls[own]
    drift: cython.double = growth * (largest(noise) + rounding)
    for i in range(size):
        own = i if turns[i] == dimension else own
    for k in range(size):
        scratch[k] = points[k * width + own]
    return DRIFT_TO_ERROR * drift + 2 * rounding if drift < MOST_DRIFT else INFINITY


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _multiply(
    out: cython.p_double,
    points: cython.p_double,
    normal: cython.p_double,
    size: cython.Py_ssize_t,
    width: cython.Py_ssize_t,
) -> cython.void:
    """Write the product of the normal with each point."""
    for i in range(0, width, 4):
        sums: Quad = four(0)
        for k in range(size):
            sums += four(normal[k]) * at(points + k * width + i)[0]
        at(out + i)[0] = sums
