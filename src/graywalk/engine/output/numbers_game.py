# cython: infer_types=True
"""Lengths and right descents along a word in a reflection group, by the numbers game.

Node j holds the height of the root to which w takes the simple root j, so it is negative exactly if
j is a descent of w. Going from w to w·s_i negates node i and adds its old number, times a weight,
to each neighbour. The length grows by 1 if that number was positive, and otherwise shrinks (Björner
and Brenti, "Combinatorics of Coxeter groups", section 4.3). In a finite group, a node has at most
three neighbours.
"""

from typing import Any

import cython
import numpy as np

Height: Any = cython.fused_type(cython.longlong, cython.double)


def play(
    flips: cython.int[::1],
    count: cython.Py_ssize_t,
    heights: Height[::1],
    neighbours: cython.int[:, ::1],
    weights: Height[:, ::1],
    length: cython.longlong,
) -> tuple[Any, int]:
    """A row of the lengths and one of the descents of `count` elements, and the last length.

    There are that many flips, or one fewer. `heights` moves on. It ends in three spare nodes of
    height 0, which stand in for missing neighbours with the weight 0.
    """
    if not (
        flips.shape[0] <= count <= flips.shape[0] + 1
        and neighbours.shape[1] == weights.shape[1] == 3
    ):
        raise ValueError("the flips or the neighbours do not fit")
    found = np.empty((2, flips.shape[0] + 1), np.int64)
    out: cython.longlong[:, ::1] = found.view(np.longlong)
    descents: cython.longlong = 0
    with cython.nogil:
        lengths, all_descents = cython.address(out[0, 0]), cython.address(out[1, 0])
        node = cython.address(heights[0])
        for j in range(heights.shape[0]):
            descents += node[j] < 0
        for step in range(flips.shape[0]):
            lengths[step], all_descents[step] = length, descents
            i = flips[step]
            near, weight = cython.address(neighbours[i, 0]), cython.address(weights[i, 0])
            fired = node[i]
            change: cython.longlong = 1 - 2 * (fired < 0)
            node[i], length, descents = -fired, length + change, descents + change
            for k in range(3):
                old = node[near[k]]
                new = node[near[k]] = old + weight[k] * fired
                descents += (new < 0) - (old < 0)
        lengths[flips.shape[0]], all_descents[flips.shape[0]] = length, descents
    return found[:, :count], length


def play_in_one_word(
    flips: cython.int[::1],
    count: cython.Py_ssize_t,
    heights: cython.longlong[::1],
    neighbours: cython.int[:, ::1],
    weights: cython.longlong[:, ::1],
    length: cython.longlong,
) -> tuple[Any, int]:
    """The same for up to eight nodes with whole heights, which are then below 30.

    Byte j of `state` is 128 more than node j, and `firing[i]` is what a 1 at node i adds to it.
    """
    rank: cython.Py_ssize_t = neighbours.shape[0]
    if not (flips.shape[0] <= count <= flips.shape[0] + 1 and rank <= min(8, heights.shape[0])):
        raise ValueError("the flips or the nodes do not fit")
    found = np.empty((2, flips.shape[0] + 1), np.int64)
    out: cython.longlong[:, ::1] = found.view(np.longlong)
    firing = cython.declare(cython.ulonglong[8])
    ones: cython.ulonglong = ~cython.cast(cython.ulonglong, 0) // 255
    state: cython.ulonglong = ones << 7
    with cython.nogil:
        for j in range(rank):
            state += cython.cast(cython.ulonglong, heights[j]) << 8 * j
            firing[j] = cython.cast(cython.ulonglong, -2) << 8 * j
            for k in range(3):
                firing[j] += cython.cast(cython.ulonglong, weights[j, k]) << 8 * (
                    neighbours[j, k] & 7
                )
        lengths, descents = cython.address(out[0, 0]), cython.address(out[1, 0])
        for step in range(flips.shape[0] + 1):
            lengths[step], descents[step] = length, (~state >> 7 & ones) * ones >> 56
            if step < flips.shape[0]:
                byte: cython.ulonglong = state >> 8 * flips[step] & 255
                added: cython.ulonglong = firing[flips[step]]
                state += byte * added - 128 * added
                length += 2 * (byte >> 7) - 1
        for j in range(rank):
            heights[j] = cython.cast(cython.longlong, state >> 8 * j & 255) - 128
    return found[:, :count], length
