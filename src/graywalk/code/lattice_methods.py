"""The methods of a `GrayCode` whose objects form a lattice of regions, or a quotient of one."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from graywalk import limits
from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.errors import InputError, brief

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
        regions = region_of(self._family, x), region_of(self._family, y)
        return self._class_of(self._family.lattice.congruence.lattice.join(*regions))

    def meet(self, x: Iterable[Any], y: Iterable[Any]) -> Object:
        """The greatest object below both."""
        regions = region_of(self._family, x), region_of(self._family, y)
        return self._class_of(self._family.lattice.congruence.lattice.meet(*regions))

    def leq(self, x: Iterable[Any], y: Iterable[Any]) -> bool:
        """Whether x is below y, or equal to it."""
        low = self._family.lattice.congruence.bottom(region_of(self._family, x))
        return not any(mine & ~theirs for mine, theirs in zip(low, region_of(self._family, y)))

    def hasse(self: Any) -> "networkx.DiGraph":
        """The Hasse diagram: the objects, in order, and an arc from each to those that cover it."""
        import networkx

        limits.GRAPH_NODES.check(self.size, repr(self))
        objects = list(self)
        arcs, diagram = list(covers(self._family, objects)), networkx.DiGraph()
        diagram.add_nodes_from(objects)
        diagram.add_edges_from((objects[i], objects[j]) for i, j in arcs)
        return diagram

    def bottom(self, x: Iterable[Any]) -> Object:
        """In a quotient, the least member of x's class, which is the one that is listed."""
        return self._class_of(region_of(self._family, x))

    def top(self, x: Iterable[Any]) -> Object:
        """In a quotient, the greatest member of x's class."""
        top = self._quotient("top").lattice.congruence.top(region_of(self._family, x))
        return self._family.object_at([crossed.bit_count() for crossed in top])

    def members(self, x: Iterable[Any]) -> list[Object]:
        """In a quotient, x's whole class, from its bottom to its top."""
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
        except InputError:
            congruence = None
        if not isinstance(congruence, ArcCongruence):
            raise AttributeError(f"{self!r} has no arcs; quotients of (signed) permutations do")
        return congruence

    def _quotient(self, method: str) -> Family:
        if self._family.base is self._family:
            raise InputError(f"{self!r} is no result of quotient(), so it has no {method}")
        return self._family

    def _class_of(self, region: "Region") -> Object:
        bottom = self._family.lattice.congruence.bottom(region)
        return self._family.object_at([crossed.bit_count() for crossed in bottom])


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
