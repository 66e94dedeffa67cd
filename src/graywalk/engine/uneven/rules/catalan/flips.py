# cython: infer_types=True
"""The flips of the walk in `rows`, written from the fans alone. These walkers have no rows.

Between the digits d and d + 1 of a level, its point passes one neighbour of the hub. That is a jump
in the permutation, a rotation in the tree, and one exchange of diagonals.
"""

import cython
import numpy as np
from cython.cimports.graywalk.engine.uneven.rules.catalan.rows import CatalanWalker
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
        """Steps are differences of positions. In a signed word, larger values push those apart."""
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
    """A flip is the diagonals out and then in, sorted. A central edge stands in for a pair.

    `last_pairs[p]` has the four numbers of the symmetric pair from the point p to the hub, and to
    each of the two points before it. `around` is scratch for the hub's neighbours, in the order of
    the digits.
    """

    last_pairs: cython.int[:, ::1]
    around: cython.int[::1]

    def __init__(self, n: int, signed: bool) -> None:
        CatalanWalker.__init__(self, n, signed, 0, 1)
        self.flip_width = 8 if signed else 4
        self.last_pairs, self.around = (
            np.zeros((2 * n + 3, 16), np.intc),
            np.zeros(2 * n + 4, np.intc),
        )
        point: cython.int
        for point in range(2 * n + 3):
            for k in range(3):
                _pair(cython.address(self.last_pairs[point, 4 * k]), point, n + 1 - k, n + 1)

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
        """The diagonal from one neighbour to the hub goes, and that from the next to this point
        comes.

        A larger point is an ear, or takes all the hub's diagonals. The first that does, `heir`,
        stands in for the hub.
        """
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
            if level + 2 >= self.depth:
                memcpy(old, pairs + 16 * (one + zero * (one == 0)) + 4 * (hub - heir), 16)
                memcpy(new, pairs + 16 * (other + zero * (other == 0)) + 4 * (hub - level - 1), 16)
            else:
                _pair(old, one if one else zero, heir, hub)
                _pair(new, other if other else zero, level + 1, hub)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_flips(self, out: cython.p_int, most: cython.longlong) -> cython.longlong:
        """Fibres are short, so the last two levels are taken together where there is room."""
        last: cython.int = self.depth - 1
        done: cython.longlong = 0
        while done < most and not self.finished:
            if last and not (self.passed(last) or self.passed(last - 1)):
                fibres: cython.longlong = self.count[last - 1]
                if most - done > fibres * (fibres + 3):
                    done += self.two_levels(out + done * self.flip_width)
            rest: cython.longlong = min(most - done, self.count[last] - self.passed(last))
            done += CatalanWalker.next_flips(self, out + done * self.flip_width, rest)
        return done

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def passed(self, level: cython.int) -> cython.int:
        """How many children of this level's fibre lie behind."""
        digit: cython.int = self.digit[level]
        return digit if self.heading[level] > 0 else self.count[level] - 1 - digit

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def two_levels(self, start: cython.p_int) -> cython.longlong:
        """Go from the first leaf below the current grandparent to its last.

        In child d the hub's neighbours are the new point, and then its old ones from the d-th on.
        """
        level, fibres = self.depth - 2, self.count[self.depth - 2]
        fan, around = self.fans[level], cython.address(self.around[2])
        for k in range(fan.near):
            around[k] = self.spine[level, fan.near - 1 - k]
        for k in range(fan.far):
            around[fan.near + k] = self.far[level, fan.far - 1 - k] + self.depth + 1
        central: cython.int = fan.near if fan.central else fibres
        far_top: cython.int = around[central]
        digit, step, heading = self.digit[level], self.heading[level], self.heading[level + 1]
        out = start
        for k in range(fibres):
            first = around + digit - 1
            one, other = first[-1], first[0]
            around[central] = 2 * self.depth + 1 if digit < central - 1 else far_top
            if fan.central and digit == central - 1:
                first[0], first[1], first = first[1], 2 * self.depth + 1, first - 1
            first[0] = level + 1
            count: cython.int = around + fibres - first
            self.last_fibre(first, count - 1, heading < 0, out)
            out += (count - 1) * self.flip_width
            if first < around + digit - 1:
                first[2] = first[1]
            around[digit - 2], around[digit - 1] = one, other
            self.count[level + 1], self.digit[level + 1] = count, (count - 1) * (heading > 0)
            if k + 1 < fibres:
                self.flips(level, digit, step, 1, out)
                out, digit, heading = out + self.flip_width, digit + step, -heading
        self.digit[level], self.heading[level + 1] = digit, heading
        return (out - start) // self.flip_width

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def last_fibre(
        self, around: cython.p_int, count: cython.int, back: cython.int, out: cython.p_int
    ) -> cython.void:
        """The `count` flips of a fibre of leaves, given the hub's neighbours."""
        step: cython.int = 1 - 2 * back
        around += back * (count - 1)
        if self.signed:
            pairs = cython.address(self.last_pairs[0, 0])
            for _ in range(count):
                one, other = around[0], around[1]
                memcpy(out + 4 * back, pairs + 16 * one, 16)
                memcpy(out + 4 - 4 * back, pairs + 16 * other + 4, 16)
                out, around = out + 8, around + step
        else:
            old, new, n = out + 2 * back, out + 2 - 2 * back, self.depth
            for _ in range(count):
                old[0], old[1], new[0], new[1] = around[0], n + 1, around[1], n
                old, new, around = old + 4, new + 4, around + step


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
