"""Headers and row labels as R and pandas write them, for matrices and edge lists alike."""

import re
from collections.abc import Sequence

from graywalk.arrangements.numbers import is_numeral
from graywalk.errors import InputError
from graywalk.foreign.column_names import counts_up as counts_up
from graywalk.foreign.column_names import is_numbered_series
from graywalk.foreign.source import Source
from graywalk.formats.tables.table import Row, Table

INDEX = re.compile(r"|Unnamed: [0-9]+(?:\.[0-9]+)?|level_[0-9]+|\.\.\.[0-9]+")
"""What a program calls the column of row labels."""
NUMBERING = re.compile(r"id|idx|index|label|name|no\.?|nr\.?|row|number|edge|#", re.I)
"""What a person might call it."""


def with_corner(rows: list[Row], at: int, is_header: bool, table: Table, source: Source) -> Row:
    """Row `at`, with an empty cell before it if it heads all columns but one of row labels.

    `is_header` says that its words are names of columns rather than a title.
    """
    row, body = rows[at], rows[at + 1 :]
    if body and len(body[0].cells) == 1:  # pandas puts an index's name on a line of its own
        body = body[1:]
    labels = [below.cells[0] for below in body]
    if source.options.header is False or {below.width for below in body} != {row.width + 1}:
        return row
    numbered = counts_up(row.cells, [0]) and (row.text[:1].isspace() or counts_up(labels, [0]))
    if len(set(labels)) < len(labels) or (any(map(is_numeral, row.cells)) and not numbered):
        return row
    is_header = is_header or numbered or is_numbered_series(row.cells) or row.cells == labels
    quoted = row.text.startswith('"') and body[0].text.startswith('"')
    aligned = row.text[:1].isspace() and (is_header or counts_up(labels))
    if quoted or aligned or row.cells == labels or (source.options.header and counts_up(labels)):
        return row._replace(cells=["", *row.cells], width=row.width + 1)
    if is_header and not is_numeral(body[0].cells[-1]) and body[0].cells[-1][:1] not in "{+-":
        return row._replace(cells=["", *row.cells], width=row.width + 1)
    if is_header and counts_up(labels):
        raise InputError(
            f"{table.at(row)}: {row.shown} is one cell shorter than the rows, so their first "
            "column may be labels; give --header if it is, or else remove this line"
        )
    return row


def note_a_count(column: Sequence[str], source: Source) -> None:
    """pandas can write its index without a header, and then nothing tells it from data."""
    if len(column) > 1 and counts_up(column, [0]):
        source.note(
            f"{source.name}: the first column counts from 0 and is taken as data; remove it if it "
            "only numbers the rows"
        )
