"""Compile a user's function with Numba, so that it means what it means in Python.

Numba is not Python: a list may act as an array, `math.log(0)` is `-inf`, an unset variable is 0.
Three things keep the answers the same.

1. `audit` admits only the operations whose compiled form is known to agree with Python.
2. `guards` adds a check to each one that agrees only for some values. A failed check raises, and
   the caller then runs those objects in plain Python, which gives Python's own value or error.
   Each operation on integers is checked for `overflows`, unless `ranges` proves that needless.
3. The caller confirms each value that it reports in plain Python.

Only `extents`, `loops` and `outside_values` may be imported without Numba.
"""

from typing import Any, NamedTuple

import numpy as np

PLAIN_WAY = "write it with loops over numbers, and keep tables in NumPy arrays"


class NotCompiledError(Exception):
    """The function must run in plain Python. The message says why."""


class WrappedError(Exception):
    """Compiled code has met an integer that needs more than 64 bits."""


class Inputs(NamedTuple):
    """What a function reads: for each object, an entry of an array of this `dtype`."""

    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    are_sums: bool
    """Then a vector is an array, and otherwise a tuple."""
    flip_shape: tuple[int, ...] = ()
