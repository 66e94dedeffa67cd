# cython: infer_types=True
"""The sums of `running.py` for an order that has no flips of its own, from its rows."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import lowest_bit
from cython.cimports.libc.string import memcpy

LOW_BITS = cython.declare(cython.ulonglong, 0x7F7F7F7F7F7F7F7F)  # seven of each byte
# It has the bits 7k. Times this, the top bit of byte k lands on bit 56 + k, and none carries.
GATHERER = cython.declare(cython.ulonglong, 0x0002040810204081)

Entry: Any = cython.fused_type(cython.schar, cython.short, cython.int, cython.longlong)


def of_rows(
    rows: Entry[:, ::1],
    table: cython.longlong[:, :, ::1],
    lowest: cython.int,
) -> Any:
    """For each lane and row, the sum of `table[place, row[place] - lowest, lane]` over the places.

    A table of one place serves for all. Each row is compared with the last, 64 bytes at a time,
    and only changes are added. No entry is checked.
    """
    width, lanes = rows.shape[1], table.shape[2]
    if table.shape[0] not in (1, width):
        raise ValueError("the table does not fit the rows")
    is_by_place: cython.Py_ssize_t = table.shape[0] == width
    size: cython.Py_ssize_t = cython.sizeof(rows[0, 0])
    entry_bits: cython.ulonglong = (1 << size) - 1
    found = np.empty((rows.shape[0], lanes), np.longlong)
    found[:1] = 0
    out: cython.longlong[:, ::1] = found
    start: cython.Py_ssize_t
    with cython.nogil:
        for place in range(width if rows.shape[0] else 0):
            for lane in range(lanes):
                out[0, lane] += table[place * is_by_place, rows[0, place] - lowest, lane]
        for i in range(1, rows.shape[0]):
            old, new = cython.address(rows[i - 1, 0]), cython.address(rows[i, 0])
            sums = cython.address(out[i, 0])
            for lane in range(lanes):
                sums[lane] = out[i - 1, lane]
            for start in range(0, width * size, 64):
                differing = _differing_bytes(
                    cython.cast(cython.p_uchar, old) + start,
                    cython.cast(cython.p_uchar, new) + start,
                    width * size - start,
                    start > 0,
                )
                while differing:
                    entry = lowest_bit(differing) // size
                    differing &= ~(entry_bits << size * entry)
                    place = start // size + entry
                    lost = cython.address(table[place * is_by_place, old[place] - lowest, 0])
                    won = cython.address(table[place * is_by_place, new[place] - lowest, 0])
                    for lane in range(lanes):
                        sums[lane] += won[lane] - lost[lane]
    return found.T


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _differing_bytes(
    old: cython.p_uchar, new: cython.p_uchar, left: cython.Py_ssize_t, may_look_back: cython.bint
) -> cython.ulonglong:
    """A bit for each of the next 64 bytes, or of the fewer that are `left`.

    No branch depends on them.
    """
    found: cython.ulonglong = 0
    at: cython.Py_ssize_t
    for at in range(0, min(64, left), 8):
        word = _differences(old + at, new + at, left - at, may_look_back or at > 0)
        top_bits = ((word & LOW_BITS) + LOW_BITS | word) & ~LOW_BITS
        found |= top_bits * GATHERER >> 56 << at
    return found


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _differences(
    old: cython.p_uchar, new: cython.p_uchar, left: cython.Py_ssize_t, may_look_back: cython.bint
) -> cython.ulonglong:
    """The XOR of the next eight bytes, or of the fewer that are `left`.

    It reads none past those.
    """
    one: cython.ulonglong = 0
    other: cython.ulonglong = 0
    back: cython.Py_ssize_t = max(0, 8 - left)
    if back and not may_look_back:
        for k in range(left):
            one |= cython.cast(cython.ulonglong, old[k] ^ new[k]) << 8 * k
        return one
    memcpy(cython.address(one), old - back, 8)
    memcpy(cython.address(other), new - back, 8)
    return (one ^ other) >> 8 * back
