"""The lattice of order ideals of a narrow poset. Its maximal chains are the linear extensions.

The poset is cut into chains, and an ideal is held as how many elements it has of each.
"""

import random
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.extensions.descents import Descents
from graywalk.engine.extensions.paths import count_paths
from graywalk.posets.poset import Poset
from graywalk.progress import on_count

_BEAM = 256  # ideals that an estimate follows; it is then within a factor of about two
_MOST_COMPARISONS = 1 << 28  # ideals times the square of the chains: some seconds
_MOST_IDEALS = 1 << 21


class Ideals:
    """`covers` are three arrays: each one's lower ideal, its upper one, and the element it adds.

    Ideals are numbered by size, and covers come in the order of their lower ends.
    """

    def __init__(self, elements: int, count: int, covers: tuple[NDArray[np.intc], ...]) -> None:
        self.size = count_paths(covers[0], covers[1], count)
        self._given, self._limbs = covers, self.size.bit_length() // 64 + 1
        self._count, self._elements = count, elements
        self.work = len(covers[0]) * elements
        """About what one descent costs, in nanoseconds."""

    @cached_property
    def _by_turn(self) -> tuple[NDArray[np.intc], NDArray[np.intc]]:
        """The `covers` and the `starts` of `Descents`."""
        lower, upper, added = self._given
        turns = np.full(self._count, self._elements, np.intc)
        np.minimum.at(turns, lower, added)
        order = np.argsort(turns[lower], kind="stable")
        starts = np.searchsorted(turns[lower][order], np.arange(self._elements + 1))
        return np.column_stack([lower, upper, added, turns[upper]])[order], starts.astype(np.intc)

    def _descend(self, limbs: NDArray[Any], digits: NDArray[np.intc], to_digits: bool) -> None:
        Descents(*self._by_turn, self._count, self._limbs).descend(limbs, digits, to_digits)

    def digits_at(self, indices: Sequence[int]) -> NDArray[np.intc]:
        """A row for the extension at each."""
        limbs = bytearray(b"".join(index.to_bytes(8 * self._limbs, "little") for index in indices))
        digits = np.zeros((len(indices), self._elements), np.intc)
        self._descend(np.frombuffer(limbs, "Q").reshape(-1, self._limbs), digits, True)
        return digits

    def indices_of(self, digits: NDArray[np.intc]) -> list[int]:
        """The inverse."""
        self._descend(limbs := np.zeros((len(digits), self._limbs), "Q"), digits, False)
        return [int.from_bytes(own.tobytes(), "little") for own in limbs]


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
    arrays = tuple(np.concatenate(part).astype(np.intc) for part in zip(*covers))
    return Ideals(n, first + 1, arrays)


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
