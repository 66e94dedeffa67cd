"""The classes of a congruence on a simplicial arrangement, held in memory by their bottoms."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, ListedLattice, Row
from graywalk.code.order import Order
from graywalk.diagrams.automaton import runs
from graywalk.flip_graphs.graph import Graph
from graywalk.flip_graphs.hamiltonian import NoneExistsError, hamiltonian_order
from graywalk.lattices.simplicial.classes import Classes
from graywalk.orders.flip_types import BareFlips
from graywalk.orders.in_memory import InMemory


def _zigzag(bottoms: NDArray[np.bool_], levels: NDArray[Any]) -> NDArray[Any]:
    """The paper's order: each fibre is walked up and down by turns."""
    ranks = np.zeros(len(bottoms), np.int64)
    for level in np.unique(levels):
        places = bottoms[:, levels == level].sum(axis=1)
        keys = ranks * (2 * len(levels) + 1) + np.where(ranks % 2, -places, places)
        ranks = np.unique(keys, return_inverse=True)[1]
    return np.argsort(ranks)


def _gray_order(classes: Classes, levels: NDArray[Any]) -> NDArray[Any] | None:
    """The zigzag is a path if the base region is canonical. From another, one is sought."""
    graph = Graph.of_pairs(classes.covers, len(classes.bottoms))
    order = _zigzag(classes.bottoms, levels)
    if graph.has_edges(order[:-1], order[1:]).all():
        return order
    with suppress(NoneExistsError):
        return hamiltonian_order(graph, False, lambda *_: None)
    return None


class ListedClasses(InMemory, ListedLattice):
    """A row is the `base` region's, with the sides changed that a bottom has crossed.

    If the arrangement is supersolvable, `levels` has the block of each column. `_order` has the
    class at each index, and `_place` is its inverse.
    """

    def __init__(self, whole: Order, base: Block, classes: Classes, levels: Any) -> None:
        self._base, self._classes = base, classes
        order = None if levels is None else _gray_order(classes, levels)
        self.has_flips = order is not None
        self._order = np.arange(len(classes.bottoms)) if order is None else order
        self._place = np.argsort(self._order)
        super().__init__(self._rows_of(classes.bottoms[self._order]), whole)
        self.flip_type, self.negative = BareFlips(self.width, self._crossed), -1

    def _rows_of(self, crossed: NDArray[np.bool_]) -> Block:
        return np.where(crossed, -self._base, self._base)

    def _class_of(self, row: Row) -> int:
        return self._classes.class_of(np.not_equal(row, self._base))

    def _bottom(self, number: int) -> Row:
        return list(self.rows[self._place[number]].tolist())

    @property
    def base(self) -> Row:
        return list(self._base.tolist())

    def bottom(self, row: Row) -> Row:
        return self._bottom(self._class_of(row))

    def top(self, row: Row) -> Row:
        return list(self._rows_of(self._classes.top(self._class_of(row))).tolist())

    def members(self, row: Row) -> Block:
        return self._rows_of(self._classes.members(self._class_of(row)))

    def join(self, row: Row, other: Row) -> Row:
        return self._bottom(self._classes.join(self._class_of(row), self._class_of(other)))

    def meet(self, row: Row, other: Row) -> Row:
        return self._bottom(self._classes.meet(self._class_of(row), self._class_of(other)))

    @cached_property
    def covers(self) -> NDArray[Any]:  # type: ignore[override]
        return np.column_stack([self._place[self._classes.covers], self._classes.walls])

    @cached_property
    def _graph(self) -> tuple[Graph, NDArray[Any]]:
        """With the wall of each arc."""
        arcs = np.vstack([self.covers, self.covers[:, [1, 0, 2]]])
        return Graph.of_pairs(self.covers[:, :2], self.size), arcs[np.lexsort(arcs.T[1::-1]), 2]

    def _arcs_from(self, rows: Block) -> tuple[NDArray[Any], NDArray[Any]]:
        starts, at = self._graph[0].starts, self.indices(rows)
        return runs(starts[at], starts[at + 1] - starts[at])

    def neighbours(self, rows: Block) -> tuple[NDArray[Any], Block]:
        tails, arcs = self._arcs_from(rows)
        return tails, self.rows[self._graph[0].heads[arcs]]

    def flip_pairs(self, rows: Block | None) -> NDArray[Any]:
        return self.covers[:, :2] if rows is None else self.pairs_by_neighbours(rows)

    def fewest_flips(self, rows: Block, row: Block) -> None:
        return None

    def _walls_along(self, rows: Block) -> NDArray[Any]:
        """Between each row and the next, or -1 where they are no neighbours."""
        (graph, walls), found = self._graph, np.full(max(0, len(rows) - 1), -1)
        tails, arcs = self._arcs_from(rows[:-1])
        is_next = graph.heads[arcs] == self.indices(rows[1:])[tails]
        found[tails[is_next]] = walls[arcs[is_next]]
        return found

    def flips_along(self, rows: Block) -> NDArray[Any]:
        return self._walls_along(rows)

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        return self._walls_along(rows) >= 0

    def _crossed(self, row: Row, wall: int) -> Row:
        (graph, walls), arcs = self._graph, self._arcs_from(np.array([row], self.dtype))[1]
        return list(self.rows[graph.heads[arcs[walls[arcs] == wall][0]]].tolist())
