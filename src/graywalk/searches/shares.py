"""A worker's share of a search, and the result of what it has done so far."""

import sys
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.engine import is_cancelled
from graywalk.engine.output.streaming import Blocks, row_blocks
from graywalk.public import Public

Result = tuple[Any, ...]
"""Empty, or the one result of all that has been done."""

_TURN_SECONDS = 0.5
_received: dict[str, "Search"] = {}


class Search:
    """What all shares have in common. A process that receives it builds the family only once."""

    def __init__(
        self,
        family: Family,
        on_block: Callable[[Any], Any],
        combine: Callable[[Any, Any], Any],
        rows: int,
        is_final: Callable[[Any], bool] | None = None,
    ) -> None:
        self.family, self.on_block, self.combine, self.rows = family, on_block, combine, rows
        self.token, self.stopped = uuid.uuid4().hex, False
        self.is_final = is_final

    def has_ended(self, so_far: Result) -> bool:
        return self.is_final is not None and any(map(self.is_final, so_far))

    def __reduce__(self) -> tuple[Any, ...]:
        call = Public(self.family.name), self.family.arguments
        return _receive, (self.token, *call, self.on_block, self.combine, self.rows, self.is_final)


def _receive(
    token: str, make: Callable[..., GrayCode], arguments: tuple[Any, ...], *rest: Any
) -> Search:
    search = _received.get(token)
    if search is None:
        search = Search(family_of(make(*arguments)), *rest)
        _received.clear()
        _received[token] = search
    return search


def _work(search: Search, blocks: Blocks, so_far: Result) -> tuple[Result, int, bool]:
    """Stop after a short while, so that any executor can report. Say if the blocks have ended."""
    deadline, done = time.monotonic() + _TURN_SECONDS, 0
    token = is_cancelled.set(lambda: search.stopped)
    try:
        for block in blocks:
            done += len(block)
            result = search.on_block(block)
            so_far = (search.combine(so_far[0], result) if so_far else result,)
            if search.stopped or search.has_ended(so_far) or time.monotonic() > deadline:
                return so_far, done, False
    finally:
        is_cancelled.reset(token)
    return so_far, done, True


@dataclass(frozen=True)
class Share:
    """A range of indices. `checkpoint` spares a worker from counting a tree to find its start."""

    indices: range
    so_far: Result = ()
    checkpoint: Any = None

    def __bool__(self) -> bool:
        return bool(self.indices)

    def prepared(self, search: Search) -> "Share":
        return replace(self, checkpoint=search.family.order.tree.checkpoint(self.indices.start))

    def take_turn(self, search: Search) -> tuple["Share", int]:
        """What is left, and the number of rows done."""
        if self.checkpoint is not None:
            search.family.order.tree.use_checkpoint(self.checkpoint)
        blocks = GrayCode(search.family, self.indices).blocks(search.rows)
        so_far, done, ended = _work(search, blocks, self.so_far)
        if ended and self.indices[done:]:
            raise RuntimeError("the listing ended early: does member() answer the same each time?")
        return Share(self.indices[done:], so_far), done


@dataclass(frozen=True)
class Piece:
    """A piece of an order that is `InPieces`, whose indices nobody needs to know."""

    rest: Any
    so_far: Result = ()

    def __bool__(self) -> bool:
        return self.rest is not None

    def prepared(self, search: Search) -> "Piece":
        return self

    def take_turn(self, search: Search) -> tuple["Piece", int]:
        order: Any = search.family.order
        cursor, rest = order.piece_cursor(self.rest)
        blocks = row_blocks(cursor, sys.maxsize, search.rows, (order.width,), order.dtype)
        so_far, done, _ = _work(search, blocks, self.so_far)
        return Piece(rest(), so_far), done
