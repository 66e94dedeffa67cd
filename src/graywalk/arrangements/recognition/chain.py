"""The results of recognition: which rows are one hyperplane, and the chain of blocks."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from graywalk.arrangements.linear_algebra.interface import Parallel, Vector
from graywalk.engine.even.tower import Tower

Run = tuple[int, Sequence[int]]
"""A hyperplane, and those of one higher block that meet inside it, in the base fibre's order."""


class Copies(NamedTuple):
    """Each row is `sign[row]` times a positive multiple of the row `first[row]`."""

    first: list[int]
    sign: list[int]

    @classmethod
    def from_groups(cls, groups: Iterable[Parallel], width: int) -> "Copies":
        copies = cls([0] * width, [1] * width)
        for group in groups:
            first, first_sign = min(group)
            for row, sign in group:
                copies.first[row], copies.sign[row] = first, sign * first_sign
        return copies

    def distinct(self) -> list[int]:
        return [row for row, first in enumerate(self.first) if row == first]

    def expand(self, blocks: Sequence[Iterable[int]]) -> tuple[tuple[int, ...], ...]:
        """Add every copy of its hyperplanes to each block."""
        block_of = {row: k for k, block in enumerate(blocks) for row in block}
        expanded: list[list[int]] = [[] for _ in blocks]
        for row, first in enumerate(self.first):
            if first in block_of:
                expanded[block_of[first]].append(row)
        return tuple(map(tuple, expanded))


@dataclass(frozen=True)
class Chain:
    """The blocks of a supersolvable arrangement, lowest first. Hyperplanes go by their first rows.

    `base` is each one's sign on the canonical base region. Each block's direction lies in all lower
    hyperplanes; inexact input has none. Runs can outnumber the rows by far, so they come on demand.
    """

    blocks: Sequence[Sequence[int]]
    base: dict[int, int]
    runs: Callable[[], Iterable[Run]]
    directions: Callable[[], Sequence[Vector | None]]

    def tower(self, width: int, affine: bool) -> Tower:
        """If `affine`, the hyperplane at infinity is the last row, alone in the lowest block."""
        # Each two of a block share exactly one run, so the runs tell how many come before each.
        before = [0] * width
        ends = array("i")
        for lower, members in self.runs():
            for place, row in enumerate(members):
                before[row] += place
            if lower < width:
                ends.extend((lower, members[0], members[-1]))
        blocks = [sorted(block, key=before.__getitem__) for block in self.blocks[affine:]]
        return Tower(width, blocks, ends)
