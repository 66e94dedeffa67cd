"""An order of permutations, seen through a bijection."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block, Indices
from graywalk.code.flip_type import FlipType
from graywalk.code.order import Row
from graywalk.engine.output.streaming import Converted, as_block
from graywalk.engine.uneven.tree import UnevenTree
from graywalk.engine.walker import FlipRows, Walker
from graywalk.languages.words import as_word
from graywalk.lattices.arcs import ArcCongruence
from graywalk.lattices.congruence import Congruence
from graywalk.orders.class_bottoms import PermutationBottoms
from graywalk.orders.flip_types import ThroughBijection
from graywalk.orders.minimal_jumps import ByWords, MinimalJumps
from graywalk.orders.plain_changes import PlainChanges
from graywalk.orders.uneven_order import written

_CELLS = 1 << 20


class OwnWalkers(NamedTuple):
    """What makes walkers on the source's tree that write an image's rows and flips directly."""

    rows: Callable[[], Any]
    dtype: np.dtype[Any]
    flips: Callable[[], Any]
    flip_type: FlipType[Any]


class Image(ByWords):
    """A subclass gives the bijection. Indices and the lattice are those of `source`.

    So are the flips, unless there are `own_walkers`.
    """

    def __init__(
        self,
        source: MinimalJumps | PermutationBottoms,
        width: int,
        own_walkers: OwnWalkers | None = None,
    ) -> None:
        self.source, self.tree, self.is_lattice = source, source.tree, source.is_lattice
        self.n, self.signed = source.width, source.signed
        self.width, self.dtype, self._own = width, source.dtype, own_walkers
        self.flip_type = ThroughBijection(source.flip_type, self.word_of, self.row_of)
        if own_walkers is not None:
            self.dtype, self.flip_type = own_walkers.dtype, own_walkers.flip_type

    @abstractmethod
    def rows_of(self, words: Block) -> Block:
        """The bijection, on a block."""

    def word_of(self, row: Row) -> Row:
        """The way back. Any other row may give anything, a LookupError or a ValueError.

        A subclass gives this or `words_of`.
        """
        return list(self.words_of(np.array([row], self.dtype))[0].tolist())

    def row_of(self, word: Row) -> Row:
        return list(self.rows_of(np.array([word], self.source.dtype))[0].tolist())

    def encode(self, row: Row) -> Row | None:
        try:
            word = self.word_of(row) if len(row) == self.width else None
        except (LookupError, ValueError):
            return None
        return word if word is not None and self.decode(word) == list(row) else None

    def decode(self, word: Row) -> Row | None:
        checked = as_word(word, self.signed) if len(word) == self.n else None
        return self.row_of(checked) if checked is not None and self.source.holds(checked) else None

    def take(self, indices: Indices) -> Block:
        if self._own is not None and isinstance(self.tree, UnevenTree):
            row = np.dtype((self.dtype, (self.width,)))
            return written(self._own.rows(), self.tree.digits_at(indices), row)
        rows = self.rows_of(np.ascontiguousarray(self.source.take(indices)))
        return rows.astype(self.dtype).reshape(len(indices), self.width)

    def words_of(self, rows: Block) -> Block:
        words = [self.encode(row) or [0] * self.n for row in rows.tolist()]
        return np.array(words, self.source.dtype).reshape(len(rows), self.n)

    def indices(self, rows: Block) -> Indices:
        if type(self).words_of is Image.words_of and (self._fits_a_table or not self.n):
            return super().indices(rows)
        indices = self.source.indices(words := self.words_of(rows))
        listed = np.flatnonzero(indices >= 0)
        images = self.rows_of(words[listed]).reshape(len(listed), self.width)
        indices[listed[(images != rows[listed]).any(axis=1)]] = -1
        return indices

    @property
    def has_quick_indices(self) -> bool:
        return self.source.has_quick_indices

    def row(self, index: int) -> Row:
        return self.row_of(self.source.row(index))

    def index(self, row: Row) -> int | None:
        return None if (word := self.encode(row)) is None else self.source.index(word)

    @property
    def congruence(self) -> Congruence:
        return self.source.congruence

    def cursor(self, index: int, backwards: bool) -> Walker:
        if self._own is not None and isinstance(self.tree, UnevenTree):
            return self.tree.start(self._own.rows(), index, backwards)
        word = np.dtype((self.source.dtype, (self.n,)))
        return Converted(self.source.cursor(index, backwards), word, self.rows_of, self.row_type)

    def flip_cursor(self, index: int, backwards: bool) -> Walker:
        if self._own is not None and isinstance(self.tree, UnevenTree):
            walker = self.tree.start(self._own.flips(), index, backwards)
            return FlipRows(walker)
        return self.source.flip_cursor(index, backwards)

    def adjacent(self, row: Row, other: Row) -> bool:
        return self.source.adjacent(self.word_of(row), self.word_of(other))

    def _as_words(self, rows: Block) -> Block:
        return np.ascontiguousarray(self.words_of(rows), self.source.dtype)

    def neighbours(self, rows: Block) -> tuple[NDArray[Any], Block]:
        tails, words = self.source.neighbours(self._as_words(rows))
        found = self.rows_of(as_block(words)) if len(words) else rows[:0]
        return tails, found.astype(self.dtype).reshape(len(words), self.width)

    def flip_pairs(self, rows: Block | None) -> NDArray[Any]:
        return self.source.flip_pairs(None if rows is None else self._as_words(rows))

    def flips_along(self, rows: Block) -> NDArray[Any]:
        if self._own is not None and isinstance(self.tree, UnevenTree):
            return super().flips_along(rows)
        return self.source.flips_along(self._as_words(rows))


class Extensions(Image):
    """Each row stands for its linear extensions, a class of permutations that is an interval."""

    @abstractmethod
    def precedes(self, rows: Block) -> NDArray[np.bool_]:
        """For each row and labels a and b, from 0, whether a must come before b."""

    def words_of(self, rows: Block) -> Block:
        """The bottom of a class is its first member in lexicographic order."""
        words, step = (
            np.empty((len(rows), self.n), self.source.dtype),
            1 + _CELLS // (1 + self.n**2),
        )
        for first in range(0, len(rows), step):
            precedes = self.precedes(rows[first : first + step])
            waiting, each = precedes.sum(axis=1, dtype=np.short), np.arange(len(precedes))
            for k in range(self.n):
                labels = waiting.argmin(axis=1)
                words[first : first + step, k] = labels + 1
                waiting -= precedes[each, labels]
                waiting[each, labels] = 2 * self.n
        return words


def bottoms_of(congruence: ArcCongruence) -> PermutationBottoms:
    return PermutationBottoms(PlainChanges(congruence.lattice.n, signed=False), congruence)
