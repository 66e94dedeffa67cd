"""Small networks and polyhedra, generic and degenerate."""

import math
from itertools import pairwise

import numpy as np

KINDS = ("generic", "no biases", "integers", "tenths", "sparse with copies", "single", "leaky")


def gaussian(sizes, seed=0, bias=0.3):
    rng = np.random.default_rng(seed)
    return [
        (rng.normal(0, math.sqrt(2 / n), (m, n)), bias * rng.normal(size=m))
        for n, m in pairwise(sizes)
    ]


def of_kind(kind, sizes, seed):
    rng, layers = np.random.default_rng(seed), gaussian(sizes, seed, 0.3 * (kind != "no biases"))
    if kind in ("integers", "tenths", "leaky"):
        scale = 0.1 if kind == "tenths" else 1
        layers = [tuple(scale * rng.integers(-2, 3, x.shape) for x in own) for own in layers]
    if kind == "leaky":
        layers[:-1] = [(*own, float(rng.choice([0.5, 0.01, -1]))) for own in layers[:-1]]
    if kind == "single":
        layers = [tuple(x.astype(np.float32) for x in own) for own in layers]
    if kind == "sparse with copies":
        for weights, biases in layers:
            weights *= rng.random(weights.shape) < 0.7
            biases *= rng.random(biases.shape) < 0.5
            times = rng.choice([1, -1, 2])
            weights[-1], biases[-1] = times * weights[0], times * biases[0]
    return layers


def run(network, points):
    """In floats: the patterns and the outputs."""
    signs = [np.zeros((len(points), 0), int)]
    for weights, biases, *slope in network[:-1]:
        values = points @ weights.T + biases
        signs.append(np.where(values > 0, 1, -1))
        points = np.where(values > 0, values, values * (slope[0] if slope else 0))
    return np.hstack(signs), points @ network[-1][0].T + network[-1][1]
