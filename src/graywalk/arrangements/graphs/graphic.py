"""The arrangement of a (signed) graph: the edge (u, v, s) has the normal x_v - s·x_u.

An elimination ordering gives the chain without algebra. A vertex's block is its *star*, the edges
to earlier vertices, and its fibre slides that vertex's coordinate.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import chain as joined
from typing import Any

from graywalk import limits
from graywalk.arrangements.graphs.elimination import elimination_ordering, signed_elimination
from graywalk.arrangements.graphs.graph import Graph
from graywalk.arrangements.hyperplanes import WAY_OUT, Hyperplanes
from graywalk.arrangements.linear_algebra.exact import ExactAlgebra
from graywalk.arrangements.linear_algebra.interface import LinearAlgebra, Vector
from graywalk.arrangements.recognition.chain import Chain, Copies, Run
from graywalk.arrangements.recognition.coatoms import recognise
from graywalk.engine.cones.counting import small_inputs
from graywalk.errors import NotSupersolvableError, brief_list

Star = tuple[int, list[int]]
"""A vertex and its edges to earlier vertices, in the input's order."""


class GraphicArrangement(Hyperplanes):
    def __init__(self, graph: Graph, signed: bool) -> None:
        self.signed, self.is_graphic = signed, not signed
        pairs = [edge[:2] for edge in graph.edges] if signed else graph.edges
        self.vertices = tuple(dict.fromkeys(joined(graph.vertices, joined.from_iterable(pairs))))
        limits.VERTICES.check(len(self.vertices), "the graph")
        number = {vertex: index for index, vertex in enumerate(self.vertices)}
        self.edges = graph.edges
        self.width, self.columns = len(graph.edges), len(self.vertices)
        self._tail = [number[edge[0]] for edge in graph.edges]
        self._head = [number[edge[1]] for edge in graph.edges]
        self._sign = [edge[2] for edge in graph.edges] if signed else [1] * self.width
        self._is_chordal: bool | None = None
        self._count: int | None = None
        if not signed and self.columns <= small_inputs.MOST_VERTICES:
            self._is_chordal, self._count = small_inputs.of_a_graph(
                self._tail, self._head, self.columns
            )

    @property
    def is_supersolvable(self) -> bool:
        return super().is_supersolvable if self._is_chordal is None else self._is_chordal

    @property
    def known_count(self) -> int | None:
        return self._count

    @cached_property
    def _edges_at(self) -> list[dict[Any, int]]:
        """Each vertex's first edges, by other end and sign, or without signs by the end alone."""
        edges_at: list[dict[Any, int]] = [{} for _ in self.vertices]
        for row, (u, v, s) in enumerate(zip(self._tail, self._head, self._sign)):
            first = edges_at[u].setdefault((v, s) if self.signed else v, row)
            edges_at[v][(u, s) if self.signed else u] = first
        return edges_at

    def _coefficient(self, row: int, vertex: int) -> int:
        return 1 if self._head[row] == vertex else -self._sign[row]

    @cached_property
    def copies(self) -> Copies:
        copies, edges_at = Copies(list(range(self.width)), [1] * self.width), self._edges_at
        for row, (u, v, s) in enumerate(zip(self._tail, self._head, self._sign)):
            if (first := edges_at[u][(v, s) if self.signed else v]) != row:
                copies.first[row], copies.sign[row] = first, self._coefficient(first, v)
        return copies

    @cached_property
    def normals(self) -> list[Vector]:
        return [{u: -s, v: 1} for u, v, s in zip(self._tail, self._head, self._sign)]

    def linear_algebra(self) -> LinearAlgebra:
        limits.ROWS.check(
            self.width, "the edges of a signed or wide graph that has no elimination order"
        )
        return ExactAlgebra(self.normals)

    @cached_property
    def rank(self) -> int:
        """The number of vertices, less one for each balanced component."""
        side: dict[int, int] = {}
        rank = self.columns
        for start in range(self.columns):
            if start in side:
                continue
            side[start], queue, balanced = 1, [start], True
            for vertex in queue:
                for row in self._edges_at[vertex].values():
                    other = self._tail[row] + self._head[row] - vertex
                    if other not in side:
                        queue.append(other)
                    expected = side[vertex] * self._sign[row]
                    balanced &= side.setdefault(other, expected) == expected
            rank -= balanced
        return rank

    @cached_property
    def _rule_maker(self) -> Any:
        if self.signed:
            return super()._rule_maker
        from graywalk.engine.cones.rules.choice import graph_rule_maker

        ends = [(self._tail[row], self._head[row]) for row in self.planes]
        return graph_rule_maker(ends, self._options)

    @property
    def ends(self) -> list[tuple[int, int]]:
        """Each edge's tail and head, as positions in `vertices`."""
        return list(zip(self._tail, self._head))

    @property
    def signs(self) -> list[int]:
        return self._sign

    @cached_property
    def _inspector_maker(self) -> Any:
        return super()._inspector_maker if self.signed else self.orientation_inspector(self.width)

    def orientation_inspector(self, width: int) -> Any:
        """What makes one, for rows of the first `width` edges. Later edges always run as listed."""
        from graywalk.engine.output.orientations import OrientationInspector

        firsts = enumerate(self.copies.first)
        columns = [row if row == first < width else -1 for row, first in firsts]
        return partial(OrientationInspector, self.ends, self.columns, width, columns)

    @cached_property
    def _sweep(self) -> Any:
        from graywalk.arrangements.graphs.colourings import Sweep

        ends = [set(at) if self.signed else {(v, 1) for v in at} for at in self._edges_at]
        return Sweep(ends, self.signed)

    def whitney_numbers(self, most: float = math.inf, count: Any = None) -> list[int] | None:
        if self._whitney is None and not isinstance(self.verdict, Chain):
            sweep = self._sweep.whitney_numbers
            self._whitney = sweep() if count is None else count.as_a_whole(partial(sweep, count))
        return super().whitney_numbers(most, count) if self._whitney is None else self._whitney

    def count_regions(self, most: float = math.inf) -> int | None:
        if (swept := self._sweep.regions()) is not None:
            return int(swept)
        numbers = super().whitney_numbers(most)
        return None if numbers is None else sum(numbers)

    @property
    def coordinate_names(self) -> Sequence[str]:
        return list(map(str, self.vertices))

    @cached_property
    def verdict(self) -> Chain | NotSupersolvableError:
        if self.signed:
            order = signed_elimination(self._edges_at)
        else:
            order, cycle = elimination_ordering(self._edges_at)
            if cycle:
                witness = tuple(self.vertices[vertex] for vertex in cycle)
                evidence = f"the cycle {brief_list(witness)} has no chord"
                plain = "this graph is not chordal, so its arrangement is not supersolvable"
                return NotSupersolvableError(f"{plain}: {evidence}", witness, WAY_OUT)
        place = {vertex: index for index, vertex in enumerate(order)}
        rows_at: list[list[int]] = [[] for _ in range(len(order) + 1)]
        for row in self.copies.distinct():
            latest = max(place.get(self._tail[row], -1), place.get(self._head[row], -1))
            rows_at[latest].append(row)
        core = self._core(rows_at[-1])
        if isinstance(core, NotSupersolvableError):
            return core
        return self._stack(core, [star for star in zip(order, rows_at) if star[1]])

    def _core(self, rows: list[int]) -> Chain | NotSupersolvableError:
        """General recognition, for the edges of a signed graph that elimination leaves."""
        limits.ROWS.check(len(rows), "the part of the graph without an elimination ordering")
        found = recognise(ExactAlgebra([self.normals[row] for row in rows]), range(len(rows)), None)
        if not isinstance(found, Chain):
            (witness,) = self.copies.expand([[rows[index] for index in found]])
            evidence = f"the flat of edges {brief_list(witness)} (from 0) has no modular coatom"
            plain = "the arrangement of this signed graph is not supersolvable"
            return NotSupersolvableError(f"{plain}: {evidence}", witness, WAY_OUT)
        return Chain(
            [[rows[index] for index in block] for block in found.blocks],
            {rows[index]: sign for index, sign in found.base.items()},
            lambda: [(rows[lower], [rows[i] for i in run]) for lower, run in found.runs()],
            found.directions,
        )

    def _stack(self, core: Chain, stars: Sequence[Star]) -> Chain:
        base = dict(core.base)
        for vertex, rows in stars:
            upwards = self._coefficient(rows[0], vertex)
            for row in rows:
                base[row] = upwards * self._coefficient(row, vertex)

        def runs() -> Iterator[Run]:
            triangles = sum(len(rows) * (len(rows) - 1) // 2 for _, rows in stars)
            limits.TRIANGLES.check(triangles, "the graph")
            yield from core.runs()
            for vertex, rows in stars:
                if len(rows) > 1:
                    yield from self._star_runs(vertex, rows, base)

        return Chain(
            [*core.blocks, *(rows for _, rows in stars)],
            base,
            runs,
            lambda: [*core.directions(), *({vertex: 1} for vertex, _ in stars)],
        )

    def _star_runs(self, vertex: int, rows: list[int], base: dict[int, int]) -> Iterator[Run]:
        """The edge to u with sign s is crossed where x_vertex passes s·x_u, and a loop at 0."""
        upwards = self._coefficient(rows[0], vertex)
        loop = self._edges_at[vertex].get((vertex, -1))
        arms = [
            (self._tail[r] + self._head[r] - vertex, self._sign[r], r) for r in rows if r != loop
        ]
        for index, (u, s, row) in enumerate(arms):
            for w, t, other in arms[:index]:
                lower = self._edges_at[u][(w, s * t) if self.signed else w]
                run = (row, other) if u != w or loop is None else (row, loop, other)
                yield lower, run[:: upwards * s * self._coefficient(lower, u) * base[lower]]
            if loop is not None and (vertex, -s) not in self._edges_at[u]:
                lower = self._edges_at[u][u, -1]
                yield lower, (row, loop)[:: upwards * s * base[lower]]
