"""Elimination trees, hypergraphs, mesh and tree patterns, and tilings, from the definitions."""

from bisect import bisect
from functools import cache, lru_cache
from itertools import combinations, pairwise, permutations

import networkx as nx


def eliminated(graph, ranking):
    """The tree in which the first vertex of `ranking` in each component is its root."""
    parents, stack = {}, [(set(graph), None)]
    while stack:
        vertices, parent = stack.pop()
        for component in nx.connected_components(graph.subgraph(vertices)):
            parents[root := min(component, key=ranking.index)] = parent
            stack.append((component - {root}, root))
    return tuple(parents[v] for v in graph)


def headed(edges, ranking):
    return tuple(min(edge, key=ranking.index) for edge in edges)


def skeleton(vertices, made_from):
    """All objects that rankings give, and for each swap of two neighbours that changes one, the
    one that rose and the one that fell.
    """
    objects, swaps = {p: made_from(p) for p in permutations(vertices)}, {}
    for p, x in objects.items():
        for k, (a, b) in enumerate(pairwise(p)):
            if (y := objects[(*p[:k], b, a, *p[k + 2 :])]) != x:
                swaps[x, y] = b, a
    return set(objects.values()), swaps


def is_hyperfect(edges, order):
    for k, v in enumerate(order):
        inside = [set(e) for e in edges if set(e) <= set(order[: k + 1])]
        at = [e - {v} for e in inside if v in e]
        for one in at:
            for other in at:
                for pair in ({a, b} for a in one for b in other if a != b):
                    if not any(pair <= e <= one | other for e in inside):
                        return False
    return True


@lru_cache(maxsize=1 << 15)
def _occurrences(word, length):
    """For each pattern of this length, the cells that are taken at each of its occurrences."""
    found = {}
    for places in combinations(range(len(word)), length):
        values = sorted(word[i] for i in places)
        taken = {
            (bisect(places, i), bisect(values, v)) for i, v in enumerate(word) if i not in places
        }
        found.setdefault(tuple(bisect(values, word[i]) for i in places), []).append(taken)
    return found


def has_mesh(word, pattern, cells):
    found = _occurrences(tuple(word), len(pattern))
    return any(taken.isdisjoint(cells) for taken in found.get(pattern, ()))


@cache
def search_tree(preorder):
    """As (label, left, right)."""
    if not preorder:
        return None
    root, *rest = preorder
    return root, *(search_tree(tuple(v for v in rest if (v > root) == side)) for side in (0, 1))


@cache
def subtrees(tree):
    return [tree, *subtrees(tree[1]), *subtrees(tree[2])] if tree else []


@cache
def has_tree_pattern(preorder, pattern, digits):
    is_child = dict(zip(pattern[1:], digits))

    def matches(tree, wanted):
        return all(
            any(matches(t, w) for t in subtrees(side)[: 1 if is_child[w[0]] else None])
            for side, w in zip(tree[1:], wanted[1:])
            if w
        )

    wanted = search_tree(tuple(pattern))
    return any(matches(t, wanted) for t in subtrees(search_tree(tuple(preorder))))


def is_guillotine(tiling):
    for axis in (0, 1):
        for cut in {r[axis] for r in tiling}:
            sides = [r for r in tiling if r[axis + 2] <= cut], [r for r in tiling if r[axis] >= cut]
            if all(sides) and sum(map(len, sides)) == len(tiling):
                return all(map(is_guillotine, sides))
    return len(tiling) < 2
