"""A lattice quotient as the table of its classes' bottoms."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Crossed = NDArray[np.bool_]
Words = NDArray[np.uint64]


def packed(crossed: Crossed) -> Words:
    octets = np.packbits(crossed, -1, "little")
    padding = [(0, 0)] * (crossed.ndim - 1) + [(0, 8 - octets.shape[-1] % 8)]
    return np.ascontiguousarray(np.pad(octets, padding)).view("<u8")


def in_rising_order(crossed: Crossed) -> NDArray[np.intp]:
    """By how many columns are crossed, and then by which. It fixes the order of a quotient."""
    return np.lexsort([*packed(crossed).T, crossed.sum(axis=1)])


def least_above(regions: Words, wanted: Words) -> int:
    """The first of some regions in rising order that has crossed all of these."""
    return int((regions & wanted == wanted).all(axis=1).argmax())


def greatest_below(regions: Words, allowed: Words) -> int:
    return len(regions) - 1 - int((regions[::-1] & allowed == regions[::-1]).all(axis=1).argmax())


class Classes(ABC):
    """The `bottoms` are in rising order. Each of the `covers` is a lower class and an upper one.

    `walls` has the first column of the hyperplane between those two.
    """

    bottoms: Crossed
    covers: NDArray[Any]
    walls: NDArray[Any]

    @cached_property
    def _words(self) -> Words:
        return packed(self.bottoms)

    def class_of(self, region: Crossed) -> int:
        return greatest_below(self._words, packed(region))

    def join(self, one: int, other: int) -> int:
        return least_above(self._words, self._words[one] | self._words[other])

    def meet(self, one: int, other: int) -> int:
        return greatest_below(self._words, self._words[one] & self._words[other])

    @abstractmethod
    def members(self, number: int) -> Crossed:
        """In rising order."""

    def top(self, number: int) -> Crossed:
        return self.members(number)[-1]  # type: ignore[no-any-return]
