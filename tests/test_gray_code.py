import collections
import copy
import pickle
import pickletools
from collections.abc import Sequence

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import examples

import graywalk as gw

CODES = [
    gw.permutations(0),
    gw.permutations(1),
    gw.permutations(7),
    gw.permutations("abcd"),
    gw.signed_permutations(4),
    gw.binary_strings(10),
    gw.permutations(6, avoid="231"),
    gw.permutations(6, avoid=["2413", "3142"]),
    gw.permutations(5, avoid="[12]3", gray=False),
    gw.permutations(5, avoid=["123", "4321"], gray=False),
    gw.signed_permutations(4, avoid="13+2"),
    gw.binary_trees(0),
    gw.binary_trees(6),
    gw.two_colored_trees(3),
    gw.triangulations(1),
    gw.triangulations(5),
    gw.symmetric_triangulations(4),
    gw.rectangulations(0),
    gw.rectangulations(5, generic=True),
    gw.permutrees("udnbn"),
    gw.quotient(gw.signed_permutations(0), "boolean"),
    gw.quotient(gw.signed_permutations(4), "cambrian:dud"),
    gw.quotient(gw.permutations("abcde"), "baxter"),
    gw.quotient(gw.regions([]), identify=[]),
    gw.quotient(gw.regions([*examples.FORTY, [0, -2, 0]]), "boolean"),
    gw.regions([]),
    gw.regions([*examples.FORTY, [0, -2, 0]]),
    gw.regions(*examples.ish(3)),
    gw.regions(examples.type_d(4), gray=False),
    gw.acyclic_orientations(nx.complete_graph("abcde")),
    gw.signed_acyclic_orientations([(0, 1, 1), (0, 1, -1), (1, 1, -1), (1, 2, -1)]),
]
ends = st.none() | st.integers(-60, 60) | st.integers(-6000, 6000)
slices = st.builds(slice, ends, ends, st.sampled_from([None, 1, -1]))


@pytest.fixture(params=CODES, ids=repr)
def listed(request):
    """A code, its objects, its rows, and its flips by direction if it has any."""
    code = request.param
    flips = {
        step: [flip for block in code[::step].flip_blocks() for flip in block.tolist()]
        for step in ((1, -1) if "gray=False" not in repr(code) else ())
    }
    return code, list(code), np.asarray(code).tolist(), flips


@given(outer=slices, inner=slices, rows=st.integers(1, 700))
def test_a_slice_behaves_like_a_list(listed, outer, inner, rows):
    code, whole, all_rows, all_flips = listed
    piece, expected = code[outer][inner], whole[outer][inner]
    assert list(piece) == expected
    assert list(reversed(piece)) == expected[::-1]
    assert (len(piece), piece.size, bool(piece)) == (len(expected), len(expected), bool(expected))
    assert list(pickle.loads(pickle.dumps(piece))) == expected
    assert copy.deepcopy(piece) == piece
    blocks = list(piece.blocks(rows))
    assert all(len(block) == rows for block in blocks[:-1])
    assert [r for block in blocks for r in block.tolist()] == all_rows[outer][inner]
    for x in whole[:: 1 + len(whole) // 5]:
        assert (x in piece) == (x in expected) == piece.count(x)
        if x in expected:
            assert piece[piece.index(x)] == piece[piece.index(x) - len(piece)] == x
    if all_flips:
        indices = range(len(whole))[outer][inner]
        flips = all_flips[indices.step]
        wanted = [flips[i if indices.step > 0 else len(whole) - 1 - i] for i in indices[:-1]]
        assert [flip for block in piece.flip_blocks(rows) for flip in block.tolist()] == wanted


@pytest.mark.parametrize("code", CODES, ids=repr)
def test_parts_join_up(code):
    parts = [code.part(k, 7) for k in range(7)]
    assert [x for part in parts for x in part] == list(code)
    assert max(map(len, parts)) - min(map(len, parts)) <= 1


@pytest.mark.parametrize("code", CODES, ids=repr)
def test_strangers_are_not_members(code):
    assert isinstance(code, Sequence)
    for x in (None, 5, (*code[0], 1), [[]] * 4, "zzzz", [0.5] * 7, [1, 1, 1, 1], (0, 1, 2, 3)):
        assert x not in code
    with pytest.raises(ValueError, match="is not in"):
        code.index([9] * 30)


def test_errors_are_those_of_range():
    code = gw.permutations(3)
    for index in (6, -7, 10**5000):
        with pytest.raises(IndexError):
            code[index]
    with pytest.raises(TypeError):
        code[1.0]
    with pytest.raises(OverflowError, match="size"):
        len(gw.permutations(30))
    for bad in (
        lambda: code[::2],
        lambda: code.blocks(0),
        lambda: code.part(3, 3),
        lambda: code.sample(-1),
        lambda: code[:0].sample(1),
        lambda: code.blocks(packed=True),
    ):
        with pytest.raises(gw.InputError):
            bad()
    with pytest.raises(gw.LimitError, match="blocks"):
        np.asarray(gw.permutations(20))
    assert "permutations(2000)" in repr(gw.permutations(2000)[::-1])


def test_tuples_that_the_caller_keeps_never_change():
    code = gw.permutations(7)
    kept = [x for i, x in enumerate(code) if i % 5 == 0]
    assert kept == [code[i] for i in range(0, 5040, 5)]


def test_samples_are_uniform_and_seeded():
    counts = collections.Counter(gw.permutations(3).sample(6000, seed=1))
    assert len(counts) == 6
    assert all(900 < count < 1100 for count in counts.values())
    huge = gw.binary_strings(300)
    assert huge.sample(200, seed=2) == huge.sample(200, seed=2)
    assert (abs(np.mean(huge.sample(200, seed=2), axis=0) - 0.5) < 0.2).all()


def test_flip_graphs():
    assert nx.is_isomorphic(gw.binary_strings(4).graph(), nx.hypercube_graph(4))
    for code, edges in [(gw.permutations(4), 36), (gw.signed_permutations(3), 72)]:
        assert list(code.graph()) == list(code)
        assert code.graph().number_of_edges() == edges
    code = gw.regions(examples.FORTY)
    pairs = {frozenset((x, y)) for x in code for y in code if sum(np.not_equal(x, y)) == 1}
    assert set(map(frozenset, code.graph().edges)) == pairs


def test_a_slice_is_cyclic_when_its_ends_are_neighbours():
    code = gw.binary_strings(3)
    assert [code[:k].is_cyclic for k in range(6)] == [False, False, True, False, True, False]


@pytest.mark.parametrize("code", CODES, ids=repr)
def test_pickles_name_no_inner_module(code):
    words = [word for _, word, _ in pickletools.genops(pickle.dumps(code[1:]))]
    assert not [word for word in words if isinstance(word, str) and word.startswith("graywalk.")]


def test_a_stored_pickle_opens():
    stored = (
        b"c_operator\ngetitem\n(cpkgutil\nresolve_name\n(Vgraywalk:permutations\ntR(I3\ntR"
        b"c__builtin__\nslice\n(I1\nI3\nI1\ntRtR."
    )
    assert list(pickle.loads(stored)) == [(1, 3, 2), (3, 1, 2)]
