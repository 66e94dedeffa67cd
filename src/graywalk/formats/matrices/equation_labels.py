"""Take off the numbers and bullets of a list of equations, which could pass for coefficients."""

import re

from graywalk.errors import InputError, brief
from graywalk.foreign.source import Source

Lines = list[tuple[int, str]]
_NUMBER = r"[0-9]+(?:\.[0-9]+)?|[A-Za-z]|[ivx]+|[IVX]+"
LABEL = re.compile(rf"^\s*(?:(?:{_NUMBER})\)|\[(?:{_NUMBER})\]|\w+\s*:|[*\u2022](?=\s))\s*")
"""One that can be no part of an equation."""
_BEFORE = re.compile(
    rf"^\s*(?:([0-9]+|[A-Za-z])\.\s+|\(({_NUMBER})\)\s*(?![\s*/^=<>])"
    r"|([0-9]+)(?:\t|  )\s*(?![\s*/^=<>]))"
)
_AFTER = re.compile(rf"(?<=[\w)])\s+\(({_NUMBER})\)\s*$")
_BARE = re.compile(r"^\s*([0-9]+) (?=[\w(])")
_SPACED_FACTOR = re.compile(r"[-+=<>]\s*[0-9.]+\s+[^\W\d]")
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx".split()


def without_labels(lines: Lines, source: Source) -> Lines:
    """Labels must count up, line by line. Any other line that seems to have one is refused."""
    if len(lines) > 1 and all(re.match(r"\s*- ", line) for _, line in lines):
        raise InputError(
            f"{source.name}: the dash that begins each line may be a bullet or a minus; remove "
            "it, or the space after it"
        )
    have_plain_labels = [bool(LABEL.match(line)) for _, line in lines]
    plain = [(number, LABEL.sub("", line, count=1)) for number, line in lines]
    # Mathematica prints 2. x - 3. y, and people type 2 x - 3 y.
    has_such_factors = any(_SPACED_FACTOR.search(line) for _, line in plain)
    if len(plain) > 2 and not has_such_factors and _count_up(_found(_BARE, plain)):
        raise _unclear(plain[0], "1", source)
    for pattern in (_BEFORE, _AFTER):
        labels = _found(pattern, plain)
        are_all = all(label or is_plain for label, is_plain in zip(labels, have_plain_labels))
        may_be_factors = pattern is _BEFORE and any(
            re.search(r"[-+=<>]\s*[0-9]+\.\s", line) for _, line in plain
        )
        if any(labels) and are_all and _count_up(labels, gaps=True) and not may_be_factors:
            plain = [(number, pattern.sub("", line, count=1)) for number, line in plain]
        elif not may_be_factors or (are_all and len(labels) > 1 and _count_up(labels)):
            for line, label in zip(plain, labels):
                if label:
                    raise _unclear(line, label, source)
    if plain != lines:
        source.note(f"{source.name}: the numbers or labels of the equations are not used")
    return plain


def _found(pattern: re.Pattern[str], lines: Lines) -> list[str]:
    matches = (pattern.search(line) for _, line in lines)
    return ["".join(filter(None, match.groups())) if match else "" for match in matches]


def _count_up(labels: list[str], gaps: bool = False) -> bool:
    """With `gaps`, an empty one may stand anywhere."""
    size = len(labels)
    series = [map(str, range(1, size + 1)), map(str, range(size)), "abcdefgh", _ROMAN]
    return any(
        len(own := list(one)) >= size
        and all(label.lower() == name or (gaps and not label) for label, name in zip(labels, own))
        for one in series
    )


def _unclear(line: tuple[int, str], label: str, source: Source) -> InputError:
    return InputError(
        f"{source.at(line[0])}: the {label} in {brief(line[1].strip())} may number the equation or "
        "be a factor; remove it, or join it to its term with *"
    )
