"""The number of orbits of regions, by Burnside's lemma: the mean number that a symmetry fixes.

The group is split as W ⋊ Γ, and Γ permutes the regions that meet a chamber of W. Those that g fixes
meet the chamber in g's fixed space. There it is a chamber of the reflection group of all elements
of W that commute with g, which has a simple root for each cycle of g on those of W (Steinberg,
"Endomorphisms of linear algebraic groups", 1968). So they are as many as that group's orbits, and
the lemma serves again, with the classes of `parabolics.py`.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.linear_algebra.approximate import Floats
from graywalk.arrangements.matrices import as_matrix
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.symmetry.conjugacy import conjugacy_classes
from graywalk.arrangements.symmetry.fixed_regions import FixedRegions
from graywalk.arrangements.symmetry.parabolics import shares_of_fixed_spaces
from graywalk.arrangements.symmetry.reflections import Split
from graywalk.arrangements.symmetry.search import Permutation
from graywalk.arrangements.symmetry.stabiliser_chains import CompleteChain, orbit_numbers
from graywalk.progress import on_count

MOST_ELEMENTS = 10**7  # of Γ, each of which takes some microseconds and some dozen bytes
HIGHEST_RANK = 14  # of W, since each set of simple reflections is looked at
_REGIONS_A_TERM = 2_000  # that can be listed in the time that the least count takes
_DEAREST_RANK = 9  # past it, most sets of simple reflections are conjugate to earlier ones
_ROUNDING = 1e-8  # a tolerance for roots that were found in floats


def orbits_by_burnside(
    whole: Hyperplanes, split: Split, rest: CompleteChain, is_few: Callable[[int], bool]
) -> int | None:
    """None if it does not apply, or if the chamber `is_few` regions, which are quicker to list."""
    if rest.order > MOST_ELEMENTS or len(split.simple) > HIGHEST_RANK:
        return None
    for_a_class = _REGIONS_A_TERM << min(len(split.simple), _DEAREST_RANK)
    if is_few(max(for_a_class, rest.order)):
        return None
    fixed = FixedRegions(whole, [*split.simple, *split.rest])
    if not fixed.can_be_counted:
        return None
    classes = conjugacy_classes(rest, split.rest)
    count = sum(size * _fixed_in_chamber(split, element, fixed) for element, size in classes)
    if count % rest.order:
        raise AssertionError("the count of orbits fails its own check; please report this input")
    return int(count // rest.order)


def _fixed_in_chamber(split: Split, element: Permutation, fixed: FixedRegions) -> Fraction:
    if not (regions := fixed([element])) or not split.simple:
        return Fraction(regions)
    numbers = {reflection.tobytes(): k for k, reflection in enumerate(split.simple)}
    conjugates = [numbers[element[own[element.argsort()]].tobytes()] for own in split.simple]
    leaders = orbit_numbers(np.array([conjugates]))
    cycles = [np.flatnonzero(leaders == leader) for leader in np.unique(leaders)]
    roots = np.array([split.roots[cycle].sum(axis=0) for cycle in cycles])
    roots /= np.linalg.norm(roots, axis=1, keepdims=True)
    total = Fraction(0)
    for subset, share in shares_of_fixed_spaces(roots, _regions_of_rounded).items():
        reflections = [split.simple[k] for cycle in subset for k in cycles[cycle]]
        total += share * (fixed([element, *reflections]) if subset else regions)
        on_count.get()(0)
    return total


def _regions_of_rounded(normals: Floats) -> int:
    return MatrixHyperplanes(as_matrix(normals), None, _ROUNDING, False).count_regions() or 0
