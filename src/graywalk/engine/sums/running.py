# cython: infer_types=True
"""The sum of a table's weights for each object, from its flip or from its row.

The sum of a row is that of `table[place, row[place] - lowest]` over its places. A weight is several
64-bit integers, its *lanes*, which the caller has made small enough that no sum overflows. Each
lane is walked by itself, so that its sum stays in a register. A table of one place serves for all.

No flip or entry is checked: they must come from the order that the table was made for.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import lowest_bit
from cython.cimports.libc.string import memcpy

# 1.5 * 2^52, as a float and as bits. The floats around it are 1 apart, and so are their bits.
PIVOT = cython.declare(cython.double, 6755399441055744.0)
PIVOT_BITS = cython.declare(cython.longlong, 0x4338000000000000)

Entry: Any = cython.fused_type(cython.schar, cython.short, cython.int, cython.longlong)


def along_crossings(
    flips: cython.int[::1],
    changes: cython.longlong[:, ::1],
    sums: cython.longlong[::1],
    out: cython.longlong[:, ::1],
) -> None:
    """`changes[lane, h]` is what crossing h adds next, so each crossing negates it.

    Here and below, `out[lane, i]` gets the sum before flip i. It may have room for one more, after
    the last flip. `sums` and any other state move on, ready for the next block.
    """
    count = _checked(flips.shape[0], sums, out)
    with cython.nogil:
        for lane in range(sums.shape[0]):
            total: cython.longlong = sums[lane]
            change = cython.address(changes[lane, 0])
            written, crossed = cython.address(out[lane, 0]), cython.address(flips[0])
            for i in range(count):
                step = change[crossed[i]]
                change[crossed[i]] = -step
                written[i] = total
                total += step
            sums[lane] = total
    _finish(count, sums, out)


def along_exchanges(
    flips: cython.int[:, ::1],
    weights: cython.longlong[:, ::1],
    lowest: cython.int,
    sums: cython.longlong[::1],
    out: cython.longlong[:, ::1],
) -> None:
    """A flip is the entry removed and the entry added, whose weights are in `weights[lane]`."""
    count = _checked(flips.shape[0], sums, out)
    with cython.nogil:
        for lane in range(sums.shape[0]):
            total: cython.longlong = sums[lane]
            weight = cython.address(weights[lane, 0])
            written, pairs = cython.address(out[lane, 0]), cython.address(flips[0, 0])
            for i in range(count):
                written[i] = total
                total += weight[pairs[2 * i + 1] - lowest] - weight[pairs[2 * i] - lowest]
            sums[lane] = total
    _finish(count, sums, out)


def along_swaps(
    flips: cython.int[:, ::1],
    table: cython.longlong[:, :, ::1],
    rows: cython.int[:, ::1],
    sums: cython.longlong[::1],
    out: cython.longlong[:, ::1],
) -> None:
    """A flip is two places, or one place i that stands for i - 1 and i.

    `rows[lane]` is the current row, counted from 0, and `table[lane, place, entry]` a weight.
    """
    count, size = _checked(flips.shape[0], sums, out), table.shape[2]
    is_pair: cython.int = flips.shape[1] - 1
    with cython.nogil:
        for lane in range(sums.shape[0]):
            total: cython.longlong = sums[lane]
            weight = cython.address(table[lane, 0, 0])
            written, row = cython.address(out[lane, 0]), cython.address(rows[lane, 0])
            for i in range(count):
                left, right = flips[i, 0] + is_pair - 1, flips[i, is_pair]
                at_left, at_right = weight + left * size, weight + right * size
                a, b = row[left], row[right]
                row[left], row[right] = b, a
                written[i] = total
                total += at_left[b] - at_left[a] + at_right[a] - at_right[b]
            sums[lane] = total
    _finish(count, sums, out)


@cython.cfunc
def _checked(
    count: cython.Py_ssize_t, sums: cython.longlong[::1], out: cython.longlong[:, ::1]
) -> cython.Py_ssize_t:
    if out.shape[0] != sums.shape[0] or not count <= out.shape[1] <= count + 1:
        raise ValueError("there must be a sum for each flip, and at most one more")
    return count


@cython.cfunc
def _finish(
    count: cython.Py_ssize_t, sums: cython.longlong[::1], out: cython.longlong[:, ::1]
) -> None:
    for lane in range(sums.shape[0] if count < out.shape[1] else 0):
        out[lane, count] = sums[lane]


def over_tiles(
    bases: cython.longlong[:, ::1],
    tiles: cython.longlong[:, :, ::1],
    start: cython.Py_ssize_t,
    count: cython.Py_ssize_t,
) -> Any:
    """As `out` above. Object j of tile t has the sum `bases[lane, t] + tiles[lane, t % 2, j]`."""
    size: cython.Py_ssize_t = tiles.shape[2]
    if bases.shape[0] != tiles.shape[0] or not 0 <= start <= start + count <= size * bases.shape[1]:
        raise ValueError("the objects must lie in the tiles")
    found = np.empty((bases.shape[0], count), np.longlong)
    out: cython.longlong[:, ::1] = found
    with cython.nogil:
        for lane in range(bases.shape[0]):
            done: cython.Py_ssize_t = 0
            while done < count:
                tile, first = (start + done) // size, (start + done) % size
                base: cython.longlong = bases[lane, tile]
                offsets = cython.address(tiles[lane, tile & 1, first])
                written, taken = cython.address(out[lane, done]), min(size - first, count - done)
                for j in range(taken):
                    written[j] = base + offsets[j]
                done += taken
    return found


def floats_over_tiles(
    bases: cython.double[:, ::1],
    tiles: cython.double[:, :, ::1],
    start: cython.Py_ssize_t,
    count: cython.Py_ssize_t,
) -> Any:
    """`over_tiles` and then `as_floats` in one pass, for two lanes that are given times their
    units.

    Within a lane the sum is exact, so the result is the same.
    """
    size: cython.Py_ssize_t = tiles.shape[2]
    if not bases.shape[0] == tiles.shape[0] == tiles.shape[1] == 2:
        raise ValueError("there must be two lanes and two tiles")
    if not 0 <= start <= start + count <= size * bases.shape[1]:
        raise ValueError("the objects must lie in the tiles")
    found = np.empty(count)
    out: cython.double[::1] = found
    done: cython.Py_ssize_t = 0
    with cython.nogil:
        while done < count:
            tile, first = (start + done) // size, (start + done) % size
            high_base: cython.double = bases[0, tile]
            low_base: cython.double = bases[1, tile]
            high = cython.address(tiles[0, tile & 1, first])
            low = cython.address(tiles[1, tile & 1, first])
            written, taken = cython.address(out[done]), min(size - first, count - done)
            for j in range(taken):
                written[j] = (high_base + high[j]) + (low_base + low[j])
            done += taken
    return found


def of_rows(
    rows: Entry[:, ::1],
    table: cython.longlong[:, :, ::1],
    lowest: cython.int,
) -> Any:
    """As `out` above, but here `table[place, entry]` has all lanes of a weight.

    Each row is compared with the last, eight bytes at a time, and only changes are added.
    """
    width, lanes = rows.shape[1], table.shape[2]
    if table.shape[0] not in (1, width):
        raise ValueError("the table does not fit the rows")
    is_by_place: cython.Py_ssize_t = table.shape[0] == width
    size: cython.Py_ssize_t = cython.sizeof(rows[0, 0])
    per_word: cython.Py_ssize_t = 8 // size
    entry_bits: cython.ulonglong = ~cython.cast(cython.ulonglong, 0) >> 64 - 8 * size
    found = np.zeros((rows.shape[0], lanes), np.longlong)
    out: cython.longlong[:, ::1] = found
    with cython.nogil:
        for place in range(width if rows.shape[0] else 0):
            for lane in range(lanes):
                out[0, lane] += table[place * is_by_place, rows[0, place] - lowest, lane]
        for i in range(1, rows.shape[0]):
            old, new = cython.address(rows[i - 1, 0]), cython.address(rows[i, 0])
            sums = cython.address(out[i, 0])
            for lane in range(lanes):
                sums[lane] = out[i - 1, lane]
            for word in range((width + per_word - 1) // per_word):
                start: cython.Py_ssize_t = word * per_word
                one, other = (
                    cython.cast(cython.p_uchar, old + start),
                    cython.cast(cython.p_uchar, new + start),
                )
                differing = _differences(one, other, (width - start) * size, start > 0)
                while differing:
                    entry = lowest_bit(differing) // (8 * size)
                    differing &= ~(entry_bits << 8 * size * entry)
                    place = start + entry
                    lost = cython.address(table[place * is_by_place, old[place] - lowest, 0])
                    won = cython.address(table[place * is_by_place, new[place] - lowest, 0])
                    for lane in range(lanes):
                        sums[lane] += won[lane] - lost[lane]
    return found.T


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


def as_floats(lanes: cython.longlong[:, :, :], units: cython.double[:, ::1]) -> Any:
    """For each object i and component c, the sum of `lanes[c, k, i] * units[c, k]`.

    A lane must be below 2^51, and each term is then exact. They are added from the highest, so that
    a sum which cancels there loses nothing, and with two lanes the result is rounded just once.
    """
    if (lanes.shape[0], lanes.shape[1]) != (units.shape[0], units.shape[1]):
        raise ValueError("there must be a unit for each lane")
    count: cython.Py_ssize_t = lanes.shape[2]
    found = np.empty((count, lanes.shape[0]))
    out: cython.double[:, ::1] = found
    is_plain: cython.bint = lanes.shape[0] == 1 and lanes.strides[2] == 8
    with cython.nogil:
        for c in range(lanes.shape[0]):
            unit, next_unit = units[c, 0], units[c, 1]
            if is_plain:  # the same as below, but the compiler sees that it can use vectors
                high, low = cython.address(lanes[0, 0, 0]), cython.address(lanes[0, 1, 0])
                written = cython.address(out[0, 0])
                for i in range(count):
                    written[i] = _as_float(high[i]) * unit + _as_float(low[i]) * next_unit
            else:
                for i in range(count):
                    out[i, c] = (
                        _as_float(lanes[c, 0, i]) * unit + _as_float(lanes[c, 1, i]) * next_unit
                    )
            for k in range(2, lanes.shape[1]):
                for i in range(count):
                    out[i, c] += _as_float(lanes[c, k, i]) * units[c, k]
    return found


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _as_float(whole: cython.longlong) -> cython.double:
    """Unlike a cast, this can be done to several at once without AVX-512."""
    shifted: cython.double = 0
    whole += PIVOT_BITS
    memcpy(cython.address(shifted), cython.address(whole), 8)
    return shifted - PIVOT
