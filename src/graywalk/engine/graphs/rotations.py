# cython: infer_types=True
"""Seek a Hamiltonian path or cycle by Pósa's rotations.

If the end of a path is next to an inner vertex, the stretch after that vertex can be reversed,
which gives the path a new end. That is done at random until the path can grow, or close.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt

# Knuth's linear congruential generator for MMIX. Its high bits serve.
MULTIPLIER = cython.declare(cython.ulonglong, 6364136223846793005)
INCREMENT = cython.declare(cython.ulonglong, 1442695040888963407)
TURNS_ROUND = cython.declare(cython.int, 32)  # once in so many steps, the other end gets its turn

LEFT = cython.declare(cython.int, 0)
RIGHT = cython.declare(cython.int, 1)
PARENT = cython.declare(cython.int, 2)
IS_REVERSED = cython.declare(cython.int, 3)


@cython.final
@cython.cclass
class Rotations:
    """The path runs from `first` to `last`, and has `length` vertices.

    It is held in a splay tree (Sleator and Tarjan), so a reversal takes logarithmic time.
    `nodes[v]` has v's children and parent, or -1, and whether its whole subtree is still to be
    reversed. The root is `last` between steps.

    `links` are as in `two_factors.py`. They make cycles, and at most one path, which begins at
    `first`. Such a piece joins the path whole. `open_neighbours[v]` counts those not on the path.
    """

    starts: cython.int[::1]
    heads: cython.int[::1]
    links: cython.int[:, ::1]
    nodes: cython.int[:, ::1]
    stack: cython.int[::1]
    open_neighbours: cython.int[::1]
    is_on_path: cython.uchar[::1]
    first: cython.int
    last: cython.int
    length = cython.declare(cython.int, visibility="readonly")
    chance: cython.ulonglong

    def __init__(self, starts: Any, heads: Any, links: Any, first: int, seed: int) -> None:
        self.starts, self.heads, self.links, self.chance = starts, heads, links, seed
        self.nodes = np.tile(np.array([-1, -1, -1, 0], np.intc), (len(links), 1))
        self.stack, self.open_neighbours = np.zeros(len(links), np.intc), np.diff(starts)
        self.is_on_path = np.zeros(len(links), np.uint8)
        self.first, self.last, self.length = first, -1, 0
        self.add_piece(first)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def below(self, bound: cython.int) -> cython.int:
        """A random number."""
        self.chance = self.chance * MULTIPLIER + INCREMENT
        return (self.chance >> 32) * bound >> 32

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_piece(self, v: cython.int) -> cython.void:
        while v >= 0 and not self.is_on_path[v]:
            self.is_on_path[v], self.nodes[v, LEFT] = True, self.last
            if self.last >= 0:
                self.nodes[self.last, PARENT] = v
            for at in range(self.starts[v], self.starts[v + 1]):
                self.open_neighbours[self.heads[at]] -= 1
            following = self.links[v, 1 if self.links[v, 0] == self.last else 0]
            self.last, self.length, v = v, self.length + 1, following

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def settle(self, v: cython.int) -> cython.void:
        """Hand a reversal on to its children."""
        node = cython.address(self.nodes[v, 0])
        if node[IS_REVERSED]:
            node[LEFT], node[RIGHT], node[IS_REVERSED] = node[RIGHT], node[LEFT], False
            for side in range(2):
                if node[side] >= 0:
                    self.nodes[node[side], IS_REVERSED] ^= 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def lift(self, v: cython.int) -> cython.void:
        """Above its parent."""
        parent = self.nodes[v, PARENT]
        above = self.nodes[parent, PARENT]
        side: cython.int = self.nodes[parent, RIGHT] == v
        inner = self.nodes[v, 1 - side]
        self.nodes[parent, side], self.nodes[v, 1 - side] = inner, parent
        self.nodes[parent, PARENT], self.nodes[v, PARENT] = v, above
        if inner >= 0:
            self.nodes[inner, PARENT] = parent
        if above >= 0:
            self.nodes[above, RIGHT if self.nodes[above, RIGHT] == parent else LEFT] = v

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def splay(self, v: cython.int) -> cython.void:
        """Make v the root of its tree, and keep the order of the path.

        First the reversals that wait above v are carried out from the root down, through `stack`.
        """
        depth: cython.int = 0
        at: cython.int = v
        while at >= 0:
            self.stack[depth], depth, at = at, depth + 1, self.nodes[at, PARENT]
        while depth:
            depth -= 1
            self.settle(self.stack[depth])
        while self.nodes[v, PARENT] >= 0:
            parent = self.nodes[v, PARENT]
            above = self.nodes[parent, PARENT]
            if above >= 0:
                in_line: cython.bint = (self.nodes[above, LEFT] == parent) == (
                    self.nodes[parent, LEFT] == v
                )
                self.lift(parent if in_line else v)
            self.lift(v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def rotate_at(self, v: cython.int) -> cython.void:
        """Reverse all after v, which is not the last."""
        self.splay(v)
        after: cython.int = self.nodes[v, RIGHT]
        end: cython.int = after
        self.settle(end)
        while self.nodes[end, LEFT] >= 0:
            end = self.nodes[end, LEFT]
            self.settle(end)
        self.nodes[after, IS_REVERSED] ^= 1
        self.splay(end)
        self.last = end

    def run(self, steps: cython.longlong, must_close: cython.bint) -> bool:
        """Say whether it has succeeded within so many steps."""
        is_done: cython.bint = False
        with cython.nogil:
            while steps and not is_done:
                is_done = self.step(must_close)
                steps -= 1
                if not steps & 0x3FFF:
                    check_interrupt()
        return is_done

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def step(self, must_close: cython.bint) -> cython.bint:
        """As by Warnsdorff's rule, the path grows to the vertex that has the fewest ways left."""
        start, stop = self.starts[self.last], self.starts[self.last + 1]
        if self.length == self.nodes.shape[0]:
            for at in range(start, stop):
                if self.heads[at] == self.first or not must_close:
                    return True
        if self.open_neighbours[self.last]:
            best: cython.int = -1
            offset = self.below(stop - start)
            for at in range(stop - start):
                v = self.heads[start + (at + offset) % (stop - start)]
                if not self.is_on_path[v]:
                    is_better: cython.bint = (
                        best < 0 or self.open_neighbours[v] < self.open_neighbours[best]
                    )
                    best = v if is_better else best
            self.add_piece(best)
        elif self.below(TURNS_ROUND):
            self.rotate_at(self.heads[start + self.below(stop - start)])
        else:
            self.nodes[self.last, IS_REVERSED] ^= 1
            self.first, self.last = self.last, self.first
            self.splay(self.last)
        return False

    def path(self) -> Any:
        result = np.zeros(self.length, np.intc)
        out: cython.int[::1] = result
        depth: cython.int = 0
        v: cython.int = self.last
        for k in range(self.length):
            while v >= 0:
                self.settle(v)
                self.stack[depth], depth, v = v, depth + 1, self.nodes[v, LEFT]
            depth -= 1
            out[k], v = self.stack[depth], self.nodes[self.stack[depth], RIGHT]
        return result
