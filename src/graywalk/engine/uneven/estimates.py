"""Guess how many leaves come before one, so that a hopeless walk is refused before it starts.

The product of the numbers of children along a random path down is an unbiased estimate of the
number of leaves (Knuth, "Estimating the efficiency of backtrack programs", 1975). It is usually
too low, so a walk that is refused would indeed have been too long.
"""

import random
from collections.abc import Sequence

from graywalk.engine.uneven.descents import children_of, probe
from graywalk.engine.uneven.walker import UnevenWalker

_PROBES = 8
_LEVELS = 12  # below the first at which two paths part; the subtrees there are the largest


def leaves_below(walker: UnevenWalker, digits: Sequence[int], children: Sequence[int]) -> float:
    """Of these children of the node with these digits."""
    draw = random.Random(len(digits))
    paths = ([*digits, draw.choice(children)] for _ in range(_PROBES if children else 0))
    return sum(probe(walker, path, draw.random) for path in paths) * len(children) / _PROBES


def leaves_before(walker: UnevenWalker, digits: Sequence[int]) -> float:
    """`walker` is new, and runs in the direction that is asked about.

    Where the leaf's path first leaves that of the first leaf, the level still runs its first way.
    Further down it may run either way, so the smaller side counts.
    """
    walker.start()
    first, headings = walker.position()
    parting = next(
        (k for k, pair in enumerate(zip(first, digits)) if pair[0] != pair[1]), len(first)
    )
    total = 0.0
    for level in range(parting, min(parting + _LEVELS, len(digits))):
        above, digit = digits[:level], digits[level]
        sides = range(digit), range(digit + 1, children_of(walker, above))
        if level == parting or not walker.turns:
            total += leaves_below(walker, above, sides[headings[level] < 0])
        else:
            total += min(leaves_below(walker, above, side) for side in sides)
    return total
