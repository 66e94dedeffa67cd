"""What a search asks of each object: a user's function, or a named statistic."""

import contextlib
import math
import pickle
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.form import Form
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.errors import InputError, brief, warn
from graywalk.searches import by_value
from graywalk.searches.jit import NotCompiledError
from graywalk.searches.jit.loops import Loop, compiled
from graywalk.searches.named_statistics import named_statistic
from graywalk.searches.tallies import first_places, listed

Block = NDArray[Any]

_LAST_BITS = 1e-9  # how far a compiled float may be from Python's, as a share of its size
_NEAR_ZERO = 1e-12  # and outright, since terms may cancel


class DisagreementError(Exception):
    """A compiled value is not Python's, so the search must start again in plain Python."""


class Values:
    """The values of a block's objects. Here they come from a kernel, and need no confirming."""

    is_compiled = True

    def __init__(self, of_block: Callable[[Block], NDArray[Any]]) -> None:
        self._of_block = of_block

    def at_once(self, block: Block) -> NDArray[Any] | None:
        """All as an array, or None if they must be found `one_by_one`."""
        return self._of_block(block)

    def one_by_one(self, block: Block) -> Iterator[Any]:
        raise NotImplementedError

    def confirmed(self, value: Any, row: Block) -> Any:
        """Python's own form of a value from `at_once`. `row` is a block of one."""
        return value

    def confirm_all(self, counts: dict[Any, int], values: Any, block: Block) -> dict[Any, int]:
        """The tally of `values`, with each value confirmed."""
        return counts


class FunctionValues(Values):
    """Those of a user's function of a row or, if a code is given, of one of its objects.

    Each process compiles it for itself.
    """

    def __init__(self, function: Any, objects_of: GrayCode | None, is_compiled: bool) -> None:
        self._function, self._code, self.is_compiled = function, objects_of, is_compiled
        self._form: Form | None = None if objects_of is None else family_of(objects_of).form
        self._loop: Loop | None = None
        self._known: dict[Any, Any] = {}

    @cached_property
    def _pickled(self) -> bytes:
        return by_value.dumps(self._function)

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (self._pickled, self._code, self.is_compiled)

    def _numbers(self, block: Block) -> Block:
        """What the compiled function reads."""
        numbers = block if self._form is None else self._form.as_numbers(block)
        if numbers is None:
            raise NotCompiledError("its objects are not flat tuples of integers, or of floats")
        return numbers

    def compile(self, block: Block) -> None:
        numbers = self._numbers(block)
        self._loop = compiled(self._function, numbers.shape[1], numbers.dtype)

    def give_up(self, reason: Exception) -> None:
        name = getattr(self._function, "__name__", brief(self._function))
        warn(f"{name} runs in plain Python, which is far slower, because {reason}")
        self.is_compiled = False

    def at_once(self, block: Block) -> NDArray[Any] | None:
        if self.is_compiled and self._loop is None:
            with contextlib.suppress(NotCompiledError):
                self.compile(block)
            self.is_compiled = self._loop is not None
        if not (self.is_compiled and self._loop):
            return None
        try:
            return self._loop(self._numbers(block))
        except Exception:  # a guard has failed, or the function has raised: Python will say which
            return None

    def one_by_one(self, block: Block) -> Iterator[Any]:
        rows = block.tolist()
        arguments = map(tuple, rows) if self._form is None else map(self._form.decode, rows)
        for argument in arguments:
            yield _without_numpy(self._function(argument))

    def confirmed(self, value: Any, row: Block) -> Any:
        try:
            (own,) = self.one_by_one(row)
        except Exception as error:
            raise DisagreementError(f"Python raised {brief(error)} where it did not") from None
        if not _agree(own, value):
            raise DisagreementError(
                f"its compiled form gave {brief(value)} for {brief(own)}, as if it overflowed"
            )
        return own

    def confirm_all(self, counts: dict[Any, int], values: Any, block: Block) -> dict[Any, int]:
        if new := [value for value in counts if value not in self._known]:
            for value, place in zip(new, first_places(values, new)):
                self._known[value] = self.confirmed(value, block[place : place + 1])
        own: dict[Any, int] = {}
        for value, count in counts.items():  # two may differ only in their last bits
            own[self._known[value]] = own.get(self._known[value], 0) + count
        return own


def _received(function: bytes, objects_of: GrayCode | None, is_compiled: bool) -> FunctionValues:
    return FunctionValues(pickle.loads(function), objects_of, is_compiled)


def _without_numpy(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_without_numpy, value))
    return value.item() if isinstance(value, np.generic) else value


def _agree(own: Any, compiled_value: Any) -> bool:
    if isinstance(own, float) and isinstance(compiled_value, float):
        are_nan = math.isnan(own) and math.isnan(compiled_value)
        return are_nan or math.isclose(own, compiled_value, rel_tol=_LAST_BITS, abs_tol=_NEAR_ZERO)
    return isinstance(own, int | float | tuple) and own == compiled_value


_TRIED = 8  # rows on which a compiled function must agree with Python before the search starts


def values_of(code: GrayCode, function: Any, on: str | None) -> Values:
    """Check the arguments of a search, and compile its function."""
    if on not in (None, "rows", "objects"):
        raise InputError(f'on must be "rows" or "objects", not {brief(on)}')
    is_named = isinstance(function, str | tuple)
    if not (is_named or callable(function)):
        raise TypeError(
            f"give a function of a row, or the name of a statistic, not {brief(function)}"
        )
    values: Values
    if is_named:
        values = Values(named_statistic(code, function, on_items=on == "objects"))
    if on is None and family_of(code).form.holds_positions:
        warn(
            f"the {'statistic' if is_named else 'function'} gets rows, which hold positions from 0 "
            'and not your items. Give on="objects" for the items, or on="rows" if that is meant'
        )
    if is_named:
        return values
    values = FunctionValues(function, code if on == "objects" else None, is_compiled=True)
    block: Block = np.asarray(code[:_TRIED])
    try:
        values.compile(block)
        if (first := values.at_once(block)) is not None:
            for place, value in enumerate(listed(first)):
                values.confirmed(value, block[place : place + 1])
    except (NotCompiledError, DisagreementError) as reason:
        values.give_up(reason)
    return values
