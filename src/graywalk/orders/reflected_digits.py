"""Mixed-radix digits in reflected Gray order. The last moves fastest."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Indices, Row
from graywalk.code.order import Order
from graywalk.engine import SLACK, index_type
from graywalk.engine.even.mixed_radix import MixedRadixWalker
from graywalk.engine.even.tree import EvenTree
from graywalk.engine.neighbours import of_entries
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.walker import FlipRows, PythonWalker, Walker
from graywalk.orders.flip_types import DigitSteps

_REACH = 1 << 61  # no walk is this long


class ReflectedDigits(Order):
    """Digits that need more than 64 bits make rows of Python's integers."""

    tree: EvenTree
    has_quick_indices = True

    def __init__(self, radices: Sequence[int]) -> None:
        self.tree, self.width = EvenTree(radices), len(radices)
        self.flip_type = DigitSteps(self.width)
        longest = max(radices, default=0)
        self.dtype = narrowest(longest - 1) if longest < 2**63 else np.dtype(object)

    def take(self, indices: Indices) -> Block:
        rows = np.empty((len(indices), self.width), self.dtype)
        above = indices.astype(index_type(self.tree.size))
        for k, radix in list(enumerate(self.tree.radices))[::-1] if len(indices) else ():
            above, steps = above // radix, above % radix
            rows[:, k] = np.where(above & 1, radix - 1 - steps, steps)
        return rows

    def indices(self, rows: Block) -> Indices:
        found: NDArray[Any] = np.zeros(len(rows), index_type(self.tree.size))
        for digits, radix in zip(rows.T.astype(found.dtype), self.tree.radices):
            found = found * radix + np.where(found & 1, radix - 1 - digits, digits)
        return found

    def _walker(self, index: int, backwards: bool) -> tuple[Walker, list[int]]:
        """It sees only the digits within reach, and counts them from the lowest, which come too."""
        start: Any = self.tree.start(index, backwards, 0) if self.tree.size else [()] * 3
        _, digits, headings, *_ = start
        lowest = [max(0, digit - _REACH) * (self.dtype == object) for digit in digits]
        radices = [min(r - low, 2**63 - 1) for r, low in zip(self.tree.radices, lowest)]
        kind = np.int64 if self.dtype == object else self.dtype
        row = np.array([digit - low for digit, low in zip(digits, lowest)], kind)
        return MixedRadixWalker(radices, row, headings), lowest

    def cursor(self, index: int, backwards: bool) -> Walker:
        walker, lowest = self._walker(index, backwards)
        return _Shifted(walker, lowest) if self.dtype == object else walker

    def flip_cursor(self, index: int, backwards: bool) -> Walker:
        return FlipRows(self._walker(index, backwards)[0])

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        steps = np.abs(np.diff(rows, axis=0))
        return (steps.max(axis=1, initial=0) == 1) & (np.count_nonzero(steps, axis=1) == 1)  # type: ignore[no-any-return]

    moves_are_listed = True

    def moves(self) -> Moves | None:
        fits = self.dtype.itemsize <= 4
        return of_entries.DigitSteps([radix - 1 for radix in self.tree.radices]) if fits else None

    def flipped(self, row: Row) -> Iterator[Row]:
        for k, radix in enumerate(self.tree.radices):
            digits = (digit for digit in (row[k] + 1, row[k] - 1) if 0 <= digit < radix)
            yield from ([*row[:k], digit, *row[k + 1 :]] for digit in digits)

    def fewest_flips(self, rows: Block, row: Block) -> NDArray[Any]:
        return np.abs(rows.astype(object) - row.astype(object)).sum(axis=1)  # type: ignore[no-any-return]

    def antipodes(self) -> Block:
        return np.array([[0] * self.width, [radix - 1 for radix in self.tree.radices]], self.dtype)


class _Shifted(PythonWalker):
    """Writes to an array of objects."""

    def __init__(self, walker: Walker, lowest: list[int]) -> None:
        super().__init__(0)
        self._walker, self._lowest = walker, np.array(lowest, object)

    def write_rows(self, out: Any, count: int) -> int:
        self._walker.write_rows(memory := np.empty(8 * out.size + SLACK, np.uint8), count)
        out[:] = np.ndarray(out.shape, np.int64, memory) + self._lowest
        return count
