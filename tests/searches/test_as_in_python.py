"""A search returns or raises what a plain loop over the listing would."""

import math
import multiprocessing
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graywalk as gw
from graywalk.searches.batches import Batch
from graywalk.searches.questions import values
from graywalk.searches.questions.question import Question
from graywalk.searches.questions.reducers import Tally

pytestmark = pytest.mark.usefixtures("always_compiled")

LIST = [3, 1, 4, 1, 5, 9, 2]
LISTS = [[(i * j) % 5 for j in range(7)] for i in range(7)]
W = np.arange(49).reshape(7, 7) % 11
REAL = np.sin(W)
INT8 = np.array([0, -100, 100, 50, -50, 99, 1], np.int8)
UINT8 = np.array([0, 200, 100, 50, 3, 255, 1], np.uint8)
INT32 = W.astype(np.int32)
FLOAT32 = REAL.astype(np.float32)
TRUTHS = W > 4


def outcome(call):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return call()
        except Exception as error:
            return type(error)


def assert_as_in_python(code, function, **options):
    loops = {
        gw.distribution: lambda: Counter(map(function, code)),
        gw.maximum: lambda: max(((function(x), x) for x in code), key=lambda pair: pair[0]),
        gw.find: lambda: next(filter(function, code), None),
    }
    for search, loop in loops.items():
        assert outcome(lambda s=search: s(code, function, **options)) == outcome(loop)


@pytest.fixture
def unconfirmed(monkeypatch):
    """Leave the audit and the guards on their own."""
    monkeypatch.setattr(values.FunctionValues, "confirmed", lambda self, value, row: value)


def unset_on_some_rows(p):
    if p[0] < 6:
        x = p[1]
    return x


def unset_after_a_loop(p):
    for i in range(6 - p[0]):  # noqa: B007
        pass
    return i


def deleted(p):
    x = p[0]
    if x == 6:
        del x
    return x


def float_into_a_list(p):
    cells = [0, 0]
    cells[p[0] // 6] = 0.5
    return cells[1]


def two_into_bools(p):
    cells = [False, False]
    cells[p[0] // 6] = 2
    return cells[1]


def past_a_list(p):
    cells = [1, 2, 3, 4, 5, 6]
    cells[p[1] - 1] = 0
    return cells[p[0]]


def integer_held_as_a_float(p):
    x = 2**30 + 1 if p[0] == 6 else 0.5
    return x * x % 4


def changes_its_row(p):
    part = p[: p[0]]
    part[0] = 9
    return part[0]


def catches(p):
    try:
        return 1 << 64 + p[0] >> 65
    except Exception:
        return -1


def sums_narrow_integers(p):
    total = 0
    for v in p[:3]:
        total += INT8[v]
    return total


def half(x):
    return math.log(x) / 2


DIFFER_IN_NUMBA = [
    lambda p: sum(p[: p[0]] + p[-1:]),
    lambda p: len(p[: p[0]] + p[p[0] + 1 :]),
    lambda p: len(p[: p[0]] * 2),
    lambda p: p[: p[0]] == p[: p[1]],
    lambda p: 1 if p[: p[0] - 1] else 0,
    lambda p: sum(LIST + LIST) + p[0],
    lambda p: len(LISTS[p[0]] * 2),
    lambda p: LISTS[p[0]] == LISTS[p[1]],
    lambda p: LISTS[p[0], p[1]],
    lambda p: LIST.sum() + p[0],
    lambda p: 2**53 + 1 if p[0] == 6 else 0.5,
    lambda p: max(2**53 + p[0], 0.5),
    lambda p: 2**53 + p[0] == 2.0**53 + 4,
    lambda p: math.log(6 - p[0]),
    lambda p: half(6 - p[0]),
    lambda p: math.sqrt(5 - p[0]),
    lambda p: math.exp(120 * p[0]) > 1,
    lambda p: (5.0 - p[0]) ** 0.5 != 0,
    lambda p: int(4.0 ** (6 * p[0])) % 7,
    lambda p: math.floor(2**60 + p[0]) % 7,
    lambda p: 1 << (5 - p[0]),
    lambda p: 64 >> (5 - p[0]),
    lambda p: 1000 >> (60 + p[0]),
    lambda p: 2 ** (5 - p[0]),
    lambda p: ~(p[0] == 6),
    lambda p: W.flat[9 * p[0]],
    lambda p: W[p[0] + 1, 0],
    lambda p: W[0][np.array([p[0] + 1])].sum(),
    lambda p: W[p[0], 0] // (6 - p[0]),
    lambda p: TRUTHS[p[0], 1] + TRUTHS[p[1], 2],
    lambda p: INT8[p[0]] + INT8[p[1]],
    lambda p: UINT8[p[0]] - UINT8[p[1]],
    lambda p: INT8[p[0]] + 200 * (p[0] == 6),
    lambda p: FLOAT32[p[0], 1] * 0.1,
    lambda p: round(p[0] * 0.445, 2),
    lambda p: next(iter({8 * v - 3 for v in p[:3]})),
    unset_on_some_rows,
    unset_after_a_loop,
    deleted,
    float_into_a_list,
    two_into_bools,
    past_a_list,
    integer_held_as_a_float,
    changes_its_row,
    catches,
    sums_narrow_integers,
]


@pytest.mark.parametrize("function", DIFFER_IN_NUMBA)
def test_what_numba_takes_differently(function, unconfirmed):
    assert_as_in_python(gw.permutations(6), function)


def tour(p):
    total, best = 0, math.inf
    for i in range(len(p)):
        total += REAL[p[i - 1], p[i]]
        best = min(best, LISTS[p[i]][i])
    return total + best


def cycles(p):
    seen, count = [False] * len(p), 0
    for start in range(len(p)):
        count += not seen[start]
        while not seen[start]:
            seen[start], start = True, p[start] - 1
    return count


def place_of_the_largest(p):
    for i, v in enumerate(p):  # noqa: B007
        if v == 6:
            break
    return i


def with_a_stack(p):
    stack, last = [0], None
    for v in p:
        while stack[-1] > v:
            last = stack.pop()
        stack.append(v)
    return len(stack) if last is None else last


def with_an_array(p):
    counts = np.zeros(7, np.int64)
    for i, v in enumerate(p):
        counts[abs(v - i)] += 1
    return (counts * W[1]).max()


def gcd(a, b):
    return a if b == 0 else gcd(b, a % b)


@numba.njit
def own_compiled(x):
    return x * x


COMPILE = [
    sum,
    tour,
    cycles,
    place_of_the_largest,
    with_a_stack,
    with_an_array,
    lambda p: INT8[p[0]],
    lambda p: UINT8[p[0]],
    lambda p: int(INT8[p[0]]) * 1000,
    lambda p: sum([INT32[a, b] for a, b in zip(p, p[1:])]),  # noqa: RUF007
    lambda p: sum([TRUTHS[p[i], i] for i in range(6)]),
    lambda p: sum(p[: p[0]]) + max(LIST[p[1] - 1 :]),
    lambda p: (p[0] > p[1]) + (p[1] > p[2]),
    lambda p: (p[0] in LIST, sorted([p[1], p[2]])[0]),
    lambda p: (-1) ** p[0] * math.log(p[1]) + 2 ** p[2] / 3,
    lambda p: len(set([v // 2 for v in p[:3]])),  # noqa: C403
    lambda p: np.sum(np.array([v * v for v in p]) * W[0, :6]),
    lambda p: gcd(6 * p[0], 4 * p[1]) + own_compiled(p[2]),
    numba.njit(lambda p: p[0] * p[1]),
]


@pytest.mark.parametrize("function", COMPILE)
def test_ordinary_functions_are_compiled_and_stay_so(function):
    code = gw.permutations(6)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        question = Question(code, function, None, 1, None, (), None, None)
        question.answer("", Tally, len)
        assert question.values.at_once(Batch(rows := np.asarray(code), rows)) is not None
    assert_as_in_python(code, function)


def expressions():
    leaves = st.sampled_from(
        "p[0] p[1] p[-1] 0 1 -2 5 0.5 True p[:p[0]] p[1:3] LIST LISTS[p[1]] W[p[0],2] INT8[p[0]] "
        "TRUTHS[p[1],3] (p[0]-5) (p[1]>2)".split()
    )
    operators = st.sampled_from("+ - * // % / == < and or & >> in".split())
    functions = st.sampled_from("abs len sum max int bool round math.sqrt math.log - ~ not".split())

    def extend(inner):
        return st.one_of(
            st.builds("({} {} {})".format, inner, operators, inner),
            st.builds("({}({}))".format, functions, inner),
            st.builds("({} if {} else {})".format, inner, inner, inner),
            st.builds("{}[{}]".format, st.sampled_from(["p", "LIST", "W[1]", "[1, p[0]]"]), inner),
        )

    return st.recursive(leaves, extend, max_leaves=5)


@settings(max_examples=120)
@given(expressions())
def test_generated_functions(expression):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SyntaxWarning)
        function = eval(f"lambda p: {expression}")  # the test's own text
    assert_as_in_python(gw.permutations(5), function)


def test_a_value_that_overflows_late_is_caught_and_python_takes_over():
    def grows(p):
        return p[0] ** 25

    with pytest.warns(gw.GraywalkWarning, match="overflowed"):
        found = gw.distribution(gw.permutations(7), grows)
    assert found == {v**25: 720 for v in range(1, 8)}


@pytest.mark.parametrize("base", [2, -2, 3, 10])
def test_a_power_with_a_variable_exponent_does_not_wrap(base):
    def power(p, base):
        return base ** (11 * p[0] + p[1])

    code = gw.permutations(7)
    assert gw.total(code, power, args=(base,)) == sum(power(p, base) for p in code)


def fails_twice(p):
    if p[0] == 9 and p[1] == 8:
        return p[20]
    return 1 // (p[0] != 2)


def true_before_it_fails(p):
    return p[0] == 3 or 1 // (p[0] != 2) == 5


@pytest.mark.parametrize("workers", [1, 5])
@pytest.mark.parametrize("function", [fails_twice, true_before_it_fails])
def test_the_first_error_in_the_listing_wins(function, workers):
    assert_as_in_python(gw.permutations(9)[::-1], function, workers=workers)


def test_any_value_can_be_tallied_and_state_is_kept_in_order():
    seen = []

    def remembers(p):
        seen.append(p)
        return "".join(map(str, p[:1]))

    with pytest.warns(gw.GraywalkWarning, match="plain Python"):
        assert gw.distribution(gw.permutations(8), remembers) == dict.fromkeys("12345678", 5040)
    assert seen == list(gw.permutations(8))


SHIFT = 0


def shift():
    return SHIFT


def shifted(p):
    return p[0] + shift()


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_of_processes_sees_a_changed_global(method, monkeypatch):
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        for new in (10, 20):
            monkeypatch.setattr(sys.modules[__name__], "SHIFT", new)
            found = gw.distribution(gw.permutations(3), shifted, pool)
            assert found == {new + 1: 2, new + 2: 2, new + 3: 2}


def first_two(p):
    return p[0] + p[1]


WITH_ITEMS = [
    gw.product([5, 1], [7, 3, 4]),
    gw.product([0.5, 1.5], range(2, 5)),
    gw.permutations([30, 10, 20]),
    gw.permutations([0.5, 0.25, 2.0]),
    gw.permutations("cab"),
    gw.hypergraph_orientations([(5, 6), (6, 7)]),
]


@pytest.mark.parametrize("code", WITH_ITEMS, ids=repr)
def test_rows_or_objects(code):
    assert_as_in_python(code, first_two, on="objects")
    of_rows = Counter(map(first_two, np.asarray(code).tolist()))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert gw.distribution(code, first_two, on="rows") == of_rows
    with pytest.warns(gw.GraywalkWarning, match='on="objects"'):
        assert gw.distribution(code, first_two) == of_rows


@pytest.mark.filterwarnings("error")
def test_no_warning_where_items_are_their_positions_and_numbers_are_compiled():
    assert gw.maximum(gw.product(range(3), [0, 1]), first_two) == (3, (2, 1))
    assert gw.maximum(gw.permutations(range(3)), first_two)[0] == 3
    assert gw.maximum(gw.product([5, 1], [7, 3]), first_two, on="objects") == (12, (5, 7))
    assert gw.maximum(gw.permutations([0.5, 2.0, 1.0]), first_two, on="objects")[0] == 3.0


def test_named_statistics_on_items():
    code = gw.permutations([30, 10, 20])
    assert gw.minimum(code, "inversions", on="objects") == (0, (10, 20, 30))
    with pytest.warns(gw.GraywalkWarning, match="positions"):
        assert gw.minimum(code, "inversions") == (0, (30, 10, 20))
    with pytest.raises(gw.InputError, match="distinct"):
        gw.minimum(gw.permutations("aab"), "inversions", on="objects")
    with pytest.raises(gw.InputError, match="on must be"):
        gw.minimum(code, "inversions", on="items")
