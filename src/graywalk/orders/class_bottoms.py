"""The classes of a congruence, each by its bottom and each one cover from the last."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Lattice, Packing
from graywalk.code.order import Order, Row
from graywalk.engine import Cursor
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.output.streaming import Converted, FlipRows
from graywalk.engine.uneven.contraction import ContractionWalker
from graywalk.engine.uneven.counted_tree import CountedTree, WalkedTree
from graywalk.lattices.arcs import ArcCongruence
from graywalk.lattices.congruence import Congruence
from graywalk.lattices.shards import ShardCongruence
from graywalk.orders.crossings import Crossings
from graywalk.orders.plain_changes import PlainChanges
from graywalk.orders.shaped import Shaped
from graywalk.orders.sign_vectors import Encoding


class Bottoms(Order, Lattice):
    """Rows are as in `whole`. `places` takes any member of a class."""

    tree: CountedTree

    def __init__(self, whole: PlainChanges | Crossings, congruence: Congruence) -> None:
        self.whole, self._congruence = whole, congruence
        self.width, self.dtype = whole.width, whole.dtype
        self._depth = len(congruence.lattice.exponents)

    @property
    def congruence(self) -> Congruence:
        return self._congruence

    def places(self, row: Row) -> Sequence[int] | None:
        return self.whole.places(row)

    def row_at(self, places: Sequence[int]) -> Row:
        return self.whole.row_at(places)

    def row(self, index: int) -> Row:
        return self.row_at(self.tree.places(index)[: self._depth])

    def holds(self, row: Row) -> bool:
        return (places := self.places(row)) is not None and self.congruence.is_bottom(places)

    def index(self, row: Row) -> int | None:
        return self.tree.index(self.places(row) or [0]) if self.holds(row) else None

    def cursor(self, index: int, backwards: bool) -> Cursor:
        return self.tree.start(self.tree.walker(), index, backwards)

    def flip_cursor(self, index: int, backwards: bool) -> Cursor:
        return FlipRows(Bottoms.cursor(self, index, backwards), self.flip_width or 1)

    def adjacent(self, row: Row, other: Row) -> bool:
        return self.congruence.adjacent(self.places(row) or (), self.places(other) or ())

    def neighbours(self, row: NDArray[Any]) -> Iterator[NDArray[Any]]:
        for below in self.congruence.lower_covers(self.places(row.tolist()) or ()):
            yield np.array(self.row_at(below), self.dtype)


class PermutationBottoms(Bottoms, Shaped):
    flip_width = 2

    def __init__(self, whole: PlainChanges, congruence: ArcCongruence) -> None:
        super().__init__(whole, congruence)
        self.signed, self._lowest, self._arcs = whole.signed, whole.lowest, congruence

    @cached_property
    def tree(self) -> CountedTree:  # type: ignore[override]
        return self._arcs.tree

    def new_walker(self) -> Any:
        return self.tree.walker() if self.width and self._lowest else None

    def cursor(self, index: int, backwards: bool) -> Cursor:
        words = super().cursor(index, backwards)
        if self.width and self._lowest:
            return words
        word = np.dtype((narrowest(self.width), (max(1, self.width),)))
        return Converted(words, word, lambda rows: rows[:, : self.width] - 1, self.dtype)


class RegionBottoms(Bottoms, Packing):
    whole: Crossings
    congruence: ShardCongruence

    def _walkers(self, encoding: Encoding) -> "partial[ContractionWalker]":
        lattice, row = self.congruence.lattice, encoding.encode(self.whole.region_at(()))
        tables = lattice.hyperplanes, self.congruence.contracted_edges
        edges, changes = lattice.exponents or [0], self.whole.changes(encoding)
        return partial(ContractionWalker, edges, tables, row, changes)

    @cached_property
    def tree(self) -> CountedTree:  # type: ignore[override]
        return WalkedTree(max(1, self._depth), self._walkers(self.whole.encoding))

    def packed_cursor(self, index: int, backwards: bool) -> Cursor:
        return self.tree.start(self._walkers(Encoding.PACKED)(), index, backwards)
