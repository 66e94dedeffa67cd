"""What the orders of regions share.

Inside them a region is an array that is 1 for each of the given hyperplanes on which it is
negative.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.inspection import Inspection, exact_point
from graywalk.arrangements.numbers import exactly
from graywalk.code.extras import Packing, Regions
from graywalk.code.flip_type import FlipType
from graywalk.code.order import Order, Row
from graywalk.engine import Cursor
from graywalk.engine.output import statistics
from graywalk.engine.output.streaming import Blocks, row_blocks
from graywalk.errors import GraywalkError, NotSupersolvableError
from graywalk.orders.flip_types import BareFlips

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


class SignVectors(Order, Regions, Packing):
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
    def flip_type(self) -> FlipType:  # type: ignore[override]
        return BareFlips(self.width, self.crossed)

    def crossed(self, row: Row, hyperplane: int) -> Row:
        """With the other sign in each column that is this hyperplane."""
        return self.row_of(self.negative(row) ^ (self.first == hyperplane))

    @abstractmethod
    def encoded_cursor(self, index: int, backwards: bool, encoding: Encoding) -> Cursor: ...

    def cursor(self, index: int, backwards: bool) -> Cursor:
        return self.encoded_cursor(index, backwards, self.encoding)

    def packed_cursor(self, index: int, backwards: bool) -> Cursor:
        return self.encoded_cursor(index, backwards, Encoding.PACKED)

    def row_of(self, negative: Bits) -> Row:
        return list(self.encoding.encode(negative).view(np.int8).tolist())

    def negative(self, row: Row) -> Bits:
        return (self.signs(np.array(row, np.int8)) < 0).view(np.uint8)

    def signs(self, rows: NDArray[Any]) -> NDArray[Any]:
        return 1 - 2 * rows if self.encoding is Encoding.BITS else rows

    def are_adjacent(self, rows: NDArray[Any]) -> NDArray[np.bool_]:
        return self.distances(rows[:-1], rows[1:]) == 1  # type: ignore[no-any-return]

    def neighbours(self, row: NDArray[Any]) -> Iterator[NDArray[Any]]:
        crossed = self.first == np.unique(self.first[self.first < self.width])[:, None]
        return iter(np.where(crossed, 1 - row if self.encoding is Encoding.BITS else -row, row))

    def bounding(self, row: Row) -> Sequence[int]:
        """Rows of the cone among which are all walls of this region."""
        return self.hyperplanes.planes

    def walls(self, row: Row) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self._inspected(row, Inspection.walls)).tolist())

    def point(self, row: Row) -> tuple[Fraction, ...]:
        if (short := self._inspected(row, Inspection.short_points)) is not None:
            point = tuple(short)
        else:
            point = self.exact_point(self.signs(np.array(row, np.int8)))
        held = self.hyperplanes.held
        return tuple(
            exactly(held[k]) + Fraction(0) if k in held else x for k, x in enumerate(point)
        )

    def exact_point(self, signs: NDArray[Any]) -> tuple[Fraction, ...]:
        """In exact arithmetic alone."""
        return exact_point(
            self.hyperplanes, signs.tolist(), self.bounding(self.row_of((signs < 0).view(np.uint8)))
        )

    def inspection(self) -> Inspection:
        return Inspection(self.hyperplanes, self.exact_point)

    def _inspected(self, row: Row, question: Callable[[Inspection, NDArray[Any]], Any]) -> Any:
        """An inspection takes a while to prepare, so it is kept for whichever thread asks next."""
        try:
            inspection = self._idle_inspections.pop()
        except IndexError:
            inspection = self.inspection()
        (answer,) = question(inspection, self.signs(np.array([row], np.int8)))
        self._idle_inspections.append(inspection)
        return answer

    @cached_property
    def _idle_inspections(self) -> list[Inspection]:
        return []

    def crossings(self, index: int, backwards: bool, steps: int) -> Blocks:
        cursor = self.flip_cursor(index, backwards)
        for flips in row_blocks(cursor, steps, 1 << 13, (), np.dtype(np.int32)):
            yield np.column_stack([flips, np.ones_like(flips)])

    def way_through(self, rows: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        from graywalk.engine.output.retracing import crossings_between

        return crossings_between(rows, self.first.astype(np.intc))  # type: ignore[no-any-return]

    def distances(self, rows: NDArray[Any], others: NDArray[Any]) -> NDArray[Any]:
        counted = (self.first == np.arange(self.width)).view(np.uint8)
        return statistics.distances(rows, np.broadcast_to(others, rows.shape), counted)  # type: ignore[no-any-return]

    def why_no_lattice(self) -> GraywalkError:
        verdict: Any = self.hyperplanes.verdict
        cause = f"{verdict.cause}, so no lattice is made of its regions"
        return NotSupersolvableError(cause, verdict.witness, "graph() for their flips")
