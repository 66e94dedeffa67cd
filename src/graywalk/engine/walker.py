"""The one interface of all walkers. Outputs, sums, searches and threads are written against it."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memcpy

from graywalk.engine import SLACK

AHEAD_BYTES = 1 << 17  # that a walker in Python writes at a time, so that its calls cost little


@cython.cclass
class Walker:
    """A place in a listing. It stands on the object that it will write next.

    A subclass sets `row_bytes` and gives `next_rows`. If its order has flips, it sets `flip_width`
    and gives `next_flips`. One walker gives either rows or flips, never both. The methods that take
    a pointer hold no GIL.

    A walker need not notice the end of a listing whose size is known. Past it, it may write filler.

    In a *tree of prefixes*, each node's objects come together, and the rest of the listing does not
    depend on whether they were visited. Then `prefix_depth` bounds the length of a path, and the
    subclass gives `write_prefix` and `leave_subtree`.
    """

    def __init__(self, row_bytes: int, flip_width: int = 0) -> None:
        self.row_bytes, self.flip_width, self.prefix_depth = row_bytes, flip_width, 0

    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        """Write `room` rows and perhaps `SLACK` more bytes, and return the number of rows.

        That is less only at the end, or just before an error.
        """
        with cython.gil:
            raise NotImplementedError("this walker has no rows")

    def next_flips(self, out: cython.p_int, room: cython.longlong) -> cython.longlong:
        """Likewise, the flips that leave the next objects, each of `flip_width` integers."""
        with cython.gil:
            raise NotImplementedError("this walker has no flips")

    def write_prefix(self, out: cython.p_int) -> cython.int:
        """Write which child the path to the current object takes at each depth. Say how many."""
        with cython.gil:
            raise NotImplementedError("this listing is no tree of prefixes")

    def leave_subtree(self, depth: cython.int) -> cython.int:
        """Pass all objects that share the path's first `depth` steps. Say if any is left."""
        with cython.gil:
            raise NotImplementedError("this listing is no tree of prefixes")

    def write_rows(self, out: cython.uchar[::1], count: cython.longlong) -> int:
        """`next_rows` for Python."""
        if count < 0 or out.shape[0] < count * self.row_bytes + SLACK:
            raise BufferError("no room for the rows and their slack")
        with cython.nogil:
            written: cython.longlong = self.next_rows(cython.address(out[0]), count)
        return written

    def prefix(self) -> list[int]:
        """`write_prefix` for Python."""
        path: cython.int[::1] = np.empty(self.prefix_depth + 1, np.intc)
        return list(path[: self.write_prefix(cython.address(path[0]))])

    def skip_subtree(self, depth: cython.int) -> bool:
        """`leave_subtree` for Python."""
        if not 0 <= depth <= len(self.prefix()):
            raise IndexError("the path to the current object has no such depth")
        return bool(self.leave_subtree(depth))


@cython.cclass
class FlipRows(Walker):
    """Its rows are another walker's flips."""

    def __init__(self, walker: Walker) -> None:
        Walker.__init__(self, 4 * walker.flip_width)
        self.walker = walker

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        return self.walker.next_flips(cython.cast(cython.p_int, out), room)


@cython.cclass
class PythonWalker(Walker):
    """A subclass in Python gives `write_rows` itself, and compiled code then reads ahead.

    `ahead` has `size` rows, of which `at` are past. `is_short` says that fewer came than were asked
    for, so that to ask again might raise.
    """

    def __init__(self, row_bytes: int) -> None:
        Walker.__init__(self, row_bytes)
        self.ahead, self.at, self.size, self.is_short = np.zeros(1, np.uint8), 0, 0, False

    def write_rows(self, out: Any, count: int) -> int:
        raise NotImplementedError

    @property
    def rows_ahead(self) -> int:
        """How many of the rows that `write_rows` has written nobody has yet been given."""
        return self.size - self.at

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        done: cython.longlong = 0
        while done < room:
            if self.at == self.size:
                if self.is_short and done:
                    break
                with cython.gil:
                    self.read_ahead(room - done)
                if not self.size:
                    break
            taken: cython.longlong = min(room - done, self.size - self.at)
            first: cython.p_uchar = cython.address(self.ahead[self.at * self.row_bytes])
            memcpy(out + done * self.row_bytes, first, taken * self.row_bytes)
            self.at, done = self.at + taken, done + taken
        return done

    def read_ahead(self, room: cython.longlong) -> cython.int:
        """Twice as far each time, so that an early answer costs little."""
        wanted = max(room, min(2 * self.size, AHEAD_BYTES // max(1, self.row_bytes)))
        self.ahead = memory = np.empty(wanted * self.row_bytes + SLACK, np.uint8)
        self.at = self.size = 0
        self.size = cython.cast(object, self).write_rows(memory, wanted)
        self.is_short = self.size < wanted
        return 0
