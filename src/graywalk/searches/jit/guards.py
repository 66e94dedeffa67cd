"""Lower a function to machine code that raises wherever its value might not be Python's."""

import math
import operator
from typing import Any

from numba import types
from numba.core import cgutils, ir
from numba.core.lowering import Lower

from graywalk.searches.jit import overflows
from graywalk.searches.jit.audit import WHOLE_RANGE
from graywalk.searches.jit.statements import (
    COMPARISONS,
    Operation,
    arguments_of,
    conversions,
    operation_of,
    plain,
    subscript_of,
)

_EXACT_IN_FLOATS = 2**53  # every integer up to this is a float
_LONGEST_EXPONENT = 0x10000  # past this, Numba takes a power of integers in floats
_TO_INTEGERS = (int, round, math.floor, math.ceil, math.trunc)
_KEEP_INTEGERS = {
    operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod, operator.pow,
    operator.neg, operator.pos, abs, pow, sum,
}  # fmt: skip
"""On integers these are exact in Python, whereas Numba may hold the integers as floats."""


class UnsureError(Exception):
    """Plain Python must find this value."""


def true_floats(function_ir: Any, typemap: Any) -> set[str]:
    """The variables of an SSA form that are floats in Python too.

    Numba gives one type to a variable that is an integer on one path and a float on another. The
    set starts as all floats, and loses those that may come from an integer until none is left.
    """
    assignments = [
        statement
        for block in function_ir.blocks.values()
        for statement in block.find_insts(ir.Assign)
        if isinstance(plain(typemap[statement.target.name]), types.Float)
    ]
    found = {statement.target.name for statement in assignments}

    def is_float(value: Any) -> bool:
        if isinstance(value, ir.Const | ir.Global | ir.FreeVar):
            return isinstance(value.value, float)
        if isinstance(value, ir.Var):
            return value.name in found
        if operation := operation_of(value, typemap):
            if operation.function in _KEEP_INTEGERS:
                return any(map(is_float, operation.operands))
            return operation.function in (operator.truediv, float) or _is_of_math(operation)
        if not isinstance(value, ir.Expr):
            return False
        if value.op == "getattr":  # such as math.inf
            return isinstance(typemap[value.value.name], types.Module)
        if value.op in ("getitem", "static_getitem"):
            return isinstance(typemap[value.value.name], types.Array)
        return value.op == "phi" and all(map(is_float, value.incoming_values))

    while lost := found & {one.target.name for one in assignments if not is_float(one.value)}:
        found -= lost
    return found


def _is_of_math(operation: Operation) -> bool:
    return getattr(operation.function, "__module__", None) == "math"


class GuardedLower(Lower):  # type: ignore[misc]
    """Its `metadata` has `true_floats`, the `narrowest` range, and the `safe` variables."""

    def lower_inst(self, statement: Any) -> None:
        typemap = self.fndesc.typemap
        for variable, target in conversions(statement, typemap, self.fndesc.calltypes):
            source = self.typeof(variable.name)
            if not isinstance(source, types.Optional) and plain(source) != plain(target):
                self._keeps_its_value(self.loadvar(variable.name), source, plain(target))
        if subscript := subscript_of(statement):
            self._is_in_the_list(*subscript)
        if operation := operation_of(getattr(statement, "value", None), typemap):
            self._check_operands(operation)
            if self._may_overflow(statement, operation) and operation.function is not sum:
                self._check_for_overflow(statement.value, operation)
        super().lower_inst(statement)

    def lower_assign(self, kind: Any, statement: Any) -> Any:
        if (operation := operation_of(statement.value, self.fndesc.typemap)) is None:
            return super().lower_assign(kind, statement)
        is_sum = operation.function is sum and isinstance(kind, types.Integer)
        if is_sum and self._may_overflow(statement, operation):
            value = self._checked_sum(arguments_of(statement.value, operation), kind)
        else:
            value = super().lower_assign(kind, statement)
        if isinstance(kind, types.Integer) and self.metadata["narrowest"] != WHOLE_RANGE:
            if operation.function not in (len, int):
                self._within(value, kind, *self.metadata["narrowest"])
        elif isinstance(kind, types.Float):
            may_be_integer = statement.target.name not in self.metadata["true_floats"]
            if may_be_integer and operation.function in _KEEP_INTEGERS:
                self._is_no_rounded_integer(value, kind)
            elif _is_of_math(operation) or operation.function in (operator.pow, pow):
                self._magnitude_below(value, kind, math.inf)  # else Python raises
        return value

    def _check_operands(self, operation: Operation) -> None:
        function = operation.function
        if function in (*COMPARISONS, operator.is_, operator.is_not, operator.not_, bool):
            return
        numbers = [self._number(variable) for variable in operation.operands]
        if not numbers or None in numbers:
            return
        operands = [number for number in numbers if number]
        are_integers = all(isinstance(kind, types.Integer) for _, kind in operands)
        if function in (operator.lshift, operator.rshift):
            self._within(*operands[1], 0, 63)
        elif function in (operator.pow, pow) and are_integers:
            self._within(*operands[1], 0, _LONGEST_EXPONENT)
        elif function in _TO_INTEGERS and isinstance(operands[0][1], types.Float):
            self._magnitude_below(*operands[0], 2.0**63)
        elif function in _TO_INTEGERS and function is not int:  # it may pass through a float
            self._within(*operands[0], -_EXACT_IN_FLOATS, _EXACT_IN_FLOATS)
        elif function is math.log:
            for value, kind in operands:
                as_float = self.context.cast(self.builder, value, kind, types.float64)
                self._require(self.builder.fcmp_ordered(">", as_float, as_float.type(0)))
        elif isinstance(function, types.NumberClass):
            self._keeps_its_value(*operands[0], function.instance_type)
        is_arithmetic = getattr(function, "__module__", None) == "_operator"
        if is_arithmetic and are_integers:
            for operand in operands:
                self._within(*operand, *self.metadata["narrowest"])

    def _may_overflow(self, statement: Any, operation: Operation) -> bool:
        is_listed = operation.owner is None and operation.function in overflows.MAY_OVERFLOW
        return is_listed and statement.target.name not in self.metadata["safe"]

    def _check_for_overflow(self, expression: Any, operation: Operation) -> None:
        """An unsigned operand has been held below 2^63 by now."""
        numbers = list(map(self._number, arguments_of(expression, operation)))
        numbers = numbers[operation.function is enumerate :]
        if all(number and isinstance(number[1], types.Integer) for number in numbers):
            wide = [self.context.cast(self.builder, *one, types.int64) for one in numbers if one]
            overflows.check(self.context, self.builder, operation.function, wide)

    def _checked_sum(self, arguments: list[Any], kind: Any) -> Any:
        terms, *start = arguments
        first = self._number(start[0]) if start else None
        value, its_kind = first or (self.context.get_constant(types.int64, 0), types.int64)
        signature = types.int64(self.typeof(terms.name), its_kind)
        given = self.loadvar(terms.name), value
        total = self.context.compile_internal(self.builder, overflows.checked_sum, signature, given)
        return self.context.cast(self.builder, total, types.int64, kind)

    def _is_no_rounded_integer(self, value: Any, kind: Any) -> None:
        """An infinity was never an integer, since that would have failed here on its way."""
        magnitude = self.context.get_function(abs, kind(kind))(self.builder, [value])
        is_exact = self.builder.fcmp_ordered("<", magnitude, value.type(float(_EXACT_IN_FLOATS)))
        is_infinite = self.builder.fcmp_ordered("==", magnitude, value.type(math.inf))
        self._require(self.builder.or_(is_exact, is_infinite))

    def _number(self, variable: Any) -> tuple[Any, Any] | None:
        """Its value and type, if it is a number. A bool counts as an integer."""
        kind = plain(self.typeof(variable.name))
        if not isinstance(kind, types.Number | types.Boolean):
            return None
        kind = types.int64 if isinstance(kind, types.Boolean) else kind
        value = self.loadvar(variable.name)
        return self.context.cast(self.builder, value, self.typeof(variable.name), kind), kind

    def _keeps_its_value(self, value: Any, source: Any, target: Any) -> None:
        source = plain(source)
        if isinstance(source, types.BaseTuple) and isinstance(target, types.BaseTuple):
            for place, (part, becomes) in enumerate(zip(source, target)):
                if not isinstance(part, types.Optional):
                    entry = self.builder.extract_value(value, place)
                    self._keeps_its_value(entry, part, plain(becomes))
        elif isinstance(source, types.Integer) and isinstance(target, types.Float):
            self._within(value, source, -_EXACT_IN_FLOATS, _EXACT_IN_FLOATS)
        elif isinstance(source, types.Integer) and isinstance(target, types.Integer):
            self._within(value, source, target.minval, target.maxval)
        elif isinstance(source, types.Float) and isinstance(target, types.Integer):
            self._magnitude_below(value, source, -target.minval)

    def _is_in_the_list(self, container: Any, index: Any) -> None:
        """Numba checks the indices of arrays and tuples, but not those of lists."""
        kind, number = self.typeof(container.name), self._number(index)
        if isinstance(kind, types.List) and number is not None:
            length_of = self.context.get_function(len, types.intp(kind))
            length = length_of(self.builder, [self.loadvar(container.name)])
            place = self.context.cast(self.builder, *number, types.intp)
            self._require(self.builder.icmp_signed("<", place, length))
            self._require(self.builder.icmp_signed(">=", place, self.builder.neg(length)))

    def _within(self, value: Any, kind: Any, low: int, high: int) -> None:
        compare = self.builder.icmp_signed if kind.signed else self.builder.icmp_unsigned
        if low > kind.minval:
            self._require(compare(">=", value, value.type(low)))
        if high < kind.maxval:
            self._require(compare("<=", value, value.type(high)))

    def _magnitude_below(self, value: Any, kind: Any, bound: float) -> None:
        """NaN fails too."""
        as_float = self.context.cast(self.builder, value, kind, types.float64)
        self._require(self.builder.fcmp_ordered("<", as_float, as_float.type(float(bound))))
        self._require(self.builder.fcmp_ordered(">", as_float, as_float.type(-float(bound))))

    def _require(self, holds: Any) -> None:
        with cgutils.if_unlikely(self.builder, self.builder.not_(holds)):
            self.return_exception(UnsureError, loc=self.loc)
