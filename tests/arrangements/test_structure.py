"""Flats, faces and posets, against their definitions."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles.geometry import rank
from oracles.parts import is_feasible

import graywalk as gw


@st.composite
def tables(draw):
    columns = draw(st.integers(1, 4))
    row = st.lists(st.integers(-1, 2), min_size=columns + 1, max_size=columns + 1)
    rows, is_affine = draw(st.lists(row, min_size=1, max_size=6)), draw(st.booleans())
    return [[*row[:-1], row[-1] * is_affine] for row in rows], is_affine


def made(rows, is_affine, kind="integers"):
    table = np.array(rows, object)
    if kind == "floats":
        size = table.shape[1] - 1
        turn = np.linalg.qr(np.random.default_rng(0).normal(size=(size, size)))[0]
        table = np.c_[table[:, :-1].astype(float) @ turn, table[:, -1].astype(float)]
    elif kind == "algebraic":
        table[:, 0] *= gw.AlgebraicNumber([-1, -1, 1], 1)
    return gw.Arrangement(table[:, :-1], table[:, -1] if is_affine else None, zero_rows="keep")


def flats_of(rows):
    found = {}
    for size in range(len(rows) + 1):
        for chosen in combinations(rows, size):
            if (own := rank(list(chosen))) == rank([row[:-1] for row in chosen]):
                on_it = (
                    k for k, row in enumerate(rows) if any(row) and rank([*chosen, row]) == own
                )
                found[tuple(on_it)] = own
    return found


def faces_of(rows):
    """The sign vectors with zeros that some point has, counted by the rank of the zeros."""
    rows, faces = [row for row in rows if any(row[:-1])], [()]
    for size in range(1, len(rows) + 1):
        faces = [x for face in faces for s in (0, 1, -1) if has_point(x := (*face, s), rows[:size])]
    return Counter(rank([row for row, s in zip(rows, face) if not s]) for face in faces)


def has_point(signs, rows):
    cone = [[*row[:-1], -row[-1]] for row in rows] + [[0] * (len(rows[0]) - 1) + [1]]
    pairs = list(zip([*signs, 1], cone))
    strict = [[sign * x for x in row] for sign, row in pairs if sign]
    zero = [[side * x for x in row] for sign, row in pairs if not sign for side in (1, -1)]
    return is_feasible(strict, zero)


KINDS = st.sampled_from(["integers", "floats", "algebraic"])


@settings(max_examples=100)
@given(tables(), KINDS)
def test_the_intersection_poset(table, kind):
    flats, moebius, arrangement = flats_of(table[0]), {}, made(*table, kind)
    for flat in sorted(flats, key=len):
        moebius[flat] = -sum(mu for x, mu in moebius.items() if {*x} < {*flat}) if flat else 1
    poset = arrangement.intersection_poset()
    assert (
        list(poset)
        == list(arrangement.flats())
        == sorted(flats, key=lambda x: (flats[x], least_basis(x, table[0])))
    )
    assert dict(poset.nodes(data="rank")) == flats
    assert dict(poset.nodes(data="moebius")) == moebius
    covers = {(x, y) for x, y in product(flats, flats) if {*x} < {*y} and flats[y] == flats[x] + 1}
    assert set(poset.edges) == covers


def least_basis(flat, rows):
    basis = []
    for k in flat:
        basis += [k] * (rank([rows[j] for j in (*basis, k)]) > len(basis))
    return basis


@settings(max_examples=30)
@given(tables(), KINDS)
def test_faces(table, kind):
    faces, arrangement = faces_of(table[0]), made(*table, kind)
    assert arrangement.f_vector == tuple(faces[k] for k in sorted(faces, reverse=True))
    if not table[1]:
        code = gw.regions(arrangement, gray=False)
        assert arrangement.is_simplicial == all(
            len(code.walls(x)) == arrangement.rank for x in code
        )


@settings(max_examples=60)
@given(tables(), KINDS)
def test_a_restriction_has_the_flats_above(table, kind):
    flats, arrangement = flats_of(table[0]), made(*table, kind)
    for flat, own in flats.items():
        cut = arrangement.restriction(flat)
        above = Counter(flats[x] - own for x in flats if {*flat} <= {*x})
        assert Counter(r for _, r in cut.intersection_poset().nodes(data="rank")) == above
        assert len(cut.normals) == above[1]
        assert len(cut.characteristic_polynomial) == len(table[0][0]) - own


def test_the_coordinates_and_sides_of_a_restriction():
    planes = gw.Arrangement(
        [[1, 1, 2], [0, 0, -1], [1, 1, 0], [1, 1, 2], [0, 1, 0]], [4, 0, 4, 5, 1]
    )
    cut = planes.restriction([0])
    assert (cut.normals, cut.offsets) == (((Fraction(1, 2),) * 2, (0, 1)), (2, 1))
    with pytest.raises(gw.InputError, match="no point in common"):
        planes.restriction([0, 3])
    with pytest.raises(gw.InputError, match="no row 5"):
        planes.restriction([5])
    with pytest.raises(gw.InputError, match="central"):
        _ = planes.is_simplicial


def test_known_f_vectors():
    assert gw.named_arrangement("braid", 4).f_vector == (1, 14, 36, 24)
    assert gw.named_arrangement("H4").f_vector == (1, 2640, 17040, 28800, 14400)
    assert sum(1 for _ in gw.named_arrangement("E7").flats()) == 90_408


@pytest.mark.parametrize("name", ["A3", "B3", "C3", "D4", "G2", "F4", "A1xB2"])
@pytest.mark.parametrize("kind", ["shi", "catalan", "linial"])
def test_deformations_of_any_type(kind, name):
    named = gw.named_arrangement(kind, name)
    offsets = {"shi": (0, 1), "catalan": (-1, 0, 1), "linial": (1,)}[kind]
    expected = set(product(gw.named_arrangement(name).normals, offsets))
    assert set(zip(named.normals, named.offsets)) == expected
    unnamed = gw.Arrangement(named.normals, named.offsets)
    assert named.characteristic_polynomial == unnamed.characteristic_polynomial


def test_shi_of_type_b(graywalk):
    assert graywalk("count", "regions", "shi:B3", "--any-order").out == "343\n"
    assert "not crystallographic" in graywalk("count", "regions", "shi:H3").err
    with pytest.raises(gw.InputError, match="takes a number"):
        gw.named_arrangement("ish", "B3")


@pytest.mark.parametrize(
    "code",
    [
        gw.regions([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [0, -2, 0]], gray=False),
        gw.regions(gw.named_arrangement("shi", 3), gray="near"),
        gw.acyclic_orientations(nx.cycle_graph(4), gray=False),
        gw.reflection_group("B2"),
        gw.binary_strings(3),
    ],
    ids=repr,
)
def test_the_poset_of_regions_from_any_base(code):
    for base in list(code)[::3]:
        apart = {x: {k for k, (a, b) in enumerate(zip(x, base)) if a != b} for x in code}
        order = nx.DiGraph((x, y) for x in code for y in code if apart[x] < apart[y])
        assert set(code.hasse(base=base).edges) == set(nx.transitive_reduction(order).edges)
    with pytest.raises(gw.InputError, match="is not in"):
        code.hasse(base=[7])


@pytest.mark.parametrize(
    "code", [gw.permutations(4), gw.signed_permutations(3), gw.permutations("abc")]
)
def test_permutations_from_any_base(code):
    assert set(code.hasse(base=code[0]).edges) == set(code.hasse().edges)
    distance = nx.shortest_path_length(code.graph(), code[4])
    assert all(distance[y] == distance[x] + 1 for x, y in code.hasse(base=code[4]).edges)


@pytest.mark.parametrize("name", ["A1", "I2(7)", "H3", "F4", "A2xB2"])
def test_the_weak_order(name):
    group = gw.reflection_group(name)
    elements, inverted = list(group), np.asarray(group) < 0
    for i, j in np.random.default_rng(0).integers(0, group.size, (150, 2)):
        above = (inverted >= inverted[i] | inverted[j]).all(axis=1)
        below = (inverted <= inverted[i] & inverted[j]).all(axis=1)
        lengths, x, y = inverted.sum(axis=1), elements[i], elements[j]
        assert group.join(x, y) == elements[np.where(above, lengths, math.inf).argmin()]
        assert group.meet(x, y) == elements[np.where(below, lengths, -1).argmax()]
        assert group.leq(x, y) == (inverted[i] <= inverted[j]).all()
        assert group.element(group.word(x)) == x
    walked = list(group.flips())
    assert [group.element(walked[:k]) for k in range(0, group.size, 37)] == elements[::37]
    assert all(len(group.word(y)) == len(group.word(x)) + 1 for x, y in group[:99].hasse().edges)
    with pytest.raises(gw.InputError, match="letter 9"):
        group.element([0, 9])


@pytest.mark.parametrize(
    "name",
    ["A1", "A3", "B3", "C3", "D4", "G2", "H3", "I2(9)", "A1xH3", "x".join(["A1"] * 7) + "xB2"],
)
def test_lengths_and_descents(name, monkeypatch):
    monkeypatch.setattr("graywalk.searches.questions.one_pass._BATCH_BYTES", 300)
    group = gw.reflection_group(name)
    simple = range(len(group.walls(group[0])))
    for code, workers in ((group, 1), (group[-1:3:-1] if group.size > 4 else group, 3)):
        words = list(map(group.word, code))
        descents = [sum(group.element([*w, s]).count(-1) < len(w) for s in simple) for w in words]
        distances = [sum(a != b for a, b in zip(x, code[0])) for x in code]
        names = ("inversions", "descents", "distance")
        assert gw.distribution(code, names, workers=workers) == Counter(
            zip(map(len, words), descents, distances)
        )
        assert gw.distribution(code, names[:2], workers=workers) == Counter(
            zip(map(len, words), descents)
        )
        assert gw.maximum(code, "descents") == (max(descents), code[descents.index(max(descents))])


def test_the_eulerian_numbers_of_d4():
    assert list(gw.distribution(gw.reflection_group("D4"), "descents").values()) == [
        1,
        44,
        102,
        44,
        1,
    ]


def test_pictures_without_the_walk():
    def parts(figure):
        return [artist.get_gid() or "" for artist in figure.findobj() if artist.get_visible()]

    shi = gw.regions(gw.named_arrangement("shi", "A2"), gray="near")
    for code, view in [
        (gw.permutations(3), "hasse"),
        (shi, "fan"),
        (gw.permutations(4), "polytope"),
    ]:
        assert any(gid.startswith("step") for gid in parts(gw.draw(code, view)))
        assert not any(gid.startswith("step") for gid in parts(gw.draw(code, view, walk=False)))
    figure = gw.draw(gw.reflection_group("A2"), "hasse", walk=False)
    assert sum(gid.startswith("cover") for gid in parts(figure)) == 6
    assert {text.get_text() for text in figure.axes[0].texts} == {"e", "0", "1", "01", "10", "010"}
