"""A short listing of each family in each mode. A `partial` stands for its result."""

from functools import partial
from itertools import combinations

import graywalk as gw


def _code(name, *arguments):
    return partial(getattr(gw, name), *arguments)


def _complete(n, *signs):
    edges = list(combinations(range(n), 2))
    return [(*edge, sign) for edge in edges for sign in signs] or list(edges)


def _type_b(n):
    ends = [*_complete(n, 1, -1), *((i, i, 0) for i in range(n))]
    return [[(k == j) - s * (k == i) for k in range(n)] for i, j, s in ends]


_SQUARE = [(0, 1), (1, 2), (2, 3), (3, 0), (1, 0)]
_PLANES = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [0, -2, 0]]


def ballot_steps(height, _):
    return [(step, height + step) for step in (1, -1) if height + step >= 0]


ARGUMENTS = {
    "binary_strings": [(0,), (5,)],
    "permutations": [
        (0,),
        (4,),
        ("abcd",),
        (5, "231"),
        (5, ["2413", "3142"]),
        (5, "2[41]3"),
        (5, "321", False),
        (5, "25~314"),
        (4, "231|132", False),
        (4, "132:03,22", False),
    ],
    "signed_permutations": [(3,), (4, "+231"), (3, "3142")],
    "combinations": [(0, 0), (3, 3), (7, 3), (6, 1), ("abcdef", 4)],
    "multiset_permutations": [("",), ("aa",), ("abcab",), ([3, 3, 3, 7, 7, 7],)],
    "subsets": [(0,), ("abcd",), (3, False)],
    "multiset_combinations": [("abcabb", 3), ("aab", 2, False)],
    "combinations_with_replacement": [(0, 0), (4, 3)],
    "partial_permutations": [(4, 3), ("abcd", 2, False)],
    "set_partitions": [(0,), (4,), ("abcde", 3), (5, None, [2, 1, 2])],
    "integer_partitions": [(9,), (12, 4), (10, 3, 5)],
    "compositions": [(6, 4, [0, 1, -1, 0], [2, None, 1, 3]), (3, 3, 0, None, False)],
    "zigzag": [(4, all), (2, all, True)],
    "binary_trees": [(0,), (1,), (5,), (5, "132:10", False), (5, "1432:011")],
    "two_colored_trees": [(0,), (1,), (3,)],
    "triangulations": [(0,), (1,), (5,)],
    "symmetric_triangulations": [(1,), (3,)],
    "rectangulations": [(0,), (4,), (4, True), (5, False, "guillotine"), (4, True, "one-sided")],
    "permutrees": [("",), ("nudbn",)],
    "linear_regions": [
        (
            [
                ([[1, 0], [1, 1], [2, 2]], [0, -1, -2]),
                ([[1, -2, 0], [1, 1, 1]], [0, -1]),
                ([[1, 1]], [0]),
            ],
        ),
        ([([[1], [2]], [0, -1], 0.5), ([[1, -2]], [0]), ([[1]], [0])], _code("box", -1, 3)),
    ],
    "regions": [
        (_type_b(3),),
        ([[1], [1], [-2]], [0, 1, 4]),
        (_PLANES, None, False),
        (_PLANES, range(5), False),
        (_PLANES, None, "near"),
        (_PLANES[:4], range(4), "near"),
        (_type_b(2), None, "near"),
        ([*_type_b(2), [0, 0]], None, True, None, None, False, "keep"),
        (_PLANES, range(5), False, None, partial(gw.box, [-1, -3, 1], 3)),
        (_PLANES, None, "near", None, ([[1, 1, 0], [0, 0, 1]], None)),
        (partial(gw.named_arrangement, "catalan", 3), None, "near", None, None, True),
    ],
    "acyclic_orientations": [
        (_complete(4),),
        (_SQUARE, False),
        (_SQUARE, "near"),
        (_SQUARE, False, [(0, 2)]),
        (_complete(4), "near", [(3, 1)]),
    ],
    "signed_acyclic_orientations": [
        (_complete(3, 1, -1),),
        (_complete(4, -1), False),
        (_complete(4, -1), "near"),
    ],
    "elimination_trees": [([],), ([*_SQUARE, (0, 2), ("a b", "-")],), (_SQUARE, False)],
    "hypergraph_orientations": [
        ([],),
        (["ab", "abc", "c", "abcd", "ab"],),
        (["abc", "cde", "ea"], False),
    ],
    "linear_extensions": [([],), (["ac", "bc", "bd", "ef"],)],
    "spanning_trees": [([*_SQUARE[:4], (0, 2), ("a b", 1), (-1, 3)],), (_complete(4), False)],
    "ideals": [([],), (["ac", "bc", "bd", "ef"],), (["ca", "cb"], False)],
    "reflection_group": [("A1",), ("I2(5)",), ("H3",), ("A2xB2",)],
    "product": [(), ((1, 2), (7,), range(3)), (tuple("AB"), _code("permutations", 3))],
    "sequences": [(5, 0, ballot_steps), (0, 0, ballot_steps)],
    "quotient": [
        (_code("permutations", 5), "baxter"),
        (_code("signed_permutations", 3), "sylvester"),
        (_code("permutations", "abcd"), "sylvester"),
        (_code("regions", _type_b(3)), "boolean"),
    ],
}


def calls():
    for name, cases in ARGUMENTS.items():
        for arguments in cases:
            yield _code(name, *(a() if isinstance(a, partial) else a for a in arguments))
    yield partial(gw.permutations(4).where, "descents", 1)
    yield partial(gw.combinations("abcde", 2).where, [1, 2, 3, 4, 5], at_least=6)
    yield partial(gw.signed_permutations(3).where, "cycles", 2)
    yield partial(gw.regions([[1, 0], [0, 1], [1, 1]]).where, "distance", at_most=2)


def codes():
    return (make() for make in calls())


def linear(row, table):
    """A function for searches, with the type of its table."""
    total = 0 * table[0, 0]
    for k in range(len(row)):
        total += table[k, row[k]]
    return total


def after_a_swap(p, i, value, table):
    """The update of `linear` on permutations."""
    a, b = p[i - 1], p[i]
    return value + table[i - 1, b] + table[i, a] - table[i - 1, a] - table[i, b]
