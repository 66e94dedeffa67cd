"""The lines of text of sets, multisets and partitions, in the layouts of `members.py`."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.engine import SLACK
from graywalk.engine.output.lines import in_slots
from graywalk.engine.output.member_phrases import Phrases
from graywalk.engine.output.members import Members
from graywalk.engine.output.word_copies import copy_listed_words

_MOST_TABLE_BYTES = 1 << 19  # for each of its three parts; a larger one leaves the cache
_WORTH_A_TABLE = 100_000  # members, which take about as long as a table does to make
_SPARSE = 4  # columns for each member, past which it is quicker to skip the empty ones
_WIDEST_IN_BLOCKS = 48  # each block costs a pass over the row, and a counting sort costs only two


class Joints(NamedTuple):
    """What stands around the members' words."""

    opening: str
    between_members: str
    between_blocks: str
    closing: str


class _Table(NamedTuple):
    phrases: Phrases
    spans: NDArray[np.intc]
    text: NDArray[np.uint8]
    slot: int


class MemberLines:
    """`words` has one for each member. No entry of a row is above `most`."""

    def __init__(self, reader: Members, words: Sequence[str], joints: Joints, most: int) -> None:
        self._reader, self._most = reader, most
        self._words = [word.encode() for word in words]
        self._opening, self._joint, self._between_blocks, closing = (one.encode() for one in joints)
        self._ending = closing + b"\n"
        longest_member = max(map(len, self._words), default=0)
        longest_member += max(len(self._joint), len(self._between_blocks))
        self.longest_line = reader.longest * longest_member + len(self._opening + self._ending)
        self._written = 0  # a bound on the members so far
        self._buffer = np.empty(0, np.uint8)

    def format(self, block: NDArray[Any]) -> bytes | memoryview:
        """The block as UTF-8, in a buffer that the next call reuses."""
        if not block.size:
            return (self._opening + self._ending) * len(block)
        self._written += len(block) * self._reader.longest
        is_long = self._written >= _WORTH_A_TABLE and block.itemsize == 1
        table = self._quickest if is_long else self._by_members
        opened = len(self._opening)
        if len(self._buffer) < (needed := opened + len(block) * self.longest_line + SLACK):
            self._buffer = np.empty(needed, np.uint8)
            self._buffer[:opened] = list(self._opening)
        # The end of each line opens the next, so the last opening is left over.
        used = copy_listed_words(self._buffer[opened:], table.phrases.of(block), *table[1:])
        return self._buffer.data[:used]

    @cached_property
    def _by_members(self) -> _Table:
        return self._table("members", [[word] for word in self._words])

    @cached_property
    def _quickest(self) -> _Table:
        words, most, width, layout = self._words, self._most, self._reader.width, self._reader.name
        all_bytes = sum(len(word + self._joint) for word in words)
        is_a_set = layout == "counts" and most == 1
        if width >= 8 and (is_a_set or (layout == "blocks" and width <= _WIDEST_IN_BLOCKS)):
            fits = 128 * all_bytes <= _MOST_TABLE_BYTES  # a word is in half of 256 subsets
            return self._table("eights", _subsets_of_eights(words)) if fits else self._by_members
        is_dense = layout == "counts" and width <= _SPARSE * self._reader.longest
        if is_dense and all_bytes * most * (most + 1) // 2 <= _MOST_TABLE_BYTES:
            return self._table("columns", [[word] * t for word in words for t in range(most + 1)])
        return self._by_members

    def _table(self, method: str, choices: list[list[bytes]]) -> _Table:
        """As `member_phrases.py` describes it."""
        joined = [(self._joint.join(words), bool(words)) for words in choices]
        phrases = [
            before * has_members + text
            for before in (b"", self._joint, self._between_blocks)
            for text, has_members in joined
        ]
        phrases.append(self._ending + self._opening)
        lengths = np.array(list(map(len, phrases)))
        spans = np.column_stack([lengths.cumsum() - lengths, lengths]).astype(np.intc)
        numbers = Phrases(self._reader, method, self._most, len(choices))
        return _Table(numbers, spans, *in_slots(b"".join(phrases), spans, 8))


def _subsets_of_eights(words: list[bytes]) -> list[list[bytes]]:
    """Bit k of a subset's number says whether it has word k of its eight."""
    table = []
    for first in range(0, len(words), 8):
        subsets: list[list[bytes]] = [[]]
        for word in words[first : first + 8]:
            subsets += [[*before, word] for before in subsets]
        table += subsets
    return table
