"""The compiled walks. They know trees and buffers, and not what a row means.

docs/architecture.md says how the kinds of tree fit together.
"""

from typing import Any

SLACK = 64
"""Bytes past the last row or line that a kernel may scribble on, so that it can store vectors."""


def index_type(size: int) -> str:
    """The NumPy type of the indices of this many objects."""
    return "int64" if size < 2**63 else "object"


class Tree:
    """What every kind of tree tells of its leaves."""

    is_walked = False
    """Whether an index is reached by a walk, so that many are best sought together."""

    @property
    def size(self) -> int:
        raise NotImplementedError

    @property
    def is_counted(self) -> bool:
        """Whether `size` is known without a walk."""
        return True

    def size_up_to(self, most: int) -> int:
        """The smaller of `size` and `most`, which may be far quicker to find."""
        return min(self.size, most)

    def check_complete(self) -> None:
        """At the end of a walk, raise if it has missed a leaf."""

    def checkpoint(self, index: int) -> Any:
        """What another process needs in order to start at `index` without counting, if anything."""

    def use_checkpoint(self, checkpoint: Any) -> None: ...
