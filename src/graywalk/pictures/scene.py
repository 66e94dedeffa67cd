"""What the views of a flip graph share: the whole code, the walk through it, and the labels."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.code.gray_code import GrayCode, family_of, indices_of
from graywalk.pictures.canvas import GREY, INK, VERMILLION, Canvas, text_width
from graywalk.pictures.labels import short_name

SIZE = 8
"""The type size of labels, in points."""

_WIDEST = 0.6
_KEY_LINE = 0.17


class Scene:
    """A slice is drawn as its part of the walk through the whole code.

    Objects whose names are long are labelled by their indices, and named in a key.
    """

    def __init__(self, code: GrayCode, labels: bool) -> None:
        self.family = family_of(code)
        self.whole = GrayCode(self.family)
        limits.DRAWN_OBJECTS.check_code(self.whole, "a picture")
        self.objects, self.rows = list(self.whole), self.whole.__array__()
        self.walk = list(indices_of(code)) if self.family.gray else []
        self.closes = len(self.walk) > 2 and code.is_cyclic
        names = [short_name(self.family, *pair) for pair in zip(self.objects, self.rows.tolist())]
        self._odd = np.zeros(len(names), bool)
        if not self.family.gray and self.family.geometry is not None:
            distinct = self.family.geometry.hyperplanes.copies.distinct()
            distinct = [row for row in distinct if row < self.family.order.width]
            self._odd = (self.rows[:, distinct] < 0).sum(axis=1) % 2 == 1
        self.key: list[str] = []
        if labels and max(text_width(name, SIZE) for name in names) > _WIDEST:
            self.key, names = names, list(map(str, range(len(names))))
        self.names = names if labels else []
        self.label_width = max((text_width(name, SIZE) for name in self.names), default=0) + 0.05

    def steps(self) -> Iterator[tuple[int, int, dict[str, Any]]]:
        """Each step's two ends and its style. The one that closes a cycle is dotted."""
        for number, (i, j) in enumerate(pairwise(self.walk)):
            yield i, j, {"gid": f"step-{number}"}
        if self.closes:
            yield self.walk[-1], self.walk[0], {"gid": "step-closing", "linestyle": (0, (1, 1.2))}

    def canvas(self, points: Any, margin: Sequence[float], ax: Any) -> Canvas:
        """One that holds these points, with the key on their right."""
        low, high = np.min(points, axis=0) - margin, np.max(points, axis=0) + margin
        lines = max(12, len(self.key) // 6, int((high[1] - low[1] - 0.2) / _KEY_LINE))
        step = max((text_width(name, SIZE) for name in self.key), default=0) + 0.45
        key = np.array([step * -(-len(self.key) // lines), 0])
        bottom = high[1] - 0.2 - _KEY_LINE * min(lines, len(self.key))
        canvas = Canvas((low[0], min(low[1], bottom)), list(high + key), ax)
        for index, name in enumerate(self.key):
            x, y = (
                high[0] + 0.3 + step * (index // lines),
                high[1] - 0.2 - _KEY_LINE * (index % lines),
            )
            canvas.text((x - 0.06, y), str(index), SIZE, GREY, ha="right")
            canvas.text((x, y), name, SIZE, ha="left")
        return canvas

    def label(self, canvas: Canvas, index: int, at: Any, hidden: bool = False) -> None:
        """The first object has a frame. With no walk, the graph's two sides differ in shade."""
        first, colour, ground = self.walk[:1] == [index], GREY if hidden else INK, "white"
        if self._odd[index]:
            colour, ground = ground, colour
        if self.names:
            edge = VERMILLION if first else "none" if self.family.gray else GREY
            style = {"colour": colour, "gid": f"label-{index}"}
            canvas.tag(at, self.names[index], SIZE, edge, ground, **style)
        else:
            canvas.disc(at, 0.06 if first else 0.03, VERMILLION if first else colour, GREY, 0.5)


def draw_step(
    canvas: Canvas,
    points: Any,
    colour: str,
    width: float,
    layer: float = 3,
    along: float = 0.5,
    **style: Any,
) -> None:
    """A line with an arrowhead, at this share of its length."""
    points = np.asarray(points, float)
    canvas.line(points, colour, width, layer, **style)
    covered = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
    before, after = (
        np.array([np.interp(covered[-1] * share, covered, column) for column in points.T])
        for share in (along - 0.01, along + 0.01)
    )
    canvas.arrowhead((before + after) / 2, after - before, colour, 0.03 + width / 90, layer)
