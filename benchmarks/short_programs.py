"""What somebody would write for each job that needs no walk, in NumPy or Numba."""

import numba
import numpy as np


def exact_test(values, k, observed):
    """How many subsets of k values have at least the observed sum, by a table of counts."""
    counts = np.zeros((k + 1, int(values.sum()) + 1), np.int64)
    counts[0, 0] = 1
    for value in values.tolist():
        counts[1:, value:] += counts[:-1, : counts.shape[1] - value].copy()
    return int(counts[k, observed:].sum())


@numba.njit
def shortest_tour(distances):
    """Held and Karp's method, from the last stop."""
    n = len(distances) - 1
    best = np.full((1 << n, n), 1 << 60)
    for v in range(n):
        best[1 << v, v] = distances[n, v]
    for visited in range(1, 1 << n):
        for u in range(n):
            if visited >> u & 1:
                for v in range(n):
                    if not visited >> v & 1:
                        onwards = best[visited, u] + distances[u, v]
                        best[visited | 1 << v, v] = min(best[visited | 1 << v, v], onwards)
    return (best[-1] + distances[:n, n]).min()


@numba.njit
def best_ranking(gains):
    n = len(gains)
    best = np.zeros(1 << n, np.int64)
    for placed in range(1 << n):
        for v in range(n):
            if not placed >> v & 1:
                total = best[placed]
                for u in range(n):
                    total += gains[u, v] * (placed >> u & 1)
                best[placed | 1 << v] = max(best[placed | 1 << v], total)
    return best[-1]


def is_safe(row, k):
    for j in range(k - 1):  # noqa: SIM110 (Numba compiles no generator)
        if abs(row[k - 1] - row[j]) == k - 1 - j:
            return False
    return True


_is_safe = numba.njit(is_safe)


@numba.njit
def queens(row, k, used):
    if k == len(row):
        return 1
    count = 0
    for entry in range(len(row)):
        if not used >> entry & 1:
            row[k] = entry
            if _is_safe(row, k + 1):
                count += queens(row, k + 1, used | 1 << entry)
    return count


def invoices(amounts, total):
    """The masks of the subsets with this total, by sorting the sums of both halves."""
    halves = []
    for half in np.array_split(amounts, 2):
        sums = np.zeros(1, np.int64)
        for amount in half:
            sums = np.concatenate([sums, sums + amount])
        halves.append(sums)
    wanted = total - halves[0]
    left, right = np.argsort(wanted), np.argsort(halves[1])
    low, high = (
        np.searchsorted(halves[1][right], wanted[left], side) for side in ("left", "right")
    )
    shift = len(wanted).bit_length() - 1
    return [
        left[k] | other << shift
        for k in np.flatnonzero(low < high)
        for other in right[low[k] : high[k]]
    ]
