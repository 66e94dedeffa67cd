"""A sign vector that is led across hyperplanes. Each row is the last one XOR a mask."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import (
    xor_rows_portable,
    xor_rows_wide,
)
from cython.cimports.libc.string import memcpy

WIDEST_MASK = 256


@cython.final
@cython.cclass
class Toggles:
    """A row, and what crossing each hyperplane does to it.

    Crossing h XORs `bits[c]` into byte `offsets[c]` for each column c in its chain: h itself, then
    `twins[h]`, and so on until -1. For a row of up to `WIDEST_MASK` bytes, `masks[h]` has all that
    at once, padded to `span`. A longer row has a span of 0, and follows the chain.
    """

    def __init__(self, row: Any, changes: tuple[Any, Any, Any]) -> None:
        self.row, self.row_bytes = np.concatenate([row, np.zeros(32, np.uint8)]), len(row)
        self.offsets, self.bits, self.twins = changes
        if self.row_bytes > WIDEST_MASK:
            return
        self.span = 16 if self.row_bytes <= 16 else (self.row_bytes + 31) // 32 * 32
        size = self.twins.shape[0] * self.span
        memory = np.zeros(size + 64, np.uint8)  # no vector of a mask may straddle two cache lines
        self.masks = memory[-memory.ctypes.data % 64 :][:size].reshape(-1, self.span)
        hyperplane: cython.int
        for hyperplane in range(self.twins.shape[0]):
            column: cython.int = hyperplane
            while column >= 0:
                self.masks[hyperplane, self.offsets[column]] ^= self.bits[column]
                column = self.twins[column]

    def apply(
        self,
        out: cython.p_uchar,
        crossed: cython.p_int,
        count: cython.Py_ssize_t,
        wide: cython.bint,
    ) -> cython.void:
        """For each hyperplane, write the current row and then cross."""
        row: cython.p_uchar = cython.address(self.row[0])
        i: cython.Py_ssize_t
        if self.span:
            masks: cython.p_uchar = cython.address(self.masks[0, 0])
            if wide:
                xor_rows_wide(out, self.row_bytes, row, masks, self.span, crossed, count)
            else:
                xor_rows_portable(out, self.row_bytes, row, masks, self.span, crossed, count)
            return
        for i in range(count):
            memcpy(out + i * self.row_bytes, row, self.row_bytes)
            column: cython.int = crossed[i]
            while column >= 0:
                row[self.offsets[column]] ^= self.bits[column]
                column = self.twins[column]
