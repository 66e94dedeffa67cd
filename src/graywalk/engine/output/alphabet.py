"""What the integers in a row stand for."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np


class Alphabet(NamedTuple):
    """The value v in column c stands for `symbols[c * stride + v - lowest]`.

    A stride of 0 means that all columns share their symbols.
    """

    symbols: Sequence[Any]
    lowest: int
    stride: int = 0

    def decode(self, row: Sequence[int]) -> tuple[Any, ...]:
        symbols, lowest, stride = self
        return tuple([symbols[c * stride + value - lowest] for c, value in enumerate(row)])


def narrowest(largest: int) -> np.dtype[Any]:
    """The narrowest signed type that holds ±`largest`."""
    return np.min_scalar_type(-max(0, largest) - 1)
