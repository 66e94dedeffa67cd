"""A name for a search that is the same in the next process, so that its checkpoint can be known.

It covers the code, the function's instructions and all that the function reads from outside.
"""

from collections.abc import Mapping, Set
from decimal import Decimal
from fractions import Fraction
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from graywalk.jobs.checkpoint_files import digest
from graywalk.searches.jit.outside_values import read_by

_STORED_AS_THEY_ARE = (type(None), bool, int, float, complex, str, bytes, Fraction, Decimal)


def fingerprint(*parts: Any) -> str:
    return digest(_described(parts, ()))


def _described(value: Any, above: tuple[Any, ...]) -> Any:
    """As values that can be stored. `above` are those that contain it, which ends a cycle."""
    if type(value) in _STORED_AS_THEY_ARE:
        return value
    if any(value is other for other in above):
        return None
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        return np.asarray(value)
    above = (*above, value)
    if isinstance(value, Set):  # its order differs from one process to the next
        return sorted(digest(_described(item, above)) for item in value)
    return [_described(part, above) for part in _parts(getattr(value, "py_func", value))]


def _parts(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return value
    if isinstance(value, Mapping):
        return value.items()
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names
    is_ours = getattr(value, "__module__", None) == "graywalk"
    if isinstance(value, FunctionType) and not is_ours:
        defaults = value.__defaults__, value.__kwdefaults__
        return value.__code__, defaults, *read_by(value)
    if isinstance(value, type | ModuleType | FunctionType):
        return [value.__name__]
    try:
        made = value.__reduce_ex__(4)
    except Exception:  # a lock, an open file or the like
        return [type(value).__name__]
    if isinstance(made, str):
        return [made]
    # What follows the arguments and the state are iterators over its items.
    return (
        getattr(made[0], "__name__", type(made[0])),
        *made[1:3],
        *map(list, filter(None, made[3:5])),
    )
