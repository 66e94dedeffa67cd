"""A Gray code whose walker writes only flips. Its rows are made from those."""

from abc import abstractmethod

import numpy as np

from graywalk.code.order import Order, Row
from graywalk.engine import Tree
from graywalk.engine.everyday.buffered import BufferedFlips
from graywalk.engine.everyday.rows import ChangedRows
from graywalk.engine.output.streaming import TableWalker
from graywalk.engine.walker import FlipRows, Walker


class ByFlips(Order, Tree):
    change: str
    """What a flip does to a row, as one of the `CHANGES` in `engine/everyday/rows.py`."""

    def __init__(self) -> None:
        self.tree = self

    @abstractmethod
    def start(self, index: int, backwards: bool) -> tuple[Row, Walker]:
        """The row at an index, and a walker for the flips from there."""

    def row(self, index: int) -> Row:
        return self.start(index, False)[0]

    def cursor(self, index: int, backwards: bool) -> Walker:
        if not self.size_up_to(1):
            return TableWalker(np.array, self.row_type.itemsize, 0, 0, False)
        row, flips = self.start(index, backwards)
        return ChangedRows(flips, np.array(row, self.dtype), self.change)

    def flip_cursor(self, index: int, backwards: bool) -> Walker:
        return FlipRows(self.start(index, backwards)[1] if self.size_up_to(1) else BufferedFlips())
