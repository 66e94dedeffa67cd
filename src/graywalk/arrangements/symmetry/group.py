"""An arrangement's symmetries, as they act on the rows of its regions."""

import operator
from typing import Any, NamedTuple

import numpy as np

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.products import planes_of_factors
from graywalk.arrangements.symmetry.planes import images_and_signs, of_planes
from graywalk.arrangements.symmetry.search import Permutation
from graywalk.arrangements.symmetry.wreath_products import of_product
from graywalk.errors import InputError, brief
from graywalk.public import public

Generator = tuple[tuple[int, ...], tuple[int, ...]]

_FEW_FACTORS = 12  # up to here, one search is the quicker


@public
class Symmetries(NamedTuple):
    """A group of symmetries, from `Arrangement.symmetries`: its order, and maps that generate it.

    A generator `(images, signs)` takes the region x to the y with `y[images[i]] = signs[i] * x[i]`.

    >>> import graywalk as gw
    >>> gw.Arrangement([[1], [1]], [0, 5]).symmetries
    Symmetries(order=2, generators=(((1, 0), (-1, -1)),))
    """

    order: int
    generators: tuple[Generator, ...]


def symmetries(hyperplanes: Hyperplanes) -> Symmetries:
    if len(hyperplanes.planes) == hyperplanes.affine:
        return Symmetries(1, ())
    echelon, kinds = hyperplanes.echelon, kinds_of_points(hyperplanes)
    if len(factors := planes_of_factors(hyperplanes)) > _FEW_FACTORS:
        order, found = of_product(echelon, factors, kinds)
    else:
        order, found = of_planes(echelon, kinds)
    return on_rows(order, found, hyperplanes)


def on_rows(order: int, generators: list[Permutation], hyperplanes: Hyperplanes) -> Symmetries:
    rows_of = _rows_of_planes(hyperplanes)
    return Symmetries(order, tuple(_on_rows(g, rows_of, hyperplanes) for g in generators))


def _rows_of_planes(hyperplanes: Hyperplanes) -> dict[int, list[int]]:
    rows_of: dict[int, list[int]] = {plane: [] for plane in hyperplanes.planes}
    for row, plane in enumerate(hyperplanes.copies.first[: hyperplanes.width]):
        if plane < hyperplanes.width:
            rows_of[plane].append(row)
    return rows_of


def kinds_of_points(hyperplanes: Hyperplanes) -> list[int]:
    """A point's kind is its number of rows. The positive side of infinity has a kind of its own."""
    kinds = list(map(len, _rows_of_planes(hyperplanes).values())) * 2
    if hyperplanes.affine:
        kinds[len(hyperplanes.planes) - 1] = hyperplanes.width + 1
    return kinds


def on_points(generator: Any, name: str, hyperplanes: Hyperplanes) -> Permutation:
    """A user's generator as a permutation of points, if it takes copies to copies."""
    images, signs = _checked(generator, name, hyperplanes.width)
    (first, own_sign), count = hyperplanes.copies, len(hyperplanes.planes)
    number = {plane: k for k, plane in enumerate(hyperplanes.planes) if plane < hyperplanes.width}
    moved: dict[int, int] = {}
    for row, (image, sign) in enumerate(zip(images, signs)):
        is_opposed = sign * own_sign[row] * own_sign[image] < 0
        if first[row] in number and first[image] in number:
            point = number[first[image]] + count * is_opposed
            fits = moved.setdefault(number[first[row]], point) == point
        else:  # rows of one sign
            fits = first[row] == first[image] and not is_opposed
        if not fits:
            raise InputError(
                f"{name} is no symmetry: row {row} cannot go to row {image} with the sign {sign}, "
                "since equal or constant rows must stay so"
            )
    half = np.array([moved.get(k, k) for k in range(count)], np.intp)
    return np.concatenate([half, (half + count) % max(1, 2 * count)])


def _checked(generator: Any, name: str, width: int) -> tuple[list[int], list[int]]:
    try:
        images, signs = ([operator.index(entry) for entry in part] for part in generator)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be a pair (images, signs) of integers, not {brief(generator)}"
        ) from None
    if sorted(images) != list(range(width)):
        raise InputError(f"{name}: its images must be the rows 0 to {width - 1}, each once")
    if len(signs) != width or not {*signs} <= {1, -1}:
        raise InputError(f"{name}: it must have {width} signs, each 1 or -1")
    return images, signs


def _on_rows(
    permutation: Permutation, rows_of: dict[int, list[int]], hyperplanes: Hyperplanes
) -> Generator:
    """The copies of a hyperplane go to those of its image in turn. A row of one sign stays."""
    planes, own_sign = hyperplanes.planes, hyperplanes.copies.sign
    images, signs = list(range(hyperplanes.width)), [1] * hyperplanes.width
    for plane, image, sign in zip(planes, *images_and_signs(permutation)):
        for row, other in zip(rows_of[plane], rows_of[planes[image]], strict=True):
            images[row], signs[row] = other, sign * own_sign[row] * own_sign[other]
    return tuple(images), tuple(signs)
