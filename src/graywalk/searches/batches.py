"""What a search reads of a code: rows, rows with their flips, or sums of weights."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of, indices_of
from graywalk.code.order import Order
from graywalk.engine.cursors import CompiledCursor
from graywalk.engine.even.tree import EvenTree
from graywalk.engine.fusion.listings import FlipProducer, RowProducer
from graywalk.engine.fusion.pipeline import Pipeline
from graywalk.engine.output.streaming import Blocks
from graywalk.searches.pipelines import Rest, compiled_flips, stretches

Place = int | list[int]
"""An object, by its index in the family's whole listing, or else by its row."""

_STRIP_BYTES = 24_000  # of rows and their values, which then fit the first cache
_SHORTEST_STRIP = 32


def row_at(place: Place, family: Family) -> list[int]:
    return list(family.order.row(place)) if isinstance(place, int) else place


class Batch:
    """Some consecutive objects. A function reads `inputs`, which are the rows unless it gets sums.

    `flips[i]`, if they are wanted, leads from row i to the next. A batch from a pipeline has the
    `rest` of that.
    """

    def __init__(
        self, inputs: NDArray[Any], rows: Any, flips: Any = None, rest: Rest | None = None
    ) -> None:
        self.inputs, self.rows, self.flips, self.rest = inputs, rows, flips, rest

    def __len__(self) -> int:
        return len(self.inputs)

    def part(self, start: int, stop: int) -> "Batch":
        rows = self.rows[start:stop]
        flips = None if self.flips is None else self.flips[start : start + len(rows) - 1]
        return Batch(self.inputs[start:stop], rows, flips)

    def place(self, k: int) -> Place:
        return self.rows[k].tolist()  # type: ignore[no-any-return]

    def rows_at(self, places: Any) -> NDArray[Any]:
        return self.rows[places]  # type: ignore[no-any-return]


class BatchByIndex(Batch):
    """Its rows were never made. The few that are wanted are found from their indices."""

    def __init__(
        self, inputs: NDArray[Any], family: Family, indices: range, rest: Rest | None = None
    ) -> None:
        super().__init__(inputs, None, rest=rest)
        self._family, self._indices = family, indices

    def part(self, start: int, stop: int) -> Batch:
        return BatchByIndex(self.inputs[start:stop], self._family, self._indices[start:stop])

    def place(self, k: int) -> Place:
        return self._indices[k]

    def rows_at(self, places: Any) -> NDArray[Any]:
        return GrayCode(self._family, self._indices).take(places)


class Source:
    """Makes the batches of a slice, or of a piece. Here they are plain blocks, for `map_reduce`."""

    grain = 1
    """If this is more, a value depends on its place in a stretch of so many objects.

    Then each batch starts at a multiple of it, so that no number of workers moves the stretches.
    """

    @property
    def is_aligned(self) -> bool:
        return self.grain > 1

    def bytes_an_object(self, order: Order) -> int:
        """Of its input, as a measure of the work on it."""
        return order.width * order.dtype.itemsize

    def of_code(self, code: GrayCode, length: int) -> Iterator[Any]:
        return self.of_blocks(code.blocks(length))

    def of_blocks(self, blocks: Blocks) -> Iterator[Any]:
        return blocks

    def in_growing_batches(self, code: GrayCode, first: int, most: int) -> Iterator[Batch]:
        """Short ones at the start, so that the speed of a slow function is soon known."""
        length = first
        for batch in self.of_code(code, most):
            start = 0
            while start < len(batch):
                yield batch.part(start, start + length)
                start, length = start + length, min(most, 4 * length)


class Rows(Source):
    def of_blocks(self, blocks: Blocks) -> Iterator[Batch]:
        return (Batch(block, block) for block in blocks)


class RowsForFunctions(Rows):
    """From a pipeline, if the listing is long and has a compiled cursor."""

    def of_code(self, code: GrayCode, length: int) -> Iterator[Batch]:
        if (rows := _row_input(code, length)) is None:
            return super().of_code(code, length)
        order = family_of(code).order
        strip = max(_SHORTEST_STRIP, _STRIP_BYTES // (8 + order.width * order.dtype.itemsize))
        rest = Rest(Pipeline(strip, rows), indices_of(code))
        return (Batch(block, block, rest=rest) for _, (block,) in stretches(rest, length))


class RowsAndFlips(Rows):
    """In a near order the flips are left out, since they follow from the rows."""

    def of_code(self, code: GrayCode, length: int) -> Iterator[Batch]:
        if family_of(code).gray == "near":
            return super().of_code(code, length)
        if (rows := _row_input(code, length)) and (flips := _flip_input(code)):
            rest = Rest(Pipeline(self.grain, rows, flips), indices_of(code))
            both = (inputs for _, inputs in stretches(rest, length, self.grain))
            return (Batch(block, block, steps[:-1], rest) for block, steps in both)
        pairs = zip(code.blocks(length), flips_in_step(code, length))
        return (Batch(block, block, steps[: len(block) - 1]) for block, steps in pairs)


def _row_input(code: GrayCode, length: int) -> Any:
    """For a `Pipeline`, or None if there can be none, or if all would be one batch."""
    order = family_of(code).order
    if not (isinstance(order.tree, EvenTree) and code.size > length and order.width):
        return None
    cursor = order.cursor(indices_of(code).start, indices_of(code).step < 0)
    is_compiled = isinstance(cursor, CompiledCursor)
    return (RowProducer(cursor), (order.width,), order.dtype) if is_compiled else None


def _flip_input(code: GrayCode) -> Any:
    family = family_of(code)
    if (cursor := compiled_flips(family.order, indices_of(code))) is None:
        return None
    width = family.flip_type.width
    return FlipProducer(cursor, width or 1), (width,) if width else (), np.int32


def flips_in_step(code: GrayCode, length: int) -> Blocks:
    """The blocks of flips, and then an empty one, for a last block of one row."""
    width = family_of(code).flip_type.width
    return chain(code.flip_blocks(length), [np.zeros((0, width) if width else 0, np.int32)])
