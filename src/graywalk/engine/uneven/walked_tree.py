"""Uneven trees that no formula counts. Every index is reached by walking from a checkpoint."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.engine.checkpoints import BATCH, Checkpoints, Survey
from graywalk.engine.uneven import seeking
from graywalk.engine.uneven.descents import children_of
from graywalk.engine.uneven.estimates import leaves_before, leaves_below
from graywalk.engine.uneven.tree import Path, UnevenTree
from graywalk.engine.uneven.walker import UnevenWalker

FIRST_REACH = 1 << 16
"""A walk this long is quicker than finding out how long it will be."""
_ROOM = 1 << 21  # digits in all checkpoints
_FIRST_SPACING = 32
_ESTIMATED = 4  # leaves, of many whose indices are wanted
_TO_THE_END = 1 << 62


class WalkedTree(UnevenTree):
    """`walker` makes a new one. `count`, if given, finds the size without a walk."""

    is_walked = True

    def __init__(
        self, depth: int, walker: Callable[[], UnevenWalker], count: Callable[[], int] | None = None
    ) -> None:
        super().__init__(depth)
        self.walker, self._count, self._size = walker, count, -1
        none = np.empty((0, depth), np.short)
        self._walk = Checkpoints(self._walk_on, none, _FIRST_SPACING, _ROOM // depth)

    def _walk_on(self, old: NDArray[Any], spacing: int, count: int) -> tuple[NDArray[Any], int]:
        """A new walker each time, since an exception may have left the last anywhere."""
        return seeking.following(self.walker(), old, spacing, count)

    @property
    def size(self) -> int:
        if self._size < 0:
            self._size = (
                self._count() if self._count else self._walk.reaching(_TO_THE_END).size or 0
            )
        return self._size

    @property
    def is_counted(self) -> bool:
        return self._size >= 0

    def check_complete(self) -> None:
        if self._count:
            self.size  # noqa: B018 (the count raises)

    def size_up_to(self, most: int) -> int:
        if self.is_counted or (self._count and most > BATCH):
            return min(self.size, most)
        if most > limits.WALKED.most and self._walk.survey.size is None:
            walker = self.walker()
            self._refuse_past(min(most, leaves_below(walker, (), range(children_of(walker, ())))))
        if (size := (survey := self._walk.reaching(most)).size) is not None:
            return min(size, most)
        walker, rest = self._walker_near(survey, most)
        return most - rest + int(walker.skip(rest))

    def _refuse_past(self, distance: float) -> None:
        limits.WALKED.check(int(distance), "the index, by an estimate")

    def estimated_index(self, digits: NDArray[np.intc]) -> float:
        """Of the leaf that seems the farthest among a few of these."""
        few = digits[:: 1 + len(digits) // _ESTIMATED].tolist()
        return max((leaves_before(self.walker(), leaf) for leaf in few), default=0)

    def _walker_near(self, survey: Survey, index: int) -> tuple[Any, int]:
        """One at the last checkpoint before `index`, and how far it has to go."""
        walker = self.walker()
        walker.start_at_checkpoint(survey.checkpoints[index // survey.spacing])
        return walker, index % survey.spacing

    def seek(self, index: int) -> Path:
        walker, rest = self._walker_near(self._walk.reaching(index), index)
        walker.skip(rest)
        return Path(index, *walker.position())

    def digits_at(self, indices: NDArray[Any]) -> NDArray[np.intc]:
        checkpoints, spacing, _ = self._walk.reaching(int(indices.max(initial=0)))
        ranks, digits = np.argsort(indices), np.empty((len(indices), self.depth), np.intc)
        ordered = indices[ranks].astype(np.longlong)
        digits[ranks] = seeking.digits_at(self.walker(), checkpoints, spacing, ordered)
        return digits

    def has_passed(self, digits: NDArray[np.intc], reach: int) -> NDArray[np.bool_]:
        """For each leaf, whether it lies behind a walk of at least this length."""
        checkpoints, _, size = self._walk.reaching(reach)
        return np.ones(len(digits), bool) if size else ~seeking.is_before(checkpoints[-1], digits)

    def indices_at(self, digits: NDArray[np.intc]) -> NDArray[Any]:
        def ahead_of(survey: Survey) -> NDArray[np.intc]:
            return digits[seeking.is_before(survey.checkpoints[-1], digits)]

        near = self._walk.passing(lambda one: one.reach > FIRST_REACH or not len(ahead_of(one)))
        if near.size is None:
            self._refuse_past(self.estimated_index(ahead_of(near)))
        checkpoints, spacing, _ = self._walk.passing(lambda one: not len(ahead_of(one)))
        return seeking.indices_at(self.walker(), checkpoints, spacing, digits)
