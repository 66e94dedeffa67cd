"""What a function reads from outside itself: its globals, its closure and its defaults.

Numba freezes these when it compiles. So they are copied, and their contents are part of the key
under which compiled code is kept.
"""

import hashlib
from collections.abc import Callable, Hashable, Iterator
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from graywalk.searches.jit import NotCompiledError

_KNOWN_TO_NUMBA = ("numpy", "numba", "random")


class Table(np.ndarray):
    """The copy of a user's list of numbers, or of such lists."""


def as_argument(value: Any) -> Any:
    """One of a search's `args`, for compiled code. That may not change it, as Python would."""
    if type(value) is tuple:
        return tuple(map(as_argument, value))
    made = _as_table(value) if type(value) is list else value
    if type(made) in (np.ndarray, Table) and made.dtype.kind in "biuf" and made.ndim:
        made = np.require(made, made.dtype.newbyteorder("="), ["C", "A"]).view()
        made.flags.writeable = False
        return made
    is_small = type(made) is int and -(2**63) <= made < 2**63
    if is_small or type(made) in (bool, float) or isinstance(made, np.integer | np.float64):
        return made
    raise NotCompiledError(
        f"args holds this {type(value).__name__}; give numbers of 64 bits, and tables of them as "
        "NumPy arrays"
    )


def type_of(argument: Any) -> Hashable:
    """Arguments of one type share their compiled code."""
    if type(argument) is tuple:
        return tuple(map(type_of, argument))
    return type(argument), getattr(argument, "dtype", None), getattr(argument, "ndim", 0)  # type: ignore[return-value]


def key_of(value: Any, names: tuple[str, ...] = (), above: tuple[Any, ...] = ()) -> Hashable:
    """Equal keys mean equal compiled code.

    `names` are those that the enclosing function uses, which may be a module's attributes.
    `above` are the values that contain this one, which ends a cycle.
    """
    if any(value is other for other in above):
        return None
    above = (*above, value)
    if is_users_function(value):
        global_values, cell_values = read_by(value)
        parts = [*global_values.items(), cell_values, value.__defaults__]
        return value.__code__, key_of(parts, tuple(_names(value.__code__)), above)
    if isinstance(value, list | tuple):
        return type(value), *(key_of(item, names, above) for item in value)
    if isinstance(value, np.ndarray):
        return type(value), value.shape, value.dtype, hashlib.sha256(value.tobytes()).digest()  # type: ignore[return-value]
    if isinstance(value, ModuleType):
        return value, key_of([vars(value).get(name) for name in names], names, above)
    if isinstance(value, float | complex):
        return type(value), repr(value)  # type: ignore[return-value]
    return type(value), value if isinstance(value, Hashable) else None  # type: ignore[return-value]


def frozen(value: Any, jit: Callable[[Any], Any], made: dict[Any, Any]) -> Any:
    """A copy for Numba, in which `jit` has wrapped each function. `made` has those so far."""
    if isinstance(value, np.ndarray):
        return value.copy()
    if type(value) is list:
        return _as_table(value)
    if type(value) is tuple:
        return tuple(frozen(item, jit, made) for item in value)
    if hasattr(value, "py_func"):  # the user has compiled it
        return jit(value)
    if not is_users_function(value):
        return value
    if value not in made:
        global_values, cell_values = read_by(value)
        scope = {"__builtins__": value.__builtins__}
        closure = tuple(CellType() for _ in cell_values)
        copy = FunctionType(value.__code__, scope, value.__name__, value.__defaults__, closure)
        made[value] = jit(copy)
        scope.update({name: frozen(item, jit, made) for name, item in global_values.items()})
        for cell, item in zip(closure, cell_values):
            cell.cell_contents = frozen(item, jit, made)
    return made[value]


def _as_table(rows: list[Any]) -> Any:
    """Numba takes no list from outside. One that it cannot take as an array stays as it is."""
    try:
        kinds = set(map(type, np.array(rows, object).flat))
        if kinds <= {int, bool, np.int64}:
            table = np.array(rows)
            return table.view(Table) if table.dtype.kind in "ib" else rows
        return np.array(rows).view(Table) if kinds <= {float, np.float64} else rows
    except ValueError:  # rows of unequal shapes
        return rows


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def read_by(function: FunctionType) -> tuple[dict[str, Any], list[Any]]:
    """Its globals by name, and the values that it closes over."""
    names = sorted(function.__globals__.keys() & _names(function.__code__))
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    return {name: function.__globals__[name] for name in names}, cells


def is_users_function(value: Any) -> bool:
    library = (getattr(value, "__module__", None) or "").partition(".")[0]
    return isinstance(value, FunctionType) and library not in _KNOWN_TO_NUMBA
