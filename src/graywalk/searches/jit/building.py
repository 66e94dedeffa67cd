"""Find types for which a user's function compiles, and build a loop around it."""

import dis
import inspect
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any, NamedTuple

import numba
from numba import types

from graywalk.searches.jit import Inputs, NotCompiledError
from graywalk.searches.jit.audit import Findings
from graywalk.searches.jit.complaints import complaint
from graywalk.searches.jit.drivers import PlainLoop, UpdatingLoop, is_read_only
from graywalk.searches.jit.extents import UNKNOWN, Extent
from graywalk.searches.jit.pipeline import audited
from graywalk.searches.jit.ranges import Assumptions
from graywalk.searches.jit.sequences import Row, RowInPlace, Sequence
from graywalk.searches.jit.statements import plain

_LONGEST_TUPLE = 64  # a longer one takes too long to compile


_FLIP = Extent(2**31, 8)  # a few integers of 32 bits


class _Guarded(NamedTuple):
    """A compiled function, the type of its row, and whether it is right for other arguments."""

    function: Any
    kind: Any
    is_safe_for: Callable[[list[Extent]], bool]


def build(
    function: Any, update: Any, inputs: Inputs, args: tuple[Any, ...], extents: tuple[Extent, ...]
) -> tuple[Any, Callable[[tuple[Extent, ...]], bool]]:
    """A loop, and a test of whether it may be used with other `extents`.

    Those are of an input and of each of `args`. It raises `NotCompiledError` with the reason of the
    most general attempt.
    """
    more = tuple(map(numba.typeof, args))
    own = _for_any_type(function, inputs, more, list(extents))
    result = plain(own.function.nopython_signatures[0].return_type)
    if update is None:
        loop = PlainLoop(own.function, own.kind, inputs, args)
        return loop, lambda others: own.is_safe_for(list(others))

    def for_update(extents: tuple[Extent, ...]) -> list[Extent]:
        return [extents[0], _FLIP, UNKNOWN, *extents[1:]]

    def is_safe_for(others: tuple[Extent, ...]) -> bool:
        return own.is_safe_for(list(others)) and step.is_safe_for(for_update(others))

    flip = Row(types.int64, *inputs.flip_shape) if inputs.flip_shape else types.int64
    step = _for_any_type(update, inputs, (flip, result, *more), for_update(extents))
    if (updated := plain(step.function.nopython_signatures[0].return_type)) != result:
        raise NotCompiledError(
            f"it returns {result}, but update returns {updated}; convert one with int() or float()"
        )
    kinds = own.kind, step.kind, flip
    return UpdatingLoop(own.function, step.function, kinds, inputs, args), is_safe_for


def _kinds(inputs: Inputs) -> Iterator[Any]:
    """The types that may stand for an input, the quickest first."""
    stored = numba.from_dtype(inputs.dtype)
    wide = types.float64 if inputs.dtype.kind == "f" else types.int64
    if inputs.are_sums:
        yield from (wide[::1].copy(readonly=True), wide[::1]) if inputs.shape else (wide,)
        return
    yield RowInPlace(stored, wide, *inputs.shape)
    if 0 < inputs.shape[0] <= _LONGEST_TUPLE:
        yield Row(wide, *inputs.shape)
    yield Sequence(wide, 1)  # Numba cannot slice a tuple at a variable


def _for_any_type(
    function: Any, inputs: Inputs, more: tuple[Any, ...], extents: list[Extent]
) -> _Guarded:
    """For the first type of input that it can take. Its further arguments have the types `more`."""
    candidates = [getattr(function, "py_func", function)]
    if not isinstance(function, FunctionType):
        candidates.append(lambda row: function(row))
    reason = ""
    for candidate in (one for one in candidates if isinstance(one, FunctionType)):
        for kind in _kinds(inputs):
            try:
                return _guarded(candidate, (kind, *more), extents)
            except NotCompiledError as error:
                reason = str(error)
            except Exception as error:  # Numba raises many kinds for code that it cannot take
                if not isinstance(kind, RowInPlace) and not is_read_only(kind):
                    reason = reason or complaint(error, candidate)
    raise NotCompiledError(reason)


def _guarded(function: FunctionType, signature: tuple[Any, ...], extents: list[Extent]) -> _Guarded:
    """The guards depend on what the audits and the proofs find, so it may compile again."""
    if function.__code__.co_flags & inspect.CO_VARARGS:  # several arguments are one to Numba
        extents = []
    findings = Findings()
    while True:
        assumed = findings.narrowest
        findings = Findings(narrowest=assumed)
        outermost = audited(function, findings, assumptions := Assumptions(signature, extents))
        for helper in findings.helpers:
            if any(one.opname == "DELETE_FAST" for one in dis.get_instructions(helper.py_func)):
                raise NotCompiledError("Numba ignores `del` and `except ... as`; leave them out")
        outermost.compile(signature)
        if not assumptions.hold(extents, outermost):
            extents = []
        elif findings.narrowest == assumed:
            break
    outermost.disable_compile()
    return _Guarded(
        outermost, signature[0], lambda others: not extents or assumptions.hold(others, outermost)
    )
