"""The flats of an arrangement, each once and in little memory, and the faces that lie on them."""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from graywalk import limits
from graywalk.arrangements.counting import polynomial
from graywalk.arrangements.counting.by_restrictions import for_unit_restrictions
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.linear_algebra.echelon import Echelon
from graywalk.arrangements.products import factor_echelons
from graywalk.engine.cones.counting.flat_walker import FlatWalker
from graywalk.engine.cones.counting.unit_restrictions import UnitRestrictions

if TYPE_CHECKING:
    import networkx

Flat = tuple[int, ...]

_AT_ONCE = 256


def flat_walker(echelon: Echelon, rank: int, is_affine: bool) -> FlatWalker:
    return FlatWalker(UnitRestrictions(*for_unit_restrictions(echelon)), rank, is_affine)


def flats(hyperplanes: Hyperplanes, rank: int | None) -> Iterator[Flat]:
    ranks = [k for k in range(hyperplanes.rank + 1) if rank in (None, k)]
    return chain.from_iterable(_of_rank(hyperplanes, k) for k in ranks)


def _of_rank(hyperplanes: Hyperplanes, rank: int) -> Iterator[Flat]:
    number = {row: plane for plane, row in enumerate(hyperplanes.planes)}
    planes = [number.get(first, -1) for first in hyperplanes.copies.first[: hyperplanes.width]]
    if not rank:
        return iter([()])
    if rank == hyperplanes.rank and not hyperplanes.affine:
        return iter([tuple(row for row, plane in enumerate(planes) if plane >= 0)])
    walker = flat_walker(hyperplanes.echelon, rank, hyperplanes.affine)
    plane_of_row = np.array(planes, np.intc)
    return chain.from_iterable(iter(lambda: walker.flats(plane_of_row, _AT_ONCE), []))


def f_vector(hyperplanes: Hyperplanes) -> tuple[int, ...]:
    """A face of a product is one of each factor."""
    own = (
        [
            _faces(hyperplanes, echelon, k)
            for k in range(echelon.unit.shape[1] - hyperplanes.affine, -1, -1)
        ]
        for echelon in factor_echelons(hyperplanes)
    )
    return tuple(map(int, reduce(polynomial.multiply, own, [1])))


def is_simplicial(hyperplanes: Hyperplanes) -> bool:
    """Of hyperplanes with a common point.

    No region has fewer walls than the rank, and each wall lies between two regions.
    """
    return all(
        (rank := echelon.unit.shape[1] - hyperplanes.affine) < 3
        or 2 * _faces(hyperplanes, echelon, 1) == rank * _faces(hyperplanes, echelon, 0)
        for echelon in factor_echelons(hyperplanes)
    )


def _faces(whole: Hyperplanes, factor: Echelon, codimension: int) -> int:
    """Each face is a region of the restriction to the flat that it spans."""
    if codimension == factor.unit.shape[1]:
        return 1
    if codimension:
        return flat_walker(factor, codimension, whole.affine).regions_on_all() // (1 + whole.affine)
    if factor is whole.echelon:
        return whole.count_regions() or 0
    return sum(polynomial.whitney_numbers(factor, math.inf, None) or ()) // (1 + whole.affine)


def intersection_poset(hyperplanes: Hyperplanes) -> "networkx.DiGraph":
    """Möbius values are by Weisner's theorem.

    That of a flat is minus the sum of those that it covers and that do not lie in its first row.
    """
    import networkx

    poset = networkx.DiGraph()
    below: dict[Flat, int] = {}
    for rank in range(hyperplanes.rank + 1):
        level = []
        for flat in _of_rank(hyperplanes, rank):
            level.append(flat)
            limits.GRAPH_NODES.check(len(poset) + len(level), "the intersection poset")
        moebius, covers = [int(not rank)] * len(level), []
        for flat, above in zip(below, _supersets(list(below), level, hyperplanes.width)):
            for k in above:
                covers.append((flat, level[k]))
                if level[k][:1] != flat[:1]:
                    moebius[k] -= below[flat]
        below = dict(zip(level, moebius))
        poset.add_nodes_from((flat, {"rank": rank, "moebius": mu}) for flat, mu in below.items())
        poset.add_edges_from(covers)
    return poset


def _supersets(lower: list[Flat], upper: list[Flat], width: int) -> Iterator[list[int]]:
    """For each lower flat, the places of the upper ones that have all its rows."""
    has_row = np.zeros((width, len(upper) + -len(upper) % 64), bool)
    for place, flat in enumerate(upper):
        has_row[flat, place] = True
    words: Any = np.packbits(has_row, axis=1, bitorder="little").view(np.uint64)
    for flat in lower:
        if not flat:
            yield list(range(len(upper)))
            continue
        common = np.bitwise_and.reduce(words[flat,])
        used = common.nonzero()[0]
        bits = np.unpackbits(common[used].view(np.uint8), bitorder="little").nonzero()[0]
        yield (64 * used[bits >> 6] + (bits & 63)).tolist()
