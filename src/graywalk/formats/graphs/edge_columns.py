"""Which row of an edge list is its header, and which columns hold the ends and the sign."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from graywalk import limits
from graywalk.arrangements.numbers import is_numeral
from graywalk.errors import InputError, brief_list
from graywalk.foreign.column_names import (
    SHORT_HEADERS,
    SIGNS,
    WEIGHTS,
    end_columns,
    is_numbered_series,
    matching,
    names_ends,
)
from graywalk.foreign.source import Source, count
from graywalk.formats.graphs.vertex_names import INTEGER, parse_sign
from graywalk.formats.tables.headers import INDEX, NUMBERING, counts_up
from graywalk.formats.tables.table import Row, Table, usual_width

_ROLES = re.compile(
    r"source|left|first|parent|child|origin|sender|user|actor|author|node|vertex", re.I
)
_NOT_A_NUMBER = re.compile(r"[-+]?(?:inf|infinity|nan|na|none|null|true|false)", re.I)


class Columns(NamedTuple):
    tail: int = 0
    head: int = 1
    third: int | None = 2
    """The sign or the weight."""
    is_weight: bool = False


def is_column_names(cells: Sequence[str]) -> bool:
    return names_ends(cells) or any(set(pair) <= set(cells) for pair in SHORT_HEADERS)


def is_attribute(cell: str) -> bool:
    numeral = is_numeral(cell.replace(",", ".")) or _NOT_A_NUMBER.fullmatch(cell) is not None
    return numeral or cell[:1] == "{" or parse_sign(cell) in (1, -1)


def columns_under(
    header: Sequence[str], rows: Sequence[Row], place: str, is_directed: bool
) -> Columns:
    ends = end_columns(header, place, is_directed) or _likely_ends(header, rows, place)
    signs = matching(SIGNS, header) or [i for i in matching("s", header) if i not in ends]
    if len(signs) > 1:
        raise InputError(f"{place}: several columns are signs; rename all but one")
    if signs or (weights := matching(WEIGHTS, header)):
        return Columns(*ends, (signs or weights)[0], not signs)
    return Columns(*ends, None if names_ends(header, is_directed) else max(ends) + 1)


def _likely_ends(header: Sequence[str], rows: Sequence[Row], place: str) -> tuple[int, int]:
    """The first two columns that could be, unless the data speak against them."""
    others = matching(f"{INDEX.pattern}|{SIGNS}|{WEIGHTS}", header)
    free = [i for i in range(max(len(header), usual_width(rows))) if i not in others]
    values = {i: [row.cells[i] for row in rows if i < len(row.cells)] for i in free[:8]}
    linked = [pair for pair in combinations(values, 2) if {*values[pair[0]]} & {*values[pair[1]]}]
    doubtful = len(free) < 2
    if len(free) > 2:
        first = values[free[0]]
        doubtful = bool(NUMBERING.fullmatch(header[free[0]])) and len(set(first)) == len(first)
        words = [pair for pair in linked if not all(map(is_attribute, values[pair[1]]))]
        doubtful |= bool(words) and (free[0], free[1]) not in linked
    if len(free) > 1 and len(rows) > 1 and len(header) > 2:  # an incidence matrix, say
        doubtful |= {*values[free[0]], *values[free[1]]} <= {"0", "1", "0.0", "1.0"}
    if doubtful:
        raise InputError(
            f"{place}: it is not clear which of {brief_list(header, 8)} are the ends of an edge; "
            "if two are, call them source and target"
        )
    return free[0], free[1]


def has_header(rows: list[Row], table: Table, source: Source) -> bool:
    """Whether the first row is something other than an edge."""
    if source.options.header is not None:
        return source.options.header
    first, body = rows[0].cells, rows[1:]
    names = {cell for row in body for cell in row.cells[:2]}
    is_named = names_ends(first, source.is_directed)
    if is_named and not (names & set(first[:2]) and all(r.cells != first for r in body)):
        return True
    if source.is_directed and not names & set(first):
        end_columns(first, table.at(rows[0]), True)  # it refuses names that go either way
    if not body or len(first) < 2:
        return False
    if INDEX.fullmatch(first[0]) and len(first) > 2:
        return True
    other = "a header"
    if counts_up(first, [0]):
        if any(map(INTEGER.fullmatch, names)):
            if table.delimiter in ",;" or len(first) > 2:
                source.note(f"{table.at(rows[0])}: {_TAKEN.format(rows[0].shown)}")
            return False
    elif len(first) == 2 and all(map(INTEGER.fullmatch, first)):
        width = usual_width(body)
        if int(first[1]) != sum(row.width == width for row in body) or int(first[0]) < len(names):
            return False
        if width > 2:
            count(first[0], table.at(rows[0]), limits.VERTICES)
            return True
        other = "the numbers of vertices and edges"
    elif not is_named:
        verdict = _is_header_of_words(first, body, names)
        if verdict is False and not names & set(first[:2]):
            source.note(f"{table.at(rows[0])}: {_TAKEN.format(rows[0].shown)}")
        if verdict is not None:
            return verdict
    raise InputError(
        f"{table.at(rows[0])}: {rows[0].shown} may be an edge or {other}; "
        "say which with --no-header or --header"
    )


_TAKEN = "{} is taken as an edge; give --header if it names the columns"


def _is_header_of_words(first: list[str], body: list[Row], names: set[str]) -> bool | None:
    """None if it may be either."""
    if names.intersection(first[:2]) or any(map(is_numeral, first[:2])):
        return False
    if len(first) > 2 and not is_attribute(first[2]):
        return True
    numbered = all(map(is_numeral, names))
    if is_numbered_series(first[:2]) and not any(name.startswith(first[0][:-1]) for name in names):
        return True if numbered or first[0] in ("V1", "X1", "Var1") or len(first[0]) > 3 else None
    if first[:2] in SHORT_HEADERS:
        return numbered or None
    return None if numbered or _ROLES.fullmatch(first[0]) else False
