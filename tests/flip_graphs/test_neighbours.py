"""Neighbours, distances and diameters, against the definitions and networkx."""

import math
import random
from collections import Counter
from itertools import combinations, pairwise

import networkx as nx
import pytest
import samples

import graywalk as gw


def graph_on_indices(code):
    return nx.from_scipy_sparse_array(code.adjacency())


def has_a_graph(code):
    try:
        code.adjacency()
    except gw.InputError:
        return False
    return len(set(map(repr, code))) == code.size


WITH_A_GRAPH = [code for code in samples.codes() if code.size > 1 and has_a_graph(code)]


@pytest.mark.parametrize("whole", WITH_A_GRAPH, ids=repr)
def test_every_way_to_the_graph_agrees(whole):
    rng = random.Random(0)
    for code in whole, whole[::-1][: whole.size * 2 // 3 + 1]:
        objects, graph = list(code), graph_on_indices(code)
        assert nx.utils.graphs_equal(
            nx.Graph((objects[i], objects[j]) for i, j in graph.edges),
            nx.Graph(code.graph().edges),
        )
        for i in rng.sample(range(code.size), min(code.size, 12)):
            assert sorted(map(objects.index, code.neighbors(objects[i]))) == sorted(graph[i])
            j = rng.randrange(code.size)
            if nx.has_path(graph, i, j):
                path = list(map(objects.index, gw.shortest_path(code, objects[i], objects[j])))
                assert (path[0], path[-1]) == (i, j) and nx.is_path(graph, path)
                assert len(path) == nx.shortest_path_length(graph, i, j) + 1
            else:
                with pytest.raises(gw.InputError, match="no flips"):
                    gw.shortest_path(code, objects[i], objects[j])
        distance, x, y = gw.diameter(code)
        ends = objects.index(x), objects.index(y)
        if nx.is_connected(graph):
            assert distance == nx.diameter(graph) == nx.shortest_path_length(graph, *ends)
        else:
            assert distance == math.inf and not nx.has_path(graph, *ends)


def changes(x, y):
    return [k for k, (a, b) in enumerate(zip(x, y)) if a != b]


def one_entry(x, y):
    return len(changes(x, y)) == 1


def neighbours_swap(x, y):
    return len(at := changes(x, y)) == 2 and at[1] == at[0] + 1


def one_for_another(x, y):
    return len(x) == len(y) and (Counter(x) - Counter(y)).total() == 1


def one_unit_moves(x, y):
    width = max(len(x), len(y))
    x, y = ((*parts, *[0] * (width - len(parts))) for parts in (x, y))
    return sum(abs(a - b) for a, b in zip(x, y)) == 2


def one_item_moves(x, y):
    def without(partition, item):
        return {frozenset(block) - {item} for block in partition} - {frozenset()}

    return any(without(x, item) == without(y, item) for block in x for item in block)


def one_entry_or_a_swap(x, y):
    return one_entry(x, y) or (len(changes(x, y)) == 2 and set(x) == set(y))


def one_value_jumps(x, y):
    """Over smaller values only."""
    at = changes(x, y)
    one, other = x[at[0] : at[-1] + 1], y[at[0] : at[-1] + 1]
    return any(a[0] == max(a) and (*a[1:], a[0]) == b for a, b in [(one, other), (other, one)])


def a_minimal_jump(code):
    """No shorter jump of that value in that direction stays in the class."""
    listed = set(code)

    def holds(x, y):
        if not one_value_jumps(x, y):
            return False
        value = max(x[k] for k in changes(x, y))
        rest, (low, high) = [v for v in x if v != value], sorted([x.index(value), y.index(value)])
        return not any((*rest[:k], value, *rest[k:]) in listed for k in range(low + 1, high))

    return code, holds


@pytest.mark.parametrize(
    ("code", "is_a_flip"),
    [
        (gw.binary_strings(4), one_entry),
        (gw.permutations(4), neighbours_swap),
        (gw.linear_extensions([(1, 2), (3, 4), (1, 5)]), neighbours_swap),
        (gw.regions(gw.named_arrangement("resonance", 3), gray=False), one_entry),
        (gw.regions(gw.named_arrangement("shi", 3), gray="near"), one_entry),
        (gw.reflection_group("H3"), one_entry),
        (gw.subsets(4), lambda x, y: len(set(x) ^ set(y)) == 1),
        (gw.combinations(6, 3), one_for_another),
        (gw.multiset_combinations("aabbbcd", 3), one_for_another),
        (gw.combinations_with_replacement(4, 3), one_for_another),
        (gw.spanning_trees(nx.wheel_graph(5)), one_for_another),
        (gw.triangulations(5), one_for_another),
        (gw.compositions(5, 4, 0, 3), one_unit_moves),
        (gw.integer_partitions(10), one_unit_moves),
        (gw.set_partitions(5), one_item_moves),
        (gw.set_partitions(5, 3), one_item_moves),
        (gw.partial_permutations(5, 3), one_entry_or_a_swap),
        a_minimal_jump(gw.permutations(5, "231")),
        a_minimal_jump(gw.permutations(5, ["2413", "3142"])),
    ],
    ids=lambda value: repr(value) if isinstance(value, gw.GrayCode) else "",
)
def test_neighbours_are_those_of_the_definition(code, is_a_flip):
    objects = list(code)
    pairs = combinations(range(code.size), 2)
    expected = [(i, j) for i, j in pairs if is_a_flip(objects[i], objects[j])]
    assert sorted(graph_on_indices(code).edges) == expected


@pytest.mark.parametrize(
    "code",
    [gw.permutations(40), gw.signed_permutations(25), gw.binary_strings(200), gw.subsets(90)],
    ids=repr,
)
def test_a_path_needs_no_listing(code):
    x, y = code.sample(2, seed=1)
    path = gw.shortest_path(code, x, y)
    assert (path[0], path[-1]) == (x, y)
    assert all(after in code.neighbors(before) for before, after in pairwise(path[:9]))


def test_the_diameters_of_sleator_tarjan_and_thurston():
    assert [gw.diameter(gw.triangulations(n - 2))[0] for n in (11, 12, 13)] == [12, 15, 16]


def test_a_large_graph_is_refused_before_it_is_built():
    with pytest.raises(gw.LimitError, match="flip graph"):
        gw.permutations(30).adjacency()


def test_an_object_must_be_in_the_code():
    with pytest.raises(gw.InputError, match="not in"):
        gw.permutations(3, "231").neighbors((2, 3, 1))
