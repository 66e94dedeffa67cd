import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from oracles import examples
from oracles.exact_regions import regions_by_mask
from oracles.geometry import assert_one_wall_a_step, greedy_listing, regions_by_lp

import graywalk as gw


def without_fractions(row):
    return [int(x * math.lcm(*(y.denominator for y in row))) for x in row]


def assert_points_inside(code, normals, offsets=None):
    for x in code.sample(25, seed=0):
        point = code.point(x)
        assert all(type(value) is Fraction for value in point)
        for row, offset, sign in zip(normals, offsets or [0] * len(x), x):
            assert (
                sign * (sum(Fraction(a) * b for a, b in zip(row, point, strict=True)) - offset) > 0
            )


def test_forty_regions():
    code = gw.regions(examples.FORTY)
    words = ["".join("+" if sign > 0 else "-" for sign in x) for x in code]
    assert words[:5] == ["++++++++", "+++++++-", "+++++-+-", "+++++---", "+++-+---"]
    assert (len(words), words[-1]) == (40, "-+++++++")
    assert gw.Arrangement(examples.FORTY).exponents == (1, 4, 3)


@pytest.mark.parametrize("seed", range(24))
def test_random_supersolvable_arrangements(seed):
    rng = random.Random(seed)
    blocks = examples.random_blocks(rng, 2 + seed % 4)
    rows = [row for block in blocks for row in block]
    flipped = [rng.choice([1, -1]) for _ in rows]
    signed = [[sign * v for v in row] for sign, row in zip(flipped, rows)]
    partition = tuple(tuple(map(rows.index, block)) for block in blocks)
    assert gw.Arrangement(signed).partition == partition
    base = tuple(flipped[i] * flipped[block[0]] for block in partition for i in block)
    regions = set(regions_by_mask(list(map(without_fractions, signed))))
    assert list(gw.regions(signed)) == greedy_listing(regions, partition, base)

    mixed = examples.scrambled(rng, rows + rng.sample(rows, 2), extra_columns=seed % 2)
    code = gw.regions(mixed)
    assert set(code) == set(regions_by_mask(list(map(without_fractions, mixed))))
    assert code.is_cyclic
    assert_one_wall_a_step(code, mixed)
    assert_points_inside(code, mixed)
    packed = np.concatenate(list(code.blocks(7, packed=True)))
    assert np.array_equal(packed, np.packbits(np.asarray(code) < 0, axis=1, bitorder="little"))
    rounded = np.array(mixed, float) * np.pi
    assert list(gw.regions(rounded)) == list(code)


@pytest.mark.parametrize(
    ("normals", "listing"),
    [
        ([], [()]),
        (np.zeros((0, 3)), [()]),
        ([[2], [-1]], [(1, -1), (-1, 1)]),
        ([[0.1, 0.2], [Decimal("0.3"), "3/5"], [10**400, 2 * 10**400]], [(1, 1, 1), (-1, -1, -1)]),
    ],
)
def test_low_ranks(normals, listing):
    assert list(gw.regions(normals)) == listing


def test_b20_from_any_start():
    rows = examples.scrambled(random.Random(1), examples.type_b(20))
    assert gw.Arrangement(rows).exponents == tuple(range(1, 40, 2))
    code = gw.regions(rows)
    for start in (0, code.size // 3, code.size - 2000):
        for piece in (code[start : start + 2000], code[start : start + 2000][::-1]):
            walked = np.asarray(piece)
            assert np.nonzero(np.diff(walked, axis=0))[1].tolist() == list(piece.flips())
            assert [piece.index(walked[i]) for i in (0, 41, 1999)] == [0, 41, 1999]
            packed = np.packbits(walked < 0, axis=1, bitorder="little")
            assert np.array_equal(next(piece.blocks(2000, packed=True)), packed)
    assert_points_inside(code[:5], rows)


@pytest.mark.parametrize(("n", "count"), [(3, 16), (4, 125)])
def test_ish_is_a_path(n, count):
    normals, offsets = examples.ish(n)
    code = gw.regions(normals, offsets)
    assert code.size == count
    assert set(code) == regions_by_lp(normals, offsets)
    assert_one_wall_a_step(code, examples.cone(normals, offsets)[1:], closed=False)
    assert_points_inside(code, normals, offsets)
    assert gw.Arrangement(normals, offsets).rank == n - 1


@pytest.mark.parametrize("seed", range(30))
def test_any_order_matches_brute_force(seed):
    rng = random.Random(seed)
    rows = [[rng.randint(-1, 2) for _ in range(2 + seed % 3)] for _ in range(7)]
    normals = [row for row in rows if any(row)]
    offsets = [rng.randint(-1, 1) for _ in normals] if seed % 2 else None
    code = gw.regions(normals, offsets, gray=False)
    assert sorted(code) == sorted(regions_by_mask(normals, offsets))
    assert [code.index(x) for x in code] == list(range(code.size))
    assert_points_inside(code, normals, offsets)
    assert not code.is_cyclic
    with pytest.raises(gw.GraywalkError, match="no flips"):
        code.flips()


@pytest.mark.parametrize(
    ("normals", "count"),
    [
        (examples.FOUR_PLANES, 14),
        (examples.type_d(4), 192),
        (examples.f4(), 1152),
        (examples.h3(), 120),
    ],
)
def test_known_counts_in_any_order(normals, count):
    code = gw.regions(normals, gray=False)
    assert len(set(code)) == code.size == count
    assert_points_inside(code, normals)
    with pytest.raises(gw.NotSupersolvableError, match="gray=False"):
        gw.regions(normals)


def test_pentagon_from_floats():
    code = gw.regions(examples.pentagon())
    assert (code.size, code.is_cyclic) == (60, True)
    assert_one_wall_a_step(code, examples.pentagon())
    assert_points_inside(code, examples.pentagon())


def test_an_empty_region_has_no_point():
    with pytest.raises(gw.InputError, match="no point"):
        gw.regions([[1, 0], [0, 1], [1, 1]]).point((1, 1, -1))
