"""Data may begin with a comment mark: a vertex called #red, or a spreadsheet's #DIV/0!."""

import re
from collections.abc import Collection

from graywalk.arrangements.numbers import is_numeral
from graywalk.errors import InputError, brief
from graywalk.foreign.source import Source
from graywalk.formats.tables.table import Row, Table

ERROR_CELL = re.compile(r"#[¡¿]?[A-ZÀ-ЯЁ][-A-ZÀ-ЯЁ/0-9_.]*[!?]|#N/?[ADV]|#N/B|#{3,}|Err:[0-9]+")
_MARK = re.compile(r"(?:#+|%+|//)\s*")


def uncommented(row: Row) -> list[str]:
    first = _MARK.sub("", row.cells[0], count=1)
    return [first, *row.cells[1:]] if first else row.cells[1:]


def comment_header(table: Table, row: Row) -> list[str]:
    """The comment just above `row`, if it has a word for each column, as `savetxt` writes it."""
    above = [comment for comment in table.comments if comment.number < row.number]
    cells = uncommented(above[-1]) if above else []
    return cells if len(cells) == row.width and not any(map(is_numeral, cells)) else []


def _like_rows(table: Table, width: int) -> list[Row]:
    """The comments that are as wide as the data, and whose mark is part of their first cell."""
    return [
        row
        for row in table.comments
        if width in (len(row.cells), row.width) and not re.match(r"(?:#|%|//)(\s|$)", row.cells[0])
    ]


def _note_first(rows: list[Row], table: Table, source: Source) -> None:
    if rows:
        more = f", and so are {len(rows) - 1} more like it" * (len(rows) > 1)
        source.note(f"{table.at(rows[0])}: {rows[0].shown} is taken as a comment{more}")


def _refuse_error_cell(row: Row, table: Table) -> None:
    if ERROR_CELL.fullmatch(row.cells[0]) and any(cell.strip("#") for cell in row.cells):
        raise InputError(
            f"{table.at(row)}, column 1: {brief(row.cells[0])} is a spreadsheet's error; mend it"
        )


def check_among_numbers(table: Table, first: Row, source: Source) -> None:
    doubtful = []
    for row in _like_rows(table, len(first.cells)):
        if all(is_numeral(c.replace(",", ".")) or ERROR_CELL.fullmatch(c) for c in row.cells[1:]):
            _refuse_error_cell(row, table)
            doubtful += [row] * (len(row.cells) > 1)
    for row in doubtful:
        if row.number > first.number and not is_numeral("".join(uncommented(row)[:1])):
            raise InputError(
                f"{table.at(row)}, column 1: {brief(row.cells[0])} is no number; mend it, or put "
                "a space after the mark if the line is a comment"
            )
    _note_first(doubtful, table, source)


def check_among_edges(
    table: Table, first: Row, width: int, names: Collection[str], source: Source
) -> None:
    numbered = all(map(is_numeral, names))
    doubtful = _like_rows(table, width)
    for row in doubtful:
        _refuse_error_cell(row, table)
        one, other = row.cells[:2]
        bare = _MARK.sub("", one, count=1)
        if not bare or (one not in names and (bare in names or (numbered and is_numeral(bare)))):
            continue  # an edge that was commented out
        joins = one in names or row.cells[-1].startswith("{") or _MARK.match(other)
        has_data = width > 2 and is_numeral(row.cells[2])
        if joins or (not numbered and (other in names or has_data or row.number > first.number)):
            raise InputError(
                f"{table.at(row)} may be a comment or an edge; put {brief(one)} in quotes if it "
                "is a vertex, or a space after its mark if it is not"
            )
    _note_first(doubtful, table, source)
