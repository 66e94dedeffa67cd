"""Partitions, compositions, selections, spanning trees and ideals, in several shapes each."""

import itertools
import random
from functools import partial

import more_itertools
import networkx
import outputs
from outputs import loop_over, sjt_visit
from sympy.utilities import iterables

import graywalk as gw

_QUICK, _HARDER = (1, 0.5), (0.3, 0.1)  # the targets for flip blocks and for blocks
_WORD = "aaabbbcccdddeeefffggghhhiiijjjkkklllmmmnnn"


def cube(n):
    return networkx.DiGraph((v, v | 1 << k) for v in range(1 << n) for k in range(n) if ~v >> k & 1)


def grid(height, width):
    return list(networkx.grid_2d_graph(height, width).edges)


def random_order(n, pairs):
    rng = random.Random(0)
    return [tuple(sorted(rng.sample(range(n), 2))) for _ in range(pairs)]


def shapes():
    for family, *arguments in [
        (gw.subsets, 28),
        (gw.subsets, 60),
        (gw.set_partitions, 14),
        (gw.set_partitions, 40),
        (gw.set_partitions, 16, 4),
        (gw.set_partitions, 28, 2),
        (gw.set_partitions, 24, 20),
        (gw.compositions, 40, 8),
        (gw.compositions, 10_000, 3),
        (gw.compositions, 6, 50),
        (gw.compositions, 40, 20, 1, 3),
        (gw.combinations_with_replacement, 16, 14),
        (gw.combinations_with_replacement, 200, 4),
        (gw.partial_permutations, 14, 8),
        (gw.partial_permutations, 400, 3),
        (gw.partial_permutations, 5000, 2),
    ]:
        yield f"`{family.__name__}({str(arguments)[1:-1]})`", family(*arguments), _QUICK
    yield "20 of 14 letters, three of each", gw.multiset_combinations(_WORD, 20), _QUICK
    yield "36 of 14 letters, three of each", gw.multiset_combinations(_WORD, 36), _QUICK
    for arguments in [(90,), (200, 8), (3000, 4), (300, None, 6)]:
        name = f"`integer_partitions({str(list(arguments))[1:-1]})`"
        yield name, gw.integer_partitions(*arguments), _HARDER
    for name, graph in [
        ("K10", networkx.complete_graph(10)),
        ("K14", networkx.complete_graph(14)),
        ("the 5 by 5 grid", grid(5, 5)),
        ("the 2 by 16 grid", grid(2, 16)),
        ("a random cubic graph on 24 vertices", networkx.random_regular_graph(3, 24, seed=0)),
    ]:
        yield f"spanning trees of {name}", gw.spanning_trees(graph), _HARDER
    for name, order in [
        ("the Boolean lattice on six atoms", cube(6)),
        ("the 14 by 14 grid", grid(14, 14)),
        ("a fence of 40", [(k, k + 1)[:: (-1) ** k] for k in range(39)]),
        ("a random order on 60 points", random_order(60, 110)),
    ]:
        yield f"ideals of {name}", gw.ideals(order), _HARDER


def peers():
    """Each is the quickest that we know in its library, and may give lists or dictionaries."""
    wheel, letters = networkx.wheel_graph(9), _WORD[:30]
    return [
        (gw.subsets(21), "`powerset`", partial(more_itertools.powerset, range(21)), 2),
        (gw.set_partitions(11), "SymPy", partial(iterables.multiset_partitions, 11), 2),
        (
            gw.set_partitions(11),
            "more-itertools",
            partial(more_itertools.set_partitions, range(11)),
            2,
        ),
        (gw.integer_partitions(60), "SymPy", partial(iterables.ordered_partitions, 60), 2),
        (
            gw.multiset_combinations(letters, 14),
            "more-itertools",
            partial(more_itertools.distinct_combinations, letters, 14),
            2,
        ),
        (gw.spanning_trees(wheel), "networkx", partial(networkx.SpanningTreeIterator, wheel), 2),
        (gw.ideals(cube(6)), "networkx's `antichains`", partial(networkx.antichains, cube(6)), 2),
        *(
            (family(n, k), "`itertools`", partial(theirs, range(n), k), 0.7)
            for family, theirs in [
                (gw.combinations_with_replacement, itertools.combinations_with_replacement),
                (gw.partial_permutations, itertools.permutations),
            ]
            for n, k in [(14, 10), (300, 3)]
        ),
    ]


def cases(_):
    for name, code, (for_flips, for_rows) in shapes():
        yield f"{name}, flip blocks", partial(outputs.flip_blocks, code), *sjt_visit, for_flips
        yield f"{name}, blocks", partial(outputs.blocks, code), *sjt_visit, for_rows
    for code, yardstick, theirs, target in peers():
        name = f"`{repr(code)[len('<GrayCode ') : -1]}`, tuples"
        yield name, partial(outputs.tuples, code), yardstick, partial(loop_over, theirs), target
