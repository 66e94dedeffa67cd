"""The lexicographic order of a family that can count the ways to go on from a prefix."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from graywalk.code.extras import Indices
from graywalk.code.order import Block, Order, Row
from graywalk.diagrams import Budget, TooLargeError
from graywalk.diagrams.automaton import Automaton, ranks_of_values
from graywalk.diagrams.depth_first import DepthFirst
from graywalk.diagrams.diagram import Diagram
from graywalk.engine.walker import Walker
from graywalk.orders.lexicographic import OverBlocks, Selection

_MOST_ARCS = 1 << 20  # of a diagram that only serves to walk more quickly: a tenth of a second


class Ranking(ABC):
    """The indices of rows of this `width`, in lexicographic order."""

    width: int

    @property
    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def row(self, index: int) -> Row: ...

    @abstractmethod
    def index(self, row: Row) -> int | None:
        """None if the row is not listed."""

    walker: Callable[[Block, bool], Walker] | None = None
    """If it has a kernel: a walker from a row, and whether that goes backwards."""


class ByBranches(Ranking):
    """It scans the entries that each place can have, from the state `start`."""

    start: Any

    @abstractmethod
    def branches(self, place: int, state: Any) -> Iterator[tuple[int, int, Any]]:
        """In order, each entry with the number of rows that go on so, and the next state."""

    def row(self, index: int) -> Row:
        row, state = [], self.start
        for place in range(self.width):
            for entry, count, later in self.branches(place, state):
                if index < count:
                    row.append(entry)
                    state = later
                    break
                index -= count
        return row

    def index(self, row: Row) -> int | None:
        if not self.size:
            return None
        index, state = 0, self.start
        for place, wanted in enumerate(row):
            for entry, count, later in self.branches(place, state):
                if entry == wanted and count:
                    state = later
                    break
                index += count
            else:
                return None
        return index


class BinaryNumbers(Ranking):
    """All rows of bits."""

    def __init__(self, width: int) -> None:
        self.width = width

    @property
    def size(self) -> int:
        return 1 << self.width

    def row(self, index: int) -> Row:
        return [index >> k & 1 for k in reversed(range(self.width))]

    def index(self, row: Row) -> int:
        return sum(bit << k for k, bit in enumerate(reversed(row)))


class Ranked(Selection):
    """The rows of an automaton, with indices from a ranking. `whole` has the flip graph."""

    def __init__(self, ranking: Ranking, automaton: Callable[[], Automaton], whole: Order) -> None:
        super().__init__(whole.width, whole.dtype, whole)
        self._ranking, self._automaton = ranking, automaton

    @property
    def size(self) -> int:
        return self._ranking.size

    def row(self, index: int) -> Row:
        return self._ranking.row(index)

    def index(self, row: Row) -> int | None:
        return self._ranking.index(row)

    @cached_property
    def _diagram(self) -> Diagram | None:
        try:
            return Diagram(self._automaton(), Budget(_MOST_ARCS))
        except TooLargeError:
            return None

    def cursor(self, index: int, backwards: bool) -> Walker:
        if not 0 <= index < self.size:
            return OverBlocks(iter(()), self.row_type.itemsize)
        if self._ranking.walker is not None:
            return self._ranking.walker(np.array(self.row(index), self.dtype), backwards)
        if self._diagram is not None:
            return self._diagram.walker(index, backwards, self.dtype.itemsize)
        automaton = self._automaton()
        start = np.array([self.row(index) if index or backwards else []], np.int64)
        if automaton.values is not None:
            start = ranks_of_values(start, automaton.values)
        walk = DepthFirst(automaton, self.dtype, backwards).begin_at(start[0].tolist())
        return OverBlocks(iter(walk), self.row_type.itemsize)

    def take(self, indices: Indices) -> Block:
        if self._ranking.walker is not None:
            return super().take(indices)
        if self._diagram is not None and len(indices):
            return self._diagram.rows_at(indices).astype(self.dtype)
        rows = [self.row(index) for index in indices.tolist()]
        return np.array(rows, self.dtype).reshape(len(rows), self.width)
