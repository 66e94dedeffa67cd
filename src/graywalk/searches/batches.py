"""What a search reads of a code: rows, rows with their flips, or sums of weights."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.engine.output.streaming import Blocks

Place = int | list[int]
"""An object, by its index in the family's whole listing, or else by its row."""


def row_at(place: Place, family: Family) -> list[int]:
    return list(family.order.row(place)) if isinstance(place, int) else place


class Batch:
    """Some consecutive objects. A function reads `inputs`, which are the rows unless it gets sums.

    `flips[i]`, if they are wanted, leads from row i to the next.
    """

    def __init__(self, inputs: NDArray[Any], rows: Any, flips: Any = None) -> None:
        self.inputs, self.rows, self.flips = inputs, rows, flips

    def __len__(self) -> int:
        return len(self.inputs)

    def part(self, start: int, stop: int) -> "Batch":
        rows = self.rows[start:stop]
        flips = None if self.flips is None else self.flips[start : start + len(rows) - 1]
        return Batch(self.inputs[start:stop], rows, flips)

    def place(self, k: int) -> Place:
        return self.rows[k].tolist()  # type: ignore[no-any-return]

    def rows_at(self, places: Any) -> NDArray[Any]:
        return self.rows[places]  # type: ignore[no-any-return]


class BatchByIndex(Batch):
    """Its rows were never made. The few that are wanted are found from their indices."""

    def __init__(self, inputs: NDArray[Any], family: Family, indices: range) -> None:
        super().__init__(inputs, None)
        self._family, self._indices = family, indices

    def part(self, start: int, stop: int) -> Batch:
        return BatchByIndex(self.inputs[start:stop], self._family, self._indices[start:stop])

    def place(self, k: int) -> Place:
        return self._indices[k]

    def rows_at(self, places: Any) -> NDArray[Any]:
        return GrayCode(self._family, self._indices).take(places)


class Source:
    """Makes the batches of a slice, or of a piece. Here they are plain blocks, for `map_reduce`."""

    is_aligned = False
    """Whether a value depends on where its batch starts, so that no number of workers may move
    that.
    """

    def of_code(self, code: GrayCode, length: int) -> Iterator[Any]:
        return self.of_blocks(code.blocks(length))

    def of_blocks(self, blocks: Blocks) -> Iterator[Any]:
        return blocks

    def in_growing_batches(self, code: GrayCode, first: int, most: int) -> Iterator[Batch]:
        """Short ones at the start, so that the speed of a slow function is soon known."""
        length = first
        for batch in self.of_code(code, most):
            start = 0
            while start < len(batch):
                yield batch.part(start, start + length)
                start, length = start + length, min(most, 4 * length)


class Rows(Source):
    def of_blocks(self, blocks: Blocks) -> Iterator[Batch]:
        return (Batch(block, block) for block in blocks)


class RowsAndFlips(Rows):
    """In a near order the flips are left out, since they follow from the rows."""

    is_aligned = True

    def of_code(self, code: GrayCode, length: int) -> Iterator[Batch]:
        if family_of(code).gray == "near":
            return super().of_code(code, length)
        pairs = zip(code.blocks(length), flips_in_step(code, length))
        return (Batch(block, block, flips[: len(block) - 1]) for block, flips in pairs)


def flips_in_step(code: GrayCode, length: int) -> Blocks:
    """The blocks of flips, and then an empty one, for a last block of one row."""
    width = family_of(code).flip_type.width
    return chain(code.flip_blocks(length), [np.zeros((0, width) if width else 0, np.int32)])
