# cython: infer_types=True
"""From masks, with a bit for each plane, to the rows of a code."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.walker import Walker
from cython.cimports.libc.string import memcpy

from graywalk.engine import SLACK

STRIP_BYTES = 1 << 13  # of masks, which then stay in the first cache


@cython.final
@cython.cclass
class Spreader:
    """It turns masks of `mask_bytes` into rows of `width` columns, in up to two steps.

    First, unless each column is its own plane, it packs the columns. `of_zero` is the packed row of
    the mask 0. Each of `windows` is a byte of that row, and the first of eight planes.
    `changes[window, bits]` has the columns in that byte which change sign if those planes have
    these bits.

    Then, unless packed rows are wanted, each bit becomes a byte. `bytes_of` has the eight for each
    value of a byte.
    """

    mask_bytes: cython.Py_ssize_t
    packed_bytes: cython.Py_ssize_t
    row_bytes = cython.declare(cython.Py_ssize_t, visibility="readonly")
    of_zero: cython.uchar[::1]
    windows: cython.int[:, ::1]
    changes: cython.uchar[:, ::1]
    bytes_of: cython.ulonglong[::1]
    packs: cython.bint
    unpacks: cython.bint

    def __init__(self, mask_bytes: int, width: int, packing: Any, bytes_of: Any) -> None:
        """`packing` is `of_zero`, `windows` and `changes`. It or `bytes_of` may be None."""
        self.mask_bytes, self.packed_bytes = mask_bytes, (width + 7) // 8
        self.packs, self.unpacks = packing is not None, bytes_of is not None
        self.row_bytes = width if self.unpacks else self.packed_bytes
        if self.unpacks:
            self.bytes_of = bytes_of
        if not self.packs:
            if not self.unpacks or mask_bytes < self.packed_bytes:
                raise ValueError("the masks must have a bit for each column, and be unpacked")
            return
        self.of_zero, self.windows, self.changes = packing
        ends = self.packed_bytes, 8 * mask_bytes
        fits = len(packing[0]) == ends[0] and packing[2].shape == (len(packing[1]), 256)
        if not (fits and ((packing[1] >= 0) & (packing[1] < ends)).all()):
            raise ValueError("a window lies outside the rows")

    def rows(self, masks: cython.uchar[:, ::1]) -> Any:
        """As bytes, with the slack that a block has."""
        count = masks.shape[0]
        if masks.shape[1] != self.mask_bytes:
            raise ValueError("the masks are of another length")
        out: cython.uchar[::1] = np.empty(count * self.row_bytes + SLACK, np.uint8)
        spare: cython.uchar[::1] = np.empty(count * self.packed_bytes + 1, np.uint8)
        with cython.nogil:
            first = cython.address(masks[0, 0])
            self.convert(first, count, cython.address(spare[0]), cython.address(out[0]))
        return np.ndarray((count, self.row_bytes), np.uint8, out.base)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def convert(
        self,
        masks: cython.p_uchar,
        count: cython.Py_ssize_t,
        spare: cython.p_uchar,
        out: cython.p_uchar,
    ) -> cython.void:
        """`spare` has room for the packed rows. Up to seven bytes are written past the last row."""
        size, step, width = self.packed_bytes, self.mask_bytes, self.row_bytes
        if self.packs:
            self.pack(masks, count, spare if self.unpacks else out)
            masks, step = spare, size
        if self.unpacks:
            table = cython.address(self.bytes_of[0])
            for i in range(count):
                for k in range(size):
                    memcpy(out + i * width + 8 * k, table + masks[i * step + k], 8)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def pack(
        self, masks: cython.p_uchar, count: cython.Py_ssize_t, out: cython.p_uchar
    ) -> cython.void:
        size, width = self.mask_bytes, self.packed_bytes
        for byte in range(width):
            value = self.of_zero[byte]
            for i in range(count):
                out[i * width + byte] = value
        for k in range(self.windows.shape[0]):
            row, plane = out + self.windows[k, 0], self.windows[k, 1]
            low, table = masks + (plane >> 3), cython.address(self.changes[k, 0])
            after: cython.Py_ssize_t = (plane >> 3) + 1 < size  # no column needs bits past the end
            for i in range(count):
                bits: cython.uint = low[i * size] | low[i * size + after] << 8
                row[i * width] ^= table[bits >> (plane & 7) & 255]


@cython.final
@cython.cclass
class SpreadWalker(Walker):
    """The rows of another walker's masks. It never reads ahead. `masks` holds one `strip`."""

    walker: Walker
    spreader: Spreader
    strip: cython.Py_ssize_t
    masks: cython.uchar[::1]
    spare: cython.uchar[::1]

    def __init__(self, walker: Walker, spreader: Spreader) -> None:
        if walker.row_bytes != spreader.mask_bytes:
            raise ValueError("the masks are of another length")
        Walker.__init__(self, spreader.row_bytes)
        self.walker, self.spreader = walker, spreader
        self.strip = 1 + STRIP_BYTES // max(1, spreader.mask_bytes, spreader.packed_bytes)
        self.masks = np.empty(self.strip * spreader.mask_bytes + SLACK, np.uint8)
        self.spare = np.empty(self.strip * spreader.packed_bytes + 1, np.uint8)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        masks, spare = cython.address(self.masks[0]), cython.address(self.spare[0])
        done: cython.longlong = 0
        while done < room:
            asked: cython.longlong = min(room - done, self.strip)
            written: cython.longlong = self.walker.next_rows(masks, asked)
            self.spreader.convert(masks, written, spare, out + done * self.row_bytes)
            done += written
            if written < asked:
                break
        return done
