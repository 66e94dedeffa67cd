import itertools
import math
from collections import Counter
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graywalk as gw
from graywalk.orders import exchanges


@cache
def eades_mckay(n, s):
    if not 0 < s < n:
        return [tuple(range(s))] * (0 <= s <= n)
    second = [(*c, n - 1) for c in eades_mckay(n - 2, s - 1)[::-1]]
    return eades_mckay(n - 1, s) + second + [(*c, n - 2, n - 1) for c in eades_mckay(n - 2, s - 2)]


def words(items):
    """Insert each kind into the words of the earlier ones, there and back."""
    listing = [()]
    for item, count in Counter(items).items():
        short, longer = len(listing[0]), []
        for turn, word in enumerate(listing):
            for places in eades_mckay(short + count, short)[:: -1 if turn % 2 else 1]:
                at = dict(zip(places, word))
                longer.append(tuple(at.get(k, item) for k in range(short + count)))
        listing = longer
    return listing


@pytest.fixture(params=[0, math.inf], ids=["tiles", "no tiles"])
def _tiles(request, monkeypatch):
    monkeypatch.setattr(exchanges, "_WORTH_TILES", request.param)


def check_indices(code, listing):
    rows = np.asarray(code)
    assert np.array_equal(code.take(range(len(listing))), rows)
    assert code.indices(rows).tolist() == list(range(len(listing)))
    for k in range(0, len(listing), 1 + len(listing) // 7):
        assert (code[k], code.index(listing[k])) == (listing[k], k)
        assert list(code[k::-1]) == listing[k::-1]


def flips_of(code):
    return [tuple(flip) for block in code.flip_blocks(700) for flip in block.tolist()]


@pytest.mark.usefixtures("_tiles")
@pytest.mark.parametrize(
    ("n", "k"), [*itertools.product(range(7), range(8)), (15, 7), (40, 2), (40, 38), (200, 1)]
)
def test_combinations(n, k):
    listing = list(code := gw.combinations(n, k))
    assert listing == [tuple(x + 1 for x in c) for c in eades_mckay(n, k)]
    assert sorted(listing) == list(itertools.combinations(range(1, n + 1), k))
    for part, expected in ((code, listing), (code[-3::-1], listing[-3::-1])):
        steps = [(*{*a} - {*b}, *{*b} - {*a}) for a, b in itertools.pairwise(expected)]
        assert flips_of(part) == list(part.flips()) == steps
    assert all(sum(x != y for x, y in zip(a, b)) == 1 for a, b in itertools.pairwise(listing))
    check_indices(code, listing)


@pytest.mark.usefixtures("_tiles")
@pytest.mark.parametrize(
    "items", ["", "a", "aaa", "abcde", "banana", "aabbbbbbccc", "abbbbaaaaabbba"]
)
def test_multiset_permutations(items):
    listing = list(code := gw.multiset_permutations(items))
    assert listing == words(items)
    assert len({*listing}) * math.prod(
        map(math.factorial, Counter(items).values())
    ) == math.factorial(len(items))
    for part, expected in ((code, listing), (code[-3::-1], listing[-3::-1])):
        pairs = itertools.pairwise(expected)
        steps = [tuple(k for k in range(len(items)) if a[k] != b[k]) for a, b in pairs]
        assert flips_of(part) == list(part.flips()) == steps
    check_indices(code, listing)


@given(st.integers(0, 10**40), st.booleans())
def test_indices_at_any_size(index, of_words):
    code = (
        gw.multiset_permutations("ab" * 80 + "cde" * 70) if of_words else gw.combinations(300, 140)
    )
    first, second = code[index : index + 2]
    assert (code.index(first), code.index(second), code[index + 1]) == (index, index + 1, second)


def test_wide_entries():
    assert list(gw.combinations(40_000, 1)[-2:]) == [(39_999,), (40_000,)]
    code = gw.multiset_permutations(range(200))
    assert list(code[10**9 : 10**9 + 300]) == [code[10**9 + k] for k in range(300)]


@given(st.lists(st.sampled_from([[1], [2], "x"]), max_size=6), st.integers(0, 4))
def test_equal_and_unhashable_items(items, k):
    code, expected = gw.combinations(items, k), list(itertools.combinations(items, k))
    assert sorted(map(repr, code)) == sorted(map(repr, expected))
    for x in expected[:3]:
        assert code.count(x) == code[:].count(x) == expected.count(x)
        if expected.count(x) > 1:
            with pytest.raises(gw.InputError, match="several indices"):
                code.index(x)
    assert ([3],) * max(1, k) not in code
    orderings = set(map(repr, itertools.permutations(items)))
    assert sorted(map(repr, gw.multiset_permutations(items))) == sorted(orderings)


def test_what_is_not_listed():
    assert not any(x in gw.combinations(5, 2) for x in [(2, 1), (1, 1), (0, 1), (1, 6), (1,)])
    assert not any(tuple(x) in gw.multiset_permutations("aab") for x in ["abb", "aac", "ab"])


def test_repeat():
    assert gw.product("ab", range(3), repeat=2) == gw.product("ab", range(3), "ab", range(3))
    assert sorted(gw.product(iter([1, 2]), repeat=2)) == list(itertools.product([1, 2], repeat=2))
    assert list(gw.product("ab", repeat=0)) == [()]


@pytest.mark.parametrize("n", ["abc", 5])
def test_a_length_is_not_taken_for_a_pattern(n):
    with pytest.raises(gw.InputError, match=r"not a length as in itertools.*partial_permutations"):
        gw.permutations(n, 2)


def test_the_command_line(graywalk):
    assert graywalk("list", "combinations", 3, "-k", 2).out == "1 2\n1 3\n2 3\n"
    assert graywalk("index", "multiset-permutations", "aab", "baa").out == "2\n"
    assert "needs -k" in graywalk("count", "combinations", 3).err
    assert "-k does not apply" in graywalk("count", "permutations", 3, "-k", 2).err
    lines = graywalk("sample", "combinations", 9, "-k", 4, "--count", 3).out.splitlines()
    assert [len(line.split()) for line in lines] == [4] * 3
