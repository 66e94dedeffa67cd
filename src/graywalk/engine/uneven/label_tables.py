"""Rank and unrank many leaves of a `SummedTree` at once, in NumPy.

All paths go down a level at a time, and each label that they meet is looked at only once.
"""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.engine import index_type

_MOST_KEPT = 100_000


class _Children(NamedTuple):
    nodes: list[Any]
    leaves: list[int]
    parities: list[int]


class LabelTables:
    def __init__(self, tree: Any) -> None:
        self._tree = tree
        self._kept: dict[tuple[int, Hashable], _Children] = {}

    def _children(self, node: Any, level: int) -> _Children:
        tree, key = self._tree, (level, node)
        if (found := self._kept.get(key)) is None:
            if len(self._kept) > _MOST_KEPT:
                self._kept.clear()
            nodes = list(tree.children(node, level))
            counts = (
                [count(n, level + 1) for n in nodes] for count in (tree.leaves, tree.parities)
            )
            found = self._kept[key] = _Children(nodes, *counts)
        return found

    def digits_at(self, indices: NDArray[Any]) -> NDArray[np.intc]:
        digits = np.empty((self._tree.depth, len(indices)), np.intc)
        self._descend(digits, indices)
        return np.ascontiguousarray(digits.T)

    def indices_at(self, digits: NDArray[np.intc]) -> NDArray[Any]:
        return self._descend(np.ascontiguousarray(digits.T), None)

    def _descend(self, digits: NDArray[np.intc], indices: NDArray[Any] | None) -> NDArray[Any]:
        """Find the digits if there are indices, and return the leaves before each path.

        On each level, path i is at the label `nodes[which[i]]`, has `before[i]` leaves before it,
        and has in `odd[i]` a bit for each level that runs backwards there.
        """
        tree, count = self._tree, digits.shape[1]
        types = index_type(tree.size), index_type(1 << tree.depth)
        nodes, which = [tree.root], np.zeros(count, np.intp)
        before, odd = np.zeros(count, types[0]), np.zeros(count, types[1])
        for level in range(tree.depth):
            found = [self._children(node, level) for node in nodes]
            width = max(len(one.nodes) for one in found) + 1
            leaves, parities = (np.zeros((len(found), width), kind) for kind in types)
            for k, one in enumerate(found):
                leaves[k, 1 : len(one.nodes) + 1] = one.leaves
                parities[k, 1 : len(one.nodes) + 1] = one.parities
            leaves, parities = leaves.cumsum(axis=1), np.bitwise_xor.accumulate(parities, axis=1)
            # What comes before each child, by label, heading and digit.
            passed = np.hstack([leaves[:, :-1], leaves[:, -1:] - leaves[:, 1:]])
            turned = np.hstack([parities[:, :-1], parities[:, -1:] ^ parities[:, 1:]])
            backwards = (odd >> level & 1).astype(np.intp)
            if indices is not None:
                rest = indices - before
                rest += backwards * (leaves[:, -1].take(which) - 1 - 2 * rest)
                digits[level] = _searched(leaves, which, rest)
            at = (2 * which + backwards) * (width - 1) + digits[level]
            before, odd = before + passed.take(at), odd ^ turned.take(at)
            child = which * width + digits[level]
            number, labels = np.zeros(len(found) * width, np.intp), {}  # type: ignore[var-annotated]
            for k in np.flatnonzero(np.bincount(child)).tolist():
                node = found[k // width].nodes[k % width]
                number[k] = labels.setdefault(node, len(labels))
            nodes, which = list(labels), number.take(child)
        return before


def _searched(sums: NDArray[Any], which: NDArray[np.intp], values: NDArray[Any]) -> NDArray[Any]:
    """In its own row of increasing sums, the last place that is at most each value."""
    width = 1 << (sums.shape[1] - 2).bit_length()
    padded = np.pad(sums[:, :-1], ((0, 0), (0, width + 1 - sums.shape[1])), "edge")
    padded[:, sums.shape[1] - 1 :] = sums[:, -1:]
    at, step = which * width, width
    while step := step // 2:
        at += step * (padded.take(at + step) <= values)
    return at & width - 1
