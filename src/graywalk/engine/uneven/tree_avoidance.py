# cython: infer_types=True
"""The rule for binary trees that avoid tree patterns. Rows are their preorders.

The new vertex joins the right spine, and the rest of the spine becomes its left subtree for good.
Bit k of a mask is vertex k of a pattern's preorder, so a left child is the next bit.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.uneven.places import LanguageWalker

Mask: Any = cython.typedef(cython.ulonglong)
Subtree: Any = cython.struct(as_left=Mask, as_right=Mask, anywhere=Mask)
"""The pattern's vertices that it could serve as either subtree, and those matched in it."""
Shape = cython.struct(
    no_left=Mask, no_right=Mask, contiguous=Mask, is_late=Mask, edges=Mask, right=Mask[128]
)


def shapes_of(patterns: Sequence[Any]) -> Any:
    """A pattern that `is_late` may be spoilt by a larger vertex, unless it is off the spine."""
    shapes = np.zeros((len(patterns), cython.sizeof(Shape) // 8), np.ulonglong)
    for shape, pattern in zip(shapes, patterns):
        left, right = pattern.children()
        flags = [not k for k in left], [not k for k in right], pattern.contiguous
        masks = [sum([int(flag) << k for k, flag in enumerate(row)]) for row in flags]
        edges = [end for k, child in enumerate(right) if child for end in (k, child)]
        shape[: 5 + len(edges)] = [*masks, not pattern.is_hereditary, len(edges) // 2, *edges]
    return shapes


@cython.final
@cython.cclass
class TreePatternWalker(LanguageWalker):
    """Each vertex keeps its `left` subtree, and the vertex that was `above` it when it came."""

    shapes: Mask[:, ::1]
    left: Mask[:, :, ::1]
    above: cython.int[::1]
    is_shut: cython.uchar[::1]

    def __init__(self, n: int, entry_bytes: int, shapes: Any) -> None:
        LanguageWalker.__init__(self, n, False, entry_bytes)
        self.shapes, self.left = shapes, np.zeros((len(shapes), n + 1, 3), np.ulonglong)
        self.above, self.is_shut = np.zeros(n + 1, np.intc), np.zeros(n + 1, np.uint8)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        above, is_shut = cython.address(self.above[0]), cython.address(self.is_shut[0])
        above[level + 1] = level
        if level:
            above[level] = level - 1 - self.places[level - 1, self.digit[level - 1]]
        for pattern in range(self.shapes.shape[0]):
            shape = cython.cast(cython.pointer[Shape], cython.address(self.shapes[pattern, 0]))
            left = cython.cast(cython.pointer[Subtree], cython.address(self.left[pattern, 0, 0]))
            empty = Subtree(shape.no_left, shape.no_right, 0)
            if level:
                left[level] = _folded(shape, left, above, level - 1, above[level], empty)
            rest, vertex = empty, level + 1
            while vertex:
                vertex = above[vertex]
                whole = rest
                if level + 1 == self.depth or not shape.is_late:
                    whole = _folded(shape, left, above, vertex, 0, _joined(shape, rest, empty))
                is_shut[vertex] |= whole.anywhere & 1
                rest = _joined(shape, left[vertex], rest)
        count: cython.int = 0
        vertex = level + 1
        while vertex:
            vertex = above[vertex]
            self.places[level, count] = level - vertex
            count, is_shut[vertex] = count + 1 - is_shut[vertex], False
        return count


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _folded(
    shape: cython.pointer[Shape],
    left: cython.pointer[Subtree],
    above: cython.p_int,
    vertex: cython.int,
    stop: cython.int,
    right: Subtree,
) -> Subtree:
    """Go up the spine from a vertex with this right subtree."""
    while vertex != stop:
        right, vertex = _joined(shape, left[vertex], right), above[vertex]
    return right


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _joined(shape: cython.pointer[Shape], left: Subtree, right: Subtree) -> Subtree:
    at_root: Mask = left.as_left & right.as_right
    anywhere: Mask = at_root | left.anywhere | right.anywhere
    served: Mask = at_root | anywhere & ~shape.contiguous
    as_right: Mask = shape.no_right
    for k in range(shape.edges):
        as_right |= (served >> shape.right[2 * k + 1] & 1) << shape.right[2 * k]
    return Subtree(shape.no_left | served >> 1, as_right, anywhere)
