# cython: infer_types=True
"""The rule for low rank: the double description method (Motzkin, Raiffa, Thompson and Thrall,
1953).

A cone is its extreme rays, and a ray is its values on the planes. A plane cuts the cone if it is
positive on one ray and negative on another. `cone.pxd` has the layout, and `ray_cuts` the step from
a cone to its two sides.

The planes in `basis` are the coordinates. A cone uses only the first `dimension` of them, and is
free along the rest. It has a sign on each that it uses, so it lies in one orthant, and its rays can
be scaled to a sum of magnitudes of 1.

Values are floats. What stays true: on each plane that cuts the cone, a ray's stored value has the
exact sign, and is within the ray's `error` of the exact value. A fresh ray for which lemma 2 of
docs/exactness.md cannot promise that is found again from its walls, or else exactly.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones import quads
from cython.cimports.graywalk.engine.cones.exact.rays import ExactRays
from cython.cimports.graywalk.engine.cones.rules.cone import (
    BUFFERS,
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
    point_of,
    ray_in,
    ray_length,
    reserve,
    words_for,
)
from cython.cimports.graywalk.engine.cones.rules.ray_cuts import cut, signs_by_ratios
from cython.cimports.graywalk.engine.cones.rules.ray_regions import (
    centre,
    facets,
    has_endless_ray,
    place_fresh_rays,
    point_beside,
    touched_splits,
)
from cython.cimports.graywalk.engine.cones.rules.ray_solving import solve_ray
from cython.cimports.graywalk.engine.cones.walk.walker import EMPTY, LEAF, Rule, set_side, side_of
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.stdlib import calloc, free

WORST_SOLVED_ERROR = cython.declare(cython.double, 1e-6)  # far below the longest coordinate
FEW_PLANES = cython.declare(cython.int, 4)  # with more, fresh rays are nearly always needed


@cython.final
@cython.cclass
class RayRule(Rule):
    """`cones[d]` is the cone at depth d, and `cones[0]` a stand-in above the whole space.

    Column k of `unit` has the values of the ray along axis k, and `reach[plane]` is how many
    coordinates that plane uses. `places` and `points` are scratch. A cone of more than `most_rays`
    raises `OverflowError`, and `work` counts pairs of rays, both for choosing a rule.

    If it `keeps_rays`, every cone is cut, so that a region's own rays are at hand. That is so if it
    `prunes` the cones whose regions are all unbounded, and if it is given a `space`. Then each ray
    also has a point, of `stride` coordinates in that space. Row k of `axis_points` is that of axis
    k, and a ray's point is also the sum of the `spanning_points`, each times the ray's value on the
    plane in `spanning`.

    With a space, a cone that just one plane cuts is not made until its rays are asked for. It is
    then the `deferred_side` of the cone above `deferred_depth`, where that plane has the place
    `deferred_split`. If there is none, the depth is -1.
    """

    echelon: Any
    exact: ExactRays
    cones: cython.pointer[Cone]
    unit: cython.p_double
    points: cython.p_double
    reach: cython.p_int
    basis: cython.p_int
    places: cython.p_int
    rank: cython.int
    bounds: Bounds
    scratch: Buffer[2]
    most_rays: cython.int
    can_solve: cython.bint
    is_checked: cython.bint
    keeps_rays: cython.bint
    prunes: cython.bint
    is_affine: cython.bint
    columns: cython.int
    stride: cython.int
    deferred_depth: cython.int
    deferred_side: cython.int
    deferred_split: cython.int
    extent: cython.double
    spanning: cython.p_int
    spanning_points: cython.p_double
    axis_points: cython.p_double
    work = cython.declare(cython.longlong, visibility="readonly")

    def __init__(
        self,
        echelon: Any,
        most_rays: int = 1 << 30,
        checked: bool = False,
        prunes: bool = False,
        space: Any = None,
    ) -> None:
        """For the planes of an `Echelon`. `space` is a `Space`, and `checked` confirms each ray.

        It sets up `cones[0]`, in which every plane is open and takes both signs.
        """
        planes, rank = echelon.unit.shape
        # A cone's cost grows with both, and this many take some milliseconds.
        Rule.__init__(self, planes, 1 << 23 - min(12, rank + planes.bit_length() // 2))
        self.is_checked, self.prunes, self.keeps_rays = checked, prunes, prunes or space is not None
        self.deferred_depth = -1
        if space is not None:
            self.columns, self.stride = space.columns, space.axis_points.shape[1]
            self.is_affine, self.extent = space.is_affine, space.extent
            self.spanning = cython.cast(cython.p_int, self.keep(space.spanning))
            self.spanning_points = cython.cast(cython.p_double, self.keep(space.spanning_points))
            self.axis_points = cython.cast(cython.p_double, self.keep(space.axis_points))
        self.echelon, self.rank, self.most_rays = echelon, rank, most_rays
        self.bounds = Bounds(
            0 if echelon.is_skewed else echelon.zero, echelon.clear, echelon.rounding
        )
        self.unit = cython.cast(cython.p_double, self.keep(echelon.axes))
        self.can_solve = echelon.rounding > 0 and not echelon.is_skewed
        self.points = cython.cast(cython.p_double, self.keep(np.zeros((rank + 1, rank))))
        self.reach = cython.cast(cython.p_int, self.keep(echelon.reach))
        self.basis = cython.cast(cython.p_int, self.keep(echelon.basis))
        self.places = cython.cast(cython.p_int, self.keep(np.zeros(planes + 2, np.intc)))
        # Not a kept array, which the garbage collector may free before `__dealloc__` reads it.
        memory = calloc(planes + 2, cython.sizeof(Cone))
        if not memory:
            raise MemoryError
        self.cones = root = cython.cast(cython.pointer[Cone], memory)
        root.size, root.is_cut = planes, True
        root.planes = cython.cast(cython.p_int, self.keep(np.arange(planes, dtype=np.intc)))
        reserve(cython.address(root.signs), words_for(planes) * cython.sizeof(Signs))
        for w in range(words_for(planes)):
            signs = _signs(root) + w
            signs.open = signs.plus[0] = signs.minus[0] = _first_bits(self.planes - 64 * w)

    def __dealloc__(self) -> None:
        depth: cython.int
        for depth in range(self.planes + 2 if self.cones else 0):
            for k in range(BUFFERS):
                free(cython.address(self.cones[depth].signs)[k].data)
        free(self.cones)
        free(self.scratch[0].data)
        free(self.scratch[1].data)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def enter(self, depth: cython.int, side: cython.int) -> cython.int:
        """The parent knows which signs each plane takes on this side, so no ray is looked at.

        A plane with one sign is written into the mask. If fewer than two have both, no child is
        needed.
        """
        if depth == self.deferred_depth:
            return LEAF
        self.deferred_depth, cone = -1, self.cones + depth
        signs = _signs(cone)
        cutting: cython.int = 0
        highest: cython.int = 0
        for w in range(words_for(cone.size)):
            minus: Word = signs[w].minus[side]
            cuts: Word = signs[w].open & signs[w].plus[side] & minus
            forced: Word = signs[w].open ^ cuts
            if cone.planes == self.cones.planes:  # it still has all planes, in their own places
                self.negative[w] = self.negative[w] & ~forced | minus & forced
            else:
                while forced:
                    k: cython.int = quads.lowest_bit(forced)
                    set_side(self.negative, cone.planes[64 * w + k], minus >> k & 1)
                    forced &= forced - 1
            cutting += quads.count_bits(cuts)
            highest = 64 * w + 63 - quads.leading_zeros(cuts | 1) if cuts else highest
        if self.prunes and depth and has_endless_ray(cone, depth, side):
            return EMPTY
        if cutting < 2 - self.keeps_rays:
            return 2 * cone.planes[highest] + 1 if cutting else LEAF
        if cutting == 1 and self.stride and depth > 1 and cone.dimension == self.rank:
            self.deferred_depth, self.deferred_side, self.deferred_split = depth + 1, side, highest
        else:
            self.make_child(depth, side, cutting, highest)
        return 2 * cone.planes[highest]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def make_child(
        self, depth: cython.int, side: cython.int, cutting: cython.int, highest: cython.int
    ) -> cython.int:
        """Make that side the cone at the next depth, with `highest` of its `cutting` planes as
        split.

        It shares its parent's rays. Then find which signs its planes take on each of its own sides:
        by a lift if the split is a new coordinate, by ratios if few planes are left, and otherwise
        by a cut.
        """
        cone, child = self.cones + depth, self.cones + depth + 1
        if not cone.is_cut:
            self.cut(depth)
        child.whole, child.is_cut, child.is_degenerate = cone.sides[side], False, cone.is_degenerate
        child.dimension, child.error = cone.dimension, cone.error
        child.split, child.size, child.planes = highest, highest + 1, cone.planes
        reserve(cython.address(child.signs), words_for(child.size) * cython.sizeof(Signs))
        old, new = _signs(cone), _signs(child)
        for w in range(words_for(child.size)):
            new[w].open = old[w].open & old[w].plus[side] & old[w].minus[side]
            new[w].plus[0] = new[w].plus[1] = new[w].minus[0] = new[w].minus[1] = 0
        if child.size > 64 and (cutting <= 16 or 2 * cutting <= child.size):
            self.compact(child, cutting)
        new[child.split >> 6].open ^= cython.cast(Word, 1) << (child.split & 63)
        if child.dimension < self.rank and cone.planes[highest] == self.basis[child.dimension]:
            self.lift(depth + 1)
        elif (
            self.keeps_rays
            or cutting > FEW_PLANES
            or not signs_by_ratios(child, cutting - 1, cython.address(self.bounds))
        ):
            self.cut(depth + 1)
        if child.dimension < self.rank:
            self.add_free_planes(child)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_free_planes(self, cone: cython.pointer[Cone]) -> cython.void:
        """A plane that uses a coordinate which is still free takes both signs on both sides."""
        signs = _signs(cone)
        for k in range(cone.size):
            is_free: Word = self.reach[cone.planes[k]] > cone.dimension
            for side in range(2):
                signs[k >> 6].plus[side] |= is_free << (k & 63)
                signs[k >> 6].minus[side] |= is_free << (k & 63)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def compact(self, cone: cython.pointer[Cone], size: cython.int) -> cython.int:
        """Copy the rays with only the `size` planes that cut the cone, so that later steps are
        short.
        """
        reserve(cython.address(cone.own_planes), 4 * size)
        reserve(cython.address(cone.own_rays), 8 * cone.whole.count)
        reserve(cython.address(cone.own_values), 8 * cone.whole.count * ray_length(size))
        signs, planes = _signs(cone), cython.cast(cython.p_int, cone.own_planes.data)
        rays = cython.cast(cython.pointer[Ray], cone.own_rays.data)
        count: cython.int = 0
        for w in range(words_for(cone.size)):
            while signs[w].open:
                self.places[count] = 64 * w + quads.lowest_bit(signs[w].open)
                planes[count] = cone.planes[self.places[count]]
                signs[w].open, count = signs[w].open & signs[w].open - 1, count + 1
        for w in range(words_for(size)):
            signs[w].open = _first_bits(size - 64 * w)
        for i in range(cone.whole.count):
            old, rays[i] = cone.whole.rays[i], ray_in(cython.address(cone.own_values), i, size)
            for k in range(size):
                rays[i][k] = old[self.places[k]]
            _finish(rays[i], size, error_of(old)[0])
            point_of(rays[i])[0] = point_of(old)[0]
        cone.whole.rays, cone.planes, cone.size, cone.split = rays, planes, size, size - 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def lift(self, depth: cython.int) -> cython.int:
        """The split is a new coordinate. Each side gains one direction, on all earlier walls."""
        cone, old_words, words = self.cones + depth, words_for(depth), words_for(depth + 1)
        count: cython.int = cone.whole.count
        reserve(cython.address(cone.rays), 8 * (count + 2))
        reserve(cython.address(cone.walls), 8 * (count + 2 + SPARE) * words)
        reserve(cython.address(cone.fresh_values), 16 * ray_length(cone.size))
        reserve(cython.address(cone.fresh_points), 16 * self.stride)
        rays = cython.cast(cython.pointer[Ray], cone.rays.data)
        walls = cython.cast(cython.pointer[Word], cone.walls.data)
        for i in range(count):
            rays[1 + i], own = cone.whole.rays[i], walls + (1 + i) * words
            for w in range(words):
                own[w] = cone.whole.walls[i * old_words + w] if w < old_words else 0
            set_side(own, depth, 1)
        for side in range(2):
            ray = rays[side * (count + 1)] = ray_in(
                cython.address(cone.fresh_values), side, cone.size
            )
            for k in range(cone.size):
                ray[k] = (1 - 2 * side) * self.unit[cone.planes[k] * self.rank + cone.dimension]
            _finish(ray, cone.size, self.bounds.rounding)
            if self.stride:
                point = cython.cast(cython.p_double, cone.fresh_points.data) + side * self.stride
                point_of(ray)[0] = point
                for k in range(self.stride):
                    point[k] = (1 - 2 * side) * self.axis_points[cone.dimension * self.stride + k]
            for w in range(words):
                bit_zero: Word = w == 0
                walls[side * (count + 1) * words + w] = _first_bits(depth - 64 * w) & ~bit_zero
            cone.sides[side] = Side(rays + side, walls + side * words, count + 1)
        cone.is_cut, cone.dimension = True, cone.dimension + 1
        cone.is_degenerate |= depth > cone.dimension  # some of those walls may be redundant
        cone.error = max(cone.error, self.bounds.rounding)
        _gather_signs(cone)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def cut(self, depth: cython.int) -> cython.int:
        """Give the cone its two sides, with every sign certain."""
        cone = self.cones + depth
        self.work += cython.cast(cython.longlong, cone.whole.count) * cone.whole.count
        if cone.whole.count > self.most_rays:
            with cython.gil:
                raise OverflowError
        has_doubt: cython.bint = cut(cone, depth, cython.address(self.bounds), self.scratch)
        if self.stride:
            place_fresh_rays(cone, cython.cast(cython.p_int, self.scratch[1].data), self.stride)
        if has_doubt:
            self.settle(depth)
        if self.is_checked:
            with cython.gil:
                self.confirm(depth)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def list_walls(self, depth: cython.int, fresh: cython.int) -> cython.int:
        """Put the planes that this fresh ray lies on into `places`, and return their number."""
        walls = self.cones[depth].fresh.walls + fresh * words_for(depth + 1)
        count: cython.int = 0
        for k in range(1, depth + 1):
            self.places[count] = self.cones[k].planes[self.cones[k].split]
            count += side_of(walls, k)
        return count

    @cython.cfunc
    def confirm(self, depth: cython.int) -> cython.int:
        """In the checked mode: each fresh ray has its exact signs, and values within its bound."""
        cone, echelon = self.cones + depth, self.echelon
        for i in range(cone.fresh.count if self.bounds.rounding else 0):
            ray, count = cone.fresh.rays[i], self.list_walls(depth, i)
            walls = tuple(sorted([self.places[k] for k in range(count)]))
            exact, positive = echelon.ray(walls, cone.dimension)
            allowed = error_of(ray)[0] + (self.rank + 4) * self.bounds.rounding
            for j in range(cone.size):
                value = (1 - 2 * side_of(self.negative, positive)) * exact[cone.planes[j]]
                is_near = echelon.is_skewed or abs(value - ray[j]) <= allowed
                is_open = side_of(cython.address(_signs(cone)[j >> 6].open), j & 63)
                if is_open and not (is_near and np.sign(value) == np.sign(ray[j])):
                    raise AssertionError(f"the ray on {walls} has {ray[j]} for {value}")
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def settle(self, depth: cython.int) -> cython.int:
        """Find each fresh ray that is in doubt again, by the cheapest way that is certain."""
        cone = self.cones + depth
        for i in range(cone.fresh.count):
            ray = cone.fresh.rays[i]
            if error_of(ray)[0] < INFINITY:
                continue
            count = self.list_walls(depth, i)
            if self.can_solve and self.solve(cone, ray, count):
                continue
            if not self.look_up(cone, ray, count):
                with cython.gil:
                    self.ask(cone, ray, count)
        cone.error = 0
        for i in range(cone.whole.count + cone.fresh.count):
            cone.error = max(cone.error, error_of(cone.sides[0].rays[i])[0])
        _gather_signs(cone)
        self.add_free_planes(cone)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def solve(self, cone: cython.pointer[Cone], ray: Ray, walls: cython.int) -> cython.bint:
        """Find a ray in floats from the first `walls` of `places`. Say whether its signs are
        certain.

        Of its two directions, the right one agrees with the cone on its longest coordinate.
        """
        point, size = self.points, cone.dimension
        error: cython.double = solve_ray(self.unit, self.rank, size, self.places, walls, point)
        longest: cython.int = 0
        for k in range(size):
            longest = k if fabs(point[k]) > fabs(point[longest]) else longest
        sign = 1.0 if (point[longest] < 0) == side_of(self.negative, self.basis[longest]) else -1.0
        is_sure: cython.bint = error < WORST_SOLVED_ERROR
        for j in range(cone.size):
            value: cython.double = 0
            for k in range(size):
                value += point[k] * self.unit[cone.planes[j] * self.rank + k]
            ray[j] = sign * value if fabs(value) > error else 0
            is_open = _signs(cone)[j >> 6].open >> (j & 63) & 1
            if is_open and ray[j] == 0 and 2 * error >= self.bounds.zero:
                return False
        _finish(ray, cone.size, error)
        for j in range(self.stride):
            point_of(ray)[0][j] = 0
            for k in range(size):
                point_of(ray)[0][j] += sign * point[k] * self.axis_points[k * self.stride + j]
        return is_sure

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def look_up(self, cone: cython.pointer[Cone], ray: Ray, walls: cython.int) -> cython.bint:
        """Take the ray from the exact kernel, if that can tell."""
        if self.exact is None:
            return False
        values = self.exact.through(self.places, walls, cone.dimension)
        if not values:
            return False
        axis: cython.int = self.basis[0]
        for k in range(cone.dimension):
            axis = self.basis[k] if fabs(values[self.basis[k]]) > fabs(values[axis]) else axis
        sign = 1.0 if (values[axis] < 0) == side_of(self.negative, axis) else -1.0
        for j in range(cone.size):
            ray[j] = sign * values[cone.planes[j]]
        _finish(ray, cone.size, self.exact.error)
        self.place(ray, values, sign)
        return True

    @cython.cfunc
    def ask(self, cone: cython.pointer[Cone], ray: Ray, walls: cython.int) -> cython.int:
        """The last resort: Python's integers, or for inexact input the tolerance."""
        planes = tuple(sorted([self.places[k] for k in range(walls)]))
        if self.exact is None:  # it takes a while to prepare, and most walks never need it
            self.exact = self.echelon.exact_rays()
        exact, positive = self.echelon.ray(planes, cone.dimension)
        values: cython.double[::1] = exact
        sign: cython.double = 1 - 2 * side_of(self.negative, positive)
        for j in range(cone.size):
            ray[j] = sign * values[cone.planes[j]]
        _finish(ray, cone.size, (self.rank + 4) * self.bounds.rounding)
        self.place(ray, cython.address(values[0]), sign)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def place(self, ray: Ray, values: cython.p_double, sign: cython.double) -> cython.void:
        """If rays have points, work out this one's from its values on all planes."""
        for j in range(self.stride):
            total: cython.double = 0
            for k in range(self.rank):
                total += values[self.spanning[k]] * self.spanning_points[k * self.stride + j]
            point_of(ray)[0][j] = sign * total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def find_point(
        self, depth: cython.int, side: cython.int, point: cython.p_double, walls: cython.p_ulonglong
    ) -> cython.int:
        if depth == self.deferred_depth:
            whole, split = self.cones[depth - 1].sides + self.deferred_side, self.deferred_split
            if point_beside(whole, depth - 1, split, side, self.columns, self.is_affine, point):
                walls[depth >> 6] = 0
                touched_splits(whole, depth - 1, walls)
                set_side(walls, depth, 1)
                return 0
            self.make_deferred()
        region = self.cones[depth].sides + side
        centre(region, depth, self.columns, self.is_affine, self.extent, point)
        touched_splits(region, depth, walls)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def find_walls(
        self, depth: cython.int, side: cython.int, walls: cython.p_ulonglong
    ) -> cython.int:
        if depth == self.deferred_depth:
            self.make_deferred()
        facets(self.cones[depth].sides + side, depth, self.rank, walls)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def make_deferred(self) -> cython.int:
        self.make_child(self.deferred_depth - 1, self.deferred_side, 1, self.deferred_split)
        self.deferred_depth = -1
        return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _signs(cone: cython.pointer[Cone]) -> cython.pointer[Signs]:
    return cython.cast(cython.pointer[Signs], cone.signs.data)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _first_bits(count: cython.int) -> Word:
    return (cython.cast(Word, count < 64) << (count & 63)) - 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _finish(ray: Ray, size: cython.int, error: cython.double) -> cython.void:
    """Given its values, fill in the rest of a ray. No zero may be a negative one."""
    error_of(ray)[0] = error
    for k in range(size, size + 3 & ~3):
        ray[k] = 0
    for w in range(words_for(size)):
        plus: Word = 0
        minus: Word = 0
        for k in range(0, min(64, size - 64 * w), 4):
            values = quads.at(ray + 64 * w + k)
            values[0] += quads.four(0)
            plus |= cython.cast(Word, quads.above(values[0], quads.four(0))) << k
            minus |= cython.cast(Word, quads.above(quads.four(0), values[0])) << k
        plus_of(ray, w)[0], minus_of(ray, w)[0] = plus, minus


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _gather_signs(cone: cython.pointer[Cone]) -> cython.void:
    """From the rays alone. One that was in doubt may have left a sign that no bound proved."""
    signs = _signs(cone)
    for w in range(words_for(cone.size)):
        for side in range(2):
            signs[w].plus[side] = signs[w].minus[side] = 0
            for i in range(cone.sides[side].count):
                signs[w].plus[side] |= plus_of(cone.sides[side].rays[i], w)[0]
                signs[w].minus[side] |= minus_of(cone.sides[side].rays[i], w)[0]
