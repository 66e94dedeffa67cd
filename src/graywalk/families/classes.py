"""The classes of a congruence as a family. Each is listed by its bottom."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.alphabet import Alphabet
from graywalk.engine.contraction import ContractionWalker
from graywalk.engine.counted_tree import CountedTree, WalkedTree
from graywalk.families.jump_families import MappedCursor
from graywalk.families.listings import Encoding
from graywalk.families.permutations import Permutations
from graywalk.families.sign_vectors import SignVectors
from graywalk.family import Cursor, Family, Object
from graywalk.gray_code import GrayCode
from graywalk.languages.jumps import Jump
from graywalk.lattice_methods import object_at
from graywalk.lattices.arcs import ArcCongruence
from graywalk.lattices.congruence import Congruence
from graywalk.lattices.shards import ShardCongruence


class Classes(Family):
    """A quotient of the lattice `base`, whose objects it spells as that does."""

    name = "quotient"

    def __init__(self, base: Family, congruence: Congruence) -> None:
        self._base, self._congruence = base, congruence
        self.width, self.dtype, self.separator = base.width, base.dtype, base.separator
        self.fingerprint = hash(congruence.generators)
        self._depth = len(congruence.lattice.exponents)

    @property
    def summary(self) -> str:  # type: ignore[override]
        count = len(self.congruence.generators)
        return f"{self.base.name}({self.base.summary}), {count} generator{'s' * (count != 1)}"

    @property
    def base(self) -> Family:
        return self._base

    @property
    def congruence(self) -> Congruence:
        return self._congruence

    @property
    @abstractmethod
    def uneven_tree(self) -> CountedTree: ...

    @property
    def size(self) -> int:
        return self.uneven_tree.size

    @property
    def is_counted(self) -> bool:
        return self.uneven_tree.is_counted

    def size_up_to(self, most: int) -> int:
        return self.uneven_tree.size_up_to(most)

    @property
    def alphabet(self) -> Alphabet:
        return self.base.alphabet

    @property
    def words(self) -> Alphabet:
        return self.base.words

    def parse(self, text: str) -> Object:
        return self.base.parse(text)

    def labels(self) -> list[str]:
        return self.base.labels()

    def point(self, x: Object) -> tuple[Fraction, ...]:
        return self.base.point(x)

    def places(self, x: Object) -> Sequence[int] | None:
        return self.base.places(x)

    def row_at(self, places: Sequence[int]) -> Sequence[int]:
        return self.base.row_at(places)

    def row(self, index: int) -> Sequence[int]:
        return self.row_at(self.uneven_tree.places(index)[: self._depth])

    def _bottom_places(self, x: Object) -> Sequence[int] | None:
        places = self.places(x)
        return places if places is not None and self.congruence.is_bottom(places) else None

    def find(self, x: Object) -> Sequence[int] | None:
        places = self._bottom_places(x)
        return None if places is None else self.row_at(places)

    def index(self, x: Object) -> int | None:
        places = self._bottom_places(x)
        return None if places is None else self.uneven_tree.index(places or [0])

    def flip_cursor(self, index: int, backwards: bool) -> Any:
        return self.uneven_tree.start(self.uneven_tree.walker(), index, backwards)

    def _places_of(self, row: Sequence[int]) -> Sequence[int]:
        return self.places(self.spell(row)) or ()

    def adjacent(self, row: Sequence[int], other: Sequence[int]) -> bool:
        return self.congruence.adjacent(self._places_of(row), self._places_of(other))

    def neighbours(self, row: NDArray[Any]) -> Iterator[NDArray[Any]]:
        for below in self.congruence.lower_covers(self._places_of(row.tolist())):
            yield np.array(self.row_at(below), self.dtype)


class PermutationClasses(Classes):
    base: Permutations
    congruence: ArcCongruence
    flip_width = 2

    @cached_property
    def arguments(self) -> tuple[Any, ...]:  # type: ignore[override]
        arcs = map(self.congruence.lattice.public, self.congruence.generators)
        return GrayCode(self.base), None, None, None, tuple(map(tuple, arcs))

    @property
    def uneven_tree(self) -> CountedTree:
        return self.congruence.tree

    def cursor(self, index: int, backwards: bool) -> Cursor:
        words: Cursor = self.flip_cursor(index, backwards)
        if self.width and self.base.lowest:
            return words
        return MappedCursor(words, max(1, self.width), self, self._positions)

    def _positions(self, words: NDArray[Any]) -> NDArray[Any]:
        """A row of items holds their positions, from 0."""
        return np.subtract(words[:, : self.width], 1)  # type: ignore[no-any-return]

    def flip(self, row: Any) -> Jump:
        return Jump(*row)


class RegionClasses(Classes):
    base: SignVectors
    congruence: ShardCongruence

    def __init__(self, base: SignVectors, congruence: ShardCongruence) -> None:
        super().__init__(base, congruence)
        self._tables = congruence.lattice.hyperplanes, congruence.contracted_edges
        for name in ("vertices", "edges"):
            if hasattr(base, name):
                setattr(self, name, getattr(base, name))

    @cached_property
    def arguments(self) -> tuple[Any, ...]:  # type: ignore[override]
        covers = self.congruence.generating_covers()
        pairs = tuple(tuple(object_at(self.base, end) for end in cover) for cover in covers)
        return GrayCode(self.base), None, pairs

    def _walkers(self, encoding: Encoding) -> "partial[ContractionWalker]":
        zigzag, edges = self.base.zigzag, self.congruence.lattice.exponents or [0]
        row = encoding.encode(zigzag.region_at(()))
        return partial(ContractionWalker, edges, self._tables, row, zigzag.changes(encoding))

    @cached_property
    def uneven_tree(self) -> CountedTree:
        return WalkedTree(max(1, self._depth), self._walkers(self.base.encoding))

    def cursor(self, index: int, backwards: bool) -> Cursor:
        return self.flip_cursor(index, backwards)  # type: ignore[no-any-return]

    def packed_cursor(self, index: int, backwards: bool) -> Cursor:
        return self.uneven_tree.start(self._walkers(Encoding.PACKED)(), index, backwards)
