"""The hyperplanes that the other rows cut on a flat."""

from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

from graywalk import limits
from graywalk.arguments import integer
from graywalk.arrangements.linear_algebra.exact import quotient
from graywalk.arrangements.matrices import Matrix
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.errors import InputError, brief

_FAIR_PIVOT = 0.01  # of the largest entry; a smaller one would magnify the rounding of the others


def restriction(whole: MatrixHyperplanes, flat: Any) -> MatrixHyperplanes:
    """Each row of a basis of the flat is solved for its last coordinate, which then drops out."""
    basis, cutting = _basis_and_cuts(whole, _checked(flat, whole.width))
    offsets = whole.offsets or [0] * whole.width
    rows = {k: list(map(_exact, (*whole.matrix.rows[k], offsets[k]))) for k in (*basis, *cutting)}
    for k in basis:
        solved = rows.pop(k)
        least = _FAIR_PIVOT * max(map(abs, solved[:-1])) if whole.tolerance else 0
        column = max(c for c, entry in enumerate(solved[:-1]) if abs(entry) > least)
        for row in rows.values():
            times = quotient(row[column], solved[column])
            row[:] = [x - times * y for c, (x, y) in enumerate(zip(row, solved)) if c != column]
    table = [[_written(entry, whole) for entry in row] for row in rows.values()]
    places, columns = [f"row {k}" for k in range(len(table))], whole.matrix.columns - len(basis)
    matrix = Matrix([row[:-1] for row in table], places, columns)
    return MatrixHyperplanes(
        matrix, [row[-1] for row in table] if whole.affine else None, whole.asked, False
    )


def _checked(flat: Any, width: int) -> list[int]:
    try:
        rows = [integer(row, "a row of the flat") for row in islice(flat, limits.ROWS.most + 1)]
    except TypeError:
        raise TypeError(f"a flat is some rows, such as (0, 2), not {brief(flat)}") from None
    for row in (row for row in rows if row >= width):
        raise InputError(f"there is no row {row}; they run from 0 to {width - 1}")
    return rows


def _basis_and_cuts(whole: MatrixHyperplanes, flat: list[int]) -> tuple[list[int], list[int]]:
    """Independent rows of the flat, and the first row of each hyperplane that is cut on it."""
    algebra, infinity = whole.linear_algebra(), whole.width if whole.affine else None
    normals = {row: algebra.normals[row] for row in whole.planes}
    leader = {row: row for row in whole.planes}
    basis = []
    for row in sorted(flat):
        if row in whole.zero_rows or (chosen := leader.get(whole.copies.first[row])) is None:
            continue
        if chosen == leader.get(infinity):  # type: ignore[arg-type]
            raise InputError(f"the rows {brief(flat)} have no point in common, so they are no flat")
        basis.append(row)
        normal = normals.pop(chosen)
        projected = algebra.project(normals, normal)
        groups = algebra.parallel(projected)
        merged = {other: min(group)[0] for group in groups for other, _ in group}
        normals = {min(group)[0]: projected[group[0][0]] for group in groups}
        leader = {plane: merged[old] for plane, old in leader.items() if old != chosen}
    return basis, sorted(normals.keys() - {leader.get(infinity)})  # type: ignore[arg-type]


def _exact(number: Any) -> Any:
    return Fraction(number) if isinstance(number, Decimal) else number


def _written(number: Any, whole: MatrixHyperplanes) -> Any:
    if isinstance(number, Fraction) and number.denominator == 1:
        return int(number)
    return (
        Decimal(repr(float(number))) if whole.tolerance and not isinstance(number, int) else number
    )
