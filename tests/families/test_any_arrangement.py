"""Regions by mask and in the near order, against exact brute force."""

import hashlib
import operator
import random
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import exact_regions as brute
from oracles.listings import orientations
from oracles.near_order import near_order

import graywalk as gw
from graywalk.engine import options
from graywalk.engine.cones.walk import replays, seeking

BASES = [0, 0, 2**13, 2**31, 2**63, 10**40]


@st.composite
def degenerate(draw, most_rows=8, most_columns=4):
    """Small entries, some moved near a huge one, with repeated rows, and perhaps offsets."""
    columns, base = draw(st.integers(2, most_columns)), draw(st.sampled_from(BASES))
    entry = st.builds(lambda k, x: k * base + x, st.sampled_from([0, 1, -1]), st.integers(-2, 2))
    row = st.lists(entry, min_size=columns, max_size=columns).filter(any)
    rows = draw(st.lists(row, min_size=4, max_size=most_rows - 2))
    for _ in range(2):
        a, b = (draw(st.sampled_from(rows)) for _ in range(2))
        s, t = draw(st.sampled_from([1, -2])), draw(st.integers(0, 1))
        mixed = [s * x + t * y for x, y in zip(a, b)]
        rows.insert(draw(st.integers(0, len(rows))), mixed if any(mixed) else a)
    return rows, draw(st.none() | st.lists(entry, min_size=len(rows), max_size=len(rows)))


@pytest.fixture(params=product(["rays", "tableau"], [False, True]), ids=str)
def each_rule(request):
    with options.using(rule=request.param[0], wide=request.param[1]):
        yield


def random_rows(count, columns, largest, seed=0):
    draw = random.Random(seed).randint
    rows = ([draw(-largest, largest) for _ in range(columns)] for _ in range(count))
    return list(filter(any, rows))


def assert_as_brute_force(rows, offsets=None):
    expected = brute.regions_by_mask(rows, offsets)
    code = gw.regions(rows, offsets, gray=False)
    listed = list(code)
    if gw.Arrangement(rows, offsets).is_supersolvable:
        assert sorted(listed) == sorted(expected)
    else:
        assert listed == expected
    assert code.size == len(expected)
    assert sorted(gw.regions(rows, offsets, gray="near")) == sorted(expected)
    return code, expected


@given(degenerate())
def test_sign_vectors_walls_and_points(each_rule, case):
    rows, offsets = case
    code, regions = assert_as_brute_force(rows, offsets)
    firsts = brute.first_copies(rows if offsets is None else brute.cone(rows, offsets))
    for x in regions[:: 1 + len(regions) // 6]:
        across = {
            k: tuple(-s if f == k else s for s, f in zip(x, firsts)) for k in firsts[: len(x)]
        }
        assert code.walls(x) == tuple(sorted(k for k in across if across[k] in regions))
        assert [y in code for y in across.values()] == [y in regions for y in across.values()]
        point = code.point(x)
        for row, b, sign in zip(rows, offsets or [0] * len(rows), x):
            assert sign * (sum(map(operator.mul, row, point)) - b) > 0


@settings(max_examples=120)
@given(degenerate(most_rows=8, most_columns=5))
def test_polynomials_and_flats(case):
    planes, flats = gw.Arrangement(*case), brute.flats(*case)
    assert planes.characteristic_polynomial == brute.polynomial(*case)
    assert sorted(planes.flats()) == sorted(flats)
    assert list(map(flats.get, planes.flats())) == sorted(flats.values())
    assert sorted(planes.flats(2)) == sorted(flat for flat in flats if flats[flat] == 2)


@pytest.mark.parametrize(
    "rows",
    [
        random_rows(72, 3, 4),
        random_rows(170, 3, 4),
        random_rows(14, 4, 1),
        random_rows(8, 5, 10**40),
        [[1, t, t * t] for t in range(68)],  # more than 64 splits above a region, and as many walls
        [[1, t * 10**40 + 1, t * t] for t in range(-9, 9)],
        [[x, y * 10**200, Fraction(z, 10**300) * 10**300] for x, y, z in random_rows(12, 3, 2)],
    ],
    ids=range(7),
)
def test_many_rows_and_huge_entries(rows):
    rows = [list(map(int, row)) for row in rows]
    _, expected = assert_as_brute_force(rows)
    with options.using(rule="tableau"):
        assert list(gw.regions(rows, gray=False)) == expected


@pytest.mark.parametrize("largest", [1, 9, 10**6, 10**30])
@pytest.mark.parametrize("shape", [(13, 6), (11, 9)])
def test_the_rules_and_the_count_agree_in_higher_rank(each_rule, shape, largest):
    rows = random_rows(*shape, largest)
    rows += [list(map(operator.add, *rows[k : k + 2])) for k in (0, 5)]
    signs = list(iter(gw.regions(rows, gray=False)))
    assert len(set(signs)) == len(signs) == gw.regions(rows, gray=False).size
    points = np.random.default_rng(0).normal(size=(500, shape[1]))
    assert {*map(tuple, np.sign(points @ np.array(rows, float).T))} <= set(signs)


@pytest.mark.parametrize(
    ("name", "n", "count"),
    [
        ("resonance", 5, 11_292),
        ("resonance", 6, 1_066_044),
        ("threshold", 5, 94_572),
        ("shi", 7, 262_144),
        ("ish", 5, 1296),
        ("catalan", 5, 120 * 42),
        ("linial", 7, 21_652),
        ("braid", 5, 120),
        *[("E6", None, 51_840), ("E7", None, 2_903_040), ("F4", None, 1152), ("G2", None, 12)],
        *[("D5", None, 1920), ("C3", None, 48), ("A4", None, 120), ("I2(7)", None, 14)],
        *[("H3", None, 120), ("H4", None, 14_400), ("A2xH3", None, 720), ("D4xB2", None, 1536)],
    ],
)
def test_known_counts_by_walking_and_by_counting(name, n, count):
    planes = gw.named_arrangement(name, n)
    for gray in (False, "near"):
        assert sum(map(len, gw.regions(planes, gray=gray).blocks(packed=True))) == count
    assert gw.regions(planes, gray=False).size == count


def test_known_polynomials():
    resonance = gw.named_arrangement("resonance", 6).characteristic_polynomial
    assert resonance == (1, -63, 1652, -22435, 159460, -510524, 371909)
    assert gw.regions(gw.named_arrangement("resonance", 7), gray=False).size == 347_326_352
    assert gw.regions(gw.named_arrangement("threshold", 6), gray=False).size == 15_028_134
    assert gw.named_arrangement("shi", 7).bounded_regions == 46_656
    assert gw.regions(gw.named_arrangement("D6xD6xD6xA9"), gray=False).size == 23_040**3 * 3_628_800
    assert gw.regions(random_rows(40, 37, 9), gray=False).size == 2**40 - 2 * (1 + 39 + 741)


def test_floats(each_rule):
    h3 = np.array(gw.named_arrangement("H3").normals, float)
    turned = (h3 @ np.random.default_rng(0).normal(size=(3, 3))).round(11)
    assert list(gw.regions(turned, gray=False)) == list(gw.regions(h3, gray=False))
    measured = np.random.default_rng(0).normal(size=(9, 4))
    exact = [[int(Fraction(str(x)) * 10**30) for x in row] for row in measured.tolist()]
    assert list(gw.regions(measured, gray=False, tolerance=0)) == brute.regions_by_mask(exact)
    measured[0] = measured[1] + measured[2] - measured[3] + 1e-8
    for ask in (list, len):
        with pytest.raises(gw.InputError, match=r"too close to call.*random.*tolerance=0"):
            ask(gw.regions(measured, gray=False))


@pytest.mark.parametrize("gray", [False, "near"])
@pytest.mark.parametrize("name", ["D6", "shi"])
def test_indices_far_from_the_start(name, gray, monkeypatch):
    monkeypatch.setattr(seeking, "_ROOM", 300)
    monkeypatch.setattr(replays, "_REMEMBERED_BYTES", 9000)
    make = partial(gw.regions, gw.named_arrangement(name, 6 if name == "shi" else None), gray=gray)
    objects, fresh, counted = list(make()), make(), make()
    assert len(set(objects)) == len(objects) == counted.size
    for code in (fresh, counted):
        for i in random.Random(0).sample(range(len(objects)), 12):
            assert (code.index(objects[i]), code[i]) == (i, objects[i])
            assert list(code[i : i + 700]) == objects[i : i + 700]
    assert list(reversed(fresh)) == objects[::-1] and list(fresh[5000::-1]) == objects[5000::-1]
    assert gw.map_reduce(make(), np.ndarray.tolist, operator.add) == list(map(list, objects))


@pytest.mark.parametrize(
    ("name", "n", "digest"),
    [("resonance", 6, "0aa5ae55d01b"), ("shi", 6, "eaa97544b8b6"), ("D5", None, "0c9a8d364009")],
)
def test_the_near_order_has_short_steps_and_never_changes(name, n, digest):
    code = gw.regions(gw.named_arrangement(name, n), gray="near")
    crossings = np.concatenate(list(code.flip_blocks()))
    assert crossings[:, 1].sum() == code.size - 1 and len(crossings) < 1.5 * code.size
    assert hashlib.sha256(crossings.astype("<i4").tobytes()).hexdigest()[:12] == digest


def test_the_first_regions_come_without_a_count():
    code = gw.regions(random_rows(90, 45, 9), gray=False)
    first = list(code[:300])
    assert all(x[::-1] > y[::-1] for x, y in pairwise(first)) and code.index(first[-1]) == 299
    assert (np.array(random_rows(90, 45, 9), object) @ code.point(first[-1]) * first[-1] > 0).all()
    for far in (lambda: code[10**13], lambda: code.index([-sign for sign in first[0]])):
        with pytest.raises(gw.LimitError, match="walk"):
            far()


@pytest.mark.parametrize(
    "arguments", [("E9",), ("shi",), ("D5", 5), ("nonsense", 3), ("resonance", 99), ("A999",)]
)
def test_a_bad_name_is_refused(arguments):
    with pytest.raises(gw.GraywalkError, match=arguments[0]):
        gw.named_arrangement(*arguments)


@pytest.mark.parametrize("seed", range(6))
def test_nearly_dependent_exact_rows(seed, each_rule):
    rng = np.random.default_rng(seed)
    whole = np.array(random_rows(9, 4, 3, seed)[:8])
    whole = np.vstack([whole, whole[0] + whole[1], whole[2] - 3 * whole[3]])
    points = rng.normal(size=(5, 3)).round(1)
    mixed = rng.permutation(whole) if seed % 2 else whole[[2, 3, 4, 5, 6, 7, 9, 0, 1, 8]]
    for rows in (mixed @ rng.normal(size=(4, 4)), [p - q for p, q in combinations(points, 2)]):
        exact = [[int(Fraction(str(x)) * 10**40) for x in row] for row in np.array(rows).tolist()]
        code = gw.regions(rows, gray=False, tolerance=0)
        assert list(code) == brute.regions_by_mask(exact) and code.size == len(list(code))


def nearly_dependent(seed):
    rng = np.random.default_rng(seed)
    whole = rng.integers(1, 4, (7, 4)) * rng.choice([-1, 1], (7, 4))
    whole = rng.permutation(
        np.vstack([whole, whole[0] + whole[1] + whole[2], 3 * whole[3] - whole[4]])
    )
    return whole * 10 ** (8 + 2 * seed) + rng.integers(-3, 4, whole.shape).astype(object)


HARD = [
    *map(nearly_dependent, range(6)),
    [[1, t, t**2, t**3] for t in range(1000, 1009)],  # ill-conditioned, and far from degenerate
    [[Fraction(1, i + j + 1) for j in range(4)] for i in range(9)],  # Hilbert's matrix
    [row for row in product((0, 1), repeat=4) if any(row)][3:],
    # A ray is in doubt while a coordinate is still free.
    [[0, 1, 0], [1, 1, 0], [1, 0, -1], [0, 1, -(2**63)], [0, 1, 2**63], [0, 0, 1]],
]


@pytest.mark.parametrize("rows", HARD, ids=range(len(HARD)))
@pytest.mark.parametrize("rule", ["rays", "tableau"])
def test_every_sign_in_the_checked_mode(rows, rule):
    with options.using(rule=rule, checked=True):
        code = gw.regions(rows, gray=False)
        assert len(set(iter(code))) == code.size


def test_the_checked_mode_on_a_graph_and_on_a_wrong_rule():
    from graywalk.arrangements.arrangement import hyperplanes_of
    from graywalk.engine.cones.rules.checked import CheckedRule
    from graywalk.engine.cones.walk.walker import SplitWalker

    with options.using(checked=True):
        assert len(list(gw.acyclic_orientations(["ab", "bc", "cd", "da", "ae", "ec"], False))) == 46
    one, other = (hyperplanes_of(gw.Arrangement([[1, 0], [0, 1], [1, s]])) for s in (1, -1))
    rule = CheckedRule(one.new_rule(), partial(other.echelon.has_point, suspects=()))
    with pytest.raises(AssertionError, match="wrong answer"):
        (walker := SplitWalker(rule, 1, 0, 99)).begin([])
        walker.skip(6)


@pytest.mark.parametrize("wide", [False, True])
def test_both_builds_of_the_other_kernels(wide):
    cube = [(v, v | 1 << k) for v in range(8) for k in range(3) if not v >> k & 1]
    with options.using(wide=wide):
        assert set(gw.acyclic_orientations(cube, gray=False)) == orientations(8, cube)
        rows = random_rows(9, 4, 2)
        assert gw.Arrangement(rows).characteristic_polynomial == brute.polynomial(rows)


@pytest.mark.parametrize(("name", "n"), [("resonance", 4), ("shi", 4), ("E6", None), ("linial", 6)])
def test_the_near_order_is_as_defined(name, n):
    planes = gw.named_arrangement(name, n)
    regions = list(gw.regions(planes, gray=False))
    if planes.offsets is None:
        assert list(gw.regions(planes, gray="near")) == near_order(regions)
    else:
        cone = [(*x, 1) for x in regions] + [(*(-s for s in x), -1) for x in regions]
        assert list(gw.regions(planes, gray="near")) == [x[:-1] for x in near_order(cone, True)]
