# cython: infer_types=True
"""The sums of `running.py` for an order whose flips have no kernel, and sums over pairs.

Each row is compared with the last, and only the terms of the entries that have changed are looked
up. So the work follows the flips, whatever their kind.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.sums.floats import to_floats
from cython.cimports.graywalk.engine.vectors import lowest_bit
from cython.cimports.graywalk.engine.walker import Walker
from cython.cimports.libc.string import memcpy

from graywalk.engine import SLACK

LOW_BITS = cython.declare(cython.ulonglong, 0x7F7F7F7F7F7F7F7F)  # seven of each byte
# It has the bits 7k. Times this, the top bit of byte k lands on bit 56 + k, and none carries.
GATHERER = cython.declare(cython.ulonglong, 0x0002040810204081)

Entry: Any = cython.fused_type(cython.schar, cython.short, cython.int, cython.longlong)


@cython.cclass
class RowSums(Walker):
    """For each lane and row, the sum of `table[place, row[place] - lowest, lane]` over the places.

    A table of one place serves for all. No entry is checked. As a walker, it gives the sums of the
    rows of `source`, a strip at a time and as `RunningSums` does. `rows` has the `count` of the
    last strip, and `lanes` their sums if those must become floats.
    """

    table: cython.longlong[:, :, ::1]
    lowest: cython.int
    width: cython.Py_ssize_t
    entry_bytes: cython.Py_ssize_t
    source: Walker
    strip: cython.Py_ssize_t
    count: cython.Py_ssize_t
    rows: cython.uchar[::1]
    lanes: cython.longlong[::1]
    units: cython.double[:, ::1]
    is_in_floats: cython.bint

    def __init__(self, table: Any, lowest: int, row: Any) -> None:
        """`row` is the type of one whole row."""
        self.table, self.lowest = table, lowest
        self.width, self.entry_bytes = row.shape[0], row.base.itemsize
        if not self.fits(table) or row.base.kind != "i":
            raise ValueError("the table does not fit the rows")

    def fits(self, table: Any) -> bool:
        return len(table) in (1, self.width)

    def of_block(self, block: Any) -> Any:
        """With a row for each lane."""
        if block.shape[1:] != (self.width,) or block.itemsize != self.entry_bytes:
            raise ValueError("the rows are of another type")
        found = np.zeros((len(block), self.table.shape[2]), np.longlong)
        if block.size:
            rows: cython.uchar[:, ::1] = block.view(np.uint8)
            out: cython.longlong[:, ::1] = found
            with cython.nogil:
                self.add_up(cython.address(rows[0, 0]), rows.shape[0], cython.address(out[0, 0]))
        return found.T

    def follow(self, source: Walker, strip: int, units: Any) -> None:
        """Make it a walker."""
        lanes = self.table.shape[2]
        if source.row_bytes != self.width * self.entry_bytes:
            raise ValueError("the rows are of another type")
        Walker.__init__(self, 8 * (lanes if units is None else len(units)))
        self.source, self.strip = source, strip
        self.units, self.is_in_floats = units, units is not None
        self.rows = np.empty(strip * source.row_bytes + SLACK, np.uint8)
        self.lanes = np.empty(strip * lanes, np.longlong)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        rows, lanes = cython.address(self.rows[0]), cython.address(self.lanes[0])
        self.count = self.source.next_rows(rows, min(room, self.strip))
        if not self.is_in_floats:
            self.add_up(rows, self.count, cython.cast(cython.p_longlong, out))
            return self.count
        self.add_up(rows, self.count, lanes)
        units, into = cython.address(self.units[0, 0]), cython.cast(cython.p_double, out)
        components, parts = self.units.shape[0], self.units.shape[1]
        to_floats(lanes, 1, components * parts, units, components, parts, into, self.count)
        return self.count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_up(
        self, rows: cython.p_uchar, count: cython.Py_ssize_t, out: cython.p_longlong
    ) -> cython.void:
        if self.entry_bytes == 1:
            _add_up(self, cython.cast(cython.p_schar, rows), count, out)
        elif self.entry_bytes == 2:
            _add_up(self, cython.cast(cython.p_short, rows), count, out)
        elif self.entry_bytes == 4:
            _add_up(self, cython.cast(cython.p_int, rows), count, out)
        else:
            _add_up(self, cython.cast(cython.p_longlong, rows), count, out)


@cython.final
@cython.cclass
class PairSums(RowSums):
    """The sum of `table[a - lowest, b - lowest, lane]` over some pairs (a, b) of each row.

    These are an entry and the next ("open"), also the last and the first ("closed"), an entry and
    any later one ("before"), or two places that hold 1 ("chosen"). If rows are `rearrangements` of
    each other, pairs with an entry outside the changed stretch keep their order.

    `changed` lists the places at which a row differs from the last.
    """

    are_neighbours: cython.bint
    is_closed: cython.bint
    are_bits: cython.bint
    rearrangements: cython.bint
    changed: cython.Py_ssize_t[::1]

    def __init__(self, table: Any, lowest: int, row: Any, kind: str, rearrangements: bool) -> None:
        self.are_neighbours, self.is_closed = kind in ("open", "closed"), kind == "closed"
        self.are_bits, self.rearrangements = kind == "chosen", rearrangements
        RowSums.__init__(self, table, lowest, row)
        self.changed = np.zeros(self.width + 1, np.intp)

    def fits(self, table: Any) -> bool:
        return len(table) == table.shape[1] and (len(table) == self.width or not self.are_bits)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_up(
        self, rows: cython.p_uchar, count: cython.Py_ssize_t, out: cython.p_longlong
    ) -> cython.void:
        if self.entry_bytes == 1:
            _add_up_pairs(self, cython.cast(cython.p_schar, rows), count, out)
        elif self.entry_bytes == 2:
            _add_up_pairs(self, cython.cast(cython.p_short, rows), count, out)
        elif self.entry_bytes == 4:
            _add_up_pairs(self, cython.cast(cython.p_int, rows), count, out)
        else:
            _add_up_pairs(self, cython.cast(cython.p_longlong, rows), count, out)


@cython.final
@cython.cclass
class SummedRows(Walker):
    """The rows whose sums were written last."""

    sums: RowSums

    def __init__(self, sums: RowSums) -> None:
        Walker.__init__(self, sums.source.row_bytes)
        self.sums = sums

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def next_rows(self, out: cython.p_uchar, room: cython.longlong) -> cython.longlong:
        room = min(room, self.sums.count)
        memcpy(out, cython.address(self.sums.rows[0]), room * self.row_bytes)
        return room


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _add_up(
    self: RowSums, rows: cython.pointer[Entry], count: cython.Py_ssize_t, out: cython.p_longlong
) -> cython.void:
    """Write all lanes of each row in turn.

    Each row is compared with the last, 64 bytes at a time, and only changes are added.
    """
    width, lanes = self.width, self.table.shape[2]
    table = cython.address(self.table[0, 0, 0]) - self.lowest * lanes
    step: cython.Py_ssize_t = self.table.shape[1] * lanes * (self.table.shape[0] == width)
    size: cython.Py_ssize_t = cython.sizeof(rows[0])
    entry_bits: cython.ulonglong = (1 << size) - 1
    start: cython.Py_ssize_t
    for lane in range(lanes if count else 0):
        out[lane] = 0
        for place in range(width):
            out[lane] += table[place * step + rows[place] * lanes + lane]
    for i in range(1, count):
        old, new, sums = rows + (i - 1) * width, rows + i * width, out + i * lanes
        for lane in range(lanes):
            sums[lane] = sums[lane - lanes]
        for start in range(0, width * size, 64):
            differing = _differing_bytes(
                cython.cast(cython.p_uchar, old) + start,
                cython.cast(cython.p_uchar, new) + start,
                width * size - start,
                start > 0,
            )
            while differing:
                entry = lowest_bit(differing) // size
                differing &= ~(entry_bits << size * entry)
                place = start // size + entry
                lost = table + place * step + old[place] * lanes
                won = table + place * step + new[place] * lanes
                for lane in range(lanes):
                    sums[lane] += won[lane] - lost[lane]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _add_up_pairs(
    self: PairSums, rows: cython.pointer[Entry], count: cython.Py_ssize_t, out: cython.p_longlong
) -> cython.void:
    """Entries are changed one at a time from the left, so those before a place are already new."""
    width, lanes = self.width, self.table.shape[2]
    step: cython.Py_ssize_t = self.table.shape[1] * lanes
    table = cython.address(self.table[0, 0, 0]) - self.lowest * (step + lanes)
    changed = cython.address(self.changed[0])
    total: cython.longlong
    for lane in range(lanes if count else 0):
        out[lane] = _sum_of_pairs(self, table + lane, step, lanes, rows)
    for i in range(1, count):
        old, new = rows + (i - 1) * width, rows + i * width
        changes = _changed_places(old, new, width, changed)
        for lane in range(lanes):
            total, own = out[(i - 1) * lanes + lane], table + lane
            if self.are_neighbours and width > 1:
                for k in range(changes):
                    p = changed[k]
                    a, b = old[p], new[p]
                    if p or self.is_closed:
                        before = own + (new[p - 1] if p else old[width - 1]) * step
                        total += before[b * lanes] - before[a * lanes]
                    if p + 1 < width or self.is_closed:
                        after = own + (old[p + 1] if p + 1 < width else new[0]) * lanes
                        total += after[b * step] - after[a * step]
            elif self.are_neighbours or 4 * changes > width + 8:  # then it is quicker afresh
                total = _sum_of_pairs(self, own, step, lanes, new)
            elif self.are_bits:
                for k in range(changes):
                    p = changed[k]
                    field: cython.longlong = 0
                    for q in range(p):
                        field += own[q * step + p * lanes] & -new[q]
                    for q in range(p + 1, width):
                        field += own[p * step + q * lanes] & -old[q]
                    total += field if new[p] else -field
            elif changes:
                first: cython.Py_ssize_t = changed[0] if self.rearrangements else 0
                stop: cython.Py_ssize_t = changed[changes - 1] + 1 if self.rearrangements else width
                for k in range(changes):
                    p = changed[k]
                    a, b = old[p], new[p]
                    for q in range(first, p):
                        total += own[new[q] * step + b * lanes] - own[new[q] * step + a * lanes]
                    for q in range(p + 1, stop):
                        total += own[b * step + old[q] * lanes] - own[a * step + old[q] * lanes]
            out[i * lanes + lane] = total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _sum_of_pairs(
    self: PairSums,
    table: cython.p_longlong,
    step: cython.Py_ssize_t,
    lanes: cython.Py_ssize_t,
    row: cython.pointer[Entry],
) -> cython.longlong:
    """Of one whole row. The weight of (a, b) is `table[a * step + b * lanes]`."""
    total: cython.longlong = 0
    if self.is_closed:
        total = table[row[self.width - 1] * step + row[0] * lanes]
    for q in range(1, self.width):
        if not self.are_bits:
            for p in range(q - 1 if self.are_neighbours else 0, q):
                total += table[row[p] * step + row[q] * lanes]
        elif row[q]:
            for p in range(q):
                total += table[p * step + q * lanes] & -row[p]
    return total


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _changed_places(
    old: cython.pointer[Entry],
    new: cython.pointer[Entry],
    width: cython.Py_ssize_t,
    out: cython.pointer[cython.Py_ssize_t],
) -> cython.Py_ssize_t:
    """Write them in increasing order, and say how many there are."""
    size: cython.Py_ssize_t = cython.sizeof(old[0])
    entry_bits: cython.ulonglong = (1 << size) - 1
    count: cython.Py_ssize_t = 0
    start: cython.Py_ssize_t
    for start in range(0, width * size, 64):
        differing = _differing_bytes(
            cython.cast(cython.p_uchar, old) + start,
            cython.cast(cython.p_uchar, new) + start,
            width * size - start,
            start > 0,
        )
        while differing:
            entry = lowest_bit(differing) // size
            differing &= ~(entry_bits << size * entry)
            out[count] = start // size + entry
            count += 1
    return count


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _differing_bytes(
    old: cython.p_uchar, new: cython.p_uchar, left: cython.Py_ssize_t, may_look_back: cython.bint
) -> cython.ulonglong:
    """A bit for each of the next 64 bytes, or of the fewer that are `left`.

    No branch depends on them.
    """
    found: cython.ulonglong = 0
    at: cython.Py_ssize_t
    for at in range(0, min(64, left), 8):
        word = _differences(old + at, new + at, left - at, may_look_back or at > 0)
        top_bits = ((word & LOW_BITS) + LOW_BITS | word) & ~LOW_BITS
        found |= top_bits * GATHERER >> 56 << at
    return found


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _differences(
    old: cython.p_uchar, new: cython.p_uchar, left: cython.Py_ssize_t, may_look_back: cython.bint
) -> cython.ulonglong:
    """The XOR of the next eight bytes, or of the fewer that are `left`.

    It reads none past those.
    """
    one: cython.ulonglong = 0
    other: cython.ulonglong = 0
    back: cython.Py_ssize_t = max(0, 8 - left)
    if back and not may_look_back:
        for k in range(left):
            one |= cython.cast(cython.ulonglong, old[k] ^ new[k]) << 8 * k
        return one
    memcpy(cython.address(one), old - back, 8)
    memcpy(cython.address(other), new - back, 8)
    return (one ^ other) >> 8 * back
