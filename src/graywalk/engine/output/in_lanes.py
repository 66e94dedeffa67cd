# cython: infer_types=True
"""From permutations of up to 254 labels to trees and tilings, 16 or 32 rows at once.

Each row has a lane of every vector, so there are no branches, and a row takes time n^2 / `LANES`. A
label's *time* is its position, less 128 so as to fit a signed byte. Labels are only ever chosen or
tested for equality, so they may wrap. A comparison gives all ones in the lanes where it holds.

The maps are the insertion algorithms of Pilaud and Pons, "Permutrees" (2018), of Law and Reading,
"The Hopf algebra of diagonal rectangulations" (2012), and of Reading, "Generic rectangulations"
(2012).
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.output.lanes import (
    LANES,
    Bytes,
    by_lane,
    each_lane,
    lanes_equal,
    lanes_less,
    lanes_sum,
    read_columns,
    write_columns,
)

NEVER = cython.declare(cython.int, 127)  # a time after all others
MOST_LABELS = 254  # a `Table` also has the 0 before them and the n + 1 after
Table = cython.struct(at=Bytes[256])
"""A vector for each label or wall."""
NUMBER = cython.declare(Bytes[256])
"""Each number in all lanes. As signed bytes, 128 is the least and 255 has every bit set."""
TIME = cython.declare(Bytes[256])
"""That of each position."""
for number in range(256):
    NUMBER[number], TIME[number] = each_lane(number), each_lane(number - 128)


@cython.inline
@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _lanes(table: cython.pointer[Table]) -> cython.p_uchar:
    return cython.cast(cython.p_uchar, table)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _read_times(words: cython.p_uchar, n: cython.int, times: cython.pointer[Bytes]) -> cython.void:
    """Write when each label comes in each of the next rows."""
    labels = cython.declare(Table)
    read_columns(labels.at, words, n)
    _invert(times, labels.at, TIME, n)


@cython.inline
@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _invert(
    times: cython.pointer[Bytes],
    labels: cython.pointer[Bytes],
    when: cython.pointer[Bytes],
    n: cython.int,
) -> cython.void:
    """Column i has `labels[i]`, which come at the time `when[i]`."""
    for label in range(1, n + 1):
        time: Bytes = NUMBER[0]
        for i in range(n):
            time |= when[i] & lanes_equal(labels[i], NUMBER[label])
        times[label] = time


def _padded(rows: Any, width: int) -> Any:
    """Bytes for so many rows, and for a last strip of lanes."""
    return np.zeros((rows + LANES) * width + 16, np.uint8)


def _as_bytes(words: Any) -> Any:
    padded = _padded(*words.shape)
    padded[: words.size] = words.ravel()
    return padded


def _like(words: Any, memory: Any, width: int) -> Any:
    """Some bytes as a row for each word, of the same type."""
    rows = memory[: len(words) * width].reshape(len(words), width)
    return rows.view(np.int8) if words.itemsize == 1 else rows.astype(words.dtype)


def _require_room(n: int, most: int) -> None:
    if n > most:
        raise BufferError(f"no room for {n} labels: the lanes hold {most}")


def short_search_trees(words: Any, colored: cython.bint) -> Any:
    """As `search_trees`. A label's parent is the later of the nearest earlier ones on its sides."""
    n: cython.int = words.shape[1]
    _require_room(n, NEVER)  # here a time has a sign
    count: cython.Py_ssize_t = len(words)
    width: cython.Py_ssize_t = n + n * colored
    given: cython.uchar[::1] = _as_bytes(words)
    trees: cython.uchar[::1] = _padded(count, width)
    labels, when = cython.declare(Table), cython.declare(Table)
    times, columns = cython.declare(Table), cython.declare(Table)
    with cython.nogil:
        for strip in range((count + LANES - 1) // LANES if n else 0):
            read_columns(labels.at, cython.address(given[strip * LANES * n]), n)
            for i in range(n):
                sign: Bytes = lanes_less(labels.at[i], NUMBER[0])
                when.at[i] = NUMBER[i] ^ sign  # the full notation has a negative one first
                columns.at[n + i] = sign & NUMBER[1]
                labels.at[i] = lanes_sum(labels.at[i] ^ sign, columns.at[n + i])
            _invert(times.at, labels.at, when.at, n)
            for label in range(1, n + 1):
                parent: Bytes = NUMBER[0]
                latest: Bytes = NUMBER[128]
                for way in range(-1, 2, 2):
                    unmet: Bytes = NUMBER[255]
                    other: cython.int = label + way
                    while 0 < other <= n:
                        is_nearest: Bytes = unmet & lanes_less(times.at[other], times.at[label])
                        is_better: Bytes = is_nearest & lanes_less(latest, times.at[other])
                        parent = by_lane(is_better, NUMBER[other], parent)
                        latest = by_lane(is_better, times.at[other], latest)
                        unmet, other = unmet ^ is_nearest, other + way
                columns.at[label - 1] = parent
            write_columns(cython.address(trees[strip * LANES * width]), columns.at, width)
    return _like(words, np.asarray(trees), width)


def permutree_arcs(words: Any, down: cython.uchar[::1], up: cython.uchar[::1]) -> Any:
    """For each row, the sorted arcs (child, parent) of the permutree that it is an extension of.

    A wall stands below each vertex that is `down`, and above each that is `up`. A vertex's parent
    is the next to come between the walls around it, or if it is `up`, the next on each side.
    """
    n: cython.int = words.shape[1]
    _require_room(n, min(MOST_LABELS, down.shape[0], up.shape[0]))
    width: cython.Py_ssize_t = 2 * max(0, n - 1)
    count: cython.Py_ssize_t = len(words)
    given: cython.uchar[::1] = _as_bytes(words)
    arcs: cython.uchar[::1] = _padded(count, width)
    times, lefts, rights = cython.declare(Table), cython.declare(Table), cython.declare(Table)
    below, above = cython.address(down[0]) - 1, cython.address(up[0]) - 1
    left, right = _lanes(cython.address(lefts)), _lanes(cython.address(rights))
    soonest = cython.declare(Bytes[2])
    with cython.nogil:
        for strip in range((count + LANES - 1) // LANES if n else 0):
            first: cython.Py_ssize_t = strip * LANES
            _read_times(cython.address(given[first * n]), n, times.at)
            for v in range(1, n + 1):
                lefts.at[v] = _next_on_side(times.at, v, -1, 0, below, above, soonest)
                rights.at[v] = _next_on_side(times.at, v, 1, n + 1, below, above, soonest + 1)
                if not above[v]:
                    is_left: Bytes = lanes_less(soonest[0], soonest[1])
                    lefts.at[v] = by_lane(is_left, lefts.at[v], rights.at[v])
            for lane in range(min(LANES, count - first)):
                out: cython.p_uchar = cython.address(arcs[(first + lane) * width])
                for v in range(1, n + 1):
                    parent: cython.int = left[LANES * v + lane]
                    out[0], out[1] = v, parent
                    out += 2 * (parent != 0)
                    if above[v]:
                        parent = right[LANES * v + lane]
                        out[0], out[1] = v, parent
                        out += 2 * (parent != 0)
    return _like(words, np.asarray(arcs), width)


@cython.inline
@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _next_on_side(
    times: cython.pointer[Bytes],
    vertex: cython.int,
    way: cython.int,
    end: cython.int,
    down: cython.p_uchar,
    up: cython.p_uchar,
    soonest: cython.pointer[Bytes],
) -> Bytes:
    """The first to come after `vertex`, up to the nearest wall, or 0. `soonest` gets its time."""
    found: Bytes = each_lane(0)
    time: Bytes = each_lane(NEVER)
    in_sight: Bytes = each_lane(-1)
    other: cython.int = vertex + way
    while other != end:
        is_later: Bytes = lanes_less(times[vertex], times[other])
        is_better: Bytes = in_sight & is_later & lanes_less(times[other], time)
        found = by_lane(is_better, NUMBER[other], found)
        time = by_lane(is_better, times[other], time)
        if down[other] and up[other]:
            break
        if down[other] or up[other]:
            in_sight &= is_later if up[other] else ~is_later
        other += way
    soonest[0] = time
    return found


def rectangles(words: Any, generic: cython.bint) -> Any:
    """For each row, x0, y0, x1, y1 of the rectangles 1..n in an n-by-n box.

    They are laid in the row's order from the lower left, each into a corner of the staircase of the
    earlier ones. Reversing the labels turns x into y.
    """
    n: cython.int = words.shape[1]
    _require_room(n, MOST_LABELS)
    count: cython.Py_ssize_t = len(words)
    given: cython.uchar[::1] = _as_bytes(words)
    corners: cython.uchar[::1] = _padded(count, 4 * n)
    times, sides = cython.declare(Table[2]), cython.declare(Table[4])
    columns = cython.declare(Bytes[1024])
    with cython.nogil:
        for strip in range((count + LANES - 1) // LANES if n else 0):
            _read_times(cython.address(given[strip * LANES * n]), n, times[0].at)
            for label in range(1, n + 1):
                times[1].at[label] = times[0].at[n + 1 - label]
            for axis in range(2):
                _lay_rectangles(times[axis].at, n, generic, sides[axis].at, sides[axis + 2].at)
            for k in range(n):
                columns[4 * k], columns[4 * k + 1] = sides[0].at[k + 1], sides[1].at[n - k]
                columns[4 * k + 2], columns[4 * k + 3] = sides[2].at[k + 1], sides[3].at[n - k]
            write_columns(cython.address(corners[strip * LANES * 4 * n]), columns, 4 * n)
    return _like(words, np.asarray(corners), 4 * n)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _lay_rectangles(
    times: cython.pointer[Bytes],
    n: cython.int,
    generic: cython.bint,
    left: cython.pointer[Bytes],
    right: cython.pointer[Bytes],
) -> cython.void:
    """Wall w parts the rectangles w and w + 1, and in a diagonal tiling it lies at x = w.

    It is upright if w comes first. In a generic tiling it then goes just left of its `outer` wall,
    which ends the step of the staircase.
    """
    outer, xs = cython.declare(Table), cython.declare(Table)
    for label in range(1, n + 1):
        before: Bytes = each_lane(0)
        later: Bytes = each_lane(n)
        ending: Bytes = later
        for other in range(1, label):
            before = by_lane(lanes_less(times[other], times[label]), NUMBER[other], before)
        for other in range(n, label, -1):
            is_later: Bytes = lanes_less(times[label], times[other])
            later = by_lane(is_later, NUMBER[other - 1], later)
            ending = by_lane(is_later, ending, later)
        left[label], right[label] = before, later
        outer.at[label] = ending & lanes_equal(later, each_lane(label))
    if generic:
        _slide_walls(times, n, outer.at, xs.at)
        for label in range(1, n + 1):
            left[label] = _looked_up(xs.at, left[label], 1, label)
            right[label] = _looked_up(xs.at, right[label], label, n + 1)


@cython.inline
@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _looked_up(
    table: cython.pointer[Bytes], index: Bytes, start: cython.int, stop: cython.int
) -> Bytes:
    """Or 0, where the index is out of this range."""
    found: Bytes = each_lane(0)
    for k in range(start, stop):
        found |= table[k] & lanes_equal(index, NUMBER[k])
    return found


@cython.inline
@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _slide_walls(
    times: cython.pointer[Bytes],
    n: cython.int,
    outer: cython.pointer[Bytes],
    xs: cython.pointer[Bytes],
) -> cython.void:
    """The upright walls share out their diagonal places.

    They form a tree by `outer`, which is 0 for any other wall. From the right they come in its
    preorder, with the latest child first.
    """
    sizes, ranks, places = cython.declare(Table), cython.declare(Table), cython.declare(Table)
    none: Bytes = each_lane(0)
    one: Bytes = each_lane(1)
    for wall in range(1, n):
        size: Bytes = one
        for child in range(1, wall):
            size = lanes_sum(size, sizes.at[child] & lanes_equal(outer[child], each_lane(wall)))
        sizes.at[wall] = size
    ranks.at[n], xs[n] = none, each_lane(n)
    upright: Bytes = none
    for wall in range(n - 1, 0, -1):
        rank: Bytes = lanes_sum(one, _looked_up(ranks.at, outer[wall], wall + 1, n))
        for other in range(1, n):
            is_sibling: Bytes = lanes_equal(outer[other], outer[wall])
            is_later: Bytes = lanes_less(times[wall], times[other])
            rank = lanes_sum(rank, sizes.at[other] & is_sibling & is_later)
        is_upright: Bytes = ~lanes_equal(outer[wall], none)
        upright = lanes_sum(upright, one & is_upright)
        ranks.at[wall], places.at[wall] = rank, upright & is_upright
    for wall in range(1, n):
        x: Bytes = none
        for other in range(1, n):
            x |= NUMBER[other] & lanes_equal(places.at[other], ranks.at[wall])
        xs[wall] = x
