"""The symmetries of a product: those of each factor, and the exchanges of like factors."""

import math
from collections.abc import Sequence

import numpy as np

from graywalk.arrangements.linear_algebra.echelon import Echelon
from graywalk.arrangements.symmetry.planes import of_planes
from graywalk.arrangements.symmetry.search import Permutation


def of_product(
    echelon: Echelon, factors: Sequence[list[int]], kinds: list[int]
) -> tuple[int, list[Permutation]]:
    """The order and the generators. Factors may share their last plane, which is then fixed."""
    classes: list[_Class] = []
    for planes in factors:
        if not any(alike.takes(planes) for alike in classes):
            classes.append(_Class(echelon, planes, kinds))
    generators = [generator for alike in classes for generator in alike.generators]
    return math.prod(alike.order for alike in classes), generators


class _Class:
    """The symmetries of the `_first` factor, and an exchange of it with each that has joined."""

    def __init__(self, echelon: Echelon, first: list[int], kinds: list[int]) -> None:
        self._echelon, self._first, self._kinds, self._size = echelon, first, np.array(kinds), 1
        self._own_order, self.generators = self._symmetries(first)

    @property
    def order(self) -> int:
        return int(self._own_order**self._size * math.factorial(self._size))

    def _points(self, planes: list[int]) -> Permutation:
        return np.concatenate([planes, np.add(planes, len(self._kinds) // 2)])

    def _symmetries(self, planes: list[int]) -> tuple[int, list[Permutation]]:
        """Of these planes alone, as permutations of all points."""
        points = self._points(planes)
        order, found = of_planes(self._echelon.of_some(planes), self._kinds[points].tolist())
        generators = [np.arange(len(self._kinds)) for _ in found]
        for generator, own in zip(generators, found):
            generator[points] = points[own]
        return order, generators

    def takes(self, planes: list[int]) -> bool:
        """Let a factor join, if some symmetry of the two exchanges them."""
        if sorted(self._kinds[self._points(planes)]) != sorted(
            self._kinds[self._points(self._first)]
        ):
            return False
        for generator in self._symmetries(sorted({*self._first, *planes}))[1]:
            if generator[self._first[0]] in self._points(planes):
                self.generators.append(generator)
                self._size += 1
                return True
        return False
