"""Elimination trees, as in part IV of "Combinatorial generation via permutation languages"."""

from typing import Any

from graywalk.arguments import gray_alone
from graywalk.arrangements.graphs.elimination import elimination_ordering
from graywalk.arrangements.graphs.graph import as_graph
from graywalk.arrangements.graphs.hypergraphs import vertices_of
from graywalk.code.family import Family
from graywalk.code.form import Glyph
from graywalk.code.gray_code import GrayCode
from graywalk.code.vertex_form import VertexForm
from graywalk.errors import ANY_ORDER, NotSupersolvableError, brief_list
from graywalk.orders.rotations import EliminationTrees
from graywalk.public import public


@public
def elimination_trees(graph: Any, gray: bool = True) -> GrayCode:
    """The elimination trees of a graph, with one rotation a step.

    Such a tree has any vertex as its root, and below it one for each component of the rest.

    Args:
        graph: A networkx, igraph or SageMath graph, or an iterable of edges.
        gray: False to take a graph that is not chordal, in any order and without flips.

    Returns:
        A `GrayCode`. An object has the parent of each of `code.vertices`, with None for a root. A
        flip is a `Rotation` of their positions.

    Raises:
        NotSupersolvableError: If `gray` is true and the graph is not chordal.

    >>> code = elimination_trees([("a", "b"), ("b", "c")])
    >>> code.size, code[0], next(code.flips()), code[1]
    (5, (None, 'a', 'b'), Rotation(up=2, down=1), (None, 'c', 'a'))
    """
    graph, gray = as_graph(graph, signed=False), gray_alone(gray)
    position = {vertex: k for k, vertex in enumerate(vertices_of(graph))}
    vertices, adjacent = tuple(position), [set[int]() for _ in position]
    for u, v in graph.edges:
        adjacent[position[u]].add(position[v])
        adjacent[position[v]].add(position[u])
    ordering, cycle = elimination_ordering([dict.fromkeys(sorted(near)) for near in adjacent])
    if gray and (witness := tuple(vertices[k] for k in cycle)):
        cause = f"the graph is not chordal: the cycle {brief_list(witness)} has no chord"
        raise NotSupersolvableError(cause, witness, ANY_ORDER)
    order = EliminationTrees(list(map(sorted, adjacent)), None if cycle else ordering)
    form = VertexForm(vertices, graph.edges, list(map(str, vertices)), -1, Glyph("forest"))
    arguments = {"nodes": vertices, "edges": graph.edges}, gray
    summary = f"{len(vertices)} vertices, {len(graph.edges)} edges"
    return GrayCode(Family("elimination_trees", arguments, summary, order, form, gray))
