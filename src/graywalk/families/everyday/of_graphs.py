"""The spanning trees of a graph, and the ideals of a partial order."""

import json
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

from graywalk import limits
from graywalk.arrangements.graphs.graph import Graph, as_graph
from graywalk.code.extras import OnGraph
from graywalk.code.form import Glyph, Object
from graywalk.code.gray_code import GrayCode
from graywalk.code.member_forms import GraphMembers
from graywalk.diagrams import everyday
from graywalk.diagrams.automaton import Automaton
from graywalk.errors import InputError
from graywalk.families.everyday import statistics
from graywalk.families.everyday.two_orders import in_either_order
from graywalk.orders.everyday.ideals import IdealRanking, Ideals
from graywalk.orders.everyday.spanning_trees import SpanningTrees, TreeCounts
from graywalk.posets.ideal_counts import depth_first
from graywalk.posets.poset import Poset, cycle_in, members
from graywalk.public import public


def _numbered(graph: Graph) -> tuple[Object, list[tuple[int, int]]]:
    """All its vertices, and its edges by the positions of their ends."""
    vertices = tuple(dict.fromkeys([*graph.vertices, *(v for edge in graph.edges for v in edge)]))
    position = {vertex: k for k, vertex in enumerate(vertices)}
    return vertices, [(position[u], position[v]) for u, v in graph.edges]


@public
def spanning_trees(graph: Any, gray: bool | None = None) -> GrayCode:
    """The spanning trees of a graph, with one edge exchanged for another a step.

    Args:
        graph: As for `acyclic_orientations`. Parallel edges count as different, and a loop is in no
            tree. A graph that is not connected, or has no vertex, gives an empty code.
        gray: False for the lexicographic order of rows, without flips.

    Returns:
        A `GrayCode` of tuples of some of `code.edges`. A row has 0 or 1 for each edge. A flip is an
        `Exchange` of two places in the row. The statistic is "leaves".

    Raises:
        InputError: If an edge is no pair.
        LimitError: If there are more than 5,000 edges.

    >>> list(spanning_trees([(1, 2), (2, 3), (1, 3)]))
    [((1, 2), (2, 3)), ((2, 3), (1, 3)), ((1, 2), (1, 3))]
    """
    graph = as_graph(graph, signed=False, loops=True)
    limits.TREE_EDGES.check(len(graph.edges), "the graph")
    vertices, edges = _numbered(graph)
    counts, form = TreeCounts(len(vertices), edges), _Edges(vertices, graph.edges)
    form.add_statistics(leaves=statistics.leaves(len(vertices), edges))
    automaton = partial(everyday.SpanningTrees, edges, counts.is_connected)
    arguments = ({"nodes": vertices, "edges": graph.edges},)
    call = "spanning_trees", arguments, f"{len(vertices)} vertices, {len(edges)} edges"
    return in_either_order(*call, gray, SpanningTrees(counts), counts, automaton, form)


@public
def ideals(relations: Any, gray: bool | None = None) -> GrayCode:
    """The sets that hold `a` whenever they hold `b`, for each given pair `(a, b)`.

    These are the order ideals, or down-sets, of a partial order. The order is Pruesse and Ruskey's,
    in which one or two members change a step.

    Args:
        relations: As for `linear_extensions`.
        gray: False for the lexicographic order of rows, without flips.

    Returns:
        A `GrayCode` of tuples of some of `code.vertices`. A row has 0 or 1 for each of those. The
        flip `(i, j)` changes entry i of the row, and entry j unless j is -1. The statistic is
        "size".

    Raises:
        InputError: If a relation is no pair, or if the pairs have a cycle.
        LimitError: If there are more than 5,000 elements.

    >>> ["".join(x) for x in ideals([("a", "c"), ("b", "c")])]
    ['', 'a', 'acb', 'ab', 'b']
    """
    graph = as_graph(relations, signed=False, directed=True)
    vertices, arcs = _numbered(graph)
    limits.POSET.check(len(vertices), "the relations")
    if (cycle := cycle_in([(a, b) for a, b in graph.edges if a != b])) is not None:
        raise InputError(
            f"the relations have the cycle {cycle}, so they are no partial order; make those one "
            "element, as networkx.condensation does"
        )
    poset = depth_first(len(vertices), [(a, b) for a, b in arcs if a != b])
    ranking, form = IdealRanking(poset), _Vertices(vertices, graph.edges)
    form.add_statistics(size=statistics.count_of_nonzero(form))
    arguments = ({"nodes": vertices, "edges": graph.edges},)
    call = "ideals", arguments, f"{len(vertices)} elements, {len(arcs)} relations"
    return in_either_order(*call, gray, Ideals(ranking), ranking, partial(_closed, poset), form)


def _closed(poset: Poset) -> Automaton:
    """Its bit masks go by the vertices, and not by the poset's own numbers."""
    numbers = sorted(range(len(poset.names)), key=poset.names.__getitem__)
    below, above = (
        [sum(1 << poset.names[k] for k in members(masks[number])) for number in numbers]
        for masks in (poset.below, poset.above)
    )
    return everyday.Ideals(below, above)


class _Vertices(GraphMembers, OnGraph):
    numbers_items_as_they_appear = True

    def __init__(self, vertices: Object, relations: Sequence[Object]) -> None:
        super().__init__(vertices, False, 1, len(vertices), transfers=False)
        self.vertices, self.edges = vertices, relations


class _Edges(GraphMembers, OnGraph):
    """In text an edge is `u--v`, and may be read either way round."""

    def __init__(self, vertices: Object, edges: Object) -> None:
        super().__init__(edges, True, 1, min(len(edges), max(0, len(vertices) - 1)), transfers=True)
        self.vertices, self.edges, self.glyph = vertices, edges, Glyph("subgraph")

    def word(self, symbol: Any) -> str:
        words = map(super().word, symbol)
        return "--".join(json.dumps(w) if "-" in w and w[0] != '"' else w for w in words)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        backwards = list(enumerate(self.edges))[::-1]
        return {self.word(edge[::way]): k for way in (-1, 1) for k, edge in backwards}

    def labels(self) -> list[str]:
        return list(map(self.word, self.edges))
