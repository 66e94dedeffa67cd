"""One graph, tree, partition or tiling, drawn in a square, with what has changed marked."""

from collections.abc import Callable
from itertools import count, pairwise
from typing import Any, cast

import numpy as np

from graywalk.code.extras import Bijection, OnGraph
from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.code.member_forms import MemberForm
from graywalk.pictures.canvas import BLUE, FAINT, INK, PALE_BLUE, PALE_ORANGE, VERMILLION, Canvas
from graywalk.pictures.labels import printable
from graywalk.pictures.lettering import text_width


class Pen:
    """Draws in the square from (-1, -1) to (1, 1), which is `side` inches wide at `centre`."""

    def __init__(
        self, canvas: Canvas, centre: Any, side: float, numbers_points: bool = False
    ) -> None:
        self.canvas, self.centre, self.side = canvas, np.asarray(centre), side
        self.numbers_points = numbers_points

    def at(self, points: Any) -> Any:
        return self.centre + np.asarray(points, float) * self.side / 2

    def edge(self, ends: Any, changed: bool) -> None:
        self.canvas.line(self.at(ends), *((VERMILLION, 2.4, 4.6) if changed else (INK, 0.9, 4.5)))

    def head(self, at: Any, towards: Any, changed: bool) -> None:
        self.canvas.arrowhead(
            self.at(at), towards, VERMILLION if changed else INK, 0.05 if changed else 0.035, 4.7
        )

    def node(self, at: Any, name: object, fill: str = "white", ink: str = INK) -> None:
        radius = min(0.08, self.side / 7.5)
        self.canvas.disc(self.at(at), radius, fill, INK, 0.7, 4.8)
        self.canvas.text(self.at(at), str(name), 7, "names of vertices", 2.1 * radius, color=ink)

    def tag(self, at: Any, name: object) -> None:
        """A vertex whose name may be long."""

        def then(is_named: bool) -> None:
            if not is_named:
                self.canvas.disc(self.at(at), 0.05, "white", INK, 0.7, 4.8)

        box, room = self.canvas.box(INK), (self.side, self.side / 4)
        self.canvas.text(self.at(at), printable(name), 7, "names of vertices", room, then, bbox=box)


Drawing = Callable[[Pen, Family, Object, Object], None]
"""Takes the object and the one before it."""


def _round(points: int, turn: float = 0) -> Any:
    angles = np.pi / 2 - 2 * np.pi * (np.arange(points) + turn) / max(1, points)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _graph(pen: Pen, family: Family, x: Object, before: Object) -> None:
    """A half-edge's arrow points into its vertex where its sign is 1. A negative edge is dashed."""
    graph = cast(OnGraph, family.form)
    spots = dict(zip(graph.vertices, _round(len(graph.vertices)) * 0.78))
    share = np.linspace(0, 1, 21)[:, None]
    used: dict[frozenset[Any], int] = {}
    for (u, v, *sign), now, then in zip(graph.edges, x, before):
        copy = used[frozenset((u, v))] = used.get(frozenset((u, v)), -1) + 1
        along = spots[v] - spots[u]
        bend = np.array([-along[1], along[0]]) * (0.9 * ((copy + 1) // 2) * (-1) ** copy)
        if np.cross([*along, 0], [*spots[u], 0])[2] > 0:
            bend = -bend
        curve = spots[u] + share * along + share * (1 - share) * bend
        if u == v:
            turn = 2 * np.pi * share + np.arctan2(*-spots[u][::-1])
            curve = spots[u] * 1.3 + 0.234 * np.hstack([np.cos(turn), np.sin(turn)])
        style = (VERMILLION, 2.2, 4.6) if now != then else (INK, 0.9, 4.5)
        pen.canvas.line(pen.at(curve), *style, linestyle=(0, (2, 1)) if sign == [-1] else "-")
        heads = [(6, -now[0]), (14, now[1])] if sign else [(10, 1 if now == (u, v) else -1)]
        for place, way in heads:
            pen.head(curve[place], way * (curve[place + 1] - curve[place - 1]), now != then)
    for vertex, spot in spots.items():
        pen.tag(spot, vertex)


def _forest(pen: Pen, family: Family, x: Object, before: Object) -> None:
    """Each leaf has a column, and a parent stands over its children. A turned edge is marked."""
    vertices = cast(OnGraph, family.form).vertices
    children: dict[Any, list[Any]] = {vertex: [] for vertex in (None, *vertices)}
    for vertex, parent in zip(vertices, x):
        children[parent].append(vertex)
    spots, columns = {}, count()

    def place(vertex: Any, depth: int) -> float:
        below = [place(child, depth + 1) for child in children[vertex]] or [next(columns)]
        spots[vertex] = np.array([(below[0] + below[-1]) / 2, -depth])
        return float(spots[vertex][0])

    place(None, -1)
    middle = np.array([next(columns) - 1, min(spot[1] for spot in spots.values())]) / 2
    spots = {
        v: (at - middle) * np.minimum(0.6, 0.85 / (np.abs(middle) + 1e-9))
        for v, at in spots.items()
    }
    old = set(zip(vertices, before))
    for vertex, parent in zip(vertices, x):
        if parent is not None:
            pen.edge([spots[vertex], spots[parent]], (parent, vertex) in old)
        pen.tag(spots[vertex], vertex)


def _tree(pen: Pen, family: Family, x: Object, before: Object) -> None:
    """A red vertex is dark, and a blue one pale. One whose colour has changed has a ring."""
    colored = family.form.glyph.kind == "coloured tree"
    (parents, colors), (old_parents, old_colors) = (
        tree if colored else (tree, [None] * len(tree)) for tree in (x, before)
    )
    arcs, old = ({(v, p) for v, p in enumerate(tree, 1) if p} for tree in (parents, old_parents))
    spots = _layers(pen, len(parents), arcs, old)
    for vertex, (color, old_color) in enumerate(zip(colors, old_colors), 1):
        if color != old_color:
            pen.canvas.disc(pen.at(spots[vertex]), 0.105, "none", VERMILLION, 1.6)
        pen.node(
            spots[vertex],
            vertex,
            *(("#b03a00", "white") if color else (PALE_BLUE if colored else "white", INK)),
        )


def _permutree(pen: Pen, family: Family, x: Object, before: Object) -> None:
    """A bar above a vertex parts its two parents, and one below, its two children."""
    decoration = family.form.glyph.marks
    spots = _layers(pen, len(decoration), set(x), set(before))
    for vertex, letter in enumerate(decoration, 1):
        reach = [[0, -0.36 * (letter in "db")], [0, 0.36 * (letter in "ub")]]
        pen.canvas.line(pen.at(spots[vertex] + reach), BLUE, 1.2, 4.4)
        pen.node(spots[vertex], vertex)


def _layers(pen: Pen, n: int, arcs: set[Any], old: set[Any]) -> Any:
    """Vertices go from left to right, and parents above children. A turned arc is marked."""
    depth = np.zeros(n + 1)
    for _ in range(n):
        for child, parent in arcs:
            depth[child] = max(depth[child], depth[parent] + 1)
    step = 1.7 / max(1, n - 1)
    spots = np.column_stack([np.arange(n + 1) - (n + 1) / 2, depth.max() / 2 - depth]) * step
    for child, parent in sorted(arcs):
        pen.edge(spots[[child, parent]], (parent, child) in old)
    return spots


def _triangulation(pen: Pen, family: Family, x: Object, before: Object) -> None:
    corners = family.form.glyph.size
    spots = _round(corners, (corners + 1) / 2) * 0.8
    pen.canvas.polygon(pen.at(spots), PALE_BLUE, INK, 0.9, 4.2)
    for diagonal in set(before) - set(x):
        pen.canvas.line(pen.at(spots[list(diagonal)]), FAINT, 0.9, 4.3, linestyle=(0, (2, 1.5)))
    for diagonal in x:
        pen.edge(spots[list(diagonal)], diagonal not in before)
    for point, spot in enumerate(spots * 1.22 if pen.numbers_points else ()):
        pen.canvas.text(pen.at(spot), str(point), 6, "numbers of points", (0.2, 0.15))


def _rectangulation(pen: Pen, family: Family, x: Object, before: Object) -> None:
    """The rectangles whose sides have moved are filled."""
    for label, ((x0, y0, x1, y1), old) in enumerate(zip(x, before), 1):
        corners = pen.at(np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1)]) * 1.8 / len(x) - 0.9)
        pen.canvas.polygon(
            corners, "white" if old == (x0, y0, x1, y1) else PALE_ORANGE, INK, 0.9, 4.2
        )
        room = np.ptp(corners, axis=0) * 1.1
        pen.canvas.text(corners.mean(axis=0), str(label), 7, "numbers of rectangles", room)


def _subgraph(pen: Pen, family: Family, x: Object, before: Object) -> None:
    """The edges that are left out are faint, and one that has just gone is dashed."""
    graph = cast(OnGraph, family.form)
    spots = dict(zip(graph.vertices, _round(len(graph.vertices)) * 0.78))
    for edge in dict.fromkeys(graph.edges):
        ends = [spots[vertex] for vertex in edge]
        if edge in x:
            pen.edge(ends, edge not in before)
        elif edge in before:
            pen.canvas.line(pen.at(ends), VERMILLION, 0.9, 4.3, linestyle=(0, (2, 1.5)))
        else:
            pen.canvas.line(pen.at(ends), FAINT, 0.4, 4.2)
    for vertex, spot in spots.items():
        pen.tag(spot, vertex)


def _arcs(pen: Pen, family: Family, x: Object, before: Object) -> None:
    """An arc joins two items that follow each other in a block. New arcs are marked."""
    items = cast(MemberForm, family.form).symbols
    step, turn = 1.7 / max(1, len(items) - 1), np.linspace(0, np.pi, 25)
    spots = np.column_stack([np.arange(len(items)) * step - 0.85, np.full(len(items), -0.45)])

    def arcs(partition: Object) -> set[Any]:
        row = next(family.form.readings(partition))
        return {arc for block in set(row) for arc in pairwise(np.flatnonzero(np.equal(row, block)))}

    old = arcs(before)
    for i, j in sorted(arcs(x)):
        half_circle = np.column_stack([np.cos(turn), 1.3 * np.sin(turn)]) * (j - i) * step / 2
        pen.edge((spots[i] + spots[j]) / 2 + half_circle, (i, j) not in old)
    for item, spot in zip(items, spots):
        pen.canvas.disc(pen.at(spot), 0.025, INK, INK, 0.7, 4.8)
        room = step * pen.side / 2, 0.2
        pen.canvas.text(pen.at(spot - (0, 0.22 / pen.side)), printable(item), 7, "items", room)


def _young_diagram(pen: Pen, family: Family, x: Object, before: Object) -> None:
    """A part is a row of boxes. The new box is filled, and the one that has gone is dashed."""
    side = 1.8 / max(family.form.width, family.form.values[-1], 1)
    new, old = ({(j, i) for i, part in enumerate(own) for j in range(part)} for own in (x, before))
    for column, line in sorted(new | old):
        square = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) + (column, line)
        corners = pen.at((square * side - 0.9) * (1, -1))
        if (column, line) in new:
            fill = PALE_BLUE if (column, line) in old else PALE_ORANGE
            pen.canvas.polygon(corners[:4], fill, INK, 0.6, 4.4)
        else:
            pen.canvas.line(corners, FAINT, 0.6, 4.2, linestyle=(0, (2, 1.5)))


GLYPHS: dict[str, Drawing] = {
    "graph": _graph,
    "subgraph": _subgraph,
    "arcs": _arcs,
    "Young diagram": _young_diagram,
    "forest": _forest,
    "tree": _tree,
    "coloured tree": _tree,
    "permutree": _permutree,
    "triangulation": _triangulation,
    "rectangulation": _rectangulation,
}


def glyph_side(family: Family) -> float:
    """Inches that leave the parts of a glyph legible."""
    if isinstance(family.form, OnGraph):
        widths = [text_width(printable(vertex), 7) for vertex in family.form.vertices]
        widest = min(1.2, max(widths, default=0))
        return max(1.05, 0.25 * len(widths), (widest + 0.1) * max(3.2, len(widths) * 0.7))
    if family.form.glyph.kind == "Young diagram":
        return max(0.6, 0.11 * max(family.form.width, family.form.values[-1]))
    if family.form.glyph.kind == "arcs":
        widths = [text_width(printable(item), 7) for item in cast(MemberForm, family.form).symbols]
        return max(0.6, (min(1.2, max(widths, default=0)) + 0.08) * len(widths))
    return max(0.9, 0.19 * cast(Bijection, family.bijection).n)
