"""The classes of a congruence, each by its bottom and each one cover from the last."""

from collections import deque
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Classes, Packing
from graywalk.code.order import Row
from graywalk.engine.even.ranks import places_of
from graywalk.engine.neighbours import of_words
from graywalk.engine.neighbours.moves import Moves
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

    moves_are_listed = True

    def flipped(self, row: Row) -> Iterator[Row]:
        places, congruence = self.places(row) or (), self.congruence
        return map(
            self.row_at, [*congruence.lower_covers(places), *congruence.upper_covers(places)]
        )

    def candidates(self, rows: Block) -> tuple[NDArray[Any], NDArray[Any], Block]:
        """Without a table of all bottoms, only the congruence knows the classes."""
        return self.candidates_in_python(rows)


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

    def moves(self) -> Moves:
        return of_words.LowerCovers(self.width, self.signed, self._lowest)

    def flips_along(self, rows: Block) -> NDArray[Any]:
        """The least value whose place changes, and the change in the smaller entries before it."""
        values = (np.diff(self.wanted(rows), axis=0) != 0).argmax(axis=1)[:, None] + 1
        words = rows.astype(np.short) + (1 - self._lowest)
        words = np.hstack([-words[:, ::-1], words]) if self.signed else words

        def smaller_before(words: Block) -> Any:
            return ((words < values) & ((words == values).cumsum(axis=1) == 0)).sum(axis=1)

        return np.column_stack([values, smaller_before(words[1:]) - smaller_before(words[:-1])])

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

    def _nodes(self, rows: Block) -> NDArray[Any]:
        """For each row and each number of blocks from 0, the number of its region in the tables."""
        nodes = [np.zeros(len(rows), np.int64)]
        for places, exponent in zip(self.wanted(rows).T, self.congruence.lattice.exponents):
            nodes.append(nodes[-1] * (exponent + 1) + places)
        return np.column_stack(nodes)

    def flip_pairs(self, rows: Block | None) -> NDArray[Any]:
        """Each region gets its class's bottom by following contracted edges down."""
        rows, tables = self.all_rows() if rows is None else rows, self.congruence.lattice.tables
        (covers,) = deque(tables.covers(), maxlen=1)
        is_contracted = self.congruence.contracted_edges[covers.edge] != 0
        bottoms = np.arange(tables.size)
        bottoms[covers.upper[is_contracted]] = covers.lower[is_contracted]
        while (bottoms != (lower := bottoms[bottoms])).any():
            bottoms = lower
        numbers = np.full(tables.size, -1)
        numbers[self._nodes(rows)[:, -1]] = np.arange(len(rows))
        pairs = np.column_stack([numbers[bottoms[covers.lower]], numbers[covers.upper]])
        return pairs[(pairs >= 0).all(axis=1)]

    def flips_along(self, rows: Block) -> NDArray[Any]:
        """In the lowest fibre where they part, the hyperplane just below the higher one."""
        lattice, places, each = self.congruence.lattice, self.wanted(rows), np.arange(len(rows) - 1)
        levels = (places[:-1] != places[1:]).argmax(axis=1)
        higher = np.maximum(places[each, levels], places[each + 1, levels])
        edges = self._nodes(rows)[each, levels] * np.array(lattice.exponents)[levels] + higher - 1
        return lattice.hyperplanes[np.array(lattice.tables.starts)[levels] + edges]  # type: ignore[no-any-return]

    def packed_cursor(self, index: int, backwards: bool) -> Walker:
        return self.tree.start(self._walkers(Encoding.PACKED)(), index, backwards)
