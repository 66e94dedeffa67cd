"""GML, through networkx."""

import re
from collections.abc import Iterator
from itertools import count

from graywalk.arrangements.graphs.graph import Graph
from graywalk.errors import InputError, brief, brief_list
from graywalk.foreign.source import Source
from graywalk.formats.graphs.vertex_names import integers_if_all, parse_sign
from graywalk.formats.matrices.brackets import check_nesting

_OPENING = re.compile(r'"[^"]*"|#[^\n]*|\b(graph|edge)\s*\[|(?<=\w\s)([-+]?(?:Inf|inf|NaN|nan))\b')


def read_gml(source: Source) -> Iterator[Graph]:
    import networkx

    check_nesting(source)
    ranks = count()

    # Left alone, networkx would refuse a repeated edge and forget the edges' order and direction.
    def annotate(match: re.Match[str]) -> str:
        if match[2]:  # as igraph writes them
            return f'"{match[2]}"'
        if match[1] == "edge":
            return f"{match[0]} graywalkRank {next(ranks)} "
        return match[0] + (" directed 1 multigraph 1 " if match[1] else "")

    try:
        graph = networkx.parse_gml(_OPENING.sub(annotate, source.text), label=None)
        edges = sorted(graph.edges(data=True), key=lambda edge: edge[2]["graywalkRank"])
    except (networkx.NetworkXError, ValueError, TypeError, AttributeError, LookupError) as error:
        raise InputError(f"{source.name}: bad GML: {brief(str(error))}") from None
    if edges and not re.search(r"\bdirected\s+1\b", re.sub(r'"[^"]*"', "", source.text)):
        source.meet_an_edge(source.name)
    if unused := {key for *_, data in edges for key in data} - {"graywalkRank", "sign"}:
        source.note(f"{source.name}: the edges' {brief_list(sorted(unused), 12)} are not used")
    labels = [str(label) for _, label in graph.nodes(data="label") if label is not None]
    name = dict(zip(graph, integers_if_all(labels) if len(set(labels)) == len(graph) else graph))
    signed = tuple((name[u], name[v], parse_sign(data.get("sign"))) for u, v, data in edges)
    yield Graph(tuple(name.values()), signed)
