# cython: infer_types=True
"""Count the linear extensions of a wide poset, by taking it apart wherever it falls apart.

Parts with no relation between them are shuffled, and parts that lie one above another are
multiplied. Any other set is counted by which element comes first, or last. This follows Kangas,
Hankala, Niinimäki and Koivisto, "Counting linear extensions of sparse posets" (2016).

A set of elements is `words` words of bits. Each count is a Python integer, and is kept under the
bytes of its set.
"""

from collections.abc import Callable, Sequence
from math import comb
from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.bytes import PyBytes_FromStringAndSize
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.graywalk.engine.vectors import count_bits, lowest_bit

BETWEEN_REPORTS = cython.declare(cython.Py_ssize_t, 1 << 12)  # sets


@cython.final
@cython.cclass
class _Counter:
    """`below[k]` and `above[k]` are the sets strictly below and above element k.

    A call at some depth gets its set in `stack[depth, 0]`, and has `stack[depth, 1]` to itself.
    Each call is for a smaller set than its caller's, so the depth stays below the number of
    elements.
    """

    below: cython.ulonglong[:, ::1]
    above: cython.ulonglong[:, ::1]
    stack: cython.ulonglong[:, :, ::1]
    fresh: cython.ulonglong[::1]
    words: cython.Py_ssize_t
    known: dict  # type: ignore[type-arg]
    on_growth: Any

    def __init__(self, below: Sequence[int], above: Sequence[int], on_growth: Any) -> None:
        self.words = len(below) // 64 + 1
        self.below, self.above = _as_words(below, self.words), _as_words(above, self.words)
        stack = np.zeros((len(below) + 2, 2, self.words), np.ulonglong)
        stack[0, 0] = _as_words([int("0" + "1" * len(below), 2)], self.words)[0]
        self.stack, self.fresh = stack, np.zeros(self.words, np.ulonglong)
        self.known, self.on_growth = {}, on_growth

    @cython.cfunc
    def count(self, depth: cython.Py_ssize_t) -> object:
        """Of the set at this depth, which is left as it was."""
        own = cython.address(self.stack[depth, 0, 0])
        size = _size(own, self.words)
        if size < 2:
            return 1
        key = PyBytes_FromStringAndSize(cython.cast(cython.p_char, own), 8 * self.words)
        total = self.known.get(key)
        if total is None:
            total = self.by_components(depth, size, True)
            if total is None:
                total = self.by_components(depth, size, False)
            if total is None:
                total = self.by_ends(depth)
            self.known[key] = total
            if len(self.known) % BETWEEN_REPORTS == 0:
                PyErr_CheckSignals()
                self.on_growth(len(self.known))
        return total

    @cython.cfunc
    def by_components(
        self, depth: cython.Py_ssize_t, size: cython.Py_ssize_t, are_related: cython.bint
    ) -> object:
        """Those of the graph of related pairs, or of unrelated ones. None if there is just one."""
        rest = cython.address(self.stack[depth, 1, 0])
        part = cython.address(self.stack[depth + 1, 0, 0])
        for w in range(self.words):
            rest[w] = self.stack[depth, 0, w]
        total: Any = 1
        placed: cython.Py_ssize_t = 0
        while placed < size:
            taken = self.take_component(rest, part, are_related)
            if taken == size:
                return None
            placed += taken
            if taken > 1:
                total *= self.count(depth + 1)
            if are_related and placed > taken:
                total *= comb(placed, taken)
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def take_component(
        self,
        rest: cython.p_ulonglong,
        part: cython.p_ulonglong,
        are_related: cython.bint,
    ) -> cython.Py_ssize_t:
        """Move that of the first element of `rest` to `part`, and give its size.

        `fresh` has the members whose neighbours are yet to be taken.
        """
        fresh, words = cython.address(self.fresh[0]), self.words
        flipped: cython.ulonglong = 0 if are_related else ~cython.cast(cython.ulonglong, 0)
        at: cython.Py_ssize_t = 0
        for w in range(words):
            part[w] = fresh[w] = 0
        while not rest[at]:
            at += 1
        part[at] = fresh[at] = rest[at] & (~rest[at] + 1)
        rest[at] ^= part[at]
        left: cython.ulonglong = 1
        while at < words and left:
            if not fresh[at]:
                at += 1
                continue
            k = 64 * at + lowest_bit(fresh[at])
            fresh[at] &= fresh[at] - 1
            at, left = 0, 0
            for w in range(words):
                reached = ((self.below[k, w] | self.above[k, w]) ^ flipped) & rest[w]
                part[w] |= reached
                fresh[w] |= reached
                rest[w] ^= reached
                left |= rest[w]
        return _size(part, words)

    @cython.cfunc
    def by_ends(self, depth: cython.Py_ssize_t) -> object:
        """Take off each minimal element in turn, or each maximal one if those are fewer."""
        own, ends = cython.address(self.stack[depth, 0, 0]), cython.address(self.stack[depth, 1, 0])
        smaller = cython.address(self.stack[depth + 1, 0, 0])
        minimal = self.find_ends(own, cython.address(self.below[0, 0]), ends)
        if self.find_ends(own, cython.address(self.above[0, 0]), smaller) < minimal:
            for w in range(self.words):
                ends[w] = smaller[w]
        total: Any = 0
        for at in range(self.words):
            while ends[at]:
                bit: cython.ulonglong = ends[at] & (~ends[at] + 1)
                ends[at] ^= bit
                for w in range(self.words):
                    smaller[w] = own[w]
                smaller[at] ^= bit
                total += self.count(depth + 1)
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_ends(
        self, own: cython.p_ulonglong, beyond: cython.p_ulonglong, ends: cython.p_ulonglong
    ) -> cython.Py_ssize_t:
        """Write the members that have none of the set `beyond` them, and give their number."""
        words = self.words
        for at in range(words):
            ends[at] = left = own[at]
            while left:
                k = 64 * at + lowest_bit(left)
                met: cython.ulonglong = 0
                for w in range(words):
                    met |= beyond[k * words + w] & own[w]
                if met:
                    ends[at] ^= left & (~left + 1)
                left &= left - 1
        return _size(ends, words)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _size(bits: cython.p_ulonglong, words: cython.Py_ssize_t) -> cython.Py_ssize_t:
    size: cython.Py_ssize_t = 0
    for w in range(words):
        size += count_bits(bits[w])
    return size


def _as_words(masks: Sequence[int], words: int) -> Any:
    data = b"".join([mask.to_bytes(8 * words, "little") for mask in masks])
    return np.frombuffer(data, "<u8").astype(np.ulonglong).reshape(len(masks), words)


def count_by_parts(
    below: Sequence[int], above: Sequence[int], on_growth: Callable[[int], Any]
) -> Any:
    """The masks are transitive. `on_growth` is told how many sets are kept, and may raise."""
    counter: _Counter = _Counter(below, above, on_growth)
    return counter.count(0)
