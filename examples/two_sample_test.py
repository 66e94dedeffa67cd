"""An exact two-sample test: of all ways to split 30 values in halves, how many favour the first
half at least as much as the data do?

There are 155,117,520 splits. Only their sums matter, so graywalk counts how many have each, and
visits none.
"""

import math
import time
from collections import Counter

import graywalk as gw

TREATED = [24.1, 19.8, 27.3, 22.0, 25.6, 21.4, 28.9, 23.3, 20.7, 26.2, 24.8, 18.9, 29.5, 22.6, 25.1]
CONTROL = [20.3, 22.9, 17.6, 21.1, 19.4, 24.5, 18.2, 23.7, 20.9, 16.8, 22.2, 25.3, 19.9, 21.8, 18.5]


def at_least(total, observed):
    return total >= observed


def p_value(treated=TREATED, control=CONTROL):
    """In whole tenths, so that two splits with the same sum are exactly tied."""
    tenths = [round(10 * value) for value in treated + control]
    splits, observed = gw.combinations(len(tenths), len(treated)), sum(tenths[: len(treated)])
    return gw.total(splits, at_least, weights=tenths, args=(observed,)) / splits.size


def by_counting_sums(treated=TREATED, control=CONTROL):
    """An independent answer: how many subsets have each size and sum, one value after another."""
    ways = Counter({(0, 0): 1})
    for value in treated + control:
        ways += {(size + 1, total + round(10 * value)): n for (size, total), n in ways.items()}
    observed = round(10 * sum(treated))
    extreme = sum(
        n for (size, total), n in ways.items() if size == len(treated) and total >= observed
    )
    return extreme / math.comb(len(treated + control), len(treated))


if __name__ == "__main__":
    start = time.perf_counter()
    print(f"p = {p_value():.8f} in {time.perf_counter() - start:.2f} s, for made-up data")
