"""Groups and orbits by closing under the generators."""

from itertools import permutations, product


def generated(generators, width):
    group = {(tuple(range(width)), (1,) * width)}
    fresh = set(group)
    while fresh:
        pairs = product(fresh, generators)
        fresh = {
            (tuple(g[i] for i in images), tuple(s * t[i] for i, s in zip(images, signs)))
            for (images, signs), (g, t) in pairs
        } - group
        group |= fresh
    return group


def moved(x, images, signs):
    return tuple(s * v for _, s, v in sorted(zip(images, signs, x)))


def orbits(objects, maps):
    left, found = set(objects), []
    while left:
        orbit = [left.pop()]
        for x in orbit:
            orbit += (new := {move(x) for move in maps} & left)
            left -= new
        found.append(frozenset(orbit))
    return found


def relabellings(vertices, edges):
    """The automorphisms. An edge is (u, v) or (u, v, sign)."""

    def under(image):
        return sorted((sorted((image[u], image[v])), rest) for u, v, *rest in edges)

    images = [dict(zip(vertices, order)) for order in permutations(vertices)]
    return [image for image in images if under(image) == under(images[0])]
