"""Look for rows that are nearly dependent, the smallest sets first, with a bounded effort."""

import random
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.linear_algebra.approximate import Floats
from graywalk.arrangements.linear_algebra.exact import ExactAlgebra
from graywalk.arrangements.linear_algebra.interface import Vector

OWN_NOISE = 4e-15  # a residual that our own floats may give to a true coincidence

_EFFORT = 3_000_000  # entries projected, about a third of a second
_OVERHEAD = 1_500  # what one restriction or one find costs, in entries
_OWN_ROUNDING = 1e-15


class Coincidence(NamedTuple):
    """Rows that are dependent, up to `residual` on unit normals."""

    rows: list[int]
    residual: float

    def is_exact(self, normals: Sequence[Vector]) -> bool:
        return ExactAlgebra([normals[row] for row in self.rows]).rank < len(self.rows)


class _Restriction(NamedTuple):
    flat: list[int]
    rows: NDArray[np.intp]
    vectors: Floats
    errors: Floats


def near_coincidences(units: Floats, errors: Floats) -> Iterator[Coincidence]:
    """Those that moving each unit normal by its error might make exact."""
    draw = random.Random(0).random
    probe = np.array([draw() - 0.5 for _ in range(units.shape[1])])
    whole = _Restriction([], np.arange(len(units)), units, errors + _OWN_ROUNDING)
    queue, effort = deque([iter([whole])]), 0
    while queue:
        for one in queue.popleft():
            for found in _nearly_parallel(one, probe):
                effort += _OVERHEAD
                yield found
            effort += _OVERHEAD + one.vectors.size
            if effort > _EFFORT:
                return
            if len(one.flat) + 2 < units.shape[1]:
                queue.append(_restrictions(one))


def _nearly_parallel(one: _Restriction, probe: Floats) -> Iterator[Coincidence]:
    lengths = np.linalg.norm(one.vectors, axis=1)
    units, slack = one.vectors / lengths[:, None], one.errors / lengths
    order = np.argsort(np.abs(units @ probe))
    for shift in (1, 2):
        i, j = order[shift:], order[:-shift]
        apart = np.minimum(*(np.linalg.norm(units[i] + s * units[j], axis=1) for s in (1, -1)))
        for k in np.flatnonzero(apart < slack[i] + slack[j]):
            rows = sorted([*one.flat, int(one.rows[i[k]]), int(one.rows[j[k]])])
            yield Coincidence(rows, float(apart[k] * min(lengths[i[k]], lengths[j[k]])))


def _restrictions(one: _Restriction) -> Iterator[_Restriction]:
    """The earlier rows, restricted to each row in turn."""
    for k in range(2, len(one.rows)):
        shares = one.vectors[:k] @ one.vectors[k] / (one.vectors[k] @ one.vectors[k])
        vectors = one.vectors[:k] - np.outer(shares, one.vectors[k])
        errors = one.errors[:k] + np.abs(shares) * one.errors[k]
        kept = np.linalg.norm(vectors, axis=1) > 2 * errors
        flat = [*one.flat, int(one.rows[k])]
        yield _Restriction(flat, one.rows[:k][kept], vectors[kept], errors[kept])
