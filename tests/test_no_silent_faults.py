"""Input on which a wrong answer would be easy to miss."""

import math
import re
import threading
import warnings
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graywalk as gw
from graywalk.cli import run

GOLDEN = (1 + math.sqrt(5)) / 2
H3 = np.vstack(
    [np.eye(3)]
    + [np.roll([GOLDEN, s, t / GOLDEN], k) / 2 for s, t, k in product((1, -1), (1, -1), range(3))]
)
D4 = [
    np.eye(4, dtype=int)[[i, j]].T @ (1, s) for i, j in combinations(range(4), 2) for s in (1, -1)
]
SHI = "1,-1,0,0\n1,-1,0,1\n1,0,-1,0\n1,0,-1,1\n0,1,-1,0\n0,1,-1,1\n"


def test_an_inexact_offset_merges_no_distant_hyperplanes():
    assert gw.regions([[1], [1], [1]], [40000, 40001, 1 / 3]).size == 4


@given(
    st.lists(st.tuples(*[st.integers(-2, 2)] * 3).filter(lambda row: any(row[:2])), max_size=6),
    st.tuples(*[st.sampled_from([0, Fraction(1, 3), 1000, Fraction(10**6, 7)])] * 2),
    st.sampled_from([Fraction(1, 3), Fraction(1, 7 * 10**9), Fraction(10**9, 7)]),
)
def test_neither_origin_nor_unit_decides(rows, origin, unit):
    normals = [row[:2] for row in [(1, 0, 0), (1, 0, 1), *rows]]
    offsets = [0, 1, *(row[2] for row in rows)]
    moved = [unit * (b + np.dot(a, origin)) for a, b in zip(normals, offsets)]
    found = gw.regions(normals, list(map(float, moved)), gray=False)
    assert set(found) == set(gw.regions(normals, offsets, gray=False))


@pytest.mark.parametrize("rounded", [H3.round(8), H3.round(5), H3.astype(np.float32)])
def test_short_decimals_near_a_coincidence_warn_and_the_advice_works(rounded):
    with pytest.warns(gw.GraywalkWarning, match="taken as exact") as caught:
        assert gw.regions(rounded, gray=False).size > 120
    advice = float(re.search(r"tolerance=([-0-9.e]+)", str(caught[0].message))[1])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert gw.regions(rounded, gray=False, tolerance=advice).size == 120
        assert gw.regions([[0.25, 1.37], [1, 0.11], [0.5, 0.1]]).size == 6


@pytest.mark.parametrize("verb", ["count", "list", "sample", "check"])
def test_every_verb_warns(saved, capfd, verb):
    path = saved("".join(",".join(f"{x:.8f}" for x in row) + "\n" for row in H3))
    run([verb, "regions", str(path), "--any-order"])
    assert capfd.readouterr().err.count("warning: the decimals are taken as exact") == 1


@pytest.mark.parametrize("code", [gw.triangulations(10), gw.permutations(9)], ids=repr)
def test_two_threads_lose_no_flips(code):
    flips, taken = code.flips(), []

    def drain():
        with suppress(ValueError):
            for flip in flips:
                taken.append(flip)

    threads = [threading.Thread(target=drain) for _ in range(2)]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    assert Counter(taken) == Counter(code.flips())


@pytest.mark.parametrize("items", ["aab", "abab", [[1], [1], 2]])
def test_repeated_items_go_by_the_listing(items):
    whole = gw.permutations(items)
    for code in (whole, whole[1:2], whole[2:], whole[4:0:-1], gw.quotient(whole, "sylvester")):
        listed = list(code)
        assert all((x in code, code.count(x)) == (x in listed, listed.count(x)) for x in whole)
    for refused in (whole.graph, whole.hasse, lambda: whole.index(whole[0])):
        with pytest.raises(gw.InputError, match="repeat"):
            refused()
    assert gw.permutations("a" * 30).count("a" * 30) == math.factorial(30)


def test_a_refusal_is_plain_and_its_way_out_works(saved, capfd, tmp_path):
    shi = ["regions", str(saved(SHI)), "--affine"]
    assert run(["count", *shi]) == run(["list", *shi]) == 1
    counting, listing = capfd.readouterr().err.splitlines()
    assert counting.startswith("graywalk: give --any-order") and "--any-order" in listing
    assert listing.startswith("graywalk: this arrangement is not supersolvable")
    draw = ["draw", *shi, "--any-order", "-o", str(tmp_path / "shi.svg"), "--view"]
    for view in ("hasse", "sphere", "polytope"):
        assert run([*draw, view]) == 2
        assert run([*draw, re.search(r"draw the (\w+) view", capfd.readouterr().err)[1]]) == 0
    d4 = gw.regions(D4, gray=False)
    with pytest.raises(gw.NotSupersolvableError, match=r"Use graph\(\)") as caught:
        d4.hasse()
    assert "gray=False" not in str(caught.value) and len(d4.graph()) == 192


def test_a_zero_normal_with_an_offset_keeps_one_sign():
    code = gw.regions([[0, 0], [1, 0], [0, 1]], [-1, 0, 0])
    assert {x[0] for x in code} == {1} and code.size == 4
    assert gw.draw(code, "fan").axes


def test_messages_name_the_right_thing():
    for avoid in ([2413, 3142], "2413,3142"):
        with pytest.raises(gw.InputError, match="--avoid 2413 --avoid 3142"):
            gw.permutations(5, avoid)
    with pytest.raises(gw.LimitError, match="2,000"):
        gw.triangulations(10**9)
    with pytest.raises(IndexError) as caught:
        gw.permutations(3).part(3, 3)
    assert type(caught.value).__name__ in gw.__all__


def test_different_quotients_have_different_reprs():
    wholes = gw.permutations(4), gw.regions([[1, 0], [0, 1]]), gw.regions([[1, 0], [1, 1]])
    names = [repr(quotient) for whole in wholes for quotient in gw.quotients(whole)]
    assert len(set(names)) == len(names)


def test_a_huge_class_is_refused():
    whole = gw.permutations(12)
    with pytest.raises(gw.LimitError, match="bottom"):
        gw.quotient(whole, identify=[(whole[0], whole[0][::-1])]).members(whole[0])
