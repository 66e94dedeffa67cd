"""Take an `UnevenWalker` from the root down one path: to a row, to its digits, or at random."""

from collections.abc import Callable, Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.uneven.walker import UnevenWalker

from graywalk.engine import SLACK


def rows_at(walker: UnevenWalker, digits: cython.int[:, ::1], out: cython.uchar[::1]) -> None:
    """Write the leaf of each row of digits."""
    if out.shape[0] < digits.shape[0] * walker.row_bytes + SLACK:
        raise BufferError("no room for the rows and their slack")
    i: cython.Py_ssize_t
    level: cython.int
    with cython.nogil:
        for i in range(digits.shape[0]):
            for level in range(walker.depth):
                walker.stay_interruptible()
                walker.count[level], walker.digit[level] = walker.expand(level), digits[i, level]
                if digits[i, level] >= walker.count[level]:
                    with cython.gil:
                        raise IndexError("the tree has changed since it was counted")
                if level + 1 < walker.depth:
                    walker.descend(level, digits[i, level])
            walker.sweep(
                walker.digit[walker.depth - 1], 1, 1, cython.address(out[i * walker.row_bytes])
            )


def digits_at(walker: UnevenWalker, wanted: cython.int[:, ::1]) -> Any:
    """Go down by `digit_for`. A row that leads to no leaf has -1 as its last digit."""
    result = np.zeros((wanted.shape[0], walker.depth), np.intc)
    digits: cython.int[:, ::1] = result
    i: cython.Py_ssize_t
    level: cython.int
    with cython.nogil:
        for i in range(wanted.shape[0]):
            for level in range(walker.depth):
                walker.stay_interruptible()
                walker.count[level] = walker.expand(level)
                digit: cython.int = walker.digit_for(level, cython.address(wanted[i, 0]))
                if digit >= walker.count[level]:
                    digits[i, walker.depth - 1] = -1
                    break
                walker.digit[level] = digits[i, level] = digit
                if level + 1 < walker.depth:
                    walker.descend(level, digit)
    return result


def children_of(walker: UnevenWalker, digits: Sequence[int]) -> int:
    """Go down to the node with these digits, and return how many children it has."""
    level: cython.int
    for level, digit in enumerate(digits):
        walker.stay_interruptible()
        walker.count[level], walker.digit[level] = walker.expand(level), digit
        walker.descend(level, digit)
    return walker.expand(len(digits)) if len(digits) < walker.depth else 0


def probe(walker: UnevenWalker, digits: Sequence[int], draw: Callable[[], float]) -> float:
    """The product of the numbers of children along a random path down from that node."""
    count: cython.int = children_of(walker, digits)
    product: cython.double = 1
    level: cython.int
    for level in range(len(digits), walker.depth):
        product *= count
        if not count or level + 1 == walker.depth:
            break
        walker.stay_interruptible()
        walker.count[level], walker.digit[level] = count, int(draw() * count)
        walker.descend(level, walker.digit[level])
        count = walker.expand(level + 1)
    return min(product, 1e100)
