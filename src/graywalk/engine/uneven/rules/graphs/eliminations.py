# cython: infer_types=True
"""The rules for elimination trees. A row is each vertex's parent, or -1.

The Gray code is that of Cardinal, Merino and Mütze, "Combinatorial generation via permutation
languages IV". Lists of neighbours are ragged arrays, with `starts`. A vertex is marked by writing
the number of the current `visit` into `seen`, so no marks need clearing.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import copy_over, entry, set_entry
from cython.cimports.graywalk.engine.uneven.walker import UnevenWalker

from graywalk.engine.uneven.rules.graphs.ragged import ragged


@cython.final
@cython.cclass
class RotatingWalker(UnevenWalker):
    """Level k adds `vertices[k]`, whose earlier neighbours are a clique, and so lie on one path.

    `paths[k]` leads from the deepest of them up to -1. The digit says how many of those vertices
    lie below the new one, so the next digit is one rotation away. A leaf is sought by the depth of
    each vertex.
    """

    vertices: cython.int[::1]
    starts: cython.int[::1]
    cliques: cython.int[::1]
    paths: cython.int[:, ::1]
    seen: cython.longlong[::1]
    visit: cython.longlong

    def __init__(
        self, n: int, entry_bytes: int, vertices: Sequence[int], cliques: Sequence[Sequence[int]]
    ) -> None:
        UnevenWalker.__init__(self, len(vertices), n, entry_bytes)
        np.asarray(self.rows)[0] = 255
        self.vertices, self.flip_width = np.array(vertices, np.intc), 2
        self.starts, self.cliques = ragged(cliques)
        self.paths = np.zeros((len(vertices), n + 1), np.intc)
        self.seen = np.zeros(n + 1, np.longlong)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        """The deepest of the clique is the last that is no ancestor of an earlier one."""
        row, size = cython.address(self.rows[level, 0]), self.entry_bytes
        path, seen = cython.address(self.paths[level, 0]), cython.address(self.seen[0])
        self.visit = visit = self.visit + 1
        vertex: cython.int = -1
        end = self.starts[level + 1]
        for k in range(self.starts[level], end):
            above: cython.int = self.cliques[k]
            vertex = vertex if seen[above] == visit else above
            while k + 1 < end and above >= 0 and seen[above] != visit:
                seen[above] = visit
                above = entry(row, above, size)
        count: cython.int = 0
        while vertex >= 0:
            path[count] = vertex
            count, vertex = count + 1, entry(row, vertex, size)
        path[count] = -1
        return count + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def digit_for(self, level: cython.int, wanted: cython.p_int) -> cython.int:
        digit: cython.int = 0
        for k in range(self.count[level] - 1):
            digit += wanted[self.paths[level, k]] > wanted[self.vertices[level]]
        return digit

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def child(self, level: cython.int, digit: cython.int, out: cython.p_uchar) -> cython.void:
        self.children(level, digit, 1, 1, out)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep(
        self, digit: cython.int, heading: cython.int, count: cython.int, out: cython.p_uchar
    ) -> cython.void:
        self.children(self.depth - 1, digit, heading, count, out)

    @cython.inline
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def children(
        self,
        level: cython.int,
        digit: cython.int,
        heading: cython.int,
        count: cython.int,
        out: cython.p_uchar,
    ) -> cython.void:
        """Each is the parent with the new vertex put into one edge of the path."""
        row, path = cython.address(self.rows[level, 0]), cython.address(self.paths[level, 0])
        vertex, size, width = self.vertices[level], self.entry_bytes, self.row_bytes
        for _ in range(count):
            copy_over(out, row, width)
            set_entry(out, path[digit - 1] if digit else vertex, size, vertex)
            set_entry(out, vertex, size, path[digit])
            out, digit = out + width, digit + heading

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
        vertex, passed = self.vertices[level], cython.address(self.paths[level, digit - falls])
        for _ in range(count):
            out[falls], out[1 - falls] = vertex, passed[0]
            out, passed = out + 2, passed + heading


@cython.final
@cython.cclass
class RootWalker(UnevenWalker):
    """For any graph. Each level removes a root from the first component that still has an edge.

    A vertex that is left has the last root of its component as its parent, so those of one
    component are neighbours that share a parent. `components[k]` lists that of level k, and a digit
    picks its root. A leaf is sought by the depth of each vertex.
    """

    starts: cython.int[::1]
    adjacent: cython.int[::1]
    components: cython.int[:, ::1]
    seen: cython.longlong[::1]
    visit: cython.longlong

    def __init__(self, entry_bytes: int, adjacent: Sequence[Sequence[int]]) -> None:
        n = len(adjacent)
        UnevenWalker.__init__(self, n - 1, n, entry_bytes)
        np.asarray(self.rows)[0] = 255
        self.starts, self.adjacent = ragged(adjacent)
        self.components = np.zeros((n, n + 1), np.intc)
        self.seen, self.turn = np.zeros(n, np.longlong), 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        """A breadth-first search from each vertex in turn, until one finds a neighbour."""
        row, size = cython.address(self.rows[level, 0]), self.entry_bytes
        found, seen = cython.address(self.components[level, 0]), cython.address(self.seen[0])
        starts, adjacent = cython.address(self.starts[0]), cython.address(self.adjacent[0])
        self.visit = visit = self.visit + 1
        found[0] = self.components[level - 1, 0] if level else 0
        count: cython.int = 1
        while found[0] < self.depth:
            parent, seen[found[0]] = entry(row, found[0], size), visit
            done: cython.int = 0
            while done < count:
                for k in range(starts[found[done]], starts[found[done] + 1]):
                    other = found[count] = adjacent[k]
                    is_new: cython.bint = (seen[other] != visit) & (
                        entry(row, other, size) == parent
                    )
                    seen[other], count = visit if is_new else seen[other], count + is_new
                done += 1
            if count > 1:
                break
            found[0] += 1
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def digit_for(self, level: cython.int, wanted: cython.p_int) -> cython.int:
        found = cython.address(self.components[level, 0])
        digit: cython.int = 0
        for k in range(self.count[level]):
            digit = k if wanted[found[k]] < wanted[found[digit]] else digit
        return digit

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def child(self, level: cython.int, digit: cython.int, out: cython.p_uchar) -> cython.void:
        found = cython.address(self.components[level, 0])
        copy_over(out, cython.address(self.rows[level, 0]), self.row_bytes)
        for k in range(self.count[level]):
            if k != digit:
                set_entry(out, found[k], self.entry_bytes, found[digit])
