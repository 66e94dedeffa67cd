"""A box as a table of lower and upper bounds, with a row or a column for each coordinate."""

from graywalk import limits
from graywalk.arrangements.arrangement import Arrangement
from graywalk.arrangements.parts.boxes import as_bound, box_of
from graywalk.errors import InputError
from graywalk.foreign.column_names import bound_columns
from graywalk.foreign.source import Source
from graywalk.formats.matrices.tables import with_decimal_points
from graywalk.formats.tables import comments
from graywalk.formats.tables.headers import counts_up
from graywalk.formats.tables.table import Row, read_table


def read_bounds(source: Source, closed: bool, coordinates: tuple[str, ...]) -> Arrangement | None:
    """None if its header is not that of bounds, or names the `coordinates` themselves."""
    table = read_table(source, limits.ROWS)
    if not (rows := table.rows):
        return None
    if header := comments.comment_header(table, rows[0]):
        rows = [rows[0]._replace(cells=header), *rows] if bound_columns(header) else rows
    top = next((k for k, row in enumerate(rows) if bound_columns(row.cells)), None)
    if top is not None and not {*rows[top].cells} & {*coordinates}:
        for title in rows[:top]:
            source.note(f"{table.at(title)}: {title.shown} is taken as a title")
        header, body = rows[top].cells, rows[top + 1 :]
        if body and len(body[0].cells) == len(header) + 1:  # R leaves out the corner
            header = ["", *header]
    elif len(rows) in (2, 3) and bound_columns([row.cells[0] for row in rows]):
        header, body = _transposed(rows)
    else:
        return None
    for row in (row for row in body if len(row.cells) != len(header) or len(header) > 3):
        raise InputError(
            f"{table.at(row)}: {row.shown} must be a lower and an upper bound, perhaps with the "
            "name of their coordinate; write inf where there is no bound"
        )
    columns = bound_columns(header) or (0, 1)
    cells = [[row.cells[k] for k in columns] for row in body]
    pairs = [
        [as_bound(cell, table.at(row)) for cell in pair]
        for pair, row in zip(with_decimal_points(cells, body, table, source), body)
    ]
    names = [row.cells[k] for row in body for k in range(len(header)) if k not in columns]
    lows, highs = [low for low, _ in pairs], [high for _, high in pairs]
    return box_of(lows, highs, closed, () if counts_up(names) else tuple(names))


def _transposed(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Of a row of lower bounds and one of upper bounds, perhaps under the coordinates' names."""
    width = len(rows[-1].cells)
    lines = [
        [""] * (len(row.cells) + 1 == width and not k) + row.cells for k, row in enumerate(rows)
    ]
    columns = [
        [cell for line in lines for cell in line[k : k + 1]] for k in range(max(map(len, lines)))
    ]
    return columns[0], [rows[-1]._replace(cells=cells) for cells in columns[1:]]
