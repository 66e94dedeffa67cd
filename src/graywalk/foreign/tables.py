"""Arrays, matrices, series and data frames."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.foreign.numbers import as_array, masked_error

Labels = Sequence[Any] | None
"""Along one axis. A default index is no label."""


class Frame(NamedTuple):
    """Each column has its own type, and a missing value is None or NaN."""

    columns: list[NDArray[Any]]
    names: Labels
    row_labels: Labels
    height: int

    def rows(self, chosen: Sequence[int] | None = None) -> list[tuple[Any, ...]]:
        """Of the `chosen` columns, or of all."""
        columns = self.columns if chosen is None else [self.columns[k] for k in chosen]
        return list(zip(*map(listed, columns))) if columns else [()] * self.height


def listed(array: NDArray[Any]) -> Any:
    """As Python's own values, but a short float stays one, so that it prints as it did."""
    is_short = array.dtype.kind == "f" and array.dtype != np.float64
    return list(array) if is_short else array.tolist()


def frame_of(given: Any) -> Frame | None:
    """Of a data frame of pandas or polars, a table of Arrow, or an array with named fields."""
    if type(given) in (list, tuple, dict):
        return None
    if hasattr(given, "collect") and hasattr(given, "collect_schema"):  # a lazy one
        given = given.collect()
    if hasattr(given, "itertuples"):
        columns = [_column(given.iloc[:, k]) for k in range(given.shape[1])]
        return Frame(columns, _labels(given.columns), _labels(given.index), len(given))
    if hasattr(given, "get_columns"):
        return Frame(list(map(_column, given.get_columns())), given.columns, None, len(given))
    if hasattr(given, "column_names") and hasattr(given, "num_rows"):
        return Frame(list(map(_column, given.columns)), given.column_names, None, given.num_rows)
    if isinstance(given, np.ndarray) and given.dtype.names and given.ndim == 1:
        columns = [plain(given[name], f"the column {name}") for name in given.dtype.names]
        return Frame(columns, given.dtype.names, None, len(given))
    return None


def _labels(index: Any) -> Labels:
    is_default = (getattr(index, "start", None), getattr(index, "step", None)) == (0, 1)
    return None if is_default else index.tolist()


def _column(series: Any) -> NDArray[Any]:
    """A conversion to NumPy would round integers and decimals beside a missing value."""
    is_pandas = hasattr(series, "isna")
    if is_pandas and isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf":
        return np.asarray(series)
    if is_pandas:
        values = [None if is_missing else x for x, is_missing in zip(series, series.isna())]
    else:
        values = series.to_pylist() if hasattr(series, "to_pylist") else series.to_list()
    kinds = set(map(type, values))
    if kinds <= {float, np.float32, np.float64} or kinds == {bool}:
        return np.asarray(series)
    return np.fromiter(values, object, len(values))


def index_of(given: Any) -> Labels:
    """That of a series."""
    return _labels(given.index) if hasattr(given, "iloc") else None


def plain(given: Any, place: str) -> Any:
    """A NumPy array or nested sequences, if it is some library's array. Else it stays as it is."""
    if type(given) in (list, tuple, range, dict):
        return given
    if (frame := frame_of(given)) is not None:
        return frame.rows()
    if isinstance(given, np.ndarray):
        if np.ma.is_masked(given):
            where = np.argwhere(np.ma.getmaskarray(given))[0].tolist()
            raise masked_error(f"{place}: the entry at {where}")
        return np.asarray(given)
    if hasattr(given, "toarray"):
        return given.toarray()
    if hasattr(given, "to_pylist") or (hasattr(given, "to_list") and hasattr(given, "dtype")):
        return _column(given)
    if callable(getattr(given, "parent", None)):  # SageMath's, which NumPy would round
        return list(map(list, given.rows())) if hasattr(given, "nrows") else given
    if hasattr(given, "nrows") or hasattr(given, "free_symbols"):  # python-flint's and SymPy's
        return given.tolist() if hasattr(given, "tolist") else given
    return as_array(given) if hasattr(given, "__array__") and hasattr(given, "ndim") else given
