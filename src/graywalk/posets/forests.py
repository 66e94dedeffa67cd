"""Count the linear extensions of a poset whose Hasse diagram has no cycle, such as a fence."""

import math
from collections.abc import Sequence
from itertools import accumulate

from graywalk.posets.poset import Poset

Covers = Sequence[Sequence[int]]
"""For each element, those just below it."""


def covers_of(poset: Poset) -> Covers:
    covers = []
    for below in poset.below:
        own = []
        while below:  # the highest number is maximal
            own.append(k := below.bit_length() - 1)
            below &= ~(poset.below[k] | 1 << k)
        covers.append(own)
    return covers


def count_of_forest(lower: Covers) -> int | None:
    """None if it is no forest.

    This is Atkinson's method ("On computing the number of linear extensions of a tree", 1990). The
    *spectrum* of a tree counts its extensions by the place of its root. If every element is above
    its parent, or every one below, Knuth's hook length formula is quicker.
    """
    n = len(lower)
    if sum(map(len, lower)) >= max(n, 1):
        return None
    upper: list[list[int]] = [[] for _ in lower]
    for k, own in enumerate(lower):
        for other in own:
            upper[other].append(k)
    for parents, children in ((lower, upper), (upper, lower)):
        if all(len(own) < 2 for own in parents):
            return _by_hooks(parents, children)
    total, placed, seen = 1, 0, [False] * n
    for root in range(n):
        if not seen[root]:
            if (spectrum := _spectrum(root, lower, upper, seen)) is None:
                return None
            placed += len(spectrum)
            total *= math.comb(placed, len(spectrum)) * sum(spectrum)
    return total


def _by_hooks(parents: Covers, children: Covers) -> int:
    order = [k for k, own in enumerate(parents) if not own]
    for k in order:
        order += children[k]
    sizes = [1] * len(order)
    for k in reversed(order):
        for parent in parents[k]:
            sizes[parent] += sizes[k]
    return math.factorial(len(order)) // math.prod(sizes)


def _spectrum(root: int, lower: Covers, upper: Covers, seen: list[bool]) -> list[int] | None:
    """Of the root's component, which is marked as `seen`. None if that has a cycle."""
    order, seen[root] = [(root, -1, False)], True
    for k, parent, _ in order:
        for is_above, others in ((False, lower[k]), (True, upper[k])):
            for other in others:
                if other != parent:
                    if seen[other]:
                        return None
                    seen[other] = True
                    order.append((other, k, is_above))
    spectra = {k: [1] for k, _, _ in order}
    for k, parent, is_above in order[:0:-1]:
        way = -1 if is_above else 1
        spectra[parent] = _joined(spectra[parent][::way], spectra.pop(k)[::way])[::way]
    return spectra[root]


def _joined(own: list[int], other: list[int]) -> list[int]:
    """The spectrum when the other tree's root is put below our own."""
    ahead = [0, *accumulate(other)]  # its extensions whose root is among the first j
    if len(own) == 1:
        return ahead
    joined, a, b = [0] * (len(own) + len(other)), len(own) - 1, len(other)
    for i, ways in enumerate(own):
        if not ways:
            continue
        # With j of theirs before our root: shuffle those before it, and those after it.
        shuffles = math.comb(a - i + b, b)
        for j in range(1, b + 1):
            shuffles = shuffles * (i + j) * (b - j + 1) // (j * (a - i + b - j + 1))
            joined[i + j] += ways * shuffles * ahead[j]
    return joined
