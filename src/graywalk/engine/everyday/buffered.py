"""A walker that makes its flips in bursts, and hands them out in any amounts."""

import cython
import numpy as np
from cython.cimports.graywalk.engine.everyday.buffered import LONGEST_BURST
from cython.cimports.graywalk.engine.walker import Walker
from cython.cimports.libc.string import memcpy, memmove

FLIP_BYTES = cython.declare(cython.Py_ssize_t, 8)
ROOM = cython.declare(cython.Py_ssize_t, 5 * LONGEST_BURST)  # flips, which fit the first cache


@cython.cclass
class BufferedFlips(Walker):
    """`flips` has `made` flips of two integers, and the first `given` of them are handed out.

    Before those came `dropped` others. The last `LONGEST_BURST` are never dropped, so that a
    subclass can look back at them.
    """

    def __init__(self) -> None:
        Walker.__init__(self, 0, 2)
        self.memory = np.empty(2 * (ROOM + LONGEST_BURST + 2), np.intc)
        self.flips = cython.address(self.memory[0])
        self.given, self.made, self.dropped = 0, 0, 0

    def make_flips(self, enough: cython.Py_ssize_t) -> cython.int:
        """Go on until `made` is `enough`, or up to `LONGEST_BURST` more, or the listing ends."""
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_flips(self, out: cython.p_int, room: cython.longlong) -> cython.longlong:
        done: cython.longlong = 0
        while done < room:
            if self.given == self.made:
                if self.made >= ROOM:
                    old: cython.Py_ssize_t = self.made - LONGEST_BURST
                    memmove(self.flips, self.flips + 2 * old, FLIP_BYTES * LONGEST_BURST)
                    self.dropped += old
                    self.given = self.made = LONGEST_BURST
                self.make_flips(self.made + min(ROOM - self.made, room - done))
                if self.given == self.made:
                    break
            taken: cython.Py_ssize_t = min(self.made - self.given, room - done)
            memcpy(out + 2 * done, self.flips + 2 * self.given, FLIP_BYTES * taken)
            self.given, done = self.given + taken, done + taken
        return done
