"""Rows of k distinct entries from a range."""

import math
from bisect import bisect_left, insort
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Indices, Row
from graywalk.engine import index_type
from graywalk.engine.everyday.partial_permutations import PartialPermutationWalker
from graywalk.engine.neighbours import of_entries
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.streaming import row_blocks
from graywalk.engine.walker import Walker
from graywalk.orders.everyday.by_flips import ByFlips
from graywalk.orders.everyday.ranking import Ranking
from graywalk.orders.exchanges import Combinations
from graywalk.orders.flip_types import SwapsAndReplacements
from graywalk.orders.plain_changes import PlainChanges

_LONGEST_TABLE = 8  # entries; their swaps take 160 KB


class LehmerCodes(Ranking):
    """The digits of an index are the entries' ranks among those that are still unused."""

    def __init__(self, entries: range, k: int) -> None:
        self._entries, self.width = entries, k

    @cached_property
    def size(self) -> int:
        return math.perm(len(self._entries), self.width)

    def row(self, index: int) -> Row:
        ranks = []
        for place in reversed(range(self.width)):
            index, rank = divmod(index, len(self._entries) - place)
            ranks.append(rank)
        row, used = [], list[int]()
        for rank in reversed(ranks):
            for earlier in used:
                rank += earlier <= rank
            insort(used, rank)
            row.append(self._entries[rank])
        return row

    def index(self, row: Row) -> int | None:
        if len(set(row)) < self.width:
            return None
        index, used = 0, list[int]()
        for place, entry in enumerate(row):
            rank = entry - self._entries.start - bisect_left(used, entry)
            index = index * (len(self._entries) - place) + rank
            insort(used, entry)
        return index


@cache
def _all_swaps(k: int) -> NDArray[np.intc]:
    """And one more entry."""
    count, cursor = math.factorial(k) - 1, PlainChanges(k, False).flip_cursor(0, False)
    blocks = row_blocks(cursor, count, max(1, count), (), np.dtype(np.intc))
    return np.concatenate([*blocks, [0]], dtype=np.intc)


class PartialPermutations(ByFlips):
    """Each combination in turn has all its orders, forwards and backwards by turns."""

    change = "swap or assign"
    has_quick_indices = True

    def __init__(self, entries: range, k: int) -> None:
        super().__init__()
        self._entries, self.width, self._each = entries, k, math.factorial(k)
        self._subsets = Combinations(len(entries), k, entries.start)
        self._orders, self.dtype = PlainChanges(k, False, lowest=0), self._subsets.dtype
        self.flip_type = SwapsAndReplacements(k, entries.stop)

    @cached_property
    def size(self) -> int:
        return math.perm(len(self._entries), self.width)

    def _reflected(self, subsets: Any, orders: Any) -> Any:
        return orders + subsets % 2 * (self._each - 1 - 2 * orders)

    def row(self, index: int) -> Row:
        subset, order = divmod(index, self._each)
        chosen = self._subsets.row(subset)
        return [chosen[rank] for rank in self._orders.row(self._reflected(subset, order))]

    def take(self, indices: Indices) -> Block:
        indices = indices.astype(index_type(2 * self.size))
        subsets = indices // self._each
        orders = self._reflected(subsets, indices % self._each).astype(index_type(self._each))
        chosen = self._subsets.take(subsets.astype(index_type(self._subsets.tree.size)))
        return np.take_along_axis(chosen, self._orders.take(orders).astype(np.intp), 1)

    def indices(self, rows: Block) -> Indices:
        kind = index_type(2 * self.size)
        if not self.size:
            return np.full(len(rows), -1)
        subsets = self._subsets.indices(np.sort(rows, axis=1)).astype(kind)
        ranks = rows.argsort(axis=1).argsort(axis=1).astype(self._orders.dtype)
        orders = self._reflected(subsets, self._orders.indices(ranks).astype(kind))
        return np.where(subsets < 0, -1, subsets * self._each + orders)

    def start(self, index: int, backwards: bool) -> tuple[Row, Walker]:
        row, (subset, passed) = self.row(index), divmod(index, self._each)
        exchanges = subset if backwards else self._subsets.tree.size - 1 - subset
        swaps = passed if backwards else self._each - 1 - passed
        walker = PartialPermutationWalker(
            sorted(row),
            self._entries.stop,
            (self._subsets.flip_cursor(subset, backwards), exchanges),
            self._each - 1,
            swaps,
            ends_swapped=subset % 2 == backwards,
        )
        if self.width <= _LONGEST_TABLE:
            walker.use_table(_all_swaps(self.width))
        else:
            sweep = self._orders.flip_cursor(self._each - 1 - swaps, False)
            walker.use_walkers(sweep, partial(self._orders.flip_cursor, 0, False))
        return row, walker

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        changed, chosen = (rows[:-1] != rows[1:]).sum(axis=1), np.sort(rows, axis=1)
        return (changed == 1) | ((changed == 2) & (chosen[:-1] == chosen[1:]).all(axis=1))  # type: ignore[no-any-return]

    moves_are_listed = True

    def moves(self) -> Moves:
        return of_entries.SwapsAndReplacements(self._entries)
