"""Regions, flats and polynomials from the definitions, in exact arithmetic and with no bounds."""

from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from math import gcd


def _sign(x):
    return (x > 0) - (x < 0)


def _primitive(row):
    divisor = gcd(*row) or 1
    return tuple(x // divisor for x in row)


def central_regions(rows):
    return _central_regions(tuple(map(_primitive, rows)))


@lru_cache(maxsize=1 << 14)  # a flat is reached through each of its hyperplanes
def _central_regions(rows):
    """Every region has a wall, and is one of the two sides of a region within that hyperplane."""
    found, walls = set(), set()
    for row in filter(any, rows):
        k = next(k for k, x in enumerate(row) if x)
        walls.add((k, tuple(x // gcd(*row) * _sign(row[k]) for x in row)))
    if len(walls) < 2:
        signs = [_sign(next(filter(None, row), 0)) for row in rows]
        return {tuple(signs), tuple(-sign for sign in signs)}
    for k, wall in walls:
        others = [j for j in range(len(wall)) if j != k]
        within = [[row[j] * wall[k] - wall[j] * row[k] for j in others] for row in rows]
        for signs in central_regions(within):
            for side in (1, -1):
                found.add(tuple(s or side * _sign(row[k]) for s, row in zip(signs, rows)))
    return found


def cone(rows, offsets):
    return [[*row, -b] for row, b in zip(rows, offsets)] + [[0] * len(rows[0]) + [1]]


def regions_by_mask(rows, offsets=None):
    """The first row of each hyperplane is a bit, 1 if negative, and later rows are higher bits."""
    planes = rows if offsets is None else cone(rows, offsets)
    regions = [x[: len(rows)] for x in central_regions(planes) if offsets is None or x[-1] > 0]
    firsts = sorted(set(first_copies(planes)[: len(rows)]), reverse=True)
    return sorted(regions, key=lambda x: [-x[row] for row in firsts])


def rank(rows):
    rows, found = [[x if type(x) is int else Fraction(x) for x in row] for row in rows], 0
    while rows := list(filter(any, rows)):
        pivot, found = rows.pop(), found + 1
        k = next(k for k, x in enumerate(pivot) if x)
        rows = [[a * pivot[k] - b * row[k] for a, b in zip(row, pivot)] for row in rows]
    return found


def first_copies(rows):
    scaled = [[Fraction(x, next(filter(None, row))) for x in row] for row in rows]
    return list(map(scaled.index, scaled))


def meeting_subsets(rows, offsets):
    """Each set of rows whose hyperplanes have a common point, with its rank."""
    full = cone(rows, offsets or [0] * len(rows))
    for size in range(len(rows) + 1):
        for subset in combinations(range(len(rows)), size):
            if (found := rank([rows[i] for i in subset])) == rank([full[i] for i in subset]):
                yield subset, found


def polynomial(rows, offsets=None):
    """Whitney's formula."""
    coefficients = [0] * (len(rows[0]) + 1)
    for subset, found in meeting_subsets(rows, offsets):
        coefficients[found] += (-1) ** len(subset)
    return tuple(coefficients)


def flats(rows, offsets=None):
    ranks = dict(meeting_subsets(rows, offsets))
    grown = {s: [tuple(sorted({*s, i})) for i in range(len(rows)) if i not in s] for s in ranks}
    return {s: ranks[s] for s in ranks if all(ranks.get(t) != ranks[s] for t in grown[s])}
