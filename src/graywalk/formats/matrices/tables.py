"""Find the matrix in a table: under its title and header, and right of its row labels."""

import re

from graywalk import limits
from graywalk.arguments import plain_minus
from graywalk.arrangements.matrices import Matrix, checked_matrix
from graywalk.arrangements.numbers import is_numeral
from graywalk.errors import InputError, brief, brief_list
from graywalk.foreign.source import Source
from graywalk.formats.matrices.expression_cells import without_spaces
from graywalk.formats.matrices.printed import refuse_hidden_entries
from graywalk.formats.tables import comments, headers
from graywalk.formats.tables.table import WHITESPACE, Row, Table, read_table

_ROWS_AND_TITLES = limits.ROWS._replace(most=limits.ROWS.most + 100)
# What is meant as a number, even a bad one, is never taken for a name.
_NUMERIC = re.compile(
    r"[-+.0-9(=]|(nan|inf|infinity|na|n/a|null|none|pi)$|sqrt|\u221a|(?:cbrt|cos|sin|tan)\([^)]*(?:pi|\u03c0|[0-9]\))",
    re.I,
)
_OFFSET = re.compile(r"offsets?|rhs|const(?:ant)?|intercept|bias|threshold", re.I)
_NO_COORDINATE = re.compile(r"weights?|multiplicity|sign|comment|note|(?:hyper)?plane", re.I)
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def read_matrix_table(source: Source) -> Matrix:
    table = read_table(source, _ROWS_AND_TITLES)
    rows = _below_titles(table, source)
    if table.delimiter == WHITESPACE:
        rows = list(map(_with_whole_expressions, rows))
    if table.delimiter == "\t" and any(
        " " in cell and not {*"/("} & {*cell} for cell in rows[-1].cells
    ):
        rows = [row._replace(cells=" ".join(row.cells).split()) for row in rows]
    first, header = rows[0], comments.comment_header(table, rows[0])
    if _has_header(rows, table, source):
        header, rows = first.cells, rows[1:]
        if not rows:
            raise InputError(f"{table.at(first)}: {brief(header[0])} has no numbers below it")
        if len(header) != len(rows[0].cells):
            raise InputError(
                f"{table.at(rows[0])} has {len(rows[0].cells)} entries, but its header has "
                f"{len(header)}"
            )
    elif table.comments and table.comments[-1].cells[0] == "#" and table.delimiter != WHITESPACE:
        header = table.comments[-1].cells if table.comments[-1].width == first.width else header
    comments.check_among_numbers(table, rows[0], source)
    skip = _label_columns(header, rows, source)
    if source.has_coordinates:
        _check_names(header[skip:], [row.cells[skip:] for row in rows], table.at(first), source)
    cells = with_decimal_points([row.cells[skip:] for row in rows], rows, table, source)
    if table.delimiter == WHITESPACE and _is_as_matlab_prints(cells):
        refuse_hidden_entries(cells, [table.at(row) for row in rows])
    source.account["header"] = brief_list(header, 12) or "none"
    source.account["columns"] = f"{skip + 1} to {len(rows[0].cells)}"
    matrix = checked_matrix(cells, [table.at(row) for row in rows], first_column=1 + skip)
    return matrix._replace(names=tuple(header[skip:]))


def _with_whole_expressions(row: Row) -> Row:
    """A cell such as `(1 + sqrt(5))/2` has been split at its spaces."""
    line = " ".join(row.cells)
    cells = row.cells if (joined := without_spaces(line)) == line else joined.split()
    return row._replace(cells=cells, width=row.width - len(row.cells) + len(cells))


def _is_as_matlab_prints(cells: list[list[str]]) -> bool:
    """A bare 0 among numbers that all have the same decimal places."""
    others = [cell for row in cells for cell in row if cell != "0"]
    places = {len(cell.partition(".")[2]) for cell in others}
    return len(places) == 1 and len(others) < sum(map(len, cells))


def _is_name(cell: str) -> bool:
    return not _NUMERIC.match(plain_minus(cell))


def _below_titles(table: Table, source: Source) -> list[Row]:
    """A title is mostly words, and either stands above another or is not as wide as the data."""
    rows = table.rows
    if not rows:
        if table.comments:
            comments.check_among_numbers(table, table.comments[0], source)
        raise InputError(f"{source.name} holds no rows; give one normal a line")
    first = 0
    while source.options.header is not False and first + 1 < len(rows):
        cells, below = rows[first].cells, rows[first + 1].cells
        is_header = all(map(_is_name, cells)) and max(map(len, cells)) < 3
        cornered = headers.with_corner(rows, first, is_header, table, source)
        if cornered.cells != cells:
            return [cornered, *rows[first + 1 + (len(below) == 1) :]]
        wordy = 2 * sum(map(_is_name, cells)) > len(cells) and _is_name(cells[0])
        only_names = all(map(_is_name, cells))
        heads_data = len(cells) == len(below) and not all(map(_is_name, below))
        if not wordy or heads_data or (len(cells) == len(rows[-1].cells) and not only_names):
            break
        source.note(f"{table.at(rows[first])}: {rows[first].shown} is taken as a title")
        first += 1
    return rows[first:]


def _label_columns(header: list[str], rows: list[Row], source: Source) -> int:
    """How many columns on the left name the rows, as pandas' index does."""
    skip = 0
    for name in header:
        labels = ["".join(row.cells[skip : skip + 1]) for row in rows]
        are_words = len(labels) > 1 and all(label and _is_name(label) for label in labels)
        if not (headers.INDEX.fullmatch(name) or (are_words and not skip)):
            break
        skip += 1
    if skip and not any(header[skip:]):  # under an empty name, a column may as well be data
        raise InputError(f"{source.name}: no column has a name; remove the header, or fill it in")
    if skip:
        columns = "the first column labels" if skip == 1 else f"the first {skip} columns label"
        source.note(f"{source.name}: {columns} the rows, and is not used")
    elif not header and len(rows[0].cells) > 1:
        column = [row.cells[0] for row in rows]
        rest = [cell for row in rows for cell in row.cells[1:]]
        if len(rows) > 2 and headers.counts_up(column, [0]) and _are_floats(rest):
            raise InputError(
                f"{source.name}: the first column may number the rows or be a coordinate; remove "
                "it, or add a header that names it"
            )
        headers.note_a_count(column, source)
    return skip


def _are_floats(cells: list[str]) -> bool:
    """Whether a program wrote them all as floats, even a whole one."""
    return all("." in cell for cell in cells) and any(cell.endswith(".0") for cell in cells)


def _has_header(rows: list[Row], table: Table, source: Source) -> bool:
    cells = rows[0].cells
    may_be_a_row = all(map(is_numeral, cells)) and not headers.counts_up(cells, [0])
    if source.options.header and may_be_a_row and source.shared_header not in (None, tuple(cells)):
        raise InputError(
            f"{table.at(rows[0])}: {rows[0].shown} may be a row or a header, and --header holds "
            "for both files; give this one a header too"
        )
    if source.options.header is not None:
        return source.options.header
    named = [cell for cell in cells if not headers.INDEX.fullmatch(cell)]
    if all(map(_is_name, named)) or (cells[0] not in named and headers.counts_up(named, [0])):
        return True
    if headers.counts_up(cells, [0]) and len(rows) > 1:
        below = [cell for row in rows[1:] for cell in row.cells]
        if (len(cells) > 2 and table.delimiter != WHITESPACE) or _are_floats(below):
            raise InputError(
                f"{table.at(rows[0])} may be a normal, or the column numbers that pandas writes; "
                "say which with --no-header or --header"
            )
        source.note(
            f"{table.at(rows[0])}: {rows[0].shown} is taken as a normal; give --header if it "
            "numbers the columns"
        )
    return False


def _check_names(names: list[str], cells: list[list[str]], place: str, source: Source) -> None:
    """Every column that is left becomes a coordinate, so none may be called something else."""
    for column, name in enumerate(names):
        is_last = column == len(names) - 1
        if _OFFSET.fullmatch(name) and not (is_last and source.options.affine):
            raise InputError(
                f"{place}: the column {brief(name)} is no coordinate. If the rows mean normal·x = "
                f"{name}, {'' if is_last else 'put it last and '}give --affine; or else rename it"
            )
        values = ["".join(row[column : column + 1]) for row in cells]
        counts = len(values) > 2 and headers.counts_up(values) and name in ("X", "i", "n", "k")
        if (
            headers.NUMBERING.fullmatch(name)
            or _NO_COORDINATE.fullmatch(name)
            or (counts and names[column + 1 : column + 2] != ["Y"])
        ):
            raise InputError(
                f"{place}: the column {brief(name)} may describe the rows or be a coordinate; "
                "remove the column, or rename it"
            )
    if names[-1:] == ["b"] and names[-2:] != ["a", "b"] and not source.options.affine:
        source.note(
            f"{place}: the column 'b' is taken as a coordinate; --affine makes it the offset"
        )


def with_decimal_points(
    cells: list[list[str]], rows: list[Row], table: Table, source: Source
) -> list[list[str]]:
    decimal = source.options.decimal
    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal must be . or , and not {brief(decimal)}")
    commas = []
    for line, row in zip(cells, rows):
        for cell in line:
            if (
                table.delimiter == ","
                and len(cell) > 2
                and re.fullmatch(r"[0-9]+\s+[-+]?[0-9]+", cell)
            ):
                raise InputError(
                    f"{table.at(row)}: commas and spaces both stand between numbers; if the commas "
                    "are decimal, give --delimiter space"
                )
            if "," in cell and is_numeral(cell.replace(",", ".")):
                commas.append((cell, row))
    if decimal == "." or (decimal is None and not commas):
        return cells
    for line, row in zip(cells, rows):
        if point := next((cell for cell in line if "." in cell), None):
            raise InputError(
                f"{table.at(row)}: {brief(point)} has a point, but the decimal mark is a comma; "
                "use one mark, and none between thousands"
            )
    if decimal is None and table.delimiter != ";" and all(_GROUPED.fullmatch(c) for c, _ in commas):
        cell, row = commas[0]
        raise InputError(
            f"{table.at(row)}: the comma in {brief(cell)} may be decimal or stand between "
            "thousands; give --decimal , or remove it"
        )
    return [[cell.replace(",", ".") for cell in line] for line in cells]
