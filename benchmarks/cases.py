"""The listings of each family that are timed. A `partial` stands for its result."""

from functools import partial
from itertools import combinations, pairwise

import numpy as np

import graywalk as gw


def _code(name, *arguments):
    return partial(getattr(gw, name), *arguments)


def _complete(n, *signs):
    edges = list(combinations(range(n), 2))
    return [(*edge, sign) for edge in edges for sign in signs] or list(edges)


def _band(n, reach):
    return [(u, v) for u, v in _complete(n) if v - u <= reach]


def _windows(n):
    return [tuple(range(end - size, end)) for end in range(n + 1) for size in (2, 3) if size <= end]


def _type_b(n):
    ends = [*_complete(n, 1, -1), *((i, i, 0) for i in range(n))]
    return [[(k == j) - s * (k == i) for k in range(n)] for i, j, s in ends]


def _network(*sizes):
    normal = np.random.default_rng(0).normal
    return [(normal(0, (2 / n) ** 0.5, (m, n)), normal(0, 0.3, m)) for n, m in pairwise(sizes)]


_RESONANCE = _code("named_arrangement", "resonance", 6)
_CUBE = [(v, v | 1 << k) for v in range(16) for k in range(4) if not v >> k & 1]


def no_two_ones(last, _):
    return [(bit, bit) for bit in (0, 1) if not (bit and last)]


ARGUMENTS = {
    "binary_strings": [(30,)],
    "permutations": [
        (12,),
        (20,),
        (40,),
        (16, "231"),
        (13, "1342"),
        (12, ["2413", "3142"]),
        (12, ["2[41]3", "3[14]2"]),
        (12, "25~314"),
    ],
    "signed_permutations": [(9,), (14, "+231"), (9, "3142")],
    "combinations": [(30, 15), (200, 4)],
    "multiset_permutations": [("aaaabbbbccccdddd",), ("mississippiriver",)],
    "subsets": [(28,)],
    "multiset_combinations": [("aaabbbcccdddeeefffggghhhiiijjjkkklllmmmnnn", 20)],
    "combinations_with_replacement": [(16, 14)],
    "partial_permutations": [(14, 8)],
    "set_partitions": [(14,), (16, 4)],
    "integer_partitions": [(90,), (200, 8)],
    "compositions": [(40, 8)],
    "zigzag": [(9, all)],
    "binary_trees": [(16,), (18, "15243:0110")],
    "two_colored_trees": [(11,)],
    "triangulations": [(16,)],
    "symmetric_triangulations": [(14,)],
    "rectangulations": [(12,), (11, True), (12, False, "guillotine")],
    "permutrees": [("nudbnudnnudnn",)],
    "regions": [(_type_b(9),), (_RESONANCE, None, False), (_RESONANCE, None, "near")],
    "linear_regions": [(_network(3, 64, 64, 64, 1), _code("box", [-1] * 3, 1))],
    "acyclic_orientations": [(_complete(12),), (_CUBE, False), (_CUBE, "near")],
    "signed_acyclic_orientations": [([*_complete(9, 1, -1), *((i, i, -1) for i in range(9))],)],
    "elimination_trees": [(_band(12, 3),), (_band(11, 2) + [(0, 10)], False)],
    "hypergraph_orientations": [(_windows(17),), (_windows(15) + [(0, 7, 14)], False)],
    "linear_extensions": [
        (
            [
                ((i, j), (i + k, j + 1 - k))
                for i in range(5)
                for j in range(5)
                for k in (0, 1)
                if max(i + k, j + 1 - k) < 5
            ],
        )
    ],
    "spanning_trees": [(_complete(10),)],
    "ideals": [([(v, v | 1 << k) for v in range(64) for k in range(6) if not v >> k & 1],)],
    "reflection_group": [("E8",)],
    "product": [(range(10),) * 10],
    "sequences": [(40, 0, no_two_ones)],
    "quotient": [(_code("permutations", 13), "baxter")],
}


def calls():
    for name, cases in ARGUMENTS.items():
        for arguments in cases:
            yield _code(name, *(a() if isinstance(a, partial) else a for a in arguments))


def codes():
    return (make() for make in calls())
