"""Indices on a tree of cones. No formula gives them, so a walk leaves bookmarks as it goes."""

import threading
from bisect import bisect_left
from collections.abc import Callable

from graywalk import limits
from graywalk.engine import on_count
from graywalk.engine.cones.split_walker import Bookmark, SplitWalker

FIRST_STRIDE = 1 << 9
_MOST_MARKED_PLANES = 1 << 18


class Pass:
    """One walk from an end, which goes only as far as it must. Its marks thin out as it does."""

    def __init__(self, walker: SplitWalker) -> None:
        self._walker, self._stride, self._lock = walker, FIRST_STRIDE, threading.RLock()
        self._marks = [walker.bookmark()]
        self.size: int | None = None

    @property
    def reached(self) -> int:
        return self._stride * (len(self._marks) - 1)

    def _extend(self, is_enough: Callable[[], bool]) -> None:
        if self.size is None and not is_enough():
            self._walker.resume(self._marks[-1])
        while self.size is None and not is_enough():
            on_count.get()(passed := self._walker.skip(self._stride))
            if self._walker.finished:
                self.size = self.reached + passed
                break
            self._marks.append(mark := self._walker.bookmark())
            if (
                len(self._marks) % 2
                and len(self._marks) * (len(mark[1]) + 32) > _MOST_MARKED_PLANES
            ):
                self._marks, self._stride = self._marks[::2], 2 * self._stride

    def before_index(self, index: int) -> tuple[int, Bookmark]:
        with self._lock:
            self._extend(lambda: self.reached + self._stride > index)
            number = min(index // self._stride, len(self._marks) - 1)
            return number * self._stride, self._marks[number]

    def before_region(self, mask: int) -> tuple[int, Bookmark]:
        def is_past(mark: Bookmark) -> bool:
            """Their paths part at the highest plane on which they differ."""
            return mark[0] != mask and (mark[0] ^ mask).bit_length() - 1 not in mark[1]

        with self._lock:
            self._extend(lambda: is_past(self._marks[-1]) or self.reached > limits.WALKED.most)
            if not is_past(self._marks[-1]) and self.size is None:
                limits.WALKED.check(self.reached, "the index")
            number = bisect_left(self._marks, True, key=is_past) - 1
            return number * self._stride, self._marks[number]
