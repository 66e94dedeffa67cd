"""The base of every iterator that makes a Python object of each row of some blocks."""

from collections.abc import Iterator
from typing import Any

import cython


@cython.cclass
class BlockReader:
    """`row` points at the next of the `rows_left` in the current `block`.

    Like a generator, it raises if a second thread comes in while it is `busy` running Python code.
    """

    def __init__(self, blocks: Iterator[Any]) -> None:
        self.blocks, self.busy = blocks, False

    def __iter__(self) -> Any:
        return self

    def _next_block(self) -> None:
        if self.busy:
            raise ValueError("the iterator is already running in another thread")
        self.busy = True
        try:
            block = next(self.blocks)
            self.block = block.reshape(-1).view("uint8")
            self.row = cython.address(self.block[0])
            self.entry_bytes, self.row_bytes = block.itemsize, block.nbytes // len(block)
            self.rows_left = len(block)
        finally:
            self.busy = False
