"""Indexing on an uneven tree, from the sizes of its subtrees.

A level runs backwards below a node if an odd number of nodes with children come before it on its
level. So a subtree that is passed over contributes its leaves, and one parity for each level.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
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
    has_shapes = False
    """Whether many nodes share each `shape`."""
    thins_out = False
    """Whether the children with low digits are the largest, and are best passed first."""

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

    def shape(self, node: Any) -> Hashable:
        """What decides its subtree."""
        return node  # type: ignore[no-any-return]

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
        return self._descend(None, places).position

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
        return self._descend(index, ())

    def _descend(self, index: int | None, wanted: Sequence[int]) -> Path:
        """To an index, or else through the `wanted` places."""
        node, before, odd = self.root, 0, 0
        places, digits, headings = [], [], []
        for level in range(1, self.depth + 1):
            heading = -1 if odd >> level - 1 & 1 else 1
            # From the far end, the whole subtree is passed, and one child after another taken back.
            from_end = self.thins_out and heading < 0
            if from_end:
                before += self.leaves(node, level - 1)
                odd ^= self.parities(node, level - 1)
            for digit, place, child in self.children(node, level - 1, 1 if from_end else heading):
                if from_end:
                    before, odd = (
                        before - self.leaves(child, level),
                        odd ^ self.parities(child, level),
                    )
                if index is None:
                    is_it = place == wanted[level - 1]
                else:
                    is_it = (
                        index >= before if from_end else index < before + self.leaves(child, level)
                    )
                if is_it:
                    places.append(place)
                    digits.append(digit)
                    break
                if not from_end:
                    before, odd = (
                        before + self.leaves(child, level),
                        odd ^ self.parities(child, level),
                    )
            else:
                raise IndexError("the tree has no such leaf")
            headings.append(heading)
            node = child
        return Path(before, places, digits, headings)
