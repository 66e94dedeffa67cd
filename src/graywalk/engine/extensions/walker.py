# cython: infer_types=True
"""Varol and Rotem's algorithm, which is Algorithm 7.2.1.2V in Knuth's "The Art of Computer
Programming".

The largest element that can do so moves one place to the left, after all larger ones have gone
*home*, to the places of their own numbers. With 0 below 1 and 2 free, the words are 012, 021, 201.

That algorithm tries every element in turn. Here a stack holds only those that may be able to move:
each one that is away from home, the one after it, and each *free* one. An element is free if the
one before it is not below it. Any other is at home next to an element that it cannot pass.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.walker import Walker
from cython.cimports.libc.string import memcpy

Entry = cython.fused_type(cython.schar, cython.short)
VECTOR = cython.declare(cython.int, 32)  # bytes that are copied at once


@cython.final
@cython.cclass
class ExtensionWalker(Walker):
    """In its rows, element k is written as `names[k]`.

    `row[1 + i]` is the name at place i, and a stop with the name n stands at each end. `blocks[k,
    name]` says that element k cannot pass that name. `place[k]` is where element k stands among
    those up to k, from 1. `stack` has the elements that may move, the largest last, and `free` has
    the free ones, of which `first_free[k]` is the first that is at least k. Elements after `last`
    never move.
    """

    n: cython.int
    entry_bytes: cython.int
    height: cython.int
    free_count: cython.int
    last: cython.int
    finished = cython.declare(cython.bint, visibility="readonly")
    memory: cython.uchar[::1]
    blocks: cython.uchar[:, ::1]
    names: cython.int[::1]
    place: cython.int[::1]
    stack: cython.int[::1]
    free: cython.int[::1]
    first_free: cython.int[::1]

    def __init__(self, blocks: Any, names: Any, digits: Any, dtype: Any) -> None:
        """Stand on the extension with these `digits`, which must be one. Rows are of `dtype`."""
        n = self.n = len(names)
        if blocks.shape != (n, n + 1) or dtype.itemsize > 2 or n > np.iinfo(dtype).max:
            raise ValueError("the tables do not fit the elements")
        Walker.__init__(self, n * dtype.itemsize)
        self.blocks, self.entry_bytes = blocks, dtype.itemsize
        self.names = np.append(names, n).astype(np.intc)
        word: list[int] = []
        for k, digit in enumerate(digits):
            word.insert(k - digit, names[k])
        self.memory = np.array([n, *word] + [n] * (2 * VECTOR), dtype).view(np.uint8)
        self.place = np.array([k + 1 - digit for k, digit in enumerate(digits)], np.intc)
        free = [k for k in range(1, n) if not blocks[k, names[k - 1]]]
        self.free, self.free_count = np.array(free + [0] * VECTOR, np.intc), len(free)
        is_mobile = np.tril(blocks[:, names] == 0, -1).any(axis=1)
        self.last = np.flatnonzero(is_mobile).max(initial=0)
        self.first_free = np.searchsorted(free, np.arange(n + 2)).astype(np.intc)
        away = {k + later for k, digit in enumerate(digits) if digit for later in (0, 1)}
        stack = sorted({*free, *away} - {n})
        self.stack, self.height = np.array(stack + [0] * (n + VECTOR), np.intc), len(stack)

    def skip(self, count: cython.longlong) -> int:
        with cython.nogil:
            skipped: cython.longlong = self.next_rows(cython.NULL, count)
        return skipped

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        row = cython.address(self.memory[0])
        if self.entry_bytes == 1:
            return advance(self, cython.cast(cython.p_schar, row), out, room)
        return advance(self, cython.cast(cython.p_short, row), out, room)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def advance(
    self: ExtensionWalker, row: cython.pointer[Entry], out: cython.p_uchar, most: cython.longlong
) -> cython.longlong:
    """Write up to `most` rows, unless `out` is NULL, and return their number."""
    n, height, free_count = self.n, self.height, self.free_count
    last: cython.int = self.last
    size: cython.Py_ssize_t = n * self.entry_bytes
    stack, free = cython.address(self.stack[0]), cython.address(self.free[0])
    place, names = cython.address(self.place[0]), cython.address(self.names[0])
    blocks, first_free = cython.address(self.blocks[0, 0]), cython.address(self.first_free[0])
    done: cython.longlong = 0
    if self.finished:
        return 0
    while done < most:
        if out:
            if size <= 32:
                memcpy(out + done * size, row + 1, 32)
            else:
                memcpy(out + done * size, row + 1, size)
        done += 1
        while height:
            k = stack[height - 1]
            at = place[k]
            if not blocks[k * (n + 1) + row[at - 1]]:
                break
            # Up to the next element. A counted loop would be compiled to a slow call of memmove.
            while row[at + 1] != names[k + 1]:
                row[at], at = row[at + 1], at + 1
            row[at], place[k] = names[k], at
            height -= 1
        if not height:
            self.finished = True
            break
        row[at], row[at - 1], place[k] = row[at - 1], names[k], at - 1
        if k < last:
            stack[height] = k + 1
            height += 1
            later = first_free[k + 2]
            memcpy(stack + height, free + later, 32)
            if free_count - later > 8:
                memcpy(stack + height, free + later, 4 * (free_count - later))
            height += free_count - later
    self.height = height
    return done
