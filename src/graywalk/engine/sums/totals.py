# cython: infer_types=True
"""The exact sum of an array of integers or of floats."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memcpy

UNIT_EXPONENT = -1074
"""Every finite float is a whole multiple of 2 to this power."""


def of_integers(values: cython.const[cython.longlong][::1]) -> int:  # type: ignore[valid-type]
    """The halves of fewer than 2^31 integers are summed apart, so that neither overflows."""
    low: cython.longlong = 0
    high: cython.longlong = 0
    with cython.nogil:
        for i in range(values.shape[0]):
            low += cython.cast(cython.uint, values[i])
            high += values[i] >> 32
    whole: Any = high
    return whole * 2**32 + low  # Cython would shift in C, which is undefined if it is negative


def of_floats(values: cython.const[cython.double][::1]) -> int | None:  # type: ignore[valid-type]
    """In units of 2^-1074, or None if one is not finite.

    This is the large superaccumulator of Neal, "Fast exact summation using small and large
    superaccumulators" (2015). `bins[b]` has the sums of the low 26 bits and of the other bits of
    the significands whose sign and exponent are the 12 bits b.
    """
    found = np.zeros((4096, 2), np.longlong)
    bins: cython.longlong[:, ::1] = found
    bits: cython.ulonglong = 0
    with cython.nogil:
        for i in range(values.shape[0]):
            memcpy(cython.address(bits), cython.address(values[i]), 8)
            top: cython.ulonglong = bits >> 52
            is_normal: cython.ulonglong = (top & 2047) != 0
            bins[top, 0] += bits & 0x3FFFFFF
            bins[top, 1] += (bits >> 26 & 0x3FFFFFF) | is_normal << 26
    if found[2047, 1] or found[4095, 1]:
        return None
    total: Any = 0
    for place in np.flatnonzero(found[:, 0] | found[:, 1]).tolist():
        low, high = found[place].tolist()
        magnitude = ((high << 26) + low) << max(0, place % 2048 - 1)
        total += -magnitude if place >> 11 else magnitude
    return total
