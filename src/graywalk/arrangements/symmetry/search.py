"""The signed permutations of some unit vectors that keep their inner products.

This is the backtrack search of Plesken and Souvignier, "Computing isometries of lattices" (1997).
Of m vectors, vector i is the *point* i and its negative is the point m + i. A *colour* is a hash of
what is known of a point: its own kind, and its products with the base points so far. A map that
takes the base points to others must take each point to one that has the same colour with respect to
those.
"""

import math
from collections.abc import Callable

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


def _mixed(colours: Colours) -> Colours:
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
    classes, colours = product_classes(vectors @ vectors.T, gap), _mixed(np.array(kinds, np.uint64))
    fingerprints = _mixed(np.abs(classes).view(np.uint64)).sum(axis=1)
    colours = _mixed(colours + np.tile(fingerprints, 2))
    while True:
        search = _Search(classes, colours, confirm)
        try:
            return search.group()
        except _OnlyNearlySymmetricError:
            colours = search.holding_one_still()


class _Search:
    """`_levels[k]` has the colours with respect to the first k points of `_base`.

    In the last level all colours differ.
    """

    def __init__(
        self, classes: NDArray[np.int64], colours: Colours, confirm: Callable[[Permutation], bool]
    ) -> None:
        self._classes, self._confirm, self._rejected = classes, confirm, 0
        self._base: list[int] = []
        self._levels = [colours]
        while True:
            _, cells, sizes = np.unique(self._levels[-1], return_inverse=True, return_counts=True)
            if sizes.max() == 1:
                break
            self._base.append(int((sizes[cells] > 1).argmax()))
            self._levels.append(self._refined(self._levels[-1], self._base[-1]))
        self._totals = [level.sum() for level in self._levels]

    def _refined(self, colours: Colours, point: int) -> Colours:
        count = len(self._classes)
        products = self._classes[point % count] * (1 if point < count else -1)
        marks = 3 * np.concatenate([products, -products])
        marks[point] += 1  # another vector may be too close to tell from this one
        marks[(point + count) % (2 * count)] -= 1
        return _mixed(colours + _mixed(marks.view(np.uint64)))

    def holding_one_still(self) -> Colours:
        """The first colours, with a base point and its negative set apart from all others."""
        colours, count = self._levels[0].copy(), len(self._classes)
        pair = [self._base[0], (self._base[0] + count) % (2 * count)]
        is_free = np.count_nonzero(colours == colours[pair[0]]) > 2
        marks = np.array([pair[0]] * 2 if is_free else pair, np.uint64)
        colours[pair] = _mixed(colours[pair] + marks + np.uint64(1))
        return colours

    def group(self) -> tuple[int, list[Permutation]]:
        """From the last base point to the first, find its orbit under all that fix the earlier."""
        generators: list[Permutation] = []
        lengths = []
        for level, point in reversed(list(enumerate(self._base))):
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
            elif at < len(self._base):
                images = np.flatnonzero(tried == self._levels[at][self._base[at]]).tolist()
                stack.append(map(self._refined, [tried] * len(images), images))
            else:
                permutation = np.argsort(tried)[np.argsort(np.argsort(self._levels[at]))]
                if self._confirm(permutation):
                    return permutation
                self._rejected += 1
                if self._rejected > _MOST_REJECTED:
                    raise _OnlyNearlySymmetricError
        return None


def _orbit(point: int, generators: list[Permutation]) -> set[int]:
    orbit, fresh = {point}, [point]
    while fresh:
        fresh = list({image for g in generators for image in g[fresh].tolist()} - orbit)
        orbit.update(fresh)
    return orbit
