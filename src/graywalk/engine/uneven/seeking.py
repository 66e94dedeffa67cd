# cython: infer_types=True
"""Walk an uneven tree from its checkpoints, to many indices or leaves in one call.

A checkpoint is a row of 16-bit numbers: for each level, one more than its digit, times its heading.
So the digits 0, 2 with the headings 1, -1 are 1, -3. Where two leaves' paths part, the level runs
one way for both, and the leaf with the smaller signed number comes first. So checkpoints can be
searched by bisection.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.uneven.walker import UnevenWalker
from cython.cimports.graywalk.engine.vectors import prefetch


def following(
    walker: UnevenWalker, checkpoints: cython.short[:, ::1], spacing: cython.longlong, count: int
) -> tuple[Any, int]:
    """The next `count` checkpoints, or all that are left, and how many leaves were passed."""
    result = np.empty((count, walker.depth), np.short)
    new: cython.short[:, ::1] = result
    made: cython.Py_ssize_t = 0
    walked: cython.longlong = 0
    if checkpoints.shape[0]:
        walker.resume(cython.address(checkpoints[checkpoints.shape[0] - 1, 0]))
    else:
        walker.start()
    with cython.nogil:
        while made < new.shape[0]:
            walked += walker.next_rows(cython.NULL, spacing if made or checkpoints.shape[0] else 0)
            if walker.finished:
                break
            for level in range(walker.depth):
                new[made, level] = (walker.digit[level] + 1) * walker.heading[level]
            made += 1
    return result[:made], walked


def digits_at(
    walker: UnevenWalker,
    checkpoints: cython.short[:, ::1],
    spacing: cython.longlong,
    increasing: cython.longlong[::1],
) -> Any:
    """Of the leaves with these indices. The walk goes on from the last if that is nearer."""
    result = np.empty((increasing.shape[0], walker.depth), np.intc)
    digits: cython.int[:, ::1] = result
    at: cython.longlong = -1
    with cython.nogil:
        for i in range(increasing.shape[0]):
            checkpoint: cython.longlong = increasing[i] // spacing
            if at < checkpoint * spacing:
                walker.resume(cython.address(checkpoints[checkpoint, 0]))
                at = checkpoint * spacing
            at += walker.next_rows(cython.NULL, increasing[i] - at)
            for level in range(walker.depth):
                digits[i, level] = walker.digit[level]
    return result


def is_before(checkpoint: cython.short[::1], digits: cython.int[:, ::1]) -> Any:
    """For each row of digits, whether the checkpoint comes before that leaf."""
    result = np.empty(digits.shape[0], np.uint8)
    found: cython.uchar[::1] = result
    for i in range(digits.shape[0]):
        leaf = cython.address(digits[i, 0])
        found[i] = _compare(cython.address(checkpoint[0]), leaf, checkpoint.shape[0]) < 0
    return result.view(bool)


def indices_at(
    walker: UnevenWalker,
    checkpoints: cython.short[:, ::1],
    spacing: cython.longlong,
    digits: cython.int[:, ::1],
) -> Any:
    """Of the leaves with these digits, which the checkpoints must reach.

    From the last checkpoint before a leaf, whole fibres are passed until its parent is current.
    `at` is the index of the walker's leaf. Leaves that come in order are reached without going
    back.
    """
    result = np.empty(digits.shape[0], np.longlong)
    indices: cython.longlong[::1] = result
    last: cython.int = walker.depth - 1
    at: cython.longlong = -1
    with cython.nogil:
        for i in range(digits.shape[0]):
            wanted = cython.address(digits[i, 0])
            low: cython.Py_ssize_t = 0
            high: cython.Py_ssize_t = checkpoints.shape[0]
            while high - low > 1:
                middle: cython.Py_ssize_t = (low + high) // 2
                # One of these two comes next, and the checkpoints do not fit the cache.
                prefetch(cython.address(checkpoints[(low + middle) // 2, 0]))
                prefetch(cython.address(checkpoints[(middle + high) // 2, 0]))
                if _compare(cython.address(checkpoints[middle, 0]), wanted, walker.depth) <= 0:
                    low = middle
                else:
                    high = middle
            level: cython.int = _shared_levels(walker, wanted)
            if at < low * spacing or (level < last and _steps(walker, wanted, level) < 0):
                walker.resume(cython.address(checkpoints[low, 0]))
                at = low * spacing
            while _shared_levels(walker, wanted) < last and not walker.finished:
                digit: cython.int = walker.digit[last]
                rest = walker.count[last] - digit if walker.heading[last] > 0 else digit + 1
                at += walker.next_rows(cython.NULL, rest)
            indices[i] = -1 if walker.finished else at + _steps(walker, wanted, last)
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _compare(checkpoint: cython.p_short, digits: cython.p_int, depth: cython.int) -> cython.int:
    """Negative if the checkpoint comes first.

    Where they part, they share a parent and a heading.
    """
    for level in range(depth):
        ahead: cython.int = checkpoint[level] - (digits[level] + 1) * (
            1 if checkpoint[level] > 0 else -1
        )
        if ahead:
            return ahead
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _shared_levels(walker: UnevenWalker, digits: cython.p_int) -> cython.int:
    """How far the walker's path is that of these digits, the last level apart."""
    level: cython.int = 0
    while level < walker.depth - 1 and walker.digit[level] == digits[level]:
        level += 1
    return level


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _steps(walker: UnevenWalker, digits: cython.p_int, level: cython.int) -> cython.int:
    """How far ahead of the walker's digit this one is."""
    return (digits[level] - walker.digit[level]) * walker.heading[level]
