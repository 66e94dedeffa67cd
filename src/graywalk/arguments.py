"""Checks of the arguments that many functions take."""

import operator
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from itertools import islice
from typing import Any, Literal, TypeGuard

import numpy as np

from graywalk import limits
from graywalk.errors import InputError, brief, warn
from graywalk.foreign.items import unmasked
from graywalk.foreign.tables import plain

Gray = bool | Literal["near"]
"""Whether a step is one flip, or else a few."""


def integer(value: Any, name: str, least: int = 0) -> int:
    """Check an integer argument."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {brief(value)}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {brief(number)}")
    return number


def length(n: Any, limit: limits.Limit = limits.LENGTH) -> int:
    """Check the argument n of a family."""
    checked = integer(n, "n")
    limit.check(checked, "n")
    return checked


def is_items(n: Any) -> TypeGuard[Iterable[Any]]:
    """Whether the argument n of a family is its items, and not their number."""
    return isinstance(n, Iterable) and getattr(n, "shape", None) != ()


def tree_depth(n: Any) -> int:
    return length(n, limits.DEPTH)


def as_list(value: Any, place: str, expected: str, limit: limits.Limit) -> list[Any]:
    """The items of an ordered iterable, without reading past the limit."""
    try:
        if isinstance(value, str | bytes | Mapping | AbstractSet):
            raise TypeError
        items: Iterable[Any] = iter(value)
    except TypeError:
        raise TypeError(f"{place} must be {expected}, not {brief(value)}") from None
    listed = list(islice(items, limit.most + 1))
    limit.check(len(listed), place)
    return listed


def as_numbers(value: Any, place: str, expected: str, limit: limits.Limit) -> list[Any]:
    """As `as_list`, from any library's array. The entries are not yet checked."""
    return as_list(plain(value, place), place, expected, limit)


def as_items(given: Iterable[Any], limit: limits.Limit) -> tuple[Any, ...]:
    """Those that a loop over it gives, as in `itertools`."""
    if isinstance(given, Counter) and set(given.values()) - {1}:
        warn("only the keys of this Counter are items; give its elements() for the repeats too")
    items = as_list(iter(given), "items", "", limit)
    return tuple(unmasked(items, "the items") if hasattr(given, "mask") else items)


def plain_minus(text: str) -> str:
    return text.replace("\N{MINUS SIGN}", "-")


def parse_integers(text: str, width: int) -> tuple[int, ...]:
    """Read `1 -3 2`, or `1-32` if there are fewer than ten entries."""
    entries = re.findall(r"[^\s,|]+", plain_minus(text))
    if len(entries) == 1 and 1 < width < 10:
        entries = re.findall(r"-?.", entries[0])
    for entry in entries:
        if not re.fullmatch(r"-?[0-9]{1,9}", entry):
            raise InputError(f"{brief(entry)} in {brief(text)} is no entry; write it like 1 3 2")
    return tuple(map(int, entries))


class _LeftOut(int):
    """The default of `gray`. It is true, unless another argument rules that order out."""

    def __repr__(self) -> str:
        return "True"


GRAY_IF_POSSIBLE: Any = _LeftOut(1)


def gray_or_near(gray: Any, is_part: bool = False) -> Gray:
    """Check the argument gray of a family of regions, or of some of them."""
    if is_part and isinstance(gray, _LeftOut):
        return False
    if isinstance(gray, str) and gray != "near":
        raise InputError(f'gray must be True, False or "near", not {brief(gray)}')
    return "near" if isinstance(gray, str) else bool(gray)


def yes_or_no(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {brief(value)}")
    return bool(value)


def gray_alone(gray: Any) -> bool:
    if isinstance(gray, str) and gray == "near":
        raise InputError('gray="near" is for regions and orientations; give True or False')
    return bool(gray)
