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
docs/exactness.md cannot promise that is found again by `ray_settling`.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones import quads
from cython.cimports.graywalk.engine.cones.rules.cone import (
    BUFFERS,
    SPARE,
    Buffer,
    Cone,
    Ray,
    Side,
    Signs,
    Word,
    error_of,
    point_of,
    ray_in,
    ray_length,
    reserve,
    signs_of,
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
from cython.cimports.graywalk.engine.cones.rules.ray_settling import (
    SettlingRule,
    finish,
    gather_signs,
)
from cython.cimports.graywalk.engine.cones.walk.walker import EMPTY, LEAF, set_side
from cython.cimports.libc.stdlib import calloc, free

FEW_PLANES = cython.declare(cython.int, 4)  # with more, fresh rays are nearly always needed


@cython.final
@cython.cclass
class RayRule(SettlingRule):
    """A cone of more than `most_rays` raises `OverflowError`, and `work` counts pairs of rays.

    Both are for choosing a rule. If it `keeps_rays`, every cone is cut, so that a region's own rays
    are at hand. That is so if it `prunes` the cones whose regions are all unbounded, and if it is
    given a `space`.

    With a space, a cone that just one plane cuts is not made until its rays are asked for. It is
    then the `deferred_side` of the cone above `deferred_depth`, where that plane has the place
    `deferred_split`. If there is none, the depth is -1.
    """

    scratch: Buffer[2]
    most_rays: cython.int
    is_checked: cython.bint
    keeps_rays: cython.bint
    prunes: cython.bint
    is_affine: cython.bint
    columns: cython.int
    deferred_depth: cython.int
    deferred_side: cython.int
    deferred_split: cython.int
    extent: cython.double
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
        SettlingRule.__init__(self, echelon, space)
        planes, self.most_rays, self.deferred_depth = self.planes, most_rays, -1
        self.is_checked, self.prunes, self.keeps_rays = checked, prunes, prunes or space is not None
        if space is not None:
            self.columns, self.is_affine, self.extent = space.columns, space.is_affine, space.extent
        # Not a kept array, which the garbage collector may free before `__dealloc__` reads it.
        memory = calloc(planes + 2, cython.sizeof(Cone))
        if not memory:
            raise MemoryError
        self.cones = root = cython.cast(cython.pointer[Cone], memory)
        root.size, root.is_cut = planes, True
        root.planes = cython.cast(cython.p_int, self.keep(np.arange(planes, dtype=np.intc)))
        reserve(cython.address(root.signs), words_for(planes) * cython.sizeof(Signs))
        for w in range(words_for(planes)):
            signs = signs_of(root) + w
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
        signs = signs_of(cone)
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
        old, new = signs_of(cone), signs_of(child)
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
    @cython.exceptval(-1, check=False)
    def compact(self, cone: cython.pointer[Cone], size: cython.int) -> cython.int:
        """Copy the rays with only the `size` planes that cut the cone, so that later steps are
        short.
        """
        reserve(cython.address(cone.own_planes), 4 * size)
        reserve(cython.address(cone.own_rays), 8 * cone.whole.count)
        reserve(cython.address(cone.own_values), 8 * cone.whole.count * ray_length(size))
        signs, planes = signs_of(cone), cython.cast(cython.p_int, cone.own_planes.data)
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
            finish(rays[i], size, error_of(old)[0])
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
            finish(ray, cone.size, self.bounds.rounding)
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
        gather_signs(cone)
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
def _first_bits(count: cython.int) -> Word:
    return (cython.cast(Word, count < 64) << (count & 63)) - 1
