"""The Hasse diagram, in layers. An edge that skips layers bends through a spare point in each."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import networkx
import numpy as np

from graywalk.code.gray_code import GrayCode
from graywalk.errors import OTHER_VIEW, InputError
from graywalk.pictures.canvas import BLUE, GREY, VERMILLION, Canvas
from graywalk.pictures.glyphs import GLYPHS, Pen, glyph_side
from graywalk.pictures.scene import Scene, draw_step

_SWEEPS = 30


def hasse(scene: Scene, ax: Any, inside: bool) -> Canvas:
    """With `inside`, a quotient is shown in its whole lattice, with the contracted edges bold."""
    family = scene.family
    if family.gray is not True:
        raise InputError(f"a code in any order is no lattice{OTHER_VIEW}")
    if inside and family.base is family:
        raise InputError(
            "only a result of quotient() lies inside a lattice; leave out inside=True (--inside)"
        )
    shown = Scene(GrayCode(family.base), bool(scene.names)) if inside else scene
    number = {x: i for i, x in enumerate(shown.objects)}
    edges = [(number[x], number[y]) for x, y in shown.whole.hasse().edges]
    owner = [scene.objects.index(scene.whole.bottom(x)) if inside else i for x, i in number.items()]
    glyph = GLYPHS.get(family.base.name) if scene.names else None
    side = glyph_side(family) * 0.8 if glyph else 0
    radius = 0.62 * side
    if glyph:
        shown.key = []
    pitch = np.array(
        [2 * radius + 0.12, 2 * radius + 0.4] if glyph else [shown.label_width + 0.3, 0.7]
    )
    spots, routes = _layout(len(number), edges)
    if glyph:
        # Edges slant only between the layers, so none passes behind a disc.
        reach = np.array([[0, -radius], [0, radius]]) / pitch
        routes = {e: (route[:, None] + reach).reshape(-1, 2)[1:-1] for e, route in routes.items()}
    canvas = shown.canvas(
        np.vstack([spots, *routes.values()]) * pitch, list(pitch * (0.6, 0.55)), ax
    )
    for (i, j), route in routes.items():
        canvas.line(route * pitch, *((BLUE, 4.5) if owner[i] == owner[j] else (GREY, 0.7)))
    for i, j, style in scene.steps():
        edge = next(edge for edge in edges if {owner[end] for end in edge} == {i, j})
        draw_step(
            canvas,
            routes[edge][:: 1 if owner[edge[0]] == i else -1] * pitch,
            VERMILLION,
            2,
            along=0.3 if glyph else 0.38,  # edges often cross half way
            **style,
        )
    for index, (x, at) in enumerate(zip(shown.objects, spots * pitch)):
        if glyph:
            first = shown.walk[:1] == [index]
            canvas.disc(
                at, radius, "white", VERMILLION if first else GREY, 1.6 if first else 0.5, 4
            )
            glyph(
                Pen(canvas, at, side * (1.25 if "triangulations" in family.name else 0.85)),
                family,
                x,
                x,
            )
        else:
            shown.label(canvas, index, at)
    return canvas


def _layout(count: int, edges: list[tuple[int, int]]) -> tuple[Any, dict[tuple[int, int], Any]]:
    order = networkx.DiGraph(edges)
    order.add_nodes_from(range(count))
    rise, fall = (
        {node: k for k, layer in enumerate(networkx.topological_generations(way)) for node in layer}
        for way in (order, order.reverse())
    )
    height: dict[Any, int] = {
        node: (rise[node] + rise[max(rise, key=rise.__getitem__)] - fall[node]) // 2
        for node in order
    }
    chains: dict[tuple[int, int], list[Any]] = {
        (i, j): [i, *((i, j, k) for k in range(height[i] + 1, height[j])), j] for i, j in edges
    }
    graph = networkx.empty_graph(count)
    for chain in chains.values():
        networkx.add_path(graph, chain)
        height |= {spare: spare[2] for spare in chain[1:-1]}
    layers = defaultdict(list)
    for node in graph:
        layers[height[node]].append(node)
    links = [link for chain in chains.values() for link in pairwise(chain)]
    rng = np.random.default_rng(0)
    tries = [_untangled(graph, layers, height, rng) for _ in range(8)]
    across = min(tries, key=lambda x: sum((x[a] - x[b]) ** 2 for a, b in links))

    def spots(nodes: Any) -> Any:
        return np.array([(across[node], height[node]) for node in nodes], float)

    return spots(range(count)), {edge: spots(chain) for edge, chain in chains.items()}


def _untangled(
    graph: Any, layers: dict[int, list[Any]], height: dict[Any, int], rng: Any
) -> dict[Any, float]:
    """Sort each layer by where its neighbours stand, going up and down in turn."""
    across = {node: rng.random() for node in graph}
    for sweep in range(_SWEEPS):
        for level in sorted(layers, reverse=sweep % 2 == 1):
            side = 1 if sweep % 2 else -1
            pulls = {
                node: np.mean(
                    [across[n] for n in graph[node] if height[n] == level + side] or [across[node]]
                )
                for node in layers[level]
            }
            row = sorted(pulls, key=lambda node: (pulls[node], across[node]))
            widths = np.array([1 if isinstance(node, int) else 0.7 for node in row])
            across.update(zip(row, widths.cumsum() - widths / 2 - widths.sum() / 2))
    return across
