"""Graphviz's DOT language, with its whole grammar: https://graphviz.org/doc/info/lang.html.

    graph      [strict] (graph | digraph) [ID] { statement* }
    statement  (ID = ID | (graph | node | edge) attributes | end (-- end)* [attributes]) [;]
    end        node (, node)* | [subgraph [ID]] { statement* }
    node       ID [: ID [: ID]]

An edge between two ends joins every node of one to every node of the other. Of the attributes,
only an edge's `sign` and `key` have a meaning here.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Any, NamedTuple

from graywalk import limits
from graywalk.arrangements.graphs.graph import Graph
from graywalk.errors import InputError, brief
from graywalk.foreign.source import Source
from graywalk.formats.graphs.vertex_names import integers_if_all, parse_sign

_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_TOKEN = re.compile(
    r"""(?P<blank>[ \t\n\ufeff]+|/\*.*?\*/|(?://|\#)[^\n]*)
    |(?P<mark>--|->|[][{}=;,:+])
    |(?P<word>[A-Za-z_\x80-\U0010ffff][A-Za-z0-9_\x80-\U0010ffff]*)
    |(?P<numeral>-?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?))
    |"(?P<quoted>[^"\\]*(?:\\.[^"\\]*)*)"
    |(?P<html><)""",
    re.DOTALL | re.VERBOSE,
)
_GAP = r"(?:\s|/\*(?:[^*]|\*(?!/))*\*/|(?://|\#)[^\n]*\n)*"
_OPENING = re.compile(
    rf"""{_GAP}(?:strict\b{_GAP})?(?:di)?graph\b{_GAP}
    (?:(?:[-\w.]+|"(?:[^"\\]|\\.)*"|<[^{{]*>){_GAP})?\{{""",
    re.DOTALL | re.IGNORECASE | re.VERBOSE,
)
_ID, _END = "a name", "the end of the file"


class _Token(NamedTuple):
    """`kind` is the mark or keyword itself, or `_ID`, or `_END`."""

    kind: str
    text: str
    position: int


def _tokens(source: Source) -> Iterator[_Token]:
    text, position = source.text, 0
    while position < len(text):
        if (match := _TOKEN.match(text, position)) is None:
            found = brief(text[position : position + 20].partition("\n")[0])
            raise InputError(
                f"{_place(source, position)}: {found} is no part of DOT, or is never closed"
            )
        word, end = match[0], match.end()
        if match.lastgroup == "html":
            end = _end_of_html(source, position)
            yield _Token(_ID, text[position + 1 : end - 1], position)
        elif match.lastgroup == "quoted":
            unescaped = re.sub(r'(\\\\)|\\(")|\\\n', r"\1\2", match["quoted"])
            yield _Token(_ID, unescaped, position)
        elif match.lastgroup == "mark" or word.lower() in _KEYWORDS:
            yield _Token(word.lower(), word, position)
        elif match.lastgroup != "blank":
            yield _Token(_ID, word, position)
            if match.lastgroup == "numeral" and re.match(r"[\w.]", text[end : end + 1]):
                source.note(
                    f"{_place(source, position)}: as in Graphviz, the name {word} ends with its "
                    "digits; put it in quotes if it goes on"
                )
        position = end
    yield _Token(_END, "", position)


def _end_of_html(source: Source, start: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(source.text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    raise InputError(f"{_place(source, start)}: a < is never closed")


def _place(source: Source, position: int) -> str:
    return source.at(source.text.count("\n", 0, position) + 1)


def looks_like_dot(source: Source) -> bool:
    return _OPENING.match(source.text) is not None


@dataclass
class _Subgraph:
    """A named one may be opened again, and then goes on with its nodes and defaults."""

    parent: "_Subgraph | None" = None
    nodes: set[str] = field(default_factory=set)
    named: dict[str, "_Subgraph"] = field(default_factory=dict)
    default_sign: str | None = None

    @property
    def sign(self) -> str | None:
        inherits = self.default_sign is None and self.parent is not None
        return self.parent.sign if inherits and self.parent else self.default_sign


class _Parser:
    """Recursive descent, with one token of lookahead."""

    def __init__(self, source: Source) -> None:
        self._source, self._tokens = source, _tokens(source)
        self._next = next(self._tokens)

    def graphs(self) -> Iterator[Graph]:
        yield self._graph()
        while self._next.kind != _END:
            yield self._graph()

    def _take(self, *kinds: str) -> _Token | None:
        if self._next.kind not in kinds:
            return None
        taken, self._next = self._next, next(self._tokens)
        return taken

    def _expect(self, *kinds: str) -> _Token:
        if (token := self._take(*kinds)) is None:
            found = _END if self._next.kind == _END else brief(self._next.text)
            raise InputError(f"{self._here}: DOT needs {' or '.join(kinds)} here, not {found}")
        return token

    @property
    def _here(self) -> str:
        return _place(self._source, self._next.position)

    def _name(self) -> str:
        name = self._expect(_ID).text
        while self._take("+"):
            name += self._expect(_ID).text
        return name

    def _graph(self) -> Graph:
        self._is_strict = self._take("strict") is not None
        self._is_directed = self._expect("graph", "digraph").kind == "digraph"
        if self._next.kind == _ID:
            self._name()
        self._number_of: dict[str, int] = {}  # of each node, in order of first mention
        self._alone: dict[str, None] = {}  # the nodes that have a statement of their own
        self._edges: dict[Any, tuple[str, str, str | None]] = {}
        self._body(_Subgraph(), depth=1)
        if self._edges and not self._is_directed:
            self._source.meet_an_edge(self._source.name)
        if self._is_directed and self._edges and not self._source.is_directed:
            self._source.note(f"{self._source.name}: the directions of the arcs are not used")
        ends = {end for edge in self._edges.values() for end in edge[:2]}
        listed = self._alone | {name: None for name in self._number_of if name not in ends}
        vertex = dict(zip(self._number_of, integers_if_all(list(self._number_of))))
        edges = [(vertex[u], vertex[v], parse_sign(sign)) for u, v, sign in self._edges.values()]
        return Graph(tuple(vertex[name] for name in listed), tuple(edges))

    def _body(self, subgraph: _Subgraph, depth: int) -> None:
        self._expect("{")
        if depth > limits.NESTING.most:
            limits.NESTING.check(depth, self._here)
        while not self._take("}"):
            self._statement(subgraph, depth)
            self._take(";")

    def _statement(self, subgraph: _Subgraph, depth: int) -> None:
        if keyword := self._take("graph", "node", "edge"):
            if self._next.kind == _ID:  # the name of a macro, which Graphviz passes over
                self._name(), self._expect("=")
            if self._next.kind != "[":
                self._expect("[")
            attributes = self._attributes()
            if keyword.kind == "edge" and "sign" in attributes:
                subgraph.default_sign = attributes["sign"]
            return
        first = self._name() if self._next.kind == _ID else None
        if first is not None and self._take("="):
            self._name()
            self._note_attributes()
            return
        ends = [self._end(subgraph, depth, first)]
        while self._take("--", "->"):
            ends.append(self._end(subgraph, depth, None))
        attributes = self._attributes()
        if len(ends) == 1 and isinstance(ends[0], list):
            self._alone |= dict.fromkeys(ends[0])
        for tails, heads in pairwise(map(self._nodes_of, ends) if len(ends) > 1 else ()):
            if (count := len(self._edges) + len(tails) * len(heads)) > limits.EDGES.most:
                limits.EDGES.check(count, self._here)
            for tail, head in product(tails, heads):
                self._add_edge(tail, head, attributes, subgraph)

    def _end(self, within: _Subgraph, depth: int, first: str | None) -> "list[str] | _Subgraph":
        """`first` is a name that has been read already."""
        if first is None and self._next.kind in ("subgraph", "{"):
            subgraph = _Subgraph(within)
            if self._take("subgraph") and self._next.kind == _ID:
                subgraph = within.named.setdefault(self._name(), subgraph)
            self._body(subgraph, depth + 1)
            return subgraph
        names = [self._node(within, self._name() if first is None else first)]
        while self._take(","):
            names.append(self._node(within, self._name()))
        return names

    def _node(self, within: _Subgraph | None, name: str) -> str:
        for _ in ("port", "compass point"):
            if self._take(":"):
                self._name()
        self._number_of.setdefault(name, len(self._number_of))
        while within is not None:
            within.nodes.add(name)
            within = within.parent
        return name

    def _nodes_of(self, end: "list[str] | _Subgraph") -> list[str]:
        return end if isinstance(end, list) else sorted(end.nodes, key=self._number_of.__getitem__)

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._take("["):
            while not self._take("]"):
                name = self._name()
                self._expect("=")
                attributes[name] = self._name()
                self._take(";", ",")
        if attributes.keys() - {"sign", "key"}:
            self._note_attributes()
        return attributes

    def _note_attributes(self) -> None:
        self._source.note(f"{self._source.name}: attributes other than a sign are not used")

    def _add_edge(
        self, tail: str, head: str, attributes: dict[str, str], within: _Subgraph
    ) -> None:
        """In a strict graph, or under the same key, an edge between the same ends is the same."""
        ends = (tail, head) if self._is_directed else frozenset((tail, head))
        identity = ends if self._is_strict else (ends, attributes.get("key", len(self._edges)))
        tail, head, sign = self._edges.get(identity, (tail, head, within.sign))
        self._edges[identity] = tail, head, attributes.get("sign", sign)


def read_dot(source: Source) -> Iterator[Graph]:
    return _Parser(source).graphs()
