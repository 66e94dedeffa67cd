"""Batches of sums of weights: from the flips where a kernel knows them, and else from the rows."""

import math
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of, indices_of
from graywalk.code.order import Order
from graywalk.engine.cones import options
from graywalk.engine.fusion.pipeline import Pipeline
from graywalk.engine.output.streaming import Blocks, row_blocks
from graywalk.orders.coset_tours import CosetTour
from graywalk.orders.crossings import Crossings
from graywalk.orders.exchanges import Combinations, MultisetPermutations
from graywalk.orders.plain_changes import PlainChanges
from graywalk.searches.batches import Batch, BatchByIndex, Source
from graywalk.searches.pipelines import Rest, compiled_flips, stretches
from graywalk.searches.questions.tiles import Tiles, has_tiles
from graywalk.searches.questions.weights import Weights

_WITH_KERNELS = Crossings | CosetTour | Combinations | MultisetPermutations | PlainChanges

_STRIP_LANES = 1024  # 8 KB, so that lanes, inputs and values fit the first cache together
_SHORTEST_STRIP = 32  # objects, over which a call for each lane is spread


def _kernel(name: str) -> Any:
    return options.current().kernel("sums.running", name)


def _changes(code: GrayCode, length: int) -> Any:
    """The `source` for `AlongFlips`. In a reflection group it gives the roots that are crossed."""
    order, indices = family_of(code).order, indices_of(code)
    count = min(code.size - 1, sys.maxsize)
    if isinstance(order, CosetTour):
        cursor = order.crossing_cursor(indices.start, indices.step < 0)
        return row_blocks(cursor, count, length, (), np.dtype(np.intc))
    compiled = compiled_flips(order, indices)
    return code.flip_blocks(length) if compiled is None else (compiled, count)


class Sums(Source):
    def __init__(self, weights: Weights, family: Family) -> None:
        self.weights, self._lowest = weights, family.form.values.start
        self._lane_count = int(self.weights.lanes.shape[-1])
        self._strip = max(_SHORTEST_STRIP, _STRIP_LANES // self._lane_count)
        self._tiles: Tiles | None = None
        self._follows_flips = family.gray is True and isinstance(family.order, _WITH_KERNELS)

    def bytes_an_object(self, order: Order) -> int:
        """A batch from rows counts as larger, since it is read twice and must stay in the cache."""
        if self._follows_flips and self.weights.are_machine_numbers:
            return 8 * math.prod(self.weights.vector_shape)
        return 8 * self._lane_count * (1 if self._follows_flips else 4)

    def of_rows(self, rows: NDArray[Any]) -> NDArray[Any]:
        return self.weights.sums(self._lanes(rows))

    def _lanes(self, rows: NDArray[Any]) -> NDArray[np.longlong]:
        of_rows = options.current().kernel("sums.rows", "of_rows")
        return of_rows(rows, self.weights.lanes, self._lowest)  # type: ignore[no-any-return]

    def of_blocks(self, blocks: Blocks) -> Iterator[Batch]:
        return (Batch(self.of_rows(block), block) for block in blocks)

    def of_code(self, code: GrayCode, length: int) -> Iterator[Batch]:
        if has_tiles(family_of(code).order, code):
            return self._in_a_pipeline(self._over_tiles(code), code, length)
        if self._follows_flips and code[:2].size > 1:
            return self._in_a_pipeline(self._along_flips(code, length), code, length)
        return self.of_blocks(code.blocks(length))

    def _in_a_pipeline(self, producer: Any, code: GrayCode, length: int) -> Iterator[Batch]:
        weights, family = self.weights, family_of(code)
        shape = weights.vector_shape if weights.are_machine_numbers else (self._lane_count,)
        dtype = np.int64 if weights.units is None else np.float64
        rest = Rest(Pipeline(self._strip, (producer, shape, dtype)), indices_of(code))
        for indices, (sums,) in stretches(rest, length):
            if weights.are_machine_numbers:
                yield BatchByIndex(sums, family, indices, rest)
            else:
                yield BatchByIndex(weights.sums(sums.T), family, indices)

    def _over_tiles(self, code: GrayCode) -> Any:
        if self._tiles is None:
            self._tiles = Tiles(GrayCode(family := family_of(code)), family.order, self._lanes)
        stretch = self._tiles.over(indices_of(code))
        return _kernel("OverTiles")(*stretch, self._strip, self.weights.units)

    def _along_flips(self, code: GrayCode, length: int) -> Any:
        order: Any = family_of(code).order
        row = np.array(order.row(indices_of(code).start), np.intc)
        sums = self._lanes(row[None])[:, 0].copy()
        more = _changes(code, length), sums, self._strip, self.weights.units
        by_lane = np.ascontiguousarray(np.moveaxis(self.weights.lanes, -1, 0))
        if isinstance(order, Combinations):
            by_entry = np.zeros((len(sums), self._lowest + by_lane.shape[2]), np.longlong)
            by_entry[:, self._lowest :] = by_lane[:, 0]
            return _kernel("AlongExchanges")(by_entry, *more)
        if isinstance(order, Crossings | CosetTour):
            other_side, columns = self._lowest + 1 - row, np.arange(order.width)
            won, lost = (by_lane[:, columns, side - self._lowest] for side in (other_side, row))
            changes = np.zeros((len(sums), order.width + 1), np.longlong)
            np.add.at(changes.T, order.first, (won - lost).T)
            return _kernel("AlongCrossings")(changes, *more)
        width = order.flip_type.width or 1
        return _kernel("AlongSwaps")(by_lane, row - np.intc(self._lowest), width, *more)
