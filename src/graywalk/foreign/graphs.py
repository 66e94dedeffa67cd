"""Graphs, posets and hypergraphs as other libraries hold them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from graywalk.errors import InputError, brief, warn
from graywalk.foreign.column_names import SIGNS, end_columns, matching
from graywalk.foreign.items import as_vertex
from graywalk.foreign.tables import Frame, frame_of, plain

Parts = tuple[Iterable[Any], Iterable[Any]]
"""Some vertices, and the edges, which are not yet checked."""
FILE_ORDER = "_graywalk_edges"
"""The attribute in which a graph from a file keeps its edges as they were written."""
FILE_HAS_ARCS = "_graywalk_has_arcs"
"""The one that is false if the file says that some of those have no direction."""


def vertices_and_edges(graph: Any, signed: bool, directed: bool) -> Parts:
    """A graph of the other kind than is wanted, directed or not, gets a warning."""
    _warn_of_directions(graph, directed)
    if isinstance(graph, dict) and graph.keys() == {"nodes", "edges"}:
        return plain(graph["nodes"], "nodes"), _edges_in(graph["edges"], signed, directed)[1]
    if is_igraph(graph):
        return of_igraph(graph, signed)
    if hasattr(graph, "cover_relations"):  # a poset of SageMath's, which loops over its elements
        return list(graph), graph.cover_relations()
    if hasattr(graph, "adj") and hasattr(graph, "nodes") and of_hypergraph(graph) is None:
        return graph.nodes, _networkx_edges(graph, signed)
    if of_hypergraph(graph) is not None:
        raise TypeError("this is a hypergraph; give it to hypergraph_orientations")
    if hasattr(graph, "vertex_iterator"):
        return graph.vertex_iterator(), graph.edge_iterator(labels=signed)
    return _edges_in(graph, signed, directed)


def is_graph(given: Any) -> bool:
    """Whether it is a library's graph, or its view of the edges."""
    return (
        hasattr(given, "adj")
        or hasattr(given, "vertex_iterator")
        or is_igraph(given)
        or _is_view(given)
    )


def _is_view(given: Any) -> bool:
    return type(given).__name__.endswith(("EdgeView", "EdgesView")) and not hasattr(
        given, "members"
    )


def _warn_of_directions(graph: Any, directed: bool) -> None:
    has_arcs = graph.is_directed() if callable(getattr(graph, "is_directed", None)) else None
    has_arcs = True if hasattr(graph, "cover_relations") else has_arcs
    if has_arcs and not directed:
        warn("the graph is directed, but its directions are not used: each arc counts as an edge")
    elif directed and has_arcs is not None and not has_arcs and not _has_written_arcs(graph):
        warn("the graph is not directed, so each edge counts as an arc in the order of its ends")


def _has_written_arcs(graph: Any) -> bool:
    return _written_edges(graph) is not None and getattr(graph, FILE_HAS_ARCS, True)


def _edges_in(given: Any, signed: bool, directed: bool) -> Parts:
    """Of anything but a library's own type of graph."""
    if type(given) in (list, tuple):
        return _of_rows(given, signed, directed)
    if _is_view(given):  # that of a multigraph has each edge's key, and SageMath's its label
        if callable(given):
            return (), given(data="sign") if signed else given()
        return (), given if signed else (edge[:2] for edge in given)
    if (frame := frame_of(given)) is not None:
        return _of_frame(frame, signed, directed)
    if isinstance(given, Set):
        return (), given
    if isinstance(given, Mapping):
        return _of_neighbours(given, signed, directed)
    if hasattr(given, "toarray") and given.shape[0] == given.shape[-1]:
        return _of_adjacency(range(given.shape[0]), given.toarray(), signed, directed)
    rows = plain(given, "the graph")
    if isinstance(rows, str | bytes) or not isinstance(rows, Iterable):
        raise TypeError(
            f"graph must be a networkx graph or an iterable of edges, not {brief(given)}"
        )
    if isinstance(rows, np.ndarray) and rows.dtype == bool and rows.shape == (len(rows),) * 2:
        return _of_adjacency(range(len(rows)), rows, signed, directed)
    return _of_rows(rows.tolist() if isinstance(rows, np.ndarray) else rows, signed, directed)


def _of_rows(rows: Any, signed: bool, directed: bool) -> Parts:
    """A square table is an adjacency matrix, unless its rows are as long as edges."""
    if type(rows) in (list, tuple) and len(rows) != 2 + signed and _is_square(rows):
        return _of_adjacency(range(len(rows)), np.array(rows), signed, directed)
    return (), rows


def _is_square(rows: Sequence[Any]) -> bool:
    are_rows = (
        isinstance(row, list | tuple | np.ndarray) and len(row) == len(rows) for row in rows
    )
    is_square = bool(rows) and all(are_rows)
    return is_square and all(isinstance(x, int | float | np.number) for row in rows for x in row)


def _of_adjacency(vertices: Sequence[Any], matrix: Any, signed: bool, directed: bool) -> Parts:
    """An entry leads from its row to its column. Without directions, either side will do."""
    allowed = (0, 1, -1) if signed else (0, 1)
    for i, j in np.argwhere(~np.isin(matrix, allowed))[:1].tolist():
        raise InputError(
            f"the graph is a square table, but no adjacency matrix: it has {matrix[i, j]} at "
            f"{[i, j]}. Give pairs of vertices, or a matrix of {' and '.join(map(str, allowed))}"
        )
    if directed and matrix.diagonal().all():  # a partial order, with each element below itself
        matrix = matrix * ~np.eye(len(matrix), dtype=bool)
    if not directed:
        if (matrix != matrix.T).any():
            if (matrix * matrix.T < 0).any():
                raise InputError("the adjacency matrix has opposite signs on its two sides")
            warn("the matrix is not symmetric; an entry on either side is an edge")
        matrix = np.triu(np.where(matrix != 0, matrix, matrix.T))
    ends = np.argwhere(matrix).tolist()
    return vertices, [(vertices[i], vertices[j], int(matrix[i, j]))[: 2 + signed] for i, j in ends]


def _of_frame(frame: Frame, signed: bool, directed: bool) -> Parts:
    names, index = frame.names or (), frame.row_labels or ()
    if names and len(names) == len(index) == len({*names}) and {*names} == {*index}:
        matrix = np.array(frame.rows([names.index(vertex) for vertex in index]))
        return _of_adjacency(index, matrix, signed, directed)
    if (ends := end_columns(names, "the data frame", directed)) is None:
        vertices, edges = _of_rows(frame.rows(), signed, directed)
        is_matrix = isinstance(vertices, range)
        return (
            _of_adjacency(names, np.array(frame.rows()), signed, directed)
            if is_matrix and names
            else (vertices, edges)
        )
    others = [k for k in range(len(names)) if k not in ends]
    signs = (matching(SIGNS, names) or others) if signed else []
    if signed and len(signs) != 1:
        raise InputError("the data frame needs one column of signs; call it sign")
    if unused := [names[k] for k in others if k not in signs]:
        warn(f"the columns {brief(unused)} of the data frame are not used")
    rows = frame.rows([*ends, *signs])
    for k in (k for k, row in enumerate(rows) if row[0] is None or row[1] is None):
        raise InputError(f"edge {k}, {brief(rows[k])}, has a missing vertex; remove it")
    return (), rows


def _of_neighbours(given: Mapping[Any, Any], signed: bool, directed: bool) -> Parts:
    """An edge that is listed at both of its ends counts once."""
    if directed:
        raise InputError(
            "a dictionary may hold each element's successors or its predecessors. For successors "
            "give networkx.DiGraph(d), and for predecessors, as in graphlib, "
            "networkx.DiGraph(d).reverse()"
        )
    are_listed = (isinstance(own, Iterable) and {*own} <= {*given} for own in given.values())
    if (
        len(given) <= 3
        and end_columns(list(given), "the dictionary", False)
        and not all(are_listed)
    ):
        raise InputError("this dictionary holds columns; give zip(*columns), or a data frame")
    unanswered: Counter[Any] = Counter()
    edges = []
    for u, others in given.items():
        if not isinstance(others, Iterable) or (
            isinstance(others, str) and others in given and others[1:]
        ):
            raise TypeError(
                f"the neighbours of {brief(u)} must be a list of vertices, not {brief(others)}"
            )
        if signed and not isinstance(others, Mapping):
            raise InputError(f"the neighbours of {brief(u)} need signs; give {{neighbour: sign}}")
        for v in in_a_fixed_order(others) if isinstance(others, set | frozenset) else others:
            v = as_vertex(v, "a neighbour")
            sign = others[v] if signed else None  # type: ignore[index]
            sign = sign.get("sign") if isinstance(sign, Mapping) else sign
            if unanswered[v, u, sign] and u != v:
                unanswered[v, u, sign] -= 1
            else:
                unanswered[u, v, sign] += 1
                edges.append((u, v, sign)[: 2 + signed])
    return given, edges


def in_a_fixed_order(items: Iterable[Any]) -> list[Any]:
    """A set has no order that is the same on every machine, so it is sorted.

    The first sort settles what the second leaves open.
    """
    by_text = sorted(
        items, key=lambda x: repr(in_a_fixed_order(x) if isinstance(x, frozenset) else x)
    )
    try:
        return sorted(by_text)
    except TypeError:
        return by_text


def _networkx_edges(graph: Any, signed: bool) -> Iterable[Any]:
    if (written := _written_edges(graph)) is not None:
        return [edge[: 2 + signed] for edge in written]
    return graph.edges(data="sign") if signed else graph.edges()  # type: ignore[no-any-return]


def _written_edges(graph: Any) -> Iterable[Any] | None:
    """Those of its file, unless it has been edited since."""

    def tally(edges: Iterable[Any]) -> Counter[Any]:
        return Counter((frozenset((u, v)), sign) for u, v, sign in edges)

    written = getattr(graph, FILE_ORDER, None)
    is_as_read = written is not None and tally(written) == tally(graph.edges(data="sign"))
    return written if is_as_read else None


def is_igraph(graph: Any) -> bool:
    return hasattr(graph, "get_edgelist") and hasattr(graph, "vcount")


def of_igraph(graph: Any, signed: bool) -> tuple[Sequence[Any], list[tuple[Any, ...]]]:
    """Its vertices and edges. The vertices are their names if those are distinct, else numbers."""
    names = graph.vs["name"] if "name" in graph.vs.attributes() else []
    vertices = names if len(set(names) - {None}) == graph.vcount() else range(graph.vcount())
    edges = [(vertices[u], vertices[v]) for u, v in graph.get_edgelist()]
    if not signed:
        return vertices, edges
    signs = graph.es["sign"] if "sign" in graph.es.attributes() else [None] * len(edges)
    return vertices, [(*edge, sign) for edge, sign in zip(edges, signs)]


def of_hypergraph(given: Any) -> tuple[Iterable[Hashable], Iterable[Any]] | None:
    """The vertices and hyperedges of one from XGI or HyperNetX, or of HIF data.

    Looping over the first two would give the vertices, whose names could pass for hyperedges.
    """
    if isinstance(given, Mapping) and not _is_view(given):
        if hasattr(type(given), "members"):  # XGI's view of the edges
            return (), given.members()  # type: ignore[attr-defined]
        return members_in_hif(given) if "incidences" in given else None
    if hasattr(type(given), "incidence_dict"):  # XGI makes up attributes of its instances
        return list(getattr(given, "nodes", ())), given.incidence_dict.values()
    if callable(getattr(getattr(given, "edges", None), "members", None)):
        return list(given.nodes), given.edges.members()
    return None


def members_in_hif(document: Mapping[str, Any]) -> tuple[list[Any], list[list[Any]]]:
    """The vertices and hyperedges in the Hypergraph Interchange Format."""

    def fields(part: str, *keys: str) -> list[tuple[Any, ...]]:
        if not isinstance(records := document.get(part, []), list):
            raise InputError(f"in HIF, {part} must be a list")
        for record in records:
            if not isinstance(record, Mapping) or not all(
                isinstance(record.get(key), str | int) for key in keys
            ):
                raise InputError(f"{brief(record)} among the {part} lacks its {' or '.join(keys)}")
        return [tuple(record[key] for key in keys) for record in records]

    if document.get("network-type") == "asc":
        raise InputError("HIF of the type asc may leave out faces; give all the hyperedges")
    members = grouped(fields("incidences", "edge", "node"))
    members |= {name: [] for (name,) in fields("edges", "edge") if name not in members}
    return [name for (name,) in fields("nodes", "node")], list(members.values())


def grouped(incidences: Iterable[tuple[Any, ...]]) -> dict[Any, list[Any]]:
    """The vertices of each hyperedge, both in order of first appearance."""
    members: dict[Any, dict[Any, None]] = {}
    for edge, vertex in incidences:
        members.setdefault(edge, {})[vertex] = None
    return {edge: list(vertices) for edge, vertices in members.items()}
