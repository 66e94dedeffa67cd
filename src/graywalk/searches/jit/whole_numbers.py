"""Make `int(x)` as wide as any other integer. Numba would keep the type of a NumPy `int8`."""

from typing import Any

from numba import types
from numba.core import ir, ir_utils
from numba.extending import intrinsic


@intrinsic  # type: ignore[untyped-decorator]
def as_int(typing: Any, number: Any) -> Any:
    """For compiled code: `int(number)`, in 64 bits."""

    def convert(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.cast(builder, arguments[0], signature.args[0], types.int64)

    if not isinstance(number, types.Float | types.Integer | types.Boolean):
        return None
    return types.int64(types.float64 if isinstance(number, types.Float) else types.int64), convert


def widen_calls_of_int(function_ir: Any) -> None:
    """In Numba's untyped form of a function. Other uses of `int`, as a dtype, stay."""
    for block in function_ir.blocks.values():
        body = []
        for statement in block.body:
            call = statement.value if isinstance(statement, ir.Assign) else None
            if isinstance(call, ir.Expr) and call.op == "call":
                callee = ir_utils.guard(ir_utils.get_definition, function_ir, call.func)
                if isinstance(callee, ir.Global) and callee.value is int:
                    call.func = block.scope.make_temp(call.loc)
                    body.append(ir.Assign(ir.Global("int", as_int, call.loc), call.func, call.loc))
            body.append(statement)
        block.body = body
