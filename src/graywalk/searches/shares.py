"""A worker's share of a search: a range of indices, and the result of what it has done so far."""

import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.public import Public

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
    ) -> None:
        self.family, self.on_block, self.combine, self.rows = family, on_block, combine, rows
        self.token, self.stopped = uuid.uuid4().hex, False

    def __reduce__(self) -> tuple[Any, ...]:
        call = Public(self.family.name), self.family.arguments
        return _receive, (self.token, *call, self.on_block, self.combine, self.rows)


def _receive(
    token: str, make: Callable[..., GrayCode], arguments: tuple[Any, ...], *rest: Any
) -> Search:
    search = _received.get(token)
    if search is None:
        search = Search(family_of(make(*arguments)), *rest)
        _received.clear()
        _received[token] = search
    return search


@dataclass(frozen=True)
class Share:
    """`so_far` is empty, or holds the result up to `indices`.

    `bookmark` spares a worker from counting an uneven tree to find its start.
    """

    indices: range
    so_far: tuple[Any, ...] = ()
    bookmark: Any = None


def take_turn(search: Search, share: Share) -> Share:
    """Work for a short while and hand back the rest, so that any executor can stop and report."""
    deadline = time.monotonic() + _TURN_SECONDS
    indices, so_far = share.indices, share.so_far
    if share.bookmark is not None:
        search.family.order.tree.use_bookmark(share.bookmark)
    done = 0
    for block in GrayCode(search.family, indices).blocks(search.rows):
        done += len(block)
        result = search.on_block(block)
        so_far = (search.combine(so_far[0], result) if so_far else result,)
        if search.stopped or time.monotonic() > deadline:
            break
    else:
        if indices[done:]:
            raise RuntimeError("the listing ended early: does member() answer the same each time?")
    return replace(share, indices=indices[done:], so_far=so_far)
