"""The named statistics of a reflection group that follow from its flips."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from graywalk.code.gray_code import GrayCode, family_of, indices_of
from graywalk.engine.output.numbers_game import play, play_in_one_word
from graywalk.searches.batches import Batch, BatchByIndex, Source, flips_in_step

OF_GROUPS = ("inversions", "descents")
_LONGER_FOR_TUPLES = 4  # a batch has hundreds of distinct tuples, and Python handles each


class GroupStatistics(Source):
    """A batch's inputs are the values. `first` is the row from which "distance" is measured."""

    def __init__(self, names: str | tuple[str, ...], first: Any) -> None:
        self._names, self._first = names, first

    def of_code(self, code: GrayCode, length: int) -> Iterator[Batch]:
        length *= 1 if isinstance(self._names, str) else _LONGER_FOR_TUPLES
        family, left, blocks = family_of(code), indices_of(code), code.blocks(length)
        order, group, steps = family.order, family.group, family.steps
        assert group is not None and steps is not None
        (neighbours, weights), heights = group.diagram, None
        kernel = play_in_one_word if group.rank <= 8 and weights.dtype.kind == "i" else play
        for flips in flips_in_step(code, length):
            indices, left = left[:length], left[length:]
            if not indices:
                return
            if heights is None or heights.dtype.kind == "f":  # floats start afresh, lest they drift
                row = order.row(indices.start)
                heights, inversions = group.heights(row), row.count(-1)
            both, inversions = kernel(flips, len(indices), heights, neighbours, weights, inversions)
            values = dict(zip(OF_GROUPS, both))
            if isinstance(self._names, str):
                both = values[self._names]
            elif self._names != OF_GROUPS:
                if "distance" in self._names:
                    values["distance"] = steps.distances(next(blocks), self._first)
                both = np.array([values[name] for name in self._names])
            yield BatchByIndex(both.T, family, indices)
