"""The automorphisms of a graph or a signed graph, split as in `reflections.py`.

The reflections among them swap two *twins*: vertices that are joined alike to all others. A chamber
puts each class of twins in order. Its stabiliser is the group of the graph that has one vertex for
each class, and is found by individualisation and refinement (McKay, "Practical graph isomorphism",
1981).
"""

from collections import Counter, defaultdict
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.arrangements.graphs.graphic import GraphicArrangement
from graywalk.arrangements.symmetry.reflections import Split
from graywalk.arrangements.symmetry.search import Colours, Permutation, Search, mixed

_NEGATIVE = 1 << 32  # what a negative edge adds to a multiplicity, to keep the two kinds apart


def split_automorphisms(graph: GraphicArrangement) -> Split:
    """A mirror is a row of coefficients for the vertices."""
    limits.ROWS.check(len(graph.planes), "the edges of a graph whose orbits are wanted")
    edges = [(*ends, sign) for ends, sign in zip(graph.ends, graph.signs)]
    joins: list[Counter[int]] = [Counter() for _ in graph.vertices]
    for u, v, sign in edges:
        joins[u][v] = joins[v][u] = joins[u][v] + (1 if sign > 0 else _NEGATIVE)
    classes = _twin_classes(joins)
    on_points = _OnPoints([edges[plane] for plane in graph.planes])
    pairs = [(u, v) for twins in classes for u, v in pairwise(twins)]
    mirrors = np.zeros((len(pairs), len(joins)), np.int8)
    for mirror, pair in zip(mirrors, pairs):
        mirror[list(pair)] = -1, 1
    order, found = _of_classes(classes, joins)
    lifted = [
        {u: v for k, image in enumerate(g.tolist()) for u, v in zip(classes[k], classes[image])}
        for g in found
    ]
    simple = [on_points({u: v, v: u}) for u, v in pairs]
    are_joined = np.array([v != twins[-1] for twins in classes for v in twins[1:]], bool)
    rest = list(map(on_points, lifted))
    return Split(simple, list(mirrors), mirrors / 2**0.5, rest, order, are_joined)


def _twin_classes(joins: list[Counter[int]]) -> list[list[int]]:
    """Of the vertices that have an edge. Two twins may be joined to each other, or not."""
    classes: list[list[int]] = []
    known: dict[Any, list[int]] = {}
    for vertex, own in enumerate(joins):
        if not own:
            continue
        # With the weight of the edge between twins as a loop at each, their rows are equal.
        others = [(other, weight) for other, weight in own.items() if other != vertex]
        rows = [others, *([*others, (vertex, weight)] for weight in {w for _, w in others})]
        keys = [(own.get(vertex), frozenset(row)) for row in rows]
        twins = next((known[key] for key in keys if key in known), None)
        if twins is None:
            classes.append(twins := [])
            known.update(dict.fromkeys(keys, twins))
        twins.append(vertex)
    return classes


def _of_classes(classes: list[list[int]], joins: list[Counter[int]]) -> tuple[int, list[Any]]:
    """The order and the generators of the group that permutes the classes."""
    weights = np.zeros((len(classes), len(classes)), np.uint64)
    number = {vertex: k for k, twins in enumerate(classes) for vertex in twins}
    kinds: dict[Any, int] = {}
    for k, (vertex, *twins) in enumerate(classes):
        for other, weight in joins[vertex].items():
            weights[k, number[other]] = weight
        kind = len(twins), joins[vertex].get(vertex), twins and joins[vertex].get(twins[0])
        weights[k, k] = kinds.setdefault(repr(kind), len(kinds) + 1)

    def confirm(permutation: Permutation) -> bool:
        return np.array_equal(weights[permutation][:, permutation], weights)

    hashed = mixed(weights)
    colours = _equitable(hashed, hashed.diagonal())
    return Search(partial(_individualised, hashed), colours, confirm).group()


def _individualised(weights: Any, colours: Colours, vertex: int) -> Colours:
    colours = colours.copy()
    colours[vertex] = ~colours[vertex]
    return _equitable(weights, colours)


def _equitable(weights: Any, colours: Colours) -> Colours:
    """Mix each colour with those of the neighbours, until that tells no more vertices apart."""
    cells = 0
    while cells < (cells := len(set(colours.tolist()))):
        colours = mixed(colours + weights @ colours)
    return colours


class _OnPoints:
    """A map of vertices as a permutation of points. Those that it does not name stay.

    The edge (u, v, s) has the normal x_v - s·x_u, so (v, u, s) has -s times that.
    """

    def __init__(self, edges: list[tuple[int, int, int]]) -> None:
        self._edges, self._at = edges, defaultdict[int, list[int]](list)
        self._points = {(v, u, s): k + len(edges) * (s > 0) for k, (u, v, s) in enumerate(edges)}
        for k, edge in enumerate(edges):
            self._points[edge] = k
            for end in edge[:2]:
                self._at[end].append(k)

    def __call__(self, image_of: dict[int, int]) -> Permutation:
        count = len(self._edges)
        images = np.arange(2 * count)
        for k in {k for vertex in image_of for k in self._at[vertex]}:
            u, v, s = self._edges[k]
            images[k] = image = self._points[image_of.get(u, u), image_of.get(v, v), s]
            images[k + count] = (image + count) % (2 * count)
        return images
