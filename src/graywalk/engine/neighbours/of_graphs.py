# cython: infer_types=True
"""Flips of elimination trees, and of the orientations of a hypergraph."""

from collections.abc import Sequence
from itertools import accumulate, chain

import cython
import numpy as np
from cython.cimports.graywalk.engine.neighbours.moves import Moves, offer, put


@cython.cclass
class _OnLists(Moves):
    """List k is `members[starts[k] : starts[k + 1]]`. `old` is the row before any change."""

    starts: cython.int[::1]
    members: cython.int[::1]
    old: cython.int[::1]

    def __init__(self, lists: Sequence[Sequence[int]]) -> None:
        self.starts = np.array([0, *accumulate(map(len, lists))], np.intc)
        self.members = np.array([*chain(*lists), 0], np.intc)
        self.old = np.zeros(len(lists) + 1, np.intc)

    @cython.final
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def offer_and_undo(self) -> cython.void:
        offer(self)
        for k in range(self.width):
            put(self, k, self.old[k])


@cython.final
@cython.cclass
class Rotations(_OnLists):
    """A row has each vertex's parent, and a list its neighbours in the graph.

    A vertex rises above its parent, which takes over each subtree that has a neighbour of its own.
    """

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        for k in range(self.width):
            self.old[k] = self.row[k]
        for up in range(self.width):
            down = self.old[up]
            if down < 0 or (self.from_one_end and down < up):
                continue
            for at in range(self.starts[down], self.starts[down + 1]):
                vertex = self.members[at]
                while vertex >= 0 and self.old[vertex] != up:
                    vertex = self.old[vertex]
                if vertex >= 0:
                    put(self, vertex, down)
            put(self, up, self.old[down])
            put(self, down, up)
            self.offer_and_undo()


@cython.final
@cython.cclass
class PairFlips(_OnLists):
    """A row has each hyperedge's head, and a list its vertices.

    All hyperedges with one head that hold another vertex take that one.
    """

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(self) -> cython.void:
        for k in range(self.width):
            self.old[k] = self.row[k]
        for k in range(self.width):
            for at in range(self.starts[k], self.starts[k + 1]):
                new = self.members[at]
                if new > self.old[k] or (new < self.old[k] and not self.from_one_end):
                    self.flip(k, new)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def flip(self, first: cython.int, new: cython.int) -> cython.void:
        """Unless an earlier hyperedge has made this flip."""
        for k in range(self.width):
            for at in range(self.starts[k], self.starts[k + 1]):
                if self.old[k] != self.old[first]:
                    break
                if self.members[at] == new:
                    if k < first:
                        return
                    put(self, k, new)
        self.offer_and_undo()
