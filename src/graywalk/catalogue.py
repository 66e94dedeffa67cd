"""Every family is entered here, and nowhere else.

The top level, the command line, the benchmark and the shared tests read this table. It imports no
family, so that the command starts quickly. `make stub` updates the names for type checkers.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from graywalk.public import Public

Calls = list[tuple[Any, ...]]


class Entry(NamedTuple):
    module: str
    """Its file in `families/`."""
    argument: str
    """On the command line: n, word, type, arrangement, (signed) graph, hypergraph, or nothing."""
    small: Calls
    """The arguments of a short listing in each mode. A `partial` stands for its result."""
    large: Calls
    """And of those that are timed."""
    options: tuple[str, ...] = ()
    companions: tuple[str, ...] = ()
    """Other public names in its file."""


def _code(name: str, *arguments: Any) -> Any:
    return partial(Public(name), *arguments)


def _complete(n: int, *signs: int) -> list[tuple[int, ...]]:
    edges = list(combinations(range(n), 2))
    return [(*edge, sign) for edge in edges for sign in signs] or list(edges)


def _band(n: int, reach: int) -> list[tuple[int, ...]]:
    return [(u, v) for u, v in _complete(n) if v - u <= reach]


def _windows(n: int) -> list[tuple[int, ...]]:
    return [tuple(range(end - size, end)) for end in range(n + 1) for size in (2, 3) if size <= end]


def _type_b(n: int) -> list[list[int]]:
    ends = [*_complete(n, 1, -1), *((i, i, 0) for i in range(n))]
    return [[(k == j) - s * (k == i) for k in range(n)] for i, j, s in ends]


_QUOTIENT = ("identify", "congruence")
_WORDS, _ANY = (*_QUOTIENT, "avoid", "any_order"), (*_QUOTIENT, "any_order", "near")
_SQUARE = [(0, 1), (1, 2), (2, 3), (3, 0), (1, 0)]
_RESONANCE = _code("named_arrangement", "resonance", 6)
_CUBE = [(v, v | 1 << k) for v in range(16) for k in range(4) if not v >> k & 1]
_PLANES = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [0, -2, 0]]

# fmt: off
FAMILIES = {
    "binary_strings": Entry("binary_strings", "n", [(0,), (5,)], [(30,)], _QUOTIENT),
    "permutations": Entry(
        "permutations", "n",
        [(0,), (4,), ("abcd",), (5, "231"), (5, ["2413", "3142"]), (5, "2[41]3"),
         (5, "321", False), (5, "25~314"), (4, "231|132", False), (4, "132:03,22", False)],
        [(12,), (20,), (40,), (16, "231"), (13, "1342"), (12, ["2413", "3142"]),
         (12, ["2[41]3", "3[14]2"]), (12, "25~314")],
        _WORDS, ("binary_string",),
    ),
    "signed_permutations": Entry(
        "permutations", "n", [(3,), (4, "+231"), (3, "3142")],
        [(9,), (14, "+231"), (9, "3142")], _WORDS
    ),
    "zigzag": Entry("zigzag", "", [(4, all), (2, all, True)], [(9, all)]),
    "binary_trees": Entry(
        "trees", "n", [(0,), (1,), (5,), (5, "132:10", False), (5, "1432:011")],
        [(16,), (18, "15243:0110")], ("avoid", "any_order"),
        ("Rotation", "dyck_word", "nested_tuples", "tree_graph"),
    ),
    "two_colored_trees": Entry("trees", "n", [(0,), (1,), (3,)], [(11,)]),
    "triangulations": Entry("triangulations", "n", [(0,), (1,), (5,)], [(16,)], (), ("Exchange",)),
    "symmetric_triangulations": Entry("triangulations", "n", [(1,), (3,)], [(14,)]),
    "rectangulations": Entry(
        "rectangulations", "n",
        [(0,), (4,), (4, True), (5, False, "guillotine"), (4, True, "one-sided")],
        [(12,), (11, True), (12, False, "guillotine")], ("generic", "only"),
    ),
    "permutrees": Entry("permutrees", "word", [("",), ("nudbn",)], [("nudbnudnnudnn",)]),
    "regions": Entry(
        "regions", "arrangement",
        [(_type_b(3),), ([[1], [1], [-2]], [0, 1, 4]), (_PLANES, None, False),
         (_PLANES, range(5), False), (_PLANES, None, "near"), (_PLANES[:4], range(4), "near"),
         (_type_b(2), None, "near")],
        [(_type_b(9),), (_RESONANCE, None, False), (_RESONANCE, None, "near")], _ANY,
    ),
    "acyclic_orientations": Entry(
        "orientations", "graph", [(_complete(4),), (_SQUARE, False), (_SQUARE, "near")],
        [(_complete(12),), (_CUBE, False), (_CUBE, "near")], _ANY
    ),
    "signed_acyclic_orientations": Entry(
        "orientations", "signed graph",
        [(_complete(3, 1, -1),), (_complete(4, -1), False), (_complete(4, -1), "near")],
        [([*_complete(9, 1, -1), *((i, i, -1) for i in range(9))],)], _ANY,
    ),
    "elimination_trees": Entry(
        "elimination_trees", "graph",
        [([],), ([*_SQUARE, (0, 2), ("a b", "-")],), (_SQUARE, False)],
        [(_band(12, 3),), (_band(11, 2) + [(0, 10)], False)], ("any_order",),
    ),
    "hypergraph_orientations": Entry(
        "hypergraph_orientations", "hypergraph",
        [([],), (["ab", "abc", "c", "abcd", "ab"],), (["abc", "cde", "ea"], False)],
        [(_windows(17),), (_windows(15) + [(0, 7, 14)], False)], ("any_order",), ("PairFlip",),
    ),
    "reflection_group": Entry(
        "reflection_groups", "type", [("A1",), ("I2(5)",), ("H3",), ("A2xB2",)], [("E8",)]
    ),
    "product": Entry(
        "products", "", [(), ((1, 2), (7,), range(3)), (tuple("AB"), _code("permutations", 3))],
        [(range(10),) * 10],
    ),
    "quotient": Entry(
        "quotients", "",
        [(_code("permutations", 5), "baxter"), (_code("signed_permutations", 3), "sylvester"),
         (_code("permutations", "abcd"), "sylvester"), (_code("regions", _type_b(3)), "boolean")],
        [(_code("permutations", 13), "baxter")], (), ("quotients",),
    ),
}
# fmt: on


def calls(large: bool) -> Iterator[Callable[[], Any]]:
    for name, entry in FAMILIES.items():
        for arguments in entry.large if large else entry.small:
            yield _code(name, *(a() if isinstance(a, partial) else a for a in arguments))


def codes(large: bool) -> Iterator[Any]:
    return (make() for make in calls(large))
