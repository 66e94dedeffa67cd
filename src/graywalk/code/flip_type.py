"""What the flips of an order are: as integers, as users see them, and as changes to a row."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from graywalk.engine.output.streaming import Blocks
from graywalk.engine.output.tuples import Integers, Pieces, Steps

FLIP_DTYPE = np.dtype(np.int32)


class FlipType(ABC):
    """A flip is `width` integers, or a bare one if that is 0. All lie in `values`."""

    def __init__(self, width: int, values: range) -> None:
        self.width, self.values = width, values

    def decode(self, numbers: tuple[int, ...]) -> Any:
        """A flip of several integers, as `flips()` gives it."""
        return numbers

    def decode_blocks(self, blocks: Blocks) -> Iterator[Any]:
        if not self.width:
            return Integers(blocks)
        return Pieces(blocks, np.dtype((FLIP_DTYPE, (self.width,))), None, self.decode)

    @abstractmethod
    def apply(self, row: Sequence[int], flip: Any) -> Sequence[int]:
        """The next row, given this one and a row of `flip_blocks()`."""


class SeveralAStep(FlipType):
    """A step is several bare flips of another type. Each comes with 1 if it is the last, or 0."""

    def __init__(self, single: FlipType) -> None:
        super().__init__(2, range(max(2, single.values.stop)))
        self._single = single

    def decode_blocks(self, blocks: Blocks) -> Iterator[Any]:
        return Steps(blocks, self.values.stop)

    def apply(self, row: Sequence[int], flip: Any) -> Sequence[int]:
        return self._single.apply(row, flip[0])
