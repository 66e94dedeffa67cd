"""Take a hypergraph, and find a hyperfect elimination order of it."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from itertools import chain, combinations_with_replacement
from typing import Any

from graywalk import limits
from graywalk.arguments import as_list
from graywalk.arrangements.graphs.graph import Graph, as_graph
from graywalk.arrangements.graphs.subgraphs import members
from graywalk.errors import InputError, brief
from graywalk.foreign.column_names import incidence_columns
from graywalk.foreign.graphs import grouped, in_a_fixed_order, is_graph, of_hypergraph
from graywalk.foreign.items import as_vertex
from graywalk.foreign.tables import frame_of, plain


def as_hypergraph(given: Any) -> Graph:
    nodes: Iterable[Hashable] = ()
    if isinstance(given, dict) and given.keys() == {"nodes", "edges"}:
        nodes, given = given["nodes"], given["edges"]
    elif (foreign := of_hypergraph(given)) is not None:
        nodes, given = foreign[0], list(foreign[1])
    elif is_graph(given):
        nodes, given = as_graph(given, signed=False)
    elif isinstance(given, Mapping):  # from the names of the hyperedges
        given = list(given.values())
    elif (frame := frame_of(given)) is not None:
        columns = incidence_columns(frame.names or ())
        given = list(grouped(frame.rows(columns)).values()) if columns else frame.rows()
    if is_set := isinstance(given, AbstractSet):
        given = list(given)
    rows = plain(given, "hyperedges")
    listed = as_list(rows, "hyperedges", "an iterable of sets of vertices", limits.HYPEREDGES)
    edges = [_hyperedge(edge, index) for index, edge in enumerate(listed)]
    edges = in_a_fixed_order(edges) if is_set else edges
    return Graph(vertices_of(Graph(tuple(nodes), tuple(edges))), tuple(edges))


def vertices_of(graph: Graph) -> tuple[Hashable, ...]:
    """In the order in which they first appear."""
    vertices = tuple(dict.fromkeys(chain(graph.vertices, *graph.edges)))
    limits.TREE_VERTICES.check(len(vertices), "the input")
    if any(vertex is None for vertex in vertices):
        raise InputError("None cannot be a vertex; rename it")
    return vertices


def _hyperedge(edge: Any, index: int) -> tuple[Hashable, ...]:
    name = f"hyperedge {index}"
    if isinstance(edge, Mapping) or not isinstance(edge, Iterable):
        raise TypeError(f"{name} must be a set or sequence of vertices, not {brief(edge)}")
    ordered = in_a_fixed_order(edge) if isinstance(edge, AbstractSet) else plain(edge, name)
    ordered = ordered.tolist() if hasattr(ordered, "tolist") else ordered
    vertices = as_vertex(tuple(as_list(iter(ordered), name, "", limits.TREE_VERTICES)), name)
    try:
        repeats = len(set(vertices)) < len(vertices)
    except TypeError:
        raise TypeError(f"{name}, {brief(edge)}, has a vertex that is not hashable") from None
    if not vertices:
        raise InputError(f"{name} is empty, so it can have no head; remove it")
    if any(vertex != vertex for vertex in vertices):
        raise InputError(f"{name}, {brief(vertices)}, has a missing vertex; remove it")
    if repeats:
        raise InputError(f"{name}, {brief(vertices)}, has a vertex twice; give each once")
    return vertices  # type: ignore[no-any-return]


def hyperfect_elimination(n: int, edges: Sequence[Sequence[int]]) -> list[int]:
    """Remove vertices with their hyperedges, the latest that may go last, while there is one.

    Returns those removed, the last removed first. If that is all, it is a hyperfect order.
    """
    edges_at: list[set[int]] = [set() for _ in range(n)]
    for edge in edges:
        bits = sum(1 << vertex for vertex in edge)
        for vertex in edge:
            edges_at[vertex].add(bits)
    removed, untested = [], (1 << n) - 1
    while untested:
        untested ^= 1 << (vertex := untested.bit_length() - 1)
        if _may_go_last(vertex, edges_at):
            removed.append(vertex)
            for bits in edges_at[vertex]:
                untested |= (others := bits ^ 1 << vertex)
                for other in members(others):
                    edges_at[other].remove(bits)
    return removed[::-1]


def _may_go_last(vertex: int, edges_at: Sequence[set[int]]) -> bool:
    """Each a of one of its hyperedges and b of another must share one inside their union."""
    rests = [bits ^ 1 << vertex for bits in edges_at[vertex]]
    for one, other in combinations_with_replacement(rests, 2):
        union = one | other
        if one and other and union not in edges_at[union.bit_length() - 1]:
            for a in members(one):
                unmet = other & ~(1 << a)
                for bits in edges_at[a]:
                    unmet &= ~bits if bits | union == union else -1
                if unmet:
                    return False
    return True
