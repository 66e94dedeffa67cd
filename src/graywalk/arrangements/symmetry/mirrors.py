"""The mirror of a reflection that permutes an arrangement, exactly if the normals are exact."""

from typing import Any

import numpy as np

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.linear_algebra.approximate import Floats, unit_rows
from graywalk.arrangements.linear_algebra.echelon import null_space
from graywalk.arrangements.linear_algebra.exact import quotient
from graywalk.arrangements.symmetry.planes import Position
from graywalk.arrangements.symmetry.reflections import SLACK, negated
from graywalk.arrangements.symmetry.search import Permutation

_MARGIN = 30  # an inexact mirror must be this much better than the tolerance


class Mirrors:
    """The floats of `position` choose some planes, and a relation among them gives the mirror."""

    def __init__(self, hyperplanes: Hyperplanes, position: Position) -> None:
        normals, columns = [hyperplanes.normals[p] for p in hyperplanes.planes], hyperplanes.columns
        self._vectors, self._gap = position.vectors, SLACK * position.gap
        self._tolerance = hyperplanes.tolerance
        self._normals: Any = [[normal.get(k, 0) for k in range(columns)] for normal in normals]
        if self._tolerance:
            self._normals = unit_rows(normals, columns).tolist()

    def normal(self, reflection: Permutation, root: Floats) -> list[Any] | None:
        """The one that points the way of `root`, or None if it is irrational or poorly known.

        It lies in the span of any normal that moves and its image. If it is no normal itself, it is
        where two such spans meet, or else it is found from the normals that stay.
        """
        vectors, count = self._vectors, len(self._vectors)
        products, images = vectors @ root, reflection[:count] % count
        first = int([*negated(reflection), np.abs(products).argmax()][0])
        side, second = (1 if products[first] > 0 else -1), int(images[first])
        if first == second:
            return [side * entry for entry in self._normals[first]]
        span, moves = np.linalg.qr(vectors[[first, second]].T)[0], images != np.arange(count)
        away = moves * np.linalg.norm(vectors - vectors @ span @ span.T, axis=1)
        if away.max() > self._gap:
            third = int(away.argmax())
            ratio = self._ratio([first, second, third, int(images[third])])
        elif np.count_nonzero(vectors[:, vectors[first] != 0].any(axis=1)) == 1:
            ratio = -1 if reflection[first] < count else 1  # any will do for factors of rank 1
        else:
            # This gives the sum of the two normals, which stays. The mirror is their difference.
            ratio = -self._ratio([first, second, *self._basis(np.flatnonzero(~moves))])
        pairs = zip(self._normals[first], self._normals[second])
        return [side * (a + ratio * b) for a, b in pairs] if ratio else None

    def _basis(self, planes: Any) -> list[int]:
        from scipy.linalg import qr

        if not len(planes):
            return []
        triangle, pivots = qr(self._vectors[planes].T, mode="r", pivoting=True)
        return list(planes[pivots[: np.count_nonzero(np.abs(triangle.diagonal()) > self._gap)]])

    def _ratio(self, planes: list[int]) -> Any:
        """The second weight over the first in the one relation among these normals, or else 0."""
        rows = [self._normals[plane] for plane in planes]
        if self._tolerance:
            left, sizes, _ = np.linalg.svd(rows)
            following, least = np.append(sizes, [0] * len(rows))[len(rows) - 2 : len(rows)]
            # The relation's error is about the least singular value over the next.
            room = self._tolerance * following * np.abs(left[:2, -1]).min()
            return float(left[1, -1] / left[0, -1]) if _MARGIN * (least + 2.0**-52) < room else 0
        relations = null_space([dict(enumerate(column)) for column in zip(*rows)], len(rows))
        if len(relations) != 1 or 0 not in relations[0]:
            return 0
        return quotient(relations[0].get(1, 0), relations[0][0])
