"""Edges as people type them: `1 - 2` or `a -> b -> c`, perhaps inside `graph { }`."""

import re
from collections.abc import Iterator
from itertools import pairwise

from graywalk import limits
from graywalk.arrangements.graphs.graph import Graph
from graywalk.errors import InputError, brief
from graywalk.formats.graphs.dot import looks_like_dot, read_dot
from graywalk.formats.graphs.vertex_names import named_graph
from graywalk.formats.source import COMMENTS, Source

DOT = re.compile(r'\s*(?:strict\s+)?(?:di)?graph(?:\s+\w+|\s*"[^"]*")?\s*\{', re.I)
_NAME = r'"[^"]*"|[\w.\']+'
_ARROW = r"\s*(?:<->|<=>|-+>|--+|[\u2013\u2014\u2192\u2194~])\s*|\s+-\s+"
_CHAINS = [
    (re.compile(rf"(?:{name})(?:(?:{joint})(?:{name}))+"), re.compile(name))
    for name, joint in [(rf"{_NAME}(?:-\w+)*", _ARROW), (r"[\w.']+", "-")]
]
_PIECE = re.compile(r'(?:"[^"]*"|[^,;])+')


def _chain(piece: str) -> list[str]:
    for chain, name in _CHAINS:
        if chain.fullmatch(piece):
            return [found.strip('"') for found in name.findall(piece)]
    return []


def _pieces(line: str) -> list[str]:
    return list(filter(None, map(str.strip, _PIECE.findall(line.strip().strip("{}")))))


def looks_typed(opening: str, source: Source) -> bool:
    lines = list(filter(None, map(_pieces, opening.split("\n"))))
    pieces = [piece for line in lines for piece in line]
    if not pieces or not all(map(_chain, pieces)):
        return False
    if any(re.search(_ARROW, piece) for piece in pieces) or any(len(line) != 2 for line in lines):
        return True
    if all(re.fullmatch(r"(?:[1-9]?[0-9]|\w)-(?:[1-9]?[0-9]|\w)", piece) for piece in pieces):
        raise InputError(
            f"{source.name}: {brief(pieces[0])} may be an edge or the name of a vertex; say which "
            "with --input-format typed or --input-format edgelist"
        )
    return False


def read_typed_edges(source: Source) -> Iterator[Graph]:
    """In a frame like DOT's they are read as DOT, unless only our own looser notation fits."""
    if not looks_like_dot(source) and (
        source.suffix not in (".dot", ".gv") or "{" not in source.text
    ):
        return iter([_typed(source)])
    try:
        return iter(list(read_dot(source)))
    except InputError as not_dot:
        try:
            graph = _typed(source)
        except InputError:
            raise not_dot from None
    source.note(f"{source.name} is not DOT, and is read as typed edges")
    return iter([graph])


def _typed(source: Source) -> Graph:
    source.refuse_marked_names()
    vertices, edges = [], []
    lines = list(source.lines(COMMENTS))
    is_dot = bool(lines) and DOT.match(lines[0][1] + "{") is not None
    for k, (number, line) in enumerate(lines):
        if is_dot and not k:
            line = DOT.sub("", line if "{" in line else line + "{", count=1)
        for piece in _pieces(line):
            if is_dot and re.fullmatch(_NAME, piece):
                vertices.append(piece.strip('"'))
            elif chain := _chain(piece):
                edges += [(u, v, None) for u, v in pairwise(chain)]
            else:
                raise InputError(
                    f"{source.at(number)}: {brief(piece)} is not understood; write each edge as "
                    "a -- b"
                )
        limits.EDGES.check(len(edges), source.at(number))
    if source.text.count("{") > 1 or source.text.count("{") != source.text.count("}"):
        raise InputError(f"{source.name} must have one pair of braces around the edges, or none")
    return named_graph(vertices, edges, source)
