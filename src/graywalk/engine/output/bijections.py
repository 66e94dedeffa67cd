# cython: infer_types=True
"""From a block of permutations to the trees and tilings that they encode, and back for trees.

Each takes the labels in the row's order, and asks for the nearest in some set on either side. A set
is kept as bits both ways round, with 0 and n + 1 in it. Each is built for one word and for many.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import lowest_bit
from cython.cimports.libc.string import memcpy, memset

Entry = cython.fused_type(cython.schar, cython.short)
Labels = cython.struct(up=cython.ulonglong[32], down=cython.ulonglong[32])


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _fill(
    labels: cython.pointer[Labels], n: cython.int, words: cython.int, full: cython.bint
) -> cython.void:
    for w in range(words):
        labels.up[w] = labels.down[w] = -cython.cast(cython.ulonglong, full)
    if not full:
        _toggle(labels, 0, n, words)
        _toggle(labels, n + 1, n, words)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _toggle(
    labels: cython.pointer[Labels], label: cython.int, n: cython.int, words: cython.int
) -> cython.void:
    mirrored: cython.int = n + 1 - label
    labels.up[label >> 6 if words > 1 else 0] ^= cython.cast(cython.ulonglong, 1) << (label & 63)
    labels.down[mirrored >> 6 if words > 1 else 0] ^= cython.cast(cython.ulonglong, 1) << (
        mirrored & 63
    )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _next(bits: cython.p_ulonglong, start: cython.int, words: cython.int) -> cython.int:
    """The first member from `start` on."""
    while words > 1 and not bits[start >> 6] >> (start & 63):
        start = (start | 63) + 1
    return start + lowest_bit(bits[start >> 6 if words > 1 else 0] >> (start & 63))


def search_trees(words: Entry[:, ::1], colored: cython.bint) -> Any:
    """For each row that avoids 231, the parent of each label in the tree with that preorder.

    If `colored`, that is the positive entries of the full notation, and the signs follow.
    """
    count, n = words.shape[0], words.shape[1]
    result = np.empty((count, n + n * colored), np.asarray(words).dtype)
    rows: Entry[:, ::1] = result
    scratch: cython.int[::1] = np.zeros(2 * n + 2, np.intc)
    preorder = cython.address(scratch[0])
    with cython.nogil:
        for row in range(count if n else 0):
            word, out = cython.address(words[row, 0]), cython.address(rows[row, 0])
            if colored:
                negatives: cython.int = 0
                positives: cython.int = 0
                for i in range(n):
                    # The two halves grow outwards from the middle.
                    value: cython.int = word[i]
                    preorder[n - 1 - negatives], preorder[n + positives] = -value, value
                    negatives, positives = negatives + (value < 0), positives + (value > 0)
                    out[n + i] = value < 0
                labels = preorder + positives
            else:
                for i in range(n):
                    preorder[i] = word[i]
                labels = preorder
            if n <= 62:
                _grow_tree(labels, out, n, 1)
            else:
                _grow_tree(labels, out, n, (n + 65) // 64)
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _grow_tree(
    preorder: cython.p_int, out: cython.pointer[Entry], n: cython.int, words: cython.int
) -> cython.void:
    """A label's parent is the last label if that is larger, or else the nearest smaller one."""
    laid = cython.declare(Labels)
    _fill(cython.address(laid), n, words, False)
    last: cython.int = 0
    for i in range(n):
        label: cython.int = preorder[i]
        before: cython.int = n + 1 - _next(laid.down, n + 1 - label, words)
        out[label - 1], last = max(before, last), label
        _toggle(cython.address(laid), label, n, words)


def preorders(trees: Entry[:, ::1]) -> Any:
    """The inverse of `search_trees`. A row that is no tree gives anything."""
    count, n = trees.shape[0], trees.shape[1]
    result = np.zeros((count, n), np.asarray(trees).dtype)
    words: Entry[:, ::1] = result
    children: cython.int[:, ::1] = np.zeros((n + 1, 2), np.intc)
    stack: cython.int[::1] = np.zeros(n + 3, np.intc)
    with cython.nogil:
        for row in range(count):
            for vertex in range(n + 1):
                children[vertex, 0] = children[vertex, 1] = 0
            for vertex in range(1, n + 1):
                parent: cython.int = min(max(0, trees[row, vertex - 1]), n)
                children[parent, cython.cast(cython.int, vertex > parent)] = vertex
            height: cython.int = 1
            stack[1] = children[0, 1]
            for i in range(n):
                words[row, i] = label = stack[height]
                stack[height] = children[label, 1]
                height += children[label, 1] != 0
                stack[height] = children[label, 0]
                height = max(1, height - (children[label, 0] == 0))
    return result


def permutree_arcs(words: Entry[:, ::1], down: cython.uchar[::1], up: cython.uchar[::1]) -> Any:
    """For each row, the sorted arcs (child, parent) of the permutree that it is an extension of.

    The tree grows upwards in strands. A wall parts two strands below each vertex that is `down`,
    and above each that is `up`.
    """
    count, n = words.shape[0], words.shape[1]
    width: cython.Py_ssize_t = 2 * max(0, n - 1)
    memory = np.empty(count * width + 2, np.asarray(words).dtype)
    arcs: Entry[::1] = memory
    first = cython.declare(Labels)
    size: cython.int = (n + 65) // 64
    _fill(cython.address(first), n, size, False)
    for i in range(n):
        if down[i]:
            _toggle(cython.address(first), i + 1, n, size)
    below, above = cython.address(down[0]), cython.address(up[0])
    with cython.nogil:
        for row in range(count if n else 0):
            word: cython.pointer[Entry] = cython.address(words[row, 0])
            out: cython.pointer[Entry] = cython.address(arcs[row * width])
            if n < 32:
                _grow_strands(word, n, out, first.down, below, above, 1)
            else:
                _grow_strands(word, n, out, first.down, below, above, 4)
    return memory[: count * width].reshape(count, width)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _grow_strands(
    word: cython.pointer[Entry],
    n: cython.int,
    out: cython.pointer[Entry],
    first: cython.p_ulonglong,
    down: cython.p_uchar,
    up: cython.p_uchar,
    words: cython.int,
) -> cython.void:
    """`strand[w]` is the last vertex on the strand right of the wall w. Vertices fit in a byte."""
    strand, parents = cython.declare(cython.uchar[256]), cython.declare(cython.uchar[512])
    walls = cython.declare(cython.ulonglong[4])
    memset(strand, 0, 32 if words == 1 else 256)
    memset(parents, 0, 64 if words == 1 else 512)
    memcpy(walls, first, 8 * words)
    for i in range(n):
        vertex: cython.int = word[i]
        at: cython.int = n + 1 - vertex
        wall: cython.int = n + 1 - _next(walls, at + 1, words)
        left: cython.int = strand[wall]
        right: cython.int = strand[vertex] & -down[vertex - 1]
        parents[2 * left + (vertex > left)] = parents[2 * right + (vertex > right)] = vertex
        changes: cython.ulonglong = up[vertex - 1] ^ down[vertex - 1]
        walls[at >> 6 if words > 1 else 0] ^= changes << (at & 63)
        strand[wall] = strand[vertex] = vertex
    for i in range(1, n + 1):
        left, right = parents[2 * i], parents[2 * i + 1]
        out[0], out[1] = i, left
        out += 2 * (left != 0)
        out[0], out[1] = i, right
        out += 2 * (right != 0)


def rectangles(words: Entry[:, ::1], generic: cython.bint) -> Any:
    """For each row, x0, y0, x1, y1 of the rectangles 1..n in an n-by-n box.

    They are laid in the row's order from the lower left, each into a corner of the staircase of the
    earlier ones. Wall w parts the rectangles w and w + 1, and walls 0 and n are the box. In a
    diagonal rectangulation, wall w lies w from the upper left corner.
    """
    count, n = words.shape[0], words.shape[1]
    result = np.empty((count, 4 * n), np.asarray(words).dtype)
    corners: Entry[:, ::1] = result
    memory: cython.int[:, ::1] = np.tile(np.arange(3 * n + 2, dtype=np.intc), (3, 1))
    link, upright = cython.address(memory[0, 0]), cython.address(memory[1, 0])
    distance = cython.address(memory[2, 0])
    with cython.nogil:
        for row in range(count if n else 0):
            word, walls = cython.address(words[row, 0]), cython.address(corners[row, 0])
            if n > 62:
                _lay_rectangles(word, n, walls, link, upright, generic, (n + 65) // 64)
            elif generic:
                _lay_rectangles(word, n, walls, link, upright, True, 1)
            else:
                _lay_rectangles(word, n, walls, link, upright, False, 1)
            if generic:
                _slide_walls(n, link, upright, distance)
                for i in range(2 * n):
                    walls[2 * i] = distance[walls[2 * i]]
                    walls[2 * i + 1] = n - distance[n - walls[2 * i + 1]]
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _lay_rectangles(
    word: cython.pointer[Entry],
    n: cython.int,
    walls: cython.pointer[Entry],
    link: cython.p_int,
    upright: cython.p_int,
    generic: cython.bint,
    words: cython.int,
) -> cython.void:
    """Write the diagonal tiling, and link the walls in the order of a generic one.

    A new wall goes just short of the one that ends its step. The upright walls are linked from n
    leftwards, and the others from 0 downwards. Spare walls take the writes that mean nothing.
    """
    laid, unlaid = cython.declare(Labels), cython.declare(Labels)
    _fill(cython.address(laid), n, words, False)
    _fill(cython.address(unlaid), n, words, True)
    for i in range(n):
        label: cython.int = word[i]
        _toggle(cython.address(unlaid), label, n, words)
        before: cython.int = n + 1 - _next(laid.down, n + 1 - label, words)
        after: cython.int = _next(laid.up, label, words)
        top: cython.int = n + 1 - _next(unlaid.down, n + 1 - label, words)
        right: cython.int = _next(unlaid.up, label, words) - 1
        _toggle(cython.address(laid), label, n, words)
        walls[4 * label - 4], walls[4 * label - 3] = before, n + 1 - after
        walls[4 * label - 2], walls[4 * label - 1] = right, n - top
        if generic:
            upper: cython.int = n + 1 - _next(unlaid.down, n + 1 - before, words)
            outer: cython.int = _next(unlaid.up, after, words) - 1
            upright[label] = after != label + 1
            spare: cython.int = n + 1 + 2 * i
            _insert(link, label, outer, spare, after != label + 1)
            _insert(link, top, upper, spare + 1, before != label - 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _insert(
    link: cython.p_int, wall: cython.int, beside: cython.int, spare: cython.int, is_new: cython.int
) -> cython.void:
    wall, beside = spare + (wall - spare & -is_new), spare + (beside - spare & -is_new)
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
