"""A walk whose flips come ready, in long pieces, as those of a cycle of cosets do."""

from collections.abc import Iterator
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.even.toggles import Toggles
from cython.cimports.graywalk.engine.walker import Walker
from cython.cimports.libc.string import memcpy

from graywalk.engine import options


@cython.final
@cython.cclass
class PieceWalker(Walker):
    """`pieces` never ends. `piece` is the current one, of which `at` flips are past.

    For rows, each flip must be a hyperplane of the `toggles`.
    """

    pieces: Any
    piece: cython.int[::1]
    at: cython.Py_ssize_t
    toggles: Toggles
    wide: cython.bint

    def __init__(self, pieces: Iterator[Any], toggles: Toggles | None = None) -> None:
        Walker.__init__(self, 0 if toggles is None else toggles.row_bytes, 1)
        self.pieces, self.piece, self.toggles = pieces, np.zeros(0, np.intc), toggles
        self.wide = options.current().is_wide

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def take(self, room: cython.longlong) -> cython.longlong:
        """Move past up to `room` flips of one piece, and at least one. Say how many."""
        while self.at == self.piece.shape[0]:
            with cython.gil:
                self.piece, self.at = np.ascontiguousarray(next(self.pieces)), 0
        taken: cython.longlong = min(room, self.piece.shape[0] - self.at)
        self.at += taken
        return taken

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_flips(self, out: cython.p_int, room: cython.longlong) -> cython.longlong:
        done: cython.longlong = 0
        while done < room:
            taken: cython.longlong = self.take(room - done)
            memcpy(out + done, cython.address(self.piece[self.at - taken]), 4 * taken)
            done += taken
        return done

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        done: cython.longlong = 0
        if self.toggles is None:
            return Walker.next_rows(self, out, room)
        while done < room:
            taken: cython.longlong = self.take(room - done)
            crossed: cython.p_int = cython.address(self.piece[self.at - taken])
            self.toggles.apply(out + done * self.row_bytes, crossed, taken, self.wide)
            done += taken
        return done
