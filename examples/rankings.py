"""Every ranking of 30 items that some positive weights on their 3 attributes give.

Two items tie on a plane of weights, so the rankings are the regions in the cone of positive
weights.
"""

from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np

import graywalk as gw

ITEMS = np.random.default_rng(0).integers(0, 100, (30, 3))


def rankings(items=ITEMS):
    """Each as the items from best to worst, with weights that give it.

    Equal items keep their order.
    """
    ties = [a - b for a, b in combinations(items, 2)]
    code = gw.regions(ties, gray=False, within=gw.box([0, 0, 0], np.inf), zero_rows="keep")
    weights = np.vstack(list(code.point_blocks()))
    weights /= weights.sum(axis=1, keepdims=True)
    return np.argsort(-weights @ items.T, axis=1, kind="stable"), weights


def counted_by_crossings(items=ITEMS):
    """Weights with the sum 1 form a triangle.

    A line across it adds a region, and one per crossing.
    """
    differences = (a - b for a, b in combinations(items, 2))
    across = (
        d * np.sign(d[d != 0][0]) // np.gcd.reduce(d) for d in differences if min(d) < 0 < max(d)
    )
    lines, crossings = np.unique(list(across), axis=0), Counter()
    for k, line in enumerate(lines):
        points = np.cross(line, lines[:k])
        inside = points[(points > 0).all(axis=1) | (points < 0).all(axis=1)].tolist()
        crossings.update({tuple(Fraction(x, sum(point)) for x in point) for point in inside})
    return 1 + len(lines) + crossings.total()


if __name__ == "__main__":
    found, weights = rankings()
    print(f"{len(found)} rankings; counting crossings gives {counted_by_crossings()}")
    for item in np.unique(found[:, 0]):
        print(f"item {item} wins with the weights {weights[found[:, 0] == item][0].round(3)}")
