"""Take a graph from networkx, igraph, SageMath, pandas, NumPy or any iterable of edges."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any, NamedTuple

from graywalk import limits
from graywalk.arguments import as_list
from graywalk.arrangements.graphs.foreign import is_igraph, of_hypergraph, of_igraph
from graywalk.errors import InputError, brief, warn

Edge = tuple[Any, ...]

FILE_ORDER = "_graywalk_edges"
"""The attribute in which a graph from a file keeps its edges as they were written."""


class Graph(NamedTuple):
    """Edges are `(u, v)`, or `(u, v, s)` in a signed graph. `vertices` may leave out their ends."""

    vertices: tuple[Hashable, ...]
    edges: tuple[Edge, ...]


def as_graph(graph: Any, signed: bool, directed: bool = False) -> Graph:
    """One that is wanted as `directed` may have loops. One of the other kind gets a warning."""
    if callable(getattr(graph, "is_directed", None)) and bool(graph.is_directed()) != directed:
        if not directed:
            warn(
                "the graph is directed, but its directions are not used: each arc counts as an edge"
            )
        elif _written_edges(graph) is None:
            warn(
                "the graph is not directed, so each edge counts as an arc in the order of its ends"
            )
    if isinstance(graph, dict) and graph.keys() == {"nodes", "edges"}:
        vertices, edges = graph["nodes"], graph["edges"]
    elif is_igraph(graph):
        vertices, edges = of_igraph(graph, signed)
    elif of_hypergraph(graph) is not None:
        raise TypeError("this is a hypergraph; give it to hypergraph_orientations")
    elif hasattr(graph, "adj") and hasattr(graph, "nodes"):
        vertices, edges = graph.nodes, _networkx_edges(graph, signed)
    elif hasattr(graph, "vertex_iterator"):
        vertices, edges = graph.vertex_iterator(), graph.edge_iterator(labels=signed)
    elif hasattr(graph, "itertuples"):
        vertices, edges = (), graph.itertuples(index=False)
    elif isinstance(graph, Set):  # such as networkx's view of the edges, which is a mapping too
        vertices, edges = (), graph
    elif isinstance(graph, Mapping | str | bytes) or not isinstance(graph, Iterable):
        raise TypeError(
            f"graph must be a networkx graph or an iterable of edges, not {brief(graph)}"
        )
    else:
        vertices, edges = (), graph.tolist() if hasattr(graph, "tolist") else graph
    listed = as_list(iter(edges), "the graph", "edges", limits.EDGES)
    checked = tuple([_edge(edge, index, signed, directed) for index, edge in enumerate(listed)])
    return Graph(tuple(as_list(iter(vertices), "the graph", "vertices", limits.VERTICES)), checked)


def _networkx_edges(graph: Any, signed: bool) -> Iterable[Edge]:
    if (written := _written_edges(graph)) is not None:
        return [edge[: 2 + signed] for edge in written]
    return graph.edges(data="sign") if signed else graph.edges()  # type: ignore[no-any-return]


def _written_edges(graph: Any) -> Iterable[Edge] | None:
    """Those of its file, unless it has been edited since."""
    written = getattr(graph, FILE_ORDER, None)
    return (
        written if written is not None and _same_edges(written, graph.edges(data="sign")) else None
    )


def _same_edges(written: Iterable[Edge], present: Iterable[Edge]) -> bool:
    """Whether the graph is still as it was read."""

    def tally(edges: Iterable[Edge]) -> dict[Any, int]:
        return dict(Counter((frozenset((u, v)), sign) for u, v, sign in edges))

    return tally(written) == tally(present)


def _edge(edge: Any, index: int, signed: bool, directed: bool) -> Edge:
    if type(edge) is not tuple:
        if not isinstance(edge, Iterable):
            raise TypeError(f"edge {index} must be a pair of vertices, not {brief(edge)}")
        edge = tuple(edge)
    if len(edge) != 2 + signed:
        form = "(u, v, sign)" if signed else "(u, v); signed_acyclic_orientations takes signs"
        form = "a pair" if directed else form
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
    if edge[0] == edge[1] and not directed and not (signed and edge[2] < 0):
        kind = "a positive loop" if signed else "a loop"
        raise InputError(
            f"edge {index}, {brief(edge[:2])}, is {kind}, so nothing is acyclic; remove it"
        )
    return edge  # type: ignore[no-any-return]
