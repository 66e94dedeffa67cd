"""The order of a listing. It knows rows of integers, and not what they mean."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine import Cursor, Tree
from graywalk.engine.output.streaming import FlipRows

Row = Sequence[int]


class Order(ABC):
    """The rows are the leaves of `tree`."""

    tree: Tree
    width: int
    dtype: np.dtype[Any] = np.dtype(np.int8)
    flip_width = 0
    """How many integers make a flip, or 0 if it is a bare one."""

    @abstractmethod
    def row(self, index: int) -> Row: ...

    @abstractmethod
    def index(self, row: Row) -> int | None: ...

    def holds(self, row: Row) -> bool:
        return self.index(row) is not None

    @abstractmethod
    def cursor(self, index: int, backwards: bool) -> Cursor: ...

    def flip_cursor(self, index: int, backwards: bool) -> Cursor:
        """Its rows are the flips, as `int32`."""
        return FlipRows(self.cursor(index, backwards), self.flip_width or 1)

    @abstractmethod
    def adjacent(self, row: Row, other: Row) -> bool:
        """Whether they are one flip apart."""

    @abstractmethod
    def neighbours(self, row: NDArray[Any]) -> Iterator[NDArray[Any]]:
        """Rows one flip away, some perhaps not listed. A pair may be named from one end only."""
