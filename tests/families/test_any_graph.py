"""Orientations of graphs that are not chordal."""

import random
from itertools import combinations, islice, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graywalk as gw
from graywalk.arrangements.graphs import colourings
from graywalk.arrangements.graphs.graph import Graph
from graywalk.arrangements.graphs.graphic import GraphicArrangement

ENDS = st.tuples(st.integers(0, 5), st.integers(0, 5))
SQUARE = [(0, 1), (1, 2), (2, 3), (3, 0)]


def is_acyclic(arcs):
    return nx.is_directed_acyclic_graph(nx.MultiDiGraph(list(arcs)))


def normals(edges):
    axes = np.eye(max(max(edge[:2]) for edge in edges) + 1, dtype=np.int8)
    return [axes[v] - (s[0] if s else 1) * axes[u] for u, v, *s in edges]


@given(st.lists(ENDS.filter(lambda edge: edge[0] != edge[1]), max_size=5))
def test_orientations_walls_and_points(more):
    edges = [*SQUARE, *more]
    code = gw.acyclic_orientations(edges, gray=False)
    expected = set(filter(is_acyclic, product(*([edge, edge[::-1]] for edge in edges))))
    assert sorted(code) == sorted(gw.acyclic_orientations(edges, "near")) == sorted(expected)
    assert code.size == len(expected)
    for x in code.sample(3, seed=0):
        turned = [tuple(a[::-1] if {*a} == {*arc} else a for a in x) for arc in x]
        assert code.walls(x) == tuple(sorted({turned.index(y) for y in turned if y in expected}))
        height = dict(zip(code.vertices, code.point(x)))
        assert all(height[u] < height[v] for u, v in x)


@given(
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.sampled_from([1, -1])), max_size=12)
)
def test_the_sweep_agrees_with_restrictions(edges):
    edges = [(u, v, -1 if u == v else s) for u, v, s in [*((*e, -1) for e in SQUARE), *edges]]
    graph = GraphicArrangement(Graph(tuple(range(6)), tuple(edges)), signed=True)
    planes = gw.Arrangement([np.resize([*row, 0, 0], 6) for row in normals(edges)])
    assert graph.characteristic_polynomial == planes.characteristic_polynomial
    code = gw.signed_acyclic_orientations(edges, gray=False)
    assert code.size == sum(1 for _ in code) == sum(map(abs, planes.characteristic_polynomial))


def test_known_counts(monkeypatch):
    def size(graph):
        return gw.acyclic_orientations(graph, gray=False).size

    assert sum(1 for _ in gw.acyclic_orientations(nx.petersen_graph(), False)) == 16_680
    assert size(nx.hypercube_graph(4)) == 193_270_310
    assert size(nx.grid_2d_graph(8, 8)) == 7059965159455454640307807067492
    assert size(nx.cycle_graph(6000)) == 2**6000 - 2
    monkeypatch.setattr(colourings, "_MOST_STATES", 3)
    assert size(nx.petersen_graph()) == 16_680


@pytest.mark.parametrize(("vertices", "count"), [(14, 80), (70, 90), (90, 130)])
@pytest.mark.parametrize("gray", [False, "near"])
def test_large_graphs_agree_with_their_arrangements(vertices, count, gray):
    """Past 64 edges the mask takes two words, and past 64 vertices edges are decided by search."""
    edges = random.Random(0).sample(list(combinations(range(vertices), 2)), count)
    code, planes = gw.acyclic_orientations(edges, gray), gw.regions(normals(edges), gray=gray)
    assert np.array_equal(np.asarray(code[:1000]), np.asarray(planes[:1000]))
    order = {v: random.Random(v).random() for v in range(vertices)}
    x = [edge if order[edge[0]] < order[edge[1]] else edge[::-1] for edge in edges]
    for k in range(count):
        y = [*x[:k], x[k][::-1], *x[k + 1 :]]
        assert (y in code) == is_acyclic(y)


def test_a_huge_graph_streams():
    code = gw.acyclic_orientations(nx.grid_2d_graph(70, 70), gray="near")
    first = list(islice(code, 40))
    assert len(set(first)) == 40 and all(map(is_acyclic, first[::13]))


@pytest.mark.parametrize("gray", [False, "near"])
@pytest.mark.parametrize("by_last_end", [False, True])
def test_remembered_splits_agree_with_the_arrangement(gray, by_last_end):
    """With its edges by their last ends, the graph fills the room for them many times."""
    edges = random.Random(1).sample(list(combinations(range(10), 2)), 38)
    edges = sorted(edges, key=max) if by_last_end else edges
    code, planes = gw.acyclic_orientations(edges, gray), gw.regions(normals(edges), gray=gray)
    assert np.array_equal(np.asarray(code), np.asarray(planes))
