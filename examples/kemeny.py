"""The Kemeny consensus: the ranking that agrees with the voters on the most pairs of candidates.

The score is a sum over pairs, so `pairwise` finds the best without visiting the rankings.
"""

import itertools
import math
import time

import numpy as np

import graywalk as gw

_RNG = np.random.default_rng(12)
BALLOTS = np.array([_RNG.permutation(12) for _ in range(25)])  # made up: each is best first
SHARE_TIMED = 10**6 / math.factorial(12)


def wins(ballots):
    """wins[a, b] is the number of voters who put a before b."""
    places = np.argsort(ballots, axis=1)
    return (places[:, :, None] < places[:, None, :]).sum(axis=0)


def our_way(ballots=BALLOTS):
    code = gw.permutations(range(ballots.shape[1]))
    return gw.maximum(code, None, weights=gw.pairwise(wins(ballots)))


def usual_way(ballots=BALLOTS, most=10**6):
    """Score each ranking afresh, in batches. It is too slow to finish, so it stops at `most`."""
    table, n, best = wins(ballots), ballots.shape[1], 0
    first, second = np.triu_indices(n, 1)
    rankings = itertools.islice(itertools.permutations(range(n)), most)
    while batch := list(itertools.islice(rankings, 4096)):
        block = np.array(batch)
        best = max(best, table[block[:, first], block[:, second]].sum(axis=1).max())
    return int(best)


def best_by_subsets(ballots=BALLOTS):
    """An independent answer: the best score of each set of candidates, from its smaller sets."""
    table, n, best = wins(ballots), ballots.shape[1], [0]
    for subset in range(1, 1 << n):
        members = [c for c in range(n) if subset >> c & 1]
        best.append(max(best[subset ^ 1 << c] + table[c, members].sum() for c in members))
    return int(best[-1])


if __name__ == "__main__":
    start = time.perf_counter()
    agreed, ranking = our_way()
    middle = time.perf_counter()
    usual_way()
    projected = (time.perf_counter() - middle) / SHARE_TIMED
    print(f"{ranking} agrees on {agreed} pairs; by subsets, the best is {best_by_subsets()}")
    print(f"graywalk: {middle - start:.2f} s; scoring each afresh: {projected:.0f} s, projected")
