# cython: infer_types=True
"""A cache of a generating tree: nodes with one label have the same children, so share a *record*.

A record is a label, and before it what a rule notes of the children, such as their own records.
Once those links are known, going down the tree needs no hashing. Records lie end to end in `words`,
and a record's number is the place where its label starts. No record has the number 0.

    words:  - | notes, label | notes, label | ...
                       ^ record       ^ record
"""

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH
from cython.cimports.libc.string import memcmp, memcpy, memset

FIRST_CAPACITY = cython.declare(cython.int, 1 << 11)  # most walks are short
SPARE_WORDS = cython.declare(cython.int, 2)  # a copy by whole vectors may read past the end


@cython.cclass
class Records:
    """Once more than `room` words are `used`, its owner should `forget` them and start again.

    `buckets[hash]` has a record and its label's length. Of two labels with one hash the later wins,
    which costs only a second record for the other.
    """

    def __init__(self, room: int, bucket_bits: int) -> None:
        self.room, self.used, self.shift = room, 1, 64 - bucket_bits
        self.buckets = np.zeros((1 << bucket_bits, 2), np.intc)
        self.capacity, self.words = 0, cython.NULL
        self.grow(FIRST_CAPACITY)

    def find(
        self, label: cython.p_void, label_words: cython.int, other_words: cython.int
    ) -> cython.int:
        """The record of a label.

        If it `is_new`, its notes are zeros, and `words` may have moved.
        """
        digest: cython.ulonglong = 0
        word: cython.ulonglong = 0
        for k in range(label_words):
            memcpy(cython.address(word), cython.cast(cython.p_char, label) + 8 * k, 8)
            digest = (digest ^ digest >> 29 ^ word) * FIBONACCI_HASH
        bucket = cython.address(self.buckets[digest >> self.shift, 0])
        self.is_new = (
            bucket[1] != label_words or memcmp(self.words + bucket[0], label, 8 * label_words) != 0
        )
        if self.is_new:
            record: cython.int = self.used + other_words
            if record + label_words > self.capacity:
                with cython.gil:
                    self.grow(max(record + label_words, self.room) * 5 // 4)
            memset(self.words + self.used, 0, 8 * other_words)
            memcpy(self.words + record, label, 8 * label_words)
            bucket[0], bucket[1], self.used = record, label_words, record + label_words
        return bucket[0]

    def grow(self, needed: cython.int) -> cython.int:
        array: cython.ulonglong[::1] = np.empty(needed + SPARE_WORDS, np.ulonglong)
        if self.capacity:
            memcpy(cython.address(array[0]), self.words, 8 * self.used)
        self.array, self.words, self.capacity = array, cython.address(array[0]), needed
        return 0

    def forget(self) -> cython.void:
        memset(cython.address(self.buckets[0, 0]), 0, 8 * self.buckets.shape[0])
        self.used = 1
