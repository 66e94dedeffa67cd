"""Count the values in a block, and find the best, where they are an array.

An array has a number for each object, or a row of integers that stands for a tuple.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.output.statistics import small_counts, small_pair_counts

_DENSE = 1 << 16  # values in a range that is tallied in an array
_SOUGHT_ONE_BY_ONE = 8  # for more values than this, a sort is quicker


def listed(values: NDArray[Any]) -> list[Any]:
    return list(map(tuple, values.tolist()) if values.ndim > 1 else values.tolist())


def tally(values: NDArray[Any]) -> dict[Any, int]:
    if values.ndim == 1 and values.dtype == bool:
        true = int(np.count_nonzero(values))
        return {
            value: count for value, count in ((False, len(values) - true), (True, true)) if count
        }
    is_plain = values.ndim == 1 and values.dtype == np.int64
    if is_plain and (counts := small_counts(values)) is not None:
        return dict(zip(np.flatnonzero(counts).tolist(), counts[counts > 0].tolist()))
    is_pairs = values.shape[1:] == (2,) and values.dtype == np.int64
    if is_pairs and (counts := small_pair_counts(values)) is not None:
        cells = np.flatnonzero(counts > 0)
        pairs = zip(*(part.tolist() for part in np.divmod(cells, len(counts))))
        return dict(zip(pairs, counts.reshape(-1)[cells].tolist()))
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


def truths(values: NDArray[Any]) -> NDArray[np.bool_]:
    """A tuple is true whatever it holds."""
    return np.ones(len(values), bool) if values.ndim > 1 else values.astype(bool, copy=False)


def first_places(values: NDArray[Any] | list[Any], wanted: list[Any]) -> list[int]:
    """Where each of the `wanted` values first occurs."""
    if isinstance(values, list):
        first = {value: place for place, value in reversed(list(enumerate(values)))}
        return [first[value] for value in wanted]
    if len(wanted) <= _SOUGHT_ONE_BY_ONE:
        columns = values.reshape(len(values), -1)
        return [int((columns == value).all(axis=1).argmax()) for value in wanted]
    keys, places = np.unique(values, axis=0 if values.ndim > 1 else None, return_index=True)
    place_of = dict(zip(listed(keys), places.tolist()))
    return [place_of[value] for value in wanted]


def best_place(numbers: NDArray[Any], is_least: bool) -> int:
    """Of the first that is least, or greatest."""
    return int(numbers.argmin() if is_least else numbers.argmax())


def best_places(values: NDArray[Any], k: int, is_least: bool, bar: Any) -> tuple[list[int], Any]:
    """Of the k best, best first and ties in order, and a new bar. Rows compare as tuples do.

    A value is left out if its first entry is worse than the `bar`, unless that is None.
    """
    columns = values.reshape(len(values), -1).T
    leads, is_as_good = columns[0], np.less_equal if is_least else np.greater_equal
    places = np.arange(len(leads)) if bar is None else is_as_good(leads, bar).nonzero()[0]
    if len(places) >= k:
        left, rank = leads[places], k - 1 if is_least else len(places) - k
        bar = np.partition(left, rank)[rank]
        is_kept = is_as_good(left, bar)
        if values.ndim == 1:  # of many ties, only the first can count
            is_kept[(left == bar).nonzero()[0][k:]] = False
        places = places[is_kept]
    # A stable sort of the reversed places, reversed again, has the greatest first and keeps ties.
    way = 1 if is_least else -1
    places = places[::way]
    return places[np.lexsort(columns[::-1, places])][::way][:k].tolist(), bar
