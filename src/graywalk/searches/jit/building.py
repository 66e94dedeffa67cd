"""Find types for which a user's function compiles, and build a loop around it."""

import dis
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any

import numba
from numba import types

from graywalk.searches.jit import Inputs, NotCompiledError
from graywalk.searches.jit.audit import Findings
from graywalk.searches.jit.complaints import complaint
from graywalk.searches.jit.drivers import PlainLoop, UpdatingLoop, is_read_only
from graywalk.searches.jit.pipeline import audited
from graywalk.searches.jit.sequences import Row, RowInPlace, Sequence
from graywalk.searches.jit.statements import plain

_LONGEST_TUPLE = 64  # a longer one takes too long to compile


def build(function: Any, update: Any, inputs: Inputs, args: tuple[Any, ...]) -> Any:
    """Raises `NotCompiledError` with the reason of the most general attempt."""
    more = tuple(map(numba.typeof, args))
    function, kind = _for_any_type(function, inputs, lambda kind: (kind, *more))
    result = plain(function.nopython_signatures[0].return_type)
    if update is None:
        return PlainLoop(function, kind, inputs, args)
    flip = Row(types.int64, *inputs.flip_shape) if inputs.flip_shape else types.int64
    update, its_kind = _for_any_type(update, inputs, lambda kind: (kind, flip, result, *more))
    if (updated := plain(update.nopython_signatures[0].return_type)) != result:
        raise NotCompiledError(
            f"it returns {result}, but update returns {updated}; convert one with int() or float()"
        )
    return UpdatingLoop(function, update, (kind, its_kind, flip), inputs, args)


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


def _for_any_type(function: Any, inputs: Inputs, signature: Callable[[Any], Any]) -> Any:
    """The function, compiled for the first type that it can take, and that type."""
    candidates = [getattr(function, "py_func", function)]
    if not isinstance(function, FunctionType):
        candidates.append(lambda row: function(row))
    reason = ""
    for candidate in (one for one in candidates if isinstance(one, FunctionType)):
        for kind in _kinds(inputs):
            try:
                return _guarded(candidate, signature(kind)), kind
            except NotCompiledError as error:
                reason = str(error)
            except Exception as error:  # Numba raises many kinds for code that it cannot take
                if not isinstance(kind, RowInPlace) and not is_read_only(kind):
                    reason = reason or complaint(error, candidate)
    raise NotCompiledError(reason)


def _guarded(function: FunctionType, signature: tuple[Any, ...]) -> Any:
    """The guards on narrow integers depend on what the audits find, so it may compile again."""
    findings = Findings()
    while True:
        assumed = findings.narrowest
        findings = Findings(narrowest=assumed)
        outermost = audited(function, findings)
        for helper in findings.helpers:
            if any(one.opname == "DELETE_FAST" for one in dis.get_instructions(helper.py_func)):
                raise NotCompiledError("Numba ignores `del` and `except ... as`; leave them out")
        outermost.compile(signature)
        if findings.narrowest == assumed:
            outermost.disable_compile()
            return outermost
