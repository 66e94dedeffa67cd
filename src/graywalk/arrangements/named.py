"""Arrangements that have names."""

from itertools import combinations
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.arguments import integer
from graywalk.arrangements.arrangement import Arrangement, hyperplanes_of
from graywalk.arrangements.coxeter import types
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.errors import InputError, brief
from graywalk.public import public

_OFFSETS = {"braid": (0,), "shi": (0, 1), "ish": (0,), "catalan": (-1, 0, 1), "linial": (1,)}
_OF_ANY_TYPE = ("shi", "catalan", "linial")
NAMES = (*_OFFSETS, "resonance", "threshold", "dominant")


@public
def named_arrangement(name: str, n: int | str | None = None) -> Arrangement:
    """A well-known arrangement, by its name.

    Args:
        name: A Coxeter type such as "D5" or "A2xH3", or one of the names below.
        n: The dimension. For "shi", "catalan", "linial" and "dominant" it may be a type.

    Returns:
        An `Arrangement`. For i < j, `x_i - x_j` is 0 in "braid", 0 or 1 in "shi", -1, 0 or 1 in
        "catalan", and 1 in "linial". With a type, its positive roots take the place of `x_i - x_j`.
        "ish" adds `x_1 - x_j = i` to the braid arrangement. The normals of "resonance" are all
        vectors of 0 and 1, and those of "threshold", in R^(n+1), are all (1, ±1, ..., ±1).
        "dominant" has the walls of the chamber on which all those roots are positive.
        Types B, C and D have the roots `x_j ± x_i` for i < j, and so their dominant chamber has
        `x_1 < ... < x_n`. The others are in the basis of simple roots.

    Raises:
        InputError: If there is no such name or type, or n is missing.

    >>> named_arrangement("shi", 3).characteristic_polynomial
    (1, -6, 9, 0)
    >>> named_arrangement("shi", "B2").characteristic_polynomial
    (1, -8, 16)
    """
    if not isinstance(name, str):
        raise TypeError(f'a name is text, such as "shi" or "D5", not {brief(name)}')
    if (kind := name.lower()) not in NAMES:
        if not types.TYPE.match(typed := name.upper() + ("" if n is None else str(n))):
            raise InputError(
                f"there is no arrangement {brief(name)}; choose {', '.join(NAMES)}, or a Coxeter "
                'type such as "D5"'
            )
        if n is not None and len(name) > 1:
            raise InputError(f"the type {name} has its own rank; leave out n")
        return _of_type(name if n is None else typed)
    if n is None:
        raise InputError(f'give its size too: named_arrangement("{kind}", 4), or {kind}:4')
    if kind == "dominant":
        mirrors = _of_type(n) if isinstance(n, str) else named_arrangement("braid", n)
        return dominant_chamber(hyperplanes_of(mirrors))
    if isinstance(n, str) and kind in _OF_ANY_TYPE:
        return _deformed(kind, n)
    if isinstance(n, str) and types.TYPE.match(n.upper()):
        raise InputError(f"{kind} takes a number; only {', '.join(_OF_ANY_TYPE)} take a type")
    limits.COLUMNS.check(n := integer(n, "n"), kind)
    if kind not in _OFFSETS:
        limits.ROWS.check(2**n, kind)
        bits = np.arange(2**n)[:, None] >> np.arange(n) & 1
        return Arrangement(bits[1:] if kind == "resonance" else np.insert(1 - 2 * bits, 0, 1, 1))
    limits.ROWS.check(n * (n - 1) // 2 * (len(_OFFSETS[kind]) + (kind == "ish")), kind)
    planes = [(i, j, offset) for i, j in _pairs(n) for offset in _OFFSETS[kind]]
    planes += [(0, j, i + 1) for i, j in _pairs(n) if kind == "ish"]
    tails, heads, offsets = np.array(planes, int).reshape(-1, 3).T
    axes = np.eye(n, dtype=int)
    made = Arrangement(axes[tails] - axes[heads], None if kind == "braid" else offsets)
    # As in Stanley, An Introduction to Hyperplane Arrangements, theorems 5.16 and 5.18.
    hyperplanes_of(made).known_roots = {"shi": [n] * (n - 1), "catalan": range(n + 1, 2 * n)}.get(
        kind
    )
    return made


def dominant_chamber(hyperplanes: MatrixHyperplanes) -> Arrangement:
    """Where `normal·x > 0` for each row. A sum of two rows is left out, since it follows."""
    matrix = hyperplanes.matrix
    rows = list(dict.fromkeys(tuple(row) for row in matrix.rows if any(row)))
    if all(type(entry) is int for row in rows for entry in row):
        rows = _without_sums(rows)
    places = [f"wall {k} of the dominant chamber" for k in range(len(rows))]
    return Arrangement(matrix._replace(rows=rows, places=places), None, hyperplanes.asked)


def _without_sums(rows: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    """Each is dropped for two that are still there, so those that are left imply all."""
    base = 8 * max((abs(entry) for row in rows for entry in row), default=0)
    # As digits, so that the sum of two rows is that of two integers.
    kept = {sum(entry * base**k for k, entry in enumerate(row) if entry): row for row in rows}
    for number in sorted(kept, key=abs, reverse=True):
        if any(number - other in kept for other in kept):
            del kept[number]
    return list(kept.values())


def _pairs(n: int) -> list[tuple[int, int]]:
    """Those of fewer coordinates come first."""
    return sorted(combinations(range(n), 2), key=lambda pair: pair[::-1])


def _of_type(name: str) -> Arrangement:
    factors = types.factors(name)
    blocks = [_roots(*factor) for factor in factors]
    limits.ROWS.check(sum(map(len, blocks)), name)
    rows, before, columns = [], 0, sum(len(block[0]) for block in blocks)
    for block in blocks:
        rows += [[0] * before + row + [0] * (columns - before - len(row)) for row in block]
        before += len(block[0])
    hyperplanes_of(made := Arrangement(rows)).coxeter_type = "x".join(
        types.name_of(*factor) for factor in factors
    )
    hyperplanes_of(made).known_roots = [e for factor in factors for e in types.exponents(*factor)]
    return made


def _deformed(kind: str, name: str) -> Arrangement:
    """The hyperplanes root·x = k, for each positive root and each offset of this kind."""
    factors = types.factors(name)
    if any(bond not in (3, 4, 6) for _, _, bonds in factors for bond in bonds.values()):
        raise InputError(f"{name} is not crystallographic, so it has no {kind.title()} arrangement")
    roots, offsets = _of_type(name).normals, _OFFSETS[kind]
    made = Arrangement([root for root in roots for _ in offsets], offsets * len(roots))
    if kind != "linial":
        # As in Athanasiadis, "Generalized Catalan numbers, Weyl groups and arrangements of
        # hyperplanes" (2004). The Coxeter number is the largest exponent plus 1.
        exponents = [types.exponents(*factor) for factor in factors]
        hyperplanes_of(made).known_roots = [
            max(own) + 1 + exponent * (kind == "catalan") for own in exponents for exponent in own
        ]
    return made


def _roots(letter: str, rank: int, bonds: types.Bonds) -> list[list[Any]]:
    if letter not in "BCD":
        return list(types.positive_roots(types.cartan_matrix(letter, rank, bonds)).tolist())
    axes, roots = np.eye(rank, dtype=int), []
    for j in range(rank):
        roots += [axes[j] * (1 + (letter == "C"))] * (letter != "D")
        roots += [axes[j] + sign * axes[i] for i in range(j) for sign in (-1, 1)]
    return [root.tolist() for root in roots]
