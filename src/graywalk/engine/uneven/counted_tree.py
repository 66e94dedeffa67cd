"""Uneven trees that no formula counts. They keep the counts of their upper subtrees."""

from abc import abstractmethod
from array import array
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from typing import Any

from graywalk.engine import on_count
from graywalk.engine.uneven.gaps import GapWalker, child_shapes, open_gaps
from graywalk.engine.uneven.places import PlaceWalker
from graywalk.engine.uneven.uneven_tree import UnevenTree
from graywalk.engine.uneven.uneven_walker import UnevenWalker

Counts = tuple[int, int]
"""A subtree's leaves and parities."""

_WALKED_LEVELS = 6  # a subtree this shallow is counted in one walk
_SPLIT_LEVELS = 40  # and so is one this far down
_BATCH = 1 << 20
_EARLY = 10**8


class CountedTree(UnevenTree):
    """Until it has been counted, an early index is reached by walking to it.

    Its nodes know their children only by digit. A walker turns digits into places.
    """

    most_kept: int

    def __init__(self, depth: int, walker: Callable[[], PlaceWalker]) -> None:
        super().__init__(depth)
        self.walker = walker
        self._kept: list[dict[Hashable, Counts]] = [{} for _ in range(depth)]
        self._room = self.most_kept

    @abstractmethod
    def below(self, node: Any) -> Sequence[Any]:
        """The children, by digit."""

    @abstractmethod
    def count_whole(self, node: Any, level: int) -> Counts | None:
        """None for a subtree that is better counted child by child."""

    def children(self, node: Any, level: int, heading: int) -> Iterator[tuple[int, int, Any]]:
        for digit, child in list(enumerate(self.below(node)))[::heading]:
            yield digit, digit, child

    def leaves(self, node: Any, level: int) -> int:
        return self._count(node, level)[0]

    def parities(self, node: Any, level: int) -> int:
        return self._count(node, level)[1]

    def _count(self, node: Any, level: int) -> Counts:
        if level == self.depth:
            return 1, 0
        counts = self._kept[level].get(node)
        if counts is None:
            counts = self.count_whole(node, level)
            if counts is None:
                leaves, odd = 0, 0
                for child in self.below(node):
                    below, parities = self._count(child, level + 1)
                    leaves, odd = leaves + below, odd ^ parities
                counts = leaves, odd | (leaves > 0 or bool(self.below(node))) << level
            self._keep(node, level, counts)
        return counts

    def _keep(self, node: Any, level: int, counts: Counts) -> None:
        if self._room <= 0:
            # Make room by forgetting the lowest level.
            next(filter(None, reversed(self._kept)), {}).clear()
            self._room = self.most_kept - sum(map(len, self._kept))
        self._kept[level][node] = counts
        self._room -= 1

    @property
    def is_counted(self) -> bool:
        return "size" in self.__dict__

    def size_up_to(self, most: int) -> int:
        if self.is_counted or most > _EARLY:
            return min(self.size, most)
        return self.start(self.walker(), 0, False).skip(most)

    def start(self, walker: UnevenWalker, index: int, backwards: bool) -> UnevenWalker:
        if self.is_counted or index > _EARLY or index in self.bookmarks:
            return super().start(walker, index, backwards)
        walker.start_below(())
        walker.skip(index)
        if backwards:
            walker.turn_round()
        return walker

    def places(self, index: int) -> list[int]:
        walker = self.walker()
        self.start(walker, index, False)
        return walker.leaf_places()

    def index(self, places: Sequence[int]) -> int:
        return super().index(self.walker().digits_of(places))


class WalkedTree(CountedTree):
    """A node is its digits, and a subtree is counted by a walk that skips its last level."""

    root: tuple[int, ...] = ()
    most_kept = 200_000

    def below(self, node: tuple[int, ...]) -> Sequence[Any]:
        return [(*node, digit) for digit in range(self.walker().branches(node))]

    def count_whole(self, node: tuple[int, ...], level: int) -> Counts | None:
        if level < _SPLIT_LEVELS and self.depth - level > _WALKED_LEVELS:
            return None
        walker, leaves = self.walker(), 0
        walker.start_below(node)
        while batch := walker.skip(_BATCH):
            leaves += batch
            on_count.get()(batch)
        return leaves, walker.parities()


class ShapeTree(CountedTree):
    """A `GapWalker`'s tree. A node is its shape, which many subtrees share."""

    most_kept, has_shapes = 1_000_000, True

    def __init__(self, n: int, fixed: int, table: Any, root: Sequence[int]) -> None:
        super().__init__(n - fixed, partial(GapWalker, n, fixed, table, root))
        self._table, self._signed, self.root = table, len(root) == 2, array("i", root).tobytes()

    def below(self, node: bytes) -> Sequence[Any]:
        return child_shapes(node, self._table, self._signed)

    def count_whole(self, node: bytes, level: int) -> Counts | None:
        if level == self.depth - 1:
            return open_gaps(node), 1 << level
        if level < self.depth - 2:
            return None
        children = self.below(node)
        leaves = sum(map(open_gaps, children))
        on_count.get()(leaves)
        return leaves, (len(children) & 1) << level + 1 | 1 << level
