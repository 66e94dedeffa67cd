"""Regions by linear programming, supersolvability by the definition, and the greedy rule."""

from functools import cache
from itertools import combinations

import numpy as np
from scipy.optimize import linprog


def regions_by_lp(normals, offsets=None):
    rows = np.array(normals, float)
    if offsets is not None:
        cone = [[0] * rows.shape[1] + [1], *np.column_stack([rows, -np.array(offsets, float)])]
        return {signs[1:] for signs in regions_by_lp(cone) if signs[0] > 0}
    rows /= np.abs(rows).max(axis=1, keepdims=True)
    found = {(): np.zeros(rows.shape[1])}
    for count, row in enumerate(rows, 1):
        grown = {}
        for signs, point in found.items():
            for sign in (1, -1):
                if sign * row @ point > 1e-3:
                    grown[(*signs, sign)] = point
                    continue
                inward = np.array([*signs, sign])[:, None] * rows[:count]
                result = linprog(0 * row, -inward, -np.ones(count), bounds=(None, None))
                if result.success:
                    grown[(*signs, sign)] = result.x
        found = grown
    return set(found)


def rank(rows):
    return _rank(frozenset(map(tuple, rows)))


@cache
def _rank(rows):
    return int(np.linalg.matrix_rank(np.array(list(rows), float))) if rows else 0


def modular_coatoms(rows):
    """The flats of corank 1 in which each two of the other hyperplanes meet."""
    full = rank(rows)
    bases = (basis for basis in combinations(rows, full - 1) if rank(basis) == full - 1)
    for flat in {tuple(r for r in rows if rank([*basis, r]) < full) for basis in bases}:
        pairs = [pair for pair in combinations(set(rows) - set(flat), 2) if rank(pair) == 2]
        if all(any(rank([*pair, row]) == 2 for row in flat) for pair in pairs):
            yield flat


@cache
def is_supersolvable(rows):
    return rank(rows) < 3 or any(map(is_supersolvable, modular_coatoms(rows)))


def greedy_listing(regions, blocks, start):
    """Always cross a hyperplane of the highest block that leads to a new region."""
    listing, left = [start], set(regions) - {start}
    while True:
        x = listing[-1]
        steps = ((*x[:i], -x[i], *x[i + 1 :]) for block in blocks[::-1] for i in block)
        step = next((y for y in steps if y in left), None)
        if step is None:
            return listing
        left.remove(step)
        listing.append(step)


def assert_one_wall_a_step(code, normals, closed=True):
    """The rows whose signs change are one hyperplane, and the flip names the first of them."""
    listing = list(code)
    steps = list(zip(listing, listing[1:] + listing[:1] * closed))
    crossed = [tuple(i for i, (a, b) in enumerate(zip(x, y)) if a != b) for x, y in steps]
    assert len(set(listing)) == len(listing) == code.size
    assert all(rank([normals[i] for i in rows]) == 1 for rows in set(crossed))
    assert list(code.flips()) == [rows[0] for rows in crossed[: len(listing) - 1]]
    assert [code.index(x) for x in listing] == list(range(len(listing)))
