"""Which linear algebra suits some normals. That of number fields is loaded only if it is needed."""

from collections.abc import Sequence
from typing import Any

from graywalk.arrangements.linear_algebra.approximate import ApproximateAlgebra
from graywalk.arrangements.linear_algebra.coordinates import Coordinates
from graywalk.arrangements.linear_algebra.echelon import Echelon, ExactEchelon
from graywalk.arrangements.linear_algebra.exact import ExactAlgebra, are_integers
from graywalk.arrangements.linear_algebra.interface import LinearAlgebra, Vector
from graywalk.arrangements.linear_algebra.rounded_echelon import RoundedEchelon


def exact_algebra(normals: Sequence[Vector]) -> ExactAlgebra:
    return (ExactAlgebra if are_integers(normals) else _fields().FieldAlgebra)(normals)


def exact_echelon(normals: Sequence[Vector]) -> ExactEchelon:
    return (ExactEchelon if are_integers(normals) else _fields().FieldEchelon)(normals)


def coordinates(normals: Sequence[Vector], preferred: Sequence[int]) -> Coordinates:
    return (Coordinates if are_integers(normals) else _fields().FieldCoordinates)(
        normals, preferred
    )


def echelon_of(algebra: LinearAlgebra, rows: Sequence[int]) -> Echelon:
    if isinstance(algebra, ApproximateAlgebra):
        return RoundedEchelon(algebra, rows)
    return exact_echelon([algebra.normals[row] for row in rows])


def _fields() -> Any:
    from graywalk.arrangements.linear_algebra import number_fields

    return number_fields
