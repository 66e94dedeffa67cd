"""Partial permutations: all orders of one combination by plain changes, and then an exchange.

The exchanges are Eades and McKay's, so the new entry has the rank that the old one had among the
chosen. A *sweep* of plain changes is the same forwards and backwards, and swaps the first two.
"""

from collections.abc import Callable, Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.everyday.buffered import LONGEST_BURST, BufferedFlips
from cython.cimports.graywalk.engine.walker import Walker

from graywalk.engine import SLACK

NO_ENTRY = cython.declare(cython.int, -1)
NEVER_REACHED = 1 << 62  # flips


@cython.final
@cython.cclass
class PartialPermutationWalker(BufferedFlips):
    """The flip (i, `NO_ENTRY`) swaps the entries i - 1 and i, and (i, entry) replaces entry i.

    A sweep has `period` swaps, and `swaps_left` of the current one are to come. A short sweep is
    all in `swaps`. A long one is read from `sweep`, which `new_sweep()` makes.

    `pairs` has `pairs_read` exchanges, of which `pairs_used` are past, and `exchanges` has
    `exchanges_left` more. `ranks[entry]` is a chosen entry's rank. If `ends_swapped`, the current
    sweep ends with the first two ranks in each other's places.
    """

    exchanges: Walker
    exchanges_left: cython.longlong
    pairs: cython.int[::1]
    pairs_read: cython.Py_ssize_t
    pairs_used: cython.Py_ssize_t
    ranks: cython.int[::1]
    swaps: cython.const[cython.int][::1]  # type: ignore[valid-type]
    read_swaps: cython.int[::1]
    sweep: Walker
    new_sweep: Any
    period: cython.longlong
    swaps_left: cython.longlong
    ends_swapped: cython.bint

    def __init__(
        self,
        chosen: Sequence[int],
        entries: int,
        exchanges: tuple[Walker, int],
        period: int,
        swaps_left: int,
        ends_swapped: bool,
    ) -> None:
        """`exchanges` is a walker whose rows are those, and their number."""
        BufferedFlips.__init__(self)
        self.exchanges, self.exchanges_left = exchanges[0], min(exchanges[1], NEVER_REACHED)
        self.pairs = np.empty(2 * LONGEST_BURST + SLACK, np.intc)
        self.pairs_read = self.pairs_used = 0
        self.ranks = ranks = np.empty(entries + 1, np.intc)
        ranks[list(chosen)] = range(len(chosen))
        self.period, self.swaps_left = min(period, NEVER_REACHED), min(swaps_left, NEVER_REACHED)
        self.ends_swapped = ends_swapped and period > 0

    def use_table(self, swaps: Any) -> None:
        """It has one spare entry, so that it is not empty."""
        if len(swaps) != self.period + 1:
            raise ValueError("the table must have a whole sweep")
        self.swaps = swaps

    def use_walkers(self, sweep: Walker, new_sweep: Callable[[], Walker]) -> None:
        """Their rows are swaps."""
        self.sweep, self.new_sweep = sweep, new_sweep
        self.swaps = self.read_swaps = np.empty(LONGEST_BURST + SLACK, np.intc)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def make_flips(self, enough: cython.Py_ssize_t) -> cython.int:
        """Add to `flips` until `made` is `enough`: a sweep's swaps, then one exchange, and so on.

        The swaps come in bursts, so it may write up to `LONGEST_BURST` more.
        """
        start: cython.p_int = self.flips + 2 * self.made
        out: cython.p_int = start
        end: cython.p_int = self.flips + 2 * enough
        ranks: cython.p_int = cython.address(self.ranks[0])
        is_long: cython.bint = self.sweep is not None
        left: cython.longlong = self.swaps_left
        i: cython.Py_ssize_t
        while out < end:
            if left:
                count: cython.Py_ssize_t = min(left, LONGEST_BURST)
                first: cython.Py_ssize_t = 0 if is_long else self.period - left
                if is_long:
                    into = cython.cast(cython.p_uchar, cython.address(self.read_swaps[0]))
                    self.sweep.next_rows(into, count)
                for i in range(count):
                    out[2 * i], out[2 * i + 1] = self.swaps[first + i], NO_ENTRY
                out, left = out + 2 * count, left - count
                continue
            if self.pairs_used == self.pairs_read and not self.read_exchanges():
                break
            rank: cython.int = ranks[self.pairs[2 * self.pairs_used]]
            added: cython.int = self.pairs[2 * self.pairs_used + 1]
            ranks[added], self.pairs_used = rank, self.pairs_used + 1
            out[0], out[1], out = rank ^ (self.ends_swapped & (rank < 2)), added, out + 2
            left, self.ends_swapped = self.period, self.ends_swapped ^ (self.period > 0)
            if is_long:
                with cython.gil:
                    self.sweep = self.new_sweep()
        self.swaps_left = left
        self.made += (out - start) // 2
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def read_exchanges(self) -> cython.Py_ssize_t:
        self.pairs_used, self.pairs_read = 0, min(self.exchanges_left, LONGEST_BURST)
        if self.pairs_read:
            into = cython.cast(cython.p_uchar, cython.address(self.pairs[0]))
            self.exchanges.next_rows(into, self.pairs_read)
            self.exchanges_left -= self.pairs_read
        return self.pairs_read
