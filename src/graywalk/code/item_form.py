"""The form of objects whose entries are the user's items, which need not be hashable."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from graywalk.code.form import Form, Object, are_positions
from graywalk.engine.output.alphabet import Alphabet
from graywalk.errors import InputError, brief
from graywalk.foreign.items import comparable


def kinds_of(items: Sequence[Any]) -> list[int]:
    """For each item, the position of the first that equals it."""
    items = list(map(comparable, items))
    try:
        first: dict[Any, int] = {}
        return [first.setdefault(item, place) for place, item in enumerate(items)]
    except TypeError:
        return list(map(items.index, items))


def count_subsequences(kinds: Sequence[int], wanted: Sequence[int]) -> int:
    """`ways[j]` counts the choices of the first j wanted entries among the kinds so far."""
    ways = [1] + [0] * len(wanted)
    places: dict[int, list[int]] = {}
    for place, kind in enumerate(wanted):
        places.setdefault(kind, []).insert(0, place)
    for kind in kinds:
        for place in places.get(kind, ()):
            ways[place + 1] += ways[place]
    return ways[-1]


def subsequences(kinds: Sequence[int], wanted: Sequence[int]) -> Iterator[list[int]]:
    """The increasing positions at which the wanted entries stand among the kinds."""
    if not count_subsequences(kinds, wanted):
        return
    # No entry may lie past its place in the latest choice, or the rest would not fit.
    latest, backwards = [], iter(range(len(kinds) - 1, -1, -1))
    for kind in reversed(wanted):
        latest.append(next(place for place in backwards if kinds[place] == kind))
    stack: list[list[int]] = [[]]
    while stack:
        if len(row := stack.pop()) == len(wanted):
            yield row
        else:
            free = range(row[-1] + 1 if row else 0, latest[-1 - len(row)] + 1)
            stack += [[*row, place] for place in free if kinds[place] == wanted[len(row)]]


class ItemForm(Form):
    """An entry of a row is the position of one of `items`."""

    def __init__(self, items: Object, width: int) -> None:
        Form.__init__(self, width, range(len(items)))
        self.alphabet, self._items = Alphabet(items, lowest=0), items
        self.holds_positions = not are_positions(items)

    @cached_property
    def kinds(self) -> list[int]:
        return kinds_of(self._items)

    def kinds_in(self, x: Object) -> list[int]:
        """With -1 for an entry that is no item."""
        items, entries = self._comparable, list(map(comparable, x))
        try:
            return [self._kind_of.get(entry, -1) for entry in entries]
        except TypeError:  # something is not hashable
            return [items.index(entry) if entry in items else -1 for entry in entries]

    @cached_property
    def _comparable(self) -> list[Any]:
        return list(map(comparable, self._items))

    @cached_property
    def _kind_of(self) -> dict[Any, int]:
        return dict(zip(self._comparable, self.kinds))

    def distinct_positions(self, wanted: Sequence[int]) -> Iterator[list[int]]:
        """The rows with no entry twice whose items are of these kinds. There must be one."""
        stack: list[list[int]] = [[]]
        while stack:
            if len(row := stack.pop()) == len(wanted):
                yield row
            else:
                free = {i for i, kind in enumerate(self.kinds) if kind == wanted[len(row)]}
                stack += [[*row, i] for i in free - set(row)]

    def parse(self, text: str) -> Object:
        """Items of one character each need no spaces between them."""
        named = dict(zip(self.words.symbols, self._items))
        are_letters = all(len(word) == 1 for word in named)
        words = "".join(text.split()) if are_letters else text.split()
        for word in (word for word in words if word not in named):
            raise InputError(f"{brief(word)} in {brief(text)} is none of the items")
        return tuple(named[word] for word in words)
