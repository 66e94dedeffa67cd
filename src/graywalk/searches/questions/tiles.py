"""Sums over an order whose last levels have one hyperplane each, as those of binary strings do.

A *tile* is the stretch of the listing in which only some last levels move. All tiles have the same
flips, forwards and backwards by turns. So they have the same sums, up to the *base* of each, which
is its first sum. The bases within a larger tile repeat in the same way.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from graywalk.code.gray_code import GrayCode
from graywalk.code.order import Block, Order
from graywalk.engine.fusion.pipeline import aligned

Lanes = NDArray[np.longlong]

_LEVELS = 13  # two tiles of a lane then fit the second cache
_MORE_LEVELS = 7  # of a larger tile, so that finding its first row costs nothing beside it
_BASES_AT_ONCE = 1 << 14  # an even number, whose tiles take some milliseconds


def has_tiles(order: Order, code: GrayCode) -> bool:
    """Whether this much of it is worth them. Only an order that has them is counted."""
    return order.binary_levels >= _LEVELS and code.size >> _LEVELS > 1


class Tiles:
    """Of a `whole` listing. `lanes` gives the sums of some rows.

    `_offsets[lane, t % 2, j]` is what object j of tile t has more than its base. `_larger` has the
    same for the bases of the tiles in a larger one.
    """

    def __init__(self, whole: GrayCode, order: Order, lanes: Callable[[Block], Lanes]) -> None:
        self._whole, self._lanes, self._size = whole, lanes, 1 << _LEVELS
        self._offsets = _less_the_first(lanes(np.asarray(whole[: 2 * self._size])), self._size)
        self._turned: dict[tuple[int, int], Lanes] = {}  # by the first tile's parity, and the way
        # The listing must have two larger tiles.
        more = min(_MORE_LEVELS, order.binary_levels - _LEVELS)
        self._tiles_in_larger = count = 1 << min(more, (whole.size >> _LEVELS).bit_length() - 2)
        self._larger = _less_the_first(self._first_sums(range(2 * count), self._size), count)

    def _first_sums(self, tiles: range, size: int) -> Lanes:
        return self._lanes(self._whole.take(range(tiles.start * size, tiles.stop * size, size)))

    def over(self, indices: range) -> tuple[Lanes, int, Iterator[Lanes]]:
        """The `tiles`, `skipped` and `blocks` of an `OverTiles` that runs over these."""
        (first, place), way = divmod(indices[0], self._size), indices.step
        if (offsets := self._turned.get((first % 2, way))) is None:
            offsets = aligned(self._offsets.shape, np.longlong)
            offsets[:] = self._offsets[:, :: -1 if first % 2 else 1, ::way]
            self._turned[first % 2, way] = offsets
        tiles = range(first, indices[-1] // self._size + way, way)
        return offsets, place if way > 0 else self._size - 1 - place, self._bases(tiles)

    def _bases(self, tiles: range) -> Iterator[Lanes]:
        count = self._tiles_in_larger
        while some := tiles[:_BASES_AT_ONCE]:
            tiles, (low, high) = tiles[_BASES_AT_ONCE:], sorted((some[0], some[-1]))
            larger = range(low // count, high // count + 1)
            turns = (larger.start % 2 + np.arange(len(larger))) % 2
            bases = self._first_sums(larger, count * self._size)[..., None] + self._larger[:, turns]
            wanted = bases.reshape(len(bases), -1)[:, low % count :][:, : len(some)]
            yield np.ascontiguousarray(wanted[:, :: some.step])


def _less_the_first(sums: Lanes, size: int) -> Lanes:
    """For the sums of two stretches of this size."""
    both = sums.reshape(-1, 2, size)
    return both - both[:, :, :1]
