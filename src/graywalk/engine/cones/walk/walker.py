"""The depth-first walk on a tree of cones, written once. A rule finds each cone's split.

One mask, `rule.negative`, serves the whole walk. A plane's bit is written when the path decides its
side. Until then it still holds the side of the last region, which is what the near order goes by.

For the lines x = 0, y = 0 and x = y, as the planes 0, 1 and 2, the root is split by plane 2. Its
side x > y is split by plane 1. There the side y > 0 is a region, since plane 0 must be positive,
and the side y < 0 is split by plane 0. So the masks begin 000, 010, 011.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.walk.walker import LEAF, set_side, side_of
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.graywalk.engine.walker import Walker
from cython.cimports.libc.string import memcpy

Checkpoint = tuple[int, tuple[int, ...]]
"""A region, and the planes of the splits above it whose other sides are still to come."""


@cython.cclass
class Rule:
    """It keeps what it needs of each cone on the current path, by depth.

    Ctrl-C is looked for each time that `patience` cones have been entered.

    If its walker sets `lists_regions`, a rule may give all `regions` of the cone that it has just
    entered. They are `region_count` words, by increasing mask, each with the bits of the
    `region_planes` that cut the cone.
    """

    def __init__(self, planes: int, patience: int) -> None:
        self.planes, self.patience, self.arrays = planes, max(1, patience), []  # type: ignore[var-annotated]
        self.negative = cython.cast(cython.p_ulonglong, self.keep(np.zeros(planes // 64 + 1, "Q")))
        self.regions = cython.cast(cython.p_uint, 0)
        self.region_count = self.region_planes = 0
        self.lists_regions = False

    def keep(self, array: Any) -> cython.p_void:
        """The address of an array, which then lives as long as the rule."""
        self.arrays.append(np.ascontiguousarray(array) if array.size else np.zeros(1))
        address: cython.size_t = self.arrays[len(self.arrays) - 1].ctypes.data
        return cython.cast(cython.p_void, address)

    def enter(self, depth: cython.int, side: cython.int) -> cython.int:
        """Go to one side of the cone at `depth`, or from depth 0 to the whole space.

        That side is already in `negative`, and the cones above are those last entered at their
        depths. Write the sides of the planes between the old split and the new one. Return `LEAF`
        if no plane cuts the new cone. Otherwise return twice its split, plus 1 if both its sides
        are regions and all lower planes are written too.
        """
        return LEAF

    def find_point(
        self, depth: cython.int, side: cython.int, point: cython.p_double, walls: cython.p_ulonglong
    ) -> cython.int:
        """For a rule that was made to inspect regions, just after `enter` has returned `LEAF`.

        Write a guess at a point deep inside the region. In `walls`, bit k stands for the split at
        depth k. Set it for every wall of the region, and perhaps for other splits too.
        """
        return 0

    def find_walls(
        self, depth: cython.int, side: cython.int, walls: cython.p_ulonglong
    ) -> cython.int:
        """Likewise, but set just the bits of the walls."""
        return 0


@cython.final
@cython.cclass
class SplitWalker(Walker):
    """Its rows are masks. Unless it is in the near order, it is a tree of prefixes of sides.

    `split[d]` is what `enter` returned for the cone at depth d. The first `waiting` entries of
    `pending` are the depths whose other sides are still to come, from the root down. A cone's side
    `first` comes first. But after a step at `near_depth` or below, the side of the last region
    does.
    """

    rule: Rule
    split: cython.p_int
    pending: cython.p_int
    waiting: cython.int
    depth: cython.int
    first: cython.int
    near_depth: cython.int
    entered: cython.longlong
    finished = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, rule: Rule, row_bytes: int, first: int, near_depth: int) -> None:
        Walker.__init__(self, row_bytes)
        self.rule, self.first, self.near_depth = rule, first, near_depth
        rule.lists_regions = near_depth > rule.planes and not first
        self.prefix_depth = rule.planes if near_depth > rule.planes else 0
        self.split = cython.cast(cython.p_int, rule.keep(np.zeros(rule.planes + 2, np.intc)))
        self.pending = cython.cast(cython.p_int, rule.keep(np.zeros(rule.planes + 2, np.intc)))
        self.finished = True

    def begin(self, sides: Sequence[int]) -> int:
        """Walk only the cone that these sides lead to. Return the depth of its first region."""
        self._follow(sides, False)
        return self.depth

    def go_to(self, mask: int) -> bool:
        """Take the sides of `mask` at each split, and say whether they lead to that region."""
        packed = np.frombuffer(mask.to_bytes(self.rule.planes // 8 + 1, "little"), np.uint8)
        self._follow(np.unpackbits(packed, bitorder="little").tobytes(), True)
        return self._mask() == mask

    def _follow(self, sides: Any, by_plane: cython.bint) -> None:
        """Go down to a region. `sides` is indexed by plane, or else by depth. Where it runs out,
        take the first side and leave the other pending.
        """
        split: cython.int = self.rule.enter(0, 0)
        self.depth, self.waiting, self.finished = 0, 0, True
        while split != LEAF:
            self.depth += 1
            self.split[self.depth] = split
            side: cython.int = self.first
            if by_plane or self.depth <= len(sides):
                side = sides[split >> 1 if by_plane else self.depth - 1]
            else:
                self.pending[self.waiting] = self.depth
                self.waiting += 1
            set_side(self.rule.negative, split >> 1, side)
            split = LEAF if split & 1 else self.rule.enter(self.depth, side)
            check_interrupt()
        self.finished = False

    def _mask(self) -> int:
        text = cython.cast(cython.p_char, self.rule.negative)[: self.rule.planes // 8 + 1]
        return int.from_bytes(text, "little")

    def path(self) -> list[int]:
        """The planes of the splits that `begin` or `go_to` passed."""
        return [self.split[depth] >> 1 for depth in range(1, self.depth + 1)]

    def checkpoint(self) -> Checkpoint:
        return self._mask(), tuple([self.split[self.pending[k]] >> 1 for k in range(self.waiting)])

    def resume(self, checkpoint: Checkpoint) -> None:
        self.go_to(checkpoint[0])
        pending = set(checkpoint[1])
        for depth, plane in enumerate(self.path(), 1):
            self.pending[self.waiting] = depth
            self.waiting += plane in pending

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def write_prefix(self, out: cython.p_int) -> cython.int:
        """The side at each split."""
        depth: cython.int
        if self.near_depth <= self.rule.planes:
            return Walker.write_prefix(self, out)
        for depth in range(self.depth):
            out[depth] = side_of(self.rule.negative, self.split[depth + 1] >> 1)
        return self.depth

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def leave_subtree(self, depth: cython.int) -> cython.int:
        """Forget the deeper sides that are still to come, and pass the current region."""
        while self.waiting and self.pending[self.waiting - 1] > depth:
            self.waiting -= 1
        self.next_rows(cython.NULL, 1)
        return not self.finished

    def skip(self, count: cython.longlong) -> int:
        with cython.nogil:
            skipped: cython.longlong = self.next_rows(cython.NULL, count)
        return skipped

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, most: cython.longlong) -> cython.longlong:
        """Write up to `most` masks, unless `out` is NULL, and return their number.

        Each round writes the current region, turns the deepest pending split to its other side, and
        goes down from there to the next region. `is_twin` says that the current region's sibling is
        a region too, and is next.
        """
        negative: cython.p_ulonglong = self.rule.negative
        splits: cython.p_int = self.split
        pending: cython.p_int = self.pending
        waiting: cython.int = self.waiting
        size: cython.Py_ssize_t = self.row_bytes
        done: cython.longlong = 0
        is_twin: cython.bint = False
        depth: cython.int = self.depth
        split: cython.int = 0
        if self.finished:
            return 0
        while done < most:
            put_row(out, done, negative, size)
            done += 1
            # Half of all steps only cross the last split, and need no stack.
            if is_twin and done < most:
                negative[split >> 7] ^= cython.cast(cython.ulonglong, 1) << (split >> 1 & 63)
                put_row(out, done, negative, size)
                done += 1
                waiting -= 1
            if not waiting:
                self.finished = True
                break
            waiting -= 1
            depth = pending[waiting]
            near: cython.bint = depth >= self.near_depth
            split = splits[depth]
            side: cython.int = 1 - side_of(negative, split >> 1)
            set_side(negative, split >> 1, side)
            is_twin = False
            while not split & 1:
                self.entered += 1
                split = self.rule.enter(depth, side)
                if split == LEAF:
                    break
                count: cython.int = self.rule.region_count
                if count and count < most - done:
                    self.put_known_regions(out, done)
                    done += count - 1
                    break
                depth += 1
                splits[depth], pending[waiting] = split, depth
                waiting += 1
                side = side_of(negative, split >> 1) if near else self.first
                set_side(negative, split >> 1, side)
                is_twin = split & 1
            if self.entered > self.rule.patience:
                self.entered = 0
                check_interrupt()
        self.waiting, self.depth = waiting, depth
        return done

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def put_known_regions(self, out: cython.p_uchar, row: cython.longlong) -> cython.void:
        """Write all the rule's `regions` but the last, which becomes the current one."""
        negative, regions, last = self.rule.negative, self.rule.regions, self.rule.region_count - 1
        size: cython.Py_ssize_t = self.row_bytes
        rest: cython.ulonglong = negative[0] & ~cython.cast(
            cython.ulonglong, self.rule.region_planes
        )
        k: cython.int
        for k in range(last if out else 0):
            word: cython.ulonglong = rest | regions[k]
            if size > 8:
                memcpy(out + (row + k) * size, negative, size)
            memcpy(out + (row + k) * size, cython.address(word), 8)
        negative[0] = rest | regions[last]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def put_row(
    out: cython.p_uchar, row: cython.longlong, mask: cython.p_ulonglong, size: cython.Py_ssize_t
) -> cython.void:
    """A short mask is stored as a whole word, which the next one partly overwrites."""
    if out:
        if size <= 8:
            memcpy(out + row * size, mask, 8)
        else:
            memcpy(out + row * size, mask, size)
