"""How many regions a group of symmetries fixes.

It fixes a region just if that meets its fixed space, since the mean of a point's images is fixed.
So they are the regions that the hyperplanes cut there. If the group permutes the normals exactly,
the sum of each orbit of normals stands for its hyperplane on that space.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from graywalk.arrangements.graphs.graph import Graph
from graywalk.arrangements.graphs.graphic import GraphicArrangement
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.linear_algebra.choice import coordinates
from graywalk.arrangements.linear_algebra.exact import ExactAlgebra, are_integers, primitive
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.matrices import Matrix
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.symmetry.planes import images_and_signs
from graywalk.arrangements.symmetry.search import Permutation
from graywalk.arrangements.symmetry.stabiliser_chains import orbit_numbers


class FixedRegions:
    """For the subgroups of the group with these `generators`."""

    def __init__(self, whole: Hyperplanes, generators: Sequence[Permutation]) -> None:
        self._whole, self._generators = whole, generators
        self._normals = [whole.normals[plane] for plane in whole.planes]

    @property
    def can_be_counted(self) -> bool:
        """Not if the normals are inexact, or no rational lengths let the group permute them."""
        is_rational = not self._whole.is_rounded and are_integers(self._normals)
        return is_rational and (self._ends is not None or self._scaled is not None)

    def __call__(self, generators: Sequence[Permutation]) -> int:
        count = len(self._normals)
        orbits = orbit_numbers(np.array(generators))
        if (orbits == np.arange(2 * count)).all():
            return self._whole.count_regions() or 0
        if (orbits[:count] == orbits[count:]).any():  # the fixed space lies in such a hyperplane
            return 0
        if self._ends is not None:
            return self._of_quotient_graph(generators)
        assert self._scaled is not None
        sums = np.zeros((2 * count, self._whole.columns), object)
        np.add.at(sums, orbits, np.vstack([self._scaled, -self._scaled]))
        rows = sums[np.unique(orbits[:count])]
        if not rows.any(axis=1).all():
            return 0
        matrix = Matrix(rows.tolist(), [""] * len(rows), self._whole.columns)
        return (MatrixHyperplanes(matrix, None, 0, False).count_regions() or 0) // (
            1 + self._whole.affine
        )

    @cached_property
    def _ends(self) -> Any:
        """The tail of each point, in a graph whose group comes from maps of its vertices."""
        whole = self._whole
        if not (isinstance(whole, GraphicArrangement) and whole.is_graphic):
            return None
        tails = np.array(whole.ends)[whole.planes].T.ravel()
        for generator in self._generators:
            images = np.arange(whole.columns)
            images[tails] = tails[generator]
            if not np.array_equal(images[tails], tails[generator]):
                return None
        return tails

    def _of_quotient_graph(self, generators: Sequence[Permutation]) -> int:
        """On the fixed space, the vertices of an orbit have one value."""
        images = np.tile(np.arange(self._whole.columns), (len(generators), 1))
        images[:, self._ends] = self._ends[np.array(generators)]
        tails, heads = orbit_numbers(images)[self._ends].reshape(2, -1)
        if (tails == heads).any():
            return 0
        edges = tuple(dict.fromkeys(zip(tails.tolist(), heads.tolist())))
        quotient = GraphicArrangement(Graph((), edges), False)
        return quotient.known_count or quotient.count_regions() or 0

    @cached_property
    def _scaled(self) -> Any:
        """The normals at lengths at which the group permutes them, if there are such."""
        lengths: Sequence[Any] | None = [1] * len(self._normals)
        if not self._are_permuted(lengths):
            lengths = _common_lengths(self._normals, self._generators)
        if lengths is None or not self._are_permuted(lengths):
            return None
        columns = range(self._whole.columns)
        return np.array(
            [[x * own.get(k, 0) for k in columns] for x, own in zip(lengths, self._normals)], object
        )

    def _are_permuted(self, lengths: Any) -> bool:
        """A linear map does it just if a normal's images add nothing to the rank."""
        columns, rows = self._whole.columns, [dict[int, Any]() for _ in self._normals]
        for number, generator in enumerate([np.arange(2 * len(rows)), *self._generators]):
            for row, image, sign in zip(rows, *images_and_signs(generator)):
                for k, x in self._normals[image].items():
                    row[number * columns + k] = sign * lengths[image] * x
        return (
            ExactAlgebra(list(map(primitive, rows))).rank == self._whole.rank + self._whole.affine
        )


def _common_lengths(normals: list[Vector], generators: Sequence[Permutation]) -> list[int] | None:
    """A guess, which is right for an arrangement that is no product, if any lengths are."""
    stretches = [_stretches(normals, generator) for generator in generators]
    if not all(stretches):
        return None
    lengths: dict[int, Fraction] = {}
    for first in range(len(normals)):
        orbit = [] if first in lengths else [first]
        lengths.setdefault(first, Fraction(1))
        for plane in orbit:
            for generator, own in zip(generators, stretches):
                if (image := int(generator[plane]) % len(normals)) not in lengths:
                    lengths[image] = lengths[plane] * own[plane]
                    orbit.append(image)
    common = math.lcm(*(length.denominator for length in lengths.values()))
    return [int(lengths[plane] * common) for plane in range(len(normals))]


def _stretches(normals: list[Vector], generator: Permutation) -> list[Fraction]:
    """Its map of finite order takes each normal to this multiple of its image. Empty if irrational.

    In their first bases, the normals and their images differ by factors on the rows and columns.
    """
    from flint import fmpz

    images, signs = images_and_signs(generator)
    moved = [{k: s * x for k, x in normals[i].items()} for i, s in zip(images, signs)]
    own, other = (coordinates(rows, range(len(rows))) for rows in (normals, moved))
    of_columns, stretches = {0: Fraction(1)}, dict[int, Fraction]()
    for _ in own.basis:
        for plane, (a, b) in enumerate(zip(own.rows, other.rows)):
            if plane not in stretches and (known := a.keys() & of_columns.keys()):
                ratios = {
                    k: Fraction(a[k] * own.factors[plane], b[k] * other.factors[plane]) for k in a
                }
                stretches[plane] = ratios[k := min(known)] * of_columns[k]
                of_columns |= {k: stretches[plane] / ratio for k, ratio in ratios.items()}
    if len(stretches) < len(normals):
        return []
    cycle = [0]
    while images[cycle[-1]]:
        cycle.append(images[cycle[-1]])
    around = math.prod(stretches[plane] for plane in cycle)
    root = Fraction(*(int(fmpz(x).root(len(cycle))) for x in around.as_integer_ratio()))
    return [stretches[plane] / root for plane in range(len(normals))] * (
        root ** len(cycle) == around
    )
