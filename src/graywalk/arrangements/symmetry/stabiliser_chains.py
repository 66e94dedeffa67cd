"""A group of permutations as a chain of stabilisers."""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.symmetry.search import Permutation

Step = tuple[int, Permutation]
"""A point, and a generator to apply to it."""
_POOL = 20  # random elements, which is more than the ranks of the groups that we meet
_MIXING = 12  # products for each of them


class StabiliserChain:
    """`transversals[b][p]` takes the base point b to p, and fixes the base points before b.

    Each element of the group is one product of such, with the first base point on the left.
    """

    def __init__(self, points: int) -> None:
        self.points, self._identity = points, np.arange(points)
        self.transversals: dict[int, dict[int, Permutation]] = {}

    @property
    def order(self) -> int:
        return math.prod(map(len, self.transversals.values()))

    def _extend(
        self, base: int, steps: list[Step], generators: Sequence[Permutation]
    ) -> Iterator[Step]:
        """Follow these steps, and all from the new points. It yields each that closes a cycle."""
        transversal = self.transversals.setdefault(base, {base: self._identity})
        for point, generator in steps:
            if (image := generator.item(point)) in transversal:
                yield point, generator
            else:
                transversal[image] = generator[transversal[point]]
                steps += [(image, one) for one in generators]

    def as_arrays(self) -> tuple[NDArray[Any], ...]:
        """As `engine/flats/images.py` takes them, with the levels in the order that they came."""
        levels = self.transversals.values()
        starts = np.cumsum([0, *map(len, levels)], dtype=np.intc)
        points = np.array([point for level in levels for point in level], np.intc)
        towards = np.array([move for level in levels for move in level.values()], np.short)
        towards = towards.reshape(-1, len(self._identity))
        return starts, points, towards, np.argsort(towards, axis=1, kind="stable").astype(np.short)


class LikelyChain(StabiliserChain):
    """From random elements, which is quick. At worst it is the chain of a subgroup.

    A few uniform elements generate a group with high probability, and each gives a uniform element
    of a stabiliser when it is divided by its coset's representative. Each base point has the
    shortest orbit that is left, since a flat's image costs their lengths.
    """

    def __init__(self, generators: Sequence[Permutation]) -> None:
        super().__init__(count := len(generators[0]))
        draw = random.Random(0).random
        spare = [generators[k % len(generators)] for k in range(max(_POOL, 2 * len(generators)))]
        pool = _random_elements(_random_elements(spare, draw), draw)
        while (sizes := np.bincount(orbit_numbers(np.array(pool)))).max() > 1:
            base = int(np.where(sizes > 1, sizes, count + 1).argmin())
            for _ in self._extend(base, [(base, element) for element in pool], pool):
                if len(self.transversals[base]) == sizes[base]:
                    break
            # New ones, since many of the old are representatives themselves.
            fresh, reaching = _random_elements(pool, draw), self.transversals[base]
            pool = [np.argsort(reaching[element[base]])[element] for element in fresh]


class CompleteChain(StabiliserChain):
    """Of signed permutations of planes, by the Schreier-Sims algorithm.

    Points are as in `search.py`. The base is the planes from the highest down, so that the chain
    can find a region's image of least mask. A known bound on the `order` spares the proof of
    completeness, once it is reached.
    """

    def __init__(self, generators: Iterable[Permutation], planes: int, most: float) -> None:
        super().__init__(2 * planes)
        self.planes = planes
        self._strong: list[Step] = []
        self._unchecked: list[tuple[int, int, Permutation]] = []
        self._inverses: dict[tuple[int, int], Permutation] = {}
        for generator in generators:
            self._add(generator)
        while self._unchecked and self.order < most:
            base, point, generator = self._unchecked.pop()
            self._add(generator[self.transversals[base][point]])

    def __contains__(self, element: Permutation) -> bool:
        return self._sifted(element) is None

    def _sifted(self, element: Permutation) -> tuple[int, Permutation] | None:
        """What is left after dividing by representatives, with the highest plane that it moves."""
        while len(moved := (element != self._identity)[: self.planes].nonzero()[0]):
            base = int(moved[-1])
            if (point := int(element[base])) not in self.transversals.get(base, ()):
                return base, element
            if (base, point) not in self._inverses:
                self._inverses[base, point] = self.transversals[base][point].argsort()
            element = self._inverses[base, point][element]
        return None

    def _add(self, element: Permutation) -> None:
        if (rest := self._sifted(element)) is None:
            return
        self._strong.append(rest)
        is_new = rest[0] not in self.transversals
        self.transversals.setdefault(rest[0], {rest[0]: self._identity})
        for base, transversal in self.transversals.items():
            if base >= rest[0]:
                own = [generator for top, generator in self._strong if top <= base]
                fresh = own if is_new and base == rest[0] else [rest[1]]
                closing = self._extend(base, [(p, g) for p in transversal for g in fresh], own)
                self._unchecked += [(base, *step) for step in closing]


def orbit_numbers(permutations: NDArray[Any]) -> NDArray[np.intp]:
    """For each point, the least of its orbit."""
    least = np.arange(permutations.shape[1])
    while ((lower := np.minimum(least, least[permutations].min(axis=0))) != least).any():
        least = lower[lower]
    return least


def _random_elements(pool: Sequence[Permutation], draw: Callable[[], float]) -> list[Permutation]:
    """By product replacement, which keeps the group that they generate."""
    pool = list(pool)
    for step in range(_MIXING * len(pool)):
        one = step % len(pool)
        pool[one] = pool[one][pool[one - 1 - int(draw() * (len(pool) - 1))]]
    return pool
