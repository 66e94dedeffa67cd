"""JSON: a list of rows, an object with `normals`, a list of those, or polymake's form."""

import json
import re
from collections.abc import Iterator
from typing import Any

from graywalk import limits
from graywalk.arrangements.matrices import Matrix, checked_matrix
from graywalk.arrangements.numbers import as_number
from graywalk.errors import InputError, brief, brief_list
from graywalk.foreign.source import Source, count
from graywalk.formats.matrices.brackets import check_nesting

_KEYS = ("normals", "HYPERPLANES", "VECTORS")
_MEANINGFUL = re.compile(
    r"offsets?|b|rhs|const(ant)?s?|intercepts?|bias(es)?|transposed?|SUPPORT|normals|VECTORS", re.I
)


def load_json(source: Source) -> Any:
    """Numbers stay text, so that decimals are not rounded to floats."""

    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise InputError(f"{source.name}: a key is repeated among {brief_list(found, 8)}")
        return found

    check_nesting(source)
    as_text: dict[str, Any] = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), str)
    try:
        return json.loads(source.text, object_pairs_hook=once_each, **as_text)
    except json.JSONDecodeError as error:
        place = f"{source.at(error.lineno)}, column {error.colno}"
        raise InputError(f"{place}: bad JSON: {error.msg}") from None


def read_json(source: Source) -> Iterator[tuple[Matrix, Any]]:
    """Normals and offsets, for each arrangement in the file."""
    document = load_json(source)
    if isinstance(document, list) and document and _key(document[0]):
        for number, entry in enumerate(document, 1):
            yield _arrangement(entry, f"{source.name}, arrangement {number}", source)
    else:
        yield _arrangement(document, source.name, source)


def _key(entry: Any) -> str | None:
    return next((key for key in _KEYS if isinstance(entry, dict) and key in entry), None)


def _arrangement(entry: Any, place: str, source: Source) -> tuple[Matrix, Any]:
    if not isinstance(entry, dict):
        return _matrix(entry, place), None
    key = _key(entry)
    if key is None and _key(entry.get("data")):
        return _arrangement(entry["data"], place, source)
    if key is None:
        raise InputError(
            f"{place} is no arrangement: it has none of the keys {', '.join(_KEYS)}, "
            f"only {brief_list(entry, 8)}"
        )
    unused = [other for other in entry if other not in (key, "offsets")]
    if meant := list(filter(_MEANINGFUL.fullmatch, unused)):
        raise InputError(
            f"{place}: the key {brief(meant[0])} is not understood beside {key}; if it holds the "
            'b of normal·x = b, call it "offsets", or else remove it'
        )
    if unused:
        source.note(f"{source.name}: the keys {brief_list(unused, 12)} are not used")
    offsets = entry.get("offsets")
    if offsets is not None:
        at = f"{place}, offsets"
        offsets = [as_number(cell, at) for cell in _dense(offsets, None, at)]
    return _matrix(entry[key], place), offsets


def _matrix(rows: Any, place: str) -> Matrix:
    if not isinstance(rows, list):
        raise InputError(f"{place}: {brief(rows)} is no list of rows")
    columns = None
    if rows and isinstance(rows[-1], dict) and "cols" in rows[-1]:
        *rows, closing = rows
        columns = count(str(closing["cols"]), place, limits.COLUMNS)
    limits.ROWS.check(len(rows), place)
    if columns is None:
        columns = next((len(row) for row in rows if isinstance(row, list)), None)
    places = [f"{place}, row {number}" for number in range(1, len(rows) + 1)]
    cells = [_dense(row, columns, at) for row, at in zip(rows, places)]
    return checked_matrix(cells, places, first_column=1, columns=columns or 0)


def _dense(row: Any, columns: int | None, place: str) -> list[Any]:
    if isinstance(row, dict):
        if "_dim" in row:
            columns = count(str(row.pop("_dim")), place, limits.COLUMNS)
        if columns is None:
            raise InputError(f'{place} is sparse, so the list must close with {{"cols": d}}')
        limits.COLUMNS.check(columns, place)
        dense = [row.pop(str(column), 0) for column in range(columns)]
        if row:
            raise InputError(f"{place}: {brief_list(row)} is none of the {columns} columns")
        row = dense
    if not isinstance(row, list) or not all(type(cell) in (str, int) for cell in row):
        raise InputError(f"{place}: {brief(row)} is no list of numbers")
    return row
