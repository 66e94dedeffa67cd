"""Read one statement of Numba's typed intermediate form, for the audit and for the guards."""

import operator
from collections.abc import Iterator
from typing import Any, NamedTuple

from numba import types
from numba.core import ir

from graywalk.searches.jit.whole_numbers import as_int

COMPARISONS = {operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge}
_TAKE_AN_ITEM = ("append", "add", "insert", "count", "index", "remove", "discard")


class Operation(NamedTuple):
    """An operator or a call. `function` is a Python function, a method's name, or a Numba type."""

    function: Any
    operands: list[Any]
    """Variables, without the object whose method it is."""
    owner: Any = None
    """The type of that object."""


def plain(kind: Any) -> Any:
    """A type without its literal value, and without the None that it may also be."""
    return types.unliteral(kind.type if isinstance(kind, types.Optional) else kind)


def operation_of(expression: Any, typemap: Any) -> Operation | None:
    if not isinstance(expression, ir.Expr):
        return None
    if expression.op == "unary":
        return Operation(expression.fn, [expression.value])
    if expression.op in ("binop", "inplace_binop"):
        function = expression.fn if expression.op == "binop" else expression.immutable_fn
        return Operation(function, [expression.lhs, expression.rhs])
    if expression.op != "call":
        return None
    callee, operands = typemap[expression.func.name], list(expression.args)
    if isinstance(callee, types.BoundFunction):
        key = callee.typing_key  # "list.append", or a class of types and a name
        name = key[-1] if isinstance(key, tuple) else str(key).rpartition(".")[2]
        return Operation(name, operands, callee.this)
    if isinstance(callee, types.RecursiveCall):
        return Operation(callee.dispatcher_type, operands)
    function = callee.typing_key if isinstance(callee, types.Function) else callee
    return Operation(int if function is as_int else function, operands)


def arguments_of(expression: Any, operation: Operation) -> list[Any]:
    """Its operands, and then those that are given by name."""
    named = expression.kws if expression.op == "call" else ()
    return [*operation.operands, *(value for _, value in named)]


def subscript_of(statement: Any) -> tuple[Any, Any] | None:
    """The variables in `container[index]`, whether it is read or written."""
    if isinstance(statement, ir.SetItem):
        return statement.target, statement.index
    if isinstance(statement, ir.StaticSetItem):
        return statement.target, statement.index_var
    value = statement.value if isinstance(statement, ir.Assign) else None
    if isinstance(value, ir.Expr) and value.op == "getitem":
        return value.value, value.index
    if isinstance(value, ir.Expr) and value.op == "static_getitem" and value.index_var is not None:
        return value.value, value.index_var
    return None


def conversions(statement: Any, typemap: Any, calltypes: Any) -> Iterator[tuple[Any, Any]]:
    """Each variable that Numba converts unasked, and the type that it becomes.

    Python converts nothing when it assigns or stores, so each of these must keep the value.
    """
    if subscript := subscript_of(statement):
        container = plain(typemap[subscript[0].name])
        if isinstance(container, types.DictType):
            yield subscript[1], container.key_type
        if not isinstance(statement, ir.Assign) and not _is_slice(typemap[subscript[1].name]):
            is_dict = isinstance(container, types.DictType)
            yield statement.value, container.value_type if is_dict else container.dtype
    elif isinstance(statement, ir.Assign):
        target = typemap[statement.target.name]
        yield from _in_assignment(statement.value, target, typemap, calltypes)


def _is_slice(kind: Any) -> bool:
    parts = kind if isinstance(kind, types.BaseTuple) else [kind]
    return any(isinstance(part, types.SliceType) for part in parts)


def _in_assignment(value: Any, target: Any, typemap: Any, calltypes: Any) -> Iterator[Any]:
    if isinstance(value, ir.Var):
        yield value, target
    elif operation := operation_of(value, typemap):
        yield from _in_operation(operation, calltypes[value], typemap)
    elif not isinstance(value, ir.Expr):
        return
    elif value.op == "cast":
        yield value.value, target
    elif value.op == "phi":
        yield from ((one, target) for one in value.incoming_values if isinstance(one, ir.Var))
    elif value.op == "build_tuple":
        yield from zip(value.items, target)
    elif value.op in ("build_list", "build_set"):
        yield from ((item, target.dtype) for item in value.items)
    elif value.op == "build_map":
        for key, item in value.items:
            yield from ((key, target.key_type), (item, target.value_type))


def _in_operation(operation: Operation, signature: Any, typemap: Any) -> Iterator[Any]:
    function, operands, owner = operation
    if isinstance(owner, types.List | types.Set) and function in _TAKE_AN_ITEM:
        yield operands[-1], owner.dtype
    elif function in (min, max) and len(operands) > 1:
        yield from ((operand, signature.return_type) for operand in operands)
    elif function is operator.contains:
        container = plain(typemap[operands[0].name])
        if isinstance(container, types.Set | types.DictType):
            is_dict = isinstance(container, types.DictType)
            yield operands[1], container.key_type if is_dict else container.dtype
    elif not isinstance(function, types.Dispatcher):  # a helper is compiled for the types it gets
        yield from zip(operands, signature.args)
