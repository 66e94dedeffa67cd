"""A tree whose splits are too lopsided to be shared out by depth, so it goes by a sample."""

from collections.abc import Callable, Iterator

from graywalk.engine.cones.walk.part_tree import PartTree
from graywalk.engine.cones.walk.walker import Checkpoint, Rule

# A checkpoint counts the pieces that are done, so these and the sample must never change.
_PIECES_A_SHARE = 4
_DRAWS_A_PIECE = 8
_LEAST_DEPTH = 4  # since in many dimensions nearly all of a sample lies in a few regions
_ONE_PIECE = 256  # regions


class SampledTree(PartTree):
    """`sample(count)` gives the masks at that many points, the same each time."""

    def __init__(
        self,
        new_rule: Callable[[], Rule],
        planes: int,
        is_empty: bool,
        sample: Callable[[int], list[int]],
    ) -> None:
        super().__init__(new_rule, planes, planes, False, is_empty)
        self._sample = sample

    def pieces(self, wanted: int) -> Iterator[Checkpoint]:
        """A subtree is split while it has more than its part of the sample."""
        if self._is_empty:
            return
        is_one = self.size_up_to(_ONE_PIECE) < _ONE_PIECE
        walker = self._walker(near=False)
        waiting = [(b"", [] if is_one else self._sample(wanted * _PIECES_A_SHARE * _DRAWS_A_PIECE))]
        while waiting:
            sides, masks = waiting.pop()
            is_large = len(masks) > _DRAWS_A_PIECE or (len(sides) < _LEAST_DEPTH and not is_one)
            if walker.begin(sides) > len(sides) and is_large:
                plane = walker.path()[len(sides)]
                for side in (1, 0):
                    own = [mask for mask in masks if mask >> plane & 1 == side]
                    waiting.append((sides + bytes([side]), own))
            else:
                yield walker.checkpoint()
