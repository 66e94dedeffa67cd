"""A `GapWalker`'s tree. A node is its shape, which many subtrees share, and so are their counts."""

from array import array
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine import on_count
from graywalk.engine.uneven.gaps import GapWalker, child_shapes, open_gaps
from graywalk.engine.uneven.summed_tree import SummedTree
from graywalk.engine.uneven.uneven_tree import Path
from graywalk.engine.uneven.walked_tree import WalkedTree

Counts = tuple[int, int]
"""A subtree's leaves and parities."""

_EARLY = 10**8


class ShapeTree(SummedTree):
    """Until it has been counted, an early index is reached by walking to it."""

    most_kept = 1_000_000

    def __init__(self, n: int, fixed: int, table: Any, root: Sequence[int]) -> None:
        super().__init__(n - fixed)
        self.walker = partial(GapWalker, n, fixed, table, root)
        self._table, self._signed, self.root = table, len(root) == 2, array("i", root).tobytes()
        self._kept: list[dict[bytes, Counts]] = [{} for _ in range(self.depth)]
        self._room = self.most_kept
        self._early = WalkedTree(self.depth, self.walker)

    def children(self, node: bytes, level: int) -> Iterator[bytes]:
        return iter(child_shapes(node, self._table, self._signed))

    def leaves(self, node: bytes, level: int) -> int:
        return self._count(node, level)[0]

    def parities(self, node: bytes, level: int) -> int:
        return self._count(node, level)[1]

    def _count(self, node: bytes, level: int) -> Counts:
        if level >= self.depth - 1:
            return (1, 0) if level == self.depth else (open_gaps(node), 1 << level)
        counts = self._kept[level].get(node)
        if counts is None:
            children = child_shapes(node, self._table, self._signed)
            if level == self.depth - 2:
                leaves, odd = sum(map(open_gaps, children)), (len(children) & 1) << level + 1
                on_count.get()(leaves)
            else:
                leaves, odd = 0, 0
                for child in children:
                    below, parities = self._count(child, level + 1)
                    leaves, odd = leaves + below, odd ^ parities
            self._keep(node, level, counts := (leaves, odd | 1 << level))
        return counts

    def _keep(self, node: bytes, level: int, counts: Counts) -> None:
        if self._room <= 0:
            # Make room by forgetting the lowest level.
            next(filter(None, reversed(self._kept)), {}).clear()
            self._room = self.most_kept - sum(map(len, self._kept))
        self._kept[level][node] = counts
        self._room -= 1

    @property
    def is_counted(self) -> bool:
        return "size" in self.__dict__

    def _is_early(self, index: int) -> bool:
        return not self.is_counted and index <= _EARLY

    def size_up_to(self, most: int) -> int:
        return self._early.size_up_to(most) if self._is_early(most) else min(self.size, most)

    def seek(self, index: int) -> Path:
        return self._early.seek(index) if self._is_early(index) else super().seek(index)

    def digits_at(self, indices: NDArray[Any]) -> NDArray[np.intc]:
        if self._is_early(indices.max(initial=0)):
            return self._early.digits_at(indices)
        return super().digits_at(indices)
