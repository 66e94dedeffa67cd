"""The linear extensions of a poset, in the order that `engine/extensions` describes."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.extras import Block, Steps
from graywalk.code.order import Order, Row
from graywalk.engine import SLACK, Tree
from graywalk.engine.cones.walk.replays import Backwards
from graywalk.engine.extensions.swaps import swaps_between
from graywalk.engine.extensions.walker import ExtensionWalker
from graywalk.engine.neighbours import of_entries
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.output.retracing import rows_along_swaps
from graywalk.engine.output.streaming import Blocks, TableWalker, row_blocks
from graywalk.engine.walker import Walker
from graywalk.errors import LimitError
from graywalk.orders.flip_types import AdjacentSwaps
from graywalk.posets.decomposition import chosen_digit, count_by_parts, descend_by_parts, digits_of
from graywalk.posets.forests import count_of_forest, covers_of
from graywalk.posets.ideals import Choose, Ideals, ideals_of
from graywalk.posets.poset import Poset

_WORTH_COUNTING = 1 << 17  # fewer extensions are quicker to walk past
_FEW_IDEALS = 1 << 15  # some hundredths of a second
_FEW_SETS = limits.SUBPOSETS._replace(most=1 << 15)  # likewise
_STEP_BYTES = 1 << 17


class LinearExtensions(Order, Steps, Tree):
    """A row holds the `names` of the elements. Without a poset there is no row."""

    def __init__(self, n: int, poset: Poset | None) -> None:
        self.tree, self.width, self.dtype = self, n, narrowest(n)
        self.flip_type, self._poset = AdjacentSwaps(n), poset or Poset((), (), ())
        self._needs_ideals = False
        self._size = 0 if poset is None else 1 if n < 2 else None

    @cached_property
    def _counted(self) -> tuple[int, Ideals | None]:
        """The size, and the ideals if those gave it. Each way first gets a brief try."""
        poset = self._poset
        if (ideals := ideals_of(poset, _FEW_IDEALS)) is None:
            if (size := count_of_forest(covers_of(poset))) is not None:
                return size, None
            with suppress(LimitError):
                return count_by_parts(poset, _FEW_SETS), None
            ideals = self._all_ideals
        return (
            (count_by_parts(poset, limits.SUBPOSETS), None)
            if ideals is None
            else (ideals.size, ideals)
        )

    @cached_property
    def _all_ideals(self) -> Ideals | None:
        return ideals_of(self._poset)

    @property
    def size(self) -> int:
        if self._size is None and self.size_up_to(_WORTH_COUNTING) == _WORTH_COUNTING:
            self._size = self._counted[0]
        return self._size or 0

    @property
    def is_counted(self) -> bool:
        return self._size is not None

    def size_up_to(self, most: int) -> int:
        if self._size is None and most <= _WORTH_COUNTING:
            if (walked := int(self._walker(0).skip(most))) < most:
                self._size = walked
            return walked
        return min(self.size, most)

    def _descend(self, choose: Choose) -> list[int]:
        """A chain in the poset may keep it from falling apart, and then the ideals must serve."""
        size, ideals = self._counted
        if ideals is None and not self._needs_ideals:
            try:
                return descend_by_parts(self._poset, size, choose, _FEW_SETS)
            except LimitError:
                self._needs_ideals = True
        if (ideals := ideals or self._all_ideals) is not None:
            return ideals.descend(choose)
        return descend_by_parts(self._poset, size, choose, limits.SUBPOSETS)

    @cached_property
    def _stops(self) -> NDArray[np.uint8]:
        """For each element, the names that it cannot pass."""
        n, (names, below, _) = self.width, self._poset
        masks = b"".join(mask.to_bytes(n // 8 + 1, "little") for mask in below)
        bits = np.unpackbits(np.frombuffer(masks, np.uint8), bitorder="little").reshape(n, -1)
        stops = np.ones((n, n + 1), np.uint8)
        stops[:, names] = bits[:, :n]
        return stops

    def _walker(self, index: int) -> ExtensionWalker:
        left = [index] * (self.width + 1)  # what is left of the index before each element

        def choose(k: int, most: int, before: Callable[[int], int]) -> int:
            digit = chosen_digit(left[k], most, before)
            left[k + 1] = left[k] - before(digit)
            return digit

        digits = [0] * self.width if index < _WORTH_COUNTING else self._descend(choose)
        names = np.array(self._poset.names, np.intc)
        (walker := ExtensionWalker(self._stops, names, digits, self.dtype)).skip(left[-1])
        return walker

    def cursor(self, index: int, backwards: bool) -> Walker:
        if self._size == 0 or not self.width:
            return TableWalker(
                lambda at: np.zeros((len(at), 0)),
                self.row_type.itemsize,
                self.size,
                index,
                backwards,
            )
        if backwards:
            return Backwards(self._walker, self.width * self.dtype.itemsize, index)
        return self._walker(index)

    def row(self, index: int) -> Row:
        memory = np.empty(self.width * self.dtype.itemsize + SLACK, np.uint8)
        self.cursor(index, False).write_rows(memory, 1)
        return list(np.ndarray(self.width, self.dtype, memory).tolist())

    @cached_property
    def _numbers(self) -> dict[int, int]:
        return {name: k for k, name in enumerate(self._poset.names)}

    def holds(self, row: Row) -> bool:
        if self._size == 0 or sorted(row) != list(range(self.width)):
            return False
        passed = 0
        for k in map(self._numbers.__getitem__, row):
            if self._poset.below[k] & ~passed:
                return False
            passed |= 1 << k
        return True

    def index(self, row: Row) -> int | None:
        if not self.holds(row):
            return None
        digits, passed = digits_of([self._numbers[name] for name in row]), [0] * self.width

        def choose(k: int, _: int, before: Callable[[int], int]) -> int:
            passed[k] = before(digits[k])
            return digits[k]

        if any(digits):
            self._descend(choose)
        return sum(passed)

    def distances(self, rows: Block, others: Block) -> NDArray[Any]:
        pairs = np.stack([rows, np.broadcast_to(others, rows.shape)], axis=1).astype(np.int16)
        return swaps_between(pairs.reshape(2 * len(rows), self.width), counts_only=True)[::2]  # type: ignore[no-any-return]

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        return self.distances(rows[:-1], rows[1:]) == 1  # type: ignore[no-any-return]

    def moves(self) -> Moves:
        return of_entries.AdjacentSwaps(signed=False)

    def fewest_flips(self, rows: Block, row: Block) -> NDArray[Any]:
        return self.distances(rows, row)

    def way_through(self, rows: Block) -> tuple[NDArray[Any], NDArray[Any]]:
        swaps = swaps_between(rows) if len(rows) > 1 else np.zeros((0, 2), np.intc)
        return swaps, rows_along_swaps(rows[0], swaps)

    def crossings(self, index: int, backwards: bool, steps: int) -> Blocks:
        cursor, count = self.cursor(index, backwards), 2 + _STEP_BYTES // max(1, self.width)
        last = np.empty((0, self.width), self.dtype)
        for block in row_blocks(cursor, steps + 1, count, (self.width,), self.dtype):
            if len(rows := np.concatenate([last, block])) > 1:
                yield swaps_between(rows)
            last = rows[-1:]
