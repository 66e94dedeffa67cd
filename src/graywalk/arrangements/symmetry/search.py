"""The signed permutations of some unit vectors that keep their inner products.

This is the backtrack search of Plesken and Souvignier, "Computing isometries of lattices" (1997).
Of m vectors, vector i is the *point* i and its negative is the point m + i. A *colour* is a hash of
what is known of a point: its own kind, and its products with the base points so far. A map that
takes the base points to others must take each point to one that has the same colour with respect to
those.
"""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.linear_algebra.approximate import Floats

Colours = NDArray[np.uint64]
Permutation = NDArray[np.intp]
"""The image of each of the 2m points."""

_ODD = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, which mixes bits well
_MOST_REJECTED = 30


class _OnlyNearlySymmetricError(Exception):
    pass


def mixed(colours: Colours) -> Colours:
    colours = (colours ^ colours >> np.uint64(31)) * _ODD
    return (colours ^ colours >> np.uint64(29)) * _ODD


def product_classes(products: Floats, gap: float) -> NDArray[np.int64]:
    """Signed numbers that are equal where the products may be: with no `gap` between them."""
    sizes = np.unique(np.append(np.abs(products), 0))
    starts = sizes[1:][np.diff(sizes) > gap]
    return np.searchsorted(starts, np.abs(products), "right") * np.sign(products).astype(np.int64)


def automorphisms(
    vectors: Floats, kinds: list[int], gap: float, confirm: Callable[[Permutation], bool]
) -> tuple[int, list[Permutation]]:
    """The order and the generators of a group that keeps `kinds`, one for each point.

    Floats only suggest a map, and `confirm` decides. If it rejects many, the vectors are nearly
    symmetric in a way that floats cannot see through. Then one more is held still, and so on.
    """
    classes, colours = product_classes(vectors @ vectors.T, gap), mixed(np.array(kinds, np.uint64))
    fingerprints = mixed(np.abs(classes).view(np.uint64)).sum(axis=1)
    colours = mixed(colours + np.tile(fingerprints, 2))
    while True:
        search = Search(partial(_refined, classes), colours, confirm, _MOST_REJECTED)
        try:
            return search.group()
        except _OnlyNearlySymmetricError:
            colours = _holding_still(colours, search.base[0])


def _refined(classes: NDArray[np.int64], colours: Colours, point: int) -> Colours:
    count = len(classes)
    products = classes[point % count] * (1 if point < count else -1)
    marks = 3 * np.concatenate([products, -products])
    marks[point] += 1  # another vector may be too close to tell from this one
    marks[(point + count) % (2 * count)] -= 1
    return mixed(colours + mixed(marks.view(np.uint64)))


def _holding_still(colours: Colours, point: int) -> Colours:
    """With a point and its negative set apart from all others."""
    colours, pair = colours.copy(), [point, (point + len(colours) // 2) % len(colours)]
    is_free = np.count_nonzero(colours == colours[point]) > 2
    marks = np.array([point] * 2 if is_free else pair, np.uint64)
    colours[pair] = mixed(colours[pair] + marks + np.uint64(1))
    return colours


class Search:
    """`refined(colours, point)` gives the colours with respect to one more point.

    `_levels[k]` has those with respect to the first k points of `base`. In the last level all
    colours differ.
    """

    def __init__(
        self,
        refined: Callable[[Colours, int], Colours],
        colours: Colours,
        confirm: Callable[[Permutation], bool],
        most_rejected: float = math.inf,
    ) -> None:
        self._refined, self._confirm, self._patience = refined, confirm, most_rejected
        self.base: list[int] = []
        self._levels = [colours]
        while len(sizes := Counter(listed := self._levels[-1].tolist())) < len(listed):
            self.base.append(next(k for k, colour in enumerate(listed) if sizes[colour] > 1))
            self._levels.append(refined(self._levels[-1], self.base[-1]))
        self._totals = [level.sum() for level in self._levels]

    def group(self) -> tuple[int, list[Permutation]]:
        """From the last base point to the first, find its orbit under all that fix the earlier."""
        generators: list[Permutation] = []
        lengths = []
        for level, point in reversed(list(enumerate(self.base))):
            colours = self._levels[level]
            orbit, missed = _orbit(point, generators), set[int]()
            for image in np.flatnonzero(colours == colours[point]).tolist():
                if image in orbit or image in missed:
                    continue
                if (found := self._extended(level + 1, self._refined(colours, image))) is None:
                    missed |= _orbit(image, generators)
                else:
                    generators.append(found)
                    orbit = _orbit(point, generators)
            lengths.append(len(orbit))
        return math.prod(lengths), generators

    def _extended(self, level: int, colours: Colours) -> Permutation | None:
        """A symmetry that gives each point these colours in place of that level's, if any."""
        stack = [iter([colours])]
        while stack:
            at = level + len(stack) - 1
            if (tried := next(stack[-1], None)) is None:
                stack.pop()
            elif tried.sum() != self._totals[at]:
                continue
            elif at < len(self.base):
                images = np.flatnonzero(tried == self._levels[at][self.base[at]]).tolist()
                stack.append(map(self._refined, [tried] * len(images), images))
            else:
                permutation = np.argsort(tried)[np.argsort(np.argsort(self._levels[at]))]
                if self._confirm(permutation):
                    return permutation
                self._patience -= 1
                if self._patience < 0:
                    raise _OnlyNearlySymmetricError
        return None


def _orbit(point: int, generators: list[Permutation]) -> set[int]:
    orbit, fresh = {point}, [point]
    while fresh:
        fresh = list({image for g in generators for image in g[fresh].tolist()} - orbit)
        orbit.update(fresh)
    return orbit
