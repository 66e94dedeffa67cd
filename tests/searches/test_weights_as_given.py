"""Weights with labels, in any layout, infinite or decimal, go to the right item."""

import math
import warnings
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import graywalk as gw

pytestmark = pytest.mark.filterwarnings("error")
PRICE = {"pear": 100, "fig": 10, "kiwi": 1}
ITEMS = ["fig", "kiwi", "pear"]
COST = {"pear": [100, 200, 300], "fig": [10, 20, 30], "kiwi": [1, 2, 3]}
FRAME = pd.DataFrame(COST)
TABLE = np.array([[0, 1, 100], [7, 0, 20], [300, 5, 0]])


def assert_sums(code, weights, expected, **options):
    found = gw.smallest(code, None, code.size, weights=weights, **options)
    assert found == sorted(((expected(x), x) for x in code), key=lambda pair: pair[0])


def by_place(x):
    return sum(COST[item][place] for place, item in enumerate(x))


@pytest.mark.parametrize(
    "weights", [PRICE, Counter(PRICE), pd.Series(PRICE), pd.Series(PRICE | {"plum": math.nan})]
)
def test_one_weight_for_each_label(weights):
    assert_sums(gw.combinations(ITEMS, 2), weights, lambda x: sum(map(PRICE.get, x)))


@pytest.mark.parametrize(
    "weights",
    [
        COST,
        FRAME,
        FRAME.T,
        FRAME.astype("float32"),
        FRAME.astype("Int64"),
        FRAME.set_axis(["Monday", "Tuesday", "Friday"]),
        FRAME.to_dict(),
        FRAME.to_dict("index"),
        FRAME.to_dict("records"),
        pl.DataFrame(COST),
        pa.table(COST),
    ],
    ids=lambda weights: type(weights).__name__,
)
@pytest.mark.parametrize(
    "code",
    [
        gw.permutations(ITEMS),
        gw.linear_extensions([("kiwi", "fig"), ("pear", "fig")]),
        gw.multiset_permutations(["kiwi", "pear", "kiwi"]),
        gw.product(ITEMS, ["pear", "fig"], ["kiwi"]),
    ],
    ids=["permutations", "extensions", "words", "product"],
)
def test_a_table_of_places_by_labels(code, weights):
    assert_sums(code, weights, by_place)


def test_labels_of_other_kinds():
    assert_sums(gw.combinations(3, 2), pd.Series([30, 10, 20], [3, 1, 2]), lambda x: 10 * sum(x))
    assert_sums(gw.combinations([7, 5], 1), pd.Series([50, 70], ["5", "7"]), lambda x: 10 * x[0])
    assert_sums(gw.combinations(ITEMS, 1), FRAME, lambda x: tuple(COST[x[0]]))
    assert_sums(gw.binary_strings(2), {1: 5, 0: 3}, lambda x: 3 * x[0] + 5 * x[1])
    weights = {("b", "c"): 5, ("a", "b"): 3}
    code = gw.acyclic_orientations(["ab", "bc"])
    assert_sums(code, weights, lambda x: sum(w if e in x else -w for e, w in weights.items()))


def test_a_default_index_is_no_label_and_rows_means_positions():
    code = gw.combinations([2, 0, 1], 1)
    assert_sums(code, pd.Series([20, 0, 10]), lambda x: 10 * x[0], on="rows")
    with pytest.warns(gw.GraywalkWarning, match="by the positions"):
        assert_sums(code, pd.Series([20, 0, 10]), lambda x: 10 * x[0])
    by_position = dict(zip(ITEMS, PRICE.values()))
    assert_sums(gw.combinations(ITEMS, 1), pd.Series(PRICE), lambda x: by_position[x[0]], on="rows")


@pytest.mark.parametrize(
    "code",
    [
        gw.linear_extensions([(2, 0), (1, 0)]),
        gw.permutations([2, 0, 1]),
        gw.multiset_permutations([1, 2, 0]),
        gw.product([1, 0], [2, 0, 1], [0, 2]),
    ],
    ids=repr,
)
def test_integer_items(code):
    assert_sums(code, TABLE, lambda x: TABLE[range(3), x].sum(), on="objects")
    rows = dict(zip(code, code.take(range(code.size))))
    assert_sums(code, TABLE, lambda x: TABLE[range(3), rows[x]].sum(), on="rows")
    with pytest.warns(gw.GraywalkWarning, match='on="objects"'):
        assert_sums(code, TABLE, lambda x: TABLE[range(3), rows[x]].sum())


@pytest.mark.parametrize(
    ("weights", "on", "message"),
    [
        ({"fig": 1, "kiwi": 2, "Pear": 3}, None, "no label for 'pear'"),
        (pd.Series([1, 2, 3], ["fig", "kiwi", "Pear"]), None, "no label for 'pear'"),
        (pd.Series([1, 2, 3, 4], [*ITEMS, "fig"]), None, "'fig' twice"),
        ([1, 2, 3], "objects", "'fig' is not from 0 to 2"),
        (PRICE, "rows", "keys must be 0 to 2"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), None, r"\[1\] is masked"),
        (pd.Series([1, None, 3], dtype="Int64"), None, r"\[1\] is missing"),
        (pl.Series([1.5, None, 3]), None, r"\[1\] is missing"),
    ],
)
def test_refusals(weights, on, message):
    with pytest.raises(gw.InputError, match=message):
        gw.total(gw.combinations(ITEMS, 2), None, weights=weights, on=on)


def test_an_array_of_positions_warns_if_the_items_are_numbers():
    for code in (gw.combinations([10.5, 20.5, 30.5], 2), gw.product([5], [1, 7])):
        with pytest.warns(gw.GraywalkWarning, match="positions"):
            np.sum(code)
    assert np.sum(gw.combinations("abc", 2)) == np.sum(gw.combinations(range(3), 2)) == 6
    assert len(gw.combinations([10.5, 20.5, 30.5], 2).graph()) == 3


@pytest.mark.parametrize(
    "layout",
    [
        np.asfortranarray,
        lambda table: table.T.copy().T,
        lambda table: table.repeat(2, axis=1)[:, ::2],
        lambda table: table.astype(">f8"),
        pd.DataFrame,
        pl.DataFrame,
        lambda table: flint.fmpz_mat(table.tolist()),
        lambda table: list(table),
    ],
)
def test_any_layout(layout):
    for code in (gw.permutations(range(3)), gw.permutations(range(3), gray=False)):
        assert_sums(code, layout(TABLE), lambda x: TABLE[range(3), x].sum())
    assert_sums(gw.binary_strings(3), layout(TABLE), lambda x: tuple(x @ TABLE))


def test_exact_numbers_of_other_libraries():
    weights = [flint.fmpq(1, 3), flint.fmpz(2**70 + 1)]
    assert gw.maximum(gw.binary_strings(2), None, weights=weights)[0] == 2**70 + Fraction(4, 3)


@pytest.mark.parametrize("finite", [1, 0.25, Fraction(1, 3), 2**70])
@pytest.mark.parametrize("infinite", [math.inf, -math.inf])
def test_infinite_weights(finite, infinite):
    table = [[infinite if i == j else finite * (i * j + j) for j in range(4)] for i in range(4)]
    for code in (gw.permutations(range(4)), gw.product(range(4), repeat=4)):
        assert_sums(code, table, lambda x: sum(row[k] for row, k in zip(table, x)))
    chosen = gw.combinations(range(4), 2)
    assert_sums(chosen, table[1], lambda x: sum(table[1][k] for k in x))
    assert_sums(gw.binary_strings(4), table[1], lambda x: sum(w for w, b in zip(table[1], x) if b))
    signs = gw.regions(np.eye(4, dtype=int))
    assert_sums(signs, table[1], lambda x: sum(w * s for w, s in zip(table[1], x)))


def test_infinities_in_a_long_listing_and_of_both_signs():
    weights = [*range(15), math.inf]
    assert gw.total(gw.binary_strings(16), lambda s: s < math.inf, weights=weights) == 2**15
    with pytest.raises(gw.InputError, match="NaN"):
        gw.minimum(gw.binary_strings(2), None, weights=[math.inf, -math.inf])


CENTS = [(k * k * 37) % 1000 - 300 for k in range(15)]


@pytest.mark.usefixtures("always_compiled")
@pytest.mark.parametrize(
    "function",
    [
        None,
        lambda s: s >= Decimal("10.25"),
        lambda s: abs(s - 7),
        lambda s: s / 3,
        lambda s: math.floor(s) if s else 0.5,
    ],
)
def test_decimals_are_exact(function):
    code, weights = gw.binary_strings(12), [Decimal(c) / 100 for c in CENTS[:12]]
    sums = [Fraction(int(total), 100) for total in np.asarray(code) @ CENTS[:12]]
    values = list(map(function, sums)) if function else sums
    assert gw.distribution(code, function, weights=weights) == Counter(values)
    assert gw.total(code, function, weights=weights) == sum(values)
    assert gw.minimum(code, function, weights=weights) == min(zip(values, code), key=lambda p: p[0])
    assert list(gw.select(code, function, weights=weights)) == [
        x for x, v in zip(code, values) if v
    ]


@pytest.mark.usefixtures("always_compiled")
def test_a_function_of_decimals_is_called_once_for_each_sum():
    seen = []
    weights = [Decimal(c) / 100 for c in CENTS]
    gw.total(gw.binary_strings(15), lambda s: seen.append(s) or s > 0, weights=weights)
    assert len(seen) == len(set(seen))


TENTHS = [k / 10 for k in (1, 2, 3, 4, 7, 9, 11)]


@pytest.mark.parametrize(
    ("weights", "predicate", "warns"),
    [
        (TENTHS, lambda s: s >= 1.2, True),
        (TENTHS, lambda s: s == 0.3, True),
        (TENTHS, lambda s: abs(s / 4 - 0.5) > 0.15, True),
        (TENTHS, lambda s: s >= 1.25, False),
        (TENTHS, lambda s: s >= 1.2 - 1e-9, False),
        (TENTHS, lambda s: s >= 99, False),
        ([0.5, 0.25, 2.0], lambda s: s >= 0.75, False),
        (np.sqrt([2, 3, 5]), lambda s: s >= math.sqrt(2), False),
    ],
)
def test_a_threshold_within_rounding_of_decimal_sums(weights, predicate, warns):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        gw.total(gw.binary_strings(len(weights)), predicate, weights=weights)
    assert ["ties may be lost" in str(one.message) for one in caught] == [True] * warns


def test_find_needs_no_count(monkeypatch):
    code = gw.regions(np.random.default_rng(0).integers(-9, 10, (60, 12)), gray=False)
    tree = type(code._order.tree)
    monkeypatch.setattr(tree, "size", property(lambda _: pytest.fail("it counted")))
    assert gw.find(code, lambda s: True, weights=np.ones(60)) == code[0]


def test_too_many_best_objects_are_refused():
    with pytest.raises(gw.LimitError, match="100,000,000,000 best"):
        gw.smallest(gw.permutations(15), "descents", 10**11)
    assert len(gw.smallest(gw.permutations(3), "descents", 10**11)) == 6


def test_an_interrupted_optimum_has_the_best_so_far():
    seen = []

    def value(p):
        if len(seen) == 5000:
            raise KeyboardInterrupt
        seen.append(p)
        return str(p[::-1])

    with pytest.raises(KeyboardInterrupt, match="best so far") as caught, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        gw.minimum(gw.permutations(11), value)
    best, x = caught.value.best
    assert best == str(x[::-1]) <= min(str(p[::-1]) for p in gw.permutations(11)[:100])
