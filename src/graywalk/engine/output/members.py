"""Objects whose length is not their row's: sets, multisets and partitions.

A *layout* says how a row lists its *members*, each of which is the number of a symbol.

- "counts": entry p says how often the member p stands.
- "parts": the entries up to the first 0 are the members.
- "blocks": entry p is the block of the member p. Members are listed block by block.
"""

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import entry
from cython.cimports.graywalk.engine.output.members import COUNTS, PARTS
from cython.cimports.libc.string import memcpy

LAYOUTS = "counts", "parts", "blocks"  # in the order of their numbers in members.pxd


class Members:
    """It reads rows of `width` entries that have up to `longest` members. No row is checked.

    `name` is that of its layout. `members` has those of the last row. In the layout "blocks" it had
    `blocks` blocks, and block b ends at `ends[b]`.
    """

    def __init__(self, layout: str, width: int, longest: int) -> None:
        self.name, self.layout = layout, LAYOUTS.index(layout)
        self.width, self.longest = width, longest
        self.memory = np.zeros(longest + 2 + width * (layout == "blocks") + 1, np.intc)
        self.members = cython.address(self.memory[0])
        self.ends = self.members + self.longest + 2

    def read(self, row: cython.p_uchar, size: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Fill `members` from a row whose entries have `size` bytes, and say how many they are."""
        if self.layout == COUNTS:
            return self.read_counts(row, size)
        if self.layout == PARTS:
            return self.read_parts(row, size)
        return self.read_blocks(row, size)

    def read_counts(self, row: cython.p_uchar, size: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Eight entries of a byte each are skipped at once if they are all 0."""
        members: cython.p_int = self.members
        width: cython.Py_ssize_t = self.width
        count: cython.Py_ssize_t = 0
        eight: cython.ulonglong = 0
        first: cython.Py_ssize_t
        p: cython.Py_ssize_t
        k: cython.Py_ssize_t
        for first in range(0, width, 8):
            if size == 1 and first + 8 <= width:
                memcpy(cython.address(eight), row + first, 8)
                if not eight:
                    continue
            for p in range(first, min(first + 8, width)):
                times: cython.Py_ssize_t = entry(row, p, size)
                members[count] = p  # whether it stands at all cannot be foreseen
                for k in range(1, times):
                    members[count + k] = p
                count += times
        return count

    def read_parts(self, row: cython.p_uchar, size: cython.Py_ssize_t) -> cython.Py_ssize_t:
        members: cython.p_int = self.members
        width: cython.Py_ssize_t = self.width
        count: cython.Py_ssize_t = 0
        while count < width and entry(row, count, size):
            members[count], count = entry(row, count, size), count + 1
        return count

    def read_blocks(self, row: cython.p_uchar, size: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """By a counting sort. A block first appears after all those with lower numbers."""
        members: cython.p_int = self.members
        ends: cython.p_int = self.ends
        width: cython.Py_ssize_t = self.width
        blocks: cython.Py_ssize_t = 0
        count: cython.Py_ssize_t = 0
        p: cython.Py_ssize_t
        k: cython.Py_ssize_t
        for p in range(width):
            k = entry(row, p, size)
            ends[k] = ends[k] + 1 if k < blocks else 1
            blocks = max(blocks, k + 1)
        for k in range(blocks):
            ends[k], count = count, count + ends[k]
        for p in range(width):
            k = entry(row, p, size)
            members[ends[k]] = p
            ends[k] += 1
        self.blocks = blocks
        return count
