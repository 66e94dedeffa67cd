# cython: infer_types=True
"""The flips of the walk in `catalan`, written from the fans alone. These walkers have no rows."""

import cython
import numpy as np
from cython.cimports.graywalk.engine.uneven.catalan import CatalanWalker
from cython.cimports.libc.string import memcpy


@cython.final
@cython.cclass
class JumpWalker(CatalanWalker):
    """A signed value also passes negatives of larger ones, so `left` has the last leaf's places."""

    left: cython.int[::1]

    def __init__(self, n: int, signed: bool) -> None:
        CatalanWalker.__init__(self, n, signed, 0, 1)
        self.flip_width, self.left = 2, np.full(n, -1, np.intc)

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
        if not self.signed:
            position = cython.address(self.spine[level, self.fans[level].near - 1 - digit])
            for i in range(count):
                out[2 * i], out[2 * i + 1] = level + 1, position[-heading] - position[0]
                position -= heading
            return
        if self.left[0] < 0:
            for k in range(self.depth):
                self.left[k] = self.place(k, self.digit[k])
        before: cython.int = self.left[level]
        after: cython.int = before
        for i in range(count):
            before, after = after, self.place(level, digit + (i + 1) * heading)
            out[2 * i], out[2 * i + 1] = level + 1, before - after
        self.left[level] = after
        for k in range(level + 1, self.depth):
            before = _pushed(before, self.left[k], k)
            self.left[k] = self.place(k, self.digit[k])
            after = _pushed(after, self.left[k], k)
            out[1] = before - after


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _pushed(place: cython.int, taken: cython.int, level: cython.int) -> cython.int:
    """A place in the full notation, once the next value and its negative have come in."""
    place += place >= min(taken, 2 * level + 1 - taken)
    return place + (place >= max(taken, 2 * level + 1 - taken))


@cython.final
@cython.cclass
class RotationWalker(CatalanWalker):
    """With each digit the new vertex rises over one more of the spine."""

    def __init__(self, n: int) -> None:
        CatalanWalker.__init__(self, n, False, 0, 1)
        self.flip_width = 2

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
        sinks: cython.int = heading < 0
        passed = cython.address(self.spine[level, self.fans[level].near - 1 - digit + sinks])
        for i in range(count):
            out[2 * i + sinks], out[2 * i + 1 - sinks] = level + 1, passed[-i * heading]


@cython.final
@cython.cclass
class ExchangeWalker(CatalanWalker):
    """A flip is the diagonals out and then in, sorted. A central edge stands in for a pair."""

    last_pairs: cython.int[:, ::1]

    def __init__(self, n: int, signed: bool) -> None:
        CatalanWalker.__init__(self, n, signed, 0, 1)
        self.flip_width = 8 if signed else 4
        self.last_pairs = np.zeros((2 * n + 3, 8), np.intc)
        point: cython.int
        for point in range(2 * n + 3):
            _pair(cython.address(self.last_pairs[point, 0]), point, n + 1, n + 1)
            _pair(cython.address(self.last_pairs[point, 4]), point, n, n + 1)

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
        """A larger point is an ear, or takes all the hub's diagonals, as `heir` is first to do."""
        hub: cython.int = self.depth + 1
        heir: cython.int = level + 2
        while heir < hub and not self.digit[heir - 1]:
            heir += 1
        near: cython.int = self.fans[level].near
        spine = cython.address(self.spine[level, near - 1])
        back: cython.int = heading < 0
        if not self.signed:
            spine -= digit - back
            for i in range(count):
                old, new = out + 4 * i + 2 * back, out + 4 * i + 2 - 2 * back
                old[0], old[1], new[0], new[1] = spine[0], heir, spine[-1], level + 1
                spine -= heading
            return
        far = cython.address(self.far[level, self.fans[level].far - 1 + near])
        zero: cython.int = hub + heir if heir < hub else 0  # the heir of the point opposite the hub
        pairs = cython.address(self.last_pairs[0, 0])
        for i in range(count):
            lower: cython.int = digit - back + i * heading
            one: cython.int = (spine if lower < near else far)[-lower] + hub * (lower >= near)
            lower += 1
            other: cython.int = (spine if lower < near else far)[-lower] + hub * (lower >= near)
            old, new = out + 8 * i + 4 * back, out + 8 * i + 4 - 4 * back
            if level + 1 == self.depth:
                memcpy(old, pairs + 8 * one, 16)
                memcpy(new, pairs + 8 * other + 4, 16)
            else:
                _pair(old, one if one else zero, heir, hub)
                _pair(new, other if other else zero, level + 1, hub)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _pair(out: cython.p_int, a: cython.int, b: cython.int, hub: cython.int) -> cython.void:
    """Write a diagonal and its opposite."""
    c: cython.int = a + hub if a < hub else a - hub
    d: cython.int = b + hub if b < hub else b - hub
    one: cython.int = min(a, b) << 16 | max(a, b)
    other: cython.int = min(c, d) << 16 | max(c, d)
    one, other = min(one, other), max(one, other)
    out[0], out[1], out[2], out[3] = one >> 16, one & 0xFFFF, other >> 16, other & 0xFFFF
