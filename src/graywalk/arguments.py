"""Checks of the arguments that many functions take."""

import operator
import re
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from itertools import islice
from typing import Any, TypeGuard

from graywalk import limits
from graywalk.errors import InputError, brief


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


def gray_or_near(gray: Any) -> Any:
    """Check the argument gray of a family of regions."""
    if isinstance(gray, str) and gray != "near":
        raise InputError(f'gray must be True, False or "near", not {brief(gray)}')
    return "near" if isinstance(gray, str) else bool(gray)


def gray_alone(gray: Any) -> bool:
    if isinstance(gray, str) and gray == "near":
        raise InputError('gray="near" is for regions and orientations; give True or False')
    return bool(gray)
