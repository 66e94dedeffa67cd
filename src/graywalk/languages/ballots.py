"""The avoiders of 231 and of +231, whose subtrees are counted by formulas.

A node with c children has c/(2r + c)·C(2r + c, r) descendants r levels down, a ballot number. While
the central edge of a symmetric triangulation ends at the hub, it has C(2r + c - 2, r) instead.
"""

from collections.abc import Iterator
from math import comb
from typing import NamedTuple

import numpy as np

from graywalk.engine.uneven.uneven_tree import UnevenTree


class _Fan(NamedTuple):
    """The hub's neighbours; see `graywalk.engine.uneven.catalan`."""

    spine: tuple[int, ...]
    far: int
    first_far: int
    central: bool


class BallotTree(UnevenTree):
    def __init__(self, depth: int, signed: bool) -> None:
        super().__init__(depth)
        self.root = _Fan((0,), int(signed), 0, signed)

    def children(self, node: _Fan, level: int, heading: int) -> Iterator[tuple[int, int, _Fan]]:
        spine, far, first_far, central = node
        for digit in range(len(spine) + far)[::heading]:
            kept = len(spine) - digit
            if kept > 0:
                grown = far + (central and kept == 1)
                fan = _Fan((*spine[:kept], level + 1), grown, first_far, central)
                yield digit, level - spine[kept - 1], fan
            else:
                position = first_far - kept
                yield (
                    digit,
                    level + 1 + position,
                    _Fan((level + 1,), far + kept, position + 1, False),
                )

    def leaves(self, node: _Fan, level: int) -> int:
        c, r = len(node.spine) + node.far, self.depth - level
        return comb(2 * r + c - 2, r) if node.central else c * comb(2 * r + c, r) // (2 * r + c)

    def parities(self, node: _Fan, level: int) -> int:
        # C(a, b) is odd when b's bits are among a's, and the ballot number is a difference of two.
        r = np.arange(self.depth - level)
        a = 2 * r + len(node.spine) + node.far - 1 - node.central
        odd = r & ~a == 0
        if not node.central:
            odd ^= (r - 1) & ~a == 0
        return int.from_bytes(np.packbits(odd, bitorder="little").tobytes(), "little") << level
