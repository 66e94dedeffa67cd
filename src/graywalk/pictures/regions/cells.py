"""An arrangement of small rank as cones in space, for the sphere and fan views."""

from collections import Counter
from collections.abc import Iterator
from copy import copy
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.arrangements.linear_algebra.approximate import in_floats
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of, rows_of
from graywalk.code.sign_forms import SignForm
from graywalk.errors import OTHER_VIEW, InputError
from graywalk.families.permutations import permutations, signed_permutations
from graywalk.lattices.lattice import places_of
from graywalk.pictures.labels import MINUS, pair_name, printable
from graywalk.polytopes.zonotopes import positions

Floats = NDArray[np.float64]

_TINY = 1e-7
_SPREADINGS = 4
_WIDE_SQUARE, _CLOSE_SQUARE = 0.85, 0.51  # half the side, over the spread of the crossings


class Wall(NamedTuple):
    """The two regions that it parts, its row of the arrangement, and the rays at its ends."""

    regions: tuple[int, int]
    row: int
    ends: Floats


class Cells:
    """Rank 3 fills space. A plane is put at height 1, and cut off by a box around its crossings.

    `normals` has unit rows, for which `rows` has the user's numbers, and `names` their labels.
    `signs` has a row for each region, and `owner` is its index in the code, or its class's.

    If it `is_part` of an arrangement, the normals of the polyhedron follow, with the sign 1 on
    every region. `rims` are then the walls that have a region on one side only.
    """

    is_distorted = is_stretched = is_part = False

    def __init__(self, family: Family, ranks: range, view: str, needs: str) -> None:
        regions, self.is_affine, self._view = family.regions, False, view
        if regions is not None:
            self.is_affine, self.rank = regions.hyperplanes.affine, regions.hyperplanes.rank
            self.is_part = not regions.hyperplanes.is_whole
            if self.is_part and view != "fan":
                raise InputError(f"the {view} view is of whole arrangements", way_out=OTHER_VIEW)
        else:
            try:
                self.rank = sum(map(bool, family.lattice.congruence.lattice.exponents))
            except InputError:
                cause = f"{family} is no lattice of regions, so it has no {view} view"
                raise InputError(cause, way_out=OTHER_VIEW) from None
        if self.rank not in ranks or (self.is_affine and self.rank > 2):
            kind = "with offsets " if self.is_affine else ""
            raise InputError(
                f"the {view} view cannot show rank {self.rank} {kind}here: {needs}",
                way_out=OTHER_VIEW,
            )
        base, normals, self.signs, self.blocks, self.rows, self.names = (
            _of_words(family) if regions is None else _of_regions(family.base)
        )
        self.owner = _owners(family, base)
        normals = _in_space(normals, self.rank, self.is_affine)
        bounds = normals[len(self.rows) :]
        if self.rank == 3 and len(bounds) > 2 and np.linalg.matrix_rank(bounds) == 3:
            normals, self.rank, self.is_affine = _cross_section(normals, len(self.rows)), 2, True
        try:
            self._cut(normals)
        except InputError:
            if self.rank == 3 or (other := next(self.in_other_coordinates(), None)) is None:
                raise
            vars(self).update(vars(other))

    def in_other_coordinates(self) -> Iterator["Cells"]:
        """For a plane: its lines evenly turned, or else with their commonest directions as axes."""
        linear = self.normals[:, :2]
        turn = np.arctan2(linear[:, 1], linear[:, 0])
        if not self.is_affine:
            half_turns, angles = np.divmod(turn + 1e-12, np.pi)
            distinct, ranks = np.unique(angles.round(12), return_inverse=True)
            turn = np.pi * (half_turns + ranks / max(1, len(distinct)))
            choices = [np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])]
        else:
            common = [a for a, _ in Counter(((turn + 1e-12) % np.pi).round(9)).most_common(3)]
            pairs = combinations(sorted(common if common[1:] else [*common, sum(common) + 1]), 2)
            bases = (np.column_stack([np.cos(pair), np.sin(pair)]) for pair in pairs)
            turned = (np.c_[linear @ np.linalg.inv(basis), self.normals[:, 2]] for basis in bases)
            choices = [_in_space(normals, 2, True) for normals in turned]
        for normals in choices:
            other = copy(self)
            other.is_distorted = True
            try:
                other._cut(normals)
            except InputError:
                continue
            yield other

    def filling_the_frame(self) -> "Cells | None":
        """For a plane: in a box that is as narrow as its crossings allow, if floats can do that."""
        other = copy(self)
        other.is_stretched = True
        try:
            other._cut(self.normals)
        except InputError:
            return None
        return other

    def _cut(self, normals: Floats) -> None:
        self.normals, view = unit(normals), self._view
        self.rays = _rays(self.normals)
        self.box = self._box() if self.rank < 3 else np.zeros((0, 3))
        self.rays = _rays(np.vstack([self.normals, self.box]))
        self.rays = self.rays[(self.rays @ self.box.T > -_TINY).all(axis=1)]
        self._inside = self._corners_of_regions()
        self.walls = [
            wall for pair in combinations(range(len(self.signs)), 2) for wall in self._wall(*pair)
        ]
        # Euler's formula tells if rounding has lost a wall or a crossing.
        edges = len(self.walls) + int((self.rays @ self.box.T < _TINY).any(axis=1).sum())
        is_sound = len(self.rays) - edges + len(self.signs) == 1 + (self.rank == 3)
        self.rims = list(self._rims()) if self.is_part else []
        if not (self._inside.sum(axis=1).min() >= 3 if self.is_part else is_sound):
            raise InputError(
                f"some regions are too thin for the {view} view in these coordinates",
                way_out=OTHER_VIEW,
            )

    def _corners_of_regions(self) -> NDArray[np.bool_]:
        heights = self.rays @ self.normals.T
        return np.array([(heights * signs > -_TINY).all(axis=1) for signs in self.signs])

    def _box(self) -> Floats:
        """For a part, only its own corners need be shown, and closely if it is bounded."""
        if not self.is_part or self.rank < 2:
            points = _finite(self.rays)
            is_enough = self.is_stretched and len(points) > 2
            return self._around(
                np.vstack([points, [[1, 1], [-1, -1]] if not is_enough else points]), _WIDE_SQUARE
            )
        points = _finite(self.rays[self._corners_of_regions().any(axis=0)])
        along = np.cross(self.normals, [0, 0, 1])
        heights = np.vstack([along, -along]) @ self.normals.T
        if not any((heights * signs > -_TINY).all(axis=1).any() for signs in self.signs):
            return self._around(points, _CLOSE_SQUARE)
        return self._around(points if len(points) > 1 else points + np.c_[[1, -1]], _WIDE_SQUARE)

    def _around(self, points: Floats, share: float) -> Floats:
        """The inward normals of a square around these points, or if stretched of a rectangle."""
        centre, spread = (points.max(axis=0) + points.min(axis=0)) / 2, np.ptp(points, axis=0)
        spread = np.where(self.is_stretched & (spread > _TINY), spread, spread.max())
        sides = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])
        return unit(np.column_stack([sides, spread.repeat(2) * share - sides @ centre]))

    def _rims(self) -> Iterator[Wall]:
        is_on = np.abs(self.rays @ self.normals.T) < _TINY
        shared = {wall.ends.tobytes() for wall in self.walls}
        for region, is_corner in enumerate(self._inside):
            for row in np.flatnonzero(is_on[is_corner].sum(axis=0) > 1).tolist():
                ends = self.rays[is_corner & is_on[:, row]][:2]
                if ends.tobytes() not in shared:
                    shared.add(ends.tobytes())
                    yield Wall((region, region), row, ends)

    def corners(self, region: int) -> Floats:
        return self.rays[self._inside[region]]  # type: ignore[no-any-return]

    def _wall(self, one: int, other: int) -> list[Wall]:
        shared = self.rays[self._inside[one] & self._inside[other]]
        if len(shared) < 2:
            return []
        rows = np.flatnonzero(self.signs[one] != self.signs[other])
        if np.abs(np.cross(self.normals[rows], self.normals[rows[0]])).max() > _TINY:
            return []
        return [Wall((one, other), int(rows[0]), shared[:2])]

    def between(self, i: int, j: int) -> list[Wall]:
        """The walls between two objects of the code."""
        return [wall for wall in self.walls if {self.owner[r] for r in wall.regions} == {i, j}]

    def is_dissolved(self, wall: Wall) -> bool:
        return bool(self.owner[wall.regions[0]] == self.owner[wall.regions[1]])


def geodesic(start: Floats, stop: Floats, count: int = 24) -> Floats:
    return unit(start + np.linspace(0, 1, count)[:, None] * (stop - start))


def unit(vectors: Any) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)  # type: ignore[no-any-return]


def _of_regions(base: Any) -> tuple[Any, ...]:
    """The family, its normals, its regions' signs, and each normal's block, row and name."""
    hyperplanes, width = base.regions.hyperplanes, base.order.width
    copies = hyperplanes.copies
    rows = [row for row in hyperplanes.planes if row < width]  # not at infinity
    finite = range(hyperplanes.columns - hyperplanes.affine)
    bounds = [r for r in hyperplanes.planes[len(rows) :] if hyperplanes.normals[r].keys() & finite]
    normals = in_floats([hyperplanes.normals[row] for row in rows + bounds], hyperplanes.columns)
    has_blocks = base.gray is True and base.group is None
    partition = hyperplanes.partition if has_blocks else [rows]
    block_of = {row: block for block, members in enumerate(partition) for row in members}
    names = {row: printable(base.form.hyperplane_name(row)) for row in rows}
    for row, (first, sign) in enumerate(zip(copies.first[:width], copies.sign)):
        if first != row and first in names and isinstance(base.form, SignForm):
            names[first] += (
                f", {MINUS * (sign != copies.sign[first])}{base.form.hyperplane_name(row)}"
            )
    signs = base.regions.signs(rows_of(GrayCode(base)))[:, rows]
    signs = np.pad(signs, ((0, 0), (0, len(bounds))), constant_values=1)
    return base, normals, signs, [block_of[row] for row in rows], rows, list(names.values())


def _of_words(family: Family) -> tuple[Any, ...]:
    lattice: Any = family.lattice.congruence.lattice
    n = lattice.n
    base = family_of((signed_permutations if lattice.signed else permutations)(n))
    axes = np.vstack([np.zeros(n), np.eye(n), -np.eye(n)[::-1]])
    pairs = [(k + 1, k - j) for k, count in enumerate(lattice.exponents) for j in range(count)]
    normals = np.array([axes[high] - axes[low] for high, low in pairs]).reshape(len(pairs), n)
    signs = np.sign(positions(rows_of(GrayCode(base))) @ normals.T)
    blocks = [high - 2 + lattice.signed for high, _ in pairs]
    names = [pair_name(family, low, high) for high, low in pairs]
    return base, normals, signs, blocks, range(len(pairs)), names


def _owners(family: Family, base: Family) -> list[int]:
    limits.DRAWN_OBJECTS.check_code(GrayCode(base), "a picture")
    if base is family:
        return list(range(family.order.tree.size))
    if (listed := family.order.as_listed) is not None:
        bottoms = list(map(listed.bottom, rows_of(GrayCode(base)).tolist()))
        return list(family.order.indices(np.array(bottoms, family.order.dtype)).tolist())
    congruence = family.lattice.congruence
    number = {tuple(family.order.row(i)): i for i in range(family.order.tree.size)}
    regions = (congruence.lattice.region(base.places(x) or ()) for x in GrayCode(base))
    rows = (family.lattice.row_at(places_of(congruence.bottom(region))) for region in regions)
    return [number[tuple(row)] for row in rows]


def _in_space(normals: Floats, rank: int, affine: bool) -> Floats:
    """A plane keeps the user's coordinates. Space takes ones that spread the normals evenly."""
    linear, width = normals[:, : normals.shape[1] - affine], max(2, rank)
    if linear.shape[1] > width:
        linear = linear @ np.linalg.svd(linear)[2][:width].T
    for _ in range(_SPREADINGS * (rank == 3)):
        left, _, right = np.linalg.svd(unit(linear), full_matrices=False)
        linear = left @ right
    spatial = np.pad(linear, ((0, 0), (0, 3 - linear.shape[1])))
    if affine:
        # Move the lines to the origin, and scale them to it, so that one tolerance serves all.
        spatial[:, 2] = (
            normals[:, -1] - linear @ np.linalg.lstsq(linear, normals[:, -1], rcond=None)[0]
        )
        reach = np.abs(spatial[:, 2] / np.linalg.norm(linear, axis=1)).max(initial=0)
        spatial[:, 2] /= reach if reach > 1e-12 else 1
    return spatial


def _cross_section(normals: Floats, own: int) -> Floats:
    """Of a pointed cone, whose normals follow the first `own`: coordinates that make it round, with
    its axis as the third. The plane at height 1 then meets every region.
    """
    _, sizes, right = np.linalg.svd(unit(normals[own:]), full_matrices=False)
    normals = unit(normals) @ right.T / sizes
    axis = unit(unit(normals[own:]).sum(axis=0))
    across = unit(np.cross(axis, min(normals[own:], key=lambda normal: unit(normal) @ axis)))
    return normals @ np.column_stack([across, np.cross(axis, across), axis])  # type: ignore[no-any-return]


def _rays(normals: Floats) -> Floats:
    crosses = np.cross(normals[:, None], normals[None]).reshape(-1, 3)
    rays: list[Floats] = []
    for ray in unit(crosses[np.linalg.norm(crosses, axis=1) > _TINY]):
        if not rays or np.abs(np.array(rays) - ray).max(axis=1).min() > _TINY:
            rays.append(ray)
    return np.array(rays).reshape(-1, 3)


def _finite(rays: Floats) -> Floats:
    """The points where they meet the plane at height 1."""
    above = rays[rays[:, 2] > _TINY]
    return above[:, :2] / above[:, 2:]
