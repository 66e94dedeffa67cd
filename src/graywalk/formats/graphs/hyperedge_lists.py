"""A hypergraph in a file: one hyperedge a line, or all of them in brackets."""

import csv
import re
from collections.abc import Iterator
from itertools import permutations
from typing import Any

from graywalk import limits
from graywalk.arrangements.graphs.graph import Graph
from graywalk.errors import InputError, brief
from graywalk.foreign.source import COMMENTS, Source
from graywalk.formats.detection import marked_format
from graywalk.formats.graphs.hyperedge_tables import (
    Line,
    as_incidences,
    is_json_object,
    read_json_hypergraph,
)
from graywalk.formats.graphs.vertex_names import INTEGER, named_graph, without_numpy
from graywalk.formats.tables.comments import ERROR_CELL

_TOKEN = re.compile(r"""[][(){}]|"[^"\\\n]*"|'[^'\\\n]*'|[^][\s(){},;"']+|["']""")
_CLOSING = {"[": "]", "(": ")", "{": "}"}
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " "}
_NO_NAME = re.compile(r"[-<>=:|~]+|[#%].*|.*:|.*[][(){}].*|.*->.*|nan|NaN|NA|None|null")
_HEADING = re.compile(r"source|target|from|to|weight|(?:vertex|node|member|col|V|X)[ _]?[0-9]+")


def read_hypergraph(source: Source) -> Graph:
    if marked_format(source) or source.suffix in (".hgr", ".hmetis", ".patoh"):
        raise InputError(
            f"{source.name}: a hypergraph is HIF, or plain text with no line of sizes; see "
            "docs/files.md"
        )
    if source.options.input_format not in (None, "incidences"):
        raise InputError("for a hypergraph, --input-format takes only incidences")
    listed, rows = read_json_hypergraph(source) if is_json_object(source) else ([], _rows(source))
    limits.HYPEREDGES.check(len(rows), source.name)
    if not rows:
        raise InputError(f"{source.name} holds no hyperedge")
    names = listed + [name for _, cells in rows for name in cells]
    spelt = named_graph((), [(name, name, None) for name in names], source).edges
    vertex = {name: edge[0] for name, edge in zip(names, spelt)}
    edges = tuple(tuple(vertex[name] for name in cells) for _, cells in rows)
    for (number, _), edge in zip(rows, edges):
        if len(set(edge)) < len(edge) or not edge:
            problem = "has a vertex twice" if edge else "is empty"
            raise InputError(f"{source.at(number)}: the hyperedge {brief(edge)} {problem}")
    return Graph(tuple(vertex[name] for name in listed), edges)


def _rows(source: Source) -> list[Line]:
    source.refuse_marked_names()
    lines = list(source.lines(COMMENTS))
    in_brackets = bool(lines) and lines[0][1].lstrip()[0] in _CLOSING
    rows = list(_groups(lines, source) if in_brackets else _split(lines, source))
    source.account["format"] = "hyperedges in brackets" if in_brackets else "a hyperedge a line"
    _check_comments(rows, source)
    if not rows or in_brackets:
        return rows
    if (hyperedges := as_incidences(rows, source)) is not None:
        return hyperedges
    if _is_header(rows, source):
        source.account["header"] = ", ".join(rows.pop(0)[1])
    return rows


def _checked(name: str, number: int, source: Source) -> str:
    if _NO_NAME.fullmatch(name) or ERROR_CELL.fullmatch(name):
        raise InputError(
            f"{source.at(number)}: {brief(name)} is not taken for a vertex; write each hyperedge "
            "as its vertices alone, and put such a name in quotes"
        )
    return name


def _delimiter(lines: list[tuple[int, str]], source: Source) -> str:
    """The mark that most lines have. One without it must be a single vertex of the others."""
    bare = [(k, re.sub(r'"[^"]*"', "q", re.sub(r"\s# .*", "", line)).strip()) for k, line in lines]
    having = {mark: sum(mark in line for _, line in bare) for mark in ";,\t"}
    if not having[mark := max(having, key=having.__getitem__)]:
        return " "
    cells = {cell.strip() for _, line in bare if mark in line for cell in line.split(mark)}
    for number, line in bare:
        is_mixed = re.search(r"[;,\t]", line) or (" " in line and 2 * having[mark] <= len(bare))
        if mark not in line and line not in cells and is_mixed:
            raise InputError(
                f"{source.at(number)}: {brief(line)} has another delimiter than the {brief(mark)} "
                "of other lines; use one throughout, or name it with --delimiter"
            )
    return mark


def _split(lines: list[tuple[int, str]], source: Source) -> Iterator[Line]:
    given = source.options.delimiter or _delimiter(lines, source)
    if len(delimiter := _DELIMITERS.get(given, given)) != 1 or delimiter in '"\n\r':
        raise InputError(f"{brief(given)} is no delimiter; give one character, tab or space")
    for number, line in lines:
        line = re.sub(r'("[^"]*")|\s#(?:\s.*)?$', r"\1", line).strip(" ")
        try:
            options: Any = {"skipinitialspace": True, "strict": True}
            (cells,) = csv.reader(
                [line.replace("\t", " ") if delimiter == " " else line],
                delimiter=delimiter,
                **options,
            )
        except csv.Error:
            raise InputError(f"{source.at(number)}: its quotes do not match") from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if "" in cells:
            raise InputError(f"{source.at(number)}: cell {cells.index('') + 1} is empty")
        for cell in (cell for cell in cells if f'"{cell}"' not in line):
            if len(re.split(r"[\s,;]+", _checked(cell, number, source))) > 1:
                _note_compound(cell, number, source)
        if cells:
            yield number, cells


def _note_compound(cell: str, number: int, source: Source) -> None:
    if all(map(INTEGER.fullmatch, re.split(r"[\s,;]+", cell))):
        raise InputError(f"{source.at(number)}: {brief(cell)} is one cell; use one delimiter")
    source.note(f"{source.name}: a cell with spaces or marks in it is taken as one vertex")


def _groups(lines: list[tuple[int, str]], source: Source) -> Iterator[Line]:
    """Hyperedges are the innermost brackets, which must all be equally deep."""
    opened: list[str] = []
    names: list[str] | None = None
    depth = 0
    for number, line in lines:
        for token in _TOKEN.findall(without_numpy(line)):
            if token in _CLOSING and not names and len(opened) < (depth or 2):
                opened, names = [*opened, token], []
            elif opened and token == _CLOSING[opened[-1]]:
                if names is not None:
                    yield number, names
                    depth = depth or len(opened)
                opened, names = opened[:-1], None
            elif names is not None and depth in (0, len(opened)) and token not in "[](){}\"'":
                names.append(token[1:-1] if token[0] in "\"'" else _checked(token, number, source))
            else:
                raise InputError(f"{source.at(number)}: {brief(token)} is out of place")
    if opened:
        raise InputError(f"{source.name}: a {opened[-1]} is never closed")


def _check_comments(rows: list[Line], source: Source) -> None:
    names = {name for _, cells in rows for name in cells}
    for number, line in source.lines():
        first, *others = re.split(r"[\s,;]+", line.strip())
        if re.match(r"[#%][^\s#%]", first):
            if ERROR_CELL.fullmatch(first) or (first[1:] not in names and names & {first, *others}):
                raise InputError(
                    f"{source.at(number)} may be a comment or a hyperedge; put {brief(first)} in "
                    "quotes if it is a vertex, or a space after its mark if it is not"
                )
            source.note(f"{source.at(number)}: {brief(line)} is taken as a comment")


def _is_header(rows: list[Line], source: Source) -> bool:
    if source.options.header is not None:
        return source.options.header
    (number, first), rest = rows[0], {name for _, cells in rows[1:] for name in cells}
    are_numbers = bool(rest) and all(map(INTEGER.fullmatch, rest))
    is_apart = bool(rest) and not rest & set(first)
    are_headings = all(map(_HEADING.fullmatch, first))
    are_words = are_numbers and not any(map(INTEGER.fullmatch, first))
    are_sizes = are_numbers and len(first) <= 4 and all(map(INTEGER.fullmatch, first))
    # One number counts the hyperedges, and another the vertices, some of which may be in none.
    are_sizes = are_sizes and any(
        int(edges) == len(rows) - 1 and int(vertices) >= len(rest)
        for edges, vertices in permutations(first, 2)
    )
    if is_apart and (are_headings or are_words):
        raise InputError(
            f"{source.at(number)} may be a header or a hyperedge; give --header or --no-header"
        )
    if are_sizes:
        source.note(f"{source.at(number)} is taken as a hyperedge; if it is sizes, give --header")
    return False
