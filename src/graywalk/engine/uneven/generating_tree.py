"""A generating tree, in the sense of West (1995): a node's *label* decides its children's labels.

Many nodes have one label, so the size of a subtree is found once for each label and level. A label
is bytes here, and a rule gives two functions on it: `child_labels`, and `open_gaps`, the number of
children.
"""

from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.uneven.rules.patterns import occurrences
from graywalk.engine.uneven.rules.quotients import automaton
from graywalk.engine.uneven.summed_tree import SummedTree
from graywalk.engine.uneven.tree import Path
from graywalk.engine.uneven.walked_tree import WalkedTree
from graywalk.engine.uneven.walker import UnevenWalker
from graywalk.progress import on_count

Counts = tuple[int, int]
"""A subtree's leaves and parities."""

_EARLY = 10**8
_LABEL_BYTES = 128  # what a kept count costs, besides its label
_RECENT_LABELS = 256  # one descent after another meets the same few labels


class GeneratingTree(SummedTree):
    """Until it has been counted, an index up to `early` is reached by walking to it.

    `_kept[level]` has the counts by label, in at most `most_kept` bytes.
    """

    most_kept = 1 << 27  # bytes

    def __init__(
        self,
        depth: int,
        walker: Callable[[], UnevenWalker],
        root: bytes,
        child_labels: Callable[[bytes], list[bytes]],
        open_gaps: Callable[[bytes], int],
        early: int = _EARLY,
    ) -> None:
        super().__init__(depth)
        self.walker, self.root, self._early_indices = walker, root, early
        self._child_labels, self._open_gaps = child_labels, open_gaps
        self._recent_children = lru_cache(_RECENT_LABELS)(child_labels)
        self._kept: list[dict[bytes, Counts]] = [{} for _ in range(self.depth)]
        self._room = self.most_kept
        self._early = WalkedTree(self.depth, self.walker)

    def children(self, node: bytes, level: int) -> Iterator[bytes]:
        return iter(self._recent_children(node))

    def leaves(self, node: bytes, level: int) -> int:
        return self._count(node, level)[0]

    def parities(self, node: bytes, level: int) -> int:
        return self._count(node, level)[1]

    def _count(self, node: bytes, level: int) -> Counts:
        """The last two levels need no children's children, and are done directly."""
        if level == self.depth:
            return 1, 0
        if level == self.depth - 1:
            return (leaves := self._open_gaps(node)), bool(leaves) << level
        counts = self._kept[level].get(node)
        if counts is None:
            children = self._child_labels(node)
            if level == self.depth - 2:
                sizes = [*filter(None, map(self._open_gaps, children))]
                leaves, odd = sum(sizes), (len(sizes) & 1) << level + 1
                on_count.get()(leaves)
            else:
                leaves, odd = 0, 0
                for child in children:
                    below, parities = self._count(child, level + 1)
                    leaves, odd = leaves + below, odd ^ parities
            self._keep(node, level, counts := (leaves, odd | bool(children) << level))
        return counts

    def _keep(self, node: bytes, level: int, counts: Counts) -> None:
        if self._room <= 0:
            # Make room by forgetting the lowest level.
            forgotten = [*(lowest := next(filter(None, reversed(self._kept)), {}))]
            lowest.clear()
            self._room += sum(map(len, forgotten)) + _LABEL_BYTES * len(forgotten)
        self._kept[level][node] = counts
        self._room -= len(node) + _LABEL_BYTES

    @property
    def is_counted(self) -> bool:
        return "size" in self.__dict__

    def _is_early(self, index: int) -> bool:
        return not self.is_counted and index <= self._early_indices

    def size_up_to(self, most: int) -> int:
        return self._early.size_up_to(most) if self._is_early(most) else min(self.size, most)

    def seek(self, index: int) -> Path:
        return self._early.seek(index) if self._is_early(index) else super().seek(index)

    def digits_at(self, indices: NDArray[Any]) -> NDArray[np.intc]:
        if self._is_early(indices.max(initial=0)):
            return self._early.digits_at(indices)
        return super().digits_at(indices)

    def indices_at(self, digits: NDArray[np.intc]) -> NDArray[Any]:
        may_walk = not (self.is_counted or self._is_few(len(digits)))
        if may_walk and self._is_early(super().indices_at(_greatest_row(digits))[0]):
            return self._early.indices_at(digits)
        return super().indices_at(digits)


def _greatest_row(digits: NDArray[np.intc]) -> NDArray[np.intc]:
    """Lexicographically, as an array of one row. Sorting would cost more than the search."""
    for level in range(digits.shape[1]):
        if (column := digits[:, level]).min() < (greatest := column.max()):
            digits = digits[column == greatest]
    return digits[:1]


def gap_tree(n: int, fixed: int, table: Any, root: Sequence[int]) -> GeneratingTree:
    walker = partial(automaton.GapWalker, n, fixed, table, root)
    children = partial(automaton.child_labels, table=table, signed=len(root) == 2)
    return GeneratingTree(
        n - fixed, walker, array("i", root).tobytes(), children, automaton.open_gaps
    )


def pattern_tree(n: int, stages: Any, walker: Callable[[], UnevenWalker]) -> GeneratingTree:
    """For a large n, a count may take longer than any walk that one would wait for."""
    root, children = (
        occurrences.root_label(stages, n),
        partial(occurrences.child_labels, stages=stages),
    )
    return GeneratingTree(
        n, walker, root, children, occurrences.open_gaps, 10**10 if n > 14 else _EARLY
    )
