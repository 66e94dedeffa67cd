"""Filled regions against their exact corners, and the scale of a plane."""

import numpy as np
import pytest
from oracles.network_examples import gaussian

import graywalk as gw

LINES = np.random.default_rng(0).normal(size=(12, 3))


def polygons_in(figure):
    return [path.vertices for path in figure.axes[0].collections[0].get_paths()]


def area(polygon):
    (a, b), (c, d) = polygon.T, np.roll(polygon, -1, axis=0).T
    return (a @ d - b @ c) / 2


@pytest.mark.parametrize(
    ("code", "axes"),
    [
        (gw.regions(LINES[:, :2], LINES[:, 2], within=gw.box([-1, 0], [3, 1])), [0, 1]),
        (gw.regions(LINES[:, :2], LINES[:, 2], bounded=True)[::-1], [0, 1]),
        (gw.regions(LINES, within=gw.box([-1, 0.5, -1], [1, 0.5, 1], closed=True)), [0, 2]),
        (
            gw.regions(
                [[1, 0], [2, 0], [1, 1], [0, 0]],
                [0, 0, 0, 0],
                within=gw.box([-1, -1], 1),
                zero_rows="keep",
            ),
            [0, 1],
        ),
    ],
    ids=repr,
)
def test_each_polygon_is_its_region(code, axes):
    for x, polygon in zip(code, polygons_in(gw.draw(code, "filled")), strict=True):
        gaps = np.abs(polygon[:, None] - code.corners(x)[:, axes]).max(axis=2)
        assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-9
        assert area(polygon) == pytest.approx(code.volume(x))


@pytest.mark.parametrize("lines", [([[1, 0], [1, 1]], None), ([[1, 2], [1, 2]], [0, 1])])
def test_unbounded_regions_fill_a_frame(lines):
    figure = gw.draw(code := gw.regions(*lines), "filled", dots=True)
    ax, areas = figure.axes[0], list(map(area, polygons_in(figure)))
    assert min(areas) > 0 and sum(areas) == pytest.approx(np.ptp(ax.get_xlim()) ** 2)
    dots = np.asarray(ax.collections[1].get_offsets())
    assert code.locate(dots).tolist() == np.asarray(code).tolist()
    assert ax.lines[0].get_xydata()[: code.size].tolist() == dots.tolist()


def test_colours():
    code = gw.regions([[1, 0], [0, 1]])
    shown = gw.draw(code, "filled", color=sum, walk=False).axes[0]
    assert shown.collections[0].get_array().tolist() == list(map(sum, code)) and not shown.lines
    shown = gw.draw(code, "filled", color=lambda x: "red" if x[0] > 0 else "blue").axes[0]
    assert shown.collections[0].get_facecolor()[:, 0].tolist() == [x[0] > 0 for x in code]
    with pytest.raises(gw.InputError, match="color gives"):
        gw.draw(code, "filled", color=str)


def walls_in(figure):
    lines = figure.axes[0].lines
    return [
        line.get_xydata() for line in lines if (line.get_gid() or "").startswith(("wall", "rim"))
    ]


def test_straight_lines_stay_straight():
    walls = walls_in(gw.draw(gw.regions(gw.named_arrangement("shi", "G2"), gray=False), "fan"))
    assert walls and all(np.linalg.matrix_rank(wall - wall[0], 1e-6) == 1 for wall in walls)


@pytest.mark.parametrize(("equal_axes", "ratio"), [(True, 10), (False, 1)])
def test_the_scale_of_a_box(equal_axes, ratio):
    code = gw.regions([[1, 3], [1, -2]], [4, 5], within=gw.box([0, 0], [10, 1]))
    figure = gw.draw(code, "fan", equal_axes=equal_axes)
    assert np.divide(*np.ptp(np.vstack(walls_in(figure)), axis=0)) == pytest.approx(ratio)
    assert (gw.draw(code, "filled", equal_axes=equal_axes).axes[0].get_aspect() == 1) == equal_axes


def areas(figure):
    return np.array(list(map(area, polygons_in(figure))))


def test_the_linear_regions_of_a_network_are_filled():
    network = gaussian([3, 6, 6, 5, 1])
    code = gw.linear_regions(network, gw.box([-1, 0.5, -2], [1, 0.5, 3], closed=True))
    for view in ("filled", "fan"):
        assert np.allclose(areas(gw.draw(code, view)), next(code.volume_blocks()))
    whole = gw.linear_regions(gaussian([2, 4, 3, 1]))
    volumes, drawn = next(whole.volume_blocks()), areas(gw.draw(whole, "filled", dots=True))
    assert drawn.min() > 0 and np.allclose(drawn[volumes < np.inf], volumes[volumes < np.inf])
    with pytest.raises(gw.InputError, match="draw the filled view"):
        gw.draw(whole, "sphere")
