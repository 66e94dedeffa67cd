"""The regions of any arrangement: by increasing mask of negative rows, or in the near order."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.code.extras import InPieces, Piece
from graywalk.code.order import Row
from graywalk.engine.cones.walk import masks
from graywalk.engine.cones.walk.part_tree import PartTree
from graywalk.engine.cones.walk.spreading import Spreader, SpreadWalker
from graywalk.engine.cones.walk.tree import SplitTree
from graywalk.engine.output.streaming import Blocks, row_blocks
from graywalk.engine.walker import Walker
from graywalk.orders.regions.geometry import RegionGeometry
from graywalk.orders.regions.sign_vectors import Encoding, SignVectors

_BYTES = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")
_IS_ODD = _BYTES.sum(axis=1) % 2 == 1
_TABLES = {e: e.encode(_BYTES).view("Q").reshape(-1) for e in (Encoding.BITS, Encoding.SIGNS)}
_SHORT_WALK = 1 << 20  # regions, which take a fraction of a second
_STEP_BYTES = 1 << 16


class Splits(SignVectors, InPieces):
    """The tree's masks have a bit for each distinct hyperplane, and rows are made from them."""

    def __init__(self, hyperplanes: Hyperplanes, near: bool) -> None:
        super().__init__(hyperplanes)
        self._near, self._spreaders = near, dict[Encoding, Spreader]()
        if self.known_size is None:
            _ = self.tree  # any fault in the input shows now

    @cached_property
    def tree(self) -> SplitTree:  # type: ignore[override]
        own, near = self.hyperplanes, self._near
        planes, new_rule = len(own.planes), own.new_rule
        if not own.is_whole:
            return PartTree(new_rule, planes, len(self.columns), near, own.has_no_region)
        tree = SplitTree(new_rule, planes, own.affine, near, own.count_regions, own.rank)
        if self.known_size is not None:
            tree.size = self.known_size
        return tree

    @cached_property
    def columns(self) -> NDArray[np.intc]:
        """The column of each plane that has a bit."""
        planes = self.hyperplanes.planes
        return np.array(planes[: len(planes) - self.hyperplanes.forced], np.intc)

    @cached_property
    def _plane_of(self) -> NDArray[np.intc]:
        return np.searchsorted(self.columns, self.first).astype(np.intc)

    @cached_property
    def _has_own_bits(self) -> bool:
        return 0 < len(self.columns) == self.width

    @cached_property
    def as_regions(self) -> RegionGeometry:
        return _OnTheTree(self)

    def spreader(self, encoding: Encoding) -> Spreader:
        """From masks to rows. Masks must not be the packed rows themselves."""
        if encoding not in self._spreaders:
            packing = None if self._has_own_bits else self._windows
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
            for column, plane in enumerate(self._plane_of.tolist())
            if plane < len(self.columns)
        ):
            if not windows or windows[-1][0] != byte or plane >= windows[-1][1] + 8:
                windows.append((byte, plane))
                columns_of.append([0] * 8)
            columns_of[-1][plane - windows[-1][1]] |= 1 << bit
        tables = np.array(columns_of, np.uint8).reshape(-1, 8) @ _BYTES.T
        of_zero = np.packbits(self.opposed, bitorder="little")
        return of_zero, np.array(windows, np.intc).reshape(-1, 2), tables

    def _row_of_mask(self, mask: int) -> Row:
        block = np.frombuffer(bytearray(mask.to_bytes(self.tree.row_bytes, "little")), np.uint8)
        return list(self.spreader(self.encoding).rows(block[None])[0].view(np.int8).tolist())

    def mask_of(self, row: Row) -> int | None:
        """None unless the copies of each hyperplane agree."""
        mask = int.from_bytes(
            Encoding.PACKED.encode(self.negative(row)[self.columns]).tobytes(), "little"
        )
        return mask if self._row_of_mask(mask) == list(row) else None

    def row(self, index: int) -> Row:
        return self._row_of_mask(self.tree.mask_at(index))

    def holds(self, row: Row) -> bool:
        return (mask := self.mask_of(row)) is not None and self.tree.path_to(mask) is not None

    def index(self, row: Row) -> int | None:
        return self.tree.index(self.mask_of(row) or 0) if self.holds(row) else None

    def encoded_cursor(self, index: int, backwards: bool, encoding: Encoding) -> Walker:
        return self._encoded(self.tree.cursor(index, backwards), encoding)

    def _encoded(self, cursor: Walker, encoding: Encoding) -> Walker:
        if encoding is Encoding.PACKED and self._has_own_bits:
            return cursor
        return SpreadWalker(cursor, self.spreader(encoding))

    def sides(self) -> tuple[int, int]:
        """The sizes of the two colour classes of the graph of regions, the smaller first."""
        size, odd, shape = self.tree.size, 0, (self.tree.row_bytes,)
        for block in row_blocks(self.tree.cursor(0, False), size, 1 << 14, shape, _BYTES.dtype):
            odd += int(np.count_nonzero(_IS_ODD[reduce(np.bitwise_xor, block.T)]))
        return min(odd, size - odd), max(odd, size - odd)

    def pieces(self, wanted: int) -> Iterator[Piece]:
        return self.tree.pieces(wanted)

    @cached_property
    def is_one_short_piece(self) -> bool:
        has_several = len(list(islice(self.pieces(2), 2))) > 1
        return not has_several and self.tree.size_up_to(_SHORT_WALK) < _SHORT_WALK

    def piece_cursor(self, piece: Piece) -> tuple[Walker, Callable[[], Piece | None]]:
        walker = self.tree.walker_from(piece)
        return self._encoded(
            walker, self.encoding
        ), lambda: None if walker.finished else walker.checkpoint()


class _OnTheTree(RegionGeometry):
    """The tree of cones knows some walls, and can find points and crossings as it is walked."""

    _order: Splits

    def bounding(self, row: Row) -> Sequence[int]:
        if not self.hyperplanes.is_whole:  # a pruned path leaves out some walls
            return self.hyperplanes.planes
        path = self._order.tree.path_to(self._order.mask_of(row) or 0) or []
        return [self.hyperplanes.planes[plane] for plane in path]

    def points_along(self, index: int, most: int, rows: int) -> Blocks | None:
        if not (most and self.hyperplanes.is_inspected_on_its_tree):
            return None
        inspection, shape = self.inspection(), (self._order.tree.row_bytes,)
        recorder = inspection.recorder(min(most, rows))
        walker = self._order.tree.walker_from(
            self._order.tree.walker_at(index).checkpoint(), recorder
        )
        return (
            inspection.recorded_points(
                recorder, self._order.spreader(Encoding.SIGNS).rows(block).view(np.int8)
            )
            for block in row_blocks(walker, most, rows, shape, _BYTES.dtype)
        )

    def crossings(self, index: int, backwards: bool, steps: int) -> Blocks:
        size, cursor = self._order.tree.row_bytes, self._order.tree.cursor(index, backwards)
        words = np.zeros((_STEP_BYTES // max(8, size) + 2, (size + 7) // 8), "Q")
        kept = 0
        for block in row_blocks(cursor, steps + 1, len(words) - 1, (size,), np.dtype(np.uint8)):
            masks.widen(block, words[kept:])
            if kept + len(block) > 1:
                yield masks.crossings(words[: kept + len(block)], self._order.columns)
            words[0], kept = words[kept + len(block) - 1], 1
