# cython: infer_types=True
"""Decide whether a graph has a Hamiltonian cycle, by backtracking on its edges.

Each edge is open, taken or dropped. A vertex with two edges taken drops the rest, and one with only
two left takes both. An edge that would close a shorter cycle is dropped. A branch also ends when
the edges that are left have a cut vertex.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt

OPEN = cython.declare(cython.int, 0)
TAKEN = cython.declare(cython.int, 1)
DROPPED = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class Backtracking:
    """An edge is two *arcs*, which are places in `heads`, and `twins` leads from each to the other.

    `taken[v]` and `left[v]` count the edges at v that are taken, and that are not dropped. The
    `length` edges taken make paths, and `far_ends[v]` is the other end of one that ends at v.

    `trail` has the `decided` arcs in order, each with the far ends that its two vertices had.
    The consequences are drawn for the first `followed` of them. Each of the `depth` `choices` is a
    place in the trail where an edge was taken, whose dropping is still to be tried.
    """

    starts: cython.int[::1]
    heads: cython.int[::1]
    twins: cython.int[::1]
    states: cython.uchar[::1]
    taken: cython.int[::1]
    left: cython.int[::1]
    far_ends: cython.int[::1]
    trail: cython.int[:, ::1]
    choices: cython.int[::1]
    visits: cython.int[:, ::1]
    length: cython.int
    decided: cython.int
    followed: cython.int
    depth: cython.int
    is_alive: cython.bint

    def __init__(self, starts: Any, heads: Any) -> None:
        """The graph has at least three vertices."""
        self.starts, self.heads, count = starts, heads, len(starts) - 1
        self.twins = np.argsort(heads, kind="stable").astype(np.intc)
        self.states, self.taken = np.zeros(len(heads), np.uint8), np.zeros(count, np.intc)
        self.left, self.far_ends = np.diff(starts), np.arange(count, dtype=np.intc)
        self.trail = np.zeros((len(heads) // 2 + 1, 3), np.intc)
        self.choices, self.visits = np.zeros(count + 1, np.intc), np.zeros((count, 4), np.intc)
        self.length, self.decided, self.followed, self.depth, self.is_alive = 0, 0, 0, 0, True
        v: cython.int
        for v in range(count):
            self.is_alive = self.is_alive and self.force(v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, arc: cython.int, state: cython.int) -> cython.bint:
        """Of an open edge. It says False, and does nothing, if the edge cannot be taken."""
        u, v = self.heads[self.twins[arc]], self.heads[arc]
        a, b = self.far_ends[u], self.far_ends[v]
        is_last: cython.bint = self.length == self.taken.shape[0] - 1
        if state == TAKEN and (max(self.taken[u], self.taken[v]) == 2 or (a == v and not is_last)):
            return False
        self.states[arc] = self.states[self.twins[arc]] = state
        entry = cython.address(self.trail[self.decided, 0])
        entry[0], entry[1], entry[2], self.decided = arc, a, b, self.decided + 1
        if state == DROPPED:
            self.left[u], self.left[v] = self.left[u] - 1, self.left[v] - 1
            return True
        self.taken[u], self.taken[v] = self.taken[u] + 1, self.taken[v] + 1
        self.far_ends[a], self.far_ends[b], self.length = b, a, self.length + 1
        if self.length < self.taken.shape[0] - 1:
            for at in range(self.starts[a], self.starts[a + 1]):
                if self.heads[at] == b and self.states[at] == OPEN:
                    self.decide(at, DROPPED)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def undo(self, decided: cython.int) -> cython.void:
        while self.decided > decided:
            self.decided -= 1
            entry = cython.address(self.trail[self.decided, 0])
            u, v = self.heads[self.twins[entry[0]]], self.heads[entry[0]]
            if self.states[entry[0]] == DROPPED:
                self.left[u], self.left[v] = self.left[u] + 1, self.left[v] + 1
            else:
                self.taken[u], self.taken[v] = self.taken[u] - 1, self.taken[v] - 1
                self.far_ends[entry[1]], self.far_ends[entry[2]] = u, v
                self.length -= 1
            self.states[entry[0]] = self.states[self.twins[entry[0]]] = OPEN
        self.followed = decided

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def force(self, v: cython.int) -> cython.bint:
        """Decide its open edges if there is no choice. It says False if there is no way at all."""
        for at in range(self.starts[v], self.starts[v + 1]):
            is_forced: cython.bint = self.states[at] == OPEN and (
                self.taken[v] == 2 or self.left[v] == 2
            )
            if is_forced and not self.decide(at, DROPPED if self.taken[v] == 2 else TAKEN):
                return False
        return self.left[v] >= 2

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def follow(self) -> cython.bint:
        """Draw all consequences."""
        while self.followed < self.decided:
            arc, self.followed = self.trail[self.followed, 0], self.followed + 1
            if not (self.force(self.heads[arc]) and self.force(self.heads[self.twins[arc]])):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_biconnected(self) -> cython.bint:
        """By Hopcroft and Tarjan's depth-first search, from the vertex 0.

        `visits[v]` has its number, the lowest number that its subtree reaches, its parent, and its
        next arc.
        """
        v: cython.int
        count: cython.int = 1
        for v in range(self.visits.shape[0]):
            self.visits[v, 0], self.visits[v, 3] = 0, self.starts[v]
        self.visits[0, 0], self.visits[0, 1] = count, count
        v = 0
        while True:
            own = cython.address(self.visits[v, 0])
            if own[3] == self.starts[v + 1]:
                if own[2] == 0 or v == 0:  # the root's first subtree must be all
                    return count == self.visits.shape[0]
                v = own[2]
                if own[1] >= self.visits[v, 0]:
                    return False
                self.visits[v, 1] = min(self.visits[v, 1], own[1])
                continue
            u: cython.int = self.heads[own[3]]
            is_dropped: cython.bint = self.states[own[3]] == DROPPED
            own[3] += 1
            if not is_dropped and self.visits[u, 0]:
                own[1] = min(own[1], self.visits[u, 0])
            elif not is_dropped:
                count += 1
                self.visits[u, 0], self.visits[u, 1], self.visits[u, 2], v = count, count, v, u

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def best_arc(self) -> cython.int:
        """An open one at a vertex with the fewest. It can be taken, as all is followed up."""
        best: cython.int = -1
        fewest: cython.int = 0
        for v in range(self.taken.shape[0]):
            count: cython.int = self.left[v] - self.taken[v]
            if self.taken[v] < 2 and (best < 0 or count < fewest):
                best, fewest = v, count
        arc: cython.int = self.starts[best]
        while self.states[arc] != OPEN:
            arc += 1
        return arc

    def run(self, steps: cython.longlong) -> bool | None:
        """Go on for so many steps. Say if there is a cycle, or None if that is still not known."""
        with cython.nogil:
            while steps and (self.is_alive or self.depth):
                self.is_alive = self.is_alive and self.follow() and self.is_biconnected()
                if self.is_alive and self.length == self.taken.shape[0]:
                    break
                if self.is_alive:
                    self.choices[self.depth], self.depth = self.decided, self.depth + 1
                    self.is_alive = self.decide(self.best_arc(), TAKEN)
                elif self.depth:
                    self.depth -= 1
                    arc = self.trail[self.choices[self.depth], 0]
                    self.undo(self.choices[self.depth])
                    self.is_alive = self.decide(arc, DROPPED)
                steps -= 1
                if self.heads.shape[0] > 1 << 12 or not steps & 0xFF:
                    check_interrupt()
        if self.is_alive and self.length == self.taken.shape[0]:
            return True
        return None if self.is_alive or self.depth else False

    def links(self) -> Any:
        """The two neighbours of each vertex on the cycle that was found."""
        return np.asarray(self.heads)[np.asarray(self.states) == TAKEN].reshape(-1, 2)
