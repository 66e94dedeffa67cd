"""Views of space, in parallel projection: the fan inside the unit ball, and the polytope."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from graywalk.errors import InputError
from graywalk.families.permutations import permutations, signed_permutations
from graywalk.pictures.canvas import BLUE, FAINT, GREY, INK, PALE_ORANGE, SKY, VERMILLION, Canvas
from graywalk.pictures.cells import Cells, Floats, geodesic
from graywalk.pictures.maps import draw_wall, plane, wall_style
from graywalk.pictures.scene import Scene, draw_step
from graywalk.polytopes.polytope import Polytope

_TRIED_VIEWS = 600


def fan(scene: Scene, ax: Any) -> Canvas:
    """The ball is seen from the front and, beside that, from behind."""
    needs = "it needs rank 3 without offsets, or rank at most 2"
    cells = Cells(scene, range(4), "fan", needs)
    if cells.rank < 3:
        return plane(scene, cells, ax)
    centres = np.zeros((len(scene.objects), 3))
    np.add.at(
        centres, cells.owner, [cells.corners(r).mean(axis=0) for r in range(len(cells.owner))]
    )
    centres = np.where(
        np.abs(centres).max(axis=1, keepdims=True) > 1e-6, centres, cells.corners(0).mean(axis=0)
    )
    centres /= np.linalg.norm(centres, axis=1, keepdims=True)
    # Look at the first region, with no plane seen edge-on and no label on the rim.
    frame = _best_frame(
        lambda frame: min(
            np.abs(np.vstack([cells.normals, centres]) @ frame[2]).min(),
            centres[0] @ frame[2] - 0.6,
        )
    )
    radius = min(6.0, max(2.2, 1.2 * scene.label_width * len(centres) ** 0.5))
    shift = np.array([2 * radius + scene.label_width + 0.2, 0])
    corners = [[-radius, -radius], shift + radius]
    canvas = scene.canvas(corners, (scene.label_width / 2 + 0.1,) * 2, ax)
    _ball(canvas, scene, cells, centres, frame * radius, 0 * shift)
    _ball(canvas, scene, cells, centres, frame * [[-radius], [radius], [-radius]], shift)
    return canvas


def _ball(
    canvas: Canvas, scene: Scene, cells: Cells, centres: Floats, frame: Floats, centre: Floats
) -> None:
    """The walls as sectors, with the walk and the labels on the near half."""

    def flat(points: Floats, side: int = 0) -> Floats:
        return np.where(side * points @ frame[2:].T > -0.02, points @ frame[:2].T + centre, np.nan)

    canvas.disc(centre, float(np.linalg.norm(frame[0])), "none", GREY, 0.8, 0)
    for wall in cells.walls:
        rim = wall.points(80)
        draw_wall(canvas, cells, wall, flat(rim, 1))
        if not cells.is_dissolved(wall):
            canvas.polygon([centre, *flat(rim)], wall_style(cells, wall)[0], alpha=0.07)
    for i, j, style in scene.steps():
        doors = np.vstack([wall.points(5)[1:-1] for wall in cells.between(i, j)])
        door = doors[(doors @ (centres[i] + centres[j])).argmax()]
        way = np.vstack([geodesic(centres[i], door), geodesic(door, centres[j])])
        if len(shown := flat(way[way @ frame[2] > -0.02])) > 2:
            draw_step(canvas, shown, INK, 1.7, **style)
    for index in np.flatnonzero(centres @ frame[2] > 0).tolist():
        scene.label(canvas, index, flat(centres[index]))


def solid(scene: Scene, ax: Any, inside: bool) -> Canvas:
    outer = Polytope(scene.whole)
    points, edges = outer.projected(), np.array(outer.edges, int).reshape(-1, 2)
    frame, room = clearest_view(points, edges, outer.dimension)
    extent = np.ptp(points @ frame[:2].T, axis=0).max() or 1
    scale = float(np.clip((scene.label_width / 2 + 0.08) / room * extent, 4, 14)) / extent
    seen = points @ frame.T * scale
    canvas = scene.canvas(seen[:, :2], (scene.label_width / 2 + 0.15, 0.25), ax)
    front = _front_faces(outer, seen)
    for face, light in front.items():
        canvas.polygon(seen[list(face), :2], SKY, alpha=0.32 - 0.26 * light, layer=0)
    if inside:
        _draw_inside(canvas, scene, outer, points, frame.T * scale)
    visible = _sides(front) if outer.dimension == 3 else set(outer.edges)
    for i, j in outer.edges:
        style = (INK, 1.1, 2.5) if (i, j) in visible else (FAINT, 0.8, 1)
        canvas.line(seen[[i, j], :2], *style)
    for i, j, marks in scene.steps():
        style = (VERMILLION, 2.8, 3) if (min(i, j), max(i, j)) in visible else (PALE_ORANGE, 2, 1.5)
        draw_step(canvas, seen[[i, j], :2], *style, **marks)
    for index, point in enumerate(seen):
        scene.label(
            canvas, index, point[:2], bool(visible) and all(index not in edge for edge in visible)
        )
    return canvas


def _draw_inside(
    canvas: Canvas, scene: Scene, outer: Polytope, points: Floats, view: Floats
) -> None:
    lattice: Any = scene.family.lattice.congruence.lattice if scene.family.gray is True else None
    if not hasattr(lattice, "signed") or sum(map(bool, lattice.exponents)) != outer.dimension:
        raise InputError(
            "only a quotient of (signed) permutations of full dimension has a permutahedron "
            "inside; leave out inside=True (--inside)"
        )
    inner = Polytope((signed_permutations if lattice.signed else permutations)(lattice.n))
    # The same affine map that took the outer vertices into space.
    exact = [
        np.pad(np.array(one.vertices, float), ((0, 0), (0, 1)), constant_values=1)
        for one in (outer, inner)
    ]
    seen = exact[1] @ np.linalg.lstsq(exact[0], points, rcond=None)[0] @ view
    front = _front_faces(inner, seen)
    for face, light in front.items():
        canvas.polygon(seen[list(face), :2], BLUE, alpha=0.3 - 0.2 * light, layer=1.2)
    for edge in _sides(front):
        canvas.line(seen[list(edge), :2], BLUE, 0.6, 1.3)


def _front_faces(shape: Polytope, seen: Floats) -> dict[tuple[int, ...], float]:
    """The faces that look at us, and how squarely."""
    front = {}
    for face in shape.faces:
        corners = seen[list(face)] - seen.mean(axis=0)
        normal = np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0)
        light = normal[2] / np.linalg.norm(normal)
        if shape.dimension == 2 or light * (normal @ corners[0]) > 0:
            front[face] = abs(float(light))
    return front


def _sides(faces: Any) -> set[tuple[int, int]]:
    return {(min(edge), max(edge)) for face in faces for edge in pairwise([*face, face[0]])}


def clearest_view(points: Floats, edges: Any, dimension: int) -> tuple[Floats, float]:
    """A frame (right, up, towards us) that keeps vertices far from other edges, and how far."""
    apart = np.ones((len(points), len(edges)), bool)
    apart[edges.T, np.arange(len(edges))] = False

    def room(frame: Floats) -> float:
        flat = points @ frame[:2].T @ [1, 1j]
        start, along = flat[edges[:, 0]], np.diff(flat[edges], axis=1)[:, 0] + 1e-12
        share = np.clip(((flat[:, None] - start) / along).real, 0, 1)
        to_edges = np.abs(flat[:, None] - start - share * along)[apart].min(initial=np.inf)
        to_vertices = np.abs(flat[:, None] - flat)[~np.eye(len(flat), dtype=bool)].min(initial=1e9)
        return max(1e-9, float(min(1.6 * to_edges, to_vertices / 2)))

    if dimension < 3:
        frame = np.linalg.svd(points - points.mean(axis=0))[2] if points[:, 2].any() else np.eye(3)
    else:
        first = points[0] - points.mean(axis=0)
        frame = _best_frame(lambda frame: room(frame) if first @ frame[2] > 0 else 0)
    return frame, room(frame)


def _best_frame(score: Callable[[Floats], float]) -> Floats:
    """Try directions that spiral evenly over the sphere."""
    frames = []
    for k in range(_TRIED_VIEWS):
        height, angle = 1 - (2 * k + 1) / _TRIED_VIEWS, k * np.pi * (3 - 5**0.5)
        right = np.array([-np.sin(angle), np.cos(angle), 0])
        towards = np.r_[np.sqrt(1 - height**2) * np.array([np.cos(angle), np.sin(angle)]), height]
        frames.append(np.array([right, np.cross(towards, right), towards]))
    return max(frames, key=score)
