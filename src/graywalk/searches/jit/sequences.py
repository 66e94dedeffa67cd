"""The Numba types that stand in for a row, which is a tuple, and for a list from outside."""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, typeof_impl


class Row(types.UniTuple):  # type: ignore[misc]
    """A tuple that is quick to index.

    Numba reads `row[k]` by a jump for each k, which keeps a loop over k from being unrolled. Here
    it is a lane of a vector: counting descents takes a quarter of the time, and inversions a tenth.
    """

    def __init__(self, dtype: Any, count: int) -> None:
        super().__init__(dtype, count)
        self.name = f"Row({dtype}, {count})"  # compiled helpers are told apart by these names


class Sequence(types.Array):  # type: ignore[misc]
    """An array that is a list or a tuple in Python, where `+`, `*` and `==` mean something else.

    Its rows and slices have this type too, so that the audit can tell them from true arrays.
    """

    def __init__(self, dtype: Any, ndim: int, layout: str = "C") -> None:
        super().__init__(dtype, ndim, layout, name=f"Sequence({dtype}, {ndim}d, {layout})")

    def copy(self, dtype: Any = None, ndim: Any = None, layout: Any = None, **_: Any) -> "Sequence":
        ndim = self.ndim if ndim is None else ndim
        return Sequence(dtype or self.dtype, ndim, layout or self.layout)


class Table(np.ndarray):
    """The copy of a user's list of numbers, or of such lists."""


register_model(Row)(models.UniTupleModel)
register_model(Sequence)(models.ArrayModel)
typeof_impl.register(Table, lambda table, _: Sequence(from_dtype(table.dtype), table.ndim))


@lower_builtin(operator.getitem, Row, types.intp)  # type: ignore[untyped-decorator]
def _entry(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (row, index), width = arguments, len(signature.args[0])
    whole = index.type
    is_negative = builder.icmp_signed("<", index, whole(0))
    index = builder.select(is_negative, builder.add(index, whole(width)), index)
    with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, whole(width))):
        context.call_conv.return_user_exc(builder, IndexError, ("tuple index out of range",))
    lanes = ir.VectorType(row.type.element, width)(None)
    for k in range(width):
        lanes = builder.insert_element(lanes, builder.extract_value(row, k), whole(k))
    return builder.extract_element(lanes, index)


def row_reader(width: int, entry_type: Any) -> Any:
    """For compiled code: a function of a contiguous block and an index, which gives a `Row`."""
    row_type = Row(entry_type, width)

    def read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (block, index), block_type = arguments, signature.args[0]
        data = context.make_array(block_type)(context, builder, block).data
        start = builder.gep(data, [builder.mul(index, index.type(width))])
        entries = (builder.load(builder.gep(start, [index.type(k)])) for k in range(width))
        widened = [context.cast(builder, entry, block_type.dtype, entry_type) for entry in entries]
        return context.make_tuple(builder, row_type, widened)

    return intrinsic(lambda typing, block, index: (row_type(block, types.intp), read))


@intrinsic  # type: ignore[untyped-decorator]
def as_sequence(typing: Any, array: Any) -> Any:
    """For compiled code: the same contiguous array, as a `Sequence`."""

    def retype(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        context.nrt.incref(builder, signature.return_type, arguments[0])
        return arguments[0]

    return Sequence(array.dtype, array.ndim)(array), retype
