"""How much room text takes, and which of it fits."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from graywalk.pictures.labels import BAR

PAD = 0.15
"""Around text in a box, as a share of its size."""


class Text(NamedTuple):
    """`room` is the width and height that it may take. Without one it must keep off other such."""

    at: Any
    words: str
    size: float
    kind: str
    room: Any
    style: dict[str, Any]
    then: Callable[[bool], None] | None
    """Hears whether it is drawn."""

    @property
    def extent(self) -> tuple[float, float]:
        pad = 2 * PAD * ("bbox" in self.style)
        return text_width(self.words, self.size) + pad * self.size / 72, (1 + pad) * self.size / 72


def text_width(words: str, size: float) -> float:
    """In inches."""
    return _ems(words, tuple(matplotlib.rcParams["font.family"])) * size / 72


@lru_cache(1 << 12)
def _ems(words: str, family: Any) -> float:
    font, plain = FontProperties(family=list(family), size=100), words.replace(BAR, "")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a missing glyph is reported when it is drawn
        width = text_to_path.get_text_width_height_descent(plain, font, False)[0] if plain else 0
    return float(width) / 100 + 0.1 * len(plain) * (BAR in words)


def typeset(words: str) -> str | None:
    """Barred digits as mathematics. Other words are never read as that."""
    if BAR not in words or not re.fullmatch(f"( ?[0-9]{BAR}?)+", words):
        return None
    digits = re.findall(f".{BAR}?", words)
    parts = [rf"\overline{{{d[0]}}}" if BAR in d else d.replace(" ", r"\ ") for d in digits]
    return r"$\mathregular{" + r"\hspace{0.1}".join(parts) + "}$"


def fitting(texts: Sequence[Text], scale: float, low: Any, high: Any) -> list[bool]:
    """Earlier texts come first. A kind of which little would be left goes altogether."""
    fits, taken = [], np.zeros((0, 2, 2))
    for text in texts:
        half = np.array(text.extent) / scale / 2
        box = np.array([text.at - half, text.at + half])
        is_free = text.room is None or bool((2 * half <= np.multiply(text.room, 1.001)).all())
        if text.room is None or "bbox" in text.style:
            is_free &= bool((box[0] >= low).all() and (box[1] <= high).all())
            is_free &= not ((taken[:, 0] < box[1]) & (box[0] < taken[:, 1])).all(axis=1).any()
            taken = np.vstack([taken, [box]]) if is_free else taken
        fits.append(is_free)
    asked = Counter(text.kind for text in texts)
    kept = Counter(text.kind for text, fit in zip(texts, fits) if fit)
    return [fit and 4 * kept[text.kind] >= asked[text.kind] for text, fit in zip(texts, fits)]
