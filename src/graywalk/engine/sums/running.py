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
from cython.cimports.graywalk.engine.cursors import CompiledCursor
from cython.cimports.graywalk.engine.fusion.pipeline import Producer
from cython.cimports.libc.string import memcpy

from graywalk.engine.fusion.pipeline import aligned

# 1.5 * 2^52, as a float and as bits. The floats around it are 1 apart, and so are their bits.
PIVOT = cython.declare(cython.double, 6755399441055744.0)
PIVOT_BITS = cython.declare(cython.longlong, 0x4338000000000000)
FLIPS_AT_ONCE = cython.declare(cython.Py_ssize_t, 4096)  # a writer copies hundreds at a time


@cython.cclass
class RunningSums(Producer):
    """An object's input is the sum of each lane, or with `units`, what `as_floats` makes of those.

    A subclass reads `blocks`, one at a time. The current one is `_block`, which describes `size`
    objects, and `at` of those are past. `_lanes[lane, i]` has room for the sums of a strip.
    """

    _blocks: Any
    _block: Any
    _lanes: cython.longlong[:, ::1]
    _units: cython.double[:, ::1]
    _is_in_floats: cython.bint
    at: cython.Py_ssize_t
    size: cython.Py_ssize_t

    def __init__(self, blocks: Iterator[Any], lanes: int, strip: int, units: Any) -> None:
        if units is not None and units.size != lanes:
            raise ValueError("there must be a unit for each lane")
        self._blocks, self._lanes = blocks, aligned((lanes, strip), np.longlong)
        self._units, self._is_in_floats = units, units is not None

    def open(self, block: Any) -> None:
        """Set `at` and `size` for the next block. It is None if there are no more."""
        raise NotImplementedError

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def walk(
        self, lane: cython.Py_ssize_t, out: cython.p_longlong, count: cython.Py_ssize_t
    ) -> cython.void:
        """Write one lane's sums for so many objects of the block, from `at`."""

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def write(self, out: cython.p_void, count: cython.Py_ssize_t) -> cython.bint:
        """Fill `out` with `count` inputs, at most a strip, each with all its lanes or components.

        The lanes are walked into `_lanes` and then combined. A single one goes straight to `out`.
        """
        lanes, stride = self._lanes.shape[0], self._lanes.shape[1]
        whole = cython.cast(cython.p_longlong, out)
        sums = whole if lanes == 1 else cython.address(self._lanes[0, 0])
        done: cython.Py_ssize_t = 0
        while done < count:
            if self.at == self.size and not self.next_block():
                return False
            taken = min(count - done, self.size - self.at)
            for lane in range(lanes):
                self.walk(lane, sums + lane * stride + done, taken)
            self.at, done = self.at + taken, done + taken
        if self._is_in_floats:
            _to_floats(sums, stride, 1, self._units, cython.cast(cython.p_double, out), count)
        elif lanes > 1:
            for lane in range(lanes):
                for i in range(count):
                    whole[i * lanes + lane] = sums[lane * stride + i]
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def next_block(self) -> cython.bint:
        """False if that fails."""
        return self._next_from_python()

    @cython.cfunc
    @cython.with_gil
    @cython.exceptval(check=False)
    def _next_from_python(self) -> cython.bint:
        try:
            self._block = next(self._blocks, None)
            self.open(self._block)
        except BaseException as error:  # also Ctrl-C
            self.error = error
        return self.error is None


@cython.cclass
class AlongFlips(RunningSums):
    """A block is of flips. `sums[lane]` belongs to the object before the flip `at`.

    The `source` is an iterator of blocks, or else a `CompiledCursor` and how many flips to take of
    it. `_unwritten` of those are left. A flip has `width` integers.
    """

    sums: cython.longlong[::1]
    flips: cython.p_int
    width: cython.int
    _writer: CompiledCursor
    _unwritten: cython.longlong
    _has_ended: cython.bint

    def __init__(self, width: int, source: Any, sums: Any, strip: int, units: Any) -> None:
        has_writer = isinstance(source, tuple)
        RunningSums.__init__(self, iter(()) if has_writer else source, len(sums), strip, units)
        self.sums, self.width = sums, width
        if has_writer:
            self._writer, self._unwritten = source
            self._block = np.empty((FLIPS_AT_ONCE, width), np.intc)
            self.open(self._block)
            self.size = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def next_block(self) -> cython.bint:
        if not self._unwritten:
            return RunningSums.next_block(self)
        self.at, self.size = 0, min(FLIPS_AT_ONCE, self._unwritten)
        self._writer.next_flips(self.flips, self.size * self.width)
        self._unwritten -= self.size
        return True

    def open(self, block: Any) -> None:
        if block is None:
            if self._has_ended:
                raise ValueError("the flips have ended before the objects")
            # No flip follows the last object. Its sum is written before a flip, so one stands in.
            # Every table has a place and an entry 1, since there are two objects or more.
            block = self._block = np.ones(self.width, np.intc)
            self._has_ended = True
        flips: cython.int[::1] = block.reshape(-1)
        self.flips, self.at, self.size = cython.address(flips[0]), 0, len(flips) // self.width


@cython.final
@cython.cclass
class AlongCrossings(AlongFlips):
    """`changes[lane, h]` is what crossing h adds next, so each crossing negates it."""

    changes: cython.longlong[:, ::1]

    def __init__(self, changes: Any, *more: Any) -> None:
        AlongFlips.__init__(self, 1, *more)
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
        AlongFlips.__init__(self, 2, *more)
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

    def __init__(
        self, tiles: Any, skipped: int, blocks: Iterator[Any], strip: int, units: Any
    ) -> None:
        RunningSums.__init__(self, blocks, len(tiles), strip, units)
        self.tiles, self.skipped = tiles, skipped

    def open(self, block: Any) -> None:
        if block is None or len(block) != self.tiles.shape[0]:
            raise ValueError("each tile needs a base for each lane")
        self.bases, self.at, self.skipped = block, self.skipped, 0
        self.size = self.bases.shape[1] * self.tiles.shape[2]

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
        _to_floats(first, stride, step, units, cython.address(out[0, 0]), lanes.shape[1])
    return found


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _to_floats(
    lanes: cython.p_longlong,
    stride: cython.Py_ssize_t,
    step: cython.Py_ssize_t,
    units: cython.double[:, ::1],
    out: cython.p_double,
    count: cython.Py_ssize_t,
) -> cython.void:
    """As `as_floats`. Lanes are `stride` apart and objects `step`. A component has two or more."""
    components, parts = units.shape[0], units.shape[1]
    for c in range(components):
        high, unit, next_unit = lanes + c * parts * stride, units[c, 0], units[c, 1]
        low = high + stride
        if components == step == 1:  # as below, but the compiler sees that it can use vectors
            for i in range(count):
                out[i] = _as_float(high[i]) * unit + _as_float(low[i]) * next_unit
        else:
            for i in range(count):
                out[i * components + c] = (
                    _as_float(high[i * step]) * unit + _as_float(low[i * step]) * next_unit
                )
        for k in range(2, parts):
            low, unit = high + k * stride, units[c, k]
            for i in range(count):
                out[i * components + c] += _as_float(low[i * step]) * unit


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _as_float(whole: cython.longlong) -> cython.double:
    """Unlike a cast, this can be done to several at once without AVX-512."""
    shifted: cython.double = 0
    whole += PIVOT_BITS
    memcpy(cython.address(shifted), cython.address(whole), 8)
    return shifted - PIVOT
