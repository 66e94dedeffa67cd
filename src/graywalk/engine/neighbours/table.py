# cython: infer_types=True
"""Find a row among many, by a hash that is quick to bring up to date when an entry changes."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import entry
from cython.cimports.graywalk.engine.neighbours.table import mix

TAG = cython.declare(cython.ulonglong, 0xFFFFFFFF00000000)
SIEVE_BITS_A_ROW = 16


@cython.final
@cython.cclass
class RowTable:
    """A row's *key* is the sum of its entries times random `factors`; `mix` makes it a hash.

    A slot has a tag from the hash and 1 more than the row's number, or else 0. At most half are
    taken. The `sieve` has a bit set for each row. It is small enough for the cache, and turns away
    most rows that are not here. No hash is trusted: a row that is found has been compared.
    """

    def __init__(self, rows: Any) -> None:
        """Entries have up to 32 bits. Of equal rows, the first is found."""
        self.width, self.entry_bytes = rows.shape[1], rows.itemsize
        padded = rows if self.width else np.zeros((len(rows), 1), rows.dtype)
        self.rows = np.ascontiguousarray(padded).view(np.uint8)
        self.factors = np.random.PCG64(0).random_raw(self.width + 1).astype(np.ulonglong)
        bits = (2 * len(rows) + 1).bit_length()
        self.slots, self.slot_shift = np.zeros(1 << bits, np.ulonglong), 64 - bits
        bits = max(6, (SIEVE_BITS_A_ROW * len(rows) * 2 // 3).bit_length())
        self.sieve, self.sieve_shift = np.zeros(1 << bits - 6, np.ulonglong), 64 - bits
        row: cython.int[::1] = np.zeros(self.width + 1, np.intc)
        number: cython.Py_ssize_t
        hashes: cython.ulonglong[::1] = np.empty(len(rows) + 1, np.ulonglong)
        with cython.nogil:
            for number in range(self.rows.shape[0]):
                key = self.load(cython.address(self.rows[number, 0]), cython.address(row[0]))
                hashes[number] = mix(key)
            for number in range(self.rows.shape[0]):  # a short loop waits on several slots at once
                mixed = hashes[number]
                bit = mixed >> self.sieve_shift
                self.sieve[bit >> 6] |= cython.cast(cython.ulonglong, 1) << (bit & 63)
                slot: cython.Py_ssize_t = mixed >> self.slot_shift
                while self.slots[slot]:
                    slot = slot + 1 & self.slots.shape[0] - 1
                self.slots[slot] = mixed << 32 | number + 1

    def load(
        self, source: cython.pointer[cython.const[cython.uchar]], row: cython.p_int
    ) -> cython.ulonglong:
        """Widen a row of a block, and give its key."""
        key: cython.ulonglong = 0
        size, factors = self.entry_bytes, cython.address(self.factors[0])
        for k in range(self.width):
            row[k] = entry(cython.cast(cython.p_uchar, source), k, size)
        for k in range(self.width):  # apart, so that the first loop is done in vectors
            key += cython.cast(cython.ulonglong, row[k]) * factors[k]
        return key

    def search(self, row: cython.p_int, mixed: cython.ulonglong) -> cython.int:
        """Its number, or -1."""
        slot: cython.Py_ssize_t = mixed >> self.slot_shift
        while self.slots[slot]:
            if self.slots[slot] & TAG == mixed << 32:
                number: cython.int = (self.slots[slot] & ~TAG) - 1
                stored = cython.cast(cython.p_uchar, cython.address(self.rows[number, 0]))
                differs: cython.int = 0
                size = self.entry_bytes
                for k in range(self.width):
                    differs |= row[k] ^ cython.cast(cython.int, entry(stored, k, size))
                if not differs:
                    return number
            slot = slot + 1 & self.slots.shape[0] - 1
        return -1

    def find(self, rows: Any) -> Any:
        """The number of each of these, or -1."""
        if rows.shape[1] != self.width or rows.itemsize != self.entry_bytes:
            raise ValueError("the rows are of another type")
        result = np.full(len(rows), self.rows.shape[0] - 1, np.intc)
        if not rows.size:
            return result
        numbers: cython.int[::1] = result
        given: cython.const[cython.uchar][:, ::1]  # type: ignore[valid-type]
        given = np.ascontiguousarray(rows).view(np.uint8)
        row: cython.int[::1] = np.zeros(self.width, np.intc)
        with cython.nogil:
            for i in range(given.shape[0]):
                key = self.load(cython.address(given[i, 0]), cython.address(row[0]))
                numbers[i] = self.search(cython.address(row[0]), mix(key))
        return result
