"""Compile a function of a row into a loop over a block, and keep the loop for the next search."""

import dis
import threading
from collections.abc import Callable, Hashable
from types import FunctionType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.searches.jit import NotCompiledError

Loop = Callable[[NDArray[Any]], NDArray[Any]]
"""The values on a block: a number for each row, or a row of integers. It raises when unsure."""

_LONGEST_TUPLE = 64  # a longer one takes too long to compile
_MOST_KEPT = 64
_loops: dict[Hashable, Loop | str] = {}
_lock = threading.Lock()


def compiled(function: Any, width: int, dtype: np.dtype[Any]) -> Loop:
    """The loop for blocks of this width and type. Raises `NotCompiledError` if there is none."""
    try:
        import numba  # noqa: F401
    except ImportError:
        raise NotCompiledError(
            "Numba is not installed; pip install numba, or the jit extra"
        ) from None
    from graywalk.searches.jit.outside_values import key_of

    try:
        key = key_of([function, getattr(function, "py_func", None)]), width, dtype
        hash(key)
    except (TypeError, ValueError) as error:  # an unhashable value, or a closure's empty cell
        raise NotCompiledError(f"Numba cannot take what it reads: {error}") from None
    with _lock:
        if key not in _loops:
            if len(_loops) == _MOST_KEPT:
                del _loops[next(iter(_loops))]
            _loops[key] = _loop_or_reason(function, width, dtype)
        loop = _loops[key]
    if isinstance(loop, str):
        raise NotCompiledError(loop)
    return loop


def _loop_or_reason(function: Any, width: int, dtype: np.dtype[Any]) -> Loop | str:
    """A row is a tuple, as in Python. Numba cannot slice one at a variable, so an array is next."""
    candidates = [getattr(function, "py_func", function)]
    if not isinstance(function, FunctionType):
        candidates.append(lambda row: function(row))
    reason = ""
    for candidate in (one for one in candidates if isinstance(one, FunctionType)):
        for as_tuple in (True, False) if 0 < width <= _LONGEST_TUPLE else (False,):
            try:
                return _guarded_loop(candidate, width, dtype, as_tuple)
            except NotCompiledError as error:
                reason = str(error)
            except Exception as error:  # Numba raises many kinds for code that it cannot take
                reason = reason or _reason(error)
    return reason


def _reason(error: Exception) -> str:
    lines = [line.strip() for line in str(error).splitlines()]
    telling = (line for line in lines if line and not line.startswith("Failed in"))
    reason = f"Numba cannot compile it: {next(telling, repr(error))[:200]}"
    if "yield in a closure" in reason:
        reason += " Put a generator expression in brackets, as in sum([x for x in p])."
    return reason


def _guarded_loop(function: FunctionType, width: int, dtype: np.dtype[Any], as_tuple: bool) -> Loop:
    """The guards on narrow integers depend on what the audits find, so it may compile again."""
    from graywalk.searches.jit.audit import Findings
    from graywalk.searches.jit.pipeline import audited

    findings = Findings()
    while True:
        assumed = findings.narrowest
        findings = Findings(narrowest=assumed)
        outermost = audited(function, findings)
        for helper in findings.helpers:
            if any(one.opname == "DELETE_FAST" for one in dis.get_instructions(helper.py_func)):
                raise NotCompiledError("Numba ignores `del`, and `except ... as`")
        loop = _loop(outermost, width, dtype, as_tuple)
        if findings.narrowest == assumed:
            return loop


def _loop(function: Any, width: int, dtype: np.dtype[Any], as_tuple: bool) -> Loop:
    import numba

    from graywalk.searches.jit.sequences import Row, Sequence, as_sequence, row_reader
    from graywalk.searches.jit.whole_numbers import as_stored

    wide = np.float64 if dtype.kind == "f" else np.int64
    entry_type = numba.from_dtype(np.dtype(wide))
    row_type = Row(entry_type, width) if as_tuple else Sequence(entry_type, 1)
    function.compile((row_type,))
    shape, result_dtype = _result(function.overloads[row_type,].signature.return_type)
    read_row = row_reader(width, entry_type) if as_tuple else None

    def with_tuples(block: Any, out: Any) -> None:
        for i in range(len(block)):
            out[i] = as_stored(function(read_row(block, i)))  # type: ignore[misc]

    def with_arrays(block: Any, out: Any) -> None:
        entries = np.empty(width, wide)
        row = as_sequence(entries)
        for i in range(len(block)):
            for k in range(width):
                entries[k] = block[i, k]
            out[i] = as_stored(function(row))

    arrays = numba.from_dtype(dtype)[:, ::1], numba.typeof(np.empty((1, *shape), result_dtype))
    fill = numba.njit(arrays, nogil=True)(with_tuples if as_tuple else with_arrays)

    def loop(block: NDArray[Any]) -> NDArray[Any]:
        fill(block, out := np.empty((len(block), *shape), result_dtype))
        return out

    return loop


def _result(result: Any) -> tuple[tuple[int, ...], Any]:
    """The shape and the NumPy type of one value."""
    from numba import types

    result = result.type if isinstance(result, types.Optional) else result
    if isinstance(result, types.Float):
        return (), np.float64
    if isinstance(result, types.Boolean):
        return (), np.bool_
    is_tuple = isinstance(result, types.BaseTuple)
    parts = list(result) if is_tuple else [result]
    if not parts or not all(isinstance(part, types.Integer | types.Boolean) for part in parts):
        raise NotCompiledError(f"it returns {result}, and not a number or a tuple of integers")
    if not is_tuple:
        return (), np.uint64 if result == types.uint64 else np.int64
    return (len(parts),), np.int64
