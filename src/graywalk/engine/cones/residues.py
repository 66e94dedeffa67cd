# cython: infer_types=True
"""Prove that large integer normals are dependent, without large integers.

A minor that is 0 modulo primes whose product exceeds Hadamard's bound on it is 0.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import log2

PRIME_BITS = cython.declare(cython.int, 30)


@cython.cclass
class Residues:
    """`table[k]` has the normals modulo `primes[k]`, and `bits` the lengths of their entries."""

    def __init__(self, primes: Any, table: Any, bits: Any) -> None:
        self.primes, self.table, self.bits = primes, table, bits
        rank = bits.shape[1]
        self.matrix, self.chosen = np.zeros((rank, rank), np.ulonglong), np.zeros(rank, np.intc)

    def are_dependent(self, count: cython.int) -> cython.bint:
        """Of the first `chosen` planes. False also if there are too few primes to tell."""
        by_rows: cython.longlong = 0
        by_columns: cython.longlong = 0
        longest: cython.int
        for i in range(count):
            longest = 0
            for k in range(self.bits.shape[1]):
                longest = max(longest, self.bits[self.chosen[i], k])
            by_rows += longest
        for k in range(self.bits.shape[1]):
            longest = 0
            for i in range(count):
                longest = max(longest, self.bits[self.chosen[i], k])
            by_columns += longest
        bound: cython.double = min(by_rows, by_columns) + count * log2(count) / 2
        prime: cython.int = 0
        while prime * PRIME_BITS <= bound:
            if prime == self.primes.shape[0] or not self.vanish(count, prime):
                return False
            prime += 1
        return True

    def vanish(self, count: cython.int, prime: cython.int) -> cython.bint:
        modulus: cython.ulonglong = self.primes[prime]
        rank: cython.int = self.bits.shape[1]
        for i in range(count):
            for k in range(rank):
                self.matrix[i, k] = self.table[prime, self.chosen[i], k]
        for i in range(count):
            pivot = cython.address(self.matrix[i, 0])
            column: cython.int = 0
            while column < rank and not pivot[column]:
                column += 1
            if column == rank:
                return True
            for j in range(i + 1, count):
                row = cython.address(self.matrix[j, 0])
                times: cython.ulonglong = modulus - row[column]
                for k in range(rank if row[column] else 0):
                    row[k] = (row[k] * pivot[column] + times * pivot[k]) % modulus
        return False
