"""Find the checkpoint before an index or a region, in a tree of cones."""

from bisect import bisect_left
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.checkpoints import Checkpoints
from graywalk.engine.cones.walk.walker import Checkpoint, SplitWalker

FIRST_SPACING = 1 << 9
_ROOM = 1 << 18  # planes in all checkpoints
_OVERHEAD = 32  # what one checkpoint costs besides, in planes


class Seeker:
    """For the walk that `walker` stands at the start of. Results are an index and a checkpoint."""

    def __init__(self, walker: SplitWalker) -> None:
        self._walker, self._first = walker, walker.checkpoint()
        most = _ROOM // (len(self._first[1]) + _OVERHEAD)
        self._checkpoints = Checkpoints(self._walk_on, np.empty(0, object), FIRST_SPACING, most)

    def _walk_on(self, old: NDArray[Any], spacing: int, count: int) -> tuple[NDArray[Any], int]:
        new, walked = [] if len(old) else [self._first], 0
        self._walker.resume(old[-1] if len(old) else self._first)
        while len(new) < count:
            walked += self._walker.skip(spacing)
            if self._walker.finished:
                break
            new.append(self._walker.checkpoint())
        return np.fromiter(new, object, len(new)), walked

    def before_index(self, index: int) -> tuple[int, Checkpoint]:
        checkpoints, spacing, _ = self._checkpoints.reaching(index)
        number = min(index // spacing, len(checkpoints) - 1)
        return number * spacing, checkpoints[number]

    def before_region(self, mask: int) -> tuple[int, Checkpoint]:
        def is_past(checkpoint: Checkpoint) -> bool:
            """Their paths part at the highest plane on which they differ. Is it still to come?"""
            region, pending = checkpoint
            return region != mask and (region ^ mask).bit_length() - 1 not in pending

        checkpoints, spacing, _ = self._checkpoints.passing(
            lambda survey: is_past(survey.checkpoints[-1])
        )
        number = bisect_left(checkpoints, True, key=is_past) - 1
        return number * spacing, checkpoints[number]
