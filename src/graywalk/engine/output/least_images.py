# cython: infer_types=True
"""Keep the regions that are the least of their images under a group, and find their stabilisers.

The group is a chain of stabilisers, so each element is one product u_0 u_1 ... of a representative
from each level. The first k factors decide its images of all planes above the base of level k.
Regions compare as masks, from the highest plane down, so a product is dropped as soon as the image
is larger there. This is the test of Sims that orderly generation uses (Read, "Every one a winner",
1978).

If a symmetry of the region lies in a coset, that coset gives the same images as the subgroup does,
and need not be searched further. The number of such cosets at each level multiplies to the order of
the stabiliser.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt

LARGER = cython.declare(cython.int, 1)
EQUAL = cython.declare(cython.int, 0)
SMALLER = cython.declare(cython.int, -1)
PATIENCE = cython.declare(cython.int, 1 << 16)  # products between two looks for Ctrl-C


@cython.final
@cython.cclass
class LeastImages:
    """Of m planes, the *point* k is the positive side of plane k, and m + k its negative side.

    `moves[e]` is a permutation of the points. Level k has those from `start[k]` to `start[k + 1]`,
    of which the first is the identity. `base` descends, and ends in -1. `columns[k]` is where a row
    has plane k's sign. `path[k]` points to the factor that is being tried for level k.
    """

    planes: cython.int
    depth: cython.int
    tried: cython.int
    width: cython.Py_ssize_t
    moves: cython.int[:, ::1]
    start: cython.int[::1]
    base: cython.int[::1]
    columns: cython.int[::1]
    path: cython.int[::1]
    row: cython.p_schar

    def __init__(self, levels: dict[int, list[Any]], columns: list[int], width: int) -> None:
        """`levels` has the representatives by base plane. For one thread."""
        bases = sorted(levels, reverse=True)
        moves = np.array([move for base in bases for move in levels[base]], np.intc)
        self.planes, self.depth, self.width = len(columns), len(bases), width
        if moves.shape[1:] != (2 * self.planes,) or not 0 <= min(columns) <= max(columns) < width:
            raise ValueError("the permutations or the columns do not fit the rows")
        self.moves, self.base = moves, np.array([*bases, -1], np.intc)
        self.start = np.cumsum([0] + [len(levels[base]) for base in bases], dtype=np.intc)
        self.columns, self.path = np.array(columns, np.intc), np.zeros(self.depth, np.intc)

    def sieve(self, signs: cython.schar[:, ::1]) -> Any:
        """The places of the rows that are kept, and for each a factor of its stabiliser a level."""
        if signs.shape[1] != self.width:
            raise ValueError("the rows have the wrong width")
        kept = np.empty(signs.shape[0], np.longlong)
        factors = np.empty((signs.shape[0], self.depth), np.intc)
        places: cython.longlong[::1] = kept
        out: cython.int[:, ::1] = factors
        count: cython.Py_ssize_t = 0
        with cython.nogil:
            for i in range(signs.shape[0]):
                self.row, places[count] = cython.address(signs[i, 0]), i
                count += self.is_least(cython.address(out[count, 0]))
        return kept[:count], factors[:count]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def is_least(self, factors: cython.p_int) -> cython.int:
        for level in range(self.depth):
            factors[level] = 1
            for move in range(self.start[level] + 1, self.start[level + 1]):
                self.path[level] = move
                verdict = self.search(level, level)
                if verdict == SMALLER:
                    return False
                factors[level] += verdict == EQUAL
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def search(self, top: cython.int, level: cython.int) -> cython.int:
        """Among the products that begin with `path[top..level]`, one whose image is not larger."""
        self.tried += 1
        if self.tried > PATIENCE:
            self.tried = 0
            check_interrupt()
        row, planes = self.row, self.planes
        for plane in range(self.base[level], self.base[level + 1], -1):
            point: cython.int = plane
            for up in range(level, top - 1, -1):
                point = self.moves[self.path[up], point]
            is_opposed: cython.int = point >= planes
            theirs: cython.int = (row[self.columns[point - planes * is_opposed]] < 0) ^ is_opposed
            ours: cython.int = row[self.columns[plane]] < 0
            if theirs != ours:
                return theirs - ours
        if level + 1 == self.depth:
            return EQUAL
        for move in range(self.start[level + 1], self.start[level + 2]):
            self.path[level + 1] = move
            verdict = self.search(top, level + 1)
            if verdict != LARGER:
                return verdict
        return LARGER


def fixed_by(signs: cython.schar[:, ::1], sources: cython.int[:, ::1], factors: Any) -> Any:
    """Whether each row x is fixed by each map g: x[k] = factors[g, k] * x[sources[g, k]]."""
    flips: cython.schar[:, ::1] = factors
    if not (sources.shape[1] == signs.shape[1] and factors.shape == np.shape(sources)):
        raise ValueError("the maps do not fit the rows")
    fixed = np.ones((signs.shape[0], sources.shape[0]), np.uint8)
    out: cython.uchar[:, ::1] = fixed
    moved: cython.int[::1] = np.empty(signs.shape[1] + 1, np.intc)
    with cython.nogil:
        for g in range(sources.shape[0]):
            count: cython.int = 0
            for k in range(signs.shape[1]):
                moved[count] = k
                count += sources[g, k] != k or flips[g, k] != 1
            for i in range(signs.shape[0]):
                for j in range(count):
                    if signs[i, moved[j]] != flips[g, moved[j]] * signs[i, sources[g, moved[j]]]:
                        out[i, g] = 0
                        break
    return fixed.view(bool)
