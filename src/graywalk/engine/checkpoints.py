"""Reach an index of a listing that no formula counts, by walking from the nearest checkpoint.

One walk goes only as far as it is asked to, and leaves evenly spaced checkpoints. When they fill
their room, every second one goes and the spacing doubles. So memory is bounded, and a later walk is
never longer than the spacing.
"""

import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.progress import on_count

BATCH = 1 << 22
"""Leaves that are passed between two reports of progress."""

WalkOn = Callable[[NDArray[Any], int, int], tuple[NDArray[Any], int]]
"""Takes the checkpoints so far, their spacing, and how many more are wanted. Gives those, or all
that are left, and the number of leaves passed. With none so far, the first is at the first leaf."""


class Survey(NamedTuple):
    """`checkpoints[k]` is at the leaf `k * spacing`. `size` is known once the walk has ended."""

    checkpoints: NDArray[Any]
    spacing: int
    size: int | None = None

    @property
    def reach(self) -> int:
        """The first index that is more than one spacing past the last checkpoint."""
        return len(self.checkpoints) * self.spacing


class Checkpoints:
    """It keeps about `most`, and may be shared by threads. `none` is an empty array of them."""

    def __init__(self, walk_on: WalkOn, none: NDArray[Any], spacing: int, most: int) -> None:
        self._walk_on, self._most = walk_on, max(2, most - most % 2)
        self._lock = threading.RLock()
        self.survey = Survey(none, spacing)

    def reaching(self, index: int) -> Survey:
        """Walk on until a checkpoint lies within one spacing before `index`, or to the end."""
        with self._lock:
            while self.survey.size is None and index >= self.survey.reach:
                checkpoints, spacing, _ = self.survey
                if len(checkpoints) > self._most:  # an odd number, so the last one stays
                    self.survey = Survey(checkpoints[::2].copy(), 2 * spacing)
                else:
                    self._add(index // spacing + 1 - len(checkpoints))
            return self.survey

    def passing(self, is_passed: Callable[[Survey], bool]) -> Survey:
        """Walk on, an eighth further each time, until the test holds or the walk ends."""
        survey = self.reaching(0)
        while survey.size is None and not is_passed(survey):
            limits.WALKED.check(survey.reach, "the index")
            survey = self.reaching(survey.reach * 9 // 8)
        return survey

    def _add(self, wanted: int) -> None:
        old, spacing, _ = self.survey
        count = min(wanted, self._most + 1 - len(old), max(1, BATCH // spacing))
        new, walked = self._walk_on(old, spacing, count)
        size = None if len(new) == count else max(0, len(old) - 1) * spacing + walked
        self.survey = Survey(np.concatenate([old, new]), spacing, size)
        on_count.get()(walked)
