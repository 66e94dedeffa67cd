"""The polyhedron in which a network's regions are sought, in the coordinates of the kernels."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.numbers import is_algebraic
from graywalk.arrangements.shapes.double_description import Exact
from graywalk.errors import InputError, brief
from graywalk.networks.affine import Affine, Floats, Integers, flint_matrix, over_one_denominator
from graywalk.networks.network import Network


class Domain:
    """Its inequalities are open. Those on one coordinate are in `lower` and `upper`, and `held`
    has the coordinates that are fixed. Each other one is a row (a, b) of `slanted`, for a·x + b >
    0.

    The kernels work in the *chart* x = centre + radius · y, which takes a box to the cube from -1
    to 1. Its coordinates are the `columns`. They are the `free` ones, less any that are needless,
    since the network and the polyhedron stay the same along a line. Those are held at 0.
    """

    def __init__(self, network: Network, polyhedron: MatrixHyperplanes | None) -> None:
        self.dimension, self._first = network.inputs, network.layers[0].affine
        self.held = (
            {k: _exact(x, "the box") for k, x in polyhedron.held.items()} if polyhedron else {}
        )
        self.lower: dict[int, Fraction] = {}
        self.upper: dict[int, Fraction] = {}
        self.slanted: list[list[Fraction]] = []
        self.is_plainly_empty = False
        if polyhedron is not None:
            offsets, matrix = polyhedron.offsets or [0] * polyhedron.width, polyhedron.matrix
            for row, offset, place in zip(matrix.rows, offsets, matrix.places):
                self._add(
                    {k: _exact(x, place) for k, x in enumerate(row) if x}, _exact(offset, place)
                )
        self.free = [k for k in range(self.dimension) if k not in self.held]
        self.is_boxed = all(k in self.lower and k in self.upper for k in self.free)
        self.columns = self.free if self.is_boxed else self._needed_columns()
        self.centre = [self.held.get(k, Fraction(0)) for k in range(self.dimension)]
        self.radius = [Fraction(1)] * len(self.columns)
        for at, k in enumerate(self.columns):
            if k in self.lower and k in self.upper:
                self.radius[at] = (self.upper[k] - self.lower[k]) / 2
                self.centre[k] = self.lower[k] + self.radius[at]
                self.is_plainly_empty |= self.radius[at] <= 0
            else:
                self.centre[k] = self.lower.get(k, self.upper.get(k, Fraction(0)))
        self.float_centre, self.float_radius = _floats(self.centre), _floats(self.radius)

    def _add(self, normal: dict[int, Fraction], offset: Fraction) -> None:
        if not (normal or offset):
            return  # a zero row that was kept counts as positive
        offset -= sum(normal.pop(k) * x for k, x in self.held.items() if k in normal)
        if len(normal) > 1:
            self.slanted.append(
                [*(normal.get(k, Fraction(0)) for k in range(self.dimension)), -offset]
            )
        elif normal:
            ((k, factor),) = normal.items()
            bounds, tighter = (self.lower, max) if factor > 0 else (self.upper, min)
            bounds[k] = tighter(bounds.get(k, offset / factor), offset / factor)
        else:
            self.is_plainly_empty |= offset >= 0

    def _needed_columns(self) -> list[int]:
        loose = [k for k in self.free if k not in self.lower and k not in self.upper]
        rows = np.vstack([self._first.exact[0], self.slanted_map.exact[0]])[:, loose]
        needless = set(loose) - {loose[k] for k in independent_columns(rows)}
        return [k for k in self.free if k not in needless]

    @cached_property
    def slanted_map(self) -> Affine:
        rows = np.array(self.slanted, object).reshape(-1, self.dimension + 1)
        return Affine(rows, "the polyhedron (within)")

    @cached_property
    def _exact_chart(self) -> tuple[Integers, Integers, int]:
        """The numerators of the radii, those of the centre and then of 1, and their denominator."""
        tops, over = over_one_denominator(np.array([*self.radius, *self.centre, 1], object))
        return tops[: len(self.radius)], tops[len(self.radius) :], over

    def in_chart(self, rows: Integers) -> tuple[Integers, int]:
        """Some forms of x as forms of y, and a factor by which that has multiplied them."""
        radius, centre, over = self._exact_chart
        return np.column_stack([rows[:, self.columns] * radius, rows @ centre]), over

    @property
    def quantum(self) -> float:
        return 1 / self._exact_chart[2]

    @property
    def slanted_walls(self) -> list[Exact]:
        """As forms of y, like the next."""
        return self.in_chart(self.slanted_map.exact[0])[0].tolist() if self.slanted else []

    @property
    def all_walls(self) -> list[Exact]:
        """The first is the one at infinity."""
        size = len(self.columns)
        walls = [[0] * size + [1]]
        for at, k in enumerate(self.columns):
            for sign, bounds in ((1, self.lower), (-1, self.upper)):
                if k in bounds:
                    walls.append([0] * size + [int(k in self.lower and k in self.upper)])
                    walls[-1][at] = sign
        return walls + self.slanted_walls

    def exact_point(self, y: Sequence[Any]) -> tuple[Fraction, ...]:
        """The user's coordinates of a point of the chart, in homogeneous ones."""
        point = list(self.centre)
        for k, radius, coordinate in zip(self.columns, self.radius, y):
            point[k] += radius * coordinate / y[-1]
        return tuple(point)

    def float_points(self, y: Floats) -> Floats:
        """Likewise, for a row each."""
        points = np.tile(self.float_centre, (len(y), 1))
        with np.errstate(all="ignore"):
            points[:, self.columns] += self.float_radius * (y[:, :-1] / y[:, -1:])
        return points

    def inequalities(self) -> list[list[Fraction]]:
        """Rows like those of `slanted` for all of them."""
        rows = []
        for sign, bounds in ((1, self.lower), (-1, self.upper)):
            for k, bound in bounds.items():
                rows.append([Fraction(0)] * self.dimension + [-sign * bound])
                rows[-1][k] += sign
        return rows + self.slanted


def independent_columns(rows: Integers) -> list[int]:
    """Each that is no combination of the earlier ones."""
    echelon, _, rank = flint_matrix(rows).rref()
    return [next(k for k in range(rows.shape[1]) if echelon[row, k]) for row in range(rank)]


def _exact(number: Any, place: str) -> Fraction:
    """A decimal stands for the nearest double here, as a weight does."""
    if is_algebraic(number):
        raise InputError(f"{place}: {brief(number)} is irrational; give a fraction or a float")
    if isinstance(number, Decimal) and math.isfinite(float(number)):
        return Fraction(float(number))
    return Fraction(number)


def _floats(numbers: list[Fraction]) -> Floats:
    try:
        floats = np.array(list(map(float, numbers)))
    except OverflowError:
        raise InputError("the polyhedron (within) has a bound too large for a float") from None
    if any(x and abs(rounded) < np.finfo(float).tiny for x, rounded in zip(numbers, floats)):
        raise InputError("the polyhedron (within) has a bound too near to 0 or to another")
    return floats
