"""The loops that call a user's compiled function for each object of a block."""

import dis
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FunctionType
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from llvmlite.binding import llvm_version_info
from numba import types
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from graywalk.searches.jit import Inputs, NotCompiledError
from graywalk.searches.jit.arguments import with_arguments
from graywalk.searches.jit.audit import Findings
from graywalk.searches.jit.complaints import complaint
from graywalk.searches.jit.pipeline import audited
from graywalk.searches.jit.sequences import Row, RowInPlace, Sequence, row_reader
from graywalk.searches.jit.statements import plain
from graywalk.searches.jit.whole_numbers import as_stored

_LONGEST_TUPLE = 64  # a longer one takes too long to compile
_NULL = np.uintp(0)


def build(function: Any, update: Any, inputs: Inputs, args: tuple[Any, ...]) -> Any:
    """Raises `NotCompiledError` with the reason of the most general attempt."""
    more = tuple(map(numba.typeof, args))
    function, kind = _for_any_type(function, inputs, lambda kind: (kind, *more))
    result = plain(function.nopython_signatures[0].return_type)
    if update is None:
        return _PlainLoop(function, kind, inputs, args)
    flip = Row(types.int64, *inputs.flip_shape) if inputs.flip_shape else types.int64
    update, its_kind = _for_any_type(update, inputs, lambda kind: (kind, flip, result, *more))
    if (updated := plain(update.nopython_signatures[0].return_type)) != result:
        raise NotCompiledError(
            f"it returns {result}, but update returns {updated}; convert one with int() or float()"
        )
    return _updating_loop(function, update, (kind, its_kind, flip), inputs, args)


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


def _is_read_only(kind: Any) -> bool:
    return isinstance(kind, types.Array) and not kind.mutable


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
                if not isinstance(kind, RowInPlace) and not _is_read_only(kind):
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


def _stored_as(function: Any) -> tuple[tuple[int, ...], Any]:
    """The shape and the NumPy type of one value."""
    result = plain(function.nopython_signatures[0].return_type)
    if isinstance(result, types.Float):
        return (), np.float64
    if isinstance(result, types.Boolean):
        return (), np.bool_
    is_tuple = isinstance(result, types.BaseTuple)
    parts = list(result) if is_tuple else [result]
    if not parts or not all(isinstance(part, types.Integer | types.Boolean) for part in parts):
        raise NotCompiledError(f"it returns {result}; return a number or a tuple of integers")
    if not is_tuple:
        return (), np.uint64 if result == types.uint64 else np.int64
    return (len(parts),), np.int64


def _array(dtype: Any, shape: tuple[int, ...]) -> Any:
    return types.Array(numba.from_dtype(np.dtype(dtype)), 1 + len(shape), "C")


def _stored_dtype(kinds: list[Any], inputs: Inputs) -> Any:
    """A `Sequence` is a view, so the block is widened first if a function takes one."""
    is_widened = inputs.dtype.kind != "f" and any(isinstance(kind, Sequence) for kind in kinds)
    return np.int64 if is_widened else inputs.dtype


def _compiled(fill: Any, arrays: tuple[Any, ...], args: tuple[Any, ...]) -> Any:
    signature = types.Tuple(arrays), numba.typeof(args)
    with _vectorising_unrolled_loops():
        return numba.njit(signature, nogil=True)(with_arguments(fill, args))


@contextmanager
def _vectorising_unrolled_loops() -> Iterator[None]:
    """A loop over a row has a known length and is unrolled, so only LLVM's SLP pass vectorises it.

    That makes an Ising update three times as fast. Numba has left the pass off since LLVM 14, where
    it was faulty, so it is used only in far later versions and unless the user has chosen.
    """
    with global_compiler_lock:
        usual = numba.config.SLP_VECTORIZE
        if llvm_version_info[0] >= 20 and "NUMBA_SLP_VECTORIZE" not in os.environ:
            numba.config.SLP_VECTORIZE = 1
        try:
            yield
        finally:
            numba.config.SLP_VECTORIZE = usual


@intrinsic  # type: ignore[untyped-decorator]
def _called(typing: Any, callback: Any, state: Any) -> Any:
    """For compiled code: what the C function at one address gives for the other address."""

    def lower(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        kind = ir.FunctionType(context.get_value_type(types.intp), [cgutils.voidptr_t])
        function = builder.inttoptr(given[0], kind.as_pointer())
        return builder.call(function, [builder.inttoptr(given[1], cgutils.voidptr_t)])

    return types.intp(types.uintp, types.uintp), lower


class _PlainLoop:
    """Calls a function for each input of a block, or of all the strips of a `Pipeline`.

    `shape` and `dtype` are those of one value.
    """

    def __init__(self, function: Any, kind: Any, inputs: Inputs, first_args: tuple[Any, ...]):
        (self.shape, self.dtype), self._stored = (
            _stored_as(function),
            _stored_dtype([kind], inputs),
        )
        self.may_change_inputs = inputs.are_sums and bool(inputs.shape) and not _is_read_only(kind)
        read = row_reader(kind, *inputs.shape or (1,))

        def fill(arrays: Any, args: Any) -> None:
            block, out, callback, state = arrays
            count = _called(callback, state) if callback else len(block)
            while count:
                for i in range(count):
                    out[i] = as_stored(function(read(block, i), *args))
                count = _called(callback, state) if callback else 0

        arrays = _array(self._stored, inputs.shape), _array(self.dtype, self.shape)
        self._compiled = _compiled(fill, (*arrays, types.uintp, types.uintp), first_args)

    def __call__(self, block: Any, args: Any) -> Any:
        out = np.empty((len(block), *self.shape), self.dtype)
        own = block.astype(self._stored, copy=self.may_change_inputs)
        self._compiled((own, out, _NULL, _NULL), args)
        return out

    def over_strips(self, strip: Any, out: Any, callback: int, state: int, args: Any) -> None:
        self._compiled((strip, out, np.uintp(callback), np.uintp(state)), args)


def _updating_loop(
    function: Any,
    update: Any,
    kinds: tuple[Any, Any, Any],
    inputs: Inputs,
    first_args: tuple[Any, ...],
) -> Any:
    """`flips[i]` leads from row i to the next. At the rows `marks`, the function starts afresh.

    The loop gives all values, and for each mark after the first, the value that the updates gave.
    """
    (shape, dtype), (width,) = _stored_as(function), inputs.shape
    stored = [_stored_dtype([kind], inputs) for kind in kinds[:2]]
    read, read_for_update = row_reader(kinds[0], width), row_reader(kinds[1], width)
    read_flip = row_reader(kinds[2], *inputs.flip_shape or (1,))

    def fill(arrays: Any, args: Any) -> None:
        marked, rows, flips, marks, out, reached = arrays
        for k in range(len(marks)):
            value = function(read(marked, k), *args)
            out[marks[k]] = as_stored(value)
            if k + 1 < len(marks):
                stretch = slice(marks[k], marks[k + 1])
                before, steps, after = rows[stretch], flips[stretch], out[1:][stretch]
                for i in range(len(steps)):
                    value = update(read_for_update(before, i), read_flip(steps, i), value, *args)
                    after[i] = as_stored(value)
                reached[k] = as_stored(value)

    blocks = [_array(one, inputs.shape) for one in stored]
    steps = _array(np.int32, inputs.flip_shape), _array(np.int64, ())
    compiled = _compiled(fill, (*blocks, *steps, *[_array(dtype, shape)] * 2), first_args)

    def loop(rows: Any, flips: Any, marks: Any, args: Any) -> Any:
        out, reached = (np.empty((size, *shape), dtype) for size in (len(rows), len(marks) - 1))
        marked, rows = rows[marks].astype(stored[0], copy=False), rows.astype(stored[1], copy=False)
        compiled((marked, rows, flips, marks, out, reached), args)
        return out, reached

    return loop
