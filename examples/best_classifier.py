"""The linear classifier that gets the fewest points wrong: exactly, with no surrogate loss.

A point is classified correctly on one side of a hyperplane in the space of weights and bias. So the
loss is constant on each region, where it is the number of negative signs.
"""

from itertools import combinations

import numpy as np

import graywalk as gw

_rng = np.random.default_rng(0)
LABELS = np.repeat([1, -1], 60)
POINTS = _rng.normal(size=(120, 3)) + 0.5 * LABELS[:, None]


def best_classifier(points=POINTS, labels=LABELS):
    """The number of mistakes, and the weights followed by the bias."""
    code = gw.regions(labels[:, None] * np.c_[points, np.ones(len(points))], gray=False)
    right_less_wrong, region = gw.maximum(code, None, weights=[1] * len(points))
    return (len(points) - right_less_wrong) // 2, np.array(code.point(region), float)


def by_planes_through_points(points=POINTS, labels=LABELS):
    """In general position, a best plane can be moved until it has as many points as coordinates."""
    lifted, fewest = np.c_[points, np.ones(len(points))], len(points)
    for chosen in combinations(range(len(points)), points.shape[1]):
        normal = np.linalg.svd(lifted[list(chosen)])[2][-1]
        sides = np.delete(labels * (lifted @ normal), chosen)
        fewest = min(fewest, (sides < 0).sum(), (sides > 0).sum())
    return fewest


if __name__ == "__main__":
    mistakes, weights = best_classifier()
    print(f"{mistakes} of {len(POINTS)} points are wrong, with the weights and bias {weights}")
