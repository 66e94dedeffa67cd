"""The avoiders of 231 and of +231, whose subtrees are counted by formulas.

A node with c children has c/(2r + c)·C(2r + c, r) descendants r levels down, a ballot number. While
the central edge of a symmetric triangulation ends at the hub, it has C(2r + c - 2, r) instead.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import comb, prod
from typing import NamedTuple

import numpy as np

from graywalk.engine.uneven.summed_tree import SummedTree


class _Fan(NamedTuple):
    """The hub's neighbours: all, and those on the far side if it holds the central edge."""

    size: int
    central: int


class BallotTree(SummedTree):
    """See `graywalk.engine.uneven.catalan` for its rule."""

    thins_out = True

    def __init__(self, depth: int, signed: bool) -> None:
        super().__init__(depth)
        self.root = _Fan(1 + signed, int(signed))
        self._last = 0, 0, 1

    def children(self, node: _Fan, level: int) -> Iterator[_Fan]:
        for digit in range(node.size):
            kept = node.size - node.central - digit
            if node.central and kept == 1:
                yield _Fan(node.central + 3, node.central + 1)
            else:
                yield _Fan(node.size - digit + 1, node.central * (kept > 0))

    def leaves(self, node: _Fan, level: int) -> int:
        c, r = node.size, self.depth - level
        if node.central:
            return self._binomial(2 * r + c - 2, r)
        return c * self._binomial(2 * r + c, r) // (2 * r + c)

    def _binomial(self, n: int, k: int) -> int:
        """A descent asks for one near the last, which is far quicker to reach than to work out."""
        old_n, old_k, value = self._last
        if k < 50 or abs(n - old_n) + abs(k - old_k) > 40:
            value = comb(n, k)
        else:
            gained = [(old_n, n), (k, old_k), (n - k, old_n - old_k)]
            value *= prod(prod(range(low + 1, high + 1)) for low, high in gained)
            value //= prod(prod(range(high + 1, low + 1)) for low, high in gained)
        self._last = n, k, value
        return value

    def parities(self, node: _Fan, level: int) -> int:
        return _parities(node, self.depth - level) << level


@lru_cache(maxsize=1 << 12)
def _parities(node: _Fan, levels: int) -> int:
    """Bit r is the parity of the number of nodes that are r levels below."""
    # C(a, b) is odd when b's bits are among a's, and the ballot number is a difference of two.
    r = np.arange(levels)
    a = 2 * r + node.size - 1 - bool(node.central)
    odd = r & ~a == 0
    if not node.central:
        odd ^= (r - 1) & ~a == 0
    return int.from_bytes(np.packbits(odd, bitorder="little").tobytes(), "little")
