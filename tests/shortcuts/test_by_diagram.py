"""Each shortcut gives what the walk gives, objects included."""

import math
from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from oracles import sums
from oracles.sums import STATISTICS
from sum_cases import CASES, FAMILIES, IDS, KINDS, drawn, rows_of

import graywalk as gw
from graywalk.code.gray_code import family_of
from graywalk.diagrams import automaton, tallies
from graywalk.diagrams.avoiders import _counted
from graywalk.engine import options
from graywalk.searches.questions import one_pass
from graywalk.searches.questions.one_pass import Run

pytestmark = pytest.mark.filterwarnings("ignore:sums of these floats")


def answers(code, function, **how):
    found = [gw.total(code, function, **how), list(gw.distribution(code, function, **how).items())]
    found += [gw.minimum(code, function, **how), gw.largest(code, function, 7, **how)]
    return [*found, gw.find(code, function, **how), list(gw.select(code, function, **how))]


@pytest.fixture
def walks(monkeypatch):
    """Gets an entry for each search that is walked."""
    seen = []

    def results(*call, own=Run.results):
        seen.append(call)
        return own(*call)

    monkeypatch.setattr(Run, "results", results)
    return seen


def assert_as_walked(code, function, walks, **how):
    """Say whether it needed no walk."""
    with options.using(method="walk"):
        expected = answers(code, function, workers=1, on="rows", **how)
    walks.clear()
    with options.using(method="diagram"):
        assert answers(code, function, workers=1, on="rows", **how) == expected
    return not walks


@pytest.mark.parametrize("case", CASES, ids=IDS)
def test_weights(case, walks):
    for kind in KINDS:
        weights, totals = drawn(case, kind)
        is_short = assert_as_walked(case[0], None, walks, weights=weights)
        function = (
            (lambda v: v[0] * v[1] > 1) if kind == "vectors" else (lambda s: min(abs(s - 1), 2) / 3)
        )
        is_short &= assert_as_walked(case[0], function, walks, weights=weights)
        if kind in ("small", "zero", "large", "fractions", "vectors"):
            assert is_short or "[" in repr(case[0]).partition("avoid=[")[2]
            expected = Counter(tuple(s) if kind == "vectors" else s for s in totals.values())
            assert gw.distribution(case[0], None, weights=weights, on="rows") == expected


@pytest.mark.parametrize(
    "code",
    [gw.permutations(6), gw.permutations(7, "231"), gw.signed_permutations(4), FAMILIES[9][0]],
    ids=repr,
)
def test_statistics(code, walks, monkeypatch):
    monkeypatch.setattr(automaton, "_CELLS_AT_ONCE", 500)
    for names in (
        *STATISTICS,
        ("descents", "inversions"),
        ("peaks", "fixed_points", "major_index"),
    ):
        assert assert_as_walked(code, names, walks) or names == "cycles"


@pytest.mark.parametrize("cost", [0, 10**9])
def test_counts_in_arrays_and_in_lists(cost, monkeypatch):
    monkeypatch.setattr(tallies, "_A_DENSE_ARC", cost)
    found = gw.distribution(gw.binary_strings(70), None, weights=[1] * 35 + [-1] * 35)
    assert found == {k - 35: math.comb(70, k) for k in range(71)}


def test_every_statistic_on_all_permutations_of_60():
    n, found = 60, {name: gw.distribution(gw.permutations(60), name) for name in STATISTICS}
    assert {own.total() for own in found.values()} == {math.factorial(n)}
    assert found["descents"][1] == found["excedances"][1] == 2**n - n - 1
    assert found["inversions"][2] == found["major_index"][2] == math.comb(n, 2) - 1
    assert found["cycles"][1] == math.factorial(n - 1) and found["peaks"][0] == 2 ** (n - 1)
    assert found["fixed_points"][0] == sum((-1) ** k * math.perm(n, n - k) for k in range(n + 1))


def test_the_major_index_on_the_avoiders_of_321():
    found = gw.distribution(gw.permutations(25, "321", False), "major_index")
    assert found.total() == math.comb(50, 25) // 26 and (found[0], found[1]) == (1, 24)


def test_a_function_is_called_once_for_each_sum():
    seen = []
    assert (
        gw.total(
            gw.combinations(50, 25), lambda s: seen.append(s) or s == 325, weights=range(1, 51)
        )
        == 1
    )
    assert sorted(seen) == list(range(325, 951))


def test_an_error_for_one_sum_is_left_to_the_walk():
    code, weights = gw.binary_strings(30), [1] * 30
    assert gw.find(code, lambda s: 1 / (s - 30) and s == 2, weights=weights) == code[2]
    with pytest.raises(ZeroDivisionError):
        gw.total(code, lambda s: 1 / s, weights=weights)


def test_a_tour_too_long_to_walk():
    angles = np.random.default_rng(0).permutation(17) * 2 * np.pi / 17
    distances = np.abs(np.subtract.outer(*[np.exp(1j * angles)] * 2))
    length, tour = gw.minimum(
        gw.permutations(range(17)), None, weights=gw.consecutive(distances, True)
    )
    assert (
        length == pytest.approx(34 * np.sin(np.pi / 17)) == distances[tour, np.roll(tour, 1)].sum()
    )
    assert gw.minimum(gw.permutations(16), None, weights=np.zeros((16, 16), int))[0] == 0
    assert gw.minimum(gw.permutations(13), None, weights=np.zeros((13, 13)))[1] == tuple(
        range(1, 14)
    )
    with pytest.raises(gw.LimitError, match="too long to walk, and its diagram was given up"):
        gw.minimum(gw.permutations(50), None, weights=gw.consecutive(np.eye(50, k=2)))


def test_pattern_classes_by_their_states():
    patterns = [p for k in (2, 3, 4) for p in permutations(range(1, k + 1))]
    for own in [
        *([p] for p in patterns),
        *zip(patterns[8:], patterns[::-1]),
        [(2, 5, 3, 1, 4)],
        [(1, 3, 2, 6, 4, 7, 5)],
    ]:
        assert _counted(8, own)[0] == len(list(iter(gw.permutations(8, list(own), False))))


@pytest.mark.parametrize(
    ("code", "of_row"),
    [
        (gw.permutations(140)[10**50 :], sums.around),
        (gw.permutations(70)[10**50 :], sums.before),
        (gw.permutations(12, "2413")[::-1], sums.before),
        (gw.multiset_permutations([0, 1, 2] * 4), sums.before),
        (gw.partial_permutations(9, 3), sums.before),
        (gw.combinations(30, 4), sums.before),
        (gw.product(*[range(3)] * 9), sums.around),
        (gw.binary_strings(70)[2**66 - 99 :], sums.among_ones),
    ],
    ids=range(8),
)
def test_sums_over_pairs_follow_the_changes(code, of_row, monkeypatch):
    monkeypatch.setattr(one_pass, "_BATCH_BYTES", 2_000)
    code, form = code[:400], family_of(code).form
    items = form.width if of_row is sums.among_ones else len(form.values)
    table = np.random.default_rng(0).integers(-99, 99, (items, items)).tolist()
    expected = Counter(of_row(row, table, form.values.start) for row in rows_of(code))
    weights = gw.consecutive(table, True) if of_row is sums.around else gw.pairwise(table)
    assert gw.distribution(code, None, weights=weights, workers=1) == expected


def path_length(row, k, table):
    total = 0
    for j in range(1, k):
        total += table[row[j - 1] + 4, row[j] + 4]
    return total


def whole_length(row, table):
    return path_length(row, len(row), table)


def longest_path(row, k, table):
    return path_length(row, k, table) + 3 * (len(row) - k)


@pytest.mark.parametrize(
    "code", [*(own[0] for own in FAMILIES), gw.signed_permutations(3)], ids=repr
)
def test_branch_and_bound(code):
    for table in (
        np.random.default_rng(0).integers(0, 4, (14, 14)),
        np.random.default_rng(0).random((14, 14)),
    ):
        how = {"args": (table,), "on": "rows"}
        assert gw.smallest(code, whole_length, 9, bound=path_length, **how) == gw.smallest(
            code, whole_length, 9, **how
        )
        assert gw.maximum(code, whole_length, bound=longest_path, **how) == gw.maximum(
            code, whole_length, **how
        )


@pytest.mark.usefixtures("always_compiled")
@pytest.mark.filterwarnings("error")
def test_a_compiled_bound_spares_the_walk():
    table = np.random.default_rng(0).integers(0, 99, (20, 20))
    expected = gw.minimum(gw.permutations(15), None, weights=gw.consecutive(table[5:, 5:]))[0]
    assert (
        gw.minimum(gw.permutations(15), whole_length, args=(table,), bound=path_length)[0]
        == expected
    )


def test_a_wrong_bound():
    with pytest.raises(
        gw.InputError, match=r"bound is wrong: \(.*\) has the value \d+, but a prefix"
    ):
        gw.minimum(gw.permutations(4), lambda p: p[0], bound=lambda p, k: 9)
    with pytest.raises(gw.InputError, match="a bound is NaN"):
        gw.minimum(gw.permutations(4), lambda p: p[0], bound=lambda p, k: math.nan)
    with pytest.raises(gw.InputError, match="bound= needs a whole family"):
        gw.minimum(gw.binary_trees(4), lambda p: p[0], bound=lambda p, k: 0)
