"""The regions as a flat map: the views sphere and fan."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from graywalk.errors import InputError
from graywalk.pictures.canvas import BLUE, FAINT, GREEN, GREY, INK, ORANGE, Canvas
from graywalk.pictures.regions.cells import Cells, Floats, Wall, unit
from graywalk.pictures.regions.charts import Chart, Hemispheres, Plane, Stereographic
from graywalk.pictures.regions.wall_labels import label_hyperplanes
from graywalk.pictures.scene import Scene, Step, draw_step
from graywalk.pictures.viewpoints import frame_at, frame_towards, spiral

_BLOCK_STYLES: list[tuple[str, Any]] = [
    (GREEN, (0, (5, 1.5, 1, 1.5))),
    (ORANGE, (0, (4, 2))),
    (BLUE, "-"),
]
"""From the lowest block to the highest."""

_EFFORT = 500  # regions laid out, over all poles that are tried
_CRAMPED = 0.035  # the share of a plane's reach that a short label needs


class _Map(NamedTuple):
    """Each object has a spot in space, and `rooms` says how far that is drawn from a wall."""

    cells: Cells
    chart: Chart
    spots: Floats
    rooms: Floats

    @property
    def ease(self) -> float:
        return round(float(self.rooms.min() / self.chart.reach[1]), 3)


def sphere(scene: Scene) -> Canvas:
    """The pole is the crossing that leaves most room for labels, or is farthest from the viewer."""
    cells = Cells(scene.family, range(3, 4), "sphere", "it needs rank 3 and no offsets")
    gaps = np.abs(cells.rays @ cells.normals.T)
    isolation = np.where(gaps > 1e-6, gaps, 1).min(axis=1).round(6)
    away = (cells.rays @ cells.corners(0).mean(axis=0)).round(6)
    poles = cells.rays[np.lexsort([away, -isolation])[: max(1, _EFFORT // len(cells.signs))]]
    if scene.paper.viewpoint is not None:
        poles = cells.rays[[(cells.rays @ frame_at(*scene.paper.viewpoint)[2]).argmin()]]
    maps = [_lay_out(cells, Stereographic(cells, pole)) for pole in poles]
    return _draw(scene, max(maps, key=lambda one: one.ease))[0]


def fan(scene: Scene, equal_axes: bool | None) -> Canvas:
    needs = "it needs rank 3 without offsets, or rank at most 2"
    cells = Cells(scene.family, range(4), "fan", needs)
    if cells.rank == 3 and equal_axes is not None:
        raise InputError("equal_axes= (--equal-axes, --fill-frame) is for a fan in the plane")
    return _balls(scene, cells) if cells.rank == 3 else _plane(scene, cells, equal_axes)


def _plane(scene: Scene, cells: Cells, equal_axes: bool | None) -> Canvas:
    """Cramped regions are given room by other coordinates, if those keep all lines straight."""
    scene.paper.refuse_viewpoint("the fan of rank 2 or less")
    if equal_axes and cells.is_distorted:
        raise InputError("some regions are too thin for a fan to scale; draw the filled view")
    cells = (cells.filling_the_frame() if equal_axes is False else None) or cells
    found = _lay_out(cells, Plane(cells, evenly=False))
    if equal_axes is None and found.ease < _CRAMPED:
        others = [cells, *cells.in_other_coordinates()]
        choices = [(one.filling_the_frame() or one, False) for one in others]
        choices += [(one, True) for one in others if one.is_affine]
        charts = ((one, Plane(one, evenly)) for one, evenly in choices)
        maps = [_lay_out(one, chart) for one, chart in charts if chart.is_straight]
        best = max(maps, key=lambda one: one.ease)
        found = best if best.rooms.min() > 1.3 * found.rooms.min() else found
    canvas = _draw(scene, found)[0]
    is_stretched = found.cells.is_stretched or found.chart.is_stretched
    if equal_axes is None and (found.cells.is_distorted or is_stretched):
        canvas.notes.append("the picture is not to scale, since some regions would be too small")
    return canvas


def _balls(scene: Scene, cells: Cells) -> Canvas:
    """The first region is in front, and the rim takes as little room from labels as it can."""
    if scene.paper.viewpoint is not None:
        frame = frame_at(*scene.paper.viewpoint)
    else:
        points = np.array([_inside(cells, region, 40) for region in range(len(cells.owner))])
        clear = np.abs(points @ cells.normals.T).min(axis=2)
        first = unit(cells.corners(0).mean(axis=0))

        def ease(frame: Floats) -> tuple[Any, ...]:
            rooms = np.minimum(clear, np.abs(points @ frame[2])).max(axis=1) / clear.max(axis=1)
            return first @ frame[2] > 0.2, rooms.mean().round(3), first @ frame[2]

        along_walls = map(frame_towards, np.vstack([cells.normals, -cells.normals]))
        frame = max([*along_walls, *spiral()], key=ease)
    chart = Hemispheres(cells, frame)
    canvas, scale = _draw(scene, _lay_out(cells, chart))
    for centre in chart.centres * scale:
        canvas.disc(centre, scale, "none", GREY, 0.5, 0)
    for wall in cells.walls:
        for arc in () if cells.is_dissolved(wall) else chart.pieces(chart.path(*wall.ends)):
            centre = chart.centres[int(arc[:, 0].mean() > 0)]
            sector = np.vstack([centre, arc]) * scale
            canvas.polygon(sector, _wall_style(cells, wall)[0], alpha=0.05, layer=0)
    return canvas


def _inside(cells: Cells, region: int, count: int) -> Floats:
    corners = cells.corners(region)
    return unit(_shares(len(corners), count) @ corners)


@lru_cache(maxsize=32)
def _shares(corners: int, count: int) -> Floats:
    """Random weights of the corners, the same for every region."""
    return np.random.default_rng(0).dirichlet(np.ones(corners), count)


def _lay_out(cells: Cells, chart: Chart) -> _Map:
    count = max(cells.owner) + 1
    spots, rooms = np.zeros((count, 3)), np.full(count, -np.inf)
    sides = np.sign(chart.probes @ cells.normals.T)
    for region, owner in enumerate(cells.owner):
        probes = chart.probes[sides @ cells.signs[region] == len(cells.normals)]
        points = np.vstack([_inside(cells, region, 1500), probes])
        room = chart.room(points)
        # Of spots that are about as roomy, the middle one keeps a walk straight.
        good = np.flatnonzero(room >= room.max() - 0.03 * abs(room.max()))
        flat = chart.project(points[good])
        best = good[np.hypot(*(flat - flat.mean(axis=0)).T).argmin()]
        if room[best] > rooms[owner]:
            spots[owner], rooms[owner] = points[best], room[best]
    return _Map(cells, chart, spots, np.maximum(rooms, 1e-9))


def _way(found: _Map, step: Step) -> list[Floats]:
    """A class is convex, so a step stays inside its two ends by following great circles."""
    cells, chart, spots, _ = found
    start, stop = spots[step.start], spots[step.stop]
    doors = [door for wall in cells.between(step.start, step.stop) for door in chart.doors(wall)]
    if step.crossings > 1:
        # A great circle may pass through a crossing, or leave the page.
        ends = chart.project(np.array([start, stop]))
        share, (x, y) = np.linspace(0, 1, 24)[:, None], ends[1] - ends[0]
        bow = np.array([-y, x]) * 0.5 * (-1 if ends.sum(axis=0) @ [-y, x] > 0 else 1)
        return [ends[0] + share * (x, y) + share * (1 - share) * bow]
    ways = [np.vstack([chart.path(start, door), chart.path(door, stop)[1:]]) for door in doors]
    return min(map(chart.pieces, ways), key=lambda pieces: sum(map(_length, pieces)))


def _length(line: Floats) -> float:
    return float(np.hypot(*np.diff(line, axis=0).T).sum())


def _wall_style(cells: Cells, wall: Wall) -> tuple[str, Any]:
    return _BLOCK_STYLES[int(cells.blocks[wall.row] - max(cells.blocks) - 1)]


def _draw(scene: Scene, found: _Map) -> tuple[Canvas, float]:
    """The canvas, and its inches to a unit of the chart."""
    cells, chart, spots, rooms = found
    ways = [_way(found, step) for step in scene.steps]
    reach = np.max([chart.reach, *(np.abs(p).max(axis=0) for way in ways for p in way)], axis=0)
    wanted = (scene.label_width / 2 + 0.03) / rooms.min()
    scale = float(np.clip(wanted, 2 / reach[0] if reach[0] < 2 * reach[1] else 1.4, 8 / reach[0]))
    canvas = scene.canvas([-reach * scale, reach * scale], 0.16)
    drawn = []
    for wall in cells.walls:
        path = chart.path(wall.ends[0], wall.ends[1], 300)
        colour, dashes = _wall_style(cells, wall)
        for line in chart.pieces(path):
            line = np.where((np.abs(line) > reach * 1.001).any(axis=1, keepdims=True), np.nan, line)
            if cells.is_dissolved(wall):
                canvas.line(line * scale, FAINT, 0.4, 1)
            else:
                name = f"wall-{cells.rows[wall.row]}-{wall.regions[0]}"
                canvas.line(line * scale, colour, 1.2, linestyle=dashes, gid=name)
        drawn += [] if cells.is_dissolved(wall) else [(wall.row, colour, path)]
    for wall in cells.rims:
        path, is_own = chart.path(wall.ends[0], wall.ends[1], 300), wall.row < len(cells.rows)
        colour = _wall_style(cells, wall)[0] if is_own else GREY
        for line in chart.pieces(path):
            canvas.line(line * scale, colour, 1.2, gid=f"rim-{wall.row}-{wall.regions[0]}")
        drawn += [(wall.row, colour, path)] if is_own else []
    for step, way in zip(scene.steps, ways):
        for piece in way:
            draw_step(canvas, step, piece * scale, INK, 1.7)
    labels = chart.project(spots) * scale
    for index, (at, room) in enumerate(zip(labels, rooms * scale)):
        scene.label(canvas, index, at, (4.2 * room, 2.5 * room))
    if scene.names:
        walk = [piece * scale for way in ways for piece in way]
        label_hyperplanes(
            canvas, scene, cells, lambda x: chart.project(x) * scale, drawn, labels, walk
        )
    scene.write_key(canvas)
    return canvas, scale
