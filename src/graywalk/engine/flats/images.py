# cython: infer_types=True
"""A nearly canonical image of a flat under a group, along a chain of stabilisers.

Each plane has a colour that depends on the flat in a way that symmetries keep. At each level of the
chain, the coset that brings the largest colour to the base point is taken. Ties are all followed,
up to `MOST_TIES`, and the least mask among them wins. So two flats of one orbit mostly get one
image.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memcmp, memcpy, memset

MOST_TIES = cython.declare(cython.int, 48)


@cython.final
@cython.cclass
class Images:
    """For one thread. The orbit of each level's base point is a stretch of `orbit_points`.

    Entry e of that has a coset representative `towards[e]`, which takes the base point there, and
    its inverse `back[e]`. `paths[now, t]` lists an entry for each level so far, for tie t.
    """

    def __init__(
        self, planes: int, level_start: Any, orbit_points: Any, towards: Any, back: Any
    ) -> None:
        if not towards.shape == back.shape == (len(orbit_points), planes):
            raise ValueError("each point of an orbit needs a permutation and its inverse")
        self.planes, self.depth, self.words = planes, len(level_start) - 1, (planes + 63) // 64
        self.level_start, self.orbit_points = level_start, orbit_points
        self.towards, self.back = towards, back
        self.paths = np.zeros((2, MOST_TIES, self.depth + 1), np.intc)
        self.moved, self.tried = np.zeros(planes, np.intc), np.zeros(self.words, "Q")

    def find(
        self,
        members: cython.p_int,
        size: cython.int,
        colour: cython.p_int,
        image: cython.p_ulonglong,
    ) -> cython.void:
        """Write the image of the flat with these planes. Colours are at least 0."""
        moved, tried = cython.address(self.moved[0]), cython.address(self.tried[0])
        ties: cython.int = 1
        now: cython.int = 0
        for level in range(self.depth):
            start = self.level_start[level]
            count = self.level_start[level + 1] - start
            best: cython.int = -1
            kept: cython.int = 0
            for t in range(ties):
                path = cython.address(self.paths[now, t, 0])
                points = cython.address(self.orbit_points[start])
                for up in range(level - 1, -1, -1):
                    step = cython.address(self.towards[path[up], 0])
                    for i in range(count):
                        moved[i] = step[points[i]]
                    points = moved
                for i in range(count):
                    if colour[points[i]] < best:
                        continue
                    if colour[points[i]] > best:
                        best, kept = colour[points[i]], 0
                    if kept < MOST_TIES:
                        longer = cython.address(self.paths[1 - now, kept, 0])
                        memcpy(longer, path, 4 * level)
                        longer[level], kept = start + i, kept + 1
            ties, now = kept, 1 - now
        for t in range(ties):
            points = members
            for level in range(self.depth):
                step = cython.address(self.back[self.paths[now, t, level], 0])
                for i in range(size):
                    moved[i] = step[points[i]]
                points = moved
            memset(tried, 0, 8 * self.words)
            for i in range(size):
                tried[points[i] >> 6] |= cython.cast(cython.ulonglong, 1) << (points[i] & 63)
            if not t or memcmp(tried, image, 8 * self.words) < 0:
                memcpy(image, tried, 8 * self.words)
