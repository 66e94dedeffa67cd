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
    """The `regions` x, y and z: x and y share a class, but their joins or meets with z do not."""

    operation: str
    regions: list[Any]


def breach_among(
    classes: NDArray[Any],
    crossed: NDArray[Any],
    by_rank: NDArray[Any],
    lower: NDArray[Any],
    upper: NDArray[Any],
) -> Breach | None:
    """`classes` has each region's, numbered from 0, and `crossed` a row of bit masks for each.

    `by_rank` has the regions in rising order, and `lower` and `upper` the ends of all covers.
    """
    regions = np.arange(len(classes))
    # An end of a class that is not beyond z is one whose meet, or join, with z leaves z's class.
    for operation, inwards, start, stop, beyond in (
        ("meet", by_rank, lower, upper, crossed),
        ("join", by_rank[::-1], upper, lower, ~crossed),
    ):
        end = inwards[np.unique(classes[inwards], return_index=True)[1]][classes]
        for x, y, z in ((end, regions, end), (stop, end[stop], end[start])):
            for first in range(0, len(x), 1 << 18):
                part = slice(first, first + (1 << 18))
                is_past = (beyond[z[part]] & ~beyond[y[part]] != 0).any(axis=1)
                for i in np.flatnonzero(is_past)[:1] + first:
                    return Breach(operation, [int(w[i]) for w in (x, y, z)])
    return None


def congruence_with(lattice: GeneratingLattice, classes: NDArray[Any]) -> Congruence | Breach:
    """For a tower. The regions of a breach are given by their places."""
    tables = lattice.tables
    (covers,) = deque(tables.covers(), maxlen=1)
    by_rank, crossed = np.argsort(tables.ranks(), kind="stable"), tables.crossed()[:, None]
    if (breach := breach_among(classes, crossed, by_rank, covers.lower, covers.upper)) is not None:
        return breach._replace(regions=list(map(tables.places, breach.regions)))
    edges = np.unique(covers.edge[classes[covers.lower] == classes[covers.upper]])
    shards = set()
    for level, node, edge in map(tables.locate, edges.tolist()):
        shards.add(lattice.shard(Fibre(level, node, tables.orders[level][node].tolist()), edge))
    return lattice.generate(shards)
