import functools
import math
import sys
from collections import Counter
from itertools import combinations, pairwise

import numpy as np
import pytest
from oracles.listings import apply_flip

import graywalk as gw
from graywalk.engine.uneven import walked_tree

pytestmark = pytest.mark.usefixtures("always_compiled")


def cycles(p):
    orbits = set()
    for start in p:
        orbit = {start}
        while (start := p[start - 1]) not in orbit:
            orbit.add(start)
        orbits.add(min(orbit))
    return len(orbits)


DEFINITIONS = {
    "inversions": lambda p: sum(a > b for a, b in combinations(p, 2)),
    "descents": lambda p: sum(a > b for a, b in pairwise(p)),
    "major_index": lambda p: sum(k for k, (a, b) in enumerate(pairwise(p), 1) if a > b),
    "peaks": lambda p: sum(a < b > c for a, b, c in zip(p, p[1:], p[2:])),
    "excedances": lambda p: sum(v > k for k, v in enumerate(p, 1)),
    "fixed_points": lambda p: sum(v == k for k, v in enumerate(p, 1)),
    "cycles": cycles,
}


@pytest.mark.parametrize("n", [0, 1, 6, 16, 17, 40, 130])
def test_named_statistics(n):
    whole = gw.permutations(n)
    code = whole[whole.size // 3 :][:300]
    expected = Counter(tuple(f(p) for f in DEFINITIONS.values()) for p in code)
    found = gw.distribution(code, tuple(DEFINITIONS))
    assert found == expected and list(found) == sorted(found)


def test_type_b_length_and_descents():
    length, queue = {(1, 2, 3, 4): 0}, [(1, 2, 3, 4)]
    for x in queue:
        for y in {apply_flip(x, i) for i in range(4)} - length.keys():
            length[y] = length[x] + 1
            queue.append(y)
    pairs = [
        (length[x], sum(length[apply_flip(x, i)] < length[x] for i in range(4))) for x in queue
    ]
    assert gw.distribution(gw.signed_permutations(4), ("inversions", "descents")) == Counter(pairs)


@pytest.mark.parametrize("workers", [1, 2, 5])
def test_eulerian_narayana_and_q_numbers(workers):
    def counts(code, name):
        return list(gw.distribution(code, name, workers=workers).values())

    eulerian = [
        sum((-1) ** j * math.comb(10, j) * (k + 1 - j) ** 9 for j in range(k + 1)) for k in range(9)
    ]
    assert counts(gw.permutations(9), "descents") == eulerian
    narayana = [math.comb(12, k) * math.comb(12, k + 1) // 12 for k in range(12)]
    assert counts(gw.permutations(12, "231"), "descents") == narayana
    for code, exponents in [
        (gw.regions(gw.named_arrangement("B5")), (1, 3, 5, 7, 9)),
        (gw.reflection_group("H4"), (1, 11, 19, 29)),
    ]:
        q_numbers = [[1] * (exponent + 1) for exponent in exponents]
        assert counts(code, "distance") == functools.reduce(np.convolve, q_numbers).tolist()


def test_the_shortest_tour_of_12_cities():
    distance = np.random.default_rng(0).integers(1, 1000, (12, 12))

    @functools.cache
    def home_from(city, left):
        legs = (distance[city, to] + home_from(to, left - {to}) for to in left)
        return min(legs, default=distance[city, 0])

    def tour(p):
        total, here = 0, 0
        for city in p:
            total, here = total + distance[here, city], city
        return total + distance[here, 0]

    length, best = gw.minimum(gw.permutations(11), tour)
    assert length == tour(best) == home_from(0, frozenset(range(1, 12)))


@pytest.mark.parametrize("workers", [1, 2, 7])
def test_the_first_object_wins_with_any_number_of_workers(workers):
    code = gw.permutations(9)
    rows = np.asarray(code)
    assert gw.maximum(code, first_entry, workers=workers) == (9, code[rows[:, 0].argmax()])
    assert gw.find(code, ends_with_1_2, workers=workers) == next(filter(ends_with_1_2, code))


def first_entry(p):
    return p[0]


def ends_with_1_2(p):
    return p[-2] == 1 and p[-1] == 2


def test_find_stops_early():
    assert gw.find(gw.permutations(30), lambda p: p[0] == 30) == (30, *range(1, 30))


SHIFT = 0


def shifted(p):
    return p[0] * 100 * p[1] + SHIFT


def test_a_changed_global_is_seen_and_arithmetic_does_not_wrap(monkeypatch):
    for shift in (0, 5):
        monkeypatch.setattr(sys.modules[__name__], "SHIFT", shift)
        assert gw.maximum(gw.permutations(5), shifted)[0] == 2000 + shift


@pytest.mark.parametrize("beyond", [6, -7, 2**40])
def test_an_index_out_of_range_raises(beyond):
    with pytest.raises(IndexError):
        gw.distribution(gw.permutations(6), lambda p: p[beyond * (p[0] == 3)])


def last_but(row, k):
    return row[-1 - k]


def as_a_tuple(p):
    ends = p[:2] if p[0] > 0 else p[-2:]
    chosen = p if p[1] > 0 else (10**12, 2, 3, 4)
    k = abs(p[2]) - 1
    return last_but(p, k), last_but(chosen, k), ends[k % 2], p[np.uint8(k)], int(p < (1, 3, 2, 4))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("code", "function"),
    [
        (gw.signed_permutations(4), as_a_tuple),
        (gw.permutations(40)[:3000], lambda p: p[p[-1] - 2] - p[-p[5]]),
        (gw.permutations(200)[:3000], lambda p: 5 * p[p[-1] - 2] + p[-2]),
        (gw.permutations(7), lambda p: 1022 + p[p[0] - 1] // 3),
    ],
)
def test_a_compiled_row_is_read_as_in_python(code, function):
    assert gw.distribution(code, function) == Counter(map(function, code))


def test_the_warning_about_a_generator_gives_a_way_out():
    with pytest.warns(gw.GraywalkWarning, match="in brackets"):
        assert gw.distribution(gw.permutations(3), lambda p: sum(x for x in p)) == {6: 6}


def test_what_numba_cannot_compile_runs_in_python_with_one_warning():
    with pytest.warns(gw.GraywalkWarning, match="plain Python") as told:
        found = gw.distribution(gw.permutations(6), lambda p: len(Counter(v // 2 for v in p[:2])))
    assert len(told) == 1 and found == {1: 96, 2: 624}


def test_the_verb(graywalk):
    done = graywalk("distribution", "permutations", 3, "--by", "descents", "--by", "inversions")
    assert done.out == "0 0 1\n1 1 2\n1 2 2\n2 3 1\n"
    assert "choose" in graywalk("distribution", "permutations", 3, "--by", "x").err


@pytest.mark.parametrize("code", [gw.permutations(40), gw.binary_trees(60)], ids=repr)
def test_indices_past_64_bits(code):
    at = [k * (code.size // 101) for k in range(100)]
    rows = code.take(at)
    assert list(map(tuple, rows.tolist())) == [code[k] for k in at]
    assert code.indices(rows).tolist() == at


def test_milestones_thin_out(monkeypatch):
    monkeypatch.setattr(walked_tree, "_ROOM", 200)
    code = gw.permutations(8, "1342")
    rows, at = np.asarray(code), np.random.default_rng(0).integers(0, code.size, 500)
    assert np.array_equal(code.take(at), rows[at]) and np.array_equal(code.indices(rows[at]), at)
