"""Walk a Gray code that is defined by joining sublists, some of them reversed.

This is the method of Ruskey, "Simple combinatorial Gray codes constructed by reversing sublists".
The flips of a sublist depend only on its state. So those of a short one are kept as a *tile*, and
are copied when it comes again.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.graywalk.engine.everyday.buffered import LONGEST_BURST, BufferedFlips
from cython.cimports.graywalk.engine.everyday.recursion import Frame, Sublist, Tile
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH
from cython.cimports.libc.string import memcmp, memcpy, memset

SLOT_BITS = cython.declare(cython.int, 13)
KEPT_FLIPS = cython.declare(cython.int, 1 << 18)  # 2 MiB; once they are used, all tiles are dropped
FLIPS_BEFORE_TILES = cython.declare(cython.int, 256)  # a shorter walk does not repay their memory


@cython.cclass
class Recursion:
    """A sublist has a `state` of four integers. It is one object, or two or more parts in a row.

    A part may be reversed, and `shift` is added to both integers of each of its flips.
    """

    def parts(self, state: cython.p_int) -> cython.int:
        """How many there are, or 0 for a single object."""
        return 0

    def is_run(self, state: cython.p_int) -> cython.bint:
        """If so, each of its parts is a single object."""
        return False

    def part(self, state: cython.p_int, k: cython.int, out: cython.pointer[Sublist]) -> cython.void:
        """Write into `out`, which is all 0."""

    def joints(
        self,
        state: cython.p_int,
        k: cython.int,
        way: cython.int,
        count: cython.int,
        out: cython.p_int,
    ) -> cython.void:
        """Write the flip from part k to part k + `way`. For a run, so many flips from there on."""


@cython.final
@cython.cclass
class RecursiveWalker(BufferedFlips):
    """The first `depth` `frames` lead to the current object.

    A frame is `at` one of its `parts`, and goes through them by `way`, which is 1 or -1. Its shift
    includes those above it. It `began` after so many flips, or at -1 if the walk started inside.

    `tiles` is a table of states with one slot for each hash. A tile's flips are in `kept`, with no
    shift, and `used` of those are taken.
    """

    recursion: Recursion
    frames: cython.pointer[Frame]
    frame_memory: cython.uchar[::1]
    depth: cython.int
    tiles: cython.pointer[Tile]
    tile_memory: cython.uchar[::1]
    kept: cython.int[::1]
    used: cython.int

    def __init__(
        self,
        recursion: Recursion,
        state: Sequence[int],
        path: Sequence[int],
        backwards: bool,
        deepest: int,
    ) -> None:
        """`path` has the part to take at each depth. No path is longer than `deepest`."""
        BufferedFlips.__init__(self)
        self.recursion, self.depth, self.used, self.tiles = recursion, 0, 0, cython.NULL
        self.frame_memory = np.empty((deepest + 1) * cython.sizeof(Frame), np.uint8)
        self.frames = cython.cast(cython.pointer[Frame], cython.address(self.frame_memory[0]))
        sublist = cython.declare(Sublist)
        memset(cython.address(sublist), 0, cython.sizeof(Sublist))
        for i, number in enumerate(state):
            sublist.state[i] = number
        way: cython.int = -1 if backwards else 1
        for k in path:
            if self.depth == deepest or not 0 <= k < recursion.parts(sublist.state):
                raise ValueError("the path leads to no object")
            frame = self.push(cython.address(sublist), recursion.parts(sublist.state), way)
            frame.at, frame.began = k, -1
            way = self.current_part(frame, cython.address(sublist))
        if recursion.parts(sublist.state):
            raise ValueError("the path leads to several objects")

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def push(
        self, sublist: cython.pointer[Sublist], parts: cython.int, way: cython.int
    ) -> cython.pointer[Frame]:
        frame: cython.pointer[Frame] = self.frames + self.depth
        self.depth += 1
        frame.sublist, frame.parts, frame.way = sublist[0], parts, way
        frame.at, frame.began = 0 if way > 0 else parts - 1, self.dropped + self.made
        frame.is_run = self.recursion.is_run(sublist.state)
        return frame

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def current_part(
        self, frame: cython.pointer[Frame], out: cython.pointer[Sublist]
    ) -> cython.int:
        """Write it, and give its way."""
        memset(out, 0, cython.sizeof(Sublist))
        self.recursion.part(frame.sublist.state, frame.at, out)
        out.shift += frame.sublist.shift
        return -frame.way if out.is_reversed else frame.way

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def make_flips(self, enough: cython.Py_ssize_t) -> cython.int:
        """Add to `flips` until `made` is `enough`, or no frame is left.

        The deepest frame writes the flip to its next part, which is then entered. A frame that has
        no next part is dropped. Room for tiles is made only once the walk has proved long.
        """
        if self.tiles == cython.NULL and self.dropped + enough > FLIPS_BEFORE_TILES:
            with cython.gil:
                self.tile_memory = np.zeros(cython.sizeof(Tile) << SLOT_BITS, np.uint8)
                self.kept = np.empty(2 * KEPT_FLIPS, np.intc)
            self.tiles = cython.cast(cython.pointer[Tile], cython.address(self.tile_memory[0]))
        while self.depth and self.made < enough:
            frame: cython.pointer[Frame] = self.frames + self.depth - 1
            left: cython.int = frame.parts - 1 - frame.at if frame.way > 0 else frame.at
            if not left:
                self.keep_if_short(frame)
                self.depth -= 1
                continue
            count: cython.int = min(left, LONGEST_BURST) if frame.is_run else 1
            out: cython.p_int = self.flips + 2 * self.made
            self.recursion.joints(frame.sublist.state, frame.at, frame.way, count, out)
            if frame.sublist.shift:
                _copy_shifted(out, out, count, frame.sublist.shift)
            self.made += count
            frame.at += count * frame.way
            if not frame.is_run:
                self.enter(frame)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def enter(self, frame: cython.pointer[Frame]) -> cython.void:
        """Go down to the first object of its current part, or else through a whole tile."""
        sublist = cython.declare(Sublist)
        while True:
            way: cython.int = self.current_part(frame, cython.address(sublist))
            if self.tiles != cython.NULL:
                tile: cython.pointer[Tile] = self.slot(sublist.state, way)
                if tile.way == way and not memcmp(tile.state, sublist.state, 16):
                    source: cython.p_int = cython.address(self.kept[2 * tile.start])
                    _copy_shifted(self.flips + 2 * self.made, source, tile.length, sublist.shift)
                    self.made += tile.length
                    return
            parts: cython.int = self.recursion.parts(sublist.state)
            if not parts:
                return
            frame = self.push(cython.address(sublist), parts, way)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def slot(self, state: cython.p_int, way: cython.int) -> cython.pointer[Tile]:
        mixed: cython.ulonglong = way > 0
        i: cython.int
        for i in range(4):
            mixed = mixed * 0x10003 + cython.cast(cython.uint, state[i])
        mixed *= FIBONACCI_HASH
        return self.tiles + ((mixed ^ mixed >> 32) * FIBONACCI_HASH >> 64 - SLOT_BITS)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def keep_if_short(self, frame: cython.pointer[Frame]) -> cython.void:
        """Of a frame that has just ended."""
        length: cython.longlong = self.dropped + self.made - frame.began
        if frame.began < 0 or length > LONGEST_BURST or self.tiles == cython.NULL:
            return
        if self.used + length > KEPT_FLIPS:
            memset(self.tiles, 0, cython.sizeof(Tile) << SLOT_BITS)
            self.used = 0
        tile: cython.pointer[Tile] = self.slot(frame.sublist.state, frame.way)
        memcpy(tile.state, frame.sublist.state, 16)
        tile.way, tile.start, tile.length = frame.way, self.used, length
        source: cython.p_int = self.flips + 2 * (self.made - length)
        _copy_shifted(
            cython.address(self.kept[2 * self.used]), source, length, -frame.sublist.shift
        )
        self.used += length


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _copy_shifted(
    out: cython.p_int, flips: cython.p_int, count: cython.Py_ssize_t, shift: cython.int
) -> cython.void:
    i: cython.Py_ssize_t
    if not shift:
        memcpy(out, flips, 8 * count)
        return
    for i in range(2 * count):
        out[i] = flips[i] + shift
