"""Subsets, partitions, compositions, selections, spanning trees and ideals, against brute force."""

import hashlib
import itertools
import math
import random
from collections import Counter
from functools import partial

import more_itertools
import networkx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from oracles import everyday as oracle
from sympy.functions.combinatorial.numbers import partition, stirling
from sympy.utilities import iterables

import graywalk as gw
from graywalk import limits
from graywalk.code.gray_code import family_of
from graywalk.engine import options
from graywalk.orders.everyday import compositions, ranking

_GRAPH_SIZE = 40  # objects, up to which each pair is compared


def rows_of(code):
    return [tuple(row) for block in code.blocks() for row in block.tolist()]


def check(make, expected, is_a_flip, has_gray_code=True):
    """Both orders have just the expected rows and objects. Each flip is applied."""
    for gray in (False, True)[: 1 + has_gray_code]:
        code = make(gray=gray)
        rows, order = rows_of(code), family_of(code).order
        assert (sorted(rows) if gray else rows) == sorted(expected) and code.size == len(rows)
        assert list(code) == [expected[row] for row in rows]
        assert rows_of(code[::-1]) == rows[::-1]
        for index in range(0, len(rows), 1 + len(rows) // 5):
            assert tuple(order.row(index)) == rows[index] and order.index(rows[index]) == index
            assert rows_of(code[index:]) == rows[index:]
            assert rows_of(code[index::-1]) == rows[index::-1]
    if has_gray_code:
        assert all(map(is_a_flip, rows, rows[1:]))
        flips = [flip for block in code.flip_blocks() for flip in block.tolist()]
        assert [tuple(order.flip_type.apply(*pair)) for pair in zip(rows, flips)] == rows[1:]
        assert len(flips) == max(0, len(rows) - 1)
    if 0 < len(rows) <= _GRAPH_SIZE and family_of(code).form.repeats == 1:
        graph = code.graph()
        for row, other in itertools.combinations(rows, 2):
            is_edge = graph.has_edge(expected[row], expected[other])
            assert is_edge == is_a_flip(row, other) == order.adjacent(row, other)


@pytest.mark.parametrize("n", range(6))
def test_subsets_and_selections(n):
    check(partial(gw.subsets, n), oracle.subsets(range(1, n + 1)), oracle.toggles(1))
    for k in range(n + 2):
        expected = oracle.partial_permutations(n, k)
        check(partial(gw.partial_permutations, n, k), expected, oracle.replaces_or_swaps)
        code = gw.combinations_with_replacement(n, k)
        assert sorted(code) == list(itertools.combinations_with_replacement(range(1, n + 1), k))
        for word in ("mississippi"[n:], "abcdefg"[:n]):
            expected = oracle.multiset_combinations(word, k)
            check(partial(gw.multiset_combinations, word, k), expected, oracle.moves_a_unit)


@pytest.mark.parametrize("n", range(9))
def test_set_partitions(n):
    items = range(1, n + 1)
    for blocks in (None, *range(n + 2)):
        expected = oracle.set_partitions(items, blocks)
        check(partial(gw.set_partitions, n, blocks), expected, oracle.moves_an_item)
    for sizes in [*oracle.integer_partitions(n).values(), (n + 1,)] if n < 8 else ():
        make = partial(gw.set_partitions, n, None, sizes[::-1])
        check(make, oracle.set_partitions(items, None, sizes), oracle.moves_an_item, False)


@pytest.mark.parametrize("n", [*range(17), 18, 20, 23])
def test_integer_partitions(n):
    """The lists with n up to 20 have all of Savage's exceptions."""
    bounds = [(None, None), *((k, None) for k in range(n + 2)), *((None, k) for k in range(n + 2))]
    for parts, largest in bounds if n < 17 else bounds[:1] + bounds[n + 3 :][:9]:
        expected = oracle.integer_partitions(n, parts, largest)
        check(partial(gw.integer_partitions, n, parts, largest), expected, oracle.moves_a_unit)
    for parts, largest in itertools.product(range(6), (0, 2, 3, 5)) if n % 4 == 0 else ():
        expected = oracle.integer_partitions(n, parts, largest)
        make = partial(gw.integer_partitions, n, parts, largest)
        check(make, expected, oracle.moves_a_unit, False)
        assert rows_of(make()) == sorted(expected)


@given(st.integers(0, 9), st.lists(st.tuples(st.integers(-1, 2), st.integers(-1, 4)), max_size=5))
def test_compositions(n, bounds):
    lower, upper = [low for low, _ in bounds], [low + room for low, room in bounds]
    make = partial(gw.compositions, n, len(bounds), lower, upper)
    check(make, oracle.compositions(n, lower, upper), oracle.moves_a_unit)


def test_compositions_without_a_table(monkeypatch):
    monkeypatch.setattr(compositions, "_MOST_CELLS", 0)
    for upper in ([2, 9, 1, 3, 2], [7] * 4):
        expected = oracle.compositions(7, [0] * len(upper), upper)
        check(partial(gw.compositions, 7, len(upper), 0, upper), expected, oracle.moves_a_unit)


def random_pairs(seed, vertices, count):
    rng = random.Random(seed)
    return [(rng.randrange(vertices), rng.randrange(vertices)) for _ in range(count)]


def test_spanning_trees():
    """Every graph on up to five vertices, and some with loops and parallel edges."""
    graphs = [(list(graph), list(graph.edges)) for graph in networkx.graph_atlas_g()[:53]]
    graphs += [(list(range(n := 3 + k % 4)), random_pairs(k, n, 10)) for k in range(16)]
    for vertices, edges in graphs:
        make = partial(gw.spanning_trees, {"nodes": vertices, "edges": edges})
        check(make, oracle.spanning_trees(vertices, edges), oracle.moves_a_unit)
        assert make().is_cyclic == (make().size > 1)


def test_ideals():
    for seed in range(60):
        names = random.Random(seed).sample(range(n := seed % 9), n)
        pairs = [
            (names[min(own)], names[max(own)]) for own in random_pairs(seed, n, n * seed // 30)
        ]
        make = partial(gw.ideals, {"nodes": range(n), "edges": pairs})
        check(make, oracle.ideals(range(n), pairs), oracle.toggles(1, 2))


def test_the_lexicographic_order_without_a_diagram(monkeypatch):
    monkeypatch.setattr(ranking, "_MOST_ARCS", 0)
    expected = oracle.partial_permutations(5, 3)
    check(partial(gw.partial_permutations, 5, 3), expected, oracle.replaces_or_swaps, False)
    expected = oracle.set_partitions(range(1, 7), None, [1, 2, 3])
    check(partial(gw.set_partitions, 6, None, [1, 2, 3]), expected, oracle.moves_an_item, False)


def cube(n):
    return [(v, v | 1 << k) for v in range(1 << n) for k in range(n) if not v >> k & 1]


def grid(n):
    return list(networkx.grid_2d_graph(n, n).edges)


LARGE = [
    (partial(gw.subsets, 200), 2**200, oracle.toggles(1)),
    (partial(gw.set_partitions, 80), sympy.bell(80), oracle.toggles(1)),
    (partial(gw.set_partitions, 140, 9), stirling(140, 9), oracle.toggles(1)),
    (partial(gw.set_partitions, 40, 37), stirling(40, 37), oracle.toggles(1)),
    (partial(gw.integer_partitions, 500), partition(500), oracle.moves_a_unit),
    (partial(gw.integer_partitions, 3000, 3), round(3000**2 / 12), oracle.moves_a_unit),
    (partial(gw.integer_partitions, 300, 150), partition(150), oracle.moves_a_unit),
    (partial(gw.integer_partitions, 2000, None, 3), round(2003**2 / 12), oracle.moves_a_unit),
    (partial(gw.compositions, 10**5, 5), math.comb(10**5 + 4, 4), oracle.moves_a_unit),
    (partial(gw.multiset_combinations, range(90), 45), math.comb(90, 45), oracle.moves_a_unit),
    (partial(gw.combinations_with_replacement, 700, 3), math.comb(702, 3), oracle.moves_a_unit),
    (partial(gw.partial_permutations, 300, 3), math.perm(300, 3), oracle.replaces_or_swaps),
    (partial(gw.partial_permutations, 12, 9), math.perm(12, 9), oracle.replaces_or_swaps),
    (partial(gw.partial_permutations, 40, 30), math.perm(40, 30), oracle.replaces_or_swaps),
    (partial(gw.spanning_trees, networkx.complete_graph(14)), 14**12, oracle.moves_a_unit),
    (partial(gw.spanning_trees, networkx.complete_graph(19)), 19**17, oracle.moves_a_unit),
    (partial(gw.spanning_trees, grid(6)), 32_565_539_635_200, oracle.moves_a_unit),
    (partial(gw.ideals, cube(6)), 7_828_354, oracle.toggles(1, 2)),
    (partial(gw.ideals, grid(12)), math.comb(24, 12), oracle.toggles(1, 2)),
]


@pytest.mark.parametrize(
    ("make", "size", "is_a_flip"), LARGE, ids=[str(k) for k in range(len(LARGE))]
)
def test_long_listings(make, size, is_a_flip):
    """A stretch is long enough to use tiles, and ends at the row that the counts give."""
    for gray in (True, False):
        code, start = make(gray=gray), int(size) // 3
        assert code.size == size and code.index(code[start]) == start
        for stretch in (code[start : start + 20_000], code[start::-1][:20_000], code[-3_000:]):
            rows = np.vstack(list(stretch.blocks()))
            assert len({row.tobytes() for row in rows}) == stretch.size
            assert tuple(family_of(code).order.row(code.index(stretch[-1]))) == tuple(rows[-1])
            if gray:
                assert all(map(is_a_flip, rows[::97].tolist(), rows[1::97].tolist()))
                assert family_of(code).order.are_adjacent(rows[:2_000]).all()
            if not gray:
                break


def test_a_new_sweep_of_a_long_partial_permutation():
    code = gw.partial_permutations(12, 9)
    for part in (code[math.factorial(9) - 3 :][:9], code[2 * math.factorial(9) + 3 :: -1][:9]):
        assert list(part) == [part[k] for k in range(9)]


def test_the_orders_never_change():
    """Users store indices. These digests are of listings that pass the tests above."""
    codes = [make()[size // 3 :][:500] for make, size, _ in map(with_int_size, LARGE)]
    digest = hashlib.sha256(repr([rows_of(code) for code in codes]).encode()).hexdigest()
    assert digest[:16] == "8bf32753d0b18c0d"


def with_int_size(case):
    return case[0], int(case[1]), case[2]


def test_other_libraries_agree():
    def as_sets(partitions):
        return Counter(frozenset(map(frozenset, x)) for x in partitions)

    assert sorted(gw.subsets("abca")) == sorted(more_itertools.powerset("abca"))
    for k in (None, 3):
        ours = as_sets(gw.set_partitions("abcdefg", k))
        assert ours == as_sets(more_itertools.set_partitions("abcdefg", k))
        assert ours == as_sets(iterables.multiset_partitions(list("abcdefg"), k))
        theirs = (tuple(x[::-1]) for x in iterables.ordered_partitions(17, k))
        assert sorted(gw.integer_partitions(17, k)) == sorted(theirs)
    ours = sorted(gw.multiset_combinations("iiiimppssss", 5))
    assert ours == sorted(more_itertools.distinct_combinations("iiiimppssss", 5))
    assert ours == sorted(map(tuple, iterables.multiset_combinations("mississippi", 5)))
    assert sorted(gw.partial_permutations("abac", 3)) == sorted(itertools.permutations("abac", 3))
    graph = networkx.wheel_graph(6)
    theirs = (map(frozenset, tree.edges) for tree in networkx.SpanningTreeIterator(graph))
    assert as_sets(gw.spanning_trees(graph)) == as_sets(theirs)
    order = networkx.DiGraph(cube(4))
    theirs = (
        frozenset(top).union(*(networkx.ancestors(order, x) for x in top))
        for top in networkx.antichains(order)
    )
    assert Counter(map(frozenset, gw.ideals(order))) == Counter(theirs)
    laplacian = sympy.Matrix(
        networkx.laplacian_matrix(graph := networkx.petersen_graph()).todense()
    )
    assert gw.spanning_trees(graph).size == laplacian[1:, 1:].det() == 2000


WITH_STATISTICS = [
    (gw.subsets("abcde"), ["size"]),
    (gw.ideals(cube(3)), ["size"]),
    (gw.integer_partitions(11), ["parts"]),
    (gw.set_partitions(7), ["blocks", "crossings", "nestings"]),
    (gw.set_partitions(7, 3), ["nestings", "crossings"]),
    (gw.set_partitions(8, sizes=[2] * 4), ["crossings", "nestings"]),
    (gw.spanning_trees([*networkx.wheel_graph(5).edges, (1, 1), (2, 1), (3, 7)]), ["leaves"]),
]


@pytest.mark.parametrize(("code", "names"), WITH_STATISTICS, ids=str)
@pytest.mark.filterwarnings("error")
def test_statistics(code, names):
    values = [tuple(oracle.STATISTICS[name](x) for name in names) for x in code]
    in_order = sorted(zip(rows_of(code), code, values))
    for method in ("walk", "diagram"):
        with options.using(method=method):
            assert gw.distribution(code, tuple(names)) == Counter(values)
            assert gw.maximum(code, tuple(names)) == (max(values), code[values.index(max(values))])
    for method, (k, name), bound in itertools.product(
        ("diagram", "depth first"), enumerate(names), range(4)
    ):
        with options.using(method=method):
            assert list(code.where(name, bound)) == [x for _, x, v in in_order if v[k] == bound]
    most = [2] * len(names)
    chosen = code.where(tuple(names), at_most=most)
    assert list(chosen) == [x for _, x, own in in_order if max(own) <= 2]


def test_noncrossing_partitions_are_counted_by_catalan_numbers():
    assert gw.set_partitions(15).where("crossings", 0).size == sympy.catalan(15)
    assert gw.distribution(gw.set_partitions(60), "blocks")[7] == stirling(60, 7)


def test_equal_items_count_as_different():
    for code in (gw.subsets("aba"), gw.set_partitions("aaba"), gw.partial_permutations("aab", 2)):
        objects = list(code)
        for x, times in Counter(objects).items():
            assert code.count(x) == times and code[1:].count(x) == objects[1:].count(x)
            if times == 1:
                assert code.index(x) == objects.index(x)
            else:
                with pytest.raises(gw.InputError, match="several indices"):
                    code.index(x)
    assert list(gw.combinations_with_replacement("aab", 1, False)) == [("b",), ("a",)]
    assert list(gw.subsets([[1], [2]])) == [(), ([2],), ([1], [2]), ([1],)]


def test_objects_as_people_give_them():
    assert gw.subsets("cab").index({"a", "b", "c"}) == gw.subsets("cab").index("cab")
    assert "abc" not in gw.subsets("cab") and (3, 0) not in gw.integer_partitions(3)
    teams = gw.set_partitions("dcba")
    assert teams[teams.index({frozenset("ac"), frozenset("bd")})] == (("d", "b"), ("c", "a"))
    assert (1, 2) not in gw.set_partitions(2) and ((1,), (2,)) not in gw.set_partitions(2, 1)
    coins = Counter({"penny": 10**12, "pound": 1})
    assert list(gw.multiset_combinations(coins, 2)) == [("penny", "pound"), ("penny", "penny")]
    assert gw.compositions(3, 2, np.int8(1), np.array([1, np.inf]))[0] == (1, 2)


@pytest.mark.filterwarnings("error")
def test_weights_by_label():
    lengths = {(1, 2): 5, (1, 3): 1, (2, 3): 2}
    trees = gw.spanning_trees([(2, 3), (1, 2), (1, 3)])
    assert gw.minimum(trees, None, weights=lengths) == (3, ((2, 3), (1, 3)))
    assert list(gw.subsets("xyz").where({"z": 1, "y": 2, "x": 4}, 3)) == [("y", "z")]
    costs = {"b": {1: 0, 0: 9}, "a": {1: 0, 0: 1}}
    assert gw.minimum(gw.set_partitions("ab"), None, weights=costs) == (1, (("a",), ("b",)))
    with pytest.raises(gw.InputError, match=r"pairwise.. is for"):
        gw.minimum(gw.set_partitions(3), None, weights=gw.pairwise(np.eye(3)))
    with pytest.warns(gw.GraywalkWarning, match="how often each item is chosen"):
        assert gw.total(gw.subsets([5, 7]), sum) == 4
    assert gw.total(gw.subsets([5, 7]), sum, on="objects") == 24


def test_large_entries_do_not_overflow_a_sum():
    code, weights = gw.compositions(3000, 2), [2**60, 1]
    for method in ("walk", "diagram"):
        with options.using(method=method):
            assert gw.maximum(code, None, weights=weights) == (3000 * 2**60, (3000, 0))
    assert list(code.where(weights, 7 * 2**60 + 2993)) == [(7, 2993)]


def test_ideals_that_cannot_be_counted_are_still_listed(monkeypatch):
    monkeypatch.setattr(limits, "IDEAL_STATES", limits.IDEAL_STATES._replace(most=10))
    code = gw.ideals(cube(7))
    assert len(set(code[:1000])) == 1000 and next(iter(code)) == ()
    with pytest.raises(gw.LimitError, match="states to count over"):
        _ = code.size


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (partial(gw.subsets, -1), "n must be at least 0"),
        (partial(gw.set_partitions, 3, -1), "blocks must be at least 0"),
        (partial(gw.set_partitions, 3, None, [3, 0]), "sizes must be at least 1"),
        (partial(gw.set_partitions, 4, None, [2, 2], True), "no Gray code"),
        (partial(gw.integer_partitions, 12, 4, 5, True), "no Gray code"),
        (partial(gw.integer_partitions, 3, None, -2), "largest must be at least 0"),
        (partial(gw.compositions, -1, 2), "n must be at least 0"),
        (partial(gw.compositions, 3, 2, [0, 0, 0]), "lower has 3 bounds, for 2 parts"),
        (partial(gw.partial_permutations, 3, -1), "k must be at least 0"),
        (partial(gw.multiset_combinations, "ab", 1, "near"), "give True or False"),
        (partial(gw.ideals, ["ab", "bc", "ca"]), "have the cycle"),
        (partial(gw.spanning_trees, [(1, 2, 3, 4)]), "edge 0"),
        (partial(gw.permutations, "abc", 2), r"partial_permutations\(items, 2\)"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(gw.InputError, match=message):
        call()
