"""A line for each vertex with its neighbours: as people type it, from networkx, and METIS."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from graywalk import limits
from graywalk.arrangements.graphs.graph import Graph
from graywalk.errors import InputError, brief
from graywalk.foreign.source import COMMENTS, Source, count
from graywalk.formats.graphs.vertex_names import as_weight, named_graph, parse_sign

Arc = tuple[str, str, Any]

TYPED = re.compile(
    r"\s*([^\s:,;]+)\s*(?::(?=\s|$|\[)|(?<=[0-9]):(?=[0-9][0-9,\s]*$)|->(?=\s*\S+[\s,]+\w))"
    r"\s*[\[{]?([^][{}:;>]*)[\]}]?[;,]?\s*"
)
NETWORKX = re.compile(r"#.*\n# GMT .*\n#")


def joined(vertices: Iterable[str], arcs: Sequence[Arc], source: Source) -> Graph:
    """An edge that is listed at both of its ends counts once, unless arcs are wanted."""
    if source.is_directed:
        _check_directions({arc[:2] for arc in arcs}, source)
    unanswered: Counter[Any] = Counter()
    edges = []
    for u, v, sign in arcs:
        if unanswered[v, u, sign] and u != v and not source.is_directed:
            unanswered[v, u, sign] -= 1
        else:
            unanswered[u, v, sign] += 1
            edges.append((u, v, sign))
    limits.EDGES.check(len(edges), source.name)
    return named_graph(vertices, edges, source)


def _check_directions(arcs: set[tuple[str, str]], source: Source) -> None:
    """Neighbours that all list each other have no directions."""
    if source.needs_arcs and any(u != v for u, v in arcs) and all((v, u) in arcs for u, v in arcs):
        source.meet_an_edge(source.name)


def read_adjacency_list(source: Source) -> Iterator[Graph]:
    from_networkx = NETWORKX.match(source.text) is not None
    lines = list(source.lines(("#",) if from_networkx else COMMENTS))
    if from_networkx and any(line.endswith("}") for _, line in lines):
        yield _one_neighbour_a_line(lines, source)
        return
    source.refuse_marked_names(skip=3 * from_networkx)
    vertices, arcs = [], []
    for number, line in lines:
        typed = None if from_networkx else TYPED.fullmatch(line)
        vertex, *others = re.findall(r"[^\s,;]+", " ".join(typed.groups()) if typed else line) or [
            ""
        ]
        if not vertex or any(re.search(r"[][(){}]|^#|:$", name) for name in (vertex, *others)):
            raise InputError(f"{source.at(number)}: {brief(line)} is no vertex and its neighbours")
        if source.is_directed and typed and "->" not in line:  # a Makefile has it the other way
            source.note(f"{source.name}: each vertex is taken to come before those that it lists")
        vertices.append(vertex)
        arcs += [(vertex, other, None) for other in others]
    listed = set(vertices)
    if from_networkx and any(arc[1] not in listed for arc in arcs):
        raise InputError(f"{source.name}: a neighbour has no line; names must have no spaces")
    yield joined(vertices, arcs, source)


def _one_neighbour_a_line(lines: list[tuple[int, str]], source: Source) -> Graph:
    """A vertex and its degree, and then that many lines of a neighbour and its attributes."""
    vertices: list[str] = []
    arcs, left = [], 0
    for number, line in lines:
        match = re.fullmatch(
            r"([^\s,;]+)[\s,;](\{.*\})" if left else r"([^\s,;]+)[\s,;](\d+)", line
        )
        if match is None:
            raise InputError(f"{source.at(number)}: {brief(line)} is out of place")
        if left:
            arcs.append((vertices[-1], match[1], parse_sign(match[2])))
            left -= 1
        else:
            vertices.append(match[1])
            left = count(match[2], source.at(number), limits.EDGES)
    if left:
        raise InputError(f"{source.name} ends {left} neighbours too early")
    return joined(vertices, arcs, source)


def read_metis(source: Source) -> Iterator[Graph]:
    yield metis_graph(source)


def metis_graph(source: Source) -> Graph:
    """`n m [format [weights]]`, and then line i lists the neighbours of vertex i, from 1."""
    numbered = enumerate(source.text.split("\n"), 1)
    lines = [(k, line.split()) for k, line in numbered if not line.startswith("%")]
    while lines and not lines[0][1]:
        lines.pop(0)
    if not lines or not re.fullmatch(r"\d+ \d+( [01]{1,3}( \d{1,3})?)?", " ".join(lines[0][1])):
        raise InputError(f"{source.name} does not begin with METIS's `vertices edges`")
    place, words = source.at(lines[0][0]), lines[0][1]
    n, m = count(words[0], place, limits.VERTICES), count(words[1], place, limits.EDGES)
    has_size, has_weights, step = map(int, "".join(words[2:3]).zfill(3))
    skip = has_size + has_weights * int("".join(words[3:]) or 1)
    if len(lines) <= n or any(words for _, words in lines[n + 1 :]):
        raise InputError(f"{place} announces {n} vertices, and each needs exactly one line")
    arcs: list[Arc] = []
    for vertex, (number, words) in enumerate(lines[1 : n + 1], 1):
        ends, weights = words[skip :: step + 1], words[skip + 1 :: 2]
        if step and len(ends) != len(weights):
            raise InputError(f"{source.at(number)}: each neighbour needs a weight")
        for k, end in enumerate(ends):
            if not 1 <= count(end, source.at(number), limits.VERTICES) <= n or int(end) == vertex:
                raise InputError(f"{source.at(number)}: {end} is no other vertex from 1 to {n}")
            arcs.append((str(vertex), str(int(end)), as_weight(weights[k]) if step else None))
    if len(arcs) != 2 * m or Counter(arcs) != Counter((v, u, weight) for u, v, weight in arcs):
        raise InputError(f"{place} announces {m} edges, and each must be listed at both its ends")
    if skip:
        source.note(f"{source.name}: the weights of the vertices are not used")
    return joined(map(str, range(1, n + 1)), arcs, source)


def looks_like_metis(source: Source) -> bool:
    """Only a file that holds together in full. With --header, only if its rows cannot be edges."""
    opening = re.match(
        r"(?:%.*\n|\s)*(\d{1,7})[ \t]+(\d{1,9})(?:[ \t]+\d{1,3}){0,2}[ \t]*\n", source.text
    )
    if opening is None or int(opening[1]) > source.text.count("\n") or not int(opening[2]):
        return False
    try:
        graph = metis_graph(source)
    except InputError:
        return False
    rows = [line.split() for _, line in source.lines(("%",))][1:]
    same = {frozenset(map(str, edge[:2])) for edge in graph.edges} == set(map(frozenset, rows))
    return not (source.options.header and same)
