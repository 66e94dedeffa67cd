# cython: infer_types=True
"""From an index to the digits of its extension and back, in the lattice of order ideals.

The extensions are the paths from the empty ideal to the full one. Each element's digit is fixed in
turn. A cover that adds element k says its digit: how many smaller numbers its ideal still lacks.
The extensions through that cover are the paths up to it times those on from it. Then the covers for
other digits are dropped, along with all that lie on no path.

An ideal's *turn* is the least element that it lacks. Before that, no digit bears on the paths on
from it, so their number is known, and its covers are left alone.

A count is some 64-bit *limbs*, the lowest first. None exceeds the number of all extensions.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.exact.modular import DoubleWord
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.libc.string import memcpy, memset

Cover = cython.struct(lower=cython.int, upper=cython.int, added=cython.int, turn=cython.int)
DROPPED = cython.declare(cython.int, -1)  # as the element that a cover adds


@cython.final
@cython.cclass
class Descents:
    """For one thread. `covers` are all, and `live` those whose turn has come, and that are left.

    A cover has the turn of its upper ideal. Those whose lower ideal has the turn k begin at
    `starts[k]`. `unbound` counts all paths on from each ideal.

    `up_to` and `on_from` count the live paths to and from each ideal, and `smaller` has how many of
    its elements come before the one in hand. `own` lists the live covers that add that one, and
    `sizes[digit]` counts the extensions with each digit.
    """

    covers: cython.int[:, ::1]
    live: cython.int[:, ::1]
    up_to: cython.ulonglong[:, ::1]
    on_from: cython.ulonglong[:, ::1]
    sizes: cython.ulonglong[:, ::1]
    smaller: cython.int[::1]
    own: cython.int[::1]
    starts: cython.int[::1]
    unbound: cython.ulonglong[:, ::1]
    elements: cython.int

    def __init__(self, covers: Any, starts: Any, ideals: int, limbs: cython.int) -> None:
        """A row of `covers` is a `Cover`. Each comes after all that lead to its lower ideal."""
        elements = self.elements = len(starts) - 1
        self.covers, self.starts = covers, starts
        self.live, self.unbound = np.empty_like(covers), np.zeros((ideals, limbs), "Q")
        self.unbound[self.unbound.shape[0] - 1, 0] = 1
        for i in range(self.covers.shape[0] - 1, -1, -1):
            lower, upper = self.covers[i, 0], self.covers[i, 1]
            _add(
                cython.address(self.unbound[lower, 0]),
                cython.address(self.unbound[upper, 0]),
                limbs,
            )
        self.up_to, self.on_from = np.zeros((2, ideals, limbs), "Q")
        self.sizes, self.own = np.zeros((elements, limbs), "Q"), np.zeros(len(covers), np.intc)
        self.smaller = np.zeros(ideals, np.intc)

    def descend(
        self, indices: cython.ulonglong[:, ::1], digits: cython.int[:, ::1], to_digits: cython.bint
    ) -> None:
        """Write the digits of each index, which is used up. Or add each extension's index."""
        limbs: cython.int = self.up_to.shape[1]
        if (indices.shape[1], digits.shape[1], len(digits)) != (limbs, self.elements, len(indices)):
            raise ValueError("the indices or the digits have another shape")
        with cython.nogil:
            for i in range(indices.shape[0]):
                index, own = cython.address(indices[i, 0]), cython.address(digits[i, 0])
                if limbs == 1:
                    self.one_descent(index, own, to_digits, 1)
                elif limbs == 2:
                    self.one_descent(index, own, to_digits, 2)
                else:
                    self.one_descent(index, own, to_digits, limbs)
                check_interrupt()

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def one_descent(
        self,
        index: cython.p_ulonglong,
        digits: cython.p_int,
        to_digits: cython.bint,
        limbs: cython.int,
    ) -> cython.void:
        """The live covers are those from `first` to `starts[k + 1]`.

        The pass upwards clears what the pass downwards fills, and the other way round.
        """
        live = cython.cast(cython.pointer[Cover], cython.address(self.live[0, 0]))
        memcpy(live, cython.address(self.covers[0, 0]), self.covers.shape[0] * cython.sizeof(Cover))
        up_to, on_from = cython.address(self.up_to[0, 0]), cython.address(self.on_from[0, 0])
        memcpy(on_from, cython.address(self.unbound[0, 0]), 8 * limbs * self.unbound.shape[0])
        smaller, sizes = cython.address(self.smaller[0]), cython.address(self.sizes[0, 0])
        first: cython.Py_ssize_t = 0
        up_to[0] = 1
        for k in range(self.elements):
            memset(sizes, 0, 8 * limbs * (k + 1))
            kept: cython.Py_ssize_t = first
            for i in range(first, self.starts[k + 1]):
                cover = live[i]
                if cover.added != DROPPED and not _is_zero(up_to + limbs * cover.lower, limbs):
                    _add(up_to + limbs * cover.upper, up_to + limbs * cover.lower, limbs)
                    memset(on_from + limbs * cover.lower, 0, 8 * limbs)
                    memset(on_from + limbs * (cover.upper if cover.turn <= k else 0), 0, 8 * limbs)
                    smaller[cover.upper] = smaller[cover.lower] + (cover.added < k)
                    live[kept], kept = cover, kept + 1

            earliest, first = first, self.starts[k + 1]
            owned: cython.int = 0
            for i in range(kept - 1, earliest - 1, -1):
                cover = live[i]
                if not _is_zero(on_from + limbs * cover.upper, limbs):
                    _add(on_from + limbs * cover.lower, on_from + limbs * cover.upper, limbs)
                    first -= 1
                    live[first] = cover
                    if cover.added == k:
                        size = sizes + limbs * (k - smaller[cover.lower])
                        _add_product(
                            size, up_to + limbs * cover.lower, on_from + limbs * cover.upper, limbs
                        )
                        self.own[owned], owned = first, owned + 1
                memset(up_to + limbs * cover.upper, 0, 8 * limbs)

            if to_digits:
                digits[k] = 0
                while digits[k] < k and _takes_from(index, sizes + limbs * digits[k], limbs):
                    digits[k] += 1
            else:
                for digit in range(min(k, digits[k])):
                    _add(index, sizes + limbs * digit, limbs)
            for i in range(owned):
                if k - smaller[live[self.own[i]].lower] != digits[k]:
                    live[self.own[i]].added = DROPPED


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_zero(x: cython.p_ulonglong, limbs: cython.int) -> cython.bint:
    bits: cython.ulonglong = 0
    for k in range(limbs):
        bits |= x[k]
    return not bits


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _add(total: cython.p_ulonglong, x: cython.p_ulonglong, limbs: cython.int) -> cython.void:
    carry: DoubleWord = 0
    for k in range(limbs):
        carry = (carry >> 64) + total[k] + x[k]
        total[k] = carry


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _add_product(
    total: cython.p_ulonglong, x: cython.p_ulonglong, y: cython.p_ulonglong, limbs: cython.int
) -> cython.void:
    for i in range(limbs):
        carry: DoubleWord = 0
        for j in range(limbs - i):
            carry = (carry >> 64) + total[i + j] + cython.cast(DoubleWord, x[i]) * y[j]
            total[i + j] = carry


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _takes_from(total: cython.p_ulonglong, x: cython.p_ulonglong, limbs: cython.int) -> cython.bint:
    """Subtract x, unless it is the larger."""
    top: cython.int = limbs - 1
    while top and total[top] == x[top]:
        top -= 1
    if total[top] < x[top]:
        return False
    carry: DoubleWord = cython.cast(DoubleWord, 1) << 64  # the 1 of the two's complement
    for k in range(limbs):
        carry = (carry >> 64) + total[k] + ~x[k]
        total[k] = carry
    return True
