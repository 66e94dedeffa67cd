import itertools
import math
import random
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles.parts import extensions_in_order

import graywalk as gw
from graywalk import limits
from graywalk.posets.decomposition import chosen_digit, count_by_parts, descend_by_parts, digits_of
from graywalk.posets.ideals import ideals_of
from graywalk.posets.poset import poset_of

PAIRS = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), max_size=9)


def grid(height, width):
    return list(nx.grid_2d_graph(height, width).edges)


def inversions(x, y):
    return sum(y.index(a) > y.index(b) for a, b in combinations(x, 2))


@pytest.mark.filterwarnings("ignore:.*have the cycle")
@given(PAIRS, st.permutations(range(7)), st.booleans())
def test_objects_order_and_flips(pairs, names, is_acyclic):
    if is_acyclic:
        pairs = [(names[min(pair)], names[max(pair)]) for pair in pairs if len({*pair}) == 2]
    pairs = pairs + [(names[0], names[1]), (names[1], names[6])]
    code = gw.linear_extensions({"nodes": range(7), "edges": pairs})
    expected = extensions_in_order(range(7), [(a, b) for a, b in pairs if a != b])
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
def test_both_ways_of_counting_find_the_same_extension(pairs, random):
    pairs = [tuple(sorted(pair)) for pair in pairs if len({*pair}) == 2]
    poset, limit = poset_of(7, pairs), limits.SUBPOSETS
    listed, ideals = extensions_in_order(range(7), pairs), ideals_of(poset)
    assert ideals.size == count_by_parts(poset, limit) == len(listed)
    left = index = random.randrange(len(listed))

    def choose(k, most, before):
        nonlocal left
        digit = chosen_digit(left, most, before)
        left -= before(digit)
        return digit

    digits = digits_of([poset.names.index(name) for name in listed[index]])
    assert descend_by_parts(poset, len(listed), choose, limit) == digits
    assert ideals.digits_at([index]).tolist() == [digits]
    assert ideals.indices_of(ideals.digits_at([index])) == [index]


@pytest.mark.parametrize("height, width", [(4, 4), (5, 5), (7, 7), (3, 40)])
def test_many_indices_at_once_follow_the_walk(height, width):
    code = gw.linear_extensions(nx.DiGraph(list(nx.grid_2d_graph(height, width).edges)))
    starts = [code.size * k // 7 for k in range(7)] + [code.size - 40]
    at = [start + offset for start in starts for offset in (0, 39)]
    rows = np.vstack([np.asarray(code[start : start + 40])[[0, 39]] for start in starts])
    assert np.array_equal(code.take(at), rows) and code.indices(rows).tolist() == at
    with pytest.raises(gw.InputError, match="row 1,"):
        code.indices([rows[0], rows[1][::-1]])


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


def _random_poset(n, seed):
    """A forest with any directions, and sometimes a few more arcs."""
    chance = random.Random(seed)
    rank = chance.sample(range(n), n)
    pairs = [(chance.randrange(max(0, k - seed % 5 - 1), k), k) for k in range(1, n)]
    pairs += [chance.sample(range(n), 2) for _ in range(seed % 3)]
    return [sorted(pair, key=rank.__getitem__) for pair in pairs if chance.random() < 0.9]


@pytest.mark.parametrize("seed", range(30))
def test_forests_and_parts_agree_with_the_ideals(seed, monkeypatch):
    by_ideals = gw.linear_extensions(relations := _random_poset(15, seed))
    indices = [by_ideals.size * k // 7 for k in range(7)]
    expected = [by_ideals[index] for index in indices]
    monkeypatch.setattr("graywalk.orders.extensions.ideals_of", lambda *_: None)
    monkeypatch.setattr("graywalk.orders.extensions._WORTH_COUNTING", 2)
    code = gw.linear_extensions(relations)
    assert (code.size, [code[index] for index in indices]) == (by_ideals.size, expected)
    assert list(map(code.index, expected)) == indices


def test_a_long_fence_and_a_large_tree():
    zigzag = [1]  # Entringer's numbers, which add up to Euler's
    for _ in range(99):
        zigzag = [0, *itertools.accumulate(reversed(zigzag))]
    fence = [(k, k + 1)[:: (-1) ** k] for k in range(99)]
    tree = [((k - 1) // 2, k) for k in range(1, 100)]
    assert gw.linear_extensions(fence).size == sum(zigzag)
    for relations in (fence, tree):
        code = gw.linear_extensions(relations)
        x = code[code.size // 3]
        assert all(x.index(a) < x.index(b) for a, b in relations)
        assert code.index(x) == code.size // 3


def test_a_wide_poset_of_several_words():
    crowns = [
        (f"a{i}{k}", f"b{j}{k}") for k in range(20) for i in range(3) for j in range(3) if i != j
    ]
    one = gw.linear_extensions(crowns[:6]).size
    assert gw.linear_extensions(crowns).size == one**20 * math.factorial(120) // 720**20
