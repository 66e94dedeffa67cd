"""A graph in a table: two vertices a row and perhaps a sign or a weight, or else a matrix."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from graywalk import limits
from graywalk.arrangements.graphs.graph import Graph
from graywalk.arrangements.numbers import is_numeral
from graywalk.errors import InputError, brief, brief_list
from graywalk.foreign.column_names import names_ends
from graywalk.foreign.source import Source, count
from graywalk.formats.graphs import edge_columns
from graywalk.formats.graphs.adjacency_matrices import adjacency_matrix
from graywalk.formats.graphs.edge_columns import Columns
from graywalk.formats.graphs.vertex_names import as_weight, named_graph, parse_sign
from graywalk.formats.tables import comments, headers
from graywalk.formats.tables.table import WHITESPACE, Row, Table, read_table, usual_width

# What is left of some other notation when it is cut up as a table.
_DEBRIS = re.compile(
    r"[-+<>=:;,|&~\\\u2013\u2014\u2192\u2194]+|.*[:;,]|.*(?:->|<-|--| [-<>] ).*"
    r"|[-+]?[0-9.]+(?:\s+[-+]?[0-9.]+)+|[][(){}]+"
)
_OPENS, _CLOSES = re.compile(r"[^])}]*[\[({][^])}]*"), re.compile(r"[^[({]*[\])}][^[({]*")
_MISSING = re.compile(r"NA|NaN|nan|None|NULL|null|<NA>")


def read_edge_list(source: Source) -> Iterator[Graph]:
    yield graph_of_table(read_table(source, limits.EDGES), source)


def graph_of_table(table: Table, source: Source) -> Graph:
    for i, row in enumerate(table.rows):  # spaces may stand in for the tab between two numbers
        if len(row.cells) == 1 and all(map(is_numeral, words := row.cells[0].split())):
            table.rows[i] = row._replace(cells=words, width=len(words))
    rows = _below_titles(table, source)
    if (graph := adjacency_matrix(rows, table, source)) is not None:
        return graph
    header, first = comments.comment_header(table, rows[0]), rows[0]
    if edge_columns.has_header(rows, table, source):
        header, rows = first.cells, rows[1:]
    elif not (
        edge_columns.is_column_names(header)
        or names_ends(header, source.is_directed)
        or {"sign", "weight"} & set(header)
    ):
        header = []
    sizes = None
    if len(header) == 2 and all(map(is_numeral, header)) and not headers.counts_up(header, [0]):
        source.note(
            f"{table.at(first)}: {first.shown} is taken as the numbers of vertices and edges"
        )
        sizes, header = header, []
    columns = (
        edge_columns.columns_under(header, rows, table.at(first), source.is_directed)
        if header
        else Columns()
    )
    width = max(usual_width(rows), len(header) if table.delimiter != WHITESPACE else 0)
    _check_rows(rows, header, columns, width, table)
    if header:
        _refuse_a_second_header(rows, columns, table)
    edges = _edges(rows, columns)
    names = {end for edge in edges for end in edge[:2]}
    _check_names(rows, names, columns, bool(header), table)
    comments.check_among_edges(table, first, width, names, source)
    _account(header, columns, width, source)
    if width > 2 and not header:
        headers.note_a_count([row.cells[0] for row in rows], source)
    graph = named_graph((), edges, source)
    return (
        graph if sizes is None else _with_announced_vertices(graph, sizes, table.at(first), source)
    )


def _with_announced_vertices(graph: Graph, sizes: list[str], place: str, source: Source) -> Graph:
    """Those that are in no edge come last, under the first numbers that are free."""
    ends = dict.fromkeys(end for edge in graph.edges for end in edge[:2])
    if not all(map(str.isdigit, sizes)) or int(sizes[1][:20]) != len(graph.edges):
        source.note(f"{place}: {len(graph.edges)} edges follow, so these numbers are not used")
        return graph
    if (missing := count(sizes[0], place, limits.VERTICES) - len(ends)) < 0:
        source.note(f"{place}: the edges have more vertices than that, {len(ends)}")
    if missing <= 0:
        return graph
    numbers = range(0 if 0 in ends else 1, len(ends) + missing + 1)
    names = numbers if all(isinstance(end, int) for end in ends) else map(str, numbers)
    return graph._replace(vertices=(*ends, *[v for v in names if v not in ends][:missing]))


def _refuse_a_second_header(rows: Sequence[Row], columns: Columns, table: Table) -> None:
    """A row of units or further names has no vertex of the rest, and words over numbers."""
    if len(rows) < 2:
        return
    first, rest = rows[0].cells, [row.cells for row in rows[1:]]
    vertices = {cells[k] for cells in rest for k in columns[:2]}
    if vertices.intersection(first):
        return
    over_numbers = [
        k
        for k, cell in enumerate(first)
        if cell and not edge_columns.is_attribute(cell)
        if all(len(cells) > k and edge_columns.is_attribute(cells[k]) for cells in rest)
    ]
    has_words = columns.third in over_numbers or {*columns[:2]} <= {*over_numbers}
    if has_words or names_ends(first):
        raise InputError(
            f"{table.at(rows[0])}: {rows[0].shown} may be an edge or a second row of the header; "
            "give a header of one row"
        )


def _edges(rows: Sequence[Row], columns: Columns) -> list[tuple[str, str, Any]]:
    tail, head, third, is_weight = columns
    cells = ["".join(row.cells[third : third + 1]) if third is not None else "" for row in rows]
    signs = {cell: parse_sign(cell) for cell in set(cells)}
    if is_weight or any(is_numeral(str(sign)) for sign in signs.values() if type(sign) is str):
        signs = {cell: as_weight(cell) for cell in signs}
    return [(row.cells[tail], row.cells[head], signs[cell]) for row, cell in zip(rows, cells)]


def _check_rows(
    rows: Sequence[Row], header: list[str], columns: Columns, width: int, table: Table
) -> None:
    last = max(columns.tail, columns.head)
    # Between delimiters, a header says where each cell belongs even if the last are left out.
    may_be_short = bool(header) and (table.delimiter != WHITESPACE or width == 3)
    for row in rows:
        cells = row.cells
        fits = len(cells) <= width and (row.width >= width or may_be_short)
        if not fits or len(cells) <= last or "" in (cells[columns.tail], cells[columns.head]):
            raise InputError(
                f"{table.at(row)}: {row.shown} is no edge; each needs two vertices"
                + (f" and {width} entries in all, as most rows have" if width > 2 else " alone")
                + ". If each line is a vertex and its neighbours, give --input-format adjlist"
                * (not header and len({len(other.cells) for other in rows}) > 2)
            )
        if cells == header:
            raise InputError(f"{table.at(row)} repeats the header; remove it")
        if not header and (len(cells) > 3 or not all(map(edge_columns.is_attribute, cells[2:]))):
            raise InputError(
                f"{table.at(row)}: {row.shown} is more than two vertices and a sign or weight; "
                "if the rows are edges, add a header that calls two columns source and target"
            )


def _check_names(
    rows: Sequence[Row], names: set[str], columns: Columns, headed: bool, table: Table
) -> None:
    words = {name for name in names if not is_numeral(name.replace(",", "."))}
    bad = {name for name in words if comments.ERROR_CELL.fullmatch(name)}
    bad |= words if all(map(_MISSING.fullmatch, words)) and words != names else set()
    debris = set(filter(_DEBRIS.fullmatch, words))
    if opening := set(filter(_OPENS.fullmatch, words)):  # a pair of brackets that was cut apart
        cut = (row.cells for row in rows if any(map(_CLOSES.fullmatch, row.cells[1:])))
        debris |= opening.intersection(cells[0] for cells in cut)
    if debris:  # what stands at both ends of edges is a vertex, however odd
        pairs = [(row.cells[columns.tail], row.cells[columns.head]) for row in rows]
        debris -= {u for u, v in pairs if u != v} & {v for u, v in pairs if u != v}
    if not headed and len(words) == 1 and len(rows) > 1 and all(len(r.cells) > 2 for r in rows):
        for k in (0, 1):  # as in `1 to 2` and `e 1 2`
            ends = [{row.cells[i] for row in rows} for i in (k, 1 - k, 2)]
            debris |= words if ends[0] == words and ends[1] & ends[2] else set()
    for row in rows if bad or debris else ():
        for column in (columns.tail, columns.head):
            name, at = row.cells[column], f"{table.at(row)}, column {column + 1}"
            if name in bad:
                raise InputError(f"{at}: {brief(name)} marks a missing value or an error; mend it")
            if name == "-" and {*row.cells} == {name}:  # a row of units, or a rule
                raise InputError(f"{at}: {row.shown} is no edge; take it out")
            if name in debris and f'"{name}"' not in row.text and not headed and table.delimiter:
                raise InputError(
                    f"{at}: {brief(name)} is no likely name of a vertex, so {row.shown} is not "
                    "understood; write each edge as its two vertices, in quotes if need be"
                )


def _account(header: list[str], columns: Columns, width: int, source: Source) -> None:
    used = [i for i in columns[:3] if i is not None and i < width]
    labels = [*map(brief, header), *(str(i + 1) for i in range(len(header), width))]
    labels = [label if label != "''" else str(i + 1) for i, label in enumerate(labels)]
    third = "weights" if columns.is_weight else "signs or weights"
    source.account["header"] = brief_list(header, 12) or "none"
    source.account["columns"] = f"ends in {labels[used[0]]} and {labels[used[1]]}" + "".join(
        f", {third} in {labels[i]}" for i in used[2:]
    )
    if unused := [labels[i] for i in range(width) if i not in used]:
        source.note(f"{source.name}: these columns are not used: {', '.join(unused[:12])}")


def _below_titles(table: Table, source: Source) -> list[Row]:
    """A title cannot be an edge: it has another width, and none of its words is a vertex."""
    rows = table.rows
    if not rows:
        hint = "; put a name in quotes if it begins with a comment mark" * bool(table.comments)
        raise InputError(f"{source.name} holds no edges; give one edge a line{hint}")
    width = usual_width(rows)
    names = {cell for row in rows if row.width >= width and row.cells[1:] for cell in row.cells[:2]}
    first = 0
    while source.options.header is not False and len(cells := rows[first].cells) != width:
        is_header = edge_columns.is_column_names(cells) or names_ends(cells, source.is_directed)
        rows[first] = headers.with_corner(rows, first, is_header, table, source)
        is_edge = is_numeral(cells[0]) or (len(cells) > 1 and rows[first].width >= width > 2)
        if rows[first].cells != cells or is_header or is_edge or names.intersection(cells[:2]):
            break
        source.note(f"{table.at(rows[first])}: {rows[first].shown} is taken as a title")
        first += 1
    return rows[first:]
