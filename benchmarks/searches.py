"""Searches once they are compiled, beside the loops of `by_hand.py`, and small calls."""

import itertools
import time
from collections import deque
from functools import partial

import by_hand
import networkx as nx
import numpy as np
import outputs
from measure import one_core, speed
from scipy.optimize import linprog

import graywalk as gw

_RNG = np.random.default_rng(0)
PAIRS = _RNG.integers(-40, 60, 30)
VECTORS = _RNG.normal(size=(60, 4))
GAIN = _RNG.integers(0, 100, (12, 12))
DISTANCE = GAIN + GAIN.T
_UPPER = np.triu(_RNG.integers(-3, 4, (26, 26)), 1)
COUPLINGS = _UPPER + _UPPER.T
MORE_VECTORS = np.random.default_rng(1).normal(size=(60, 5))


def at_least(total, observed):
    return total >= observed


def at_most(total, observed):
    return total <= observed


def squared_length(v):
    return v[0] * v[0] + v[1] * v[1] + v[2] * v[2] + v[3] * v[3]


def any_squared_length(v):
    square = 0.0
    for x in v:
        square += x * x
    return square


def ordering(p, gain):
    score = 0
    for j in range(len(p)):
        for i in range(j):
            score += gain[p[i], p[j]]
    return score


def ordering_after(p, i, score, gain):
    a, b = p[i - 1], p[i]
    return score + gain[b, a] - gain[a, b]


def tour(p, distance):
    length = 0
    for i in range(len(p)):
        length += distance[p[i - 1], p[i]]
    return length


def tour_after(p, i, length, distance):
    before, a, b, after = p[i - 2], p[i - 1], p[i], p[i + 1 - len(p)]
    return (
        length + distance[before, b] + distance[a, after] - distance[before, a] - distance[b, after]
    )


def ising(bits, couplings):
    energy = 0
    for j in range(len(bits)):
        for i in range(j):
            energy -= couplings[i, j] * (1 - 2 * bits[i]) * (1 - 2 * bits[j])
    return energy


def ising_after(bits, k, energy, couplings):
    field = 0
    for j in range(len(bits)):
        field += couplings[k, j] * (1 - 2 * bits[j])
    return energy + 2 * (1 - 2 * bits[k]) * field


def warm(job, work):
    """A timer that first runs the job until it is compiled, which small ones are not at once."""

    def rate():
        began = time.perf_counter()
        while time.perf_counter() < began + 1.5 and not has_run:
            job()
        has_run.append(True)
        times = max(1, int(0.1 * speed(job))) if work < 10**6 else 1
        return speed(lambda: [job() for _ in range(times)], work * times)

    has_run = []
    return rate


def jobs():
    """A name, our search without its `workers`, the same by hand, its size and the target."""
    signs = gw.binary_strings(30)
    for kind, pairs in (("integers", PAIRS), ("floats", PAIRS + _RNG.random(30))):
        zero = pairs.dtype.type(0).item()
        ours = partial(gw.total, signs, at_most, weights=pairs, args=(zero,))
        theirs = partial(by_hand.sign_flips, pairs, pairs.sum())
        yield f"`weights`: a sign-flip test of 30 pairs, {kind}", ours, theirs, signs.size, 1
    halves, observed = gw.combinations(30, 15), int(PAIRS[:15].sum())
    ours = partial(gw.total, halves, at_least, weights=PAIRS, args=(observed,))
    theirs = partial(by_hand.two_samples, PAIRS, 15, observed)
    yield "`weights`: a two-sample test of 15 against 15", ours, theirs, halves.size, 1
    for name, search, code, function, update, table in [
        (
            "a linear ordering of 12",
            gw.maximum,
            gw.permutations(range(12)),
            ordering,
            ordering_after,
            GAIN,
        ),
        ("a tour of 12", gw.minimum, gw.permutations(range(12)), tour, tour_after, DISTANCE),
        (
            "an Ising model of 26 spins",
            gw.minimum,
            gw.binary_strings(26),
            ising,
            ising_after,
            COUPLINGS,
        ),
    ]:
        ours = partial(search, code, function, update=update, args=(table,))
        theirs = partial(
            by_hand.over_flips, function.__name__, code, table, function(code[0], table)
        )
        yield f"`update`: {name}", ours, theirs, code.size, 0.7
    for function, code, table in [
        (ising, gw.binary_strings(22), COUPLINGS),
        (tour, gw.permutations(range(11)), DISTANCE),
    ]:
        ours = partial(gw.minimum, code, function, args=(table,))
        theirs = partial(by_hand.over_blocks(function), code, table)
        yield (
            f"a plain function: {function.__name__} on {len(code[0])} entries",
            ours,
            theirs,
            code.size,
            0.8,
        )


def on_one_core(rate):
    with one_core():
        return rate()


def cases(peers):
    one, two = (warm(partial(by_hand.on_threads, workers), 2**32) for workers in (1, 2))
    yield "the machine: a plain loop on two threads", two, "one thread", one, "none"
    for name, ours, theirs, size, target in jobs():
        one, two = (warm(partial(ours, workers=workers), size) for workers in (1, 2))
        yield name, one, "by hand", warm(theirs, size), target
        yield f"{name}, on two threads", two, "one thread", one, 1.7
    sums = gw.regions(VECTORS, gray="near")
    longest = partial(gw.maximum, sums, squared_length, weights=VECTORS)
    one, two = (warm(partial(longest, workers=workers), sums.size) for workers in (1, 2))
    flips = warm(lambda: deque(sums.flip_blocks(), maxlen=1), sums.size)
    name = "`weights`: the longest signed sum of 60 vectors in R^4"
    yield name, one, "`flip_blocks`", flips, 0.7
    # The near order of so few regions has one piece, so that no second thread can find a start.
    yield f"{name}, on two threads", two, "one thread", one, 1.7
    sums = gw.regions(MORE_VECTORS, gray="near", tolerance=0)
    longest = partial(gw.maximum, sums, any_squared_length, weights=MORE_VECTORS)
    one, two = (warm(partial(longest, workers=workers), sums.size) for workers in (1, 2))
    yield (
        "`weights`: the longest signed sum of 60 vectors in R^5, on two threads",
        two,
        "one thread",
        one,
        1.7,
    )
    for code, target in ((gw.combinations(30, 15), 1), (gw.multiset_permutations("abcd" * 4), 0.5)):
        yield (
            f"`{code._family}`, flip blocks",
            partial(outputs.flip_blocks, code),
            *outputs.sjt_visit,
            target,
        )
    yield from small_calls()


def small_calls():
    planes = _RNG.normal(size=(8, 3))
    program = "one `linprog` on 8 by 3", warm(partial(linprog, np.ones(3), planes, np.ones(8)), 1)
    tables = itertools.cycle(_RNG.integers(0, 99, (50, 6, 6)))
    new_args = warm(lambda: gw.minimum(gw.permutations(range(6)), tour, args=(next(tables),)), 1)
    yield "a call with new `args` on `permutations(6)`", new_args, *program, 2
    inputs = itertools.cycle(_RNG.normal(size=(50, 8, 3)))
    listing = warm(lambda: list(gw.regions(next(inputs), gray=False)), 1)
    yield "listing 8 float planes in R^3", partial(on_one_core, listing), *program, 4
    graphs = itertools.cycle(
        [g for g in nx.graph_atlas_g() if len(g) == 7 and nx.is_connected(g)][::-5]
    )
    counting = warm(lambda: gw.acyclic_orientations(next(graphs), gray=False).size, 1)
    yield "counting a connected graph on 7 vertices", counting, *program, 20
