"""The regions that meet one chamber of a reflection group."""

from typing import Any

import numpy as np

from graywalk.arrangements.graphs.graphic import GraphicArrangement
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.matrices import Matrix
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.numbers import as_number
from graywalk.arrangements.parts.fixed_arcs import OrientationsExtending
from graywalk.arrangements.parts.polyhedra import RegionsWithin


def in_chamber(whole: Hyperplanes, mirrors: list[Any]) -> Hyperplanes:
    """`mirrors` are inward normals, in the coordinates of the cone if there are offsets."""
    if not mirrors:
        return whole
    if isinstance(whole, GraphicArrangement) and whole.is_graphic and all(map(_is_arc, mirrors)):
        ends = [(np.argmin(mirror), np.argmax(mirror)) for mirror in mirrors]
        return OrientationsExtending(
            whole, [(whole.vertices[u], whole.vertices[v]) for u, v in ends]
        )
    if not isinstance(whole, MatrixHyperplanes):
        whole = _of_rows(whole.written_normals, "edge", False)
    return RegionsWithin(whole, _of_rows(mirrors, "mirror", whole.affine), False)


def _is_arc(mirror: Any) -> bool:
    return bool(np.count_nonzero(mirror) == 2 and not np.sum(mirror))


def _of_rows(rows: list[list[Any]], noun: str, is_affine: bool) -> MatrixHyperplanes:
    columns, places = len(rows[0]) - is_affine, [f"{noun} {k}" for k in range(len(rows))]
    matrix = Matrix([[as_number(x, noun) for x in row[:columns]] for row in rows], places, columns)
    return MatrixHyperplanes(matrix, [-row[-1] for row in rows] if is_affine else None, None, False)
