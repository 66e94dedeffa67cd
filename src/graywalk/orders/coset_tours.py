"""The elements of a reflection group as sign vectors, in a cycle of simple reflections."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.arrangement import Arrangement, hyperplanes_of
from graywalk.arrangements.coxeter.root_systems import RootSystem
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.code.extras import Block, Indices
from graywalk.code.flip_type import FlipType
from graywalk.code.order import Row
from graywalk.engine import Tree
from graywalk.engine.even.edge_pieces import PieceWalker
from graywalk.engine.even.toggles import Toggles
from graywalk.engine.walker import FlipRows, Walker
from graywalk.errors import GraywalkError, InputError
from graywalk.lattices.coset_cycles import Cycle, Edges, coset_cycle
from graywalk.orders.flip_types import WallCrossings
from graywalk.orders.group_elements import GroupElements
from graywalk.orders.regions.geometry import RegionGeometry
from graywalk.orders.regions.sign_vectors import Bits, Encoding
from graywalk.orders.regions.toggled import Toggled

_CELLS = 1 << 18


class _Chambers(RegionGeometry):
    """A region's walls are the images of the simple roots."""

    _order: "CosetTour"

    def walls(self, row: Row) -> tuple[int, ...]:
        return tuple(sorted(self._order.as_group.walls(row)))

    def bounding(self, row: Row) -> tuple[int, ...]:
        return self.walls(row)

    def why_no_lattice(self) -> GraywalkError:
        return InputError(
            "reflection_group has no lattice methods but leq, join, meet and hasse; quotient() "
            "gives codes that have them all"
        )


class CosetTour(Toggled, Tree):
    has_quick_indices = moves_are_listed = is_central = True

    def __init__(self, system: RootSystem) -> None:
        self.tree, self._system, self.encoding = self, system, Encoding.SIGNS
        self.width = len(system.vectors)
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

    @cached_property
    def as_group(self) -> GroupElements:
        return GroupElements(self._system)

    @cached_property
    def as_regions(self) -> RegionGeometry:
        return _Chambers(self)

    @cached_property
    def hyperplanes(self) -> Hyperplanes:  # type: ignore[override]
        return hyperplanes_of(Arrangement(self._system.roots))

    def _batches(self, items: NDArray[Any]) -> list[NDArray[Any]]:
        return np.array_split(items, 1 + len(items) * self.width // _CELLS)

    def _negative_at(self, indices: Indices) -> Bits:
        found = map(self._cycle.inversions, self._batches(indices))
        return np.concatenate([batch.take(self._numbers, axis=1) for batch in found])

    def take(self, indices: Indices) -> Block:
        return self.encoding.encode(self._negative_at(indices)).view(np.int8)

    def indices(self, rows: Block) -> Indices:
        inversions = (rows < 0).view(np.uint8).take(self._roots, axis=1)
        found = np.concatenate(list(map(self._cycle.indices, self._batches(inversions))))
        return np.where((self.take(found) == rows).all(axis=1), found, -1)

    def holds(self, row: Row) -> bool:
        return self.as_group.element(self.as_group.word(row)) == list(row)

    def flipped(self, row: Row) -> Iterator[Row]:
        return (self.crossed(row, wall) for wall in self.as_group.walls(row))

    def candidates(self, rows: Block) -> tuple[NDArray[Any], NDArray[Any], Block]:
        """Its walls are known, so no other hyperplane need be tried."""
        return self.candidates_in_python(rows)

    def flips_along(self, rows: Block) -> NDArray[Any]:
        crossed = zip(rows.tolist(), super().flips_along(rows).tolist())
        return np.array([self.as_group.walls(row).index(wall) for row, wall in crossed])

    @cached_property
    def flip_type(self) -> FlipType[int]:  # type: ignore[override]
        def reflected(row: Row, simple: int) -> Row:
            return self.crossed(row, self.as_group.walls(row)[simple])

        return WallCrossings(self._system.rank, reflected, self.first, self._crossing_cursor)

    def _edges(self, index: int, backwards: bool, base: NDArray[Any] | None) -> Iterator[Edges]:
        """Round and round, since the last row too is written by crossing an edge."""
        start, stop = (0, index or self.size) if backwards else (index, self.size)
        while True:
            yield from self._cycle.edges(start, stop, base, -1 if backwards else 1)
            start, stop = 0, self.size

    def flip_cursor(self, index: int, backwards: bool) -> Walker:
        return FlipRows(PieceWalker(self._edges(index, backwards, None)))

    def toggled_cursor(
        self,
        index: int,
        backwards: bool,
        format_row: Callable[[Bits], Bits],
        toggles: tuple[Any, Bits],
    ) -> Walker:
        row = format_row(self._negative_at(np.array([index], object))[0])
        changes = *toggles, np.full(self.width, -1, np.intc)
        return PieceWalker(self._crossed(index, backwards), Toggles(row, changes))

    def _crossing_cursor(self, index: int, backwards: bool) -> Walker:
        return FlipRows(PieceWalker(self._crossed(index, backwards)))

    def _crossed(self, index: int, backwards: bool) -> Iterator[Edges]:
        """The columns that change. The outermost base turns signed roots into those."""
        return self._edges(index, backwards, self._roots.repeat(2).astype(np.intc))
