"""Frames from which to look at space. A frame's rows point right, up and towards the viewer."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_TRIED = 600


def frame_at(elevation: float, azimuth: float) -> Floats:
    """In radians. The third axis points up."""
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    towards = np.r_[np.cos(elevation) * np.array([right[1], -right[0]]), np.sin(elevation)]
    return np.array([right, np.cross(towards, right), towards])


def frame_towards(direction: Floats) -> Floats:
    x, y, z = direction
    return frame_at(np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x))


def spiral() -> Iterator[Floats]:
    """Frames that are spread evenly over the sphere."""
    for k in range(_TRIED):
        yield frame_at(np.arcsin(1 - (2 * k + 1) / _TRIED), k * np.pi * (3 - 5**0.5))
