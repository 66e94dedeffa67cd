"""The tree of the regions that are positive on the highest planes, or that a rule prunes to.

No formula counts them, so they are walked past, on all cores.
"""

import math
import random
import time
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import islice
from typing import Any, NamedTuple

from graywalk.engine.cones.walk.tree import PROBES, SplitTree, depth_of_pieces
from graywalk.engine.cones.walk.walker import Checkpoint, SplitWalker
from graywalk.jobs.schedule import Schedule, Turn
from graywalk.jobs.workers import Work, Workers
from graywalk.machine import cores
from graywalk.progress import on_count

_TURN_SECONDS = 0.1  # between two reports of progress, each of which costs a descent


class _Walks(Work):
    """Each thread has a walker."""

    def new_kernel(self) -> SplitWalker:
        return self._arguments[0]()


class _Piece(NamedTuple):
    """A share of a count."""

    start: Checkpoint
    batch: int

    def prepared(self, work: _Walks) -> "_Piece":
        return self

    def take_turn(self, work: _Walks) -> Turn:
        (walker := work.kernel).resume(self.start)
        count, deadline = 0, time.monotonic() + _TURN_SECONDS
        while not walker.finished and time.monotonic() < deadline:
            count += walker.skip(self.batch)
        return Turn(
            None if walker.finished else self._replace(start=walker.checkpoint()), (), count
        )


class PartTree(SplitTree):
    """The planes from `free` up are those that must be positive.

    `is_empty` says that no region is wanted, whatever the rule finds.
    """

    is_mirrored = False
    batch = 1 << 16
    """How many regions are passed between two looks at the outside."""

    def __init__(
        self, new_rule: Callable[[], Any], planes: int, free: int, near: bool, is_empty: bool
    ) -> None:
        super().__init__(new_rule, planes, False, near, self._count_by_walking, 0)
        self.row_bytes = max(1, (free + 7) // 8)
        self._is_empty = is_empty
        if free < planes:
            (walker := self._walker(near=False)).go_to(0)
            self._top = [0] * sum(plane >= free for plane in walker.path())
            self._is_empty |= bool(walker.checkpoint()[0] >> free)
        if self._is_empty:
            self.size = 0

    @cached_property
    def piece_depth(self) -> int:
        """Each probe has a seed of its own, so that planes which split nothing change nothing."""
        walker, top, total = self._walker(near=False), self._top, 0
        for seed in range(PROBES):
            draw = random.Random(seed).random
            total += walker.begin([*top, *(int(draw() < 0.5) for _ in range(self._planes))])
        return len(top) + max(0, depth_of_pieces(total // PROBES - len(top)))

    def path_to(self, mask: int) -> list[int] | None:
        return None if self._is_empty else super().path_to(mask)

    def pieces(self, wanted: int) -> Iterator[Checkpoint]:
        return iter(()) if self._is_empty else super().pieces(wanted)

    def _count_by_walking(self, most: float) -> int | None:
        (walker := self._walker(near=False)).begin(self._top)
        count = 0
        while not walker.finished:
            if count >= most:
                return None
            if count and most == math.inf and cores() > 1:
                return self._count_on_all_cores(count)
            count += (walked := walker.skip(self.batch))
            on_count.get()(walked)
        return count

    def _count_on_all_cores(self, told: int) -> int:
        """From the start. `told` regions have been reported as progress already."""
        pieces, count = (_Piece(start, self.batch) for start in self.pieces(4 * cores())), 0

        def advance(more: int) -> None:
            nonlocal count
            on_count.get()(max(0, count + more - max(count, told)))
            count += more

        with Workers() as workers:
            work = _Walks(partial(self._walker, False))
            list(Schedule(workers, work, lambda: list(islice(pieces, 1))).results(advance))
        return count
