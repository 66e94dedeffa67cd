"""A worker's share of a search, and one turn of work on it."""

import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Protocol, TypeVar

import numpy as np

from graywalk.code import extras
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.jobs.schedule import Turn
from graywalk.jobs.workers import Result as Result
from graywalk.jobs.workers import Work
from graywalk.searches.batches import Source

Summary = TypeVar("Summary")
_TURN_SECONDS = 0.5
_TURN_BYTES = 1 << 23  # for all the arrays of a turn


@cache
def keep_freed_memory() -> None:
    """Each turn makes new arrays for its batches, and fresh pages would cost a tenth of its time.

    The GNU allocator gives free memory back once there is twice as much as the largest block that
    it has seen freed. This block is never touched, so it costs nothing, here or elsewhere.
    """
    np.empty(_TURN_BYTES, np.uint8)


class Reduction(Protocol[Summary]):
    """`combine`, `is_final`, `is_full` and `note` are as for `reducers.Reducer`."""

    def results(self, batches: Iterator[Any]) -> Iterator[tuple[Summary, int]]:
        """Those of consecutive stretches, each with its number of objects."""

    def combine(self, earlier: Summary, later: Summary) -> Summary: ...

    def is_final(self, result: Summary) -> bool: ...

    def is_full(self, result: Summary) -> bool: ...

    def note(self, result: Summary) -> None: ...


class Search(Work):
    """What all shares have in common. `whole` is the family's listing, and a batch has `length`."""

    def __init__(
        self, whole: GrayCode, source: Source, reduction: Reduction[Any], length: int
    ) -> None:
        super().__init__(whole, source, reduction, length)
        self.family, self.source = family_of(whole), source
        self.reduction, self.length = reduction, length
        keep_freed_memory()

    def joined(self, earlier: Result, later: Result) -> Result:
        for result in later:
            self.reduction.note(result)
        if earlier and later:
            return (self.reduction.combine(earlier[0], later[0]),)
        return earlier or later

    def has_ended(self, so_far: Result) -> bool:
        return any(map(self.reduction.is_final, so_far))

    def must_pause(self, so_far: Result) -> bool:
        return self.has_ended(so_far) or any(map(self.reduction.is_full, so_far))

    def turn_on(
        self, batches: Iterator[Any], may_stop: Callable[[], bool] = lambda: True
    ) -> tuple[Result, int, bool]:
        """Stop after a short while, so that any executor can report. Say if the batches ended."""
        deadline, done = time.monotonic() + _TURN_SECONDS, 0
        so_far: Result = ()
        for result, count in self.reduction.results(batches):
            so_far, done = self.joined(so_far, (result,)), done + count
            is_due = self.must_pause(so_far) or time.monotonic() > deadline
            if self.stopped or self.has_ended(so_far) or (is_due and may_stop()):
                return so_far, done, False
        return so_far, done, True


@dataclass(frozen=True)
class Share:
    """A range of indices. `checkpoint` spares a worker from counting a tree to find its start."""

    indices: range
    checkpoint: Any = None

    def stored(self) -> Any:
        return self.indices.start, self.indices.stop, self.indices.step

    @classmethod
    def restored(cls, stored: Any) -> "Share | None":
        return cls(indices) if (indices := range(*stored)) else None

    def prepared(self, search: Search) -> "Share":
        return replace(self, checkpoint=search.family.order.tree.checkpoint(self.indices.start))

    def take_turn(self, search: Search) -> Turn:
        if self.checkpoint is not None:
            search.family.order.tree.use_checkpoint(self.checkpoint)
        batches = search.source.of_code(GrayCode(search.family, self.indices), search.length)
        result, done, ended = search.turn_on(batches)
        if ended and self.indices[done:]:
            raise RuntimeError("the listing ended early: does member() answer the same each time?")
        return Turn(Share(left) if (left := self.indices[done:]) else None, result, done)


@dataclass(frozen=True)
class Piece:
    """A piece of an order that is `InPieces`, whose indices nobody needs to know."""

    rest: extras.Piece

    def stored(self) -> Any:
        return self.rest

    @classmethod
    def restored(cls, stored: Any) -> "Piece | None":
        return None if stored is None else cls(stored)

    def prepared(self, search: Search) -> "Piece":
        return self

    def take_turn(self, search: Search) -> Turn:
        order = search.family.order
        assert order.as_pieces is not None
        cursor, rest = order.as_pieces.piece_cursor(self.rest)
        batches, pipeline = search.source.of_walker(cursor, order, sys.maxsize, search.length)
        result, done, _ = search.turn_on(batches, lambda: pipeline is None or not pipeline.is_ahead)
        return Turn(Piece.restored(rest()), result, done)
