"""The classical listings by their recursive definitions, and orientations from points."""

from itertools import permutations, product


def zigzag(n, children):
    """A parent without children takes no turn."""
    listing = [()]
    for k in range(1, n + 1):
        fibres = filter(None, [children(x, k) for x in listing])
        listing = [y for i, fibre in enumerate(fibres) for y in fibre[:: -1 if i % 2 else 1]]
    return listing


def reflected(n):
    return zigzag(n, lambda x, k: [(*x, 0), (*x, 1)])


def insertions(x, value):
    return [(*x[:i], value, *x[i:]) for i in range(len(x) + 1)]


def plain_changes(n):
    return zigzag(n, lambda x, k: insertions(x, k)[::-1])


def signed_changes(n):
    return zigzag(n, lambda x, k: insertions(x, k)[::-1] + insertions(x, -k))


def apply_flip(x, i):
    return (*x[: i - 1], x[i], x[i - 1], *x[i + 1 :]) if i else (-x[0], *x[1:])


def orientations(n, edges):
    return {
        tuple((u, v) if x[u] < x[v] else (v, u) for u, v in edges) for x in permutations(range(n))
    }


def signed_orientations(n, edges):
    found = set()
    for sizes, signs in product(permutations(range(1, n + 1)), product((1, -1), repeat=n)):
        x = [size * sign for size, sign in zip(sizes, signs)]
        found.add(tuple((-s, 1) if x[v] > s * x[u] else (s, -1) for u, v, s in edges))
    return found
