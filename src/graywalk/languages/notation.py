"""Patterns as users write them."""

import numbers
import operator
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from graywalk import limits
from graywalk.arguments import as_list, plain_minus
from graywalk.errors import InputError, brief
from graywalk.languages.patterns import Cell, Pattern
from graywalk.languages.words import Word
from graywalk.public import Public, public


@public
@dataclass(frozen=True, init=False)
class Mesh:
    """A pattern whose occurrences have no other entry in a shaded cell.

    The cell `(i, j)` has `i` of the pattern's entries to its left and `j` below it.

    >>> str(Mesh("231", [(1, 1), (1, 2)]))
    '231:11,12'
    """

    pattern: Word
    shaded: frozenset[Cell]

    def __init__(self, pattern: Any, shaded: Iterable[Iterable[int]]) -> None:
        plain = parse_pattern(pattern, signed=False)
        if plain.others:
            raise InputError(f"a mesh has one pattern, not the alternatives {brief(pattern)}")
        try:
            cells = {(operator.index(i), operator.index(j)) for i, j in shaded}
        except (TypeError, ValueError):
            raise TypeError(f"shaded must be pairs of integers, not {brief(shaded)}") from None
        _check_cells(cells, len(plain.entries), pattern)
        object.__setattr__(self, "pattern", plain.entries)
        object.__setattr__(self, "shaded", frozenset(cells | plain.cells))

    def __str__(self) -> str:
        return str(parse_pattern(self, signed=False))

    def __reduce__(self) -> tuple[Any, ...]:
        return Public("Mesh"), (self.pattern, sorted(self.shaded))


def _check_cells(cells: set[Cell], k: int, pattern: Any) -> None:
    for cell in sorted(cells):
        if not 0 <= min(cell) <= max(cell) <= k:
            raise InputError(
                f"the pattern {brief(pattern)} has no cell {cell}; both run from 0 to {k}"
            )


def _is_mesh(pattern: Any) -> bool:
    """Ours, or one of Permuta's."""
    return isinstance(pattern, Mesh) or (
        hasattr(pattern, "shading") and hasattr(pattern, "pattern")
    )


@public
def is_tame(pattern: Any, signed: bool = False) -> bool:
    """Whether the paper's test shows that jumps list the avoiders of a pattern.

    A classical pattern passes if its largest entry is at neither end. docs/patterns.md has the test
    for other kinds. A pattern that fails may be listed all the same.

    Args:
        pattern: A pattern, as for `avoid`.
        signed: Whether it is meant for signed permutations.

    Returns:
        True or False.

    Raises:
        InputError: If the pattern is malformed.

    >>> is_tame("231"), is_tame("2[41]3"), is_tame("+231", signed=True)
    (True, True, False)
    """
    return parse_pattern(pattern, signed).is_tame(signed)


def parse_patterns(avoid: Any, signed: bool) -> tuple[Pattern, ...]:
    """Sorted and without repeats."""
    return tuple(sorted({parse_pattern(pattern, signed) for pattern in listed_patterns(avoid)}))


def listed_patterns(avoid: Any) -> list[Any]:
    """From one pattern or several."""
    if _is_mesh(avoid):
        avoid = [avoid]
    if not isinstance(avoid, Iterable):
        raise TypeError(f'avoid must be a pattern such as "231", or several, not {brief(avoid)}')
    several = (
        [avoid] if isinstance(avoid, str) else as_list(iter(avoid), "avoid", "", limits.PATTERNS)
    )
    if several and all(isinstance(entry, numbers.Integral) for entry in several):
        if all(int(entry) > max(9, len(several)) for entry in several):
            raise _several([str(entry) for entry in several])
        several = [several]
    return several


def _several(texts: Sequence[str]) -> InputError:
    flags = " ".join(f"--avoid {text}" for text in texts[:5])
    return InputError(
        f"give each pattern as a text of its own: avoid={brief(list(texts))}, or {flags}"
    )


def parse_pattern(pattern: Any, signed: bool) -> Pattern:
    if signed and (_is_mesh(pattern) or (isinstance(pattern, str) and set(pattern) & set(":~|"))):
        raise InputError(
            f"the pattern {brief(pattern)}: shading, bars and | are for unsigned permutations"
        )
    if _is_mesh(pattern):
        mesh = pattern if isinstance(pattern, Mesh) else Mesh(pattern.pattern, pattern.shading)
        return Pattern(mesh.pattern).with_cells(set(mesh.shaded))
    if isinstance(pattern, str):
        first, *others = sorted({_shaded(text, signed) for text in pattern.split("|")})
        limits.PATTERNS.check(len(others), "the alternatives")
        return first._replace(others=tuple(others))
    entries = as_list(pattern, "a pattern", "text or integers", limits.PATTERN_LENGTH)
    if not all(isinstance(entry, numbers.Integral) for entry in entries):
        raise TypeError(f"a pattern must be text or integers, not {brief(pattern)}")
    if any(not 0 <= entry <= len(entries) for entry in entries):
        raise InputError(
            f'the pattern {brief(entries)} is no permutation; marks are written as "+231"'
        )
    return _Reader(" ".join(map(str, entries)), signed).read()


def _shaded(text: str, signed: bool) -> Pattern:
    entries, colon, rest = text.partition(":")
    pattern = _Reader(entries, signed).read()
    if not colon:
        return pattern
    cells = set()
    for cell in re.findall(r"[^\s,]+", rest):
        if not (match := re.fullmatch(r"([0-9])([0-9])|([0-9]{1,9})\.([0-9]{1,9})", cell)):
            raise InputError(
                f'the pattern {brief(text)}: {brief(cell)} is no cell; write it like "231:11,12"'
            )
        cells.add((int(match[1] or match[3]), int(match[2] or match[4])))
    if "~" in entries:
        raise InputError(f"the pattern {brief(text)} has a bar and cells; give it as cells alone")
    _check_cells(cells, len(pattern.entries), text)
    return pattern.with_cells(cells | pattern.cells)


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
        opened = bar = None
        for token in re.finditer(rf"([-+]?)({number})|[^\s,]", self.text):
            if token[1] and not self.signed:
                raise self.error(
                    token.start(), "a mark needs signed permutations; neighbours go in [ ]"
                )
            if token[2]:
                entries.append(token)
                limits.PATTERN_LENGTH.check(len(entries), "the pattern")
            elif token[0] == "~" and re.match(r"[0-9]", self.text[token.end() :]):
                if bar is not None or "[" in self.text:
                    raise self.error(
                        token.start(), "a pattern has one bar at most, and then no [ ]"
                    )
                bar = len(entries)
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
        if len(entries) <= (bar is not None):
            raise self.error(0, "it has no entries" + " without a bar" * len(entries))
        pattern = self.pattern(entries, tuple(links))
        if bar is None:
            return pattern
        barred = pattern.entries[bar]
        others = tuple(value - (value > barred) for value in pattern.entries if value != barred)
        return Pattern(others).with_cells({(bar, barred - 1)})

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
