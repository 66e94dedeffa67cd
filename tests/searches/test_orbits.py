import itertools
import json
import math
import pickle
import shutil
import subprocess
from fractions import Fraction
from functools import partial
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import symmetry

import graywalk as gw

DIRECTG = shutil.which("directg") or shutil.which("nauty-directg")


def agree(pairs, orbits):
    orbit_of = {x: orbit for orbit in orbits for x in orbit}
    assert len(pairs) == len(orbits) == len({orbit_of[x] for x, _ in pairs})
    assert all(size == len(orbit_of[x]) for x, size in pairs)


def check(code, generators, given):
    maps = [partial(symmetry.moved, images=images, signs=signs) for images, signs in generators]
    found = gw.orbits(code, generators if given else None)
    pairs = [p for rows, sizes in found.blocks() for p in zip(map(tuple, rows.tolist()), sizes)]
    agree(pairs, symmetry.orbits(map(tuple, np.asarray(code).tolist()), maps))
    assert found.size == len(pairs)
    return found


@st.composite
def arrangements(draw):
    """Orbits of a few rows, in another basis and scale, with repeats and perhaps a stray row."""
    size, is_affine = draw(st.integers(1, 4)), draw(st.booleans())
    row = st.tuples(*[st.integers(-1, 2)] * (size + 1))
    signs, rows = draw(st.sampled_from([(1,), (1, -1)])), []
    for *seed, offset in draw(st.lists(row, min_size=1, max_size=2)):
        images = {(s * p[0], *p[1:], offset) for p in permutations(seed) for s in signs}
        rows += sorted(images)[:14]
    rows += draw(st.lists(row, max_size=1))
    rng = np.random.default_rng(draw(st.integers(0, 9)))
    basis = np.triu(rng.integers(-2, 3, (size + 1, size + 1)), 1) + np.eye(size + 1, dtype=int)
    table = rng.permutation(np.array(rows) @ basis * rng.choice([-3, 1, 2], (len(rows), 1)))
    return gw.Arrangement(table[:, :-1], table[:, -1] if is_affine else None, zero_rows="keep")


@settings(max_examples=150)
@given(arrangements(), st.data())
def test_orbits_under_the_whole_group_and_under_subgroups(arrangement, data):
    code, (order, generators) = gw.regions(arrangement, gray=False), arrangement.symmetries
    assert check(code, generators, given=False).group_order == order
    if order < 500:
        group = sorted(symmetry.generated(generators, len(arrangement.normals)))
        some = data.draw(st.lists(st.sampled_from(group), max_size=3))
        found = check(code, some, given=True)
        assert found.group_order == len(symmetry.generated(some, len(arrangement.normals)))


@pytest.mark.parametrize(
    "rows",
    [
        [[1, 0], [0, 1], [1, 1], [1, -1]],  # some mirrors are irrational
        [[1, 2], [2, 1], [1, 3], [3, 1]],  # no line lies on a mirror or across one
        [[1, 0, 0], [0, 2, 0], [1, 1, 5]],
        [[1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1]],
        [[1, 0], [0, 1], [1, 1], [1, 1 + Fraction(1, 10**14)], [1 + Fraction(1, 10**14), 1]],
        [[1, 0], [0, 1], [1, 1], [1, 1 + Fraction(1, 10**8)], [1 + Fraction(1, 10**8), 1]],
        [[np.cos(k * np.pi / 5), np.sin(k * np.pi / 5)] for k in range(5)],
        gw.reflection_group("H3").roots,
        np.array(gw.named_arrangement("resonance", 4).normals)
        @ np.linalg.qr(np.vander([1, 2, 3, 5]))[0],
        np.zeros((0, 2)),
    ],
)
def test_special_positions(rows):
    check(gw.regions(rows, gray=False), gw.Arrangement(rows).symmetries.generators, given=False)


@pytest.mark.parametrize(
    ("name", "n", "count"),
    [
        ("resonance", 5, 28),
        ("resonance", 6, 288),
        ("resonance", 7, 8_320),
        ("threshold", 6, 135),
        ("threshold", 7, 2_470),
        ("threshold", 8, 175_428),
    ],
)
def test_published_orbits(name, n, count):
    code = gw.regions(gw.named_arrangement(name, n), gray=False)
    sizes = np.concatenate([sizes for _, sizes in gw.orbits(code).blocks()])
    assert (len(sizes), sizes.sum()) == (count, code.size)


def test_the_order_is_the_same_for_any_order_of_the_code_and_any_generators():
    arrangement = gw.named_arrangement("threshold", 4)
    pairs = list(gw.orbits(gw.regions(arrangement, gray=False)))
    near = gw.regions(arrangement, gray="near")
    assert list(gw.orbits(near, arrangement.symmetries.generators[::-1])) == pairs
    assert list(pickle.loads(pickle.dumps(gw.orbits(near, arrangement.symmetries)))) == pairs


_PAIRS = list(combinations(range(6), 2))


@settings(max_examples=120)
@given(st.lists(st.sampled_from(_PAIRS + [pair[::-1] for pair in _PAIRS]), max_size=10))
def test_orientations_up_to_isomorphism(edges):
    code = gw.acyclic_orientations(edges, gray=False)
    maps = [
        lambda arcs, image=image: frozenset((image[u], image[v]) for u, v in arcs)
        for image in symmetry.relabellings(code.vertices, edges)
    ]
    pairs = [(frozenset(arcs), size) for arcs, size in gw.orbits(code)]
    agree(pairs, symmetry.orbits(map(frozenset, code), maps))


_SIGNED = [(u, v, s) for u in range(4) for v in range(4) for s in (1, -1) if u != v or s < 0]


@settings(max_examples=120)
@given(st.lists(st.sampled_from(_SIGNED), max_size=7))
def test_signed_orientations_up_to_isomorphism(edges):
    def halves(x):
        return frozenset(frozenset([(u, a), (v, b)]) for (u, v, _), (a, b) in zip(edges, x))

    code = gw.signed_acyclic_orientations(edges, gray=False)
    maps = [
        lambda x, image=image: frozenset(frozenset((image[u], a) for u, a in edge) for edge in x)
        for image in symmetry.relabellings(code.vertices, edges)
    ]
    pairs = [(halves(x), size) for x, size in gw.orbits(code)]
    agree(pairs, symmetry.orbits(map(halves, code), maps))


def test_graphs_take_generators_too():
    code = gw.acyclic_orientations(nx.complete_bipartite_graph(2, 3), gray=False)
    normals = [[(k == v) - (k == u) for k in range(5)] for u, v in code.edges]
    assert check(code, gw.Arrangement(normals).symmetries.generators, given=True).group_order > 12


@pytest.mark.skipif(not DIRECTG, reason="nauty is not installed")
def test_against_nauty():
    graphs = [*nx.graph_atlas_g()[3::9], nx.petersen_graph(), nx.hypercube_graph(3)]
    for graph in [*graphs, nx.disjoint_union_all([nx.cycle_graph(5)] * 3)]:
        text = nx.to_graph6_bytes(graph, header=False)
        lines = subprocess.run([DIRECTG, "-a", "-q"], input=text, capture_output=True).stdout
        assert gw.orbits(gw.acyclic_orientations(graph, False)).size == len(lines.splitlines())


def test_huge_groups():
    ((_, size),) = gw.orbits(gw.acyclic_orientations(nx.complete_graph(25)))
    assert size == math.factorial(25)
    triangles = nx.disjoint_union_all([nx.complete_graph(3)] * 22)
    assert [size for _, size in gw.orbits(gw.acyclic_orientations(triangles))] == [6**22]
    strings = {sum(x): size for x, size in gw.orbits(gw.binary_strings(30))}
    assert strings == {k: math.comb(30, k) for k in range(31)}
    assert [size for _, size in gw.orbits(gw.reflection_group("H4"))] == [14_400]


@pytest.mark.parametrize(
    ("generator", "message"),
    [
        (((1, 0, 2, 3), (1, 1, 1, 1)), "generator 1 is no symmetry: no linear map"),
        (((0, 1, 2, 3), (1, 1, -1, 1)), "generator 1 is no symmetry"),
        (((0, 1, 2, 2), (1, 1, 1, 1)), "generator 1: its images must be"),
        (((0, 1, 2, 3), (1, 1, 0, 1)), "generator 1: it must have 4 signs"),
        ((1, 0, 2, 3), "generator 1 must be a pair"),
    ],
)
def test_the_first_wrong_generator_is_named(generator, message):
    code, negation = gw.regions([[1, 0], [0, 1], [1, 1], [1, 3]]), (range(4), [-1] * 4)
    with pytest.raises(gw.InputError, match=message):
        gw.orbits(code, [negation, generator, "nonsense"])


@pytest.mark.parametrize("root", [3, "sqrt(2)"])
def test_no_change_of_signs_alone_is_a_symmetry_but_negation(root):
    code = gw.regions([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, root, 1]], gray=False)
    for signs in itertools.product([1, -1], repeat=5):
        if len(set(signs)) == 1:
            assert gw.orbits(code, [(range(5), signs)]).size == code.size // (1 + (signs[0] < 0))
        else:
            with pytest.raises(gw.InputError, match="no symmetry"):
                gw.orbits(code, [(range(5), signs)])


def test_copies_must_go_to_copies():
    with pytest.raises(gw.InputError, match="generator 0 is no symmetry: row 1 cannot go to row 1"):
        gw.orbits(gw.regions([[1, 0], [2, 0], [0, 1]]), [((2, 1, 0), (1, 1, 1))])


@pytest.mark.parametrize("ask", [gw.orbits, gw.characteristic_polynomial])
def test_only_whole_codes_of_regions(ask):
    code = gw.regions([[1, 0], [0, 1], [1, 1]])
    part = gw.regions([[1]], gray=False, within=gw.box(0, 1))
    for other in (code[1:], part, gw.permutations(3), gw.quotient(code, identify=[code[1:3]])):
        with pytest.raises(gw.InputError, match="needs"):
            ask(other)


def test_the_command_line(graywalk, saved, tmp_path):
    pairs = list(gw.orbits(gw.regions(gw.named_arrangement("threshold", 3), gray=False)))
    run = partial(graywalk, "list", "regions", "threshold:3", "--up-to-symmetry")
    words = [f"{''.join('-+'[s > 0] for s in x)} {size}" for x, size in pairs]
    assert run().out.splitlines() == words
    assert run("--start", 1, "--limit", 1).out.splitlines() == words[1:2]
    lines = run("--format", "jsonl").out.splitlines()
    assert list(map(json.loads, lines)) == [[list(x), size] for x, size in pairs]
    assert run("--format", "csv", "--labels").out.startswith("0,1,2,3,4,5,6,7,size\n")
    run("-o", "orbits.npy")
    assert np.load(tmp_path / "orbits.npy").tolist() == [[*x, size] for x, size in pairs]
    assert run("--flips").returncode == 2
    square = saved("a b\nb c\nc d\nd a\n")
    assert graywalk("count", "acyclic-orientations", square, "--up-to-symmetry").out == "3\n"
    assert (
        "symmetries: 8\n" in graywalk("check", "acyclic-orientations", square, "--symmetries").out
    )
    facts = json.loads(graywalk("check", "regions", "D4", "--symmetries", "--json").out)
    assert facts["symmetries"] == len(symmetry.generated(facts["generators"], 12)) == 1152
    assert graywalk("count", "permutations", 3, "--up-to-symmetry").returncode == 2
