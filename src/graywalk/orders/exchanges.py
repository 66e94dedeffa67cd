"""Combinations and the permutations of a multiset, in the orders of `engine/subsets`."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Indices
from graywalk.code.order import Order
from graywalk.engine.even.tree import EvenTree
from graywalk.engine.neighbours import of_entries
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.output.streaming import TableWalker
from graywalk.engine.subsets.lists import Subsets, tiles
from graywalk.engine.subsets.walker import SubsetWalker
from graywalk.engine.walker import FlipRows, Walker
from graywalk.orders.flip_types import Replacements, Swaps
from graywalk.orders.reflected_digits import ReflectedDigits

_WORTH_TILES = 1 << 20  # objects; the tiles take some milliseconds, once


class _OfSubsets(Order):
    """Each level's digit is the index of its subset. `lowest` is as for `SubsetWalker`."""

    tree: EvenTree
    has_quick_indices = moves_are_listed = True

    def __init__(self, levels: list[Subsets], lowest: int | None) -> None:
        self._levels, self.lowest = levels, lowest
        self._digits = ReflectedDigits([level.size for level in levels])
        self.tree = self._digits.tree

    def _walker(self, index: int, backwards: bool) -> SubsetWalker:
        start = self.tree.start(index, backwards, 0)
        parts = zip(self._levels, start.digits, start.directions)
        levels = [(level.n, level.subset(digit), heading) for level, digit, heading in parts]
        row = self._rows([np.array([subset], np.intc) for _, subset, _ in levels], 1)[0]
        return SubsetWalker(
            row, self.lowest, levels, tiles(self.lowest) if self.tree.size > _WORTH_TILES else None
        )

    def cursor(self, index: int, backwards: bool) -> Walker:
        if self.tree.size < 2:
            return TableWalker(
                lambda at: self.take(np.array(at, int)),
                self.row_type.itemsize,
                self.tree.size,
                index,
                backwards,
            )
        return self._walker(index, backwards)

    def flip_cursor(self, index: int, backwards: bool) -> Walker:
        if self.tree.size < 2:
            return self.cursor(index, backwards)  # it is never asked for a flip
        return FlipRows(self._walker(index, backwards))

    def take(self, indices: Indices) -> Block:
        digits = self._digits.take(indices).T
        return self._rows(list(map(Subsets.at, self._levels, digits)), len(indices))

    def _rows(self, subsets: list[NDArray[np.intc]], count: int) -> Block:
        """From each level's subsets."""
        raise NotImplementedError


class Combinations(_OfSubsets):
    """A row is k increasing numbers from `lowest`."""

    lowest: int

    def __init__(self, n: int, k: int, lowest: int) -> None:
        super().__init__([Subsets(n, k)], lowest)
        self.width, self.dtype, self._n = k, narrowest(n - 1 + lowest), n
        self.flip_type = Replacements(n + lowest)

    def _rows(self, subsets: list[NDArray[np.intc]], count: int) -> Block:
        return (subsets[0] + self.lowest).astype(self.dtype)

    def indices(self, rows: Block) -> Indices:
        is_listed: Any = (np.diff(rows, axis=1) > 0).all(axis=1) & (self.width <= self._n)
        if not is_listed.any():
            return np.full(len(rows), -1)
        subsets = np.where(is_listed[:, None], rows - self.lowest, np.arange(self.width))
        return np.where(is_listed, self._levels[0].indices(subsets), -1)

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        """Any exchange counts, also one that passes other members."""
        merged = np.sort(np.hstack([rows[:-1], rows[1:]]), axis=1)
        return (merged[:, 1:] == merged[:, :-1]).sum(axis=1) == self.width - 1  # type: ignore[no-any-return]

    def moves(self) -> Moves:
        return of_entries.Exchanges(range(self.lowest, self._n + self.lowest), self.width)

    def fewest_flips(self, rows: Block, row: Block) -> NDArray[Any]:
        return self.width - np.isin(rows, row).sum(axis=1)  # type: ignore[no-any-return]


class MultisetPermutations(_OfSubsets):
    """A row has `counts[k]` entries k."""

    def __init__(self, counts: Sequence[int]) -> None:
        totals = list(accumulate(counts))
        super().__init__(list(map(Subsets, totals[1:], totals)), None)
        self.width, self.dtype = sum(counts), narrowest(len(counts) - 1)
        self.flip_type, self._sorted = Swaps(self.width), np.repeat(range(len(counts)), counts)

    def _rows(self, subsets: list[NDArray[np.intc]], count: int) -> Block:
        rows = np.zeros((count, self._levels[0].s if self._levels else self.width), self.dtype)
        for kind, (level, places) in enumerate(zip(self._levels, subsets), 1):
            longer = np.full((count, level.n), kind, self.dtype)
            longer.put(places + level.n * np.arange(count)[:, None], rows)
            rows = longer
        return rows

    def indices(self, rows: Block) -> Indices:
        is_listed = (np.sort(rows, axis=1) == self._sorted).all(axis=1)
        rows = np.where(is_listed[:, None], rows, self._sorted)
        digits = np.empty((len(rows), len(self._levels)), self._digits.dtype)
        for kind, level in reversed(list(enumerate(self._levels, 1))):
            is_earlier = rows < kind
            digits[:, kind - 1] = level.indices(is_earlier.nonzero()[1].reshape(-1, level.s))
            rows = rows[is_earlier].reshape(-1, level.s)
        return np.where(is_listed, self._digits.indices(digits), -1)

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        return (rows[:-1] != rows[1:]).sum(axis=1) == 2  # type: ignore[no-any-return]

    def moves(self) -> Moves:
        return of_entries.SwapsAndReplacements(range(0))
