"""The methods of a `GrayCode` whose objects form a lattice of regions, or a quotient of one."""

import operator
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.family import Family
from graywalk.code.flip_graphs import graph_of, nodes_of, objects_of
from graywalk.code.form import Object
from graywalk.code.order import Row
from graywalk.errors import GraywalkError, InputError, brief

if TYPE_CHECKING:
    import networkx

    from graywalk.lattices.arcs import Arc, ArcCongruence
    from graywalk.lattices.lattice import Region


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
        if (listed := self._family.order.as_listed) is not None:
            return self._family.form.decode(listed.join(*self._members_as_rows(x, y)))
        if (order := self._family.group) is not None:  # negation reverses the weak order
            opposites = ([-sign for sign in _row_of(self._family, one)] for one in (x, y))
            return tuple(-sign for sign in order.meet(*opposites))
        regions = region_of(self._family, x), region_of(self._family, y)
        return self._class_of(self._family.lattice.congruence.lattice.join(*regions))

    def meet(self, x: Iterable[Any], y: Iterable[Any]) -> Object:
        """The greatest object below both."""
        if (listed := self._family.order.as_listed) is not None:
            return self._family.form.decode(listed.meet(*self._members_as_rows(x, y)))
        if (order := self._family.group) is not None:
            return tuple(order.meet(_row_of(self._family, x), _row_of(self._family, y)))
        regions = region_of(self._family, x), region_of(self._family, y)
        return self._class_of(self._family.lattice.congruence.lattice.meet(*regions))

    def leq(self, x: Iterable[Any], y: Iterable[Any]) -> bool:
        """Whether x is below y, or equal to it."""
        if (listed := self._family.order.as_listed) is not None:
            row, other = self._members_as_rows(x, y)
            return listed.meet(row, other) == listed.bottom(row)
        if self._family.group is not None:
            return all(map(operator.ge, _row_of(self._family, x), _row_of(self._family, y)))
        low = self._family.lattice.congruence.bottom(region_of(self._family, x))
        return not any(mine & ~theirs for mine, theirs in zip(low, region_of(self._family, y)))

    def hasse(self: Any, base: Iterable[Any] | None = None) -> "networkx.DiGraph":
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
        if (listed := self._family.order.as_listed) is not None:
            return self._family.form.decode(listed.bottom(*self._members_as_rows(x)))
        return self._class_of(region_of(self._family, x))

    def top(self, x: Iterable[Any]) -> Object:
        """In a quotient, the greatest member of x's class."""
        if (listed := self._family.order.as_listed) is not None:
            return self._family.form.decode(listed.top(*self._members_as_rows(x)))
        top = self._quotient("top").lattice.congruence.top(region_of(self._family, x))
        return self._family.object_at([crossed.bit_count() for crossed in top])

    def members(self, x: Iterable[Any]) -> list[Object]:
        """In a quotient, x's whole class, from its bottom to its top."""
        if (listed := self._family.order.as_listed) is not None:
            return objects_of(self._family, listed.members(*self._members_as_rows(x)))
        members = self._quotient("members").lattice.congruence.members(region_of(self._family, x))
        return [self._family.object_at(places) for places in members]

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

    def _members_as_rows(self, *objects: Iterable[Any]) -> list[Row]:
        return [_row_of(self._family.base, x) for x in objects]

    def _quotient(self, method: str) -> Family:
        if self._family.base is self._family:
            raise InputError(f"{self!r} is no result of quotient(), so it has no {method}")
        return self._family

    def _class_of(self, region: "Region") -> Object:
        bottom = self._family.lattice.congruence.bottom(region)
        return self._family.object_at([crossed.bit_count() for crossed in bottom])


def _row_of(family: Family, x: Iterable[Any]) -> Row:
    if (row := family.find(x := tuple(x))) is None:
        raise InputError(f"{brief(x)} is not in {family}")
    return row


def _distances(family: Family, rows: Any, base: Iterable[Any]) -> Any:
    """How many hyperplanes separate each row from the base."""
    order, start = family.order, np.array(_row_of(family, base), rows.dtype)
    if (distances := getattr(order.as_steps or order, "distances", None)) is None:
        raise InputError(f"{family} is not all regions of an arrangement, so it takes no base")
    return distances(rows, start)


def cover_pairs(code: Any, base: Object | None) -> NDArray[Any]:
    """The indices of each two objects of which the second covers the first, as in `hasse`."""
    family, listed = code._family, code._family.order.as_listed
    if base is None and family.group is None and listed is None:
        _ = family.lattice  # it raises if there is none
        return np.array(list(covers(family, code)), int).reshape(-1, 2)
    rows, edges = code.take(range(code.size)), graph_of(code).edges()
    if base is None:
        heights = (rows != np.array(1 if listed is None else listed.base)).sum(axis=1)
    else:
        heights = _distances(family, rows, base)
    return np.where(heights[edges[:, :1]] < heights[edges[:, 1:]], edges, edges[:, ::-1])


def region_of(family: Family, x: Iterable[Any]) -> "Region":
    lattice, x = family.lattice.congruence.lattice, tuple(x)
    places = family.places(x)
    if places is None:
        raise InputError(f"{brief(x)} is not in {family}")
    return lattice.region(places)


def covers(family: Family, objects: Iterable[Object]) -> Iterator[tuple[int, int]]:
    """The positions of each two of these objects of which the second covers the first."""
    congruence = family.lattice.congruence
    number = {tuple(family.places(x) or ()): i for i, x in enumerate(objects)}
    for places, upper in number.items():
        below = map(number.get, map(tuple, congruence.lower_covers(places)))
        yield from ((lower, upper) for lower in below if lower is not None)
