"""Hand a search's `args` to a compiled function at the least cost for each call."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from graywalk.searches.jit import NO_WRAPPERS


def with_arguments(loop: Callable[..., None], first: tuple[Any, ...]) -> Any:
    """For compiled code: a function of `(arrays, args)` that calls `loop(arrays, args)`.

    If `args` has arrays, it holds the loop twice. One copy is for the shapes that they have in
    `first`: with those as constants, most checks of an index vanish, and inner loops can be
    vectorised.
    """
    if not _holds_an_array(first):
        return loop
    inner = numba.njit(loop, forceinline=True, **NO_WRAPPERS)
    as_first, has_first_shapes, of_any_shape = _borrower(first), _shape_test(first), _borrower(None)

    def either(arrays: Any, args: Any) -> None:
        if has_first_shapes(args):
            inner(arrays, as_first(args))
        else:
            inner(arrays, of_any_shape(args))

    return either


def _holds_an_array(argument: Any) -> bool:
    if isinstance(argument, tuple):
        return any(map(_holds_an_array, argument))
    return isinstance(argument, np.ndarray)


def _borrower(first: tuple[Any, ...] | None) -> Any:
    """It gives the same tuple, but its arrays do not count their references.

    The caller keeps them alive. Counting takes two atomic operations in each call that may raise.
    """

    def borrowed(context: Any, builder: Any, kind: Any, value: Any, like: Any) -> Any:
        if isinstance(kind, types.Array):
            array = context.make_array(kind)(context, builder, value)
            array.meminfo = array.meminfo.type(None)
            if like is not None:
                array.shape = context.get_constant_generic(builder, _shape_type(kind), like.shape)
            return array._getvalue()
        if not isinstance(kind, types.BaseTuple):
            return value
        parts = zip(
            kind, cgutils.unpack_tuple(builder, value, len(kind)), like or [None] * len(kind)
        )
        return context.make_tuple(
            builder, kind, [borrowed(context, builder, *one) for one in parts]
        )

    def lower(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return borrowed(context, builder, signature.args[0], given[0], first)

    return intrinsic(lambda typing, args: (args(args), lower))


def _shape_type(array_type: Any) -> Any:
    return types.UniTuple(types.intp, array_type.ndim)


def _shape_test(first: tuple[Any, ...]) -> Any:
    def fits(context: Any, builder: Any, kind: Any, value: Any, like: Any) -> Any:
        tests = []
        if isinstance(kind, types.Array):
            sizes = cgutils.unpack_tuple(
                builder, context.make_array(kind)(context, builder, value).shape
            )
            tests = [
                builder.icmp_signed("==", size, size.type(n)) for size, n in zip(sizes, like.shape)
            ]
        elif isinstance(kind, types.BaseTuple):
            parts = zip(kind, cgutils.unpack_tuple(builder, value, len(kind)), like)
            tests = [fits(context, builder, *part) for part in parts]
        return reduce(builder.and_, tests, cgutils.true_bit)

    def lower(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return fits(context, builder, signature.args[0], given[0], first)

    return intrinsic(lambda typing, args: (types.boolean(args), lower))
