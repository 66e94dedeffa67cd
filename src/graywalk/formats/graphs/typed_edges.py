"""Edges as people type them: `1 - 2`, `a -> b -> c` or `a < b`, perhaps inside `graph { }`."""

import re
from collections.abc import Iterator
from itertools import pairwise

from graywalk import limits
from graywalk.arrangements.graphs.graph import Graph
from graywalk.errors import InputError, brief
from graywalk.foreign.source import COMMENTS, Source
from graywalk.formats.graphs.dot import looks_like_dot, read_dot
from graywalk.formats.graphs.vertex_names import named_graph

DOT = re.compile(r'\s*(?:strict\s+)?(?:di)?graph(?:\s+\w+|\s*"[^"]*")?\s*\{', re.I)
# `\w` lacks accents that stand apart, the vowel signs of Indic scripts and Thai, and emoji.
_LETTERS = r"\w\u0300-\u036f\u0900-\u0eff\u200d\ufe0f\u2600-\u2793\U0001f000-\U0001faff"
_WORD = rf"[{_LETTERS}.']+(?:-[{_LETTERS}]+)*"
_NAME = r'"[^"]*"|[\w.\']+'
_FORWARDS = r"-+>|=+>|<=?(?![->=])|[\u2192\u21d2\u2264\u227a]"
_BACKWARDS = r"<-+(?![->])|>=?|[\u2190\u21d0\u2265\u227b]"
_BOTH_WAYS = r"<-+>|<=+>|[\u2194\u21d4]"
_NO_WAY = r"--+|[\u2013\u2014~]|(?<=\s)-(?=\s)"
_ARROW = rf"\s*({_BOTH_WAYS}|{_BACKWARDS}|{_FORWARDS}|{_NO_WAY})\s*"
_CHAINS = [
    (re.compile(rf"(?:{name})(?:{joint}(?:{name}))+"), re.compile(rf"({name})(?:{joint})?"))
    for name, joint in [
        (rf'"[^"]*"|{_WORD}', _ARROW),
        (r"[\w.']+", "(-)"),
        (rf'"[^"]*"|{_WORD}(?:[ \xa0]+{_WORD})*', _ARROW),
    ]
]
_PIECE = re.compile(r'(?:"[^"]*"|[^,;])+')


def _chain(piece: str) -> list[tuple[str, str]]:
    """Each name, with the joint that follows it."""
    for chain, link in _CHAINS:
        if chain.fullmatch(piece):
            return link.findall(piece)
    return []


def _pieces(line: str) -> list[str]:
    return list(filter(None, map(str.strip, _PIECE.findall(line.strip().strip("{}")))))


def looks_typed(opening: str, source: Source) -> bool:
    lines = list(filter(None, map(_pieces, opening.split("\n"))))
    pieces = [piece for line in lines for piece in line]
    if not pieces or not all(map(_chain, pieces)):
        return False
    if _lists_neighbours(list(map(_chain, pieces)), source):
        return False
    if any(re.search(_ARROW, piece) for piece in pieces) or any(len(line) != 2 for line in lines):
        return True
    if all(re.fullmatch(r"(?:[1-9]?[0-9]|\w)-(?:[1-9]?[0-9]|\w)", piece) for piece in pieces):
        raise InputError(
            f"{source.name}: {brief(pieces[0])} may be an edge or the name of a vertex; say which "
            "with --input-format typed or --input-format edgelist"
        )
    return False


def _lists_neighbours(chains: list[list[tuple[str, str]]], source: Source) -> bool:
    """Whether the words after an arrow are several vertices, as in `1 -> 2 3`, and not one name."""
    names = {name for chain in chains for name, _ in chain if not name.startswith('"')}
    phrases = sorted(name for name in names if len(name.split()) > 1)
    is_one_arrow = all([joint for _, joint in chain] == ["->", ""] for chain in chains)
    if not phrases or any(chain[0][0] in phrases for chain in chains):
        return False
    words = [word for phrase in phrases for word in phrase.split()]
    are_vertices = [word in names or word.isdigit() or len(word) == 1 for word in words]
    if is_one_arrow and all(are_vertices):
        return True
    if is_one_arrow or all(are_vertices):
        raise InputError(
            f"{source.name}: {brief(phrases[0])} may be one vertex or several; say which with "
            "--input-format typed or --input-format adjlist"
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


def _edges(
    chain: list[tuple[str, str]], place: str, source: Source
) -> Iterator[tuple[str, str, None]]:
    for (left, joint), (right, _) in pairwise(chain):
        ends = [
            name.strip('"') if name[0] == '"' else " ".join(name.split()) for name in (left, right)
        ]
        if re.fullmatch(_BACKWARDS, joint):
            ends.reverse()
        elif re.fullmatch(_BOTH_WAYS, joint) and source.is_directed:
            raise InputError(
                f"{place}: {left} {joint} {right} goes both ways; write each arc as a -> b"
            )
        elif not re.fullmatch(_FORWARDS, joint):
            source.meet_an_edge(place)
        yield ends[0], ends[1], None


def _typed(source: Source) -> Graph:
    source.refuse_marked_names()
    vertices, edges = [], list[tuple[str, str, None]]()
    lines = list(source.lines(COMMENTS))
    is_dot = bool(lines) and DOT.match(lines[0][1] + "{") is not None
    for k, (number, line) in enumerate(lines):
        if is_dot and not k:
            line = DOT.sub("", line if "{" in line else line + "{", count=1)
        for piece in _pieces(line):
            if is_dot and re.fullmatch(_NAME, piece):
                vertices.append(piece.strip('"'))
            elif chain := _chain(piece):
                edges += _edges(chain, source.at(number), source)
            else:
                raise InputError(
                    f"{source.at(number)}: {brief(piece)} is not understood; write each edge as "
                    "a -- b"
                )
        limits.EDGES.check(len(edges), source.at(number))
    if source.text.count("{") > 1 or source.text.count("{") != source.text.count("}"):
        raise InputError(f"{source.name} must have one pair of braces around the edges, or none")
    return named_graph(vertices, edges, source)
