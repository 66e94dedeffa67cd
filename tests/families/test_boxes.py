"""Closed and empty boxes, named coordinates and the dominant chamber."""

import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import graywalk as gw

pytestmark = pytest.mark.filterwarnings("error")
LINES = [[1, 0], [1, 1]]


@pytest.mark.parametrize(
    ("lower", "upper", "closed", "message"),
    [
        ([0, 2], [1, 1], False, "coordinate 1 has the lower bound 2 and the upper bound 1"),
        ([0, 2], [1, 1], True, "coordinate 1 has the lower bound 2"),
        ([0.5, 0], [Fraction(1, 2), 1], False, "coordinate 0 has 0.5 as both bounds; closed=True"),
        ([0, np.inf], np.inf, True, "coordinate 1 has the lower bound inf"),
    ],
)
def test_an_empty_box_warns(lower, upper, closed, message):
    with pytest.warns(gw.GraywalkWarning, match=message):
        assert gw.regions(LINES, within=gw.box(lower, upper, closed)).size == 0


def test_a_closed_box_holds_a_coordinate():
    code = gw.regions(LINES, within=gw.box([-1, 0.5], [1, 0.5], closed=True))
    assert sorted(code) == [(-1, -1), (-1, 1), (1, 1)]
    assert pickle.loads(pickle.dumps(code)) == code
    assert code != gw.regions(LINES, within=gw.box([-1, 0.25], [1, 0.25], closed=True))


@pytest.mark.parametrize("seed", range(12))
def test_a_slice_is_the_arrangement_with_those_values_put_in(seed):
    rng = np.random.default_rng(seed)
    draw = (
        rng.normal
        if seed % 2
        else lambda size: rng.integers(1, 9, size) * rng.choice([-1, 1], size)
    )
    normals, offsets, at = draw(size=(7, 4)), draw(size=7), draw(size=4)
    is_free = np.arange(4) < seed % 4
    rng.shuffle(is_free)
    within = gw.box(np.where(is_free, -9, at), np.where(is_free, 9, at), closed=True)
    code = gw.regions(normals, offsets, "near", within=within, zero_rows="keep")
    rest = offsets - normals[:, ~is_free] @ at[~is_free]
    if is_free.any():
        expected = gw.regions(normals[:, is_free], rest, within=gw.box([-9] * is_free.sum(), 9))
    else:
        expected = [tuple(np.where(rest > 0, -1, 1))]
    assert sorted(code) == sorted(expected) == sorted(pickle.loads(pickle.dumps(code)))
    for points in (next(code.point_blocks()), np.array(list(map(code.point, code)), float)):
        assert (points[:, ~is_free] == at[~is_free]).all()
        assert np.array_equal(np.where(points @ normals.T < offsets, -1, 1), code)


def test_a_box_inside_a_hyperplane():
    within = gw.box([0, -1], [0, 1], closed=True)
    with pytest.raises(gw.InputError, match="lies in the hyperplane of row 0"):
        gw.regions(LINES, within=within)
    assert sorted(gw.regions(LINES, within=within, zero_rows="keep")) == [(1, -1), (1, 1)]


def test_coordinates_are_matched_by_name():
    normals = pd.DataFrame(LINES, columns=["x", "y"])
    expected = list(gw.regions(LINES, within=gw.box([1, -9], [2, 0])))
    lower, upper = pd.Series({"y": -9, "x": 1}), pd.Series({"x": 2, "y": 0})
    assert list(gw.regions(normals, within=gw.box(lower, upper))) == expected
    assert gw.regions(normals, within=(pd.DataFrame({"x": [1]}), [0])).size == 2
    with pytest.raises(gw.InputError, match="coordinate 'z'"):
        gw.regions(normals, within=(pd.DataFrame({"x": [1], "z": [1]}), [0]))


def test_gray_is_chosen_only_if_it_is_left_out():
    shi = gw.named_arrangement("shi", 3)
    assert gw.regions(shi, bounded=True) == gw.regions(shi, gray=False, bounded=True)
    with pytest.raises(gw.NotSupersolvableError):
        gw.regions(shi, gray=True, bounded=True)


@pytest.mark.parametrize(("n", "catalan"), [(4, 14), ("B3", 20), ("C3", 20), ("D4", 50), ("G2", 8)])
def test_the_dominant_regions_of_shi_are_counted_by_catalan_numbers(n, catalan):
    shi, chamber = gw.named_arrangement("shi", n), gw.named_arrangement("dominant", n)
    assert (
        gw.regions(shi, within="dominant").size == gw.regions(shi, within=chamber).size == catalan
    )
    assert len(chamber.normals) == chamber.rank == shi.rank


def test_a_float_box_in_many_coordinates():
    rng = np.random.default_rng(0)
    normals, within = rng.normal(size=(5, 200)), gw.box(-rng.random(200), rng.random(200))
    code = gw.regions(normals, rng.normal(size=5), within=within)
    assert len(set(code)) == 32
    with pytest.warns(gw.GraywalkWarning, match="nearly dependent"):
        gw.regions([*normals, normals[0] + normals[1]], within=within)


@pytest.mark.parametrize("centre", [[1, 2, 3], np.sqrt([2, 3, 5])])
def test_hyperplanes_through_any_point_may_be_simplicial(centre):
    for rows, expected in (
        (gw.named_arrangement("B3").normals, True),
        ([*np.eye(3), [1, 1, 1]], False),
    ):
        assert gw.Arrangement(rows, np.dot(rows, centre)).is_simplicial is expected
    with pytest.raises(gw.InputError, match="no point in common"):
        _ = gw.Arrangement([[1, 0], [0, 1], [1, 1]], [0, 0, 1]).is_simplicial


def test_a_rounded_polytope_says_so():
    with pytest.warns(gw.GraywalkWarning, match="rounded"):
        gw.polytope(gw.reflection_group("H3")).export("ext")
    assert "rational" in gw.polytope(gw.reflection_group("F4")).export("ext")
