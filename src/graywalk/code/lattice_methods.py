"""The methods of a `GrayCode` whose objects form a lattice of regions, or a quotient of one."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.family import Family
from graywalk.code.flip_graphs import graph_of, nodes_of
from graywalk.code.form import Object
from graywalk.code.lattice_operations import covers, operations_of, row_of
from graywalk.code.listing import Listing
from graywalk.errors import GraywalkError, InputError

if TYPE_CHECKING:
    import networkx

    from graywalk.lattices.arcs import Arc, ArcCongruence


class LatticeMethods:
    """The whole code's first object is the least. A quotient takes any member for its class."""

    __slots__ = ()
    _family: Family

    def join(self, x: Iterable[Any], y: Iterable[Any]) -> Object:
        """The least object above both.

        >>> import graywalk as gw
        >>> gw.permutations(3).join((2, 1, 3), (1, 3, 2))
        (3, 2, 1)
        """
        return operations_of(self._family).join(x, y)

    def meet(self, x: Iterable[Any], y: Iterable[Any]) -> Object:
        """The greatest object below both."""
        return operations_of(self._family).meet(x, y)

    def leq(self, x: Iterable[Any], y: Iterable[Any]) -> bool:
        """Whether x is below y, or equal to it."""
        return operations_of(self._family).leq(x, y)

    def hasse(self: Listing, base: Iterable[Any] | None = None) -> "networkx.DiGraph":
        """The Hasse diagram of the lattice, or of the poset of regions from any base region.

        Args:
            base: A region of any arrangement. Then x is below y if each hyperplane that separates
                x from the base separates y from it too.

        Returns:
            A `networkx.DiGraph` on the objects, with an arc from each to those that cover it.

        Raises:
            InputError: If `base` is no region of this code's family.
            NotSupersolvableError: If there is no base, and the regions are no lattice.

        >>> import graywalk as gw
        >>> list(gw.regions([[1], [1]], [0, 1]).hasse(base=(1, -1)).edges)
        [((1, -1), (1, 1)), ((1, -1), (-1, -1))]
        """
        import networkx

        objects, diagram = nodes_of(self), networkx.DiGraph()
        base = None if base is None else tuple(base)
        diagram.add_nodes_from(objects)
        diagram.add_edges_from(
            (objects[i], objects[j]) for i, j in cover_pairs(self, base).tolist()
        )
        diagram.drawn_from = self, base  # so that `draw` can take it
        return diagram

    def bottom(self, x: Iterable[Any]) -> Object:
        """In a quotient, the least member of x's class, which is the one that is listed."""
        return operations_of(self._family).bottom(x)

    def top(self, x: Iterable[Any]) -> Object:
        """In a quotient, the greatest member of x's class."""
        return operations_of(self._family).top(x)

    def members(self, x: Iterable[Any]) -> list[Object]:
        """In a quotient, x's whole class, from its bottom to its top."""
        return operations_of(self._family).members(x)

    @property
    def arcs(self) -> tuple["Arc", ...]:
        """For a quotient of (signed) permutations, the fewest arcs that generate it."""
        congruence = self._arc_congruence()
        return tuple(map(congruence.lattice.public, congruence.generators))

    def contracted_arcs(self) -> Iterator["Arc"]:
        """All arcs that `arcs` force, lazily."""
        congruence = self._arc_congruence()
        arcs = filter(congruence.__contains__, congruence.lattice.shards())
        return map(congruence.lattice.public, arcs)

    def _arc_congruence(self) -> "ArcCongruence":
        from graywalk.lattices.arcs import ArcCongruence

        try:
            congruence = self._family.lattice.congruence
        except GraywalkError:
            congruence = None
        if not isinstance(congruence, ArcCongruence):
            raise AttributeError(f"{self!r} has no arcs; quotients of (signed) permutations do")
        return congruence


def _distances(family: Family, rows: Any, base: Iterable[Any]) -> Any:
    """How many hyperplanes separate each row from the base."""
    order, start = family.order, np.array(row_of(family, base), rows.dtype)
    if (distances := getattr(order.as_steps or order, "distances", None)) is None:
        raise InputError(f"{family} is not all regions of an arrangement, so it takes no base")
    return distances(rows, start)


def cover_pairs(code: Listing, base: Object | None) -> NDArray[Any]:
    """The indices of each two objects of which the second covers the first, as in `hasse`."""
    family, least = code._family, operations_of(code._family).least_signs
    if base is None and least is None:
        _ = family.lattice  # it raises if there is none
        return np.array(list(covers(family, code)), int).reshape(-1, 2)
    rows, edges = code.take(range(code.size)), graph_of(code).edges()
    heights = (rows != least).sum(axis=1) if base is None else _distances(family, rows, base)
    return np.where(heights[edges[:, :1]] < heights[edges[:, 1:]], edges, edges[:, ::-1])
