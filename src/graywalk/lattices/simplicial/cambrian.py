"""The Cambrian lattices of a reflection group, with no listing of the group.

The bottoms are the *sortable* elements of Reading, "Sortable elements and Cambrian lattices". Go
through the letters of a Coxeter element again and again. A sortable element takes some of them, as
a reduced word, and never takes a letter again once it has passed it over.

An element is held as its images of the simple roots. Those are signed roots, as in `RootSystem`.
The letter s crosses the hyperplane of image s, and reflects all images in it.
"""

from collections.abc import Sequence
from graphlib import TopologicalSorter
from itertools import combinations, cycle
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.engine.neighbours.table import RowTable
from graywalk.lattices.simplicial.classes import Classes, Crossed, in_rising_order

Images = NDArray[Any]
Arrow = tuple[int, int]
"""Two letters that do not commute. The first comes earlier in the Coxeter element."""


def diagram_edges(reflections: NDArray[np.intp]) -> list[Arrow]:
    """The pairs i < j of the Coxeter diagram, in lexicographic order."""
    pairs = combinations(range(len(reflections)), 2)
    return [(i, j) for i, j in pairs if reflections[i, 2 * j] != 2 * j]


def generating_words(reflections: NDArray[np.intp], arrows: Sequence[Arrow]) -> list[list[int]]:
    """The congruence contracts each of these onto the word without its last letter.

    For each arrow they are the inner steps of the polygon's side that begins with its later letter.
    """
    words = []
    for earlier, later in arrows:
        word, image = [later], reflections[later, 2 * earlier]
        while image != 2 * earlier and not _is_simple(image, reflections):
            word = [*word, later if word[-1] == earlier else earlier]
            words.append(word)
            image = reflections[word[-1], image]
    return words


def _is_simple(root: int, reflections: NDArray[np.intp]) -> bool:
    return root >> 1 < len(reflections)


def _all_reflections(simple: NDArray[np.intp]) -> NDArray[np.int16]:
    """The image of each signed root in each positive one. That in s(b) is s, that in b, and s."""
    table = np.zeros((simple.shape[1] // 2, simple.shape[1]), np.int16)
    table[: len(simple)], queue = simple, list(range(len(simple)))
    seen = set(queue)
    for root in queue:
        for s, image in enumerate((simple[:, 2 * root] >> 1).tolist()):
            if image not in seen:
                table[image] = simple[s][table[root][simple[s]]]
                seen.add(image)
                queue.append(image)
    return table


class Cambrian(Classes):
    """`_images` are those of the bottoms."""

    def __init__(self, reflections: NDArray[np.intp], arrows: Sequence[Arrow]) -> None:
        sorter = TopologicalSorter({letter: [] for letter in range(len(reflections))})
        for earlier, later in arrows:
            sorter.add(later, earlier)
        self._letters, self._reflected = list(sorter.static_order()), _all_reflections(reflections)
        self._identity = 2 * np.arange(len(reflections), dtype=np.int16)[None]
        images, bottoms = self._sortable_elements()
        order = in_rising_order(bottoms)
        self._images, self.bottoms = images[order], bottoms[order]
        upper, letters = np.nonzero(self._images & 1)
        self.walls = (self._images[upper, letters] >> 1).astype(np.intp)
        lower = RowTable(self._images).find(self._projected(upper, self.walls))
        self.covers = np.column_stack([lower, upper])

    def _after(self, images: Images, roots: Images) -> Images:
        """Each element after it has crossed the hyperplane of one of its images."""
        at = (roots >> 1).astype(np.intp)[:, None] * self._reflected.shape[1] + images
        return np.asarray(self._reflected.take(at))

    def _sortable_elements(self) -> tuple[Images, Crossed]:
        """Their images, and what they have crossed. `is_open` marks the letters not passed over."""
        images, crossed = self._identity, np.zeros((1, len(self._reflected)), bool)
        is_open, done, count = np.ones(images.shape, bool), [], 0
        for letter in cycle(self._letters):
            at = np.flatnonzero(is_open[:, letter] & (images[:, letter] & 1 == 0))
            roots, longer, still_open = images[at, letter], crossed[at], is_open[at]
            longer[np.arange(len(at)), roots >> 1], is_open[:, letter] = True, False
            goes_on = is_open.any(axis=1)
            done.append((images[~goes_on], crossed[~goes_on]))
            images = np.vstack([images[goes_on], self._after(images[at], roots)])
            crossed = np.vstack([crossed[goes_on], longer])
            is_open, count = np.vstack([is_open[goes_on], still_open]), count + len(done[-1][0])
            limits.LATTICE_REGIONS.check(count + len(images), "the Cambrian lattice")
            if not len(images):
                break
        return np.vstack([own for own, _ in done]), np.vstack([own for _, own in done])

    def _projected(self, classes: NDArray[Any], walls: NDArray[Any]) -> Images:
        """The bottom of the region across each wall from each class's bottom.

        That is the sortable element which takes each letter that keeps it below the region.
        """
        images = np.repeat(self._identity, len(classes), axis=0)
        taking = [np.arange(len(classes))] * len(self._letters)
        while any(map(len, taking)):
            for letter in self._letters:
                at = taking[letter]
                roots = images[at, letter]
                is_crossed = self.bottoms[classes[at], roots >> 1] & (roots >> 1 != walls[at])
                is_taken = is_crossed & (roots & 1 == 0)
                at = taking[letter] = at[is_taken]
                images[at] = self._after(images[at], roots[is_taken])
        return images

    def _levels(self, number: int, most: int | None) -> list[Crossed]:
        """A class's members by their lengths. It takes only so many of each length."""
        ceilings = self.walls[self.covers[:, 0] == number]
        images, levels = self._images[number][None], [self.bottoms[number][None]]
        while True:
            at, letters = np.nonzero((images & 1 == 0) & ~np.isin(images >> 1, ceilings))
            at, roots = at[:most], images[at, letters][:most]
            if not len(at):
                return levels
            images, firsts = np.unique(self._after(images[at], roots), axis=0, return_index=True)
            levels.append(levels[-1][at[firsts]])
            levels[-1][np.arange(len(firsts)), roots[firsts] >> 1] = True
            limits.MEMBERS.check(sum(map(len, levels)), "the class")

    def members(self, number: int) -> Crossed:
        members = np.vstack(self._levels(number, None))
        return members[in_rising_order(members)]

    def top(self, number: int) -> Crossed:
        return self._levels(number, 1)[-1][0]  # type: ignore[no-any-return]
