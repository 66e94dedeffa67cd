"""What the orders of regions share.

Inside them a region is an array that is 1 for each of the given hyperplanes on which it is
negative.
"""

from abc import abstractmethod
from enum import Enum
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.code.extras import Block, Packing
from graywalk.code.flip_type import FlipType
from graywalk.code.order import Order, Row
from graywalk.engine.neighbours import of_entries
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.walker import Walker
from graywalk.orders.flip_types import WallCrossings
from graywalk.orders.regions.geometry import RegionGeometry

Bits = NDArray[np.uint8]


class Encoding(Enum):
    """How a row holds a region."""

    BITS = "0 and 1"
    SIGNS = "1 and -1"
    PACKED = "eight to a byte"

    def encode(self, negative: Bits) -> Bits:
        if self is Encoding.PACKED:
            return np.packbits(negative, axis=-1, bitorder="little")
        return negative if self is Encoding.BITS else negative * np.uint8(0xFE) + np.uint8(1)

    def toggles(self, width: int) -> tuple[NDArray[np.intc], Bits]:
        """For each column, the byte that holds it and the bits that negate it."""
        columns = np.arange(width, dtype=np.intc)
        if self is Encoding.PACKED:
            return columns // 8, (1 << columns % 8).astype(np.uint8)
        return columns, np.full(width, 1 if self is Encoding.BITS else 0xFE, np.uint8)


class SignVectors(Order, Packing):
    def __init__(self, hyperplanes: Hyperplanes, encoding: Encoding = Encoding.SIGNS) -> None:
        self.hyperplanes, self.width, self.encoding = hyperplanes, hyperplanes.width, encoding
        self.known_size = hyperplanes.known_count

    @cached_property
    def first(self) -> NDArray[np.intp]:
        """For each column, the first that has its hyperplane."""
        return np.array(self.hyperplanes.copies.first[: self.width], np.intp)

    @cached_property
    def opposed(self) -> Bits:
        """Whether each column has the other sign than that one."""
        return (np.array(self.hyperplanes.copies.sign[: self.width]) < 0).view(np.uint8)

    @cached_property
    def flip_type(self) -> FlipType[int]:  # type: ignore[override]
        return WallCrossings(self.width, self.crossed, self.first)

    @cached_property
    def as_regions(self) -> RegionGeometry:
        return RegionGeometry(self)

    @property
    def as_steps(self) -> RegionGeometry:
        return self.as_regions

    def crossed(self, row: Row, hyperplane: int) -> Row:
        """With the other sign in each column that is this hyperplane."""
        return self.row_of(self.negative(row) ^ (self.first == hyperplane))

    @abstractmethod
    def encoded_cursor(self, index: int, backwards: bool, encoding: Encoding) -> Walker: ...

    def cursor(self, index: int, backwards: bool) -> Walker:
        return self.encoded_cursor(index, backwards, self.encoding)

    def packed_cursor(self, index: int, backwards: bool) -> Walker:
        return self.encoded_cursor(index, backwards, Encoding.PACKED)

    def row_of(self, negative: Bits) -> Row:
        return list(self.encoding.encode(negative).view(np.int8).tolist())

    def negative(self, row: Row) -> Bits:
        return (self.signs(np.array(row, np.int8)) < 0).view(np.uint8)

    def signs(self, rows: Block) -> Block:
        return 1 - 2 * rows if self.encoding is Encoding.BITS else rows

    def are_adjacent(self, rows: Block) -> NDArray[np.bool_]:
        return self.as_regions.distances(rows[:-1], rows[1:]) == 1  # type: ignore[no-any-return]

    def moves(self) -> Moves:
        return of_entries.Crossings(self.first, both=int(self.encoding is Encoding.BITS))

    def fewest_flips(self, rows: Block, row: Block) -> NDArray[Any]:
        return self.as_regions.distances(rows, row)

    @property
    def is_central(self) -> bool:
        return self.hyperplanes.is_whole and not self.hyperplanes.affine

    def antipodes(self) -> Block | None:
        if not self.is_central:
            return None
        first = self.row(0)
        opposite = self.row_of(self.negative(first) ^ (self.first < self.width))
        return np.array([first, opposite], self.dtype) if self.holds(opposite) else None
