"""The loops that call a compiled function for each object of a block, or of a `Pipeline`.

One compiled loop serves for both. For a block its `callback` is null.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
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
from graywalk.searches.jit.arguments import borrower, shapes_of
from graywalk.searches.jit.sequences import Sequence, row_reader
from graywalk.searches.jit.statements import plain

_NO_PIPELINE = np.uintp(0), np.uintp(0)
_ADDRESSES = types.uintp, types.uintp
# Park and Miller's generator, which picks two stops in each strip.
_MULTIPLIER, _MODULUS = 48271, 2**31 - 1


def is_read_only(kind: Any) -> bool:
    return isinstance(kind, types.Array) and not kind.mutable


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


class _Compiled:
    """The loop `fill_with(borrow)`, as a function of `arrays` and `args`.

    It is compiled for the shapes of the arrays in `first`: with those as constants, most checks of
    an index vanish, and inner loops can be vectorised. A copy for any shape is made when needed.
    """

    def __init__(
        self, fill_with: Callable[[Any], Any], arrays: tuple[Any, ...], first: tuple[Any, ...]
    ) -> None:
        self._fill_with, self._signature = fill_with, (types.Tuple(arrays), numba.typeof(first))
        self._first_shapes, self._for_first_shapes = shapes_of(first), self._compile(first)

    def _compile(self, first: tuple[Any, ...] | None) -> Any:
        jit = numba.njit(self._signature, nogil=True, no_cfunc_wrapper=True)
        with _vectorising_unrolled_loops():
            return jit(self._fill_with(borrower(first)))

    @cached_property
    def _for_any_shapes(self) -> Any:
        return self._compile(None)

    def __call__(self, arrays: tuple[Any, ...], args: tuple[Any, ...]) -> None:
        is_as_first = shapes_of(args) == self._first_shapes
        (self._for_first_shapes if is_as_first else self._for_any_shapes)(arrays, args)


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


@intrinsic  # type: ignore[untyped-decorator]
def _store(typing: Any, out: Any, index: Any, value: Any) -> Any:
    """For compiled code: `out[index] = value`, for a contiguous array and an index inside it.

    Numba takes seconds to compile its own assignment of a tuple. A value of None raises.
    """
    stored = out.dtype if out.ndim == 1 else types.UniTuple(out.dtype, len(plain(value)))

    def lower(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        converted = context.cast(builder, given[2], value, stored)
        entries = [converted] if out.ndim == 1 else cgutils.unpack_tuple(builder, converted)
        data = context.make_array(out)(context, builder, given[0]).data
        start = builder.gep(data, [builder.mul(given[1], given[1].type(len(entries)))])
        for k, entry in enumerate(entries):
            context.pack_value(builder, out.dtype, entry, builder.gep(start, [given[1].type(k)]))
        return context.get_dummy_value()

    return types.none(out, types.intp, value), lower


class PlainLoop:
    """`shape` and `dtype` are those of one value."""

    def __init__(self, function: Any, kind: Any, inputs: Inputs, first_args: tuple[Any, ...]):
        self.shape, self.dtype = _stored_as(function)
        self._stored = _stored_dtype([kind], inputs)
        self._may_change_inputs = inputs.are_sums and bool(inputs.shape) and not is_read_only(kind)
        read = row_reader(kind, *inputs.shape or (1,))

        def fill_with(borrow: Any) -> Any:
            def fill(arrays: Any, given: Any) -> None:
                args = borrow(given)
                block, out, callback, state = arrays
                count = _called(callback, state) if callback else len(block)
                while count:
                    for i in range(count):
                        _store(out, i, function(read(block, i), *args))
                    count = _called(callback, state) if callback else 0

            return fill

        arrays = _array(self._stored, inputs.shape), _array(self.dtype, self.shape)
        self._compiled = _Compiled(fill_with, (*arrays, *_ADDRESSES), first_args)

    def __call__(self, block: Any, args: Any) -> Any:
        out = np.empty((len(block), *self.shape), self.dtype)
        own = block.astype(self._stored, copy=self._may_change_inputs)
        self._compiled((own, out, *_NO_PIPELINE), args)
        return out

    def takes_as_it_is(self, strip: Any) -> bool:
        return bool(strip.dtype == self._stored) and not self._may_change_inputs

    def over_strips(self, strip: Any, out: Any, addresses: tuple[int, int], args: Any) -> None:
        self._compiled((strip, out, *map(np.uintp, addresses)), args)


class UpdatingLoop:
    """`flips[i]` leads from row i to the next. At the rows `stops`, the function is asked too.

    Where a stop `starts_afresh`, the updates go on from the function's value.

    `kinds` are the types of a row for the function and for the update, and of a flip.
    """

    def __init__(
        self,
        function: Any,
        update: Any,
        kinds: tuple[Any, Any, Any],
        inputs: Inputs,
        first_args: tuple[Any, ...],
    ) -> None:
        self.shape, self.dtype = _stored_as(function)
        self._stored = [_stored_dtype([kind], inputs) for kind in kinds[:2]]
        read, read_for_update = (row_reader(kind, *inputs.shape) for kind in kinds[:2])
        read_flip = row_reader(kinds[2], *inputs.flip_shape or (1,))
        is_number, is_float = not self.shape, self.dtype is np.float64

        def fill_with(borrow: Any) -> Any:
            def fill(arrays: Any, given: Any) -> None:
                args = borrow(given)
                marked, rows, flips, stops, starts_afresh, out, fresh, reached = arrays[:8]
                drift, chance, callback, state = arrays[8:]
                count = _called(callback, state) if callback else len(rows)
                while count:
                    if callback:
                        earlier = chance * _MULTIPLIER % _MODULUS
                        chance = earlier * _MULTIPLIER % _MODULUS
                        one, other = earlier % count, chance % count
                        stops[1], stops[2] = min(one, other), max(one, other)
                        stops[3] = count - 1  # the last strip is short
                    is_right = callback != 0
                    for k in range(len(stops)):
                        own = function(read(marked, stops[k] if callback else k), *args)
                        _store(fresh, k, own)
                        if starts_afresh[k]:
                            value = own
                            _store(out, stops[k], own)
                        if k + 1 < len(stops):
                            stretch = slice(stops[k], stops[k + 1])
                            before, steps, after = rows[stretch], flips[stretch], out[1:][stretch]
                            for i in range(len(steps)):
                                row, flip = read_for_update(before, i), read_flip(steps, i)
                                value = update(row, flip, value, *args)
                                _store(after, i, value)
                            _store(reached, k, value)
                    for k in range(1, len(stops)):
                        if is_float:  # Numba compiles only the branch that applies
                            is_right &= (
                                fresh[k] == reached[k - 1]
                                or abs(fresh[k] - reached[k - 1]) <= drift
                            )
                        elif is_number:
                            is_right &= fresh[k] == reached[k - 1]
                        else:
                            is_right = False
                    count = _called(callback, state) if is_right else 0

            return fill

        blocks = [_array(one, inputs.shape) for one in self._stored]
        steps = _array(np.int32, inputs.flip_shape), _array(np.int64, ()), _array(np.bool_, ())
        values = [_array(self.dtype, self.shape)] * 3
        signature = *blocks, *steps, *values, types.float64, types.int64, *_ADDRESSES
        self._compiled = _Compiled(fill_with, signature, first_args)
        self._calls = 0

    def _room(self, *lengths: int) -> list[Any]:
        return [np.empty((length, *self.shape), self.dtype) for length in lengths]

    def __call__(self, rows: Any, flips: Any, stops: Any, starts_afresh: Any, args: Any) -> Any:
        """All values. And for each stop after the first, the function's, and the updates'."""
        out, fresh, reached = self._room(len(rows), len(stops), len(stops) - 1)
        marked = rows[stops].astype(self._stored[0], copy=False)
        rows = rows.astype(self._stored[1], copy=False)
        arrays = marked, rows, flips, stops, starts_afresh, out, fresh, reached
        self._compiled((*arrays, 0.0, 0, *_NO_PIPELINE), args)
        return out, fresh[1:], reached

    def takes_as_it_is(self, strip: Any) -> bool:
        return all(strip.dtype == stored for stored in self._stored)

    def over_strips(
        self, rows: Any, flips: Any, out: Any, drift: float, addresses: tuple[int, int], args: Any
    ) -> None:
        """A strip is one stretch. It is left over if the update is off by more than `drift`."""
        stops, starts_afresh = np.zeros(4, np.int64), np.array([True, False, False, True])
        arrays = rows, rows, flips, stops, starts_afresh, out, *self._room(4, 3)
        self._calls += 1
        self._compiled((*arrays, drift, self._calls, *map(np.uintp, addresses)), args)
