"""What all families that are listed by minimal jumps share, and a user's own zigzag language."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arguments import parse_integers, tree_depth
from graywalk.engine import SLACK
from graywalk.engine.alphabet import Alphabet
from graywalk.engine.jumps import jumps_between
from graywalk.engine.uneven_tree import UnevenTree
from graywalk.errors import InputError, brief
from graywalk.family import Cursor, Family, Object, Punctuation, narrowest
from graywalk.gray_code import GrayCode
from graywalk.languages.classes import Plan, avoiders, users_language
from graywalk.languages.congruences import congruence_of
from graywalk.languages.jumps import Jump, Member, minimal_jumps
from graywalk.languages.language import TreeLanguage
from graywalk.languages.patterns import parse_patterns
from graywalk.languages.verified import VerifyingCursor
from graywalk.languages.words import Word, as_word, from_places, to_places
from graywalk.lattices.congruence import Congruence


def zigzag(n: int, member: Member, signed: bool = False) -> GrayCode:
    """A hereditary zigzag language of your own, listed by minimal jumps in Algorithm J's order.

    `member(p)` is asked about permutations of every length up to `n`, and only about the children
    of members. A flip is a `Jump`.

    >>> list(zigzag(3, lambda p: p != (1, 3, 2)))
    [(1, 2, 3), (3, 1, 2), (3, 2, 1), (2, 3, 1), (2, 1, 3)]

    Every step is checked, and one that is no minimal jump raises `NotZigzagError`. That each
    member's parent is a member is checked only for short permutations.
    """
    if not callable(member):
        raise TypeError(f"member must be a function, not {brief(member)}")
    n = tree_depth(n)
    plan = users_language(n, member, bool(signed))
    return GrayCode(JumpFamily("zigzag", (n, member, bool(signed)), f"{n}, {brief(member)}", plan))


def pattern_class(name: str, n: Any, avoid: Any, signed: bool, gray: bool) -> Family | None:
    """The avoiders, or None if there is no pattern to avoid."""
    patterns = parse_patterns(avoid, signed)
    if not patterns:
        return None
    n, texts = tree_depth(n), tuple(map(str, patterns))
    summary = f"{n}, avoid={brief(list(texts))}" + ("" if gray else ", gray=False")
    return JumpFamily(name, (n, texts, gray), summary, avoiders(n, patterns, signed, gray), gray)


class JumpFamily(Family):
    """The permutations of a language. A subclass adds a bijection with other objects."""

    flip_width = 2
    writes_flips = False

    def __init__(
        self, name: str, arguments: tuple[Any, ...], summary: str, plan: Plan, gray: bool = True
    ) -> None:
        self.name, self.arguments, self.summary, self.gray = name, arguments, summary, gray
        self.language, self._verify, self._patterns = plan
        self.n = self.width = self.language.n
        self.dtype = self.language.dtype

    @property
    def size(self) -> int:
        return self.language.size

    @property
    def is_counted(self) -> bool:
        return self.language.is_counted

    def size_up_to(self, most: int) -> int:
        return self.language.size_up_to(most)

    @property
    def is_empty(self) -> bool:
        return not self.size_up_to(1)

    @property
    def uneven_tree(self) -> UnevenTree | None:
        return self.language.tree if isinstance(self.language, TreeLanguage) else None

    @cached_property
    def alphabet(self) -> Alphabet:
        return Alphabet(list(range(-self.n, 2 * self.n + 2)), -self.n)

    @cached_property
    def words(self) -> Alphabet:
        return self.alphabet._replace(symbols=[str(symbol) for symbol in self.alphabet.symbols])

    def row_of(self, word: Word) -> Sequence[int]:
        """The bijection, from a member of the language."""
        return word

    def word_of(self, row: Sequence[int]) -> Sequence[int]:
        """The bijection back. A row that is no object may give anything, or a LookupError."""
        return row

    def flatten(self, x: Object) -> Sequence[Any]:
        return x

    def _member(self, entries: Sequence[Any]) -> Word | None:
        word = as_word(entries, self.language.signed) if len(entries) == self.n else None
        return word if word is not None and self.language.member(word) else None

    def _word(self, x: Object) -> Word | None:
        value_of = {value: value for value in self.alphabet.symbols}
        try:
            row = [value_of[entry] for entry in self.flatten(x)]
            word = self._member(self.word_of(row)) if len(row) == self.width else None
        except (LookupError, TypeError, ValueError):
            return None
        return word if word is not None and list(self.row_of(word)) == row else None

    def encode(self, x: Object) -> Word:
        word = self._word(x)
        if word is None:
            raise InputError(f"{brief(x)} is not in {self.name}({self.summary})")
        return word

    def decode(self, permutation: Object) -> Object:
        word = self._member(permutation)
        if word is None:
            raise InputError(f"{brief(permutation)} encodes nothing in {self.name}({self.summary})")
        return self.spell(self.row_of(word))

    def row(self, index: int) -> Sequence[int]:
        return self.row_of(self.language.word(index))

    def find(self, x: Object) -> Sequence[int] | None:
        word = self._word(x)
        return None if word is None else self.row_of(word)

    def index(self, x: Object) -> int | None:
        word = self._word(x)
        return None if word is None else self.language.index(word)

    @cached_property
    def congruence(self) -> Congruence:
        return congruence_of(self.n, self.language.signed, self._patterns) or super().congruence

    def places(self, x: Object) -> Sequence[int] | None:
        word = self._word(x)
        return None if word is None else to_places(word)

    def row_at(self, places: Sequence[int]) -> Sequence[int]:
        return self.row_of(from_places(places))

    def cursor(self, index: int, backwards: bool) -> Cursor:
        cursor = self.language.cursor(index, backwards)
        return VerifyingCursor(cursor, self.language) if self._verify else cursor

    def flips_between(self, rows: NDArray[Any]) -> NDArray[np.int32]:
        return jumps_between(rows, self.language.signed)  # type: ignore[no-any-return]

    def flip(self, row: Any) -> Any:
        return Jump(*row)

    def _one_jump_from(self, word: Word) -> Iterator[Word]:
        for value in range(self.n, 0, -1):
            yield from minimal_jumps(word, value, self.language.member, self.language.signed)

    def adjacent(self, row: Sequence[int], other: Sequence[int]) -> bool:
        x, y = tuple(self.word_of(row)), tuple(self.word_of(other))
        value = int(jumps_between(np.array([x, y]), self.language.signed)[0, 0])
        return value > 0 and y in minimal_jumps(
            x, value, self.language.member, self.language.signed
        )

    def neighbours(self, row: NDArray[Any]) -> Iterator[NDArray[Any]]:
        for word in self._one_jump_from(tuple(self.word_of(row.tolist()))):
            yield np.array(self.row_of(word), self.dtype)

    def parse(self, text: str) -> Object:
        row = parse_integers(text, self.width)
        if len(row) != self.width or not set(row) <= set(self.alphabet.symbols):
            raise InputError(f"{brief(text)} is not in {self.name}({self.summary})")
        return self.spell(row)


class GroupedFamily(JumpFamily):
    """An object is a tuple of tuples of `group` integers. In text, `joint` stands within each."""

    group: int
    joint: str

    def flatten(self, x: Object) -> Sequence[Any]:
        groups = list(map(tuple, x))
        return sum(groups, ()) if {self.group} >= set(map(len, groups)) else (None,)

    def spell(self, row: Sequence[int]) -> Object:
        return tuple(zip(*[iter(row)] * self.group))

    def objects(self, blocks: Iterator[NDArray[Any]]) -> Iterator[Object]:
        return map(self.spell, super().objects(blocks))

    def punctuation(self, as_json: bool) -> Punctuation:
        within, between = (", ", "], [") if as_json else (self.joint, " ")
        joints = [*[within] * (self.group - 1), between] * (self.width // self.group)
        depth = 1 + bool(self.width) if as_json else 0
        return Punctuation("", "[" * depth, "]" * depth, [*joints[:-1], ""])

    def parse(self, text: str) -> Object:
        return super().parse(text.replace(self.joint, " "))


class MappedCursor:
    """Writes the rows of `family` that `convert` makes from blocks of permutations of 1..n."""

    def __init__(
        self, cursor: Cursor, n: int, family: Family, convert: Callable[[Any], Any]
    ) -> None:
        self._cursor, self._n, self._family, self._convert = cursor, n, family, convert

    def write_rows(self, out: Any, count: int) -> int:
        dtype = narrowest(self._n)
        memory = np.empty(count * self._n * dtype.itemsize + SLACK, np.uint8)
        written = self._cursor.write_rows(memory, count)
        rows = np.ndarray((written, self._family.width), self._family.dtype, out)
        rows[:] = self._convert(np.ndarray((written, self._n), dtype, memory))
        return written
