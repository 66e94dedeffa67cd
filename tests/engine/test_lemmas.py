"""Each bound of docs/exactness.md, on input that comes close to it."""

import math
import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from oracles import exact_regions as brute
from oracles import networks

import graywalk as gw
from graywalk.arrangements.arrangement import hyperplanes_of
from graywalk.arrangements.counting import by_symmetry
from graywalk.arrangements.counting.by_restrictions import for_unit_restrictions
from graywalk.arrangements.inspector_set_up import error_of_a_value
from graywalk.arrangements.linear_algebra.primes import moduli
from graywalk.engine import options

NOISE = 1e-13  # the values of small input are far above this, or are 0


def echelon_of(rows):
    return hyperplanes_of(gw.Arrangement(rows)).echelon


def null_space(rows):
    """None if the rows are dependent."""
    _, singular, right = np.linalg.svd(rows)
    return right[len(rows) :] if singular.min() > NOISE else None


def least_value(unit):
    """Of a plane on a ray of length 1, where it is not 0."""
    lines = (null_space(np.array(walls)) for walls in combinations(unit, unit.shape[1] - 1))
    values = np.abs([unit @ x[0] / np.abs(x).sum() for x in lines if x is not None])
    return values[values > NOISE].min()


def small_inputs():
    rng = np.random.default_rng(1)
    yield [[1, 0], [0, 1], [987, 1597], [1597, 2584]][::-1]  # the least possible minor
    for rank, most in [(2, 300), (3, 2), (3, 30), (4, 1), (4, 4)] * 4:
        rows = rng.integers(-most, most + 1, (5, rank)).tolist()
        yield [*filter(any, rows), *np.eye(rank, dtype=int).tolist()]


def through_common_points(seed, bits=40):
    """Dependences that floats cannot see: each plane holds two of five points with long entries."""
    rng = random.Random(seed)
    points = [
        np.array([rng.getrandbits(bits) - 2 ** (bits - 1) for _ in "xyz"], object) for _ in "abcde"
    ]
    rows = [np.cross(p, q).tolist() for p, q in combinations(points, 2)]
    return rng.sample(rows, len(rows))


def close_pencils(seed):
    """Planes in R^4 with common lines, made from three normals that agree to six digits."""
    rng = random.Random(seed)

    def vector():
        return np.array([rng.getrandbits(8) - 128 for _ in range(4)], object)

    common = vector()
    normals = [common * 10**6 + vector() for _ in range(3)] + [vector(), vector()]
    rows = [
        normals[i] * rng.randint(1, 9) + normals[j] * rng.choice([-1, 1]) * rng.randint(1, 9)
        for i, j in [(0, 1), (1, 2), (0, 3), (0, 1), (0, 1), (0, 1), (1, 2), (1, 2)]
    ]
    rows += [normals[0] - normals[1], normals[1] - normals[2], *normals[:2]]
    rng.shuffle(rows)
    return [row.tolist() for row in [*rows, *(vector() for _ in range(4))]]


def moved_a_little(rows, seed):
    """By one part in 10^20, so that each dependence becomes a thin region."""
    rng = random.Random(seed)
    return [[x * 10**20 + rng.randint(-3, 3) * x // 2 for x in row] for row in rows]


def nearly_parallel(seed, scale, pairs=3):
    """The last planes come in close pairs, so that a ray's small error moves the next one far."""
    rng = np.random.default_rng(seed)
    rows = rng.integers(-9, 10, (pairs, 4)) * scale
    close = np.vstack([rows + rng.integers(-9, 10, rows.shape) for _ in range(2)])
    return [*close.tolist(), *np.eye(4, dtype=int).tolist()]


def assert_listed_exactly(rows, **chosen):
    with options.using(**chosen):
        assert list(iter(gw.regions(rows, gray=False))) == brute.regions_by_mask(rows)


def test_lemma_1_no_value_is_below_zero():
    slack = [least_value(e.unit) / e.zero for e in map(echelon_of, small_inputs())]
    assert 2 <= min(slack) < 8


@pytest.mark.parametrize("scale", [10**3, 10**6])
def test_lemma_2_a_fresh_ray_is_within_its_error(scale):
    for seed in range(2):
        with options.using(rule="rays", checked=True):
            code = gw.regions(nearly_parallel(seed, scale), gray=False)
            assert len(set(iter(code))) == code.size


def test_lemma_3_ratios_that_cancel_give_no_sign():
    for seed in range(6):
        assert_listed_exactly(through_common_points(seed), rule="rays")


def test_lemma_4_a_ray_from_its_walls_is_within_its_error():
    with options.using(rule="rays", checked=True):
        code = gw.regions(nearly_parallel(0, 10**8, 4), gray=False)
        assert len(set(iter(code))) == code.size


def test_lemma_5_a_rounding_error_is_no_point():
    for seed in range(5):
        assert_listed_exactly(close_pencils(seed), rule="tableau")


def test_lemma_6_a_thin_cone_is_not_empty():
    for seed in range(4):
        assert_listed_exactly(moved_a_little(through_common_points(seed, 4), seed), rule="tableau")


@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_lemma_7_a_minor_that_the_first_primes_divide_is_not_0(count):
    multiple = math.prod(moduli(count)[0])
    side = math.isqrt(multiple) + 1
    rows = [[side, side**2 - multiple, 0], [1, side, 0], [0, 1, 0], [1, 0, 0], [0, 0, 1]]
    assert not echelon_of(rows).minors().proves_dependent([0, 1, 4])


def test_lemma_7_a_value_within_the_error_is_found_as_a_minor():
    for seed in range(4):
        rows = through_common_points(seed, 30)
        assert_listed_exactly(rows, rule="rays")
        assert_listed_exactly(moved_a_little(rows, seed), rule="rays")


def test_lemma_8_equal_restrictions_are_within_their_errors():
    for seed in range(8):
        rows = through_common_points(seed)
        # A plane close to another passes on a large error.
        rows.insert(2, [x * 10**6 + y for x, y in zip(rows[-1], rows[0])])
        rows.insert(4, [x * 10**6 - y for x, y in zip(rows[-1], rows[0])])
        lifted = [[*row, k * row[0] + row[1]] for k in range(2) for row in rows[k::2]]
        for matrix in (rows, lifted):
            assert gw.regions(matrix, gray=False).size == len(brute.regions_by_mask(matrix))


@pytest.mark.parametrize("bits", [7, 10, 13, 14, 15])
def test_lemma_9_products_of_longer_integers_are_not_trusted(bits):
    """Five planes have a common line, which shows only in minors of three entries."""
    for seed in range(5):
        rng = np.random.default_rng(seed)
        spanning, others = np.split(rng.integers(-(2**bits), 2**bits, (8, 4)), [3])
        mixed = rng.permutation(np.vstack([rng.integers(-3, 4, (5, 3)) @ spanning, others]))
        rows = list(filter(any, mixed.tolist()))
        assert gw.regions(rows, gray=False).size == len(brute.regions_by_mask(rows))


@pytest.mark.parametrize("columns", [2, 10, 100])
def test_lemma_10_a_product_is_within_its_error(columns):
    """Each term after the first is just lost in the sum."""
    terms, computed = [1.0] + [2.0**-53] * (columns - 1), 0.0
    for term in terms:
        computed += term
    bound = error_of_a_value(columns)[0] * computed
    assert bound / 16 < sum(map(Fraction, terms)) - Fraction(computed) < bound
    assert error_of_a_value(columns)[1] > columns * 2.0**-1074


def test_lemma_11_no_value_over_a_field_is_below_zero():
    """The fractions are the best that there are for the square root of 2."""
    slack = []
    for p, q in [(1, 1), (3, 2), (17, 12), (99, 70), (577, 408)]:
        echelon = echelon_of([[1, "sqrt(2)"], [q, p], [1, 0], [0, 1]])
        slack.append(least_value(echelon.unit) / echelon.zero)
    assert 2 <= min(slack) < 100


def test_lemma_12_restrictions_that_differ_are_a_gap_apart():
    slack = []
    for rows in small_inputs():
        normals, *_, gap = for_unit_restrictions(echelon_of(rows))
        flats = [np.eye(2)] if len(rows[0]) == 2 else [null_space(n[None]) for n in normals]
        for flat in flats:
            shadows = [x / np.linalg.norm(x) for x in normals @ flat.T if np.abs(x).max() > NOISE]
            apart = [
                np.linalg.norm(x - s * y) for x, y in combinations(shadows, 2) for s in (1, -1)
            ]
            slack.append(min(x for x in apart if x > NOISE) / gap)
    assert 1 <= min(slack) < 32


def test_lemma_13_a_long_sum_is_within_its_error():
    """One batch passes a large weight to a flat, and then many that are each just lost."""
    flats, planes = 100, 30
    computed = np.cumsum([1.0] + [2.0**-53] * (flats * planes - 1))[-1]
    lost = 1 + (flats * planes - 1) * Fraction(1, 2**53) - Fraction(computed)
    assert lost < by_symmetry.relative_error([flats], planes) < 4 * lost


def test_lemma_13_an_integer_is_rebuilt_only_where_no_other_fits():
    prime, error, rebuilt = 2**61 - 1, 2.0**-30, 0
    for number in (3**k for k in range(1, 64)):
        for way in (-1, 1):
            value = float(number * (1 + way * Fraction(error) * Fraction(99, 100)))
            if number < 2**90:
                assert by_symmetry.integer_from({prime: number % prime}, value, error) == number
                rebuilt += 1
            else:
                with pytest.raises(by_symmetry.TooFewPrimesError):
                    by_symmetry.integer_from({prime: number % prime}, value, error)
                both = {p: number % p for p in (prime, 2**31 - 1)}
                assert by_symmetry.integer_from(both, value, error) == number
    assert 100 < rebuilt < 120
    with pytest.raises(AssertionError, match="own check"):
        by_symmetry.integer_from({prime: 1000}, 1001.0, error)


def test_lemma_14_points_on_a_hyperplane_are_not_placed_by_rounding():
    """In decimals each point lies on it. In floats about half are above."""
    tenths = np.random.default_rng(0).integers(-999, 999, (500, 3))
    points = np.column_stack([tenths, -(tenths @ [3, 7, 11])]) / 10
    assert (points @ [3, 7, 11, 1] > 0).any()
    assert (gw.regions([[3, 7, 11, 1]]).locate(points) == -1).all()


def by_each_rule(network, size, reach=1):
    for rule, checked in [("rays", False), ("rays", True), ("tableau", False)]:
        with options.using(rule=rule, checked=checked):
            yield gw.linear_regions(network, gw.box([-reach] * size, reach))


def cancelling_network(seed):
    """The first layer is active all over, and its third unit is the sum of the others."""
    rng = np.random.default_rng(seed)
    rows = rng.integers(-(2**40), 2**40, (2, 3)) / 2**40 + [0, 0, 4]
    rows = np.vstack([rows, rows.sum(axis=0)])
    second = np.outer(rng.normal(size=40), [1, 1, -1])
    return [(rows[:, :2], rows[:, 2]), (second, np.zeros(40)), (np.ones((1, 40)), [0])]


def test_lemma_15_forms_that_cancel_get_no_sign_from_rounding():
    for code in by_each_rule(cancelling_network(0), 2):
        assert list(code) == [(1, 1, 1, *[-1] * 40)]


def one_layer(rows):
    return [([row[:-1] for row in rows], [row[-1] for row in rows]), ([[1] * len(rows)], [0])]


@pytest.mark.parametrize("seed", range(3))
def test_lemmas_16_and_18_lines_through_common_points(seed):
    network = one_layer(through_common_points(seed, 24))
    expected = list(networks.regions(network, networks.box_forms([-9, -9], [9, 9])))
    for code in by_each_rule(network, 2, 9):
        assert list(code) == expected


def test_lemma_17_the_least_triangle_is_not_taken_for_a_point():
    """The three lines have the determinant 1, at sizes on both sides of what floats can see."""
    rng = random.Random(0)
    for bits in range(8, 27):
        rows = np.eye(3, dtype=object)
        while np.abs(rows).max(axis=1).min() < 2**bits:
            i, j = rng.sample(range(3), 2)
            rows[i] += rng.choice([-1, 1]) * rows[j]
        network = one_layer(rows.tolist())
        expected = list(networks.regions(network, networks.box_forms([-99, -99], [99, 99])))
        for code in by_each_rule(network, 2, 99):
            assert list(code) == expected


def test_lemma_19_values_that_cancel_get_no_sign_from_rounding():
    network, points = cancelling_network(1), np.random.default_rng(0).uniform(-1, 1, (50, 2))
    assert ((points @ network[0][0].T + network[0][1]) @ network[1][0].T > 0).any()
    assert (gw.linear_regions(network).locate(points)[:, 3:] == -1).all()
