# cython: infer_types=True
"""Walk the recursion of Eades and McKay with a stack, at a constant cost a step on average."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import replace_rows, swap_rows
from cython.cimports.graywalk.engine.walker import Walker
from cython.cimports.libc.string import memcpy

SHORT_ROW = cython.declare(cython.int, 64)  # bytes, as `vectors.h` takes them
STRIP = cython.declare(cython.int, 2_048)  # flips: several tiles, and half the first cache

Frame: Any = cython.struct(n=cython.int, s=cython.int, heading=cython.int, branch=cython.int)
"""The list E(n, s) is in this branch, and runs forwards if `heading` is 1, or backwards if -1.

E(n, 1) is just 0 to n - 1, so there each of those is a branch.
"""

Move: Any = cython.struct(level=cython.int, member=cython.int, old=cython.int, new=cython.int)


@cython.final
@cython.cclass
class SubsetWalker(Walker):
    """A walker on combinations, which have one level, or on words.

    Level k has its sorted subset in `members` from `start[k]`, and its path in the recursion in
    `frames` from `bottom[k]` to just below `top[k]`. `row` is the current row.

    `tiles[h, n, s]` is where `tile_moves` has all moves of E(n, s), and how many: forwards for h =
    1 and backwards for h = 0. The last level copies its flips from there, and then keeps no frames
    for that list. So it starts again from its `root` when it turns round.

    Short rows are made from a strip of `flips`, with the row held in vectors.
    """

    levels: cython.int
    lowest: cython.int
    is_word: cython.bint
    entry_bytes: cython.Py_ssize_t
    members: cython.int[::1]
    start: cython.int[::1]
    bottom: cython.int[::1]
    top: cython.int[::1]
    frame_memory: cython.int[:, ::1]
    frames: cython.pointer[Frame]
    row: cython.uchar[::1]
    tiles: cython.int[:, :, :, ::1]
    tile_moves: cython.int[:, ::1]
    tiled_below: cython.int
    root: Frame
    flips: cython.int[:, ::1]

    def __init__(
        self,
        row: Any,
        lowest: int | None,
        levels: Sequence[tuple[int, Sequence[int], int]],
        tiles: Any,
    ) -> None:
        """A level is its n, its subset and its heading. A row of a combination holds `lowest` for
        the member 0, and that is None for a word. `tiles` is a pair of arrays, or None.
        """
        self.levels, self.is_word, self.lowest = len(levels), lowest is None, lowest or 0
        Walker.__init__(self, row.nbytes, 2)
        self.entry_bytes = row.itemsize
        self.row = np.concatenate([row.view(np.uint8), np.zeros(SHORT_ROW, np.uint8)])
        self.flips = np.zeros((STRIP, 2), np.intc)
        self.members = np.array([x for _, subset, _ in levels for x in subset] + [0], np.intc)
        self.start = np.cumsum([0] + [len(subset) for _, subset, _ in levels], dtype=np.intc)
        self.bottom = np.cumsum([0] + [n for n, _, _ in levels], dtype=np.intc)
        self.top = np.array(self.bottom)
        self.frame_memory = np.zeros((self.bottom[self.levels] + 1, 4), np.intc)
        self.frames = cython.cast(cython.pointer[Frame], cython.address(self.frame_memory[0, 0]))
        for level, (n, subset, heading) in enumerate(levels):
            self._follow(level, n, len(subset), heading)
            self.root = Frame(n, len(subset), heading, 0)
        if tiles is not None:
            self.tiles, self.tile_moves = tiles
            self.tiled_below = self.tiles.shape[1]

    def _follow(self, level: cython.int, n: cython.int, s: cython.int, heading: cython.int) -> None:
        """Make the path that leads to the level's subset."""
        members = cython.address(self.members[self.start[level]])
        node = Frame(n, s, heading, 0)
        while 0 < node.s < node.n:
            if node.s == 1:
                node.branch = members[0]
            elif members[node.s - 1] == node.n - 1:
                node.branch = 2 if members[node.s - 2] == node.n - 2 else 1
            self.frames[self.top[level]] = node
            self.top[level] += 1
            node = _child(node)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        """Write `room` rows, starting with `row`, which is left as the one after them.

        Short rows of narrow entries are made from a `STRIP` of `flips` at a time. Others are copied
        and changed one by one.
        """
        size, row = self.row_bytes, cython.address(self.row[0])
        if size > SHORT_ROW or self.entry_bytes > (1 if self.is_word else 2):
            for _ in range(room):
                memcpy(out, row, size)
                out += size
                self.change_row(self.step(cython.NULL, 0))
            return room
        flips = cython.address(self.flips[0, 0])
        done: cython.longlong = 0
        while done < room:
            count: cython.longlong = self.next_flips(flips, min(room - done, STRIP))
            if self.is_word:
                swap_rows(out + done * size, size, row, flips, count)
            else:
                replace_rows(out + done * size, size, row, flips, count, self.entry_bytes)
            done += count
        return room

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_flips(self, out: cython.p_int, room: cython.longlong) -> cython.longlong:
        end = out + 2 * room
        while out < end:
            if not self.is_word:
                out += 2 * self.write_run(out, (end - out) // 2 - 1)
            flip = out
            out += 2
            move = self.step(cython.address(out), (end - out) // 2)
            if self.is_word:
                flip[0], flip[1] = min(move.old, move.new), max(move.old, move.new)
            else:
                flip[0], flip[1] = move.old + self.lowest, move.new + self.lowest
        return room

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def write_run(self, out: cython.p_int, room: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """If a combination's path ends in some E(n, 1), make that list's flips. Say how many."""
        node = self.frames + max(0, self.top[0] - 1)
        if node.s != 1:
            return 0
        count: cython.int = min(room, (_last(node[0]) - node.branch) * node.heading)
        entry: cython.int = node.branch + self.lowest
        heading: cython.int = node.heading
        for k in range(count):
            out[2 * k], out[2 * k + 1] = entry + k * heading, entry + (k + 1) * heading
        self.members[0] = node.branch = node.branch + count * heading
        return count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def change_row(self, move: Move) -> cython.void:
        row, size = cython.address(self.row[0]), self.entry_bytes
        if move.level < 0:
            return
        if self.is_word:
            for k in range(size):
                one, other = move.old * size + k, move.new * size + k
                row[one], row[other] = row[other], row[one]
        elif size == 1:
            row[move.member] = move.new + self.lowest
        elif size == 2:
            cython.cast(cython.p_short, row)[move.member] = move.new + self.lowest
        else:
            cython.cast(cython.p_int, row)[move.member] = move.new + self.lowest

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def step(self, flips: cython.pp_int, room: cython.Py_ssize_t) -> Move:
        """One move, as places in the whole word. At the end of the listing its level is -1.

        If a tile follows and has at most `room` moves, they are made too, and written at
        `flips[0]`.
        """
        frames = self.frames
        level: cython.int = self.levels - 1
        depth: cython.int = 0
        while level >= 0:
            depth = self.top[level] - 1
            while depth >= self.bottom[level] and frames[depth].branch == _last(frames[depth]):
                depth -= 1
            if depth >= self.bottom[level]:
                break
            for depth in range(self.bottom[level], self.top[level] * (level < self.levels - 1)):
                frames[depth].heading = -frames[depth].heading
            level -= 1
        if level < 0:
            return Move(-1, 0, 0, 0)
        node = frames[depth]
        # Whether the move is between the branches 1 and 2.
        is_late: cython.int = node.s > 1 and 2 * node.branch + node.heading == 3
        members = cython.address(self.members[self.start[level]])
        move = Move(level, node.s - 1 - is_late, members[node.s - 1 - is_late], 0)
        if node.s == 1:
            move.new = node.branch + node.heading
        elif is_late:
            move.new = node.n - 2 if node.heading > 0 else node.s - 2
        else:
            move.new = node.n - 1 if node.heading > 0 else node.n - 2
        members[move.member] = move.new
        node.branch += node.heading
        frames[depth] = node
        self.descend(level, depth + 1, _child(node), flips, room * (level == self.levels - 1))
        for above in range(level + 1, self.levels):
            places = cython.address(self.members[self.start[above]])
            move.old, move.new = places[move.old], places[move.new]
        if level < self.levels - 1:
            self.root.heading = -self.root.heading
            self.descend(self.levels - 1, self.bottom[self.levels - 1], self.root, flips, room)
        return move

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def descend(
        self,
        level: cython.int,
        depth: cython.int,
        node: Frame,
        flips: cython.pp_int,
        room: cython.Py_ssize_t,
    ) -> cython.void:
        """To the first set of this list, or to the last set of a tile on the way."""
        while 0 < node.s < node.n:
            if room and node.n < self.tiled_below and self.pass_tile(level, node, flips, room):
                break
            node.branch = _last(Frame(node.n, node.s, -node.heading, 0))
            self.frames[depth] = node
            depth += 1
            node = _child(node)
        self.top[level] = depth

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def pass_tile(
        self, level: cython.int, node: Frame, flips: cython.pp_int, room: cython.Py_ssize_t
    ) -> cython.bint:
        tile = cython.address(
            self.tiles[cython.cast(cython.int, node.heading > 0), node.n, node.s, 0]
        )
        if not 0 < tile[1] <= room:
            return False
        memcpy(flips[0], cython.address(self.tile_moves[tile[0], 0]), 8 * tile[1])
        flips[0] += 2 * tile[1]
        members = cython.address(self.members[self.start[level]])
        for k in range(node.s):
            members[k] = k + (node.n - node.s) * (node.heading > 0)
        return True


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _last(node: Frame) -> cython.int:
    """The branch in which it ends."""
    return (2 if node.s > 1 else node.n - 1) if node.heading > 0 else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _child(node: Frame) -> Frame:
    if node.s == 1:
        return Frame(0, 0, node.heading, 0)
    heading: cython.int = -node.heading if node.branch == 1 else node.heading
    return Frame(node.n - 1 - (node.branch > 0), node.s - node.branch, heading, 0)
