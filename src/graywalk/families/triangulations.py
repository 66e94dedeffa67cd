"""Triangulations and symmetric ones, through the paper's bijections g and h."""

from bisect import bisect
from functools import partial
from itertools import chain, pairwise

import numpy as np

from graywalk.arguments import tree_depth
from graywalk.code.extras import Block
from graywalk.code.family import Family
from graywalk.code.form import Glyph, Groups
from graywalk.code.gray_code import GrayCode
from graywalk.code.order import Row
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.uneven.rules.catalan.flips import ExchangeWalker
from graywalk.engine.uneven.rules.catalan.rows import TriangulationWalker
from graywalk.languages.words import mirrored
from graywalk.orders.flip_types import Exchanges
from graywalk.orders.images import Image, OwnWalkers
from graywalk.orders.plans import SYLVESTER, avoiders
from graywalk.public import public


@public
def triangulations(n: int) -> GrayCode:
    """The triangulations of a polygon, with one diagonal exchanged a step.

    Args:
        n: The number of triangles. The polygon has the corners 0..n+1.

    Returns:
        A `GrayCode`. An object is the sorted diagonals, and `encode` gives a permutation that
        avoids 231. A flip is an `Exchange`.

    Raises:
        InputError: If n is negative.
        LimitError: If n is past its limit.

    >>> code = triangulations(2)
    >>> list(code), list(code.flips())
    ([((1, 3),), ((0, 2),)], [Exchange(removed=(1, 3), added=(0, 2))])
    """
    return _code("triangulations", _Triangulations(tree_depth(n), symmetric=False))


@public
def symmetric_triangulations(n: int) -> GrayCode:
    """The triangulations of a polygon that a half turn keeps, with one flip a step.

    Args:
        n: The polygon has the corners 0..2n+1, and the one opposite i is n + 1 + i.

    Returns:
        A cyclic `GrayCode`. An object is the sorted diagonals, and `encode` gives a signed
        permutation that avoids +231. A flip is an `Exchange` of the central diagonal or of a
        symmetric pair.

    Raises:
        InputError: If n is negative.
        LimitError: If n is past its limit.

    >>> next(symmetric_triangulations(2).flips())
    Exchange(removed=((0, 4), (1, 3)), added=((0, 2), (3, 5)))
    """
    return _code("symmetric_triangulations", _Triangulations(tree_depth(n), symmetric=True))


def _code(name: str, order: "_Triangulations") -> GrayCode:
    glyph = Glyph("triangulation", order.points)
    form = Groups(order.width // 2, 2, ("-", " "), range(order.points), glyph)
    return GrayCode(Family(name, (order.n,), str(order.n), order, form))


class _Triangulations(Image):
    """The point n + 1 is the paper's 0̄, here the hub. Triangles that cross the line from it to 0
    make the middle of the signed permutation, and those above them make the rest, by g.
    """

    def __init__(self, n: int, symmetric: bool) -> None:
        self.hub, self.points = n + 1, 2 * n + 2 if symmetric else n + 2
        source = avoiders(n, [SYLVESTER[symmetric]], symmetric, True)
        width, dtype = 2 * max(0, self.points - 3), narrowest(self.points - 1)
        rows = partial(TriangulationWalker, n, symmetric, width, dtype.itemsize)
        flips, flip_type = partial(ExchangeWalker, n, symmetric), Exchanges(self.points, symmetric)
        super().__init__(source, width, OwnWalkers(rows, dtype, flips, flip_type))

    def rows_of(self, words: Block) -> Block:
        return np.array(list(map(self.row_of, words.tolist())))

    def _opposite(self, point: int) -> int:
        return (point + self.hub) % (2 * self.hub)

    def row_of(self, word: Row) -> Row:
        s = max((i for i, value in enumerate(word, 1) if value < 0), default=0)
        edges = set()
        # Sweep the crossing triangles from the hub to 0: each moves one end of a chord.
        upper = self.hub
        middle = mirrored(word[:s])
        lows = iter([*(self.hub - value for value in middle if value < 0), 0])
        lower = next(lows)
        corners = [0, *(value for value in reversed(middle) if value > 0), self.hub]
        for value in middle:
            upper, lower = (value, lower) if value > 0 else (upper, next(lows))
            edges.add((upper, lower))
        edges.update(pairwise(corners))
        for value in word[s:]:
            place = bisect(corners, value)
            edges.update([(corners[place - 1], value), (value, corners[place])])
            corners.insert(place, value)
        if self.signed:
            edges |= {(self._opposite(a), self._opposite(b)) for a, b in edges}
        last = self.points - 1
        chords = {(min(edge), max(edge)) for edge in edges}
        return list(chain.from_iterable(sorted((a, b) for a, b in chords if 1 < b - a < last)))

    def words_of(self, rows: Block) -> Block:
        """A point's triangle joins its outermost neighbours, and comes before those inside them."""
        if self.signed:
            return super().words_of(rows)
        points = np.arange(self.points, dtype=np.intc)
        low, high = np.tile(points - 1, (len(rows), 1)), np.tile(points + 1, (len(rows), 1))
        each, pairs = np.arange(len(rows)), list(zip(rows.T[0::2], rows.T[1::2]))
        for (a, b), (c, d) in zip(pairs, pairs[::-1]):
            high[each, a], low[each, d] = b, c
        return (np.argsort((low * self.points - high)[:, 1:-1]) + 1).astype(self.source.dtype)

    def word_of(self, row: Row) -> Row:
        points = self.points
        adjacent = [{(a - 1) % points, (a + 1) % points} for a in range(points)]
        for a, b in zip(row[0::2], row[1::2]):
            adjacent[a].add(b)
            adjacent[b].add(a)
        word: list[int] = []
        corners = [0, self.hub]
        if self.hub not in adjacent[0]:
            word, corners = self._middle(adjacent)
        stack = list(pairwise(corners))[::-1]
        while stack:
            a, c = stack.pop()
            if c - a > 1:
                b = max(point for point in adjacent[a] if a < point < c)
                word.append(b)
                stack += [(b, c), (a, b)]
        return word

    def _middle(self, adjacent: list[set[int]]) -> tuple[list[int], list[int]]:
        """The right half of the middle, from the central edge to 0, and the crossing points."""
        crossing = sorted(
            ((a, b) for a in range(1, self.hub) for b in adjacent[a] if b > self.hub),
            key=lambda chord: (-chord[0], chord[1]),
        )
        half = crossing[len(crossing) // 2 :]
        word = [
            after[0] if after[0] != before[0] else self.hub - before[1]
            for before, after in zip(half, [*half[1:], (half[-1][0], 0)])
        ]
        return word, sorted({0, self.hub, *(a for a, _ in crossing)})
