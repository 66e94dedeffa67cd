"""Graphs and hypergraphs as other libraries hold them. None of those libraries is imported."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from graywalk.errors import InputError, brief

_EDGE_COLUMN = re.compile(
    r"(?:hyper[-_ ]?)?edges?(?:[-_ ]?(?:id|name))?|(?:group|set|net)(?:[-_ ]?id)?", re.I
)
_VERTEX_COLUMN = re.compile(
    r"(?:nodes?|vertex|vertices|members?|elements?)(?:[-_ ]?(?:id|name))?", re.I
)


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
    if isinstance(given, Mapping):
        if hasattr(type(given), "members"):  # XGI's view of the edges
            return (), given.members()  # type: ignore[attr-defined]
        return members_in_hif(given) if "incidences" in given else None
    if hasattr(type(given), "incidence_dict"):  # XGI makes up attributes of its instances
        return list(given.nodes), given.incidence_dict.values()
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


def incidence_columns(names: Sequence[Any]) -> tuple[int, int] | None:
    """The columns of the hyperedge and of its vertex, if a header names one of each."""
    edges, vertices = (
        [k for k, name in enumerate(names) if pattern.fullmatch(str(name))]
        for pattern in (_EDGE_COLUMN, _VERTEX_COLUMN)
    )
    return (edges[0], vertices[0]) if len(edges) == len(vertices) == 1 else None


def grouped(incidences: Iterable[tuple[Any, ...]]) -> dict[Any, list[Any]]:
    """The vertices of each hyperedge, both in order of first appearance."""
    members: dict[Any, dict[Any, None]] = {}
    for edge, vertex in incidences:
        members.setdefault(edge, {})[vertex] = None
    return {edge: list(vertices) for edge, vertices in members.items()}
