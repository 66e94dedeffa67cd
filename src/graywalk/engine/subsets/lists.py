"""The list E(n, s) as a whole: its ranks at any size, and the moves of the short ones."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.subsets import ranks

_TILED_BELOW = 32  # n
_TILE_SETS = 500  # so that all tiles together stay in the cache
_WORTH_A_TABLE = 8  # ranks


class Subsets:
    def __init__(self, n: int, s: int) -> None:
        self.n, self.s, self.size = n, s, math.comb(n, s)

    @cached_property
    def _sizes(self) -> NDArray[np.longlong]:
        """Pascal's triangle, one line for each value of the smaller side."""
        short, long = sorted((self.s + 1, self.n - self.s + 1))
        table = np.ones((short, long), np.longlong)
        for k in range(1, short):
            table[k] = table[k - 1].cumsum()
        return table if short == self.s + 1 else np.ascontiguousarray(table.T)

    def at(self, indices: NDArray[Any]) -> NDArray[np.intc]:
        if self.size < 2**63 and len(indices) >= _WORTH_A_TABLE:
            return ranks.subsets_at(indices.astype(np.longlong), self._sizes)
        found = [self.subset(int(index)) for index in indices]
        return np.array(found, np.intc).reshape(len(indices), self.s)

    def indices(self, subsets: NDArray[Any]) -> NDArray[Any]:
        if self.size < 2**63:
            return ranks.ranks_of(np.ascontiguousarray(subsets, np.intc), self._sizes)
        return np.array([self._index(subset) for subset in subsets.tolist()], object)

    def subset(self, index: int) -> list[int]:
        n, s, size, highest = self.n, self.s, self.size, list[int]()
        while index:
            zero, one = _branch_sizes(n, s, size)
            if index < zero:
                n, size = n - 1, zero
            elif index < zero + one:
                highest.append(n - 1)
                n, s, size, index = n - 2, s - 1, one, zero + one - 1 - index
            else:
                highest += n - 1, n - 2
                n, s, size, index = n - 2, s - 2, size - zero - one, index - zero - one
        return [*range(s), *highest[::-1]]

    def _index(self, subset: Sequence[int]) -> int:
        n, s, size, index, heading = self.n, self.s, self.size, 0, 1
        while s and subset[s - 1] >= s:
            zero, one = _branch_sizes(n, s, size)
            if subset[s - 1] < n - 1:
                n, size = n - 1, zero
            elif s > 1 and subset[s - 2] == n - 2:
                n, s, size, index = n - 2, s - 2, size - zero - one, index + heading * (zero + one)
            else:
                index += heading * (zero + one - 1)
                n, s, size, heading = n - 2, s - 1, one, -heading
        return index


def _branch_sizes(n: int, s: int, size: int) -> tuple[int, int]:
    """C(n - 1, s) and C(n - 2, s - 1), given C(n, s)."""
    zero = size * (n - s) // n
    return zero, zero * s // (n - 1)


@cache
def _moves(n: int, s: int) -> NDArray[np.intc]:
    """Those of E(n, s), as pairs of the old place and the new one."""
    if not 0 < s < n:
        return np.zeros((0, 2), np.intc)
    parts: list[Any] = [_moves(n - 1, s), [(n - 2, n - 1)], _moves(n - 2, s - 1)[::-1, ::-1]]
    if s > 1:
        parts += [(s - 2, n - 2)], _moves(n - 2, s - 2)
    return np.concatenate(parts).astype(np.intc)


@cache
def tiles(lowest: int | None) -> tuple[NDArray[np.intc], NDArray[np.intc]]:
    """As `SubsetWalker` takes them, for the same `lowest`."""
    places, parts, start = np.zeros((2, _TILED_BELOW, _TILED_BELOW, 2), np.intc), [], 0
    for n in range(_TILED_BELOW):
        for s in (s for s in range(1, n) if math.comb(n, s) <= _TILE_SETS):
            for forwards, moves in enumerate((_moves(n, s)[::-1, ::-1], _moves(n, s))):
                places[forwards, n, s] = start, len(moves)
                parts.append(moves)
                start += len(moves)
    joined = np.concatenate(parts)
    return places, np.sort(joined, axis=1) if lowest is None else joined + np.intc(lowest)
