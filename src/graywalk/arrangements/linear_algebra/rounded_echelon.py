"""The echelon of inexact normals. A coincidence is judged by how far they would have to move."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from graywalk.arrangements.linear_algebra.approximate import ApproximateAlgebra, Floats, Tolerance
from graywalk.arrangements.linear_algebra.echelon import Echelon


class RoundedEchelon(Echelon):
    """Plane k is the row `rows[k]` of `algebra`."""

    rounding = 0.0

    def __init__(self, algebra: ApproximateAlgebra, rows: Sequence[int]) -> None:
        super().__init__()
        self.algebra, self.rows = algebra, np.array(rows)
        self.normals = np.array([algebra.normals[row] for row in rows])
        self.basis = self._independent_from_the_top()
        self._axes = np.linalg.pinv(self.normals[self.basis])
        products = self.normals @ self._axes
        for axis, column in enumerate(products.T):
            column[self.basis[axis] + 1 :] = 0
            column[self._lie_on(np.delete(self.basis, axis), self._axes[:, axis])] = 0
        self._scale(products, Tolerance(algebra.tolerance, algebra.clearly_apart))

    def _scale(self, products: Floats, tolerance: Tolerance) -> None:
        """Set `unit`, `zero` and `clear` from the normals' products with the axes."""
        self._largest = np.abs(products).max(axis=1)
        self.unit = products / self._largest[:, None]
        longest, scales = max(map(math.hypot, *self._axes.tolist())), self._largest.tolist()
        self.zero = tolerance.zero / (max(scales) * len(self.basis))
        self.clear = tolerance.worth_checking * longest / min(scales)

    def _independent_from_the_top(self) -> Any:
        basis: list[int] = []
        rest = self.normals
        for plane in reversed(range(len(rest))):
            if len(basis) == rest.shape[1]:
                break
            length = np.linalg.norm(rest[plane])
            if length > self.algebra.tolerance and not self.are_dependent([*basis, plane]):
                basis.append(plane)
                rest = rest - np.outer(rest @ rest[plane], rest[plane]) / length**2
        return np.array(basis, np.intc)

    def _lie_on(self, walls: Any, point: Floats) -> Any:
        """Which planes pass through a point of these walls, if the walls may move as well."""
        shares = self.normals @ np.linalg.pinv(self.normals[walls], self.algebra.clearly_apart)
        residuals = np.abs(self.normals @ point) / np.linalg.norm(point)
        residuals /= np.maximum(1, np.linalg.norm(shares, axis=1))
        for plane in np.flatnonzero(residuals <= self.algebra.clearly_apart):
            self.algebra.vanishes(residuals[plane], self.rows[[*walls, plane]])
        return residuals <= self.algebra.tolerance

    def of_some(self, planes: Sequence[int]) -> "RoundedEchelon":
        return RoundedEchelon(self.algebra, self.rows[list(planes)].tolist())

    def points(self, columns: int) -> Floats:
        return np.transpose(self.algebra.to_given @ self._axes * self._largest[self.basis])

    def values_on_ray(self, walls: Sequence[int], dimension: int) -> Floats:
        span = np.linalg.qr(self._axes[:, :dimension])[0]
        point = span @ np.linalg.svd(self.normals[list(walls)] @ span)[2][-1]
        values = self.normals @ point / self._largest
        values[self._lie_on([*walls, *self.basis[dimension:]], point)] = 0
        return values / np.abs(values[self.basis]).sum()  # type: ignore[no-any-return]

    def are_dependent(self, planes: Sequence[int]) -> bool:
        least = np.linalg.svd(self.normals[list(planes)], compute_uv=False)[-1]
        return self.algebra.vanishes(least, self.rows[list(planes)])

    def has_point(self, signs: Mapping[int, int], suspects: Sequence[int]) -> bool:
        return bool(self._remembered(self._has_room, tuple(signs.items()), "room"))

    def _has_room(self, signs: Sequence[tuple[int, int]], _: str) -> bool:
        """The widest ball in the cone is as wide as the shortest mean of its inward normals."""
        from scipy.optimize import nnls

        inward = np.array([sign * self.normals[plane] for plane, sign in signs])
        target = np.eye(inward.shape[1] + 1)[-1]
        weights = nnls(np.vstack([inward.T, np.ones(len(signs))]), target, maxiter=10**5)[0]
        room = float(np.linalg.norm(weights @ inward) / weights.sum())
        planes = [plane for (plane, _), weight in zip(signs, weights) if weight]
        return not self.algebra.vanishes(room, self.rows[planes])
