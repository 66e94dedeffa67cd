"""Graphs as Python prints them or JSON holds them: pairs, a dictionary of neighbours, node-link."""

import re
from collections.abc import Iterator
from typing import Any

from graywalk.arrangements.graphs.graph import Graph
from graywalk.errors import InputError, brief, brief_list
from graywalk.foreign.column_names import names_ends
from graywalk.foreign.source import COMMENTS, Source
from graywalk.formats.graphs.adjacency_lists import joined
from graywalk.formats.graphs.edge_lists import graph_of_table
from graywalk.formats.graphs.vertex_names import named_graph, parse_sign, without_numpy
from graywalk.formats.matrices.brackets import bracketed_rows
from graywalk.formats.matrices.json_matrices import load_json
from graywalk.formats.tables.table import Row, Table

_ATTRIBUTES = re.compile(r",\s*\{(?:\s*['\"][^{}]*)?\}")
_KEY = r"\s*(?:'([^']*)'|\"([^\"]*)\"|([-\w.]+))\s*"


def read_pairs(source: Source) -> Iterator[Graph]:
    """`(1, 2)` on each line, or a list of such, or a matrix in the same brackets."""
    source.refuse_marked_names()

    def as_sign(attributes: re.Match[str]) -> str:
        sign = parse_sign(attributes[0].lstrip(", "))
        if isinstance(sign, str):
            source.note(f"{source.name}: attributes other than a sign are not used")
        return f", {sign}" if isinstance(sign, int) else ""

    text = _ATTRIBUTES.sub(as_sign, source.text)
    if found := re.search(r"^[ \t]*\([^()]*\)[ \t]+\([^()]*\)(?![ \t]*\()", text, re.MULTILINE):
        raise InputError(
            f"{source.name}: {brief(found[0])} may be two edges, or one whose ends are pairs; put "
            "a comma between edges, or quotes around each end"
        )
    rows = [
        Row(line, [cell.strip("'\"") for cell in cells], len(cells), "")
        for line, cells in bracketed_rows(source, text)
    ]
    if any(row.width < 2 for row in rows) or len({row.width for row in rows}) > 1:
        raise InputError(f"{source.name}: the lists must all be pairs, or all have a sign too")
    yield graph_of_table(Table(rows, [], "", f"{source.name}, line"), source.without_header())


def read_neighbours(source: Source) -> Iterator[Graph]:
    """`{1: [2, 3], 2: [3]}`."""
    text = without_numpy(" ".join(line for _, line in source.lines(COMMENTS)))
    rest = re.sub(r"^\s*(?:\w+\s*=\s*)?\{|\}\s*$", "", text)
    entry = re.compile(rf"{_KEY}:\s*(?:[\[({{]([^][(){{}}:]*)[\])}}]|set\(\))\s*,?")
    vertices, arcs, at = [], [], 0
    while rest[at:].strip():
        if (match := entry.match(rest, at)) is None:
            raise InputError(f"{source.name}: {brief(rest[at:])} is no vertex and its neighbours")
        vertices.append("".join(filter(None, match.groups()[:3])))
        arcs += [(vertices[-1], "".join(end), None) for end in re.findall(_KEY, match[4] or "")]
        at = match.end()
    if names_ends(vertices) or {"data", "columns"} <= set(vertices):
        raise InputError(f"{source.name} holds columns, not neighbours; give one edge a line")
    yield joined(vertices, arcs, source)


def read_json_graph(source: Source) -> Iterator[Graph]:
    document = load_json(source)
    if isinstance(document, list) and not any(isinstance(item, dict) for item in document):
        return read_pairs(source)
    if isinstance(document, list):
        document = {"edges": document}
    if isinstance(document, dict) and not {"nodes", "edges", "links"} & document.keys():
        return read_neighbours(source)
    keys = [key for key in ("edges", "links") if key in document] if type(document) is dict else []
    if len(keys) == 1:
        return iter([_node_link(document, keys[0], source)])
    raise InputError(
        f"{source.name} is no graph that is understood; give a list of pairs, or node-link data"
    )


def _node_link(document: dict[str, Any], key: str, source: Source) -> Graph:
    def name(value: Any) -> str:
        if not isinstance(value, str):
            raise InputError(f"{source.name}: {brief(value)} is no name of a vertex")
        return value

    nodes, links = document.get("nodes", []), document[key]
    if not (isinstance(nodes, list) and isinstance(links, list)):
        raise InputError(f"{source.name}: nodes and {key} must be lists")
    unused = document.keys() - {"nodes", key, "directed", "multigraph", "graph"}
    edges = []
    for link in links:
        if isinstance(link, list) and len(link) in (2, 3):
            link = dict(zip(("source", "target", "sign"), link))
        if not isinstance(link, dict) or not {"source", "target"} <= link.keys():
            raise InputError(f"{source.name}: {brief(link)} lacks a source or a target")
        unused |= link.keys() - {"source", "target", "sign", "key"}
        edges.append((name(link["source"]), name(link["target"]), parse_sign(link.get("sign"))))
    if edges and document.get("directed") in (False, "false"):
        source.meet_an_edge(source.name)
    if unused:
        source.note(f"{source.name}: {brief_list(sorted(unused), 12)} are not used")
    vertices = [name(node.get("id") if isinstance(node, dict) else node) for node in nodes]
    if vertices and not {end for edge in edges for end in edge[:2]} <= set(vertices):
        raise InputError(f"{source.name}: an edge has an end that is not among the nodes")
    return named_graph(vertices, edges, source)
