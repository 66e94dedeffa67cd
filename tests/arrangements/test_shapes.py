"""Corners against all crossings of the hyperplanes, volumes against Qhull, and `locate`."""

import math
import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd
import polars as pl
import pytest
import samples
from flint import fmpq_mat
from scipy.spatial import ConvexHull

import graywalk as gw


def crossings(rows):
    """The points where as many hyperplanes meet as there are coordinates."""
    found = set()
    for chosen in combinations(rows, len(rows[0]) - 1):
        matrix = fmpq_mat([row[:-1] for row in chosen])
        if matrix.det() != 0:
            point = matrix.solve(fmpq_mat([row[-1:] for row in chosen])).entries()
            found.add(tuple(Fraction(int(x.p), int(x.q)) for x in point))
    return found


@pytest.mark.parametrize(("dimension", "seed"), [(d, s) for d in (1, 2, 3, 4) for s in range(4)])
def test_degenerate_hyperplanes_in_a_box(dimension, seed):
    rng = random.Random(seed)
    rows = [[rng.randint(-2, 2) for _ in range(dimension + 1)] for _ in range(5)]
    rows = [row for row in rows if any(row[:-1])]
    sides = [
        [s * (k == j) for j in range(dimension)] + [-1] for k in range(dimension) for s in (1, -1)
    ]
    within = gw.box([-1] * dimension, 1)
    code = gw.regions([row[:-1] for row in rows], [row[-1] for row in rows], within=within)
    points = {p: [np.dot(row[:-1], p) - row[-1] for row in rows] for p in crossings(rows + sides)}
    for x, volume in zip(code, np.concatenate(list(code.volume_blocks(3))), strict=True):
        own = [
            p for p, at in points.items() if max(map(abs, p)) <= 1 and min(np.multiply(x, at)) >= 0
        ]
        corners = code.corners(x)
        assert sorted(corners.tolist()) == np.array(sorted(own), float).tolist()
        expected = ConvexHull(corners).volume if dimension > 1 else np.ptp(corners)
        assert [volume, code.volume(x)] == pytest.approx([expected] * 2, 1e-10)
        if dimension == 2:  # the shoelace formula, which is positive anticlockwise
            (a, b), (c, d) = corners.T, np.roll(corners, -1, axis=0).T
            assert (a @ d - b @ c) / 2 == pytest.approx(volume)


@pytest.mark.parametrize(("scales", "tolerance"), [([1, 1, 1], None), ([1e-8, 1, 1e8], 0)])
def test_the_volumes_of_measured_planes_fill_the_box(scales, tolerance):
    rng = np.random.default_rng(0)
    within = gw.box([0, 0, 0], scales)
    planes = rng.normal(size=(9, 3)) / scales, rng.normal(size=9) / 3
    code = gw.regions(*planes, tolerance=tolerance, within=within)
    assert sum(map(code.volume, code)) == pytest.approx(1, rel=1e-12)


def test_a_slice_and_a_point():
    lines = [[1, 1, 1]], [1]
    code = gw.regions(*lines, within=gw.box([0, 0.5, 0], [1, 0.5, 1], closed=True))
    assert code.corners([-1]).tolist() == [[0, 0.5, 0], [0.5, 0.5, 0], [0, 0.5, 0.5]]
    assert code.volume([1]) == pytest.approx(7 / 8)
    with pytest.raises(gw.InputError, match="outside the box"):
        code.locate([0.1, 0.2, 0.3])
    code = gw.regions(*lines, within=gw.box([1, 2, 3], [1, 2, 3], closed=True))
    assert code.corners([1]).tolist() == [[1, 2, 3]] and code.volume([1]) == 1


def test_a_small_region_far_away():
    far = 10**30
    code = gw.regions([[1, 0], [0, 1], [1, 1]], [far, far, 2 * far + 1], gray=False)
    assert code.volume((1, 1, -1)) == pytest.approx(0.5)


def test_square_roots():
    code = gw.regions([[0, 1], ["sqrt(3)", -1], ["sqrt(3)", 1]], [0, 0, "sqrt(3)"], gray=False)
    assert np.allclose(code.corners((1, 1, -1)), [[0, 0], [1, 0], [0.5, math.sqrt(3) / 2]])
    assert code.volume((1, 1, -1)) == pytest.approx(math.sqrt(3) / 4)


def test_rounding_adds_no_corner():
    """A pyramid over a heptagon, and a strip between two parallel lines. Both are turned."""
    rng, angles = np.random.default_rng(1), np.arange(7) * 2 * np.pi / 7
    turn = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    normals = np.array([*([np.cos(a), np.sin(a), -1] for a in angles), [0, 0, 1]]) @ turn
    code = gw.regions(normals, normals @ rng.normal(size=3) - np.eye(8)[-1], gray=False)
    assert len(code.corners([1] * 8)) == 8
    for _ in range(8):
        one, other = rng.normal(size=(2, 2))
        code = gw.regions([one, one * np.pi, other], [0, 1, 0], gray=False)
        assert [code.volume(x) for x in code] == [math.inf] * 6


def test_unbounded_regions():
    code = gw.regions([[1, 0], [0, 1], [1, 1]], [0, 0, 1], gray=False)
    assert sorted(map(code.volume, code)) == [pytest.approx(0.5)] + [math.inf] * 6
    with pytest.raises(gw.InputError, match="unbounded"):
        code.corners((1, 1, 1))
    shi = gw.regions(gw.named_arrangement("shi", 3), bounded=True)
    assert shi.volume(shi[0]) == math.inf


@pytest.mark.parametrize(
    "code", [c for c in samples.codes() if c and c._family.unfiltered.base.regions], ids=repr
)
def test_each_point_is_located_in_its_region(code):
    for rows, points in zip(code.blocks(), code.point_blocks()):
        assert code.locate(points).tolist() == rows.tolist()
    assert code.locate(code.point(code[0])).tolist() == code.take([0])[0].tolist()
    assert code.volume(code[0]) > 0


def test_a_point_on_or_near_a_hyperplane():
    code = gw.regions([[1, 1], [0, 0]], [0.3, 0], zero_rows="keep", gray=False)
    tiny = Fraction(1, 10**40)
    points = [[0.1, 0.2], [0.3, tiny], [0.3, -tiny], [1e300, -1e300]]
    assert code.locate(points).tolist() == [[-1, 1], [1, 1], [-1, 1], [-1, 1]]
    assert code.locate(np.array([[0.1, 0.2], [0.3, 1e-300]])).tolist() == [[-1, 1], [1, 1]]
    assert code.locate(np.zeros((0, 2))).shape == (0, 2)


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([[0, 0, 0]], "shape"),
        (np.array([[0, np.nan]]), "not finite"),
        ([[0, 0], [0, 2]], "point 1.*outside"),
        ([[0, 10**400]], "range of floats"),
    ],
)
def test_bad_points(points, cause):
    with pytest.raises(gw.InputError, match=cause):
        gw.regions([[1, -1]], within=gw.box([0, 0], 1)).locate(points)


def test_named_coordinates_are_matched():
    code = gw.regions(pd.DataFrame({"a": [1, 0], "b": [0, 1]}), within=gw.box([-1, -1], 1))
    for frame in pd.DataFrame, pl.DataFrame:
        assert code.locate(frame({"b": [0.5], "a": [-0.5]})).tolist() == [[-1, 1]]
    assert code.locate(pd.Series({"b": 0.5, "a": -0.5})).tolist() == [-1, 1]
    with pytest.raises(gw.InputError, match="same names"):
        code.locate(pd.DataFrame({"b": [0.5], "c": [-0.5]}))
    arcs, heights = gw.acyclic_orientations(["ab", "bc"]), {"c": 0, "a": 1, "b": 2}
    assert arcs.locate(pd.Series(heights)).tolist() == arcs.locate([1, 2, 0]).tolist()


def test_only_regions_have_shapes():
    with pytest.raises(gw.InputError, match="no volumes"):
        gw.binary_trees(3).volume_blocks()
