"""Count the values in a block, and find the best, where they are an array.

An array has a number for each object, or a row of integers that stands for a tuple.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.output.statistics import small_counts

_DENSE = 1 << 16  # values in a range that is tallied in an array
_SOUGHT_ONE_BY_ONE = 8  # for more values than this, a sort is quicker


def listed(values: NDArray[Any]) -> list[Any]:
    return list(map(tuple, values.tolist()) if values.ndim > 1 else values.tolist())


def tally(values: NDArray[Any]) -> dict[Any, int]:
    is_plain = values.ndim == 1 and values.dtype == np.int64
    if is_plain and (counts := small_counts(values)) is not None:
        return dict(zip(np.flatnonzero(counts).tolist(), counts[counts > 0].tolist()))
    if values.dtype.kind in "ib" and (dense := _dense_tally(values)) is not None:
        return dense
    keys, counts = np.unique(values, axis=0 if values.ndim > 1 else None, return_counts=True)
    return dict(zip(listed(keys), counts.tolist()))


def _dense_tally(values: NDArray[Any]) -> dict[Any, int] | None:
    """By a counter for each cell of the values' bounding box, if that is small."""
    columns = values.astype(np.int64, copy=False).reshape(len(values), -1).T
    low, high = (list(map(int, map(end, columns))) for end in (np.min, np.max))
    shape = [top + 1 - bottom for bottom, top in zip(low, high)]
    if math.prod(shape) > _DENSE:
        return None
    cells = columns[0] - low[0]
    for column, bottom, size in list(zip(columns, low, shape))[1:]:
        cells = cells * size + (column - bottom)
    counts = np.bincount(cells)
    found = np.column_stack(np.unravel_index(np.flatnonzero(counts), shape)) + low
    keys = found.astype(values.dtype).reshape(-1, *values.shape[1:])
    return dict(zip(listed(keys), counts[counts > 0].tolist()))


def first_places(values: NDArray[Any], wanted: list[Any]) -> list[int]:
    """Where each of the `wanted` values first occurs."""
    if len(wanted) <= _SOUGHT_ONE_BY_ONE:
        columns = values.reshape(len(values), -1)
        return [int((columns == value).all(axis=1).argmax()) for value in wanted]
    keys, places = np.unique(values, axis=0 if values.ndim > 1 else None, return_index=True)
    place_of = dict(zip(listed(keys), places.tolist()))
    return [place_of[value] for value in wanted]


def best_place(values: NDArray[Any], is_least: bool) -> int:
    """Of the first value that is least, or greatest. Rows compare as tuples do."""
    if values.ndim == 1:
        return int(values.argmin() if is_least else values.argmax())
    ties = np.arange(len(values))
    for column in values.T:
        entries = column[ties]
        ties = ties[entries == (entries.min() if is_least else entries.max())]
    return int(ties[0])
