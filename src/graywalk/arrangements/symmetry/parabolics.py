"""How many elements of a reflection group have each kind of fixed space, from its simple roots.

An element's fixed space is a flat of the mirrors. Each flat is conjugate to one where some simple
reflections J hold still. The elements with just that flat are as many as the product of the
exponents of the *parabolic* subgroup W_J (Shephard and Todd, "Finite unitary reflection groups",
1954). If c sets are conjugate to J, and the mirrors cut its flat into r regions, then it has
c·|W| / (r·|W_J|) conjugates (Orlik and Solomon, "Coxeter arrangements", 1983).
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np

from graywalk.arrangements.linear_algebra.approximate import Floats
from graywalk.arrangements.symmetry.reflections import coxeter_degrees

Subset = tuple[int, ...]

_PLACES = 6  # roots that agree to so many are one; those that differ do so by far more


def shares_of_fixed_spaces(
    roots: Floats, regions: Callable[[Floats], int]
) -> dict[Subset, Fraction]:
    """For one J of each class, the share of the elements whose fixed space is conjugate to J's.

    The roots are unit vectors, and `regions` counts those of some rounded normals.
    """
    products, shares = roots @ roots.T, {}
    positive = _positive_roots(products)
    for subset, conjugates in _classes(products).items():
        degrees = coxeter_degrees(roots[list(subset)])
        on_flat = np.delete(positive, subset, axis=1)
        cut = on_flat[np.abs(on_flat).max(axis=1, initial=0) > 10**-_PLACES]
        elements = math.prod(degree - 1 for degree in degrees)
        shares[subset] = Fraction(
            conjugates * elements, math.prod(degrees) * (regions(cut) if len(cut) else 1)
        )
    if sum(shares.values()) != 1:
        raise AssertionError("the classes of the reflection group fail their own check")
    return shares


def _positive_roots(products: Floats) -> Floats:
    """As combinations of the simple ones. Each is reached by reflections that raise it."""
    found = list(np.eye(len(products)))
    known = {tuple(root) for root in found}
    for root in found:
        for k, product in enumerate(products @ root):
            if product < -(10**-_PLACES):
                raised = root.copy()
                raised[k] -= 2 * product
                if (key := tuple(raised.round(_PLACES))) not in known:
                    known.add(key)
                    found.append(raised)
    return np.reshape(found, (len(found), len(products)))


def _classes(products: Floats) -> dict[Subset, int]:
    """One set of each class, and their number.

    Two are conjugate just if a chain joins them in which each step is made by the longest element
    of a set with one more reflection (Deodhar, "On the root system of a Coxeter group", 1982).
    """
    rank = len(products)

    @cache
    def opposite(subset: Subset) -> dict[int, int]:
        """The longest element takes each simple root to the negative of this one."""
        own = products[np.ix_(subset, subset)]
        heights = np.arange(1.0, len(subset) + 1)
        while heights.max() > 0:
            heights = heights - 2 * heights.max() * own[heights.argmax()]
        return {subset[round(-height) - 1]: k for k, height in zip(subset, heights)}

    classes, seen = {}, set()
    for first in (own for size in range(rank + 1) for own in combinations(range(rank), size)):
        if first not in seen:
            seen.add(first)
            members = [first]
            for subset in members:
                for added in set(range(rank)).difference(subset):
                    images = opposite(tuple(sorted((*subset, added))))
                    if (moved := tuple(sorted(map(images.__getitem__, subset)))) not in seen:
                        seen.add(moved)
                        members.append(moved)
            classes[first] = len(members)
    return classes
