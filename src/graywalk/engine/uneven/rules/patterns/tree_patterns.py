# cython: infer_types=True
"""The rule for binary trees that avoid tree patterns, matched from the leaves up. Rows are
preorders.

The patterns are those of Gregor, Mütze and Namrata, "Combinatorial generation via permutation
languages VI". The new vertex joins the right spine, and the rest of the spine becomes its left
subtree for good. So a left subtree is summed up once, as a `Subtree`, and only the spine is looked
at again.

Bit k of a mask is vertex k of a pattern's preorder, so a left child is the next bit. `right` lists
the pattern's `edges` to right children, as pairs.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.uneven.places import LanguageWalker

Mask: Any = cython.typedef(cython.ulonglong)
Subtree: Any = cython.struct(as_left=Mask, as_right=Mask, anywhere=Mask)
"""The pattern's vertices that it could serve as either subtree, and those matched in it."""
PatternMasks = cython.struct(
    no_left=Mask, no_right=Mask, contiguous=Mask, is_late=Mask, edges=Mask, right=Mask[128]
)


def pattern_masks(patterns: Sequence[Any]) -> Any:
    """A pattern that `is_late` may be spoilt by a larger vertex, unless it is off the spine."""
    tables = np.zeros((len(patterns), cython.sizeof(PatternMasks) // 8), np.ulonglong)
    for masks, pattern in zip(tables, patterns):
        left, right = pattern.children()
        if len(left) > 64:
            raise BufferError("a pattern has a bit for each vertex, in one word")
        flags = [not k for k in left], [not k for k in right], pattern.contiguous
        bits = [sum([int(flag) << k for k, flag in enumerate(row)]) for row in flags]
        edges = [end for k, child in enumerate(right) if child for end in (k, child)]
        masks[: 5 + len(edges)] = [*bits, not pattern.is_hereditary, len(edges) // 2, *edges]
    return tables


@cython.final
@cython.cclass
class TreePatternWalker(LanguageWalker):
    """Each vertex keeps its `left` subtree, and the vertex that was `above` it when it came.

    So `above` leads up the spine. `is_inactive[v]` says that the new vertex may not hang below v.
    """

    tables: Mask[:, ::1]
    left: Mask[:, :, ::1]
    above: cython.int[::1]
    is_inactive: cython.uchar[::1]

    def __init__(self, n: int, entry_bytes: int, tables: Any) -> None:
        LanguageWalker.__init__(self, n, False, entry_bytes)
        self.tables, self.left = tables, np.zeros((len(tables), n + 1, 3), np.ulonglong)
        self.above, self.is_inactive = np.zeros(n + 1, np.intc), np.zeros(n + 1, np.uint8)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        """Try the new vertex below each vertex of the spine, from the bottom up."""
        above, is_inactive = cython.address(self.above[0]), cython.address(self.is_inactive[0])
        above[level + 1] = level
        if level:
            above[level] = level - 1 - self.places[level - 1, self.digit[level - 1]]
        for pattern in range(self.tables.shape[0]):
            masks = cython.cast(
                cython.pointer[PatternMasks], cython.address(self.tables[pattern, 0])
            )
            left = cython.cast(cython.pointer[Subtree], cython.address(self.left[pattern, 0, 0]))
            empty = Subtree(masks.no_left, masks.no_right, 0)
            if level:
                left[level] = _folded(masks, left, above, level - 1, above[level], empty)
            rest, vertex = empty, level + 1
            while vertex:
                vertex = above[vertex]
                whole = rest
                if level + 1 == self.depth or not masks.is_late:
                    whole = _folded(masks, left, above, vertex, 0, _joined(masks, rest, empty))
                is_inactive[vertex] |= whole.anywhere & 1
                rest = _joined(masks, left[vertex], rest)
        count: cython.int = 0
        vertex = level + 1
        while vertex:
            vertex = above[vertex]
            self.places[level, count] = level - vertex
            count, is_inactive[vertex] = count + 1 - is_inactive[vertex], False
        return count


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _folded(
    masks: cython.pointer[PatternMasks],
    left: cython.pointer[Subtree],
    above: cython.p_int,
    vertex: cython.int,
    stop: cython.int,
    right: Subtree,
) -> Subtree:
    """Go up the spine from a vertex with this right subtree."""
    while vertex != stop:
        right, vertex = _joined(masks, left[vertex], right), above[vertex]
    return right


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _joined(masks: cython.pointer[PatternMasks], left: Subtree, right: Subtree) -> Subtree:
    """The summary of a vertex with these two subtrees."""
    at_root: Mask = left.as_left & right.as_right
    anywhere: Mask = at_root | left.anywhere | right.anywhere
    served: Mask = at_root | anywhere & ~masks.contiguous
    as_right: Mask = masks.no_right
    for k in range(masks.edges):
        as_right |= (served >> masks.right[2 * k + 1] & 1) << masks.right[2 * k]
    return Subtree(masks.no_left | served >> 1, as_right, anywhere)
