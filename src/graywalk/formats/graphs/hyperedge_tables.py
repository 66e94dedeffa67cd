"""A hypergraph as its incidences: a table of pairs, or the JSON of HIF and of XGI."""

import re
from typing import Any

from graywalk.errors import InputError, brief, brief_list
from graywalk.foreign.column_names import incidence_columns
from graywalk.foreign.graphs import grouped, members_in_hif
from graywalk.foreign.source import Source
from graywalk.formats.matrices.json_matrices import load_json

Line = tuple[int, list[str]]
"""Its number, and its cells or a hyperedge's vertices."""


def is_json_object(source: Source) -> bool:
    return re.match(r'\s*\{\s*"(?:[^"\\]|\\.)*"\s*:', source.text) is not None


def read_json_hypergraph(source: Source) -> tuple[list[str], list[Line]]:
    """The vertices that are listed by themselves, and the hyperedges."""
    document = load_json(source)
    if "incidences" in document:
        source.account["format"] = "HIF"
        try:
            vertices, edges = members_in_hif(document)
        except InputError as error:
            raise InputError(f"{source.name}: {error}") from None
        records = [one for key in ("incidences", "nodes", "edges") for one in document.get(key, ())]
        unused = {key for record in records for key in record} - {"edge", "node"}
    elif isinstance(document.get("edge-dict"), dict):
        source.account["format"] = "XGI's JSON"
        vertices, edges = document.get("node-data", {}), document["edge-dict"].values()
        unused = {key for key in ("edge-data", "hypergraph-data") if document.get(key)}
    elif document.keys() == {"nodes", "edges"}:
        source.account["format"] = "nodes and edges in JSON"
        vertices, edges, unused = document["nodes"], document["edges"], set()
    elif {"nodes", "edges", "links", "hyperedges"}.isdisjoint(document):
        source.account["format"] = "named hyperedges in JSON"
        vertices, edges, unused = [], document.values(), set()
    else:
        raise InputError(f"{source.name} is no hypergraph that is understood; save it as HIF")
    if unused:
        source.note(f"{source.name}: {brief_list(sorted(unused), 12)} are not used")
    if isinstance(edges, str) or not hasattr(edges, "__iter__"):
        raise InputError(f"{source.name}: {brief(edges)} is no list of hyperedges")
    vertices = list(vertices) if isinstance(vertices, dict) else vertices
    return _names(vertices, source), [(1, _names(edge, source)) for edge in edges]


def _names(value: Any, source: Source) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(name, str) for name in value):
        raise InputError(f"{source.name}: {brief(value)} is no list of vertices")
    return value


def as_incidences(rows: list[Line], source: Source) -> list[Line] | None:
    """The hyperedges, if each row is a hyperedge's name and one of its vertices."""
    is_asked = source.options.input_format == "incidences"
    columns = incidence_columns(rows[0][1]) if source.options.header is not False else None
    if columns is None and not is_asked:
        _note_if_like_incidences(rows, source)
        return None
    header = rows[0][1] if columns or source.options.header else []
    width, body = len(header) if columns else 2, rows[1:] if header else rows
    edge, vertex = columns or (0, 1)
    for number, cells in body:
        if not max(edge, vertex) < len(cells) <= width:
            raise InputError(
                f"{source.at(number)}: {brief(' '.join(cells))} is no hyperedge with one of its "
                "vertices; if each line is a whole hyperedge, take out the header"
            )
    if unused := [name for k, name in enumerate(header) if k not in (edge, vertex)]:
        source.note(f"{source.name}: these columns are not used: {brief_list(unused, 12)}")
    source.account["format"] = "a table of incidences"
    source.account["header"] = ", ".join(header) or "none"
    first_line = {cells[edge]: number for number, cells in reversed(body)}
    members = grouped((cells[edge], cells[vertex]) for _, cells in body)
    return [(first_line[name], vertices) for name, vertices in members.items()]


def _note_if_like_incidences(rows: list[Line], source: Source) -> None:
    """Pairs whose columns have no name in common are a bipartite graph, or else incidences."""
    if len(rows) < 3 or any(len(cells) != 2 for _, cells in rows):
        return
    left, right = ({cells[k] for _, cells in rows} for k in (0, 1))
    if left.isdisjoint(right) and min(len(left), len(right)) < len(rows):
        source.note(
            f"{source.name}: each line is taken as a hyperedge of two vertices; if it is a "
            "hyperedge's name and one vertex, give --input-format incidences"
        )
