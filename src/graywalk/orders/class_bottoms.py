"""The classes of a congruence, each by its bottom and each one cover from the last."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Classes, Packing
from graywalk.code.order import Row
from graywalk.engine.even.ranks import places_of
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.output.streaming import Converted
from graywalk.engine.uneven.generating_tree import GeneratingTree
from graywalk.engine.uneven.rules.quotients.contraction import ContractionWalker
from graywalk.engine.uneven.walked_tree import WalkedTree
from graywalk.engine.uneven.walker import UnevenWalker
from graywalk.engine.walker import Walker
from graywalk.lattices.arcs import ArcCongruence
from graywalk.lattices.congruence import Congruence
from graywalk.lattices.shards import ShardCongruence
from graywalk.orders.flip_types import BareFlips, JumpsBetweenClasses
from graywalk.orders.plain_changes import PlainChanges
from graywalk.orders.regions.crossings import Crossings
from graywalk.orders.regions.sign_vectors import Encoding
from graywalk.orders.uneven_order import UnevenOrder, written


class Bottoms(UnevenOrder, Classes):
    """Rows are as in `whole`. `places` takes any member of a class."""

    tree: GeneratingTree | WalkedTree

    def __init__(self, whole: PlainChanges | Crossings, congruence: Congruence) -> None:
        self.whole, self._congruence = whole, congruence
        self.width, self.dtype = whole.width, whole.dtype

    @property
    def congruence(self) -> Congruence:
        return self._congruence

    def places(self, row: Row) -> Sequence[int] | None:
        return self.whole.as_classes.places(row)

    def row_at(self, places: Sequence[int]) -> Row:
        return self.whole.as_classes.row_at(places)

    def new_walker(self) -> UnevenWalker:
        return self.tree.walker()

    def holds(self, row: Row) -> bool:
        return (places := self.places(row)) is not None and self.congruence.is_bottom(places)

    def adjacent(self, row: Row, other: Row) -> bool:
        return self.congruence.adjacent(self.places(row) or (), self.places(other) or ())

    def neighbours_from_one_end(self, row: Block) -> Iterator[Block]:
        for below in self.congruence.lower_covers(self.places(row.tolist()) or ()):
            yield np.array(self.row_at(below), self.dtype)


class PermutationBottoms(Bottoms):
    def __init__(self, whole: PlainChanges, congruence: ArcCongruence) -> None:
        super().__init__(whole, congruence)
        self.signed, self._lowest, self._arcs = whole.signed, whole.lowest, congruence
        self._word = np.dtype((narrowest(self.width), (max(1, self.width),)))
        self.flip_type = JumpsBetweenClasses(self.width, self.signed, self._jumped)

    def _jumped(self, row: Row, value: int, leftwards: bool) -> Row:
        return self.row_at(self.congruence.step(self.places(row) or (), value - 1, leftwards))

    @cached_property
    def tree(self) -> GeneratingTree:  # type: ignore[override]
        return self._arcs.tree

    def wanted(self, rows: Block) -> NDArray[Any]:
        words = rows.astype(np.short) + (1 - self._lowest)
        return places_of(words, self.signed) if self.width else np.zeros((len(rows), 1))

    def _rows_of(self, words: Block) -> Block:
        return (words[:, : self.width] - (1 - self._lowest)).astype(self.dtype, copy=False)

    def rows_at(self, digits: NDArray[np.intc]) -> Block:
        return self._rows_of(written(self.new_walker(), digits, self._word))

    def cursor(self, index: int, backwards: bool) -> Walker:
        words = super().cursor(index, backwards)
        if self.width and self._lowest:
            return words
        return Converted(words, self._word, self._rows_of, self.row_type)


class RegionBottoms(Bottoms, Packing):
    whole: Crossings
    congruence: ShardCongruence

    def __init__(self, whole: Crossings, congruence: Congruence) -> None:
        super().__init__(whole, congruence)
        self.flip_type = BareFlips(self.width, self._crossed)

    def _crossed(self, row: Row, wall: int) -> Row:
        tower = self.whole.as_classes.tower
        level = int(np.searchsorted(tower.block_start, tower.slot[wall], "right")) - 1
        upwards = self.whole.negative(row)[wall] == self.whole.as_classes.region_at(())[wall]
        return self.row_at(self.congruence.step(self.places(row) or (), level, upwards))

    def _walkers(self, encoding: Encoding) -> "partial[ContractionWalker]":
        lattice, row = self.congruence.lattice, encoding.encode(self.whole.as_classes.region_at(()))
        tables = lattice.hyperplanes, self.congruence.contracted_edges
        edges, changes = lattice.exponents or [0], self.whole.changes(encoding)
        return partial(ContractionWalker, edges, tables, row, changes)

    @cached_property
    def tree(self) -> WalkedTree:  # type: ignore[override]
        return WalkedTree(max(1, len(self.whole.tree.radices)), self._walkers(self.whole.encoding))

    def wanted(self, rows: Block) -> NDArray[Any]:
        return (
            self.whole.as_classes.places_of(rows)
            if self.whole.tree.radices
            else np.zeros((len(rows), 1))
        )

    def packed_cursor(self, index: int, backwards: bool) -> Walker:
        return self.tree.start(self._walkers(Encoding.PACKED)(), index, backwards)
