"""Regions inside a polyhedron, bounded regions, fixed arcs, and points and walls in blocks."""

import math
import operator
import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import combinations, pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from oracles import parts
from oracles.near_order import near_order
from scipy.optimize import linprog

import graywalk as gw
from graywalk.engine import options


def rows_of(blocks):
    return [row for block in blocks for row in block.tolist()]


@st.composite
def problems(draw):
    dimension = draw(st.integers(1, 3))
    row = st.lists(st.integers(-2, 2), min_size=dimension + 1, max_size=dimension + 1)
    rows = draw(st.lists(row, max_size=6))
    axis = st.builds(
        lambda k, sign, offset: [sign * (k == j) for j in range(dimension)] + [offset],
        st.integers(0, dimension - 1),
        st.sampled_from([1, -1]),
        st.integers(-2, 0),
    )
    walls = draw(st.lists(st.one_of(row, axis, *map(st.just, rows[:1])), max_size=4))

    def split(table):
        normals = np.array([row[:-1] for row in table], int).reshape(-1, dimension)
        return normals, [row[-1] for row in table] if draw(st.booleans()) else None

    return split(rows), split(walls)


def oracle(arrangement, polyhedron):
    tables = (parts.homogeneous(np.array(a).tolist(), b) for a, b in (arrangement, polyhedron))
    return parts.Part(*tables, np.shape(arrangement[0])[1])


def check_points_and_walls(code, part):
    regions = list(code)
    walls = list(map(part.walls, regions))
    assert [tuple(np.flatnonzero(row)) for row in rows_of(code.wall_blocks())] == walls
    assert list(map(code.walls, regions)) == walls
    for points in (rows_of(code.point_blocks()), list(map(code.point, regions))):
        assert len(points) == len(regions) and all(map(part.holds, regions, points))


@pytest.mark.parametrize("rule", ["rays", "tableau"])
@pytest.mark.parametrize("bounded", [False, True])
@settings(max_examples=120)
@given(problems())
def test_against_elimination(rule, bounded, problem):
    part, (arrangement, within) = oracle(*problem), problem
    expected = [x for x in part.regions() if not bounded or part.is_bounded(x)]
    with options.using(rule=rule):
        code = gw.regions(*arrangement, False, None, within, bounded, "keep")
        near = gw.regions(*arrangement, "near", None, within, bounded, "keep")
        assert list(code) == expected and code.size == len(expected) == near.size
        assert list(reversed(code)) == expected[::-1] and sorted(near) == sorted(expected)
        assert [code.index(x) for x in expected] == list(range(len(expected)))
        whole = gw.regions(*arrangement, False, zero_rows="keep")
        assert [x for x in whole if x in code] == [x for x in whole if x in expected]
        check_points_and_walls(near, part)


@pytest.mark.parametrize("rule", ["rays", "tableau"])
@given(problems())
def test_whole_arrangements_with_zero_rows(rule, problem):
    normals, offsets = problem[0]
    part = oracle((normals, offsets), ([], None))
    with options.using(rule=rule):
        code = gw.regions(normals, offsets, "near", zero_rows="keep")
        assert sorted(code) == sorted(part.regions()) and code.size == len(part.regions())
        check_points_and_walls(code, part)
    arrangement = gw.Arrangement(normals, offsets, zero_rows="keep")
    bounded = gw.regions(arrangement, gray=False, bounded=True)
    assert list(bounded) == list(filter(part.is_bounded, part.regions()))
    assert bounded.size == arrangement.bounded_regions
    assert pickle.loads(pickle.dumps(code)) == code


@pytest.mark.parametrize("bounded", [False, True])
@given(problems(), st.integers(0, 99))
def test_rounded_input_keeps_its_coincidences(bounded, problem, seed):
    (normals, offsets), (walls, limits) = problem
    turn = np.linalg.qr(np.random.default_rng(seed).normal(size=[normals.shape[1]] * 2))[0] / 3
    exact = gw.regions(normals, offsets, False, None, (walls, limits), bounded, "keep")
    within = walls @ turn, limits
    code = gw.regions(normals @ turn, offsets, False, None, within, bounded, "keep")
    assert list(code) == list(exact)
    assert rows_of(code.wall_blocks()) == rows_of(exact.wall_blocks())
    part = oracle((normals @ turn, offsets), within)
    assert all(map(part.holds, code, rows_of(code.point_blocks())))


def dominant(n):
    return np.eye(n - 1, n, dtype=int) - np.eye(n - 1, n, 1, dtype=int), None


def test_known_counts():
    for name in ("shi", "catalan"):
        code = gw.regions(gw.named_arrangement(name, 7), gray=False, within=dominant(7))
        assert len(set(code)) == code.size == 429
    bounded = gw.regions(gw.named_arrangement("shi", 7), gray="near", bounded=True)
    assert len(set(bounded)) == bounded.size == 46_656


@pytest.mark.parametrize("noise", [0, 1e-3])
def test_the_work_follows_what_is_kept(noise):
    """The whole arrangements have 2^41 and 3^30 regions."""
    simplex = np.vstack([np.eye(40), -np.ones(40)])
    simplex += noise * np.random.default_rng(0).normal(size=simplex.shape)
    code = gw.regions(simplex, [0] * 40 + [-1], False, bounded=True)
    assert list(code) == [(1,) * 41] and next(code.wall_blocks()).all()
    slabs = np.eye(30).repeat(2, axis=0)
    assert list(gw.regions(slabs, [0, 1] * 30, False, bounded=True)) == [(1, -1) * 30]
    within = gw.box([0.25] * 28 + [-1, -1], 0.75)
    assert gw.regions(slabs, [0, 1] * 30, False, within=within).size == 4


def gaussian(planes, dimension, seed=0):
    table = np.random.default_rng(seed).normal(size=(planes, dimension + 1))
    return table[:, :-1], table[:, -1]


@pytest.mark.parametrize(("planes", "dimension"), [(70, 2), (20, 4), (12, 8)])
def test_points_are_well_inside(planes, dimension):
    normals, offsets = gaussian(planes, dimension)
    code = gw.regions(normals, offsets, False, within=gw.box([-1] * dimension, 1))
    all_normals = np.vstack([normals, np.eye(dimension), -np.eye(dimension)])
    all_offsets = np.r_[offsets, [-1] * 2 * dimension]
    lengths, points = np.linalg.norm(all_normals, axis=1), np.vstack(list(code.point_blocks()))
    rows = np.pad(np.asarray(code), ((0, 0), (0, 2 * dimension)), constant_values=1)
    distances = (rows * (points @ all_normals.T - all_offsets) / lengths).min(axis=1)
    assert distances.min() > 0
    for k in np.linspace(0, len(rows) - 1, 30).astype(int):
        inward = np.column_stack([-rows[k, :, None] * all_normals, lengths])
        ball = linprog(
            -np.eye(dimension + 1)[-1], inward, -rows[k] * all_offsets, bounds=(None, None)
        )
        assert distances[k] > ball.x[-1] / (4 * dimension)


@pytest.mark.parametrize("gray", [False, "near"])
@pytest.mark.parametrize("kind", ["in a box", "affine", "central", "exact", "high rank"])
def test_points_found_on_the_way_are_those_found_afterwards(kind, gray):
    normals, offsets = gaussian(*{"high rank": (11, 8)}.get(kind, (80, 2)))
    if kind == "central":
        normals, offsets = gaussian(24, 4)[0], np.zeros(24)
    if kind == "exact":
        normals, offsets = (normals * 3).round() + 0.5, (offsets * 3).round()
    order = [*range(len(normals)), 5, 0, 9]
    normals, offsets = normals[order], offsets[order]
    within = gw.box([-1, -1], 1) if kind == "in a box" else None
    whole = gw.regions(normals, offsets, gray, within=within)
    for code in (whole, whole[7:], whole[333:390], whole[-1:], whole[5:5]):
        afterwards = rows_of(code[::-1].point_blocks())[::-1]
        for rows in (None, 1, 50):
            blocks = list(code.point_blocks(rows))
            assert list(map(len, blocks)) == list(map(len, code.blocks(rows)))
            assert np.allclose(rows_of(blocks), afterwards)
            for points, signs in zip(blocks, code.blocks(rows)):
                assert np.array_equal(np.sign(points @ normals.T - offsets), signs)


def test_boxes_of_any_size_and_place():
    normals, offsets = gaussian(12, 2)
    whole = gw.regions(normals, offsets, False)
    for reach in (1e6, 1e9, 1e10, 1e12, 1e30):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert list(
                gw.regions(normals, offsets, False, within=gw.box(-reach, [reach] * 2))
            ) == list(whole)
    corner = np.linalg.solve(normals[:2], offsets[:2])
    for reach in (1e-3, 1e-7, 1e-10):
        assert (
            gw.regions(normals, offsets, False, within=gw.box(corner - reach, corner + reach)).size
            == 4
        )
    moved = gw.regions(normals, offsets + normals @ [1e7, -1e7], False)
    points = np.vstack(list(moved.point_blocks())) - [1e7, -1e7]
    assert np.array_equal(np.sign(points @ normals.T - offsets), np.asarray(whole))


def test_thin_regions():
    step = Fraction(1, 2**52)
    code = gw.regions([[1]] * 4, [1, 1 + step / 4, 1 + step / 2, 1 + 3 * step / 2], False)
    with pytest.warns(gw.GraywalkWarning, match="too thin") as caught:
        points = [point for (point,) in rows_of(code[::-1].point_blocks(1))]
    assert len(caught) == 1 and points[0] < 1 and points[3] == 1 + step and points[4] > 1 + 2 * step
    assert list(map(math.isnan, points)) == [False, True, True, False, False]
    assert 1 < code.point(code[-2])[0] < 1 + step / 4


def test_nearly_dependent_walls():
    rows = [
        [1, 0, 2],
        [3, 1, 0],
        [0, 1, 1],
        [1, 1, 1],
        [10**7, 10**7 + 1, 1],
        [10**7 + 1, 10**7 + 2, 1],
    ]
    with options.using(checked=True):
        check_points_and_walls(gw.regions(rows, gray=False), oracle((rows, None), ([], None)))


def test_the_near_order_of_a_part_is_that_of_its_regions():
    normals, offsets = gaussian(24, 3)
    for keywords in ({"within": gw.box([-1] * 3, 1)}, {"bounded": True}):
        regions = list(gw.regions(normals, offsets, False, **keywords))
        assert list(gw.regions(normals, offsets, "near", **keywords)) == near_order(regions)


@pytest.mark.parametrize("gray", [False, "near"])
@pytest.mark.parametrize("keywords", [{"within": gw.box([-2] * 4, 2)}, {"bounded": True}])
def test_long_parts_in_slices_and_on_workers(gray, keywords):
    code = gw.regions(*gaussian(52, 4), gray, **keywords)
    rows = np.vstack(list(code.blocks(packed=True)))
    assert len(set(map(bytes, rows))) == len(rows) == code.size > 70_000
    assert np.array_equal(np.vstack(list(code[60_000:9:-1].blocks(packed=True))), rows[60_000:9:-1])
    fresh = pickle.loads(pickle.dumps(code))
    assert np.array_equal(gw.map_reduce(fresh, np.copy, _stacked, workers=3), np.asarray(code))
    with ProcessPoolExecutor(2) as pool:
        assert gw.map_reduce(pickle.loads(pickle.dumps(code)), len, int.__add__, pool) == len(rows)


def test_a_part_on_dask():
    distributed = pytest.importorskip("distributed")
    code = gw.regions(*gaussian(30, 3), "near", within=gw.box([-1] * 3, 1))
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        found = gw.map_reduce(code, np.ndarray.tolist, operator.add, client)
    assert found == np.asarray(code).tolist()


def _stacked(one, other):
    return np.vstack([one, other])


ARCS = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=9)


@given(ARCS, ARCS.map(lambda arcs: arcs[:4]))
@example([], [])
@example([(0, 1)], [(2, 2)])
def test_fixed_arcs(edges, fixed):
    edges = [(u, v) for u, v in edges if u != v]
    graph = {"nodes": range(6), "edges": edges}
    normals = np.array(
        [np.eye(6, dtype=int)[v] - np.eye(6, dtype=int)[u] for u, v in edges + fixed]
    )
    expected = {
        tuple(1 if p.index(u) < p.index(v) else -1 for u, v in edges)
        for p in parts.linear_extensions(range(6), fixed)
    }
    code = gw.acyclic_orientations(graph, False, fixed)
    rows = list(map(tuple, np.asarray(code).tolist()))
    firsts = [k for k, e in enumerate(edges) if {*e} not in map(set, edges[:k])]
    assert rows == sorted(expected, key=lambda x: [-x[k] for k in reversed(firsts)])
    assert sorted(gw.acyclic_orientations(graph, "near", fixed)) == sorted(code)
    assert code.size == len(expected)
    for row, x, point, walls in zip(
        rows, code, rows_of(code.point_blocks()), rows_of(code.wall_blocks())
    ):
        assert all(
            np.dot(normal, point) * sign > 0 for normal, sign in zip(normals, row + (1,) * 4)
        )
        covers = nx.transitive_reduction(nx.DiGraph([*x, *fixed])).edges
        assert np.flatnonzero(walls).tolist() == [k for k in firsts if x[k] in covers]


def test_walls_of_a_long_graph():
    graph = nx.gnm_random_graph(200, 500, seed=1)
    code = gw.acyclic_orientations(graph, "near", list(pairwise(range(0, 200, 7))))[:50]
    for x, walls in zip(code, rows_of(code.wall_blocks())):
        covers = nx.transitive_reduction(nx.DiGraph([*x, *pairwise(range(0, 200, 7))])).edges
        assert walls == [arc in covers for arc in x]


def test_tied_items_and_zero_generators():
    items = np.array([[1, 2], [3, 1], [1, 2], [0, 5]])
    normals = [a - b for a, b in combinations(items, 2)]
    with pytest.raises(gw.InputError, match=r'row 1 has a zero normal.*zero_rows="keep"'):
        gw.regions(normals)
    code, plain = gw.regions(normals, zero_rows="keep"), gw.regions(np.delete(normals, 1, 0))
    assert [(x[0], *x[2:]) for x in code] == list(plain) and {x[1] for x in code} == {1}
    assert 1 not in code.flips() and code.graph().size() == plain.graph().size()
    assert gw.polytope(code).vertices == gw.polytope(plain).vertices
    assert (code[0][0], -1, *code[0][2:]) not in code
    arrangement = gw.Arrangement(normals, zero_rows="keep")
    assert all(1 not in rows for rows in (*arrangement.flats(), *arrangement.partition))
    assert list(gw.regions([[0.0, 0.0]], tolerance=1e-6, zero_rows="keep")) == [(1,)]


def test_float_vertices():
    normals = gaussian(9, 3)[0]
    codes = gw.regions(normals, gray=False), gw.permutations(4), gw.triangulations(4)
    for polytope in map(gw.polytope, codes):
        found = np.vstack(list(polytope.vertex_blocks(dtype=float)))
        assert found.dtype == float and np.allclose(found, np.array(polytope.vertices, float))
    with pytest.raises(gw.InputError, match="type of floats"):
        polytope.vertex_blocks(dtype=int)


def test_boxes():
    assert gw.box([0, "-inf"], np.inf).normals == ((1, 0),)
    assert gw.box(Fraction(1, 3), [1, 2.5]).offsets == (Fraction(1, 3), -1, Fraction(1, 3), -2.5)
    for lower, upper in permutations([0, math.inf], 2):
        code = gw.regions([[1]], [1], False, within=gw.box(lower, upper))
        assert list(code) == [(1,), (-1,)] * (lower < upper)
    empty = gw.regions([[1]], gray="near", within=gw.box(1, 1))
    assert (list(empty.flips()), list(empty.point_blocks()), bool(empty)) == ([], [], False)
    assert gw.distribution(empty, "distance") == {} and np.asarray(empty).shape == (0, 1)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (
            lambda: gw.regions([[1]], None, True, within=gw.box(0, 1)),
            gw.NotSupersolvableError,
            "gray=False",
        ),
        (
            lambda: gw.regions([[1]], None, True, bounded=True),
            gw.NotSupersolvableError,
            "bounded=True",
        ),
        (lambda: gw.acyclic_orientations(["ab"], True, fixed=[]), gw.NotSupersolvableError, "near"),
        (lambda: gw.acyclic_orientations(["ab"], False, ["az"]), gw.InputError, "'z' is no vertex"),
        (lambda: gw.regions([[1, 0]], gray=False, within=gw.box(0, 1)), gw.InputError, "for each"),
        (lambda: gw.regions([[1]], gray=False, within=[[1]]), TypeError, "a pair"),
        (lambda: gw.regions([[1, 0]], gray=False, within=([1, 0], [0, 1])), TypeError, "within"),
        (lambda: gw.regions([[1]], gray=False, bounded="yes"), TypeError, "True or False"),
        (lambda: gw.regions([[1]], zero_rows="drop"), gw.InputError, '"refuse" or "keep"'),
        (lambda: gw.box([0, 0], [1]), gw.InputError, "2 lower bounds, but 1"),
        (lambda: gw.box([0, math.nan], 1), gw.InputError, "lower bound 1"),
        (
            lambda: gw.polytope(gw.regions([[1]], None, False, None, ([[1]], None))),
            gw.InputError,
            "part",
        ),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("seed", range(12))
def test_differences_of_measured_floats(seed):
    items = np.random.default_rng(seed).normal(size=(30, 3))
    ties = [a - b for a, b in combinations(items, 2)]
    exact = [a - b for a, b in combinations(np.vectorize(Fraction)(items), 2)]
    size = gw.regions(exact, gray=False, within=(np.eye(3), None)).size
    for upper in (np.inf, 1):
        assert gw.regions(ties, gray=False, within=gw.box([0] * 3, upper)).size == size


def test_a_box_of_high_dimension():
    normals, offsets = gaussian(32, 100)
    centre = np.random.default_rng(1).normal(size=100)
    code = gw.regions(normals, offsets, False, within=gw.box(centre - 0.02, centre + 0.02))
    points = np.vstack(list(code.point_blocks()))
    assert len(points) > 1 and np.abs(points - centre).max() < 0.02
    assert np.array_equal(np.sign(points @ normals.T - offsets), np.asarray(code))
    with pytest.raises(gw.LimitError, match="inexact rows"):
        gw.regions(*gaussian(200, 300), False, within=gw.box([-1] * 300, 1))
