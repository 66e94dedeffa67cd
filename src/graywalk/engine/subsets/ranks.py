# cython: infer_types=True
"""Rank and unrank many subsets in the order of Eades and McKay, where ranks fit 63 bits.

`sizes[s, t]` is the binomial coefficient C(s + t, s). Inside a list that runs backwards, a rank is
counted from the end, which takes r to size - 1 - r.
"""

from typing import Any

import cython
import numpy as np


def subsets_at(ranks: cython.longlong[::1], sizes: cython.longlong[:, ::1]) -> Any:
    """Each rank must be below the last of `sizes`."""
    found = np.empty((ranks.shape[0], sizes.shape[0] - 1), np.intc)
    out: cython.int[:, ::1] = found
    with cython.nogil:
        for i in range(ranks.shape[0]):
            rank: cython.longlong = ranks[i]
            s: cython.Py_ssize_t = sizes.shape[0] - 1
            t: cython.Py_ssize_t = sizes.shape[1] - 1
            while s and t:
                if rank < sizes[s, t - 1]:
                    t -= 1
                    continue
                rank -= sizes[s, t - 1]
                out[i, s - 1] = s + t - 1
                if rank < sizes[s - 1, t - 1]:
                    rank, s, t = sizes[s - 1, t - 1] - 1 - rank, s - 1, t - 1
                else:
                    out[i, s - 2] = s + t - 2
                    rank, s = rank - sizes[s - 1, t - 1], s - 2
            for k in range(s):
                out[i, k] = k
    return found


def ranks_of(subsets: cython.int[:, ::1], sizes: cython.longlong[:, ::1]) -> Any:
    """Each subset must be strictly increasing, and in range."""
    if subsets.shape[1] != sizes.shape[0] - 1:
        raise ValueError("the subsets have the wrong size")
    found = np.empty(subsets.shape[0], np.longlong)
    out: cython.longlong[::1] = found
    with cython.nogil:
        for i in range(subsets.shape[0]):
            rank: cython.longlong = 0
            heading: cython.longlong = 1
            s: cython.Py_ssize_t = subsets.shape[1]
            while s and subsets[i, s - 1] >= s:
                t: cython.Py_ssize_t = subsets[i, s - 1] + 1 - s  # past all branches 0
                rank += heading * (sizes[s, t - 1] + sizes[s - 1, t - 1])
                if s > 1 and subsets[i, s - 2] == s + t - 2:
                    s -= 2
                else:
                    rank, heading, s = rank - heading, -heading, s - 1
            out[i] = rank
    return found
