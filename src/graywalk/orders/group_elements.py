"""The elements of a reflection group as sign vectors: their words, walls and weak order."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.coxeter.root_systems import RootSystem
from graywalk.code.extras import Reflections
from graywalk.code.order import Row
from graywalk.orders.regions.sign_vectors import Bits


class GroupElements(Reflections):
    """A row has -1 for each root that is an inversion."""

    def __init__(self, system: RootSystem) -> None:
        self._system, self.rank = system, system.rank

    @cached_property
    def roots(self) -> tuple[tuple[Any, ...], ...]:  # type: ignore[override]
        return self._system.roots

    @property
    def diagram(self) -> tuple[NDArray[np.intc], NDArray[Any]]:
        return self._system.diagram

    @property
    def reflections(self) -> NDArray[np.intp]:
        return self._system.reflections

    @property
    def levels(self) -> NDArray[np.intp] | None:
        return self._system.levels

    def walls(self, row: Row) -> list[int]:
        """The images of the simple roots, up to their signs."""
        return list((self._images_of_simple_roots(row) >> 1).tolist())

    def _images_of_simple_roots(self, row: Row) -> NDArray[np.intp]:
        """As signed roots."""
        simple = 2 * np.arange(self.rank)
        for reflection in self.word(row)[::-1]:
            simple = self._system.reflections[reflection, simple]
        return simple

    def heights(self, row: Row) -> NDArray[Any]:
        images = self._images_of_simple_roots(row)
        heights = self._system.heights[images >> 1] * (1 - 2 * (images & 1))
        return np.append(heights, [0] * 3).astype(self.diagram[1].dtype)

    def word(self, row: Row) -> tuple[int, ...]:
        """Of all reduced words, the first in lexicographic order."""
        return self._common_prefix([row])

    def _common_prefix(self, rows: Sequence[Row]) -> tuple[int, ...]:
        """A word of the greatest element below all these. The simple roots come first."""
        word, negative = [], (np.array(rows, np.int8) < 0).view(np.uint8)
        while (shared := negative[:, : self.rank].all(axis=0)).any():
            word.append(first := int(shared.argmax()))
            negative = self._reflected(first, negative)
        return tuple(word)

    def _reflected(self, simple: int, negative: Bits) -> Bits:
        """The inversions after multiplying by a simple reflection on the left."""
        images = self._system.reflections[simple, ::2]
        return negative[..., images >> 1] ^ (images & 1).astype(np.uint8)

    def element(self, word: Sequence[int]) -> Row:
        negative = np.zeros(len(self._system.vectors), np.uint8)
        for simple in reversed(word):
            negative = self._reflected(simple, negative)
        return list((1 - 2 * negative.view(np.int8)).tolist())

    def meet(self, row: Row, other: Row) -> Row:
        return self.element(self._common_prefix([row, other]))
