# cython: infer_types=True
"""One step of the double description method: from a cone's rays to those of its two sides.

The rays above the split and on it belong to one side, and those on it and below to the other. Each
edge of the cone that joins a ray above to a ray below gives a *fresh* ray, on the split and in
both.

    rays:  above | on | fresh | below
           \\---- side 0 ----/
                   \\---- side 1 ---/

Edges are found by the combinatorial test of Fukuda and Prodon, "Double description method
revisited" (1996), from the walls that each ray lies on. Each function is built once for the usual
cone, whose masks take one word, and once for any.
"""

import cython
from cython.cimports.graywalk.engine.cones import quads
from cython.cimports.graywalk.engine.cones.quads import Quad, above, four, larger, magnitude
from cython.cimports.graywalk.engine.cones.rules.cone import (
    SPARE,
    Bounds,
    Buffer,
    Cone,
    Ray,
    Side,
    Signs,
    Word,
    error_of,
    minus_of,
    plus_of,
    ray_in,
    ray_length,
    reserve,
    words_for,
)
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy

MANY_RAYS = cython.declare(cython.int, 2000)  # one cut may then take long
WORST_ERROR = cython.declare(cython.double, 1e-5)  # past this, a ray is better found afresh

# Lemma 2 of docs/exactness.md, on a ray between two others. It holds while their errors are at most
# 1/SPAN_OVER_ERROR of the span between their heights. The true span is then at least 199/200 of
# ours, and SHORTER_SPAN allows for that. Each value takes five roundings, and the bound one more.
SPAN_OVER_ERROR = cython.declare(cython.double, 200)
SHORTER_SPAN = cython.declare(cython.double, 1.01)
ROUNDINGS_OF_A_MEAN = cython.declare(cython.double, 6)

# Lemma 3, on ratios. It holds while an error is at most ERROR_OVER_HEIGHT of any height. The true
# height is then at least 9/10 of ours, and LOWER_HEIGHT allows for that. A ratio takes two
# roundings, and the sum of two ratios one more.
ERROR_OVER_HEIGHT = cython.declare(cython.double, 0.1)
LOWER_HEIGHT = cython.declare(cython.double, 1.5)
ROUNDINGS_OF_A_SUM_OF_RATIOS = cython.declare(cython.double, 3)
HUGE = cython.declare(cython.double, 1e200)  # it stands for an infinite ratio, and can be added


def cut(
    cone: cython.pointer[Cone],
    depth: cython.int,
    bounds: cython.pointer[Bounds],
    scratch: cython.pointer[Buffer],
) -> cython.int:
    """Give the cone its two sides. Say whether any fresh ray is in doubt: its error is infinite."""
    if depth < 64 and cone.size <= 64:
        return _cut(cone, depth, bounds, scratch, 1, 1, 1)
    old_words, words = words_for(depth), words_for(depth + 1)
    return _cut(cone, depth, bounds, scratch, old_words, words, words_for(cone.size))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(-1, check=False)
def _cut(
    cone: cython.pointer[Cone],
    depth: cython.int,
    bounds: cython.pointer[Bounds],
    scratch: cython.pointer[Buffer],
    old_words: cython.int,
    words: cython.int,
    sign_words: cython.int,
) -> cython.int:
    """A ray's walls take `old_words` before the cut and `words` after, and its signs `sign_words`.

    The rays above are laid leftwards from the middle of the cone's buffer, and those on the split
    rightwards. Those below wait in `scratch[0]` until the fresh ones are known. `scratch[1]` has
    the pairs that make the fresh ones.
    """
    count: cython.Py_ssize_t = cone.whole.count
    reserve(scratch, 8 * (count + SPARE) * (1 + words))
    reserve(cython.address(cone.rays), 8 * (2 * count + 1))
    reserve(cython.address(cone.walls), 8 * (2 * count + 1) * words)
    ons = Side(
        cython.cast(cython.pointer[Ray], cone.rays.data) + count,
        cython.cast(cython.pointer[Word], cone.walls.data) + count * words,
        0,
    )
    aside = cython.cast(cython.pointer[Word], scratch.data)
    downs = Side(cython.cast(cython.pointer[Ray], aside), aside + count + SPARE, 0)
    up = _sort_rays(
        cone, depth, cython.address(ons), cython.address(downs), old_words, words, sign_words
    )
    ups = Side(ons.rays - up, ons.walls - up * words, up)
    fresh = _adjacent_pairs(cone, ups, downs, old_words, words, scratch + 1)
    reserve(cython.address(cone.rays), 8 * (2 * count + fresh + SPARE))
    reserve(cython.address(cone.walls), 8 * (2 * count + fresh + SPARE) * words)
    length: cython.Py_ssize_t = ray_length(cone.size)
    reserve(cython.address(cone.fresh_values), 8 * fresh * length)
    rays = cython.cast(cython.pointer[Ray], cone.rays.data) + count
    walls = cython.cast(cython.pointer[Word], cone.walls.data) + count * words
    cone.sides[0] = Side(rays - up, walls - up * words, up + ons.count + fresh)
    cone.sides[1] = Side(rays, walls, ons.count + fresh + downs.count)
    cone.fresh = Side(rays + ons.count, walls + ons.count * words, fresh)
    cone.is_cut, cone.is_degenerate = True, cone.is_degenerate | (ons.count > 0)
    pairs = cython.cast(cython.p_int, scratch[1].data)
    new: Ray = ray_in(cython.address(cone.fresh_values), 0, cone.size)
    error: cython.double = cone.error
    for i in range(fresh):
        x, y, place = pairs[2 * i] - up, pairs[2 * i + 1], ons.count + i
        rays[place] = new + i * length
        for w in range(words):
            walls[place * words + w] = walls[x * words + w] & downs.walls[y * words + w]
        walls[place * words + words - 1] |= cython.cast(Word, 1) << (depth & 63)
        _combine(cone, rays[x], downs.rays[y], rays[place], bounds, sign_words)
        error = max(error, error_of(rays[place])[0])
    _copy(rays + ons.count + fresh, downs.rays, downs.count)
    _copy(walls + (ons.count + fresh) * words, downs.walls, downs.count * words)
    cone.error = error
    return error == INFINITY


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _copy(out: cython.p_void, words: cython.p_void, count: cython.Py_ssize_t) -> cython.void:
    """A fixed size spares a branch that is hard to predict."""
    memcpy(out, words, 64)
    if count > 8:
        memcpy(out, words, 8 * count)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _sort_rays(
    cone: cython.pointer[Cone],
    depth: cython.int,
    ons: cython.pointer[Side],
    downs: cython.pointer[Side],
    old_words: cython.int,
    words: cython.int,
    sign_words: cython.int,
) -> cython.Py_ssize_t:
    """Write each ray to all three places and keep it in one, and add its signs to its sides'."""
    whole, signs = cone.whole, cython.cast(cython.pointer[Signs], cone.signs.data)
    word: cython.Py_ssize_t = cone.split >> 6 if sign_words > 1 else 0
    split: cython.int = cone.split & 63
    up: cython.Py_ssize_t = 0
    down: cython.Py_ssize_t = 0
    for i in range(whole.count):
        ray, on = whole.rays[i], i - up - down
        is_up: Word = plus_of(ray, word)[0] >> split & 1
        is_down: Word = minus_of(ray, word)[0] >> split & 1
        for w in range(sign_words):  # `flag - 1` has all bits set unless the flag is 1
            plus, minus = plus_of(ray, w)[0], minus_of(ray, w)[0]
            signs[w].plus[0] |= plus & is_down - 1
            signs[w].plus[1] |= plus & is_up - 1
            signs[w].minus[0] |= minus & is_down - 1
            signs[w].minus[1] |= minus & is_up - 1
        ons.rays[-1 - up] = ons.rays[on] = downs.rays[down] = ray
        for w in range(words):
            own: Word = whole.walls[i * old_words + w] if w < old_words else 0
            ons.walls[(-1 - up) * words + w] = downs.walls[down * words + w] = own
            ons.walls[on * words + w] = own | cython.cast(Word, w == words - 1) << (depth & 63)
        up += is_up
        down += is_down
    ons.count, downs.count = whole.count - up - down, down
    return up


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(-1, check=False)
def _adjacent_pairs(
    cone: cython.pointer[Cone],
    ups: Side,
    downs: Side,
    old_words: cython.int,
    words: cython.int,
    out: cython.pointer[Buffer],
) -> cython.Py_ssize_t:
    """Write to `out` each ray of `ups` and ray of `downs` that span an edge, and return how many.

    They do if they have `dimension - 2` walls in common, and no third ray lies on all those.
    """
    walls, count = cone.whole.walls, cone.whole.count
    needed: cython.int = cone.dimension - 2
    found: cython.Py_ssize_t = 0
    x: cython.Py_ssize_t
    y: cython.Py_ssize_t
    for x in range(ups.count):
        if count > MANY_RAYS:
            check_interrupt()
        reserve(out, 8 * (found + downs.count + SPARE))
        pairs = cython.cast(cython.p_int, out.data)
        if words == 1:
            found += quads.list_sharing(
                pairs + 2 * found, x, ups.walls[x], downs.walls, downs.count, needed
            )
            continue
        for y in range(downs.count):
            common: cython.int = 0
            for w in range(words):
                common += quads.count_bits(ups.walls[x * words + w] & downs.walls[y * words + w])
            pairs[2 * found], pairs[2 * found + 1] = x, y
            found += common >= needed
    if not cone.is_degenerate:  # in a simple cone, enough common walls always make an edge
        return found
    kept: cython.Py_ssize_t = 0
    pairs = cython.cast(cython.p_int, out.data)
    for i in range(found):
        if count > MANY_RAYS and not i & 255:
            check_interrupt()
        x, y = pairs[2 * i], pairs[2 * i + 1]
        pairs[2 * kept], pairs[2 * kept + 1] = x, y
        if words == 1:
            kept += quads.supersets(walls, count, ups.walls[x] & downs.walls[y]) == 2
            continue
        holders: cython.int = 0
        for j in range(count):
            missed: Word = 0
            for w in range(old_words):
                missed |= (
                    ups.walls[x * words + w]
                    & downs.walls[y * words + w]
                    & ~walls[j * old_words + w]
                )
            holders += missed == 0
        kept += holders == 2
    return kept


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _combine(
    cone: cython.pointer[Cone],
    up: Ray,
    down: Ray,
    new: Ray,
    bounds: cython.pointer[Bounds],
    sign_words: cython.int,
) -> cython.void:
    """Write the ray between two that lies on the split, with its values on the open planes.

    A value within its error of 0 is stored as 0. If that or the bound itself is not certain, the
    ray's error becomes infinite.
    """
    signs = cython.cast(cython.pointer[Signs], cone.signs.data)
    per_span: cython.double = 1 / (up[cone.split] - down[cone.split])
    toward_down, toward_up = up[cone.split] * per_span, -down[cone.split] * per_span
    both: cython.double = error_of(up)[0] + error_of(down)[0]
    inherited: cython.double = toward_up * error_of(up)[0] + toward_down * error_of(down)[0]
    slip: cython.double = SHORTER_SPAN * inherited * per_span  # along the edge, from 0 to 1
    rounding: cython.double = ROUNDINGS_OF_A_MEAN * bounds.rounding
    base: Quad = four(inherited + slip * both + rounding + bounds.clear)
    worst: Quad = four(bounds.clear)
    has_tolerance: cython.bint = bounds.rounding <= 0
    unsure: Word = 0
    for w in range(sign_words):
        plus: Word = 0
        minus: Word = 0
        not_tiny: Word = 0
        left: Word = signs[w].open
        while left:  # four planes at a time, wherever one of them is open
            k: cython.int = quads.lowest_bit(left) & ~3
            left &= ~(cython.cast(Word, 15) << k)
            x, y = quads.at(up + 64 * w + k)[0], quads.at(down + 64 * w + k)[0]
            value: Quad = four(toward_up) * x + four(toward_down) * y
            error: Quad = base + four(slip) * magnitude(y - x)
            plus |= cython.cast(Word, above(value, error)) << k
            minus |= cython.cast(Word, above(-error, value)) << k
            quads.at(new + 64 * w + k)[0], worst = quads.flushed(value, error), larger(worst, error)
            if has_tolerance:
                not_tiny |= cython.cast(Word, above(magnitude(value), four(bounds.zero))) << k
        plus_of(new, w)[0], minus_of(new, w)[0] = plus, minus
        for side in range(2):
            signs[w].plus[side] |= plus
            signs[w].minus[side] |= minus
        if not has_tolerance:  # a value is surely 0 if it is 0 at both ends
            not_tiny = (
                plus_of(up, w)[0] | minus_of(up, w)[0] | plus_of(down, w)[0] | minus_of(down, w)[0]
            )
        unsure |= signs[w].open & not_tiny & ~(plus | minus)
    largest: cython.double = quads.largest(worst) - bounds.clear
    may_be_zero: cython.bint = (2 * largest < bounds.zero) & (not has_tolerance)
    is_sure: cython.bint = (may_be_zero | (unsure == 0)) & (largest < WORST_ERROR)
    is_sure &= SPAN_OVER_ERROR * both * per_span < 1
    error_of(new)[0] = largest if is_sure else INFINITY


def signs_by_ratios(
    cone: cython.pointer[Cone], others: cython.int, bounds: cython.pointer[Bounds]
) -> cython.bint:
    """Find the signs of up to three `others` without fresh rays, unless one is in doubt."""
    if others == 1:
        return _by_ratios(cone, 1, bounds)
    return _by_ratios(cone, 2, bounds) if others == 2 else _by_ratios(cone, 3, bounds)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _by_ratios(
    cone: cython.pointer[Cone], others: cython.int, bounds: cython.pointer[Bounds]
) -> cython.bint:
    """Scale the rays to a height of 1 or -1 over the split. The sum of two on opposite sides lies
    on it, so a plane is positive there if its greatest values on the two sides have a positive sum.

    A ray on the split counts as one above it. Its ratios are infinite, or NaN and so passed over.
    """
    signs, rays, count = (
        cython.cast(cython.pointer[Signs], cone.signs.data),
        cone.whole.rays,
        cone.whole.count,
    )
    few = cython.declare(Ray[4])
    if count < 4:  # repeating a ray changes no extreme
        few[0], few[1], few[2], few[3] = rays[0], rays[1], rays[count - 1], rays[0]
        rays, count = few, 4
    planes, extremes = cython.declare(cython.int[3]), cython.declare(Quad[12])
    left: Word = signs.open
    for j in range(others):
        planes[j], left = quads.lowest_bit(left), left & left - 1
        for k in range(4):
            extremes[4 * j + k] = four(-HUGE)
    steepest: Quad = four(1)
    for i in range(0, count, 4):
        batch = rays + min(i, count - 4)
        height: Quad = quads.column(batch, cone.split)
        scale: Quad = four(1) / height
        steepest = larger(steepest, quads.unless_zero(height, magnitude(scale), four(0)))
        for j in range(others):
            ratio: Quad = quads.column(batch, planes[j]) * scale
            upper, lower = quads.unless_negative(height, ratio), quads.if_negative(height, ratio)
            extremes[4 * j] = larger(upper, extremes[4 * j])
            extremes[4 * j + 1] = larger(-upper, extremes[4 * j + 1])
            extremes[4 * j + 2] = larger(-lower, extremes[4 * j + 2])
            extremes[4 * j + 3] = larger(lower, extremes[4 * j + 3])
    steep: cython.double = quads.largest(steepest)
    relative: Quad = four(
        LOWER_HEIGHT * steep * cone.error + ROUNDINGS_OF_A_SUM_OF_RATIOS * bounds.rounding
    )
    found = cython.declare(Word[4])
    found[0] = found[1] = found[2] = found[3] = 0
    doubt: cython.int = steep * cone.error > ERROR_OVER_HEIGHT
    for j in range(others):
        # The four lanes are: positive above the split, negative above, positive below, negative
        # below. `here` has the extreme ratio of that side's own rays, and `there` the other side's.
        here: Quad = quads.smaller(quads.largest_of_each(extremes + 4 * j), four(HUGE))
        there: Quad = quads.swapped_halves(here)
        error: Quad = relative * (four(2) + magnitude(here) + magnitude(there))
        surely = above(here + there - error, four(2 * steep * bounds.clear))
        possibly = above(here, four(0))
        doubt |= possibly & ~surely & ~above(four(bounds.zero), here + there + error)
        for k in range(4):
            found[k] |= cython.cast(Word, (surely | possibly) >> k & 1) << planes[j]
    if doubt:
        return False
    signs.plus[0], signs.minus[0] = found[0], found[1]
    signs.plus[1], signs.minus[1] = found[2], found[3]
    return True
