"""Orders whose tree lists masks, with a bit for each of its planes. Rows are made from them."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import InPieces, Packing, Piece
from graywalk.code.order import Order, Row
from graywalk.engine.cones.walk.spreading import Spreader, SpreadWalker
from graywalk.engine.cones.walk.tree import SplitTree
from graywalk.engine.walker import Walker
from graywalk.orders.regions.sign_vectors import Bits, Encoding

BYTES = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")
"""The bits of each, from the lowest."""
_TABLES = {e: e.encode(BYTES).view("Q").reshape(-1) for e in (Encoding.BITS, Encoding.SIGNS)}
_SHORT_WALK = 1 << 20  # regions, which take a fraction of a second


class MaskedRows(Order, Packing, InPieces):
    """A column is negative where its bit in `plane_of` differs from its entry in `opposed`.

    One that has no plane has -1, and goes by `opposed` alone. If the order `has_own_bits`, a mask
    is a packed row.
    """

    tree: SplitTree
    encoding: Encoding
    plane_of: NDArray[Any]
    opposed: Bits
    has_own_bits = False

    @cached_property
    def _spreaders(self) -> dict[Encoding, Spreader]:
        return {}

    def spreader(self, encoding: Encoding) -> Spreader:
        """From masks to rows. Masks must not be the packed rows themselves."""
        if encoding not in self._spreaders:
            packing = None if self.has_own_bits else self._windows
            made = Spreader(self.tree.row_bytes, self.width, packing, _TABLES.get(encoding))
            self._spreaders[encoding] = made
        return self._spreaders[encoding]

    @cached_property
    def _windows(self) -> tuple[NDArray[Any], ...]:
        """For a `Spreader`. A row of one sign has no plane, and is in none."""
        windows: list[tuple[int, int]] = []
        columns_of: list[list[int]] = []  # for each plane of a window, as the bits of a byte
        for byte, plane, bit in sorted(
            (column // 8, plane, column % 8)
            for column, plane in enumerate(self.plane_of.tolist())
            if plane >= 0
        ):
            if not windows or windows[-1][0] != byte or plane >= windows[-1][1] + 8:
                windows.append((byte, plane))
                columns_of.append([0] * 8)
            columns_of[-1][plane - windows[-1][1]] |= 1 << bit
        tables = np.array(columns_of, np.uint8).reshape(-1, 8) @ BYTES.T
        of_zero = np.packbits(self.opposed, bitorder="little")
        return of_zero, np.array(windows, np.intc).reshape(-1, 2), tables

    def _row_of_mask(self, mask: int) -> Row:
        block = np.frombuffer(bytearray(mask.to_bytes(self.tree.row_bytes, "little")), np.uint8)
        return list(self.spreader(self.encoding).rows(block[None])[0].view(np.int8).tolist())

    def mask_of(self, row: Row) -> int | None:
        """None unless the copies of each hyperplane agree."""
        bits = np.zeros(8 * self.tree.row_bytes + 1, np.uint8)  # the last takes those without one
        is_negative = np.array(row) == (1 if self.encoding is Encoding.BITS else -1)
        bits[self.plane_of] = is_negative ^ self.opposed
        mask = int.from_bytes(Encoding.PACKED.encode(bits[:-1]).tobytes(), "little")
        return mask if self._row_of_mask(mask) == list(row) else None

    def row(self, index: int) -> Row:
        return self._row_of_mask(self.tree.mask_at(index))

    def holds(self, row: Row) -> bool:
        return (mask := self.mask_of(row)) is not None and self.tree.path_to(mask) is not None

    def index(self, row: Row) -> int | None:
        return self.tree.index(self.mask_of(row) or 0) if self.holds(row) else None

    def cursor(self, index: int, backwards: bool) -> Walker:
        return self.encoded_cursor(index, backwards, self.encoding)

    def packed_cursor(self, index: int, backwards: bool) -> Walker:
        return self.encoded_cursor(index, backwards, Encoding.PACKED)

    def encoded_cursor(self, index: int, backwards: bool, encoding: Encoding) -> Walker:
        return self._encoded(self.tree.cursor(index, backwards), encoding)

    def _encoded(self, cursor: Walker, encoding: Encoding) -> Walker:
        if encoding is Encoding.PACKED and self.has_own_bits:
            return cursor
        return SpreadWalker(cursor, self.spreader(encoding))

    def pieces(self, wanted: int) -> Iterator[Piece]:
        return self.tree.pieces(wanted)

    @cached_property
    def is_one_short_piece(self) -> bool:
        has_several = len(list(islice(self.pieces(2), 2))) > 1
        return not has_several and self.tree.size_up_to(_SHORT_WALK) < _SHORT_WALK

    def piece_cursor(self, piece: Piece) -> tuple[Walker, Callable[[], Piece | None]]:
        walker = self.tree.walker_from(piece)
        cursor = self._encoded(walker, self.encoding)
        return cursor, lambda: None if walker.finished else walker.checkpoint()
