"""The user's own items, which may be arrays or tensors."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, repeat
from numbers import Integral
from typing import Any

import numpy as np

from graywalk.errors import InputError, brief
from graywalk.foreign.numbers import masked_error, scalar
from graywalk.foreign.tables import plain

_PLAIN = {int, float, str, bool, type(None)}


class _Entries(tuple[Any, ...]):
    """Those of an array. It equals a list of them too."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, list | tuple) and tuple(self) == tuple(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__


def comparable(item: Any) -> Any:
    """A stand-in with a sound `==`. Arrays compare entrywise, and tensors hash by identity."""
    if type(item) in _PLAIN or isinstance(item, np.generic):
        return item
    if type(item) in (list, tuple):
        return item if _PLAIN.issuperset(map(type, item)) else type(item)(map(comparable, item))
    if hasattr(item, "as_py") or getattr(item, "ndim", None) == 0:
        return as_vertex(item, "an item")
    if hasattr(item, "shape") and isinstance(array := plain(item, "an item"), np.ndarray):
        return _Entries(map(comparable, array))
    return item


def as_vertex(given: Any, place: str) -> Any:
    """A number in a tensor is that number, and a row of an array is a tuple."""
    if type(given) in _PLAIN or isinstance(given, np.generic):
        return given
    if type(given) is tuple:
        return tuple([as_vertex(part, place) for part in given])
    if (own := scalar(given, place)) is not given:
        return own.item() if isinstance(own, np.generic) else own
    if hasattr(given, "__array__") and isinstance(array := plain(given, place), np.ndarray):
        return tuple(
            as_vertex(part, place) for part in (array if array.ndim > 1 else array.tolist())
        )
    return given


def unmasked(items: Iterable[Any], place: str) -> Iterator[Any]:
    for k, item in enumerate(items):
        if item is np.ma.masked or (isinstance(item, np.ndarray) and np.ma.is_masked(item)):
            raise masked_error(f"{place}: entry {k}")
        yield item


def is_tally(given: Any) -> bool:
    """Whether it says how often each item occurs, as a `Counter` does."""
    return isinstance(given, Mapping) and all(isinstance(n, Integral) for n in given.values())


def elements(tally: Mapping[Any, Any]) -> Iterator[Any]:
    """Each item as often as it is counted."""
    for item, count in tally.items():
        if count < 0:
            raise InputError(f"{brief(item)} is counted {brief(count)} times; give 0 or more")
    return chain.from_iterable(repeat(item, min(int(n), 2**62)) for item, n in tally.items())
