# cython: infer_types=True
"""The facets, a point and the volume of a region whose extreme rays are known.

Which rays lie on which walls is exact, so the faces are. The volume is that of the pulling
triangulation: a face is its first corner, joined to each of its facets that misses that corner.
"""

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.networks.ray_store import (
    ERROR,
    POINT,
    RayStore,
    has_bit,
    record_of,
    tight_of,
)
from cython.cimports.graywalk.engine.cones.quads import count_bits, lowest_bit
from cython.cimports.graywalk.engine.cones.rules.cone import Word
from cython.cimports.libc.math import INFINITY, fabs

MOST_ERROR = cython.declare(cython.double, 2.0**-24)
"""Of a corner, for a volume. The true error is far smaller, since the bound takes the worst case.
"""
THINNEST = cython.declare(cython.double, 2.0**-36)
"""A thinner region would have few right digits in its volume, which is then left unwritten."""
HIGHEST_DIMENSION = cython.declare(cython.int, 7)
"""A cube has the factorial of its dimension as its number of simplices."""


@cython.cclass
class Faces:
    """A region's rays are numbered from 0, and `tight` has their walls, in `words`.

    A face is a list of those numbers in `members`, and its facet follows it there. `common[level]`
    has the walls that hold the whole face which is `level` dimensions below the region. `edges` has
    the vectors from corner 0 to the first corners of these faces, in echelon form with `pivots`.
    """

    def __init__(self, store: RayStore) -> None:
        self.store, self.dimension = store, store.forms.columns - 1
        words = store.records.positive_at - store.records.tight_at
        self.common = np.zeros((self.dimension + 2, words), "Q")
        self.tight = np.zeros((0, words), "Q")
        self.edges = np.zeros((self.dimension + 1, self.dimension + 1))
        self.pivots = np.zeros(self.dimension + 1, np.intc)

    def load(self, rays: cython.p_int, size: cython.int) -> cython.int:
        """Fill `tight`, and make the whole region the first face."""
        if size > self.tight.shape[0]:
            with cython.gil:
                self.tight = np.zeros((2 * size, self.common.shape[1]), "Q")
                self.corners = np.zeros((2 * size, self.dimension + 1))
                self.members = np.zeros(2 * size * (self.dimension + 2), np.intc)
        count = self.store.forms.wall_count
        self.words = (count >> 6) + 1
        for k in range(size):
            self.members[k] = k
            for word in range(self.words):
                self.tight[k, word] = tight_of(self.store.records, rays[k])[word]
            self.tight[k, self.words - 1] &= (cython.cast(Word, 1) << (count & 63)) - 1
        return 0

    def part_on(
        self, wall: cython.int, face: cython.p_int, size: cython.int, level: cython.int
    ) -> cython.int:
        """Write a face's rays on a wall after it, and their `common[level]`. Say how many."""
        count: cython.int = 0
        for k in range(size):
            face[size + count] = face[k]
            count += self.tight[face[k], wall >> 6] >> (wall & 63) & 1
        for word in range(self.words):
            common: Word = ~cython.cast(Word, 0)
            for k in range(count):
                common &= self.tight[face[size + k], word]
            self.common[level, word] = common
        return count

    def mark_walls(
        self, rays: cython.p_int, size: cython.int, planes: cython.p_uchar
    ) -> cython.int:
        """A split is no other wall, so it has a facet just if its rays share no other wall."""
        self.load(rays, size)
        for word in range(self.words):
            touching: Word = 0
            for k in range(size):
                touching |= self.tight[k, word]
            while touching:
                wall: cython.int = 64 * word + lowest_bit(touching)
                touching &= touching - 1
                if wall >= self.store.forms.own_walls:
                    self.part_on(wall, cython.address(self.members[0]), size, 1)
                    shared: cython.int = 0
                    for other in range(self.words):
                        shared += count_bits(self.common[1, other])
                    planes[self.store.forms.walls[wall].name] = shared == 1
        return 0

    def write_point(
        self, rays: cython.p_int, size: cython.int, point: cython.p_double
    ) -> cython.int:
        """The mean of the corners, moved along each direction to infinity. `point` starts at 0."""
        for k in range(size):
            ray = record_of(self.store.records, rays[k]) + POINT
            is_finite = not has_bit(tight_of(self.store.records, rays[k]), 0)
            scale: cython.double = 1 / ray[self.dimension] if is_finite else 1
            for column in range(self.dimension):
                point[column] += scale * ray[column]
            point[self.dimension] += is_finite
        return 0

    def write_volume(
        self, rays: cython.p_int, size: cython.int, volume: cython.p_double
    ) -> cython.int:
        """Of the cell with these `size` rays, in the chart. It is infinite if the cell is.

        Where floats cannot tell, since the cell is too thin, too far away or of too high a
        dimension, `volume[0]` is left as it was.
        """
        self.load(rays, size)
        for k in range(size):
            if self.tight[k, 0] & 1:  # the wall at infinity
                volume[0] = INFINITY
                return 0
        if self.dimension > HIGHEST_DIMENSION:
            return 0
        reach: cython.double = 1
        for k in range(size):
            self.store.sharpen(rays[k], MOST_ERROR)
            ray = record_of(self.store.records, rays[k]) + POINT
            if not ray[self.dimension] > 1024 * ray[ERROR - POINT]:
                return 0  # it is too far away to be placed
            scale: cython.double = 1 / ray[self.dimension]
            reach = max(reach, scale)
            for column in range(self.dimension):
                self.corners[k, column] = scale * ray[column]
        extent: cython.double = 0
        for k in range(size - 1, -1, -1):
            for column in range(self.dimension):
                self.corners[k, column] -= self.corners[0, column]
                extent = max(extent, fabs(self.corners[k, column]))
        for word in range(self.words):
            self.common[0, word] = 0
        found: cython.double = self.pulled(cython.address(self.members[0]), size, 0)
        least: cython.double = THINNEST * reach * reach
        for k in range(2, self.dimension + 1):
            found, least = found / k, least * extent
        if found > least:
            volume[0] = found
        return 0

    def pulled(self, face: cython.p_int, size: cython.int, level: cython.int) -> cython.double:
        """The sum of the determinants of a face's simplices, after the `level` edges so far.

        Each facet is reached once, by the lowest wall that cuts it off. What a wall cuts off may be
        less than a facet. Then it runs out of corners before it has a simplex.
        """
        if level == self.dimension:
            return 1
        total: cython.double = 0
        for word in range(self.words):
            walls: Word = 0
            for k in range(1, size):
                walls |= self.tight[face[k], word]
            walls &= ~self.tight[face[0], word]
            while walls:
                bit: Word = walls & -walls
                count = self.part_on(64 * word + lowest_bit(walls), face, size, level + 1)
                walls ^= bit
                lower: Word = self.common[level + 1, word] & ~self.common[level, word] & (bit - 1)
                for other in range(word):
                    lower |= self.common[level + 1, other] & ~self.common[level, other]
                if not lower and count >= self.dimension - level:
                    height = self.add_edge(face[size], level)
                    if height:
                        total += height * self.pulled(face + size, count, level + 1)
        return total

    def add_edge(self, corner: cython.int, level: cython.int) -> cython.double:
        """One step of Gaussian elimination, with the largest pivot. Return its magnitude."""
        edge = cython.address(self.edges[level, 0])
        for column in range(self.dimension):
            edge[column] = self.corners[corner, column]
        for earlier in range(level):
            pivot = self.pivots[earlier]
            times: cython.double = edge[pivot] / self.edges[earlier, pivot]
            for column in range(self.dimension):
                edge[column] -= times * self.edges[earlier, column]
            edge[pivot] = 0
        pivot = 0
        for column in range(self.dimension):
            pivot = column if fabs(edge[column]) > fabs(edge[pivot]) else pivot
        self.pivots[level] = pivot
        return fabs(edge[pivot])
