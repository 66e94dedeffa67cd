"""A group of signed permutations as a chain of stabilisers, by the Schreier-Sims algorithm.

Points are as in `search.py`. The base is the planes from the highest down, so that the chain can
find a region's image of least mask. Unlike that of `stabilisers.py`, it is sure to be complete.
"""

import math
from collections.abc import Iterable

import numpy as np

from graywalk.arrangements.symmetry.search import Permutation


class StabiliserChain:
    """`transversals[b][p]` takes the plane b to the point p, and fixes all higher planes.

    Each element of the group is one product of such, with the highest b on the left. A known bound
    on the `order` spares the proof of completeness, once it is reached.
    """

    def __init__(self, generators: Iterable[Permutation], planes: int, most: float) -> None:
        self.planes, self._identity = planes, np.arange(2 * planes)
        self.transversals: dict[int, dict[int, Permutation]] = {}
        self._strong: list[tuple[int, Permutation]] = []
        self._unchecked: list[tuple[int, int, Permutation]] = []
        self._inverses: dict[tuple[int, int], Permutation] = {}
        for generator in generators:
            self._add(generator)
        while self._unchecked and self.order < most:
            base, point, generator = self._unchecked.pop()
            self._add(generator[self.transversals[base][point]])

    @property
    def order(self) -> int:
        return math.prod(map(len, self.transversals.values()))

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
                self._extend(base, [(p, g) for p in transversal for g in fresh], own)

    def _extend(
        self, base: int, steps: list[tuple[int, Permutation]], generators: list[Permutation]
    ) -> None:
        """Follow these steps, and all from the new points. One that closes a cycle is kept."""
        transversal = self.transversals[base]
        for point, generator in steps:
            if (image := int(generator[point])) in transversal:
                self._unchecked.append((base, point, generator))
            else:
                transversal[image] = generator[transversal[point]]
                steps += [(image, one) for one in generators]
