"""Rectangulations and permutrees: classes of permutations that are the extensions of an order."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.arguments import length
from graywalk.engine.bijections import permutree_arcs, rectangles
from graywalk.errors import brief
from graywalk.families.jump_families import GroupedFamily, MappedCursor
from graywalk.family import Cursor
from graywalk.gray_code import GrayCode
from graywalk.languages.classes import Plan
from graywalk.languages.congruences import bottoms
from graywalk.languages.words import Word, to_places
from graywalk.lattices.arcs import ArcCongruence, WeakOrder
from graywalk.lattices.names import checked_letters, decorated, rectangulation_congruence


def rectangulations(n: int, generic: bool = False) -> GrayCode:
    """The tilings of a square by `n` rectangles with no four corners at a point, in a cycle.

    An object is `(x0, y0, x1, y1)` for each rectangle, from the upper left one to the lower right,
    in the box from (0, 0) to (n, n). Two tilings count as one if sliding walls turns one into the
    other, and the one listed is diagonal. With `generic`, they count as one only if no wall slides
    past another's end. A step is one local flip or wall slide, and is given as a `Jump`.

    >>> list(rectangulations(2))
    [((0, 0, 1, 2), (1, 0, 2, 2)), ((0, 1, 2, 2), (0, 0, 2, 1))]
    """
    return GrayCode(_Rectangulations(length(n, limits.LATTICE_LENGTH), bool(generic)))


def permutrees(decoration: str) -> GrayCode:
    """The permutrees with a decoration, each one edge rotation from the last.

    Letter i says what vertex i has: `n` one child and one parent, `d` two children, `u` two parents
    and `b` two of each. Some may be missing. An object is the sorted arcs `(child, parent)`.
    `encode` gives the least permutation in which children come before parents, and a flip is a
    `Jump` as for any `quotient`.

    >>> list(permutrees("nun"))[-2:]
    [((2, 1), (3, 2)), ((2, 1), (2, 3))]
    """
    if not isinstance(decoration, str):
        raise TypeError(f'a decoration is text, such as "nudb", not {brief(decoration)}')
    return GrayCode(_Permutrees(checked_letters(decoration, "ndub", len(decoration), "decoration")))


class _Extensions(GroupedFamily):
    writes_flips = True

    def __init__(
        self, name: str, arguments: tuple[Any, ...], summary: str, congruence: ArcCongruence
    ) -> None:
        super().__init__(name, arguments, summary, Plan(bottoms(congruence)))
        self.congruence = congruence

    @abstractmethod
    def rows_of(self, words: NDArray[Any]) -> NDArray[Any]: ...

    @abstractmethod
    def relations(self, groups: Sequence[Any]) -> Iterable[tuple[int, int]]:
        """The pairs of labels that every permutation of an object's class has in this order."""

    def row_of(self, word: Word) -> Sequence[int]:
        return list(self.rows_of(np.array([word], np.short))[0].tolist())

    def word_of(self, row: Sequence[int]) -> Sequence[int]:
        """A class is an interval, so its bottom is its first member in lexicographic order."""
        sorter = TopologicalSorter(dict.fromkeys(range(1, self.n + 1), ()))
        for earlier, later in self.relations(self.spell(row)):
            sorter.add(later, earlier)
        sorter.prepare()
        ready: list[int] = []
        word = []
        while sorter:
            for label in sorter.get_ready():
                heappush(ready, label)
            word.append(heappop(ready))
            sorter.done(word[-1])
        return word

    def flip_cursor(self, index: int, backwards: bool) -> Any:
        return self.language.cursor(index, backwards)

    def cursor(self, index: int, backwards: bool) -> Cursor:
        return MappedCursor(self.language.cursor(index, backwards), self.n, self, self.rows_of)

    def adjacent(self, row: Sequence[int], other: Sequence[int]) -> bool:
        return self.congruence.adjacent(*(to_places(tuple(self.word_of(r))) for r in (row, other)))

    def neighbours(self, row: NDArray[Any]) -> Iterator[NDArray[Any]]:
        for below in self.congruence.lower_covers(to_places(tuple(self.word_of(row.tolist())))):
            yield np.array(self.row_at(below), self.dtype)


class _Rectangulations(_Extensions):
    group, joint = 4, ","

    def __init__(self, n: int, generic: bool) -> None:
        congruence = rectangulation_congruence(WeakOrder(n, False), generic)
        super().__init__(
            "rectangulations", (n, generic), f"{n}{', generic=True' * generic}", congruence
        )
        self.width, self.generic = 4 * n, generic

    def rows_of(self, words: NDArray[Any]) -> NDArray[Any]:
        return rectangles(words, self.generic)  # type: ignore[no-any-return]

    def relations(self, groups: Sequence[Any]) -> Iterable[tuple[int, int]]:
        """Across a wall, the left or lower one comes first if it begins before the other ends."""
        for (a, near), (b, far) in permutations(enumerate(groups, 1), 2):
            for across, along in ((0, 1), (1, 0)):
                if near[across + 2] == far[across]:
                    if near[along] < far[along + 2]:
                        yield a, b
                    elif self.generic:
                        yield b, a


class _Permutrees(_Extensions):
    group, joint = 2, "->"

    def __init__(self, decoration: str) -> None:
        congruence = decorated(WeakOrder(len(decoration), False), decoration)
        super().__init__("permutrees", (decoration,), brief(decoration), congruence)
        self.width = 2 * max(0, self.n - 1)
        self._walls = [
            np.array([letter in two for letter in decoration], np.uint8) for two in ("db", "ub")
        ]

    def rows_of(self, words: NDArray[Any]) -> NDArray[Any]:
        return permutree_arcs(words, *self._walls)  # type: ignore[no-any-return]

    def relations(self, groups: Sequence[Any]) -> Iterable[tuple[int, int]]:
        return groups
