import math
from fractions import Fraction
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import exact_regions
from oracles.symmetry import generated, moved

import graywalk as gw
from graywalk.arrangements.counting import by_symmetry, orbit_plans
from graywalk.engine import options


def by_brute_force(rows):
    """For rows in general position in R^d: a map is fixed by the images of d + 1 of them."""
    vectors, d = list(map(sympy.Matrix, rows)), len(rows[0])

    def frame(chosen):
        basis = sympy.Matrix.hstack(*(vectors[i] for i in chosen[:d]))
        return basis * sympy.diag(*basis.solve(vectors[chosen[d]])) if basis.det() else None

    def direction(vector):
        lead = next(filter(None, vector), 1)
        return tuple(vector / lead), int(sympy.sign(lead))

    usable = (c for c in permutations(range(len(rows)), d + 1) if frame(c) and frame(c).det())
    frames, own, found = list(map(frame, usable)), list(map(direction, vectors)), set()
    place = {key: (k, sign) for k, (key, sign) in enumerate(own)}
    for other in frames:
        images = [direction(other * frames[0].inv() * vector) for vector in vectors]
        if all(key in place for key, _ in images):
            signs = [sign * place[key][1] for key, sign in images]
            for way in (1, -1):
                found.add(
                    (tuple(place[key][0] for key, _ in images), tuple(way * s for s in signs))
                )
    return found


@settings(max_examples=12)
@given(st.lists(st.tuples(*[st.integers(-2, 2)] * 2).filter(any), min_size=3, max_size=5))
def test_lines_have_all_their_projective_symmetries(rows):
    assume(exact_regions.first_copies(rows) == list(range(len(rows))))
    order, generators = gw.Arrangement(rows).symmetries
    assert generated(generators, len(rows)) == by_brute_force(rows)
    assert order == len(by_brute_force(rows))


@given(
    st.lists(st.lists(st.integers(-1, 1), min_size=4, max_size=4), max_size=6),
    st.booleans(),
    st.sampled_from([0, Fraction(1, 10**14)]),
)
def test_generators_permute_the_regions_and_make_a_group_of_that_order(table, affine, nudge):
    rows = [row[:3] for row in table] + [[1, nudge, 1]]
    offsets = [row[3] for row in table] + [0] if affine else None
    arrangement = gw.Arrangement(rows, offsets, zero_rows="keep")
    order, generators = arrangement.symmetries
    regions = set(gw.regions(arrangement, gray=False))
    assert all({moved(x, *g) for x in regions} == regions for g in generators)
    assert len(generated(generators, len(rows))) == order


def scrambled(rows, seed=0):
    rng, rows = np.random.default_rng(seed), np.array(rows)
    size = rows.shape[1]
    basis = np.triu(rng.integers(-2, 3, (size, size)), 1) + np.eye(size, dtype=int)
    return rng.permutation(rows @ basis @ basis.T * rng.choice([-3, -1, 2, 5], (len(rows), 1)))


@pytest.mark.parametrize("n", range(3, 9))
def test_known_orders(n):
    for name, order in (("resonance", 2), ("threshold", 2 ** (n + 1))):
        rows = scrambled(gw.named_arrangement(name, n).normals)
        assert gw.Arrangement(rows).symmetries.order == order * math.factorial(n + 1)


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("D4", 1152),
        ("F4", 2304),
        ("E8", 696_729_600),
        ("H3", 120),
        ("H4", 14_400),
        ("A2xA2xA1", 576),
    ],
)
def test_reflection_arrangements(name, order):
    arrangement = gw.named_arrangement(name)
    assert arrangement.symmetries.order == order
    rounded = scrambled(np.array(arrangement.normals, float)) * math.pi
    assert gw.Arrangement(rounded).symmetries.order == order


def test_near_symmetries_are_not_taken():
    rows = [list(row) for row in gw.named_arrangement("resonance", 5).normals]
    rows[-1][0] += Fraction(1, 10**30)
    order, generators = gw.Arrangement(rows).symmetries
    assert 48 % order == 0 and all(images[-1] == 30 for images, _ in generators)
    angles = np.pi * np.arange(5) / 5 + [1e-6, 0, 0, 0, 0]
    assert gw.Arrangement(np.c_[np.cos(angles), np.sin(angles)]).symmetries.order == 2


def test_a_graph_with_a_dense_core_keeps_its_automorphisms():
    graph = nx.Graph([*combinations(range(6), 2), (0, 6), (6, 7), (7, 8), (8, 1)])
    assert gw.Arrangement(nx.incidence_matrix(graph, oriented=True).T).symmetries.order % 96 == 0


@st.composite
def nearly_symmetric(draw):
    """Some orbits under permutations of the coordinates, perhaps with signs, and stray rows."""
    size = draw(st.integers(3, 5))
    row = st.tuples(*[st.integers(-1, 2)] * size).filter(any)
    seeds, signs = (
        draw(st.lists(row, min_size=1, max_size=2)),
        draw(st.sampled_from([(1,), (1, -1)])),
    )
    rows = {(s * p[0], *p[1:]) for seed in seeds for p in permutations(seed) for s in signs}
    return sorted(rows)[: draw(st.sampled_from([70, 70, 12]))] + draw(st.lists(row, max_size=1))


@pytest.mark.parametrize("wide", [True, False])
@given(nearly_symmetric(), st.booleans())
def test_polynomials_by_orbits_of_flats(wide, rows, affine):
    table = scrambled(rows)
    arguments = (table[:, 1:], table[:, 0]) if affine else (table,)
    expected = gw.Arrangement(*arguments).characteristic_polynomial
    with options.using(by_symmetry=True, wide=wide):
        assert gw.Arrangement(*arguments).characteristic_polynomial == expected
    if len(rows) < 8 and not affine:
        assert expected == exact_regions.polynomial(table.tolist())


def test_a_group_is_sought_only_where_planes_look_alike(monkeypatch):
    orders, search = [], orbit_plans.automorphisms

    def recorded(*arguments):
        found = search(*arguments)
        orders.append(found[0])
        return found

    monkeypatch.setattr(orbit_plans, "automorphisms", recorded)
    random = np.random.default_rng(0).integers(-2, 3, (64, 7))
    assert gw.regions(random, gray=False).size > 10**7
    assert not orders
    # Of all the symmetry, a stray row leaves only that of the last five coordinates.
    rows = [*gw.named_arrangement("resonance", 7).normals, (17, -40, 3, 3, 3, 3, 3)]
    assert gw.regions(scrambled(rows), gray=False).size > 347_326_352
    assert orders == [2 * math.factorial(5)]


def test_large_entries_are_left_to_restrictions():
    rows = [*set(permutations([0, 1, 10**4, 10**4, 3 * 10**4 + 1]))][:40]
    expected = gw.Arrangement(rows).characteristic_polynomial
    with options.using(by_symmetry=True):
        assert gw.Arrangement(rows).characteristic_polynomial == expected


@pytest.mark.parametrize(
    ("name", "regions"),
    [
        (("resonance", 7), 347_326_352),
        (("resonance", 8), 419_172_756_930),
        (("threshold", 7), 8_378_070_864),
        (("threshold", 8), 17_561_539_552_946),
        (("E8",), 696_729_600),
        (("D12",), 2**11 * math.factorial(12)),
    ],
)
def test_published_counts(name, regions):
    assert gw.regions(scrambled(gw.named_arrangement(*name).normals), gray=False).size == regions


def test_flats_that_outgrow_their_table_are_merged_less(monkeypatch):
    monkeypatch.setattr(by_symmetry.limits, "memory", lambda: 12_000)
    assert gw.regions(gw.named_arrangement("resonance", 7), gray=False).size == 347_326_352


@pytest.mark.parametrize(
    "name",
    [
        *((name, n) for name in ("shi", "catalan") for n in (0, 1, 2, 5)),
        *((name,) for name in "A1 B1 A4 B4 C3 D2 D3 D6 E6 E7 E8 F4 G2 H2 H3 H4 I2(7)xD4".split()),
    ],
)
def test_product_formulas_agree_with_counting(name):
    named = gw.named_arrangement(*name)
    assert named.characteristic_polynomial == gw.Arrangement(named).characteristic_polynomial
