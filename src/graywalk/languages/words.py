"""(Signed) permutations as words, and as the place that each value takes when it is inserted.

The value k starts at the right end, at place 0, and moves left. In a signed permutation it then
changes sign and moves back.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import Any

from graywalk.errors import InputError, brief
from graywalk.public import public

Word = tuple[int, ...]


@public
def full_notation(permutation: Iterable[int]) -> Word:
    """Both halves of a signed permutation.

    Args:
        permutation: A signed permutation, as `signed_permutations` gives it.

    Returns:
        Its negated mirror image, followed by itself.

    Raises:
        InputError: If it is no signed permutation.

    >>> full_notation((1, -3, 2))
    (-2, 3, -1, 1, -3, 2)
    """
    word = checked_word(permutation, signed=True)
    return mirrored(word)


def mirrored(word: Sequence[int]) -> Word:
    return (*[-value for value in reversed(word)], *word)


def as_word(entries: Sequence[Any], signed: bool) -> Word | None:
    """The entries as integers, if they are a permutation of their length."""
    n = len(entries)
    value_of = {value: value for value in range(-n if signed else 1, n + 1) if value}
    try:
        word = tuple([value_of[entry] for entry in entries])
    except (KeyError, TypeError):
        return None
    return word if len(set(map(abs, word))) == n else None


def checked_word(permutation: Iterable[Any], signed: bool) -> Word:
    entries = tuple(permutation)
    word = as_word(entries, signed)
    if word is None:
        kind = "signed permutation" if signed else "permutation"
        raise InputError(f"{brief(entries)} is no {kind} of 1..{len(entries)}")
    return word


def from_places(places: Iterable[int]) -> Word:
    word: list[int] = []
    for value, place in enumerate(places, 1):
        if place < value:
            word.insert(value - 1 - place, value)
        else:
            word.insert(place - value, -value)
    return tuple(word)


def to_places(word: Word) -> list[int]:
    positions = sorted(range(len(word)), key=lambda position: abs(word[position]))
    smaller: list[int] = []
    places = []
    for value, position in enumerate(positions, 1):
        before = bisect_left(smaller, position)
        smaller.insert(before, position)
        places.append(value - 1 - before if word[position] > 0 else value + before)
    return places
