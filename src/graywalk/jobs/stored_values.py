"""Values as JSON that keeps their types. Unlike a pickle, reading it runs no code.

None, a bool, text and a small integer stand for themselves. Anything else is a list that begins
with the name of its type. The bytes of arrays are kept apart, one after another.
"""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from graywalk.errors import InputError, brief

_COLLECTIONS = {"list": list, "tuple": tuple, "frozenset": frozenset}
_SMALL = 2**53  # what any reader of JSON keeps


def encoded(value: Any, arrays: bytearray) -> Any:
    """It appends to `arrays`."""
    kind = type(value)
    if value is None or kind in (bool, str) or (kind is int and abs(value) < _SMALL):
        return value
    if kind in _COLLECTIONS.values():
        return [kind.__name__, *(encoded(item, arrays) for item in value)]
    if isinstance(value, dict):
        return ["dict", *(encoded(item, arrays) for pair in value.items() for item in pair)]
    if kind is np.ndarray and value.dtype.kind in "biuf":
        stored, start = value.astype(value.dtype.newbyteorder("<"), copy=False), len(arrays)
        arrays += stored.tobytes()
        return ["array", stored.dtype.str, start, *value.shape]
    if kind is np.ndarray and value.dtype.hasobject:
        return ["objects", list(value.shape), *(encoded(item, arrays) for item in value.flat)]
    if kind is int:
        return ["int", hex(value)]
    if kind is Fraction:
        return ["fraction", hex(value.numerator), hex(value.denominator)]
    if kind in (float, bytes):
        return [kind.__name__, value.hex()]
    if kind is complex:
        return ["complex", value.real.hex(), value.imag.hex()]
    if kind is Decimal:
        return ["decimal", str(value)]
    raise InputError(
        f"a checkpoint cannot hold the {kind.__name__} {brief(value)}; "
        "use numbers, text or tuples of those, or leave out checkpoint="
    )


def decoded(value: Any, arrays: bytes) -> Any:
    if not isinstance(value, list):
        return value
    name, *parts = value
    if name in _COLLECTIONS:
        return _COLLECTIONS[name](decoded(part, arrays) for part in parts)
    if name == "dict":
        items = [decoded(part, arrays) for part in parts]
        return dict(zip(items[::2], items[1::2]))
    if name == "array":
        dtype, start, *shape = np.dtype(parts[0]), *parts[1:]
        stored = np.frombuffer(arrays, dtype, math.prod(shape), start).reshape(shape)
        return stored.astype(dtype.newbyteorder("="))
    if name == "objects":
        return np.fromiter((decoded(part, arrays) for part in parts[1:]), object).reshape(parts[0])
    return _SCALARS[name](*parts)


_SCALARS: dict[str, Any] = {
    "int": lambda digits: int(digits, 16),
    "fraction": lambda above, below: Fraction(int(above, 16), int(below, 16)),
    "float": float.fromhex,
    "bytes": bytes.fromhex,
    "complex": lambda real, imaginary: complex(float.fromhex(real), float.fromhex(imaginary)),
    "decimal": Decimal,
}
