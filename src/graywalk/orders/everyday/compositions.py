"""Rows of integers between bounds that have a given sum."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate

from graywalk import limits
from graywalk.code.extras import Block, Row
from graywalk.engine.everyday import compositions, lexicographic
from graywalk.engine.everyday.recursion import RecursiveWalker
from graywalk.engine.neighbours import of_entries
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.walker import Walker
from graywalk.orders.everyday.ranking import Ranking
from graywalk.orders.everyday.transfers import ByTransfers
from graywalk.orders.flip_types import Transfers

_MOST_CELLS = 1 << 22  # of a table of counts
_BYTES_A_TERM = 200

Rises = Callable[[int], bool]
"""Whether an entry runs upwards, given what is left for it and the later ones."""


class CompositionCounts(Ranking):
    """The lower bounds are taken off first, which leaves a `total` for the `places` with `room`.

    Those are numbered from 0, and `after[i]` is the room of all after i.
    """

    def __init__(self, n: int, lower: Sequence[int], upper: Sequence[int]) -> None:
        self.width, self.lower, self.upper, self.total = len(lower), lower, upper, n - sum(lower)
        room = [min(high - low, self.total) for low, high in zip(lower, upper)]
        self.is_empty = min(room, default=0) < 0 or not 0 <= self.total <= sum(room)
        self.places = [place for place, own in enumerate(room) if own > 0]
        self.room = [room[place] for place in self.places]
        self.after = list(accumulate(reversed(self.room[1:]), initial=0))[::-1]

    def up_to(self, i: int, most: int) -> int:
        """The ways to fill the entries from i on with a sum of at most this."""
        if most < 0:
            return 0
        if self._table is not None:
            return self._table[i][most]
        count = len(self.room) - i
        terms = self._numerators[i].items()
        return sum(c * math.comb(most - d + count, count) for d, c in terms if d <= most)

    @cached_property
    def _table(self) -> list[list[int]] | None:
        """Of `up_to`, unless it is too large, or no upper bound matters."""
        cells = len(self.room) * self.total
        if cells > _MOST_CELLS or all(room == self.total for room in self.room):
            return None
        table = [[1] * (self.total + 1)]
        for room in reversed(self.room):
            sums = list(accumulate(table[-1]))
            table.append(sums[: room + 1] + list(map(int.__sub__, sums[room + 1 :], sums)))
        return table[::-1]

    @cached_property
    def _numerators(self) -> list[dict[int, int]]:
        """By inclusion and exclusion: for each i, the product of 1 - q^(room + 1) from i on."""
        found, terms = [{0: 1}], 0
        for room in reversed(self.room):
            own = dict(found[-1])
            for degree, coefficient in found[-1].items():
                if degree + room < self.total:
                    own[degree + room + 1] = own.get(degree + room + 1, 0) - coefficient
            found.append(own)
            terms += len(own)
            limits.require_memory(terms * _BYTES_A_TERM, "the counts", "take a smaller sum")
        return found[::-1]

    @cached_property
    def size(self) -> int:
        return 0 if self.is_empty else self.up_to(0, self.total) - self.up_to(0, self.total - 1)

    def walker(self, row: Block, backwards: bool) -> Walker:
        n = self.total + sum(self.lower)
        return lexicographic.Compositions(self.lower, self.upper).begin(row, backwards, n)

    def values(self, i: int, left: int, rises: bool) -> range:
        """Those that entry i takes, in order."""
        values = range(max(0, left - self.after[i]), min(self.room[i], left) + 1)
        return values if rises else values[::-1]

    def _before(self, i: int, left: int, values: range, value: int) -> int:
        """The ways in which entry i has one of the `values` before this one."""
        if value == values[0]:
            return 0
        low, high = sorted((values[0], value - values.step))
        return self.up_to(i + 1, left - low) - self.up_to(i + 1, left - high - 1)

    def row(self, index: int, rises: Rises = lambda left: True) -> Row:
        row, left = list(self.lower), self.total
        for i, place in enumerate(self.places):
            values, k = self.values(i, left, rises(left)), 0
            if index and len(values) > 1:
                k = bisect_right(values, index, 1, key=lambda x: self._before(i, left, values, x))
                index -= self._before(i, left, values, values[k := k - 1])
            row[place], left = row[place] + values[k], left - values[k]
        return row

    def index(self, row: Row, rises: Rises = lambda left: True) -> int | None:
        are_within = (low <= x <= high for low, x, high in zip(self.lower, row, self.upper))
        if sum(row) - sum(self.lower) != self.total or not all(are_within):
            return None
        index, left = 0, self.total
        for i, place in enumerate(self.places):
            value = row[place] - self.lower[place]
            index += self._before(i, left, self.values(i, left, rises(left)), value)
            left -= value
        return index


class Compositions(ByTransfers):
    """In the order of `engine/everyday/compositions.py`."""

    def __init__(self, counts: CompositionCounts) -> None:
        super().__init__()
        self._counts, self.width = counts, counts.width
        self.dtype = narrowest(max(map(abs, [0, *counts.lower, *counts.upper])))
        self.flip_type = Transfers(self.width, has_running_sums=min(counts.lower, default=0) >= 0)

    @property
    def size(self) -> int:
        return self._counts.size

    def _rises(self, left: int) -> bool:
        return (self._counts.total - left) % 2 == 0

    def row(self, index: int) -> Row:
        return self._counts.row(index, self._rises)

    def index(self, row: Row) -> int | None:
        return self._counts.index(row, self._rises)

    @cached_property
    def _recursion(self) -> compositions.Compositions:
        counts = self._counts
        return compositions.Compositions(counts.places, counts.room, counts.total)

    def start(self, index: int, backwards: bool) -> tuple[Row, Walker]:
        counts, row = self._counts, self.row(index)
        entries = [row[place] - counts.lower[place] for place in counts.places]
        path, left = [], counts.total
        for i, entry in enumerate(entries):
            if len(values := counts.values(i, left, self._rises(left))) == 1:
                break
            if left == 1:
                unit = entries.index(1, i)
                path.append(len(entries) - 1 - unit if self._rises(left) else unit - i)
                break
            path.append(values.index(entry))
            left -= entry
        state = 0, counts.total
        return row, RecursiveWalker(self._recursion, state, path, backwards, len(entries))

    moves_are_listed = True

    def moves(self) -> Moves:
        return of_entries.Transfers(self._counts.lower, self._counts.upper, are_sorted=False)
