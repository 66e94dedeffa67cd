"""The zigzag walk on a tower of fibres, as in the paper's theorem 1. A flip is the plane crossed.

The fibres inside the tile always stay at place 0. A tile of one level is then just the last fibre.
A deeper tile is decided by its *wiring*: for each of its hyperplanes, the slots of the ends of each
run that it reverses. Many parents share a wiring, so a small cache keeps their tiles, as slots.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.even.fibres import Fibres
from cython.cimports.graywalk.engine.even.toggles import Toggles
from cython.cimports.graywalk.engine.even.walker import EvenWalker, Odometer, copy_flips
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH
from cython.cimports.libc.string import memcmp, memcpy, memset

from graywalk.engine.even.tower import Tower

CACHE_BITS = cython.declare(cython.int, 8)


@cython.final
@cython.cclass
class CrossingWalker(EvenWalker):
    """`fibres` pass through the current parent, and `toggles` holds the current row.

    `reorders[h]` says whether crossing h can change the tile. Entry k of the cache has a wiring in
    `wirings[k]`, and its flips in `cached_slots[k]`. `tail` steps the tile's levels, but for the
    last.
    """

    fibres: Fibres
    tail: Odometer
    reorders: cython.uchar[::1]
    wirings: cython.short[:, ::1]
    cached_slots: cython.short[:, ::1]
    is_cached: cython.uchar[::1]
    tile_flips: cython.int[::1]
    saved_order: cython.int[::1]
    toggles: Toggles

    def __init__(
        self, tower: Tower, index: int, backwards: bool, row: Any, changes: tuple[Any, Any, Any]
    ) -> None:
        depth, self.reorders = tower.tile()
        start = tower.tree.start(index, backwards, depth)
        EvenWalker.__init__(self, start, len(row))
        self.fibres = Fibres(tower)
        self.fibres.climb(start.digits)
        self.toggles = Toggles(row, changes)
        last_fibre: cython.int = tower.block_start[len(start.digits)]
        self.tile = cython.address(self.fibres.order[last_fibre])
        if depth > 1:
            self._make_cache(tower.tree.radices[len(start.digits) : len(start.digits) + depth - 1])

    def _make_cache(self, radices: list[int]) -> None:
        self.tail = Odometer(radices, [0] * len(radices), [1] * len(radices))
        self.saved_order = np.empty(self.tile_size, np.intc)
        self.tile_flips = np.empty(self.tile_size + 3, np.intc)  # they are looked up by fours
        self.tile = cython.address(self.tile_flips[0])
        self.is_cached = np.zeros(1 << CACHE_BITS, np.uint8)
        self.cached_slots = np.zeros((1 << CACHE_BITS, self.tile_size + 3), np.short)
        # A wiring has a row for each hyperplane above the last level. The extra one is scratch.
        slots = self.fibres.order.shape[0] - self.fibres.block_start[self.parents.levels]
        self.wirings = np.empty(
            ((1 << CACHE_BITS) + 1, (sum(radices) - len(radices)) * slots), np.short
        )
        self.look_up_tile()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def move(self, level: cython.int, edge: cython.int, heading: cython.int) -> cython.int:
        hyperplane: cython.int = self.fibres.cross(level, edge)
        if self.reorders[hyperplane]:
            self.look_up_tile()
        return hyperplane

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def look_up_tile(self) -> cython.void:
        """Fill `tile` with the flips below the current parent, from the cache if it has them."""
        first: cython.int = self.fibres.block_start[self.parents.levels]
        wiring: cython.p_short = cython.address(self.wirings[1 << CACHE_BITS, 0])
        size: cython.Py_ssize_t = 2 * self.wirings.shape[1]
        memset(wiring, 0, size)
        entry: cython.Py_ssize_t = (self.trace(wiring, first) * FIBONACCI_HASH) >> (64 - CACHE_BITS)
        cached: cython.p_short = cython.address(self.wirings[entry, 0])
        slots: cython.p_short = cython.address(self.cached_slots[entry, 0])
        order: cython.p_int = cython.address(self.fibres.order[first])
        tile: cython.p_int = self.tile
        i: cython.Py_ssize_t
        if self.is_cached[entry] and memcmp(cached, wiring, size) == 0:
            for i in range(0, self.tile_size, 4):
                tile[i], tile[i + 1] = order[slots[i]], order[slots[i + 1]]
                tile[i + 2], tile[i + 3] = order[slots[i + 2]], order[slots[i + 3]]
            return
        self.work_out_tile()
        self.is_cached[entry] = True
        memcpy(cached, wiring, size)
        for i in range(self.tile_size - 1):
            slots[i] = self.fibres.slot[tile[i]] - first

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def trace(self, wiring: cython.p_short, first: cython.int) -> cython.ulonglong:
        """Write each run's last slot at its first, and return a hash that ignores their order."""
        slot: cython.p_int = cython.address(self.fibres.slot[0])
        ends: cython.p_int = cython.address(self.fibres.run_ends[0])
        starts: cython.p_int = cython.address(self.fibres.run_start[0])
        order: cython.p_int = cython.address(self.fibres.order[first])
        slots: cython.Py_ssize_t = self.fibres.order.shape[0] - first
        upper: cython.int = self.fibres.block_start[self.parents.levels + self.tail.levels] - first
        total: cython.ulonglong = 0
        i: cython.Py_ssize_t
        run: cython.Py_ssize_t
        for i in range(upper):
            for run in range(starts[order[i]], starts[order[i] + 1]):
                one: cython.int = slot[ends[2 * run]] - first
                other: cython.int = slot[ends[2 * run + 1]] - first
                at: cython.ulonglong = i * slots + min(one, other)
                wiring[at] = max(one, other)
                total += (at * at + 1) * max(one, other)
        return total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def work_out_tile(self) -> cython.void:
        """Walk the tile's levels once, and put their fibres back as they were."""
        first: cython.int = self.fibres.block_start[self.parents.levels]
        last: cython.int = self.fibres.block_start[self.parents.levels + self.tail.levels]
        end: cython.int = self.fibres.order.shape[0]
        order: cython.p_int = cython.address(self.fibres.order[0])
        slot: cython.int
        for slot in range(first, end):
            self.saved_order[slot - first] = order[slot]
        out: cython.p_int = self.tile
        backwards: cython.bint = False
        self.tail.rewind()
        while True:
            copy_flips(out, order + last, end - last, 0, end - last, backwards)
            level: cython.int = self.tail.step()
            if level < 0:
                break
            out[end - last] = self.fibres.cross(self.parents.levels + level, self.tail.edge)
            out += end - last + 1
            backwards = not backwards
        for slot in range(first, end):
            order[slot] = self.saved_order[slot - first]
            self.fibres.slot[order[slot]] = slot

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def apply(
        self, out: cython.p_uchar, flips: cython.p_int, count: cython.Py_ssize_t
    ) -> cython.void:
        self.toggles.apply(out, flips, count, self.wide)
