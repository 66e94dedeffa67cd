"""What a figure needs in order to go into a paper."""

import io
import itertools
import pickle

import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from oracles.figures import assert_legible, marked

import graywalk as gw

A, B = gw.permutations, gw.signed_permutations
VIEWS = ("sheet", "sphere", "fan", "hasse", "polytope")


def pdf(figure):
    figure.savefig(file := io.BytesIO(), format="pdf")
    return file.getvalue()


def test_no_pdf_has_a_type_3_font(graywalk, tmp_path):
    theirs = Figure()
    gw.draw(B(2), "fan", ax=theirs.subplots())
    plot = gw.draw_distribution({0: 1, 1: 2})
    assert graywalk("draw", "signed-permutations", 2, "-o", "b2.pdf").returncode == 0
    files = map(pdf, (gw.draw(B(2)), theirs, pickle.loads(pickle.dumps(theirs)), plot))
    for data in (*files, (tmp_path / "b2.pdf").read_bytes()):
        assert b"/Type3" not in data and b"/CIDFontType2" in data


def test_pages_keep_the_fonts_that_their_text_was_encoded_for():
    ours, theirs = io.BytesIO(), io.BytesIO()
    for file, save in (
        (ours, lambda figure, *a, **k: figure.savefig(*a, **k)),
        (theirs, Figure.savefig),
    ):
        with PdfPages(file, metadata={"CreationDate": None}) as pages:
            save(gw.draw(A(3)), pages, format="pdf")
    assert ours.getvalue() == theirs.getvalue()


@pytest.mark.parametrize(
    "code", [A(4), B(3), gw.triangulations(4), gw.reflection_group("H3")], ids=repr
)
def test_four_panels_keep_their_text_legible(code, caplog):
    figure = Figure(figsize=(6.5, 6.5))
    for ax, view in zip(figure.subplots(2, 2).flat, VIEWS[1:]):
        caplog.clear()
        gw.draw(code, view, ax=ax)
        named, dots = marked(ax, "label"), marked(ax, "dot")
        assert len(named) + len(dots) == code.size or view == "hasse"
        assert not dots or f"{len(dots)} labels" in caplog.text
    assert_legible(figure)


@pytest.mark.parametrize("view", VIEWS)
def test_width_and_font_size_are_as_asked(view):
    for width, size in ((3.25, 6), (9, 11)):
        figure = gw.draw(A(4), view, width=width, font_size=size)
        assert figure.get_figwidth() == pytest.approx(width)
        assert max(text.get_size() for text in figure.axes[0].texts) == size
        assert_legible(figure)


def test_a_viewpoint_looks_along_its_direction():
    solid = gw.polytope(code := B(3))
    for viewpoint, axes in (((0, 0), [1, 2]), ((90, -90), [0, 1])):
        dots = marked(gw.draw(code, "polytope", labels=False, viewpoint=viewpoint), "dot")
        seen = np.array([dots[str(i)][0].center for i in range(code.size)])
        assert np.allclose(seen / seen.max() * 3, np.array(solid.vertices)[:, axes])
    for view in ("sphere", "fan"):
        one, other = (marked(gw.draw(A(4), view, viewpoint=(20, a)), "label") for a in (0, 150))
        assert one["0"][0].get_position() != other["0"][0].get_position()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"font_size": 5}, "from 6"),
        ({"width": float("nan")}, "width"),
        ({"viewpoint": 30}, "elevation, azimuth"),
        ({"viewpoint": (1, 2)}, "no viewpoint"),
        ({"width": 3, "ax": Figure().subplots()}, "not both"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(gw.InputError, match=words):
        gw.draw(A(3), **options)


@pytest.mark.parametrize(
    "arguments",
    [
        ([[1], [1], [1]], [0, 1, 100]),
        ([[1, 1]] * 4 + [[1, -1]], [0, 1, 100, 101, 7]),
        ([[1, 0], [1, 0], [1, 0], [0, 1], [0, 1]], [0, 1, 100, 0, 1000]),
        ([[0, 1], [1, -1], [100, -1], [1, 0]],),
        ([[1, 0], [10**9, 1], [0, 1]],),
    ],
)
def test_cramped_lines_are_spread_and_keep_their_regions(arguments, caplog):
    code = gw.regions(*arguments, gray="near")
    figure = gw.draw(code, "fan")
    assert_legible(figure)
    assert "not to scale" in caplog.text and len(marked(figure, "label")) == code.size
    walls, steps = marked(figure, "wall"), marked(figure, "step")
    for i, flip in enumerate(code.flips()):
        way = steps[str(i)][0].get_xydata()
        for row in range(len(code[0]) * (len(flip) == 1)):
            lines = np.vstack([wall.get_xydata() for wall in walls[str(row)]])
            assert (np.linalg.norm(way[:, None] - lines, axis=2).min() < 0.02) == (row in flip)


@pytest.mark.parametrize(
    "code",
    [
        gw.triangulations(4),
        gw.symmetric_triangulations(3),
        gw.permutrees("nudn"),
        gw.binary_trees(5),
    ],
    ids=repr,
)
def test_covers_are_straight_and_rise_and_pass_no_other_element(code):
    ax = gw.draw(code, "hasse").axes[0]
    lines = {line.get_gid(): line.get_xydata() @ [1, 1j] for line in ax.lines}
    covers = [(code.index(x), code.index(y)) for x, y in code.hasse().edges]
    assert {name for name in lines if name and "cover" in name} == {
        f"cover-{i}-{j}" for i, j in covers
    }
    places = {
        end: at
        for cover in covers
        for end, at in zip(cover, lines["cover-{}-{}".format(*cover)], strict=True)
    }
    radius = max(getattr(patch, "radius", 0) for patch in ax.patches)
    for i, j in covers:
        assert 25 < np.degrees(np.angle(places[j] - places[i])) < 155
        line = np.linspace(places[i], places[j], 200)
        assert all(abs(line - at).min() > radius for k, at in places.items() if k not in (i, j))


def test_a_reflection_group_has_the_weak_order():
    code = gw.reflection_group("B2xA1")
    lines = gw.draw(code, "hasse").axes[0].lines
    length = [x.count(-1) for x in code]
    assert {line.get_gid() for line in lines if "cover" in line.get_gid()} == {
        f"cover-{i}-{j}"
        for i, j in itertools.permutations(range(code.size), 2)
        if length[j] == length[i] + 1 and np.not_equal(code[i], code[j]).sum() == 1
    }


def test_no_edge_lies_under_the_closing_step():
    ax = gw.draw(A(4), "polytope").axes[0]
    ends = [frozenset(map(tuple, line.get_xydata())) for line in ax.lines]
    assert len(ends) == len(set(ends)) == 36 and "closing" in marked(ax, "step")


@pytest.mark.parametrize("view", ["sheet", "sphere", "fan", "polytope"])
def test_longer_steps_stand_out(view):
    code = gw.regions([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]], gray="near")
    long = {i for i, flip in enumerate(code.flips()) if len(flip) > 1}
    figure = gw.draw(code, view)
    if view == "sheet":
        assert long and set(marked(figure, "long")) == {str(i + 1) for i in long}
    else:
        steps = {int(i): lines[0] for i, lines in marked(figure, "step").items() if i != "closing"}
        broadest = max(line.get_linewidth() for line in steps.values())
        assert {i for i, line in steps.items() if line.get_linewidth() == broadest} == long


def test_a_plot_shows_the_counts(graywalk, tmp_path):
    bars = gw.draw_distribution(gw.distribution(A(5), "descents"), "$x$").axes[0]
    assert [(bar.get_center()[0], bar.get_height()) for bar in bars.patches] == list(
        enumerate([1, 26, 66, 26, 1])
    )
    joint = gw.distribution(A(4), ("inversions", "descents"))
    (cells,) = gw.draw_distribution(joint, width=3).axes[0].collections
    centres = [tuple(path.vertices[:4].mean(axis=0)) for path in cells.get_paths()]
    assert dict(zip(centres, cells.get_array())) == joint
    for bad in ({}, {(1, 2, 3): 1}, {"a": 1}, {float("inf"): 1}):
        with pytest.raises(gw.InputError):
            gw.draw_distribution(bad)
    command = "distribution", "permutations", 4, "--by", "descents", "--plot"
    assert graywalk(*command, "d.pdf").out == "0 1\n1 11\n2 11\n3 1\n"
    assert graywalk(*command, "d.jpg").returncode == 2
    assert [file.name for file in tmp_path.iterdir()] == ["d.pdf"]
