"""Ask a function, or a named statistic, about every object of a code."""

import contextlib
import math
import numbers
import operator
import time
from collections import Counter
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of, is_counted
from graywalk.engine.output.statistics import small_counts
from graywalk.errors import InputError, brief, warn
from graywalk.searches.compiling import NotCompiledError, compiled
from graywalk.searches.map_reduce import checked_code, reduce_until
from graywalk.searches.named_statistics import Values, named_statistic

_BLOCK_BYTES = 1 << 19
_DENSE = 1 << 16  # values in a range that is tallied in an array
_TRIED = 8  # rows on which the compiled function must agree with Python
_ALONE_SECONDS = 0.1


def distribution(
    code: GrayCode, statistic: Any, executor: Any = None, workers: int | None = None
) -> Counter[Any]:
    """How many objects have each value, in increasing order of the values.

    `statistic` is a name, a tuple of names, or a function of a row that returns a number, a bool or
    a tuple of integers. Numba compiles the function if it can. `executor` and `workers` are as for
    `map_reduce`.

    >>> import graywalk as gw
    >>> dict(distribution(gw.permutations(4), "descents"))
    {0: 1, 1: 11, 2: 11, 3: 1}
    """
    on_block = partial(_tally, _values(code, statistic))
    found = _search(code, on_block, _add, executor, workers) or {}
    return Counter(dict(sorted(found.items())))


def minimum(
    code: GrayCode, value: Any, executor: Any = None, workers: int | None = None
) -> tuple[Any, Object]:
    """The least value, and the first object that has it. Arguments are as for `distribution`."""
    return _extreme(code, value, executor, workers, min)


def maximum(
    code: GrayCode, value: Any, executor: Any = None, workers: int | None = None
) -> tuple[Any, Object]:
    """The greatest value, and the first object that has it.

    >>> import graywalk as gw
    >>> maximum(gw.permutations(4), "peaks")
    (1, (1, 2, 4, 3))
    """
    return _extreme(code, value, executor, workers, max)


def find(
    code: GrayCode, predicate: Any, executor: Any = None, workers: int | None = None
) -> Object | None:
    """The first object for whose row `predicate` is true, or None. It stops as soon as it knows.

    >>> import graywalk as gw
    >>> find(gw.permutations(4), lambda p: p[0] > p[1] > p[2])
    (4, 3, 1, 2)
    """
    on_block, spell = partial(_first, _values(code, predicate)), family_of(code).form.spell
    # Sharing the work out may need a count, which an early answer spares.
    deadline, is_alone = (
        time.monotonic() + _ALONE_SECONDS,
        executor is None and not is_counted(code),
    )
    for block in code.blocks():
        if (row := on_block(block)) is not None:
            return spell(row)
        if not is_alone and time.monotonic() > deadline:
            row = _search(code, on_block, _earlier, executor, workers, _is_found)
            return None if row is None else spell(row)
    return None


def _search(code: GrayCode, on_block: Any, combine: Any, *pool: Any) -> Any:
    rows = 1 + _BLOCK_BYTES // max(16, family_of(code).order.width)
    executor, workers, *until = pool
    return (
        reduce_until(code, on_block, combine, executor, workers, rows, None, *until)
        if code
        else None
    )


def _extreme(
    code: GrayCode, value: Any, executor: Any, workers: Any, choose: Any
) -> tuple[Any, Object]:
    on_block = partial(_best, _values(code, value), choose)
    found = _search(code, on_block, partial(choose, key=operator.itemgetter(0)), executor, workers)
    if found is None:
        raise InputError(f"{code!r} is empty, so no object has the {choose.__name__}imum")
    return found[0], family_of(code).form.spell(found[1])


def _values(code: GrayCode, function: Any) -> Values:
    checked_code(code)
    if isinstance(function, str | tuple):
        return named_statistic(code, function)
    if not callable(function):
        raise TypeError(
            f"give a function of a row, or the name of a statistic, not {brief(function)}"
        )
    values = _Users(function)
    try:
        values.check(np.asarray(code[:_TRIED]))
    except NotCompiledError as reason:
        name = getattr(function, "__name__", brief(function))
        warn(f"{name} runs in plain Python, which is far slower, because {reason}")
        values.is_compiled = False
    return values


class _Users:
    """A user's function, on a block. Each process compiles it for itself."""

    def __init__(self, function: Any, is_compiled: bool = True) -> None:
        self._function, self.is_compiled = function, is_compiled
        self._loop: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Users, (self._function, self.is_compiled)

    def check(self, block: NDArray[Any]) -> None:
        """An error is left for the search to raise, which may never come to that row."""
        self._loop = compiled(self._function, block.shape[1], block.dtype)
        with contextlib.suppress(ArithmeticError, LookupError, ValueError, AssertionError):
            ours, plain = _listed(self._loop(block)), self._in_python(block)
            if not np.allclose(np.array(ours, float), np.array(plain, float), 1e-9, 0, True):
                raise NotCompiledError("its compiled form gave other values, as if it overflowed")

    def __call__(self, block: NDArray[Any]) -> Any:
        if self.is_compiled and self._loop is None:
            with contextlib.suppress(NotCompiledError):
                self._loop = compiled(self._function, block.shape[1], block.dtype)
            self.is_compiled = self._loop is not None
        return self._loop(block) if self.is_compiled else self._in_python(block)

    def _in_python(self, block: NDArray[Any]) -> list[Any]:
        return [self._function(tuple(row)) for row in block.tolist()]


def _listed(values: Any) -> list[Any]:
    if isinstance(values, list):
        return [value.item() if isinstance(value, np.generic) else value for value in values]
    return list(map(tuple, values.tolist()) if values.ndim > 1 else values.tolist())


def _comparable(values: Any) -> Any:
    if isinstance(values, list) and not all(
        isinstance(v, numbers.Real | tuple) for v in _listed(values)
    ):
        odd = next(v for v in _listed(values) if not isinstance(v, numbers.Real | tuple))
        raise TypeError(
            f"a value must be a number, a bool or a tuple of integers, not {brief(odd)}"
        )
    is_float = isinstance(values, list) or values.dtype.kind == "f"
    if is_float and (
        any(v != v for v in values) if isinstance(values, list) else np.isnan(values).any()
    ):
        raise InputError("a value is NaN, which has no place in an order")
    return values


def _tally(values_of: Values, block: NDArray[Any]) -> dict[Any, int]:
    values = _comparable(values_of(block))
    if isinstance(values, list):
        return Counter(_listed(values))
    is_plain = values.ndim == 1 and values.dtype == np.int64
    if is_plain and (counts := small_counts(values)) is not None:
        return dict(zip(np.flatnonzero(counts).tolist(), counts[counts > 0].tolist()))
    columns = values.reshape(len(values), -1).T
    if values.dtype.kind in "ib":
        low, high = (list(map(int, map(end, columns))) for end in (np.min, np.max))
        shape = [top + 1 - bottom for bottom, top in zip(low, high)]
        if math.prod(shape) <= _DENSE:
            cells = columns[0] - low[0] if low[0] else columns[0]
            for column, bottom, size in list(zip(columns, low, shape))[1:]:
                cells = cells * size + (column - bottom)
            counts = np.bincount(cells)
            found = np.column_stack(np.unravel_index(np.flatnonzero(counts), shape)) + low
            keys = found.astype(values.dtype).reshape(-1, *values.shape[1:])
            return dict(zip(_listed(keys), counts[counts > 0].tolist()))
    keys, counts = np.unique(values, axis=0 if values.ndim > 1 else None, return_counts=True)
    return dict(zip(_listed(keys), counts.tolist()))


def _add(counts: dict[Any, int], more: dict[Any, int]) -> dict[Any, int]:
    for value, count in more.items():
        counts[value] = counts.get(value, 0) + count
    return counts


def _best(values_of: Values, choose: Any, block: NDArray[Any]) -> tuple[Any, list[int]]:
    values = _comparable(values_of(block))
    if isinstance(values, list):
        k = choose(range(len(values)), key=values.__getitem__)
    elif values.ndim == 1:
        k = values.argmin() if choose is min else values.argmax()
    else:
        ties = np.arange(len(values))
        for column in values.T:
            ties = ties[column[ties] == (np.min if choose is min else np.max)(column[ties])]
        k = ties[0]
    return _listed(values[k : k + 1])[0], block[k].tolist()


def _first(values_of: Values, block: NDArray[Any]) -> list[int] | None:
    """An error in a row after the first that is true is no error."""
    try:
        values = values_of(block)
    except Exception:
        if len(block) == 1:
            raise
        half = len(block) // 2
        found = _first(values_of, block[:half])
        return _first(values_of, block[half:]) if found is None else found
    truths = np.array(list(map(bool, values))) if isinstance(values, list) else values != 0
    k = 0 if truths.ndim > 1 else int(truths.argmax())
    return block[k].tolist() if truths.ndim > 1 or truths[k] else None


def _earlier(one: Any, other: Any) -> Any:
    return other if one is None else one


def _is_found(row: Any) -> bool:
    return row is not None
