"""Algebraic numbers, flats and faces, and the statistics of reflection groups, on one core."""

import itertools
from collections import deque
from functools import partial

import inputs
import numpy as np
import sympy
from measure import one_core, peer, speed
from outputs import sjt_visit
from sympy.combinatorics import Permutation

import graywalk as gw
from graywalk.arrangements.arrangement import hyperplanes_of


def h4():
    phi = (1 + sympy.sqrt(5)) / 2
    orders = [p for p in itertools.permutations(range(4)) if Permutation(p).is_even]
    seeds = [2, 0, 0, 0], [1, 1, 1, 1], [phi, 1, phi - 1, 0]
    signs = list(itertools.product((1, -1), repeat=4))
    roots = {
        tuple(s * seed[k] for s, k in zip(by, p)) for seed in seeds for p in orders for by in signs
    }
    return sorted((root for root in roots if next(filter(None, root)) > 0), key=str)


def alone(job, work=1):
    with one_core():
        return speed(job, work)


def flats_in_python(arrangement):
    """The method of commit 6c9a158: the same walk, with each restriction made in Python."""
    algebra = hyperplanes_of(arrangement).linear_algebra()

    def extensions(flat, cuts, last, missing):
        later = sorted(first for first in cuts if first > last)
        for row in later[: max(0, len(later) - missing + 1)]:
            if missing == 1:
                yield tuple(sorted(flat + cuts[row][0]))
                continue
            others = {first: normal for first, (_, normal) in cuts.items() if first != row}
            normals = algebra.project(others, cuts[row][1])
            restricted = {
                min(group)[0]: (
                    [r for first, _ in group for r in cuts[first][0]],
                    normals[group[0][0]],
                )
                for group in algebra.parallel(normals)
            }
            yield from extensions(flat + cuts[row][0], restricted, row, missing - 1)

    whole = {row: ([row], normal) for row, normal in enumerate(algebra.normals)}
    for rank in range(1, algebra.rank + 1):
        yield from extensions([], whole, -1, rank)


def cases(peers):
    exact = h4()
    for name, job in [
        ("listing", lambda rows: deque(gw.regions(rows, gray=False).blocks(), maxlen=1)),
        ("counting", lambda rows: gw.regions(rows, gray=False).size),
    ]:
        ours, theirs = (
            partial(alone, partial(job, rows)) for rows in (exact, np.array(exact, float))
        )
        yield f"{name} H4 over Q(√5)", ours, "the same from floats", theirs, 0.5
    for name in ("resonance", 6), ("E7",):
        arrangement = gw.named_arrangement(*name)
        ours, theirs = (
            partial(
                alone, lambda flats=flats, arrangement=arrangement: deque(flats(arrangement), 1)
            )
            for flats in (gw.Arrangement.flats, flats_in_python)
        )
        yield (
            f"all flats of {' '.join(map(str, name))}",
            ours,
            "the same walk in Python",
            theirs,
            20,
        )
    e8 = gw.reflection_group("E8")
    for names in "inversions", "descents", ("inversions", "descents"):
        ours = partial(alone, partial(gw.distribution, e8, names), e8.size)
        yield f"`distribution(E8, {names!r})`", ours, *sjt_visit, 1
    for name, job, theirs in [
        ("f-vector", lambda: gw.Arrangement(inputs.f4()).f_vector, "f_vector"),
        (
            "intersection poset",
            lambda: gw.Arrangement(inputs.f4()).intersection_poset(),
            "intersection_poset",
        ),
    ]:
        yield (
            f"the {name} of F4",
            partial(alone, job),
            "SageMath",
            partial(peer, peers, f"sage_{theirs}_of_f4"),
            "none",
        )
