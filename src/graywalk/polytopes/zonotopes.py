"""A zonotope's vertex is the sum of the normals, each with the sign that its region gives it."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.errors import InputError


def positions(words: NDArray[Any]) -> NDArray[np.int64]:
    """Where each value stands, from 1, with its sign: a vertex of the permutahedron."""
    where = np.argsort(np.abs(words), axis=1)
    return (where + 1) * np.sign(np.take_along_axis(words, where, axis=1))  # type: ignore[no-any-return]


def signed_sums(hyperplanes: Hyperplanes, blocks: Iterator[NDArray[Any]]) -> Iterator[NDArray[Any]]:
    """As `int64` where that is exact, and otherwise as Python numbers."""
    limits.require_memory(
        64 * hyperplanes.width * hyperplanes.columns, "the normals", "use fewer rows"
    )
    rows = hyperplanes.written_normals
    scale = math.lcm(*{cell.denominator for row in rows for cell in row})
    whole = np.array([[int(cell * scale) for cell in row] for row in rows], object)
    whole = whole.reshape(len(rows), hyperplanes.columns)
    largest = np.abs(whole).sum(axis=0).max(initial=0)
    # Floats hold such integers exactly, and only they multiply at full speed.
    normals = whole.astype(float) if largest < 2**53 else whole
    sums = ((block @ normals).astype(np.int64 if largest < 2**63 else object) for block in blocks)
    return sums if scale == 1 else (block.astype(object) * Fraction(1, scale) for block in sums)


def rounded_sums(
    hyperplanes: Hyperplanes, blocks: Iterator[NDArray[Any]], dtype: np.dtype[Any]
) -> Iterator[NDArray[Any]]:
    try:
        normals = np.array(hyperplanes.written_normals, float)
    except OverflowError:
        raise InputError("a normal is too large for floats; leave out dtype") from None
    normals = normals.reshape(hyperplanes.width, hyperplanes.columns)
    return ((block.astype(float) @ normals).astype(dtype, copy=False) for block in blocks)


def plain(numbers: Sequence[Any]) -> tuple[int | Fraction, ...]:
    return tuple([int(number) if number.denominator == 1 else number for number in numbers])
