"""The arrangements and graphs that are timed."""

import math
import random
from itertools import combinations, product

import numpy as np


def roots(n, signs):
    axes = np.eye(n, dtype=int)
    return [(axes[j] + s * axes[i]).tolist() for j in range(n) for i in range(j) for s in signs]


def type_a(rank):
    return roots(rank + 1, [-1])


def type_b(n):
    return np.eye(n, dtype=int).tolist() + roots(n, [-1, 1])


def f4():
    return type_b(4) + [[1, *signs] for signs in product((1, -1), repeat=3)]


def scrambled_b(n):
    rng = np.random.default_rng(n)
    basis = rng.integers(-3, 4, (n, n))
    assert np.linalg.matrix_rank(basis) == n
    return rng.permutation(np.array(type_b(n)) @ basis).tolist()


def path(n):
    return [(v - 1, v) for v in range(1, n)]


def fan(n):
    return path(n) + [(0, v) for v in range(2, n)]


def chordal(n):
    """Each new vertex joins one to four vertices of an earlier clique."""
    rng = random.Random(n)
    cliques, edges = [[0]], []
    for vertex in range(1, n):
        clique = rng.choice(cliques)
        joined = rng.sample(clique, min(len(clique), rng.randint(1, 4)))
        edges += [(other, vertex) for other in joined]
        cliques.append([*joined, vertex])
    rng.shuffle(edges)
    return edges


def windows(count):
    """Hyperedges of two, three and four consecutive vertices."""
    ends = ((end, size) for end in range(count + 2) for size in (2, 3, 4) if size <= end)
    return [tuple(range(end - size, end)) for end, size in ends][:count]


def high_pairs(code, seed):
    """Five random covers in the top third of the ranks."""
    rng, pairs = random.Random(seed), []
    signed = min(code[code.size // 2]) < 0

    def rank(x):
        word = [-v for v in x[::-1]] * signed + list(x)
        return sum(a > b for a, b in combinations(word, 2)) / math.comb(len(word), 2)

    while len(pairs) < 5:
        x, i = code[rng.randrange(code.size)], rng.randrange(1, len(code[0]))
        if rank(x) >= 2 / 3:
            pairs.append((x, (*x[: i - 1], x[i], x[i - 1], *x[i + 1 :])))
    return pairs
