# cython: infer_types=True
"""Which planes become parallel on a flat, for integers that are too long for floats.

The normals are restricted modulo primes whose product exceeds Hadamard's bound on their minors.
Every pivot is a unit modulo each. So an entry, or a minor of two restricted vectors, is a unit
times a minor of the normals, and is 0 just if it is so modulo all. That is lemma 20 of
docs/exactness.md. If some prime divides each entry that could serve, `OverflowError` is raised,
which has a chance of about one in 2^61 for each.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.exact.modular import (
    Modulus,
    Residue,
    inverse,
    product,
    two_products,
)
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH
from cython.cimports.libc.string import memcpy, memset


@cython.cclass
class ModularFlats:
    """For one thread. `table[plane, prime]` is a normal in Montgomery's form.

    `on_flat` has the normals on the flat in hand, and `on_line` some of those on one of its lines.
    A vector is hashed by its quotients modulo the first prime. `slots` and `keys` are that table,
    which is left empty.
    """

    def __init__(self, moduli: Any, table: Any) -> None:
        self.planes, self.primes, self.rank = table.shape
        if moduli.shape != (self.primes, 3):
            raise ValueError("the table is for other primes")
        self.moduli, self.table = moduli, table
        self.on_flat, self.on_line = np.zeros((2, *table.shape), "Q")
        bits = len(table).bit_length() + 2
        self.shift, self.slots, self.keys = (
            64 - bits,
            np.zeros(2**bits, np.intc),
            np.zeros(2**bits, "Q"),
        )
        self.running = np.zeros(len(table) + 1, "Q")
        self.leads, self.filled, self.chosen = np.zeros((3, len(table)), np.intc)

    def modulus(self, prime: cython.int) -> Modulus:
        return Modulus(self.moduli[prime, 0], self.moduli[prime, 1], self.moduli[prime, 2])

    def restrict(
        self, members: cython.p_int, size: cython.int, left: cython.int, leaders: cython.p_int
    ) -> cython.int:
        """Take in hand the flat of these ascending planes, on which `left` coordinates remain.

        For each other plane, write the first that is parallel to it there.
        """
        vectors = cython.address(self.on_flat[0, 0, 0])
        memcpy(
            vectors, cython.address(self.table[0, 0, 0]), 8 * self.planes * self.primes * self.rank
        )
        columns: cython.int = self.rank
        for i in range(size):
            if columns > left:
                columns -= self.eliminate(vectors, self.planes, members[i], columns)
        count: cython.int = 0
        for plane in range(self.planes):
            if plane - count == size or members[plane - count] != plane:
                self.chosen[count], count = plane, count + 1
        return self.group(vectors, cython.address(self.chosen[0]), count, left, leaders)

    def cut_line(
        self, line: cython.int, planes: cython.p_int, count: cython.int, leaders: cython.p_int
    ) -> cython.int:
        """The `planes` are the lines of a flat with three coordinates. For the place of each, write
        the first place whose line meets `planes[line]` in the same point.
        """
        vectors, length = cython.address(self.on_line[0, 0, 0]), self.primes * self.rank
        for i in range(count):
            memcpy(vectors + i * length, cython.address(self.on_flat[planes[i], 0, 0]), 8 * length)
            self.chosen[i] = i + (i >= line)
        self.eliminate(vectors, count, line, 3)
        return self.group(vectors, cython.address(self.chosen[0]), count - 1, 2, leaders)

    def eliminate(
        self,
        vectors: cython.pointer[Residue],
        count: cython.int,
        place: cython.int,
        columns: cython.int,
    ) -> cython.int:
        """Restrict all to the one at `place`, and say whether that took a coordinate away."""
        length: cython.Py_ssize_t = self.primes * self.rank
        own = vectors + place * length
        pivot: cython.int = -1
        is_zero: cython.bint = True
        for c in range(columns):
            units: cython.int = 0
            for prime in range(self.primes):
                units += own[prime * self.rank + c] != 0
            pivot, is_zero = c if units == self.primes else pivot, is_zero and not units
        if is_zero:
            return 0
        if pivot < 0:
            with cython.gil:
                raise OverflowError
        for prime in range(self.primes):
            modulus, normal = self.modulus(prime), own + prime * self.rank
            for i in range(count):
                if i != place:
                    row = vectors + i * length + prime * self.rank
                    times: Residue = modulus.prime - row[pivot]
                    for c in range(columns):
                        row[c] = two_products(row[c], normal[pivot], times, normal[c], modulus)
                    row[pivot] = row[columns - 1]
        memset(own, 0, 8 * length)
        return 1

    def group(
        self,
        vectors: cython.pointer[Residue],
        places: cython.p_int,
        count: cython.int,
        columns: cython.int,
        leaders: cython.p_int,
    ) -> cython.int:
        """For the vectors at these places, none of which is 0, write the first that is parallel.

        One inverse serves for all their first entries, by Montgomery's trick of `running` products.
        """
        length: cython.Py_ssize_t = self.primes * self.rank
        modulus, running = self.modulus(0), cython.address(self.running[0])
        running[0] = modulus.one
        for i in range(count):
            own = vectors + places[i] * length
            lead: cython.int = 0
            while lead < columns - 1 and not own[lead]:
                lead += 1
            for prime in range(self.primes):
                if not own[prime * self.rank + lead]:
                    with cython.gil:
                        raise OverflowError
            self.leads[i], running[i + 1] = lead, product(running[i], own[lead], modulus)
        rest: Residue = inverse(running[count], modulus)
        for i in range(count - 1, -1, -1):
            running[i] = product(running[i], rest, modulus)
            rest = product(rest, vectors[places[i] * length + self.leads[i]], modulus)

        used: cython.int = 0
        for i in range(count):
            own, lead = vectors + places[i] * length, self.leads[i]
            key: cython.ulonglong = lead
            for c in range(lead + 1, columns):
                key = (key ^ key >> 29 ^ product(own[c], running[i], modulus)) * FIBONACCI_HASH
            at: cython.int = (key ^ key >> 32) * FIBONACCI_HASH >> self.shift
            while self.slots[at] and not (
                self.keys[at] == key
                and self.are_parallel(own, vectors + (self.slots[at] - 1) * length, lead, columns)
            ):
                at = at + 1 & self.slots.shape[0] - 1
            if not self.slots[at]:
                self.slots[at], self.keys[at] = places[i] + 1, key
                self.filled[used], used = at, used + 1
            leaders[places[i]] = self.slots[at] - 1
        for i in range(used):
            self.slots[self.filled[i]] = 0
        return 0

    def are_parallel(
        self,
        one: cython.pointer[Residue],
        other: cython.pointer[Residue],
        lead: cython.int,
        columns: cython.int,
    ) -> cython.bint:
        """The entry `lead` of the first is a unit."""
        for prime in range(self.primes):
            modulus, x, y = self.modulus(prime), one + prime * self.rank, other + prime * self.rank
            for c in range(columns):
                if product(x[c], y[lead], modulus) != product(y[c], x[lead], modulus):
                    return False
        return True
