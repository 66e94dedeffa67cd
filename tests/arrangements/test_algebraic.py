"""Real algebraic entries are exact. The reference is floats of 300 digits."""

import math
import pickle
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import combinations, permutations, product
from multiprocessing import get_context
from operator import mul

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, cbrt, cos, pi, sin, sqrt, tan

import graywalk as gw
from graywalk.engine import options

PHI = (1 + sqrt(5)) / 2
X = sympy.Symbol("x")


def even_permutations(row):
    orders = [
        p for p in permutations(range(len(row))) if sympy.combinatorics.Permutation(p).is_even
    ]
    return [[row[k] for k in p] for p in orders]


def one_of_each_pair(rows):
    signed = {
        tuple(s * x for s, x in zip(signs, row))
        for row in rows
        for signs in product((1, -1), repeat=len(row))
    }
    return sorted((row for row in signed if next(filter(None, row)) > 0), key=str)


H3 = one_of_each_pair(even_permutations([2, 0, 0]) + even_permutations([PHI, 1, PHI - 1]))
H4 = one_of_each_pair(
    [*even_permutations([2, 0, 0, 0]), [1] * 4, *even_permutations([PHI, 1, PHI - 1, 0])]
)


def number(expression):
    return gw.Arrangement([[1, expression]]).normals[0][1]


def precisely(expression):
    return mpmath.mpf(sympy.N(expression, 300)._mpf_) if expression else mpmath.mpf(0)


def side(value):
    return 0 if abs(value) <= 1e-200 else 1 if value > 0 else -1


def regions_in_three_columns(rows):
    """Each region of rank 3 has a ray, and near a ray the signs are those of a fan of rank 2."""
    found = set()
    with mpmath.workdps(300):
        normals = [np.array(list(map(precisely, row))) for row in rows]
        cross = lambda a, b: np.roll(a, -1) * np.roll(b, -2) - np.roll(a, -2) * np.roll(b, -1)  # noqa: E731
        for a, b in permutations(normals, 2):
            ray = cross(a, b)
            directions = ray, cross(ray, a), a
            sides = [[side(n @ d) for d in directions] for n in normals]
            for ways in product((1, -1), repeat=3) if any(map(side, ray)) else ():
                found.add(tuple(next(filter(None, map(mul, ways, three))) for three in sides))
    return found


def test_the_icosahedral_groups():
    for rows, size in ((H3, 120), (H4, 14_400)):
        arrangement = gw.Arrangement(rows, tolerance=0)
        code = gw.regions(arrangement, gray=False)
        rounded = gw.regions(np.array(rows, float), gray=False)
        assert (arrangement.tolerance, code.size, arrangement.symmetries.order) == (
            None,
            size,
            size,
        )
        assert np.array_equal(code, rounded)
        assert [orbit for _, orbit in gw.orbits(code)] == [size]
        assert arrangement.is_simplicial


def test_what_floats_cannot_tell():
    u = (2 + sqrt(3)) ** 40
    assert gw.regions([[1, u], [1, u + 1]]).size == 4
    assert gw.regions([[1, sqrt(2)], [80782, 114243]]).size == 4
    assert gw.regions([[1, sqrt(2)], [sqrt(2), 2]]).size == 2
    assert (
        gw.regions([[1, sqrt(3 + 2 * sqrt(2))], [1, 1 + sqrt(2)], [1, 2 * cos(pi / 4) + 1]]).size
        == 2
    )


def test_the_diagonals_of_a_regular_polygon():
    n = 18
    pairs = [(Rational(i + j, n), Rational(j - i, n)) for i, j in combinations(range(n), 2)]
    lines = gw.Arrangement(
        [[cos(pi * a), sin(pi * a)] for a, _ in pairs], [cos(pi * b) for _, b in pairs]
    )
    code = gw.regions(lines, gray=False)
    assert (code.size, len(np.asarray(code)), lines.bounded_regions) == (7_290, 7_290, 6_984)
    assert len(list(gw.regions(lines, gray=False, bounded=True))) == 6_984
    assert lines.symmetries.order == 36


_BIG = (1 + sqrt(2)) ** 45
_ENTRIES = [
    [0, 1, -1, 2, sqrt(2), -sqrt(2), 1 + sqrt(2), 1 / sqrt(2)],
    [0, 1, -1, sqrt(2), sqrt(3), sqrt(6), sqrt(2) - sqrt(3)],
    [0, 1, -1, cbrt(2), cbrt(4), 2 * cos(pi / 7), Rational(1, 2)],
    [0, 1, -1, _BIG, _BIG + 1, 1 - _BIG, sqrt(2)],
]


@st.composite
def tables(draw):
    entry = st.sampled_from(draw(st.sampled_from(_ENTRIES)))
    rows = draw(st.lists(st.tuples(entry, entry, entry).filter(any), min_size=1, max_size=4))
    sums = [tuple(a + b for a, b in zip(rows[0], row)) for row in rows[1:3]]
    return draw(st.permutations([(1, 0, 0), (0, 1, 0), (1, 1, 1), *rows, *filter(any, sums)]))


@settings(max_examples=40)
@given(tables(), st.sampled_from(["rays", "tableau"]))
def test_regions_against_high_precision(rows, rule):
    expected = regions_in_three_columns(rows)
    with options.using(rule=rule):
        for gray in (False, "near"):
            code = gw.regions(rows, gray=gray)
            assert sorted(code) == sorted(expected)
        assert code.size == len(expected)
        within = gw.regions(rows[1:], gray=False, within=(rows[:1], None))
        assert set(within) == {x[1:] for x in expected if x[0] > 0}
        affine = gw.regions([row[:2] for row in rows], [-row[2] for row in rows], gray=False)
        assert set(affine) == {
            x[:-1] for x in regions_in_three_columns([*rows, (0, 0, 1)]) if x[-1] > 0
        }
        assert (
            gw.regions(
                [row[:2] for row in rows], [-row[2] for row in rows], False, bounded=True
            ).size
            == gw.Arrangement([row[:2] for row in rows], [-row[2] for row in rows]).bounded_regions
        )
        for x in list(code)[::7]:
            point = code.point(x)
            assert all(type(entry) is Fraction for entry in point)
            assert x == tuple(
                sympy.sign(sympy.N(sympy.Matrix(row).dot(point), 20, maxn=400)) for row in rows
            )


def test_a_gray_code_over_a_field():
    pentagon = [[cos(pi * k / 5), sin(pi * k / 5), 0] for k in range(5)] + [
        [0, 0, 1],
        [1, 0, sqrt(2)],
    ]
    code = gw.regions(pentagon)
    assert list(code) == list(gw.regions(np.array(pentagon, float)))
    assert set(code) == regions_in_three_columns(pentagon)
    points = next(code.point_blocks())
    assert np.array_equal(np.sign(points @ np.array(pentagon, float).T), code)
    assert len(gw.polytope(code).vertices) == code.size


def test_pickles_processes_and_checkpoints(tmp_path):
    code = gw.regions(H4, gray=False)
    assert pickle.loads(pickle.dumps(code)) == code
    assert b"graywalk.algebraic" not in pickle.dumps(code)
    rows = [[*row, (k % 3) * sqrt(5)] for k, row in enumerate(H4)]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert gw.total(code, "distance", pool) == 14_400 * 30
        found = gw.characteristic_polynomial(gw.Arrangement(rows), pool, checkpoint=tmp_path / "c")
    assert found == gw.Arrangement(np.array(rows, float)).characteristic_polynomial


def test_an_irrational_box():
    box = gw.box([sqrt(2)], [sqrt(3)])
    assert gw.regions([[1]] * 4, [sqrt(2), 1.5, sqrt(3), 2], gray=False, within=box).size == 2


@pytest.mark.parametrize(
    "expression",
    [
        sqrt(2) + sqrt(3) + sqrt(5),
        sqrt(5 + sqrt(5)) / cbrt(2),
        cos(pi / 9) * sin(pi / 9) - tan(pi / 5),
        sympy.GoldenRatio,
        sympy.CRootOf(X**5 - X - 1, 0) + sqrt(2),
        sympy.CRootOf(7 * X**3 - 14 * X + 1, 1),
        sympy.AlgebraicNumber(sqrt(2), [3, 1]),
        sympy.exp(2 * pi * sympy.I / 7) + sympy.exp(-2 * pi * sympy.I / 7),
        (sqrt(2) - 1) ** 200,
        abs(1 - sqrt(7)) ** Rational(-3, 2),
    ],
    ids=str,
)
def test_numbers_from_sympy(expression):
    x = number(expression)
    assert isinstance(x, gw.AlgebraicNumber)
    assert float(x) == float(sympy.re(sympy.N(expression, 60)))
    assert pickle.loads(pickle.dumps(x)) == x == (x + 1) * (x - 1) / x + 1 / x
    assert math.floor(x) < x < math.ceil(x)
    assert float(sympy.N(sympy.sympify(x), 30, maxn=400)) == float(x)


def test_equal_numbers_of_different_fields():
    one, other = number(sqrt(6)), number(sqrt(2)) * number(sqrt(3))
    assert (one, hash(one), one * other) == (other, hash(other), 6)


def test_what_is_rounded():
    assert gw.Arrangement([[1, pi], [sqrt(2), 1]]).tolerance == 1e-9
    assert gw.Arrangement([[1, 0.1234567891234], [sqrt(2), 1]]).tolerance == 1e-9
    assert gw.Arrangement([[1, 0.25], [sqrt(2), 1]]).tolerance is None
    assert gw.regions([[1, sqrt(2)], [80782, 114243]], tolerance=1e-6).size == 2
    with pytest.warns(gw.GraywalkWarning, match="row 0, column 1: pi is not known to be algebraic"):
        gw.Arrangement([[1, pi]], tolerance=0)
    many = [[1, sqrt(p)] for p in (2, 3, 5, 7, 11, 13)]
    with pytest.warns(gw.GraywalkWarning, match="degree"):
        assert gw.Arrangement(many).tolerance == 1e-9
    with pytest.raises(gw.LimitError, match="degree"):
        gw.Arrangement(many, tolerance=0)
    with pytest.raises(gw.InputError, match="not a real number"):
        gw.Arrangement([[1, sqrt(-2)]])


@pytest.mark.parametrize(
    "text",
    [
        "1,(1+sqrt(5))/2\n-sqrt(5),2*cos(pi/5)\n",
        "x;y\n1; (1 + sqrt(5)) / 2\n-5^(1/2);1/2+√5/2\n",
        "1 (1 + sqrt(5))/2\n-sqrt(5) 1/2*sqrt(5) + 1/2\n",
        "1\t(1 + sqrt(5))/2\n-sqrt(5)\t1/2*sqrt(5) + 1/2\n",
        "[[1, (1 + sqrt(5))/2], [-sqrt(5), sqrt(5)/2 + 1/2]]",
        "[(1, (1+sqrt(5))/2), (-sqrt(5), (1+sqrt(5))/2)]",
        "Matrix([[1, 1/2 + sqrt(5)/2], [-sqrt(5), 1/2 + sqrt(5)/2]])",
        "[                1 1/2*sqrt(5) + 1/2]\n[         -sqrt(5) 1/2*sqrt(5) + 1/2]\n",
        "A = [1 (1+sqrt(5))/2; -sqrt(5) (1 + sqrt(5))/2]",
        '[[1, "(1+sqrt(5))/2"], ["-sqrt(5)", "(1+sqrt(5))/2"]]',
        "x + (1+sqrt(5))/2*y = 0\n(1+sqrt(5))*y/2 = sqrt(5)*x\n",
    ],
)
def test_roots_in_files(text, saved):
    assert gw.read_arrangement(saved(text)) == gw.Arrangement([[1, PHI], [-sqrt(5), PHI]])


@pytest.mark.parametrize(
    ("text", "normals", "offsets"),
    [
        ("x - 2*y = 1\n# a comment\ny = 3 - x  # another\n", [[1, -2], [1, 1]], [1, 3]),
        ("x10 - x2\nx2 + 0*x1\n", [[0, -1, 1], [0, 1, 0]], None),
        ("Hyperplane 0*t0 + t1 - 1/2\nHyperplane t0 - t1 + 0\n", [[0, 1], [1, -1]], ["1/2", 0]),
        ("2x + 3*(y - 1) == 0.5\n", [[2, 3]], [3.5]),
        ("x = 1\n", [[1]], [1]),
    ],
)
def test_equations_in_files(text, normals, offsets, saved):
    assert gw.read_arrangement(saved(text)) == gw.Arrangement(normals, offsets)


def test_rounded_coefficients_in_equations_get_a_tolerance(saved):
    assert gw.read_arrangement(saved("x + 0.70710678118655*y/2 = 1\n")).tolerance == 1e-9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x*y = 1", "line 1: in 'x\\*y', a variable"),
        ("x = 1\nx^2 + y = 1", "line 2"),
        ("x + y = 1 = 2", "more than one ="),
        ("x + exp(1) = 2", "exp is no function"),
        ("x + pi = 2", "pi is not algebraic"),
        ("x + (y = 1)", "not closed"),
        ("x - x = 0", "zero normal"),
        ("1,sqrt(-5)", "column 2: .*negative"),
        ("1,1/(sqrt(4)-2)", "divides by zero"),
        ("1,sqrt(t)", "a variable"),
        ("1,(__import__('os'))", "no function"),
        ("1,(9^999)^999^2", "past the limit"),
        ("1," + "(" * 500 + "1" + ")" * 500, "levels of brackets"),
        ("1,2^(1/999)", "degree"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_expressions(text, message, saved):
    with pytest.raises(gw.GraywalkError, match=message):
        gw.read_arrangement(saved(text))


def test_sagemath():
    sage = pytest.importorskip("sage.all__sagemath_polyhedra")
    root = sage.QuadraticField(5).gen()
    for phi in ((1 + root) / 2, sage.AA(1 + root) / 2, (1 + sage.QQbar(5).sqrt()) / 2):
        assert number(phi) == number(PHI)
    x, y = sage.HyperplaneArrangements(root.parent(), names=("x", "y")).gens()
    assert gw.Arrangement(x + root * y | y - root).tolerance is None
