"""The greatest length of ±v1 ± v2 ± ... ± v60 in R^4, exactly, without trying 2^60 signs.

The sums are a zonotope's points, and the longest is a vertex. Its vertices are the regions of the
arrangement with those normals, and a step of the near order changes few signs.
"""

import itertools

import numpy as np

import graywalk as gw

VECTORS = np.random.default_rng(60).integers(-99, 100, (60, 4))  # made up


def by_blocks(vectors=VECTORS):
    """The square of the length."""
    sums = (block @ vectors for block in gw.regions(vectors, gray=False).blocks())
    return int(max((points**2).sum(axis=1).max() for points in sums))


def by_flips(vectors=VECTORS):
    """The same, at one addition for each crossing. No two vectors may be parallel."""
    code = gw.regions(vectors, gray="near")
    terms = vectors * np.array(code[0])[:, None]
    point = terms.sum(axis=0)
    best = point @ point
    for crossed in code.flips():
        for row in crossed:
            terms[row] *= -1
            point += 2 * terms[row]
        best = max(best, point @ point)
    return int(best)


def by_all_signs(vectors):
    signs = np.array(list(itertools.product((1, -1), repeat=len(vectors))))
    return int(((signs @ vectors) ** 2).sum(axis=1).max())


if __name__ == "__main__":
    vertices = gw.regions(VECTORS, gray=False).size
    print(f"the longest of {vertices:,} vertices has the length sqrt({by_blocks():,})")
