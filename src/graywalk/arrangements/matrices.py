"""Take a matrix from Python or any library, and check its shape."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from graywalk import limits
from graywalk.arguments import as_list, as_numbers
from graywalk.arrangements.numbers import Number, as_number
from graywalk.errors import InputError
from graywalk.foreign.tables import frame_of, listed, plain


class Matrix(NamedTuple):
    """Checked rows, what to call each in a message, and the coordinates' `names` if it has any."""

    rows: Sequence[Sequence[Number]]
    places: Sequence[str]
    columns: int
    names: tuple[str, ...] = ()


def is_sage_arrangement(value: Any) -> bool:
    return hasattr(value, "hyperplanes") and hasattr(value, "ambient_space") | hasattr(
        value, "cone"
    )


def from_sage_arrangement(arrangement: Any) -> tuple[Any, list[Any] | None]:
    """Normals and offsets. Sage's coefficients `[b, a...]` mean a·x + b = 0."""
    rows = [hyperplane.coefficients() for hyperplane in arrangement.hyperplanes()]
    normals = [row[1:] for row in rows] or np.zeros((0, int(arrangement.dimension())), int)
    return normals, [-row[0] for row in rows] if any(row[0] for row in rows) else None


def as_matrix(normals: Any) -> Matrix:
    if isinstance(normals, Matrix):
        return normals
    shape: Sequence[int] = getattr(normals, "shape", ())
    if len(shape) == 2:
        limits.ROWS.check(shape[0], "normals")
        limits.COLUMNS.check(shape[1], "normals")
    frame = frame_of(normals)
    given = plain(normals, "normals") if frame is None else frame.rows()
    if isinstance(given, np.ndarray) and given.ndim == 2 and (ready := _plain_numbers(given)):
        return Matrix(ready, [f"row {index}" for index in range(len(ready))], given.shape[1])
    given = listed(given) if isinstance(given, np.ndarray) else given
    rows = as_list(given, "normals", "a matrix with one normal a row", limits.ROWS)
    places = [f"row {index}" for index in range(len(rows))]
    cells = [
        as_numbers(row, at, "a sequence of numbers", limits.COLUMNS)
        for row, at in zip(rows, places)
    ]
    matrix = checked_matrix(cells, places, columns=shape[1] if len(shape) == 2 else 0)
    return matrix._replace(names=tuple(map(str, (frame and frame.names) or ())))


def _plain_numbers(array: Any) -> list[list[Number]] | None:
    """The rows of an array in which no cell needs a check of its own."""
    if array.dtype.kind in "iu":
        return array.tolist()  # type: ignore[no-any-return]
    if array.dtype == np.float64 and np.isfinite(array).all():
        return [list(map(Decimal, map(repr, row))) for row in array.tolist()]
    return None


def checked_matrix(
    cells: Sequence[Sequence[Any]], places: Sequence[str], first_column: int = 0, columns: int = 0
) -> Matrix:
    """Read every cell. `columns` is the width to assume if there is no row."""
    rows: list[list[Number]] = []
    known: dict[str, Number] = {}  # a large file is mostly the same few short numbers
    for row, place in zip(cells, places):
        if len(row) != len(cells[0]):
            raise InputError(
                f"{place} has {len(row)} entries, but {places[0]} has {len(cells[0])}; "
                "all rows must be equally long"
            )
        limits.ROWS.check(len(rows) + 1, place)
        limits.COLUMNS.check(len(row), place)
        numbers = list(row)
        for column, cell in enumerate(row):
            if type(cell) is str and cell in known:
                numbers[column] = known[cell]
            elif type(cell) is float and math.isfinite(cell):
                numbers[column] = Decimal(repr(cell))
            elif type(cell) is not int:
                numbers[column] = as_number(cell, f"{place}, column {first_column + column}")
                if type(cell) is str and len(cell) < 5:
                    known[cell] = numbers[column]
        rows.append(numbers)
    return Matrix(rows, places, len(rows[0]) if rows else columns)
