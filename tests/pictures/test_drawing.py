import itertools
import random
import re
import runpy
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from oracles import examples
from oracles.figures import assert_legible, marked

import graywalk as gw

ROOT = Path(__file__).parents[2]
A, B = gw.permutations, gw.signed_permutations
GALLERY = runpy.run_path(str(ROOT / "examples" / "gallery.py"))
NAMES = ["<b>x</b>", "$y_{$", "c", "d"]
THIN = gw.regions([[1], [1], [1]], [0, 1, 10**12])
AWKWARD = gw.acyclic_orientations(list(itertools.pairwise(NAMES)))


def side(circle, points):
    """Fit a circle or line to the drawn walls of one plane, and give the points' sides of it."""

    def terms(p):
        return np.column_stack([(p**2).sum(axis=1), p, np.ones(len(p))])

    drawn = np.vstack([line.get_xydata() for line in circle])
    return np.sign(
        terms(points) @ np.linalg.svd(terms(drawn[~np.isnan(drawn[:, 0])]), False)[2][-1]
    )


@pytest.mark.parametrize(
    ("code", "view"),
    [
        (gw.regions(examples.type_a(4)), "sphere"),
        (gw.regions(examples.type_b(3)), "sphere"),
        (gw.regions(examples.scrambled(random.Random(1), examples.FORTY, 1)), "sphere"),
        (gw.regions(examples.pentagon()), "sphere"),
        (gw.regions([[1, 0], [0, 1], [1, 1]]), "fan"),
        (gw.regions(*examples.ish(3)), "fan"),
    ],
    ids=repr,
)
def test_labels_lie_in_their_regions_and_steps_cross_their_walls(code, view):
    figure = gw.draw(code, view)
    walls, labels, steps = (marked(figure, kind) for kind in ("wall", "label", "step"))
    circles = [walls[str(row)] for row in range(len(code[0]))]
    spots = np.array([labels[str(i)][0].get_position() for i in range(code.size)])
    sides = np.column_stack([side(circle, spots) for circle in circles])
    assert (sides * sides[0] == np.asarray(code) * code[0]).all()
    for i, flip in enumerate(code.flips()):
        way = steps[str(i)][0].get_xydata()
        assert np.allclose(way[[0, -1]], spots[i : i + 2])
        changes = [np.count_nonzero(np.diff(side(circle, way) > 0)) for circle in circles]
        assert changes == [row == flip for row in range(len(circles))]
    assert ("closing" in steps) == code.is_cyclic
    names, arrows = marked(figure, "hyperplane"), marked(figure, "side")
    for row, circle in enumerate(circles):
        assert names[str(row)][0].get_text() == f"H{row}"
        tip = arrows[str(row)][0].get_xy()[:1]
        assert side(circle, np.vstack([tip, spots[:1]])).prod() == code[0][row]


def test_the_sphere_of_permutations_is_that_of_their_arrangement():
    for words in (A(4), gw.quotient(A(4), "sylvester")):
        figure = gw.draw(words, "sphere")
        labels = {int(i): text.get_text() for i, (text,) in marked(figure, "label").items()}
        assert labels == {i: "".join(map(str, x)) for i, x in enumerate(words)}
        classes = gw.quotient(words, identify=[])
        kept = sum(classes.bottom(x) != classes.bottom(y) for x, y in A(4).graph().edges)
        assert sum(map(len, marked(figure, "wall").values())) == kept


@pytest.mark.parametrize("name", GALLERY["PICTURES"])
def test_gallery_labels_are_whole_and_apart(name, caplog):
    figure = GALLERY["picture"](name)
    assert_legible(figure)
    assert figure.get_figwidth() <= 6.501 and "left out" not in caplog.text
    assert f"gallery/{name}.png" in (ROOT / "docs" / "gallery.md").read_text()
    assert (ROOT / "docs" / "gallery" / f"{name}.png").exists()


@pytest.mark.parametrize(
    "code",
    [
        A(0),
        A(1),
        A(2),
        A(3)[::-1],
        A(4)[3:9],
        A(3)[:0],
        B(2),
        gw.binary_strings(1),
        gw.regions([]),
        gw.regions([[1]], [2]),
        gw.quotient(A(4), identify=[((1, 2, 3, 4), (4, 3, 2, 1))]),
        gw.quotient(A(4), identify=[((1, 2, 3, 4), (1, 3, 2, 4))]),
        gw.quotient(AWKWARD, identify=[AWKWARD[:2]]),
        gw.rectangulations(0),
        gw.permutrees("nbn"),
        gw.binary_trees(0),
        gw.triangulations(1),
        A(4, avoid="321", gray=False),
        gw.two_colored_trees(2),
        gw.elimination_trees([]),
        gw.elimination_trees(["ab", "cd"]),
        gw.elimination_trees(["ab", "bc", "cd", "da"], gray=False),
        gw.hypergraph_orientations([]),
        gw.hypergraph_orientations(["ab", "abc"]),
        gw.reflection_group("A1"),
        gw.reflection_group("G2xA1"),
        gw.product(),
        gw.product("ab", ()),
        gw.product(A(3), "ab"),
        gw.binary_trees(4, "132:10", gray=False),
        gw.rectangulations(4, only="one-sided"),
        gw.regions([[1, 0], [0, 1], [1, 1]], [0, 0, 1], gray="near"),
        gw.regions([[1, 0], [0, 0], [2, 0]], [0, 1, 0], gray="near"),
        gw.regions([[1, 0], [0, 1]], gray="near"),
    ],
    ids=repr,
)
def test_small_cases_are_drawn_or_refused(code):
    drawn = []
    for view in ("sheet", "sphere", "fan", "hasse", "polytope"):
        try:
            gw.draw(code, view).draw_without_rendering()
            drawn.append(view)
        except gw.InputError as error:
            assert re.search("rank|no lattice|offsets", str(error))
    assert "sheet" in drawn


@pytest.mark.parametrize("view", ["sheet", "sphere", "fan", "hasse", "polytope"])
def test_names_stay_text(view, tmp_path):
    for code in (AWKWARD, A(NAMES)):
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            gw.draw(code, view).savefig(tmp_path / "picture.svg")
        text = "".join(ElementTree.parse(tmp_path / "picture.svg").getroot().itertext())
        assert NAMES[0] in text and NAMES[1] in text


def test_on_the_axes_of_a_user():
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert gw.draw(A(4), "polytope", ax=right) is figure and right.lines and not left.lines
    assert len(marked(figure, "step")) == 24


def test_refusals_give_a_way_out():
    for call, error, words in [
        (lambda: gw.draw(A(5), "sphere"), gw.InputError, "rank 4.*hasse"),
        (lambda: gw.draw(A(5), "polytope"), gw.InputError, "dimension 4.*hasse"),
        (lambda: gw.draw(A(20)), gw.LimitError, "slice"),
        (lambda: gw.draw(THIN, "fan"), gw.InputError, "too thin"),
        (lambda: gw.draw(A(3), "cube"), gw.InputError, "choose one of"),
        (lambda: gw.draw(A(3), "hasse", inside=True), gw.InputError, "leave out"),
        (lambda: gw.draw(A(4), ax=Figure().add_subplot(projection="3d")), gw.InputError, "2-D"),
    ]:
        with pytest.raises(error, match=words):
            call()


def test_without_the_extra():
    script = (
        "import sys, graywalk as gw, graywalk.cli\n"
        "gw.draw, gw.page(gw.permutations(3))\n"
        "assert 'matplotlib' not in sys.modules\n"
        "sys.modules['matplotlib'] = None\n"
        "sys.exit(graywalk.cli.run(['draw', 'permutations', '3']))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 2 and "draw extra" in done.stderr


def test_the_command_writes_each_format(graywalk, tmp_path):
    for suffix, start in (
        ("svg", b"<?xml"),
        ("png", b"\x89PNG"),
        ("pdf", b"%PDF"),
        ("html", b"<!doc"),
    ):
        assert graywalk("draw", "triangulations", 3, "-o", f"t.{suffix}").returncode == 0
        assert (tmp_path / f"t.{suffix}").read_bytes().startswith(start)
    for bad in (("-o", "t.jpg"), ("--view", "sphere", "-o", "new.svg")):
        assert graywalk("draw", "triangulations", 3, *bad).returncode == 2
    assert len(list(tmp_path.iterdir())) == 4
    exported = graywalk(
        "polytope", "permutations", 4, "--congruence", "sylvester", "--format", "off"
    )
    assert exported.out == gw.polytope(gw.binary_trees(4)).export("off")


def test_a_notebook_shows_a_table():
    table = ElementTree.fromstring(A(NAMES)._repr_html_().replace("&vellip;", ""))
    assert "24 objects" in "".join(table[0].itertext())
    assert "".join(table[1].itertext()) == f"0{tuple(NAMES)}" and len(table) == 10
    assert "about 10^158 objects" in A(100)._repr_html_()
    assert "not yet counted" in A(30, avoid="1423")._repr_html_()


@pytest.mark.parametrize("view", ["sheet", "hasse", "polytope"])
def test_your_own_labels(view):
    code = gw.permutations(3)
    for labels in ({code[0]: "e", code[3]: "$w$"}, {code[0]: "e", code[3]: "$w$"}.get):
        texts = {text.get_text() for text in gw.draw(code, view, labels=labels).axes[0].texts}
        assert {"e", "$w$"} <= texts and "132" not in texts
    with pytest.raises(gw.InputError, match="no key"):
        gw.draw(code, view, labels={"123": "e"})


def test_a_fan_shows_just_the_part():
    lines = [[1, 0], [0, 1], [1, 1], [1, 0]], [0, 0, 1, 9]
    inside = gw.regions(*lines, gray="near", within=gw.box([-1, -1], 0.25))
    in_a_cone = gw.regions([[1, -1, 0], [0, 1, -1]], gray=False, within=(np.eye(3), None))
    for code, walls, rims in ((inside, 4, 8), (in_a_cone, 4, 5)):
        names = [str(artist.get_gid()) for artist in gw.draw(code, "fan").findobj()]
        assert sum(name.startswith("wall-") for name in names) == walls
        assert sum(name.startswith("rim-") for name in names) == rims
        assert {name for name in names if name.startswith("hyperplane-")} == {
            "hyperplane-0",
            "hyperplane-1",
        }
    with pytest.raises(gw.InputError, match="empty"):
        gw.draw(gw.regions(*lines, gray=False, within=gw.box([1, 1], 0)), "fan")
