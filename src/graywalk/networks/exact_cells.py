"""What a kernel asks in exact arithmetic, when floats leave a sign in doubt."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from graywalk.arrangements.shapes.double_description import Exact
from graywalk.networks.affine import flint_matrix
from graywalk.networks.exact_margins import point_where_positive
from graywalk.networks.tables import Tables, scaled

Walls = Sequence[tuple[int, int]]
"""The name and the sign of each, as in the kernel's `Forms`."""


class ExactCell:
    """For one thread. A cell is known by the kernel's mask, of which earlier layers must be right.

    `_kept[layer]` has the part of the mask that it was made for, and the layer's forms in the
    chart. They are integers, and share a denominator, which a last row has as the form of the
    constant 1.
    """

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._kept: dict[int, tuple[int, Any]] = {}
        self._matrices: dict[int, Any] = {}

    def forms(self, mask: int, number: int) -> Any:
        """As a matrix of FLINT's, with the units in the user's order."""
        own = self._tables.layers[number]
        earlier = mask >> 64 * (own.first_word + own.words)
        if self._kept.get(number, (None,))[0] != earlier:
            if number:
                before = self.forms(mask, number - 1)
                forms = self._matrix(number) * (self._rectifier(mask, number - 1) * before)
            else:
                forms = _with_constant(*self._tables.exact_first_forms)
            self._kept[number] = earlier, forms
        return self._kept[number][1]

    def _matrix(self, number: int) -> Any:
        if number not in self._matrices:
            self._matrices[number] = _with_constant(
                *self._tables.network.layers[number].affine.exact
            )
        return self._matrices[number]

    def _rectifier(self, mask: int, number: int) -> Any:
        from flint import fmpz_mat

        own = self._tables.layers[number]
        slopes, over = self._tables.network.layers[number].exact_slopes
        diagonal, top = fmpz_mat(own.width + 1, own.width + 1), 64 * own.first_word + own.width - 1
        for unit, slope in enumerate(slopes.tolist()):
            diagonal[unit, unit] = slope if mask >> top - unit & 1 else over
        diagonal[own.width, own.width] = over
        return diagonal

    def wall(self, mask: int, name: int) -> Exact:
        """A positive multiple of its form."""
        if name < 0:
            return self._tables.exact_walls[~name]
        layers = self._tables.layers
        number = next(k for k, own in enumerate(layers) if name >= 64 * own.first_word)
        forms, unit = self.forms(mask, number), layers[number].width - 1 - name
        unit += 64 * layers[number].first_word
        return [int(forms[unit, column]) for column in range(self._tables.columns)]

    def _direction(self, mask: int, walls: Walls, ray: int, tight: Sequence[int]) -> Exact:
        known = self._tables.exact_rays or ()
        if ray < len(known):
            return known[ray].direction
        rows = np.array([self.wall(mask, walls[k][0]) for k in tight], object)
        kernel, nullity = flint_matrix(rows).nullspace()
        assert nullity == 1
        direction = [int(kernel[k, 0]) for k in range(self._tables.columns)]
        values = (
            sign * sum(a * x for a, x in zip(self.wall(mask, name), direction))
            for k, (name, sign) in enumerate(walls)
            if k not in tight
        )
        return direction if next(filter(None, values)) > 0 else [-x for x in direction]

    def _signs(self, mask: int, number: int, direction: Exact) -> list[int]:
        values = self.forms(mask, number) * flint_matrix(np.array(direction, object)[:, None])
        return [(value > 0) - (value < 0) for value in values.entries()[-2::-1]]

    def ray(
        self, mask: int, walls: Walls, ray: int, tight: Sequence[int], number: int
    ) -> tuple[list[float], list[int]]:
        """The one on the `tight` walls, and its signs in a layer, in the kernel's order."""
        direction = self._direction(mask, walls, ray, tight)
        return scaled(direction), self._signs(mask, number, direction)

    def confirm_ray(
        self,
        mask: int,
        walls: Walls,
        ray: int,
        tight: Sequence[int],
        number: int,
        point: list[float],
        error: float,
        signs: list[int],
    ) -> None:
        """For the checked mode. Some multiple of the exact ray must be within the error."""
        direction = self._direction(mask, walls, ray, tight)
        least, most = Fraction(0), Fraction(1, max(map(abs, direction)))
        for exact, stored in zip(direction, map(Fraction, point)):
            if exact:
                ends = sorted((stored + side * Fraction(error)) / exact for side in (-1, 1))
                least, most = max(least, ends[0]), min(most, ends[1])
            elif abs(stored) > error:
                most = Fraction(-1)
        if least > most * (1 + Fraction(1, 2**40)):  # which is too little to matter in a bound
            raise AssertionError(
                f"the ray {point} is further than {error} from {scaled(direction)}"
            )
        if signs != self._signs(mask, number, direction):
            raise AssertionError(f"the ray {point} has a wrong sign in layer {number}")

    def point(self, mask: int, walls: Walls) -> list[Fraction] | None:
        """One of the chart that is on the right side of all, and inside the cube."""
        rows = [[sign * x for x in self.wall(mask, name)] for name, sign in walls]
        return point_where_positive(rows, self._tables.columns, self._tables.is_bounded)

    def has_point(self, mask: int, walls: Walls, binding: Sequence[int]) -> bool:
        """If there is none, the few `binding` walls are likely to show it."""
        if 0 < len(binding) < len(walls) and self.point(mask, [walls[k] for k in binding]) is None:
            return False
        return self.point(mask, walls) is not None


def _with_constant(tops: Any, over: int) -> Any:
    constant = np.zeros(tops.shape[1], object)
    constant[-1] = over
    return flint_matrix(np.vstack([tops, constant]))
