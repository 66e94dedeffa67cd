"""Admit only the operations whose compiled form agrees with Python, given the guards.

It is a list of what is allowed, so whatever nobody has thought about runs in plain Python.
"""

import math
import operator
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numba import types
from numba.core import ir

from graywalk.searches.jit import PLAIN_WAY, NotCompiledError
from graywalk.searches.jit.sequences import RowInPlace, Sequence
from graywalk.searches.jit.statements import (
    COMPARISONS,
    Operation,
    conversions,
    operation_of,
    plain,
    subscript_of,
)
from graywalk.searches.jit.unset_variables import require

_INSPECTING = {len, int, float, bool, range, enumerate, zip, slice, require}
"""These do no arithmetic on what they are given."""
_BUILTINS = {abs, all, any, divmod, list, max, min, pow, round, set, sorted, sum, tuple}
_MATH = """acos asin atan atan2 ceil copysign cos cosh erf exp expm1 fabs floor gamma gcd hypot
    isfinite isinf isnan lgamma log log10 log1p log2 pow sin sinh sqrt tan tanh trunc"""
_NUMPY = """abs all any arange argmax argmin array asarray cos count_nonzero cumsum diff dot empty
    empty_like exp full full_like log max maximum mean min minimum ones ones_like outer prod sign
    sin sort sqrt sum tanh where zeros zeros_like"""
_FUNCTIONS = (
    _INSPECTING
    | _BUILTINS
    | {getattr(math, name) for name in _MATH.split()}
    | {getattr(np, name) for name in _NUMPY.split()}
    | {np.linalg.norm}
)
_OF_COMPREHENSIONS = ("empty_inferred", "length_of_iterator", "range_iter_len")
"""Numba itself writes calls to these for `np.array([... for ...])`."""
_ATTRIBUTES = {
    Sequence: "",
    types.Array: """T all any argmax argmin astype copy cumsum dot max mean min ndim prod shape size
        sum""",
    types.List: "append copy count index insert pop remove reverse sort",
    types.Set: "add discard remove",
    types.BaseTuple: "index",
}
_ON_ARRAYS = COMPARISONS | {
    getattr(operator, name) for name in "add sub mul truediv neg matmul and_ or_ xor pow".split()
}
_PLAIN_EXPRESSIONS = """build_list build_map build_set build_tuple cast exhaust_iter getitem
    iternext null pair_first pair_second phi static_getitem undef""".split()
_STATEMENTS = (ir.Assign, ir.SetItem, ir.StaticSetItem, ir.Del, ir.Terminator)
WHOLE_RANGE = (-(2**63), 2**63 - 1)


@dataclass
class Findings:
    """What the audits of a function and its helpers have in common."""

    helpers: list[Any] = field(default_factory=list)
    """The user's plain functions, each compiled under an audit."""
    compiled_by_user: list[Any] = field(default_factory=list)
    """Those that the user compiled. A plain loop runs the same machine code."""
    narrowest: tuple[int, int] = WHOLE_RANGE
    """The range of the narrowest NumPy integer in any arithmetic. NumPy wraps outside it, where
    Numba widens."""


class Audit:
    """Of one function in Numba's typed SSA form. `run` raises `NotCompiledError`."""

    def __init__(self, function_ir: Any, typemap: Any, calltypes: Any, findings: Findings) -> None:
        self._typemap, self._calltypes, self._findings = typemap, calltypes, findings
        self._statements = [one for block in function_ir.blocks.values() for one in block.body]
        self._line = 0
        read = [one.value.value for one in self._statements if _reads_outside(one)]
        self._has_numpy = any(isinstance(value, np.generic) for value in read) or any(
            type(kind) is types.Array for kind in typemap.values()
        )

    def run(self) -> None:
        for statement in self._statements:
            self._line = statement.loc.line
            self._require(isinstance(statement, _STATEMENTS), "this statement")
            if subscript := subscript_of(statement):
                container, index = map(self._type, subscript)
                self._subscript(container, index, not isinstance(statement, ir.Assign))
            if isinstance(statement, ir.Assign) and isinstance(statement.value, ir.Expr):
                self._expression(statement.value)
            is_operation = operation_of(getattr(statement, "value", None), self._typemap)
            for variable, becomes in conversions(statement, self._typemap, self._calltypes):
                self._conversion(self._type(variable), plain(becomes), not is_operation)

    def _type(self, variable: Any) -> Any:
        return plain(self._typemap[variable.name])

    def _require(self, holds: bool, what: str, way_out: str = PLAIN_WAY) -> None:
        if not holds:
            raise NotCompiledError(
                f"on line {self._line}, {what} might not mean to Numba what it does to Python; "
                + way_out
            )

    def _expression(self, expression: Any) -> None:
        if operation := operation_of(expression, self._typemap):
            kinds = list(map(self._type, operation.operands))
            if expression.op == "call":
                self._require(expression.vararg is None, "a call with *")
                self._call(operation, kinds, [self._type(value) for _, value in expression.kws])
            else:
                self._operator(operation.function, kinds)
        elif expression.op == "getattr":
            owner = self._type(expression.value)
            names = next((n for kind, n in _ATTRIBUTES.items() if isinstance(owner, kind)), "")
            is_known = isinstance(owner, types.Module) or expression.attr in names.split()
            self._require(is_known, f".{expression.attr}")
        elif expression.op == "getiter":
            is_set = isinstance(self._type(expression.value), types.Set)
            self._require(not is_set, "the order of a set", "loop over sorted(...)")
        else:
            self._require(expression.op in _PLAIN_EXPRESSIONS, "this expression")

    def _subscript(self, container: Any, index: Any, is_written: bool) -> None:
        parts = list(map(plain, index)) if isinstance(index, types.BaseTuple) else [index]
        are_simple = all(isinstance(part, types.Integer | types.SliceType) for part in parts)
        if isinstance(container, Sequence):
            self._require(not is_written, "changing a row, or a list from outside,")
            self._require(are_simple and parts == [index], "this index of a list or a row")
        elif isinstance(container, types.Array):
            is_gather = type(index) is types.Array and index.dtype == types.int64 and not is_written
            self._require(are_simple or is_gather, "this index of an array")
        elif isinstance(container, types.List):
            self._require(isinstance(index, types.Integer) or not is_written, "this assignment")
        else:
            self._require(
                isinstance(container, types.BaseTuple | types.DictType | RowInPlace), "this index"
            )

    def _operator(self, function: Any, kinds: list[Any]) -> None:
        name = f"the operator {function.__name__.strip('_')}"
        if function in (operator.is_, operator.is_not):
            self._require(types.none in kinds, "`is`", "use ==")
        elif function is operator.contains:
            is_flat = getattr(kinds[0], "ndim", 1) == 1
            self._require(is_flat and not isinstance(kinds[1], types.Array), "`in`")
        elif any(isinstance(kind, Sequence) for kind in kinds):
            self._require(False, f"{name} on a list or a slice of a row", "loop over its entries")
        elif any(isinstance(kind, types.Array) for kind in kinds):
            self._array_operator(function, kinds, name)
        elif any(isinstance(kind, types.List) for kind in kinds):
            lists = {kind.dtype for kind in kinds if isinstance(kind, types.List)}
            self._require(len(lists) == 1, f"{name} on lists of different types")
        elif function not in COMPARISONS and function is not operator.not_:
            self._require(all(map(_is_data, kinds)), f"{name} on {kinds[0]}")
            if all(isinstance(kind, types.Boolean) for kind in kinds):
                is_logical = function in (operator.and_, operator.or_, operator.xor)
                is_plain = function is not operator.invert and not self._has_numpy
                self._require(is_logical or is_plain, f"{name} on bools", "put int() around them")
            self._arithmetic_on(kinds)

    def _array_operator(self, function: Any, kinds: list[Any], name: str) -> None:
        entries = [getattr(kind, "dtype", kind) for kind in kinds]
        are_wide = all(entry in (types.int64, types.float64, types.bool_) for entry in entries)
        is_power_of_integers = function is operator.pow and types.float64 not in entries
        are_bools = all(entry == types.bool_ for entry in entries)
        is_logical = function in (operator.and_, operator.or_, operator.xor, *COMPARISONS)
        self._require(
            function in _ON_ARRAYS
            and are_wide
            and all(isinstance(kind, types.Array | types.Number | types.Boolean) for kind in kinds)
            and not is_power_of_integers
            and (is_logical or not are_bools),
            f"{name} on these arrays",
            "use arrays of int or float",
        )

    def _call(self, operation: Operation, kinds: list[Any], keywords: list[Any]) -> None:
        function, _, owner = operation
        name = f"{getattr(function, '__name__', function)}()"
        has_sequence = any(isinstance(kind, Sequence) for kind in kinds + keywords)
        if isinstance(function, types.Dispatcher):
            is_audited = function.dispatcher in self._findings.helpers
            is_users = function.dispatcher in self._findings.compiled_by_user and not has_sequence
            self._require(is_audited or is_users, "this inner function", "define it outside")
            return
        is_scalar_type = isinstance(function, types.NumberClass)
        is_numbas = getattr(function, "__name__", None) in _OF_COMPREHENSIONS
        self._require(
            owner is not None or is_scalar_type or is_numbas or function in _FUNCTIONS, name
        )
        if function in (bool, int, float):
            self._require(not isinstance(kinds[0], types.Array), f"{name} of a sequence")
        if function in (round, abs, pow, divmod):
            self._require(not has_sequence, f"{name} of a sequence")
            self._require(len(kinds) == 1 + (function in (pow, divmod)), f"this form of {name}")
        if function in (list, tuple, enumerate, zip):
            has_set = any(isinstance(kind, types.Set) for kind in kinds)
            self._require(not has_set, "the order of a set", "use sorted(...)")
        if function in (min, max, sum, any, all) and len(kinds) == 1:
            self._require(
                not isinstance(kinds[0], types.Number | types.Boolean), f"{name} of a number"
            )
        if function in _BUILTINS:
            is_flat = all(getattr(kind, "ndim", 1) == 1 for kind in kinds)
            are_mixed = any(isinstance(kind, types.Tuple) for kind in kinds)
            self._require(is_flat and not are_mixed, f"{name} of this")
        if function not in _INSPECTING:
            self._arithmetic_on([*kinds, owner])

    def _conversion(self, source: Any, target: Any, is_stored: bool) -> None:
        """A conversion that keeps only some values is left to the guards."""
        if source == target:
            return
        if isinstance(source, types.BaseTuple) and isinstance(target, types.BaseTuple):
            for part, becomes in zip(source, target):
                self._conversion(plain(part), plain(becomes), is_stored)
        elif isinstance(source, types.Array) and isinstance(target, types.Array):
            self._require(type(source) is type(target), "a value that is a list or an array")
        elif isinstance(source, types.Number) and isinstance(target, types.Number | types.Boolean):
            is_widened = isinstance(source, types.Integer) and isinstance(target, types.Number)
            self._require(
                is_widened or target == types.float64,
                f"putting {source} where there is {target}",
                "start with a value of the same type",
            )
            if is_stored:
                self._arithmetic_on([source])

    def _arithmetic_on(self, kinds: list[Any]) -> None:
        for kind in (number for one in kinds for number in _numbers_in(one)):
            is_known = isinstance(kind, types.Integer) or kind == types.float64
            self._require(is_known, f"arithmetic on {kind}", "convert with astype(float)")
            if isinstance(kind, types.Integer):
                low, high = self._findings.narrowest
                self._findings.narrowest = max(low, kind.minval), min(high, kind.maxval)


def _reads_outside(statement: Any) -> bool:
    return isinstance(statement, ir.Assign) and isinstance(statement.value, ir.Global | ir.FreeVar)


def _is_data(kind: Any) -> bool:
    return isinstance(kind, types.Number | types.Boolean | types.BaseTuple)


def _numbers_in(kind: Any) -> Iterator[Any]:
    """The numeric types of a value, or of its entries."""
    kind = plain(kind)
    if isinstance(kind, types.Number):
        yield kind
    elif isinstance(kind, types.BaseTuple):
        yield from (number for part in kind for number in _numbers_in(part))
    elif isinstance(kind, types.Array | types.List | types.Set):
        yield from _numbers_in(kind.dtype)
