"""The regions as a flat map: the sphere by stereographic projection, or a plane as it is."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from graywalk.pictures.canvas import BLUE, FAINT, GREEN, INK, ORANGE, Canvas
from graywalk.pictures.cells import Cells, Floats, Wall, geodesic
from graywalk.pictures.scene import Scene, draw_step

BLOCK_STYLES: list[tuple[str, Any]] = [
    (GREEN, (0, (5, 1.5, 1, 1.5))),
    (ORANGE, (0, (4, 2))),
    (BLUE, "-"),
]
"""From the lowest block to the highest."""

_EFFORT = 500  # regions laid out, over all poles that are tried
_INCHES = 4.5, 22


class _Map(NamedTuple):
    """`room` is the least distance from a label to a wall, and `reach` the picture's radius."""

    project: Callable[[Floats], Floats]
    labels: Floats
    steps: list[Floats]
    room: float
    reach: float


def sphere(scene: Scene, ax: Any) -> Canvas:
    """The pole is the crossing that leaves the most room for labels."""
    needs = "it needs rank 3 and no offsets"
    cells = Cells(scene, range(3, 4), "sphere", needs)
    gaps = np.abs(cells.rays @ cells.normals.T)
    isolation = np.where(gaps > 1e-6, gaps, 1).min(axis=1).round(6)
    away = (cells.rays @ cells.corners(0).mean(axis=0)).round(6)
    poles = cells.rays[np.lexsort([away, -isolation])[: max(1, _EFFORT // len(cells.signs))]]
    maps = [_stereographic(scene, cells, pole) for pole in poles]
    return _draw(scene, cells, max(maps, key=lambda one: round(one.room / one.reach, 3)), ax)


def plane(scene: Scene, cells: Cells, ax: Any) -> Canvas:
    def project(points: Floats) -> Floats:
        return points[..., :2] / points[..., 2:] - centre  # type: ignore[no-any-return]

    corners = cells.rays[:, :2] / cells.rays[:, 2:]
    centre = (corners.max(axis=0) + corners.min(axis=0)) / 2
    reach = np.ptp(corners, axis=0).max() / 2
    lines = np.vstack([cells.normals, cells.box])
    lines /= np.linalg.norm(lines[:, :2], axis=1, keepdims=True)
    found = _lay_out(
        scene, cells, project, lambda x: np.abs(x @ lines.T).min(axis=1) / x[:, 2], reach
    )
    return _draw(scene, cells, found, ax)


def _stereographic(scene: Scene, cells: Cells, pole: Floats) -> _Map:
    through = cells.normals[np.abs(cells.normals @ pole).argmin()]
    frame = np.array([through, np.cross(pole, through), pole])
    circles = cells.normals @ frame.T

    def project(points: Floats) -> Floats:
        local = points @ frame.T
        return local[..., :2] / np.maximum(1 - local[..., 2:], 1e-9)  # type: ignore[no-any-return]

    tilts = np.abs(circles[:, 2][np.abs(circles[:, 2]) > 1e-6])
    reach = float(((1 + np.sqrt(1 - np.minimum(tilts, 1) ** 2)) / tilts).max()) * 1.15 + 0.6

    def room(points: Floats) -> Floats:
        flat = project(points)
        radii = np.hypot(*flat.T)
        level = flat @ circles[:, :2].T + np.outer(radii**2 - 1, circles[:, 2]) / 2
        slope = np.linalg.norm(circles[:, :2] + flat[:, None] * circles[:, 2:], axis=2)
        to_circles = (2 * np.abs(level) / (slope + 1)).min(axis=1)
        return np.minimum(to_circles, (reach - np.abs(flat).max(axis=1)) * 1.5)  # type: ignore[no-any-return]

    return _lay_out(scene, cells, project, room, reach)


def _lay_out(
    scene: Scene,
    cells: Cells,
    project: Callable[[Floats], Floats],
    room: Callable[[Floats], Floats],
    reach: float,
) -> _Map:
    """A class is convex, so a step stays inside its two ends by following great circles."""
    rng = np.random.default_rng(0)
    spots, rooms = np.zeros((len(scene.objects), 3)), np.full(len(scene.objects), -np.inf)
    for region, owner in enumerate(cells.owner):
        corners = cells.corners(region)
        points = rng.dirichlet(np.ones(len(corners)), 1500) @ corners
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        found = room(points)
        if found.max() > rooms[owner]:
            spots[owner], rooms[owner] = points[found.argmax()], found.max()
    steps = [
        _shortest_way(project, spots[i], spots[j], cells.between(i, j)) for i, j, _ in scene.steps()
    ]
    reach = max([reach, *(np.abs(step).max() * 1.03 for step in steps)])
    return _Map(project, project(spots), steps, max(float(rooms.min()), 1e-9), reach)


def _shortest_way(
    project: Callable[[Floats], Floats], start: Floats, stop: Floats, walls: list[Wall]
) -> Floats:
    doors = [door for wall in walls for door in wall.points(21)[3:-3]]
    ways = [project(np.vstack([geodesic(start, door), geodesic(door, stop)[1:]])) for door in doors]
    return min(ways, key=lambda way: np.hypot(*np.diff(way, axis=0).T).sum())


def _draw(scene: Scene, cells: Cells, found: _Map, ax: Any) -> Canvas:
    wanted = (scene.label_width / 2 + 0.035) / found.room * 2 * found.reach
    half = float(np.clip(wanted, *_INCHES)) / 2
    scale = half / found.reach
    canvas = scene.canvas([[-half, -half], [half, half]], (0.1, 0.1), ax)
    for wall in cells.walls:
        points = found.project(wall.points(400)[1:-1]) * scale
        points[np.abs(points).max(axis=1) > half] = np.nan
        draw_wall(canvas, cells, wall, points)
    for step, (_, _, style) in zip(found.steps, scene.steps()):
        draw_step(canvas, step * scale, INK, 1.7, **style)
    for index, at in enumerate(found.labels * scale):
        scene.label(canvas, index, at)
    return canvas


def wall_style(cells: Cells, wall: Wall) -> tuple[str, Any]:
    return BLOCK_STYLES[cells.blocks[wall.row] - max(cells.blocks) - 1]


def draw_wall(canvas: Canvas, cells: Cells, wall: Wall, points: Floats) -> None:
    colour, dashes = wall_style(cells, wall)
    if cells.is_dissolved(wall):
        canvas.line(points, FAINT, 0.4, 1)
    else:
        canvas.line(points, colour, 1.2, linestyle=dashes, gid=f"wall-{wall.row}-{wall.regions[0]}")
