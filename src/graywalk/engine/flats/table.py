# cython: infer_types=True
"""The flats of one rank with their weights, in a hash table with linear probing.

A *record* is a row of words: a weight's residue, the bits of its float, and then the flat's mask.
Every weight is positive, so a record whose float is 0 is free.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.flats.weights import Weight, plus
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH
from cython.cimports.libc.string import memcmp, memcpy


@cython.final
@cython.cclass
class FlatTable:
    """It is at most three quarters full."""

    slots: cython.ulonglong[:, ::1]
    prime: cython.ulonglong
    used = cython.declare(cython.Py_ssize_t, visibility="readonly")

    def __init__(self, record_words: int, prime: int) -> None:
        self.prime = prime
        self.slots = np.zeros((61, record_words), "Q")

    def records(self) -> Any:
        slots = np.asarray(self.slots)
        return slots[slots[:, 1] != 0]

    def add(self, records: cython.ulonglong[:, ::1]) -> None:
        """Add each record's weight to its flat's, or enter the flat. The table grows if it must."""
        words: cython.Py_ssize_t = self.slots.shape[1]
        if records.shape[1] != words:
            raise ValueError("the records have the wrong length")
        if 4 * (self.used + records.shape[0]) > 3 * self.slots.shape[0]:
            old = self.records()
            self.slots = np.zeros((2 * (self.used + records.shape[0]) + 61, words), "Q")
            self.used = 0
            self.add(old)
        with cython.nogil:
            for i in range(records.shape[0]):
                self.enter(cython.address(records[i, 0]))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enter(self, record: cython.p_ulonglong) -> cython.void:
        """Add a record's weight to its flat's slot, which is found by linear probing.

        A record is two words of weight, and then the flat. A slot is free while its word 1 is 0,
        and the caller must leave one free. A new flat takes such a slot, and is counted in `used`.
        """
        words: cython.Py_ssize_t = self.slots.shape[1]
        room: cython.ulonglong = self.slots.shape[0]
        place: cython.ulonglong = 0
        for w in range(2, words):
            place = (place ^ place >> 29 ^ record[w]) * FIBONACCI_HASH
        place = (place ^ place >> 32) % room
        while self.slots[place, 1] and memcmp(
            cython.address(self.slots[place, 2]), record + 2, 8 * (words - 2)
        ):
            place = place + 1 if place + 1 < room else 0
        slot = cython.address(self.slots[place, 0])
        self.used += slot[1] == 0
        old_weight, weight = cython.declare(Weight), cython.declare(Weight)
        memcpy(cython.address(old_weight), slot, 16)
        memcpy(cython.address(weight), record, 16)
        weight = plus(weight, old_weight, self.prime)
        memcpy(slot, cython.address(weight), 16)
        memcpy(slot + 2, record + 2, 8 * (words - 2))
