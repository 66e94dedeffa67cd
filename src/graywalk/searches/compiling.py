"""Compile a user's function of a row into a loop over a block, with Numba.

Numba freezes what a function reads from outside itself. So that is copied, and the copy is part of
the key under which the loop is kept.
"""

import hashlib
import threading
from collections.abc import Callable, Hashable, Iterator
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

_LONGEST_TUPLE = 64
_MOST_KEPT = 64
_loops: dict[Hashable, Any] = {}
_lock = threading.Lock()


class NotCompiledError(Exception):
    """Its message says why."""


def compiled(function: Any, width: int, dtype: np.dtype[Any]) -> Callable[[NDArray[Any]], Any]:
    try:
        import numba
    except ImportError:
        raise NotCompiledError(
            "Numba is not installed; pip install numba, or the jit extra"
        ) from None
    function = getattr(function, "py_func", function)
    if not isinstance(function, FunctionType):
        function = _calling(function)
    key = _key(function, (), ()), width, dtype
    with _lock:
        if key not in _loops:
            if len(_loops) == _MOST_KEPT:
                del _loops[next(iter(_loops))]
            _loops[key] = _compile(numba, function, width, dtype)
        loop = _loops[key]
    if isinstance(loop, str):
        raise NotCompiledError(loop)
    return loop  # type: ignore[no-any-return]


def _calling(builtin: Any) -> Any:
    return lambda row: builtin(row)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        yield from _names(inner) if isinstance(inner, CodeType) else ()


def _outside(function: FunctionType) -> tuple[dict[str, Any], list[Any]]:
    """Its globals, and the values that it closes over."""
    names = function.__globals__.keys() & _names(function.__code__)
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    return {name: function.__globals__[name] for name in sorted(names)}, cells


def _is_users(value: Any) -> bool:
    library = (getattr(value, "__module__", None) or "").partition(".")[0]
    return isinstance(value, FunctionType) and library not in ("numpy", "numba", "random")


def _key(value: Any, names: tuple[str, ...], above: tuple[Any, ...]) -> Hashable:
    """`names` are those that the function uses, which may be a module's attributes."""
    if any(value is other for other in above):
        return None
    above = (*above, value)
    if _is_users(value):
        outside, names = _outside(value), tuple(_names(value.__code__))
        return value.__code__, _key(
            [*outside[0].items(), outside[1], value.__defaults__], names, above
        )
    if isinstance(value, list | tuple):
        return type(value), *(_key(item, names, above) for item in value)
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype, hashlib.sha256(value.tobytes()).digest()
    if isinstance(value, ModuleType):
        return value, _key([vars(value).get(name) for name in names], names, above)
    if isinstance(value, float | complex):
        return type(value), repr(value)  # type: ignore[return-value]
    return type(value), value if isinstance(value, Hashable) else None  # type: ignore[return-value]


def _frozen(numba: Any, value: Any, made: dict[Any, Any], inline: bool = False) -> Any:
    """Helpers are compiled too, and a table of numbers in lists becomes an array."""
    if isinstance(value, np.ndarray):
        return value.copy()
    if isinstance(value, list):
        entries = np.array(value, object).flat
        kinds = set(map(type, entries))
        return (
            np.array(value)
            if kinds <= {int, bool, np.int64} or kinds <= {float, np.float64}
            else value
        )
    if not _is_users(value):
        return value
    if value not in made:
        (names, cells), scope = _outside(value), {"__builtins__": value.__builtins__}
        closure = tuple(CellType() for _ in cells)
        copy = FunctionType(value.__code__, scope, value.__name__, value.__defaults__, closure)
        made[value] = numba.njit(copy, boundscheck=True, nogil=True, forceinline=inline)
        scope.update({name: _frozen(numba, item, made) for name, item in names.items()})
        for cell, item in zip(closure, cells):
            cell.cell_contents = _frozen(numba, item, made)
    return made[value]


def _compile(numba: Any, function: FunctionType, width: int, dtype: np.dtype[Any]) -> Any:
    """The loop, or why there is none. A row is a tuple, as in Python, or failing that an array."""
    reason = ""
    for as_tuple in (True, False)[not 0 < width <= _LONGEST_TUPLE :]:
        try:
            return _loop(numba, _frozen(numba, function, {}, inline=True), width, dtype, as_tuple)
        except Exception as error:  # Numba raises errors of many kinds for code that it cannot take
            lines = [line.strip() for line in str(error).splitlines()]
            telling = (line for line in lines if line and not line.startswith("Failed in"))
            reason = reason or f"Numba cannot compile it: {next(telling, repr(error))[:200]}"
    if "yield in a closure" in reason:
        reason += " Put a generator expression in brackets, as in sum([x for x in p])."
    return reason


def _loop(numba: Any, function: Any, width: int, dtype: np.dtype[Any], as_tuple: bool) -> Any:
    from graywalk.searches.numba_rows import row_reader

    def read_into(row: Any, block: Any, i: int) -> Any:
        for k in range(width):
            row[k] = block[i, k]
        return row

    types, blocks, as_fixed = numba.types, numba.from_dtype(dtype)[:, ::1], row_reader(width)
    read = numba.njit(
        (lambda row, block, i: as_fixed(block, i)) if as_tuple else read_into, inline="always"
    )
    value = numba.njit((blocks,), nogil=True)(
        lambda block: function(read(np.empty(width, np.int64), block, 0))
    )
    result = value.nopython_signatures[0].return_type
    parts = list(map(types.unliteral, result if isinstance(result, types.BaseTuple) else [result]))
    is_tuple = isinstance(result, types.BaseTuple)
    allowed = (
        types.Integer | types.Boolean if is_tuple else types.Integer | types.Boolean | types.Float
    )
    if not parts or not all(isinstance(part, allowed) for part in parts):
        raise TypeError(f"it returns {result}, and not a number or a tuple of integers")
    kind = np.dtype(np.int64 if is_tuple else numba.np.numpy_support.as_dtype(parts[0]))

    def each(block: Any, out: Any) -> None:
        row = np.empty(width, np.int64)
        for i in range(len(block)):
            out[i] = function(read(row, block, i))

    shape = (len(parts),) if is_tuple else ()
    arrays = blocks, numba.typeof(np.empty((1, *shape), kind))
    fill = numba.njit(arrays, nogil=True)(each)

    def loop(block: NDArray[Any]) -> NDArray[Any]:
        fill(block, out := np.empty((len(block), *shape), kind))
        return out

    return loop
