"""Ask a search's `Values` about blocks of rows that come from no listing."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.gray_code import GrayCode, family_of, is_sequential
from graywalk.code.order import Block
from graywalk.engine.output.streaming import as_block
from graywalk.errors import GraywalkError, InputError, brief, warn
from graywalk.searches.batches import Batch, RowsForFunctions
from graywalk.searches.jit import NotCompiledError
from graywalk.searches.questions import one_pass
from graywalk.searches.questions.tallies import listed
from graywalk.searches.questions.values import DisagreementError, FunctionValues, Values

_CONFIRMED_AT_FIRST = 16  # rows; in later blocks, those with the least and the greatest value
_IN_PYTHON_AT_ONCE = 1024  # rows, between two decisions whether to compile


class BlockValues:
    """A function is compiled once plain Python has taken a quarter of the time that this takes.

    Several `values` may share one function. It is compiled for the last, which has the largest
    `args`.
    """

    def __init__(self, *values: Values) -> None:
        self._values, self._may_compile, self._has_trusted = values, True, False

    def __call__(self, rows: Block, which: int = 0) -> NDArray[Any]:
        values = self._values[which]
        block = np.ascontiguousarray(rows) if isinstance(values, FunctionValues) else as_block(rows)
        (batch,) = values.source.of_blocks(iter([block]))
        if not isinstance(values, FunctionValues):
            found = values.at_once(batch)
            return (
                found
                if isinstance(found, np.ndarray)
                else _as_array(list(values.one_by_one(batch)))
            )
        own: list[Any] = []
        while len(own) < len(batch):
            if (
                self._compiles(values, batch)
                and not own
                and (found := self._at_once(values, batch)) is not None
            ):
                return found
            began, part = time.perf_counter(), batch.part(len(own), len(own) + _IN_PYTHON_AT_ONCE)
            own += values.one_by_one(part)
            if self._may_compile and not values.is_compiled:
                values.compilation(batch).seconds_in_python += time.perf_counter() - began
        return _as_array(own)

    def _compiles(self, values: FunctionValues, batch: Batch) -> bool:
        if values.is_compiled or not (self._may_compile and values.needs_numba):
            return values.is_compiled and self._may_compile
        compilation = values.compilation(batch)
        cost = one_pass.seconds_to_compile()
        if values.has_a_loop(compilation) or 4 * compilation.seconds_in_python >= cost:
            try:
                for own in (self._values[-1], values):
                    own.compile(own.compilation(batch), batch)  # type: ignore[attr-defined]
            except NotCompiledError as reason:
                self._give_up(values, reason)
        return values.is_compiled

    def _give_up(self, values: FunctionValues, reason: Exception) -> None:
        self._may_compile = False
        values.give_up(reason)

    def _at_once(self, values: FunctionValues, batch: Batch) -> NDArray[Any] | None:
        if not isinstance(found := values.at_once(batch), np.ndarray):
            return None
        at = [*range(0 if self._has_trusted else min(len(found), _CONFIRMED_AT_FIRST))]
        at += [int(own(found.reshape(len(found), -1)[:, 0])) for own in (np.argmin, np.argmax)]
        try:
            for value, row in zip(listed(found[at]), batch.rows_at(at)):
                values.confirmed(value, row[None])
        except DisagreementError as reason:
            if self._has_trusted:
                raise GraywalkError(f"the compiled function cannot be trusted: {reason}") from None
            self._give_up(values, reason)
            return None
        self._has_trusted = True
        return found


def _as_array(values: list[Any]) -> NDArray[Any]:
    """Of objects, unless all are bools or all are floats."""
    if set(map(type, values)) in ({bool}, {float}):
        return np.array(values)
    return np.fromiter(values, object, len(values))


def of_prefixes(
    name: str, function: Any, args: tuple[Any, ...], code: GrayCode, on: str | None
) -> Callable[[Block, int], NDArray[Any]]:
    """The values of `function(row, k, *args)` for some rows and one k."""
    form = family_of(code).form
    if not callable(function):
        raise TypeError(f"{name} must be a function of a row and a length, not {brief(function)}")
    if not is_sequential(code):
        raise InputError(
            f"{name}= needs a whole family whose rows are written from the left, such as strings, "
            f"permutations or combinations, and {code!r} is none"
        )
    if not form.shows_each_entry:
        if on == "objects":
            raise InputError(
                f'{name} reads the start of a row, and no object; leave out on="objects"'
            )
    elif on is None and form.holds_positions:
        warn(
            f"{name} gets rows, which hold positions from 0 and not your items. Give "
            'on="objects" for the items, or on="rows" if that is meant'
        )
    objects_of = code if on == "objects" and form.holds_positions else None
    values = (
        FunctionValues((function, None), (k, *args), RowsForFunctions(), objects_of)
        for k in range(form.width + 1)
    )
    return BlockValues(*values)
