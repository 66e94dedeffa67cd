"""An arrangement of small rank as cones in space, for the sphere and fan views."""

from itertools import combinations, compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.errors import OTHER_VIEW, InputError
from graywalk.families.permutations import permutations, signed_permutations
from graywalk.lattices.lattice import places_of
from graywalk.pictures.scene import Scene
from graywalk.polytopes.zonotopes import positions

Floats = NDArray[np.float64]

_TINY = 1e-7
_SPREADINGS = 4


class Wall(NamedTuple):
    """The two regions that it parts, its row of the arrangement, and the rays at its ends."""

    regions: tuple[int, int]
    row: int
    ends: Floats

    def points(self, count: int) -> Floats:
        return geodesic(self.ends[0], self.ends[1], count)


class Cells:
    """Rank 3 fills space. A plane is put at height 1, and cut off by a box around its crossings.

    `normals` has unit rows, `signs` has a row for each region, and `owner` is each region's index
    in the code, or its class's.
    """

    def __init__(self, scene: Scene, ranks: range, view: str, needs: str) -> None:
        family = scene.family
        geometry, affine = family.geometry, False
        if geometry is not None:
            affine, self.rank = geometry.hyperplanes.affine, geometry.hyperplanes.rank
        else:
            self.rank = sum(map(bool, family.lattice.congruence.lattice.exponents))
        if self.rank not in ranks or (affine and self.rank > 2):
            kind = "with offsets " if affine else ""
            raise InputError(
                f"the {view} view cannot show rank {self.rank} {kind}here: {needs}{OTHER_VIEW}"
            )
        normals, self.signs, self.blocks, self.owner = _regions(family)
        self.normals = _unit(_in_space(normals, self.rank, affine))
        self.rays = _rays(self.normals)
        self.box = _box(self.rays) if self.rank < 3 else np.zeros((0, 3))
        self.rays = _rays(np.vstack([self.normals, self.box]))
        self.rays = self.rays[(self.rays @ self.box.T > -_TINY).all(axis=1)]
        heights = self.rays @ self.normals.T
        self._inside = np.array([(heights * signs > -_TINY).all(axis=1) for signs in self.signs])
        self.walls = [
            wall for pair in combinations(range(len(self.signs)), 2) for wall in self._wall(*pair)
        ]
        # Euler's formula tells if rounding has lost a wall or a crossing.
        edges = len(self.walls) + int((self.rays @ self.box.T < _TINY).any(axis=1).sum())
        if len(self.rays) - edges + len(self.signs) != 1 + (self.rank == 3):
            raise InputError(
                f"some regions are too thin for the {view} view in these coordinates{OTHER_VIEW}"
            )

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
    return _unit(start + np.linspace(0, 1, count)[:, None] * (stop - start))


def _unit(vectors: Any) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)  # type: ignore[no-any-return]


def _regions(family: Family) -> tuple[Floats, NDArray[Any], list[int], list[int]]:
    """Normals, the regions' signs, each row's block, and each region's owner."""
    base = family.base
    if base.geometry is not None:
        hyperplanes, rows = base.geometry.hyperplanes, GrayCode(base).__array__()
        normals = np.zeros((base.order.width, hyperplanes.columns))
        for row, normal in zip(normals, hyperplanes.normals):
            largest = max(map(abs, normal.values()))
            row[list(normal)] = [value / largest for value in normal.values()]
        signs = base.geometry.signs(rows)
        blocks = [0] * base.order.width
        for block, members in enumerate(hyperplanes.partition if base.gray is True else ()):
            for member in members:
                blocks[member] = block
        shown = (
            np.array(hyperplanes.copies.first[: base.order.width]) < base.order.width
        )  # not at infinity
        normals, signs, blocks = normals[shown], signs[:, shown], list(compress(blocks, shown))
    else:
        lattice: Any = family.lattice.congruence.lattice
        base = family_of((signed_permutations if lattice.signed else permutations)(lattice.n))
        axes = np.vstack([np.zeros(lattice.n), np.eye(lattice.n), -np.eye(lattice.n)[::-1]])
        pairs = [(k + 1, k - j) for k, count in enumerate(lattice.exponents) for j in range(count)]
        normals = np.array([axes[high] - axes[low] for high, low in pairs]).reshape(
            len(pairs), lattice.n
        )
        signs = np.sign(positions(GrayCode(base).__array__()) @ normals.T)
        blocks = [high - 2 + lattice.signed for high, _ in pairs]
    limits.DRAWN_OBJECTS.check_code(GrayCode(base), "a picture")
    if base is family:
        return normals, signs, blocks, list(range(len(signs)))
    congruence = family.lattice.congruence
    number = {tuple(family.order.row(i)): i for i in range(family.order.tree.size)}
    regions = (congruence.lattice.region(base.places(x) or ()) for x in GrayCode(base))
    bottoms = (family.lattice.row_at(places_of(congruence.bottom(region))) for region in regions)
    return normals, signs, blocks, [number[tuple(row)] for row in bottoms]


def _in_space(normals: Floats, rank: int, affine: bool) -> Floats:
    """A plane keeps the user's coordinates. Space takes ones that spread the normals evenly."""
    linear, width = normals[:, : normals.shape[1] - affine], max(2, rank)
    if linear.shape[1] > width:
        linear = linear @ np.linalg.svd(linear)[2][:width].T
    for _ in range(_SPREADINGS * (rank == 3)):
        left, _, right = np.linalg.svd(_unit(linear), full_matrices=False)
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


def _rays(normals: Floats) -> Floats:
    crosses = np.cross(normals[:, None], normals[None]).reshape(-1, 3)
    rays: list[Floats] = []
    for ray in _unit(crosses[np.linalg.norm(crosses, axis=1) > _TINY]):
        if not rays or np.abs(np.array(rays) - ray).max(axis=1).min() > _TINY:
            rays.append(ray)
    return np.array(rays).reshape(-1, 3)


def _box(rays: Floats) -> Floats:
    """The inward normals of a square that holds each crossing and meets each line."""
    finite = rays[rays[:, 2] > _TINY]
    points = np.vstack([finite[:, :2] / finite[:, 2:], [[1, 1], [-1, -1]]])
    centre, reach = (
        (points.max(axis=0) + points.min(axis=0)) / 2,
        np.ptp(points, axis=0).max() * 0.7,
    )
    sides = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])
    return _unit(np.column_stack([sides, reach - sides @ centre]))
