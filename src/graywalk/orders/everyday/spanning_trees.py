"""The spanning trees of a graph. A row has a bit for each edge."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.extras import Row
from graywalk.engine.everyday.spanning_trees import TreeWalker
from graywalk.engine.neighbours import of_entries
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.walker import Walker
from graywalk.orders.everyday.ranking import Ranking
from graywalk.orders.everyday.transfers import ByTransfers
from graywalk.orders.flip_types import Transfers

Edges = Sequence[tuple[int, int]]


def greedy_forest(edges: Edges, offered: Sequence[int]) -> list[int]:
    """The numbers of those `offered` edges that close no cycle with earlier ones (Kruskal)."""
    parents: dict[int, int] = {}

    def root(vertex: int) -> int:
        while (parent := parents.get(vertex, vertex)) != vertex:
            parents[vertex] = vertex = parents.get(parent, parent)
        return vertex

    taken = []
    for k in offered:
        if (one := root(edges[k][0])) != (other := root(edges[k][1])):
            parents[one] = other
            taken.append(k)
    return taken


class Bases(NamedTuple):
    """Some bases of a regular matroid, by Kirchhoff's theorem.

    `size` is the determinant of the Gram matrix of the elements' vectors, and `adjugate` is its
    adjugate. To contract or delete an element changes both by a term of rank 1.
    """

    size: int
    adjugate: NDArray[Any]

    def image(self, vector: NDArray[np.int8]) -> tuple[int, NDArray[Any]]:
        """How many have this element, and the adjugate times its vector."""
        at = np.flatnonzero(vector)
        signs = vector[at].astype(object)
        image = (self.adjugate[:, at] * signs).sum(axis=1)
        return int((image[at] * signs).sum()), image

    def part(self, has_element: bool, with_it: int, image: NDArray[Any]) -> "Bases":
        count = with_it if has_element else self.size - with_it
        if count == self.size or count < 2:  # the adjugate of one basis is not needed
            return Bases(count, self.adjugate)
        change = np.outer(-image if has_element else image, image)
        return Bases(count, (count * self.adjugate + change) // self.size)


class TreeCounts(Ranking):
    """`tree` has the first spanning tree that the edges give, and `others` the rest.

    `cycles[j]` is the signed cycle that the j-th of the others closes with it. That represents the
    graph's matroid, and its transpose represents the dual. Whichever has the lower rank is used.
    """

    def __init__(self, vertices: int, edges: Edges) -> None:
        self.width, self._edges, self._vertices = len(edges), edges, vertices
        self.tree = greedy_forest(edges, range(len(edges)))
        self.others = sorted(set(range(len(edges))).difference(self.tree))
        self.is_connected = len(self.tree) == vertices - 1
        self._is_dual = len(self.others) < len(self.tree)

    @cached_property
    def cycles(self) -> NDArray[np.int8]:
        """From each vertex's signed path to the vertex 0."""
        paths = np.zeros((self._vertices, len(self.tree)), np.int8)
        adjacent: list[list[tuple[int, int, int]]] = [[] for _ in range(self._vertices)]
        for i, (u, v) in enumerate(map(self._edges.__getitem__, self.tree)):
            adjacent[u].append((v, i, 1))
            adjacent[v].append((u, i, -1))
        stack = [(0, -1)]
        while stack:
            vertex, came_by = stack.pop()
            for other, i, sign in adjacent[vertex]:
                if i != came_by:
                    paths[other] = paths[vertex]
                    paths[other, i] = sign
                    stack.append((other, i))
        ends = np.array([self._edges[k] for k in self.others], int).reshape(-1, 2)
        return paths[ends[:, 1]] - paths[ends[:, 0]]  # type: ignore[no-any-return]

    @cached_property
    def _vectors(self) -> NDArray[np.int8]:
        basis, rest = (self.others, self.tree) if self._is_dual else (self.tree, self.others)
        vectors = np.zeros((self.width, len(basis)), np.int8)
        vectors[basis, range(len(basis))] = 1
        vectors[rest] = self.cycles.T if self._is_dual else self.cycles
        return vectors

    @cached_property
    def _gram(self) -> Any:
        import flint

        vectors = self._vectors.astype(float)  # all sums are small, and so exact
        return flint.fmpz_mat((vectors.T @ vectors).astype(int).tolist())

    @cached_property
    def size(self) -> int:
        if not (self.is_connected and self.others and self.tree):
            return int(self.is_connected)
        return int(self._gram.det())

    @cached_property
    def start(self) -> Bases:
        if self.size < 2:
            return Bases(self.size, np.zeros((0, 0), object))
        entries = [int(entry.p) for entry in (self._gram.inv() * self.size).entries()]
        return Bases(self.size, np.array(entries, object).reshape(self._gram.nrows(), -1))

    def halves(self, trees: Bases, edge: int) -> tuple[int, Any]:
        """How many of some trees have this edge, and a function from its bit to those trees."""
        with_it, image = trees.image(self._vectors[edge])

        def half(bit: bool) -> Bases:
            return trees.part(bit != self._is_dual, with_it, image)

        return trees.size - with_it if self._is_dual else with_it, half

    def holds(self, row: Row) -> bool:
        chosen = np.flatnonzero(row).tolist()
        is_forest = greedy_forest(self._edges, chosen) == chosen
        return is_forest and len(chosen) == self._vertices - 1

    def row(self, index: int) -> Row:
        """Once one tree is left, it is the one that takes edges from the end."""
        trees, row = self.start, list[int]()
        while trees.size > 1 and index:
            with_it, half = self.halves(trees, len(row))
            row.append(int(index >= trees.size - with_it))
            index, trees = index - row[-1] * (trees.size - with_it), half(bool(row[-1]))
        offered = [*np.flatnonzero(row).tolist(), *range(self.width - 1, len(row) - 1, -1)]
        chosen = set(greedy_forest(self._edges, offered))
        return [int(edge in chosen) for edge in range(self.width)]

    def index(self, row: Row) -> int | None:
        if not self.holds(row):
            return None
        trees, index = self.start, 0
        for edge, bit in enumerate(row):
            if trees.size > 1:
                with_it, half = self.halves(trees, edge)
                index, trees = index + bit * (trees.size - with_it), half(bool(bit))
        return index


class SpanningTrees(ByTransfers):
    """In the order of `engine/everyday/spanning_trees.py`, from the first tree of `counts`."""

    def __init__(self, counts: TreeCounts) -> None:
        super().__init__()
        self._counts, self.width = counts, counts.width
        self.flip_type = Transfers(self.width)

    @property
    def size(self) -> int:
        return self._counts.size

    @cached_property
    def _matrix(self) -> NDArray[np.ulonglong]:
        counts = self._counts
        octets = np.packbits(counts.cycles.T != 0, 1, "little")
        octets = np.pad(octets, ((0, 0), (8, -octets.shape[1] % 8)))
        matrix = np.ascontiguousarray(octets).view("<u8").astype(np.ulonglong)
        matrix[:, 0] = counts.tree
        matrix = matrix[matrix[:, 1:].any(axis=1)]
        limits.require_memory(self.width * matrix.nbytes, "the walk", "take a smaller graph")
        return matrix

    def _descend(self, index: int, row: Row | None, backwards: bool) -> tuple[int, Row, Walker]:
        """To a row if it is given, and else to an index. An end of the listing needs no counts.

        `chosen` is the current minor's tree A, and the walk `passed` so many trees before it.
        """
        counts, walker = self._counts, TreeWalker(self._matrix, self._counts.others, backwards)
        wanted = self.size - 1 - index if backwards else index
        chosen, passed, trees = set(counts.tree), 0, None
        while (exchange := walker.exchange()) is not None:
            e, f, is_reversed = exchange
            keeps_edge = not is_reversed
            if row is not None or passed < wanted:
                trees = trees or counts.start
                with_it, half = counts.halves(trees, e)
                earlier = trees.size - with_it if is_reversed else with_it
                keeps_edge = bool(row[e]) if row else (passed + earlier > wanted) != is_reversed
                passed, trees = passed + earlier * (keeps_edge == is_reversed), half(keeps_edge)
            walker.descend(keeps_edge)
            if not keeps_edge:
                chosen ^= {e, f}
        return passed, [int(edge in chosen) for edge in range(self.width)], walker

    def start(self, index: int, backwards: bool) -> tuple[Row, Walker]:
        return self._descend(index, None, backwards)[1:]

    def holds(self, row: Row) -> bool:
        return self._counts.holds(row)

    def index(self, row: Row) -> int | None:
        return self._descend(0, row, False)[0] if self.holds(row) else None

    def moves(self) -> Moves:
        return of_entries.Transfers([0] * self.width, [1] * self.width, are_sorted=False)
