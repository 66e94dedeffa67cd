"""Sums over the pairs of a row's entries, for each lane of `searches/questions/weights.py`."""

from typing import Any

import cython
import numpy as np

Entry: Any = cython.fused_type(cython.schar, cython.short, cython.int)


def over_pairs(
    rows: Entry[:, ::1], table: cython.longlong[:, :, ::1], lowest: cython.int, kind: str
) -> Any:
    """For each lane and row, a sum of `table[lane, a - lowest, b - lowest]`.

    The pairs (a, b) are an entry and the next ("open"), also the last and the first ("closed"), an
    entry and any later one ("before"), or two places that hold 1 ("chosen"). `items` has those of
    one row.
    """
    width: cython.Py_ssize_t = rows.shape[1]
    result = np.zeros((table.shape[0], rows.shape[0]), np.longlong)
    sums: cython.longlong[:, ::1] = result
    items: cython.Py_ssize_t[::1] = np.zeros(width + 1, np.intp)
    are_bits: cython.bint = kind == "chosen"
    is_closed: cython.bint = kind == "closed" and width > 0
    are_neighbours: cython.bint = kind in ("open", "closed")
    i: cython.Py_ssize_t
    j: cython.Py_ssize_t
    k: cython.Py_ssize_t
    lane: cython.Py_ssize_t
    with cython.nogil:
        for i in range(rows.shape[0]):
            count: cython.Py_ssize_t = 0
            for k in range(width):
                items[count] = k if are_bits else rows[i, k] - lowest
                count += rows[i, k] if are_bits else 1
            for lane in range(table.shape[0]):
                total: cython.longlong = table[lane, items[count - 1], items[0]] if is_closed else 0
                for k in range(1, count):
                    for j in range(k - 1 if are_neighbours else 0, k):
                        total += table[lane, items[j], items[k]]
                sums[lane, i] = total
    return result
