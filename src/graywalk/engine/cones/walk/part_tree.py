"""The tree of the regions that are positive on the highest planes, or that a rule prunes to.

No formula counts them, so they are walked past, on all cores.
"""

import math
import random
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import cached_property
from typing import Any

from graywalk.engine import is_cancelled, on_count
from graywalk.engine.cones.walk.tree import PROBES, SplitTree, depth_of_pieces
from graywalk.engine.cones.walk.walker import Checkpoint, SplitWalker
from graywalk.machine import cores

_BATCH = 1 << 16  # regions that are passed between two looks at the outside
_PAUSE = 0.1  # seconds between two reports of progress


class PartTree(SplitTree):
    """The planes from `free` up are those that must be positive.

    `is_empty` says that no region is wanted, whatever the rule finds.
    """

    is_mirrored = False

    def __init__(
        self, new_rule: Callable[[], Any], planes: int, free: int, near: bool, is_empty: bool
    ) -> None:
        super().__init__(new_rule, planes, False, near, self._count_by_walking, 0)
        self.row_bytes = max(1, (free + 7) // 8)
        (walker := self._walker(near=False)).go_to(0)
        self._top = [0] * sum(plane >= free for plane in walker.path())
        self._is_empty = is_empty or bool(walker.checkpoint()[0] >> free)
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
            count += (walked := walker.skip(_BATCH))
            on_count.get()(walked)
        return count

    def _count_on_all_cores(self, told: int) -> int:
        """From the start. `told` regions have been reported as progress already."""
        pieces, lock, stop = self.pieces(4 * cores()), threading.Lock(), threading.Event()
        counts = [0] * cores()

        def work(number: int, walker: SplitWalker) -> None:
            is_cancelled.set(stop.is_set)
            while not stop.is_set():
                if walker.finished:
                    with lock:
                        piece = next(pieces, None)
                    if piece is None:
                        return
                    walker.resume(piece)
                counts[number] += walker.skip(_BATCH)

        with ThreadPoolExecutor(len(counts)) as pool:
            try:
                running = {pool.submit(work, k, self._walker(False)) for k in range(len(counts))}
                while running:
                    done, running = wait(running, _PAUSE, FIRST_EXCEPTION)
                    for future in done:
                        future.result()
                    on_count.get()(news := max(0, sum(counts) - told))
                    told += news
            finally:
                stop.set()
        return sum(counts)
