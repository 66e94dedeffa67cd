"""A row as Numba sees it: a tuple of 64-bit integers that is quick to index.

Numba reads `row[k]` by a jump for each k, which keeps a loop over k from being unrolled. Here it is
a lane of a vector, so that counting descents takes a quarter of the time, and inversions a tenth.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model


class Row(types.UniTuple):  # type: ignore[misc]
    def __init__(self, dtype: Any, count: int) -> None:
        super().__init__(dtype, count)
        self.name = f"Row({count})"  # compiled helpers are told apart by the names of their types


register_model(Row)(models.UniTupleModel)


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


def row_reader(width: int) -> Any:
    """A function of a contiguous block and an index, for compiled code."""
    kind = Row(types.int64, width)

    def read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (block, index), of_block = arguments, signature.args[0]
        data = context.make_array(of_block)(context, builder, block).data
        start = builder.gep(data, [builder.mul(index, index.type(width))])
        entries = (builder.load(builder.gep(start, [index.type(k)])) for k in range(width))
        widened = [context.cast(builder, entry, of_block.dtype, types.int64) for entry in entries]
        return context.make_tuple(builder, kind, widened)

    return intrinsic(lambda typing, block, index: (kind(block, types.intp), read))
