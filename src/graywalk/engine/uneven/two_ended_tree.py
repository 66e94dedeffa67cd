"""A walked tree whose levels can be counted, so that a walk may begin at the nearer end."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.engine import index_type
from graywalk.engine.uneven.tree import Path
from graywalk.engine.uneven.walked_tree import FIRST_REACH, WalkedTree
from graywalk.engine.uneven.walker import UnevenWalker


class TwoEndedTree(WalkedTree):
    """`last_headings` tells the way that each level is running at the last leaf.

    It and `count` may be slow, so the first half of `least_size` leaves is reached without them.
    """

    def __init__(
        self,
        depth: int,
        walker: Callable[[], UnevenWalker],
        count: Callable[[], int],
        last_headings: Callable[[], list[int]],
        least_size: int,
    ) -> None:
        super().__init__(depth, walker, count)
        self._last_headings, self._least_size = last_headings, least_size
        self._early = max(FIRST_REACH, least_size // 2)

    def size_up_to(self, most: int) -> int:
        return most if most <= self._least_size else super().size_up_to(most)

    @cached_property
    def _reversed(self) -> WalkedTree:
        def walker(headings: list[int]) -> Any:
            (made := self.walker()).set_headings(headings)
            return made

        return WalkedTree(self.depth, partial(walker, [-way for way in self._last_headings()]))

    def _is_late(self, indices: Any) -> Any:
        if (last := int(np.max(indices, initial=0))) < self._early:
            limits.WALKED.check(last, "the index")
            return np.zeros(np.shape(indices), bool)
        from_an_end = np.minimum(indices, self.size - 1 - indices.astype(index_type(self.size)))
        limits.WALKED.check(int(np.max(from_an_end)), "the index")
        return from_an_end < indices

    def seek(self, index: int) -> Path:
        if not self._is_late(np.array([index], object))[0]:
            return super().seek(index)
        _, digits, headings = self._reversed.seek(self.size - 1 - index)
        return Path(index, digits, [-way for way in headings])

    def digits_at(self, indices: NDArray[Any]) -> NDArray[np.intc]:
        is_late, digits = self._is_late(indices), np.empty((len(indices), self.depth), np.intc)
        digits[~is_late] = super().digits_at(indices[~is_late])
        if is_late.any():
            late = indices[is_late].astype(index_type(self.size))
            digits[is_late] = self._reversed.digits_at(self.size - 1 - late)
        return digits

    def indices_at(self, digits: NDArray[np.intc]) -> NDArray[Any]:
        """Both ends are walked further and further, until each leaf has been passed."""
        reach = FIRST_REACH
        if len(far := digits[~self.has_passed(digits, reach)]):
            if (distance := self.estimated_index(far)) < min(self._early, limits.WALKED.most):
                return super().indices_at(digits)
            if distance > limits.WALKED.most:
                few = (far[k : k + 1] for k in range(0, len(far), 1 + len(far) // 4))
                ends = self.estimated_index, self._reversed.estimated_index
                self._refuse_past(max(min(end(leaf) for end in ends) for leaf in few))
        while not (is_early := self.has_passed(digits, reach)).all():
            if self._reversed.has_passed(digits[~is_early], reach).all():
                indices = np.empty(len(digits), index_type(self.size))
                indices[is_early] = super().indices_at(digits[is_early])
                from_the_end = self._reversed.indices_at(digits[~is_early])
                indices[~is_early] = self.size - 1 - from_the_end.astype(indices.dtype)
                return indices
            limits.WALKED.check(reach := reach * 5 // 4, "the index")
        return super().indices_at(digits)
