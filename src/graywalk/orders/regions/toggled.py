"""Sign vectors whose rows are made by XOR from the last. Text can be made that way too."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import ReadyLines
from graywalk.engine.even.toggles import WIDEST_MASK
from graywalk.engine.walker import Walker
from graywalk.orders.regions.sign_vectors import Bits, Encoding, SignVectors


class Toggled(SignVectors, ReadyLines):
    @abstractmethod
    def toggled_cursor(
        self,
        index: int,
        backwards: bool,
        format_row: Callable[[Bits], Bits],
        toggles: tuple[Any, Bits],
    ) -> Walker:
        """`format_row` makes the first row from its region, and `toggles` are as in `Encoding`."""

    def encoded_cursor(self, index: int, backwards: bool, encoding: Encoding) -> Walker:
        return self.toggled_cursor(index, backwards, encoding.encode, encoding.toggles(self.width))

    def line_cursor(
        self, index: int, backwards: bool, encode: Callable[[NDArray[Any]], Any]
    ) -> tuple[Walker, int] | None:
        """If each sign changes one byte of the line."""
        if not 0 < self.width <= WIDEST_MASK:
            return None

        def format_row(negative: Bits) -> Bits:
            return np.array(encode(self.encoding.encode(negative).view(np.int8)[None]))

        first = format_row(np.zeros(self.width, np.uint8))
        lines = list(map(format_row, np.eye(self.width, dtype=np.uint8)))
        if any(len(line) != len(first) for line in lines):
            return None
        columns, offsets = np.nonzero(changes := np.array(lines) ^ first)
        if columns.tolist() != list(range(self.width)):
            return None
        toggles = offsets.astype(np.intc), changes[columns, offsets]
        return self.toggled_cursor(index, backwards, format_row, toggles), len(first)
