"""The two ways to list regions: by the zigzag walk, or from a table in any order.

Both speak of a region as an array that is 1 for each row of the input on which it is negative.
"""

from bisect import bisect_left
from collections.abc import Sequence
from enum import Enum
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.arrangements.any_order import all_regions
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.engine.crossing import CrossingWalker
from graywalk.engine.even_tree import EvenTree
from graywalk.engine.fibres import Fibres
from graywalk.engine.streaming import TableCursor
from graywalk.engine.tower import Tower
from graywalk.family import Cursor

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

    def signs(self, rows: NDArray[Any]) -> NDArray[Any]:
        """Rows that are not packed, as 1 and -1."""
        return 1 - 2 * rows if self is Encoding.BITS else rows

    def toggles(self, width: int) -> tuple[NDArray[np.intc], Bits]:
        """For each column, the byte that holds it and the bits that negate it."""
        columns = np.arange(width, dtype=np.intc)
        if self is Encoding.PACKED:
            return columns // 8, (1 << columns % 8).astype(np.uint8)
        return columns, np.full(width, 1 if self is Encoding.BITS else 0xFE, np.uint8)


class Listing:
    """The part that both share: rows that are copies of one hyperplane."""

    def __init__(self, hyperplanes: Hyperplanes) -> None:
        self.hyperplanes = hyperplanes
        self.width = hyperplanes.width
        self.first = np.array(hyperplanes.copies.first[: self.width], np.intp)
        self.opposed = (np.array(hyperplanes.copies.sign[: self.width]) < 0).view(np.uint8)


class Zigzag(Listing):
    def __init__(self, hyperplanes: Hyperplanes) -> None:
        super().__init__(hyperplanes)
        self._chain = hyperplanes.chain
        self._tree = EvenTree([exponent + 1 for exponent in hyperplanes.exponents])

    @property
    def size(self) -> int:
        return self._tree.size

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

    def places(self, negative: Bits) -> list[int] | None:
        places = Fibres(self.tower).follow(negative ^ self._base)
        return places if np.array_equal(self.region_at(places), negative) else None

    def region(self, index: int) -> Bits:
        return self.region_at(self._tree.digits(index))

    def index(self, negative: Bits) -> int | None:
        places = self.places(negative)
        return None if places is None else self._tree.index(places)

    def changes(self, encoding: Encoding) -> tuple[Any, Any, Any]:
        """What crossing each hyperplane does to a row."""
        return (*encoding.toggles(self.width), self._twins)

    def cursor(self, index: int, backwards: bool, encoding: Encoding) -> Cursor:
        row = encoding.encode(self.region(index))
        return CrossingWalker(self.tower, index, backwards, row, self.changes(encoding))


class AnyOrder(Listing):
    def __init__(
        self, hyperplanes: Hyperplanes, work: limits.Limit = limits.ANY_ORDER_WORK
    ) -> None:
        super().__init__(hyperplanes)
        self._work = work

    @cached_property
    def _masks(self) -> list[int]:
        masks = all_regions(self.hyperplanes, self._work)
        # Of a cone, keep the half that is positive at infinity.
        return masks[: bisect_left(masks, 1 << self.width)]

    @property
    def size(self) -> int:
        return len(self._masks)

    def sides(self) -> tuple[int, int]:
        """The sizes of the two colour classes of the graph of regions, the smaller first."""
        odd = sum(mask.bit_count() & 1 for mask in self._masks)
        return min(odd, self.size - odd), max(odd, self.size - odd)

    def regions(self, indices: range) -> Bits:
        size = self.width // 8 + 1
        data = b"".join([self._masks[index].to_bytes(size, "little") for index in indices])
        bits = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
        return bits.reshape(len(indices), 8 * size)[:, self.first] ^ self.opposed

    def region(self, index: int) -> Bits:
        return self.regions(range(index, index + 1)).reshape(-1)

    def index(self, negative: Bits) -> int | None:
        distinct = self.first == np.arange(self.width)
        mask = int.from_bytes(Encoding.PACKED.encode(negative & distinct).tobytes(), "little")
        index = min(bisect_left(self._masks, mask), self.size - 1)
        return index if np.array_equal(self.region(index), negative) else None

    def cursor(self, index: int, backwards: bool, encoding: Encoding) -> Cursor:
        def rows(indices: range) -> Bits:
            return encoding.encode(self.regions(indices))

        return TableCursor(rows, self.size, index, backwards)
