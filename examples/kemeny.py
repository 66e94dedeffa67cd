"""The Kemeny consensus: the ranking that agrees with the voters on the most pairs of candidates.

A flip turns one pair round, so it changes the score by that pair's margin and nothing else.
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
    table, n, rows = wins(ballots), ballots.shape[1], 1 << 14
    margins = np.zeros((256, 256), np.int32)
    margins[:n, :n] = table - table.T
    code = gw.permutations(range(n))
    score = best = np.triu(table).sum()
    ranking, before_row = code[0], np.arange(rows) * n - 1
    for block, flips in zip(code[1:].blocks(rows), code.flip_blocks(rows)):
        # The two entries that have just swapped, read as one number with the later one on top.
        pairs = np.ndarray(block.size - 1, "<u2", block, strides=(1,))
        scores = np.cumsum(-margins.take(pairs[before_row[: len(flips)] + flips]))
        if score + scores.max() > best:
            best, ranking = score + scores.max(), tuple(block[scores.argmax()].tolist())
        score += scores[-1]
    return int(best), ranking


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
    score, ranking = our_way()
    middle = time.perf_counter()
    usual_way()
    projected = (time.perf_counter() - middle) / SHARE_TIMED
    print(f"{ranking} agrees on {score} pairs; by subsets, the best is {best_by_subsets()}")
    print(f"graywalk: {middle - start:.1f} s; scoring each afresh: {projected:.0f} s, projected")
