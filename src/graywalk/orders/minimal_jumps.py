"""A set of (signed) permutations, each a minimal jump from the last."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.extras import Bijection, Block, Classes
from graywalk.code.order import Order, Row
from graywalk.engine import Tree
from graywalk.engine.even.ranks import places_of
from graywalk.engine.neighbours import of_words
from graywalk.engine.neighbours.moves import Moves
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.output.jumps_between import jumps_between
from graywalk.engine.output.streaming import Converted, TableWalker
from graywalk.engine.uneven.tree import UnevenTree
from graywalk.engine.uneven.walker import UnevenWalker
from graywalk.engine.walker import FlipRows, Walker
from graywalk.errors import ANY_ORDER
from graywalk.languages.jumps import Member, minimal_jumps
from graywalk.languages.patterns import Pattern
from graywalk.languages.quotient_classes import congruence_name
from graywalk.languages.verified import VerifyingWalker
from graywalk.languages.words import Word, as_word, from_places, to_places
from graywalk.lattices.arcs import WeakOrder
from graywalk.lattices.congruence import Congruence
from graywalk.lattices.named_congruences import named
from graywalk.orders.flip_types import Jumps
from graywalk.orders.uneven_order import UnevenOrder


class ByWords(Order, Bijection, Classes):
    """Its rows stand for permutations, and so for their places."""

    def row_of(self, word: Row) -> Row:
        return word

    def holds(self, row: Row) -> bool:
        return self.encode(row) is not None

    def places(self, row: Row) -> Sequence[int] | None:
        return None if (word := self.encode(row)) is None else to_places(tuple(word))

    def row_at(self, places: Sequence[int]) -> Row:
        return self.row_of(from_places(places))


class Language(NamedTuple):
    """The (signed) permutations of 1..n for which `member` is true."""

    n: int
    signed: bool
    member: Member
    patterns: Sequence[Pattern] = ()
    """What they avoid, if that is known to be listed without a trial."""
    way_out: str = ANY_ORDER
    """What to use if minimal jumps do not list them."""

    counter: Callable[[], int | None] | None = None
    """A quicker way to their number, which may decline."""


class MinimalJumps(ByWords):
    def __init__(self, language: Language) -> None:
        self.language = language
        self.n, self.signed, self.member, self.patterns, self.way_out, _ = language
        self.width, self.dtype = self.n, narrowest(self.n)
        self.flip_type = Jumps(self.n, self.signed)

    def encode(self, row: Row) -> Word | None:
        word = as_word(row, self.signed) if len(row) == self.n else None
        return word if word is not None and self.member(word) else None

    def decode(self, word: Row) -> Row | None:
        return self.encode(word)

    @property
    def is_lattice(self) -> bool:  # type: ignore[override]
        return bool(congruence_name(self.signed, self.patterns))

    @cached_property
    def congruence(self) -> Congruence:
        return named(WeakOrder(self.n, self.signed), congruence_name(self.signed, self.patterns))

    def flip_cursor(self, index: int, backwards: bool) -> Walker:
        cursor, row = self.cursor(index, backwards), np.dtype((self.dtype, (self.n,)))
        jumps = (
            cursor.jumps
            if isinstance(cursor, VerifyingWalker)
            else partial(jumps_between, signed=self.signed)
        )
        return Converted(cursor, row, jumps, np.dtype((np.int32, (2,))), steps=True)

    def adjacent(self, row: Row, other: Row) -> bool:
        value = int(jumps_between(np.array([row, other]), self.signed)[0, 0])
        return value > 0 and tuple(other) in minimal_jumps(
            tuple(row), value, self.member, self.signed
        )

    def moves(self) -> Moves:
        return of_words.MinimalJumps(self.n, self.signed)


class Hereditary(MinimalJumps, UnevenOrder):
    """A hereditary language, n > 0, in the zigzag order of its tree.

    `rule` makes a walker. `flip_rule` makes one that writes the jumps, where they need not be read
    off the rows. With `verify`, each step is checked as it is listed.
    """

    def __init__(
        self,
        language: Language,
        tree: UnevenTree,
        rule: Callable[[], UnevenWalker],
        flip_rule: Callable[[], UnevenWalker] | None = None,
        verify: bool = False,
    ) -> None:
        super().__init__(language)
        self.tree, self._rule, self.flip_rule, self.verify = tree, rule, flip_rule, verify

    @cached_property
    def known_size(self) -> int | None:  # type: ignore[override]
        return self.language.counter and self.language.counter()

    def verified(self) -> "Hereditary":
        return Hereditary(self.language, self.tree, self._rule, verify=True)

    def new_walker(self) -> UnevenWalker:
        return self._rule()

    def wanted(self, rows: Block) -> NDArray[Any]:
        return places_of(rows.astype(np.short), self.signed)  # type: ignore[no-any-return]

    def cursor(self, index: int, backwards: bool) -> Walker:
        walker = super().cursor(index, backwards)
        if not self.verify:
            return walker
        return VerifyingWalker(walker, self.n, self.signed, self.member, self.tree, self.way_out)

    def flip_cursor(self, index: int, backwards: bool) -> Walker:
        if self.flip_rule is None or self.verify:
            return super().flip_cursor(index, backwards)
        return FlipRows(self.tree.start(self.flip_rule(), index, backwards))


class ByPrefixes(Hereditary):
    """A class that is not hereditary, in no Gray order. The tree is that of the inverses."""

    def wanted(self, rows: Block) -> NDArray[Any]:
        return super().wanted(np.argsort(rows, axis=1) + 1)


class Tabled(MinimalJumps, Tree):
    """A set that has no such tree, held in memory in the order that `words` gives."""

    def __init__(self, language: Language, words: Callable[[], Iterable[Row]]) -> None:
        super().__init__(language)
        self.tree, self._source = self, words

    @cached_property
    def _positions(self) -> dict[Row, int]:
        positions: dict[Row, int] = {}
        for word in self._source():
            positions[word] = len(positions)
            limits.TABLE.check(len(positions), "the class")
        return positions

    @cached_property
    def _rows(self) -> Any:
        return np.array(list(self._positions), self.dtype).reshape(self.size, self.n)

    @property
    def size(self) -> int:
        return len(self._positions)

    def row(self, index: int) -> Row:
        return tuple(self._rows[index].tolist())

    def index(self, row: Row) -> int | None:
        return self._positions[tuple(row)] if self.holds(row) else None

    def cursor(self, index: int, backwards: bool) -> Walker:
        return TableWalker(
            lambda indices: self._rows[list(indices)],
            self.row_type.itemsize,
            self.size,
            index,
            backwards,
        )
