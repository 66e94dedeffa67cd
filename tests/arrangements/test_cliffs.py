"""Input that lies next to the tuned cases: crowded floats, bad bases, products and large groups."""

import itertools
import logging
import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from oracles import exact_regions as brute
from oracles import networks
from scipy.linalg import block_diag, expm

import graywalk as gw
from graywalk.arrangements.arrangement import hyperplanes_of
from graywalk.arrangements.counting import by_symmetry, orbit_plans
from graywalk.arrangements.linear_algebra.echelon import ExactEchelon
from graywalk.arrangements.symmetry import burnside, group
from graywalk.code.gray_code import family_of
from graywalk.engine import options
from graywalk.engine.cones.counting.residuals import Residuals


def krylov(steps, size=6, seed=0):
    rng = np.random.default_rng(seed)
    drift = rng.normal(size=(size, size))
    drift -= (np.linalg.eigvals(drift).real.max() + 0.5) * np.eye(size)
    inputs = rng.normal(size=(size, 2))
    return np.vstack([(expm(0.1 * k * drift) @ inputs).T for k in range(steps)])


def generic_count(rows, rank):
    return 2 * sum(math.comb(rows - 1, k) for k in range(rank))


VANDERMONDE = np.vander(np.linspace(0, 1, 40), 6)


@pytest.mark.parametrize("rows", [krylov(20), VANDERMONDE], ids=["Krylov", "Vandermonde"])
def test_crowded_rows_are_exact_and_each_sign_is_confirmed(rows, caplog, monkeypatch):
    assert gw.regions(rows, gray=False).size == generic_count(40, 6) and not caplog.text
    with options.using(checked=True):
        confirmed = list(gw.regions(rows[-11:], gray=False, tolerance=0)[:150])
    assert list(gw.regions(rows[-11:], gray=False)[:150]) == confirmed
    monkeypatch.setattr(ExactEchelon, "values_on_ray", None)
    first = next(gw.regions(rows, gray=False).blocks(20_000))
    assert len(np.unique(first, axis=0)) == 20_000


def test_the_regions_of_a_moment_curve_have_few_changes_of_sign():
    rows = np.asarray(gw.regions(np.vander(np.linspace(0.9, 1, 18), 6), gray=False))
    assert len(np.unique(rows, axis=0)) == generic_count(18, 6)
    assert np.count_nonzero(np.diff(rows), axis=1).max() == 5


def test_points_and_walls_in_steady_coordinates():
    rows = np.vander(np.linspace(0.5, 1, 16), 6)
    code = gw.regions(rows, gray=False)
    assert np.array_equal(np.sign(np.vstack(list(code.point_blocks())) @ rows.T), np.asarray(code))
    assert np.vstack(list(code.wall_blocks())).sum() == 2 * 16 * generic_count(15, 5)


def test_a_true_coincidence_among_crowded_rows_is_kept():
    rows = np.vander(np.linspace(0.5, 1, 9), 5)
    with_a_sum = np.vstack([rows[0] / 3 + rows[4] / 7, rows])
    exact = np.vander(np.arange(8, 17), 5)
    assert gw.regions(with_a_sum, gray=False).size == len(
        brute.central_regions([(7 * exact[0] + 3 * exact[4]).tolist(), *exact.tolist()])
    )


def test_rows_with_too_many_subsets_get_a_note(caplog):
    with caplog.at_level(logging.WARNING):
        assert hyperplanes_of(gw.Arrangement(krylov(50))).frame is None
    assert "taken as exact" in caplog.text


def test_estimates_of_residuals_bracket_the_singular_values():
    units = krylov(5, 4)
    units /= np.linalg.norm(units, axis=1, keepdims=True)
    subsets = [own for size in (2, 3, 4) for own in itertools.combinations(range(10), size)]
    least = {own: np.linalg.svd(units[list(own)], compute_uv=False)[-1] for own in subsets}
    for noise in (1e-4, 1e-3, 1e-2):
        found = [set(own) for own in Residuals(units, 4, 1, noise, 10**6).tiny]
        assert found and all(least[tuple(sorted(own))] <= noise for own in found)
        missed = [own for own in subsets if not any(map(set(own).issuperset, found))]
        assert min(map(least.get, missed)) > noise / 2


@pytest.mark.parametrize("seed", range(12))
def test_small_float_parts(seed):
    rng = np.random.default_rng(seed)
    size, middle, width = 2 + seed % 2, [0, 50, -3][seed % 3], [1, 1e-2, 40, 1][seed % 4]
    normals = rng.normal(size=(6, size))
    normals[0, 1:] *= seed < 8  # a row that is parallel to two walls
    offsets = normals.sum(axis=1) * middle + width * rng.normal(size=6)
    lower, upper = (
        [middle - width] * size,
        [middle + width] * (size - 1) + [math.inf if seed == 5 else middle + width],
    )
    layer = [(normals[::-1], -offsets[::-1]), (np.ones((1, 6)), [0])]
    expected = [x[::-1] for x in networks.regions(layer, networks.box_forms(lower, upper))]
    for rule in ("rays", "tableau"):
        with options.using(rule=rule):
            code = gw.regions(normals, offsets, within=gw.box(lower, upper))
            assert list(code) == expected
    assert "_joined" not in vars(family_of(code).regions.hyperplanes) or seed == 5
    assert np.array_equal(code.locate(next(code.point_blocks())), np.asarray(code))


def test_a_small_part_keeps_its_rounded_coincidences():
    normals = np.random.default_rng(0).normal(size=(5, 2))
    square = gw.box([-1, -1], 1)
    assert gw.regions(normals, normals @ [1 / 3, 1 / 7], within=square).size == 10
    corner = gw.regions(np.abs(normals), np.abs(normals) @ [1, 1], within=square)
    assert list(corner) == [(-1,) * 5]
    assert gw.regions([[1 / 3, 0], [1, 0]], [1 / 9, 1 / 3 + 1e-15], within=square).size == 2


def scrambled(rows, bits, seed=0):
    rng, rows = np.random.default_rng(seed), np.array(rows, object)
    while np.abs(rows).max() < 2**bits:
        i, j = rng.choice(rows.shape[1], 2, replace=False)
        rows[:, i] += int(rng.integers(-3, 4)) * rows[:, j]
    return rng.permutation(rows).tolist()


def by_orbits(rows, offsets=None):
    with options.using(by_symmetry=True):
        return gw.Arrangement(rows, offsets).characteristic_polynomial


@pytest.mark.filterwarnings("error")
def test_a_bad_basis_is_reduced(monkeypatch):
    rows = list(itertools.permutations([1, 2, 3, 9, 20]))
    expected = gw.Arrangement(rows).characteristic_polynomial
    reduced = hyperplanes_of(gw.Arrangement(scrambled(rows, 200))).echelon.reduced_integers()
    assert np.abs(reduced).max() <= 20
    assert by_orbits(scrambled(rows, 200)) == expected


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "entries",
    [[0, 1, 5_000, 10**4 + 1], [0, 3**60, 2**95, 3**60 + 2**95], [0, 0, 3**19, 10**9, 10**9]],
)
def test_lemma_20_long_integers_go_through_residues(entries, monkeypatch):
    rows, used = sorted(set(itertools.permutations(entries))), []
    in_residues = orbit_plans.PassingUp._in_residues
    monkeypatch.setattr(
        orbit_plans.PassingUp, "_in_residues", lambda own: used.append(1) or in_residues(own)
    )
    assert by_orbits(rows) == gw.Arrangement(rows).characteristic_polynomial and used
    with options.using(by_symmetry=True):
        assert gw.Arrangement(rows).flat_counts == counted_flats(gw.Arrangement(rows))


@pytest.mark.filterwarnings("error")
def test_lemma_20_a_minor_that_the_first_prime_divides_is_not_zero():
    from graywalk.arrangements.linear_algebra.primes import moduli

    prime = moduli(1)[0][0]
    rows = [
        [1, 0, 0, 0],
        [0, 1, 0, 0],
        [0, 0, 1, 0],
        [0, 0, 0, 1],
        [1, 1, 1, 1],
        [1, 2, 3 + prime, 7],
        [2, 5, 3, 7],
        [1, 2, 3, 11],
    ]
    with pytest.warns(gw.GraywalkWarning, match="far slower method"):
        assert by_orbits(rows) == tuple(brute.polynomial(rows))


def test_a_count_past_one_prime(monkeypatch, tmp_path):
    """An error that says little takes several primes, as a count of hundreds of bits would."""
    expected = gw.named_arrangement("resonance", 5)
    monkeypatch.setattr(by_symmetry, "relative_error", lambda flats, planes: 2.0**130)
    with options.using(by_symmetry=True):
        rows = gw.Arrangement(expected.normals)
        assert gw.characteristic_polynomial(rows, checkpoint=tmp_path / "job") == (
            1,
            -31,
            375,
            -2130,
            5270,
            -3485,
        )
        assert rows.flat_counts == counted_flats(expected)


def test_more_than_two_thousand_hyperplanes_have_a_plan():
    points = itertools.product(range(-9, 10), repeat=3)
    rows = [p for p in points if p > (0, 0, 0) and math.gcd(*p) == 1 and np.dot(p, p) < 118]
    with options.using(by_symmetry=True):
        plan = orbit_plans.plan_of(hyperplanes_of(gw.Arrangement(rows)).echelon, 1)
    assert len(plan.normals) == len(rows) > 2_048


def test_a_count_says_when_it_cannot_use_the_symmetries():
    rows = list(itertools.permutations([0, 1, "sqrt(2)"]))
    with pytest.warns(gw.GraywalkWarning, match="the 12 symmetries cannot be used.*irrational"):
        assert by_orbits(rows) == gw.Arrangement(rows).characteristic_polynomial


def counted_flats(arrangement):
    return tuple(sum(1 for _ in arrangement.flats(k)) for k in range(arrangement.rank + 1))


def random_product(seed):
    rng = np.random.default_rng(seed)
    blocks = [rng.integers(-1, 2, (size + int(rng.integers(3)), size)) for size in (1, 2, 2)]
    normals = block_diag(*blocks)
    normals = np.array(scrambled(normals[normals.any(axis=1)], 2, seed), int)
    return normals.tolist(), rng.integers(-1, 2, len(normals)).tolist() if seed % 2 else None


@pytest.mark.parametrize("seed", range(8))
def test_flats_and_faces_of_products(seed):
    normals, offsets = random_product(seed)
    arrangement = gw.Arrangement(normals, offsets)
    ranks = Counter(
        brute.rank([normals[k] for k in flat]) for flat in brute.flats(normals, offsets)
    )
    assert arrangement.flat_counts == tuple(ranks[k] for k in range(len(ranks)))
    faces = [
        sum(
            sum(map(abs, arrangement.restriction(flat).characteristic_polynomial))
            for flat in arrangement.flats(k)
        )
        for k in range(arrangement.rank, -1, -1)
    ]
    assert arrangement.f_vector == tuple(faces)
    rounded = gw.Arrangement(np.array(normals) / 3, offsets and np.array(offsets) / 3)
    assert (rounded.flat_counts, rounded.f_vector) == (arrangement.flat_counts, tuple(faces))


@pytest.mark.parametrize(
    "name", [("D5",), ("shi", 5), ("resonance", 5), ("threshold", 5), ("linial", 5), ("H3",)]
)
def test_flat_counts_by_orbits(name):
    arrangement = gw.named_arrangement(*name)
    with options.using(by_symmetry=True):
        assert arrangement.flat_counts == counted_flats(arrangement)


def test_closed_forms():
    assert sum(gw.named_arrangement("E8").flat_counts) == 5_506_504
    planes = gw.Arrangement(np.eye(40, dtype=int))
    assert planes.f_vector == tuple(math.comb(40, k) << k for k in range(41))
    assert planes.flat_counts == tuple(math.comb(40, k) for k in range(41)) and planes.is_simplicial
    assert (
        gw.Arrangement(np.zeros((0, 2))).flat_counts
        == gw.Arrangement([[0]], [1]).flat_counts
        == (1,)
    )
    assert gw.Arrangement(np.eye(100, dtype=int)).symmetries.order == math.factorial(100) << 100
    star = gw.orbits(gw.acyclic_orientations(nx.star_graph(300)))
    assert star.size == 301 and sorted(size for _, size in star) == sorted(
        math.comb(300, k) for k in range(301)
    )


@pytest.mark.parametrize("is_affine", [False, True])
def test_the_symmetries_of_a_product_by_its_factors(is_affine, monkeypatch):
    triangle = [[1, 0], [0, 1], [1, 1]]
    normals = block_diag(triangle, [[1], [1]], [[1, 2], [0, 1], [1, 3]], [[1]], [[2], [-2]], [[1]])
    offsets = [0, 0, 1, 0, 1, 0, 0, 5, 3, 0, 7, 0] if is_affine else None
    whole = gw.Arrangement(normals, offsets).symmetries
    monkeypatch.setattr(group, "_FEW_FACTORS", 0)
    found = gw.Arrangement(normals, offsets).symmetries
    assert (
        found.order == (72 * 8 * 8 if is_affine else 288 * 8 * 8) and found.order % whole.order == 0
    )
    assert gw.orbits(gw.regions(normals, offsets, gray=False), found).group_order == found.order


@pytest.mark.parametrize("seed", range(3))
def test_orientations_with_hubs_beyond_the_first_64_vertices(seed):
    rng = np.random.default_rng(seed)
    path = [(k, k + 1) for k in range(70)]
    spokes = [
        (hub, int(k))[:: rng.choice([1, -1])] for hub in (71, 72) for k in rng.choice(71, 4, False)
    ]
    fixed = [edge[:: -1 if k % 9 == 4 + seed else 1] for k, edge in enumerate(path)]
    code = gw.acyclic_orientations(path + spokes + [(71, 72)], False, fixed)
    choices = itertools.product(*[[edge, edge[::-1]] for edge in [*spokes, (71, 72)]])
    acyclic = {own for own in choices if nx.is_directed_acyclic_graph(nx.DiGraph([*fixed, *own]))}
    assert {x[70:] for x in code} == acyclic and code.size == len(acyclic)


def regions_of(*name):
    return gw.regions(gw.named_arrangement(*name), gray=False)


PRISM = nx.circular_ladder_graph(3)
BY_BURNSIDE = {
    "no reflection": lambda: gw.orbits(gw.acyclic_orientations(nx.petersen_graph(), False)),
    "exchanged twins": lambda: gw.orbits(
        gw.acyclic_orientations(nx.complete_multipartite_graph(2, 2, 2, 3), False)
    ),
    "two triangles": lambda: gw.orbits(
        gw.acyclic_orientations([*nx.disjoint_union(*[nx.cycle_graph(3)] * 2).edges])
    ),
    "with reversal": lambda: gw.orbits(
        gw.acyclic_orientations(PRISM, False), [(range(9), [-1] * 9)]
    ),
    "signed": lambda: gw.orbits(
        gw.signed_acyclic_orientations(
            [(k, (k + 1) % 4, s) for k in range(4) for s in (1, -1)], False
        )
    ),
    "resonance": lambda: gw.orbits(regions_of("resonance", 5)),
    "threshold": lambda: gw.orbits(regions_of("threshold", 6)),
    "triality": lambda: gw.orbits(regions_of("D4")),
    "Shi": lambda: gw.orbits(regions_of("shi", 4)),
    "Catalan": lambda: gw.orbits(regions_of("catalan", "B3")),
    "a product": lambda: gw.orbits(
        gw.regions(block_diag([[1]], [[1]], [[1, 0], [0, 1], [1, 1]]), gray=False)
    ),
    "other lengths": lambda: gw.orbits(
        gw.regions(
            np.array(gw.named_arrangement("threshold", 5).normals)
            @ np.triu(np.arange(1, 37).reshape(6, 6) % 4 + 1),
            gray=False,
        )
    ),
}


@pytest.mark.parametrize("name", BY_BURNSIDE)
def test_burnside_agrees_with_the_listing(name):
    orbits = BY_BURNSIDE[name]()
    found = burnside.orbits_by_burnside(orbits._whole, orbits._split, orbits._rest, lambda _: False)
    assert found == sum(1 for _ in orbits)


def test_burnside_leaves_irrational_and_rounded_input_to_the_listing():
    rounded = gw.regions(np.array(gw.named_arrangement("resonance", 4).normals) / 3, gray=False)
    for code in (regions_of("H3"), regions_of("B2"), rounded):
        orbits = gw.orbits(code)
        found = burnside.orbits_by_burnside(
            orbits._whole, orbits._split, orbits._rest, lambda _: False
        )
        assert found in (None, sum(1 for _ in orbits))


def test_the_orbits_of_the_four_cube_are_not_listed(monkeypatch):
    monkeypatch.setattr(gw.Orbits, "_sieved", None)
    assert gw.orbits(gw.acyclic_orientations(nx.hypercube_graph(4), False)).size == 511_863


@pytest.mark.parametrize("gray", [False, "near"])
@pytest.mark.parametrize(
    ("count", "rank", "largest"), [(14, 7, 1), (15, 6, 9), (20, 4, 2), (64, 3, 30), (65, 3, 30)]
)
def test_lemma_6_a_kept_proof_holds_for_other_cones(count, rank, largest, gray):
    rows = np.random.default_rng(count).integers(-largest, largest + 1, (count, rank))
    rows = rows[rows.any(axis=1)]
    listings = []
    for rule, wide in ("rays", True), ("tableau", True), ("tableau", False):
        with options.using(rule=rule, wide=wide):
            listings.append(np.concatenate(list(gw.regions(rows, gray=gray).blocks())))
    assert all(np.array_equal(listings[0], other) for other in listings[1:])


def test_both_builds_solve_for_the_same_crowded_rays():
    listings = []
    for wide in False, True:
        with options.using(wide=wide):
            listings.append(next(gw.regions(krylov(20), gray=False).blocks(20_000)))
    assert np.array_equal(*listings)
