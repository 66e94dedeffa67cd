"""The conjugacy classes of a group that is small enough to keep a number for each element."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.symmetry.search import Permutation
from graywalk.arrangements.symmetry.stabiliser_chains import StabiliserChain

_AT_ONCE = 1 << 16  # elements


def conjugacy_classes(
    chain: StabiliserChain, generators: Sequence[Permutation]
) -> list[tuple[Permutation, int]]:
    """An element of each, and its size. They are the orbits of conjugation by the generators."""
    from scipy.sparse import coo_array, csgraph

    elements, order = _Elements(chain), chain.order
    classes = np.arange(order)
    for generator in generators if order > 1 else ():
        # The conjugate h g h⁻¹ takes the base point b to h(g(h⁻¹(b))).
        sources = generator.argsort()[elements.base]
        batches = np.array_split(np.arange(order), 1 + order // _AT_ONCE)
        conjugates = np.concatenate(
            [elements.numbers(generator[elements.images(at, sources)]) for at in batches]
        )
        joins = coo_array((np.ones(order, bool), (classes, classes[conjugates])), (order, order))
        classes = csgraph.connected_components(joins, directed=False)[1][classes]
    _, firsts, sizes = np.unique(classes, return_index=True, return_counts=True)
    return list(zip(elements.images(firsts, np.arange(chain.points)), sizes.tolist()))


class _Elements:
    """An element's number has a digit for its factor from each level, the first level's lowest.

    `_places[level]` has the digit for each image of that level's base point.
    """

    def __init__(self, chain: StabiliserChain) -> None:
        self.base = sorted(chain.transversals, reverse=True)
        levels = [chain.transversals[base] for base in self.base]
        self._moves = [np.array(list(level.values())) for level in levels]
        self._inverses = [moves.argsort(axis=1) for moves in self._moves]
        self._places = np.zeros((len(levels), chain.points), np.intp)
        for places, level in zip(self._places, levels):
            places[list(level)] = range(len(level))
        self._units = np.cumprod([1, *map(len, levels)])[:-1]

    def images(self, numbers: NDArray[Any], points: NDArray[Any]) -> NDArray[Any]:
        """Of these points, with a row for each element."""
        images = np.tile(points, (len(numbers), 1))
        for moves, unit in zip(self._moves[::-1], self._units[::-1]):
            images = moves[(numbers // unit % len(moves))[:, None], images]
        return images

    def numbers(self, images: NDArray[Any]) -> NDArray[Any]:
        """Of the elements with these images of the base."""
        numbers = np.zeros(len(images), np.intp)
        for places, inverses, unit in zip(self._places, self._inverses, self._units):
            digits = places[images[:, 0]]
            numbers += unit * digits
            images = inverses[digits[:, None], images[:, 1:]]
        return numbers
