"""Floats as people have them need no argument, and nearly dependent exact rows stay exact."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from oracles import exact_regions as brute

import graywalk as gw

pytestmark = pytest.mark.filterwarnings("error")


def differences(points):
    return np.array([p - q for p, q in combinations(points, 2)])


def masks(rows, **options):
    return np.asarray(gw.regions(rows, gray=False, **options))


def as_exact(rows):
    return [[int(Fraction(str(x)) * 10**20) for x in row] for row in np.asarray(rows, object)]


@pytest.mark.parametrize("large", [10**5, 10**9, 10**30])
def test_exact_rows_never_merge(large):
    assert gw.regions([[1, 0.3333333333], [1, large], [1, large + 1]]).size == 6
    rows = [[1, math.pi, 0], [1, large, 0], [1, large + 1, 0], [0, 0, 1], [1, 1, 1]]
    assert list(gw.regions(rows, gray=False)) == brute.regions_by_mask(as_exact(rows))
    assert gw.regions([[1], [1], [1]], [large, large + 1, 1 / 3]).size == 4


def test_exact_rows_stay_apart_beside_an_inexact_coincidence():
    rows = [[1, math.pi], [3, 3 * math.pi + 1e-15], [1, 10**5], [1, 10**5 + 1]]
    assert gw.regions(rows).size == 6
    with pytest.raises(gw.InputError, match="are exact and differ"):
        gw.regions([*rows, [1, 10**9], [1, 10**9 + 1]])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("n", "d"), [(200, 3), (60, 4), (40, 6)])
def test_gaussian_matrices(n, d, seed):
    rows = np.random.default_rng(seed).normal(size=(n, d))
    assert gw.regions(rows, gray=False).size == 2 * sum(math.comb(n - 1, k) for k in range(d))
    affine = gw.regions(rows[:, 1:], rows[:, 0], gray=False)
    assert affine.size == sum(math.comb(n, k) for k in range(d))


@pytest.mark.parametrize(
    ("mean", "spread"), [(0, 1), (170, 10), (2020, 5), ([5e4, 40, 1], [1e4, 10, 0.3])]
)
def test_differences_of_measurements(mean, spread):
    points = np.random.default_rng(1).normal(mean, spread, size=(24, 3)).round(2)
    expected = masks(differences((100 * points).round().astype(int)))
    standard = (points - points.mean(axis=0)) / points.std(axis=0)
    for rows in (differences(points), differences(standard), differences(points).round(2)):
        assert np.array_equal(masks(rows), expected)
        assert gw.regions(rows, gray=False).size == len(expected)


def test_every_ranking_of_random_points_is_transitive():
    points = np.random.default_rng(2).normal(size=(30, 3))
    signs = masks(differences(points - points.mean(axis=0))).astype(np.float32)
    wins = signs @ np.float32(differences(np.eye(30)))
    assert len(signs) == 180_672 and (np.sort(wins, axis=1) == np.arange(-29, 30, 2)).all()


@pytest.mark.parametrize("places", [1, 2, 4, 10])
def test_measured_decimals_get_no_warning(places):
    rows = np.random.default_rng(3).normal(5, 2, size=(50, 3)).round(places)
    assert np.array_equal(masks(rows), masks(as_exact(rows)))


def test_noisy_coincidences_at_full_precision_still_count():
    h3 = np.array(gw.named_arrangement("H3").normals, float).round(11)
    assert gw.regions(h3 * math.pi, gray=False).size == 120
    with pytest.raises(gw.InputError, match="too close to call"):
        list(gw.regions(h3.astype(np.float32).astype(float) @ np.tri(3), gray=False))
