import itertools
import json
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from oracles import examples
from scipy.spatial import ConvexHull

import graywalk as gw
from graywalk.polytopes.realisation import realise

A, B = gw.permutations, gw.signed_permutations


def hull(vertices):
    """The facets, as sets of vertices, and the edges, by Qhull."""
    points = np.array(vertices, float)
    points -= points.mean(axis=0)
    left, sizes, _ = np.linalg.svd(points, full_matrices=False)
    points = left[:, sizes > 1e-9 * sizes.max(initial=1)]
    if points.shape[1] < 2:
        return set(), set(itertools.combinations(range(len(points)), 2))
    planes = ConvexHull(points).equations
    on = np.unique(abs(planes[:, :-1] @ points.T + planes[:, -1:]) < 1e-9, axis=0)
    shared = on.T.astype(float) @ on  # in dimension d, an edge lies in at least d - 1 facets
    pairs = np.argwhere(np.triu(shared >= points.shape[1] - 1, 1)).tolist()
    edges = {(i, j) for i, j in pairs if on[on[:, i] & on[:, j]].all(axis=0).sum() == 2}
    return {frozenset(np.flatnonzero(row).tolist()) for row in on}, edges


def assert_skeleton_is_the_flip_graph(code):
    solid, graph, number = gw.polytope(code), code.graph(), {x: i for i, x in enumerate(code)}
    assert len(set(solid.vertices)) == code.size
    assert all(type(x) in (int, Fraction) for point in solid.vertices for x in point)
    facets, edges = hull(solid.vertices)
    assert edges == set(solid.edges) == {tuple(sorted(map(number.get, e))) for e in graph.edges}
    assert [tuple(p) for block in solid.vertex_blocks() for p in block] == list(solid.vertices)
    differences = np.array(solid.vertices, float) - np.array(solid.vertices[0], float)
    assert solid.dimension == (np.linalg.matrix_rank(differences) if differences.size else 0)
    if solid.dimension == 3:
        assert set(map(frozenset, solid.faces)) == facets


def random_quotient(rng, code):
    return gw.quotient(code, identify=rng.sample(list(code.graph().edges), rng.randint(1, 3)))


@pytest.mark.parametrize("code", [A(4), B(2)], ids=repr)
def test_every_quotientope(code):
    for q in gw.quotients(code):
        assert_skeleton_is_the_flip_graph(q)


@pytest.mark.parametrize(("code", "count"), [(B(3), 120), (A(5), 30), (B(4), 6)], ids=repr)
def test_sampled_quotientopes(code, count):
    rng = random.Random(1)
    for _ in range(count):
        assert_skeleton_is_the_flip_graph(random_quotient(rng, code))


@pytest.mark.parametrize(
    "code",
    [
        A(0),
        A(1),
        A("abcd"),
        B(3),
        gw.binary_strings(0),
        gw.binary_strings(4),
        gw.quotient(gw.binary_strings(3), identify=[((0, 0, 0), (0, 1, 0))]),
        gw.regions([*examples.FORTY, [0, "-1/2", 0]]),
        gw.regions(examples.FOUR_PLANES, gray=False),
        gw.acyclic_orientations([(0, 1), (1, 2), (2, 0), (3, 2), (3, 0)]),
        gw.acyclic_orientations([(0, 1), (1, 2), (2, 3), (3, 0)], gray=False),
        gw.signed_acyclic_orientations([(0, 1, 1), (0, 1, -1), (1, 1, -1), (1, 2, -1)]),
        gw.binary_trees(5),
        gw.triangulations(4),
        gw.symmetric_triangulations(4),
        A(5, avoid=["2[41]3", "3[41]2"]),
        gw.rectangulations(5, generic=True),
        gw.permutrees("nudbn"),
    ],
    ids=repr,
)
def test_families(code):
    if "[41]" in repr(code):  # a pattern class's flips are jumps, which are only some of the edges
        assert gw.polytope(code).vertices == gw.polytope(gw.rectangulations(5)).vertices
        assert gw.polytope(code).edges == gw.polytope(gw.rectangulations(5)).edges
    else:
        assert_skeleton_is_the_flip_graph(code)


@pytest.mark.parametrize("seed", range(20))
def test_quotients_of_random_arrangements(seed):
    rng = random.Random(seed)
    blocks = examples.random_blocks(rng, rng.choice([3, 3, 4]), most=10)
    code = gw.regions(examples.scrambled(rng, [row for block in blocks for row in block], seed % 2))
    assert_skeleton_is_the_flip_graph(code)
    assert_skeleton_is_the_flip_graph(random_quotient(rng, code))


@pytest.mark.parametrize(("code", "counts"), [(A(4), (14, 21, 9)), (B(3), (20, 30, 12))], ids=repr)
def test_an_associahedron_is_its_permutahedron_without_some_facets(code, counts):
    outer = gw.polytope(gw.quotient(code, "sylvester"))
    assert (len(outer.vertices), len(outer.edges), len(outer.faces)) == counts
    inner = np.array(gw.polytope(code).vertices)[:, :3]
    planes = ConvexHull(np.array(outer.vertices)[:, :3]).equations
    heights = planes[:, :-1] @ inner.T + planes[:, -1:]
    assert heights.max() < 1e-9 and ((heights > -1e-9).sum(axis=1) >= 4).all()


def test_a_zonotope_is_the_signed_sum_of_the_normals():
    for normals in ([[Fraction(1, 3), 0], [0, 2], [1, 1]], [[10**30, 1], [1, 2**60], [1, 0]]):
        code = gw.regions(normals)
        sums = [tuple(np.array(x, object) @ np.array(normals, object)) for x in code]
        assert list(gw.polytope(code).vertices) == sums
    assert next(gw.polytope(gw.binary_trees(30)).vertex_blocks())[0].tolist() == [*range(1, 31)]
    first = next(gw.polytope(A(20)).vertex_blocks())
    assert first[1].tolist() == [*range(1, 19), 20, 19]


def test_exports():
    solid = gw.polytope(gw.regions([["1/2", 0, 0], [0, 1, 0], [0, 0, 1]]))
    assert pickle.loads(pickle.dumps(solid)).vertices == solid.vertices
    data = json.loads(solid.export())
    assert [tuple(map(Fraction, point)) for point in data["vertices"]] == list(solid.vertices)
    ext = solid.export("ext").splitlines()
    assert ext[:4] == ["V-representation", "begin", "8 4 rational", "1 1/2 1 1"] and ext[11:] == [
        "end"
    ]
    for shape, volume in ((solid, 4), (gw.polytope(A(4)), 32)):
        _, counts, *lines = (line.split() for line in shape.export("off").splitlines())
        points, faces = np.array(lines[: int(counts[0])], float), lines[int(counts[0]) :]
        fans = [[int(f[1]), int(a), int(b)] for f in faces for a, b in itertools.pairwise(f[2:])]
        # The signed volume is right only if every face runs anticlockwise.
        assert np.linalg.det(points[fans]).sum() / 6 == pytest.approx(volume)


def test_refusals():
    for call, error, words in [
        (lambda: gw.polytope(A(3)[1:]), gw.InputError, "slice"),
        (lambda: gw.polytope(gw.regions(*examples.ish(3))), gw.InputError, "cone"),
        (lambda: gw.polytope(gw.two_colored_trees(3)), gw.InputError, "no lattice"),
        (lambda: gw.polytope(A(5)).export("off"), gw.InputError, "dimension 4"),
        (lambda: gw.polytope(A(3)).export("obj"), gw.InputError, "json, off or ext"),
        (lambda: gw.polytope(A(12)).vertices, gw.LimitError, "vertex_blocks"),
    ]:
        with pytest.raises(error, match=words):
            call()


def test_it_says_so_when_no_polytope_is_found():
    # A square whose edges cannot close with positive lengths.
    steps = [(0, 1, (1, 0)), (0, 2, (0, 1)), (1, 3, (0, -1)), (2, 3, (1, 0))]
    covers = [(i, j, tuple(map(Fraction, normal))) for i, j, normal in steps]
    with pytest.raises(gw.NoPolytopeError, match="no polytope was found"):
        realise(covers, [Fraction(0)] * 2)
