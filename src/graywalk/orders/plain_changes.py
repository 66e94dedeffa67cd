"""All (signed) permutations, by swaps of neighbours. They are the regions of types A and B."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Classes, Indices, ReadyLines
from graywalk.code.order import Order, Row
from graywalk.engine import SLACK
from graywalk.engine.even.insertion import (
    SHUFFLE_WIDTH,
    InsertionWalker,
    ShuffleWalker,
    SweepWalker,
    shuffle_tables,
)
from graywalk.engine.even.ranks import places_of, words_of
from graywalk.engine.even.tree import EvenTree
from graywalk.engine.neighbours import of_entries
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.output.statistics import statistic
from graywalk.engine.output.streaming import empty_rows
from graywalk.engine.walker import FlipRows, Walker
from graywalk.languages.words import Word, as_word, from_places, to_places
from graywalk.orders.flip_types import AdjacentSwaps

if TYPE_CHECKING:
    from graywalk.lattices.congruence import Congruence

_TILE_LEAVES = 400
_TILE_BYTES = 1 << 16

Kind = TypeVar("Kind", bound=InsertionWalker)


class PlainChanges(Order, Classes, ReadyLines):
    """A row holds `lowest` for the value 1."""

    tree: EvenTree

    def __init__(self, n: int, signed: bool, lowest: int = 1) -> None:
        self.width, self.signed, self.lowest = n, signed, lowest
        self.dtype, self.flip_type = narrowest(n - 1 + lowest), AdjacentSwaps(n)
        self.tree = EvenTree(range(2, 2 * n + 1, 2) if signed else range(2, n + 1))

    def _values(self, digits: Sequence[int]) -> Word:
        """An unsigned tree has no level for the value 1."""
        return from_places(digits if self.signed or not self.width else [0, *digits])

    def _row_of(self, values: Word) -> Row:
        return values if self.lowest else [value - 1 for value in values]

    def _word(self, row: Row) -> Word | None:
        return as_word(row if self.lowest else [entry + 1 for entry in row], self.signed)

    def row(self, index: int) -> Row:
        return self._row_of(self._values(self.tree.digits(index)))

    def index(self, row: Row) -> int | None:
        places = self.places(row)
        return None if places is None else self.tree.index(places[not self.signed :])

    def holds(self, row: Row) -> bool:
        return self._word(row) is not None

    @cached_property
    def congruence(self) -> "Congruence":
        from graywalk.lattices.arcs import WeakOrder

        return WeakOrder(self.width, self.signed).generate(())

    def places(self, row: Row) -> Sequence[int] | None:
        return None if (word := self._word(row)) is None else to_places(word)

    def row_at(self, places: Sequence[int]) -> Row:
        return self._row_of(from_places(places))

    has_quick_indices = True

    def take(self, indices: Indices) -> Block:
        words = words_of(self.tree.digits_at(indices), self.width)
        return (words - (1 - self.lowest)).astype(self.dtype)  # type: ignore[no-any-return]

    def indices(self, rows: Block) -> Indices:
        places = places_of(rows.astype(np.short) + (1 - self.lowest), self.signed)
        indices = self.tree.indices_at(places[:, not self.signed :].clip(0))
        return np.where((places[:, -1:] < 0).any(axis=1), -1, indices)

    def cursor(self, index: int, backwards: bool) -> Walker:
        depth = self.tree.tile_depth(_TILE_LEAVES)
        if not self.tree.radices:
            return self._stepper(index, backwards)
        if self.width > 10:  # a tile of one level would not repay the copying of its parent
            depth = min(2, self.tree.tile_depth(_TILE_BYTES // self.width))
        if depth < (2 if self.width > 10 else 1) or self.width - depth > SHUFFLE_WIDTH:
            sweeper = self.walker(SweepWalker, index, backwards, 1, [0], 0)
            sweeper.use_lowest(self.lowest)
            return sweeper
        flips, margin, _ = _tile(self.width, self.signed, depth)
        walker = self.walker(ShuffleWalker, index, backwards, depth, flips, margin)
        walker.use_shuffles(_shuffles(self.width, self.signed, depth, self.lowest), self.lowest)
        return walker

    def _stepper(self, index: int, backwards: bool) -> InsertionWalker:
        depth = self.tree.tile_depth(_TILE_LEAVES)
        flips, margin, _ = _tile(self.width, self.signed, depth)
        return self.walker(InsertionWalker, index, backwards, depth, flips, margin)

    def flip_cursor(self, index: int, backwards: bool) -> Walker:
        return FlipRows(self._stepper(index, backwards))

    def line_cursor(
        self, index: int, backwards: bool, encode: Callable[[NDArray[Any]], Any]
    ) -> tuple[Walker, int] | None:
        """While a parent has only one-digit values, a tile's text is a byte shuffle of it too."""
        if self.signed or not self.lowest or not 8 <= self.width <= 13:
            return None
        depth = max(self.tree.tile_depth(_TILE_LEAVES), self.width - 9)
        short = self.width - depth
        flips, margin, tile = _tile(self.width, False, depth)
        renamed = np.where(tile <= short, tile % short + 1, tile)
        text, other = (np.array(encode(rows)).reshape(len(tile), -1) for rows in (tile, renamed))
        # Values from the parent differ between the two. All other bytes are above `short`.
        coded = np.where(text != other, text - ord("0"), text).astype(np.int16)
        start = self.tree.start(index, backwards, depth)
        walker = ShuffleWalker(start, False, self._values(start.digits), text[0], flips, margin)
        walker.use_shuffles(shuffle_tables(coded, short, 1), ord("1"))
        return walker, text.shape[1]

    def walker(
        self, kind: type[Kind], index: int, backwards: bool, depth: int, flips: Any, margin: int
    ) -> Kind:
        start = self.tree.start(index, backwards, depth)
        row = np.array(self.row(index), self.dtype)
        return kind(start, self.signed, self._values(start.digits), row, flips, margin)

    def distances(self, rows: Block, start: NDArray[Any]) -> NDArray[Any]:
        """The fewest flips from one row to each of these: the length of their quotient."""
        values, ours = start.astype(int) + 1 - self.lowest, rows.astype(int) + 1 - self.lowest
        places = np.zeros(2 * self.width + 1, int)
        places[values] = np.arange(1, self.width + 1)
        places[-values] = -places[values]
        words = empty_rows(len(rows), self.width, np.dtype(np.short))
        words[:] = places[ours]
        return statistic(words, "inversions", 1)  # type: ignore[no-any-return]

    def adjacent(self, row: Row, other: Row) -> bool:
        moved = [i for i, (mine, theirs) in enumerate(zip(row, other)) if mine != theirs]
        if len(moved) != 2:
            return moved == [0]
        i, j = moved
        return j == i + 1 and (row[i], row[j]) == (other[j], other[i])

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        """Two neighbours trade places and nothing else changes, or only the first entry does."""
        x, y = np.ascontiguousarray(rows[:-1].T), np.ascontiguousarray(rows[1:].T)
        moved = (x != y).sum(axis=0, dtype=np.short)
        swapped = ((x[:-1] == y[1:]) & (x[1:] == y[:-1])).any(axis=0)
        return (moved == 2) & swapped | (moved == 1) & (x[:1] != y[:1]).any(axis=0)  # type: ignore[no-any-return]

    moves_are_listed = True

    def moves(self) -> Moves:
        return of_entries.AdjacentSwaps(self.signed)

    def fewest_flips(self, rows: Block, row: Block) -> NDArray[Any]:
        return self.distances(rows, row)

    def antipodes(self) -> Block:
        first = np.array(self.row(0), self.dtype)
        return np.array([first, -first if self.signed else first[::-1]])


@lru_cache(maxsize=32)
def _shuffles(n: int, signed: bool, depth: int, lowest: int) -> tuple[Any, Any, Any]:
    """No walker writes to them."""
    return shuffle_tables(_tile(n, signed, depth)[2], n - depth, lowest)


@lru_cache(maxsize=32)
def _tile(n: int, signed: bool, depth: int) -> tuple[NDArray[np.intc], int, NDArray[Any]]:
    """The identity's tile, walked step by step: flips, margin, and the rows if they are short.

    The margin is how many of the tile's values end up to the left of the parent.
    """
    order = PlainChanges(n, signed)
    size = order.tree.start(0, False, depth).tile_size
    flips = np.zeros(size + SLACK // 4, np.intc)
    steps = FlipRows(order.walker(InsertionWalker, 0, False, 0, [0], 0))
    steps.write_rows(flips.view(np.uint8), size - 1)
    flips[size - 1 :] = 0
    margin = 0 if signed or not n else order.row(size - 1).index(1)
    count = size if n - depth <= SHUFFLE_WIDTH else 0
    rows = np.zeros(count * n + SLACK, np.int8)
    order.walker(InsertionWalker, 0, False, 0, [0], 0).write_rows(rows.view(np.uint8), count)
    return flips[:size], margin, rows[: count * n].reshape(count, n)
