"""Bounds on the integers that a function is given."""

from typing import Any, NamedTuple

import numpy as np

ANY_SIZE = 2**63
"""No integer of 64 bits has a larger magnitude."""
_MOST_SCANNED = 1 << 16  # entries; a larger table is slow to scan, and is read too slowly to matter


class Extent(NamedTuple):
    """Of a value: the largest magnitude of an integer in it, and of a length along any axis."""

    magnitude: int = ANY_SIZE
    length: int = ANY_SIZE


UNKNOWN = Extent()


def covering(*extents: Extent) -> Extent:
    return Extent(*map(max, zip(Extent(0, 0), *extents)))


def extent_of(value: Any) -> Extent:
    if isinstance(value, int | np.integer | np.bool_):
        return Extent(min(ANY_SIZE, abs(int(value))), 0)
    if isinstance(value, tuple):
        return covering(Extent(0, len(value)), *map(extent_of, value))
    if not isinstance(value, np.ndarray):
        return Extent(0, 0) if isinstance(value, float) or value is None else UNKNOWN
    length = max(value.shape, default=0)
    if value.dtype.kind not in "iu":
        return Extent(1, length)
    if value.size > _MOST_SCANNED:
        return Extent(ANY_SIZE, length)
    largest = max(-int(value.min(initial=0)), int(value.max(initial=0)))
    return Extent(min(ANY_SIZE, largest), length)


def rounded_up(extent: Extent) -> Extent:
    """To powers of two, so that a proof serves for many inputs."""
    return Extent(*(1 << max(0, bound - 1).bit_length() for bound in extent))
