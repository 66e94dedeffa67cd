"""Split CSV, TSV, whitespace-separated text or a spreadsheet into rows of text cells."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from graywalk import limits
from graywalk.errors import GraywalkError, InputError, brief, brief_list
from graywalk.foreign.source import COMMENTS, Source

WHITESPACE = " "
_MOST_CELLS = limits.COLUMNS.most + 2  # with a row label and a trailing delimiter
_NAMED = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "whitespace": WHITESPACE}
_CALLED = {",": "commas", ";": "semicolons", "\t": "tabs", WHITESPACE: "spaces"}
_BY_FORMAT = {"tsv": "\t", "whitespace": WHITESPACE}
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"((?:[^"]|"")*)"(?=\s|$)|(\{.{0,2000}\}\s*$|\S+)')
_TRAILING_COMMENT = re.compile(r'("[^"]*")|\s#(?:\s.*)?$')
_ATTRIBUTES = re.compile(r"\{.{0,2000}\}\s*$")


Line = tuple[int, list[str], str]
"""Its number, cells and text."""


class Row(NamedTuple):
    """`cells` leaves out the empty ones at the end, and `width` counts them."""

    number: int
    cells: list[str]
    width: int
    text: str

    @property
    def shown(self) -> str:
        return brief(" ".join(self.cells))


class Table(NamedTuple):
    """A spreadsheet's `delimiter` is empty."""

    rows: list[Row]
    comments: list[Row]
    delimiter: str
    prefix: str

    def at(self, row: Row) -> str:
        return f"{self.prefix} {row.number}"


def is_spreadsheet(source: Source) -> bool:
    return source.data.startswith(b"PK\x03\x04")


def usual_width(rows: Sequence[Row]) -> int:
    """That of most rows, without the columns that are empty in all. The first may be a title."""
    if not rows:
        return 2
    ((width, _),) = Counter(row.width for row in reversed(rows)).most_common(1)
    filled = Counter(len(row.cells) for row in reversed(rows) if row.width == width)
    widest = max(filled)
    return widest if min(filled) > 1 or len(filled) == 1 else filled.most_common(1)[0][0]


def read_table(source: Source, limit: limits.Limit) -> Table:
    if is_spreadsheet(source):
        return _spreadsheet(source, limit)
    if source.options.input_format == "xlsx" or source.suffix == ".xlsx":
        source.note(f"{source.name} is no spreadsheet and is read as text")
    lines, remarks = [], []
    for number, line in source.lines():
        if line.lstrip().startswith(COMMENTS):
            remarks.append((number, line))
            continue
        if "#" in line and (kept := _TRAILING_COMMENT.sub(r"\1", line)) != line:
            if re.search(r"[^\W\d] #\s*[0-9]", line):  # as in Team # 2
                source.note(f"{source.at(number)}: what follows # is taken as a comment")
            line = kept
        lines.append((number, line))
        limit.check(len(lines), source.at(number))
    delimiter = source.options.delimiter or _BY_FORMAT.get(source.options.input_format or "")
    if lines and re.fullmatch("sep=.", lines[0][1]):
        declared = lines.pop(0)[1][-1]
        delimiter = delimiter or declared
    delimiter = _NAMED.get(delimiter, delimiter) if delimiter else _delimiter(lines)
    if len(delimiter) != 1 or delimiter in '"\n\r':
        raise InputError(f"--delimiter must be one character, tab or space, not {brief(delimiter)}")
    rows = _rows(((k, _split(line, delimiter, source, k), line) for k, line in lines), source)
    comments = _rows(
        (
            (k, _split(line.replace('"', ""), delimiter, source, k)[:_MOST_CELLS], line)
            for k, line in remarks
        ),
        source,
    )
    source.account["format"] = f"a table with {_CALLED.get(delimiter, brief(delimiter))}"
    if remarks:
        source.account["lines of comment"] = len(remarks)
    return Table(rows, comments, delimiter, f"{source.name}, line")


def _delimiter(lines: list[tuple[int, str]]) -> str:
    """The first of these that most of the last lines have. The first lines may be a title."""
    sample = [_ATTRIBUTES.sub("", _QUOTED.sub("q", line)).strip() for _, line in lines[-50:]]
    for delimiter in ";\t,":
        having = sum(delimiter in line for line in sample)
        if 2 * having > len(sample) or (2 * having == len(sample) > 0 and delimiter in sample[-1]):
            return delimiter
    return WHITESPACE


def _split(line: str, delimiter: str, source: Source, number: int) -> list[str]:
    if delimiter == WHITESPACE:
        if '"' not in line and "{" not in line:
            return line.split(None, _MOST_CELLS)
        return [plain or quoted.replace('""', '"') for quoted, plain in _WORD.findall(line)]
    if (attributes := _ATTRIBUTES.search(line)) and line[: attributes.start()].endswith(delimiter):
        return [*_split(line[: attributes.start() - 1], delimiter, source, number), attributes[0]]
    if '"' not in line:
        return line.split(delimiter, _MOST_CELLS)
    if line.count('"') % 2:
        raise InputError(f"{source.at(number)}: a quotation mark is never closed")
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{source.at(number)}: {error}") from None


def _rows(lines: Iterable[Line], source: Source) -> list[Row]:
    rows = []
    for number, raw, text in lines:
        if len(raw) > _MOST_CELLS:
            limits.COLUMNS.check(len(raw), source.at(number))
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, cells, len(raw), text))
    return rows


def _spreadsheet(source: Source, limit: limits.Limit) -> Table:
    import zipfile

    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive, warnings.catch_warnings():
            limits.FILE_BYTES.check(sum(part.file_size for part in archive.infolist()), source.name)
            warnings.simplefilter("ignore")  # about styles, which do not matter here
            books = [
                openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=values)
                for values in (True, False)
            ]
            sheets = {
                sheet.title: _rows(_sheet_rows(sheet, formulas, source, limit), source)
                for sheet, formulas in zip(*(book.worksheets for book in books))
                if source.options.sheet in (None, sheet.title)
            }
    except (GraywalkError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(f"{source.name} is no readable .xlsx file: {brief(error)}") from None
    filled = {title: rows for title, rows in sheets.items() if rows}
    if len(filled) != 1:
        raise InputError(
            f"{source.name} has {len(filled)} sheets to read; name one that holds the data with "
            f"--sheet, out of {brief_list(books[0].sheetnames)}"
        )
    ((title, rows),) = filled.items()
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    width = max(len(row.cells) for row in rows) - margin
    rows = [row._replace(cells=row.cells[margin:], width=width) for row in rows]
    data, comments = (
        [row for row in rows if row.cells[0].startswith(COMMENTS) == marked]
        for marked in (False, True)
    )
    source.account["format"] = f"the sheet {brief(title)}"
    return Table(data, comments, "", f"{source.name}, sheet {brief(title)}, row")


def _sheet_rows(sheet: Any, formulas: Any, source: Source, limit: limits.Limit) -> Iterator[Line]:
    """A formula that was never calculated shows as itself, so that no row passes for blank."""
    sheet.reset_dimensions()
    formulas.reset_dimensions()
    filled = 0
    for number, (values, written) in enumerate(zip(sheet.values, formulas.values), 1):
        cells = [text if value is None else value for value, text in zip(values, written)]
        filled += any(cell is not None for cell in cells)
        limit.check(filled, source.name)
        yield number, ["" if cell is None else str(cell) for cell in cells], ""
