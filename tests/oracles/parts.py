"""Regions in a polyhedron, their walls and their boundedness, by Fourier-Motzkin elimination."""

from fractions import Fraction
from itertools import permutations, product
from math import gcd, lcm


def is_feasible(strict, weak=()):
    """Whether some x has a·x > 0 for each strict row a, and a·x >= 0 for each weak one."""
    rows = {(_scaled(row), True) for row in strict} | {(_scaled(row), False) for row in weak}
    while rows and next(iter(rows))[0]:
        ups, downs = ([(a, s) for a, s in rows if sign * a[0] > 0] for sign in (1, -1))
        sums = [
            ([y * a[0] - x * b[0] for x, y in zip(a, b)], s or t)
            for (a, s), (b, t) in product(ups, downs)
        ]
        rows = {(_scaled(a[1:]), s) for a, s in [*sums, *((a, s) for a, s in rows if not a[0])]}
    return not any(is_strict for _, is_strict in rows)


def _scaled(row):
    """The positive multiple whose entries are coprime integers."""
    if not all(type(x) is int for x in row):
        row = [Fraction(x) for x in row]
        denominator = lcm(*(x.denominator for x in row))
        row = [int(x * denominator) for x in row]
    divisor = gcd(*row) or 1
    return tuple(x // divisor for x in row)


def homogeneous(rows, offsets):
    return [[*map(Fraction, row), -Fraction(b)] for row, b in zip(rows, offsets or [0] * len(rows))]


class Part:
    """Each row is positive on its side, and has minus its offset last. A zero row is positive."""

    def __init__(self, rows, polyhedron, dimension):
        self.rows, self.dimension = list(map(_scaled, rows)), dimension
        self.outer = [*map(_scaled, filter(any, polyhedron)), [0] * dimension + [1]]

    def inward(self, signs):
        turned = [[s * x for x in row] for row, s in zip(self.rows, signs)]
        return [*filter(any, turned), *self.outer]

    def regions(self):
        """By increasing mask of the first row of each hyperplane."""
        found = [()] if is_feasible(self.outer) else []
        for row in self.rows:
            grown = [(*x, sign) for x in found for sign in (1, -1)[: 1 + any(row)]]
            found = [x for x in grown if is_feasible(self.inward(x))]
        firsts = [k for k in range(len(self.rows)) if self.first_copy(k) == k]
        return sorted(found, key=lambda x: [-x[k] for k in reversed(firsts)])

    def first_copy(self, k):
        same = _scaled(self.rows[k]), _scaled([-x for x in self.rows[k]])
        return next(j for j, row in enumerate(self.rows) if _scaled(row) in same)

    def walls(self, signs):
        """Those with a point at which all other hyperplanes have the region's signs."""
        inward = self.inward(signs)

        def is_wall(row):
            both = [row, tuple(-x for x in row)]
            others = [a for a in inward if tuple(a) not in both]
            return any(row[:-1]) and is_feasible(others, both)

        return tuple(
            k for k, row in enumerate(self.rows) if self.first_copy(k) == k and is_wall(row)
        )

    def is_bounded(self, signs):
        """It has no direction but those that lie in all hyperplanes."""
        slopes = [row[:-1] for row in self.inward(signs)]
        return not is_feasible([list(map(sum, zip(*slopes)))], slopes)

    def holds(self, signs, point):
        exact = [*map(Fraction, point), 1]
        return all(sum(a * x for a, x in zip(row, exact)) > 0 for row in self.inward(signs))


def linear_extensions(vertices, relations):
    return [p for p in permutations(vertices) if all(p.index(a) < p.index(b) for a, b in relations)]


def extensions_in_order(vertices, relations):
    """By how many earlier elements follow each, when they are numbered by height."""
    found = linear_extensions(vertices, relations)

    def height(v):
        return max((1 + height(a) for a, b in relations if b == v), default=0)

    first = sorted(vertices, key=height) if found else []
    return sorted(
        found, key=lambda p: [len({*first[:k]} & {*p[p.index(v) :]}) for k, v in enumerate(first)]
    )
