"""The partitions of an integer. A row has the parts, largest first, and is padded with 0."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.extras import Block, Row
from graywalk.engine.everyday import lexicographic
from graywalk.engine.everyday.integer_partitions import Partitions
from graywalk.engine.everyday.recursion import RecursiveWalker
from graywalk.engine.neighbours import of_entries
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.walker import Walker
from graywalk.orders.everyday.ranking import Ranking
from graywalk.orders.everyday.transfers import ByTransfers
from graywalk.orders.flip_types import Transfers

_BYTES_A_COUNT = 64
_KEPT_COUNTS = 1 << 22  # of Gaussian binomial coefficients
_WORTH_FLINT = 200  # as n; below this, a sum takes less time than loading the library

Series = NDArray[Any]
"""The first coefficients of a power series in q, as Python's integers."""
State = tuple[int, int, int]
"""Of one of Savage's lists, as in `engine/everyday/integer_partitions.py`."""


def _one(length: int) -> Series:
    return np.array([1] + [0] * (length - 1), object)


def _divided(series: Series, degree: int) -> Series:
    """By 1 - q^degree."""
    padded = np.concatenate([series, np.zeros(-len(series) % degree, object)])
    return padded.reshape(-1, degree).cumsum(axis=0).ravel()[: len(series)]


def _gaussian_binomial(length: int, parts: int, largest: int) -> Series:
    """Coefficient k counts the partitions of k that fit a box of `parts` by `largest`."""
    series, (short, long) = _one(length), sorted((parts, largest))
    for i in range(1, short + 1):
        if long + i < length:
            series[long + i :] = series[long + i :] - series[: length - long - i]
        series = _divided(series, i)
    return series


class PartitionCounts(Ranking):
    """Each of the `width` entries is first made smaller by `least`, which is 1 if all are parts.

    That leaves the partitions of `total` with at most `width` parts, none above `largest`.
    """

    def __init__(self, n: int, parts: int | None, largest: int | None) -> None:
        self.n, self.width, self.least = n, n if parts is None else parts, int(parts is not None)
        self.total = n - self.least * self.width
        self.largest = min(self.total, (n if largest is None else largest) - self.least)
        self.largest = self.largest if self.width else 0
        self.is_empty = self.largest < 0 or not 0 <= self.total <= self.width * self.largest
        kept = lru_cache(max(4, _KEPT_COUNTS // (n + 1)))
        self._in_a_box: Callable[[int, int], Series] = kept(
            partial(_gaussian_binomial, self.total + 1)
        )

    @property
    def has_one_bound(self) -> bool:
        """Whether the number of parts or the largest part is free."""
        return max(self.width, self.largest) >= self.total

    @cached_property
    def size(self) -> int:
        if self.is_empty:
            return 0
        if min(self.width, self.largest) >= self.total > _WORTH_FLINT:
            import flint

            return int(flint.fmpz(self.total).partitions_p())
        return int(self._in_a_box(self.width, self.largest)[self.total])

    @cached_property
    def _table(self) -> list[Series]:
        bounds = range(1, min(self.width, self.largest) + 1)
        size = len(bounds) * self.total * _BYTES_A_COUNT
        limits.require_memory(size, "the counts for an index", "take a slice from the start")
        table = [_one(self.total + 1)]
        for bound in bounds:
            table.append(_divided(table[-1], bound))
        return table

    def with_no_part_above(self, bound: int, total: int) -> int:
        """By conjugation, this is also the number with at most so many parts."""
        return int(self._table[min(bound, total)][total]) if total >= 0 else 0

    def _count(self, total: int, parts: int, largest: int) -> int:
        if largest < 0 or total > parts * largest:
            return 0
        if max(parts, largest) >= total:
            return self.with_no_part_above(min(parts, largest), total)
        return int(self._in_a_box(parts, largest)[total])

    def row(self, index: int) -> Row:
        row, left, entry = [], self.total, self.largest
        for places in range(self.width, 0, -1):
            entries = range(-(-left // places), min(entry, left) + 1)
            count, k = partial(self._count, left, places), 0
            if index:
                k = bisect_right(entries, index, 0, len(entries) - 1, key=count)
                index -= count(entries[k] - 1)
            row.append((entry := entries[k]) + self.least)
            left -= entry
        return row

    def walker(self, row: Block, backwards: bool) -> Walker:
        walker = lexicographic.IntegerPartitions(self.least, self.largest + self.least)
        return walker.begin(row, backwards, self.n)

    def holds(self, row: Row) -> bool:
        is_sorted = list(row) == sorted(row, reverse=True)
        is_within = all(0 <= entry - self.least <= self.largest for entry in row)
        return sum(row) == self.n and is_sorted and is_within

    def index(self, row: Row) -> int | None:
        if not self.holds(row):
            return None
        index, left = 0, self.total
        for place, entry in enumerate(row):
            index += self._count(left, self.width - place, entry - self.least - 1)
            left -= entry - self.least
        return index


def _conjugate(parts: Sequence[int]) -> list[int]:
    return np.bincount(np.array(parts, int), minlength=1)[:0:-1].cumsum()[::-1].tolist()  # type: ignore[no-any-return]


class IntegerPartitions(ByTransfers):
    """In Savage's order, which needs counts with one bound.

    With a fixed number of parts, a row is the conjugate of a partition in her list.
    """

    def __init__(self, counts: PartitionCounts) -> None:
        super().__init__()
        self._counts, self.width, self.dtype = counts, counts.width, narrowest(counts.n)
        self.flip_type, self._is_conjugate = Transfers(self.width), bool(counts.least)
        self._root: State = 0, min(counts.width, counts.largest), counts.total

    @property
    def size(self) -> int:
        return self._counts.size

    def _size_of(self, state: State) -> int:
        (is_m, m, n), count = state, self._counts.with_no_part_above
        return count(m, n) + (count(m - 1, n - m - 1) if is_m else 0)

    def start(self, index: int, backwards: bool) -> tuple[Row, Walker]:
        """The first row and the last need no counts."""
        recursion, state = Partitions(self._is_conjugate), self._root
        path, parts = [], list[int]()
        end = 0 if index == 0 else -1 if index == self.size - 1 else None
        while state[0] or state[1] > 2:
            pieces = recursion.pieces_of(*state)
            if end is None:
                k = 0
                while index >= (size := self._size_of(pieces[k][1])):
                    index, k = index - size, k + 1
                index = size - 1 - index if pieces[k][2] else index
            else:
                k, end = end % len(pieces), -1 - end if pieces[end][2] else end
            path.append(k)
            parts, state = parts + list(pieces[k][0]), pieces[k][1]
        twos = 0
        if state[1] == 2:
            path.append(twos := index if end is None else -end * (state[2] // 2))
        parts += [2] * twos + [1] * (state[2] - 2 * twos)
        entries = _conjugate(parts) if self._is_conjugate else parts
        row = [entry + self._counts.least for entry in entries + [0] * (self.width - len(entries))]
        deepest = 2 * self._counts.total + 1  # a step lowers n, or else m, which is at most n
        return row, RecursiveWalker(recursion, self._root, path, backwards, deepest)

    def holds(self, row: Row) -> bool:
        return self._counts.holds(row)

    def index(self, row: Row) -> int | None:
        """The list in hand starts at the index `first`, and goes on by `way`."""
        if not self.holds(row):
            return None
        entries = [entry - self._counts.least for entry in row]
        parts = (*(_conjugate(entries) if self._is_conjugate else entries), 0, 0)
        recursion, state, first, way = Partitions(self._is_conjugate), self._root, 0, 1
        while state[0] or state[1] > 2:
            for prefix, state, is_reversed in recursion.pieces_of(*state):  # noqa: B020
                size = self._size_of(state)
                if parts[: len(prefix)] == prefix and _is_in(state, *parts[len(prefix) :][:2]):
                    parts = parts[len(prefix) :]
                    first, way = (first + way * (size - 1), -way) if is_reversed else (first, way)
                    break
                first += way * size
        return first + way * parts.count(2)

    def moves(self) -> Moves:
        least, most = self._counts.least, self._counts.least + self._counts.largest
        return of_entries.Transfers([least] * self.width, [most] * self.width, are_sorted=True)


def _is_in(state: State, first: int, second: int) -> bool:
    """Whether a partition with these largest parts is in a list."""
    is_m, m, _ = state
    return first <= m or bool(is_m and first == m + 1 and second < m)
