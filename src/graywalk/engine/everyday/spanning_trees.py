# cython: infer_types=True
"""Spanning trees by contraction and deletion, with both ends of each sublist fixed beforehand.

This follows the proof by Holzmann and Harary, "On the tree graph of a matroid", that every exchange
lies on a Hamiltonian cycle. No sublist depends on how the one before it ended, so counts alone lead
to any index.

A *minor* is given by its fundamental matrix for a tree A: it has a row for each edge g of A and a
column for each other edge h, with a 1 where A - g + h is a tree. Its list goes from A to
B = A - e + f, where e is its last row and f a marked column. First come the trees with e, from A to
some A - g + h. Then come those without e, which are a list from B read backwards.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.everyday.buffered import BufferedFlips
from cython.cimports.graywalk.engine.everyday.spanning_trees import Minor
from cython.cimports.graywalk.engine.vectors import highest_bit

ONE = cython.declare(cython.ulonglong, 1)
NONE = cython.declare(cython.int, -1)


@cython.final
@cython.cclass
class TreeWalker(BufferedFlips):
    """A flip is the edge removed and the edge added.

    A row of a matrix is its edge and then `words` words of bits, and none is all 0. A `Minor` has
    its `rows` in `matrices` from `start` on, and all past `top` is free. With no rows it is one
    tree. `edges[h]` is the edge of column h.

    The walk is at the start of the `current` minor. The `depth` minors that are `waiting` come
    later, the last of them first, and each has the flip that leads to it.
    """

    edges: cython.int[::1]
    matrices: cython.ulonglong[::1]
    words: cython.Py_ssize_t
    current: Minor
    waiting: cython.pointer[Minor]
    waiting_memory: cython.uchar[::1]
    depth: cython.int

    def __init__(self, matrix: Any, edges: Sequence[int], backwards: bool) -> None:
        """`matrix` has the rows of the whole graph. The marked column is the last of the last."""
        BufferedFlips.__init__(self)
        self.edges, self.words = np.array([*edges, 0], np.intc), matrix.shape[1] - 1
        deepest = len(matrix) + len(edges) + 1  # each split takes away a row or a column
        self.matrices = room = np.empty((deepest + 1) * matrix.size + 1, np.ulonglong)
        room[: matrix.size] = matrix.ravel()
        self.waiting_memory = np.empty(deepest * cython.sizeof(Minor), np.uint8)
        self.waiting = cython.cast(cython.pointer[Minor], cython.address(self.waiting_memory[0]))
        self.depth, self.current.start, self.current.top = 0, 0, matrix.size
        self.current.rows, self.current.is_reversed = len(matrix), backwards
        if len(matrix):
            last: cython.p_ulonglong = cython.address(self.matrices[self.current.top])
            self.current.column = _last_but(last - self.words - 1, NONE, self.words)

    def exchange(self) -> tuple[int, int, bool] | None:
        """The current minor's e and f, and whether it is reversed. None if it is a single tree."""
        if not self.current.rows:
            return None
        last = self.current.start + (self.current.rows - 1) * (self.words + 1)
        return self.matrices[last], self.edges[self.current.column], self.current.is_reversed

    def descend(self, keeps_edge: bool) -> None:
        """Go to the start of the current minor's trees with e, or of those without."""
        if not self.current.rows:
            raise ValueError("a single tree has no parts")
        is_second = keeps_edge == self.current.is_reversed
        self.split(cython.address(self.current), self.waiting + self.depth, self.words)
        if is_second:
            self.current = self.waiting[self.depth]
        else:
            self.depth += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def make_flips(self, enough: cython.Py_ssize_t) -> cython.int:
        if self.words == 1:  # the compiler then drops the loops over words
            self.walk(enough, 1)
        elif self.words == 2:
            self.walk(enough, 2)
        else:
            self.walk(enough, self.words)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def walk(self, enough: cython.Py_ssize_t, words: cython.Py_ssize_t) -> cython.void:
        """Add to `flips` until `made` is `enough`, depth first. A matrix row takes `words` words.

        The `current` minor is split until it is one tree, and each second half is put in `waiting`.
        The last of those comes next, by the exchange that is stored with it.
        """
        current: Minor = self.current
        later: cython.pointer[Minor] = self.waiting + self.depth
        first: cython.p_int = self.flips + 2 * self.made
        out: cython.p_int = first
        end: cython.p_int = self.flips + 2 * enough
        while out < end:
            while current.rows:
                self.split(cython.address(current), later, words)
                later += 1
            if later == self.waiting:
                break
            later -= 1
            current = later[0]
            out[0], out[1], out = current.removed, current.added, out + 2
        self.current, self.depth = current, later - self.waiting
        self.made += (out - first) // 2

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def split(
        self, minor: cython.pointer[Minor], later: cython.pointer[Minor], words: cython.Py_ssize_t
    ) -> cython.void:
        """Make it its first half, and write the second half to `later`."""
        stride: cython.Py_ssize_t = words + 1
        first: cython.p_ulonglong = cython.address(self.matrices[minor.start])
        e: cython.p_ulonglong = first + (minor.rows - 1) * stride
        f: cython.int = minor.column
        k: cython.Py_ssize_t

        # Choose the exchange (g, h) at which the trees with e end, and bring g next to e.
        g: cython.p_ulonglong = e
        h: cython.int = NONE
        while h == NONE and g > first:
            g -= stride
            h = _last_but(g, f, words)
        h_of_rest: cython.int = h
        g_for_e: cython.bint = False  # whether the halves meet by taking g for e
        if h != NONE:
            g_for_e = _has(g, f, words) & _has(e, h, words)
            added: cython.int = g[0] if g_for_e else self.edges[f]
            if g + stride != e:
                for k in range(stride):
                    g[k], e[k - stride] = e[k - stride], g[k]
        else:  # all other rows have only the column f
            h, h_of_rest = f, _last_but(e, f, words)
            if h_of_rest != NONE:
                added = self.edges[h_of_rest]
            else:
                added = e[-stride] if e > first else self.edges[f]

        # Pivot on (e, f), and delete the column of e. The row that is exchanged next goes last.
        rest: cython.p_ulonglong = cython.address(self.matrices[minor.top])
        out: cython.p_ulonglong = rest
        row: cython.p_ulonglong = first
        while row < e:
            chosen: cython.ulonglong = -cython.cast(cython.ulonglong, _has(row, f, words))
            left: cython.ulonglong = 0
            out[0] = row[0]
            for k in range(1, stride):
                out[k] = row[k] ^ e[k] & chosen
                left |= out[k]
            row, out = row + stride, out + (stride if left else 0)
        left = 0
        out[0] = self.edges[f]
        for k in range(1, stride):
            out[k] = e[k] ^ (ONE << (f & 63) if words == 1 or k - 1 == f >> 6 else 0)
            left |= out[k]
        if left and out > rest and not g_for_e:
            for k in range(stride):
                out[k], out[k - stride] = out[k - stride], out[k]
        out += stride if left else 0

        is_reversed: cython.bint = minor.is_reversed
        rows: cython.int = (out - rest) // stride
        later.removed, later.added = added if is_reversed else e[0], e[0] if is_reversed else added
        later.is_reversed = True
        if is_reversed:
            later.start, later.top = minor.start, minor.top
            later.rows, later.column = minor.rows - 1, h
            minor.start, minor.rows, minor.column = minor.top, rows, h_of_rest
            minor.top, minor.is_reversed = minor.top + (out - rest), False
        else:
            later.start, later.rows, later.column = minor.top, rows, h_of_rest
            later.top = minor.top = minor.top + (out - rest)
            minor.rows, minor.column = minor.rows - 1, h


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _has(row: cython.p_ulonglong, column: cython.int, words: cython.Py_ssize_t) -> cython.bint:
    return row[1 + (column >> 6 if words > 1 else 0)] >> (column & 63) & 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _last_but(row: cython.p_ulonglong, column: cython.int, words: cython.Py_ssize_t) -> cython.int:
    """The last column of a row other than this one, or `NONE`."""
    k: cython.Py_ssize_t
    for k in range(words - 1, -1, -1):
        bits: cython.ulonglong = row[1 + k] & ~(ONE << (column & 63) if k == column >> 6 else 0)
        if bits:
            return 64 * k + highest_bit(bits)
    return NONE
