"""A name on each hyperplane, with an arrowhead on the side where it is true, or positive."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from graywalk.pictures.canvas import Canvas
from graywalk.pictures.lettering import text_width
from graywalk.pictures.regions.cells import Cells, Floats
from graywalk.pictures.scene import Scene

_SIZE = 7
_AMPLE = 0.12  # inches of clear space, past which more is no better


def label_hyperplanes(
    canvas: Canvas,
    scene: Scene,
    cells: Cells,
    project: Callable[[Floats], Floats],
    walls: list[tuple[int, str, Floats]],
    labels: Floats,
    walk: list[Floats],
) -> None:
    """`walls` has each one's row, colour and points. A name goes where it hides least."""
    rows = np.concatenate([[], *([row] * len(path[3:-3:4]) for row, _, path in walls)]).astype(int)
    points = np.vstack([np.zeros((0, 3)), *(path[3:-3:4] for *_, path in walls)])
    flat, size = project(points), canvas.points(_SIZE)
    per_inch = 1 / canvas.scale
    label_half = np.array([scene.label_width, 0.14]) * canvas.zoom * per_inch / 2
    boxes = [(at, label_half) for at in labels]
    for row, colour in sorted({(row, colour) for row, colour, _ in walls}):
        name, mine = cells.names[row], np.flatnonzero(rows == row)
        half = np.array([text_width(name, size) + 0.05, size / 72 + 0.04]) * per_inch / 2
        spots = flat[mine]
        lines = KDTree(np.vstack([flat[rows != row], *walk, [[1e9, 1e9]]]) / half)
        clear = (lines.query(spots / half, p=np.inf)[0] - 0.6) * half[1]
        for at, other in boxes:
            apart = (np.abs(spots - at) - half - other).max(axis=1)
            clear = np.minimum(clear, np.where(apart < 0, apart - 1e3, apart))
        within = np.minimum(spots - half - canvas.low, canvas.high - half - spots).min(axis=1)
        clear = np.where(within < canvas.inches(0.09), -np.inf, clear)
        outwards = 1e-3 * np.hypot(*spots.T)
        best = mine[(np.minimum(clear, _AMPLE * per_inch) + outwards).argmax()]
        step = 1e-7 * np.linalg.norm(points[best]) * cells.normals[row]
        side = _across(project, points[best], step, np.cross(points[best], step))
        tip = flat[best] + side * (min(half / (np.abs(side) + 1e-9)) + canvas.inches(0.045))
        boxes.append((flat[best], half + canvas.inches(0.05)))
        arrow = partial(_arrow, canvas, tip, side, colour, f"side-{cells.rows[row]}")
        style: Any = {"bbox": canvas.box(colour), "gid": f"hyperplane-{cells.rows[row]}"}
        canvas.text(flat[best], name, _SIZE, "names of hyperplanes", then=arrow, **style)


def _across(project: Callable[[Floats], Floats], at: Floats, step: Floats, along: Floats) -> Floats:
    """The drawn wall's unit normal, on the side of `step`."""
    here, aside, ahead = project(np.array([at, at + step, at + along]))
    normal = (ahead - here)[::-1] * (-1, 1)
    return normal / (np.hypot(*normal) or 1) * np.sign(normal @ (aside - here))  # type: ignore[no-any-return]


def _arrow(canvas: Canvas, at: Floats, side: Floats, colour: str, name: str, fits: bool) -> None:
    if fits:
        canvas.arrowhead(at, side, colour, 0.04, 4.9, gid=name)
