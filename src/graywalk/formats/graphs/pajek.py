"""Pajek. networkx reads only the first section of edges and drops lines that it cannot parse."""

import re
from collections.abc import Iterator

from graywalk import limits
from graywalk.arrangements.graphs.graph import Graph
from graywalk.arrangements.numbers import parse_number
from graywalk.errors import InputError, brief
from graywalk.foreign.source import Source, count
from graywalk.formats.graphs.adjacency_matrices import Entries, graph_of_entries
from graywalk.formats.graphs.vertex_names import as_weight, named_graph, parse_sign

_SECTIONS = ("*network", "*vertices", "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read_pajek(source: Source) -> Iterator[Graph]:
    labels: list[str] = []
    edges: list[tuple[int, int, int | str | None]] = []
    matrix, section = [], ""

    def vertex(word: str) -> int:
        if not 1 <= count(word, place, limits.VERTICES) <= len(labels):
            raise InputError(f"{place}: the vertices run from 1 to {len(labels)}")
        return int(word) - 1

    for number, line in source.lines(("%", "#")):
        place, words = source.at(number), re.findall(r'"[^"]*"|\S+', line)
        if line.startswith("*"):
            section = words[0].lower()
            if section not in _SECTIONS or (labels and section in _SECTIONS[:2]):
                raise InputError(f"{place}: {brief(words[0])} is not understood here; remove it")
            if section == "*vertices":
                size = count("".join(words[1:2]), place, limits.VERTICES)
                labels = [str(k + 1) for k in range(size)]
        elif section == "*vertices":
            labels[vertex(words[0])] = words[:2][-1].strip('"')
        elif section == "*matrix" and len(words) == len(labels):
            matrix.append([parse_number(word, place) for word in words])
        elif section.endswith("list"):
            edges += [(vertex(words[0]), vertex(word), None) for word in words[1:]]
        elif section in ("*edges", "*arcs") and len(words) > 1:
            named = dict(zip(words[3::2], words[4::2])).get("sign", "").strip('"')
            sign = parse_sign(named) or as_weight("".join(words[2:3]))
            edges.append((vertex(words[0]), vertex(words[1]), sign))
        else:
            raise InputError(f"{place}: {brief(line)} is out of place in a Pajek file")
        if section.startswith("*edges") and not line.startswith("*"):
            source.meet_an_edge(place)
        limits.EDGES.check(len(edges), place)
    if len(set(labels)) < len(labels):
        source.note(f"{source.name}: some labels repeat, so the vertices go by their numbers")
        labels = [str(k + 1) for k in range(len(labels))]
    if not matrix:
        yield named_graph(labels, [(labels[u], labels[v], sign) for u, v, sign in edges], source)
    elif edges or len(matrix) != len(labels):
        raise InputError(f"{source.name} must have one square *Matrix, and no other edges")
    else:
        entries: Entries = {
            (i, j): cell for i, row in enumerate(matrix) for j, cell in enumerate(row) if cell
        }
        yield graph_of_entries(labels, entries, source)
