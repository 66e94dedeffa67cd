# cython: infer_types=True
"""What the extreme rays of a cone tell about it: a point inside, its walls, and if it is bounded.

The cone is one side of the cone at `depth`, so each ray has a mask of `depth + 1` bits for the
splits that it lies on. With offsets, the split at depth 1 is the hyperplane at infinity. A ray on
that is a direction in which the cone has no end, and any other ray is a vertex.
"""

import cython
from cython.cimports.graywalk.engine.cones import quads
from cython.cimports.graywalk.engine.cones.quads import Quad, four
from cython.cimports.graywalk.engine.cones.rules.cone import (
    Cone,
    Ray,
    Side,
    Signs,
    Word,
    minus_of,
    plus_of,
    point_of,
    reserve,
    words_for,
)
from cython.cimports.libc.math import fabs, sqrt

AT_INFINITY = cython.declare(Word, 1 << 1)


def place_fresh_rays(
    cone: cython.pointer[Cone], pairs: cython.p_int, stride: cython.int
) -> cython.int:
    """Give each fresh ray its point, as the mean of its parents' that `cut` took of their values.

    `pairs` has the numbers of the two parents, among the rays above the split and those below.
    """
    reserve(cython.address(cone.fresh_points), 8 * cone.fresh.count * stride)
    for i in range(cone.fresh.count):
        up = cone.sides[0].rays[pairs[2 * i]]
        down = cone.fresh.rays[cone.fresh.count + pairs[2 * i + 1]]
        per_span: cython.double = 1 / (up[cone.split] - down[cone.split])
        toward_down: Quad = four(up[cone.split] * per_span)
        toward_up: Quad = four(-down[cone.split] * per_span)
        point = cython.cast(cython.p_double, cone.fresh_points.data) + i * stride
        point_of(cone.fresh.rays[i])[0] = point
        for k in range(0, stride, 4):
            above, below = quads.at(point_of(up)[0] + k)[0], quads.at(point_of(down)[0] + k)[0]
            quads.at(point + k)[0] = toward_up * above + toward_down * below
    return 0


def centre(
    region: cython.pointer[Side],
    depth: cython.int,
    columns: cython.int,
    is_affine: cython.bint,
    extent: cython.double,
    out: cython.p_double,
) -> cython.void:
    """The mean of the vertices, moved along the mean of the unit directions.

    It is moved by `extent`, or by as much as it is away from the origin if that is more. With
    offsets, the last coordinate of `out` becomes 1. `out` is padded to a multiple of four.
    """
    words = words_for(depth + 1)
    vertices: cython.int = 0
    for k in range(0, columns, 4):
        quads.at(out + k)[0] = four(0)
    for i in range(region.count if is_affine else 0):
        if not region.walls[i * words] & AT_INFINITY:
            point = point_of(region.rays[i])[0]
            weight: Quad = four(1 / point[columns - 1])
            for k in range(0, columns, 4):
                quads.at(out + k)[0] += weight * quads.at(point + k)[0]
            vertices += 1
    for k in range(0, columns if is_affine else 0, 4):
        quads.at(out + k)[0] *= four(1.0 / vertices)
    if vertices < region.count:
        for k in range(columns - is_affine):
            extent = max(extent, fabs(out[k]))
        extent /= region.count - vertices
        for i in range(region.count):
            if not is_affine or region.walls[i * words] & AT_INFINITY:
                _add_direction(out, point_of(region.rays[i])[0], columns - is_affine, extent)
    if is_affine:
        out[columns - 1] = 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _add_direction(
    out: cython.p_double, direction: cython.p_double, size: cython.int, length: cython.double
) -> cython.void:
    length /= _length(direction, size)
    for k in range(size):
        out[k] += length * direction[k]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _length(vector: cython.p_double, size: cython.int) -> cython.double:
    square: cython.double = 0
    for k in range(size):
        square += vector[k] * vector[k]
    return sqrt(square)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _size(ray: Ray, columns: cython.int, is_affine: cython.bint) -> cython.double:
    """Dividing its point by this gives a vertex, or without offsets a unit vector."""
    return point_of(ray)[0][columns - 1] if is_affine else _length(point_of(ray)[0], columns)


def point_beside(
    cone: cython.pointer[Side],
    depth: cython.int,
    split: cython.int,
    side: cython.int,
    columns: cython.int,
    is_affine: cython.bint,
    out: cython.p_double,
) -> cython.bint:
    """A point on one side of the only plane that cuts a cone, without the rays of that side.

    Take the mean of the rays on that side or on the plane, and the mean of the others. The point is
    halfway from the first to where the segment between them meets the plane. Every ray has a
    positive weight in it, so it is inside the cone. Return False if it has offsets and no end.
    """
    words = words_for(depth + 1)
    sign: cython.double = 1 - 2 * side
    above: cython.double = 0  # these two are sums of heights, and then their means
    below: cython.double = 0
    others: cython.int = 0
    for i in range(cone.count):
        if is_affine and cone.walls[i * words] & AT_INFINITY:
            return False
        height: cython.double = sign * cone.rays[i][split] / _size(cone.rays[i], columns, is_affine)
        above, below = above + 0.5 * (fabs(height) + height), below + 0.5 * (fabs(height) - height)
        others += height < 0
    above, below = above / (cone.count - others), below / others
    share: cython.double = 0.5 * above / (above + below)
    weights = cython.declare(cython.double[2])
    weights[0], weights[1] = (1 - share) / (cone.count - others), share / others
    for k in range(0, columns, 4):
        quads.at(out + k)[0] = four(0)
    for i in range(cone.count):
        is_other: cython.int = sign * cone.rays[i][split] < 0
        weight: Quad = four(weights[is_other] / _size(cone.rays[i], columns, is_affine))
        for k in range(0, columns, 4):
            quads.at(out + k)[0] += weight * quads.at(point_of(cone.rays[i])[0] + k)[0]
    if is_affine:
        out[columns - 1] = 1
    return True


def touched_splits(
    region: cython.pointer[Side], depth: cython.int, out: cython.pointer[Word]
) -> cython.void:
    """Those that some ray lies on. A half-line has one wall, and no ray on it."""
    words = words_for(depth + 1)
    for w in range(words):
        touched: Word = 0
        for i in range(region.count):
            touched |= region.walls[i * words + w]
        out[w] = touched
    if depth == 1:
        out[0] = 1 << 1


def facets(
    region: cython.pointer[Side], depth: cython.int, rank: cython.int, out: cython.pointer[Word]
) -> cython.void:
    """A split is a wall unless another holds all the rays that it does.

    A ray lies on at least `rank - 1` walls. So if it lies on no more splits, all those are walls.
    """
    touched_splits(region, depth, out)
    if depth == 1:
        return
    words = words_for(depth + 1)
    sure: Word = 0
    for i in range(region.count if words == 1 else 0):
        sure |= region.walls[i] if quads.count_bits(region.walls[i]) < rank else 0
    for own in range(words):
        left: Word = out[own] & ~sure
        while left:
            bit: Word = left & -left
            left ^= bit
            for w in range(words):
                common: Word = ~bit if w == own else ~cython.cast(Word, 0)
                for i in range(region.count):
                    if region.walls[i * words + own] & bit:
                        common &= region.walls[i * words + w]
                if common:
                    out[own] &= ~bit


def has_endless_ray(cone: cython.pointer[Cone], depth: cython.int, side: cython.int) -> cython.bint:
    """Whether a ray at infinity lies on every plane that cuts this side.

    It is then a direction of each region there, so none is bounded. For a region the converse
    holds too.
    """
    signs, words = cython.cast(cython.pointer[Signs], cone.signs.data), words_for(depth + 1)
    for i in range(cone.sides[side].count):
        if cone.sides[side].walls[i * words] & AT_INFINITY:
            ray = cone.sides[side].rays[i]
            is_blocked: Word = 0
            for w in range(words_for(cone.size)):
                cutting: Word = signs[w].open & signs[w].plus[side] & signs[w].minus[side]
                is_blocked |= cutting & (plus_of(ray, w)[0] | minus_of(ray, w)[0])
            if not is_blocked:
                return True
    return False
