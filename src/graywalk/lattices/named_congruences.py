"""The congruences that have names."""

import re
from collections.abc import Iterator

from graywalk.errors import InputError, brief
from graywalk.lattices.arcs import Arc, ArcCongruence, WeakOrder
from graywalk.lattices.automaton import Sides
from graywalk.lattices.congruence import Congruence, GeneratingLattice
from graywalk.lattices.shards import RegionLattice

_NAMES = (
    "boolean; for (signed) permutations, sylvester and cambrian:ORIENTATION; and for permutations, "
    "baxter, generic-rectangulations and permutree:DECORATION"
)


def named(lattice: GeneratingLattice, name: str) -> Congruence:
    kind, colon, letters = name.partition(":")
    if isinstance(lattice, RegionLattice) and name == "boolean":
        tower = lattice.tower
        walls = set(tower.order[tower.block_start[:-1]].tolist())
        shards = lattice.shards()
        return lattice.generate(
            shard for shard in shards if lattice.hyperplanes[shard] not in walls
        )
    if isinstance(lattice, WeakOrder):
        n, signed = lattice.n, lattice.signed
        if name in ("sylvester", "boolean"):
            return decorated(lattice, ("u" if name == "sylvester" else "b") * n)
        if kind == "cambrian":
            inner = checked_letters(letters, "ud", max(0, n - 2 + signed), "orientation")
            return decorated(lattice, ("" if signed else "n") + inner)
        if kind == "permutree" and colon and not signed:
            return decorated(lattice, checked_letters(letters, "ndub", n, "decoration"))
        if name in ("baxter", "generic-rectangulations") and not signed:
            return rectangulation_congruence(lattice, generic=name != "baxter")
    raise InputError(f"this code has no congruence named {brief(name)}; the names are {_NAMES}")


def checked_letters(text: str, letters: str, length: int, noun: str) -> str:
    if stray := re.search(f"[^{letters}]", text):
        raise InputError(
            f"letter {stray.start() + 1} of the {noun} {brief(text)} is {brief(stray[0])}; "
            f"each must be one of {', '.join(letters)}"
        )
    if len(text) != length:
        raise InputError(f"the {noun} {brief(text)} must have {length} letters of {letters}")
    return text


def decorated(lattice: WeakOrder, decoration: str) -> ArcCongruence:
    """Contract the swaps across a value that is up (u) and on the left, or down and right."""

    def arcs() -> Iterator[Arc]:
        for value, letter in enumerate(decoration[: max(0, lattice.n - 1)], 1):
            for is_left in {"u": [True], "d": [False], "b": [True, False], "n": []}[letter]:
                left = (value,) if is_left else ()
                if value > 1:
                    yield Arc(value - 1, value + 1, left)
                elif lattice.signed:
                    yield Arc(-1, 2, left)
                    yield Arc(-2, 2, left or (-1,))

    return lattice.generate(map(lattice.checked, arcs()))


def rectangulation_congruence(lattice: WeakOrder, generic: bool) -> ArcCongruence:
    """Contract the arcs that change sides once, or for generic rectangulations, twice."""
    n = lattice.n

    def arcs() -> Iterator[Sides]:
        for low in range(1, n):
            for high in range(low + 4, n + 1) if generic else range(low + 3, min(n, low + 3) + 1):
                ends = lattice.bits([low + 1, high - 1] if generic else [low + 1])
                yield lattice.arc(low, high, ends)
                yield lattice.arc(low, high, ends ^ lattice.between(low, high))

    return lattice.generate(arcs())
