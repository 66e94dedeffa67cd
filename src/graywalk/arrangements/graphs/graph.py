"""A graph as a checked list of edges."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from graywalk import limits
from graywalk.arguments import as_list
from graywalk.errors import InputError, brief
from graywalk.foreign.graphs import vertices_and_edges
from graywalk.foreign.items import as_vertex

Edge = tuple[Any, ...]


_PLAIN = {int, str}


class Graph(NamedTuple):
    """Edges are `(u, v)`, or `(u, v, s)` in a signed graph. `vertices` may leave out their ends."""

    vertices: tuple[Hashable, ...]
    edges: tuple[Edge, ...]


def as_graph(graph: Any, signed: bool, directed: bool = False, loops: bool = False) -> Graph:
    """It may have loops if it is wanted as `directed`, or with `loops`."""
    vertices, edges = vertices_and_edges(graph, signed, directed)
    listed = as_list(iter(edges), "the graph", "edges", limits.EDGES)
    checked = tuple(
        [_edge(edge, index, signed, directed or loops) for index, edge in enumerate(listed)]
    )
    vertices = as_list(iter(vertices), "the graph", "vertices", limits.VERTICES)
    return Graph(as_vertex(tuple(vertices), "a vertex"), checked)


def _edge(edge: Any, index: int, signed: bool, loops: bool) -> Edge:
    if type(edge) is not tuple:
        if not isinstance(edge, Iterable):
            raise TypeError(f"edge {index} must be a pair of vertices, not {brief(edge)}")
        edge = tuple(edge)
    if not _PLAIN.issuperset(map(type, edge)):
        edge = as_vertex(edge, f"edge {index}")
    if len(edge) != 2 + signed:
        form = "(u, v, sign)" if signed else "(u, v); signed_acyclic_orientations takes signs"
        form = "a pair" if loops else form
        raise InputError(f"edge {index} is {brief(edge)}, but it must be {form}")
    if signed:
        sign = edge[2].get("sign") if isinstance(edge[2], Mapping) else edge[2]
        if sign not in (1, -1, "+", "-"):
            raise InputError(
                f"edge {index}, {brief(edge[:2])}, has the sign {brief(sign)}; give 1 or -1"
            )
        edge = (*edge[:2], 1 if sign in (1, "+") else -1)
    try:
        hash(edge)
    except TypeError:
        raise TypeError(f"edge {index}, {brief(edge)}, has a vertex that is not hashable") from None
    if edge[0] != edge[0] or edge[1] != edge[1]:
        raise InputError(f"edge {index}, {brief(edge)}, has a missing vertex; remove it")
    if edge[0] == edge[1] and not loops and not (signed and edge[2] < 0):
        kind = "a positive loop" if signed else "a loop"
        raise InputError(
            f"edge {index}, {brief(edge[:2])}, is {kind}, so nothing is acyclic; remove it"
        )
    return edge  # type: ignore[no-any-return]
