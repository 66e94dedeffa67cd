"""Whether a partition of all regions is a congruence.

It is one exactly when each class has a least and a greatest region, and both rise along each cover.
"""

from collections import deque
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.lattices.congruence import Congruence, GeneratingLattice
from graywalk.lattices.lattice import Fibre


class Breach(NamedTuple):
    """Places of regions: x and y share a class, but their joins or meets with z do not."""

    operation: str
    x: list[int]
    y: list[int]
    z: list[int]


def congruence_with(lattice: GeneratingLattice, classes: NDArray[Any]) -> Congruence | Breach:
    """`classes` has each region's class, and those are numbered from 0."""
    tables = lattice.tables
    (covers,) = deque(tables.covers(), maxlen=1)
    crossed, regions = tables.crossed(), np.arange(tables.size)
    by_rank = np.argsort(tables.ranks(), kind="stable")
    # An end of a class that is not beyond z is one whose meet, or join, with z leaves z's class.
    for operation, inwards, start, stop, beyond in (
        ("meet", by_rank, covers.lower, covers.upper, crossed),
        ("join", by_rank[::-1], covers.upper, covers.lower, ~crossed),
    ):
        end = inwards[np.unique(classes[inwards], return_index=True)[1]][classes]
        for x, y, z in ((end, regions, end), (stop, end[stop], end[start])):
            for first in range(0, len(x), 1 << 18):
                part = slice(first, first + (1 << 18))
                for i in np.flatnonzero(beyond[z[part]] & ~beyond[y[part]])[:1] + first:
                    return Breach(operation, *(tables.places(int(w[i])) for w in (x, y, z)))
    edges = np.unique(covers.edge[classes[covers.lower] == classes[covers.upper]])
    shards = set()
    for level, node, edge in map(tables.locate, edges.tolist()):
        shards.add(lattice.shard(Fibre(level, node, tables.orders[level][node].tolist()), edge))
    return lattice.generate(shards)
