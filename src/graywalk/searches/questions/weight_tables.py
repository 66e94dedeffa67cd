"""A table of weights as an array, with the labels that it had along its first two axes."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.errors import InputError, brief
from graywalk.foreign.items import as_vertex
from graywalk.foreign.numbers import exact, scalar
from graywalk.foreign.tables import Labels, frame_of, index_of, plain

MISSING: Any = type("Missing", (), {"__repr__": lambda _: "missing"})()
"""Stands where one row of a table lacks a label that another has."""


class Table(NamedTuple):
    """The `cells` are not yet checked. `needs_labels` says that their order means nothing."""

    cells: NDArray[Any]
    labels: tuple[Labels, Labels] = (None, None)
    needs_labels: bool = False

    def transposed(self) -> "Table":
        return self._replace(cells=self.cells.swapaxes(0, 1), labels=self.labels[::-1])


def table_of(weights: Any) -> Table:
    if isinstance(weights, Table):
        return weights
    if type(weights) is np.ndarray and not weights.dtype.names:
        return Table(weights)
    if (frame := frame_of(weights)) is not None:
        are_alike = len({column.dtype for column in frame.columns}) == 1
        columns = (
            frame.columns if are_alike else [column.astype(object) for column in frame.columns]
        )
        cells = np.column_stack(columns) if columns else np.zeros((frame.height, 0))
        return Table(cells, (frame.row_labels, frame.names))
    if isinstance(weights, Mapping):
        rows = _of_rows(list(weights.values()))
        return Table(rows.cells, (list(as_vertex(tuple(weights), "a label")), rows.labels[1]), True)
    given = plain(weights, "the weights")
    if isinstance(given, np.ndarray):
        return Table(given, (index_of(weights), None))
    return _of_rows(given) if _is_sequence(given) else Table(np.array(given, object))


def _is_sequence(given: Any) -> bool:
    return (
        hasattr(given, "__len__")
        and hasattr(given, "__getitem__")
        and not isinstance(given, str | bytes)
    )


def _of_rows(rows: Any) -> Table:
    if {int, float}.issuperset(map(type, rows)):
        return Table(np.array(rows, object))
    tables = [table_of(row) if _has_axes(row) else None for row in rows]
    if not all(tables):  # one that stands among numbers is refused by its place
        return Table(np.fromiter(rows, object, len(rows)))
    return _stacked([table for table in tables if table])


def _has_axes(given: Any) -> bool:
    is_number = getattr(given, "ndim", 1) == 0 or hasattr(given, "as_integer_ratio")
    return _is_sequence(given) and not is_number


def _stacked(rows: list[Table]) -> Table:
    """Rows with labels are lined up by those."""
    own = [row.labels[0] for row in rows]
    labels = own[0]
    if any(other != labels for other in own):
        if None in own or any(len({*one}) < len(one) for one in own if one):
            raise InputError("the rows of the weights must all have distinct labels, or have none")
        labels = list(dict.fromkeys(label for one in own for label in one or ()))
        rows = [_under(labels, row) for row in rows]
    if len({row.cells.shape for row in rows}) > 1:
        raise TypeError("the weights must be a table of real numbers, with rows of one length")
    cells = np.stack([row.cells.astype(object) for row in rows])
    return Table(cells, (None, labels), any(row.needs_labels for row in rows))


def _under(labels: list[Any], row: Table) -> Table:
    cells = np.full((len(labels), *row.cells.shape[1:]), MISSING, object)
    cells[[labels.index(label) for label in row.labels[0] or ()]] = row.cells
    return row._replace(cells=cells)


def checked_numbers(cells: NDArray[Any]) -> NDArray[Any]:
    """In C order: floats, machine integers, or Python's integers, fractions and infinities.

    One float makes all floats, unless it is only an infinity and that would round another.
    """
    if cells.dtype.hasobject:
        numbers = cells.ravel().tolist()
        if not {int, float}.issuperset(map(type, numbers)):
            numbers = [
                number_of(cell, f"the weight at {list(place)}")
                for place, cell in np.ndenumerate(cells)
            ]
        floats = [number for number in numbers if type(number) is float]
        is_exact = not floats or (all(map(math.isinf, floats)) and not _fit_floats(numbers))
        cells = np.array(numbers, object if is_exact else float).reshape(cells.shape)
    if cells.dtype.kind not in "biufO":
        raise TypeError(f"the weights must be real numbers, not {cells.dtype}")
    if cells.dtype.kind == "f":
        cells = cells.astype(float, copy=False)
        for place in np.argwhere(np.isnan(cells))[:1].tolist():
            raise InputError(f"the weight at {place} is nan; give a number, which may be infinite")
    return np.asarray(cells, order="C")


def _fit_floats(numbers: list[Any]) -> bool:
    """Whether every sum of the finite ones is an integer that a float holds."""
    finite = [number for number in numbers if type(number) is not float]
    return all(number.denominator == 1 for number in finite) and sum(map(abs, finite)) < 2**53


def number_of(cell: Any, name: str) -> int | Fraction | float:
    cell = scalar(cell, name)
    if isinstance(cell, Decimal) and cell.is_finite():
        return Fraction(cell)
    if isinstance(cell, float | np.floating | Decimal):
        return float(cell)
    if (rational := exact(cell, name)) is not None:
        return rational
    if cell is None or cell is MISSING:
        raise InputError(f"{name} is missing; give a number, which may be infinite")
    if hasattr(cell, "__float__") and not isinstance(cell, complex | np.generic | np.ndarray):
        try:
            return float(cell)
        except (TypeError, ValueError):  # a symbol
            pass
    raise TypeError(f"{name} is {brief(cell)}; weights must be a table of real numbers")
