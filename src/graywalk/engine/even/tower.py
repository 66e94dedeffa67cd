"""A supersolvable arrangement as the walk sees it: blocks, and the runs that crossings reverse."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graywalk.engine.even.tree import EvenTree

_TILE_LEAVES = 256
_TWO_LEVEL_LEAVES = 2048
_SHORT_FIBRE = 64


class Tower:
    """Hyperplanes are named by numbers below `width`; a repeated hyperplane has only one of them.

    `blocks` gives each block in the order of its fibre through the base region. Each of `runs` is a
    triple: a hyperplane, and the two ends of a run of a higher block whose members meet inside it.
    """

    def __init__(self, width: int, blocks: Sequence[Sequence[int]], runs: ArrayLike) -> None:
        sizes = [len(block) for block in blocks]
        self.tree = EvenTree([size + 1 for size in sizes])
        self.block_start = np.cumsum([0, *sizes], dtype=np.intc)
        self.order = np.fromiter(chain.from_iterable(blocks), np.intc)
        self.slot = np.zeros(width, np.intc)
        self.slot[self.order] = np.arange(len(self.order))
        triples = np.asarray(runs, np.intc).reshape(-1, 3)
        triples = triples[np.argsort(triples[:, 0], kind="stable")]
        self.run_start = np.searchsorted(triples[:, 0], np.arange(width + 1)).astype(np.intc)
        self.run_ends = triples[:, 1:].flatten()

    def tile(self) -> tuple[int, NDArray[np.uint8]]:
        """How many levels to take as one tile, and which hyperplanes reorder a fibre inside it."""
        radices = self.tree.radices
        depth = max(min(1, len(radices)), self.tree.tile_depth(_TILE_LEAVES))
        if depth == 1 < len(radices) and radices[-2] <= _SHORT_FIBRE:
            depth = max(1, min(2, self.tree.tile_depth(_TWO_LEVEL_LEAVES)))
        owners = np.repeat(np.arange(len(self.slot)), np.diff(self.run_start))
        inside = self.slot[self.run_ends[::2]] >= self.block_start[len(radices) - depth]
        reorders = np.zeros(len(self.slot), np.uint8)
        reorders[owners[inside]] = depth > 1
        return depth, reorders
