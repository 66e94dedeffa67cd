# cython: infer_types=True
"""The sum of some weights for each object of a listing, with a few additions a step.

A weight is several 64-bit integers, its *lanes*, which the caller has made small enough that no sum
overflows. Each lane is walked by itself, so that its sum stays in a register.

No flip is checked: it must come from the order that the tables were made for.
"""

from collections.abc import Iterator
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.sums.floats import to_floats
from cython.cimports.graywalk.engine.walker import Walker

from graywalk.engine import SLACK
from graywalk.engine.fusion.pipeline import aligned

FLIPS_AT_ONCE = cython.declare(cython.Py_ssize_t, 4096)  # a writer copies hundreds at a time


@cython.cclass
class RunningSums(Walker):
    """An object's row is the sum of each lane, or with `units`, what `as_floats` makes of those.

    A subclass reads one block at a time. The current one describes `size` objects, and `at` of
    those are past. `_lanes[lane, i]` has room for the sums of a strip.
    """

    _lanes: cython.longlong[:, ::1]
    _units: cython.double[:, ::1]
    _is_in_floats: cython.bint
    at: cython.Py_ssize_t
    size: cython.Py_ssize_t

    def __init__(self, lanes: int, strip: int, units: Any) -> None:
        if units is not None and units.size != lanes:
            raise ValueError("there must be a unit for each lane")
        Walker.__init__(self, 8 * (lanes if units is None else len(units)))
        self._lanes = aligned((lanes, strip), np.longlong)
        self._units, self._is_in_floats = units, units is not None

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_block(self) -> cython.int:
        """Set `at` and `size` for the next block."""
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def walk(
        self, lane: cython.Py_ssize_t, out: cython.p_longlong, count: cython.Py_ssize_t
    ) -> cython.void:
        """Write one lane's sums for so many objects of the block, from `at`."""

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, count: cython.longlong) -> cython.longlong:
        """Of at most a strip of objects, each with all its lanes or components.

        The lanes are walked into `_lanes` and then combined. A single one goes straight to `out`.
        """
        lanes, stride = self._lanes.shape[0], self._lanes.shape[1]
        whole = cython.cast(cython.p_longlong, out)
        sums = whole if lanes == 1 else cython.address(self._lanes[0, 0])
        done: cython.Py_ssize_t = 0
        count = min(count, stride)
        while done < count:
            if self.at == self.size:
                self.next_block()
            taken: cython.Py_ssize_t = min(count - done, self.size - self.at)
            for lane in range(lanes):
                self.walk(lane, sums + lane * stride + done, taken)
            self.at, done = self.at + taken, done + taken
        if self._is_in_floats:
            units = cython.address(self._units[0, 0])
            components, parts = self._units.shape[0], self._units.shape[1]
            to_floats(
                sums, stride, 1, units, components, parts, cython.cast(cython.p_double, out), count
            )
        elif lanes > 1:
            for lane in range(lanes):
                for i in range(count):
                    whole[i * lanes + lane] = sums[lane * stride + i]
        return count


@cython.cclass
class AlongFlips(RunningSums):
    """A block is of flips. `sums[lane]` belongs to the object before the flip `at`.

    The rows of `_source` are flips of `width` integers, and `_unread` of them are left. `_block`
    has room for those of a block.
    """

    sums: cython.longlong[::1]
    flips: cython.p_int
    width: cython.int
    _source: Walker
    _block: cython.int[::1]
    _unread: cython.longlong

    def __init__(self, source: Walker, count: int, sums: Any, strip: int, units: Any) -> None:
        """There must be at least one flip."""
        RunningSums.__init__(self, len(sums), strip, units)
        self.sums, self.width = sums, source.row_bytes // 4
        self._source, self._unread = source, count
        self._block = np.empty(min(count, FLIPS_AT_ONCE) * self.width + SLACK, np.intc)
        self.flips = cython.address(self._block[0])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_block(self) -> cython.int:
        wanted: cython.longlong = min(FLIPS_AT_ONCE, self._unread)
        self.at, self.size = 0, 0
        if wanted:
            self.size = self._source.next_rows(cython.cast(cython.p_uchar, self.flips), wanted)
            self._unread -= self.size
        if not self.size:
            # No flip follows the last object. Its sum is written before a flip, so one stands in.
            # Every table has a place and an entry 1, since there are two objects or more.
            self.size = self.flips[0] = self.flips[self.width - 1] = 1
        return 0


@cython.final
@cython.cclass
class AlongCrossings(AlongFlips):
    """`changes[lane, h]` is what crossing h adds next, so each crossing negates it."""

    changes: cython.longlong[:, ::1]

    def __init__(self, changes: Any, *more: Any) -> None:
        AlongFlips.__init__(self, *more)
        self.changes = changes

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def walk(
        self, lane: cython.Py_ssize_t, out: cython.p_longlong, count: cython.Py_ssize_t
    ) -> cython.void:
        total: cython.longlong = self.sums[lane]
        change, crossed = cython.address(self.changes[lane, 0]), self.flips + self.at
        for i in range(count):
            step = change[crossed[i]]
            change[crossed[i]] = -step
            out[i] = total
            total += step
        self.sums[lane] = total


@cython.final
@cython.cclass
class AlongExchanges(AlongFlips):
    """A flip is the entry removed and the entry added. `weights[lane, entry]` is a weight."""

    weights: cython.longlong[:, ::1]

    def __init__(self, weights: Any, *more: Any) -> None:
        AlongFlips.__init__(self, *more)
        self.weights = weights

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def walk(
        self, lane: cython.Py_ssize_t, out: cython.p_longlong, count: cython.Py_ssize_t
    ) -> cython.void:
        total: cython.longlong = self.sums[lane]
        weight, pairs = cython.address(self.weights[lane, 0]), self.flips + 2 * self.at
        for i in range(count):
            out[i] = total
            total += weight[pairs[2 * i + 1]] - weight[pairs[2 * i]]
        self.sums[lane] = total


@cython.final
@cython.cclass
class AlongSwaps(AlongFlips):
    """A flip is two places, or one place i that stands for i - 1 and i.

    `rows[lane]` is the current row, counted from 0, and `table[lane, place, entry]` a weight.
    """

    table: cython.longlong[:, :, ::1]
    rows: cython.int[:, ::1]

    def __init__(self, table: Any, row: Any, *more: Any) -> None:
        AlongFlips.__init__(self, *more)
        self.table, self.rows = table, np.tile(row, (len(table), 1))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def walk(
        self, lane: cython.Py_ssize_t, out: cython.p_longlong, count: cython.Py_ssize_t
    ) -> cython.void:
        total: cython.longlong = self.sums[lane]
        size, is_pair = self.table.shape[2], self.width - 1
        weight, row = cython.address(self.table[lane, 0, 0]), cython.address(self.rows[lane, 0])
        flip = self.flips + self.at * (1 + is_pair)
        for i in range(count):
            left, right = flip[0] + is_pair - 1, flip[is_pair]
            at_left, at_right = weight + left * size, weight + right * size
            a, b = row[left], row[right]
            row[left], row[right] = b, a
            out[i] = total
            total += at_left[b] - at_left[a] + at_right[a] - at_right[b]
            flip += 1 + is_pair
        self.sums[lane] = total


@cython.final
@cython.cclass
class OverTiles(RunningSums):
    """For a listing whose stretches, the *tiles*, have the same two runs of flips by turns.

    A block is `bases`, for an even number of tiles unless it is the last. Its object j of tile t
    has the sum `bases[lane, t] + tiles[lane, t % 2, j]`. The first `skipped` objects are left out.
    """

    tiles: cython.longlong[:, :, ::1]
    bases: cython.longlong[:, ::1]
    skipped: cython.Py_ssize_t
    blocks: Any

    def __init__(
        self, tiles: Any, skipped: int, blocks: Iterator[Any], strip: int, units: Any
    ) -> None:
        RunningSums.__init__(self, len(tiles), strip, units)
        self.tiles, self.skipped, self.blocks = tiles, skipped, blocks

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_block(self) -> cython.int:
        with cython.gil:
            self.bases = next(self.blocks)
            if self.bases.shape[0] != self.tiles.shape[0]:
                raise ValueError("each tile needs a base for each lane")
        self.at, self.skipped = self.skipped, 0
        self.size = self.bases.shape[1] * self.tiles.shape[2]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def walk(
        self, lane: cython.Py_ssize_t, out: cython.p_longlong, count: cython.Py_ssize_t
    ) -> cython.void:
        size: cython.Py_ssize_t = self.tiles.shape[2]
        tile, first = self.at // size, self.at % size
        while count:
            base: cython.longlong = self.bases[lane, tile]
            offsets = cython.address(self.tiles[lane, tile & 1, first])
            taken = min(size - first, count)
            for j in range(taken):
                out[j] = base + offsets[j]
            out, count, tile, first = out + taken, count - taken, tile + 1, 0


def as_floats(lanes: cython.longlong[:, :], units: cython.double[:, ::1]) -> Any:
    """For each object i and component c, the sum over its n lanes of these terms:

        lanes[n * c + k, i] * units[c, k]

    A lane must be below 2^51, and each term is then exact. They are added from the highest, so that
    a sum which cancels there loses nothing, and with two lanes the result is rounded just once.
    """
    if lanes.shape[0] != units.shape[0] * units.shape[1]:
        raise ValueError("there must be a unit for each lane")
    found = np.empty((lanes.shape[1], units.shape[0]))
    out: cython.double[:, ::1] = found
    first, stride, step = cython.address(lanes[0, 0]), lanes.strides[0] // 8, lanes.strides[1] // 8
    with cython.nogil:
        into = cython.address(out[0, 0])
        to_floats(
            first,
            stride,
            step,
            cython.address(units[0, 0]),
            units.shape[0],
            units.shape[1],
            into,
            lanes.shape[1],
        )
    return found
