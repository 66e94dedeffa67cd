"""The greatest length of ±v1 ± v2 ± ... ± v60 in R^4, exactly, without trying 2^60 signs.

The sums are a zonotope's points, and the longest is a vertex. Its vertices are the regions of the
arrangement with those normals.
"""

import itertools

import numpy as np

import graywalk as gw

VECTORS = np.random.default_rng(60).integers(-99, 100, (60, 4))  # made up


def squared_length(point):
    return point @ point


def longest(vectors=VECTORS):
    """The square of the length, and the signs."""
    return gw.maximum(gw.regions(vectors, gray=False), squared_length, weights=vectors)


def by_all_signs(vectors):
    signs = np.array(list(itertools.product((1, -1), repeat=len(vectors))))
    return int(((signs @ vectors) ** 2).sum(axis=1).max())


if __name__ == "__main__":
    vertices = gw.regions(VECTORS, gray=False).size
    print(f"the longest of {vertices:,} vertices has the length sqrt({longest()[0]:,})")
