"""Split a group G of symmetries as W ⋊ Γ, where the reflections in G generate W.

The mirrors of W cut space into chambers, which W permutes simply transitively. Γ is the stabiliser
of one chamber. So each orbit of W has just one region that meets that chamber. The facts are from
chapter 1 of Humphreys, "Reflection groups and Coxeter groups" (1990).
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.linear_algebra.approximate import Floats
from graywalk.arrangements.symmetry.planes import Position
from graywalk.arrangements.symmetry.search import Permutation

SLACK = 100  # times the position's gap; a root is a quotient of small differences


class Split(NamedTuple):
    """The `simple` reflections of W, with the inward normals of their mirrors, and generators of Γ.

    `roots` are unit normals of the same mirrors, in coordinates in which W keeps angles.
    """

    simple: list[Permutation]
    mirrors: list[Any]
    roots: Floats
    rest: list[Permutation]
    most_of_rest: float
    """A bound on the order of Γ."""
    are_joined: NDArray[np.bool_] | None = None
    """If W is a product of symmetric groups, whether each simple root is next to the following."""

    def order_of(self, chosen: NDArray[np.bool_] | None = None) -> int:
        """Of the group that some simple reflections generate, or all."""
        chosen = np.ones(len(self.simple), bool) if chosen is None else chosen
        if self.are_joined is None:
            return coxeter_order(self.roots[chosen])
        goes_on = chosen & self.are_joined & np.append(chosen[1:], False)
        runs = np.diff(np.flatnonzero(~goes_on[chosen]), prepend=-1)
        return math.prod(math.factorial(run + 1) for run in runs.tolist())


def split(
    generators: list[Permutation],
    order: int,
    position: Position,
    is_member: Callable[[Permutation], bool],
    mirror_of: Callable[[Permutation, Floats], Any],
) -> Split:
    """`mirror_of(reflection, root)` gives a normal in the user's coordinates, or None.

    W is then made smaller, so that it stays normal in G: first to the reflections in the
    arrangement's own hyperplanes, and then to none.
    """
    vectors, gap = position.vectors, SLACK * position.gap
    points = np.vstack([vectors, -vectors])
    found = []
    if all(_is_isometry(generator, points, gap) for generator in generators):
        found = [pair for pair in _reflections(points, gap) if is_member(pair[1])]
    own = [(root, g) for root, g in found if len(negated(g))]
    for reflections in (found, own, []):
        roots = np.reshape([root for root, _ in reflections], (-1, vectors.shape[1]))
        centre = roots.sum(axis=0)  # it lies well inside the chamber
        # Normals that are too close for floats to tell apart could hide a reflection.
        if not ((roots @ centre > 0.1).all() and _is_normal(reflections, generators)):
            continue
        chosen = [k for k, root in enumerate(roots) if _is_simple(root, roots, centre)]
        simple, roots = [reflections[k][1] for k in chosen], roots[chosen]
        mirrors = list(map(mirror_of, simple, roots))
        if all(mirror is not None for mirror in mirrors):
            break
    weights = np.linalg.pinv(points.T) @ centre
    rest = [_back_to_the_chamber(g, weights, points, roots, simple) for g in generators]
    return Split(simple, mirrors, roots, rest, order // coxeter_order(roots))


def negated(permutation: Permutation) -> Permutation:
    """The planes that it takes to their own other sides."""
    count = len(permutation) // 2
    return np.flatnonzero(permutation[:count] == np.arange(count, 2 * count))


def _is_normal(reflections: list[tuple[Floats, Permutation]], generators: list[Any]) -> bool:
    """Whether they hold all their conjugates."""
    known = {reflection.tobytes() for _, reflection in reflections}
    pairs = [(g, g.argsort()) for g in generators]
    return all(g[r[back]].tobytes() in known for g, back in pairs for _, r in reflections)


def _is_isometry(permutation: Permutation, points: Floats, gap: float) -> bool:
    probe = points.T @ (weights := _generic(len(points)))
    image = points[permutation].T @ weights
    return bool(np.abs(points[permutation] @ image - points @ probe).max() < gap * len(points))


def _generic(size: int) -> Floats:
    """A unit vector in no special direction. No result depends on it."""
    vector = np.random.default_rng(0).normal(size=size)
    return vector / np.linalg.norm(vector)


def _reflections(points: Floats, gap: float) -> Iterator[tuple[Floats, Permutation]]:
    """Each that permutes the points, with its positive root.

    It moves some point of a basis, and its root is the difference of that point and its image. A
    root is positive if its first product with the points that is not zero is so.
    """
    from scipy.linalg import qr

    probe, seen = _generic(points.shape[1]), set()
    heights = points @ probe
    for point in qr(points.T, mode="r", pivoting=True)[1][: points.shape[1]]:
        roots = points[point] - points
        lengths = np.linalg.norm(roots, axis=1)
        roots = roots[lengths > gap] / lengths[lengths > gap, None]
        for root in roots[_may_be_roots(roots, points, probe, gap)]:
            images = points - 2 * np.outer(products := points @ root, root)
            permutation = _matching(images, points, probe, heights, gap)
            if permutation is not None and permutation.tobytes() not in seen:
                seen.add(permutation.tobytes())
                yield root * np.sign(products[(np.abs(products) > gap).argmax()]), permutation


def _may_be_roots(roots: Floats, points: Floats, probe: Floats, gap: float) -> Any:
    """A reflection in a root takes each point to the height of some point. A few are tried."""
    heights = np.sort(points @ probe)
    tried = points[:: max(1, len(points) // 16)]
    reached = tried @ probe - 2 * (roots @ tried.T) * (roots @ probe)[:, None]
    above = heights[np.searchsorted(heights, reached - gap).clip(max=len(heights) - 1)]
    return (np.abs(above - reached) <= gap).all(axis=1)


def _matching(
    images: Floats, points: Floats, probe: Floats, heights: Floats, gap: float
) -> Permutation | None:
    """Which point each image is, if each is one. Sorting by height mostly tells."""
    permutation = np.empty(len(points), np.intp)
    permutation[np.argsort(images @ probe)] = np.argsort(heights)
    if np.abs(heights[permutation] - images @ probe).max() > gap:
        return None
    for k in np.flatnonzero(np.abs(points[permutation] - images).max(axis=1) > gap):
        distances = np.abs(points - images[k]).max(axis=1)
        if distances.min() > gap:
            return None
        permutation[k] = distances.argmin()
    return permutation if len(np.unique(permutation)) == len(points) else None


def _is_simple(root: Floats, roots: Floats, centre: Floats) -> bool:
    """Whether its reflection makes no other positive root negative."""
    return bool(np.count_nonzero(roots @ (centre - 2 * (centre @ root) * root) < 0) == 1)


def _back_to_the_chamber(
    element: Permutation, weights: Floats, points: Floats, roots: Floats, simple: list[Permutation]
) -> Permutation:
    """The element of Γ in its coset of W. The chamber's centre is `weights @ points`."""
    centre = weights @ points[element]
    while len(outside := np.flatnonzero(roots @ centre < 0)):
        root, element = roots[outside[0]], simple[outside[0]][element]
        centre = centre - 2 * (centre @ root) * root
    return element


def coxeter_order(roots: Floats) -> int:
    """Of the group that these simple roots generate."""
    return math.prod(coxeter_degrees(roots))


def coxeter_degrees(roots: Floats) -> list[int]:
    """In an irreducible group, the matrix of the roots' products has the eigenvalues 1 - cos(mπ/h),
    for the exponents m, of which the least is 1. A degree is m + 1.
    """
    products, degrees = roots @ roots.T, []
    joined = np.abs(products) > 0.25  # two simple roots have a product of 0, or of -1/2 or less
    left = set(range(len(roots)))
    while left:
        component = [left.pop()]
        for node in component:
            component += (new := left.intersection(joined[node].nonzero()[0].tolist()))
            left -= new
        angles = np.arccos(1 - np.linalg.eigvalsh(products[np.ix_(component, component)]))
        degrees += [round(angle / angles[0]) + 1 for angle in angles.tolist()]
    return degrees
