import itertools
import math
import pickle
import random
from functools import cache

import networkx as nx
import numpy as np
import pytest
from oracles import examples
from oracles.lattices import Lattice, differences, inversions, rewriting_classes

import graywalk as gw

A, B = gw.permutations, gw.signed_permutations


@cache
def lattice_of(code):
    words = "permutations" in repr(code)
    return Lattice(code, inversions if words else differences(code[0]))


def assert_is_the_quotient(q, code, least):
    lattice = lattice_of(code)
    classes, covers = lattice.classes(least), set(lattice.covers(least))
    listing = list(q)
    assert sorted(listing) == sorted(classes) and listing[0] == code[0]
    # The zigzag order: a cover each step, and a new class across the highest block that has one.
    assert all((x, y) in covers or (y, x) in covers for x, y in itertools.pairwise(listing))
    assert q.is_cyclic == ((listing[0], listing[-1]) in covers)
    assert set(q.hasse().edges) == covers
    assert [q[i] for i in range(q.size)] == listing == list(reversed(q))[::-1]
    assert list(map(q.index, listing)) == list(range(q.size))
    for bottom, members in classes.items():
        x = members[len(members) // 2]
        assert (q.bottom(x), q.top(x), x in q) == (bottom, members[-1], x == bottom)
        assert sorted(q.members(x)) == sorted(members)
    for flip, x, y in zip(q.flips(), listing, listing[1:], strict=False):
        if isinstance(flip, gw.Jump):
            words = map(gw.full_notation, (x, y)) if "signed" in repr(code) else (x, y)
            before, after = ([v for v in z if v <= flip.value].index(flip.value) for z in words)
            assert after - before == flip.steps
            small = [[v for v in z if abs(v) <= flip.value] for z in (x, y)]
            assert small[0] != small[1]
            assert [v for v in x if abs(v) < flip.value] == [v for v in y if abs(v) < flip.value]
        else:
            low, high = (x, y) if (x, y) in covers else (y, x)
            assert any(differences(z)(high) == {flip} for z in classes[low])
    assert len(list(q.flips())) == len(listing) - 1
    assert pickle.loads(pickle.dumps(q)) == q


def random_pairs(rng, code):
    lattice = lattice_of(code)
    edges = lattice.covers(range(code.size))
    if rng.random() < 0.3:
        x = rng.choice(lattice.objects)
        near = sorted(code, key=lambda y: len(differences(x)(y)) + 3 * rng.random())
        return [(x, near[min(len(near) - 1, rng.randint(1, 5))])]
    return rng.sample(edges, min(len(edges), rng.randint(1, 3)))


def assert_random_quotients(code, rng, count):
    for _ in range(count):
        pairs = random_pairs(rng, code)
        q = gw.quotient(code, identify=pairs)
        assert_is_the_quotient(q, code, lattice_of(code).congruence(pairs))
        assert gw.quotient(code, key=q.bottom) == q


@pytest.mark.parametrize(("code", "count"), [(A(3), 7), (A(4), 60), (B(2), 19)], ids=repr)
def test_every_congruence(code, count):
    congruences = lattice_of(code).congruences()
    made = [gw.quotient(code, identify=pairs) for pairs in congruences.values()]
    for q, least in zip(made, congruences):
        assert_is_the_quotient(q, code, least)
        assert gw.quotient(code, arcs=q.arcs) == gw.quotient(code, arcs=q.contracted_arcs()) == q
    listed = list(gw.quotients(code))
    assert len(made) == len(listed) == count and set(made) == set(listed)


@pytest.mark.parametrize(("code", "count"), [(A(5), 15), (B(3), 60)], ids=repr)
def test_sampled_congruences(code, count):
    assert_random_quotients(code, random.Random(1), count)


@pytest.mark.parametrize("seed", range(25))
def test_random_arrangements(seed):
    rng = random.Random(seed)
    blocks = examples.random_blocks(rng, rng.choice([3, 3, 4]), most=10)
    rows = examples.scrambled(rng, [row for block in blocks for row in block])
    assert_random_quotients(gw.regions(rows), rng, 3)


@pytest.mark.parametrize("seed", range(10))
def test_random_graphs(seed):
    rng = random.Random(seed)
    assert_random_quotients(gw.acyclic_orientations(examples.random_chordal(rng, 6, 3)), rng, 2)
    edges = [(u, v, s) for v in range(3) for u in range(v + 1) for s in (1, -1) if u < v or s < 0]
    signed = gw.signed_acyclic_orientations(rng.sample(edges, 7), gray=False)
    try:
        assert_random_quotients(gw.signed_acyclic_orientations(signed.edges), rng, 2)
    except gw.NotSupersolvableError:
        assert_random_quotients(gw.signed_acyclic_orientations(edges), rng, 2)


@pytest.mark.parametrize("code", [gw.binary_strings(4), gw.regions(*examples.ish(3))], ids=repr)
def test_strings_and_affine_regions(code):
    assert_random_quotients(code, random.Random(2), 12)


@pytest.mark.parametrize(
    ("words", "normals"), [(A(6), examples.type_a(6)), (B(4), examples.type_b(4))]
)
def test_arcs_agree_with_tables(words, normals):
    """The same listing, once without a lattice and once from the arrangement's geometry."""
    n, rng = len(words[0]), random.Random(3)

    def signs(x):
        point = {abs(v): i if v > 0 else -i for i, v in enumerate(x, 1)}
        return tuple(np.sign(np.array(normals) @ [point[v] for v in range(1, n + 1)]).tolist())

    # The first row of a block decides the base region, so that is the identity's.
    regions = gw.regions(normals)
    assert list(map(signs, words)) == list(regions)
    edges = list(words.graph().edges)
    for _ in range(150):
        pairs = rng.sample(edges, rng.randint(1, 4))
        as_regions = gw.quotient(regions, identify=[map(signs, pair) for pair in pairs])
        q = gw.quotient(words, identify=pairs)
        assert list(map(signs, q)) == list(as_regions) and q.size == as_regions.size


def test_numbers_of_congruences():
    for code, arcs in ((A(7), 2**7 - 8), (B(5), 3**5 - 6)):
        everything = gw.quotient(code, identify=code.graph().edges(code[0]))
        assert len(set(everything.contracted_arcs())) == arcs
    for code, count in [(A(5), 3444), (B(3), 8368), (gw.regions(examples.FORTY), 1109), (A(0), 1)]:
        assert len(set(gw.quotients(code))) == sum(1 for _ in gw.quotients(code)) == count
    closing = [q.is_cyclic for q in gw.quotients(A(4)) if q.size > 2]
    assert (len(closing), sum(closing)) == (56, 38)
    assert sum(1 for _ in gw.quotients(gw.quotient(A(5), "sylvester"))) == 42
    assert len(set(itertools.islice(gw.quotients(B(30)), 20))) == 20


@pytest.mark.parametrize(
    ("x", "y", "size"), [("2314", "2134", 18), ("2413", "2143", 23), ("1234", "1324", 4)]
)
def test_one_pair_in_s4(x, y, size):
    assert gw.quotient(A(4), identify=[(map(int, x), map(int, y))]).size == size
    letters = gw.quotient(A("1234"), identify=[(x, y)])
    assert len(list(letters)) == size and letters.bottom(x) == letters.bottom(y) in letters


@pytest.mark.parametrize("n", range(6))
def test_names(n):
    assert list(gw.quotient(A(n), "sylvester")) == list(A(n, avoid="231"))
    assert list(gw.quotient(B(n), "sylvester")) == list(B(n, avoid="+231"))
    assert list(gw.quotient(B(n), "sylvester").flips()) == list(B(n, avoid="+231").flips())
    assert list(gw.quotient(A(n + 2), "baxter")) == list(A(n + 2, avoid=["2[41]3", "3[41]2"]))
    generic = ["3[51]24", "3[51]42", "24[51]3", "42[51]3"]
    assert list(gw.quotient(A(n + 2), "generic-rectangulations")) == list(A(n + 2, avoid=generic))
    for code in (A(n + 1), B(n), gw.binary_strings(n)):
        cube = gw.quotient(code, "boolean").graph()
        assert nx.is_isomorphic(cube, gw.binary_strings(n).graph())


def test_the_type_b_tamari_lattice():
    q = gw.quotient(B(3), "sylvester")
    assert (q.size, q.hasse().number_of_edges()) == (20, 30)
    assert {frozenset(q.members(x)) for x in q} == rewriting_classes(
        list(B(3)), (1, 2, 3), (), True
    )
    assert gw.quotient(gw.regions(examples.FORTY), "boolean").size == 8


@pytest.mark.parametrize("orientation", list(map("".join, itertools.product("ud", repeat=3))))
def test_cambrian_congruences(orientation):
    for code, first, size in ((A(5), 2, 42), (B(4), 1, 70)):
        q = gw.quotient(code, f"cambrian:{orientation}")
        up, down = ([v for v, c in enumerate(orientation, first) if c == way] for way in "ud")
        classes = rewriting_classes(list(code), up, down, signed=first == 1)
        assert {frozenset(q.members(x)) for x in q} == classes and q.size == size


@pytest.mark.parametrize("code", [A(4), B(3), gw.regions(examples.FORTY)], ids=repr)
def test_join_meet_and_order(code):
    lattice = lattice_of(code)
    least = lattice.congruence(random_pairs(random.Random(5), code))
    q = gw.quotient(code, key=lambda x: least[lattice.number[x]])
    assert set(code.hasse().edges) == set(lattice.covers(range(code.size)))
    for (i, x), (j, y) in itertools.product(enumerate(lattice.objects), repeat=2):
        join, meet = lattice.join[i, j], lattice.meet[i, j]
        assert (code.join(x, y), code.meet(x, y)) == (lattice.objects[join], lattice.objects[meet])
        assert q.join(x, y) == lattice.objects[least[join]]
        assert q.meet(x, y) == lattice.objects[least[meet]]
        assert (code.leq(x, y), q.leq(x, y)) == (lattice.leq[i, j], least[join] == least[j])


@pytest.mark.parametrize("code", [A(4), B(2), gw.regions(examples.FORTY)], ids=repr)
def test_a_key_is_refused_with_a_true_witness(code):
    rng, lattice = random.Random(6), lattice_of(code)
    for _ in range(80):
        keys = dict(zip(lattice.objects, lattice.congruence(random_pairs(rng, code))))
        x, y = rng.sample(lattice.objects, 2)
        moved = [z for z in keys if keys[z] == keys[x]] if rng.random() < 0.5 else [x]
        keys |= dict.fromkeys(moved, rng.choice([keys[y], "new"]))
        if lattice.is_congruence(keys.get):
            assert gw.quotient(code, key=keys.get).size == len(set(keys.values()))
            continue
        with pytest.raises(gw.InputError, match="no congruence") as caught:
            gw.quotient(code, key=keys.get)
        x, y, z = caught.value.witness
        operation = code.join if "joins" in str(caught.value) else code.meet
        assert keys[x] == keys[y] and keys[operation(x, z)] != keys[operation(y, z)]


def test_large_quotients_need_no_lattice():
    for code in (A(16), B(10)):
        i = code.size // 3
        q = gw.quotient(code, identify=[(code[i], code[i + 1])])
        assert q.bottom(code[i]) == q.bottom(code[i + 1])
        assert all(x in q for x in q[:50]) and q[0] == code[0]
    tamari = gw.quotient(A(40), "sylvester")
    assert tamari.size == math.comb(80, 40) // 41
    assert list(tamari[10**20 :][:9]) == list(A(40, avoid="231")[10**20 :][:9])
    assert gw.quotient(B(20), "cambrian:" + "udd" * 6 + "u").size == math.comb(40, 20)
    assert list(gw.quotient(A(130), "sylvester")[:300]) == list(A(130, avoid="231")[:300])


def test_a_million_regions():
    code = gw.acyclic_orientations([(0, 1), *((u, v) for v in range(2, 14) for u in (0, v - 1))])
    q = gw.quotient(code, identify=[(code[1], code[2])])
    assert code.size > 10**6 and q.size == code.size // 6 * 5 and q[q.index(q[-1])] == q[-1]
    packed = np.concatenate(list(q.blocks(packed=True)))
    assert (packed == np.packbits(np.asarray(q) < 0, axis=1, bitorder="little")).all()


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: gw.quotient(A(3), identify=[((1, 2, 3), (1, 2, 4))]), gw.InputError, "is not in"),
        (lambda: gw.quotient(A(3), identify=[(1, 2, 3), (1, 3, 2)]), gw.InputError, "pairs"),
        (lambda: gw.quotient(A(3)[1:], "boolean"), gw.InputError, "slice"),
        (lambda: gw.quotients(A(3)[::-1]), gw.InputError, "slice"),
        (lambda: gw.quotient(gw.binary_trees(3), "boolean"), gw.InputError, "no lattice"),
        (lambda: gw.quotient(B(3), "baxter"), gw.InputError, "the names are"),
        (lambda: gw.quotient(A(4), "cambrian:u"), gw.InputError, "2 letters"),
        (lambda: gw.quotient(A(3)), gw.InputError, "say which"),
        (lambda: gw.quotient(A(3), "boolean", key=len), gw.InputError, "by itself"),
        (lambda: gw.quotient(A(3), arcs=[(1, 4)]), gw.InputError, "no arc"),
        (lambda: gw.quotient(B(3), arcs=[(-2, 2, (1, -1))]), gw.InputError, "no signed"),
        (lambda: gw.quotient(A(12), key=len), gw.LimitError, "2,000,000"),
        (lambda: gw.quotient(gw.binary_strings(40), "boolean"), gw.LimitError, "2,000,000"),
        (lambda: gw.quotient([1], "boolean"), TypeError, "GrayCode"),
        (lambda: gw.two_colored_trees(2).hasse(), gw.InputError, "no lattice"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
