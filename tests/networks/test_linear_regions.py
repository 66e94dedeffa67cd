"""The listing and the regions' geometry, against a splitting in fractions."""

import math
import pickle
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import networks as brute
from oracles.network_examples import KINDS, gaussian, of_kind, run
from scipy.spatial import ConvexHull

import graywalk as gw
from graywalk.engine import options
from graywalk.networks.exact_cells import ExactCell

INF = math.inf
SQUARE = gw.box([-1, -1], 1)


def polyhedron(shape, size, rng):
    """As `within`, and as the oracle's forms."""
    if shape == "slanted":
        normals, offsets = rng.integers(1, 3, (3, size)), rng.integers(-2, 0, 3)
        normals *= rng.choice([-1, 1], normals.shape)
        forms = [(*map(brute.exact, a), -brute.exact(b)) for a, b in zip(normals, offsets)]
        return (normals, offsets), forms
    lower, upper = {
        "box": ([-1] * size, [1] * size),
        "space": ([-INF] * size, [INF] * size),
        "half open": (rng.choice([-INF, 0, -0.1], size), rng.choice([INF, 1, 0.3], size)),
    }[shape]
    return gw.box(lower, upper), brute.box_forms(lower, upper)


def each_way(network, within):
    for rule, checked, wide in [
        ("rays", True, False),
        ("rays", False, True),
        ("tableau", True, True),
    ]:
        with options.using(rule=rule, checked=checked, wide=wide):
            yield gw.linear_regions(network, within)


@pytest.mark.parametrize("shape", ["box", "space", "half open", "slanted"])
@pytest.mark.parametrize("kind", KINDS)
def test_patterns_in_order(kind, shape):
    for seed, sizes in enumerate([[1, 3, 3, 3, 1], [2, 4, 3, 2, 2], [3, 3, 3, 1], [3, 2, 2, 1]]):
        network = of_kind(kind, sizes, seed + len(shape))
        within, forms = polyhedron(shape, sizes[0], np.random.default_rng(seed + len(kind)))
        expected = list(brute.regions(network, forms))
        assert expected == sorted(expected, reverse=True)
        for code in each_way(network, within):
            assert list(code) == expected and code.size == len(expected)


@pytest.mark.parametrize("shape", ["box", "half open"])
@pytest.mark.parametrize("kind", KINDS)
def test_points_walls_neighbours_and_maps(kind, shape):
    network = of_kind(kind, [2, 3, 2, 2, 2], len(shape))
    within, forms = polyhedron(shape, 2, np.random.default_rng(len(kind)))
    found = brute.regions(network, forms)
    sides = {x: brute.inward(x, units) for x, (units, _) in found.items()}
    near = {x: {y for y in found if brute.share_a_facet(sides[x], sides[y], forms)} for x in found}
    walls = [brute.walls(x, units, forms) for x, (units, _) in found.items()]
    for code in each_way(network, within):
        assert list(map(code.walls, code)) == walls
        assert [tuple(np.flatnonzero(row)) for row in next(code.wall_blocks())] == walls
        assert {x: set(others) for x, others in code.graph().adjacency()} == near
        for x, point, (_, output) in zip(code, next(code.point_blocks()), found.values()):
            assert set(code.neighbors(x)) == near[x]
            for own in [code.point(x), *[point] * bool(np.isfinite(point).all())]:
                for form in [*sides[x].values(), *forms]:
                    assert sum(a * brute.exact(b) for a, b in zip(form, [*own, 1])) > 0
                assert tuple(code.locate(own)) == x
            assert np.allclose(np.column_stack(code.affine(x)), np.array(output, float))


@given(st.data())
def test_tiny_integer_networks(data):
    sizes = data.draw(st.lists(st.integers(1, 2), min_size=2, max_size=5))
    entries = st.integers(-1, 1)
    network = [
        (
            data.draw(st.lists(st.lists(entries, min_size=n, max_size=n), min_size=m, max_size=m)),
            data.draw(st.lists(entries, min_size=m, max_size=m)),
        )
        for n, m in pairwise(sizes)
    ]
    assert list(gw.linear_regions(network)) == list(brute.regions(network, []))


@pytest.mark.parametrize(
    "sizes, bias",
    [([2, 70, 130, 3], 0.3), ([3, 12, 12, 12, 6], 0.3), ([3, 16, 16, 1], 0), ([5, 6, 6, 1], 0.3)],
)
def test_samples_maps_and_volumes(sizes, bias):
    network, size = gaussian(sizes, 1, bias), sizes[0]
    lower, upper = -np.arange(1, size + 1) / 4, np.full(size, 0.5)
    code = gw.linear_regions(network, gw.box(lower, upper))
    points = np.random.default_rng(0).uniform(lower, upper, (3_000, size))
    patterns, outputs = run(network, points)
    assert np.array_equal(code.locate(points), patterns)
    at = code.indices(patterns)
    matrices, constants = map(np.concatenate, zip(*code.affine_blocks(500)))
    assert np.allclose(np.einsum("koi,ki->ko", matrices[at], points) + constants[at], outputs)
    volumes = np.concatenate(list(code.volume_blocks()))
    assert volumes.min() > 0 and volumes.sum() == pytest.approx((upper - lower).prod(), rel=1e-11)
    assert np.array_equal(run(network, np.vstack(list(code.point_blocks())))[0], np.asarray(code))
    for k in at[:3].tolist():
        assert volumes[k] == pytest.approx(code.volume(code[k]), rel=1e-7)
        assert volumes[k] == pytest.approx(ConvexHull(code.corners(code[k])).volume, rel=1e-7)


@pytest.mark.parametrize("kind", KINDS[1:5])
def test_volumes_of_degenerate_regions(kind):
    code = gw.linear_regions(of_kind(kind, [3, 5, 4, 3, 1], 3), gw.box([-1] * 3, 1))
    volumes = next(code.volume_blocks())
    assert volumes.sum() == pytest.approx(8)
    assert volumes[::7].tolist() == pytest.approx(list(map(code.volume, list(code)[::7])), 1e-9, 0)


def test_the_two_rules_agree_beyond_the_oracle():
    for kind in KINDS:
        network, codes = of_kind(kind, [5, 5, 4, 1], 0), []
        for rule, wide in [("rays", True), ("tableau", False)]:
            with options.using(rule=rule, wide=wide):
                codes.append(gw.linear_regions(network, gw.box([-1] * 5, 1)))
        assert list(codes[0]) == list(codes[1])
        assert np.array_equal(*(next(code[:40].wall_blocks()) for code in codes))


def test_a_region_with_hundreds_of_walls():
    angles = np.arange(300) * 2 * np.pi / 300
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    network = [(normals, np.full(300, -1.0)), (np.ones((1, 300)), [0])]
    code = gw.linear_regions(network, gw.box([-1.001] * 2, 1.001))
    assert code.walls(code[-1]) == tuple(range(300)) and len(code.corners(code[-1])) == 300
    assert next(code[-1:].volume_blocks())[0] == pytest.approx(300 * math.tan(math.pi / 300))


def test_dead_layers_and_units_that_vanish():
    dead = [([[1, 1]], [-5]), ([[1], [2], [-1]], [0, 1, -1]), ([[1, 2, 3]], [4])]
    code = gw.linear_regions(dead, SQUARE)
    assert list(code) == [(-1, -1, 1, -1)] and code.walls(code[0]) == ()
    assert [x.tolist() for x in code.affine(code[0])] == [[[0, 0]], [6]]
    linear = gw.linear_regions([([[1, 2]], [3])], SQUARE)
    assert list(linear) == [()] and linear.volume(()) == next(linear.volume_blocks())[0] == 4
    assert [x.tolist() for x in linear.affine(())] == [[[1, 2]], [3]]
    assert linear.locate([[0, 0]]).shape == (1, 0) and linear.neighbors(()) == []


@pytest.mark.parametrize("scale", [1e-170, 1e-60, 1e170])
def test_scales_that_underflow_or_overflow(scale):
    network = [(w * scale, b) for w, b in gaussian([2, 3, 2, 2, 1], bias=0)]
    expected = list(brute.regions(network, brute.box_forms([-1, -1], [1, 1])))
    for code in each_way(network, SQUARE):
        assert list(code) == expected
        assert [tuple(code.locate(code.point(x))) for x in code] == expected


def test_common_degeneracies_need_no_exact_arithmetic(monkeypatch):
    monkeypatch.setattr(ExactCell, "forms", None)
    plain = gaussian([3, 10, 10, 10, 1])
    twice = [(np.vstack([w[:5], -w[:5]]), np.r_[b[:5], -b[:5]]) for w, b in plain[:-1]] + plain[-1:]
    passing = [plain[0], (np.eye(10), np.zeros(10)), plain[-1]]
    for network in (plain, twice, passing, gaussian([3, 10, 1, 10, 1], bias=0)):
        assert gw.linear_regions(network, gw.box([-1] * 3, 1)).size > 10


def test_an_image_in_a_small_box_and_its_slices():
    rng, network = np.random.default_rng(0), gaussian([784, 60, 40, 10])
    image = rng.random(784).astype(np.float32)
    code = gw.linear_regions(network, gw.box(image - 0.004, image + 0.004))
    points = image + 0.0039 * rng.choice([-1, 1], (500, 784))
    assert code.size > 20 and len(set(code.indices(run(network, points)[0]).tolist())) > 1
    assert np.array_equal(run(network, next(code.point_blocks()))[0], np.asarray(code))
    assert all(x in code for x in code.neighbors(code[3]))

    lower, upper = image.copy(), image.copy()
    lower[[5, 9]], upper[[5, 9]] = -8, 8
    held = gw.linear_regions(network, gw.box(lower, upper, closed=True))
    base = np.array(image.astype(str), float)  # as `box` reads them
    base[[5, 9]] = 0
    by_layer = gw.linear_regions([(np.eye(784)[:, [5, 9]], base, 1), *network], gw.box([-8] * 2, 8))
    assert list(held) == list(by_layer) and held.size > 50 and tuple(held.locate(image)) in held
    assert next(held.volume_blocks()).sum() == pytest.approx(256)
    assert np.allclose(held.corners(held[7])[:, [5, 9]], by_layer.corners(held[7]))
    assert np.allclose(held.affine(held[7])[0][:, [5, 9]], by_layer.affine(held[7])[0])


def test_wide_input_without_a_box():
    network = gaussian([50, 3, 3, 1])
    identity = [(np.eye(3), np.zeros(3)), *network[1:]]
    code = gw.linear_regions(network)
    assert list(code) == list(gw.linear_regions(identity))
    assert np.isinf(next(code.volume_blocks())).all() and code.volume(code[0]) == INF
    assert np.array_equal(code.locate(next(code.point_blocks())), np.asarray(code))


def test_linear_steps_compose_without_rounding():
    """Rounded, the product would have rank 2, and its parallel lines would cross far away."""
    rng = np.random.default_rng(0)
    narrow = [(rng.normal(size=(1, 2)), [0], 1), (rng.normal(size=(6, 1)), rng.normal(size=6))]
    assert gw.linear_regions([*narrow, (np.ones((1, 6)), [0])]).size == 7


def test_numbers_are_taken_as_they_are():
    one = ([[1]], [0])
    assert gw.linear_regions([([[1]], [-0.1]), one], gw.box(0.1, 1)).size == 1
    assert gw.linear_regions([([[1]], [-0.1]), one], gw.box(Fraction(1, 10), 1)).size == 2
    assert gw.linear_regions([([[3], [1]], [-1, Fraction(-1, 3)]), ([[1, 1]], [0])]).size == 2
    assert gw.linear_regions([([[1], [1]], [2**70, 2**70 + 1]), ([[1, 1]], [0])]).size == 3


def test_a_region_too_thin_for_floats():
    code = gw.linear_regions([([[3], [1]], [-1, -1 / 3]), ([[1, 1]], [0])], gw.box(0, 1))
    with pytest.warns(gw.GraywalkWarning, match="too thin"):
        assert np.isnan(next(code.point_blocks())[:, 0]).tolist() == [False, True, False]
    assert Fraction(1 / 3) < code.point(code[1])[0] < Fraction(1, 3)
    assert next(code.volume_blocks())[1] == float(Fraction(1, 3) - Fraction(1 / 3))


@pytest.mark.filterwarnings("ignore:the box is empty")
def test_empty_and_single_polyhedra():
    network = gaussian([2, 3, 1])
    for within in (gw.box([0, 1], [1, 1]), ([[1, 1], [-1, -1]], [0, 0]), gw.box([0, INF], INF)):
        for code in each_way(network, within):
            assert list(code) == list(code.volume_blocks()) == [] and (1, 1, 1) not in code
    point = gw.linear_regions(network, gw.box([0.5, 2], [0.5, 2], closed=True))
    assert np.array_equal(np.asarray(point), run(network, np.array([[0.5, 2]]))[0])
    assert point.point(point[0]) == (0.5, 2) and point.corners(point[0]).tolist() == [[0.5, 2]]


def test_searches_threads_and_checkpoints(tmp_path):
    code = gw.linear_regions(gaussian([3, 16, 16, 1]), gw.box([-1] * 3, 1))
    rows, weights = np.asarray(code), np.arange(32) % 5 - 2
    values, counts = np.unique(rows @ weights, return_counts=True)
    fresh = pickle.loads(pickle.dumps(code))
    assert fresh == code and b"graywalk." not in pickle.dumps(code)
    for _ in range(2):
        found = gw.distribution(
            fresh, None, weights=weights, workers=2, checkpoint=tmp_path / "job"
        )
        assert found == dict(zip(values.tolist(), counts.tolist()))
    assert np.array_equal(
        np.vstack(gw.map_reduce(fresh, lambda b: [b], list.__add__, workers=2)), rows
    )
    other = gw.linear_regions(gaussian([3, 16, 16, 1], 1), gw.box([-1] * 3, 1))
    with pytest.raises(gw.InputError, match="another"):
        gw.distribution(other, None, weights=weights, checkpoint=tmp_path / "job")
    sparse = code.where(np.ones(32, int), at_most=-8)
    is_sparse = rows.sum(axis=1) <= -8
    assert np.array_equal(np.asarray(sparse), rows[is_sparse])
    assert np.allclose(
        next(sparse.volume_blocks()), np.concatenate(list(code.volume_blocks()))[is_sparse]
    )
    assert np.allclose(next(sparse.affine_blocks())[0][0], code.affine(sparse[0])[0])


def test_a_walk_through_neighbours():
    code = gw.linear_regions(of_kind("sparse with copies", [2, 5, 4, 1], 2), SQUARE)
    way = gw.shortest_path(code, code[0], code[-1])
    assert len(way) > 2 and all(y in code.neighbors(x) for x, y in pairwise(way))
    strips = gw.linear_regions([([[1], [2], [1]], [0, 0, -1]), ([[1, 1, 1]], [0])])
    path = gw.hamiltonian_path(strips)
    assert sorted(path.flips()) == [0, 2] and path.affine(path[1])[0].tolist() == [[3]]
    assert gw.distribution(path, None, weights=[1, 1, 1]) == {-3: 1, 1: 1, 3: 1}


ONE = ([[1.0, 1.0]], [0.0])


@pytest.mark.parametrize(
    "network, within, message",
    [
        (
            [(np.ones((3, 2)), np.ones(3)), ONE],
            SQUARE,
            "layer 1 takes 2 inputs, but layer 0 gives 3",
        ),
        (
            [(np.ones((3, 2)), np.ones(3)), (np.ones((3, 1)), [0] * 3)],
            SQUARE,
            "row for each output",
        ),
        ([(np.ones((2, 2)), np.ones(3)), ONE], SQUARE, r"layer 0: b has the shape \(3,\)"),
        ([(np.eye(2), [0, 0]), ([[1, np.nan]], [0])], SQUARE, r"layer 1: W has nan at \[0, 1\]"),
        ([(np.eye(2), np.array([0, INF])), ONE], SQUARE, r"layer 0: b has inf at \[1\]"),
        ([([[1, 2], [3]], [0, 0]), ONE], SQUARE, "layer 0: W has rows of different lengths"),
        ([([[1, "a"]], [0])], SQUARE, "layer 0: W has 'a' at"),
        ([([[1, 2j]], [0])], SQUARE, "no real number"),
        ([([[1, 10**400]], [0])], SQUARE, "layer 0 has an entry that is too large"),
        ([np.eye(2), ONE], SQUARE, "layer 0 must be a pair"),
        ([], SQUARE, "no layer"),
        ([ONE], gw.box([0] * 3, 1), "layer 0 takes 2 inputs, but the polyhedron .* 3"),
        ([ONE], gw.box(0, 1), r"box\(\[0\] \* 2, 1\)"),
        ([ONE], "dominant", "not a name"),
        ([ONE], gw.box([0, 0], "sqrt(2)"), "irrational"),
    ],
)
def test_bad_input(network, within, message):
    with pytest.raises(gw.InputError, match=message):
        gw.linear_regions(network, within)


def test_bad_questions():
    code = gw.linear_regions([(np.eye(2), [0, 0]), ONE], gw.box([0.5, -1], INF))
    for ask, message in [
        (lambda: code.affine((-1, 1)), "not among these"),
        (lambda: code.locate([[0, 0]]), "point 0, .* is outside"),
        (lambda: code.locate([[1, np.nan]]), "must be finite"),
        (lambda: code.locate([[1, 2, 3]]), r"shape \(k, 2\)"),
        (lambda: code.corners((1, 1)), "unbounded"),
        (lambda: gw.regions([[1]]).affine((1,)), "no affine maps"),
        (code.flips, "no flips"),
    ]:
        with pytest.raises(gw.GraywalkError, match=message):
            ask()
