"""The Numba types that stand in for a row, which is a tuple, and for a list from outside."""

import operator
from typing import Any

from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, overload, register_model, typeof_impl

from graywalk.searches.jit.outside_values import Table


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


class RowInPlace(types.Type):  # type: ignore[misc]
    """A row that stays in its block, for a function that only indexes it and asks for its length.

    A `Row` is copied before the first index that is not a constant, which can cost more than all
    the rest of an update. Any other use of this type fails to compile, and a `Row` is tried next.
    """

    def __init__(self, stored: Any, dtype: Any, count: int) -> None:
        super().__init__(f"RowInPlace({stored}, {dtype}, {count})")
        self.stored, self.dtype, self.count = stored, dtype, count


@register_model(RowInPlace)
class _AsPointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, row_type: RowInPlace) -> None:
        super().__init__(
            manager, row_type, manager.lookup(row_type.stored).get_data_type().as_pointer()
        )


register_model(Row)(models.UniTupleModel)
register_model(Sequence)(models.ArrayModel)
typeof_impl.register(Table, lambda table, _: Sequence(from_dtype(table.dtype), table.ndim))


def _checked_index(context: Any, builder: Any, index: Any, width: int) -> Any:
    whole = index.type
    is_negative = builder.icmp_signed("<", index, whole(0))
    index = builder.select(is_negative, builder.add(index, whole(width)), index)
    with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, whole(width))):
        context.call_conv.return_user_exc(builder, IndexError, ("tuple index out of range",))
    return index


@lower_builtin(operator.getitem, Row, types.intp)  # type: ignore[untyped-decorator]
def _entry(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (row, index), width = arguments, len(signature.args[0])
    lanes = ir.VectorType(row.type.element, width)(None)
    for k in range(width):
        lanes = builder.insert_element(lanes, builder.extract_value(row, k), index.type(k))
    return builder.extract_element(lanes, _checked_index(context, builder, index, width))


@infer_global(operator.getitem)
class _IndexInPlace(AbstractTemplate):  # type: ignore[misc]
    def generic(self, kinds: Any, _: Any) -> Any:
        row, index = kinds
        is_ours = isinstance(row, RowInPlace) and isinstance(index, types.Integer)
        return row.dtype(row, types.intp) if is_ours else None


@lower_builtin(operator.getitem, RowInPlace, types.intp)  # type: ignore[untyped-decorator]
def _entry_in_place(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (start, index), row = arguments, signature.args[0]
    entry = builder.load(builder.gep(start, [_checked_index(context, builder, index, row.count)]))
    return context.cast(builder, entry, row.stored, row.dtype)


@infer_global(len)
class _LengthInPlace(AbstractTemplate):  # type: ignore[misc]
    def generic(self, kinds: Any, _: Any) -> Any:
        return types.intp(*kinds) if isinstance(kinds[0], RowInPlace) else None


@lower_builtin(len, RowInPlace)  # type: ignore[untyped-decorator]
def _length_in_place(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return context.get_constant(types.intp, signature.args[0].count)


def row_reader(kind: Any, width: int) -> Any:
    """For compiled code: a function of a contiguous array and an index, which gives that entry.

    It is a number, a `Row`, a `RowInPlace` or an array, as `kind` says. An array is a view.
    """

    def read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (block, index), stored = arguments, signature.args[0].dtype
        data = context.make_array(signature.args[0])(context, builder, block).data
        start = builder.gep(data, [builder.mul(index, index.type(width))])
        if isinstance(kind, RowInPlace):
            return start
        if isinstance(kind, types.Array):
            view, size = (
                context.make_array(kind)(context, builder),
                index.type(stored.bitwidth // 8),
            )
            layout = {"shape": [index.type(width)], "strides": [size], "itemsize": size}
            context.populate_array(view, data=start, meminfo=None, **layout)
            return view._getvalue()
        entries = (builder.load(builder.gep(start, [index.type(k)])) for k in range(width))
        wide = getattr(kind, "dtype", kind)
        widened = [context.cast(builder, entry, stored, wide) for entry in entries]
        return context.make_tuple(builder, kind, widened) if isinstance(kind, Row) else widened[0]

    return intrinsic(lambda typing, block, index: (kind(block, types.intp), read))


@overload(operator.matmul)  # type: ignore[untyped-decorator]
def _product_of_integers(one: Any, other: Any) -> Any:
    """Numba multiplies only vectors of floats, and a sum of integer weights is a vector too."""
    kinds = [(type(kind), getattr(kind, "ndim", 0)) for kind in (one, other)]
    if kinds != [(types.Array, 1)] * 2 or types.int64 not in (one.dtype, other.dtype):
        return None

    def product(one: Any, other: Any) -> Any:
        if len(one) != len(other):
            raise ValueError
        total = 0
        for k in range(len(one)):
            total += one[k] * other[k]
        return total

    return product
