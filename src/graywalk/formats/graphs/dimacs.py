"""DIMACS (`p edge n m`, then `e u v`) and PACE (`p tw n m`, then `u v`)."""

from collections.abc import Iterator

from graywalk import limits
from graywalk.arrangements.graphs.graph import Graph
from graywalk.errors import InputError, brief
from graywalk.foreign.source import Source, count
from graywalk.formats.graphs.vertex_names import as_weight, parse_sign


def read_dimacs(source: Source) -> Iterator[Graph]:
    lines = ((number, line.split()) for number, line in source.lines(("c", "#", "%")))
    first, words = next(lines, (1, []))
    if len(words) != 4 or words[0] != "p":
        raise InputError(f"{source.at(first)}: a line such as `p edge 5 4` must come first")
    if words[1] in ("cnf", "wcnf", "sat", "hs", "htd", "ocr2"):
        raise InputError(f"{source.at(first)}: a problem of the kind {words[1]} is no graph")
    third = as_weight if words[1] == "sp" else parse_sign
    is_undirected = words[1] in ("edge", "edges", "col", "tw")
    vertices = count(words[2], source.at(first), limits.VERTICES)
    announced = count(words[3], source.at(first), limits.EDGES)
    edges = []
    for number, words in lines:
        if words[0] in ("n", "s", "v", "d", "x"):
            source.note(f"{source.at(number)}: {brief(' '.join(words))} is no edge and is not used")
            continue
        ends = words[1:] if words[0] in ("e", "a") else words
        if len(ends) not in (2, 3):
            raise InputError(f"{source.at(number)}: {brief(' '.join(words))} is no edge")
        if words[0] == "e" or (words[0] != "a" and is_undirected):
            source.meet_an_edge(source.at(number))
        u, v = (count(end, source.at(number), limits.VERTICES) for end in ends[:2])
        if not (1 <= u <= vertices and 1 <= v <= vertices):
            raise InputError(f"{source.at(number)}: the vertices run from 1 to {vertices}")
        edges.append((u, v, third(ends[2]) if ends[2:] else None))
        limits.EDGES.check(len(edges), source.at(number))
    # Some files list each edge both ways and count it once.
    if announced not in (len(edges), len({frozenset(edge[:2]) for edge in edges})):
        raise InputError(f"{source.at(first)} announces {announced} edges, but {len(edges)} follow")
    yield Graph(tuple(range(1, vertices + 1)), tuple(edges))
