"""Triangulations and symmetric ones, through the paper's bijections g and h."""

from bisect import bisect
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.arguments import tree_depth
from graywalk.engine.catalan import TriangulationWalker
from graywalk.families.jump_families import GroupedFamily
from graywalk.family import Cursor, narrowest
from graywalk.gray_code import GrayCode
from graywalk.languages.classes import SYLVESTER, avoiders
from graywalk.languages.words import Word, mirrored


class Exchange(NamedTuple):
    """The diagonal that goes out and the one that comes in.

    In a symmetric triangulation each is a tuple: the central edge, or a symmetric pair.
    """

    removed: Any
    added: Any


def triangulations(n: int) -> GrayCode:
    """The triangulations of the polygon on the points 0..n+1, each one flip from the last.

    An object is the sorted diagonals. `encode` gives a permutation that avoids 231.

    >>> code = triangulations(2)
    >>> list(code), list(code.flips())
    ([((1, 3),), ((0, 2),)], [Exchange(removed=(1, 3), added=(0, 2))])
    """
    return GrayCode(_Triangulations(tree_depth(n), symmetric=False))


def symmetric_triangulations(n: int) -> GrayCode:
    """The point-symmetric triangulations of the polygon on the points 0..2n+1, in a cycle.

    The point opposite i is n + 1 + i. `encode` gives a signed permutation that avoids +231. A step
    flips the central edge or a symmetric pair.

    >>> next(symmetric_triangulations(2).flips())
    Exchange(removed=((0, 4), (1, 3)), added=((0, 2), (3, 5)))
    """
    return GrayCode(_Triangulations(tree_depth(n), symmetric=True))


class _Triangulations(GroupedFamily):
    """The point n + 1 is the paper's 0̄, here the hub. Triangles that cross the line from it to 0
    make the middle of the signed permutation, and those above them make the rest, by g.
    """

    group, joint = 2, "-"

    def __init__(self, n: int, symmetric: bool) -> None:
        name = "symmetric_triangulations" if symmetric else "triangulations"
        super().__init__(name, (n,), str(n), avoiders(n, [SYLVESTER[symmetric]], symmetric, True))
        self.symmetric, self.hub = symmetric, n + 1
        self.width = 2 * max(0, (2 * n if symmetric else n) - 1)
        self.dtype = narrowest(2 * n + 1 if symmetric else n + 1)
        self.flip_width = 8 if symmetric else 4

    def _opposite(self, point: int) -> int:
        return (point + self.hub) % (2 * self.hub)

    def row_of(self, word: Word) -> Sequence[int]:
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
        if self.symmetric:
            edges |= {(self._opposite(a), self._opposite(b)) for a, b in edges}
        last = 2 * self.n + 1 if self.symmetric else self.hub
        chords = {(min(edge), max(edge)) for edge in edges}
        return list(chain.from_iterable(sorted((a, b) for a, b in chords if 1 < b - a < last)))

    def word_of(self, row: Sequence[int]) -> Sequence[int]:
        points = 2 * self.hub if self.symmetric else self.hub + 1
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

    def cursor(self, index: int, backwards: bool) -> Cursor:
        if self.uneven_tree is None:
            return super().cursor(index, backwards)
        walker = TriangulationWalker(self.n, self.symmetric, self.width, self.dtype.itemsize)
        return self.uneven_tree.start(walker, index, backwards)

    def flips_between(self, rows: NDArray[Any]) -> NDArray[np.int32]:
        """The diagonals out and then in. In place of a pair, the central edge stands twice."""
        diagonals = rows.reshape(len(rows), -1, 2).astype(np.int64)
        steps = np.arange(len(rows) - 1)[:, None]
        keys = diagonals[..., 0] << 16 | diagonals[..., 1]
        before, after = keys[:-1] | steps << 32, keys[1:] | steps << 32
        parts = []
        for side, mine, theirs in ((diagonals[:-1], before, after), (diagonals[1:], after, before)):
            changed = ~np.isin(mine, theirs, assume_unique=True, kind="sort")
            first, last = changed.argmax(axis=1), -1 - changed[:, ::-1].argmax(axis=1)
            parts += [side[steps[:, 0], at] for at in (first, last)[: 1 + self.symmetric]]
        return np.hstack(parts).astype(np.int32)

    def flip(self, row: Any) -> Exchange:
        diagonals = self.spell(row)
        if not self.symmetric:
            return Exchange(*diagonals)
        return Exchange(tuple(dict.fromkeys(diagonals[:2])), tuple(dict.fromkeys(diagonals[2:])))
