"""Coordinates in which every symmetry keeps angles.

A symmetry may scale each normal differently. *Radial isotropic position* removes that freedom: the
normals are unit vectors, and the sum of their outer products is a multiple of the identity. For an
arrangement that is no product, the position is unique up to a rotation, so a symmetry is one
(Forster, "A linear lower bound on the unbounded error probabilistic communication complexity",
2002). It exists unless a flat of rank k has k/d or more of the hyperplanes, where d is the whole
rank.
"""

from collections.abc import Iterator

import numpy as np

from graywalk.arrangements.linear_algebra.approximate import Floats

_SETTLED = 1e-13  # the relative change of any length in a round: some hundred roundings
_MOST_ROUNDS = 2_000
_MOST_STRETCH = 1e10  # between two normals in all rounds together, past which they are collapsing


def factors(unit: Floats) -> Iterator[list[int]]:
    """The planes of each factor of a product, given their coordinates in a basis among them."""
    used = unit != 0
    left = np.ones(len(used), bool)
    while left.any():
        planes = np.arange(len(used)) == left.argmax()
        while ((grown := used[:, used[planes].any(axis=0)].any(axis=1)) != planes).any():
            planes = grown
        left &= ~planes
        yield np.flatnonzero(planes).tolist()


def positioned(unit: Floats, given: Floats) -> Floats:
    """Unit normals, with each factor in coordinates of its own.

    `unit` is as in an `Echelon`. Where a factor has no such position, the lengths of the `given`
    normals stand in, and only the symmetries that keep those lengths keep angles.
    """
    vectors = np.zeros(unit.shape)
    for planes in factors(unit):
        columns = np.flatnonzero(unit[planes].any(axis=0))
        cells = np.ix_(np.array(planes), columns)
        plain = np.linalg.svd(given[planes], full_matrices=False)[0][:, : len(columns)]
        if not np.linalg.norm(plain, axis=1).all():  # the longest normals have drowned one
            plain = unit[cells]
        found = _radial_isotropic(unit[cells])
        vectors[cells] = _unit_length(plain) if found is None else found
    return vectors


def _unit_length(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)  # type: ignore[no-any-return]


def _radial_isotropic(vectors: Floats) -> Floats | None:
    """Make the rows unit vectors and the columns orthonormal in turn, until both hold."""
    stretch = np.ones(len(vectors))
    for _ in range(_MOST_ROUNDS):
        vectors = np.linalg.qr(_unit_length(vectors))[0]
        lengths = np.linalg.norm(vectors, axis=1)
        if np.ptp(lengths) < _SETTLED * lengths.max():
            return _unit_length(vectors)
        stretch *= lengths / lengths.mean()
        if not stretch.max() < _MOST_STRETCH * stretch.min():
            break
    return None
