"""What all orders share whose flip moves one unit from one entry of a row to another."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block
from graywalk.orders.everyday.by_flips import ByFlips


class ByTransfers(ByFlips):
    change = "transfer"

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        """All listed rows have the same sum."""
        return np.abs(np.diff(rows.astype(int), axis=0)).sum(axis=1) == 2  # type: ignore[no-any-return]

    def fewest_flips(self, rows: Block, row: Block) -> NDArray[Any]:
        return np.abs(rows.astype(int) - row).sum(axis=1) // 2  # type: ignore[no-any-return]
