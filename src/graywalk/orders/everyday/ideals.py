"""The order ideals of a poset. A row has a bit for each vertex, and a set is a bit mask."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Row
from graywalk.engine.everyday.ideals import IdealWalker
from graywalk.engine.neighbours import of_entries
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.streaming import row_blocks
from graywalk.engine.walker import Walker
from graywalk.errors import LimitError
from graywalk.orders.everyday.by_flips import ByFlips
from graywalk.orders.everyday.ranking import ByBranches
from graywalk.orders.flip_types import Toggles
from graywalk.posets.ideal_counts import IdealCounts
from graywalk.posets.poset import Poset, members

_STAY, _NO_STEP, _NO_CALL = -1, -2, -1  # as in the kernel
_WORTH_A_COUNT = 1 << 16  # ideals; fewer are walked in a millisecond

Task = tuple[int, int, int, bool]
"""As for `IdealWalker`."""


def _first(elements: int) -> int:
    """Or -1 if there is none."""
    return (elements & -elements).bit_length() - 1


class IdealRanking(ByBranches):
    """A state is the set of elements that are still free, and the set of those that are taken."""

    def __init__(self, poset: Poset) -> None:
        self.poset, self.width, self.count = poset, len(poset.names), IdealCounts(poset)
        self.start, self.numbers = ((1 << self.width) - 1, 0), np.argsort(poset.names).tolist()
        self.known_size: int | None = None

    @property
    def size(self) -> int:
        self.known_size = self.known_size or self.count(self.start[0])
        return self.known_size

    def branches(self, place: int, state: Any) -> Iterator[tuple[int, int, Any]]:
        (free, taken), k = state, self.numbers[place]
        if not free >> k & 1:
            yield taken >> k & 1, self.count(free), state
            return
        without, added = free & ~(self.poset.above[k] | 1 << k), self.poset.below[k] | 1 << k
        yield 0, self.count(without), (without, taken)
        yield 1, self.count(free & ~added), (free & ~added, taken | added)


class Ideals(ByFlips):
    """In the order of `engine/everyday/ideals.py`, whose notation this uses.

    One more element stands below all others, as number 0, and to toggle it is to stay. So the whole
    cycle is R(P, 0), and the ideal at an index is the one before step number 2 * index.
    """

    change = "toggle"

    def __init__(self, ranking: IdealRanking) -> None:
        super().__init__()
        self._ranking, self.width, poset = ranking, ranking.width, ranking.poset
        self.flip_type, self._places = Toggles(self.width), [_STAY, *poset.names]
        self._all = (2 << self.width) - 1
        self._beside = [0, *(self._all & ~(up << 1 | 2 << k) for k, up in enumerate(poset.above))]

    @property
    def size(self) -> int:
        return self._ranking.size

    @property
    def is_counted(self) -> bool:
        return self._ranking.known_size is not None

    def size_up_to(self, most: int) -> int:
        """By a walk if that is short, or if there are too many states to count."""
        if most <= self.width + 1:
            return most
        if self.is_counted or most > _WORTH_A_COUNT:
            try:
                return min(most, self.size)
            except LimitError:
                if most >> 40:
                    raise
        flips = row_blocks(self.flip_cursor(0, False), most - 1, 1 << 14, (2,), np.dtype(np.intc))
        if (size := 1 + sum(map(len, flips))) < most:
            self._ranking.known_size = size
        return size

    def _steps(self, elements: int) -> int:
        """The length of R for this set."""
        return 2 * (self._ranking.count(elements >> 1) - 1)

    def _items(self, elements: int, x: int) -> list[Task]:
        """The steps and calls of R(P, x). A step has no x, and a call has no step."""
        rest, toggle = elements ^ 1 << x, (self._places[x], 0, _NO_CALL, False)
        stay = _STAY, 0, _NO_CALL, False
        if (y := _first(side := rest & self._beside[x])) >= 0:
            return [stay, (_NO_STEP, rest, y, True), toggle, (_NO_STEP, side, y, False)]
        if (z := _first(rest)) >= 0:
            return [(self._places[z], 0, _NO_CALL, False), (_NO_STEP, rest, z, False), toggle]
        return [stay, toggle]

    def _descend(self, step: int, backwards: bool) -> tuple[int, list[Task]]:
        """The ideal before a step, and the steps and calls from that step on, the last first.

        `backwards` is whether the walk goes against the call in hand, and `is_reversed` whether the
        cycle does.
        """
        elements, x, ideal, is_reversed, later = self._all, 0, 0, False, list[Task]()
        while True:
            items = self._items(elements, x)
            for k, (_, elements, y, is_backwards) in enumerate(items):  # noqa: B007
                length = 1 if y == _NO_CALL or not step else self._steps(elements)
                if step < length:
                    break
                step -= length
            others = items[:k] if backwards else items[:k:-1]
            later += [(*item[:3], item[3] != backwards) for item in others]
            if y == _NO_CALL:
                return ideal | self._around(items, k, x)[is_reversed], [*later, items[k]]
            ideal, x = ideal | (k == 1) << x, y
            if is_backwards:
                step, backwards = self._steps(elements) - 1 - step, not backwards
                is_reversed = not is_reversed

    def _around(self, items: list[Task], k: int, x: int) -> tuple[int, int]:
        """The ideals before and after the step `items[k]` of R(P, x)."""
        own, other = 1 << x, 1 << items[1][2] if items[2:] else 0
        if k == 0:
            return own, own | other * (len(items) == 3)
        return (own | other, other) if len(items) == 4 else (own, 0)

    @cached_property
    def _beside_as_words(self) -> Any:
        return IdealWalker.table(self._beside)

    def start(self, index: int, backwards: bool) -> tuple[Row, Walker]:
        """The last step of all is left out, so that no flip closes the cycle."""
        ideal, items = self._descend(2 * index, backwards)
        items = items[:-1] if backwards else items[1:]
        row = [0] * self.width
        for k in members(ideal >> 1):
            row[self._places[k + 1]] = 1
        return row, IdealWalker(self._places, self._beside_as_words, items)

    def _as_set(self, row: Row) -> int:
        return sum(1 << self._ranking.numbers[place] for place, bit in enumerate(row) if bit)

    def holds(self, row: Row) -> bool:
        ideal, below = self._as_set(row), self._ranking.poset.below
        return all(not below[k] & ~ideal for k in members(ideal))

    def index(self, row: Row) -> int | None:
        """The call in hand meets its first ideal before the step `first`, and goes on by `way`.

        The wanted ideal is met twice, and once before an even step.
        """
        if not self.holds(row):
            return None
        elements, x, ideal, first, way = self._all, 0, self._as_set(row) << 1 | 1, 0, 1
        while True:
            rest = elements ^ 1 << x
            y = _first(side := rest & self._beside[x])
            if ideal == 1 << x:
                second = first + way * (1 if side else 1 + self._steps(rest))
                return (second if first % 2 else first) // 2
            if not side:
                elements, ideal, x, first = rest, ideal ^ 1 << x, _first(rest), first + way
            elif ideal >> x & 1:
                first, way = first + way * (1 + self._steps(rest)), -way
                elements, ideal, x = rest, ideal ^ 1 << x, y
            else:
                elements, x, first = side, y, first + way * (2 + self._steps(rest))

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        return np.isin((rows[:-1] != rows[1:]).sum(axis=1), (1, 2))

    def moves(self) -> Moves:
        return of_entries.OneOrTwoBits()
