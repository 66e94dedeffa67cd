"""Lattices of regions and their congruences, from joins and meets alone."""

from itertools import combinations, pairwise

import networkx as nx
import numpy as np


def inversions(x):
    word = [-v for v in x[::-1]] + list(x)
    return {(a, b) for a, b in combinations(word, 2) if a > b}


def differences(base):
    return lambda x: {i for i, (a, b) in enumerate(zip(x, base)) if a != b}


class Lattice:
    """Objects ordered by inclusion of `crossed`. A partition is each element's least equal."""

    def __init__(self, objects, crossed):
        self.objects = sorted(objects, key=lambda x: len(crossed(x)))
        self.number = {x: i for i, x in enumerate(self.objects)}
        sets = list(map(crossed, self.objects))
        self.leq = np.array([[a <= b for b in sets] for a in sets])
        above = self.leq[:, None, :] & self.leq[None, :, :]
        below = self.leq.T[:, None, :] & self.leq.T[None, :, :]
        self.join, self.meet = above.argmax(2), len(sets) - 1 - below[:, :, ::-1].argmax(2)
        assert (self.leq[self.join] == above).all() and (self.leq.T[self.meet] == below).all()

    def congruence(self, pairs):
        least = np.arange(len(self.objects))
        pending = [(self.number[x], self.number[y]) for x, y in pairs]
        while pending:
            x, y = pending.pop()
            if least[x] != least[y]:
                low, high = sorted((least[x], least[y]))
                least[least == high] = low
                for table in (self.join, self.meet):
                    pending += zip(table[x].tolist(), table[y].tolist())
        return tuple(least.tolist())

    def is_congruence(self, key):
        firsts = {}
        least = np.array([firsts.setdefault(key(x), i) for i, x in enumerate(self.objects)])
        return all((least[table] == least[table[least]]).all() for table in (self.join, self.meet))

    def congruences(self):
        """Each congruence, with pairs that generate it."""
        edges = {self.congruence([edge]): edge for edge in self.covers(range(len(self.objects)))}
        found = {self.congruence([]): []}
        for edge in edges.values():
            for pairs in list(found.values()):
                found.setdefault(self.congruence([*pairs, edge]), [*pairs, edge])
        return found

    def classes(self, least):
        found = {}
        for x, bottom in zip(self.objects, least):
            found.setdefault(self.objects[bottom], []).append(x)
        return found

    def covers(self, least):
        bottoms = sorted(set(least))
        less = self.leq[np.ix_(bottoms, bottoms)] & ~np.eye(len(bottoms), dtype=bool)
        pairs = np.argwhere(less & ~(less @ less))
        return [(self.objects[bottoms[i]], self.objects[bottoms[j]]) for i, j in pairs]


def rewriting_classes(words, up=(), down=(), signed=False):
    """The classes of _b_ca_ = _b_ac_ for b in `up`, and of _ca_b_ = _ac_b_ for b in `down`."""
    graph = nx.empty_graph(words)
    for x in words:
        word = [-v for v in x[::-1]] * signed + list(x)
        for i, (c, a) in enumerate(pairwise(word)):
            between = set(range(a + 1, c))
            if between & set(up) & set(word[:i]) or between & set(down) & set(word[i:]):
                swap = {a: c, c: a} | ({-a: -c, -c: -a} if signed else {})
                graph.add_edge(x, tuple(swap.get(v, v) for v in x))
    return set(map(frozenset, nx.connected_components(graph)))
