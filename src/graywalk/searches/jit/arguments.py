"""Hand a search's `args` to a compiled function at the least cost for each call."""

from collections.abc import Hashable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def shapes_of(argument: Any) -> Hashable:
    if type(argument) is tuple:
        return tuple(map(shapes_of, argument))
    return getattr(argument, "shape", ())


def borrower(first: tuple[Any, ...] | None) -> Any:
    """For compiled code: it gives the same `args`, but their arrays do not count their references.

    The caller keeps them alive. Counting takes two atomic operations in each call that may raise.
    If `first` is given, their shapes must be as they are there, and become constants.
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
