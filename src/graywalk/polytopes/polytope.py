"""The polytope of a code."""

from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from graywalk import limits
from graywalk.code.extras import Regions
from graywalk.code.flip_graphs import graph_of
from graywalk.code.gray_code import GrayCode, family_of, is_whole, rows_of
from graywalk.code.lattice_operations import covers
from graywalk.engine.even.tree import EvenTree
from graywalk.errors import OTHER_VIEW, InputError, brief, warn
from graywalk.families.permutations import permutations, signed_permutations
from graywalk.lattices.arcs import ArcCongruence
from graywalk.lattices.lattice import places_of
from graywalk.polytopes import exports
from graywalk.polytopes.quotientopes import quotientope
from graywalk.polytopes.realisation import realise
from graywalk.polytopes.zonotopes import plain, positions, rounded_sums, signed_sums
from graywalk.public import Public, public

Point = tuple[int | Fraction, ...]


@public
def polytope(code: GrayCode) -> "Polytope":
    """The polytope whose vertices are the objects of a code, and whose edges are the flips.

    Args:
        code: A whole code. Regions, orientations and permutations give a zonotope, and their
            quotients a quotientope. docs/polytopes.md lists all.

    Returns:
        A `Polytope`, with exact coordinates.

    Raises:
        InputError: If the family has no polytope.
        NoPolytopeError: If none is found for a quotient.

    >>> import graywalk as gw
    >>> pentagon = polytope(gw.binary_trees(3))
    >>> pentagon.vertices
    ((1, 2, 3), (1, 3, 2), (2, 3, 1), (3, 2, 1), (3, 0, 3))
    >>> pentagon.edges
    ((0, 1), (0, 4), (1, 2), (2, 3), (3, 4))
    """
    if not isinstance(code, GrayCode):
        raise TypeError(f"a polytope is of a GrayCode, such as permutations(4), not {brief(code)}")
    if not is_whole(code):
        raise InputError(f"{code!r} is a slice; take the polytope of the whole code")
    if family_of(code).is_reordered:
        raise InputError(f"{code!r} has the polytope of the code that it reorders; take that one")
    return Polytope(code)


@public
class Polytope:
    """Get one from `polytope`. Vertex i belongs to `code[i]`. Parts are made when first used."""

    def __init__(self, code: GrayCode) -> None:
        self.code, self._family = code, family_of(code)
        self._regions = self._family.regions
        self._own = self._family.order.as_vertices
        if self._regions is None:
            self._own or self._family.lattice  # noqa: B018 (refuses what is no lattice)
        elif not self._regions.hyperplanes.is_whole:
            cause = f"{self._family} is only a part of its arrangement, so it has no polytope"
            raise InputError(cause, way_out=OTHER_VIEW)
        elif self._regions.hyperplanes.affine:
            raise InputError(
                "an arrangement with offsets has no polytope, although its cone, with the offsets "
                "as a last column, has one",
                way_out=OTHER_VIEW,
            )
        elif self._identifies_regions:
            self.vertices = self._realised(self._regions)

    @property
    def _identifies_regions(self) -> bool:
        family = self._family
        if family.order.as_listed is not None:
            return family.order.tree.size < family.base.order.tree.size
        return family.base is not family and bool(family.lattice.congruence.generators)

    def __repr__(self) -> str:
        return f"<Polytope of {self.code!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Public("polytope"), (self.code,)

    def vertex_blocks(self, dtype: DTypeLike | None = None) -> Iterator[NDArray[Any]]:
        """The vertices in order, as 2-D arrays: `int64` if that is exact, or else of objects.

        With `dtype=float` they are rounded, which is far quicker where they would be fractions.
        """
        if dtype is None:
            return self._exact_blocks()
        if (wanted := np.dtype(dtype)).kind != "f":
            raise InputError(f"dtype must be a type of floats, or None for exact, not {wanted}")
        is_zonotope = self._own is None and "vertices" not in self.__dict__
        if is_zonotope and self._regions is not None and not self._family.form.rows_are_vertices:
            return rounded_sums(self._regions.hyperplanes, self.code.blocks(), wanted)
        return (block.astype(wanted) for block in self._exact_blocks())

    def _exact_blocks(self) -> Iterator[NDArray[Any]]:
        family = self._family
        if "vertices" in self.__dict__:
            small = all(type(x) is int and abs(x) < 2**63 for point in self.vertices for x in point)
            return iter([np.array(self.vertices, np.int64 if small else object)])
        if family.form.rows_are_vertices:
            return (block.astype(np.int64) for block in self.code.blocks())
        if self._own is not None:
            return map(self._own.coordinates, self.code.blocks())
        if self._regions is not None:
            return signed_sums(self._regions.hyperplanes, self.code.blocks())
        congruence = family.lattice.congruence
        assert isinstance(congruence, ArcCongruence)
        if congruence.generators:
            return quotientope(congruence)
        whole = signed_permutations if congruence.lattice.signed else permutations
        return map(positions, whole(congruence.lattice.n).blocks())

    @cached_property
    def vertices(self) -> tuple[Point, ...]:
        """Exact coordinates, each an `int` or a `Fraction`."""
        limits.POLYTOPE_VERTICES.check_code(self.code, "the polytope")
        blocks = self.vertex_blocks()
        return tuple(
            point
            for block in blocks
            for point in map(plain if block.dtype == object else tuple, block.tolist())
        )

    @cached_property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """The sorted pairs of indices (i, j), i < j."""
        limits.POLYTOPE_VERTICES.check_code(self.code, "the polytope")
        family = self._family
        if family.order.as_classes is None:
            found: Any = graph_of(self.code).edges()
        elif family.lattice.congruence.generators:
            found = list(covers(family, self.code))
        else:
            lattice = family.lattice.congruence.lattice
            (table,) = deque(lattice.tables.covers(), maxlen=1)
            index = np.argsort(EvenTree([count + 1 for count in lattice.exponents]).numbers())
            found = np.column_stack([index[table.lower], index[table.upper]])
        pairs = np.array(found, int).reshape(-1, 2)
        pairs.sort(axis=1)
        return tuple(map(tuple, pairs[np.lexsort(pairs.T[::-1])].tolist()))

    @cached_property
    def dimension(self) -> int:
        """The dimension of the polytope itself, which may lie in a larger space."""
        if self._own is not None:
            return self._own.dimension
        if self._regions is not None and self._family.base is self._family:
            return self._regions.hyperplanes.rank
        if self._family.order.as_listed is not None:
            return len(
                self.code.neighbors(self._family.form.decode(self._family.order.as_listed.base))
            )
        return self._family.lattice.congruence.rank

    @cached_property
    def faces(self) -> tuple[tuple[int, ...], ...]:
        """Up to dimension 3, each polygon's vertices in turn: anticlockwise from outside, in the
        coordinates of `projected`.
        """
        import networkx

        points = self.projected()
        if self.dimension < 2:
            return ()
        # The skeleton has just one embedding, and it needs no rounding to find it.
        _, embedding = networkx.check_planarity(networkx.Graph(self.edges))
        seen: set[tuple[int, int]] = set()
        faces = [
            embedding.traverse_face(*edge, seen)
            for edge in sorted(embedding.edges)
            if edge not in seen
        ]
        corners = points[faces[0]] - points.mean(axis=0)
        outwards = np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0) @ corners[0] >= 0
        return tuple(
            tuple(face[:: 1 if outwards else -1])
            for face in faces[: 1 if self.dimension == 2 else None]
        )

    def projected(self) -> NDArray[np.float64]:
        """Up to dimension 3, the vertices as floats in three columns, at their true distances."""
        if self.dimension > 3:
            raise InputError(
                f"the polytope has dimension {self.dimension}, and only up to 3 fits in space; "
                f"it can be exported as json or ext",
                way_out=OTHER_VIEW,
            )
        try:
            points = np.array(self.vertices, float)
        except OverflowError:
            raise InputError("the vertices are too large for floats; rescale the normals") from None
        if points.shape[1] > 3:
            points -= points.mean(axis=0)
            points = points @ np.linalg.svd(points, full_matrices=False)[2][:3].T
        return np.pad(points, ((0, 0), (0, 3 - points.shape[1])))

    def export(self, format: str = "json") -> str:
        """The text of a `json`, `off` or cdd `ext` file."""
        return "".join(self._export(format))

    def _export(self, form: str) -> Iterator[str]:
        regions = self._family.regions
        if form in ("json", "ext") and regions is not None and regions.hyperplanes.is_rounded:
            warn(
                f"the normals are irrational or inexact, so the fractions in this {form} file are "
                "rounded, and a face that should be flat may be slightly bent"
            )
        if form == "json":
            return exports.as_json(self.code, self.dimension, self.vertices, self.edges)
        if form == "off":
            return exports.as_off(self.projected(), self.faces, len(self.edges))
        if form == "ext":
            return exports.as_ext(self.code.size, self.vertex_blocks())
        raise InputError(f"there is no format {brief(form)}; choose json, off or ext")

    def _realised(self, regions: Regions) -> tuple[Point, ...]:
        limits.REALISED_CLASSES.check_code(self.code, "the polytope")
        hyperplanes, rows = regions.hyperplanes, rows_of(self.code)
        normals, signs = hyperplanes.written_normals, regions.signs(rows)
        walls = [
            (lower, upper, [int(signs[upper, wall]) * x for x in normals[wall]])
            for lower, upper, wall in self._covers_from_below(rows)
        ]
        origin = [Fraction(0)] * hyperplanes.columns
        points = realise(walls, origin, hyperplanes.is_rounded)
        return tuple(plain(points[i]) for i in range(len(rows)))

    def _covers_from_below(self, rows: NDArray[Any]) -> Iterator[tuple[int, int, int]]:
        """Each lower class, upper class and wall. Those into a class precede those out of it."""
        family = self._family
        if (listed := family.order.as_listed) is not None:
            heights = (rows != listed.base).sum(axis=1)[listed.covers[:, 1]]
            yield from map(tuple, listed.covers[np.argsort(heights, kind="stable")].tolist())
            return
        congruence = family.lattice.congruence
        places = [list(family.places(x) or ()) for x in self.code]
        number = {tuple(bottom): i for i, bottom in enumerate(places)}
        for upper in sorted(range(len(places)), key=lambda i: sum(places[i])):
            for below in congruence.lattice.lower_covers(congruence.lattice.region(places[upper])):
                inside = places_of(below)
                wall = int(np.flatnonzero(rows[upper] != family.lattice.row_at(inside))[0])
                yield number[tuple(places_of(congruence.bottom(below)))], upper, wall


def export_in_pieces(solid: Polytope, form: str) -> Iterator[str]:
    """For the command line, which streams what it can."""
    return solid._export(form)
