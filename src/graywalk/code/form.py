"""What a row means: its object, and its text."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, islice
from numbers import Number, Real
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from graywalk.arguments import parse_integers
from graywalk.code.extras import Block
from graywalk.code.order import Row
from graywalk.engine.output.alphabet import Alphabet, narrowest
from graywalk.engine.output.streaming import Blocks
from graywalk.engine.output.tuples import Pieces, Tuples
from graywalk.errors import InputError, brief
from graywalk.foreign.items import comparable

if TYPE_CHECKING:
    from graywalk.diagrams.terms import Terms

Object = tuple[Any, ...]


class Punctuation(NamedTuple):
    """What surrounds the entries of a line: one separator, or a joint after each entry."""

    separator: str
    opening: str = ""
    closing: str = ""
    joints: Sequence[str] = ()


class LineWriter(Protocol):
    """It turns blocks of rows into lines of UTF-8, in a buffer that it may reuse."""

    longest_line: int

    def format(self, block: Block) -> bytes | memoryview: ...


class Statistic(NamedTuple):
    """Its value for each row of a block, and its terms, given a row that marks its lanes."""

    of_block: Callable[[Block], Any]
    terms: Callable[[NDArray[np.int64]], "Terms"]


class Glyph(NamedTuple):
    """How an object is drawn. `pictures/` knows the kinds."""

    kind: str
    size: int = 0
    """Its vertices, or the corners of its polygon."""
    marks: Sequence[Any] = ()
    """The headings of a table, or the decoration of a permutree."""


_ENOUGH_ITEMS = 100  # to tell what kind they are
_TABLE = Glyph("table")


def are_positions(items: Sequence[Any]) -> bool:
    """Whether they are 0, 1, 2 and so on."""
    return all(isinstance(item, Real) and item == k for k, item in enumerate(items))


def numeric(items: Sequence[Any]) -> NDArray[Any] | None:
    """They as an array, if that changes neither a value nor a type."""
    kinds = set(map(type, items))
    if kinds <= {int, np.int64} and all(-(2**63) <= item < 2**63 for item in items):
        return np.array(items, np.int64)
    return np.array(items, np.float64) if kinds <= {float, np.float64} else None


class Form:
    """Here an object is its row: `width` of the `values`."""

    separator = " "
    repeats = 1
    """The most rows that stand for one object."""
    holds_positions = False
    """Whether a row holds positions that differ from the user's own items."""
    rows_hold = "positions from 0"
    """What they hold then, for a warning."""
    statistics: tuple[str, ...] = ()
    """The names that a search may ask for."""
    own_statistics: Mapping[str, Statistic] = {}
    """Those that it supplies itself. They do not depend on what the items are."""
    follows_flips = False
    """Whether it has `objects_along`."""
    shows_each_entry = True
    """Whether an object shows each entry of its row. If not, it has its `own_lines`."""
    items_are_places = False
    """Whether the items go along the first axis of weights "by both", and not the second."""
    is_written_in_signs = False
    """Whether a dash in its text is a minus."""
    weighting: Literal["by column", "by entry", "by both"] | None = None
    """How a search's weights make a sum: as `row @ W`, of `W[entry]` or of `W[place, entry]`."""
    numbers_items_as_they_appear = False
    """Whether the positions of the items are a by-product, and no order that the user chose."""
    negative: int | None = None
    """If a row is a sign vector, the entry for the negative side."""

    entries_differ = False
    """Whether no row has an entry twice."""

    rows_are_rearrangements = False
    """Whether all rows have the same entries, in different orders."""

    rows_are_vertices = False
    """Whether a row is its own vertex of the polytope."""

    def __init__(self, width: int, values: range, glyph: Glyph = _TABLE) -> None:
        self.width, self.values, self.glyph = width, values, glyph

    @cached_property
    def alphabet(self) -> Alphabet:
        return Alphabet(list(self.values), self.values.start)

    @cached_property
    def words(self) -> Alphabet:
        """The alphabet of the text form."""
        return self.alphabet._replace(symbols=[str(symbol) for symbol in self.alphabet.symbols])

    @property
    def hides_numbers(self) -> bool:
        """Whether the user's items are numbers, for which a row holds other numbers."""
        items = (comparable(item) for own in self.items for item in islice(own, _ENOUGH_ITEMS))
        return self.holds_positions and all(isinstance(x, Number | None) for x in items)

    @property
    def items(self) -> Sequence[Sequence[Any]]:
        """What the last axis of the weights runs over, for each place or once for all, if named."""
        return [self.alphabet.symbols]

    def decode(self, row: Row) -> Object:
        return self.alphabet.decode(row)

    def objects(self, blocks: Blocks) -> Iterator[Object]:
        return Tuples(blocks, self.width, self.alphabet)

    def objects_along(self, row: Row, flips: Blocks) -> Iterator[Object]:
        """The same more quickly, from the first row and the blocks of flips."""
        raise NotImplementedError

    def add_statistics(self, **statistics: Statistic) -> None:
        self.own_statistics, self.statistics = statistics, tuple(statistics)

    def as_object(self, x: Iterable[Any]) -> Object:
        """What a user's collection stands for."""
        return tuple(x)

    def as_numbers(self, block: Block) -> NDArray[Any] | None:
        """The objects as an array, if they are flat tuples of integers alone or of floats alone."""
        is_flat = type(self).decode is Form.decode
        return self._look_up(block) if is_flat else None

    def _look_up(self, block: Block) -> NDArray[Any] | None:
        if self._numeric_symbols is None:
            return None
        _, lowest, stride = self.alphabet
        return self._numeric_symbols[block + (stride * np.arange(self.width) - lowest)]  # type: ignore[no-any-return]

    @cached_property
    def _numeric_symbols(self) -> NDArray[Any] | None:
        return numeric(self.alphabet.symbols)

    def read(self, x: Object) -> Row | None:
        """The inverse of `decode`."""
        value_of = {value: value for value in self.values}
        try:
            return [value_of[entry] for entry in x] if len(x) == self.width else None
        except (KeyError, TypeError):
            return None

    def in_range(self, rows: Block) -> bool:
        """Whether every entry is one that a row may have."""
        return not rows.size or self.values.start <= rows.min() <= rows.max() < self.values.stop

    def readings(self, x: Object) -> Iterator[Row]:
        """All rows that stand for `x`."""
        return iter([] if (row := self.read(x)) is None else [row])

    def times(self, x: Object) -> int:
        """How many rows stand for `x`, if any does."""
        return self.repeats

    def punctuation(self, as_json: bool) -> Punctuation:
        return Punctuation(", ", "[", "]") if as_json else Punctuation(self.separator)

    def own_lines(self, as_json: bool) -> LineWriter:
        raise NotImplementedError

    def parse(self, text: str) -> Object:
        """The inverse of the text form."""
        return parse_integers(text, self.width)

    def caption(self, row: Row) -> str:
        """The text form, for a picture."""
        separator, _, _, joints = self.punctuation(False)
        words = self.words.decode(row)
        return "".join(map(str.__add__, words, joints)) if joints else separator.join(words)

    def hyperplane_name(self, column: int) -> str:
        """For a picture, where the entries are sides."""
        return f"H{column}"

    def labels(self) -> list[str]:
        """A name for each column of a row."""
        return [str(column) for column in range(self.width)]


class Groups(Form):
    """An object is `count` tuples of `size` integers. In text, `joints` go within and between."""

    def __init__(
        self, count: int, size: int, joints: tuple[str, str], values: range, glyph: Glyph
    ) -> None:
        super().__init__(count * size, values, glyph)
        self._count, self._size, self._joints = count, size, joints

    def decode(self, row: Row) -> Object:
        return tuple(tuple(row[k * self._size : (k + 1) * self._size]) for k in range(self._count))

    def objects(self, blocks: Blocks) -> Iterator[Object]:
        group = np.dtype((narrowest(self.values[-1]), (self._size,)))
        return Pieces(blocks, group, self._count, tuple)

    def read(self, x: Object) -> Row | None:
        try:
            groups = list(map(tuple, x))
        except TypeError:
            return None
        fits = list(map(len, groups)) == [self._size] * self._count
        return super().read(tuple(chain(*groups))) if fits else None

    def punctuation(self, as_json: bool) -> Punctuation:
        if not self.width:
            return Punctuation("", str([[]] * self._count) * as_json)
        within, between = (", ", "], [") if as_json else self._joints
        joints = [*[within] * (self._size - 1), between] * self._count
        return Punctuation("", "[[" * as_json, "]]" * as_json, [*joints[:-1], ""])

    def parse(self, text: str) -> Object:
        row = super().parse(text.replace(self._joints[0], " "))
        if len(row) != self.width:
            raise InputError(f"{brief(text)} has {len(row)} numbers, and an object {self.width}")
        return self.decode(row)
