"""Arithmetic on an even tree, whose leaves are mixed-radix digits in reflected Gray order."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.engine import Tree, index_type
from graywalk.engine.even import ranks

_FEW_LEVELS = 64


class Start(NamedTuple):
    """Where a walk begins: at a parent, and at a place in the tile of leaves below that parent."""

    radices: Sequence[int]
    digits: Sequence[int]
    directions: Sequence[int]
    tile_size: int
    tile_place: int
    tile_backwards: bool


class EvenTree(Tree):
    """A tree in which every node on level k has `radices[k]` children."""

    def __init__(self, radices: Sequence[int]) -> None:
        self.radices = list(radices)

    @cached_property
    def size(self) -> int:
        return _product(self.radices)

    def digits(self, index: int) -> list[int]:
        """The place among its siblings of each ancestor of the leaf `index`, root first."""
        return _reflected(index, self.radices)[0]

    def index(self, digits: Sequence[int]) -> int:
        """The inverse of `digits`."""
        steps, odd = [], 0
        for digit, radix in zip(digits, self.radices):
            steps.append(radix - 1 - digit if odd else digit)
            odd = (odd * radix + steps[-1]) & 1
        return _join(steps, self.radices)

    @cached_property
    def _chunks(self) -> tuple[NDArray[np.intc], list[int]]:
        """Where to cut the levels so that each part's number fits 62 bits, and their sizes."""
        ends, sizes = [0], [1]
        for radix in self.radices:
            if sizes[-1] * radix >> 62:
                ends, sizes = [*ends, ends[-1]], [*sizes, 1]
            ends[-1] += 1
            sizes[-1] *= radix
        return np.array(ends, np.intc), sizes

    def digits_at(self, indices: NDArray[Any]) -> NDArray[np.intc]:
        ends, sizes = self._chunks
        chunks = np.empty((len(indices), len(sizes)), np.longlong)
        for k in range(len(sizes) - 1, 0, -1):
            indices, chunks[:, k] = indices // sizes[k], indices % sizes[k]
        chunks[:, 0] = indices
        return ranks.digits_of(chunks, ends, np.array(self.radices, np.intc))

    def indices_at(self, digits: NDArray[np.intc]) -> NDArray[Any]:
        ends, sizes = self._chunks
        radices = np.array(self.radices, np.intc)
        chunks = ranks.chunks_of(np.ascontiguousarray(digits), ends, radices)
        indices: NDArray[Any] = np.zeros(len(digits), index_type(self.size))
        for chunk, size in zip(chunks.T, sizes):
            indices = indices * size + chunk
        return indices

    def numbers(self) -> NDArray[np.intp]:
        """For each leaf in order, the number that its digits make in mixed radix."""
        numbers = np.zeros(1, np.intp)
        for radix in self.radices:
            children = numbers[:, None] * radix + np.arange(radix)
            children[1::2] = children[1::2, ::-1]
            numbers = children.reshape(-1)
        return numbers

    def tile_depth(self, most_leaves: int) -> int:
        """How many of the last levels fit in a tile of `most_leaves` leaves."""
        leaves = 1
        for depth, radix in enumerate(reversed(self.radices)):
            leaves *= radix
            if leaves > most_leaves:
                return depth
        return len(self.radices)

    def start(self, index: int, backwards: bool, depth: int) -> Start:
        """Begin at the leaf `index`, taking the last `depth` levels as one tile."""
        upper = self.radices[: len(self.radices) - depth]
        tile_size = math.prod(self.radices[len(upper) :])
        parent, place = divmod(index, tile_size)
        digits, directions = _reflected(parent, upper)
        if backwards:
            directions = [-direction for direction in directions]
            place = tile_size - 1 - place
        return Start(upper, digits, directions, tile_size, place, bool(parent & 1) != backwards)


def _reflected(index: int, radices: Sequence[int]) -> tuple[list[int], list[int]]:
    """Digits and directions: a level runs backwards below a node whose own index is odd."""
    digits, directions, odd = [], [], 0
    for steps, radix in zip(_split(index, radices), radices):
        digits.append(radix - 1 - steps if odd else steps)
        directions.append(-1 if odd else 1)
        odd = (odd * radix + steps) & 1
    return digits, directions


def _product(radices: Sequence[int]) -> int:
    return math.prod([radix**times for radix, times in Counter(radices).items()])


# Halving keeps both conversions quick when there are a hundred thousand levels.
def _split(number: int, radices: Sequence[int]) -> list[int]:
    if number and len(radices) > _FEW_LEVELS:
        half = len(radices) // 2
        high, low = divmod(number, _product(radices[half:]))
        return _split(high, radices[:half]) + _split(low, radices[half:])
    steps = [0] * len(radices)
    level = len(radices)
    while number:
        level -= 1
        number, steps[level] = divmod(number, radices[level])
    return steps


def _join(steps: Sequence[int], radices: Sequence[int]) -> int:
    if len(radices) > _FEW_LEVELS:
        half = len(radices) // 2
        high = _join(steps[:half], radices[:half])
        return high * _product(radices[half:]) + _join(steps[half:], radices[half:])
    number = 0
    for step, radix in zip(steps, radices):
        number = number * radix + step
    return number
