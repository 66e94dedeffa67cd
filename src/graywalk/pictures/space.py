"""The polytope, in parallel projection."""

from itertools import pairwise
from typing import Any

import numpy as np

from graywalk.errors import OTHER_VIEW, InputError
from graywalk.families.permutations import permutations, signed_permutations
from graywalk.lattices.arcs import WeakOrder
from graywalk.pictures.canvas import BLUE, FAINT, INK, ORANGE, PALE_ORANGE, SKY, VERMILLION, Canvas
from graywalk.pictures.hasse_layout import distances_to_edges
from graywalk.pictures.scene import Scene, draw_step
from graywalk.pictures.viewpoints import Floats, frame_at, spiral
from graywalk.polytopes.polytope import Polytope


def solid(scene: Scene, inside: bool) -> Canvas:
    try:
        outer = Polytope(scene.whole)
    except InputError as error:
        if scene.family.regions is not None:
            raise
        raise InputError(
            f"{scene.family} is no lattice, and has no polytope", way_out=OTHER_VIEW
        ) from error
    points, edges = outer.projected(), np.array(outer.edges, int).reshape(-1, 2)
    frame = _frame(scene, points, edges, outer.dimension)
    extent = np.ptp(points @ frame[:2].T, axis=0).max() or 1
    wanted = (scene.label_width / 2 + 0.08) / _room(points, edges, frame) * extent
    scale = float(np.clip(wanted, 4 if outer.dimension == 3 else 2.5, 8)) / extent
    seen = points @ frame.T * scale
    canvas = scene.canvas(seen[:, :2], (scene.label_width / 2 + 0.08, 0.15))
    front = _front_faces(outer, seen)
    for face, light in front.items():
        canvas.polygon(seen[list(face), :2], SKY, alpha=0.32 - 0.26 * light, layer=0)
    if inside:
        _draw_inside(canvas, scene, outer, points, frame.T * scale)
    visible = _sides(front) if outer.dimension == 3 else set(outer.edges)
    walked = {(min(step[:2]), max(step[:2])) for step in scene.steps}
    for edge in outer.edges:
        style = (INK, 1.1, 2.5) if edge in visible else (FAINT, 0.8, 1)
        if edge not in walked:
            canvas.line(seen[list(edge), :2], *style)
    for step in scene.steps:
        is_plain = step.crossings > 1 or (min(step[:2]), max(step[:2])) in visible
        style = (VERMILLION, 2.6, 3) if is_plain else (PALE_ORANGE, 2, 1.5)
        if step.name == "closing" and not is_plain:
            style = ORANGE, 2, 1.5
        draw_step(canvas, step, seen[list(step[:2]), :2], *style)
    in_front = {end for edge in visible for end in edge}
    for index in sorted(range(len(seen)), key=lambda index: (index not in in_front, index)):
        scene.label(canvas, index, seen[index, :2], hidden=bool(visible) and index not in in_front)
    scene.write_key(canvas)
    return canvas


def _draw_inside(
    canvas: Canvas, scene: Scene, outer: Polytope, points: Floats, view: Floats
) -> None:
    has_lattice = scene.family.order.as_classes is not None and scene.family.is_lattice
    has_lattice &= scene.family.gray is True
    lattice: Any = scene.family.lattice.congruence.lattice if has_lattice else None
    if not isinstance(lattice, WeakOrder) or sum(map(bool, lattice.exponents)) != outer.dimension:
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


def _room(points: Floats, edges: Any, frame: Floats) -> float:
    """How far the vertices keep from each other, and from other edges."""
    flat = points @ frame[:2].T @ [1, 1j]
    apart = np.ones((len(points), len(edges)), bool)
    apart[edges.T, np.arange(len(edges))] = False
    to_edges = distances_to_edges(flat[:, None], *flat[edges.T])[apart].min(initial=np.inf)
    to_vertices = np.abs(flat[:, None] - flat)[~np.eye(len(flat), dtype=bool)].min(initial=1e9)
    return max(1e-9, float(min(1.6 * to_edges, to_vertices / 2)))


def _frame(scene: Scene, points: Floats, edges: Any, dimension: int) -> Floats:
    """The clearest one that has the first object in front, unless the user has chosen."""
    centred = points - points.mean(axis=0)
    if dimension < 3:
        scene.paper.refuse_viewpoint(f"a polytope of dimension {dimension}")
        return np.linalg.svd(centred)[2] if points[:, 2].any() else np.eye(3)
    if scene.paper.viewpoint is not None:
        return frame_at(*scene.paper.viewpoint)
    ends = centred[[0, -1] if scene.steps and scene.steps[-1].name == "closing" else [0]]
    facing = [frame for frame in spiral() if (ends @ frame[2] > 0).all()] or spiral()
    return max(facing, key=lambda frame: _room(points, edges, frame))
