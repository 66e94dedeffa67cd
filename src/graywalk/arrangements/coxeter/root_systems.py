"""The roots of a Coxeter type in Euclidean space, and how its simple reflections permute them."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.arrangements.coxeter import types as coxeter

_FIRST_OF_E = [0.5, *[-0.5] * 6, 0.5], [1, 1, *[0] * 6]
_SIMPLE = {
    "F": [[0, 1, -1, 0], [0, 0, 1, -1], [0, 0, 0, 1], [0.5, -0.5, -0.5, -0.5]],
    "G": [[1, -1, 0], [-2, 1, 1]],
}


class RootSystem:
    """The simple roots come first, and then the other positive ones, factor by factor.

    A *signed root* is twice the number of a positive root, plus 1 for its negative.
    """

    def __init__(self, name: str) -> None:
        factors = coxeter.factors(name)
        self.rank = sum(rank for _, rank, _ in factors)
        limits.REFLECTIONS.check(self.rank, name)
        self.name = "x".join(coxeter.name_of(*factor) for factor in factors)
        self.order = math.prod(coxeter.group_order(*factor) for factor in factors)
        self._blocks = [_positive_roots(*factor) for factor in factors]
        limits.ROOTS.check(sum(map(len, self._blocks)), name)
        self._ranks = [rank for _, rank, _ in factors]
        self._is_exact = [letter not in "HI" for letter, _, _ in factors]
        self._is_supersolvable = all(
            letter in "ABC" or rank <= 2 + (letter == "D") for letter, rank, _ in factors
        )
        self.tower = [
            sum(self._ranks[:k]) + simple
            for k, (letter, rank, _) in enumerate(factors)
            for simple in _tower(letter, rank)
        ]
        """The simple reflections, so that each is a leaf among those before and adds few cosets."""

    def _joined(self, blocks: list[NDArray[Any]]) -> NDArray[Any]:
        columns, before, padded = sum(block.shape[1] for block in blocks), 0, []
        for block in blocks:
            padded.append(np.zeros((len(block), columns), block.dtype))
            padded[-1][:, before : (before := before + block.shape[1])] = block
        simple, others = zip(*(np.split(rows, [rank]) for rows, rank in zip(padded, self._ranks)))
        return np.vstack([*simple, *others])

    @cached_property
    def vectors(self) -> NDArray[np.float64]:
        return self._joined(self._blocks)

    @cached_property
    def roots(self) -> tuple[tuple[Any, ...], ...]:
        """Exact, except in types H and I."""
        exact = np.vectorize(lambda x: Fraction(x) if x % 1 else int(x), [object])
        blocks = [exact(b) if e else b.astype(object) for b, e in zip(self._blocks, self._is_exact)]
        return tuple(map(tuple, self._joined(blocks).tolist()))

    @cached_property
    def reflections(self) -> NDArray[np.intp]:
        """The image of each signed root under each simple reflection.

        Roots are told apart by their heights in a direction that is in general position.
        """
        signed = np.stack([self.vectors, -self.vectors], axis=1).reshape(2 * len(self.vectors), -1)
        direction = np.random.default_rng(0).normal(size=signed.shape[1])
        ranked = np.argsort(heights := signed @ direction)
        assert np.diff(heights[ranked]).min() > 1e-12
        images = np.empty((self.rank, len(signed)), np.intp)
        for row, simple in zip(images, self.vectors):
            mirrored = direction - 2 * (direction @ simple) / (simple @ simple) * simple
            row[np.argsort(signed @ mirrored)] = ranked
        return images

    @cached_property
    def levels(self) -> NDArray[np.intp] | None:
        """If it is supersolvable, how far along the `tower` each positive root is first spanned."""
        if not self._is_supersolvable:
            return None
        coefficients = self.vectors @ np.linalg.pinv(self.vectors[: self.rank])
        # A coefficient that is not 0 is at least 1.
        return ((coefficients[:, self.tower] > 0.5) * np.arange(self.rank)).max(axis=1)  # type: ignore[no-any-return]

    @cached_property
    def heights(self) -> NDArray[np.float64]:
        """Of each positive root, the sum of its coefficients in the basis of simple ones."""
        heights = self.vectors @ np.linalg.pinv(self.vectors[: self.rank]).sum(axis=1)
        return heights.round() if all(self._is_exact) else heights  # type: ignore[no-any-return]

    @cached_property
    def diagram(self) -> tuple[NDArray[np.intc], NDArray[Any]]:
        """The neighbours and weights for `engine/output/numbers_game.py`."""
        products = self.vectors[: self.rank] @ self.vectors[: self.rank].T
        table = np.pad(-2 * products / products.diagonal()[:, None], ((0, 0), (0, 3)))
        table[table < 0.5] = 0  # a bond has a weight of at least 1
        is_spare = np.arange(self.rank + 3) >= self.rank
        neighbours = np.argsort(-table - is_spare / 2, axis=1, kind="stable")[:, :3]
        weights = np.take_along_axis(table, neighbours, axis=1)
        weights = weights.round().astype(np.longlong) if all(self._is_exact) else weights
        return np.ascontiguousarray(neighbours, np.intc), np.ascontiguousarray(weights)


def _positive_roots(letter: str, rank: int, bonds: coxeter.Bonds) -> NDArray[np.float64]:
    if letter in "HI" and rank == 2:
        order = bonds.get((0, 1), 2)
        turns = np.column_stack([np.arange(order), np.arange(order)[::-1]]).ravel()[:order]
        roots = np.column_stack([np.cos(turns * np.pi / order), np.sin(turns * np.pi / order)])
    else:
        cartan = coxeter.cartan_matrix(letter, rank, bonds)
        roots = coxeter.positive_roots(cartan) @ _simple_roots(letter, rank, cartan)
    return np.where(np.abs(roots) < 1e-12, 0.0, roots)


def _simple_roots(letter: str, rank: int, cartan: NDArray[Any]) -> NDArray[Any]:
    """Bourbaki's, or in type H, unit vectors."""
    if letter in "FGH":
        return np.linalg.cholesky(cartan / 2) if letter == "H" else np.array(_SIMPLE[letter], float)
    axes = np.eye(8 if letter == "E" else rank + (letter == "A"))
    path = axes[:-1] - axes[1:]
    if letter in "AE":
        return path if letter == "A" else np.vstack([*_FIRST_OF_E, -path])[:rank]
    last = axes[-1] + axes[-2] if letter == "D" else axes[-1] * (1 + (letter == "C"))
    return np.vstack([path, last])


def _tower(letter: str, rank: int) -> list[int]:
    if letter in "BC":
        return list(range(rank))[::-1]
    if letter == "D" and rank > 2:
        return [rank - 1, rank - 3, rank - 2, *range(rank - 4, -1, -1)]
    first = {"E": [1, 3, 2, 4, 0], "F": [1, 2, 0]}.get(letter, [])
    return [*first, *range(len(first), rank)]
