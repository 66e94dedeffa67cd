"""Check many indices or rows, and hand them to an order in batches that fit the cache."""

import operator
import random
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.extras import Block, Indices
from graywalk.code.family import Family
from graywalk.code.order import Order
from graywalk.engine import index_type
from graywalk.engine.output.streaming import empty_rows
from graywalk.errors import InputError, brief
from graywalk.foreign.tables import plain

_BATCH = 1 << 13


def as_integers(values: Any, name: str) -> NDArray[Any]:
    """As `int64`, or as Python's integers if some are too large."""
    values = plain(values, name)
    listed = values if hasattr(values, "__array__") else list(values)
    try:
        array = np.asarray(listed)
    except ValueError:
        raise InputError(f"the {name} are not all equally long") from None
    if array.dtype.kind == "i" or not array.size:
        return array if array.size else array.astype(np.int64)
    exact = np.array(listed, object)
    for value in exact.flat:
        if isinstance(value, bool | np.bool_) or not hasattr(value, "__index__"):
            raise TypeError(f"{name} must be integers, not {brief(value)}")
    return np.vectorize(operator.index, [object])(exact)  # type: ignore[no-any-return]


def rows_at(order: Order, indices: Indices, size: int) -> Block:
    """Of indices below `size`. The array has the slack that a block has."""
    length = len(indices) * order.width * order.dtype.itemsize
    limits.require_memory(length, "the rows", "take fewer")
    rows = empty_rows(len(indices), order.width, order.dtype)
    indices = indices.astype(index_type(order.tree.size if order.tree.is_counted else size))
    step = max(1, len(indices)) if order.tree.is_walked else _BATCH
    for first in range(0, len(indices), step):
        rows[first : first + step] = order.take(indices[first : first + step])
    return rows


def indices_of_rows(family: Family, rows: Block) -> Indices:
    """With -1 for each row that is not listed."""
    order, form, found = family.order, family.form, [np.zeros(0, np.int64)]
    for first in range(0, len(rows), _BATCH):
        batch = rows[first : first + _BATCH]
        if form.in_range(batch):
            found.append(order.indices(np.ascontiguousarray(batch, order.dtype)))
        else:
            fits = np.array(list(map(form.in_range, batch)))
            found.append(np.full(len(batch), -1, object))
            found[-1][fits] = indices_of_rows(family, batch[fits])
    return np.concatenate(found)


def places_in(indices: range, found: NDArray[Any]) -> NDArray[Any]:
    """Where each of `found` stands in a slice, or -1."""
    found = found.astype(object) if max(indices.start, indices.stop) >> 62 > 0 else found
    places = np.where(found < 0, -1, (found - indices.start) * indices.step)
    return np.where(places < (indices.stop - indices.start) * indices.step, places, -1)


def uniform_indices(size: int, k: int, seed: int | None) -> Iterator[int]:
    """Draw by rejection from the generator's raw bits, which no Python version changes."""
    if k and not size:
        raise InputError("an empty slice has nothing to sample")
    bits = random.Random(None if seed is None else operator.index(seed)).getrandbits
    for _ in range(k):
        while (index := bits((size - 1).bit_length())) >= size:
            pass
        yield index
