"""Elimination trees and orientations of hypergraphs."""

import math
from itertools import combinations, pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles.series import eliminated, headed, is_hyperfect, skeleton
from scipy.optimize import linprog

import graywalk as gw

PAIRS = st.lists(st.sampled_from(list(combinations(range(5), 2))), max_size=10)
HYPEREDGES = st.lists(st.lists(st.integers(0, 4), min_size=1, max_size=4, unique=True), max_size=7)


def check_listing(code, objects, swaps, flip):
    listing = list(code)
    assert len(listing) == code.size == len(objects) and set(listing) == objects
    assert code.indices(np.asarray(code)).tolist() == list(range(code.size))
    assert list(code[::-1]) == listing[::-1]
    assert {*code.graph().edges, *(e[::-1] for e in code.graph().edges)} == set(swaps)
    if flip:
        steps = [map(code.vertices.index, swaps[step]) for step in pairwise(listing)]
        assert list(code.flips()) == [flip(*step) for step in steps]
        assert code.is_cyclic == ((listing[-1], listing[0]) in swaps)


@given(PAIRS, st.permutations(range(5)))
def test_elimination_trees(edges, vertices):
    graph = nx.empty_graph(vertices)
    graph.add_edges_from(edges)
    objects, swaps = skeleton(graph, lambda p: eliminated(graph, p))
    check_listing(gw.elimination_trees(graph, gray=False), objects, swaps, None)
    if nx.is_chordal(graph):
        check_listing(gw.elimination_trees(graph), objects, swaps, gw.Rotation)
    else:
        with pytest.raises(gw.NotSupersolvableError, match="not chordal") as refusal:
            gw.elimination_trees(graph)
        cycle = refusal.value.witness
        assert len(cycle) == graph.subgraph(cycle).size() > 3 and nx.is_path(graph, cycle)


@given(HYPEREDGES)
def test_hypergraph_orientations(edges):
    vertices = sorted({v for edge in edges for v in edge})
    objects, swaps = skeleton(vertices, lambda p: headed(edges, p))
    check_listing(gw.hypergraph_orientations(edges, gray=False), objects, swaps, None)
    if any(is_hyperfect(edges, order) for order in permutations(vertices)):
        code = gw.hypergraph_orientations(edges)
        check_listing(code, objects, swaps, lambda rose, fell: gw.PairFlip(fell, rose))
    else:
        with pytest.raises(gw.NotSupersolvableError, match="hyperfect") as refusal:
            gw.hypergraph_orientations(edges)
        left = [edge for edge in edges if set(edge) <= set(refusal.value.witness)]
        assert not any(is_hyperfect(left, order) for order in permutations(refusal.value.witness))


def test_known_counts():
    graphs = nx.path_graph(5), nx.star_graph(4), nx.complete_graph(5), nx.cycle_graph(5)
    assert [gw.elimination_trees(g, False).size for g in graphs] == [42, 65, 120, 70]
    fan = gw.elimination_trees([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)])
    assert (fan.size, fan.is_cyclic) == (22, True)
    assert gw.hypergraph_orientations([{1, 2}, {1, 2, 3}, {1, 2, 3, 4}]).size == 8


@pytest.mark.parametrize(
    ("graph", "size"),
    [
        (nx.complete_graph(140), math.factorial(140)),
        (nx.path_graph(30), math.comb(60, 30) // 31),
        (nx.cycle_graph(22), math.comb(42, 21)),
    ],
    ids=["complete", "path", "cycle"],
)
def test_large_graphs_are_counted_and_reached_from_both_ends(graph, size):
    code = gw.elimination_trees(graph, gray=nx.is_chordal(graph))
    assert code.size == size and code.is_cyclic == (len(graph) == 140)
    at = [0, 70_000, size - 70_000, size - 1]
    assert code.indices(code.take(at)).tolist() == at
    assert list(code[-40:]) == list(code[:-41:-1])[::-1]
    with pytest.raises(gw.LimitError, match="walk"):
        code[size // 2]


def test_the_two_ends_meet():
    code = gw.elimination_trees(nx.star_graph(8))
    rows, at = np.asarray(code), np.arange(0, code.size, 97)
    assert code.size > 2**16 and np.array_equal(code.take(at), rows[at])
    assert np.array_equal(code.indices(rows[at]), at)


@pytest.mark.parametrize("gray", [True, False])
def test_wide_hypergraphs(gray):
    edges = [*([v] for v in range(140)), (3, 70), (70, 139, 3), (139, 3), (70, 139)]
    edges += [(139, 64), (64, 70, 1)] * (not gray)
    objects = {headed(edges, [*p, *range(140)]) for p in permutations([1, 3, 64, 70, 139])}
    assert sorted(gw.hypergraph_orientations(edges, gray)) == sorted(objects)


@pytest.mark.parametrize(
    "code",
    [
        gw.elimination_trees(nx.star_graph(3)),
        gw.elimination_trees(nx.cycle_graph(4), gray=False),
        gw.elimination_trees([(0, 1), (2, 3), (3, 4)]),
        gw.hypergraph_orientations(["ab", "abc", "abcd"]),
        gw.hypergraph_orientations(["abc", "cd", "da"], gray=False),
        gw.reflection_group("A3"),
        gw.reflection_group("A1xI2(5)"),
    ],
    ids=repr,
)
def test_the_edges_of_the_polytope_are_the_flips(code):
    solid = gw.polytope(code)
    points = np.array(solid.vertices, float)
    assert np.linalg.matrix_rank(points - points[0], 1e-9) == solid.dimension

    def is_edge(i, j):
        """Whether the middle of the two needs nothing else."""
        others = -1.0 * ~np.isin(range(len(points)), (i, j))
        lifted = np.column_stack([points, np.ones(len(points))])
        return linprog(others, A_eq=lifted.T, b_eq=(lifted[i] + lifted[j]) / 2).fun > -1e-7

    assert solid.edges == tuple(e for e in combinations(range(code.size), 2) if is_edge(*e))
    assert set(pairwise(range(code.size))) <= set(solid.edges) or "False" in repr(code)


def test_a_set_of_sets_has_one_order():
    edges = gw.hypergraph_orientations({frozenset("cab"), frozenset("ba")}).edges
    assert edges == (("a", "b"), ("a", "b", "c"))


@pytest.mark.parametrize(
    ("edges", "message"),
    [([[]], "empty"), ([[1, 1]], "twice"), ([[None, 1]], "None"), ([[math.nan]], "missing")],
)
def test_bad_hyperedges(edges, message):
    with pytest.raises(gw.InputError, match=message):
        gw.hypergraph_orientations(edges)
