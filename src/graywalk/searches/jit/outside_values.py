"""What a function reads from outside itself, in the form that Numba takes.

Numba freezes these values when it compiles. So they are copied, and their contents are part of the
key under which compiled code is kept.
"""

import hashlib
import io
import pickle
from collections.abc import Callable, Hashable
from types import CellType, FunctionType
from typing import Any

import numpy as np

from graywalk.searches.jit import NotCompiledError
from graywalk.searches.reading import Reading, is_compiled_with_its_caller, read_by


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


def key_of(functions: list[Any]) -> Hashable:
    """Equal keys mean equal compiled code, and equal line numbers in a complaint."""
    reading = Reading(functions, for_numba=True)
    pickler = pickle.Pickler(file := io.BytesIO())
    pickler.fast = True  # so that it does not matter which values are the same object
    pickler.dump((reading.outline, reading.details))
    unopened = [(type(x), x if isinstance(x, Hashable) else None) for x in reading.unopened]
    codes = [getattr(function, "__code__", None) for function in functions]
    key: Any = hashlib.sha256(file.getbuffer()).digest(), *unopened, *codes
    return key  # type: ignore[no-any-return]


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
    if not is_compiled_with_its_caller(value):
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
