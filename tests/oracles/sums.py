"""Sums of weights and statistics of a row, from the definitions and in exact arithmetic."""

from itertools import combinations, pairwise


def by_place(row, weights, lowest):
    return sum(weights[place][entry - lowest] for place, entry in enumerate(row))


def by_entry(row, weights, lowest):
    return sum(weights[entry - lowest] for entry in row)


def by_column(row, weights, _):
    return sum(weight * entry for weight, entry in zip(weights, row) if entry)


def along(row, weights, lowest):
    return sum(weights[a - lowest][b - lowest] for a, b in pairwise(row))


def around(row, weights, lowest):
    return along((*row, *row[:1]), weights, lowest)


def before(row, weights, lowest):
    return sum(weights[a - lowest][b - lowest] for a, b in combinations(row, 2))


def among_ones(row, weights, _):
    return before([place for place, bit in enumerate(row) if bit], weights, 0)


def _cycles(p):
    def orbit(i):
        seen = {i}
        while (i := abs(p[i - 1])) not in seen:
            seen.add(i)
        return frozenset(seen)

    return len(set(map(orbit, range(1, len(p) + 1))))


STATISTICS = {
    "inversions": lambda p: sum(a > b for a, b in combinations(p, 2)) - sum(a for a in p if a < 0),
    "descents": lambda p: sum(a > b for a, b in pairwise((0, *p))),
    "major_index": lambda p: sum(i for i, (a, b) in enumerate(pairwise(p), 1) if a > b),
    "peaks": lambda p: sum(a < b > c for a, b, c in zip(p, p[1:], p[2:])),
    "excedances": lambda p: sum(a > i for i, a in enumerate(p, 1)),
    "fixed_points": lambda p: sum(a == i for i, a in enumerate(p, 1)),
    "cycles": _cycles,
}
