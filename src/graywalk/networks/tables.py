"""What the kernels need of a network in a domain, and the choice between their two rules."""

from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.shapes.double_description import Exact, Ray, lines_and_rays
from graywalk.engine import options
from graywalk.engine.cones.networks import UNITS_AT_ONCE
from graywalk.errors import LimitError
from graywalk.networks.affine import Floats
from graywalk.networks.domain import Domain, independent_columns
from graywalk.networks.network import Network

_EPSILON = 2.0**-53
_ROUNDED_UP, _UNDERFLOW = 1.01, 1e-280  # as in the kernel's forms.py
_ROUNDINGS_OF_A_TERM = 6  # a weight, a number of the chart and their product, and three to spare
# The dimensions up to which corners are quicker than programs, by benchmarks/networks.py. Without a
# box, a program needs exact arithmetic to prove that a unit does not cut a cell.
_CORNERS_IN_A_BOX, _CORNERS_WITHOUT_ONE = 8, 16


class LayerTable(NamedTuple):
    """As the kernel's `Forms` describes it. The units are in reverse, and padded."""

    width: int
    words: int
    first_word: int
    quantum: float
    is_leaky: bool
    is_homogeneous: bool
    weights: Floats
    magnitudes: Floats
    biases: Floats
    slopes: Floats
    leaders: NDArray[np.intc]
    copy_signs: NDArray[np.int8]


class Tables:
    """`exact_walls` are the polyhedron's. They are the first `own_walls`, and the pivots follow.

    `exact_rays` are those that the rule of corners starts from, or None for the rule of programs.
    `plane_of` has the plane of each unit, and `work` is about the cost of a cell.
    """

    def __init__(self, network: Network, domain: Domain) -> None:
        self.network, self.domain = network, domain
        self.columns, self.units = len(domain.columns) + 1, network.width
        self.is_bounded = domain.is_boxed
        words = [max(1, -(-layer.width // 64)) for layer in network.layers]
        self.planes = 64 * sum(words)
        self.layers = self._layer_tables(words)
        self.plane_of = np.concatenate(
            [64 * own.first_word + np.arange(own.width)[::-1] for own in self.layers]
        )
        self.work = self.columns * sum(own.weights.size + own.width for own in self.layers) + 1
        self.first_forms = self._first_forms()
        self.pivots: list[int] = []
        self.exact_rays: list[Ray] | None = None
        self._options = options.current()
        most = _CORNERS_IN_A_BOX if domain.is_boxed else _CORNERS_WITHOUT_ONE
        if (self._options.rule or ("rays" if self.columns - 1 <= most else "tableau")) == "rays":
            with suppress(LimitError):  # too many corners
                self._start_from_corners()
        if self.exact_rays is None:
            self.exact_walls = domain.slanted_walls if domain.is_boxed else domain.all_walls
        self.own_walls = len(self.exact_walls)
        self._describe_walls()

    def _layer_tables(self, words: list[int]) -> list[LayerTable]:
        tables, quantum = [], self.domain.quantum
        is_homogeneous = not any(self.domain.held.values())
        for number, layer in enumerate(self.network.layers):
            rows, width = layer.affine.floats[::-1], layer.width
            padded = -(-width // UNITS_AT_ONCE) * UNITS_AT_ONCE
            # A row for each input, from the last, and then the biases and the slopes.
            entries = np.zeros((rows.shape[1] + 1 if number else 2, padded))
            entries[-2, :width], entries[-1, :width] = rows[:, -1], layer.slopes[::-1]
            if number:
                entries[:-2, :width] = rows[:, -2::-1].T
            quantum = quantum and quantum * layer.affine.quantum
            is_homogeneous = is_homogeneous and not rows[:, -1].any()
            leaders, signs = layer.copies
            tables.append(
                LayerTable(
                    width=width,
                    words=words[number],
                    first_word=sum(words[number + 1 :]),
                    quantum=quantum,
                    is_leaky=layer.is_leaky,
                    is_homogeneous=is_homogeneous,
                    weights=entries[:-2],
                    magnitudes=np.abs(entries[:-2]),
                    biases=entries[-2],
                    slopes=entries[-1],
                    leaders=np.intc(width - 1) - leaders[::-1],
                    copy_signs=signs[::-1].copy(),
                )
            )
            if quantum and layer.is_leaky:
                quantum *= 1 / layer.exact_slopes[1]
        return tables

    def _first_forms(self) -> Floats:
        """The first layer's forms in the chart, then their sizes and errors, by lemma 15."""
        rows, domain = self.network.layers[0].affine.floats[::-1], self.domain
        padded = np.zeros((self.columns + 2, len(self.layers[0].biases)))
        own, centre = padded[:, : len(rows)], np.append(domain.float_centre, 1)
        with np.errstate(all="ignore"):  # an overflow leaves every sign to exact arithmetic
            own[:-3], own[-3] = (rows[:, domain.columns] * domain.float_radius).T, rows @ centre
            sizes = np.abs(own[:-2]).sum(axis=0)
            of_entries = _ROUNDINGS_OF_A_TERM * sizes + (len(centre) + _ROUNDINGS_OF_A_TERM) * (
                np.abs(rows) @ np.abs(centre)
            )
            own[-2] = _ROUNDED_UP * sizes
            own[-1] = _ROUNDED_UP * _EPSILON * (of_entries + (self.columns + 2) * sizes)
        padded[-1] += _UNDERFLOW
        return padded

    @cached_property
    def exact_first_forms(self) -> tuple[Any, int]:
        """Their numerators, with the units in the user's order, and their denominator."""
        tops, over = self.network.layers[0].affine.exact
        forms, factor = self.domain.in_chart(tops)
        return forms, over * factor

    def _start_from_corners(self) -> None:
        """With its pivots positive, a polyhedron holds no line. Each then has one ray off it."""
        walls, units = self.domain.all_walls, []
        if not self.domain.is_boxed:
            rows = np.vstack([np.array(walls, object), self.exact_first_forms[0]])
            units = [k - len(walls) for k in independent_columns(rows.T) if k >= len(walls)]
        pivots = [self.exact_first_forms[0][unit].tolist() for unit in units]
        _, rays = lines_and_rays(walls + pivots, self.columns)
        on_all = ((1 << len(pivots)) - 1) << len(walls)
        self.exact_rays = [ray for ray in rays if ray.tight & on_all == on_all]
        self._inner_rays = len(self.exact_rays)
        for wall in range(len(walls), len(walls) + len(pivots)):
            direction, tight = next(ray for ray in rays if not ray.tight >> wall & 1)
            self.exact_rays += Ray(direction, tight), Ray([-x for x in direction], tight)
        self.exact_walls, self.pivots = walls, [self.layers[0].width - 1 - unit for unit in units]

    def _describe_walls(self) -> None:
        rows, names = list(self.exact_walls), [(~k, 1) for k in range(self.own_walls)]
        for place in self.pivots:
            rows.append(self.exact_first_forms[0][-1 - place].tolist())
            names.append((64 * self.layers[0].first_word + place, 0))
        sizes = [sum(map(abs, row)) * 101 // 100 + 1 for row in rows]
        normals = [[x / size for x in row] for row, size in zip(rows, sizes)]
        self.normals = np.array(normals).reshape(len(rows), self.columns)
        self.walls = [(*name, 2 * _EPSILON, 1 / size) for name, size in zip(names, sizes)]
        self.rays = [(scaled(direction), tight) for direction, tight in self.exact_rays or ()]

    @property
    def has_no_interior(self) -> bool:
        """For the rule of corners, whether all rays lie on one wall of the polyhedron."""
        assert self.exact_rays is not None
        common = (1 << self.own_walls) - 1
        for ray in self.exact_rays[: self._inner_rays]:
            common &= ray.tight
        return bool(common)

    def new_rule(self, exact: Any) -> Any:
        kind = ("programs", "ProgramRule") if self.exact_rays is None else ("corners", "CornerRule")
        return self._options.kernel(f"networks.{kind[0]}", kind[1])(
            self, exact, self._options.checked
        )


def scaled(direction: Exact) -> list[float]:
    """To a largest coordinate of 1."""
    largest = max(map(abs, direction))
    return [x / largest for x in direction]
