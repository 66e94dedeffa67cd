"""An arrangement's symmetries, as they act on the rows of its regions."""

from typing import NamedTuple

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.symmetry.planes import images_and_signs, of_planes
from graywalk.arrangements.symmetry.search import Permutation
from graywalk.public import public

Generator = tuple[tuple[int, ...], tuple[int, ...]]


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
    planes, first = hyperplanes.planes, hyperplanes.copies.first[: hyperplanes.width]
    if len(planes) == hyperplanes.affine:
        return Symmetries(1, ())
    rows_of: dict[int, list[int]] = {plane: [] for plane in planes}
    for row, plane in enumerate(first):
        if plane < hyperplanes.width:
            rows_of[plane].append(row)
    # A point's kind is its number of rows. The positive side of infinity has a kind of its own.
    kinds = [len(rows_of[plane]) for plane in planes] * 2
    if hyperplanes.affine:
        kinds[len(planes) - 1] = hyperplanes.width + 1
    order, found, _ = of_planes(hyperplanes.echelon, kinds)
    return Symmetries(order, tuple(_on_rows(g, rows_of, hyperplanes) for g in found))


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
