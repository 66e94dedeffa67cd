"""Turn blocks of rows into lines of text.

A row is cut into *units*: one entry, two of a byte each, or a byte of packed ones. Each value of a
unit has its word ready, with the punctuation around it, and units that are alike share their words.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from graywalk.engine import SLACK
from graywalk.engine.output.alphabet import Alphabet
from graywalk.engine.output.word_copies import add_words, copy_words

_WORTH_PAIRS = 4096  # entries in a block
_MOST_PAIRED_SYMBOLS = 128
_LONG_ROW = 64  # shorter rows are joined, so that the loop over units can be vectorised
_MOST_SLOT_BYTES = 1 << 24
_LONG_RUN = 1024  # entries that are added in one loop

Tables = tuple[int, NDArray[np.intc], NDArray[np.intc], NDArray[np.uint8], int]


class Lines:
    """Formats rows of `width` entries, given an alphabet of strings.

    `joints`, if given, has the text after each entry, in place of one `separator`. With `sides`,
    rows are packed, and those are the entries that the bits 0 and 1 stand for.
    """

    def __init__(
        self,
        alphabet: Alphabet,
        width: int,
        separator: str,
        opening: str = "",
        closing: str = "",
        joints: Sequence[str] = (),
        ending: str = "\n",
        sides: Sequence[int] = (),
    ) -> None:
        self._alphabet, self._width, self._sides = alphabet, width, sides
        self._opening, self._empty = opening, (opening + closing + ending).encode()
        self._after = [*(joints or [separator] * width)[: width - 1], closing + ending]
        lengths = np.array([len(symbol.encode()) for symbol in alphabet.symbols] or [0])
        longest = lengths.reshape(-1, alphabet.stride or len(lengths)).max(axis=1).sum()
        self.longest_line = int(longest) * (1 if alphabet.stride else width)
        self.longest_line += len((opening + "".join(self._after)).encode())
        self._tables: dict[tuple[int, ...], Tables] = {}
        self._buffer = np.empty(0, np.uint8)

    def _words(self, column: int) -> list[bytes]:
        symbols, _, stride = self._alphabet
        own = symbols[column * stride : (column + 1) * stride] if stride else symbols
        before, after = self._opening * (column == 0), self._after[column]
        return [(before + symbol + after).encode() for symbol in own]

    def _unit(self, columns: range) -> tuple[Any, list[bytes]]:
        """The values that it can have, as a signed integer, and their words."""
        lowest, words = self._alphabet.lowest, [b""]
        values = np.zeros(1, int)
        for k, column in enumerate(columns):
            own = self._words(column % self._width)
            if self._sides:
                own, added = [own[side - lowest] for side in self._sides], np.array([0, 1 << k])
            else:
                values, added = values & 255, np.arange(lowest, lowest + len(own)) << 8 * k
            words = [word + last for last in own for word in words]
            values = (added[:, None] + values).reshape(-1)
        return values.astype(np.int8).astype(int) if self._sides else values, words

    def _make_tables(self, columns_each: int, unit: int, rows: int) -> Tables:
        """What `copy_words` takes, for `rows` rows at a time in units of `columns_each` entries.

        Units whose columns have the same symbols and punctuation are of one kind, and share their
        words.
        """
        first_words, tables, text = [], [], bytearray()
        known: dict[Any, int] = {}
        used = 0
        alike = [(not k, k * self._alphabet.stride, text) for k, text in enumerate(self._after)]
        for first in range(0, rows * self._width, columns_each):
            columns = range(first, min(rows * self._width, first + columns_each))
            kind = tuple(alike[column % self._width] for column in columns)
            if kind not in known:
                values, words = self._unit(columns)
                lengths, least = np.array(list(map(len, words))), values.min()
                table = np.zeros((values.max() + 1 - least, 2), np.intc)
                table[values - least, 0] = len(text) + lengths.cumsum() - lengths
                table[values - least, 1] = lengths
                text += b"".join(words)
                tables.append(table)
                known[kind], used = used - least, used + len(table)
            first_words.append(known[kind])
        spans = np.concatenate(tables)
        slots, slot = in_slots(bytes(text), spans, max(16 // unit, 8))
        return unit, np.array(first_words, np.intc), spans, slots, slot

    @cached_property
    def _addends(self) -> NDArray[np.uint16] | None:
        """If symbols are consecutive characters, as digits are, a word is its entry plus these."""
        if self.longest_line != 2 * self._width:
            return None
        addends = []
        for words in map(self._words, range(self._width)):
            own = {int.from_bytes(word, "little") - k for k, word in enumerate(words)}
            if len(own) != 1 or {*map(len, words)} != {2}:
                return None
            addends.append(own.pop() - self._alphabet.lowest)
        return np.tile(np.array(addends).astype(np.ushort), _LONG_RUN // self._width + 1)

    def format(self, block: NDArray[Any]) -> Any:
        """The block as UTF-8, in a buffer that the next call reuses."""
        if not (self._width and len(block)):
            return self._empty * len(block)
        if len(self._buffer) < len(block) * self.longest_line + SLACK:
            self._buffer = np.empty(len(block) * self.longest_line + SLACK, np.uint8)
        rows = block.reshape(len(block), -1).view(np.uint8)
        shape = (8, 1) if self._sides else (1, block.itemsize)
        is_small = len(self._alphabet.symbols) <= _MOST_PAIRED_SYMBOLS and shape == (1, 1)
        paired = used = 0
        is_worth_it = is_small and block.size >= _WORTH_PAIRS
        if is_worth_it and self._addends is not None:
            add_words(self._buffer, rows.reshape(-1), self._addends)
            return self._buffer.data[: 2 * rows.size]
        if is_worth_it:
            together = 2 * (_LONG_ROW // self._width) or 1
            paired = len(rows) - len(rows) % together
            used = self._copy(0, rows[:paired].reshape(-1, together * self._width), 2, 2, together)
        if paired < len(rows):
            used += self._copy(used, rows[paired:], *shape, 1)
        return self._buffer.data[:used]

    def _copy(self, start: int, rows: NDArray[np.uint8], *shape: int) -> int:
        if shape not in self._tables:
            self._tables[shape] = self._make_tables(*shape)
        return copy_words(self._buffer[start:], rows, *self._tables[shape])


def in_slots(text: bytes, spans: NDArray[np.intc], least: int) -> tuple[NDArray[np.uint8], int]:
    """The `text` and the `slot` for `word_copies.py`, given each word's start and length.

    A slot has at least so many bytes. Words that are too long or too many get none.
    """
    padded = np.frombuffer(bytearray(text + bytes(SLACK)), np.uint8)
    slot = max(least, 1 << int(spans[:, 1].max()).bit_length())
    if slot > SLACK or len(spans) * slot > _MOST_SLOT_BYTES:
        return padded, 0
    slots = sliding_window_view(padded, slot)[spans[:, 0]]
    slots[:, -1] = spans[:, 1]
    return slots.reshape(-1), slot
