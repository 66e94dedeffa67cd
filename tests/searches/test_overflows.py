"""Compiled integers never wrap: where they would, the answer is still Python's."""

import math
from collections import Counter

import numpy as np
import pytest

import graywalk as gw
from graywalk.searches.jit import loops, overflows
from graywalk.searches.questions.values import FunctionValues

pytestmark = [
    pytest.mark.usefixtures("always_compiled"),
    pytest.mark.filterwarnings("error:.*runs in plain Python", "ignore:.*overflowed"),
]
BIG = 2**62
TABLE = [0, 1, 2, 3, BIG, BIG + 1]


@pytest.fixture(autouse=True)
def unconfirmed(monkeypatch):
    """A confirmation in Python would hide a check that is missing."""
    monkeypatch.setattr(FunctionValues, "confirmed", lambda self, value, row: value)


def product_in_a_loop(p):
    product = 1
    for i in range(len(p)):
        product *= 24_000 * abs(p[i] - i - 1) + 1
    return product >= 10**18


def running_sum(p):
    total = 0
    for _ in range(p[0]):
        for _ in range(4):
            total += 2**59
    return total > 0


def doubled_in_a_cycle(p):
    x = 2**58
    for _ in range(p[0]):
        x = x + x
    return x > 0


def added_in_a_while(p):
    x, left = 0, p[0]
    while left:
        x, left = x + 2**61, left - 1
    return x > 0


def in_a_list(p):
    cells = [1, 1]
    cells[0] = TABLE[p[0]]
    return cells[0] + cells[0] > 0


def twice(row):
    return row[0] + row[0]


def past_the_ends_of_a_range(p):
    for _ in range(-TABLE[p[0]] - 1, TABLE[p[0]] + 1):
        return True
    return False


FUNCTIONS = {
    "a product": product_in_a_loop,
    "a running sum": running_sum,
    "doubling": doubled_in_a_cycle,
    "while": added_in_a_while,
    "a list": in_a_list,
    "range": past_the_ends_of_a_range,
    "+": lambda p: TABLE[p[0]] + TABLE[p[1]] > 0,
    "-": lambda p: -TABLE[p[0]] - TABLE[p[1]] < 0,
    "*": lambda p: p[0] * BIG > 0,
    "<<": lambda p: p[0] << 61 > 0,
    "a fixed power": lambda p: (p[0] * 2**30) ** 2 > 0,
    "pow": lambda p: pow(2, 59 + p[0]) > 0,
    "negation": lambda p: -(-BIG - BIG * (p[0] > 3)) > 0,
    "abs": lambda p: abs(-BIG - BIG * (p[0] > 3)) > 0,
    "//": lambda p: (-BIG - BIG * (p[0] > 3)) // (p[0] * 0 - 1) > 0,
    "sum": lambda p: sum([TABLE[v] for v in p[:2]]) > 0,
    "sum with a start": lambda p: sum(p, start=2**63 - 18 + p[0]) > 0,
    "a helper": lambda p: twice((TABLE[p[0]], 0)) > 0,
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_operation(name):
    code, function = gw.permutations(5), FUNCTIONS[name]
    with pytest.warns(gw.GraywalkWarning, match="overflowed"):
        assert gw.distribution(code, function) == Counter(map(function, code))


def test_only_a_few_objects_go_to_python(monkeypatch):
    def rarely(p):
        return (p[0] == 9 and p[1] == 8 and p[2] == 7 and p[3] == 6) * BIG * 4 + 1

    asked, one_by_one = [], FunctionValues.one_by_one
    monkeypatch.setattr(
        FunctionValues, "one_by_one", lambda *a: asked.append(len(a[1])) or one_by_one(*a)
    )
    assert gw.total(gw.permutations(9), rarely) == math.factorial(9) + 120 * 4 * BIG
    assert sum(asked) < math.factorial(9) / 50


def _scaled(p, table, factor):
    total = 0
    for i in range(len(p)):
        total += int(table[p[i - 1], p[i]]) * factor
    return total


def _through_a_helper(p, table, factor):
    return _scaled(p, table, 1) * factor


@pytest.mark.parametrize("function", [_scaled, _through_a_helper])
def test_larger_args_get_the_checks_that_small_ones_spared(function, monkeypatch):
    code, calls, compiled = gw.permutations(range(4)), [], loops._compiled
    monkeypatch.setattr(loops, "_compiled", lambda *call: calls.append(1) or compiled(*call))
    for scale, factor in ((1, 2), (1000, 1000), (2**58, 1), (1, 2**60), (2**40, 2**40), (1, 2)):
        table = np.arange(16).reshape(4, 4) * scale
        expected = sum(function(p, table, factor) for p in code)
        assert gw.total(code, function, args=(table, factor)) == expected
    assert len(calls) <= 2


def test_arithmetic_that_is_proved_safe_has_no_check(monkeypatch):
    def energy(bits, couplings):
        total = 0
        for j in range(len(bits)):
            for i in range(j):
                total -= couplings[i, j] * (1 - 2 * bits[i]) * (1 - 2 * bits[j])
        return total

    checked = []
    monkeypatch.setattr(overflows, "check", lambda *call: checked.append(call[2]))
    assert gw.total(gw.binary_strings(5), energy, args=(np.full((5, 5), 10**6),)) == 0
    assert not checked


def test_sums_and_updates():
    code, weights = gw.binary_strings(6), [2**k * 10**8 for k in range(6)]
    assert gw.maximum(code, lambda s: s * s, weights=weights) == (63**2 * 10**16, (1,) * 6)

    def power(bits):
        return 1 << 11 * sum(bits)

    def after(bits, k, value):
        return value >> 11 if bits[k] else value << 11

    assert gw.total(code, power, update=after) == (1 + 2**11) ** 6


@pytest.mark.parametrize("nothing", [lambda: -math.inf, lambda: -np.inf])
def test_infinite_values_stay_compiled(nothing, monkeypatch):
    def value(p):
        return nothing() if p[0] > 2 else p[1] / 2

    def whole(p):
        return -math.inf if p[0] > 2 else p[1]

    monkeypatch.delattr(FunctionValues, "one_by_one")
    assert gw.maximum(gw.permutations(6), value)[0] == 3
    assert gw.maximum(gw.permutations(6), whole)[0] == 6
    assert gw.total(gw.permutations(6), value) == -math.inf
