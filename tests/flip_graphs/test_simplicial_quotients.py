"""Quotients of reflection groups and simplicial arrangements, against the definitions."""

import pickle
import random
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import ConvexHull

import graywalk as gw

SEVEN_PLANES = [[0, 0, 1], [0, 1, 0], [0, 1, 1], [1, 0, 0], [1, 0, 1], [1, 1, 0], [1, 1, 1]]


class Regions:
    """The lattice of regions, each held as the set of hyperplanes between it and the base."""

    def __init__(self, code, base):
        self.crossed = {x: sum(1 << k for k in range(len(x)) if x[k] != base[k]) for x in code}
        rising = sorted(self.crossed, key=lambda x: self.crossed[x].bit_count())
        above = {x: [z for z in rising if self.leq(x, z)] for x in rising}
        below = {x: [z for z in rising[::-1] if self.leq(z, x)] for x in rising}
        pairs = list(product(rising, repeat=2))
        self.join = {(x, y): next(z for z in above[x] if self.leq(y, z)) for x, y in pairs}
        self.meet = {(x, y): next(z for z in below[x] if self.leq(z, y)) for x, y in pairs}

    def leq(self, x, y):
        return not self.crossed[x] & ~self.crossed[y]

    def classes(self, pairs):
        """Of the finest congruence that identifies these."""
        sets, waiting = nx.utils.UnionFind(self.crossed), list(pairs)
        while waiting:
            x, y = waiting.pop()
            if sets[x] != sets[y]:
                sets.union(x, y)
                for table, z in product((self.join, self.meet), self.crossed):
                    waiting.append((table[x, z], table[y, z]))
        return {frozenset(members) for members in sets.to_sets()}


def classes_of(quotient):
    return {frozenset(quotient.members(x)) for x in quotient}


@pytest.mark.parametrize(
    ("code", "at"),
    [
        (gw.reflection_group("H3"), 0),
        (gw.reflection_group("B3"), 0),
        (gw.reflection_group("G2"), 3),
        (gw.regions(SEVEN_PLANES, gray=False), 0),
        (gw.regions(SEVEN_PLANES, gray=False), 11),
    ],
    ids=repr,
)
def test_congruences(code, at):
    base, rng, edges = code[at], random.Random(at), list(code.graph().edges)
    lattice = Regions(code, base)
    for count in (1, 1, 2, 3):
        pairs = rng.sample(edges, count)
        q = gw.quotient(code, identify=pairs, base=base)
        assert classes_of(q) == lattice.classes(pairs)
        assert q == gw.quotient(code, key=q.bottom, base=base) == pickle.loads(pickle.dumps(q))
        for x, y in (rng.sample(list(code), 2) for _ in range(20)):
            assert q.join(x, y) == q.bottom(lattice.join[x, y])
            assert q.meet(x, y) == q.bottom(lattice.meet[x, y])
            assert all(lattice.leq(q.bottom(x), z) for z in q.members(x))
            assert all(lattice.leq(z, q.top(x)) for z in q.members(x))
        covers = {frozenset(map(q.bottom, edge)) for edge in edges}
        assert set(map(frozenset, q.graph().edges)) == {pair for pair in covers if len(pair) == 2}
        assert nx.utils.edges_equal(q.hasse().to_undirected().edges, q.graph().edges)


@pytest.mark.parametrize("name", ["A3:ud", "B3:du", "H3:uu", "H3:du", "D4:udu", "F4:dud", "G2:d"])
def test_sortable_elements_are_the_bottoms_of_the_congruence(name):
    kind, letters = name.split(":")
    group = gw.reflection_group(kind)
    q = gw.quotient(group, f"cambrian:{letters}")
    pairs = [(x, q.top(x)) for x in q]
    listed = gw.quotient(group, identify=pairs)
    assert listed == q and list(listed) == list(q) and classes_of(listed) == classes_of(q)
    assert {degree for _, degree in q.graph().degree} == {int(kind[1])}


@pytest.mark.parametrize(
    ("kind", "size"), [("D5", 182), ("H4", 280), ("E6", 833), ("E7", 4160), ("E8", 25080)]
)
def test_catalan_numbers(kind, size):
    q = gw.quotient(gw.reflection_group(kind), "cambrian")
    assert (q.size, q.adjacency().nnz) == (size, size * int(kind[1]))


def test_the_associahedron_of_e6():
    q = gw.quotient(gw.reflection_group("E6"), "cambrian")
    assert gw.diameter(q)[0] == 11 and gw.hamiltonian_cycle(q).is_cyclic


def test_a_group_has_the_quotients_of_its_permutations():
    ours, known = gw.quotients(gw.reflection_group("A3")), gw.quotients(gw.permutations(4))
    assert sorted(q.size for q in ours) == sorted(q.size for q in known)


def test_a_region_shows_that_it_is_not_simplicial():
    code = gw.regions(gw.named_arrangement("resonance", 4), gray=False)
    with pytest.raises(gw.NotSupersolvableError, match="not simplicial") as caught:
        gw.quotient(code, "boolean")
    assert len(code.neighbors(caught.value.witness)) > 4


def test_a_key_that_is_no_congruence():
    with pytest.raises(gw.InputError, match="congruence"):
        gw.quotient(gw.reflection_group("H3"), key=sum)


@pytest.mark.parametrize("kind", ["B3", "H3", "D4"])
def test_the_associahedron_has_the_flip_graph(kind):
    """A polytope's facets, by Qhull, meet in just the edges of the graph."""
    q = gw.quotient(gw.reflection_group(kind), "cambrian")
    points, rank = np.array(gw.polytope(q).vertices, float), int(kind[1])
    planes = np.unique(ConvexHull(points).equations.round(6), axis=0)
    is_on = np.abs(points @ planes[:, :-1].T + planes[:, -1]) < 1e-4
    assert ((is_on.astype(int) @ is_on.T == rank - 1) == q.adjacency().toarray()).all()


def test_a_lattice_in_any_order_has_the_same_classes():
    pairs = [((2, 3, 1, 4), (2, 1, 3, 4))]
    one, other = (gw.quotient(gw.permutations(4, gray=g), identify=pairs) for g in (True, False))
    assert classes_of(one) == classes_of(other)
