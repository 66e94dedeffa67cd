"""Of objects that were found without a walk, those that the walk would meet first."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from graywalk.code.gray_code import GrayCode, family_of
from graywalk.code.order import Block

TIES_AS_WALKED = 10**12
"""In a longer code, any of several tied objects may be reported."""

_MOST_TIES = 1 << 14  # that are compared even there
_WALKED_FOR_ONE_FOUND = 8  # rows, so that both ways get about the same time
_WALKED_FOR_A_SLOW_INDEX = 2_000  # rows, likewise, where an index is found in Python
_FEW = 256  # rows that get such indices before the walk has its turn


def in_order(code: GrayCode, rows: Block, size: int) -> Block:
    """In a long code without quick indices, they stay as they are."""
    if len(rows) < 2 or (size > TIES_AS_WALKED and not family_of(code).order.has_quick_indices):
        return rows
    return rows[np.argsort(code.indices(rows), kind="stable")]


def earliest(
    code: GrayCode,
    size: int,
    count: int,
    blocks: Iterable[Block],
    is_wanted: Callable[[Block], NDArray[np.bool_]],
) -> Block:
    """The first `count` of the wanted rows. `blocks` has them all, and perhaps others.

    Few wanted rows are soon listed, and of many the walk soon meets some. So the two take turns.
    """
    order, walk = family_of(code).order, None
    kept = met = np.zeros((0, order.width), order.dtype)
    allowance = found = 0
    walked_for_one = _WALKED_FOR_ONE_FOUND
    if not order.has_quick_indices and size <= TIES_AS_WALKED:
        blocks = (
            rows for block in blocks for rows in np.split(block, range(_FEW, len(block), _FEW))
        )
        walked_for_one = _WALKED_FOR_A_SLOW_INDEX
    for block in blocks:
        walk = walk or (code.blocks() if allowance else None)
        while walk is not None and allowance > 0 and (rows := next(walk, None)) is not None:
            met, allowance = np.vstack([met, rows[is_wanted(rows)]]), allowance - len(rows)
            if len(met) >= count:
                return met[:count]
        kept = in_order(code, np.vstack([kept, block[is_wanted(block)]]), size)[:count]
        found, allowance = found + len(block), allowance + len(block) * walked_for_one
        if size > TIES_AS_WALKED and len(kept) == count and found > _MOST_TIES:
            break
    return kept
