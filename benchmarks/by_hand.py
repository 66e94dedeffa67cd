"""The best short Numba loop that we know for each job of `searches.py`."""

from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros


@numba.njit
def sign_flips(differences, observed):
    """The reflected Gray code: step i flips the sign at the lowest bit of i."""
    change, total = -2 * differences, differences.sum()
    count = int(total >= observed)
    for i in range(1, 1 << len(differences)):
        k = trailing_zeros(i)
        total += change[k]
        change[k] = -change[k]
        count += total >= observed
    return count


@numba.njit
def two_samples(values, k, observed):
    """In colexicographic order. The sums of the upper members are kept."""
    n, chosen, above, count = len(values), np.arange(k + 1), np.zeros(k + 1, values.dtype), 0
    chosen[k], level = n, k - 1
    while True:
        for j in range(level, 0, -1):
            above[j] = above[j + 1] + values[chosen[j]]
        for lowest in range(chosen[1]):
            count += above[1] + values[lowest] >= observed
        level = 1
        while level < k and chosen[level] + 1 == chosen[level + 1]:
            chosen[level] = level
            level += 1
        if level == k:
            return count
        chosen[level] += 1


@numba.njit
def _ordering(flips, p, gain, score, best):
    for i in flips:
        a, b = p[i - 1], p[i]
        score += gain[b, a] - gain[a, b]
        p[i - 1], p[i] = b, a
        best = max(best, score)
    return score, best


@numba.njit
def _tour(flips, p, distance, length, best):
    n = len(p)
    for i in flips:
        before, a, b, after = p[i - 2], p[i - 1], p[i], p[i + 1 - n]
        length += (
            distance[before, b] + distance[a, after] - distance[before, a] - distance[b, after]
        )
        p[i - 1], p[i] = b, a
        best = min(best, length)
    return length, best


@numba.njit
def _ising(flips, bits, couplings, energy, best):
    for k in flips:
        field = 0
        for j in range(len(bits)):
            field += couplings[k, j] * (1 - 2 * bits[j])
        energy += 2 * (1 - 2 * bits[k]) * field
        bits[k] ^= 1
        best = min(best, energy)
    return energy, best


OVER_FLIPS = {"ordering": _ordering, "tour": _tour, "ising": _ising}


def over_flips(name, code, table, first_value):
    row, value, best = np.array(code[0]), first_value, first_value
    for flips in code.flip_blocks():
        value, best = OVER_FLIPS[name](flips, row, table, value, best)
    return best


def over_blocks(function):
    """The least value of a plain function, compiled as it is."""
    compiled = numba.njit(function)

    @numba.njit
    def least(block, table):
        best = compiled(block[0], table)
        for row in block:
            best = min(best, compiled(row, table))
        return best

    return lambda code, table: min(least(block, table) for block in code.blocks())


@numba.njit(nogil=True)
def _comparisons(rounds):
    numbers, count = np.arange(1024), 0
    for k in range(rounds):
        for number in numbers:
            count += number + k <= 500
    return count


def on_threads(workers):
    """2^32 comparisons in tasks that share nothing. No search can gain more from a thread."""
    with ThreadPoolExecutor(workers) as pool:
        return sum(pool.map(_comparisons, [2**17] * 32))
