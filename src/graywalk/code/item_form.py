"""The form of objects whose entries are the user's items, which need not be hashable."""

from collections.abc import Sequence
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
        items = self._comparable
        return [items.index(entry) if entry in items else -1 for entry in map(comparable, x)]

    @cached_property
    def _comparable(self) -> list[Any]:
        return list(map(comparable, self._items))

    def parse(self, text: str) -> Object:
        """Items of one character each need no spaces between them."""
        named = dict(zip(self.words.symbols, self._items))
        are_letters = all(len(word) == 1 for word in named)
        words = "".join(text.split()) if are_letters else text.split()
        for word in (word for word in words if word not in named):
            raise InputError(f"{brief(word)} in {brief(text)} is none of the items")
        return tuple(named[word] for word in words)
