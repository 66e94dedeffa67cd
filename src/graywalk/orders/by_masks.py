"""The regions of any arrangement, by increasing mask of negative rows."""

from bisect import bisect_left
from functools import cached_property

import numpy as np

from graywalk import limits
from graywalk.arrangements.any_order import all_regions
from graywalk.arrangements.chain import Chain
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.code.order import Row
from graywalk.engine import Cursor, Tree
from graywalk.engine.output.streaming import TableCursor
from graywalk.orders.crossings import Crossings
from graywalk.orders.sign_vectors import Bits, Encoding, SignVectors


def order_of_regions(hyperplanes: Hyperplanes, gray: bool) -> SignVectors:
    walks = gray or isinstance(hyperplanes.verdict, Chain)
    return Crossings(hyperplanes) if walks else ByMasks(hyperplanes)


class ByMasks(SignVectors, Tree):
    def __init__(
        self, hyperplanes: Hyperplanes, work: limits.Limit = limits.ANY_ORDER_WORK
    ) -> None:
        super().__init__(hyperplanes)
        self.tree, self._work = self, work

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

    def row(self, index: int) -> Row:
        return self.row_of(self.regions(range(index, index + 1)).reshape(-1))

    def index(self, row: Row) -> int | None:
        negative = self.negative(row) & (self.first == np.arange(self.width))
        mask = int.from_bytes(Encoding.PACKED.encode(negative).tobytes(), "little")
        index = min(bisect_left(self._masks, mask), self.size - 1)
        return index if self.row(index) == list(row) else None

    def encoded_cursor(self, index: int, backwards: bool, encoding: Encoding) -> Cursor:
        return TableCursor(
            lambda at: encoding.encode(self.regions(at)), self.size, index, backwards
        )
