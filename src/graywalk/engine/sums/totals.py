# cython: infer_types=True
"""The exact sum of fewer than 2^31 integers or floats."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memcpy

UNIT_EXPONENT = -1074
"""Every finite float is a whole multiple of 2 to this power."""


def of_integers(values: cython.const[cython.longlong][::1]) -> int:  # type: ignore[valid-type]
    halves = cython.declare(cython.longlong[2], [0, 0])
    with cython.nogil:
        add_integers(cython.address(values[0]), values.shape[0], halves)
    return of_halves(halves[0], halves[1])


def add_integers(
    values: cython.p_const_longlong, count: cython.Py_ssize_t, halves: cython.p_longlong
) -> cython.void:
    """The low and the high 32 bits are summed apart, so that neither overflows."""
    low: cython.longlong = 0
    high: cython.longlong = 0
    for i in range(count):
        low += cython.cast(cython.uint, values[i])
        high += values[i] >> 32
    halves[0] += low
    halves[1] += high


def of_halves(low: Any, high: Any) -> Any:
    return high * 2**32 + low


def of_floats(values: cython.const[cython.double][::1]) -> int | None:  # type: ignore[valid-type]
    """In units of 2^-1074, or None if one is not finite."""
    found = new_bins()
    bins: cython.longlong[:, ::1] = found
    with cython.nogil:
        add_floats(cython.address(values[0]), values.shape[0], cython.address(bins[0, 0]))
    return of_bins(found)


def new_bins() -> Any:
    return np.zeros((4096, 2), np.longlong)


def add_floats(
    values: cython.p_const_double, count: cython.Py_ssize_t, bins: cython.p_longlong
) -> cython.void:
    """Into the large superaccumulator of Neal (2015).

    See his "Fast exact summation using small and large superaccumulators". Bin b has the sums of
    the low 26 bits and of the other bits of the significands whose sign and exponent are the 12
    bits b.
    """
    bits: cython.ulonglong = 0
    for i in range(count):
        memcpy(cython.address(bits), values + i, 8)
        top: cython.ulonglong = bits >> 52
        is_normal: cython.ulonglong = (top & 2047) != 0
        bins[2 * top] += bits & 0x3FFFFFF
        bins[2 * top + 1] += (bits >> 26 & 0x3FFFFFF) | is_normal << 26


def of_bins(bins: Any) -> int | None:
    if bins[2047, 1] or bins[4095, 1]:
        return None
    total: Any = 0
    for place in np.flatnonzero(bins[:, 0] | bins[:, 1]).tolist():
        low, high = bins[place].tolist()
        magnitude = ((high << 26) + low) << max(0, place % 2048 - 1)
        total += -magnitude if place >> 11 else magnitude
    return total
