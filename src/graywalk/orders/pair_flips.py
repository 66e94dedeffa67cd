"""The acyclic orientations of a hypergraph on 0..n-1. A row is the head of each hyperedge."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.extras import Block, Vertices
from graywalk.engine.neighbours import of_graphs
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.uneven.rules.graphs.heads import HeadWalker, PairFlipWalker
from graywalk.engine.uneven.walked_tree import WalkedTree
from graywalk.engine.uneven.walker import UnevenWalker
from graywalk.orders.flip_types import PairFlips
from graywalk.orders.uneven_order import UnevenOrder


class Heads(UnevenOrder, Vertices):
    """By the zigzag if a hyperfect `ordering` is given, and else hyperedge by hyperedge."""

    tree: WalkedTree

    def __init__(self, n: int, edges: list[list[int]], ordering: Sequence[int] | None) -> None:
        self.width, self.dtype, self._n, self._edges = len(edges), narrowest(n), n, edges
        self.flip_type = PairFlips(n, edges)
        if ordering is None:
            limits.require_memory(len(edges) * n * n // 8, "the walk", "use fewer hyperedges")
            self._rule: Any = partial(HeadWalker, n, self.dtype.itemsize, edges)
            self.tree = WalkedTree(len(edges), self._rule)
            return
        place, completed = np.argsort(ordering), {vertex: list[int]() for vertex in ordering}
        for k, edge in enumerate(edges):
            completed[max(edge, key=place.__getitem__)] += [k] * (len(edge) > 1)
        # A tree needs a level, so where there is no choice it gets one for a spare vertex.
        levels = {vertex: own for vertex, own in completed.items() if own} or {n: []}
        self._rule = partial(
            PairFlipWalker, n, self.dtype.itemsize, edges, list(levels), list(levels.values())
        )
        self.tree = WalkedTree(len(levels), self._rule)

    def new_walker(self) -> UnevenWalker:
        return self.tree.walker()

    def wanted(self, rows: Block) -> NDArray[Any]:
        return rows

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        """If all that change go from one old head to one new, acyclicity makes it a pair flip."""
        pairs = np.where(rows[:-1] == rows[1:], 0, rows[:-1].astype(int) * self._n + rows[1:])
        largest = pairs.max(axis=1, initial=0, keepdims=True)
        return (largest[:, 0] > 0) & ((pairs == 0) | (pairs == largest)).all(axis=1)  # type: ignore[no-any-return]

    def moves(self) -> Moves:
        return of_graphs.PairFlips(self._edges)

    @cached_property
    def dimension(self) -> int:  # type: ignore[override]
        import networkx

        graph = networkx.Graph((edge[0], vertex) for edge in self._edges for vertex in edge)
        return len(graph) - int(networkx.number_connected_components(graph))

    def coordinates(self, rows: Block) -> NDArray[Any]:
        """Of how many hyperedges each vertex is the head."""
        cells = rows + self._n * np.arange(len(rows))[:, None]
        return np.bincount(cells.ravel(), minlength=len(rows) * self._n).reshape(len(rows), self._n)
