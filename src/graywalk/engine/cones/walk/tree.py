"""The tree of cones, in either order.

The near order is part of the interface. A cone's first side is the last region's, except after a
step above `near_depth`, when it is the positive one. So the subtrees there can be walked apart.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.engine import SLACK, Tree
from graywalk.engine.cones.walk.replays import Backwards, Mirrored
from graywalk.engine.cones.walk.seeking import FIRST_SPACING, Seeker
from graywalk.engine.cones.walk.walker import Checkpoint, SplitWalker
from graywalk.engine.walker import Walker

Count = Callable[[float], int | None]
"""The number of regions, or None once it is seen to reach the given one."""

# The next three fix `piece_depth`, which is part of the near order. They must never change.
PROBES = 16
_LEVELS_IN_A_PIECE = 12
_DEEPEST_PIECE = 20
_FINER_IN_ANY_ORDER = 3  # levels, since `piece_depth` leaves few pieces where the rank is low
_NEVER = 1 << 30  # a depth
_WORTH_COUNTING = 1 << 12  # fewer regions are quicker to walk past


def _random_depths(
    walker: SplitWalker, planes: int, probes: int, start: Sequence[int] = ()
) -> Iterator[int]:
    """Of random regions below the sides `start`. Python promises that the draws stay the same."""
    draw = random.Random(0).random
    for _ in range(probes):
        yield walker.begin([*start, *(int(draw() < 0.5) for _ in range(planes))])


def _estimated_size(walker: SplitWalker, start: Sequence[int], planes: int) -> float:
    """Of a subtree, by Knuth's random probes: each split on the way down doubles the guess."""
    depths = _random_depths(walker, planes, PROBES, start)
    return sum(2.0 ** min(depth - len(start), 100) for depth in depths) / PROBES


def depth_of_pieces(mean_depth: int) -> int:
    """A random path is no longer, on average, than the logarithm of the number of regions."""
    return min(_DEEPEST_PIECE, mean_depth - _LEVELS_IN_A_PIECE)


class SplitTree(Tree):
    """If it is `affine`, only the positive side of the highest plane is walked."""

    is_walked = True
    is_mirrored = True
    """Whether, unless it is affine, the negative of each region is one too."""

    def __init__(
        self,
        new_rule: Callable[[], Any],
        planes: int,
        affine: bool,
        near: bool,
        count: Count,
        rank: int,
    ) -> None:
        self._new_rule, self._planes, self._top, self._near = new_rule, planes, [0] * affine, near
        self._count, self._rank = count, rank
        self.row_bytes = (planes - affine + 7) // 8
        self._checkpoints: dict[int, Checkpoint] = {}
        self._seekers: dict[bool, Seeker] = {}
        self._idle: list[SplitWalker] = []

    @cached_property
    def piece_depth(self) -> int:
        mean = sum(_random_depths(self._walker(near=False), self._planes, PROBES)) // PROBES
        return max(len(self._top), depth_of_pieces(mean))

    def _walker(self, near: bool, backwards: bool = False, rule: Any = None) -> SplitWalker:
        depth = self.piece_depth + 1 if near else _NEVER
        return SplitWalker(rule or self._new_rule(), self.row_bytes, backwards, depth)

    def _seeker(self, backwards: bool) -> Seeker:
        if backwards not in self._seekers:
            (walker := self._walker(self._near, backwards)).begin(self._top)
            self._seekers.setdefault(backwards, Seeker(walker))
        return self._seekers[backwards]

    @cached_property
    def size(self) -> int:
        return self._count(math.inf) or 0

    @property
    def is_counted(self) -> bool:
        return "size" in self.__dict__

    def size_up_to(self, most: int) -> int:
        if most.bit_length() <= self._rank:  # independent planes make 2^rank regions
            return most
        if not self.is_counted and most <= _WORTH_COUNTING:
            (walker := self._walker(near=False)).begin(self._top)
            return int(walker.skip(most))
        if not self.is_counted and (size := self._count(most)) is not None:
            self.size = size
        return min(self.size, most) if self.is_counted else most

    def path_to(self, mask: int) -> list[int] | None:
        """The planes that split the cones above a region, if it is one."""
        try:
            walker = self._idle.pop()
        except IndexError:
            walker = self._walker(near=False)
        path = walker.path() if walker.go_to(mask) else None
        self._idle.append(walker)
        return path

    def walker_at(self, index: int, backwards: bool = False) -> SplitWalker:
        """With `backwards`, it and its index run from the end, by decreasing mask."""
        walker = self._walker(self._near, backwards)
        if not backwards and (checkpoint := self._checkpoints.pop(index, None)) is not None:
            walker.resume(checkpoint)
        elif index:
            limits.WALKED.check(index, "the index")
            place, checkpoint = self._seeker(backwards).before_index(index)
            walker.resume(checkpoint)
            walker.skip(index - place)
        else:
            walker.begin(self._top)
        return walker

    def cursor(self, index: int, backwards: bool) -> Walker:
        if self.is_mirrored and not (index or backwards or self._near or self._top):
            return Mirrored(self._walker(near=False), self._planes)
        if not backwards:
            return self.walker_at(index)
        if not self._near and self.is_counted and 2 * index > self.size:
            return self.walker_at(self.size - 1 - index, backwards=True)
        return Backwards(self.walker_at, self.row_bytes, index)

    def mask_at(self, index: int) -> int:
        if not self._near and self.is_counted and 2 * index > self.size:
            return int(self.walker_at(self.size - 1 - index, backwards=True).checkpoint()[0])
        return int(self.walker_at(index).checkpoint()[0])

    def index(self, mask: int) -> int:
        """Of a region."""
        backwards = not self._near and not self._top and bool(2 * mask >> self._planes)
        backwards &= self.is_counted
        self._refuse_long_walk(mask, backwards)
        index, checkpoint = self._seeker(backwards).before_region(mask)
        (walker := self._walker(self._near, backwards)).resume(checkpoint)
        target, batch = mask.to_bytes(self.row_bytes, "little"), FIRST_SPACING
        memory = np.empty(batch * self.row_bytes + SLACK, np.uint8)
        while written := walker.write_rows(memory, batch):
            rows = np.ndarray(written, f"V{self.row_bytes}", memory)
            for place in np.flatnonzero(rows == np.void(target)).tolist():
                return self.size - 1 - index - place if backwards else index + place
            index += written
        raise IndexError("the tree has no such leaf")

    def _refuse_long_walk(self, mask: int, backwards: bool) -> None:
        """Estimate the subtrees that are known to come before a region.

        In the near order those are the ones above `near_depth`, and that of the first region.
        """
        if self._planes <= limits.WALKED.most.bit_length() or self._is_short:
            return
        first = self.walker_at(0, backwards).checkpoint()[0]
        parting, path = (first ^ mask).bit_length() - 1, self.path_to(mask) or []
        sides, walker, total = [mask >> plane & 1 for plane in path], self._walker(near=False), 0.0
        for depth, plane in enumerate(path):
            is_known = not self._near or depth <= self.piece_depth - 1
            if plane == parting or (plane < parting and is_known and sides[depth] != backwards):
                total += _estimated_size(walker, [*sides[:depth], 1 - sides[depth]], self._planes)
                limits.WALKED.check(int(total), "the index, by an estimate")

    @cached_property
    def _is_short(self) -> bool:
        size = _estimated_size(self._walker(near=False), self._top, self._planes)
        return 1000 * size < limits.WALKED.most

    def checkpoint(self, index: int) -> Any:
        return index, self.walker_at(index).checkpoint()

    def use_checkpoint(self, checkpoint: Any) -> None:
        self._checkpoints[checkpoint[0]] = checkpoint[1]

    def pieces(self, wanted: int) -> Iterator[Checkpoint]:
        """Subtrees differ in size, so there are many more than wanted.

        They shrink towards the end, where a large one would keep one worker busy alone.
        """
        top = len(self._top)
        depth = self.piece_depth - top
        deepest = depth if self._near else _NEVER
        depth = min(depth and depth + _FINER_IN_ANY_ORDER, (16 * wanted).bit_length())
        walker, paths = self._walker(near=False), [b""]
        while paths:
            sides = paths.pop()
            lateness = len(sides) - len(sides.lstrip(b"\1"))
            if len(sides) < min(deepest, depth + lateness // 2):
                paths += sides + b"\1", sides + b"\0"
            elif not any((path := [*self._top, *sides])[walker.begin(path) :]):
                yield walker.checkpoint()

    def walker_from(self, checkpoint: Checkpoint, rule: Any = None) -> SplitWalker:
        """With another `rule`, if that has the same splits."""
        (walker := self._walker(self._near, rule=rule)).resume(checkpoint)
        return walker
