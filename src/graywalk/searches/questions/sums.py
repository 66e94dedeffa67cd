"""Batches of sums of weights: from the flips if their type knows how, and else from the rows."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.family import Family
from graywalk.code.flip_type import Terms, Walk
from graywalk.code.gray_code import GrayCode, family_of, indices_of, most_of, start_of
from graywalk.code.order import Block, Order
from graywalk.engine import options
from graywalk.engine.fusion.pipeline import Pipeline
from graywalk.engine.output.streaming import Blocks
from graywalk.engine.walker import Walker
from graywalk.searches.batches import (
    SHORTEST_STRIP,
    Batch,
    BatchByIndex,
    Source,
    is_worth_a_pipeline,
    stretches,
)
from graywalk.searches.questions.tiles import Tiles, has_tiles
from graywalk.searches.questions.weights import Weights

_STRIP_LANES = 1024  # 8 KB, so that lanes, inputs and values fit the first cache together
_STRIP_BYTES = 1 << 14  # of rows, likewise


class Sums(Source):
    _adds_by_place = True
    """Whether each place has a term of its own, so that the sums of tiles can be reused."""

    def __init__(self, weights: Weights, family: Family) -> None:
        self.weights, self._lowest = weights, family.form.values.start
        self._lane_count, self._row_type = int(weights.lanes.shape[-1]), family.order.row_type
        self._strip = max(SHORTEST_STRIP, _STRIP_LANES // self._lane_count)
        self._tiles: Tiles | None = None
        self._follows_flips = family.gray is True and family.flip_type.has_running_sums

    def bytes_an_object(self, order: Order) -> int:
        """A batch from rows counts as larger, since it is read twice and must stay in the cache."""
        if self._follows_flips and self.weights.are_machine_numbers:
            return 8 * math.prod(self.weights.vector_shape)
        return 8 * self._lane_count * (1 if self._follows_flips else 4)

    @cached_property
    def _sum_type(self) -> np.dtype[Any]:
        """Of what a walker writes for one object."""
        weights = self.weights
        shape = weights.vector_shape if weights.are_machine_numbers else (self._lane_count,)
        return np.dtype((np.int64 if weights.units is None else np.float64, shape))

    def _row_sums(self) -> Any:
        kernel = options.current().kernel("sums.rows", "RowSums")
        return kernel(self.weights.lanes, self._lowest, self._row_type)

    def of_rows(self, rows: Block) -> NDArray[Any]:
        return self.weights.sums(self._lanes(rows))

    def _lanes(self, rows: Block) -> NDArray[np.longlong]:
        return self._row_sums().of_block(rows)  # type: ignore[no-any-return]

    def of_blocks(self, blocks: Blocks) -> Iterator[Batch]:
        return (Batch(self.of_rows(block), block) for block in blocks)

    def of_walker(
        self, walker: Walker, order: Order, most: int, length: int
    ) -> tuple[Iterator[Batch], Pipeline | None]:
        if not (self.weights.are_machine_numbers and is_worth_a_pipeline(order, most, length)):
            return super().of_walker(walker, order, most, length)
        strip = max(SHORTEST_STRIP, min(self._strip, _STRIP_BYTES // order.row_type.itemsize))
        (sums := self._row_sums()).follow(walker, strip, self.weights.units)
        rows = options.current().kernel("sums.rows", "SummedRows")(sums)
        pipeline = Pipeline(strip, most, (sums, self._sum_type), (rows, order.row_type))
        return (
            Batch(own, block, None, pipeline) for own, block in stretches(pipeline, length)
        ), pipeline

    def of_code(self, code: GrayCode, length: int) -> Iterator[Batch]:
        if self._adds_by_place and has_tiles(family_of(code).order, code):
            return self._by_index(self._over_tiles(code), code, length)
        if self._follows_flips and most_of(code) > 1:
            return self._by_index(self._along_flips(code), code, length)
        return super().of_code(code, length)

    def whole_batch(self, code: GrayCode, length: int) -> Batch:
        """From its rows, which takes less setting up than following the flips."""
        return next(self.of_blocks(code.blocks(length)))

    def _by_index(self, sums: Walker, code: GrayCode, length: int) -> Iterator[Batch]:
        pipeline = Pipeline(self._strip, most_of(code), (sums, self._sum_type))
        for (inputs,) in stretches(pipeline, length):
            indices = indices_of(code)[pipeline.done - len(inputs) : pipeline.done]
            if self.weights.are_machine_numbers:
                yield BatchByIndex(inputs, family_of(code), indices, pipeline)
            else:
                yield BatchByIndex(self.weights.sums(inputs.T), family_of(code), indices)

    def _over_tiles(self, code: GrayCode) -> Walker:
        if self._tiles is None:
            self._tiles = Tiles(GrayCode(family := family_of(code)), family.order, self._lanes)
        kernel = options.current().kernel("sums.running", "OverTiles")
        sums: Walker = kernel(*self._tiles.over(indices_of(code)), self._strip, self.weights.units)
        return sums

    def _along_flips(self, code: GrayCode) -> Walker:
        order, (index, backwards) = family_of(code).order, start_of(code)
        row = np.array(order.row(index), order.dtype)
        table = np.ascontiguousarray(np.moveaxis(self.weights.lanes, -1, 0))
        sums, units = self._lanes(row[None])[:, 0].copy(), self.weights.units
        terms = Terms(table, self._lowest, row.astype(np.intc), sums, self._strip, units)
        walk = Walk(index, backwards, most_of(code) - 1, order.flip_cursor)
        return order.flip_type.running_sums(terms, walk)
