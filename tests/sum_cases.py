"""Small sequential families, each with every kind of sum that it takes."""

import math
import random
from fractions import Fraction

import numpy as np
from oracles import sums

import graywalk as gw


def walks(height, _):
    return [(step + 1, height + step) for step in (1, 0, -1) if height + step >= 0]


_ORDERING = (sums.by_place, sums.along, sums.around, sums.before)
FAMILIES = [  # the code, its lowest entry, how many entries there are, and its sums
    (gw.binary_strings(6), 0, 6, (sums.by_column, sums.among_ones)),
    (gw.product(range(3), range(3), range(3), range(3)), 0, 3, _ORDERING),
    (gw.product(range(2), range(4), range(1)), 0, 4, (sums.by_place, sums.along)),
    (gw.permutations(5), 1, 5, _ORDERING),
    (gw.permutations(6, "2413"), 1, 6, _ORDERING),
    (gw.permutations(5, ["321", "2143"], False), 1, 5, (sums.by_place,)),
    (gw.permutations(5, "2[41]3"), 1, 5, (sums.by_place,)),
    (gw.combinations(8, 3), 1, 8, (sums.by_entry, sums.before)),
    (gw.multiset_permutations([0, 0, 1, 1, 2]), 0, 3, _ORDERING),
    (gw.linear_extensions({"nodes": range(6), "edges": [(0, 2), (1, 2), (4, 3)]}), 0, 6, _ORDERING),
    (gw.sequences(6, 0, walks, bool), 0, 3, (sums.by_place, sums.along)),
    (gw.subsets(5), 0, 5, (sums.by_column,)),
    (gw.partial_permutations(5, 3), 1, 5, (sums.by_place, sums.around, sums.before)),
    (gw.compositions(5, 4, upper=3), 0, 4, (sums.by_column,)),
    (gw.integer_partitions(9), 0, 9, (sums.by_column,)),
    (gw.set_partitions(5), 0, 5, (sums.by_place,)),
    (gw.spanning_trees(["ab", "bc", "cd", "da", "ac", "bd"]), 0, 6, (sums.among_ones,)),
    (gw.ideals(["ca", "cb", "db", "ef"]), 0, 6, (sums.by_column,)),
]
KINDS = {
    "small": lambda rng: rng.randint(-3, 3),
    "zero": lambda rng: 0,
    "large": lambda rng: rng.randint(-(10**9), 10**9),
    "huge": lambda rng: rng.randint(-2, 2) * 10**30 + rng.randint(-2, 2),
    "fractions": lambda rng: Fraction(rng.randint(-6, 6), rng.choice([2, 3])),
    "decimals": lambda rng: rng.randint(-9, 9) / 10,
    "measured": lambda rng: rng.gauss(0, 1),
    "infinite": lambda rng: rng.choice([0, 1, 2, -3, 5, math.inf]),
    "vectors": lambda rng: np.array([rng.randint(-2, 2), rng.randint(0, 3)]),
}
CASES = [(*family[:3], of_row) for family in FAMILIES for of_row in family[3]]
IDS = [f"{code!r} {of_row.__name__}" for code, _, _, of_row in CASES]


def rows_of(code):
    return [tuple(row) for block in code.blocks() for row in block.tolist()]


def objects_of(code, rows):
    """Those of the code that have these rows."""
    return list(map(dict(zip(rows_of(code), code)).__getitem__, rows))


def drawn(case, kind, seed=0):
    """Weights as a search takes them, and each row's sum where a float is its decimal."""
    (code, lowest, entries, of_row), rng = case, random.Random(seed)
    rows = rows_of(code)
    if of_row in (sums.by_entry, sums.by_column):
        table = [KINDS[kind](rng) for _ in range(entries)]
    else:
        height = len(rows[0]) if of_row is sums.by_place else entries
        table = [[KINDS[kind](rng) for _ in range(entries)] for _ in range(height)]

    def exact(x):
        if type(x) is list:
            return list(map(exact, x))
        return Fraction(repr(x)) if type(x) is float and math.isfinite(x) else x

    exactly = exact(table)
    zero = np.zeros(2, int) if kind == "vectors" else 0
    totals = {row: zero + of_row(row, exactly, lowest) for row in rows}
    if of_row in (sums.along, sums.around):
        return gw.consecutive(table, closed=of_row is sums.around), totals
    return gw.pairwise(table) if of_row in (sums.before, sums.among_ones) else table, totals
