"""The lattice of order ideals of a narrow poset. Its maximal chains are the linear extensions.

The poset is cut into chains, and an ideal is held as how many elements it has of each.
"""

import random
from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.extensions.paths import count_paths
from graywalk.posets.poset import Poset
from graywalk.progress import on_count

Choose = Callable[[int, int, Callable[[int], int]], int]
"""Gives a digit for an element. It gets the largest digit, and a function that says for each how
many extensions have a smaller one."""
_BEAM = 256  # ideals that an estimate follows; it is then within a factor of about two
_MOST_COMPARISONS = 1 << 28  # ideals times the square of the chains: some seconds
_MOST_IDEALS = 1 << 21


class Ideals:
    """Cover k leads from the ideal `lower[k]` to `upper[k]`, by adding the element `added[k]`.

    Ideals are numbered by size, and covers come in the order of their lower ends.
    """

    def __init__(
        self,
        places: list[tuple[int, int]],
        taken: NDArray[Any],
        covers: tuple[NDArray[np.intc], ...],
    ) -> None:
        self._places, self._taken = places, taken
        self._lower, self._upper, self._added = covers
        self.size = int(count_paths(self._lower, self._upper, 0, len(taken), False)[-1])

    def descend(self, choose: Choose) -> list[int]:
        """Fix each element's digit in turn.

        A cover that adds element k says its digit: how many smaller numbers its ideal still lacks.
        The extensions through that cover are the paths up to it times those on from it. Then the
        covers for other digits are dropped, along with all that lie on no path.
        """
        lower, upper, added = self._lower, self._upper, self._added
        count, is_small, digits = len(self._taken), self.size < 2**63, []
        ideals = np.arange(count)
        lacking = np.zeros(count, np.intc)
        for k, (chain, place) in enumerate(self._places):
            up_to = count_paths(lower, upper, 0, count, is_small)
            on_from = count_paths(upper[::-1], lower[::-1], count - 1, count, is_small)
            own = np.flatnonzero(added == k)
            sizes = np.zeros(k + 1, up_to.dtype)
            np.add.at(sizes, lacking[lower[own]], up_to[lower[own]] * on_from[upper[own]])
            digits.append(choose(k, k, [0, *accumulate(sizes.tolist())].__getitem__))
            is_live = (up_to != 0) & (on_from != 0)
            kept = is_live[lower] & is_live[upper]
            kept[own] &= lacking[lower[own]] == digits[-1]
            number = is_live.cumsum(dtype=np.intc) - 1
            lower, upper, added = number[lower[kept]], number[upper[kept]], added[kept]
            ideals, count = ideals[is_live], int(number[-1]) + 1
            lacking = lacking[is_live] + (self._taken[ideals, chain] <= place)
        return digits


def ideals_of(poset: Poset, most: int = _MOST_IDEALS) -> Ideals | None:
    """None if they are too many."""
    chains = _chains(poset)
    most = min(most, _MOST_COMPARISONS // max(1, len(chains)) ** 2)
    if not chains or _estimate(poset, 2 * most) > 2 * most:
        return None
    n, masks = len(poset.names), [sum(1 << k for k in chain) for chain in chains]
    # An element needs so many of each chain. The element n follows every chain, and never comes.
    needs = [[(below & mask).bit_count() for mask in masks] for below in poset.below]
    needed = np.array([*needs, [n + 1] * len(chains)], np.int16)
    following = np.full((len(chains), max(map(len, chains)) + 1), n, np.intc)
    for out, chain in zip(following, chains):
        out[: len(chain)] = chain
    layers, covers, first = [np.zeros((1, len(chains)), np.int16)], [], 0
    for _ in range(n):
        layer = layers[-1]
        candidates = following[np.arange(len(chains)), layer]
        fits = [(needed[column] <= layer).all(axis=1) for column in candidates.T]
        ideals, along = np.nonzero(np.column_stack(fits))
        grown = layer[ideals]
        grown[np.arange(len(grown)), along] += 1
        keys = grown.view(f"V{grown.itemsize * len(chains)}").reshape(-1)
        distinct, numbers = np.unique(keys, return_index=True, return_inverse=True)[1:]
        covers.append((first + ideals, first + len(layer) + numbers, candidates[ideals, along]))
        layers.append(grown[distinct])
        if (first := first + len(layer)) + len(distinct) > most:
            return None
        on_count.get()(0)
    place = {k: (c, i) for c, chain in enumerate(chains) for i, k in enumerate(chain)}
    arrays = tuple(np.concatenate(part).astype(np.intc) for part in zip(*covers))
    return Ideals([place[k] for k in range(n)], np.concatenate(layers), arrays)


def _chains(poset: Poset) -> list[list[int]]:
    """Greedily: each element goes on the chain whose top is the earliest that is below it."""
    chains: dict[int, list[int]] = {}  # by their tops
    tops = 0
    for k, below in enumerate(poset.below):
        top = (fitting := below & tops) & -fitting
        chains[k] = chains.pop(top.bit_length() - 1, [])
        chains[k].append(k)
        tops ^= top | 1 << k
    return list(chains.values())


def _estimate(poset: Poset, enough: int) -> float:
    """Of the number of ideals, by Rubinstein's stochastic enumeration. It stops past `enough`.

    The `beam` is a sample of the ideals of the first k elements, and each stands for `weight`.
    """
    beam, weight, chance = [0], 1.0, random.Random(0)
    for k, below in enumerate(poset.below):
        beam += [ideal | 1 << k for ideal in beam if ideal & below == below]
        if len(beam) > 2 * _BEAM:
            weight *= len(beam) / _BEAM
            beam = chance.sample(beam, _BEAM)
        if weight * len(beam) > enough:
            break
    return weight * len(beam)
