# cython: infer_types=True
"""The fewest adjacent swaps from each permutation of 0..n-1 to the next, by insertion sort.

Only pairs that the two order differently are swapped. So between two linear extensions, every
permutation on the way is one too.
"""

from typing import Any

import cython
import numpy as np


def swaps_between(block: Any, counts_only: cython.bint = False) -> Any:
    """For each swap, the place of its right entry and whether it is its step's last.

    With `counts_only`, just the number of swaps in each step.
    """
    rows: cython.short[:, ::1] = np.ascontiguousarray(block, np.short)
    steps: cython.Py_ssize_t = max(0, rows.shape[0] - 1)
    n: cython.Py_ssize_t = rows.shape[1]
    most_in_a_step: cython.Py_ssize_t = n * (n - 1) // 2
    swaps, lengths = np.empty((2 * steps + most_in_a_step, 2), np.intc), np.zeros(steps, np.intc)
    out: cython.int[:, ::1] = swaps
    counts: cython.int[::1] = lengths
    goal: cython.int[::1] = np.zeros(n + 1, np.intc)  # for each entry, its place in the next row
    sorting: cython.int[::1] = np.zeros(n + 1, np.intc)
    count: cython.Py_ssize_t = 0
    for i in range(steps):
        if count + most_in_a_step > out.shape[0]:
            out = swaps = np.concatenate([swaps, swaps])
        old, new = cython.address(rows[i, 0]), cython.address(rows[i + 1, 0])
        low: cython.Py_ssize_t = 0
        high: cython.Py_ssize_t = n
        while high > 0 and old[high - 1] == new[high - 1]:
            high -= 1
        while low < high and old[low] == new[low]:
            low += 1
        for k in range(low, high):
            if not (0 <= new[k] < n and 0 <= old[k] < n):
                raise ValueError("a row is no permutation")
            goal[new[k]] = k
        for k in range(low, high):
            at, moving = k, goal[old[k]]
            while at > low and sorting[at - 1] > moving:
                sorting[at], out[count, 0], out[count, 1] = sorting[at - 1], at, 0
                at, count = at - 1, count + 1
            sorting[at] = moving
        if counts_only:
            counts[i], count = count, 0
        elif count:
            out[count - 1, 1] = 1
    return lengths if counts_only else swaps[:count]
