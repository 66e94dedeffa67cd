"""What a search reads of a code: rows, rows with their flips, or sums of weights."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of, most_of, start_of
from graywalk.code.order import Block, Order
from graywalk.engine.fusion.pipeline import Pipeline
from graywalk.engine.output.streaming import Blocks, row_blocks
from graywalk.engine.walker import Walker

Place = int | list[int]
"""An object, by its index in the family's whole listing, or else by its row."""

_STRIP_BYTES = 24_000  # of rows and their values, which then fit the first cache
SHORTEST_STRIP = 32  # objects, over which the calls for each strip are spread
_SHORTER_BESIDE_FOLDS = 16


def row_at(place: Place, family: Family) -> list[int]:
    return list(family.order.row(place)) if isinstance(place, int) else place


class Batch:
    """Some consecutive objects. A function reads `inputs`, which are the rows unless it gets sums.

    `flips[i]`, if they are wanted, leads from row i to the next. If it comes from a `pipeline`,
    that holds the objects after it.
    """

    def __init__(
        self,
        inputs: NDArray[Any],
        rows: Any,
        flips: NDArray[np.int32] | None = None,
        pipeline: Pipeline | None = None,
    ) -> None:
        self.inputs, self.rows, self.flips, self.pipeline = inputs, rows, flips, pipeline

    def __len__(self) -> int:
        return len(self.inputs)

    def part(self, start: int, stop: int) -> "Batch":
        rows = self.rows[start:stop]
        flips = None if self.flips is None else self.flips[start : start + len(rows) - 1]
        return Batch(self.inputs[start:stop], rows, flips)

    def place(self, k: int) -> Place:
        return self.rows[k].tolist()  # type: ignore[no-any-return]

    def rows_at(self, places: Any) -> Block:
        return self.rows[places]  # type: ignore[no-any-return]


class BatchByIndex(Batch):
    """Its rows were never made. The few that are wanted are found from their indices."""

    def __init__(
        self, inputs: NDArray[Any], family: Family, indices: range, pipeline: Pipeline | None = None
    ) -> None:
        super().__init__(inputs, None, pipeline=pipeline)
        self._family, self._indices = family, indices

    def part(self, start: int, stop: int) -> Batch:
        return BatchByIndex(self.inputs[start:stop], self._family, self._indices[start:stop])

    def place(self, k: int) -> Place:
        return self._indices[k]

    def rows_at(self, places: Any) -> Block:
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
        order = family_of(code).order
        return self.of_walker(order.cursor(*start_of(code)), order, most_of(code), length)[0]

    def of_walker(
        self, walker: Walker, order: Order, most: int, length: int
    ) -> tuple[Iterator[Any], Pipeline | None]:
        """The batches of up to `most` of its rows, and the pipeline that they come from, if any."""
        size = min(most, length) * order.row_type.itemsize
        limits.require_memory(size, "one block", "ask for fewer rows")
        return self.of_blocks(row_blocks(walker, most, length, (order.width,), order.dtype)), None

    def whole_batch(self, code: GrayCode, length: int) -> Any:
        """Of a code with at most so many objects."""
        return next(self.of_code(code, length))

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
    def of_walker(
        self, walker: Walker, order: Order, most: int, length: int
    ) -> tuple[Iterator[Batch], Pipeline | None]:
        if not is_worth_a_pipeline(order, most, length):
            return super().of_walker(walker, order, most, length)
        strip = max(SHORTEST_STRIP, _STRIP_BYTES // (8 + order.row_type.itemsize))
        pipeline = Pipeline(strip, most, (walker, order.row_type))
        return (
            Batch(rows, rows, None, pipeline) for (rows,) in stretches(pipeline, length)
        ), pipeline


class RowsAndFlips(Rows):
    """In a near order the flips are left out, since they follow from the rows."""

    def of_code(self, code: GrayCode, length: int) -> Iterator[Batch]:
        family, most, start = family_of(code), most_of(code), start_of(code)
        if family.gray == "near":
            return super().of_code(code, length)
        order, width = family.order, family.flip_type.width
        if not is_worth_a_pipeline(order, most, length):
            pairs = zip(code.blocks(length), flips_in_step(code, length))
            return (Batch(block, block, steps[: len(block) - 1]) for block, steps in pairs)
        flips = order.flip_cursor(*start), np.dtype((np.int32, (width,) if width else ()))
        pipeline = Pipeline(
            self.grain, most, (order.cursor(*start), order.row_type), flips, flips=True
        )
        both = stretches(pipeline, length, self.grain)
        return (Batch(rows, rows, steps[:-1], pipeline) for rows, steps in both)


def is_worth_a_pipeline(order: Order, most: int, length: int) -> bool:
    """Not if all would be one batch, nor if rows are no machine numbers."""
    return most > length and order.width > 0 and not order.dtype.hasobject


def stretches(pipeline: Pipeline, length: int, grain: int = 1) -> Iterator[list[Block]]:
    """The inputs of each batch, whose length is a multiple of `grain`.

    Objects that are folded before the next batch is asked for are in none. While most objects are
    folded, batches are short, since they only serve the folds.
    """
    wanted = short = grain * (1 + length // grain // _SHORTER_BESIDE_FOLDS)
    while len((inputs := pipeline.take(wanted))[0]):
        done = pipeline.done
        yield inputs
        wanted = short if pipeline.done - done > short else min(length, 2 * wanted)


def flips_in_step(code: GrayCode, length: int) -> Blocks:
    """The blocks of flips, and then an empty one, for a last block of one row."""
    width = family_of(code).flip_type.width
    return chain(code.flip_blocks(length), [np.zeros((0, width) if width else 0, np.int32)])
