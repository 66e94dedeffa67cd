"""The elements of a reflection group as sign vectors, in a cycle of simple reflections."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.arrangement import Arrangement, hyperplanes_of
from graywalk.arrangements.coxeter.root_systems import RootSystem
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.code.extras import Reflections
from graywalk.code.flip_type import FlipType
from graywalk.code.order import Row
from graywalk.engine import Cursor, Tree
from graywalk.engine.even.toggles import Toggles
from graywalk.errors import GraywalkError, InputError
from graywalk.lattices.coset_cycles import Cycle, Edges, coset_cycle
from graywalk.orders.flip_types import BareFlips
from graywalk.orders.sign_vectors import Bits, Encoding
from graywalk.orders.toggled import Toggled

_CELLS = 1 << 18


class CosetTour(Toggled, Reflections, Tree):
    has_quick_indices = True

    def __init__(self, system: RootSystem) -> None:
        self.tree, self._system, self.encoding = self, system, Encoding.SIGNS
        self.width, self.rank = len(system.vectors), system.rank
        self.first = np.arange(self.width)

    @property
    def size(self) -> int:
        return self._system.order

    @cached_property
    def _numbered_cycle(self) -> tuple[Cycle, NDArray[np.intp]]:
        """It takes seconds in the highest ranks, so it waits until it is needed."""
        return coset_cycle(self._system.reflections, self._system.tower)

    @property
    def _cycle(self) -> Cycle:
        return self._numbered_cycle[0]

    @property
    def _roots(self) -> NDArray[np.intp]:
        return self._numbered_cycle[1]

    @cached_property
    def _numbers(self) -> NDArray[np.intp]:
        return np.argsort(self._roots)

    @property
    def roots(self) -> tuple[tuple[Any, ...], ...]:  # type: ignore[override]
        return self._system.roots

    @cached_property
    def hyperplanes(self) -> Hyperplanes:  # type: ignore[override]
        return hyperplanes_of(Arrangement(self.roots))

    def _batches(self, items: NDArray[Any]) -> list[NDArray[Any]]:
        return np.array_split(items, 1 + len(items) * self.width // _CELLS)

    def _negative_at(self, indices: NDArray[Any]) -> Bits:
        found = map(self._cycle.inversions, self._batches(indices))
        return np.concatenate([batch.take(self._numbers, axis=1) for batch in found])

    def take(self, indices: NDArray[Any]) -> NDArray[Any]:
        return self.encoding.encode(self._negative_at(indices)).view(np.int8)

    def indices(self, rows: NDArray[Any]) -> NDArray[Any]:
        inversions = (rows < 0).view(np.uint8).take(self._roots, axis=1)
        found = np.concatenate(list(map(self._cycle.indices, self._batches(inversions))))
        return np.where((self.take(found) == rows).all(axis=1), found, -1)

    def distances(self, rows: NDArray[Any], others: NDArray[Any]) -> NDArray[Any]:
        return (rows != others).sum(axis=1)  # type: ignore[no-any-return]

    @cached_property
    def flip_type(self) -> FlipType:  # type: ignore[override]
        return BareFlips(self._system.rank, lambda row, k: self.crossed(row, self._walls(row)[k]))

    def walls(self, row: Row) -> tuple[int, ...]:
        return tuple(sorted(self._walls(row)))

    def _walls(self, row: Row) -> list[int]:
        """The images of the simple roots, up to their signs."""
        return list((self._images_of_simple_roots(row) >> 1).tolist())

    def _images_of_simple_roots(self, row: Row) -> NDArray[np.intp]:
        """As signed roots."""
        simple = 2 * np.arange(self.rank)
        for reflection in self.word(row)[::-1]:
            simple = self._system.reflections[reflection, simple]
        return simple

    @property
    def diagram(self) -> tuple[NDArray[np.intc], NDArray[Any]]:
        return self._system.diagram

    def heights(self, row: Row) -> NDArray[Any]:
        """Where the numbers game stands at this element."""
        images = self._images_of_simple_roots(row)
        heights = self._system.heights[images >> 1] * (1 - 2 * (images & 1))
        return np.append(heights, [0] * 3).astype(self.diagram[1].dtype)

    def bounding(self, row: Row) -> tuple[int, ...]:
        return self.walls(row)

    def word(self, row: Row) -> tuple[int, ...]:
        """Of all reduced words, the first in lexicographic order."""
        return self._common_prefix(self.negative(row)[None])

    def _common_prefix(self, negative: Bits) -> tuple[int, ...]:
        """A word of the greatest element below all these. The simple roots come first."""
        word = []
        while (shared := negative[:, : self.rank].all(axis=0)).any():
            word.append(first := int(shared.argmax()))
            negative = self._reflected(first, negative)
        return tuple(word)

    def _reflected(self, simple: int, negative: Bits) -> Bits:
        """The inversions after multiplying by a simple reflection on the left."""
        images = self._system.reflections[simple, ::2]
        return negative[..., images >> 1] ^ (images & 1).astype(np.uint8)

    def element(self, word: Sequence[int]) -> Row:
        negative = np.zeros(self.width, np.uint8)
        for simple in reversed(word):
            negative = self._reflected(simple, negative)
        return self.row_of(negative)

    def meet(self, row: Row, other: Row) -> Row:
        return self.element(
            self._common_prefix(np.array([self.negative(row), self.negative(other)]))
        )

    def why_no_lattice(self) -> GraywalkError:
        return InputError(
            "reflection_group has no lattice methods but leq, join, meet and hasse; types A and B "
            "have quotients as permutations and signed_permutations"
        )

    def _edges(self, index: int, backwards: bool, base: NDArray[Any] | None) -> Iterator[Edges]:
        """Round and round, since the last row too is written by crossing an edge."""
        start, stop = (0, index or self.size) if backwards else (index, self.size)
        while True:
            yield from self._cycle.edges(start, stop, base, -1 if backwards else 1)
            start, stop = 0, self.size

    def flip_cursor(self, index: int, backwards: bool) -> Cursor:
        return _Flips(self._edges(index, backwards, None))

    def toggled_cursor(
        self,
        index: int,
        backwards: bool,
        format_row: Callable[[Bits], Bits],
        toggles: tuple[Any, Bits],
    ) -> Cursor:
        row = format_row(self._negative_at(np.array([index], object))[0])
        changes = *toggles, np.full(self.width, -1, np.intc)
        return _Rows(self.crossing_cursor(index, backwards), Toggles(row, changes))

    def crossing_cursor(self, index: int, backwards: bool) -> "_Flips":
        """Its rows are the columns that change.

        The outermost base turns signed roots into those.
        """
        return _Flips(self._edges(index, backwards, self._roots.repeat(2).astype(np.intc)))


class _Flips:
    def __init__(self, pieces: Iterator[Edges]) -> None:
        self._pieces, self._rest = pieces, np.zeros(0, np.intc)

    def write_rows(self, out: Any, count: int) -> int:
        room, piece = out[: 4 * count].view(np.intc), self._rest
        while len(piece) < len(room):
            room[: len(piece)] = piece
            room, piece = room[len(piece) :], next(self._pieces)
        room[:], self._rest = piece[: len(room)], piece[len(room) :]
        return count


class _Rows:
    def __init__(self, crossed: _Flips, toggles: Any) -> None:
        self._crossed, self._toggles = crossed, toggles

    def write_rows(self, out: Any, count: int) -> int:
        self._crossed.write_rows(memory := np.empty(4 * count, np.uint8), count)
        self._toggles.write_rows(out, memory.view(np.intc))
        return count
