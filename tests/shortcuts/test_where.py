"""Each `where` is the sorted filter of its code, by a diagram and without one."""

import math
import pickle
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
import pytest
from oracles.sums import STATISTICS
from sum_cases import CASES, FAMILIES, IDS, KINDS, drawn, objects_of, rows_of

import graywalk as gw
from graywalk.diagrams import rules
from graywalk.engine import options
from graywalk.orders import lexicographic

METHODS = "diagram", "depth first"


def assert_lists(chosen, expected, others=()):
    assert list(iter(chosen)) == expected and chosen.size == len(expected)
    assert (
        list(reversed(chosen)) == expected[::-1]
        and list(chosen[1:-1][::-1]) == expected[1:-1][::-1]
    )
    for index in range(0, len(expected), 1 + len(expected) // 2):
        assert chosen[index] == expected[index] and chosen.index(expected[index]) == index
    assert chosen.indices(chosen.take(range(len(expected)))).tolist() == [*range(len(expected))]
    assert [x in chosen for x in others] == [x in expected for x in others]


@pytest.mark.parametrize("case", CASES, ids=IDS)
def test_sums(case):
    for k, kind in enumerate(sorted(KINDS.keys() - {"vectors"})):
        weights, sums = drawn(case, kind)
        _, low, middle, *_, high = sorted(sums.values())[:: max(1, len(sums) // 5)]
        conditions = [
            (middle, None, None),
            (None, low, middle),
            (None, high, None),
            (None, None, low),
        ]
        conditions += [(None, high + 1, low)]
        for j, (equal, at_least, at_most) in enumerate(conditions):
            least, most = (equal if x is None else x for x in (at_least, at_most))
            expected = [
                x
                for x, s in sums.items()
                if (least is None or s >= least) and (most is None or s <= most)
            ]
            with options.using(method=METHODS[(j + k) % 2]):
                chosen = case[0].where(weights, equal, at_least, at_most, on="rows")
            expected = objects_of(case[0], sorted(expected))
            if j == k % 2:
                assert_lists(chosen, expected, case[0][:3])
            assert list(iter(chosen)) == expected


@pytest.mark.parametrize("case", CASES, ids=IDS)
@pytest.mark.parametrize("method", METHODS)
def test_vectors_and_chains(case, method):
    (vectors, pairs), (weights, sums) = drawn(case, "vectors"), drawn(case, "small", 1)
    first, second = pairs[rows_of(case[0])[1]]
    with options.using(method=method):
        chosen = case[0].where(vectors, equal=[first, None], at_most=(None, second + 1), on="rows")
        expected = sorted(x for x, (a, b) in pairs.items() if a == first and b <= second + 1)
        assert_lists(chosen, objects_of(case[0], expected))
        chained = chosen.where(weights, at_least=0, on="rows")
    assert_lists(chained, objects_of(case[0], [x for x in expected if sums[x] >= 0]))
    assert (copy := pickle.loads(pickle.dumps(chained))) == chained != chosen
    assert list(copy) == list(chained) and b"graywalk." not in pickle.dumps(chained)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "code",
    [
        gw.permutations(6),
        gw.permutations(6, "1324", False),
        gw.signed_permutations(4),
        gw.signed_permutations(4, "+231"),
        gw.permutations(6).where("descents", at_most=3),
        gw.permutations(1),
    ],
    ids=repr,
)
def test_statistics(code, method):
    with options.using(method=method):
        for name, statistic in STATISTICS.items():
            assert_lists(
                code.where(name, 2), sorted(x for x in code if statistic(x) == 2), code[:9]
            )
        for one, other in [
            ("peaks", "inversions"),
            ("fixed_points", "major_index"),
            ("cycles", "descents"),
        ]:
            expected = [x for x in code if STATISTICS[one](x) <= 1 and STATISTICS[other](x) >= 3]
            assert_lists(
                code.where((one, other), at_most=(1, None), at_least=(None, 3)), sorted(expected)
            )


@pytest.mark.parametrize(
    ("family", "patterns"),
    [
        *((gw.permutations, own) for own in ("2[41]3", "1[32]", "[12]3", "25~314", "231|132")),
        *((gw.permutations, own) for own in ("132:03,22", "21:20", "12:00,11", ["321", "2[14]3"])),
        *((gw.signed_permutations, own) for own in ("+231", "3142", "-21", ["2-13", "123"])),
    ],
)
def test_classes_that_are_pruned_by_their_prefixes(family, patterns):
    code = family(6 if family is gw.permutations else 4, patterns, False)
    with options.using(method="depth first"):
        assert list(code.where("descents", at_least=0)) == sorted(code)


def test_a_class_that_is_too_large_to_list_first():
    code = gw.permutations(15, ["2[41]3", "3[14]2"]).where("inversions", 2)
    assert code.size == math.comb(15, 2) - 1 and code[0] == (*range(1, 13), 14, 15, 13)


def apart(row, k, gap):
    return k < 2 or abs(row[k - 1] - row[k - 2]) != gap


def is_safe(row, k):
    for j in range(k - 1):  # noqa: SIM110 (Numba compiles no generator)
        if abs(row[k - 1] - row[j]) == k - 1 - j:
            return False
    return True


@pytest.mark.parametrize(
    "code", [*(own[0] for own in FAMILIES), gw.signed_permutations(3)], ids=repr
)
def test_prefixes(code):
    def watched(row, k, gap):
        assert all(apart(row, j, gap) for j in range(k))
        return apart(row, k, gap)

    kept = (x for x in rows_of(code) if all(apart(x, k, 2) for k in range(len(x) + 1)))
    expected = objects_of(code, sorted(kept))
    assert_lists(code.where(prefix=watched, args=(2,), on="rows"), expected, code[:20])


@pytest.mark.usefixtures("always_compiled")
@pytest.mark.filterwarnings("error")
def test_queens():
    assert gw.permutations(9).where(prefix=is_safe).size == 352
    assert gw.permutations(9).where("descents", 4, prefix=is_safe).size == sum(
        STATISTICS["descents"](x) == 4 for x in gw.permutations(9).where(prefix=is_safe)
    )


def test_published_counts():
    assert gw.permutations(14).where("fixed_points", 0).size == 32_071_101_049
    eulerian = sum((-1) ** j * math.comb(41, j) * (8 - j) ** 40 for j in range(8))
    assert (seven := gw.permutations(40).where("descents", 7)).size == eulerian
    assert seven.index(seven[10**30]) == 10**30 and STATISTICS["descents"](*seven.sample(1)) == 7
    assert gw.permutations(9).where("inversions", 18).size == 29_228
    assert [gw.permutations(n, "1324", False).size for n in (12, 13, 14)] == [
        25_431_452,
        173_453_058,
        1_209_639_642,
    ]  # OEIS A061552


def test_large_sums_meet_in_the_middle():
    amounts = np.random.default_rng(0).integers(10**10, 10**11, 32)
    halves = [np.array(list(product((0, 1), repeat=16))) @ half for half in amounts.reshape(2, 16)]
    total = int(amounts[::3].sum())
    assert list(gw.binary_strings(32).where(amounts, total)) == [
        tuple(int(k % 3 == 0) for k in range(32))
    ]
    below = np.searchsorted(np.sort(halves[1]), total - halves[0], "right").sum()
    assert (cheap := gw.binary_strings(32).where(amounts, at_most=total)).size == below
    assert all(amounts @ x <= total for x in cheap.sample(50))


def test_a_float_is_its_decimal():
    for weights in ([0.1, 0.2, 0.3], np.float32([0.1, 0.2, 0.3])):
        for bound in (0.3, np.float32(0.3)):
            assert list(gw.binary_strings(3).where(weights, bound)) == [(0, 0, 1), (1, 1, 0)]


def test_machine_integers_whose_sums_are_not():
    weights = np.array([2**61 + k for k in range(9)])
    assert list(gw.binary_strings(9).where(weights, 9 * 2**61 + 36)) == [(1,) * 9]
    with options.using(method="diagram"):
        assert gw.maximum(gw.binary_strings(9), None, weights=weights)[0] == 9 * 2**61 + 36


def test_a_repeated_object_counts_as_often_as_it_is_kept():
    chosen = gw.permutations("aab").where(prefix=lambda row, k: row[0] == 0, on="rows")
    assert chosen.count("aab") == list(chosen).count(tuple("aab")) == 1


def test_items_and_labels():
    prices = {"pear": 2, "fig": 9, "kiwi": 4}
    assert list(gw.combinations(["fig", "kiwi", "pear"], 2).where(prices, 6)) == [("kiwi", "pear")]
    roads = {a: {b: abs(prices[a] - prices[b]) for b in prices} for a in prices}
    tours = gw.permutations(["fig", "kiwi", "pear"]).where(gw.consecutive(roads), at_most=7)
    assert list(tours) == [("fig", "kiwi", "pear"), ("pear", "kiwi", "fig")]
    assert list(gw.permutations("cab").where("descents", 0, on="objects")) == [tuple("abc")]
    chosen = gw.permutations("cab").where(prefix=lambda x, k: x[0] == "a", on="objects")
    assert list(chosen) == [tuple("acb"), tuple("abc")]


def test_any_other_code_keeps_its_order():
    regions = gw.regions(np.random.default_rng(0).integers(-9, 9, (7, 3)), gray=False)
    for code in (regions, regions[::-1], gw.binary_strings(7)[5:99], gw.reflection_group("A2xB2")):
        weights = np.arange(len(code[0])) - 2
        assert_lists(code.where(weights, at_least=1), [x for x in code if weights @ x >= 1], code)
        near = [x for x in code if np.not_equal(x, code[0]).sum() == 2]
        assert_lists(code.where("distance", 2), near)
        with pytest.raises(gw.InputError, match="prefix= needs a whole family"):
            code.where(prefix=is_safe)
    chosen = regions.where("distance", at_least=3)
    assert chosen.walls(chosen[0]) == regions.walls(chosen[0])
    assert all(regions.point(x) for x in chosen) and len(next(chosen.point_blocks())) == chosen.size
    assert set(map(frozenset, chosen.graph().edges)) == set(
        map(frozenset, regions.graph().subgraph(chosen).edges)
    )


def test_packed_rows():
    for code, negative in ((gw.binary_strings(11), 1), (gw.regions(np.eye(11)), -1)):
        chosen = code.where("distance", 2).where(range(11), at_least=7)[::-1]
        expected = np.packbits(np.asarray(chosen) == negative, 1, "little")
        assert len(expected) > 9 and np.array_equal(np.vstack([*chosen.blocks(9, True)]), expected)


def test_the_result_is_a_whole_code(monkeypatch):
    monkeypatch.setattr(lexicographic, "_KEPT_BYTES", 1)
    expected = sorted(x for x in gw.permutations(8) if STATISTICS["descents"](x) == 3)
    for method in METHODS:
        with options.using(method=method):
            chosen = gw.permutations(8).where("descents", 3)
        assert_lists(chosen, expected)
        assert gw.total(chosen, lambda p: p[0], workers=2) == sum(p[0] for p in expected)
        assert gw.maximum(chosen, "inversions")[1] == max(expected, key=STATISTICS["inversions"])
    with ProcessPoolExecutor(2) as pool:
        assert gw.map_reduce(chosen, len, int.__add__, pool) == len(expected)
    with pytest.raises(gw.GraywalkError, match="no flips"):
        chosen.flips()


def test_a_diagram_that_is_too_large_is_given_up():
    weights = np.random.default_rng(0).integers(0, 99, (40, 40))
    first = gw.permutations(40).where(weights, at_most=4000)[0]
    assert first == tuple(range(1, 41))


@pytest.mark.parametrize(
    "code", [gw.permutations(0), gw.binary_strings(0), gw.combinations(3, 0)], ids=repr
)
def test_rows_without_entries(code):
    weights = np.zeros({"p": (0, 0), "b": (0,), "c": (3,)}[repr(code)[10]], int)
    assert list(code.where(weights, 0)) == [()] == list(code.where(prefix=is_safe))
    assert list(code.where(weights, 1)) == []


def test_codes_without_rows():
    for code, weights in [(gw.combinations(2, 3), [1, 2]), (gw.product([], [0]), [[1], [1]])]:
        assert not code.where(weights, 1, on="rows") and not code.where(prefix=is_safe, on="rows")
    empty = gw.permutations(4).where("descents", 9)
    assert (
        not empty.where("peaks", 0) and not empty.where(np.eye(4), 0) and (1, 2, 3, 4) not in empty
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ({"what": [1, 2, 3]}, "needs weights or a statistic, with equal"),
        ({"equal": 1}, "needs weights or a statistic"),
        ({"what": sum, "equal": 1}, "use select"),
        ({"what": [1, 2], "equal": 1}, r"must have the shape \(3,\)"),
        ({"what": [1, 2, 3], "equal": [1, 2]}, "equal must be one number"),
        ({"what": [[1, 1]] * 3, "at_most": 1}, "at_most must be 2 numbers"),
        ({"what": [1, 2, 3], "at_least": math.nan}, "at_least is nan"),
        ({"what": [1, math.nan, 3], "equal": 1}, r"weight at \[1\] is nan"),
        ({"what": [math.inf, -math.inf, 3], "equal": 1}, "both inf and -inf"),
        ({"what": "peaks", "equal": 1}, "no statistic 'peaks'"),
        ({"what": gw.consecutive(np.eye(3)), "equal": 1}, "consecutive.. is for orderings"),
        ({"what": gw.pairwise(np.eye(4)), "equal": 1}, r"must have the shape \(3, 3\)"),
        ({"what": gw.pairwise([1, 2, 3]), "equal": 1}, "must be a square table"),
    ],
)
def test_bad_conditions(call, message):
    with pytest.raises(gw.InputError, match=message):
        gw.binary_strings(3).where(**call)


def test_sequences(monkeypatch):
    def steps(total, place):
        return ((step, total + step) for step in (300, -2, place))

    expected = sorted(x for x in product((300, -2, 0), (300, -2, 1), (300, -2, 2)) if sum(x) > 0)
    assert_lists(
        gw.sequences(3, 0, steps, lambda total: total > 0), expected, [(0, 0, 0), (0, 1, 2)]
    )
    assert not gw.sequences(2, 0, lambda *_: []) and list(gw.sequences(0, 0, steps)) == [()]
    for choices, message in [
        (lambda s, k: [(1, 0), (1, 1)], r"choices\(0, 0\) gives the entry 1 twice"),
        (lambda s, k: [(0.5, 0)], "not an integer with a hashable state"),
        (lambda s, k: [(0, [])], "not an integer with a hashable state"),
        (lambda s, k: None, "not pairs"),
    ]:
        with pytest.raises(gw.InputError, match=message):
            gw.sequences(2, 0, choices)
    monkeypatch.setattr(rules, "_MOST_STATES", 500)
    with pytest.raises(gw.LimitError, match=r"more than [\d,]+ states; keep in a state only"):
        gw.sequences(30, (), lambda row, _: [(bit, (*row, bit)) for bit in (0, 1)])
