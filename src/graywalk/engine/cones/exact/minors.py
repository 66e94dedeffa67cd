# cython: infer_types=True
"""Exact minors of large integer normals, by the Chinese remainder theorem.

A minor is found modulo primes of 62 bits whose product exceeds twice Hadamard's bound on it. It is
0 if all those residues are, and otherwise Garner's algorithm gives its sign and size (Knuth, The
Art of Computer Programming, volume 2, section 4.3.2). Residues are in Montgomery's form throughout.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.exact.minors import TOO_FEW_PRIMES
from cython.cimports.graywalk.engine.cones.exact.modular import (
    Modulus,
    Residue,
    difference,
    inverse,
    modular_sum,
    product,
    two_products,
)
from cython.cimports.libc.math import ldexp, log2

PRIME_BITS = cython.declare(cython.int, 61)  # each prime is above 2^61


@cython.cclass
class Minors:
    """The scratch memory of one thread. A question is about the first planes of `chosen`.

    `table[k, plane]` is a normal modulo the prime k, and `bits[plane]` has the bit lengths of its
    entries. `moduli[k]` is a `Modulus`. `radix_inverses[k, j]` is the inverse of the prime j
    modulo the prime k.
    """

    def __init__(self, moduli: Any, radix_inverses: Any, table: Any, bits: Any) -> None:
        self.moduli, self.radix_inverses, self.table, self.bits = (
            moduli,
            radix_inverses,
            table,
            bits,
        )
        self.rank, primes = bits.shape[1], len(moduli)
        self.matrix = np.zeros((self.rank, self.rank), np.ulonglong)
        self.cofactors = np.zeros((primes, self.rank), np.ulonglong)
        self.digits = np.zeros(primes, np.longlong)
        self.chosen, self.pivots = np.zeros(self.rank, np.intc), np.zeros(self.rank, np.intc)

    def modulus(self, prime: cython.int) -> Modulus:
        return Modulus(self.moduli[prime, 0], self.moduli[prime, 1], self.moduli[prime, 2])

    def bits_of_minors(self, count: cython.int) -> cython.double:
        """Hadamard's bound on a minor of the chosen planes, by rows or by columns."""
        by_rows: cython.longlong = 0
        by_columns: cython.longlong = 0
        longest: cython.int
        for i in range(count):
            longest = 0
            for k in range(self.rank):
                longest = max(longest, self.bits[self.chosen[i], k])
            by_rows += longest
        for k in range(self.rank):
            longest = 0
            for i in range(count):
                longest = max(longest, self.bits[self.chosen[i], k])
            by_columns += longest
        return min(by_rows, by_columns) + count * log2(max(1, count)) / 2

    def are_dependent(self, count: cython.int) -> cython.int:
        """1 or 0, or `TOO_FEW_PRIMES`. One minor that is not 0 modulo one prime settles it."""
        bound: cython.double = self.bits_of_minors(count)
        prime: cython.int = 0
        while prime * PRIME_BITS <= bound:
            if prime == self.moduli.shape[0]:
                return TOO_FEW_PRIMES
            if self.eliminate(count, prime):
                return 0
            prime += 1
        return 1

    def proves_dependent(self, planes: Any) -> bool:
        """For Python. There must be no more planes than columns."""
        if len(planes) > self.rank or not 0 <= min(planes) <= max(planes) < self.bits.shape[0]:
            raise ValueError("these are not so few of the planes")
        for k, plane in enumerate(planes):
            self.chosen[k] = plane
        return self.are_dependent(len(planes)) == 1

    def eliminate(self, count: cython.int, prime: cython.int) -> Residue:
        """Bring the chosen planes to echelon form in `matrix`, without division.

        Row i gets its pivot in the column `pivots[i]`, which is 0 in all later rows. Return the
        factor by which this multiplies the maximal minors, or 0 if they all vanish.
        """
        modulus = self.modulus(prime)
        rank: cython.int = self.rank
        factor: Residue = modulus.one
        for i in range(count):
            for k in range(rank):
                self.matrix[i, k] = self.table[prime, self.chosen[i], k]
        for i in range(count):
            pivot_row = cython.address(self.matrix[i, 0])
            column: cython.int = 0
            while column < rank and not pivot_row[column]:
                column += 1
            if column == rank:
                return 0
            self.pivots[i] = column
            pivot: Residue = pivot_row[column]
            for j in range(i + 1, count):
                row = cython.address(self.matrix[j, 0])
                if not row[column]:
                    continue
                times: Residue = modulus.prime - row[column]
                factor = product(factor, pivot, modulus)
                for k in range(rank):
                    if row[k] | pivot_row[k]:
                        row[k] = two_products(row[k], pivot, times, pivot_row[k], modulus)
        return factor

    def find_cofactors(self, longest_entry: cython.int) -> cython.bint:
        """Of `rank - 1` chosen planes: the point x on them with det(planes; y) = y·x for all y.

        It is found modulo enough primes for any y with entries of this bit length. Say whether
        there are that many.
        """
        count: cython.int = self.rank - 1
        bound: cython.double = self.bits_of_minors(count) + longest_entry + log2(self.rank) + 2
        self.primes_used = cython.cast(cython.int, bound) // PRIME_BITS + 1
        if self.primes_used > self.moduli.shape[0]:
            return False
        for prime in range(self.primes_used):
            self.cofactors_modulo(prime)
        return True

    def cofactors_modulo(self, prime: cython.int) -> cython.void:
        """Write the cofactors modulo one prime, by back-substitution from 1 in the one free column.
        Scaling the point at each step spares a division.
        """
        modulus = self.modulus(prime)
        rank: cython.int = self.rank
        point = cython.address(self.cofactors[prime, 0])
        factor: Residue = self.eliminate(rank - 1, prime)
        for k in range(rank):
            point[k] = 0
        if not factor:
            return
        free: cython.int = rank * (rank - 1) // 2
        for i in range(rank - 1):
            free -= self.pivots[i]
        self.pivots[rank - 1], point[free] = free, modulus.one
        for i in range(rank - 2, -1, -1):
            row = cython.address(self.matrix[i, 0])
            height: Residue = 0
            for j in range(i + 1, rank):
                k = self.pivots[j]
                height = modular_sum(height, product(row[k], point[k], modulus), modulus)
                point[k] = product(point[k], row[self.pivots[i]], modulus)
            point[self.pivots[i]] = difference(0, height, modulus)
        # The free entry is now the product of the pivots: the minor, up to `factor` and a sign.
        scale: Residue = inverse(factor, modulus)
        for i in range(rank):
            for j in range(i):
                if self.pivots[j] > self.pivots[i]:
                    scale = difference(0, scale, modulus)
        for k in range(rank):
            point[k] = product(point[k], scale, modulus)

    def determinant(self, plane: cython.int, exponent: cython.p_int) -> cython.double:
        """Of the chosen planes and this one, after `find_cofactors`.

        It is the result times 2^exponent, with the right sign and a relative error of at most
        `3 * primes_used + 9` roundings. The digits in the mixed radix of the primes lie between
        -p/2 and p/2, so the highest one that is not 0 outweighs the rest by a factor of 2.
        """
        top: cython.int = -1
        for prime in range(self.primes_used):
            modulus = self.modulus(prime)
            residue: Residue = 0
            for k in range(self.rank):
                term = product(self.table[prime, plane, k], self.cofactors[prime, k], modulus)
                residue = modular_sum(residue, term, modulus)
            residue = product(residue, 1, modulus)  # out of Montgomery's form
            for j in range(prime):
                digit: Residue = self.digits[j] + (modulus.prime if self.digits[j] < 0 else 0)
                residue = difference(residue, digit, modulus)
                residue = product(residue, self.radix_inverses[prime, j], modulus)
            is_high: cython.bint = residue > modulus.prime // 2
            self.digits[prime] = residue - (modulus.prime if is_high else 0)
            top = prime if residue else top
        value: cython.double = 0
        for prime in range(top, -1, -1):  # Horner's rule, over 2^61 a step so as not to overflow
            radix: cython.double = ldexp(self.moduli[prime, 0], -PRIME_BITS)
            value = value * radix + ldexp(self.digits[prime], (prime - top) * PRIME_BITS)
        exponent[0] = top * PRIME_BITS
        return value
