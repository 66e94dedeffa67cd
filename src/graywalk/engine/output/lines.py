"""Turn blocks of rows into lines of text, by copying ready-made words.

Every word carries its separator, and the last one of a line is overwritten by the line's ending.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import entry
from cython.cimports.libc.string import memcpy

from graywalk.engine import SLACK
from graywalk.engine.output.alphabet import Alphabet


@cython.final
@cython.cclass
class Lines:
    """Formats rows of `width` entries, given an alphabet of strings."""

    text: cython.uchar[::1]
    word_start: cython.Py_ssize_t[::1]
    lowest: cython.Py_ssize_t
    stride: cython.Py_ssize_t
    width: cython.Py_ssize_t
    separator_bytes: cython.Py_ssize_t
    has_pairs: cython.bint
    has_joints: cython.bint
    pair_text: cython.ulonglong[::1]
    pair_bytes: cython.uchar[::1]
    buffer: object
    longest_line = cython.declare(cython.Py_ssize_t, visibility="readonly")

    def __init__(
        self,
        alphabet: Alphabet,
        width: int,
        separator: str,
        opening: str = "",
        closing: str = "",
        joints: Sequence[str] = (),
        ending: str = "\n",
    ) -> None:
        """`joints`, if given, has the text after each entry, in place of one `separator`."""
        # Words 0 and 1 begin and end a line, the joints follow, and then the symbols.
        words = [(symbol + separator).encode() for symbol in alphabet.symbols]
        ends = [text.encode() for text in (opening, closing + ending, *joints)]
        self.has_joints = bool(joints)
        lengths = np.array([len(word) for word in ends + words], np.intp)
        self.text = bytearray(b"".join(ends + words) + bytes(SLACK))
        self.word_start = np.concatenate([np.zeros(1, np.intp), np.cumsum(lengths)])
        self.lowest = alphabet.lowest - len(ends)
        self.stride = alphabet.stride
        self.width = width
        self.separator_bytes = len(separator.encode()) if width else 0
        by_column = lengths[len(ends) :].reshape(-1, alphabet.stride or max(1, len(words)))
        longest = by_column.max(axis=1).sum() * (1 if alphabet.stride else width)
        self.longest_line = longest + lengths[: len(ends)].sum()
        self.buffer = np.empty(0, np.uint8)
        shared = width and not alphabet.stride and not (opening or closing or joints)
        if shared and len(words) <= 128 and lengths.max() <= 4:
            self._make_pairs(words, alphabet.lowest)

    def _make_pairs(self, words: list[bytes], lowest: int) -> None:
        """Short words are copied two at a time, looked up by two bytes of the row."""
        text, lengths = np.zeros((256, 256), "S8"), np.zeros((256, 256), np.uint8)
        for first, left in enumerate(words, lowest):
            for second, right in enumerate(words, lowest):
                at = second, first
                text[at], lengths[at] = left + right, len(left + right)
        self.pair_text, self.pair_bytes = text.reshape(-1).view(np.ulonglong), lengths.reshape(-1)
        self.has_pairs = True

    def format(self, block: Any) -> Any:
        """The block as UTF-8, in a buffer that the next call reuses."""
        rows: cython.Py_ssize_t = len(block)
        if len(self.buffer) < rows * self.longest_line + SLACK:  # type: ignore[arg-type]
            self.buffer = np.empty(rows * self.longest_line + SLACK, np.uint8)
        source: cython.uchar[::1] = block.reshape(-1).view(np.uint8)
        target: cython.uchar[::1] = self.buffer
        size: cython.Py_ssize_t = block.itemsize
        start: cython.p_uchar = cython.address(target[0])
        end: cython.p_uchar
        with cython.nogil:
            if self.has_pairs and size == 1:
                end = self.by_pairs(start, cython.address(source[0]), rows)
            else:
                end = self.by_words(start, cython.address(source[0]), rows, size)
        return memoryview(self.buffer)[: end - start]  # type: ignore[arg-type]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def put(self, out: cython.p_uchar, word: cython.Py_ssize_t) -> cython.p_uchar:
        first: cython.Py_ssize_t = self.word_start[word]
        length: cython.Py_ssize_t = self.word_start[word + 1] - first
        if length <= 16:
            memcpy(out, cython.address(self.text[first]), 16)
        else:
            memcpy(out, cython.address(self.text[first]), length)
        return out + length

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def by_words(
        self,
        out: cython.p_uchar,
        row: cython.p_uchar,
        rows: cython.Py_ssize_t,
        size: cython.Py_ssize_t,
    ) -> cython.p_uchar:
        column: cython.Py_ssize_t
        for _ in range(rows):
            out = self.put(out, 0)
            for column in range(self.width):
                out = self.put(out, column * self.stride + entry(row, column, size) - self.lowest)
                if self.has_joints:
                    out = self.put(out, 2 + column)
            out = self.put(out - self.separator_bytes, 1)
            row += self.width * size
        return out

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def by_pairs(
        self, out: cython.p_uchar, row: cython.p_uchar, rows: cython.Py_ssize_t
    ) -> cython.p_uchar:
        # Locals, because a store through `out` might otherwise alias any field.
        text: cython.p_ulonglong = cython.address(self.pair_text[0])
        lengths: cython.p_uchar = cython.address(self.pair_bytes[0])
        width: cython.Py_ssize_t = self.width
        separator: cython.Py_ssize_t = self.separator_bytes
        for _ in range(rows):
            pairs: cython.Py_ssize_t = width // 2
            while pairs >= 6:
                out = _copy_pairs(out, row, text, lengths, 6)
                row, pairs = row + 12, pairs - 6
            if pairs >= 3:
                out = _copy_pairs(out, row, text, lengths, 3)
                row, pairs = row + 6, pairs - 3
            while pairs:
                out = _copy_pairs(out, row, text, lengths, 1)
                row, pairs = row + 2, pairs - 1
            if width & 1:
                out = self.put(out, entry(row, 0, 1) - self.lowest)
                row += 1
            out -= separator
            out[0] = 10  # a line feed
            out += 1
        return out


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _copy_pairs(
    out: cython.p_uchar,
    row: cython.p_uchar,
    text: cython.p_ulonglong,
    lengths: cython.p_uchar,
    count: cython.int,
) -> cython.p_uchar:
    """All loads come before the first store, which they would otherwise have to wait for."""
    words = cython.declare(cython.ulonglong[6])
    sizes = cython.declare(cython.Py_ssize_t[6])
    i: cython.int
    for i in range(count):
        pair: cython.Py_ssize_t = row[2 * i] | row[2 * i + 1] << 8
        words[i], sizes[i] = text[pair], lengths[pair]
    for i in range(count):
        memcpy(out, cython.address(words[i]), 8)
        out += sizes[i]
    return out
