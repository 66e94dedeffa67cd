"""Quotientopes of types A and B, as sums of the shard polytopes of the arcs that are kept.

The construction is that of "Shard polytopes" by Padrol, Pilaud and Ritter. An arc's polytope has a
point for each way to open and close brackets in turn along it. Its low end and the values on its
left may open one, and the others may close one. The point is 1 where one opens and -1 where it
closes.
"""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.output.streaming import row_blocks
from graywalk.lattices.arcs import Arc, ArcCongruence
from graywalk.orders.class_bottoms import PermutationBottoms
from graywalk.orders.plain_changes import PlainChanges
from graywalk.polytopes.zonotopes import positions

_ROWS = 1 << 13


def quotientope(congruence: ArcCongruence) -> Iterator[NDArray[Any]]:
    """Blocks of vertices. The identity's is (1, ..., n), as in the permutahedron."""
    lattice, n = congruence.lattice, congruence.lattice.n
    kept = list(map(lattice.public, lattice.shards(congruence)))
    cursor = PermutationBottoms(PlainChanges(n, lattice.signed), congruence).cursor(0, False)
    for block in row_blocks(cursor, sys.maxsize, _ROWS, (n,), narrowest(n)):
        heights = np.ascontiguousarray(positions(block).T)
        vertices = np.zeros_like(heights)
        for arc in kept:
            _add_highest_point(vertices, arc, heights)
        yield vertices.T + np.arange(1, n + 1)


def _add_highest_point(vertices: NDArray[Any], arc: Arc, heights: NDArray[Any]) -> None:
    """For each column of heights, find the best brackets forwards and read them off backwards."""
    values = [value for value in range(arc.low, arc.high + 1) if value]
    opens = [value == arc.low or value in arc.left for value in values]
    best = [np.zeros_like(heights[0]), np.full_like(heights[0], -(1 << 40))]  # closed, open
    used = []
    for value, opening in zip(values, opens):
        gain = heights[abs(value) - 1] * (1 if opening == (value > 0) else -1)
        used.append(best[not opening] + gain > best[opening])
        best[opening] = np.maximum(best[opening], best[not opening] + gain)
    is_open = np.zeros(heights.shape[1], bool)
    for value, opening, better in zip(values[::-1], opens[::-1], used[::-1]):
        taken = better & (is_open == opening)
        vertices[abs(value) - 1] += taken * (1 if opening == (value > 0) else -1)
        is_open ^= taken
