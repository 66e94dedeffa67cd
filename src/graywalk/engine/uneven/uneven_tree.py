"""Indexing on an uneven tree, from the sizes of its subtrees.

A level runs backwards below a node if an odd number of nodes with children come before it on its
level. So a subtree that is passed over contributes its leaves, and one parity for each level.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from graywalk.engine import Tree
from graywalk.engine.uneven.uneven_walker import UnevenWalker


class Path(NamedTuple):
    """From the root to a leaf: each node's place in the full fibre, and among its real siblings."""

    position: int
    places: list[int]
    digits: list[int]
    headings: list[int]


class UnevenTree(Tree, ABC):
    root: Any

    def __init__(self, depth: int) -> None:
        self.depth = depth
        self.bookmarks: dict[int, Path] = {}
        """Paths that were found elsewhere. Each serves the next start at its index."""

    @abstractmethod
    def children(self, node: Any, level: int, heading: int) -> Iterator[tuple[int, int, Any]]:
        """The digit, place and node of each child, by increasing place if `heading` is 1."""

    @abstractmethod
    def leaves(self, node: Any, level: int) -> int: ...

    @abstractmethod
    def parities(self, node: Any, level: int) -> int:
        """Bit k is the parity of the subtree's number of nodes with children on level k."""

    @cached_property
    def size(self) -> int:
        return self.leaves(self.root, 0)

    def bookmark(self, index: int) -> Path:
        return self.seek(index)

    def use_bookmark(self, bookmark: Path) -> None:
        self.bookmarks[bookmark.position] = bookmark

    def places(self, index: int) -> list[int]:
        return self.seek(index).places

    def index(self, places: Sequence[int]) -> int:
        """The inverse of `places`."""
        return self._descend(lambda level, place, node, before: place == places[level - 1]).position

    def start(self, walker: UnevenWalker, index: int, backwards: bool) -> UnevenWalker:
        """Put a new walker on the leaf `index`."""
        path = self.bookmarks.pop(index, None)
        if index == 0 and not backwards:
            walker.start_below(())
        else:
            path = path or self.seek(index)
            walker.start_at(path.digits, [-way if backwards else way for way in path.headings])
        return walker

    def seek(self, index: int) -> Path:
        def holds(level: int, place: int, node: Any, before: int) -> bool:
            return index < before + self.leaves(node, level)

        return self._descend(holds)

    def _descend(self, holds: Callable[[int, int, Any, int], bool]) -> Path:
        node, before, odd = self.root, 0, 0
        places, digits, headings = [], [], []
        for level in range(1, self.depth + 1):
            heading = -1 if odd >> level - 1 & 1 else 1
            for digit, place, child in self.children(node, level - 1, heading):
                if holds(level, place, child, before):
                    places.append(place)
                    digits.append(digit)
                    break
                before += self.leaves(child, level)
                odd ^= self.parities(child, level)
            else:
                raise IndexError("the tree has no such leaf")
            headings.append(heading)
            node = child
        return Path(before, places, digits, headings)
