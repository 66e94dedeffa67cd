"""Mesh, barred and tree patterns, alternatives, and the tilings that they pick out."""

from itertools import combinations, permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles.patterns import avoiders, greedy
from oracles.series import has_mesh, has_tree_pattern, is_guillotine
from permuta import Av, BivincularPatt, MeshPatt, Perm, VincularPatt

import graywalk as gw
from graywalk import limits
from graywalk.orders import plans


@st.composite
def meshes(draw):
    pattern = tuple(draw(st.permutations(range(1, draw(st.integers(2, 4)) + 1))))
    cell = st.tuples(*[st.integers(0, len(pattern))] * 2)
    return pattern, draw(st.frozensets(cell, max_size=5))


def check_class(make, n, members, encode=lambda code, x: x):
    """In any order it is the class. As a Gray code it is Algorithm J's listing, or refused."""
    code = make(False)
    assert sorted(encode(code, x) for x in code) == sorted(members) and code.size == len(members)
    assert code.indices(np.asarray(code)).tolist() == list(range(code.size))
    listing, jumps = greedy(n, members, False)
    try:
        code = make(True)
        found = [encode(code, x) for x in code], list(code.flips())
    except gw.NotZigzagError:
        assert len(listing) < len(members)
    else:
        assert sorted(found[0]) == sorted(members)
        assert found == (listing, jumps) or len(listing) < len(members)


@settings(max_examples=120)
@given(st.lists(st.lists(meshes(), min_size=1, max_size=2), min_size=1, max_size=2))
def test_meshes_and_alternatives(clauses):
    texts = ["|".join(str(gw.Mesh(*mesh)) for mesh in clause) for clause in clauses]
    members = {
        p
        for p in permutations(range(1, 6))
        if all(any(not has_mesh(p, *mesh) for mesh in clause) for clause in clauses)
    }
    check_class(lambda gray: gw.permutations(5, texts, gray), 5, members)


@given(meshes())
def test_a_tame_mesh_is_listed_by_algorithm_j(mesh):
    if gw.is_tame(gw.Mesh(*mesh)):
        members = {p for p in permutations(range(1, 7)) if not has_mesh(p, *mesh)}
        assert list(gw.permutations(6, gw.Mesh(*mesh))) == greedy(6, members, False)[0]


@pytest.mark.parametrize(
    "pattern",
    [
        MeshPatt(Perm((1, 2, 0)), [(1, 1), (1, 2)]),
        MeshPatt(Perm((0, 2, 1)), [(0, 3), (2, 2), (3, 0)]),
        VincularPatt(Perm((0, 1, 2)), [0, 2]),
        BivincularPatt(Perm((1, 2, 0)), [1], [1]),
    ],
    ids=str,
)
def test_against_permuta(pattern):
    ours = {tuple(v - 1 for v in p) for p in gw.permutations(6, pattern, gray=False)}
    assert ours == set(map(tuple, Av([pattern]).of_length(6)))


def test_a_bar_means_that_each_occurrence_extends():
    def shape(values):
        return tuple(sorted(values).index(v) + 1 for v in values)

    def extends(p):
        whole = {c[:2] + c[3:] for c in combinations(p, 5) if shape(c) == (2, 5, 3, 1, 4)}
        return all(c in whole for c in combinations(p, 4) if shape(c) == (2, 4, 1, 3))

    members = set(filter(extends, permutations(range(1, 7))))
    check_class(lambda gray: gw.permutations(6, "25~314", gray), 6, members)


def test_known_counts():
    assert gw.permutations(7, "25~314").size == 2958
    assert gw.permutations(5, ["132", "231:11,12"], gray=False).size == 16
    assert (gw.binary_trees(7, "132:10").size, gw.binary_trees(7, "123:11", False).size) == (
        64,
        127,
    )
    tilings = product(("guillotine", "one-sided"), (False, True))
    sizes = [gw.rectangulations(7, generic, only).size for only, generic in tilings]
    assert sizes == [1806, 3494, 1088, 1088]


def test_classes_that_are_not_hereditary_stream(monkeypatch):
    monkeypatch.setattr(limits, "TABLE", limits.TABLE._replace(most=100))
    monkeypatch.setattr(plans, "_TRIAL_SIZE", 50)
    code = gw.permutations(11, "[12]3", gray=False)
    assert code.size == 678_570 and code.index(code[-5]) == code.size - 5  # the Bell number
    # The second pattern is not hereditary, but with the first it rules out nothing more.
    both = ["2413", "[24][13]"]
    assert list(gw.permutations(7, both)) == list(gw.permutations(7, both[0]))


@st.composite
def tree_patterns(draw):
    pattern = draw(st.sampled_from(sorted(avoiders(draw(st.integers(2, 5)), ("231",), False))))
    return pattern, draw(st.tuples(*[st.integers(0, 1)] * (len(pattern) - 1)))


@settings(max_examples=150)
@given(st.lists(tree_patterns(), min_size=1, max_size=2))
def test_tree_patterns(patterns):
    texts = [":".join("".join(map(str, part)) for part in pattern) for pattern in patterns]
    trees = avoiders(7, ("231",), False)
    members = {p for p in trees if not any(has_tree_pattern(p, *one) for one in patterns)}
    check_class(lambda gray: gw.binary_trees(7, texts, gray), 7, members, gw.GrayCode.encode)


def is_one_sided(tiling):
    for axis in (0, 1):
        for at in {r[axis] for r in tiling} - {0}:
            sides = [{r[1 - axis :: 2] for r in tiling if r[axis + k] == at} for k in (0, 2)]
            walls = []
            for low, high in sorted(sides[0]):
                walls.append((walls.pop()[0] if walls and walls[-1][1] == low else low, high))
            if not all(wall in sides[0] | sides[1] for wall in walls):
                return False
    return True


@pytest.mark.parametrize("generic", [False, True])
@pytest.mark.parametrize(
    ("only", "test"), [("guillotine", is_guillotine), ("one-sided", is_one_sided)]
)
def test_tilings(generic, only, test):
    whole, code = gw.rectangulations(7, generic), gw.rectangulations(7, generic, only)
    members = {whole.encode(x): x for x in whole if test(x)}
    listing, jumps = greedy(7, members, False)
    assert list(code) == [members[p] for p in listing] and code.size == len(members)
    assert list(code.flips()) == jumps


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("231:14", "no cell"),
        ("231:1", "no cell"),
        ("~2~31", "one bar"),
        ("231|", "no entries"),
        ("2~31:11", "bar and cells"),
    ],
)
def test_bad_patterns(text, message):
    with pytest.raises(gw.InputError, match=message):
        gw.permutations(4, text)


@pytest.mark.parametrize("text", ["231", "132:1", "132:12", "1[32]"])
def test_bad_tree_patterns(text):
    with pytest.raises(gw.InputError, match="tree pattern"):
        gw.binary_trees(4, text)
