# cython: infer_types=True
"""The order of Walsh, "Loop-free sequencing of bounded integer compositions".

An entry runs through its possible values upwards if the entries before it have an even sum, and
else downwards. Each step moves one unit between that entry and a later one.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.graywalk.engine.everyday.recursion import Recursion, Sublist


@cython.final
@cython.cclass
class Compositions(Recursion):
    """Entry i stands at `places[i]` of a row. It is from 0 to `room[i]`, which is at least 1.

    The entries after it can hold `after[i]` in all, or `total` if that is less. A state is an entry
    and what is left for it and the later ones. Where that is 1, there is a part for each place of
    the unit. A flip is the place that loses a unit, and the one that gains it.
    """

    places: cython.int[::1]
    room: cython.int[::1]
    after: cython.int[::1]
    count: cython.int
    total: cython.int

    def __init__(self, places: Sequence[int], room: Sequence[int], total: int) -> None:
        self.count, self.total = len(room), total
        self.places, self.room = np.array([*places, 0], np.intc), np.array([*room, 0], np.intc)
        later = np.cumsum([0, 0, *room[:0:-1]])[::-1]
        self.after = np.minimum(later, total).astype(np.intc)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def rises(self, left: cython.int) -> cython.bint:
        return not (self.total - left) & 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def extreme(self, i: cython.int, left: cython.int, is_last: cython.bint) -> cython.int:
        """The first value that entry i takes, or the last."""
        if self.rises(left) == is_last:
            return min(self.room[i], left)
        return max(0, left - self.after[i])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def parts(self, state: cython.p_int) -> cython.int:
        i, left = state[0], state[1]
        steps: cython.int = min(self.room[i], left) - max(0, left - self.after[i])
        if not steps:
            return 0
        return self.count - i if left == 1 else steps + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_run(self, state: cython.p_int) -> cython.bint:
        return state[1] == 1 or state[0] == self.count - 2

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def part(self, state: cython.p_int, k: cython.int, out: cython.pointer[Sublist]) -> cython.void:
        i, left = state[0], state[1]
        if left > 1:
            value: cython.int = self.extreme(i, left, False) + (k if self.rises(left) else -k)
            out.state[0], out.state[1] = i + 1, left - value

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
        """Write `count` flips to `out`, from part k on by `way`. Only a run has more than one.

        Between other parts, entry i changes by 1, and one later entry makes up for it.
        """
        i, left = state[0], state[1]
        step: cython.int = way if self.rises(left) else -way
        n: cython.int
        if left == 1:  # a rising entry has the unit last
            unit: cython.int = self.count - 1 - k if self.rises(left) else i + k
            for n in range(count):
                out[2 * n] = self.places[unit - n * step]
                out[2 * n + 1] = self.places[unit - (n + 1) * step]
            return
        # The end of one part and the start of the next differ in just one later entry.
        old: cython.int = left - self.extreme(i, left, False) - (k if self.rises(left) else -k)
        new: cython.int = old - step
        j: cython.int = i + 1
        while self.extreme(j, old, way > 0) == self.extreme(j, new, way < 0):
            value: cython.int = self.extreme(j, old, way > 0)
            old, new, j = old - value, new - value, j + 1
        loses: cython.int = self.places[j if step > 0 else i]
        gains: cython.int = self.places[i if step > 0 else j]
        for n in range(count):
            out[2 * n], out[2 * n + 1] = loses, gains
