"""Classical, marked and vincular patterns: their notation, tameness and compiled form."""

import numbers
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from graywalk import limits
from graywalk.arguments import as_list, plain_minus
from graywalk.engine.uneven.avoidance import Matcher
from graywalk.errors import InputError, brief
from graywalk.languages.words import Word

_UNBOUNDED = 2**30


class Pattern(NamedTuple):
    """The `negative` smallest entries must match negative values, and the `positive` largest ones
    positive values. The entries at i and i + 1 must be neighbours for each i in `links`.
    """

    entries: Word
    negative: int = 0
    positive: int = 0
    links: tuple[int, ...] = ()

    def __str__(self) -> str:
        words = []
        for i, value in enumerate(self.entries):
            lowest_positive = len(self.entries) - self.positive + 1
            mark = "-" if value == self.negative else "+" if value == lowest_positive else ""
            before, after = i - 1 in self.links, i in self.links
            words.append(f"{'[' * (after > before)}{mark}{value}{']' * (before > after)}")
        return (" " if len(words) > 9 else "").join(words)

    @property
    def is_hereditary(self) -> bool:
        """Whether an avoider still avoids it without its largest value.

        Deleting that value joins its neighbours. If the only link is at the pattern's largest
        entry, the deleted value could have stood in for that entry.
        """
        top = self.entries.index(len(self.entries))
        return self.links in ((), (top,), (top - 1,))

    def is_tame(self, signed: bool) -> bool:
        k, ends = len(self.entries), (self.entries[0], self.entries[-1])
        if signed:
            return (1 not in ends or self.positive == k) and (k not in ends or self.negative == k)
        return k not in ends and self.is_hereditary

    def mirror(self) -> "Pattern":
        """The pattern that the mirror images of its occurrences make in a full notation."""
        entries = tuple(len(self.entries) + 1 - value for value in reversed(self.entries))
        return Pattern(entries, self.positive, self.negative)


def is_tame(pattern: Any, signed: bool = False) -> bool:
    """Whether the pattern passes the paper's sufficient test for a hereditary zigzag language.

    Unsigned, its largest entry must be at neither end. A vincular pattern must also have just one
    pair of neighbours, which holds the largest entry.

    >>> is_tame("231"), is_tame("2[41]3"), is_tame("+231", signed=True)
    (True, True, False)
    """
    return parse_pattern(pattern, signed).is_tame(signed)


def parse_patterns(avoid: Any, signed: bool) -> tuple[Pattern, ...]:
    """One pattern or several, sorted and without repeats."""
    if not isinstance(avoid, Iterable):
        raise TypeError(f'avoid must be a pattern such as "231", or several, not {brief(avoid)}')
    several = (
        [avoid] if isinstance(avoid, str) else as_list(iter(avoid), "avoid", "", limits.PATTERNS)
    )
    if several and all(isinstance(entry, numbers.Integral) for entry in several):
        if all(int(entry) > max(9, len(several)) for entry in several):
            raise _several([str(entry) for entry in several])
        several = [several]
    return tuple(sorted({parse_pattern(pattern, signed) for pattern in several}))


def _several(texts: Sequence[str]) -> InputError:
    flags = " ".join(f"--avoid {text}" for text in texts[:5])
    return InputError(
        f"give each pattern as a text of its own: avoid={brief(list(texts))}, or {flags}"
    )


def parse_pattern(pattern: Any, signed: bool) -> Pattern:
    if isinstance(pattern, str):
        return _Reader(pattern, signed).read()
    entries = as_list(pattern, "a pattern", "text or integers", limits.PATTERN_LENGTH)
    if not all(isinstance(entry, numbers.Integral) for entry in entries):
        raise TypeError(f"a pattern must be text or integers, not {brief(pattern)}")
    if any(not 0 <= entry <= len(entries) for entry in entries):
        raise InputError(
            f'the pattern {brief(entries)} is no permutation; marks are written as "+231"'
        )
    return _Reader(" ".join(map(str, entries)), signed).read()


class _Reader:
    def __init__(self, text: str, signed: bool) -> None:
        self.text, self.signed = plain_minus(text).strip(), signed

    def error(self, at: int, problem: str) -> InputError:
        found = f", {self.text[at]!r}" if at < len(self.text) else ""
        return InputError(
            f"the pattern {brief(self.text)}, at character {at + 1}{found}: {problem}"
        )

    def read(self) -> Pattern:
        parts = re.split(r"[\s,;]+", self.text)
        if len(parts) > 1 and all(len(re.findall("[0-9]", part)) > 1 for part in parts):
            raise _several(parts)
        number = "[0-9]{1,9}" if re.search(r"[\s,]", self.text) else "[0-9]"
        entries: list[re.Match[str]] = []
        links: list[int] = []
        opened = None
        for token in re.finditer(rf"([-+]?)({number})|[^\s,]", self.text):
            if token[1] and not self.signed:
                raise self.error(
                    token.start(), "a mark needs signed permutations; neighbours go in [ ]"
                )
            if token[2]:
                entries.append(token)
                limits.PATTERN_LENGTH.check(len(entries), "the pattern")
            elif token[0] == "[" and self.signed:
                raise self.error(token.start(), "brackets are for unsigned permutations")
            elif token[0] == "[" and opened is None:
                opened = token.start(), len(entries)
            elif token[0] == "]" and opened is not None and len(entries) > opened[1]:
                links += range(opened[1], len(entries) - 1)
                opened = None
            else:
                raise self.error(
                    token.start(), 'it is out of place; write it like "2[41]3" or "+231"'
                )
        if opened is not None:
            raise self.error(opened[0], "the bracket is never closed")
        if not entries:
            raise self.error(0, "it has no entries")
        return self.pattern(entries, tuple(links))

    def pattern(self, tokens: list[re.Match[str]], links: tuple[int, ...]) -> Pattern:
        shift = any(int(token[2]) == 0 for token in tokens)  # Permuta counts from 0
        values: list[int] = []
        negative, positive = 0, 0
        for token in tokens:
            value = int(token[2]) + shift
            if value in values or value > len(tokens):
                problem = (
                    "is repeated" if value in values else f"is too large for {len(tokens)} entries"
                )
                raise self.error(token.start(2), f"{token[2]} {problem}")
            values.append(value)
            negative = max(negative, value if token[1] == "-" else 0)
            positive = max(positive, len(tokens) + 1 - value if token[1] == "+" else 0)
            if negative + positive > len(tokens):
                raise self.error(token.start(), "a negative entry cannot exceed a positive one")
        return Pattern(tuple(values), negative, positive, links)


def with_mirrors(patterns: Sequence[Pattern], signed: bool) -> list[Pattern]:
    """An occurrence with -n alone is the mirror image of one with n, and only those are sought."""
    return sorted({*patterns, *(pattern.mirror() for pattern in patterns if signed)})


def compile_patterns(patterns: Sequence[Pattern], signed: bool) -> tuple[Any, Any]:
    """The steps and sizes that a `Matcher` takes."""
    wanted = with_mirrors(patterns, signed)
    sizes = np.array([len(pattern.entries) for pattern in wanted], np.intc)
    steps = np.zeros((len(wanted), sizes.max(), 7), np.intc)
    for rows, (entries, negative, positive, links) in zip(steps, wanted):
        slot = {-1: 0, len(entries): 1}
        for step, value in enumerate(range(len(entries), 0, -1)):
            at = entries.index(value)
            left, right = max(i for i in slot if i < at), min(i for i in slot if i > at)
            linked = left == at - 1 and left in links, right == at + 1 and at in links
            least = 1 if step < positive else -_UNBOUNDED
            rows[step, :6] = (
                slot[left],
                slot[right],
                *linked,
                least,
                -1 if value <= negative else _UNBOUNDED,
            )
            slot[at] = step + 2
        rows[:, 6] = [step + 2 not in rows[:, :2] for step in range(len(rows))]
    return steps, sizes


def matcher(compiled: tuple[Any, Any], n: int) -> Matcher:
    return Matcher(*compiled, 2 * n)
