"""The linear extensions of a poset, in the order that `engine/extensions` describes."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.extras import Block, Indices, Steps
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
from graywalk.posets.decomposition import (
    Choose,
    chosen_digit,
    count_by_parts,
    descend_by_parts,
    digits_of,
)
from graywalk.posets.forests import count_of_forest, covers_of
from graywalk.posets.ideals import Ideals, ideals_of
from graywalk.posets.poset import Poset

_WORTH_COUNTING = 1 << 17  # fewer extensions are quicker to walk past
_FEW_IDEALS = 1 << 15  # some hundredths of a second
_FEW_SETS = limits.SUBPOSETS._replace(most=1 << 15)  # likewise
_NANOSECONDS_A_STEP, _NANOSECONDS_A_ROW = 10, 300  # of a walk, and in a table of all rows
_STEPS_A_CALL = 1_000  # which are walked in less time than the ideals take to be called on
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

    def _by_parts(self, choose: Choose) -> list[int] | Ideals:
        """The digits, or else the ideals. A chain in the poset may keep it from falling apart."""
        size, ideals = self._counted
        if ideals is None and not self._needs_ideals:
            try:
                return descend_by_parts(self._poset, size, choose, _FEW_SETS)
            except LimitError:
                self._needs_ideals = True
        return (
            ideals
            or self._all_ideals
            or descend_by_parts(self._poset, size, choose, limits.SUBPOSETS)
        )

    @property
    def _ideals(self) -> Ideals | None:
        """If they are what indices are found by."""
        return self._all_ideals if self._needs_ideals else self._counted[1]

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

        digits = [0] * self.width if index < _WORTH_COUNTING else self._by_parts(choose)
        if isinstance(digits, Ideals):
            digits, left[-1] = digits.digits_at([index])[0].tolist(), 0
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

        if any(digits) and isinstance(ideals := self._by_parts(choose), Ideals):
            return ideals.indices_of(np.array([digits], np.intc))[0]
        return sum(passed)

    def take(self, indices: Indices) -> Block:
        """By a descent to each, unless they lie so close that a walk is the quicker."""
        least, greatest = (int(indices.min()), int(indices.max())) if len(indices) else (0, 0)
        is_far = greatest > _STEPS_A_CALL * len(indices) and self.is_counted
        ideals, by_a_walk = (
            self._ideals if is_far else None,
            _NANOSECONDS_A_STEP * (greatest - least),
        )
        if ideals is None or by_a_walk < ideals.work * (len(indices) - 1):
            return super().take(indices)
        places = np.zeros((len(indices), self.width), np.intc)
        for k, digits in enumerate(ideals.digits_at(indices.tolist()).T):
            places[:, :k] += places[:, :k] >= (k - digits)[:, None]
            places[:, k] = k - digits
        return np.array(self._poset.names, self.dtype)[places.argsort(axis=1)]

    def indices(self, rows: Block) -> Indices:
        if self._size == 0 or self.width < 2 or len(rows) < 2 or (ideals := self._ideals) is None:
            return super().indices(rows)
        if _NANOSECONDS_A_ROW * ideals.size < ideals.work * len(rows):
            return super().indices(rows)
        is_listed = np.array(list(map(self.holds, rows.tolist())))
        places = rows[is_listed].argsort(axis=1)[:, self._poset.names]
        digits = [(places[:, :k] > places[:, k, None]).sum(axis=1) for k in range(self.width)]
        found = np.full(len(rows), -1, object)
        found[is_listed] = ideals.indices_of(np.column_stack(digits).astype(np.intc))
        return found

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
