"""The near order from its definition, given all regions as tuples of signs.

Every hyperplane must be given once. For an affine arrangement, the regions are those of the cone on
the positive side of its last hyperplane, the one at infinity, together with their negatives.
"""

import random

PROBES, LEVELS_IN_A_PIECE, DEEPEST_PIECE = 16, 12, 20


def halves(cone):
    """The highest hyperplane that cuts a set of regions, and its positive and negative side."""
    planes = reversed(range(len(cone[0])))
    split = next(k for k in planes if any(x[k] != cone[0][k] for x in cone))
    return split, [[x for x in cone if x[split] == sign] for sign in (1, -1)]


def fresh_depth(regions, affine):
    """After a step above this depth, the walk forgets the last region."""
    draw, total = random.Random(0).random, 0
    for _ in range(PROBES):
        sides, cone = iter([int(draw() < 0.5) for _ in regions[0]]), regions
        while len(cone) > 1:
            cone, total = halves(cone)[1][next(sides)], total + 1
    return max(int(affine), min(DEEPEST_PIECE, total // PROBES - LEVELS_IN_A_PIECE)) + 1


def near_order(regions, affine=False):
    listing, fresh = [], fresh_depth(regions, affine)

    def visit(cone, depth, follows_last):
        """`depth` is that of the cone's own split, from 1."""
        if len(cone) == 1:
            return listing.append(cone[0])
        split, sides = halves(cone)
        first = int(follows_last and listing[-1][split] < 0)
        visit(sides[first], depth + 1, follows_last)
        visit(sides[1 - first], depth + 1, depth >= fresh)

    visit([x for x in regions if x[-1] > 0] if affine else regions, 1 + affine, False)
    return listing
