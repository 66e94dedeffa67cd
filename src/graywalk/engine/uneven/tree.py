"""A tree whose nodes differ in their numbers of children. A *digit* is a rank among siblings."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.engine import Tree
from graywalk.engine.uneven.walker import UnevenWalker


class Path(NamedTuple):
    """From the root to a leaf: each node's digit, and the way that its level is running."""

    position: int
    digits: list[int]
    headings: list[int]


class UnevenTree(Tree, ABC):
    def __init__(self, depth: int) -> None:
        self.depth = depth
        self.checkpoints: dict[int, Path] = {}
        """Paths that were found elsewhere. Each serves the next start at its index."""

    @abstractmethod
    def seek(self, index: int) -> Path: ...

    @abstractmethod
    def digits_at(self, indices: NDArray[Any]) -> NDArray[np.intc]: ...

    @abstractmethod
    def indices_at(self, digits: NDArray[np.intc]) -> NDArray[Any]:
        """The inverse of `digits_at`, for leaves."""

    def checkpoint(self, index: int) -> Path:
        return self.seek(index)

    def use_checkpoint(self, checkpoint: Path) -> None:
        self.checkpoints[checkpoint.position] = checkpoint

    def start(self, walker: UnevenWalker, index: int, backwards: bool) -> UnevenWalker:
        """Put a new walker on the leaf `index`."""
        path = self.checkpoints.pop(index, None)
        if index == 0 and not backwards:
            walker.start()
        else:
            path = path or self.seek(index)
            walker.start_at(path.digits, [-way if backwards else way for way in path.headings])
        return walker
