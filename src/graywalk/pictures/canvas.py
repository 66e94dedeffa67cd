"""A drawing surface, and the colours of all pictures.

The colours are from Okabe and Ito's palette for colour-blind readers. Whatever a colour says is
also said by a width, a dash or a fill, so that it survives greyscale.
"""

import logging
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Polygon
from matplotlib.transforms import ScaledTranslation

from graywalk.pictures.lettering import PAD, Text, fitting, typeset
from graywalk.pictures.paper import LEAST_SIZE, Paper

INK, FAINT, GREY = "#1a1a1a", "#c4c4c4", "#777777"
BLUE, ORANGE, GREEN, VERMILLION, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9"
PALE_BLUE, PALE_ORANGE, PURPLE = "#e3f0f8", "#f6c996", "#CC79A7"

_THINNEST = 0.6


class Canvas:
    """A view is laid out for the usual size of text, and the canvas scales it to the paper.

    Text and lines shrink with it only so far. The `margin` is for text, so it shrinks as text does,
    and the `footer` is in true inches. Text is set by `finish`, which leaves out what cannot fit.
    A figure of our own for a `sheet` grows as far as its rows need.
    """

    def __init__(
        self, corners: Any, paper: Paper, margin: Any = 0, footer: float = 0, sheet: bool = False
    ) -> None:
        low, high = np.min(corners, axis=0), np.max(corners, axis=0)
        size, margin = np.maximum(high - low, 1e-6), np.broadcast_to(margin, 2)
        room = np.array(paper.room) - (0, footer)
        if sheet and paper.ax is None:
            room[1] = max(room[1], size[1] * (paper.zoom if paper.width else paper.least_zoom))
            room[0] = paper.width or max(room[0], size[0] * paper.least_zoom)
        self.zoom = float(np.clip(min(room / (size + 2 * margin)), paper.least_zoom, paper.zoom))
        margin = np.minimum(margin * self.zoom, room / 6)
        self.scale = float(min((room - 2 * margin) / size))
        self.scale = self.scale if paper.is_fixed else min(self.scale, paper.zoom)
        self.stroke = float(np.clip(self.scale, _THINNEST * paper.zoom, paper.zoom))
        inches = size * self.scale + 2 * margin
        if paper.is_fixed:
            inches[0] = room[0]
        self.low, self.high = ((low + high + way * inches / self.scale) / 2 for way in (-1, 1))
        self.ax, self._is_own = paper.axes(inches), paper.ax is None
        self.ax.set(xlim=(self.low[0], self.high[0]), aspect="equal")
        self.ax.set_axis_off()
        self.ax.set_ylim(self.low[1], self.high[1])
        self.notes: list[str] = []
        self._texts: list[Text] = []
        self._missing: Counter[str] = Counter()

    def inches(self, length: float) -> float:
        """The length in the layout of a mark that is as long as this at the usual size."""
        return length * self.stroke / self.scale

    def points(self, size: float) -> float:
        return max(LEAST_SIZE, size * self.zoom)

    def line(
        self, points: Any, colour: str = INK, width: float = 1, layer: float = 2, **style: Any
    ) -> None:
        xs, ys = np.asarray(points, float).T
        style |= {"linewidth": width * self.stroke, "zorder": layer, "solid_capstyle": "round"}
        self.ax.add_line(Line2D(xs, ys, color=colour, **style))

    def polygon(
        self,
        points: Any,
        fill: str,
        edge: str = "none",
        width: float = 1,
        layer: float = 1,
        **style: Any,
    ) -> None:
        style |= {"linewidth": width * self.stroke, "zorder": layer}
        self.ax.add_artist(Polygon(points, facecolor=fill, edgecolor=edge, **style))

    def disc(
        self,
        centre: Any,
        radius: float,
        fill: str,
        edge: str = "none",
        width: float = 1,
        layer: float = 4,
        **style: Any,
    ) -> None:
        style |= {"linewidth": width * self.stroke, "zorder": layer}
        self.ax.add_artist(Circle(tuple(centre), radius, facecolor=fill, edgecolor=edge, **style))

    def arrowhead(
        self, at: Any, towards: Any, colour: str, size: float = 0.06, layer: float = 3, **style: Any
    ) -> None:
        ahead = np.asarray(towards, float) * self.inches(size) / (np.hypot(*towards) or 1)
        aside = np.array([-ahead[1], ahead[0]]) * 0.7
        corners = np.add(at, [ahead, aside - ahead, -aside - ahead])
        self.polygon(corners, colour, layer=layer, **style)

    def text(
        self,
        at: Any,
        words: str,
        size: float,
        kind: str,
        room: Any = None,
        then: Callable[[bool], None] | None = None,
        **style: Any,
    ) -> None:
        """`kind` is what a note calls such texts."""
        style = {"ha": "center", "va": "baseline", "zorder": 5, "color": INK} | style
        at = np.asarray(at, float)
        self._texts.append(Text(at, words, self.points(size), kind, room, style, then))

    def box(self, edge: str, ground: str = "white") -> dict[str, Any]:
        """The `bbox` of a text."""
        return {"boxstyle": f"round,pad={PAD}", "fc": ground, "ec": edge, "lw": 0.7 * self.stroke}

    def set_text(self) -> None:
        texts, self._texts = self._texts, []
        for text, fits in zip(texts, fitting(texts, self.scale, self.low, self.high)):
            if fits:
                formula = typeset(text.words)
                style = text.style | {"parse_math": formula is not None, "usetex": False}
                # Half a digit's height, so that a bar does not push its digit down.
                shift = ScaledTranslation(0, -0.36 * text.size / 72, self.ax.figure.dpi_scale_trans)
                style["transform"] = self.ax.transData + shift
                self.ax.text(*text.at, formula or text.words, size=text.size, **style)
            else:
                self.leave_out(text.kind)
            if text.then is not None:
                text.then(fits)

    def leave_out(self, kind: str, count: int = 1) -> None:
        self._missing[kind] += count

    def extend_down(self, inches: float) -> None:
        self.low = self.low - (0, inches / self.scale)
        self.ax.set_ylim(self.low[1], self.high[1])
        if self._is_own:
            self.ax.figure.set_size_inches((self.high - self.low) * self.scale)

    def finish(self) -> Figure:
        self.set_text()
        if self._missing:
            missing = ", ".join(f"{count} {kind}" for kind, count in self._missing.items())
            self.notes.append(
                f"left out for want of room at {self.points(8):.3g} points: {missing}; "
                "a wider picture has room for more"
            )
        for note in self.notes:
            logging.getLogger("graywalk").warning(note)
        return self.ax.figure.figure  # type: ignore[no-any-return]
