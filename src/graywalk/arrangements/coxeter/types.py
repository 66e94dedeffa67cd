"""The finite Coxeter types, in Bourbaki's numbering, and their positive roots."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.errors import InputError, brief

TYPE = re.compile(r"([A-H])_?([0-9]{1,9})|I_?2\(([0-9]{1,9})\)")
Bonds = dict[tuple[int, int], int]
"""The order of the product of each two simple reflections that do not commute."""

_RANKS = {"E": (6, 7, 8), "F": (4,), "G": (2,), "H": (2, 3, 4)}
_EXCEPTIONAL_ORDERS = {
    "E6": 51_840, "E7": 2_903_040, "E8": 696_729_600, "F4": 1_152, "H3": 120, "H4": 14_400,
}  # fmt: skip
_EXCEPTIONAL_EXPONENTS = {
    "E6": (1, 4, 5, 7, 8, 11), "E7": (1, 5, 7, 9, 11, 13, 17), "E8": (1, 7, 11, 13, 17, 19, 23, 29),
    "F4": (1, 5, 7, 11), "H3": (1, 5, 9), "H4": (1, 11, 19, 29),
}  # fmt: skip
_LEAST_RANK = {"A": 1, "B": 1, "C": 1, "D": 2}


def factors(name: str) -> list[tuple[str, int, Bonds]]:
    """The letter, rank and bonds of each factor of a type such as A2xH3."""
    found = []
    for part in re.split(r"\s*[x\u00d7]\s*", name.strip()):
        match = TYPE.fullmatch(part.upper())
        letter, rank = (match[1] or "I", int(match[2] or 2)) if match else ("", 0)
        exists = rank in _RANKS.get(letter, ()) or rank >= _LEAST_RANK.get(letter, math.inf)
        if not (exists or (match and int(match[3] or 0) > 1)):
            raise InputError(
                f"{brief(part)} is no finite Coxeter type; those are An, Bn, Cn, Dn, E6, E7, E8, "
                "F4, G2, H3, H4, I2(m) and products like A2xH3"
            )
        order = int(match[3] or 0) if match else 0
        limits.ROOTS.check(_least_roots(letter, rank, order), name)
        found.append((letter, rank, _bonds(letter, rank, order)))
    return found


def _least_roots(letter: str, n: int, order: int) -> int:
    """The number of positive roots, in the types that can have many."""
    return {"A": n * (n + 1) // 2, "B": n * n, "C": n * n, "D": n * (n - 1)}.get(letter, order)


def group_order(letter: str, n: int, bonds: Bonds) -> int:
    """As in Humphreys, Reflection Groups and Coxeter Groups, table 2.11."""
    if n == 2:
        return 2 * bonds.get((0, 1), 2)
    if letter in "EFH":
        return _EXCEPTIONAL_ORDERS[f"{letter}{n}"]
    return math.factorial(n) * {"A": n + 1, "D": 2 ** (n - 1)}.get(letter, 2**n)  # type: ignore[no-any-return]


def exponents(letter: str, n: int, bonds: Bonds) -> tuple[int, ...]:
    """As in Humphreys, table 3.1. They are the roots of the arrangement's polynomial."""
    if n == 2:
        return 1, bonds.get((0, 1), 2) - 1
    if letter in "EFH":
        return _EXCEPTIONAL_EXPONENTS[f"{letter}{n}"]
    if letter == "A":
        return tuple(range(1, n + 1))
    return *range(1, 2 * n - 2, 2), n - 1 if letter == "D" else 2 * n - 1


def name_of(letter: str, rank: int, bonds: Bonds) -> str:
    return f"I2({bonds.get((0, 1), 2)})" if letter == "I" else f"{letter}{rank}"


def _bonds(letter: str, n: int, order: int) -> Bonds:
    path = {(k, k + 1): 3 for k in range(n - 1)}
    if letter == "D":
        return {pair: 3 for pair in [*path, (n - 3, n - 1)] if pair != (n - 2, n - 1) and n > 2}
    if letter == "E":
        return dict.fromkeys([(0, 2), (1, 3), *list(path)[2:]], 3)
    last = {(n - 2, n - 1): 4} if n > 1 else {}
    special = {"B": last, "C": last, "F": {(1, 2): 4}, "G": {(0, 1): 6}, "H": {(0, 1): 5}}
    path |= {(0, 1): order} if letter == "I" else special.get(letter, {})
    return {pair: bond for pair, bond in path.items() if bond > 2}


def cartan_matrix(letter: str, rank: int, bonds: Bonds) -> NDArray[Any]:
    """Reflection i takes (row i)·x from coordinate i of a root x. Integers if possible."""
    whole = set(bonds.values()) <= {3, 4, 6}
    matrix = 2 * np.eye(rank, dtype=int if whole else float)
    for (i, j), bond in bonds.items():
        short, long = (i, j) if letter in "CG" else (j, i)
        entries = (
            (bond // 2, 1) if whole else (2 * math.cos(math.pi / bond) if bond > 3 else 1,) * 2
        )
        matrix[short, long], matrix[long, short] = -entries[0], -entries[1]
    return matrix


def positive_roots(cartan: NDArray[Any]) -> NDArray[Any]:
    """In the basis of the simple ones, which come first, and by the reflections that they take.

    A root is reached only from the first reflection that lowers it, so none is found twice.
    """
    level = np.eye(len(cartan), dtype=cartan.dtype)
    levels = []
    while len(level):
        levels.append(level)
        products = level @ cartan.T
        roots, reflections = np.nonzero(products < -1e-9)
        level = level[roots]
        level[np.arange(len(roots)), reflections] -= products[roots, reflections]
        level = level[(level @ cartan.T > 1e-9).argmax(axis=1) == reflections]
    return np.concatenate(levels)
