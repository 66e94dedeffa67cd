"""What `quotient` and `quotients` ask of a lattice of regions."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator

from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.lattices.keys import Breach

Key = Callable[[Object], Hashable]
GivenPair = tuple[Iterable[object], ...]
"""Two objects as a user wrote them."""

NO_ARCS = "only (signed) permutations have arcs; give pairs as identify="


class Congruences(ABC):
    """Those of a code's lattice that identify at least what the code does."""

    @abstractmethod
    def finest(
        self, name: str | None, pairs: list[GivenPair], arcs: Iterable[object] | None
    ) -> Family:
        """The quotient by the finest that coarsens the named one, with these pairs and arcs."""

    @abstractmethod
    def each(self) -> Iterator[Family]:
        """The quotient by each, the finest first."""

    @abstractmethod
    def keyed(self, key: Key) -> Family | Breach:
        """The quotient that has the key's classes, or a breach whose regions are objects."""
