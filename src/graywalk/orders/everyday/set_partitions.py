"""Set partitions. A row has each item's block, numbered from 0 as they first appear."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from graywalk.code.extras import Block, Row
from graywalk.engine.everyday import lexicographic, set_partitions
from graywalk.engine.everyday.recursion import RecursiveWalker
from graywalk.engine.neighbours import of_entries
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.walker import Walker
from graywalk.orders.everyday.by_flips import ByFlips
from graywalk.orders.everyday.ranking import ByBranches
from graywalk.orders.flip_types import ItemMoves, renumbered

_LONGEST_KEPT = 500  # items; all columns of counts then take 30 MB
_KEPT_FILLINGS = 1 << 16


class GrowthCounts(ByBranches):
    """Of all partitions, or of those with so many `blocks`.

    Column m has for each r the ways to place r more items, once there are m blocks. The next item
    joins one of those or opens another, so each column follows from the one before. A state is m
    and its column.
    """

    def __init__(self, n: int, blocks: int | None) -> None:
        self.width, self.blocks = n, blocks
        self._columns: dict[int, list[int]] = {}

    @cached_property
    def start(self) -> tuple[int, list[int]]:
        most = self.width if self.blocks is None else min(self.blocks, self.width + 1)
        ways = np.array([int(self.blocks in (None, m)) for m in range(most + 1)], object)
        column, factors = [ways[0]], np.arange(most + 1).astype(object)
        for left in reversed(range(self.width)):
            ways = (factors[: len(ways)] * ways + np.append(ways[1:], 0))[: left + 1]
            column.append(ways[0])
        return 0, column

    @property
    def size(self) -> int:
        return self.start[1][-1]

    def following(self, m: int, column: list[int]) -> list[int]:
        """Column m + 1, from column m."""
        if m + 1 in self._columns:
            return self._columns[m + 1]
        found = [later - m * own for own, later in pairwise(column)]
        return self._columns.setdefault(m + 1, found) if self.width <= _LONGEST_KEPT else found

    def branches(self, place: int, state: Any) -> Iterator[tuple[int, int, Any]]:
        (m, column), left = state, self.width - place - 1
        yield from ((entry, column[left], state) for entry in range(m))
        column = self.following(m, column)
        yield m, column[left], (m + 1, column)

    def walker(self, row: Block, backwards: bool) -> Walker:
        bounds = (0, self.width) if self.blocks is None else (self.blocks, self.blocks)
        return lexicographic.GrowthStrings(*bounds).begin(row, backwards, 0)


class SizedCounts(ByBranches):
    """Of the partitions whose blocks have given sizes. A state has each block's size so far."""

    start = ()

    def __init__(self, n: int, sizes: Sequence[int], blocks: int | None) -> None:
        self._is_possible = sum(sizes) == n and blocks in (None, len(sizes))
        self.width, self._sizes = n, sorted(sizes, reverse=True)
        self._completions = lru_cache(_KEPT_FILLINGS)(self._count)

    @cached_property
    def size(self) -> int:
        return self._count(()) if self._is_possible else 0

    def _count(self, filled: tuple[int, ...]) -> int:
        """Give each open block its final size, and then share out the other items.

        `ways` is by how many blocks of each size are still to be opened. It counts the choices of
        the items that join the open blocks.
        """
        counts, left = Counter(self._sizes), self.width - sum(filled)
        ways = {(tuple(counts.values()), left): 1}
        for own in filled:
            later: Counter[Any] = Counter()
            for (unopened, items), count in ways.items():
                for k, size in enumerate(counts):
                    if unopened[k] and size >= own:
                        fewer = (*unopened[:k], unopened[k] - 1, *unopened[k + 1 :])
                        later[fewer, items - size + own] += count * math.comb(items, size - own)
            ways = later
        total, factorial = 0, math.factorial
        for (unopened, items), count in ways.items():
            alike = math.prod(factorial(s) ** k * factorial(k) for s, k in zip(counts, unopened))
            total += count * factorial(items) // alike
        return total

    def choices(self, state: Any, place: int) -> Iterator[tuple[int, Any]]:
        """Blocks can reach their sizes exactly if the k-th fullest fits the k-th size."""
        for entry in range(min(len(state) + 1, len(self._sizes))):
            own = state[entry] + 1 if entry < len(state) else 1
            if own <= self._sizes[sum(other >= own for other in state)]:
                yield entry, (*state[:entry], own, *state[entry + 1 :])

    def branches(self, place: int, state: Any) -> Iterator[tuple[int, int, Any]]:
        for entry, later in self.choices(state, place):
            yield entry, self._completions(tuple(sorted(later, reverse=True))), later


class _SetPartitions(ByFlips):
    """Two partitions are a flip apart if they become equal once one item is taken out."""

    change = "assign"
    flip_type: ItemMoves

    def __init__(self, counts: GrowthCounts) -> None:
        super().__init__()
        self._counts, self.width = counts, counts.width
        self.dtype, self.flip_type = narrowest(self.width - 1), ItemMoves(self.width)

    @property
    def size(self) -> int:
        return self._counts.size

    def holds(self, row: Row) -> bool:
        return renumbered(row) == list(row) and self._counts.blocks in (None, len(set(row)))

    def adjacent(self, row: Row, other: Row) -> bool:
        return self.flip_type.sought(row, other) is not None

    def moves(self) -> Moves:
        return of_entries.MovedItems(self.width)


class AnyBlocks(_SetPartitions):
    """In the order of the kernel of this name, which explains `first` and `last`."""

    def _descend(self, index: int, row: Row | None) -> tuple[int, Row, list[int]]:
        """To a row if it is given, and else to an index. Give the index, the row and the path."""
        passed, entries, path, first, last = 0, [0][: self.width], [], 0, 1
        blocks, column = 1, self._counts.following(*self._counts.start)
        for place in range(1, self.width):
            left = self.width - place - 1
            order = [first, *(x for x in range(blocks + 1) if x not in (first, last)), last]
            each, new = column[left], order.index(blocks)
            extra = column[left + 1] - (blocks + 1) * each  # that the new block has over others
            if row is not None:
                k = order.index(row[place])
            elif (k := (index - passed) // each) >= new:
                k = max(new, (index - passed - extra) // each)
            passed += k * each + extra * (k > new)
            entries.append(order[k])
            path.append(k)
            first, last = 2 - k % 2 if k else 0, 1 + k % 2 if k < blocks else 0
            if k == new:
                blocks, column = blocks + 1, self._counts.following(blocks, column)
        return passed, entries, path

    def start(self, index: int, backwards: bool) -> tuple[Row, Walker]:
        _, row, path = self._descend(index, None)
        recursion = set_partitions.AnyBlocks(self.width)
        return row, RecursiveWalker(recursion, (1, 1, 0, 1), path, backwards, self.width)

    def index(self, row: Row) -> int | None:
        return self._descend(0, row)[0] if self.holds(row) else None


class SoManyBlocks(_SetPartitions):
    """In the order of the kernel of this name."""

    def __init__(self, counts: GrowthCounts, blocks: int) -> None:
        super().__init__(counts)
        self._blocks_wanted = blocks

    @cached_property
    def _stirling(self) -> list[list[int]]:
        """Entry d of row k counts the partitions of k + d items into k blocks."""
        table = [[1] + [0] * (self.width - self._blocks_wanted)]
        for k in range(1, self._blocks_wanted + 1):
            table.append([1])
            for alone in table[-2][1:]:
                table[-1].append(alone + k * table[-1][-1])
        return table

    def _descend(self, index: int, row: Row | None) -> tuple[int, Row, list[int]]:
        """As in `AnyBlocks`. The list in hand starts at the index `first`, and goes on by `way`."""
        n, blocks, is_second = self.width, self._blocks_wanted, False
        first, way, ending, path = 0, 1, [], []
        while 1 < blocks < n:
            alone = self._stirling[blocks - 1][n - blocks]
            each, n = self._stirling[blocks][n - blocks - 1], n - 1
            if row is None:
                k = max(0, (way * (index - first) - alone) // each + 1)
            else:
                k = 0 if row.index(row[n]) == n else blocks - row[n]
            path.append(k)
            ending.append(blocks - max(1, k))
            is_reversed = (blocks - max(1, k)) % 2 != is_second
            if not k:
                blocks, is_second = blocks - 1, not is_reversed
                continue
            first, is_second = first + way * (alone + (k - 1) * each), False
            first, way = (first + way * (each - 1), -way) if is_reversed else (first, way)
        return first, [*(range(n) if blocks == n else [0] * n), *ending[::-1]], path

    def start(self, index: int, backwards: bool) -> tuple[Row, Walker]:
        (_, row, path), state = self._descend(index, None), (self.width, self._blocks_wanted)
        recursion = set_partitions.SoManyBlocks()
        return row, RecursiveWalker(recursion, state, path, backwards, self.width)

    def index(self, row: Row) -> int | None:
        return self._descend(0, row)[0] if self.holds(row) else None
