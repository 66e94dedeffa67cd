"""Bring a polyhedron into the coordinates of an arrangement, and hold some of those fixed."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from graywalk.arrangements.matrices import Matrix
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.numbers import DEFAULT_TOLERANCE, Number, exactly, is_approximate
from graywalk.errors import InputError, brief, brief_list, warn
from graywalk.foreign.column_names import bound_columns, is_numbered_series


def aligned(polyhedron: MatrixHyperplanes, whole: MatrixHyperplanes) -> MatrixHyperplanes:
    """Coordinates are matched by name where both have names, and otherwise by place."""
    theirs, ours = polyhedron.matrix, whole.matrix
    if bound_columns(theirs.names) and not {*theirs.names} <= {*ours.names}:
        raise InputError(
            f"the polyhedron (within) has the columns {brief_list(theirs.names, 8)}, which are "
            "bounds and no normals; give them to box()"
        )
    if (columns := _columns(theirs.names, ours.names)) is not None:
        rows: list[list[Number]] = [[0] * ours.columns for _ in theirs.rows]
        for row, given in zip(rows, theirs.rows):
            for column, entry in zip(columns, given):
                row[column] = entry
        matrix = Matrix(rows, theirs.places, ours.columns, ours.names)
        made = MatrixHyperplanes(matrix, polyhedron.offsets, polyhedron.asked, True)
        made.held = {columns[k]: value for k, value in polyhedron.held.items()}
        made.is_box = polyhedron.is_box
        return made
    if theirs.columns != ours.columns and all(m.rows or m.columns for m in (theirs, ours)):
        hint = f"; a box needs a bound for each, as in box([0] * {ours.columns}, 1)"
        if theirs.names:
            hint = f", {brief_list(theirs.names, 8)}; give the normals a header with their names"
        raise InputError(
            f"the normals have {ours.columns} coordinates, but the polyhedron (within) has "
            f"{theirs.columns}{hint * (theirs.columns == 1 or bool(theirs.names))}"
        )
    return polyhedron


def _columns(theirs: Sequence[str], ours: Sequence[str]) -> list[int] | None:
    """Where each of their coordinates is among ours, or None if that is its own place."""
    if not (theirs and ours) or theirs == ours:
        return None
    if not {*theirs} <= {*ours}:  # a header may have been given capitals
        folded = [[name.casefold() for name in names] for names in (theirs, ours)]
        theirs, ours = folded if {*folded[0]} <= {*folded[1]} else (theirs, ours)
    unknown = [name for name in theirs if name not in ours]
    if len(unknown) == len(theirs) == len(ours) and any(map(_are_made_up, (theirs, ours))):
        warn(
            f"the polyhedron's {brief_list(theirs, 8)} are taken as the coordinates "
            f"{brief_list(ours, 8)}, in that order"
        )
        return None
    if unknown:
        raise InputError(
            f"the polyhedron (within) has the coordinate {brief(unknown[0])}, but those of the "
            f"normals are {brief_list(ours, 8)}; use the same names"
        )
    for name in (name for name in theirs if ours.count(name) + theirs.count(name) > 2):
        raise InputError(f"two coordinates are called {brief(name)}; rename one")
    return list(map(ours.index, theirs))


def _are_made_up(names: Sequence[str]) -> bool:
    """Whether they are those that a program gives to columns without names."""
    return list(names) == list(map(str, range(len(names)))) or is_numbered_series(names)


def substituted(
    hyperplanes: MatrixHyperplanes, held: Mapping[int, Number]
) -> tuple[Matrix, list[Any]]:
    """The normals and offsets with these values put in. Their columns stay, and hold zeros."""
    matrix, rows, offsets = hyperplanes.matrix, [], []
    is_inexact = hyperplanes.asked != 0 and (
        hyperplanes.tolerance or any(map(is_approximate, held.values()))
    )
    for row, offset in zip(matrix.rows, hyperplanes.offsets or [0] * hyperplanes.width):
        terms = [
            exactly(offset),
            *(-exactly(row[k]) * exactly(x) for k, x in held.items() if row[k]),
        ]
        rest = sum(terms)
        if is_inexact and len(terms) > 1:
            doubt = (hyperplanes.tolerance or DEFAULT_TOLERANCE) * float(sum(map(abs, terms)))
            rest = 0 if abs(float(rest)) <= doubt else Decimal(repr(float(rest)))
        rows.append([0 if k in held else entry for k, entry in enumerate(row)])
        offsets.append(rest if len(terms) > 1 else offset)
    return matrix._replace(rows=rows), offsets


def on_the_slice(
    whole: MatrixHyperplanes, polyhedron: MatrixHyperplanes, keeps_zero_rows: bool
) -> tuple[MatrixHyperplanes, MatrixHyperplanes]:
    """Both, with the polyhedron's `held` coordinates put in."""
    matrix, offsets = substituted(whole, polyhedron.held)
    for k, (row, offset) in enumerate(zip(matrix.rows, offsets)):
        if not (any(row) or offset or keeps_zero_rows or k in whole.zero_rows):
            raise InputError(
                f"the whole box lies in the hyperplane of {matrix.places[k]}, so it has no side; "
                'remove it, or give zero_rows="keep" (--keep-zero-rows) to have it always positive'
            )
    walls, bounds = substituted(polyhedron, polyhedron.held)
    for k, (row, bound) in enumerate(zip(walls.rows, bounds)):
        if not (any(row) or bound or k in polyhedron.zero_rows):
            bounds[k] = 1  # 0 > 0 holds nowhere, and a zero row would hold everywhere
    return (
        MatrixHyperplanes(matrix, offsets, whole.asked, True),
        MatrixHyperplanes(walls, bounds, polyhedron.asked, True),
    )
