# cython: infer_types=True
"""The rules for acyclic orientations of hypergraphs. A row is the head of each hyperedge.

The Gray code is that of Cardinal, Hoang, Merino, Mička and Mütze, "Combinatorial generation via
permutation languages V".
"""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import copy_over, set_entry
from cython.cimports.graywalk.engine.uneven.walker import UnevenWalker

from graywalk.engine.uneven.rules.graphs.ragged import ragged

Word: Any = cython.typedef(cython.ulonglong)


@cython.final
@cython.cclass
class PairFlipWalker(UnevenWalker):
    """Level k adds `vertices[k]` of a hyperfect elimination order, with the hyperedges it
    completes.

    Those are numbered from `first_edge[k]`. Each has its column of the row in `columns`, and its
    `others` vertices from `starts`. `heights[k]` ranks the vertices so that each head is on top.
    Without the new vertex, those hyperedges have `tops`, which form a chain, `chains[k]`, from the
    lowest up. The digit says how many of the chain lie below the new vertex.
    """

    vertices: cython.int[::1]
    first_edge: cython.int[::1]
    columns: cython.int[::1]
    starts: cython.int[::1]
    others: cython.int[::1]
    heights: cython.short[:, ::1]
    tops: cython.int[::1]
    chains: cython.int[:, ::1]

    def __init__(
        self,
        n: int,
        entry_bytes: int,
        edges: Sequence[Sequence[int]],
        vertices: Sequence[int],
        completed: Sequence[Sequence[int]],
    ) -> None:
        if n >= 1 << 15:
            raise BufferError("a height and a vertex must share one integer")
        UnevenWalker.__init__(self, len(vertices), len(edges), entry_bytes)
        self.vertices, self.flip_width = np.array(vertices, np.intc), 2
        self.first_edge, self.columns = ragged(completed)
        others = [
            [[u for u in edges[k] if u != v] for k in own] for v, own in zip(vertices, completed)
        ]
        self.starts, self.others = ragged(list(chain(*others)))
        self.heights = np.zeros((len(vertices) + 1, n // 8 * 8 + 8), np.short)
        self.tops = np.zeros(len(edges) + 1, np.intc)
        self.chains = np.zeros((len(vertices), n + 1), np.intc)
        for column, edge in enumerate(edges):
            set_entry(cython.address(self.rows[0, 0]), column, entry_bytes, edge[0])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        """Find each top, and insert it into the chain unless it is there."""
        heights, links = (
            cython.address(self.heights[level, 0]),
            cython.address(self.chains[level, 0]),
        )
        starts, others = cython.address(self.starts[0]), cython.address(self.others[0])
        count: cython.int = 0
        for edge in range(self.first_edge[level], self.first_edge[level + 1]):
            highest: cython.int = 0
            for k in range(starts[edge], starts[edge + 1]):
                highest = max(highest, heights[others[k]] << 16 | others[k])
            top = self.tops[edge] = highest & 0xFFFF
            below: cython.int = 0
            for k in range(count):
                below += heights[links[k]] < heights[top]
            if below == count or links[below] != top:
                for k in range(count, below, -1):
                    links[k] = links[k - 1]
                links[below], count = top, count + 1
        return count + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def digit_for(self, level: cython.int, wanted: cython.p_int) -> cython.int:
        passed: cython.int = -1
        for edge in range(self.first_edge[level], self.first_edge[level + 1]):
            if wanted[self.columns[edge]] == self.vertices[level]:
                passed = max(passed, self.heights[level, self.tops[edge]])
        digit: cython.int = 0
        while self.height_passed(level, digit) < passed:
            digit += 1
        return digit

    @cython.inline
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def height_passed(self, level: cython.int, digit: cython.int) -> cython.short:
        return self.heights[level, self.chains[level, digit - 1]] if digit else -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def child(self, level: cython.int, digit: cython.int, out: cython.p_uchar) -> cython.void:
        heights, tops = cython.address(self.heights[level, 0]), cython.address(self.tops[0])
        columns, size = cython.address(self.columns[0]), self.entry_bytes
        vertex, passed = self.vertices[level], self.height_passed(level, digit)
        copy_over(out, cython.address(self.rows[level, 0]), self.row_bytes)
        for edge in range(self.first_edge[level], self.first_edge[level + 1]):
            top = tops[edge]
            set_entry(out, columns[edge], size, top if heights[top] > passed else vertex)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def descend(self, level: cython.int, digit: cython.int) -> cython.void:
        """The new vertex gets the height just above the last top that it has passed."""
        old, new = (
            cython.address(self.heights[level, 0]),
            cython.address(self.heights[level + 1, 0]),
        )
        passed = self.height_passed(level, digit)
        for k in range(self.heights.shape[1]):
            new[k] = old[k] + (old[k] > passed)
        new[self.vertices[level]] = passed + 1
        self.child(level, digit, cython.address(self.rows[level + 1, 0]))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def flips(
        self,
        level: cython.int,
        digit: cython.int,
        heading: cython.int,
        count: cython.int,
        out: cython.p_int,
    ) -> cython.void:
        falls: cython.int = heading < 0
        vertex, passed = self.vertices[level], cython.address(self.chains[level, digit - falls])
        for _ in range(count):
            out[falls], out[1 - falls] = passed[0], vertex
            out, passed = out + 2, passed + heading


@cython.final
@cython.cclass
class HeadWalker(UnevenWalker):
    """For any hypergraph. Level k gives hyperedge k a head that lies below none of its vertices.

    Bit u of `below[k, :, v]` says that the heads so far put u below v. `covered[k]` is the
    hyperedge with all that lies below it, and `heads` has its possible heads, from `starts[k]`.
    """

    starts: cython.int[::1]
    members: cython.int[::1]
    heads: cython.int[::1]
    below: Word[:, :, ::1]
    covered: Word[:, ::1]

    def __init__(self, n: int, entry_bytes: int, edges: Sequence[Sequence[int]]) -> None:
        UnevenWalker.__init__(self, len(edges), len(edges), entry_bytes)
        self.starts, self.members = ragged(edges)
        self.heads, self.turn = np.zeros_like(self.members), 1
        self.below = np.zeros((len(edges) + 1, n // 64 + 1, n), np.ulonglong)
        self.covered = np.zeros((len(edges), n // 64 + 1), np.ulonglong)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        first, covered = self.starts[level], cython.address(self.covered[level, 0])
        members, heads = cython.address(self.members[first]), cython.address(self.heads[first])
        length = self.starts[level + 1] - first
        for word in range(self.covered.shape[1]):
            union: Word = 0
            for k in range(length):
                union |= self.below[level, word, members[k]]
            covered[word] = union
        count: cython.int = 0
        for k in range(length):
            word, bit = members[k] >> 6, cython.cast(Word, 1) << (members[k] & 63)
            heads[count] = members[k]
            count += not covered[word] & bit
            covered[word] |= bit
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def place(self, level: cython.int, digit: cython.int) -> cython.int:
        return self.heads[self.starts[level] + digit]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def child(self, level: cython.int, digit: cython.int, out: cython.p_uchar) -> cython.void:
        copy_over(out, cython.address(self.rows[level, 0]), self.row_bytes)
        set_entry(out, level, self.entry_bytes, self.place(level, digit))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def descend(self, level: cython.int, digit: cython.int) -> cython.void:
        """The head, and all that is above it, now lies above all that is covered."""
        head = self.place(level, digit)
        holds_head = cython.address(self.below[level, head >> 6, 0])
        for word in range(self.below.shape[1]):
            old = cython.address(self.below[level, word, 0])
            new, covered = cython.address(self.below[level + 1, word, 0]), self.covered[level, word]
            for k in range(self.below.shape[2]):
                new[k] = old[k] | covered & -(holds_head[k] >> (head & 63) & 1)
            new[head] = covered ^ cython.cast(Word, word == head >> 6) << (head & 63)
        self.child(level, digit, cython.address(self.rows[level + 1, 0]))
