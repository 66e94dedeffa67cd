"""Classes whose nodes share labels: the walk, the counts, and what is forgotten."""

from itertools import permutations
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles.listings import insertions, zigzag
from oracles.series import has_mesh

import graywalk as gw
from graywalk.engine import SLACK
from graywalk.engine.uneven.generating_tree import GeneratingTree
from graywalk.engine.uneven.rules.patterns.label_walker import LabelWalker
from graywalk.engine.uneven.rules.patterns.occurrences import stages_of
from graywalk.languages.notation import parse_patterns

WINDMILLS = ["2[41]3", "3[41]2", "25314:03,04,13,42,51,52", "41352:01,02,12,43,53,54"]


@st.composite
def hereditary_meshes(draw):
    """A cell of the top row is shaded only in a whole column beside the largest entry."""
    k = draw(st.integers(1, 5))
    pattern = tuple(draw(st.permutations(range(1, k + 1))))
    if draw(st.integers(0, 3)):
        cells = st.tuples(st.integers(0, k), st.integers(0, k - 1))
        return pattern, draw(st.frozensets(cells, max_size=2 * k))
    column = pattern.index(k) + draw(st.integers(0, 1))
    return pattern, frozenset((column, row) for row in range(k + 1))


@settings(max_examples=80)
@given(st.lists(hereditary_meshes(), min_size=1, max_size=3))
def test_objects_order_and_indices(meshes):
    def children(x, value):
        return [p for p in insertions(x, value)[::-1] if not any(has_mesh(p, *m) for m in meshes)]

    expected, code = zigzag(7, children), gw.permutations(7, [gw.Mesh(*m) for m in meshes], False)
    assert list(iter(code)) == expected and code.size == len(expected)
    assert list(reversed(code)) == expected[::-1]
    for i in range(0, len(expected), 97):
        assert code[i] == expected[i] and code.index(expected[i]) == i
    rows = np.array(expected).reshape(-1, 7)
    assert np.array_equal(code.take(range(len(rows))), rows)
    assert code.indices(rows).tolist() == list(range(len(rows)))


@pytest.mark.parametrize("pattern", [(2, 4, 6, 1, 7, 3, 5), (2, 4, 6, 8, 1, 3, 5, 7)])
def test_the_longest_pattern_with_labels_and_the_next(pattern):
    mesh = pattern, {(1, 1), (len(pattern), 3)}
    expected = [p for p in permutations(range(1, 9)) if not has_mesh(p, *mesh)]
    assert sorted(gw.permutations(8, gw.Mesh(*mesh))) == expected


@pytest.mark.parametrize("room", [0, 300, 5000])
@pytest.mark.parametrize("avoid", [["1324"], WINDMILLS], ids=len)
def test_the_walk_does_not_depend_on_how_many_records_are_kept(room, avoid):
    expected, idle = np.asarray(gw.permutations(9, avoid, gray=False)), []
    for _ in range(2):  # the second takes over the first one's records
        walker = LabelWalker(9, stages_of(parse_patterns(avoid, False)), idle, room)
        walker.start()
        out = np.zeros(expected.nbytes + 9 + SLACK, np.uint8)
        assert walker.write_rows(out, len(expected) + 1) == len(expected)
        assert out[: expected.nbytes].tobytes() == expected.tobytes()
        del walker
        assert len(idle) == 1


@pytest.mark.parametrize("most_kept", [0, 20_000, GeneratingTree.most_kept])
def test_the_count_does_not_depend_on_how_many_are_kept(most_kept, monkeypatch):
    monkeypatch.setattr(GeneratingTree, "most_kept", most_kept)
    assert gw.permutations(9, "1324", gray=False).size == 94_776


def test_counts_that_no_walk_reaches():
    n = 30
    baxter = sum(comb(n + 1, k) * comb(n + 1, k + 1) * comb(n + 1, k + 2) for k in range(n))
    code = gw.permutations(n, ["2[41]3", "3[14]2"])
    assert code.size == baxter // ((n + 1) * comb(n + 1, 2))
    assert code.index(code[code.size // 3]) == code.size // 3
    assert gw.permutations(62, "321", gray=False).size == comb(124, 62) // 63
    schroeder = sum(comb(13, k) * comb(13 + k, k) // (k + 1) for k in range(14))
    assert gw.rectangulations(14, only="guillotine").size == schroeder


def test_early_indices_of_a_large_class_need_no_count():
    code = gw.permutations(40, "1342")
    rows = np.asarray(code[100_000:100_050])
    assert code.indices(rows).tolist() == list(range(100_000, 100_050))
    assert code.index(tuple(rows[7])) == 100_007
