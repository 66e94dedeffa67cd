"""Batches of sums of weights: from the flips where a kernel knows them, and else from the rows."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of, indices_of
from graywalk.engine.output.streaming import Blocks, row_blocks
from graywalk.engine.sums import running
from graywalk.orders.coset_tours import CosetTour
from graywalk.orders.crossings import Crossings
from graywalk.orders.exchanges import Combinations, MultisetPermutations
from graywalk.orders.plain_changes import PlainChanges
from graywalk.searches.batches import Batch, BatchByIndex, Source, flips_in_step
from graywalk.searches.questions.weights import Weights

_WITH_KERNELS = Crossings | CosetTour | Combinations | MultisetPermutations | PlainChanges


_TILE_LEVELS = 13  # two tiles of a lane then fit the second cache, and bases cost little
_BATCHES_OF_BASES = 64  # whose tiles' first rows are found together


def _has_tiles(order: Any) -> bool:
    """Whether its last levels have one hyperplane each, as those of binary strings do."""
    return isinstance(order, Crossings) and order.tree.radices[-_TILE_LEVELS:] == [2] * _TILE_LEVELS


def _changes(code: GrayCode, length: int) -> Blocks:
    """The flips, or in a reflection group the roots that they cross."""
    order, indices = family_of(code).order, indices_of(code)
    if not isinstance(order, CosetTour):
        return flips_in_step(code, length)
    cursor = order.crossing_cursor(indices.start, indices.step < 0)
    return row_blocks(cursor, code.size, length, (), np.dtype(np.intc))


class Sums(Source):
    def __init__(self, weights: Any, family: Family) -> None:
        self._weights = Weights(weights, family)
        self._lowest, self._weighting = family.form.values.start, family.form.weighting
        self._is_one_pass = _has_tiles(family.order) and self._weights.two_units is not None
        self._follows_flips = family.gray is True and isinstance(family.order, _WITH_KERNELS)

    @property
    def bytes_an_object(self) -> int:
        """A batch from rows counts as larger, since it is read twice and must stay in the cache."""
        if self._is_one_pass:
            return 8
        return 8 * int(self._weights.lanes.shape[-1]) * (1 if self._follows_flips else 4)

    @cached_property
    def _table(self) -> NDArray[np.longlong]:
        """For `running.of_rows`."""
        lanes = self._weights.lanes
        if self._weighting == "by column":
            return lanes[:, None] * np.arange(self._lowest, 2, dtype=np.longlong)[:, None]  # type: ignore[no-any-return]
        return lanes[None] if self._weighting == "by entry" else lanes

    def of_rows(self, rows: NDArray[Any]) -> NDArray[Any]:
        return self._weights.sums(self._lanes(rows))

    def _lanes(self, rows: NDArray[Any]) -> NDArray[np.longlong]:
        return running.of_rows(rows, self._table, self._lowest)  # type: ignore[no-any-return]

    def of_blocks(self, blocks: Blocks) -> Iterator[Batch]:
        return (Batch(self.of_rows(block), block) for block in blocks)

    def of_code(self, code: GrayCode, length: int) -> Iterator[Batch]:
        family = family_of(code)
        if _has_tiles(family.order) and code.size >> _TILE_LEVELS > 1:
            return self._over_tiles(code, length)
        if self._follows_flips and code.size > 1:
            return self._along_flips(code, length)
        return self.of_blocks(code.blocks(length))

    def _over_tiles(self, code: GrayCode, length: int) -> Iterator[Batch]:
        """All tiles have the same flips, either way round, and so the same sums up to a base."""
        family, left, size = family_of(code), indices_of(code), 1 << _TILE_LEVELS
        whole = GrayCode(family)
        first_two = self._lanes(np.asarray(whole[: 2 * size])).reshape(-1, 2, size)
        tiles = np.ascontiguousarray(first_two - first_two[:, :, :1])
        if (units := self._weights.two_units) is not None:
            tiles = tiles * units[:, None, None]
        while left:
            many, left = left[: length * _BATCHES_OF_BASES], left[length * _BATCHES_OF_BASES :]
            low, high = sorted((many[0], many[-1]))
            origin = low - low % (2 * size)
            bases: Any = np.ascontiguousarray(
                self._lanes(whole.take(range(origin, high + 1, size)))
            )
            if units is not None:
                bases = bases * units[:, None]
            for indices in (many[k : k + length] for k in range(0, len(many), length)):
                start = min(indices[0], indices[-1]) - origin
                stretch = bases, tiles, start, len(indices)
                if units is None:
                    sums = self._weights.sums(running.over_tiles(*stretch)[:, :: indices.step])
                else:
                    sums = np.ascontiguousarray(
                        running.floats_over_tiles(*stretch)[:: indices.step]
                    )
                yield BatchByIndex(sums, family, indices)

    def _along_flips(self, code: GrayCode, length: int) -> Iterator[Batch]:
        family, left = family_of(code), indices_of(code)
        row = np.array(family.order.row(left.start), np.intc)
        sums = self._lanes(row[None])[:, 0].copy()
        walk = self._kernel(family.order, row, sums)
        for flips in _changes(code, length):
            indices, left = left[:length], left[length:]
            if indices:
                walk(flips, out=(lanes := np.empty((len(sums), len(indices)), np.longlong)))
                yield BatchByIndex(self._weights.sums(lanes), family, indices)

    def _kernel(self, order: Any, row: NDArray[np.intc], sums: Any) -> Callable[..., None]:
        """A function of a block of flips and `out`, which starts from this row."""
        by_lane = np.ascontiguousarray(np.moveaxis(self._weights.lanes, -1, 0))
        if isinstance(order, Combinations):
            return partial(running.along_exchanges, weights=by_lane, lowest=self._lowest, sums=sums)
        if isinstance(order, Crossings | CosetTour):
            other_side = self._lowest + 1 - row
            changes = np.zeros((len(sums), order.width + 1), np.longlong)
            np.add.at(changes.T, order.first, (by_lane * (other_side - row)).T)
            return partial(running.along_crossings, changes=changes, sums=sums)
        rows = np.tile(row - np.intc(self._lowest), (len(sums), 1))
        width = order.flip_type.width or 1
        return lambda flips, out: running.along_swaps(
            flips.reshape(-1, width), by_lane, rows, sums, out
        )
