# cython: infer_types=True
"""From a block of permutations to the binary search trees that they are preorders of, and back.

The labels are taken in the row's order, and each asks for the nearest smaller one before it. For 2
1 3: the 2 is the root, 1 follows a larger label and is its left child, and 3 is the right child of
2.

A set of labels is kept as bits, from n + 1 downwards. The code is built for one word and for many.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import lowest_bit
from cython.cimports.libc.string import memset

Entry: Any = cython.fused_type(cython.schar, cython.short)
MOST_LABELS = 64 * 32 - 2  # `laid` has 32 words, with bits for 0 and n + 1 too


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
    if n > MOST_LABELS:
        raise BufferError(f"no room for {n} labels: their set holds {MOST_LABELS}")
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
            if n + 2 <= 64:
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
    laid = cython.declare(cython.ulonglong[32])
    memset(laid, 0, 8 * words)
    laid[(n + 1) >> 6 if words > 1 else 0] = cython.cast(cython.ulonglong, 1) << ((n + 1) & 63)
    last: cython.int = 0
    for i in range(n):
        label: cython.int = preorder[i]
        bit: cython.int = n + 1 - label
        out[label - 1], last = max(n + 1 - _next(laid, bit, words), last), label
        laid[bit >> 6 if words > 1 else 0] |= cython.cast(cython.ulonglong, 1) << (bit & 63)


def preorders(trees: Entry[:, ::1]) -> Any:
    """The inverse of `search_trees`, by a stack. A row that is no tree gives anything.

    `children[v]` has the left and right child of v, or 0. Both are pushed, and a 0 is overwritten
    at once.
    """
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
