"""Prove that some of a function's arithmetic stays within 64 bits, so that it needs no check.

A check of a running sum would keep its loop from being vectorised. This is range analysis on
Numba's typed SSA form. Each variable gets an `Extent`, from those of the variables that it is made
of. Variables that depend on each other, through a loop, are taken together. If they only ever have
terms added, they are bounded by their start, plus each term times how often it can be added.
"""

import math
import operator
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from numba import types
from numba.core import analysis, ir

from graywalk.searches.jit.extents import ANY_SIZE, UNKNOWN, Extent, covering, extent_of
from graywalk.searches.jit.overflows import MAY_OVERFLOW
from graywalk.searches.jit.sequences import RowInPlace, Sequence
from graywalk.searches.jit.statements import Operation, arguments_of, operation_of, plain

_ADDING = (operator.add, operator.sub)
_NEVER_GROWING = (abs, int, max, min, operator.neg, operator.pos)
_BITWISE = (operator.and_, operator.or_, operator.xor, operator.invert)
_TAKING_A_PART = "cast exhaust_iter getitem getiter iternext pair_first static_getitem".split()
_LONGEST_SHIFT = 63  # bits; also the largest exponent that can give a power of 64 bits


class Proof(NamedTuple):
    safe: frozenset[str]
    """The variables whose operation cannot overflow."""
    calls: list[tuple[Any, list[tuple[Any, Extent]]]]
    """Each function that is called, with the type and the extent of each argument."""


class Ranges:
    """Of one function. `_order` has its strongly connected components, each after all it needs.

    `_loops[name]` has the iterator of each loop around that assignment, or None for a `while`.
    """

    def __init__(self, function_ir: Any, typemap: Any) -> None:
        self._typemap = dict(typemap)
        self._values: dict[str, Any] = {}
        self._loops: dict[str, list[str | None]] = {}
        self._constants: dict[str, Extent] = {}
        self._operations: dict[str, Operation | None] = {}
        self._parts: dict[str, list[str]] = {}
        graph = analysis.compute_cfg_from_blocks(function_ir.blocks)
        for label in graph.nodes():
            around = [_iterator(function_ir.blocks[one.header]) for one in graph.in_loops(label)]
            for statement in function_ir.blocks[label].find_insts(ir.Assign):
                self._enter(statement.target.name, statement.value, around)
        self._order = _components({name: self._needs(name) for name in self._values})
        self.may_overflow = {name for name in self._values if self._can_overflow(name)}

    def _enter(self, name: str, value: Any, loops: list[str | None]) -> None:
        """All that is needed is copied, since later passes of the compiler change the form."""
        if name in self._values:  # it is not in SSA form after all
            value = self._constants[name] = UNKNOWN
        elif isinstance(value, ir.Const | ir.Global | ir.FreeVar):
            self._constants[name] = extent_of(value.value)
        operation = operation_of(value, self._typemap)
        self._values[name], self._loops[name], self._operations[name] = value, loops, operation
        parts = arguments_of(value, operation) if operation is not None else _parts_of(value)
        self._parts[name] = [part.name for part in parts if isinstance(part, ir.Var)]

    def _function(self, name: str) -> Any:
        operation = self._operations[name]
        return None if operation is None or operation.owner else operation.function

    def _can_overflow(self, name: str) -> bool:
        is_float = isinstance(plain(self._typemap[name]), types.Float)
        return self._function(name) in MAY_OVERFLOW and not is_float

    def _needs(self, name: str) -> set[str]:
        loops = self._loops[name] if self._function(name) in _ADDING else []
        return self._values.keys() & {*self._parts[name], *loops}

    def proof(self, parameters: list[Extent]) -> Proof:
        """For arguments within these extents. Any further ones are unknown."""
        extents: dict[str, Extent] = {}
        safe = set()
        for names in self._order:
            if len(names) == 1 and names[0] not in self._parts[names[0]]:
                extent = self._of_variable(names[0], extents, parameters)
            else:
                extent = self._of_cycle(names, extents)
            for name in names:
                extents[name] = _within_its_type(extent, plain(self._typemap[name]))
                if extent.magnitude < ANY_SIZE:
                    safe.add(name)
        calls = [
            (callee.dispatcher, [(self._typemap[p], extents.get(p, UNKNOWN)) for p in parts])
            for name, parts in self._parts.items()
            if isinstance(callee := self._function(name), types.Dispatcher)
        ]
        return Proof(frozenset(safe & self.may_overflow), calls)

    def _of_variable(
        self, name: str, extents: Mapping[str, Extent], parameters: list[Extent]
    ) -> Extent:
        """Its magnitude is that of the true result, and so may be past 64 bits."""
        value, parts = self._values[name], [extents.get(p, UNKNOWN) for p in self._parts[name]]
        if name in self._constants:
            return self._constants[name]
        if isinstance(value, ir.Arg):
            return parameters[value.index] if value.index < len(parameters) else UNKNOWN
        if self._operations[name] is not None:
            kinds = [plain(self._typemap[part]) for part in self._parts[name]]
            if all(isinstance(kind, types.Integer | types.Boolean) for kind in kinds):
                return _of_arithmetic(self._function(name), [part.magnitude for part in parts])
            return _of_sequences(self._function(name), parts, kinds)
        if not parts:
            return UNKNOWN
        if isinstance(value, ir.Expr) and value.op == "getattr":  # the shape of an array
            return Extent(parts[0].length, len(self._typemap[name]))
        return covering(Extent(0, len(parts)), *parts)

    def _of_cycle(self, names: list[str], extents: Mapping[str, Extent]) -> Extent:
        start = growth = 0
        for name in names:
            function, parts = self._function(name), self._parts[name]
            outer = [extents.get(part, UNKNOWN).magnitude for part in parts if part not in names]
            kinds = (plain(self._typemap[one]) for one in (name, *parts))
            if not all(isinstance(kind, types.Integer | types.Boolean) for kind in kinds):
                return UNKNOWN
            if not parts:
                return UNKNOWN
            if function in _ADDING and len(outer) == 1:
                loops = (extents.get(iterator or "", UNKNOWN) for iterator in self._loops[name])
                growth += outer[0] * math.prod(loop.length + 1 for loop in loops)
            elif function in _NEVER_GROWING or self._operations[name] is None:
                start = max([start, *outer])
            else:
                return UNKNOWN
        return Extent(start + growth, 0)


def _parts_of(value: Any) -> list[Any]:
    """The variables that a value is copied or put together from, without arithmetic."""
    if not isinstance(value, ir.Expr):
        return [value]
    if value.op == "phi":
        return list(value.incoming_values)
    if value.op == "build_tuple":
        return list(value.items)
    is_shape = value.op == "getattr" and value.attr == "shape"
    return [value.value] if is_shape or value.op in _TAKING_A_PART else []


def _iterator(header: Any) -> str | None:
    return next((step.value.name for step in header.find_exprs("iternext")), None)


def _of_arithmetic(function: Any, bounds: list[int]) -> Extent:
    if function is range:
        return Extent(2 * max(bounds), sum(bounds[:2]))  # it may subtract its ends
    if function in _ADDING:
        bound = sum(bounds)
    elif function is operator.mul:
        bound = math.prod(bounds)
    elif function in _NEVER_GROWING or function is operator.floordiv:
        bound = max(bounds, default=0)
    elif function in _BITWISE:
        bound = 2 * max(bounds) + 1
    elif function is operator.rshift:
        bound = bounds[0]
    elif function is operator.mod:
        bound = bounds[1]
    elif function is operator.lshift and bounds[1] <= _LONGEST_SHIFT:
        bound = bounds[0] << bounds[1]
    elif function in (pow, operator.pow) and (bounds[1] <= _LONGEST_SHIFT or bounds[0] <= 1):
        bound = max(1, bounds[0]) ** min(bounds[1], _LONGEST_SHIFT)
    else:
        return UNKNOWN
    return Extent(bound, 0)


def _of_sequences(function: Any, parts: list[Extent], kinds: list[Any]) -> Extent:
    whole = covering(*parts)
    if function is len:
        return Extent(whole.length, 0)
    if function is sum:
        return Extent(whole.magnitude * (whole.length + 1), 0)
    if function is enumerate:
        return Extent(whole.magnitude + whole.length, max(2, whole.length))
    if function is zip:
        return covering(whole, Extent(0, len(parts)))
    has_floats = any(isinstance(kind, types.Float) for kind in kinds)
    return whole if function in (min, max) and not has_floats else UNKNOWN


def _within_its_type(extent: Extent, kind: Any) -> Extent:
    """Nothing is known of what may be changed in place. An overflow has raised by now."""
    if isinstance(kind, types.Boolean):
        return Extent(1, 0)
    if isinstance(kind, types.Integer):
        return Extent(min(extent.magnitude, ANY_SIZE, max(-kind.minval, kind.maxval)), 0)
    is_changeable = getattr(kind, "mutable", False) and not isinstance(kind, Sequence)
    if is_changeable and not isinstance(kind, types.IteratorType):
        return UNKNOWN
    return Extent(*(min(bound, ANY_SIZE) for bound in extent))


def is_table(kind: Any) -> bool:
    """Whether it is a row, or an array that cannot be changed."""
    is_read_only = isinstance(kind, types.Array) and not kind.mutable
    return is_read_only or isinstance(kind, RowInPlace | Sequence | types.BaseTuple)


def _components(needs: Mapping[str, set[str]]) -> list[list[str]]:
    """By Kosaraju's algorithm, each after those that it needs."""
    needed_by: dict[str, list[str]] = {name: [] for name in needs}
    for name, others in needs.items():
        for other in others:
            needed_by[other].append(name)
    seen: set[str] = set()
    finished = [name for start in needs for name in _postorder(start, needs, seen)]
    seen = set()
    found = [part for start in finished[::-1] if (part := _postorder(start, needed_by, seen))]
    return found[::-1]


def _postorder(start: str, arcs: Mapping[str, Iterable[str]], seen: set[str]) -> list[str]:
    """Of a depth-first search among those that are not yet `seen`."""
    order, stack = [], [] if start in seen else [(start, iter(arcs[start]))]
    seen.add(start)
    while stack:
        if (name := next((one for one in stack[-1][1] if one not in seen), None)) is None:
            order.append(stack.pop()[0])
        else:
            seen.add(name)
            stack.append((name, iter(arcs[name])))
    return order


class Assumptions:
    """What the proofs for a function and its helpers take for granted.

    `parameters` bound the arguments of the outermost function. A helper that gets a table of the
    same type as one of those is taken to get no larger a table, and each call must bear that out.
    """

    def __init__(self, kinds: tuple[Any, ...], parameters: list[Extent]) -> None:
        self._kinds, self._parameters = kinds, parameters
        self._proved: list[tuple[Ranges, tuple[Any, ...] | None, frozenset[str]]] = []

    def safe(self, ranges: Ranges, helper_kinds: tuple[Any, ...] | None) -> frozenset[str]:
        """The variables that need no check. The outermost function has no `helper_kinds`."""
        safe = ranges.proof(self._given(helper_kinds, self._parameters)).safe
        self._proved.append((ranges, helper_kinds, safe))
        return safe

    def _given(self, kinds: tuple[Any, ...] | None, parameters: list[Extent]) -> list[Extent]:
        if kinds is None:
            return parameters
        return [self._of_type(kind, parameters) for kind in kinds]

    def _of_type(self, kind: Any, parameters: list[Extent]) -> Extent:
        alike = [extent for own, extent in zip(self._kinds, parameters) if own == kind]
        return covering(*alike) if alike and is_table(kind) else UNKNOWN

    def hold(self, parameters: list[Extent], outermost: Any) -> bool:
        """Whether the checks that were left out are needless for these arguments too."""
        for ranges, kinds, safe in self._proved:
            proof = ranges.proof(self._given(kinds, parameters))
            if not proof.safe >= safe:
                return False
            for callee, arguments in proof.calls if parameters else ():
                for kind, extent in arguments:
                    assumed = self._of_type(kind, parameters)
                    if callee is outermost or covering(assumed, extent) != assumed:
                        return False
        return True
