"""What the modules that `GrayCode` is built from may ask of it, since they cannot import it."""

from collections.abc import Iterable, Iterator
from typing import Protocol

from graywalk.code.extras import Block
from graywalk.code.family import Family
from graywalk.code.form import Object


class Listing(Protocol):
    _family: Family
    _slice: range | None
    """The indices in the whole code, or None if it is whole."""

    @property
    def size(self) -> int: ...

    def __getitem__(self, index: slice, /) -> "Listing": ...

    def __iter__(self) -> Iterator[Object]: ...

    def count(self, x: object) -> int: ...

    def blocks(self, rows: int) -> Iterator[Block]: ...

    def take(self, indices: Iterable[int]) -> Block: ...
