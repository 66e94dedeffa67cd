"""The compiled walks. They know trees and buffers, and not what a row means.

docs/architecture.md says how the kinds of tree fit together.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, Protocol

SLACK = 64
"""Bytes past the last row or line that a kernel may scribble on, so that it can store vectors."""

on_count: ContextVar[Callable[[int], Any]] = ContextVar("on_count", default=lambda leaves: None)
"""Told of each batch of objects that a count has walked past."""

is_cancelled: ContextVar[Callable[[], bool]] = ContextVar("is_cancelled", default=lambda: False)
"""Asked now and then by a long kernel, since only the main thread sees Ctrl-C."""


def index_type(size: int) -> str:
    """The NumPy type of the indices of this many objects."""
    return "int64" if size < 2**63 else "object"


class Cursor(Protocol):
    """A place in a listing."""

    def write_rows(self, out: Any, count: int) -> int:
        """Write `count` rows and return their number, which is less only at the end."""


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
