"""Uneven trees that no formula counts. A walk goes as far as is asked, and leaves milestones.

They are evenly spaced. When they fill their room every second one goes, so memory is bounded.
"""

import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.engine import on_count
from graywalk.engine.uneven import milestones
from graywalk.engine.uneven.estimates import leaves_before, leaves_below
from graywalk.engine.uneven.uneven_tree import Path, UnevenTree

_ROOM = 1 << 21  # digits
_FIRST_SPACING = 32
_BATCH = 1 << 22
_ESTIMATED = 4  # leaves
FIRST_REACH = 1 << 16
"""A walk this long is quicker than finding out how long it will be."""


class _Survey(NamedTuple):
    """Row k is the leaf `k * spacing`. `size` is known once the walk has ended."""

    stones: NDArray[np.short]
    spacing: int
    size: int | None = None


class WalkedTree(UnevenTree):
    """`count`, if given, finds the size without a walk."""

    is_walked = True

    def __init__(
        self, depth: int, walker: Callable[[], Any], count: Callable[[], int] | None = None
    ) -> None:
        super().__init__(depth)
        self.walker, self._count, self._size = walker, count, -1
        self._survey = _Survey(np.empty((0, depth), np.short), _FIRST_SPACING)
        self._lock = threading.RLock()

    @property
    def size(self) -> int:
        if self._size < 0:
            self._size = self._count() if self._count else self._reaching(1 << 62).size or 0
        return self._size

    @property
    def is_counted(self) -> bool:
        return self._size >= 0

    def check_complete(self) -> None:
        if self._count:
            self.size  # noqa: B018 (the count raises)

    def size_up_to(self, most: int) -> int:
        if self.is_counted or (self._count and most > _BATCH):
            return min(self.size, most)
        if most > limits.WALKED.most and self._survey.size is None:
            self._refuse_past(min(most, self._estimated_size()))
        if (size := (survey := self._reaching(most)).size) is not None:
            return min(size, most)
        walker, rest = self._walker_near(survey, most)
        return most - rest + int(walker.skip(rest))

    def _estimated_size(self) -> float:
        walker = self.walker()
        return leaves_below(walker, (), range(walker.children_of(())))

    def _refuse_past(self, distance: float) -> None:
        limits.WALKED.check(int(distance), "the index, by an estimate")

    def estimated_index(self, digits: NDArray[np.intc]) -> float:
        """Of the leaf that seems the farthest among a few of these."""
        few = digits[:: 1 + len(digits) // _ESTIMATED].tolist()
        return max((leaves_before(self.walker(), leaf) for leaf in few), default=0)

    def _reaching(self, index: int) -> _Survey:
        with self._lock:
            while self._survey.size is None:
                stones, spacing, _ = self._survey
                if index < len(stones) * spacing:
                    break
                self._walk_on(index // spacing + 1 - len(stones))
            return self._survey

    def _walk_on(self, wanted: int) -> None:
        """A new walker each time, since an exception may have left the last anywhere."""
        stones, spacing, _ = self._survey
        room = 2 * (_ROOM // (2 * self.depth))
        if len(stones) > room:
            self._survey = _Survey(stones[::2].copy(), 2 * spacing)
            return
        count = min(wanted, room + 1 - len(stones), max(1, _BATCH // spacing))
        new, walked = milestones.following(self.walker(), stones, spacing, count)
        size = None if len(new) == count else max(0, len(stones) - 1) * spacing + walked
        self._survey = _Survey(np.concatenate([stones, new]), spacing, size)
        on_count.get()(walked)

    def _walker_near(self, survey: _Survey, index: int) -> tuple[Any, int]:
        """One at the last milestone, and how far it has to go."""
        (walker := self.walker()).start_at_stone(survey.stones[index // survey.spacing])
        return walker, index % survey.spacing

    def seek(self, index: int) -> Path:
        walker, rest = self._walker_near(self._reaching(index), index)
        walker.skip(rest)
        return Path(index, *walker.position())

    def digits_at(self, indices: NDArray[Any]) -> NDArray[np.intc]:
        stones, spacing, _ = self._reaching(int(indices.max(initial=0)))
        ranks, digits = np.argsort(indices), np.empty((len(indices), self.depth), np.intc)
        ordered = indices[ranks].astype(np.longlong)
        digits[ranks] = milestones.digits_at(self.walker(), stones, spacing, ordered)
        return digits

    def has_passed(self, digits: NDArray[np.intc], reach: int) -> NDArray[np.bool_]:
        """For each leaf, whether it lies behind a walk of at least this length."""
        stones, _, size = self._reaching(reach)
        return np.ones(len(digits), bool) if size else ~milestones.is_before(stones[-1], digits)

    def indices_at(self, digits: NDArray[np.intc]) -> NDArray[Any]:
        stones, spacing, size = self._reaching(0)
        is_estimated = False
        while size is None and (ahead := milestones.is_before(stones[-1], digits)).any():
            if not is_estimated and len(stones) * spacing > FIRST_REACH:
                self._refuse_past(self.estimated_index(digits[ahead]))
                is_estimated = True
            limits.WALKED.check(len(stones) * spacing, "the index")
            stones, spacing, size = self._reaching(len(stones) * spacing * 9 // 8)
        return milestones.indices_at(self.walker(), stones, spacing, digits)
