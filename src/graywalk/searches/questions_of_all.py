"""Ask a function, or a named statistic, about every object of a code.

Each search returns or raises what a plain loop over the listing would.
"""

import contextlib
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of, is_counted
from graywalk.errors import InputError
from graywalk.public import public
from graywalk.searches import tallies
from graywalk.searches.map_reduce import checked_code, reduce_until
from graywalk.searches.values import Block, DisagreementError, FunctionValues, Values, values_of

_BLOCK_BYTES = 1 << 19
_ALONE_SECONDS = 0.1


@public
def distribution(
    code: GrayCode,
    statistic: Any,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
) -> Counter[Any]:
    """How many objects have each value, in increasing order of the values.

    `statistic` is a name, a tuple of names, or a function. The function gets a row, or with
    `on="objects"` the object itself. Numba compiles it if it returns a number, a bool or a tuple of
    integers. `executor` and `workers` are as for `map_reduce`.

    >>> import graywalk as gw
    >>> dict(distribution(gw.permutations(4), "descents"))
    {0: 1, 1: 11, 2: 11, 3: 1}
    """
    counts = _answer(_distribution, code, statistic, on, executor, workers) or {}
    with contextlib.suppress(TypeError):  # values without an order stay as they first came
        counts = {value: counts[value] for value in sorted(counts)}
    return Counter(counts)


@public
def minimum(
    code: GrayCode,
    value: Any,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
) -> tuple[Any, Object]:
    """The least value, and the first object that has it. Arguments are as for `distribution`.

    >>> import graywalk as gw
    >>> minimum(gw.product([5, 1], [7, 3]), sum, on="objects")
    (4, (1, 3))
    """
    return _answer(partial(_extreme, min), code, value, on, executor, workers)  # type: ignore[no-any-return]


@public
def maximum(
    code: GrayCode,
    value: Any,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
) -> tuple[Any, Object]:
    """The greatest value, and the first object that has it.

    >>> import graywalk as gw
    >>> maximum(gw.permutations(4), "peaks")
    (1, (1, 2, 4, 3))
    """
    return _answer(partial(_extreme, max), code, value, on, executor, workers)  # type: ignore[no-any-return]


@public
def find(
    code: GrayCode,
    predicate: Any,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
) -> Object | None:
    """The first object for which `predicate` is true, or None. It stops as soon as it knows.

    >>> import graywalk as gw
    >>> find(gw.permutations(4), lambda p: p[0] > p[1] > p[2])
    (4, 3, 1, 2)
    """
    return _answer(_find, code, predicate, on, executor, workers)  # type: ignore[no-any-return]


class _Job(NamedTuple):
    code: GrayCode
    values: Values
    executor: Any
    workers: int | None

    def reduce(self, on_block: Any, combine: Any, is_final: Any = None) -> Any:
        """As `map_reduce`, but of several errors it raises the one that comes first."""
        workers = self.workers
        if workers is None and self.executor is None and not self.values.is_compiled:
            workers = 1  # threads would only take turns, and would mix up any side effects
        rows = 1 + _BLOCK_BYTES // max(16, family_of(self.code).order.width)
        on_block = partial(_result_or_failure, on_block, self.values)
        combine, has_ended = partial(_combined, combine, is_final), partial(_has_ended, is_final)
        if not self.code:
            return None
        found = reduce_until(
            self.code, on_block, combine, self.executor, workers, rows, None, has_ended
        )
        if isinstance(found, _Failure):
            raise found.error
        return found


class _Failure(NamedTuple):
    """An error as a result, so that it keeps its place in the order of the listing."""

    error: Exception


def _result_or_failure(on_block: Any, values: Values, block: Block) -> Any:
    try:
        return on_block(values, block)
    except Exception as error:
        return _Failure(error)


def _has_ended(is_final: Any, result: Any) -> bool:
    return isinstance(result, _Failure) or (is_final is not None and is_final(result))


def _combined(combine: Any, is_final: Any, earlier: Any, later: Any) -> Any:
    if _has_ended(is_final, earlier):
        return earlier
    return later if isinstance(later, _Failure) else combine(earlier, later)


def _answer(
    search: Callable[[_Job], Any], code: GrayCode, function: Any, on: str | None, *pool: Any
) -> Any:
    checked_code(code)
    job = _Job(code, values_of(code, function, on), *pool)
    try:
        return search(job)
    except DisagreementError as reason:
        assert isinstance(job.values, FunctionValues)
        job.values.give_up(reason)
    return search(job)


def _without_nan(values: Any) -> Any:
    """An array, or the values as they come."""
    error = InputError("a value is NaN, which has no place in an order")

    def checked() -> Iterator[Any]:
        for value in values:
            if isinstance(value, float) and value != value:
                raise error
            yield value

    if not isinstance(values, np.ndarray):
        return checked()
    if values.dtype.kind == "f" and np.isnan(values).any():
        raise error
    return values


def _distribution(job: _Job) -> Any:
    return job.reduce(_tally, _add)


def _tally(values: Values, block: Block) -> dict[Any, int]:
    if (found := values.at_once(block)) is None:
        return Counter(_without_nan(values.one_by_one(block)))
    return values.confirm_all(tallies.tally(_without_nan(found)), found, block)


def _add(counts: dict[Any, int], more: dict[Any, int]) -> dict[Any, int]:
    for value, count in more.items():
        counts[value] = counts.get(value, 0) + count
    return counts


class _Found(NamedTuple):
    """A value, its row as a block of one, and whether it has yet to be confirmed."""

    value: Any
    row: Block
    is_compiled: bool

    def confirmed(self, job: _Job) -> tuple[Any, Object]:
        value = job.values.confirmed(self.value, self.row) if self.is_compiled else self.value
        return value, family_of(job.code).form.decode(self.row[0].tolist())


def _found_at(place: int, values: Any, block: Block) -> _Found:
    row = block[place : place + 1].copy()
    if isinstance(values, list):
        return _Found(values[place], row, False)
    return _Found(tallies.listed(values[place : place + 1])[0], row, True)


def _value(found: _Found) -> Any:
    return found.value


def _extreme(choose: Any, job: _Job) -> tuple[Any, Object]:
    found: _Found | None = job.reduce(partial(_best, choose), partial(choose, key=_value))
    if found is None:
        raise InputError(f"{job.code!r} is empty, so no object has the {choose.__name__}imum")
    return found.confirmed(job)


def _best(choose: Any, values: Values, block: Block) -> _Found:
    if (array := values.at_once(block)) is not None:
        return _found_at(tallies.best_place(_without_nan(array), choose is min), array, block)
    own = list(_without_nan(values.one_by_one(block)))
    return _found_at(choose(range(len(own)), key=own.__getitem__), own, block)


def _find(job: _Job) -> Object | None:
    """Sharing the work out may need a count, which an early answer spares."""
    is_alone = job.executor is None and not (is_counted(job.code) and job.values.is_compiled)
    deadline = time.monotonic() + _ALONE_SECONDS
    found = None
    for block in job.code.blocks():
        if found := _first(job.values, block):
            break
        if not is_alone and time.monotonic() > deadline:
            found = job.reduce(_first, _later, bool)
            break
    return found.confirmed(job)[1] if found else None


def _first(values: Values, block: Block) -> _Found | None:
    """No row after the first that is true is asked in Python, so an error there is no error."""
    if (array := values.at_once(block)) is not None:
        place = 0 if array.ndim > 1 else int((array != 0).argmax())
        return _found_at(place, array, block) if array.ndim > 1 or array[place] else None
    for place, value in enumerate(values.one_by_one(block)):
        if value:
            return _Found(True, block[place : place + 1].copy(), False)
    return None


def _later(nothing: None, found: _Found | None) -> _Found | None:
    return found
