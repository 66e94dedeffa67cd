"""Indexing on an uneven tree, from the sizes of its subtrees.

A level runs backwards below a node if an odd number of nodes with children come before it on its
level. So a subtree that is passed over contributes its leaves, and one parity for each level.
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine import index_type
from graywalk.engine.uneven.label_tables import LabelTables
from graywalk.engine.uneven.tree import Path, UnevenTree

_WORTH_TABLES = 16  # indices
_DEEPEST_TABLES = 200


class SummedTree(UnevenTree):
    root: Any
    thins_out = False
    """Whether the children with low digits are the largest, and are best passed first."""

    @abstractmethod
    def children(self, node: Any, level: int) -> Iterator[Any]:
        """By digit."""

    @abstractmethod
    def leaves(self, node: Any, level: int) -> int: ...

    @abstractmethod
    def parities(self, node: Any, level: int) -> int:
        """Bit k is the parity of the subtree's number of nodes with children on level k."""

    @cached_property
    def size(self) -> int:
        return self.leaves(self.root, 0)

    @cached_property
    def _tables(self) -> LabelTables:
        return LabelTables(self)

    def _is_few(self, count: int) -> bool:
        return count < _WORTH_TABLES or self.depth > _DEEPEST_TABLES

    def digits_at(self, indices: NDArray[Any]) -> NDArray[np.intc]:
        if not self._is_few(len(indices)):
            return self._tables.digits_at(indices)
        digits = [self.seek(index).digits for index in indices.tolist()]
        return np.array(digits, np.intc).reshape(-1, self.depth)

    def indices_at(self, digits: NDArray[np.intc]) -> NDArray[Any]:
        if not self._is_few(len(digits)):
            return self._tables.indices_at(digits)
        found = [self._descend(None, row).position for row in digits.tolist()]
        return np.array(found, index_type(max(found, default=0) + 1))

    def seek(self, index: int) -> Path:
        return self._descend(index, ())

    def _descend(self, index: int | None, wanted: Sequence[int]) -> Path:
        """To an index, or else through the `wanted` digits."""
        node, before, odd = self.root, 0, 0
        digits, headings = [], []
        for level in range(self.depth):
            heading = -1 if odd >> level & 1 else 1
            # From the far end, the whole subtree is passed, and one child after another taken back.
            from_end = self.thins_out and heading < 0
            if from_end:
                before += self.leaves(node, level)
                odd ^= self.parities(node, level)
            children = enumerate(self.children(node, level))
            for digit, child in children if from_end or heading > 0 else list(children)[::-1]:
                if index is None and digit == wanted[level] and not from_end:
                    break
                leaves = self.leaves(child, level + 1)
                if index is not None and index < before + leaves and not from_end:
                    break
                before += -leaves if from_end else leaves
                odd ^= self.parities(child, level + 1)
                if from_end and (digit == wanted[level] if index is None else index >= before):
                    break
            else:
                raise IndexError("the tree has no such leaf")
            digits.append(digit)
            headings.append(heading)
            node = child
        return Path(before, digits, headings)
