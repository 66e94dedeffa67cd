"""Take an arrangement apart as a product, whose factors lie in independent coordinates."""

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.linear_algebra.echelon import Echelon
from graywalk.arrangements.symmetry.position import factors


def planes_of_factors(hyperplanes: Hyperplanes) -> list[list[int]]:
    """As places in `planes`. With offsets, each factor ends in the hyperplane at infinity.

    That is the echelon's first coordinate, and the others are those of the normals without offsets.
    """
    count, is_affine = len(hyperplanes.planes), hyperplanes.affine
    if count == is_affine:
        return []
    unit = hyperplanes.echelon.unit[: count - is_affine, int(is_affine) :]
    return [planes + [count - 1] * is_affine for planes in factors(unit)]


def factor_echelons(hyperplanes: Hyperplanes) -> list[Echelon]:
    parts = planes_of_factors(hyperplanes)
    return (
        [hyperplanes.echelon.of_some(planes) for planes in parts]
        if len(parts) != 1
        else [hyperplanes.echelon]
    )
