"""The volume of a polytope whose faces are known, as a sum of pyramids.

A face is cut into the pyramids from one of its corners over those of its facets that miss that
corner. Each face is worked out once. This is the hybrid method of Büeler, Enge and Fukuda, "Exact
volume computation for polytopes: a practical study".
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def volume_of(corners: Floats, walls: Sequence[int]) -> float:
    """A face is a set of corners, as the bits of an integer. All facets are among the `walls`."""
    extents = np.ptp(corners, axis=0)
    if not extents.all():
        return 0.0  # it is below the least float
    points = corners / extents  # so that no coordinate is lost beside a far longer one

    @cache
    def measured(face: int) -> tuple[float, Floats]:
        """Its volume, and an orthonormal basis of its directions."""
        apex = face.bit_length() - 1
        total, highest, basis = 0.0, -1.0, np.zeros((0, points.shape[1]))
        if face == 1 << apex:
            return 1.0, basis
        for facet in _facets(face, walls):
            if not facet >> apex & 1:
                area, below = measured(facet)
                rise = points[apex] - points[facet.bit_length() - 1]
                for _ in range(2):  # a second projection removes what rounding left of the first
                    rise -= (below @ rise) @ below
                height = float(np.linalg.norm(rise))
                total += height * area / (len(below) + 1)
                if height > highest:
                    highest, basis = height, np.vstack([below, rise / (height or 1)])
        return total, basis

    return measured((1 << len(points)) - 1)[0] * float(extents.prod())


def _facets(face: int, walls: Sequence[int]) -> list[int]:
    """The largest of the proper parts that the walls cut from it."""
    parts = sorted({face & wall for wall in walls} - {0, face})
    return [part for k, part in enumerate(parts) if all(part & ~other for other in parts[k + 1 :])]
