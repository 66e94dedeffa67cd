"""The forms of objects whose length is not their row's: sets, multisets and partitions."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from collections.abc import Set as AbstractSet
from functools import cached_property
from itertools import chain
from typing import Any

from graywalk import limits
from graywalk.code.form import Form, Glyph, Object, are_positions
from graywalk.code.item_form import ItemForm, count_subsequences, subsequences
from graywalk.code.order import Row
from graywalk.code.sign_forms import frozen
from graywalk.code.vertex_form import vertex_word
from graywalk.engine.output.member_lines import Joints, MemberLines
from graywalk.engine.output.member_tuples import TuplesAlongFlips, TuplesOfRows
from graywalk.engine.output.members import Members
from graywalk.engine.output.streaming import Blocks
from graywalk.errors import InputError, brief

_WORD = re.compile(r'(?:"(?:\\.|[^"\\])*"|[^\s"|])+|\S')


class MemberForm(Form):
    """An object has up to `longest` of the `symbols`, as in `engine/output/members.py`."""

    layout: str
    shows_each_entry = False

    def __init__(
        self, width: int, values: range, symbols: Object, longest: int, glyph: Glyph
    ) -> None:
        super().__init__(width, values, glyph)
        self.symbols, self._longest = symbols, longest

    def _reader(self) -> Members:
        return Members(self.layout, self.width, self._longest)

    def objects(self, blocks: Blocks) -> Iterator[Object]:
        return TuplesOfRows(blocks, self.symbols, self._reader())

    def word(self, symbol: Any) -> str:
        word = vertex_word(symbol)
        return json.dumps(word, ensure_ascii=False) if "|" in word and word[0] != '"' else word

    def own_lines(self, as_json: bool) -> MemberLines:
        if as_json:
            words = [json.dumps(symbol, ensure_ascii=False) for symbol in self.symbols]
            depth = 1 + (self.layout == "blocks" and self.width > 0)
            joints = Joints("[" * depth, ", ", "], [", "]" * depth)
        else:
            words, joints = list(map(self.word, self.symbols)), Joints("", " ", "|", "")
        return MemberLines(self._reader(), words, joints, self.values.stop - 1)

    def caption(self, row: Row) -> str:
        return " ".join(map(self.word, self.decode(row))) or "\N{EMPTY SET}"

    @cached_property
    def _numbers(self) -> dict[str, int]:
        """Of the first symbol that each word stands for."""
        return {self.word(symbol): k for k, symbol in reversed(list(enumerate(self.symbols)))}

    def _members(self, words: Iterable[str], text: str) -> list[int]:
        """Single letters need no spaces between them."""
        found = []
        for word in words:
            are_letters = word not in self._numbers and max(map(len, self._numbers), default=0) == 1
            for own in word if are_letters else [word]:
                if own not in self._numbers:
                    raise InputError(f"{brief(own)} in {brief(text)} is no possible member")
                found.append(self._numbers[own])
        return found


class PartsForm(MemberForm):
    """Of integer partitions."""

    layout, weighting = "parts", "by column"

    def __init__(self, width: int, largest: int) -> None:
        symbols = tuple(range(largest + 1))
        super().__init__(width, range(largest + 1), symbols, width, Glyph("Young diagram"))

    @property
    def items(self) -> Sequence[Sequence[Any]]:
        return []

    def decode(self, row: Row) -> Object:
        return tuple(part for part in row if part)

    def read(self, x: Object) -> Row | None:
        row = super().read((*x, *[0] * (self.width - len(x))))
        return row if row is not None and all(row[: len(x)]) else None

    def parse(self, text: str) -> Object:
        """The parts may come in any order."""
        return tuple(sorted(self._members(re.findall(r"[^\s,+]+", text), text), reverse=True))


class _OfItems(MemberForm):
    """The symbols are the user's items, and each has a column."""

    def __init__(
        self, items: Object, are_numbered: bool, values: range, longest: int, glyph: Glyph
    ) -> None:
        """If they `are_numbered`, the user gave only their number."""
        super().__init__(len(items), values, items, longest, glyph)
        self._items = ItemForm(items, 0)
        self.holds_positions = not (are_numbered or are_positions(items))

    @property
    def items(self) -> Sequence[Sequence[Any]]:
        return [self.symbols]

    def labels(self) -> list[str]:
        return list(map(str, self.symbols))

    def _in_order(self, members: Any) -> Any:
        """A set has no order of its own, so it gets that of the items."""
        if not isinstance(members, AbstractSet):
            return members
        listed = tuple(members)
        kinds = self._items.kinds_in(listed)
        return tuple(listed[k] for k in sorted(range(len(listed)), key=kinds.__getitem__))

    def read(self, x: Object) -> Row | None:
        readings = self.readings(x)
        row = next(readings, None)
        if self.repeats > 1 and next(readings, None) is not None:
            raise InputError(
                f"some items are equal, so {brief(x)} has several indices; "
                "use the positions instead"
            )
        return row


class ChosenForm(_OfItems):
    """A row says how often each item is chosen, which is up to `most` times."""

    layout, weighting = "counts", "by column"
    rows_hold = "how often each item is chosen"

    def __init__(
        self, items: Object, are_numbered: bool, most: int, longest: int, transfers: bool
    ) -> None:
        """`transfers` says whether a flip exchanges members, or else toggles them."""
        super().__init__(items, are_numbered, range(most + 1), longest, Glyph("rows"))
        self._transfers = transfers

    def decode(self, row: Row) -> Object:
        return tuple(item for item, times in zip(self.symbols, row) for _ in range(times))

    def objects_along(self, row: Row, flips: Blocks) -> Iterator[Object]:
        first = [member for member, times in enumerate(row) for _ in range(times)]
        return TuplesAlongFlips(flips, self.symbols, first, self._longest, self._transfers)

    follows_flips = True

    def as_object(self, x: Iterable[Any]) -> Object:
        return tuple(self._in_order(x))

    @cached_property
    def repeats(self) -> int:  # type: ignore[override]
        """Only a bound. Where items are equal, each is chosen at most once."""
        return 1 << self.width if len(set(self._items.kinds)) < self.width else 1

    def readings(self, x: Object) -> Iterator[Row]:
        wanted = self._items.kinds_in(x)
        if self.repeats > 1:
            choices: Iterable[Sequence[int]] = subsequences(self._items.kinds, wanted)
        else:
            choices = [wanted] * (wanted == sorted(wanted) and -1 not in wanted)
        for counts in map(Counter, choices):
            if max(counts.values(), default=0) in self.values:
                yield [counts[member] for member in range(self.width)]

    def times(self, x: Object) -> int:
        if self.repeats == 1:
            return 1
        return count_subsequences(self._items.kinds, self._items.kinds_in(x))

    def parse(self, text: str) -> Object:
        """Distinct items may come in any order."""
        members = self._members(_WORD.findall(text), text)
        return tuple(self.symbols[k] for k in (sorted(members) if self.repeats == 1 else members))


class BlocksForm(_OfItems):
    """Of set partitions. A row has each item's block."""

    layout, weighting = "blocks", "by both"
    rows_hold = "the block of each item"
    items_are_places = True

    def __init__(self, items: Object, are_numbered: bool, blocks: int) -> None:
        super().__init__(items, are_numbered, range(blocks), len(items), Glyph("arcs", len(items)))

    def decode(self, row: Row) -> Object:
        blocks: dict[int, list[Any]] = {}
        for item, block in zip(self.symbols, row):
            blocks.setdefault(block, []).append(item)
        return tuple(map(tuple, blocks.values()))

    def caption(self, row: Row) -> str:
        return "|".join(" ".join(map(self.word, block)) for block in self.decode(row))

    def as_object(self, x: Iterable[Any]) -> Object:
        """A set of blocks goes by their first members."""
        blocks = [self._in_order(block) for block in x]
        if isinstance(x, AbstractSet) and all(isinstance(own, tuple) for own in blocks):
            blocks.sort(key=lambda block: self._items.kinds_in(block[:1]))
        return tuple(blocks)

    @cached_property
    def repeats(self) -> int:  # type: ignore[override]
        """Only a bound."""
        return math.prod(map(math.factorial, Counter(self._items.kinds).values()))

    def readings(self, x: Object) -> Iterator[Row]:
        """Each item in turn is the next member of an open block, or the first of the next block."""
        if not all(isinstance(block, Iterable) for block in x):
            return
        wanted = [self._items.kinds_in(tuple(block)) for block in x]
        is_all = sorted(chain(*wanted)) == sorted(self._items.kinds) and all(wanted)
        stack: list[tuple[list[int], list[int]]] = [([], [0] * len(x))] * is_all
        while stack:
            row, filled = stack.pop()
            if len(row) == self.width:
                yield from [row] * (len(x) <= len(self.values))
                continue
            kind = self._items.kinds[len(row)]
            for b, (own, at) in enumerate(zip(wanted, filled)):
                if own[at : at + 1] == [kind] and (not b or filled[b - 1]):
                    stack.append(([*row, b], [*filled[:b], at + 1, *filled[b + 1 :]]))

    def times(self, x: Object) -> int:
        count = 0
        for count, _ in enumerate(self.readings(x), 1):
            limits.READINGS.check(count, brief(x))
        return count

    def parse(self, text: str) -> Object:
        """Blocks and their members may come in any order."""
        words: list[list[str]] = [[]] * bool(text.strip())
        for word in _WORD.findall(text):
            words = [*words, []] if word == "|" else [*words[:-1], [*words[-1], word]]
        blocks = sorted(sorted(self._members(own, text)) for own in words)
        return tuple(tuple(self.symbols[k] for k in block) for block in blocks)


class GraphMembers(ChosenForm):
    """Its items are vertices or edges, which may come as lists, from JSON say."""

    def readings(self, x: Object) -> Iterator[Row]:
        return super().readings(tuple(map(frozen, x)))
