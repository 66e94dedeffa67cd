"""Square tables whose entries say which vertices are joined."""

from collections.abc import Iterable, Sequence
from typing import Any

from graywalk.arrangements.graphs.graph import Graph
from graywalk.arrangements.numbers import Number, is_numeral, parse_number
from graywalk.errors import InputError
from graywalk.foreign.source import Source
from graywalk.formats.graphs.edge_columns import is_column_names
from graywalk.formats.graphs.vertex_names import as_weight, named_graph
from graywalk.formats.tables.headers import counts_up
from graywalk.formats.tables.table import Row, Table

Entries = dict[tuple[int, int], Number]
"""Those that are not zero."""

_TRUTHS = {"": "0", "false": "0", "true": "1"}


def graph_of_entries(names: Sequence[str], entries: Entries, source: Source) -> Graph:
    """An entry on either side of the diagonal is an edge. With opposite signs it has no sign."""
    if source.is_directed:
        both_ways = [(j, i) in entries for i, j in entries if i != j]
        if source.needs_arcs and both_ways and all(both_ways):
            source.meet_an_edge(source.name)
        if any(both_ways):
            source.note(f"{source.name}: the matrix has arcs both ways, which make a cycle")
        if all((k, k) in entries for k in range(len(names))):  # each element is below itself
            entries = {(i, j): value for (i, j), value in entries.items() if i != j}
        is_plain = set(entries.values()) <= {1}
        arcs = [
            (names[i], names[j], None if is_plain else as_weight(value))
            for (i, j), value in entries.items()
        ]
        return named_graph(names, arcs, source)
    if any((j, i) not in entries for i, j in entries):
        source.note(
            f"{source.name}: the matrix is not symmetric; an entry on either side is an edge"
        )
    edges: dict[Any, tuple[str, str, Any]] = {}
    for (i, j), value in entries.items():
        weight = as_weight(value)
        if (entries.get((j, i), value) < 0) != (value < 0):
            weight = "+ on one side of the diagonal and - on the other"
            source.note(f"{source.name}: entries of opposite signs on the two sides are one edge")
        edges.setdefault((min(i, j), max(i, j)), (names[i], names[j], weight))
    return named_graph(names, list(edges.values()), source)


def adjacency_matrix(rows: list[Row], table: Table, source: Source) -> Graph | None:
    """None if the rows are better read as edges."""
    asked = source.options.input_format
    if asked == "edgelist" or (is_column_names(rows[0].cells) and asked != "adjacency"):
        return None
    for headed, labelled in ((True, True), (False, False), (True, False), (False, True)):
        body = rows[headed:]
        if source.options.header not in (None, headed) or not body or len(body) > rows[0].width:
            continue
        if headed and labelled and is_numeral(rows[0].cells[0]) and not source.options.header:
            continue  # a corner holds no number
        across = rows[0].cells[labelled:] if headed else []
        down = [row.cells[0] for row in body] if labelled else []
        names = down or across or list(map(str, range(len(body))))
        square = all(len(row.cells) <= len(body) + labelled <= row.width for row in rows)
        if not square or len(set(names)) != len(body) or (across and {*across} != {*names}):
            continue
        place = {name: i for i, name in enumerate(names)}
        entries = _entries(body, labelled, [place[name] for name in across or names], table)
        if entries is None:
            continue
        certain = asked == "adjacency" or (headed and labelled and not counts_up(names, [0]))
        # The matrix of a partial order may have 1 all down its diagonal.
        is_reflexive = source.is_directed and all(
            entries.get((k, k)) == 1 for k in range(len(body))
        )
        others = {
            ends: x
            for ends, x in entries.items()
            if not (is_reflexive and ends[0] == ends[1] and len(body) > 2)
        }
        if certain or _is_adjacency(others, len(body), labelled and not headed, source):
            source.account["format"] += ", an adjacency matrix"
            source.account["header"] = "the vertices" if headed else "none"
            return graph_of_entries(names, entries, source)
    if asked == "adjacency":
        raise InputError(f"{source.name} is no square matrix of numbers, with or without labels")
    return None


def _entries(body: list[Row], skip: int, columns: Iterable[int], table: Table) -> Entries | None:
    entries: Entries = {}
    known: dict[str, Number] = {}
    for i, row in enumerate(body):
        for j, cell in zip(columns, row.cells[skip:]):
            if cell not in known:
                text = _TRUTHS.get(cell.lower(), cell.replace(",", "."))
                if not is_numeral(text):
                    return None
                known[cell] = parse_number(text, table.at(row))
            if known[cell]:
                entries[i, j] = known[cell]
    return entries


def _is_adjacency(entries: Entries, n: int, labels_alone: bool, source: Source) -> bool:
    """Up to three columns, the rows might be edges as well."""
    if any(i == j for i, j in entries) or n < 2:
        return False
    if n + labels_alone > 3 or (n == 3 and {*entries.values()} <= {1, -1}):
        return True
    symmetric = all(entries.get((j, i)) == value for (i, j), value in entries.items())
    if symmetric and n + labels_alone == 3:
        raise InputError(
            f"{source.name} may be an adjacency matrix or a list of edges with weights; say which "
            "with --input-format adjacency or --input-format edgelist"
        )
    return not entries
