"""The form of strings, regions and orientations: each entry says which side of a hyperplane."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from graywalk.arguments import plain_minus
from graywalk.code.extras import Block
from graywalk.code.form import Form, Glyph, Object
from graywalk.code.order import Row
from graywalk.engine.output.alphabet import Alphabet
from graywalk.errors import InputError, brief


class SideForm(Form):
    """A row holds `positive` or `negative` for each hyperplane."""

    separator = ""
    statistics: tuple[str, ...] = ("distance",)
    weighting = "by column"

    def __init__(
        self, width: int, positive: int = 1, negative: int = -1, glyph: str = "squares"
    ) -> None:
        super().__init__(width, range(min(positive, negative), 2), Glyph(glyph))
        self.entries, self.negative = (positive, negative), negative

    @property
    def items(self) -> Sequence[Sequence[Any]]:
        return []

    def _sides(self, alphabet: Alphabet) -> list[tuple[Any, Any]]:
        """Each column's symbol for the positive side and for the negative one."""
        return list(zip(*(alphabet.decode([side] * self.width) for side in self.entries)))

    @cached_property
    def _symbols(self) -> list[tuple[Any, Any]]:
        return self._sides(self.alphabet)

    def in_range(self, rows: Block) -> bool:
        return super().in_range(rows) and (0 in self.entries or bool(rows.all()))

    def read(self, x: Object) -> Row | None:
        try:
            pairs = zip(self._symbols, x, strict=True)
            return [self.entries[pair.index(frozen(entry))] for pair, entry in pairs]
        except ValueError:
            return None

    def parse(self, text: str) -> Object:
        rest = text.strip() if self.separator else "".join(plain_minus(text).split())
        entries: list[Any] = []
        for words, symbols in zip(self._sides(self.words), self._symbols):
            sides = [(rest + self.separator).startswith(word + self.separator) for word in words]
            if not any(sides):
                raise InputError(
                    f"entry {len(entries)} of {brief(text)} must be {words[0]} or {words[1]}"
                )
            entries.append(symbols[sides.index(True)])
            rest = rest[len(words[sides.index(True)]) :].lstrip()
        if rest:
            raise InputError(f"{brief(text)} is too long: an object has {self.width} entries")
        return tuple(entries)


class SignForm(SideForm):
    words = Alphabet("-0+", lowest=-1)
    is_written_in_signs = True


class BitForm(SideForm):
    rows_are_vertices = True  # of a cube

    def __init__(self, width: int) -> None:
        super().__init__(width, positive=0, negative=1)


def frozen(entry: Any) -> Any:
    """An arc may come as a list, from JSON say."""
    if hasattr(entry, "ndim"):
        entry = entry.tolist()
    return tuple(map(frozen, entry)) if isinstance(entry, list) else entry
