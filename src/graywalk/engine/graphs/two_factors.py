# cython: infer_types=True
"""A largest set of edges with at most two at each vertex of a bipartite graph.

This is a maximum flow. It is found here, and not by a library, because the order of a cycle depends
on which one is found, and must be the same everywhere.

`links[v]` has the two vertices that v is joined to, with -1 for none. Those come last.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt


@cython.final
@cython.cclass
class TwoFactor:
    """Paths that alternate between other edges and links are grown from one side, all at once.

    In a *phase*, each vertex joins the tree of one `root` that lacks a link, by way of its
    `parent`. A tree is used for one augmenting path, and is then `spent`.
    """

    starts: cython.int[::1]
    heads: cython.int[::1]
    links: cython.int[:, ::1]
    root: cython.int[::1]
    parent: cython.int[::1]
    queue: cython.int[::1]
    spent: cython.uchar[::1]

    def __init__(self, starts: Any, heads: Any) -> None:
        self.starts, self.heads = starts, heads
        self.links = np.full((len(starts) - 1, 2), -1, np.intc)
        self.root, self.parent, self.queue = np.zeros((3, len(starts) - 1), np.intc)
        self.spent = np.zeros(len(starts) - 1, np.uint8)

    def all_links(self) -> Any:
        return np.asarray(self.links)

    def reached(self) -> Any:
        """In the last phase. If that found no path, these are one side of a minimum cut."""
        return np.asarray(self.root) >= 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def replace(self, v: cython.int, old: cython.int, new: cython.int) -> cython.void:
        self.links[v, 0 if self.links[v, 0] == old else 1] = new

    def phase(self, is_on_side: cython.uchar[::1]) -> int:
        """Say how many links it has added."""
        count: cython.int = 0
        done: cython.int = 0
        added: cython.int = 0
        v: cython.int
        with cython.nogil:
            for v in range(self.root.shape[0]):
                self.root[v], self.spent[v] = -1, False
                if is_on_side[v] and self.links[v, 1] < 0:
                    self.root[v], self.queue[count], count = v, v, count + 1
            while done < count:
                v, done = self.queue[done], done + 1
                if not done & 0xFFFF:
                    check_interrupt()
                for at in range(self.starts[v], self.starts[v + 1]):
                    if self.spent[self.root[v]]:
                        break
                    u = self.heads[at]
                    if u == self.links[v, 0] or u == self.links[v, 1]:
                        continue
                    if self.links[u, 1] < 0:
                        self.augment(v, u)
                        added += 1
                    elif self.root[u] < 0:
                        self.root[u], self.parent[u] = self.root[v], v
                        for side in range(2):
                            w = self.links[u, side]
                            if self.root[w] < 0:
                                self.root[w], self.parent[w] = self.root[v], u
                                self.queue[count], count = w, count + 1
        return added

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def augment(self, v: cython.int, u: cython.int) -> cython.void:
        """Link them, and turn round the path from v to its root."""
        self.spent[self.root[v]] = True
        self.replace(u, -1, v)
        while v != self.root[v]:
            before = self.parent[v]
            self.replace(v, before, u)
            self.replace(before, v, self.parent[before])
            v, u = self.parent[before], before
        self.replace(v, -1, u)

    def merge_across_squares(self) -> None:
        """Where links ab and cd of two pieces are opposite sides of a square, take ac and bd.

        `parent` is a forest of the pieces, as in a union-find structure.
        """
        a: cython.int
        with cython.nogil:
            for a in range(self.root.shape[0]):
                self.parent[a] = a
            for a in range(self.root.shape[0]):
                for side in range(2):
                    if self.links[a, side] >= 0:
                        self.parent[self.piece(self.links[a, side])] = self.piece(a)
            for a in range(self.root.shape[0]):
                for at in range(self.starts[a], self.starts[a + 1]):
                    c = self.heads[at]
                    for sides in range(4 if self.piece(a) != self.piece(c) else 0):
                        b, d = self.links[a, sides & 1], self.links[c, sides >> 1]
                        if min(b, d) >= 0 and self.are_neighbours(b, d):
                            self.replace(a, b, c)
                            self.replace(b, a, d)
                            self.replace(c, d, a)
                            self.replace(d, c, b)
                            self.parent[self.piece(c)] = self.piece(a)
                            break

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def piece(self, v: cython.int) -> cython.int:
        while self.parent[v] != v:
            self.parent[v] = self.parent[self.parent[v]]
            v = self.parent[v]
        return v

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def are_neighbours(self, v: cython.int, u: cython.int) -> cython.bint:
        found: cython.bint = False
        for at in range(self.starts[v], self.starts[v + 1]):
            found |= self.heads[at] == u
        return found
