"""The form of objects whose entries are vertices, and how a vertex is written."""

import json
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from graywalk.code.extras import OnGraph
from graywalk.code.form import Form, Glyph, Object, are_positions
from graywalk.code.order import Row
from graywalk.code.sign_forms import frozen
from graywalk.engine.output.alphabet import Alphabet
from graywalk.errors import InputError, brief

_NO_VERTEX = "-"


def vertex_word(vertex: Any) -> str:
    """A vertex in the text form, quoted if it could be taken for more than one word."""
    text = str(vertex)
    if text.isprintable() and re.fullmatch(r'[^\s"]+', text) and "->" not in text:
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())


class VertexForm(Form, OnGraph):
    """An entry is the position of one of `vertices`, or, if `lowest` is -1, that for None."""

    def __init__(
        self,
        vertices: Object,
        edges: Sequence[Object],
        labels: list[str],
        lowest: int,
        glyph: Glyph,
    ) -> None:
        Form.__init__(self, len(labels), range(lowest, len(vertices)), glyph)
        self.vertices, self.edges, self._labels = vertices, edges, labels
        self.alphabet = Alphabet([None] * -lowest + list(vertices), lowest)
        self.holds_positions = not are_positions(vertices)

    @cached_property
    def words(self) -> Alphabet:
        words = [f'"{w}"' if w == _NO_VERTEX else w for w in map(vertex_word, self.vertices)]
        return self.alphabet._replace(symbols=[_NO_VERTEX] * -self.values.start + words)

    @cached_property
    def _entries(self) -> dict[Any, int]:
        return dict(zip(self.alphabet.symbols, self.values))

    @cached_property
    def _named(self) -> dict[str, Any]:
        return dict(zip(self.words.symbols, self.alphabet.symbols))

    def read(self, x: Object) -> Row | None:
        try:
            return [self._entries[frozen(entry)] for entry in x] if len(x) == self.width else None
        except (KeyError, TypeError):
            return None

    def parse(self, text: str) -> Object:
        try:
            return tuple(self._named[word] for word in re.findall(r'"(?:\\.|[^"\\])*"|\S+', text))
        except KeyError as error:
            raise InputError(f"{brief(error.args[0])} in {brief(text)} is no vertex") from None

    def labels(self) -> list[str]:
        return self._labels
