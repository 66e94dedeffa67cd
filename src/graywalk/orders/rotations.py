"""The elimination trees of a graph on 0..n-1. A row is each vertex's parent, or -1."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.graphs.subgraphs import Subgraphs
from graywalk.code.extras import Block, Vertices
from graywalk.engine.neighbours import of_graphs
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.uneven.rules.graphs.eliminations import RootWalker, RotatingWalker
from graywalk.engine.uneven.two_ended_tree import TwoEndedTree
from graywalk.engine.uneven.walker import UnevenWalker
from graywalk.orders.flip_types import Rotations
from graywalk.orders.uneven_order import UnevenOrder


class EliminationTrees(UnevenOrder, Vertices):
    """By the zigzag if a perfect elimination `ordering` is given, and else root by root."""

    tree: TwoEndedTree

    def __init__(self, adjacent: Sequence[Sequence[int]], ordering: Sequence[int] | None) -> None:
        self.width = n = len(adjacent)
        self.dtype, self._adjacent = narrowest(n), adjacent
        self.flip_type = Rotations(adjacent)
        self._prefixes: list[int] = []
        self._subgraphs = Subgraphs(adjacent)
        least = self._subgraphs.least_elimination_trees()
        if ordering is None:
            self._rule: Any = partial(RootWalker, self.dtype.itemsize, adjacent)
            self.tree = TwoEndedTree(n - 1, self._rule, self._count, lambda: [1] * (n - 1), least)
            return
        vertices, cliques, earlier = [], [], 0
        for vertex in ordering:
            if clique := [other for other in adjacent[vertex] if earlier >> other & 1]:
                vertices.append(vertex)
                cliques.append(clique)
                self._prefixes.append(earlier)
            earlier |= 1 << vertex
        # A tree needs a level, so a graph without edges gets one for a vertex past the row's end.
        self._rule = partial(
            RotatingWalker, n, self.dtype.itemsize, vertices or [n], cliques or [[]]
        )
        self.tree = TwoEndedTree(
            len(vertices) or 1, self._rule, self._count, self._last_headings, least
        )

    def _count(self) -> int:
        return self._subgraphs.elimination_trees((1 << self.width) - 1)

    def _last_headings(self) -> list[int]:
        """A level turns once for each tree of the vertices before it."""
        return [1 if self._subgraphs.elimination_trees(bits) % 2 else -1 for bits in self._prefixes]

    def new_walker(self) -> UnevenWalker:
        return self.tree.walker()

    def wanted(self, rows: Block) -> NDArray[Any]:
        """The depths, by doubling. The column -1 stands above all roots."""
        above = np.pad(rows, ((0, 0), (0, 1)), constant_values=-1).astype(np.intp)
        depths = (above >= 0).astype(np.intc)
        above = (above % above.shape[1] + np.arange(0, above.size, above.shape[1])[:, None]).ravel()
        for _ in range(self.width.bit_length()):
            depths, above = depths + depths.take(above).reshape(depths.shape), above.take(above)
        return depths

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        """One arc turns round, and apart from its ends only children of the riser change."""
        old, new, labels = rows[:-1], rows[1:], np.arange(self.width)
        if not self.width:
            return np.zeros(len(old), bool)
        turned = (old >= 0) & (np.take_along_axis(new, old.astype(np.intp), axis=1) == labels)
        up = turned.argmax(axis=1)[:, None]
        down = np.take_along_axis(old, up, axis=1)
        lifted = new == np.take_along_axis(old, down.astype(np.intp), axis=1)
        handed = (old == new) | ((old == up) & (new == down)) | (labels == down)
        return turned.any(axis=1) & np.where(labels == up, lifted, handed).all(axis=1)  # type: ignore[no-any-return]

    moves_are_listed = True

    def moves(self) -> Moves:
        return of_graphs.Rotations(self._adjacent)

    @cached_property
    def dimension(self) -> int:  # type: ignore[override]
        return sum(parent >= 0 for parent in self.row(0))

    def coordinates(self, rows: Block) -> NDArray[Any]:
        """For each vertex, the connected sets that it is on top of, as in Postnikov's sum."""
        points = []
        for parents, rising in zip(rows.tolist(), np.argsort(-self.wanted(rows)[:, :-1]).tolist()):
            subtrees = [1 << vertex for vertex in range(self.width + 1)]
            for vertex in rising:
                subtrees[parents[vertex]] |= subtrees[vertex]
            points.append(list(map(self._subgraphs.tubes, range(self.width), subtrees)))
        return np.array(points, np.int64 if self.width < 64 else object).reshape(rows.shape)
