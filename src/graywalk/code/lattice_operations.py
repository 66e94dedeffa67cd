"""The operations of a lattice of regions, for each way in which one is held."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from graywalk.code.extras import ListedLattice, Reflections, Row
from graywalk.code.family import Family
from graywalk.code.flip_graphs import objects_of
from graywalk.code.form import Object
from graywalk.errors import InputError, brief

if TYPE_CHECKING:
    from graywalk.lattices.lattice import Region

Given = Iterable[Any]
"""An object as a user wrote it. In a quotient it may be any member of its class."""


class Operations(ABC):
    """As the methods of `GrayCode` that have these names."""

    def __init__(self, family: Family) -> None:
        self._family = family

    @abstractmethod
    def join(self, x: Given, y: Given) -> Object: ...

    @abstractmethod
    def meet(self, x: Given, y: Given) -> Object: ...

    @abstractmethod
    def leq(self, x: Given, y: Given) -> bool: ...

    @abstractmethod
    def bottom(self, x: Given) -> Object: ...

    @abstractmethod
    def top(self, x: Given) -> Object: ...

    @abstractmethod
    def members(self, x: Given) -> list[Object]: ...

    @property
    def least_signs(self) -> Row | None:
        """The signs of the least region, if covers are to be found from the flips and these."""
        return None


def operations_of(family: Family) -> Operations:
    if (listed := family.order.as_listed) is not None:
        return _ByLookUp(family, listed)
    if (group := family.group) is not None:
        return _InWeakOrder(family, group)
    return _InTower(family)


class _InTower(Operations):
    """By the congruence of a supersolvable arrangement. Each raises if there is none."""

    def join(self, x: Given, y: Given) -> Object:
        regions = region_of(self._family, x), region_of(self._family, y)
        return self._class_of(self._family.lattice.congruence.lattice.join(*regions))

    def meet(self, x: Given, y: Given) -> Object:
        regions = region_of(self._family, x), region_of(self._family, y)
        return self._class_of(self._family.lattice.congruence.lattice.meet(*regions))

    def leq(self, x: Given, y: Given) -> bool:
        low = self._family.lattice.congruence.bottom(region_of(self._family, x))
        return not any(mine & ~theirs for mine, theirs in zip(low, region_of(self._family, y)))

    def bottom(self, x: Given) -> Object:
        return self._class_of(region_of(self._family, x))

    def top(self, x: Given) -> Object:
        top = self._quotient("top").lattice.congruence.top(region_of(self._family, x))
        return self._object_of(top)

    def members(self, x: Given) -> list[Object]:
        members = self._quotient("members").lattice.congruence.members(region_of(self._family, x))
        return [self._family.object_at(places) for places in members]

    def _quotient(self, method: str) -> Family:
        if self._family.base is self._family:
            raise InputError(f"{self._family} is no result of quotient(), so it has no {method}")
        return self._family

    def _class_of(self, region: "Region") -> Object:
        return self._object_of(self._family.lattice.congruence.bottom(region))

    def _object_of(self, region: "Region") -> Object:
        return self._family.object_at([crossed.bit_count() for crossed in region])


class _InWeakOrder(_InTower):
    """A reflection group has joins and meets even if its arrangement is not supersolvable."""

    def __init__(self, family: Family, group: Reflections) -> None:
        super().__init__(family)
        self._group = group

    def join(self, x: Given, y: Given) -> Object:
        """Negation reverses the weak order."""
        opposites = ([-sign for sign in row_of(self._family, one)] for one in (x, y))
        return tuple(-sign for sign in self._group.meet(*opposites))

    def meet(self, x: Given, y: Given) -> Object:
        return tuple(self._group.meet(row_of(self._family, x), row_of(self._family, y)))

    def leq(self, x: Given, y: Given) -> bool:
        return all(map(operator.ge, row_of(self._family, x), row_of(self._family, y)))

    @property
    def least_signs(self) -> Row:
        return [1] * self._family.order.width


class _ByLookUp(Operations):
    """In a quotient that is held in memory."""

    def __init__(self, family: Family, listed: ListedLattice) -> None:
        super().__init__(family)
        self._listed, self._decode = listed, family.form.decode

    def join(self, x: Given, y: Given) -> Object:
        return self._decode(self._listed.join(self._row(x), self._row(y)))

    def meet(self, x: Given, y: Given) -> Object:
        return self._decode(self._listed.meet(self._row(x), self._row(y)))

    def leq(self, x: Given, y: Given) -> bool:
        row, other = self._row(x), self._row(y)
        return self._listed.meet(row, other) == self._listed.bottom(row)

    def bottom(self, x: Given) -> Object:
        return self._decode(self._listed.bottom(self._row(x)))

    def top(self, x: Given) -> Object:
        return self._decode(self._listed.top(self._row(x)))

    def members(self, x: Given) -> list[Object]:
        return objects_of(self._family, self._listed.members(self._row(x)))

    @property
    def least_signs(self) -> Row:
        return self._listed.base

    def _row(self, member: Given) -> Row:
        return row_of(self._family.base, member)


def row_of(family: Family, x: Given) -> Row:
    if (row := family.find(x := tuple(x))) is None:
        raise InputError(f"{brief(x)} is not in {family}")
    return row


def region_of(family: Family, x: Given) -> "Region":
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
