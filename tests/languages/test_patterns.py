import itertools
import math
import pathlib
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import listings, patterns

import graywalk as gw
from graywalk.engine.output.jumps_between import jumps_between

# Pattern, tame, the counts for n = 0..6, and where Algorithm J stops at n = 4 if it fails.
TABLE = [
    ("2+1", False, [1, 2, 4, 8, 16, 32, 64], 7),
    ("+2-1", False, [1, 1, 2, 6, 24, 120, 720], None),
    ("23+1", True, [1, 2, 8, 40, 224, 1344, 8448], None),
    ("213", False, [1, 2, 4, 8, 16, 32, 64], None),
    ("+231", False, [1, 2, 6, 20, 70, 252, 924], None),
    ("-231", False, [1, 2, 6, 20, 70, 252, 924], 7),
    ("2+3-1", False, [1, 2, 4, 10, 34, 154, 874], 24),
    ("-2+31", False, [1, 2, 6, 22, 94, 462, 2606], 24),
    ("23-1", False, [1, 2, 4, 9, 23, 65, 197], 7),
    ("2+31", False, [1, 2, 4, 9, 23, 65, 197], 14),
    ("3142", True, [1, 2, 7, 32, 169, 974, 5947], None),
    ("3412", True, [1, 2, 7, 33, 183, 1118, 7281], None),
    ("+341-2", True, [1, 2, 7, 34, 209, 1546, 13327], None),
]


def assert_agrees_with_the_definitions(n, avoid, signed):
    family = gw.signed_permutations if signed else gw.permutations
    members = patterns.avoiders(n, tuple(avoid), signed)
    assert sorted(family(n, avoid, gray=False)) == sorted(members)
    listing, jumps = patterns.greedy(n, members, signed)
    if len(listing) == len(members):
        code = family(n, avoid)
        assert (list(code), list(code.flips())) == (listing, jumps)
        assert all(code[i] == x and code.index(x) == i for i, x in list(enumerate(listing))[::7])
        return
    assert not all(gw.is_tame(pattern, signed) for pattern in avoid)
    try:
        listing = list(family(n, avoid))
    except gw.NotZigzagError as error:
        assert len(error.witness) == 2
        return
    assert sorted(listing) == sorted(members)
    for x, y in itertools.pairwise(listing):
        assert y in [z for v in range(1, n + 1) for z, _ in patterns.jumps(x, v, members, signed)]


@pytest.mark.parametrize(("pattern", "tame", "counts", "stop"), TABLE)
def test_the_papers_table(pattern, tame, counts, stop):
    assert gw.is_tame(pattern, signed=True) == tame
    codes = [gw.signed_permutations(n, pattern, gray=False) for n in range(7)]
    assert [code.size for code in codes] == counts
    greedy = [
        list(gw.algorithm_j(range(1, n + 1), set(codes[n]).__contains__, True)) for n in range(7)
    ]
    assert len(greedy[4]) == (stop or counts[4])
    assert_agrees_with_the_definitions(4, [pattern], True)
    if stop is None:
        assert [list(gw.signed_permutations(n, pattern)) for n in range(7)] == greedy
    else:
        for n in (4, 12):
            with pytest.raises(gw.NotZigzagError):
                gw.signed_permutations(n, pattern)


def test_the_example_prints_the_table():
    script = pathlib.Path(__file__).parents[2] / "examples" / "pattern_table.py"
    lines = subprocess.check_output([sys.executable, script], text=True).splitlines()[1:]
    words = {True: "yes", False: "no"}
    assert [line.split() for line in lines] == [
        [pattern, words[tame], words[stop is None], *map(str, counts)]
        for pattern, tame, counts, stop in TABLE
    ]


@st.composite
def pattern_texts(draw, signed):
    entries = [str(v) for v in draw(st.permutations(range(1, draw(st.integers(2, 4)) + 1)))]
    i = draw(st.integers(0, len(entries) - 1))
    if signed:
        entries[i] = draw(st.sampled_from(["", "+", "-"])) + entries[i]
    elif i and draw(st.booleans()):
        j = draw(st.integers(0, i - 1))
        entries[j], entries[i] = "[" + entries[j], entries[i] + "]"
    return "".join(entries)


@pytest.mark.parametrize("signed", [False, True])
@settings(max_examples=120)
@given(st.data())
def test_random_sets_of_patterns(signed, data):
    avoid = data.draw(st.lists(pattern_texts(signed), min_size=1, max_size=3))
    assert_agrees_with_the_definitions(data.draw(st.integers(3, 4)) + (not signed), avoid, signed)


@pytest.mark.parametrize("signed", [False, True])
@settings(max_examples=25)
@given(st.data())
def test_random_tame_sets(signed, data):
    tame = pattern_texts(signed).filter(lambda text: gw.is_tame(text, signed))
    avoid = data.draw(st.lists(tame, min_size=1, max_size=2))
    assert_agrees_with_the_definitions(4 if signed else 6, avoid, signed)


@pytest.mark.parametrize("k", [3, 4])
def test_the_vincular_rule_gives_hereditary_zigzag_languages(k):
    for entries, i in itertools.product(itertools.permutations("1234"[:k]), range(k - 1)):
        text = "{}[{}]{}".format(*map("".join, (entries[:i], entries[i : i + 2], entries[i + 2 :])))
        lower, upper = (patterns.avoiders(n, (text,), False) for n in (k, k + 1))
        hereditary = {tuple(v for v in p if v <= k) for p in upper} == lower
        zigzag = all({(k + 1, *p), (*p, k + 1)} <= upper for p in lower)
        assert gw.is_tame(text) == (hereditary and zigzag)


def test_the_exceptional_patterns():
    assert list(gw.signed_permutations(5, "+2-1")) == listings.plain_changes(5)
    strings = gw.signed_permutations(6, "213")
    assert list(map(gw.binary_string, strings)) == listings.reflected(6)
    assert not strings.is_cyclic
    code = gw.signed_permutations(3, "+231")
    assert list(code[:6]) == [(1, 2, 3), (1, 3, 2), (3, 1, 2), (-3, 1, 2), (1, -3, 2), (2, 1, -3)]
    assert (code[-1], code.is_cyclic) == ((-1, 2, 3), True)
    assert [len(list(gw.signed_permutations(n, "13+2"))) for n in (4, 9)] == [70, math.comb(18, 9)]


def test_unsigned_classes():
    assert gw.permutations(6, ["2413", (2, 0, 3, 1)]).size == 394
    assert gw.permutations(6, ["2[41]3", "3[14]2"]).size == 422
    assert (3, 1, 2, 4) not in gw.permutations(4, "312", gray=False)
    assert (3, 1, 2, 4) in gw.permutations(4, (2, 3, 1))
    assert gw.permutations(10, "2 10 1 3 4 5 6 7 8 9").size == math.factorial(10) - 1
    assert not gw.permutations(5, ["123", "321"], gray=False)


def test_a_large_class_streams_without_being_counted():
    code = gw.permutations(200, ["2413", "3142"])
    assert code
    assert list(code[:500]) == list(itertools.islice(code, 500))
    assert list(code[400:500][::-1]) == list(code[:500])[:399:-1]
    assert code.index(code[499]) == 499
    assert next(code.flips()) == gw.Jump(200, -1)


def test_counted_subtrees_agree_with_the_walk():
    code = gw.permutations(10, ["2413", "3142"])
    rows = np.asarray(code)
    for i in range(0, code.size, 9973):
        assert np.array_equal(np.asarray(code[i : i + 3000]), rows[i : i + 3000])
        assert code.index(rows[i]) == i


@pytest.mark.parametrize(
    ("pattern", "signed", "character"),
    [
        ("224", False, 2),
        ("2[41", False, 2),
        ("2+31", False, 2),
        ("21]", False, 3),
        ("13", False, 2),
        ("2x1", True, 2),
        ("21+", True, 3),
        ("[21]", True, 1),
        ("+1-2", True, 3),
        ("", False, 1),
    ],
)
def test_a_malformed_pattern_points_at_the_character(pattern, signed, character):
    with pytest.raises(gw.InputError, match=f"character {character}"):
        gw.is_tame(pattern, signed)


def test_a_users_language():
    code = gw.zigzag(7, lambda p: not patterns.contains(p, "2413"))
    assert list(code) == list(gw.permutations(7, "2413"))
    signed = gw.zigzag(3, lambda p: not patterns.contains(patterns.full(p), "3142"), signed=True)
    assert list(signed) == list(gw.signed_permutations(3, "3142"))


def test_a_language_that_fails_late_stops_at_the_bad_step():
    listed = []
    code = gw.zigzag(8, lambda p: p != (8, 1, 2, 3, 4, 7, 5, 6) and p != (1, 8, 2, 3, 4, 7, 5, 6))
    assert len(list(gw.zigzag(8, lambda p: p != (1, 8, 2, 3, 4, 7, 5, 6)))) == 40319
    with pytest.raises(gw.NotZigzagError) as caught:
        listed.extend(code)
    assert listed[-1] == caught.value.witness[0] == (1, 2, 8, 3, 4, 7, 5, 6)
    with pytest.raises(gw.NotZigzagError):
        np.asarray(code)


def test_a_language_that_is_not_hereditary_or_raises():
    with pytest.raises(gw.NotZigzagError, match="hereditary"):
        gw.zigzag(4, lambda p: p != (2, 1))
    with pytest.raises(ZeroDivisionError):
        list(gw.zigzag(9, lambda p: 1 / (9 - len(p))))


def test_algorithm_j_stops_when_the_direction_is_ambiguous():
    assert list(gw.algorithm_j((1, 3, 2), lambda p: True)) == [(1, 3, 2)]


def test_the_jump_between_any_two_permutations():
    words = list(itertools.permutations(range(1, 6)))
    for x in words:
        expected = {}
        for i, value in enumerate(x):
            rest = x[:i] + x[i + 1 :]
            for j in range(5):
                if j != i and max(rest[min(i, j) : max(i, j)]) < value:
                    expected[(*rest[:j], value, *rest[j:])] = [value, j - i]
        found = jumps_between(np.array([word for y in words for word in (x, y)]), False)[::2]
        assert found.tolist() == [expected.get(y, [0, 0]) for y in words]
