"""What the views of a flip graph share: the whole code, the walk through it, and the labels."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of, indices_of, rows_of
from graywalk.errors import InputError
from graywalk.pictures.canvas import FAINT, GREY, INK, PURPLE, VERMILLION, Canvas
from graywalk.pictures.labels import MINUS, short_name, users_names, word_name
from graywalk.pictures.lettering import text_width
from graywalk.pictures.paper import LEAST_SIZE, USUAL_SIZE, Paper

_WIDEST = 0.6  # inches, of a name that serves as a label
_KEY_SHARE = 0.35  # of the height


Walk = bool | NDArray[Any]
"""Whether to show the code's own order, or else the rows of another walk."""


class Step(NamedTuple):
    start: int
    stop: int
    name: str
    crossings: int


class Scene:
    """A slice is drawn as its part of the walk through the whole code.

    Objects whose names are long are labelled by their indices, and named in a key below.
    """

    def __init__(
        self, code: GrayCode, labels: Any, paper: Paper, walk: Walk = True, by_words: bool = False
    ) -> None:
        """`by_words` names the elements of a reflection group by their reduced words."""
        own, self.paper = family_of(code), paper
        self.family = own.unfiltered if own.is_reordered else own
        self.whole = GrayCode(self.family)
        limits.DRAWN_OBJECTS.check_code(self.whole, "a picture")
        self.objects, self.rows = list(self.whole), rows_of(self.whole)
        if not self.objects and self.family.regions is not None:
            raise InputError(f"{self.family} is empty, so there is nothing to draw")
        self.is_own_walk = isinstance(walk, bool) and not own.is_reordered
        self.has_flips = bool(own.gray) or not isinstance(walk, bool)
        if isinstance(walk, bool):
            self.walk = list(indices_of(code)) if own.gray and walk else []
        if not self.is_own_walk and walk is not False:
            self.walk = self.whole.indices(rows_of(code) if walk is True else walk).tolist()
        self.steps = list(self._steps(walk is True and len(self.walk) > 2 and code.is_cyclic))
        group = self.family.base.group
        names = [short_name(self.family, row) for row in self.rows.tolist()]
        if by_words and group is not None:
            names = [word_name(group.word(row), group.rank) for row in self.rows]
        names = users_names(labels, self.objects) or names
        labels = isinstance(labels, Mapping) or bool(labels)
        self._odd = np.zeros(len(names), bool)
        if walk is True and not own.gray and own.order.as_regions is not None:
            assert own.regions is not None
            distinct = own.regions.hyperplanes.copies.distinct()
            distinct = [row for row in distinct if row < self.family.order.width]
            self._odd = (self.rows[:, distinct] < 0).sum(axis=1) % 2 == 1
        self.key: list[str] = []
        if labels and _widest(names, USUAL_SIZE) > _WIDEST:
            self.key, names = names, list(map(str, range(len(names))))
        self.names = names if labels else []
        self.label_width = _widest(self.names, USUAL_SIZE) + 0.05
        self._labelled: list[int] = []

    def _steps(self, closes: bool) -> Iterator[Step]:
        for number, (i, j) in enumerate(pairwise(self.walk)):
            count = crossings if self.is_own_walk else flips_apart
            if i != j:
                yield Step(i, j, str(number), count(self.family, self.rows[i], self.rows[j]))
        if closes:
            yield Step(self.walk[-1], self.walk[0], "closing", 1)

    def canvas(self, points: Any, margin: Any) -> Canvas:
        """One that holds these points. A user's axes cannot grow, so the key gets its room now."""
        footer = self._key_height(len(self.key), self.paper.room[0])
        fits = self.paper.ax is not None and footer <= _KEY_SHARE * self.paper.room[1]
        if self.key and self.paper.ax is None:
            lacking = self._key_column - np.ptp(points, axis=0)[0] * self.paper.zoom
            margin = np.maximum(margin, (lacking / self.paper.zoom / 2 + 0.05, 0))
        return Canvas(points, self.paper, margin, footer * fits)

    def label(
        self, canvas: Canvas, index: int, at: Any, room: Any = None, hidden: bool = False
    ) -> None:
        """The first object has a frame. With no walk, the graph's two sides differ in shade."""
        first, colour, ground = self.walk[:1] == [index], GREY if hidden else INK, "white"
        if self._odd[index]:
            colour, ground = ground, colour

        def then(is_named: bool) -> None:
            if is_named:
                self._labelled.append(index)
            else:
                fill = VERMILLION if first else colour if self.has_flips else ground
                radius = canvas.inches(0.05 if first else 0.024 if self.has_flips else 0.04)
                canvas.disc(at, radius, fill, GREY, 0.5, gid=f"dot-{index}")

        if not (self.names and self.names[index]):
            return then(False)
        # A minus without a frame would look like a piece of the walk.
        frame = FAINT if self.names[index][:1] in ("+", "-", MINUS) else "none"
        edge = VERMILLION if first else frame if self.has_flips else GREY
        style = {"color": colour, "gid": f"label-{index}", "bbox": canvas.box(edge, ground)}
        canvas.text(at, self.names[index], USUAL_SIZE, "labels", room, then, **style)

    @property
    def _key_size(self) -> float:
        return (
            USUAL_SIZE * self.paper.zoom
            if self.paper.has_font_size
            else LEAST_SIZE + (len(self.key) < 50)
        )

    @property
    def _key_column(self) -> float:
        return _widest(self.key, self._key_size) + text_width(f"{len(self.key)}00", self._key_size)

    def _key_height(self, count: int, width: float) -> float:
        across = (width - 0.05) // self._key_column
        return (-(-count // across) * 1.3 + 0.5) * self._key_size / 72 if across else np.inf

    def write_key(self, canvas: Canvas) -> None:
        """Of the objects whose labels fit."""
        canvas.set_text()
        shown, size = sorted(self._labelled) if self.key else [], self._key_size
        width = (canvas.high[0] - canvas.low[0]) * canvas.scale
        height = self._key_height(len(shown if self.paper.ax is None else self.key), width)
        most = self.paper.room[1] * (1 if self.paper.ax is None else _KEY_SHARE)
        if not shown or height > most:
            if shown:
                canvas.leave_out("lines of the key to the indices", len(shown))
            return
        lines = -(-len(shown) // int((width - 0.05) // self._key_column))
        spare = width - self._key_column * -(-len(shown) // lines)
        start = np.array([spare / 2 + text_width(f"{len(self.key)}0", size), -size / 72])
        corner, nominal = canvas.low, size / canvas.zoom
        canvas.extend_down(height)
        for place, index in enumerate(shown):
            column, line = divmod(place, lines)
            at = start + (self._key_column * column, -1.3 * size / 72 * line)
            style: Any
            for shift, words, style in (
                (-size / 150, str(index), {"color": GREY, "ha": "right"}),
                (0, self.key[index], {"ha": "left"}),
            ):
                spot = corner + (at + (shift, 0)) / canvas.scale
                canvas.text(spot, words, nominal, "key", np.inf, **style)


def _widest(names: list[str], size: float) -> float:
    return max((text_width(name, size) for name in names), default=0)


def crossings(family: Family, row: NDArray[Any], other: NDArray[Any]) -> int:
    """Only in the near order can a step have more than one."""
    if family.gray == "near" and family.steps is not None:
        return int(family.steps.distances(row[None], other)[0])
    return 1


def flips_apart(family: Family, row: NDArray[Any], other: NDArray[Any]) -> int:
    """Of any two rows. Where there is no formula, 2 stands for all that are no neighbours."""
    if family.order.adjacent(row.tolist(), other.tolist()):
        return 1
    bound = family.order.fewest_flips(row[None], other)
    return 2 if bound is None else max(2, int(bound[0]))


def draw_step(
    canvas: Canvas,
    step: Step,
    points: Any,
    colour: str,
    width: float,
    layer: float = 3,
    along: float = 0.5,
) -> None:
    """A line with an arrowhead at this share of its length. The one that closes a cycle is dotted.

    A longer step is broad and purple, with an arrowhead for each hyperplane that it crosses.
    """
    points, style = np.asarray(points, float), {"gid": f"step-{step.name}"}
    if step.crossings > 1:
        colour, width, layer = PURPLE, 1.5 * width, layer + 0.1
    dots: Any = {"linestyle": (0, (0.01, 1.7)), "dash_capstyle": "round"}
    is_closing = step.name == "closing"
    canvas.line(
        points, colour, width * (1 + 0.2 * is_closing), layer, **style, **dots if is_closing else {}
    )
    covered, size = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()], 0.03 + width / 90
    size *= min(1, covered[-1] / canvas.inches(5 * size))
    apart = min(2 * canvas.inches(size), covered[-1] / (step.crossings + 1))
    for k in np.arange(step.crossings) - (step.crossings - 1) / 2:
        before, after = (
            np.array([np.interp(covered[-1] * share + k * apart, covered, x) for x in points.T])
            for share in (along - 0.01, along + 0.01)
        )
        canvas.arrowhead((before + after) / 2, after - before, colour, size, layer)
