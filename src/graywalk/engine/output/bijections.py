"""From a block of permutations to the trees and tilings that they encode."""

from typing import Any

import cython
import numpy as np

Step = cython.struct(before=cython.int, after=cython.int, first=cython.int, last=cython.int)
"""For a rectangle: the nearest labels laid before it, and the ends of its run of laid labels."""


def search_trees(preorders: Any) -> Any:
    """For each row that avoids 231, the parent of each label in the tree with that preorder."""
    labels: cython.int[:, ::1] = np.ascontiguousarray(preorders, np.intc)
    result = np.zeros(preorders.shape, np.intc)
    parents: cython.int[:, ::1] = result
    stack: cython.int[::1] = np.zeros(labels.shape[1] + 1, np.intc)
    row: cython.Py_ssize_t
    i: cython.Py_ssize_t
    for row in range(labels.shape[0]):
        height: cython.int = 0
        for i in range(labels.shape[1]):
            label: cython.int = labels[row, i]
            parent: cython.int = stack[height]
            while height and stack[height] < label:
                parent = stack[height]
                height -= 1
            parents[row, label - 1] = parent
            height += 1
            stack[height] = label
    return result


def permutree_arcs(words: Any, down: cython.uchar[::1], up: cython.uchar[::1]) -> Any:
    """For each row, the sorted arcs (child, parent) of the permutree that it is an extension of.

    The tree grows upwards in strands. A wall parts two strands below each vertex that is `down`,
    and above each that is `up`. `strand[w]` is the last vertex on the strand right of the wall w.
    """
    values: cython.short[:, ::1] = np.ascontiguousarray(words, np.short)
    n: cython.int = values.shape[1]
    result = np.empty((len(words), 2 * max(0, n - 1)), np.short)
    arcs: cython.short[:, ::1] = result
    memory: cython.int[:, ::1] = np.zeros((4, n + 1), np.intc)
    wall: cython.p_int = cython.address(memory[0, 0])
    strand: cython.p_int = cython.address(memory[1, 0])
    parents: cython.p_int = cython.address(memory[2, 0])  # a smaller and a larger for each vertex
    row: cython.Py_ssize_t
    i: cython.int
    with cython.nogil:
        for row in range(values.shape[0]):
            for i in range(n + 1):
                wall[i], strand[i] = i == 0 or down[i - 1], 0
                parents[2 * i], parents[2 * i + 1] = 0, 0
            for i in range(n):
                vertex: cython.int = values[row, i]
                left: cython.int = vertex - 1
                while not wall[left]:
                    left -= 1
                parents[2 * strand[left] + (vertex > strand[left])] = vertex
                if wall[vertex]:
                    parents[2 * strand[vertex] + (vertex > strand[vertex])] = vertex
                wall[vertex], strand[left], strand[vertex] = up[vertex - 1], vertex, vertex
            column: cython.int = 0
            for i in range(2, 2 * n + 2):
                if parents[i] and column < arcs.shape[1]:
                    arcs[row, column], arcs[row, column + 1] = i // 2, parents[i]
                    column += 2
    return result


def rectangles(words: Any, generic: cython.bint) -> Any:
    """For each row, x0, y0, x1, y1 of the rectangles 1..n in an n-by-n box.

    They are laid in the row's order from the lower left, each into a corner of the staircase of the
    earlier ones. Wall w parts the rectangles w and w + 1, and walls 0 and n are the box. In a
    diagonal rectangulation, wall w lies w from the upper left corner.
    """
    values: cython.short[:, ::1] = np.ascontiguousarray(words, np.short)
    n: cython.int = values.shape[1]
    result = np.empty((len(words), 4 * n), np.short)
    corners: cython.short[:, ::1] = result
    memory: cython.int[:, ::1] = np.tile(np.arange(n + 2, dtype=np.intc), (7, 1))
    step = cython.cast(cython.pointer[Step], cython.address(memory[0, 0]))
    link: cython.p_int = cython.address(memory[4, 0])
    upright: cython.p_int = cython.address(memory[5, 0])
    distance: cython.p_int = cython.address(memory[6, 0])
    row: cython.Py_ssize_t
    i: cython.int
    with cython.nogil:
        for row in range(values.shape[0]):
            walls: cython.p_short = cython.address(corners[row, 0])
            _lay_rectangles(cython.address(values[row, 0]), n, step, walls, link, upright)
            if generic:
                _slide_walls(n, link, upright, distance)
            for i in range(2 * n):
                walls[2 * i] = distance[walls[2 * i]]
                walls[2 * i + 1] = n - distance[walls[2 * i + 1]]
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _lay_rectangles(
    word: cython.p_short,
    n: cython.int,
    step: cython.pointer[Step],
    walls: cython.p_short,
    link: cython.p_int,
    upright: cython.p_int,
) -> cython.void:
    """Write each rectangle's four walls, and link the walls in the order of a generic tiling.

    A new wall goes just short of the one that ends its step. The upright walls are linked from n
    leftwards, and the others from 0 downwards. The spare wall n + 1 takes writes that mean nothing.
    """
    i: cython.int
    label: cython.int
    for i in range(n + 2):
        step[i].before, step[i].after = i - 1, i + 1
    for i in range(n - 1, -1, -1):
        label = word[i]
        step[step[label].before].after = step[label].after
        step[step[label].after].before = step[label].before
    step[0].first, step[n + 1].last = 1, n
    for i in range(n):
        label = word[i]
        before: cython.int = step[label].before
        after: cython.int = step[label].after
        upper: cython.int = step[before].first - 1
        outer: cython.int = step[after].last
        new_top: cython.int = before != label - 1
        new_right: cython.int = after != label + 1
        top: cython.int = upper + new_top * (label - 1 - upper)
        right: cython.int = outer + new_right * (label - outer)
        step[top + 1].last, step[right].first = right, top + 1
        walls[4 * label - 4], walls[4 * label - 3] = before, after - 1
        walls[4 * label - 2], walls[4 * label - 1] = right, top
        upright[label] = new_right
        _insert(link, n + 1 + new_right * (label - n - 1), n + 1 + new_right * (outer - n - 1))
        _insert(link, n + 1 + new_top * (top - n - 1), n + 1 + new_top * (upper - n - 1))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _insert(link: cython.p_int, wall: cython.int, beside: cython.int) -> cython.void:
    link[wall] = link[beside]
    link[beside] = wall


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _slide_walls(
    n: cython.int, link: cython.p_int, upright: cython.p_int, distance: cython.p_int
) -> cython.void:
    """The walls of each direction share out their diagonal distances, in their linked order."""
    rightmost: cython.int = n
    lowest: cython.int = 0
    i: cython.int
    for i in range(1, n):
        take: cython.int = upright[n - i]
        rightmost += take * (link[rightmost] - rightmost)
        distance[n + 1 + take * (rightmost - n - 1)] = n - i
        take = 1 - upright[i]
        lowest += take * (link[lowest] - lowest)
        distance[n + 1 + take * (lowest - n - 1)] = i
