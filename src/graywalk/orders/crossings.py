"""The regions of a supersolvable arrangement in the zigzag order, one wall a step."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.code.extras import Lattice
from graywalk.code.order import Row
from graywalk.engine import Cursor
from graywalk.engine.even.crossing import CrossingWalker
from graywalk.engine.even.even_tree import EvenTree
from graywalk.engine.even.fibres import Fibres
from graywalk.engine.even.tower import Tower
from graywalk.orders.sign_vectors import Bits, Encoding, SignVectors

if TYPE_CHECKING:
    from graywalk.lattices.congruence import Congruence


class Crossings(SignVectors, Lattice):
    tree: EvenTree

    def __init__(self, hyperplanes: Hyperplanes, encoding: Encoding = Encoding.SIGNS) -> None:
        super().__init__(hyperplanes, encoding)
        self._chain = hyperplanes.chain
        self.tree = EvenTree([exponent + 1 for exponent in hyperplanes.exponents])

    @cached_property
    def tower(self) -> Tower:
        return self._chain.tower(self.width, self.hyperplanes.affine)

    @cached_property
    def _base(self) -> Bits:
        signs = np.array([self._chain.base[row] for row in self.first.tolist()])
        return (signs < 0).view(np.uint8) ^ self.opposed

    @cached_property
    def _twins(self) -> NDArray[np.intc]:
        """For each row, the next one with the same hyperplane, or -1."""
        twins = np.full(self.width, -1, np.intc)
        rows = np.argsort(self.first, kind="stable")
        same = self.first[rows[:-1]] == self.first[rows[1:]]
        twins[rows[:-1][same]] = rows[1:][same]
        return twins

    def region_at(self, places: Sequence[int]) -> Bits:
        crossed: Bits = Fibres(self.tower).climb(places)
        return self._base ^ np.append(crossed, np.uint8(0))[self.first]

    def row_at(self, places: Sequence[int]) -> Row:
        return self.row_of(self.region_at(places))

    def places(self, row: Row) -> list[int] | None:
        places = Fibres(self.tower).follow((negative := self.negative(row)) ^ self._base)
        return places if np.array_equal(self.region_at(places), negative) else None

    @cached_property
    def congruence(self) -> "Congruence":
        from graywalk.lattices.shards import RegionLattice

        return RegionLattice(self.tower).generate(())

    def row(self, index: int) -> Row:
        return self.row_at(self.tree.digits(index))

    def index(self, row: Row) -> int | None:
        return None if (places := self.places(row)) is None else self.tree.index(places)

    def changes(self, encoding: Encoding) -> tuple[Any, Any, Any]:
        """What crossing each hyperplane does to a row."""
        return (*encoding.toggles(self.width), self._twins)

    def encoded_cursor(self, index: int, backwards: bool, encoding: Encoding) -> Cursor:
        row = encoding.encode(self.region_at(self.tree.digits(index)))
        return CrossingWalker(self.tower, index, backwards, row, self.changes(encoding))
