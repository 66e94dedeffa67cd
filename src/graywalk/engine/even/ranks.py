# cython: infer_types=True
"""Rank and unrank many leaves of an even tree at once: indices, digits, and permutations or
regions.

An index in mixed radix gives each level a number of *steps*. The digit is those steps from the
left, or from the right if the index of the parent is odd. For permutations a digit is a place: how
many smaller values stand to the right of the level's value, as in an inversion table.

Rows are taken in batches, level by level, so that no step has to wait for the one before.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import count_bits, move_on, sum_rows
from cython.cimports.libc.string import memmove, memset

BATCH = cython.declare(cython.int, 64)


def digits_of(
    chunks: cython.longlong[:, ::1], ends: cython.int[::1], radices: cython.int[::1]
) -> Any:
    """Unrank. An index comes in chunks of 62 bits, and chunk c is for the levels up to `ends[c]`.

    First the steps are found by division. Then `odd`, the parity of each ancestor's index, reflects
    them.
    """
    count, levels = chunks.shape[0], radices.shape[0]
    result = np.empty((count, levels), np.intc)
    digits: cython.int[:, ::1] = result
    rest = cython.declare(cython.ulonglong[64])
    first: cython.Py_ssize_t
    level: cython.int
    with cython.nogil:
        for first in range(0, count, 64):
            rows = min(BATCH, count - first)
            for chunk in range(ends.shape[0]):
                for i in range(rows):
                    rest[i] = chunks[first + i, chunk]
                for level in range(ends[chunk] - 1, (ends[chunk - 1] if chunk else 0) - 1, -1):
                    radix: cython.ulonglong = radices[level]
                    for i in range(rows):
                        digits[first + i, level], rest[i] = rest[i] % radix, rest[i] // radix
            for i in range(first, first + rows):
                odd: cython.int = 0
                for level in range(levels):
                    steps: cython.int = digits[i, level]
                    digits[i, level] = steps + odd * (radices[level] - 1 - 2 * steps)
                    odd = (odd & radices[level] ^ steps) & 1
    return result


def chunks_of(digits: cython.int[:, ::1], ends: cython.int[::1], radices: cython.int[::1]) -> Any:
    """Rank: the inverse of `digits_of`."""
    result = np.empty((digits.shape[0], ends.shape[0]), np.longlong)
    chunks: cython.longlong[:, ::1] = result
    level: cython.int
    with cython.nogil:
        for i in range(digits.shape[0]):
            odd: cython.int = 0
            for chunk in range(ends.shape[0]):
                number: cython.longlong = 0
                for level in range(ends[chunk - 1] if chunk else 0, ends[chunk]):
                    steps: cython.int = digits[i, level] + odd * (
                        radices[level] - 1 - 2 * digits[i, level]
                    )
                    number, odd = (
                        number * radices[level] + steps,
                        (odd & radices[level] ^ steps) & 1,
                    )
                chunks[i, chunk] = number
    return result


def words_of(places: cython.int[:, ::1], n: cython.int) -> Any:
    """The (signed) permutations of 1..n, by inserting each value at its place.

    If there is one place too few, it is the first, and 0. A position below 0 lies in the left half
    of the full notation, and means the negative value at the mirrored position.
    """
    count, skipped = places.shape[0], n - places.shape[1]
    result = np.empty((count, n), np.short)
    words: cython.short[:, ::1] = result
    scratch: cython.short[:, ::1] = np.ones((BATCH, n + 33), np.short)
    first: cython.Py_ssize_t
    level: cython.int
    with cython.nogil:
        for first in range(0, count, 64):
            rows = min(BATCH, count - first)
            for level in range(n):
                for i in range(rows):
                    position: cython.int = level - (
                        places[first + i, level - skipped] if level >= skipped else 0
                    )
                    at = cython.address(scratch[i, max(position, ~position)])
                    if level <= 32:
                        move_on(at)
                    else:
                        memmove(at + 1, at, 2 * (level - max(position, ~position)))
                    at[0] = level + 1 if position >= 0 else -level - 1
            for i in range(rows):
                memmove(cython.address(words[first + i, 0]), cython.address(scratch[i, 0]), 2 * n)
    return result


def places_of(words: cython.short[:, ::1], signed: cython.bint) -> Any:
    """The inverse of `words_of`. A row that is no permutation has -1 as its last place.

    `where[v]` is the position of v, and `taken` has a bit for the position of each smaller value.
    """
    count, n = words.shape[0], words.shape[1]
    result = np.zeros((count, n), np.intc)
    places: cython.int[:, ::1] = result
    where: cython.int[::1] = np.empty(n + 1, np.intc)
    taken: cython.ulonglong[::1] = np.empty(n // 64 + 1, np.ulonglong)
    with cython.nogil:
        for i in range(count):
            memset(cython.address(where[0]), 0xFF, 4 * (n + 1))
            memset(cython.address(taken[0]), 0, 8 * taken.shape[0])
            for k in range(n):
                value: cython.int = max(words[i, k], -words[i, k]) if signed else words[i, k]
                where[value if 0 < value <= n else 0] = k
            for level in range(n):
                position: cython.int = where[level + 1]
                if position < 0:
                    places[i, n - 1] = -1
                    break
                bit: cython.ulonglong = cython.cast(cython.ulonglong, 1) << (position & 63)
                before: cython.int = count_bits(taken[position >> 6] & bit - 1)
                for w in range(position >> 6):
                    before += count_bits(taken[w])
                taken[position >> 6] |= bit
                places[i, level] = level - before if words[i, position] > 0 else level + 1 + before
    return result


def crossed_at(
    digits: cython.int[:, ::1], starts: cython.int[::1], shifts: cython.short[:, ::1]
) -> Any:
    """Which hyperplanes of a tower, by their slots in the base region, lie between it and each.

    Crossing the one in slot s moves that in slot t by `shifts[s, t]` along its fibre, whatever else
    was crossed. The last row has where each begins, and rows are padded by 16.
    """
    slots: cython.int = shifts.shape[0] - 1
    result = np.zeros((digits.shape[0], slots + 1), np.uint8)
    crossed: cython.uchar[:, ::1] = result
    position: cython.short[::1] = np.empty(shifts.shape[1], np.short)
    listed: cython.int[::1] = np.empty(slots + 2, np.intc)
    slot: cython.int
    with cython.nogil:
        for i in range(digits.shape[0]):
            count: cython.int = 1
            listed[0] = slots
            for level in range(digits.shape[1]):
                for slot in range(starts[level], starts[level + 1], 16):
                    sum_rows(
                        cython.address(position[slot]),
                        cython.address(shifts[0, slot]),
                        shifts.shape[1],
                        cython.address(listed[0]),
                        count,
                    )
                for slot in range(starts[level], starts[level + 1]):
                    is_crossed: cython.bint = position[slot] < digits[i, level]
                    crossed[i, slot], listed[count] = is_crossed, slot
                    count += is_crossed
    return result


def crossed_in_blocks(
    crossed: cython.uchar[:, :], order: cython.int[::1], starts: cython.int[::1]
) -> Any:
    """How many of each block are crossed, which is its digit. `order` has each slot's column."""
    result = np.empty((crossed.shape[0], starts.shape[0] - 1), np.intc)
    digits: cython.int[:, ::1] = result
    slot: cython.int
    with cython.nogil:
        for i in range(digits.shape[0]):
            for level in range(digits.shape[1]):
                count: cython.int = 0
                for slot in range(starts[level], starts[level + 1]):
                    count += crossed[i, order[slot]]
                digits[i, level] = count
    return result
