"""The symmetries of some distinct planes: suggested in floats, and then confirmed."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from graywalk.arrangements.linear_algebra.approximate import Floats
from graywalk.arrangements.linear_algebra.choice import coordinates
from graywalk.arrangements.linear_algebra.coordinates import ratio
from graywalk.arrangements.linear_algebra.echelon import Echelon, ExactEchelon
from graywalk.arrangements.linear_algebra.exact import quotient
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.linear_algebra.rounded_echelon import RoundedEchelon
from graywalk.arrangements.symmetry.position import positioned
from graywalk.arrangements.symmetry.search import Permutation, automorphisms

_GAP = 1e-9  # between inner products that differ: far above the error of the position
_DISTORTION = 100  # how much the change of position may enlarge the errors of inexact normals


class Position(NamedTuple):
    """Unit normals whose angles the symmetries keep to within `gap`, and a test of a symmetry."""

    vectors: Floats
    gap: float
    confirm: Callable[[Permutation], bool]


def of_planes(echelon: Echelon, kinds: list[int]) -> tuple[int, list[Permutation]]:
    """The group's order and its generators."""
    vectors, gap, confirm = position_of(echelon)
    return automorphisms(vectors, kinds, gap, confirm)


def position_of(echelon: Echelon) -> Position:
    if isinstance(echelon, ExactEchelon):
        given = _on_one_scale(echelon.normals, 1 + max(map(max, echelon.normals)))
        vectors, gap = positioned(echelon.unit, given), _GAP
        own = cache(lambda: coordinates(echelon.normals, range(len(given))).rows)
        confirm = partial(_is_exact_symmetry, echelon.normals, own)
    else:
        assert isinstance(echelon, RoundedEchelon)
        vectors, tolerance = positioned(echelon.unit, echelon.normals), echelon.algebra.tolerance
        gap = max(_GAP, _DISTORTION * tolerance)
        confirm = partial(_is_near_symmetry, echelon.normals, vectors, tolerance)
    return Position(vectors, gap, confirm)


def _on_one_scale(normals: Sequence[Vector], columns: int) -> Floats:
    largest = max(abs(value) for normal in normals for value in normal.values())
    rows = np.zeros((len(normals), columns))
    for out, normal in zip(rows, normals):
        out[list(normal)] = [ratio(value, largest) for value in normal.values()]
    return rows


def images_and_signs(permutation: Permutation) -> tuple[list[int], list[int]]:
    halves, images = np.divmod(permutation[: len(permutation) // 2], len(permutation) // 2)
    return images.tolist(), (1 - 2 * halves).tolist()


def _is_exact_symmetry(
    normals: Sequence[Vector], own: Callable[[], Sequence[Vector]], permutation: Permutation
) -> bool:
    """Whether a linear map takes each normal to a positive multiple of its signed image.

    Write both in their first bases; `own` gives the normals so. The map exists exactly if the two
    matrices differ by positive factors on their rows and their columns.
    """
    images, signs = images_and_signs(permutation)
    if len(set(images)) < len(images):
        return False
    if images == sorted(images) and len(set(signs)) == 1:
        return True  # x -> -x, which is all that most input has
    moved = [{k: s * v for k, v in normals[i].items()} for i, s in zip(images, signs)]
    other = coordinates(moved, range(len(moved))).rows
    if any(a.keys() != b.keys() for a, b in zip(own(), other)):
        return False
    scales: dict[int, Fraction] = {}
    waiting = [{k: quotient(b[k], a[k]) for k in a} for a, b in zip(own(), other)]
    while waiting:
        # A row that shares no column with the rows so far starts a new factor of a product.
        ready = [row for row in waiting if row.keys() & scales.keys()] or waiting[:1]
        for row in ready:
            factor = next((quotient(row[k], scales[k]) for k in row if k in scales), 1)
            for k, x in row.items():
                scale = quotient(x, factor)
                if x <= 0 or scales.setdefault(k, scale) != scale:
                    return False
        done = set(map(id, ready))
        waiting = [row for row in waiting if id(row) not in done]
    return True


def _is_near_symmetry(
    normals: Floats, vectors: Floats, tolerance: float, permutation: Permutation
) -> bool:
    """The same for unit `normals`, each of which may miss by the tolerance.

    `vectors` are the normals times a matrix, each then scaled. That gives the map to try.
    """
    images, signs = images_and_signs(permutation)
    if len(set(images)) < len(images):
        return False
    # The scales are the line on which `scales * vectors` has the columns' span of `normals`.
    ours, theirs = np.linalg.qr(normals)[0], np.linalg.qr(vectors)[0]
    misfit = np.diag((theirs * theirs).sum(axis=1)) - (ours @ ours.T) * (theirs @ theirs.T)
    scales = np.linalg.solve(misfit + tolerance * np.eye(len(ours)), np.ones(len(ours)))
    scales = np.linalg.solve(misfit + tolerance * np.eye(len(ours)), scales / scales.max())
    targets = normals[images] * np.array(signs)[:, None]
    mapped = (
        normals @ np.linalg.lstsq(normals, targets * (scales / scales[images])[:, None], None)[0]
    )
    mapped /= np.linalg.norm(mapped, axis=1, keepdims=True)
    return bool(np.linalg.norm(mapped - targets, axis=1).max() <= tolerance)
