# cython: infer_types=True
"""Find a fresh ray again, where a cut has left one of its signs in doubt.

The ways, from the cheapest: solve for it from its walls in floats, look it up in the exact kernel,
or ask the `Echelon`. Each restores what `rays.py` needs: every sign is the exact one.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones import quads
from cython.cimports.graywalk.engine.cones.rules.cone import (
    Bounds,
    Cone,
    Ray,
    Word,
    error_of,
    minus_of,
    plus_of,
    point_of,
    signs_of,
    words_for,
)
from cython.cimports.graywalk.engine.cones.rules.ray_solving import solve_ray
from cython.cimports.graywalk.engine.cones.walk.walker import Rule, side_of
from cython.cimports.libc.math import INFINITY, fabs

from graywalk.engine.cones.rules.ray_solving import new_scratch

WORST_SOLVED_ERROR = cython.declare(cython.double, 1e-6)  # a worse ray would breed doubts
# These two only steer the choice between a solve and a look-up.
FAILURE_COST = cython.declare(cython.int, 4)  # in solves that succeed
PATIENCE = cython.declare(cython.int, 64)


@cython.cclass
class SettlingRule(Rule):
    """The base of `RayRule`, which fills `cones`.

    `cones[d]` is the cone at depth d, and `cones[0]` a stand-in above the whole space. Column k of
    `unit` has the values of the ray along axis k, and `reach[plane]` is how many coordinates that
    plane uses. `normals` are the same, unless the `Echelon` `is_skewed`: then they are in its
    steady coordinates. `places` and `points` are scratch. `failures` rises with each solve that
    leaves a doubt, and falls with each other.

    With a `space`, each ray also has a point, of `stride` coordinates in that space. Row k of
    `axis_points` is that of axis k, and a ray's point is also the sum of the `spanning_points`,
    each times the ray's value on the plane in `spanning`.
    """

    def __init__(self, echelon: Any, space: Any) -> None:
        """Keep the arrays of an `Echelon`, and of a `Space` or None. `cones` is left null."""
        planes, rank = echelon.unit.shape
        # A cone's cost grows with both, and this many take some milliseconds.
        Rule.__init__(self, planes, 1 << 23 - min(12, rank + planes.bit_length() // 2))
        self.echelon, self.rank = echelon, rank
        self.exact: Any = None
        self.bounds = Bounds(
            0 if echelon.is_skewed else echelon.zero, echelon.clear, echelon.rounding
        )
        self.unit = cython.cast(cython.p_double, self.keep(echelon.axes))
        self.can_solve, self.is_skewed = echelon.rounding > 0, echelon.is_skewed
        self.failures = self.passed_over = 0
        self.normals = self.unit
        if self.is_skewed:
            self.normals = cython.cast(cython.p_double, self.keep(echelon.steady.unit))
        self.points = cython.cast(cython.p_double, self.keep(new_scratch(rank)))
        self.reach = cython.cast(cython.p_int, self.keep(echelon.reach))
        self.basis = cython.cast(cython.p_int, self.keep(echelon.basis))
        self.places = cython.cast(cython.p_int, self.keep(np.zeros(planes + 2, np.intc)))
        if space is not None:
            self.stride = space.axis_points.shape[1]
            self.spanning = cython.cast(cython.p_int, self.keep(space.spanning))
            self.spanning_points = cython.cast(cython.p_double, self.keep(space.spanning_points))
            self.axis_points = cython.cast(cython.p_double, self.keep(space.axis_points))

    def settle(self, depth: cython.int) -> cython.int:
        """Find each fresh ray that is in doubt again, by the cheapest way that is certain."""
        cone = self.cones + depth
        for i in range(cone.fresh.count):
            ray = cone.fresh.rays[i]
            if error_of(ray)[0] < INFINITY:
                continue
            count = self.list_walls(depth, i)
            if self.is_worth_solving():
                is_solved = self.solve(depth, ray, count)
                self.failures = max(0, self.failures + (-1 if is_solved else FAILURE_COST))
                if is_solved:
                    continue
            count = self.list_walls(depth, i)  # in their first order, and no others
            if not self.look_up(cone, ray, count):
                with cython.gil:
                    self.ask(cone, ray, count)
        cone.error = 0
        for i in range(cone.whole.count + cone.fresh.count):
            cone.error = max(cone.error, error_of(cone.sides[0].rays[i])[0])
        gather_signs(cone)
        self.add_free_planes(cone)
        return 0

    def is_worth_solving(self) -> cython.bint:
        """Where rounding has only just broken a coincidence, no solve in floats can tell.

        So while they often fail, most are passed over. That changes no sign. But a ray's point must
        not depend on where the walk began.
        """
        if self.stride or self.exact is None or self.failures < PATIENCE:
            return self.can_solve
        self.passed_over = (self.passed_over + 1) % PATIENCE
        self.failures = min(self.failures, 2 * PATIENCE)
        return self.can_solve and not self.passed_over

    def list_walls(self, depth: cython.int, fresh: cython.int) -> cython.int:
        """Put the planes that this fresh ray lies on into `places`, and return their number."""
        walls = self.cones[depth].fresh.walls + fresh * words_for(depth + 1)
        count: cython.int = 0
        for k in range(1, depth + 1):
            self.places[count] = self.cones[k].planes[self.cones[k].split]
            count += side_of(walls, k)
        return count

    def solve(self, depth: cython.int, ray: Ray, walls: cython.int) -> cython.bint:
        """Find a ray in floats from the first `walls` of `places`. Say whether its signs are
        certain.

        Of its two directions, the right one agrees with the cone on its longest coordinate. In the
        steady coordinates, the cone's unused ones are further walls.
        """
        cone, point = self.cones + depth, self.points
        size: cython.int = self.rank if self.is_skewed else cone.dimension
        for k in range(cone.dimension, size):
            self.places[walls], walls = self.basis[k], walls + 1
        error: cython.double = solve_ray(
            self.normals, self.rank, size, self.places, walls, point, 0
        )
        longest: cython.int = self.basis[0]
        height: cython.double = 0
        for k in range(cone.dimension):
            value: cython.double = self.value_at(point, self.basis[k], size)
            if fabs(value) > fabs(height):
                longest, height = self.basis[k], value
        if not error < min(WORST_SOLVED_ERROR, fabs(height)):
            return False
        sign = 1.0 if (height < 0) == side_of(self.negative, longest) else -1.0
        for j in range(cone.size):
            ray[j] = 0
            if signs_of(cone)[j >> 6].open >> (j & 63) & 1:
                value = self.value_at(point, cone.planes[j], size)
                if fabs(value) > error:
                    ray[j] = sign * value
                elif 2 * error >= self.bounds.zero:
                    return False
        finish(ray, cone.size, error)
        points = self.spanning_points if self.is_skewed else self.axis_points
        for j in range(self.stride):
            point_of(ray)[0][j] = 0
            for k in range(size):
                point_of(ray)[0][j] += sign * point[k] * points[k * self.stride + j]
        return True

    def value_at(
        self, point: cython.p_double, plane: cython.int, size: cython.int
    ) -> cython.double:
        value: cython.double = 0
        for k in range(size):
            value += point[k] * self.normals[plane * self.rank + k]
        return value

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
        finish(ray, cone.size, self.exact.error)
        self.place(ray, values, sign)
        return True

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
        finish(ray, cone.size, (self.rank + 4) * self.bounds.rounding)
        self.place(ray, cython.address(values[0]), sign)
        return 0

    def place(self, ray: Ray, values: cython.p_double, sign: cython.double) -> cython.void:
        """If rays have points, work out this one's from its values on all planes."""
        for j in range(self.stride):
            total: cython.double = 0
            for k in range(self.rank):
                total += values[self.spanning[k]] * self.spanning_points[k * self.stride + j]
            point_of(ray)[0][j] = sign * total

    def add_free_planes(self, cone: cython.pointer[Cone]) -> cython.void:
        """A plane that uses a coordinate which is still free takes both signs on both sides."""
        signs = signs_of(cone)
        for k in range(cone.size):
            is_free: Word = self.reach[cone.planes[k]] > cone.dimension
            for side in range(2):
                signs[k >> 6].plus[side] |= is_free << (k & 63)
                signs[k >> 6].minus[side] |= is_free << (k & 63)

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
                is_open = side_of(cython.address(signs_of(cone)[j >> 6].open), j & 63)
                if is_open and not (is_near and np.sign(value) == np.sign(ray[j])):
                    raise AssertionError(f"the ray on {walls} has {ray[j]} for {value}")
        return 0


def finish(ray: Ray, size: cython.int, error: cython.double) -> cython.void:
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


def gather_signs(cone: cython.pointer[Cone]) -> cython.void:
    """From the rays alone. One that was in doubt may have left a sign that no bound proved."""
    signs = signs_of(cone)
    for w in range(words_for(cone.size)):
        for side in range(2):
            signs[w].plus[side] = signs[w].minus[side] = 0
            for i in range(cone.sides[side].count):
                signs[w].plus[side] |= plus_of(cone.sides[side].rays[i], w)[0]
                signs[w].minus[side] |= minus_of(cone.sides[side].rays[i], w)[0]
