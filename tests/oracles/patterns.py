"""Pattern avoidance and Algorithm J, word for word, and what trees and triangulations are."""

import re
from functools import cache
from itertools import combinations, permutations, product


def full(p):
    return tuple(-v for v in reversed(p)) + p


@cache
def _parsed(pattern):
    """The sign of each entry, the start and size of each bracket, and the places by value."""
    marks, values = zip(*re.findall(r"([-+]?)(\d)", pattern))
    plain = re.sub(r"[-+]", "", pattern)
    groups = [
        (len(re.sub(r"\D", "", plain[: m.start()])), len(m[1]))
        for m in re.finditer(r"\[(\d+)\]", plain)
    ]
    return marks, groups, sorted(range(len(values)), key=values.__getitem__)


def contains(word, pattern):
    marks, groups, order = _parsed(pattern)
    for places in combinations(range(len(word)), len(order)):
        found = [word[i] for i in places]
        if (
            sorted(range(len(found)), key=found.__getitem__) == order
            and all(not mark or (v > 0) == (mark == "+") for mark, v in zip(marks, found))
            and all(places[i + size - 1] - places[i] == size - 1 for i, size in groups)
        ):
            return True
    return False


@cache
def avoiders(n, patterns, signed):
    signs = list(product((1, -1) if signed else (1,), repeat=n))
    words = (
        tuple(a * b for a, b in zip(p, s)) for p in permutations(range(1, n + 1)) for s in signs
    )
    return {p for p in words if not any(contains(full(p) if signed else p, t) for t in patterns)}


def minimal_jump(p, value, heading, members, signed):
    """The result and the number of steps, or None."""
    word, steps = full(p) if signed else p, 0
    while 0 <= (i := word.index(value) + heading) < len(word) and word[i] < value:
        swap = {value: word[i], word[i]: value, -value: -word[i], -word[i]: -value}
        word, steps = tuple(swap.get(v, v) for v in word), steps + heading
        if word[-len(p) :] in members:
            return word[-len(p) :], steps
    return None


def jumps(p, value, members, signed):
    return [jump for way in (-1, 1) if (jump := minimal_jump(p, value, way, members, signed))]


def greedy(n, members, signed):
    """The listing and its jumps."""
    listing, flips = [tuple(range(1, n + 1))], []
    if listing[0] not in members:
        return [], []
    left = set(members) - {listing[0]}
    while True:
        options = []
        for value in range(n, 0, -1):
            if options := [j for j in jumps(listing[-1], value, members, signed) if j[0] in left]:
                break
        if len(options) != 1:
            return listing, flips
        left.remove(options[0][0])
        listing.append(options[0][0])
        flips.append((value, options[0][1]))


def triangulations(points):
    chords = [(a, b) for a, b in combinations(range(points), 2) if 1 < b - a < points - 1]
    found = [()]
    for _ in range(points - 3):
        found = [
            (*x, (c, d))
            for x in found
            for c, d in chords
            if (not x or (c, d) > x[-1]) and not any(a < c < b < d for a, b in x)
        ]
    return set(found)


def rotated(parents, up):
    """The tree in which `up` has taken its parent's place."""
    parent = dict(enumerate(parents, 1))
    down = parent[up]
    for v in parent:
        if parent[v] == up and (v > up) == (down > up):
            parent[v] = down
    parent[up], parent[down] = parent[down], up
    return tuple(parent.values())
