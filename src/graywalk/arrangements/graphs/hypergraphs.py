"""Take a hypergraph, and find a hyperfect elimination order of it."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from itertools import chain, combinations_with_replacement
from typing import Any

from graywalk import limits
from graywalk.arguments import as_list
from graywalk.arrangements.graphs.foreign import (
    grouped,
    incidence_columns,
    is_igraph,
    of_hypergraph,
)
from graywalk.arrangements.graphs.graph import Graph, as_graph
from graywalk.arrangements.graphs.subgraphs import members
from graywalk.errors import InputError, brief


def as_hypergraph(given: Any) -> Graph:
    """A set has no order that is the same on every machine, so it is sorted."""
    nodes: Iterable[Hashable] = ()
    if isinstance(given, dict) and given.keys() == {"nodes", "edges"}:
        nodes, given = given["nodes"], given["edges"]
    elif (foreign := of_hypergraph(given)) is not None:
        nodes, given = foreign[0], list(foreign[1])
    elif isinstance(given, Mapping):  # from the names of the hyperedges
        given = list(given.values())
    elif hasattr(given, "adj") or hasattr(given, "vertex_iterator") or is_igraph(given):
        nodes, given = as_graph(given, signed=False)
    elif hasattr(given, "itertuples") and (columns := incidence_columns(given.columns)):
        given = list(grouped(given.iloc[:, list(columns)].itertuples(index=False)).values())
    elif hasattr(given, "itertuples"):
        given = given.itertuples(index=False)
    if is_set := isinstance(given, AbstractSet):
        given = list(given)
    rows = given.tolist() if hasattr(given, "tolist") else given
    listed = as_list(rows, "hyperedges", "an iterable of sets of vertices", limits.HYPEREDGES)
    edges = [_hyperedge(edge, index) for index, edge in enumerate(listed)]
    edges = _sorted(edges) if is_set else edges
    return Graph(vertices_of(Graph(tuple(nodes), tuple(edges))), tuple(edges))


def vertices_of(graph: Graph) -> tuple[Hashable, ...]:
    """In the order in which they first appear."""
    vertices = tuple(dict.fromkeys(chain(graph.vertices, *graph.edges)))
    limits.TREE_VERTICES.check(len(vertices), "the input")
    if any(vertex is None for vertex in vertices):
        raise InputError("None cannot be a vertex; rename it")
    return vertices


def _sorted(items: Iterable[Any]) -> list[Any]:
    """The first sort settles what the second leaves open."""
    by_text = sorted(items, key=lambda x: repr(_sorted(x) if isinstance(x, frozenset) else x))
    try:
        return sorted(by_text)
    except TypeError:
        return by_text


def _hyperedge(edge: Any, index: int) -> tuple[Hashable, ...]:
    name = f"hyperedge {index}"
    if isinstance(edge, Mapping) or not isinstance(edge, Iterable):
        raise TypeError(f"{name} must be a set or sequence of vertices, not {brief(edge)}")
    ordered = _sorted(edge) if isinstance(edge, AbstractSet) else edge
    ordered = ordered.tolist() if hasattr(ordered, "tolist") else ordered
    vertices = tuple(as_list(iter(ordered), name, "", limits.TREE_VERTICES))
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
    return vertices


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
