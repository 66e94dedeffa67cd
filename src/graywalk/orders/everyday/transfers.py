"""What all orders share whose flip moves one unit from one entry of a row to another."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block
from graywalk.orders.everyday.by_flips import ByFlips


class ByTransfers(ByFlips):
    change = "transfer"

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        """All listed rows have the same sum."""
        return np.abs(np.diff(rows.astype(int), axis=0)).sum(axis=1) == 2  # type: ignore[no-any-return]

    def may_lose(self, row: Block) -> NDArray[np.bool_]:
        """Which entries can be one less in a listed row. It may say so of others too."""
        return row > 0

    def may_gain(self, row: Block) -> NDArray[np.bool_]:
        return row < 1

    def neighbours_from_one_end(self, row: Block) -> Iterator[Block]:
        places = (np.flatnonzero(own).tolist() for own in (self.may_lose(row), self.may_gain(row)))
        for loses, gains in product(*places):
            if loses < gains:
                yield np.array(self.flip_type.apply(row.tolist(), (loses, gains))).astype(row.dtype)
