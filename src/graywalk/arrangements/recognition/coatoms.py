"""Recognise a supersolvable arrangement by peeling off modular coatoms.

A *line* is a rank-2 flat of three or more hyperplanes, and sets of rows are bit masks. A set `top`
is the complement of a modular coatom when each rank-2 flat that meets it has exactly one hyperplane
outside it, and the rank drops without it. Any modular coatom will do, so no peel is ever undone.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from graywalk.arrangements.linear_algebra.exact import ExactAlgebra
from graywalk.arrangements.linear_algebra.interface import Direction, LinearAlgebra
from graywalk.arrangements.recognition.chain import Chain, Run

_WORTH_A_GLANCE = 100


def recognise(
    algebra: LinearAlgebra, rows: Sequence[int], infinity: int | None
) -> Chain | list[int]:
    """The chain on the distinct hyperplanes `rows`, or else a flat that has no modular coatom.

    The row `infinity` stays in every coatom.
    """
    flat = _Flat(algebra, rows)
    if len(rows) > _WORTH_A_GLANCE and flat.is_plainly_generic():
        return _members(flat.rows)
    kept = 0 if infinity is None else 1 << infinity
    peeled: list[tuple[list[int], Direction, set[int]]] = []
    while flat.rows:
        found = flat.peel(kept if flat.rows != kept else 0)
        if found is None:
            return _members(flat.rows)
        peeled.append(found)
    peeled.reverse()
    base = {}
    for block, (heights, _), _ in peeled:
        base.update(
            {row: 1 if (heights[row] > 0) == (heights[block[0]] > 0) else -1 for row in block}
        )
    vectors = [direction.vector for _, direction, _ in peeled]
    runs = partial(_runs, algebra, peeled, base)
    return Chain([block for block, _, _ in peeled], base, runs, lambda: vectors)


def _runs(
    algebra: LinearAlgebra,
    peeled: list[tuple[list[int], Direction, set[int]]],
    base: dict[int, int],
) -> Iterator[Run]:
    for block, (heights, _), lines in peeled:
        upwards = 1 if heights[block[0]] > 0 else -1
        for line in lines:
            members = _members(line)
            (lower,) = (row for row in members if row not in heights)
            members.remove(lower)
            members.sort(key=lambda row: algebra.slope(row, heights[row], lower))
            yield lower, members[:: upwards * base[lower]]


def _members(mask: int) -> list[int]:
    if mask.bit_count() > 24:
        packed = np.frombuffer(mask.to_bytes((mask.bit_length() + 7) // 8, "little"), np.uint8)
        return list(np.flatnonzero(np.unpackbits(packed, bitorder="little")).tolist())
    rows = []
    while mask:
        rows.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    return rows


class _Flat:
    """The hyperplanes that are left, with their lines as far as they have been needed."""

    def __init__(self, algebra: LinearAlgebra, rows: Sequence[int]) -> None:
        self.algebra = algebra
        self.rows = sum(1 << row for row in rows)
        self._lines: dict[int, list[int]] = {row: [] for row in rows}
        self._collinear = {row: 1 << row for row in rows}
        self._complete = 0  # the rows whose lines are all known

    def lines_through(self, row: int) -> list[int]:
        if not self._complete >> row & 1:
            self._complete |= 1 << row
            unknown = self.rows & ~self._collinear[row]
            # At a tolerance, a pair is worth a look from both sides, since the two may differ.
            if isinstance(self.algebra, ExactAlgebra):
                unknown &= ~self._complete
            for others in self.algebra.lines_through(row, _members(unknown)):
                line = sum(1 << other for other in others) | 1 << row
                for member in (row, *others):
                    self._lines[member].append(line)
                    self._collinear[member] |= line
        return [line for line in self._lines[row] if line & self.rows == line]

    def is_plainly_generic(self) -> bool:
        """Of rows that share no line, all but one lie in any modular coatom: so not two bases."""
        if not isinstance(algebra := self.algebra, ExactAlgebra):
            return False
        left, apart = self.rows, list[dict[int, int]]()
        while left and len(apart) < 2 * algebra.rank + 4:
            self.lines_through(row := left.bit_length() - 1)
            left &= ~self._collinear[row]
            apart.append(algebra.normals[row])
        return all(ExactAlgebra(apart[k::2]).rank == algebra.rank for k in (0, 1))

    def peel(self, lower: int) -> tuple[list[int], Direction, set[int]] | None:
        """Remove a top block that misses `lower`; return it with its direction and its lines.

        Late rows are tried in the block first, so rows that come block by block stay as they are.
        This order decides the order of listings and must never change.
        """
        rows = _members(self.rows)
        for seed in reversed(rows):
            for top in self._tops(1 << seed, lower):
                block = _members(top)
                direction = self.algebra.peel(block, set(rows).difference(block))
                if direction is not None:
                    lines = {line for row in block for line in self.lines_through(row)}
                    self.rows ^= top
                    return block, direction, lines
            lower |= 1 << seed
        return None

    def _tops(self, seed: int, lower: int) -> Iterator[int]:
        """The sets with `seed` that miss exactly one hyperplane of each rank-2 flat they meet."""
        guesses: list[tuple[int, int, int, set[int]]] = [(seed, lower, 0, set())]
        while guesses:
            forced = self._force(*guesses.pop())
            if forced is None:
                continue
            top, lower, undecided = forced
            if not undecided:
                yield top
                continue
            choices = min((line & ~top for line in undecided), key=lambda c: (c.bit_count(), c))
            guesses += [(top, lower | 1 << row, top, undecided) for row in _members(choices)[::-1]]

    def _force(
        self, top: int, lower: int, seen: int, undecided: set[int]
    ) -> tuple[int, int, set[int]] | None:
        """Draw all consequences, or return None on a contradiction.

        `seen` marks the rows of `top` whose lines are settled or among the `undecided`.
        """
        while not top & lower:
            before = top, lower
            lines, undecided = set(undecided), set()
            for row in _members(top & ~seen):
                lines.update(self.lines_through(row))
                lower |= self.rows & ~self._collinear[row]
                if top & lower:
                    return None
            seen = top
            for line in lines:
                outside = line & lower or line & ~top
                if outside.bit_count() == 1:
                    top, lower = top | line ^ outside, lower | outside
                elif not outside or outside & lower:
                    return None
                else:
                    undecided.add(line)
            if before == (top, lower):
                return top, lower, undecided
        return None
