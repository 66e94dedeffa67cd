# cython: infer_types=True
"""Find a ray from its walls by Gaussian elimination with pivoting, and bound its error afterwards.

A ray that was made from others has inherited their errors, and this drops them. The bound is lemma
4 of docs/exactness.md.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs

EPSILON = cython.declare(cython.double, 2.0**-53)
SMALLEST_PIVOT = cython.declare(cython.double, 1e-9)
# Lemma 4 of docs/exactness.md. While growth times noise is below MOST_DRIFT, the point is at most
# 1/0.99 times that from the true ray, and scaling it to length 1 can double the distance.
MOST_DRIFT = cython.declare(cython.double, 0.01)
DRIFT_TO_ERROR = cython.declare(cython.double, 2.1)


def solve_ray(
    unit: cython.p_double,
    rank: cython.int,
    dimension: cython.int,
    walls: cython.p_int,
    count: cython.int,
    points: cython.p_double,
    wall_error: cython.double,
) -> cython.double:
    """Leave it, or its negative, first in `points`, and return a bound on its values' errors.

    `unit` has `rank` entries for each plane, of which the first `dimension` count. `points` has
    room for `dimension + 1` points, and starts as the axes. Each wall that is used sets aside one
    point, and moves the earlier ones onto itself. So the walls are triangular on the points, which
    bounds how far the first must move to lie on them all. The walls that were used end up first in
    `walls`. `wall_error` bounds the error of a wall's entries, beyond their one rounding.
    """
    size: cython.Py_ssize_t = dimension
    products = points + size * size
    left: cython.int = dimension
    for k in range(size * size):
        points[k] = 0
    for k in range(size):
        points[k * size + k] = 1
    for wall in range(count):
        pivot: cython.int = 0
        for i in range(left):
            products[i] = _dot(points + i * size, unit + walls[wall] * rank, size)
            pivot = i if fabs(products[i]) > fabs(products[pivot]) else pivot
        lead: cython.double = products[pivot]
        if left == 1 or fabs(lead) < SMALLEST_PIVOT:
            continue
        left -= 1
        products[pivot], used = products[left], dimension - 1 - left
        walls[used], walls[wall] = walls[wall], walls[used]
        for k in range(size):
            last: cython.double = points[left * size + k]
            points[left * size + k], points[pivot * size + k] = points[pivot * size + k], last
        for i in range(left):
            length: cython.double = 1e-300  # never 0
            times: cython.double = products[i] / lead
            for k in range(size):
                points[i * size + k] -= times * points[left * size + k]
                length += fabs(points[i * size + k])
            scale: cython.double = 1 / length
            for k in range(size):
                points[i * size + k] *= scale
    # Now bound the error. `products[i]` becomes g_i of the lemma, and `growth` is their sum.
    rounding: cython.double = (size + 4) * EPSILON + wall_error  # of a point times a normal
    noise: cython.double = 0
    growth: cython.double = 0
    for own in range(dimension - 1, 0 if left == 1 else dimension, -1):
        normal = unit + walls[dimension - 1 - own] * rank
        pull: cython.double = 1
        for i in range(dimension - 1, -1, -1):
            product: cython.double = fabs(_dot(points + i * size, normal, size))
            if i > own:
                pull += (product + rounding) * products[i]
            elif i == own:
                if not product > rounding:
                    return INFINITY
                products[own] = pull / (product - rounding)
            else:
                noise = max(noise, product + rounding)
        growth += products[own]
    if left > 1 or not growth * noise < MOST_DRIFT:
        return INFINITY
    return DRIFT_TO_ERROR * growth * noise + 2 * rounding


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _dot(x: cython.p_double, y: cython.p_double, size: cython.Py_ssize_t) -> cython.double:
    total: cython.double = 0
    for k in range(size):
        total += x[k] * y[k]
    return total
