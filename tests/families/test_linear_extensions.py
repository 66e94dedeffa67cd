import math
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles.parts import extensions_in_order

import graywalk as gw
from graywalk.posets.decomposition import count_by_parts, descend_by_parts
from graywalk.posets.ideals import ideals_of
from graywalk.posets.poset import poset_of

PAIRS = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), max_size=9)


def grid(height, width):
    return list(nx.grid_2d_graph(height, width).edges)


def inversions(x, y):
    return sum(y.index(a) > y.index(b) for a, b in combinations(x, 2))


@given(PAIRS, st.permutations(range(7)), st.booleans())
def test_objects_order_and_flips(pairs, names, is_acyclic):
    if is_acyclic:
        pairs = [(names[min(pair)], names[max(pair)]) for pair in pairs if len({*pair}) == 2]
    pairs = pairs + [(names[0], names[1]), (names[1], names[6])]
    code = gw.linear_extensions({"nodes": range(7), "edges": pairs})
    expected = extensions_in_order(range(7), pairs)
    assert list(code) == expected and code.size == len(expected)
    flips = list(code.flips())
    assert len(flips) == max(0, len(expected) - 1) and sum(map(len, flips)) <= 2 * len(flips)
    for (x, y), flip in zip(pairwise(expected), flips):
        word = list(x)
        for i in flip:
            word[i - 1], word[i] = word[i], word[i - 1]
        assert tuple(word) == y and len(flip) == inversions(x, y)
    for k in range(0, len(expected), 97):
        assert code.index(expected[k]) == k
    assert tuple(names[::-1]) not in code


@given(PAIRS, st.randoms(use_true_random=False))
def test_both_ways_of_counting_agree_at_every_level(pairs, random):
    pairs = [tuple(sorted(pair)) for pair in pairs if len({*pair}) == 2]
    poset, seen, choices = poset_of(7, pairs), ([], []), {}

    def chooser(log):
        def choose(k, sizes):
            log.append([size for size in sizes if size])
            return choices.setdefault(k, random.randrange(len(log[-1])))

        return choose

    assert ideals_of(poset).descend(chooser(seen[0])) == descend_by_parts(poset, chooser(seen[1]))
    assert seen[0] == seen[1]
    assert (
        ideals_of(poset).size == count_by_parts(poset) == len(extensions_in_order(range(7), pairs))
    )


def hook_lengths(height, width):
    hooks = math.prod(i + j + 1 for i in range(height) for j in range(width))
    return math.factorial(height * width) // hooks


def test_grids():
    assert len(set(gw.linear_extensions(grid(4, 4)))) == 24_024
    assert gw.linear_extensions(grid(5, 5)).size == 701_149_020
    assert gw.linear_extensions(grid(8, 8)).size == hook_lengths(8, 8)


@pytest.mark.parametrize(
    ("relations", "size"),
    [
        (grid(4, 5), hook_lengths(4, 5)),
        (grid(2, 70), hook_lengths(2, 70)),
        ({"nodes": range(25), "edges": []}, math.factorial(25)),
        ([(0, k) for k in range(1, 25)] + [(k, -k) for k in range(1, 4)], math.factorial(27) // 8),
    ],
    ids=["narrow", "long", "antichain", "wide"],
)
def test_far_indices_agree_with_the_walk(relations, size):
    code = gw.linear_extensions(relations)
    assert code.size == size
    for start in (0, size // 3, size - 200_000):
        rows = np.asarray(code[start : start + 200_000])
        assert len(set(map(bytes, rows))) == 200_000
        for k in (150_000, 199_999):
            assert np.array_equal(code.take([start + k])[0], rows[k])
            assert code.indices(rows[k : k + 1]).tolist() == [start + k]
        places = np.argsort(rows[::50], axis=1)
        for a, b in code.edges:
            assert (places[:, code.vertices.index(a)] < places[:, code.vertices.index(b)]).all()


def test_graphs_as_relations():
    graph = nx.DiGraph([("socks", "shoes"), ("trousers", "shoes")])
    graph.add_node("hat")
    assert set(gw.linear_extensions(graph)) == set(map(tuple, nx.all_topological_sorts(graph)))
    with pytest.warns(gw.GraywalkWarning, match="not directed"):
        gw.linear_extensions(nx.path_graph(3))
    assert gw.distribution(gw.linear_extensions([(0, 1), (2, 3)]), "descents") == {0: 1, 1: 4, 2: 1}
    with pytest.raises(gw.InputError, match="must be a pair"):
        gw.linear_extensions(["abc"])
