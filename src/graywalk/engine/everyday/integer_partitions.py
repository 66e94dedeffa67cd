# cython: infer_types=True
"""Integer partitions in the order of Savage, "Gray code sequences of partitions".

The recursion is as in Knuth, TAOCP 7.2.1.4. L(m, n) lists the partitions of n with no part above m.
M(m, n), for n > 2m, also has those with one part m + 1 and no part m. Both go from 1 1 ... 1 to
m m ... m r, where r is what remains. Each is a few *pieces*: a prefix, before a list for the rest.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.everyday.integer_partitions import (
    LONGEST_PREFIX,
    MOST_PIECES,
    Piece,
)
from cython.cimports.graywalk.engine.everyday.recursion import Recursion, Sublist

L = cython.declare(cython.int, 0)
M = cython.declare(cython.int, 1)

# No path through L(4, 6) has the usual ends. So it and the eight lists that would call it have
# pieces of their own, which a search found. A piece is its prefix, its list with the bound, and
# R if that is reversed.
_EXCEPTIONS = {
    (0, 4, 6): "L2 32L1 3L1 4L1 42L0 33L0",
    (0, 6, 6): "L3 4L2R 5L1 6L0",
    (1, 5, 11): "L4 5L3R 6L3 54L2R 64L1 55L1",
    (0, 7, 12): "L5 642L0 6L3R 7L4 64L1 65L1 66L0 75L0",
    (1, 6, 13): "L5 6L5R 7L3 74L2R 75L1 66L1",
    (0, 4, 14): "M3 43322L0 44L2R 43M2 4332L1 4333L1 443L3R 444L2",
    (0, 5, 15): "M4 5433L0 544L2R 543L2 54L2R 55L5",
    (1, 4, 18): "L3 4M3R 5L3 44333L1 44433L0 44432L1 444L2R 443L2 4433L2R 4443L1 4444L2",
    (1, 5, 20): "L4 5M4R 6M3 643L3R 644L3 6444L2R 5544L2 554L3R 555L5",
}
LAST_EXCEPTION = cython.declare(cython.int, 20)


def _exceptional_pieces() -> tuple[Any, Any]:
    """For each state, where its pieces start and how many they are. And all those, as `Piece`s."""
    spans, pieces = np.zeros((2, LAST_EXCEPTION + 1, LAST_EXCEPTION + 1, 2), np.intc), list[Any]()
    for state, text in _EXCEPTIONS.items():
        spans[state] = len(pieces), len(text.split())
        for word in text.split():
            *digits, kind, bound = list(word.removesuffix("R"))
            prefix = [*map(int, digits), *[0] * (LONGEST_PREFIX - len(digits))]
            rest = kind == "M", int(bound), state[2] - sum(prefix), word.endswith("R")
            pieces.append([*prefix, len(digits), *rest])
    return spans, np.array(pieces, np.intc)


_SPANS, _PIECES = _exceptional_pieces()


@cython.final
@cython.cclass
class Partitions(Recursion):
    """A state is 0 for L or 1 for M, then m, which is at most n, and then n.

    A flip is the place of the part that shrinks, and that of the part that grows. If `conjugate`,
    they are places in the conjugate partition. `pieces` has the `count` of the state in `known`.
    """

    conjugate: cython.bint
    spans: cython.int[:, :, :, ::1]
    exceptions: cython.int[:, ::1]
    pieces: Piece[MOST_PIECES]
    count: cython.int
    known: cython.int[3]

    def __init__(self, conjugate: bool) -> None:
        self.conjugate, self.spans, self.exceptions = conjugate, _SPANS, _PIECES
        self.known[0] = -1

    def pieces_of(self, kind: int, m: int, n: int) -> list[tuple[Any, ...]]:
        """For Python, and m above 2 in L: each one's prefix, state and whether it is reversed."""
        state: cython.int[3] = [kind, m, n]
        self.find_pieces(state)
        found = []
        for k in range(self.count):
            piece: Piece = self.pieces[k]
            prefix = tuple([piece.prefix[i] for i in range(piece.length)])
            found.append((prefix, (piece.is_m, piece.bound, piece.left), bool(piece.is_reversed)))
        return found

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_pieces(self, state: cython.p_int) -> cython.void:
        """Fill `pieces` and `count` with the sublists of this state in order, unless it is `known`.

        A few small states have theirs in `exceptions`. The others follow the recurrence.
        """
        kind, m, n = state[0], state[1], state[2]
        if self.known[0] == kind and self.known[1] == m and self.known[2] == n:
            return
        self.known[0], self.known[1], self.known[2], self.count = kind, m, n, 0
        if n <= LAST_EXCEPTION and self.spans[kind, m, n, 1]:
            first = cython.address(self.exceptions[self.spans[kind, m, n, 0], 0])
            while self.count < self.spans[kind, m, n, 1]:
                self.pieces[self.count] = cython.cast(cython.pointer[Piece], first)[self.count]
                self.count += 1
        elif kind == L and n <= 2 * m - 3:
            self.add(0, 0, 0, L, m - 2, False)
            self.add(m - 1, 0, 0, L, n, True)
            self.add(m, 0, 0, L, n, False)
        elif kind == L and n == 2 * m - 2:
            self.add(0, 0, 0, L, m - 2, False)
            self.add(m - 1, 0, 0, L, m - 3, True)
            self.add(m, 0, 0, L, m - 3, False)
            self.add(m - 1, m - 2, 0, L, 1, False)
            self.add(m - 1, m - 1, 0, L, 0, False)
            self.add(m, m - 2, 0, L, 0, False)
        elif kind == L:
            self.add(0, 0, 0, M, m - 1, False)
            self.add(m, m - 1, 0, L, m - 1, True)
            self.add(m, m, 0, L, m, False)
        elif m == 2:
            self.add(0, 0, 0, L, 1, False)
            self.add(2, 0, 0, L, 1, False)
            self.add(3, 0, 0, L, 1, False)
            self.add(2, 2, 0, L, 2, False)
        elif n <= 3 * m - 2:
            self.add(0, 0, 0, L, m - 1, False)
            self.add(m, 0, 0, L, m - 1, True)
            self.add(m + 1, 0, 0, L, m - 2, False)
            self.add(m + 1, m - 1, 0, L, n, True)
            self.add(m, m, 0, L, n, False)
        else:
            self.add(0, 0, 0, L, m - 1, False)
            self.add(m, 0, 0, M, m - 1, True)
            self.add(m + 1, 0, 0, L, m - 1, False)
            self.add(m, m, m - 1, L, m - 1, True)
            self.add(m, m, m, L, m, False)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def add(
        self,
        first: cython.int,
        second: cython.int,
        third: cython.int,
        kind: cython.int,
        bound: cython.int,
        is_reversed: cython.bint,
    ) -> cython.void:
        """A piece with up to three parts as its prefix, unless it is empty."""
        piece: cython.pointer[Piece] = cython.address(self.pieces[self.count])
        piece.prefix[0], piece.prefix[1], piece.prefix[2] = first, second, third
        piece.length = (first > 0) + (second > 0) + (third > 0)
        piece.left = self.known[2] - first - second - third
        piece.is_m, piece.bound, piece.is_reversed = kind, min(bound, piece.left), is_reversed
        self.count += piece.left == 0 or piece.bound > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def parts(self, state: cython.p_int) -> cython.int:
        if state[0] == L and state[1] <= 2:
            return state[2] // 2 + 1 if state[1] == 2 else 0
        self.find_pieces(state)
        return self.count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_run(self, state: cython.p_int) -> cython.bint:
        """Part k of L(2, n) has k twos."""
        return state[0] == L and state[1] == 2

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def part(self, state: cython.p_int, k: cython.int, out: cython.pointer[Sublist]) -> cython.void:
        if not self.is_run(state):
            self.find_pieces(state)
            piece: cython.pointer[Piece] = cython.address(self.pieces[k])
            out.state[0], out.state[1], out.state[2] = piece.is_m, piece.bound, piece.left
            out.shift, out.is_reversed = 0 if self.conjugate else piece.length, piece.is_reversed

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
        """Write `count` flips to `out`, from piece k on by `way`. Only a run has more than one.

        Otherwise the flip is where the end of one piece and the start of the next differ.
        """
        i: cython.int
        if self.is_run(state):
            for i in range(count):  # the last 1 joins the first, or leaves it
                twos: cython.int = k + i if way > 0 else k - i - 1
                out[2 * i + (way < 0)] = 0 if self.conjugate else state[2] - twos - 1
                out[2 * i + (way > 0)] = 1 if self.conjugate else twos
            return
        self.find_pieces(state)
        old: cython.pointer[Piece] = cython.address(self.pieces[k])
        new: cython.pointer[Piece] = cython.address(self.pieces[k + way])
        old_part: cython.int = old.bound if (way > 0) != old.is_reversed else 1
        new_part: cython.int = new.bound if (way > 0) == new.is_reversed else 1
        found: cython.int = 0
        i = 0
        while found < 2:
            was: cython.int = _part_at(old, old_part, i)
            now: cython.int = _part_at(new, new_part, i)
            if was != now:
                out[now > was] = min(was, now) if self.conjugate else i
                found += 1
            i += 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _part_at(piece: cython.pointer[Piece], repeated: cython.int, i: cython.int) -> cython.int:
    """Part i of the partition that has this prefix, and then `repeated` as often as it can."""
    if i < piece.length:
        return piece.prefix[i]
    return max(0, min(repeated, piece.left - (i - piece.length) * repeated))
