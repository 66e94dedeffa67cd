"""Conditions and searches that need no walk, each beside a short program with the same answer."""

from functools import partial

import numpy as np
import outputs
import short_programs
from measure import baseline, speed

import graywalk as gw


def at_least(total, observed):
    return total >= observed


def beside(name, ours, yardstick, theirs, target):
    """The first calls compile both."""
    assert ours() == theirs(), name
    return name, partial(speed, ours), yardstick, partial(speed, theirs), target


def cases(_):
    rng = np.random.default_rng(0)
    values = rng.integers(1, 2001, 54)
    observed, splits = int(values[:27].sum()), gw.combinations(54, 27)
    yield beside(
        "an exact test of 27 against 27",
        partial(gw.total, splits, at_least, weights=values, args=(observed,)),
        "a table of counts in NumPy",
        partial(short_programs.exact_test, values, 27, observed),
        1,
    )
    distances, gains = rng.integers(1, 1000, (19, 19)), rng.integers(0, 100, (22, 22))
    yield beside(
        "a shortest tour of 19",
        lambda: gw.minimum(gw.permutations(19), None, weights=gw.consecutive(distances, True))[0],
        "Held and Karp in Numba",
        partial(short_programs.shortest_tour, distances),
        0.5,
    )
    yield beside(
        "the best ranking of 22",
        lambda: gw.maximum(gw.permutations(22), None, weights=gw.pairwise(gains))[0],
        "Held and Karp in Numba",
        partial(short_programs.best_ranking, gains),
        0.5,
    )
    yield beside(
        "12 queens by `prefix`",
        lambda: gw.permutations(12).where(prefix=short_programs.is_safe).size,
        "backtracking in Numba",
        lambda: short_programs.queens(np.zeros(12, np.int64), 0, 0),
        0.8,
    )
    for name, most in [("10 million", 10**9), ("10,000", 10**6)]:
        amounts = rng.integers(100, most, 44)
        total = int(amounts[::4].sum())
        yield beside(
            f"44 invoices of up to {name}, in cents",
            lambda a=amounts, t=total: sum(map(len, gw.binary_strings(44).where(a, t).blocks())),
            "sorting both halves in NumPy",
            lambda a=amounts, t=total: len(short_programs.invoices(a, t)),
            1,
        )
    for name, code in [
        (
            "the 17-subsets of 34 numbers with sum 300",
            gw.combinations(34, 17).where(range(1, 35), 300),
        ),
        ("the derangements of 13", gw.permutations(13).where("fixed_points", 0)),
        ("the permutations of 14 with 5 descents", gw.permutations(14).where("descents", 5)),
    ]:
        visit = "`sjt visit 12`", partial(baseline, "sjt visit 12")
        yield f"blocks of {name}", partial(outputs.blocks, code), *visit, 0.2
