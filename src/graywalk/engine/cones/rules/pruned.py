# cython: infer_types=True
"""Rules for a tree in which only some regions are wanted.

An inner rule answers `EMPTY` for every unwanted region, and for those cones above them that it can
rule out early. `PrunedRule` looks ahead, and shows the walker only the splits that have wanted
regions on both sides. So its tree depends on which regions are wanted, and not on how early the
others are ruled out.
"""

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.walk.walker import EMPTY, LEAF, Rule, set_side, side_of
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.libc.string import memcpy


@cython.final
@cython.cclass
class PrunedRule(Rule):
    """A wanted region is also positive on the planes from `free` up, of which there must be one.

    If none is wanted, the tree is one leaf that is negative on the highest plane.

    Our cone at depth d is the inner one at `inner_depth[d]`, and `splits` has the inner rule's, by
    its own depths. `witnesses[d, side]` is the least wanted mask on that side of our cone. Being
    the least, it shows that side 0 is empty wherever it takes side 1, so nothing is searched twice.
    """

    inner: Rule
    free: cython.int
    words: cython.int
    entered: cython.longlong
    inner_depth: cython.p_int
    splits: cython.p_int
    witnesses: cython.p_ulonglong

    def __init__(self, inner: Rule, free: int) -> None:
        planes = inner.planes
        Rule.__init__(self, planes, inner.patience)
        self.inner, self.free, self.words = inner, free, planes // 64 + 1
        self.inner_depth = cython.cast(cython.p_int, self.keep(np.zeros(planes + 2, np.intc)))
        self.splits = cython.cast(cython.p_int, self.keep(np.full(planes + 2, planes, np.intc)))
        witnesses = np.zeros((planes + 2, 2, self.words), "Q")
        self.witnesses = cython.cast(cython.p_ulonglong, self.keep(witnesses))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def enter(self, depth: cython.int, side: cython.int) -> cython.int:
        """Follow this side's witness down to a split whose other side has a wanted region too."""
        witness = self.witnesses + (2 * depth + side) * self.words
        below = self.witnesses + (2 * depth + 2) * self.words
        at: cython.int = self.inner_depth[depth]
        highest: cython.int = self.splits[at] - 1
        if not depth and not self.search(0, 0, witness):
            set_side(self.negative, highest, 1)
            return LEAF
        answer: cython.int = self.step(at, side)
        while answer >= 0:
            at += 1
            side = side_of(witness, answer >> 1)
            if not side and self.search(at, 1, below + self.words):
                memcpy(below, witness, 8 * self.words)
                self.inner_depth[depth + 1] = at
                break
            answer = self.step(at, side)
        _copy_sides(self.negative, witness, (answer >> 1) + 1 if answer >= 0 else 0, highest)
        return answer & ~1 if answer >= 0 else LEAF

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def step(self, at: cython.int, side: cython.int) -> cython.int:
        """Enter one side of the inner cone at this depth, and note its split."""
        split: cython.int = self.splits[at]
        if at:
            set_side(self.inner.negative, split, side)
        if side and split >= self.free:
            return EMPTY
        self.entered += 1
        if self.entered > self.patience:
            self.entered = 0
            check_interrupt()
        answer: cython.int = self.inner.enter(at, side)
        self.splits[at + 1] = answer >> 1
        for plane in range(max(self.free, (answer >> 1) + 1), split):
            if side_of(self.inner.negative, plane):
                return EMPTY
        return answer

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def search(self, start: cython.int, side: cython.int, out: cython.p_ulonglong) -> cython.int:
        """Write the least wanted mask on one side of an inner cone, and say if there is any."""
        at: cython.int = start
        while True:
            answer: cython.int = self.step(at, side)
            if answer == LEAF:
                memcpy(out, self.inner.negative, 8 * self.words)
                return 1
            if answer >= 0:
                at, side = at + 1, 0
                continue
            while at > start and side_of(self.inner.negative, self.splits[at]):
                at -= 1
            if at == start:
                return 0
            side = 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _copy_sides(
    out: cython.p_ulonglong, mask: cython.p_ulonglong, lowest: cython.int, highest: cython.int
) -> cython.void:
    """Of the planes from `lowest` to `highest`."""
    ones = ~cython.cast(cython.ulonglong, 0)
    for w in range(lowest >> 6, (highest >> 6) + 1):
        chosen = ones << (lowest & 63) if w == lowest >> 6 else ones
        chosen &= ones >> 63 - (highest & 63) if w == highest >> 6 else ones
        out[w] = out[w] & ~chosen | mask[w] & chosen


@cython.final
@cython.cclass
class CommonRule(Rule):
    """The masks that are regions for both of two rules. The second may lack the highest plane.

    At our depth d, rule k is at its own depth `depths[d, k]`. Both have the split `splits[d]`
    there. Both are tableau rules, which can be entered below any split.
    """

    first: Rule
    second: Rule
    depths: cython.p_int
    splits: cython.p_int

    def __init__(self, first: Rule, second: Rule) -> None:
        planes = first.planes
        Rule.__init__(self, planes, min(first.patience, second.patience))
        self.first, self.second = first, second
        self.depths = cython.cast(cython.p_int, self.keep(np.zeros((planes + 2, 2), np.intc)))
        self.splits = cython.cast(cython.p_int, self.keep(np.full(planes + 2, planes, np.intc)))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def enter(self, depth: cython.int, side: cython.int) -> cython.int:
        """Go down the planes. Where only one rule has a choice, it takes the other's side."""
        at_first, at_second = self.depths[2 * depth], self.depths[2 * depth + 1]
        passed: cython.int = self.splits[depth]
        split_first = _split_after(self.first, at_first, passed, side)
        split_second = _split_after(self.second, at_second, passed, side)
        plane: cython.int
        for plane in range(passed - 1, -1, -1):
            if split_first == plane == split_second:
                self.depths[2 * depth + 2] = at_first + 1
                self.depths[2 * depth + 3] = at_second + 1
                self.splits[depth + 1] = plane
                return 2 * plane
            side = side_of(self.second.negative, plane)  # 0, if it lacks that plane
            if split_first == plane:
                at_first += 1
                split_first = _split_after(self.first, at_first, plane, side)
            elif split_second == plane:
                at_second, side = at_second + 1, side_of(self.first.negative, plane)
                split_second = _split_after(self.second, at_second, plane, side)
            elif side != side_of(self.first.negative, plane):
                return EMPTY
            set_side(self.negative, plane, side)
        return LEAF


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(-2, check=False)
def _split_after(rule: Rule, depth: cython.int, split: cython.int, side: cython.int) -> cython.int:
    """Enter one side of a rule's cone, and return the next split, or -1."""
    if depth:
        set_side(rule.negative, split, side)
    return rule.enter(depth, side) >> 1
