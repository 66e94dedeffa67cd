"""The zigzag walk on an uneven tree, written once.

This is the history-free form of Algorithm J of Hartung, Hoang, Mütze and Williams, "Combinatorial
generation via permutation languages I". Level k holds the current node with k values, whose row is
`rows[k]`. Its children are its *fibre*. Each level runs through its fibres forwards and backwards
in turn, and a node without children takes no turn. A subclass gives the rule for children: how many
a node has, and their rows.

What stays true: each level above the current leaf has been expanded for its current node, and each
level's `heading` is the way that it is running, or will run when it is next entered.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.graywalk.engine.interrupts import check_interrupt
from cython.cimports.graywalk.engine.walker import Walker

from graywalk.engine import SLACK

MOST_LEVELS = 1 << 14  # a fibre has at most twice as many places


@cython.cclass
class UnevenWalker(Walker):
    """A walker on the leaves of a tree of `depth` levels, at least one.

    The current node of level k has `count[k]` children, and the path goes on through child
    `digit[k]`. A heading is multiplied by `turn` at the end of a fibre, so if that is 1, every
    fibre runs the same way. `moved` is the level at which the last two leaves' paths part.
    """

    def __init__(self, depth: int, width: int, entry_bytes: int) -> None:
        if not 0 < depth < MOST_LEVELS:
            raise BufferError("a checkpoint has 16 bits for the digit of each level")
        self.depth = depth
        self.entry_bytes = entry_bytes
        Walker.__init__(self, width * entry_bytes, 1)
        self.prefix_depth = depth
        self.rows = np.zeros((depth + 1, self.row_bytes + SLACK), np.uint8)
        self.count = np.zeros(depth, np.intc)
        self.digit = np.zeros(depth, np.intc)
        self.heading = np.ones(depth, np.intc)
        self.turn = -1
        self.finished = True
        # An expansion may cost the square of the size, or else is cheap.
        self.patience = min(4096, max(8, (1 << 22) // max(1, depth, width) ** 2))
        self.until_check = self.patience

    def stay_interruptible(self) -> cython.int:
        self.until_check -= 1
        if self.until_check > 0:
            return 0
        self.until_check = self.patience
        return check_interrupt()

    def expand(self, level: cython.int) -> cython.int:
        """Work out the children of the current node of `level`, and return their number."""
        return 0

    def place(self, level: cython.int, digit: cython.int) -> cython.int:
        """The place of one of those children in the whole fibre."""
        return digit

    def digit_for(self, level: cython.int, wanted: cython.p_int) -> cython.int:
        """Which of those children leads to the leaf that is wanted. Here that is its places."""
        digit: cython.int = 0
        while digit < self.count[level] and self.place(level, digit) != wanted[level]:
            digit += 1
        return digit

    def child(self, level: cython.int, digit: cython.int, out: cython.p_uchar) -> cython.void:
        """Write the row of one of those children."""

    def sweep(
        self, digit: cython.int, heading: cython.int, count: cython.int, out: cython.p_uchar
    ) -> cython.void:
        """Write the rows of consecutive leaves below one parent."""
        i: cython.int
        for i in range(count):
            self.child(self.depth - 1, digit + i * heading, out + i * self.row_bytes)

    def flips(
        self,
        level: cython.int,
        digit: cython.int,
        heading: cython.int,
        count: cython.int,
        out: cython.p_int,
    ) -> cython.void:
        """Write the flips from one child of the current node of `level` to the next `count`."""

    def descend(self, level: cython.int, digit: cython.int) -> cython.void:
        """Make that child the current node of the next level."""
        self.child(level, digit, cython.address(self.rows[level + 1, 0]))

    @property
    def turns(self) -> bool:
        return self.turn < 0

    def set_headings(self, headings: Sequence[int]) -> None:
        """The way that each level will run first."""
        np.asarray(self.heading)[:] = headings

    def start(self) -> None:
        self.finished = not self.next_fibre(0, True)

    def start_at(self, digits: Sequence[int], headings: Sequence[int]) -> None:
        self.start_at_checkpoint(((np.array(digits) + 1) * headings).astype(np.short))

    def start_at_checkpoint(self, checkpoint: cython.short[::1]) -> None:
        self.resume(cython.address(checkpoint[0]))

    def resume(self, checkpoint: cython.p_short) -> cython.int:
        """Go down from the root to a checkpoint, as `seeking` holds one."""
        level: cython.int
        for level in range(self.depth):
            self.stay_interruptible()
            self.count[level] = self.expand(level)
            self.heading[level] = 1 if checkpoint[level] > 0 else -1
            self.digit[level] = checkpoint[level] * self.heading[level] - 1
            if self.digit[level] >= self.count[level]:
                with cython.gil:
                    raise IndexError("the tree has changed since it was counted")
            self.descend(level, self.digit[level])
        self.finished = False
        return 0

    def position(self) -> tuple[list[int], list[int]]:
        """The digits and the headings."""
        return list(self.digit), list(self.heading)

    def write_prefix(self, out: cython.p_int) -> cython.int:
        """The digits, unless levels turn: then a subtree decides the way of later fibres."""
        level: cython.int
        if self.turn < 0:
            return Walker.write_prefix(self, out)
        for level in range(self.depth):
            out[level] = self.digit[level]
        return self.depth

    def leave_subtree(self, depth: cython.int) -> cython.int:
        if depth == self.depth:
            self.next_rows(cython.NULL, 1)
        else:
            self.finished = not self.next_fibre(depth - 1, False)
        return not self.finished

    def skip(self, count: cython.longlong) -> int:
        """Move past up to `count` leaves without building them, and return their number."""
        with cython.nogil:
            skipped: cython.longlong = self.next_rows(cython.NULL, count)
        return skipped

    def next_rows(self, out: cython.p_uchar, most: cython.longlong) -> cython.longlong:
        """Write up to `most` rows, unless `out` is NULL, a fibre at a time. Return their number."""
        last: cython.int = self.depth - 1
        done: cython.longlong = 0
        while done < most and not self.finished:
            digit: cython.int = self.digit[last]
            heading: cython.int = self.heading[last]
            left: cython.int = self.count[last] - digit if heading > 0 else digit + 1
            taken: cython.int = min(left, most - done)
            if out:
                self.sweep(digit, heading, taken, out)
                out += taken * self.row_bytes
            done += taken
            if taken < left:
                self.digit[last] = digit + taken * heading
            else:
                self.heading[last] = self.turn * heading
                self.finished = not self.next_fibre(last - 1, False)
        return done

    def next_flips(self, out: cython.p_int, most: cython.longlong) -> cython.longlong:
        """Those inside each last fibre, and between two the flip of the level that moved.

        Every node must have a child.
        """
        last: cython.int = self.depth - 1
        done: cython.longlong = 0
        while done < most and not self.finished:
            digit: cython.int = self.digit[last]
            heading: cython.int = self.heading[last]
            left: cython.int = self.count[last] - 1 - digit if heading > 0 else digit
            taken: cython.int = min(left, most - done)
            self.flips(last, digit, heading, taken, out + done * self.flip_width)
            self.digit[last] = digit + taken * heading
            done += taken
            if done < most:
                self.heading[last] = self.turn * heading
                self.finished = not self.next_fibre(last - 1, False)
                if not self.finished:
                    heading = self.heading[self.moved]
                    digit = self.digit[self.moved] - heading
                    self.flips(self.moved, digit, heading, 1, out + done * self.flip_width)
                    done += 1
        return done

    def next_fibre(self, level: cython.int, entering: cython.bint) -> cython.int:
        """Move on from the current node of `level`, or into it, to a parent of leaves. Say if there
        is one.

        The loop goes up while levels are at their ends, and down while nodes have children.
        """
        while level >= 0:
            if entering:
                self.stay_interruptible()
                count: cython.int = self.expand(level)
                self.count[level] = count
                entering = count > 0
                self.digit[level] = 0 if self.heading[level] > 0 else count - 1
                if entering and level == self.depth - 1:
                    return True
            else:
                self.moved = level
                self.digit[level] += self.heading[level]
                entering = 0 <= self.digit[level] < self.count[level]
                if not entering:
                    self.heading[level] *= self.turn
            if entering:
                self.descend(level, self.digit[level])
            level += 1 if entering else -1
        return False
