import itertools
import math

import networkx as nx
import numpy as np
import pytest
from oracles.lattices import rewriting_classes

import graywalk as gw


def contacts(tiling):
    """The pairs of rectangles that touch: left and right (0), or below and above (1)."""
    return frozenset(
        (i, j, axis)
        for (i, a), (j, b) in itertools.permutations(enumerate(tiling), 2)
        for axis in (0, 1)
        if a[axis + 2] == b[axis] and max(a[1 - axis], b[1 - axis]) < min(a[3 - axis], b[3 - axis])
    )


def walls(tiling):
    """Each wall's direction and the rectangles on its two sides. Slides keep these."""
    graph = nx.Graph(((i, axis, 0), (j, axis, 1)) for i, j, axis in contacts(tiling))
    return frozenset(map(frozenset, nx.connected_components(graph)))


def assert_tiles(tiling, n):
    cells = np.zeros((n, n), int)
    for x0, y0, x1, y1 in tiling:
        assert 0 <= x0 < x1 <= n and 0 <= y0 < y1 <= n
        cells[x0:x1, y0:y1] += 1
    corners = [corner for r in tiling for corner in itertools.product(r[0::2], r[1::2])]
    assert (cells == 1).all() and max(map(corners.count, corners)) < 4


def labels_in_order(tiling):
    """Labels follow from the tiling: left before right, and above before below."""
    return all((i < j) != axis for i, j, axis in contacts(tiling))


@pytest.mark.parametrize(
    ("generic", "counts"),
    [(False, [1, 2, 6, 22, 92, 422, 2074]), (True, [1, 2, 6, 24, 116, 642, 3938])],
)
def test_rectangulations(generic, counts):
    for n, count in enumerate(counts, 1):
        code = gw.rectangulations(n, generic)
        listing = list(code)
        assert len(listing) == code.size == count and code.is_cyclic == (n > 1)
        assert len(set(map(contacts if generic else walls, listing))) == count
        for tiling in listing:
            assert_tiles(tiling, n)
            assert labels_in_order(tiling)
            # Rectangle i holds the i-th cell of the falling diagonal.
            assert generic or all(
                r[0] <= i < r[2] and r[1] < n - i <= r[3] for i, r in enumerate(tiling)
            )
        words = gw.quotient(gw.permutations(n), "generic-rectangulations" if generic else "baxter")
        assert list(map(code.encode, listing[:700])) == list(words[:700])
        assert list(map(code.decode, words[:700])) == listing[:700]
        assert list(code.flips()) == list(words.flips())


@pytest.mark.parametrize("generic", [False, True])
def test_a_step_is_one_flip_or_wall_slide(generic):
    code = gw.rectangulations(6, generic)
    listing = list(code)
    for x, y in zip(listing, listing[1:] + listing[:1]):
        if walls(x) == walls(y):
            assert generic and len(contacts(x) - contacts(y)) == len(contacts(y) - contacts(x)) == 1
            continue
        # One pair goes from side by side to one above the other, and only its sides change walls.
        before, after = (
            {(min(i, j), max(i, j)): axis for i, j, axis in contacts(t)} for t in (x, y)
        )
        (pair,) = [pair for pair in before if after.get(pair, before[pair]) != before[pair]]
        rest = [
            {frozenset(side for side in wall if side[0] not in pair) for wall in walls(t)}
            for t in (x, y)
        ]
        assert len(rest[0] ^ rest[1]) <= 6
        assert not generic or all(set(pair) & set(c[:2]) for c in contacts(x) ^ contacts(y))


def cuts(tree):
    """For each arc, the vertices on its child's side."""
    found = set()
    for arc in tree:
        rest = nx.Graph(list(tree))
        rest.remove_edge(*arc)
        found.add(frozenset(nx.node_connected_component(rest, arc[0])))
    return found


@pytest.mark.parametrize(
    ("decoration", "count"),
    [
        ("nnnn", 24),
        ("nnun", 18),
        ("nudn", 14),
        ("nbnn", 12),
        ("bbbb", 8),
        ("dddddd", 132),
        ("nunnudn", 1188),
    ],
)
def test_permutrees(decoration, count):
    code, n = gw.permutrees(decoration), len(decoration)
    listing = list(code)
    assert len(set(listing)) == code.size == count
    up, down = (
        [v for v, letter in enumerate(decoration, 1) if letter in two] for two in ("ub", "db")
    )
    classes = rewriting_classes(list(itertools.permutations(range(1, n + 1))), up, down)
    extensions = [
        frozenset(map(tuple, nx.all_topological_sorts(nx.DiGraph(list(t))))) for t in listing
    ]
    assert set(extensions) == classes
    assert list(map(code.encode, listing)) == list(map(min, extensions))
    assert all(nx.is_tree(nx.Graph(list(tree))) and list(tree) == sorted(tree) for tree in listing)
    # A rotation reverses one arc and keeps the cuts of all others.
    for x, y in itertools.pairwise(listing):
        assert len(cuts(x) - cuts(y)) == 1 and sum(arc[::-1] in y for arc in x) == 1
    assert {degree for _, degree in code.graph().degree} == {n - 1}


def test_large_cases_are_counted_by_shape():
    terms = (math.comb(26, k) * math.comb(26, k + 1) * math.comb(26, k + 2) for k in range(25))
    code = gw.rectangulations(25)
    assert code.size == sum(terms) // (26 * math.comb(26, 2))  # the Baxter number
    assert code.index(code[10**15]) == 10**15
    for tiling in gw.rectangulations(130, generic=True)[:40]:
        assert_tiles(tiling, 130)


def test_a_bad_decoration_is_refused():
    with pytest.raises(gw.InputError, match="letter 2"):
        gw.permutrees("nxn")
    with pytest.raises(TypeError):
        gw.permutrees(3)
