# cython: infer_types=True
"""Set partitions as restricted growth strings. A flip is a place and its new entry."""

import cython
from cython.cimports.graywalk.engine.everyday.recursion import Recursion, Sublist


@cython.final
@cython.cclass
class AnyBlocks(Recursion):
    """All partitions of n items. As in Ehrlich's order (1973), later entries move faster.

    The state `(place, blocks, first, last)` lists the endings of a prefix with so many blocks. It
    goes from the ending `first` 0 ... 0 to `last` 0 ... 0, and the entry takes its other values
    upwards between those. The next entry is 1 and 2 by turns where the parts meet. Both are allowed
    on either side, since two parts meet at a 2 only if there are two blocks already.
    """

    n: cython.int

    def __init__(self, n: int) -> None:
        self.n = n

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def parts(self, state: cython.p_int) -> cython.int:
        return 0 if state[0] >= self.n else state[1] + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_run(self, state: cython.p_int) -> cython.bint:
        return state[0] == self.n - 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def part(self, state: cython.p_int, k: cython.int, out: cython.pointer[Sublist]) -> cython.void:
        blocks: cython.int = state[1]
        out.state[0], out.state[1] = state[0] + 1, blocks + (_entry(state, k) == blocks)
        out.state[2] = 2 - k % 2 if k else 0
        out.state[3] = 1 + k % 2 if k < blocks else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def joints(
        self,
        state: cython.p_int,
        k: cython.int,
        way: cython.int,
        count: cython.int,
        out: cython.p_int,
    ) -> cython.void:
        n: cython.int
        for n in range(count):
            out[2 * n], out[2 * n + 1] = state[0], _entry(state, k + (n + 1) * way)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _entry(state: cython.p_int, k: cython.int) -> cython.int:
    """That of part k in `AnyBlocks`."""
    if k == 0 or k == state[1]:
        return state[3] if k else state[2]
    entry: cython.int = k - 1
    entry += entry >= min(state[2], state[3])
    return entry + (entry >= max(state[2], state[3]))


@cython.final
@cython.cclass
class SoManyBlocks(Recursion):
    """Ruskey's two lists for a fixed number of blocks, as in Knuth, TAOCP 7.2.1.5, exercise 17.

    The state `(n, blocks, is_second)` lists the first n entries. Both lists start at
    0 ... 0 1 2 ... m, where m is `blocks` - 1. The first ends at 0 1 ... m 0 ... 0, and the second
    at 0 ... 0 1 ... m 0. In part 0 the last item is alone. In the others it joins the blocks from m
    down to 0, after the first list forwards and backwards by turns.
    """

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def parts(self, state: cython.p_int) -> cython.int:
        return state[1] + 1 if 1 < state[1] < state[0] else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def part(self, state: cython.p_int, k: cython.int, out: cython.pointer[Sublist]) -> cython.void:
        out.state[0], out.state[1] = state[0] - 1, state[1] - (k == 0)
        if k:
            out.is_reversed = _is_reversed(state, k)
        else:
            out.state[2] = not _is_reversed(state, 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def joints(
        self,
        state: cython.p_int,
        k: cython.int,
        way: cython.int,
        count: cython.int,
        out: cython.p_int,
    ) -> cython.void:
        n, blocks = state[0], state[1]
        if k and k + way:
            out[0], out[1] = n - 1, blocks - k - way
        else:  # an item of block 0 joins the last item, or leaves it
            out[0] = blocks - 1 if _is_reversed(state, 1) else n - 2
            out[1] = blocks - 1 if way > 0 else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_reversed(state: cython.p_int, k: cython.int) -> cython.bint:
    """Part k of `SoManyBlocks`, for k from 1."""
    return (state[1] - k) % 2 != state[2]
