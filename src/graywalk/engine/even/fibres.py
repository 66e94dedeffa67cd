"""The rule for regions: the order in which each block's hyperplanes lie above the lower blocks.

A *fibre* is the chain of regions that one block cuts a region of the lower blocks into. `order`
lists the hyperplanes block by block, each block in the order of the current fibre, and `slot` is
its inverse. Crossing a hyperplane reverses some runs of higher blocks, and nothing else.

For permutations of 1, 2, 3, the top block is {x2 = x3, x1 = x3}, in the order in which 3 passes the
others. Crossing x1 = x2 swaps 1 and 2, and so reverses that run.
"""

import math
from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.even.walker import Odometer

from graywalk.engine.even.tower import Tower


@cython.cclass
class Fibres:
    """The fibres through one region of a tower, at first the base region.

    Block k has the slots from `block_start[k]`. The runs of hyperplane h are those from
    `run_start[h]`, and run r ends with the hyperplanes `run_ends[2r]` and `run_ends[2r + 1]`.
    """

    def __init__(self, tower: Tower) -> None:
        self.block_start = tower.block_start
        self.order = tower.order.copy()
        self.slot = tower.slot.copy()
        self.run_start = tower.run_start
        self.run_ends = tower.run_ends

    def cross(self, level: cython.int, edge: cython.int) -> cython.int:
        """Cross, and return, the hyperplane between places `edge` and `edge + 1` of a fibre."""
        order: cython.p_int = cython.address(self.order[0])
        slot: cython.p_int = cython.address(self.slot[0])
        hyperplane: cython.int = order[self.block_start[level] + edge]
        run: cython.int
        for run in range(self.run_start[hyperplane], self.run_start[hyperplane + 1]):
            one_end: cython.int = slot[self.run_ends[2 * run]]
            other_end: cython.int = slot[self.run_ends[2 * run + 1]]
            low: cython.int = min(one_end, other_end)
            high: cython.int = max(one_end, other_end)
            while low < high:
                left: cython.int = order[low]
                right: cython.int = order[high]
                order[low], order[high] = right, left
                slot[right], slot[left] = low, high
                low += 1
                high -= 1
        return hyperplane

    def fibre(self, level: cython.int) -> list[int]:
        start, stop = self.block_start[level], self.block_start[level + 1]
        return [self.order[slot] for slot in range(start, stop)]

    def enter(self, level: cython.int, place: cython.int) -> None:
        """Go from place 0 of a fibre to `place`."""
        edge: cython.int
        for edge in range(place):
            self.cross(level, edge)

    def table(self, radices: Sequence[int]) -> Any:
        """From the base, a level's fibre above each region of the levels with these radices.

        The regions are numbered by their digits, in mixed radix.
        """
        depth: cython.int = len(radices)
        first: cython.int = self.block_start[depth]
        result = np.empty((math.prod(radices), self.block_start[depth + 1] - first), np.intc)
        table: cython.int[:, ::1] = result
        weights = [math.prod(radices[level + 1 :]) for level in range(depth)]
        weight: cython.Py_ssize_t[::1] = np.array(weights, np.intp)
        regions: Odometer = Odometer(radices, [0] * depth, [1] * depth)
        node: cython.Py_ssize_t = 0
        while True:
            table[node, :] = self.order[first : first + table.shape[1]]
            level: cython.int = regions.step()
            if level < 0:
                return result
            self.cross(level, regions.edge)
            node += regions.heading * weight[level]

    def climb(self, digits: Sequence[int]) -> Any:
        """Go from the base to the region with these digits; mark the hyperplanes crossed."""
        marks = np.zeros(self.slot.shape[0], np.uint8)
        crossed: cython.uchar[::1] = marks
        level: cython.int
        edge: cython.int
        for level, digit in enumerate(digits):
            for edge in range(digit):
                crossed[self.cross(level, edge)] = 1
        return marks

    def follow(self, crossed: cython.uchar[::1]) -> list[int]:
        """Go from the base across marked hyperplanes for as long as possible; return the digits."""
        digits = []
        level: cython.int
        for level in range(self.block_start.shape[0] - 1):
            first: cython.int = self.block_start[level]
            slot: cython.int = first
            while slot < self.block_start[level + 1] and crossed[self.order[slot]]:
                self.cross(level, slot - first)
                slot += 1
            digits.append(slot - first)
        return digits
