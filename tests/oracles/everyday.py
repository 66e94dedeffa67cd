"""The everyday families from their definitions. Each gives a dictionary from rows to objects."""

from collections import Counter
from itertools import combinations, pairwise, permutations, product


def chosen(items, row):
    return tuple(item for item, times in zip(items, row) for _ in range(times))


def subsets(items, keeps=lambda members: True):
    rows = product((0, 1), repeat=len(items))
    return {row: chosen(items, row) for row in rows if keeps(chosen(items, row))}


def ideals(vertices, pairs):
    return subsets(vertices, lambda own: all(a in own for a, b in pairs if b in own))


def spanning_trees(vertices, edges):
    def is_tree(own):
        reached = set(vertices[:1])
        for _ in own:
            reached |= {end for edge in own if reached & set(edge) for end in edge}
        return len(own) + 1 == len(vertices) == len(reached)

    return subsets(edges, is_tree)


def compositions(n, lower, upper):
    rows = product(*(range(low, high + 1) for low, high in zip(lower, upper)))
    return {row: row for row in rows if sum(row) == n}


def multiset_combinations(items, k):
    supply = Counter(items)
    rows = compositions(k, [0] * len(supply), supply.values())
    return {row: chosen(supply, row) for row in rows}


def partial_permutations(n, k):
    return {row: row for row in permutations(range(1, n + 1), k)}


def integer_partitions(n, parts=None, largest=None):
    def with_none_above(rest, most):
        for first in range(1, min(rest, most) + 1):
            yield from ((first, *more) for more in with_none_above(rest - first, first))
        yield from [()] * (rest == 0)

    found = with_none_above(n, n if largest is None else largest)
    if parts is None:
        return {x + (0,) * (n - len(x)): x for x in found}
    return {x: x for x in found if len(x) == parts}


def set_partitions(items, blocks=None, sizes=None):
    found = [[]]
    for k in range(len(items)):
        found = [
            [*own[:at], [*(own[at] if own[at:] else []), k], *own[at + 1 :]]
            for own in found
            for at in range(len(own) + 1)
        ]
    return {
        tuple(next(b for b, block in enumerate(own) if k in block) for k in range(len(items))): (
            tuple(tuple(items[k] for k in block) for block in own)
        )
        for own in found
        if blocks in (None, len(own)) and (sizes is None or sorted(map(len, own)) == sorted(sizes))
    }


def moves_a_unit(row, other):
    return sorted(a - b for a, b in zip(row, other) if a != b) == [-1, 1]


def toggles(*counts):
    return lambda row, other: sum(a != b for a, b in zip(row, other)) in counts


def replaces_or_swaps(row, other):
    return toggles(1)(row, other) or (toggles(2)(row, other) and set(row) == set(other))


def moves_an_item(row, other):
    pairs = combinations(range(len(row)), 2)
    changed = [{i, j} for i, j in pairs if (row[i] == row[j]) != (other[i] == other[j])]
    return bool(changed and set.intersection(*changed))


def _pairs_of_arcs(partition):
    return combinations(sorted(arc for block in partition for arc in pairwise(block)), 2)


STATISTICS = {
    "size": len,
    "parts": len,
    "blocks": len,
    "crossings": lambda x: sum(a < c < b < d for (a, b), (c, d) in _pairs_of_arcs(x)),
    "nestings": lambda x: sum(a < c < d < b for (a, b), (c, d) in _pairs_of_arcs(x)),
    "leaves": lambda x: list(Counter(end for edge in x for end in edge).values()).count(1),
}
