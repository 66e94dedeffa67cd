"""Coordinates in which some integer normals have short entries."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.object_]

# Floats can restrict integers below this without an error, by lemma 9 of docs/exactness.md.
SMALL_BITS = 26
SMALL_ENTRY = 1 << SMALL_BITS

_LONGEST_REDUCED = 2_000  # bits of an entry; past that a reduction is slow, and cannot be enough


def bits_of_minors(normals: Integers) -> float:
    """The binary logarithm of Hadamard's bound on all minors, by the longest rows."""
    squares = sorted((normals * normals).sum(axis=1).tolist(), reverse=True)
    return sum(map(math.log2, squares[: normals.shape[1]])) / 2


def reduced(normals: Integers) -> Integers:
    """Of full column rank. They become the rows in a short basis of the lattice that they generate.

    Hermite's normal form gives a basis, and the algorithm of Lenstra, Lenstra and Lovász shortens
    it. So the result hardly depends on the coordinates that they came in.
    """
    from flint import fmpz_mat

    planes, rank = normals.shape
    if int(np.abs(normals).max()).bit_length() > _LONGEST_REDUCED:
        return normals
    rows = fmpz_mat(normals.tolist())
    basis = fmpz_mat(rows.hnf().tolist()[:rank])
    columns: Any = basis.transpose().solve(rows.transpose()).numer_denom()[0].lll()
    return np.array(list(map(int, columns.entries())), object).reshape(rank, planes).T
