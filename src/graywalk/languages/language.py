"""A set of (signed) permutations in the order of its listing."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.engine.streaming import TableCursor
from graywalk.engine.uneven import UnevenWalker
from graywalk.engine.uneven_tree import UnevenTree
from graywalk.family import Cursor, narrowest
from graywalk.languages.jumps import Member
from graywalk.languages.words import Word, from_places, to_places


class Language(ABC):
    def __init__(self, n: int, signed: bool, member: Member) -> None:
        self.n, self.signed, self.member = n, signed, member
        self.dtype = narrowest(n)

    @property
    def is_counted(self) -> bool:
        """Whether `size` is known without a walk."""
        return True

    @property
    @abstractmethod
    def size(self) -> int: ...

    def size_up_to(self, most: int) -> int:
        return min(self.size, most)

    @abstractmethod
    def word(self, index: int) -> Word: ...

    @abstractmethod
    def index(self, word: Word) -> int:
        """The position of a member."""

    @abstractmethod
    def cursor(self, index: int, backwards: bool) -> Cursor: ...


class TreeLanguage(Language):
    """A hereditary language, n > 0, in the zigzag order of its tree."""

    def __init__(
        self,
        n: int,
        signed: bool,
        member: Member,
        tree: UnevenTree,
        walker: Callable[[], UnevenWalker],
    ) -> None:
        super().__init__(n, signed, member)
        self.tree, self._walker = tree, walker

    @property
    def is_counted(self) -> bool:
        return self.tree.is_counted

    @property
    def size(self) -> int:
        return self.tree.size

    def size_up_to(self, most: int) -> int:
        return self.tree.size_up_to(most)

    def word(self, index: int) -> Word:
        return from_places(self.tree.places(index))

    def index(self, word: Word) -> int:
        return self.tree.index(to_places(word))

    def cursor(self, index: int, backwards: bool) -> Cursor:
        return self.tree.start(self._walker(), index, backwards)


class TableLanguage(Language):
    """A language that has no such tree, held in memory in the order that `words` gives."""

    def __init__(
        self, n: int, signed: bool, member: Member, words: Callable[[], Iterable[Word]]
    ) -> None:
        super().__init__(n, signed, member)
        self._source = words

    @cached_property
    def _positions(self) -> dict[Word, int]:
        positions: dict[Word, int] = {}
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

    def word(self, index: int) -> Word:
        return tuple(self._rows[index].tolist())

    def index(self, word: Word) -> int:
        return self._positions[word]

    def cursor(self, index: int, backwards: bool) -> Cursor:
        return TableCursor(lambda indices: self._rows[list(indices)], self.size, index, backwards)
