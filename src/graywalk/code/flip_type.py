"""What the flips of an order are: as integers, as users see them, and as changes to a row."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from graywalk.engine import options
from graywalk.engine.output.streaming import Blocks
from graywalk.engine.output.tuples import Integers, Pieces, Steps
from graywalk.engine.walker import Walker

FLIP_DTYPE = np.dtype(np.int32)
Flip = TypeVar("Flip", bound=int | Sequence[int])
"""A row of `flip_blocks()`."""


class Terms(NamedTuple):
    """A sum at the start of a walk, as `engine/sums/running.py` takes it.

    The sum of a lane is that of `table[lane, place, entry - lowest]` over the places of a row, and
    a table of one place serves for all. The walk starts from `row`, whose `sums` these are.
    """

    table: NDArray[np.longlong]
    lowest: int
    row: NDArray[np.intc]
    sums: NDArray[np.longlong]
    strip: int
    units: NDArray[np.float64] | None


class Walk(NamedTuple):
    """So many `steps` from an index. `flips` makes a walker from there whose rows are the flips."""

    start: int
    backwards: bool
    steps: int
    flips: Callable[[int, bool], Walker]


def sums_along(kernel: str, tables: tuple[NDArray[Any], ...], terms: Terms, walk: Walk) -> Walker:
    """One of the kernels of `engine/sums/running.py`, with its own tables."""
    flips, made = (
        walk.flips(walk.start, walk.backwards),
        options.current().kernel("sums.running", kernel),
    )
    sums: Walker = made(*tables, flips, walk.steps, terms.sums, terms.strip, terms.units)
    return sums


class FlipType(ABC, Generic[Flip]):
    """A flip is `width` integers, or a bare one if that is 0. All lie in `values`."""

    has_running_sums = False

    def __init__(self, width: int, values: range) -> None:
        self.width, self.values = width, values

    def decode(self, numbers: tuple[int, ...]) -> tuple[object, ...]:
        """A flip of several integers, as `flips()` gives it."""
        return numbers

    def decode_blocks(self, blocks: Blocks) -> Iterator[Any]:
        if not self.width:
            return Integers(blocks)
        return Pieces(blocks, np.dtype((FLIP_DTYPE, (self.width,))), None, self.decode)

    def running_sums(self, terms: Terms, walk: Walk) -> Walker:
        """If it `has_running_sums`, a walker whose rows are the sums, each found from the last."""
        raise NotImplementedError

    def between(self, rows: NDArray[Any], others: NDArray[Any]) -> NDArray[Any]:
        """The flip from each row to its other, which is its neighbour."""
        raise NotImplementedError("this flip type cannot tell a flip from its two ends")

    @abstractmethod
    def apply(self, row: Sequence[int], flip: Flip) -> Sequence[int]:
        """The next row, given this one and a row of `flip_blocks()`."""


class SeveralAStep(FlipType[Sequence[int]]):
    """A step is several bare flips of another type. Each comes with 1 if it is the last, or 0."""

    def __init__(self, single: FlipType[int]) -> None:
        super().__init__(2, range(max(2, single.values.stop)))
        self._single = single

    def decode_blocks(self, blocks: Blocks) -> Iterator[Any]:
        return Steps(blocks, self.values.stop)

    def apply(self, row: Sequence[int], flip: Sequence[int]) -> Sequence[int]:
        return self._single.apply(row, flip[0])
