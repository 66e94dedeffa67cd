"""A chain of stabilisers for a group of permutations, from random elements.

A few uniform elements generate a group with high probability, and each gives a uniform element of a
stabiliser when it is divided by its coset's representative. At worst the chain is a subgroup's.
"""

import random
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_POOL = 20  # random elements, which is more than the ranks of the groups that we meet
_MIXING = 12  # products for each of them


class Stabilisers(NamedTuple):
    """As `engine/flats/images.py` takes them."""

    level_start: NDArray[np.intc]
    orbit_points: NDArray[np.intc]
    towards: NDArray[np.short]
    back: NDArray[np.short]


def orbit_numbers(permutations: NDArray[Any]) -> NDArray[np.intp]:
    """For each point, the least of its orbit."""
    least = np.arange(permutations.shape[1])
    while ((lower := np.minimum(least, least[permutations].min(axis=0))) != least).any():
        least = lower[lower]
    return least


def stabilisers(generators: Sequence[NDArray[Any]]) -> Stabilisers:
    """Each base point has the shortest orbit that is left, since images cost their lengths."""
    draw, count = random.Random(0).random, len(generators[0])
    spare = [generators[k % len(generators)] for k in range(max(_POOL, 2 * len(generators)))]
    pool = _random_elements(list(_random_elements(spare, draw)), draw)
    starts, points = [0], []
    towards: list[NDArray[Any]] = []
    while (sizes := np.bincount(orbit_numbers(pool))).max() > 1:
        base = int(np.where(sizes > 1, sizes, count + 1).argmin())
        reaching, waiting, images = {base: np.arange(count)}, [base], pool.T.tolist()
        for point in waiting:
            for element, image in zip(pool, images[point]):
                if image not in reaching:
                    reaching[image] = element[reaching[point]]
                    waiting.append(image)
        # New ones, since many of the old are representatives themselves.
        fresh = _random_elements(list(pool), draw)
        pool = np.array([np.argsort(reaching[element[base]])[element] for element in fresh])
        points += waiting
        towards += reaching.values()
        starts.append(len(points))
    forwards = np.array(towards, np.short).reshape(-1, count)
    back = np.argsort(forwards, axis=1, kind="stable").astype(np.short)
    return Stabilisers(np.array(starts, np.intc), np.array(points, np.intc), forwards, back)


def _random_elements(pool: list[NDArray[Any]], draw: Callable[[], float]) -> NDArray[Any]:
    """By product replacement, which keeps the group that they generate."""
    for step in range(_MIXING * len(pool)):
        one = step % len(pool)
        pool[one] = pool[one][pool[one - 1 - int(draw() * (len(pool) - 1))]]
    return np.array(pool)
