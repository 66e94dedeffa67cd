import math
import pickle
from itertools import islice, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles.listings import zigzag

import graywalk as gw


@given(st.lists(st.lists(st.integers(0, 9), max_size=4), max_size=5))
def test_against_the_definition(factors):
    code = gw.product(*factors)
    rows = zigzag(len(factors), lambda x, k: [(*x, i) for i in range(len(factors[k - 1]))])
    objects = [tuple(f[i] for f, i in zip(factors, row)) for row in rows]
    assert list(code) == objects and list(code[::-1]) == objects[::-1]
    assert list(map(tuple, np.asarray(code).tolist())) == rows
    steps = [np.subtract(y, x) for x, y in pairwise(rows)]
    assert list(code.flips()) == [(np.abs(step).argmax(), step.sum()) for step in steps]
    for x in objects[:5]:
        assert (code.count(x), code[2:].count(x)) == (objects.count(x), objects[2:].count(x))
        if objects.count(x) > 1:
            with pytest.raises(gw.InputError, match="several indices"):
                code.index(x)
        else:
            assert code.index(x) == objects.index(x)


def test_the_example():
    assert [a + str(b) for a, b in gw.product("AB", (1, 2, 3))] == [
        "A1",
        "A2",
        "A3",
        "B3",
        "B2",
        "B1",
    ]


@pytest.mark.parametrize("size", [128, 129, 40_000, 2**31, 2**31 + 1, 2**63, 10**30])
def test_factors_of_any_size(size):
    code = gw.product("abc", range(size), gw.binary_strings(1), *[[0]] * 20)
    turn = code[2 * size - 2 : 2 * size + 3]
    expected = [("a", size - 1, (1 - size % 2,)), ("a", size - 1, (size % 2,))]
    expected += [("b", *x[1:]) for x in expected[::-1]] + [("b", size - 2, expected[0][2])]
    assert [x[:3] for x in turn] == expected and list(turn[::-1]) == list(turn)[::-1]
    assert [flip[0] for flip in turn.flips()] == [2, 0, 2, 1]
    assert code.size == 6 * size and list(map(turn.index, turn)) == list(range(5))
    assert turn.indices(turn.take([4, 0])).tolist() == [4, 0] and turn.graph().size() == 5
    assert all(x in code for x in code.sample(5, seed=0))


def test_huge_codes_as_factors():
    one = gw.permutations(30)
    code = gw.product(one, gw.binary_trees(40), one)
    assert code.size == math.factorial(30) ** 2 * math.comb(80, 40) // 41
    assert [x[2] for x in islice(code, 3000)] == list(one[:3000])
    assert code.index(code[10**70]) == 10**70 and pickle.loads(pickle.dumps(code)) == code


def test_what_a_factor_may_be():
    items = [[1], [2]]
    code = gw.product(items, iter("xy"), np.arange(1))
    items.append([3])
    assert code.size == 4 and code.index(([2], "y", 0)) == 2 and ([2], "xy", 0) not in code
    with pytest.raises(TypeError, match="factor 1"):
        gw.product("ab", {1, 2})
