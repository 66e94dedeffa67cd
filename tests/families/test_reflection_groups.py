import math
from itertools import islice

import numpy as np
import pytest

import graywalk as gw
from graywalk.lattices import coset_cycles

# Bourbaki's diagrams, as the order of each bond.
TYPES = {
    "A1": (2, {}),
    "A4": (120, {(0, 1): 3, (1, 2): 3, (2, 3): 3}),
    "B4": (384, {(0, 1): 3, (1, 2): 3, (2, 3): 4}),
    "C3": (48, {(0, 1): 3, (1, 2): 4}),
    "D2": (4, {}),
    "D5": (1920, {(0, 1): 3, (1, 2): 3, (2, 3): 3, (2, 4): 3}),
    "F4": (1152, {(0, 1): 3, (1, 2): 4, (2, 3): 3}),
    "G2": (12, {(0, 1): 6}),
    "H4": (14400, {(0, 1): 5, (1, 2): 3, (2, 3): 3}),
    "I2(7)": (14, {(0, 1): 7}),
    "A1xA1xA1xA1": (16, {}),
    "A2xH3": (720, {(0, 1): 3, (2, 3): 5, (3, 4): 3}),
    "E6": (51840, {(0, 2): 3, (1, 3): 3, (2, 3): 3, (3, 4): 3, (4, 5): 3}),
}


def mirrors(code, rank):
    simple = np.array(code.roots[:rank], float)
    return [np.eye(len(a)) - 2 * np.outer(a, a) / (a @ a) for a in simple], simple


def running_products(matrices):
    """By doubling, for speed."""
    step = 1
    while step < len(matrices):
        matrices[step:], step = matrices[:-step] @ matrices[step:], 2 * step
    return matrices


@pytest.mark.parametrize("name", TYPES)
@pytest.mark.parametrize("tabled", [1, 1 << 16])
def test_the_flips_multiply_out_to_the_rows(name, tabled, monkeypatch):
    monkeypatch.setattr(coset_cycles, "_TABLED", tabled if name != "E6" else tabled * 200)
    code, (size, bonds) = gw.reflection_group(name), TYPES[name]
    flips, rows = list(code.flips()), np.asarray(code)
    matrices, simple = mirrors(code, rank := max(flips) + 1)
    unit = simple / np.linalg.norm(simple, axis=1, keepdims=True)
    for i, j in zip(*np.triu_indices(rank, 1)):
        assert unit[i] @ unit[j] == pytest.approx(-math.cos(math.pi / bonds.get((i, j), 2)))
    elements = running_products(np.array([*matrices, np.eye(len(unit[0]))])[[rank, *flips]])
    inside = np.linalg.pinv(simple) @ np.ones(rank)
    assert np.array_equal(np.sign(elements @ inside @ np.array(code.roots, float).T), rows)
    assert code.size == len({row.tobytes() for row in rows}) == size
    assert (rows[0] == 1).all() and (rows[-1] < 0).sum() == 1 and code.is_cyclic
    assert np.array_equal(np.asarray(code[::-1]), rows[::-1])
    assert list(code[::-1].flips()) == flips[::-1]
    assert np.array_equal(code.take(range(size)), rows)
    assert np.array_equal(code.indices(rows), range(size))
    for index in range(0, size, 1 + size // 20):
        word = code.word(code[index])
        element = np.linalg.multi_dot([elements[0], elements[0], *(matrices[s] for s in word)])
        assert np.allclose(element, elements[index]) and len(word) == (rows[index] < 0).sum()
        near = np.flatnonzero((rows != rows[index]).sum(axis=1) == 1)
        assert code.walls(code[index]) == tuple(sorted((rows[near] != rows[index]).argmax(axis=1)))


def test_e7_is_visited_once():
    code = gw.reflection_group("E7")
    packed = np.concatenate(list(code.blocks(packed=True))).view(np.uint64).ravel()
    steps = packed ^ np.roll(packed, 1)
    assert len(packed) == code.size == 2_903_040 and np.diff(np.sort(packed)).all()
    assert not (steps & (steps - 1)).any()


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("E7", 2_903_040),
        ("E8", 696_729_600),
        ("D22", 2**21 * math.factorial(22)),
        ("I2(999)", 1998),
    ],
)
def test_large_groups(name, size):
    code = gw.reflection_group(name)
    assert code.size == size and code.is_cyclic
    for start in (size // 3, size - 1500):
        part = code[start : start + 1500]
        assert code.indices(np.asarray(part)).tolist() == list(range(start, start + part.size))
        matrices, _ = mirrors(code, 22)
        word = [*code.word(part[0]), *islice(part.flips(), 1500), *code.word(part[-1])[::-1]]
        assert np.allclose(running_products(np.array(matrices)[word])[-1], np.eye(len(matrices[0])))


def test_a_point_lies_in_its_chamber():
    for code in map(gw.reflection_group, ("D4", "H3")):
        point = np.array(code.point(code[77]), float)
        assert tuple(np.sign(np.array(code.roots, float) @ point)) == code[77]


def test_refusals():
    with pytest.raises(gw.NotSupersolvableError, match=r'reflection_group\("D4"\)'):
        gw.regions(gw.named_arrangement("D4"))
    for name in ("E9", "", "A0", "I2(1)", "A2x"):
        with pytest.raises(gw.InputError, match="no finite Coxeter type"):
            gw.reflection_group(name)
    with pytest.raises(gw.InputError, match="not among"):
        gw.reflection_group("A2").word((1, 1, -1))
